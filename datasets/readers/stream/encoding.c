#include "datasets/readers/stream/encoding.h"

#include <errno.h>
#include <iconv.h>

#include "common/message.h"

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
