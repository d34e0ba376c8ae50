#include "datasets/readers/stream/source.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/message.h"

/* Fills start small, for folders of tiny files, and stay small enough to be in the cache when they are
 * parsed. */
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
    size_t held = available(in);
    if (in->broken || held >= size || in->ended) return !in->broken;
    memmove(in->buffer, in->at, held);
    while (held < size && !in->ended && !in->broken) {
        size_t got = 0, room = MIN(FIRST_FILL + in->filled, LARGEST_FILL);
        reserve(in, held + room);
        in->broken = !in->fill(in->state, in->buffer + held, room, &got);
        in->ended = got == 0;
        held += got;
        in->filled += got;
        if (in->filled > MAX_UNPACKED_BYTES)
            in->broken =
                !fail("%s: longer than the limit of %s bytes", in->name, grouped(MAX_UNPACKED_BYTES));
    }
    in->at = in->buffer;
    in->end = in->buffer + held;
    memset(in->buffer + held, 0, SOURCE_SLACK);
    return !in->broken;
}

bool source_want_all(source *in) {
    while (!in->ended) {
        if (available(in) > usable_memory() / MEMORY_SHARE / 2)
            return fail("%s: it has to be read whole, and is too large for the memory there is", in->name);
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

bool read_from(const char *name, source_filler *fill, void *state, source_reader *read, void *context) {
    source in = source_open(name, fill, state);
    bool ok = read(context, &in);
    source_close(&in);
    return ok;
}

typedef struct {
    const char *name;
    int descriptor;
    uint64_t done, size;
} open_file;

static file_watcher *watching;

void watch_files(file_watcher *watcher) {
    watching = watcher;
}

/* Fails if a regular file is now shorter than when it was opened. The bytes read so far are no measure of
 * that, since files under /sys claim more bytes than they give. */
static bool check_size_holds(const open_file *file) {
    struct stat status;
    if (file->size == 0 || fstat(file->descriptor, &status) != 0 || (uint64_t)status.st_size >= file->size)
        return true;
    return fail(
        "%s: the file shrank from %s to %s while it was read; wait until nothing writes to it, and try again",
        file->name, exactly(file->size), counted((uint64_t)status.st_size, "byte"));
}

static bool fill_from_file(void *state, uint8_t *to, size_t room, size_t *got) {
    open_file *file = state;
    ssize_t size = read(file->descriptor, to, room);
    if (size < 0) return fail("%s: %s", file->name, strerror(errno));
    if (size == 0 && !check_size_holds(file)) return false;
    file->done += *got = (size_t)size;
    if (watching) watching(file->name, file->done, file->size);
    return true;
}

bool read_file(const char *path, source_reader *read, void *context) {
    bool is_stdin = strcmp(path, "-") == 0;
    open_file file = {is_stdin ? "stdin" : path, is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY), 0, 0};
    if (file.descriptor < 0) return fail("%s: %s", file.name, strerror(errno));
    struct stat status;
    source in = source_open(file.name, fill_from_file, &file);
    if (fstat(file.descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        in.path = is_stdin ? NULL : path;
        file.size = (uint64_t)status.st_size;
    }
    bool ok = read(context, &in);
    /* A zip is read through a descriptor of its own. And after any failure, shrinking is the true cause. */
    ok = check_size_holds(&file) && ok;
    source_close(&in);
    close(file.descriptor);
    return ok;
}

typedef struct {
    const uint8_t *at;
    size_t left;
} span;

static bool fill_from_memory(void *state, uint8_t *to, size_t room, size_t *got) {
    span *bytes = state;
    *got = MIN(room, bytes->left);
    memcpy(to, bytes->at, *got);
    bytes->at += *got;
    bytes->left -= *got;
    return true;
}

bool read_memory(const char *name, const void *bytes, size_t size, source_reader *read, void *context) {
    return read_from(name, fill_from_memory, &(span){bytes, size}, read, context);
}

enum { HEAD = 4096 };

static bool is_ascii_text(uint8_t byte) {
    return (byte >= ' ' && byte < 0x7F) || (byte && strchr("\t\r\n", byte));
}

/* Whether the head is ASCII with a zero byte at every other place, from `zero` on. */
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
} transcoder;

static bool fill_transcoded(void *state, uint8_t *to, size_t room, size_t *got) {
    transcoder *self = state;
    if (!source_want(self->in, 4)) return false;
    char *from = (char *)self->in->at, *out = (char *)to;
    size_t left = available(self->in);
    iconv(self->converter, &from, &left, &out, &room);
    self->in->at = (const uint8_t *)from;
    *got = (size_t)(out - (char *)to);
    return *got > 0 || left == 0 ||
           fail("%s: damaged or cut short at byte %s: not valid %s; save it again as UTF-8", self->in->name,
                grouped((double)source_offset(self->in)), self->encoding);
}

static bool fill_with_line_feeds(void *state, uint8_t *to, size_t room, size_t *got) {
    source *in = state;
    if (!source_want(in, 2)) return false;
    /* The last byte waits for the next, which may be its LF. */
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
    if (!source_want(in, HEAD)) return false;
    if (source_has(in, 0, "\xEF\xBB\xBF", 3)) in->at += 3;
    return has_lone_return(in) ? read_from(in->name, fill_with_line_feeds, in, read, context)
                               : read(context, in);
}

bool read_as_utf8(source *in, source_reader *read, void *context) {
    if (!source_want(in, HEAD)) return false;
    transcoder self = {in, wide_encoding_of(in), NULL};
    if (!self.encoding) return read_utf8(in, read, context);
    self.converter = iconv_open("UTF-8", self.encoding);
    if ((intptr_t)self.converter == -1)
        return fail("%s: cannot read %s: %s", in->name, self.encoding, strerror(errno));
    source converted = source_open(in->name, fill_transcoded, &self);
    bool ok = read_utf8(&converted, read, context);
    source_close(&converted);
    iconv_close(self.converter);
    return ok;
}
