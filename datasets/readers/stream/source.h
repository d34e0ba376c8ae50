/* A stream of bytes with a window on it. Files, unpackers and transcoders are all sources, and stack. */
#ifndef BITFLOOR_SOURCE_H
#define BITFLOOR_SOURCE_H

#include "common/integers.h"
#include "datasets/dataset.h"

/* Zero bytes follow the window's end, so that a parser may look this far ahead without a check. */
enum { SOURCE_SLACK = 32 };

/* Gives 1 to `room` bytes, or none at the end. */
typedef bool source_filler(void *state, uint8_t *to, size_t room, size_t *got);

typedef struct {
    const char *name; /* for messages */
    const char *path; /* of a regular file that holds just these bytes; else NULL */
    source_filler *fill;
    void *state;
    uint8_t *buffer;
    size_t capacity;
    const uint8_t *at, *end; /* the bytes not yet taken; a reader moves `at` */
    uint64_t filled;         /* bytes up to `end` since the stream began */
    bool ended, broken;
} source;

source source_open(const char *name, source_filler *fill, void *state);
void source_close(source *in);

typedef bool source_reader(void *context, source *in);

/* Each opens a source, gives it to `read` and closes it. The path "-" is standard input. */
bool read_from(const char *name, source_filler *fill, void *state, source_reader *read, void *context);
bool read_file(const char *path, source_reader *read, void *context);
bool read_memory(const char *name, const void *bytes, size_t size, source_reader *read, void *context);

/* From now on the watcher hears how far each file has been read. A size of 0 is unknown. */
typedef void file_watcher(const char *name, uint64_t done, uint64_t size);
void watch_files(file_watcher *watcher);

/* Makes `size` bytes available, or all that are left. The window may move. */
bool source_want(source *in, size_t size);

/* Makes all the rest available, if the memory allows. */
bool source_want_all(source *in);

static inline size_t available(const source *in) {
    return (size_t)(in->end - in->at);
}
static inline uint64_t source_offset(const source *in) {
    return in->filled - available(in);
}

static inline bool source_has(const source *in, size_t offset, const char *bytes, size_t size) {
    return available(in) >= offset + size && memcmp(in->at + offset, bytes, size) == 0;
}

/* Reads on to the end, where an unpacker checks its checksum, but no further than a bound. */
bool source_drain(source *in);

/* Text in any Unicode form, as UTF-8 without a byte-order mark. */

/* "UTF-16LE" and the like, by the byte-order mark or else by where the zero bytes lie; NULL for any other
 * bytes. */
const char *wide_encoding_of(const source *in);

/* Lines that end in a lone CR then end in LF too. */
bool read_as_utf8(source *in, source_reader *read, void *context);

#endif
