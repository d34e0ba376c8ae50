/* The readers of binary formats. Numbers are little-endian unless a file says otherwise.
 *
 *   u32, u64   values and nothing else; one list
 *   SOSD       a u64 count, then that many values; one list
 *   sorted     lists, each a u32 length and then that many u32 values (Lemire's gov2 and ClueWeb files)
 *   docs       as sorted, but the first list is just the number of documents (ds2i and PISA)
 *   npy        NumPy's array format; see below
 *   Roaring    the portable format of Roaring bitmaps; see below */
#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/roaring_format.h"
#include "common/spec.h"
#include "datasets/readers/collect/reader.h"

/* ---- Arrays and posting lists ---- */

/* The type of an array's integers. */
typedef struct {
    size_t size; /* 1, 2, 4 or 8 bytes */
    bool is_signed, big_endian;
} binary_type;

static bool fail_at_byte(const source *in, const char *problem) {
    return fail("%s, byte %" PRIu64 ": %s", in->name, source_offset(in), problem);
}

static bool refuse_cut_short(const source *in, const char *place) {
    return fail_at_byte(in, say("cut short %s; get the file again, or check --format", place));
}

/* Fails if any byte is left. */
static bool expect_end(source *in) {
    return source_want(in, 1) &&
           (available(in) == 0 ||
            fail_at_byte(in,
                         "more bytes follow the last value; the file is damaged, or needs another --format"));
}

/* Loads 8 bytes whatever the type's size, which is safe because of SOURCE_SLACK, and masks off the excess. */
BF_INLINE bool collect_element(collector *sink, const uint8_t *at, binary_type type) {
    unsigned unused = 64 - 8 * (unsigned)type.size;
    uint64_t word = load_le64(at),
             bits = type.big_endian ? __builtin_bswap64(word) >> unused : word & UINT64_MAX >> unused;
    bool negative = type.is_signed && bits << unused >> 63;
    return negative ? collect_negative(sink, -bits & UINT64_MAX >> unused) : collect(sink, bits);
}

/* Reads one list of *count values, or fewer if the file ends first. Subtracts the number read from *count. */
static bool read_elements(read_state *state, source *in, binary_type type, uint64_t *count) {
    while (*count > 0) {
        if (!source_want(in, type.size)) return false;
        if (available(in) < type.size) break;
        for (size_t batch = MIN(available(in) / type.size, *count); batch > 0;
             batch--, --*count, in->at += type.size)
            if (!collect_element(&state->sink, in->at, type)) return fail_at_byte(in, failure());
    }
    return end_list(&state->sink) || fail_at_byte(in, failure());
}

/* Reads one list of exactly `count` values. */
static bool read_array(read_state *state, source *in, binary_type type, uint64_t count) {
    uint64_t left = count;
    return read_elements(state, in, type, &left) &&
           (left == 0 || refuse_cut_short(in, say("after %" PRIu64 " of a list's %" PRIu64 " values",
                                                  count - left, count)));
}

static bool read_raw(read_state *state, source *in, size_t size) {
    uint64_t unlimited = UINT64_MAX;
    state->description = say("raw %zu-bit values", 8 * size);
    return read_elements(state, in, (binary_type){.size = size}, &unlimited) &&
           (available(in) == 0 || refuse_cut_short(in, "inside a value"));
}

bool read_u32(read_state *state, source *in) {
    return read_raw(state, in, 4);
}
bool read_u64(read_state *state, source *in) {
    return read_raw(state, in, 8);
}

static bool read_length(source *in, size_t size, uint64_t *length) {
    if (!source_want(in, size)) return false;
    if (available(in) < size) return refuse_cut_short(in, "where a length was expected");
    *length = load_le_upto(in->at, size);
    in->at += size;
    return true;
}

static bool read_sosd(read_state *state, source *in, size_t size) {
    uint64_t count;
    state->description = say("SOSD, %zu-bit values", 8 * size);
    return read_length(in, 8, &count) && read_array(state, in, (binary_type){.size = size}, count) &&
           expect_end(in);
}

bool read_sosd32(read_state *state, source *in) {
    return read_sosd(state, in, 4);
}
bool read_sosd64(read_state *state, source *in) {
    return read_sosd(state, in, 8);
}

