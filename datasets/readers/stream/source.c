/* The window of a source, and the sources that read files, memory and other text encodings. */
#include "datasets/readers/stream/source.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/message.h"
#include "datasets/dataset.h"

/* The first reads are small, which suits folders of tiny files. Later ones stay small enough that their bytes
 * are still in the cache when they are parsed. */
enum { FIRST_FILL = 1 << 12, LARGEST_FILL = 1 << 17 };

source source_open(const char *name, source_filler *fill, void *state) {
    uint8_t *buffer = allocate(SOURCE_SLACK, 1);
    return (source){
        .name = name, .fill = fill, .state = state, .buffer = buffer, .at = buffer, .end = buffer};
}

static void reserve(source *in, size_t size) {
    if (size <= in->capacity) return;
    in->capacity = MAX(size, 2 * in->capacity);
    in->buffer = realloc(in->buffer, in->capacity + SOURCE_SLACK);
    if (!in->buffer) out_of_memory();
}

void source_close(source *in) {
    free(in->buffer);
}

bool source_want(source *in, size_t size) {
    size_t buffered = available(in);
    if (in->broken || buffered >= size || in->ended) return !in->broken;
    memmove(in->buffer, in->at, buffered);
    while (buffered < size && !in->ended && !in->broken) {
        size_t got = 0, room = MIN(FIRST_FILL + in->filled, LARGEST_FILL);
        reserve(in, buffered + room);
        in->broken = !in->fill(in->state, in->buffer + buffered, room, &got);
        in->ended = got == 0;
        buffered += got;
        in->filled += got;
        if (in->filled > MAX_UNPACKED_BYTES)
            in->broken =
                !fail("%s: longer than the limit of %s bytes", in->name, grouped(MAX_UNPACKED_BYTES));
    }
    in->at = in->buffer;
    in->end = in->buffer + buffered;
    memset(in->buffer + buffered, 0, SOURCE_SLACK);
    return !in->broken;
}

bool source_want_all(source *in) {
    while (!in->ended) {
        if (available(in) > usable_memory() / MEMORY_SHARE / 2)
            return fail("%s: this file must be read into memory whole, and is too large for that", in->name);
        if (!source_want(in, 2 * available(in) + 1)) return false;
    }
    return !in->broken;
}

bool source_drain(source *in) {
    for (uint64_t start = in->filled; !in->ended && in->filled - start < MAX_BYTES_WITHOUT_VALUE;) {
        in->at = in->end;
        if (!source_want(in, 1)) return false;
    }
    return !in->broken;
}

static bool read_from(const char *name, source_filler *fill, void *state, source_reader *read,
                      void *context) {
    source in = source_open(name, fill, state);
    bool ok = read(context, &in);
    source_close(&in);
    return ok;
}

/* ---- Files and memory ---- */

typedef struct {
    const char *name;
    int descriptor;
    uint64_t done; /* bytes read so far */
    uint64_t size; /* when the file was opened; 0 unless it is a regular file */
} source_file;

static file_watcher *progress_watcher;

void watch_files(file_watcher *watcher) {
    progress_watcher = watcher;
}

/* Fails if a regular file is now shorter than when it was opened. Counting the bytes read would not work,
 * because files under /sys report a larger size than they have. */
static bool check_not_shrunk(const source_file *file) {
    struct stat status;
    if (file->size == 0 || fstat(file->descriptor, &status) != 0 || (uint64_t)status.st_size >= file->size)
        return true;
    return fail(
        "%s: the file shrank from %s to %s while it was read; wait until nothing writes to it, and try again",
        file->name, exactly(file->size), counted((uint64_t)status.st_size, "byte"));
}

static bool fill_from_file(void *state, uint8_t *to, size_t room, size_t *got) {
    source_file *file = state;
    ssize_t size = read(file->descriptor, to, room);
    if (size < 0) return fail("%s: %s", file->name, strerror(errno));
    if (size == 0 && !check_not_shrunk(file)) return false;
    file->done += *got = (size_t)size;
    if (progress_watcher) progress_watcher(file->name, file->done, file->size);
    return true;
}

bool read_file(const char *path, source_reader *read, void *context) {
    bool is_stdin = strcmp(path, "-") == 0;
    source_file file = {is_stdin ? "stdin" : path, is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY), 0, 0};
    if (file.descriptor < 0) return fail("%s: %s", file.name, strerror(errno));
    struct stat status;
    source in = source_open(file.name, fill_from_file, &file);
    if (fstat(file.descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        in.path = is_stdin ? NULL : path;
        file.size = (uint64_t)status.st_size;
    }
    bool ok = read(context, &in);
    /* Check again, because a zip is read through another descriptor. If the file shrank, that is also the
     * real cause of any other failure. */
    ok = check_not_shrunk(&file) && ok;
    source_close(&in);
    close(file.descriptor);
    return ok;
}

