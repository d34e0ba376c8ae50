/* Arrays of binary integers, for the readers of binary formats. */
#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/roaring_format.h"
#include "common/spec.h"
#include "datasets/readers/collect/reader.h"

typedef struct {
    size_t size; /* 1, 2, 4 or 8 bytes */
    bool is_signed, big_endian;
} element;

/* Raw arrays, SOSD's files, and posting lists as records of a u32 length and that many u32. */

static bool fail_at_byte(const source *in, const char *what) {
    return fail("%s, byte %" PRIu64 ": %s", in->name, source_offset(in), what);
}

static bool cut_short(const source *in, const char *what) {
    set_failure("cut short %s; get the file again, or check --format", what);
    return fail_at_byte(in, failure());
}

static bool expect_end(source *in) {
    return source_want(in, 1) &&
           (available(in) == 0 ||
            fail_at_byte(in,
                         "more bytes follow the last value; the file is damaged, or needs another --format"));
}

BF_INLINE bool collect_element(collector *sink, const uint8_t *at, element kind) {
    unsigned unused = 64 - 8 * (unsigned)kind.size;
    uint64_t word = load_le64(at),
             bits = kind.big_endian ? __builtin_bswap64(word) >> unused : word & UINT64_MAX >> unused;
    bool negative = kind.is_signed && bits << unused >> 63;
    return negative ? collect_negative(sink, -bits & UINT64_MAX >> unused) : collect(sink, bits);
}

/* Up to `count` values, or to the end; returns with *count lowered by those it read. */
static bool read_elements(read_state *state, source *in, element kind, uint64_t *count) {
    while (*count > 0) {
        if (!source_want(in, kind.size)) return false;
        if (available(in) < kind.size) break;
        for (size_t some = MIN(available(in) / kind.size, *count); some > 0;
             some--, --*count, in->at += kind.size)
            if (!collect_element(&state->sink, in->at, kind)) return fail_at_byte(in, failure());
    }
    return end_list(&state->sink) || fail_at_byte(in, failure());
}

static bool read_array(read_state *state, source *in, element kind, uint64_t count) {
    uint64_t left = count;
    return read_elements(state, in, kind, &left) &&
           (left == 0 ||
            cut_short(in, say("after %" PRIu64 " of a list's %" PRIu64 " values", count - left, count)));
}

static bool read_raw(read_state *state, source *in, size_t size) {
    uint64_t any = UINT64_MAX;
    state->description = say("raw %zu-bit values", 8 * size);
    return read_elements(state, in, (element){.size = size}, &any) &&
           (available(in) == 0 || cut_short(in, "inside a value"));
}

bool read_u32(read_state *state, source *in) {
    return read_raw(state, in, 4);
}
bool read_u64(read_state *state, source *in) {
    return read_raw(state, in, 8);
}

static bool read_length(source *in, size_t size, uint64_t *length) {
    if (!source_want(in, size)) return false;
    if (available(in) < size) return cut_short(in, "where a length belongs");
    *length = load_le_upto(in->at, size);
    in->at += size;
    return true;
}

static bool read_sosd(read_state *state, source *in, size_t size) {
    uint64_t count;
    state->description = say("SOSD, %zu-bit values", 8 * size);
    return read_length(in, 8, &count) && read_array(state, in, (element){.size = size}, count) &&
           expect_end(in);
}

bool read_sosd32(read_state *state, source *in) {
    return read_sosd(state, in, 4);
}
bool read_sosd64(read_state *state, source *in) {
    return read_sosd(state, in, 8);
}

static bool read_array_records(read_state *state, source *in) {
    uint64_t count;
    while (source_want(in, 1) && available(in) > 0)
        if (!read_length(in, 4, &count) || !read_array(state, in, (element){.size = 4}, count)) return false;
    return !in->broken;
}

bool read_sorted(read_state *state, source *in) {
    state->description = say("posting lists");
    return read_array_records(state, in);
}

bool read_docs(read_state *state, source *in) {
    uint64_t length, documents;
    if (!read_length(in, 4, &length) || !read_length(in, 4, &documents)) return false;
    if (length != 1)
        return fail("%s: does not open with the number of documents; it is damaged, or needs --format sorted",
                    in->name);
    state->description = say("PISA posting lists over %s", counted(documents, "document"));
    note_left_behind(&state->account, LEFT_DOCUMENT_COUNT, "the number of documents");
    return read_array_records(state, in);
}

/* NumPy's .npy: a magic string, a version, and a Python dictionary that describes the array after it. A
 * vector is one list; of a matrix, each row is. */

typedef struct {
    element kind;
    uint64_t rows, columns;
} array_header;