static bool read_posting_lists(read_state *state, source *in) {
    uint64_t count;
    while (source_want(in, 1) && available(in) > 0)
        if (!read_length(in, 4, &count) || !read_array(state, in, (binary_type){.size = 4}, count))
            return false;
    return !in->broken;
}

bool read_sorted(read_state *state, source *in) {
    state->description = "posting lists";
    return read_posting_lists(state, in);
}

bool read_docs(read_state *state, source *in) {
    uint64_t length, documents;
    if (!read_length(in, 4, &length) || !read_length(in, 4, &documents)) return false;
    if (length != 1)
        return fail("%s: the file does not start with the number of documents; it is damaged, or needs "
                    "--format sorted",
                    in->name);
    state->description = say("PISA posting lists over %s", counted(documents, "document"));
    note_left_behind(&state->account, LEFT_DOCUMENT_COUNT, "the number of documents");
    return read_posting_lists(state, in);
}

/* ---- NumPy ----
 *
 * A .npy file has a magic string, a version, the length of a header, and the header: a Python dictionary such
 * as {'descr': '<i8', 'fortran_order': False, 'shape': (2, 3)}. The array follows. A vector is one list, and
 * each row of a matrix is one list. */

typedef struct {
    binary_type type;
    uint64_t rows, columns;
} npy_header;