typedef struct {
    const uint8_t *at;
    size_t left;
} memory_stream;

static bool fill_from_memory(void *state, uint8_t *to, size_t room, size_t *got) {
    memory_stream *bytes = state;
    *got = MIN(room, bytes->left);
    memcpy(to, bytes->at, *got);
    bytes->at += *got;
    bytes->left -= *got;
    return true;
}

bool read_memory(const char *name, const void *bytes, size_t size, source_reader *read, void *context) {
    return read_from(name, fill_from_memory, &(memory_stream){bytes, size}, read, context);
}

/* ---- Text encodings ---- */

enum { ENCODING_SAMPLE_BYTES = 4096 };

static bool is_ascii_text(uint8_t byte) {
    return (byte >= ' ' && byte < 0x7F) || (byte && strchr("\t\r\n", byte));
}

/* Returns whether the window starts with pairs of an ASCII character and a zero byte. `zero` is the position
 * of the zero byte in each pair. */
static bool is_unmarked_utf16(const source *in, size_t zero) {
    size_t size = MIN(available(in), 64) / 2 * 2;
    for (size_t at = 0; at < size; at += 2)
        if (in->at[at + zero] != 0 || !is_ascii_text(in->at[at + 1 - zero])) return false;
    return size >= 4;
}

const char *wide_encoding_of(const source *in) {
    if (source_has(in, 0, "\xFF\xFE\0\0", 4)) return "UTF-32LE";
    if (source_has(in, 0, "\0\0\xFE\xFF", 4)) return "UTF-32BE";
    if (source_has(in, 0, "\xFF\xFE", 2) || is_unmarked_utf16(in, 1)) return "UTF-16LE";
    if (source_has(in, 0, "\xFE\xFF", 2) || is_unmarked_utf16(in, 0)) return "UTF-16BE";
    return NULL;
}

typedef struct {
    source *in;
    const char *encoding;
    iconv_t converter;
} source_transcoder;

static bool fill_transcoded(void *state, uint8_t *to, size_t room, size_t *got) {
    source_transcoder *decoder = state;
    if (!source_want(decoder->in, 4)) return false;
    char *from = (char *)decoder->in->at, *out = (char *)to;
    size_t left = available(decoder->in);
    iconv(decoder->converter, &from, &left, &out, &room);
    decoder->in->at = (const uint8_t *)from;
    *got = (size_t)(out - (char *)to);
    return *got > 0 || left == 0 ||
           fail("%s: damaged or cut short at byte %s: not valid %s; save it again as UTF-8",
                decoder->in->name, grouped((double)source_offset(decoder->in)), decoder->encoding);
}

static bool fill_with_line_feeds(void *state, uint8_t *to, size_t room, size_t *got) {
    source *in = state;
    if (!source_want(in, 2)) return false;
    /* Keep the last byte back, because it may be a CR whose LF has not been read yet. */
    *got = MIN(room, available(in) - !in->ended);
    for (size_t i = 0; i < *got; i++) to[i] = in->at[i] == '\r' && in->at[i + 1] != '\n' ? '\n' : in->at[i];
    in->at += *got;
    return true;
}

static bool has_lone_return(const source *in) {
    for (const uint8_t *at = in->at; at + !in->ended < in->end; at++)
        if (at[0] == '\r' && at[1] != '\n' && at[1] != '\r') return true;
    return false;
}

static bool read_utf8(source *in, source_reader *read, void *context) {
    if (!source_want(in, ENCODING_SAMPLE_BYTES)) return false;
    if (source_has(in, 0, "\xEF\xBB\xBF", 3)) in->at += 3;
    return has_lone_return(in) ? read_from(in->name, fill_with_line_feeds, in, read, context)
                               : read(context, in);
}

bool read_as_utf8(source *in, source_reader *read, void *context) {
    if (!source_want(in, ENCODING_SAMPLE_BYTES)) return false;
    source_transcoder decoder = {in, wide_encoding_of(in), NULL};
    if (!decoder.encoding) return read_utf8(in, read, context);
    decoder.converter = iconv_open("UTF-8", decoder.encoding);
    if ((intptr_t)decoder.converter == -1)
        return fail("%s: cannot read %s: %s", in->name, decoder.encoding, strerror(errno));
    source converted = source_open(in->name, fill_transcoded, &decoder);
    bool ok = read_utf8(&converted, read, context);
    source_close(&converted);
    iconv_close(decoder.converter);
    return ok;
}