/* The text after "'key':" and any blanks, or "". */
static const char *entry_of(const char *dictionary, const char *key) {
    const char *at = strstr(dictionary, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static bool parse_type(const char *type, element *kind) {
    if (strlen(type) < 5 || !strchr("<>|=", type[1]) || !strchr("iu", type[2]) || !strchr("1248", type[3]) ||
        type[4] != type[0])
        return fail("its type is %s, not an integer; save it after astype('int64')",
                    excerpt(type, strcspn(type, ",")));
    *kind = (element){(size_t)(type[3] - '0'), type[2] == 'i', type[1] == '>'};
    return true;
}

/* Axes of length 1 do not count. Only the last of the others runs along a list. */
static bool parse_shape(const char *shape, bool column_major, array_header *header) {
    if (*shape++ != '(') return fail("its header is damaged: there is no shape");
    header->rows = header->columns = 1;
    while (*(shape += strspn(shape, ", L")) != ')') {
        size_t digits = strspn(shape, "0123456789");
        uint64_t length;
        if (!bf_parse_decimal(shape, digits, &length) ||
            (length != 1 && __builtin_mul_overflow(header->rows, header->columns, &header->rows)))
            return fail("its header is damaged: the shape cannot be read");
        if (length != 1) header->columns = length;
        shape += digits;
    }
    return !column_major || header->rows <= 1 || header->columns == 0 ||
           fail("it is a matrix in Fortran order; save it after ascontiguousarray()");
}

static bool read_header(source *in, array_header *header) {
    enum { VERSION = 6, LENGTH = 8 };
    if (!source_has(in, 0, "\x93NUMPY", 6) || available(in) < LENGTH + 4)
        return fail("it is cut short, or no NumPy file; check --format");
    size_t length_size = in->at[VERSION] == 1 ? 2 : 4, start = LENGTH + length_size,
           length = load_le_upto(in->at + LENGTH, length_size);
    if (start + length > MAX_LINE_BYTES || !source_want(in, start + length) || available(in) < start + length)
        return !in->broken && fail("its header is damaged or cut short");
    char *dictionary = format_text("%.*s", (int)length, (const char *)in->at + start);
    in->at += start + length;
    bool ok =
        parse_type(entry_of(dictionary, "descr"), &header->kind) &&
        parse_shape(entry_of(dictionary, "shape"), *entry_of(dictionary, "fortran_order") == 'T', header);
    free(dictionary);
    return ok;
}

bool read_npy(read_state *state, source *in) {
    array_header header;
    if (!read_header(in, &header)) return !in->broken && fail("%s: %s", in->name, failure());
    const char *type = say("%sint%zu", header.kind.is_signed ? "" : "u", 8 * header.kind.size);
    state->description = say("NumPy %s", type);
    if (!state->account.array_type) state->account.array_type = type;
    /* Empty rows take no bytes, so the file's size does not bound their number. */
    if (header.columns == 0 && !check_dataset_size(0, 1, header.rows))
        return fail("%s: %s", in->name, failure());
    for (uint64_t row = 0; row < header.rows; row++)
        if (!read_array(state, in, header.kind, header.columns)) return false;
    return expect_end(in);
}

/* Roaring bitmaps in the portable format, one list each. The 64-bit kind is a u64 count, and then that many
 * times a u32 of high bits and a bitmap of low ones. */

enum { WIDE_HEADER = 12 };

static bool has_cookie_at(const source *in, size_t offset) {
    return available(in) >= offset + 8 &&
           (load_le32(in->at + offset) == ROARING_COOKIE || load_le16(in->at + offset) == ROARING_RUN_COOKIE);
}

bool looks_like_roaring(const source *in) {
    return has_cookie_at(in, 0) || (has_cookie_at(in, WIDE_HEADER) && load_le32(in->at + 4) == 0);
}

typedef struct {
    collector *sink;
    uint64_t high;
    bool was_refused; /* by the collector, which has said why */
} bitmap_reader;

static bool collect_part(const bitmap_reader *self, roaring_part part) {
    uint64_t base = self->high | part.base;
    for (size_t at = 0; part.kind == HOLDS_ARRAY && at < part.size; at += 2)
        if (!collect(self->sink, base + load_le16(part.items + at))) return false;
    for (size_t at = 0; part.kind == HOLDS_RUNS && at < part.size; at += 4) {
        uint64_t first = base + load_le16(part.items + at);
        for (uint64_t i = 0; i <= load_le16(part.items + at + 2); i++)
            if (!collect(self->sink, first + i)) return false;
    }
    for (size_t at = 0; part.kind == HOLDS_BITMAP && at < part.size; at += 8)
        for (uint64_t word = load_le64(part.items + at); word; word &= word - 1)
            if (!collect(self->sink, base + 8 * at + (unsigned)__builtin_ctzll(word))) return false;
    return true;
}

static bool take_part(void *context, roaring_part part) {
    bitmap_reader *self = context;
    for (size_t at = 2; part.kind == HOLDS_ARRAY && at < part.size; at += 2)
        if (load_le16(part.items + at) <= load_le16(part.items + at - 2)) return false;
    self->was_refused = !collect_part(self, part);
    return !self->was_refused;
}

static bool damaged(const source *in) {
    return fail("%s, byte %s: this Roaring bitmap is damaged or cut short; get the file again", in->name,
                grouped((double)source_offset(in)));
}

static bool read_bitmap(read_state *state, source *in, uint64_t high) {
    bitmap_reader self = {&state->sink, high, false};
    size_t size = walk_roaring(in->at, available(in), take_part, &self);
    in->at += size;
    return size > 0 || (self.was_refused ? fail("%s: %s", in->name, failure()) : damaged(in));
}

static bool read_wide_bitmap(read_state *state, source *in) {
    if (available(in) < 8) return damaged(in);
    uint64_t count = load_le64(in->at);
    for (in->at += 8; count > 0; count--) {
        if (available(in) < 4) return damaged(in);
        uint64_t high = load_le32(in->at);
        in->at += 4;
        if (!read_bitmap(state, in, high << 32)) return false;
    }
    return true;
}

bool read_roaring(read_state *state, source *in) {
    state->description = say("Roaring's portable format");
    if (!source_want_all(in)) return false;
    while (available(in) > 0) {
        if (has_cookie_at(in, 0) ? !read_bitmap(state, in, 0) : !read_wide_bitmap(state, in)) return false;
        if (!end_list(&state->sink)) return fail("%s: %s", in->name, failure());
    }
    return true;
}