/* Returns the text after "'key':" and any blanks, or "" if the key is missing. */
static const char *dictionary_entry(const char *dictionary, const char *key) {
    const char *at = strstr(dictionary, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

/* Parses a quoted type such as '<i8': the byte order, i for signed or u for unsigned, and the size. */
static bool parse_type(const char *text, binary_type *type) {
    if (strlen(text) < 5 || !strchr("<>|=", text[1]) || !strchr("iu", text[2]) || !strchr("1248", text[3]) ||
        text[4] != text[0])
        return fail(
            "the array's type is %s, not an integer; convert it with astype('int64') and save it again",
            excerpt(text, strcspn(text, ",")));
    *type = (binary_type){(size_t)(text[3] - '0'), text[2] == 'i', text[1] == '>'};
    return true;
}

/* Parses a shape such as (2, 3, 1). Axes of length 1 are ignored. The last remaining axis is the length of a
 * list, and the product of the others is the number of lists. */
static bool parse_shape(const char *shape, bool column_major, npy_header *header) {
    if (*shape++ != '(') return fail("the NumPy header is damaged: it has no shape");
    header->rows = header->columns = 1;
    while (*(shape += strspn(shape, ", L")) != ')') {
        size_t digits = strspn(shape, "0123456789");
        uint64_t length;
        if (!bf_parse_decimal(shape, digits, &length) ||
            (length != 1 && __builtin_mul_overflow(header->rows, header->columns, &header->rows)))
            return fail("the NumPy header is damaged: its shape cannot be read");
        if (length != 1) header->columns = length;
        shape += digits;
    }
    return !column_major || header->rows <= 1 || header->columns == 0 ||
           fail("the matrix is in Fortran order; convert it with ascontiguousarray() and save it again");
}

static bool read_header(source *in, npy_header *header) {
    enum { VERSION = 6, LENGTH = 8 }; /* the offsets of these fields */
    if (!source_has(in, 0, "\x93NUMPY", 6) || available(in) < LENGTH + 4)
        return fail("the file is cut short, or is not a NumPy file; check --format");
    size_t length_size = in->at[VERSION] == 1 ? 2 : 4, start = LENGTH + length_size,
           length = load_le_upto(in->at + LENGTH, length_size);
    if (start + length > MAX_LINE_BYTES || !source_want(in, start + length) || available(in) < start + length)
        return !in->broken && fail("the NumPy header is damaged or cut short");
    char *dictionary = format_text("%.*s", (int)length, (const char *)in->at + start);
    in->at += start + length;
    bool ok = parse_type(dictionary_entry(dictionary, "descr"), &header->type) &&
              parse_shape(dictionary_entry(dictionary, "shape"),
                          *dictionary_entry(dictionary, "fortran_order") == 'T', header);
    free(dictionary);
    return ok;
}

bool read_npy(read_state *state, source *in) {
    npy_header header;
    if (!read_header(in, &header)) return !in->broken && fail("%s: %s", in->name, failure());
    const char *type = say("%sint%zu", header.type.is_signed ? "" : "u", 8 * header.type.size);
    state->description = say("NumPy %s", type);
    if (!state->account.array_type) state->account.array_type = type;
    /* Empty rows take no bytes, so the file's size does not bound their number. */
    if (header.columns == 0 && !check_dataset_size(0, 1, header.rows))
        return fail("%s: %s", in->name, failure());
    for (uint64_t row = 0; row < header.rows; row++)
        if (!read_array(state, in, header.type, header.columns)) return false;
    return expect_end(in);
}

/* ---- Roaring ----
 *
 * A file has one or more bitmaps, and each is a list. common/roaring_format.h describes a 32-bit bitmap. A
 * 64-bit bitmap is a u64 count of buckets, each a u32 with the high bits and a 32-bit bitmap of low bits. */

enum { WIDE_HEADER = 12 }; /* the bytes before the first 32-bit bitmap of a 64-bit one */

static bool has_cookie_at(const source *in, size_t offset) {
    return available(in) >= offset + 8 &&
           (load_le32(in->at + offset) == ROARING_COOKIE || load_le16(in->at + offset) == ROARING_RUN_COOKIE);
}

bool looks_like_roaring(const source *in) {
    return has_cookie_at(in, 0) || (has_cookie_at(in, WIDE_HEADER) && load_le32(in->at + 4) == 0);
}

typedef struct {
    collector *sink;
    uint64_t high;    /* the high 32 bits of every value, already shifted */
    bool was_refused; /* the collector failed, so the failure does not mean that the bitmap is damaged */
} bitmap_reader;

static bool collect_part(const bitmap_reader *reader, roaring_part part) {
    uint64_t base = reader->high | part.base;
    for (size_t at = 0; part.kind == HOLDS_ARRAY && at < part.size; at += 2)
        if (!collect(reader->sink, base + load_le16(part.items + at))) return false;
    for (size_t at = 0; part.kind == HOLDS_RUNS && at < part.size; at += 4) {
        uint64_t first = base + load_le16(part.items + at);
        for (uint64_t i = 0; i <= load_le16(part.items + at + 2); i++)
            if (!collect(reader->sink, first + i)) return false;
    }
    for (size_t at = 0; part.kind == HOLDS_BITMAP && at < part.size; at += 8)
        for (uint64_t word = load_le64(part.items + at); word; word &= word - 1)
            if (!collect(reader->sink, base + 8 * at + (unsigned)__builtin_ctzll(word))) return false;
    return true;
}

/* walk_roaring does not check that the values of an array ascend, so that is done here. */
static bool check_and_collect_part(void *context, roaring_part part) {
    bitmap_reader *reader = context;
    for (size_t at = 2; part.kind == HOLDS_ARRAY && at < part.size; at += 2)
        if (load_le16(part.items + at) <= load_le16(part.items + at - 2)) return false;
    reader->was_refused = !collect_part(reader, part);
    return !reader->was_refused;
}

static bool refuse_damaged_bitmap(const source *in) {
    return fail("%s, byte %s: this Roaring bitmap is damaged or cut short; get the file again", in->name,
                grouped((double)source_offset(in)));
}

static bool read_bitmap(read_state *state, source *in, uint64_t high) {
    bitmap_reader reader = {&state->sink, high, false};
    size_t size = walk_roaring(in->at, available(in), check_and_collect_part, &reader);
    in->at += size;
    return size > 0 || (reader.was_refused ? fail("%s: %s", in->name, failure()) : refuse_damaged_bitmap(in));
}

static bool read_wide_bitmap(read_state *state, source *in) {
    if (available(in) < 8) return refuse_damaged_bitmap(in);
    uint64_t count = load_le64(in->at);
    for (in->at += 8; count > 0; count--) {
        if (available(in) < 4) return refuse_damaged_bitmap(in);
        uint64_t high = load_le32(in->at);
        in->at += 4;
        if (!read_bitmap(state, in, high << 32)) return false;
    }
    return true;
}

bool read_roaring(read_state *state, source *in) {
    state->description = "Roaring's portable format";
    if (!source_want_all(in)) return false;
    while (available(in) > 0) {
        if (has_cookie_at(in, 0) ? !read_bitmap(state, in, 0) : !read_wide_bitmap(state, in)) return false;
        if (!end_list(&state->sink)) return fail("%s: %s", in->name, failure());
    }
    return true;
}
