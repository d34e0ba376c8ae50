/* A source is a stream of bytes with a buffered window onto it. Files, decompressors, archive members and
 * text decoders are all sources, and one source may read from another. */
#ifndef BITFLOOR_SOURCE_H
#define BITFLOOR_SOURCE_H

#include "common/integers.h"

/* The number of zero bytes after the window. A parser may look this far ahead without a bounds check. */
enum { SOURCE_SLACK = 32 };

/* Writes the next 1 to `room` bytes of a stream to `to`, and stores their number in *got. It stores 0 at the
 * end of the stream. */
typedef bool source_filler(void *state, uint8_t *to, size_t room, size_t *got);

typedef struct {
    const char *name; /* for messages */
    const char *path; /* of a regular file that contains exactly this stream, or NULL */
    source_filler *fill;
    void *state; /* for `fill` */
    uint8_t *buffer;
    size_t capacity;
    const uint8_t *at, *end; /* the window; a reader consumes bytes by advancing `at` */
    uint64_t filled;         /* the offset of `end` in the stream */
    bool ended;              /* no bytes follow the window */
    bool broken;             /* filling failed, and failure() says why */
} source;

/* Returns a source with an empty window. The caller closes it. */
source source_open(const char *name, source_filler *fill, void *state);

/* Frees the source's buffer. */
void source_close(source *in);

/* Reads from a source that its caller has opened and will close. */
typedef bool source_reader(void *context, source *in);

/* Passes a file to `read`, and returns its result. The path "-" is standard input. Fails if the file cannot
 * be opened, or shrinks while it is read. */
bool read_file(const char *path, source_reader *read, void *context);

/* Passes bytes in memory to `read`, and returns its result. */
bool read_memory(const char *name, const void *bytes, size_t size, source_reader *read, void *context);

/* Is told how many bytes of a file have been read. `size` is 0 if the file's size is unknown. */
typedef void file_watcher(const char *name, uint64_t done, uint64_t size);

/* Sets the function that read_file reports its progress to. NULL turns the reports off. */
void watch_files(file_watcher *watcher);

/* Extends the window to at least `size` bytes, or to the end of the stream. The bytes may move, which
 * invalidates all pointers into the window. Returns false if the source is broken. */
bool source_want(source *in, size_t size);

/* Extends the window to the end of the stream. Fails if that would take too much memory. */
bool source_want_all(source *in);

/* Discards the rest of the stream, so that a decompressor reaches its checksum. It gives up without an error
 * after MAX_BYTES_WITHOUT_VALUE bytes. Returns false if the source is broken. */
bool source_drain(source *in);

/* Returns the number of bytes in the window. */
static inline size_t available(const source *in) {
    return (size_t)(in->end - in->at);
}

/* Returns the number of bytes consumed since the start of the stream. */
static inline uint64_t source_offset(const source *in) {
    return in->filled - available(in);
}

/* Returns whether the window has these bytes at this offset. */
static inline bool source_has(const source *in, size_t offset, const char *bytes, size_t size) {
    return available(in) >= offset + size && memcmp(in->at + offset, bytes, size) == 0;
}

/* ---- Text encodings ---- */

/* Returns a name such as "UTF-16LE" if the window starts with UTF-16 or UTF-32 text, and otherwise NULL.
 * Without a byte-order mark, UTF-16 is recognised by the positions of its zero bytes. */
const char *wide_encoding_of(const source *in);

/* Passes the text to `read` as UTF-8 without a byte-order mark, and returns its result. If the start of the
 * text has lines that end in a lone CR, every lone CR becomes an LF. */
bool read_as_utf8(source *in, source_reader *read, void *context);

#endif
