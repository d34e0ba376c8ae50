/* The readers of binary formats. Numbers are little-endian unless a file says otherwise.
 *
 *   u32, u64   values and nothing else; one list. u32be and u64be are big-endian
 *   SOSD       a u64 count, then that many values; one list
 *   sorted     lists, each a u32 length and then that many u32 values (Lemire's gov2 and ClueWeb files)
 *   docs       as sorted, but the first list is just the number of documents (ds2i and PISA)
 *   npy        NumPy's array format; see below
 *   Roaring    Roaring bitmaps in several layouts; see below */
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
BF_INLINE uint64_t load_element(const uint8_t *at, binary_type type) {
    unsigned unused = 64 - 8 * (unsigned)type.size;
    uint64_t word = load_le64(at);
    return type.big_endian ? __builtin_bswap64(word) >> unused : word & UINT64_MAX >> unused;
}

BF_INLINE bool collect_element(collector *sink, const uint8_t *at, binary_type type) {
    unsigned unused = 64 - 8 * (unsigned)type.size;
    uint64_t bits = load_element(at, type);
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

static const char *raw_format_name(binary_type type) {
    return say("u%zu%s", 8 * type.size, type.big_endian ? "be" : "");
}

/* Returns whether the values from index `first` on never descend. Each is first reversed as a number of
 * `swapped_size` bytes, unless that is 0. */
static bool values_ascend(const dataset *data, size_t first, size_t swapped_size) {
    uint64_t previous = 0;
    for (size_t i = first; i < data->count; i++) {
        uint64_t value = dataset_value(data, i);
        if (swapped_size) value = __builtin_bswap64(value) >> (64 - 8 * swapped_size);
        if (value < previous) return false;
        previous = value;
    }
    return true;
}

/* Any bytes are a valid raw array in both byte orders. Only the order of the values can reveal a mistake.
 * The swapped order is tested first, because in an ordinary file that test ends after a few values. */
static bool read_raw(read_state *state, source *in, binary_type type) {
    uint64_t unlimited = UINT64_MAX;
    const dataset *data = &state->sink.data;
    size_t first = data->count;
    state->description = say("raw %s%zu-bit values", type.big_endian ? "big-endian " : "", 8 * type.size);
    if (!read_elements(state, in, type, &unlimited)) return false;
    if (available(in) > 0) return refuse_cut_short(in, "inside a value");
    if (values_ascend(data, first, type.size) && !values_ascend(data, first, 0)) {
        type.big_endian = !type.big_endian;
        add_warning(&state->account,
                    "%s: the values ascend only when their bytes are swapped, so the file may be %s-endian; "
                    "try: %s",
                    in->name, type.big_endian ? "big" : "little",
                    SUGGEST(state, {"--format", raw_format_name(type)}));
    }
    return true;
}

bool read_u32(read_state *state, source *in) {
    return read_raw(state, in, (binary_type){.size = 4});
}
bool read_u64(read_state *state, source *in) {
    return read_raw(state, in, (binary_type){.size = 8});
}
bool read_u32be(read_state *state, source *in) {
    return read_raw(state, in, (binary_type){.size = 4, .big_endian = true});
}
bool read_u64be(read_state *state, source *in) {
    return read_raw(state, in, (binary_type){.size = 8, .big_endian = true});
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
        return fail("%s: the file does not start with the number of documents, as a PISA file does; to read "
                    "every list as data, try: %s",
                    in->name, SUGGEST(state, {"--format", "sorted"}));
    state->description = say("PISA posting lists over %s", counted(documents, "document"));
    note_left_behind(&state->account, LEFT_DOCUMENT_COUNT, "the number of documents");
    return read_posting_lists(state, in);
}

/* ---- NumPy ----
 *
 * A .npy file has a magic string, a version, the length of a header, and the header: a Python dictionary such
 * as {'descr': '<i8', 'fortran_order': False, 'shape': (2, 3)}. The array follows. A vector is one list, and
 * each row of a matrix is one list.
 *
 * The types datetime64 and timedelta64, such as '<M8[ms]' and '<m8[15m]', are int64 counts of a unit. The
 * smallest int64 stands for NaT, which is a null. */

typedef struct {
    binary_type type;
    uint64_t rows, columns;
    char time_kind;        /* 'M' for datetime64, 'm' for timedelta64, and 0 for integers */
    const char *time_unit; /* as in the type, such as "ms" */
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

/* Parses a quoted type such as '<M8[ms]', and returns false for any other. An array of only NaT has no
 * unit. */
static bool parse_time_type(const char *text, npy_header *header) {
    if (strlen(text) < 5 || !strchr("<>|=", text[1]) || !strchr("Mm", text[2]) || text[3] != '8')
        return false;
    size_t length = text[4] == '[' ? strspn(text + 5, "0123456789YMWDhmsunpfa") : 0;
    if (text[4] == '[' ? text[5 + length] != ']' : text[4] != text[0]) return false;
    header->type = (binary_type){8, true, text[1] == '>'};
    header->time_kind = text[2];
    header->time_unit = keep_text(text + 5, length);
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
    const char *type = dictionary_entry(dictionary, "descr");
    bool ok = (parse_time_type(type, header) || parse_type(type, &header->type)) &&
              parse_shape(dictionary_entry(dictionary, "shape"),
                          *dictionary_entry(dictionary, "fortran_order") == 'T', header);
    free(dictionary);
    return ok;
}

/* Returns the digits after the point of a datetime64 in s, ms, us or ns. Those are times like any others. For
 * any other unit, and for timedelta64, it names the unit in the state and returns -1. */
static int choose_time_unit(read_state *state, const npy_header *header) {
    static const char *const units[][2] = {
        {"s", "seconds"}, {"ms", "milliseconds"}, {"us", "microseconds"}, {"ns", "nanoseconds"},
        {"m", "minutes"}, {"h", "hours"},         {"D", "days"},          {"W", "weeks"},
        {"M", "months"},  {"Y", "years"}};
    size_t index = 0;
    while (index < COUNT_OF(units) && strcmp(units[index][0], header->time_unit) != 0) index++;
    if (header->time_kind == 'M' && index < 4) return 3 * (int)index;
    state->unit =
        say("%s%s", index < COUNT_OF(units) ? units[index][1] : say("units of '%s'", header->time_unit),
            header->time_kind == 'M' ? " since 1970" : "");
    return -1;
}

/* Reads one list of datetime64 or timedelta64. */
static bool read_times(read_state *state, source *in, const npy_header *header, int digits) {
    collector *sink = &state->sink;
    for (uint64_t i = 0; i < header->columns; i++, in->at += 8) {
        if (available(in) < 8 && !source_want(in, 8)) return false;
        if (available(in) < 8)
            return refuse_cut_short(
                in, say("after %" PRIu64 " of a list's %" PRIu64 " values", i, header->columns));
        int64_t value = (int64_t)load_element(in->at, header->type);
        if (value == INT64_MIN)
            state->account.skipped[SKIPPED_NULL]++;
        else if (digits < 0 ? !collect_element(sink, in->at, header->type)
                            : !collect_time_in_units(sink, value, (unsigned)digits))
            return fail_at_byte(in, failure());
    }
    return end_list(sink) || fail_at_byte(in, failure());
}

bool read_npy(read_state *state, source *in) {
    npy_header header = {0};
    if (!read_header(in, &header)) return !in->broken && fail("%s: %s", in->name, failure());
    const char *type = header.time_kind
                           ? (header.time_kind == 'M' ? "datetime64" : "timedelta64")
                           : say("%sint%zu", header.type.is_signed ? "" : "u", 8 * header.type.size);
    int digits = header.time_kind ? choose_time_unit(state, &header) : -1;
    if (digits >= 0 && !choose_time_origin(&state->sink, false)) return fail("%s: %s", in->name, failure());
    state->description = say("NumPy %s", type);
    if (!state->account.array_type) state->account.array_type = type;
    /* Empty rows take no bytes, so the file's size does not bound their number. */
    if (header.columns == 0 && !check_dataset_size(0, 1, header.rows))
        return fail("%s: %s", in->name, failure());
    for (uint64_t row = 0; row < header.rows; row++)
        if (header.time_kind ? !read_times(state, in, &header, digits)
                             : !read_array(state, in, header.type, header.columns))
            return false;
    return expect_end(in);
}

/* ---- Roaring ----
 *
 * common/roaring_format.h describes a portable 32-bit bitmap. A file has one or more bitmaps in these
 * layouts, and each bitmap is a list:
 *
 *   portable       a portable 32-bit bitmap
 *   native         from CRoaring's roaring_bitmap_serialize: the byte 2 and a portable bitmap, or the byte 1,
 *                  a u32 count and that many u32 values
 *   64-bit         a u64 count of buckets, each a u32 with the high bits and a portable or native bitmap
 *   navigable map  from Java's Roaring64NavigableMap: the byte 1 if the values are signed and otherwise 0, a
 *                  u32 count of buckets, and the buckets. The count and the high bits are big-endian
 *   frozen         from CRoaring's roaring_bitmap_frozen_serialize; see read_frozen
 *
 * Java's Roaring64Bitmap writes its radix tree node by node. That layout is recognised but not read. */

enum { NATIVE_ARRAY = 1, NATIVE_PORTABLE = 2 }; /* the first byte of a native bitmap */

/* The number of bytes before the first value of a native array, and before the first 32-bit bitmap of a
 * navigable map and of a 64-bit bitmap. */
enum { NATIVE_ARRAY_HEADER = 5, NAVIGABLE_HEADER = 9, WIDE_HEADER = 12 };

static bool has_cookie_at(const source *in, size_t offset) {
    return available(in) >= offset + 8 &&
           (load_le32(in->at + offset) == ROARING_COOKIE || load_le16(in->at + offset) == ROARING_RUN_COOKIE);
}

static bool has_native_portable_at(const source *in, size_t offset) {
    return has_cookie_at(in, offset + 1) && in->at[offset] == NATIVE_PORTABLE;
}

/* Returns the size in bytes of the native array at this offset, or 0 if the window has none there. */
static size_t native_array_size(const source *in, size_t offset) {
    if (available(in) < offset + NATIVE_ARRAY_HEADER || in->at[offset] != NATIVE_ARRAY) return 0;
    uint64_t size = NATIVE_ARRAY_HEADER + 4 * (uint64_t)load_le32(in->at + offset + 1);
    return size <= available(in) - offset ? (size_t)size : 0;
}

static bool is_portable_wide_bitmap(const source *in) {
    return has_cookie_at(in, WIDE_HEADER) && load_le32(in->at + 4) == 0;
}

/* The high bits of a 64-bit bitmap's first bucket are where a navigable map has its cookie. */
static bool is_navigable_map(const source *in) {
    return has_cookie_at(in, NAVIGABLE_HEADER) && *in->at <= 1 && !is_portable_wide_bitmap(in);
}

/* A Roaring64Bitmap starts with the byte 1, a u64 count of keys, and its root node. That node is a leaf if
 * there is one key, and starts with its kind, a u16 count of children, and the length of its prefix. */
static bool is_radix_tree(const source *in) {
    enum { KIND = 9, CHILDREN = 10, PREFIX = 12, SMALLEST_TREE = 32, LEAF = 4, KEY_BYTES = 6 };
    if (available(in) < SMALLEST_TREE || *in->at != 1 || in->at[PREFIX] > KEY_BYTES) return false;
    uint64_t keys = load_le64(in->at + 1), children = load_le16(in->at + CHILDREN);
    return keys == 1
               ? in->at[KIND] == LEAF && children == 0
               : keys <= UINT32_MAX && in->at[KIND] < LEAF && children >= 2 && children <= MIN(keys, 256);
}

bool looks_like_roaring(const source *in) {
    return has_cookie_at(in, 0) || is_portable_wide_bitmap(in) || has_native_portable_at(in, 0) ||
           is_navigable_map(in) || is_radix_tree(in);
}

typedef struct {
    collector *sink;
    uint64_t high;    /* the high 32 bits of every value, already shifted */
    bool is_negative; /* the values are negative numbers in two's complement */
    bool was_refused; /* the collector failed, so the failure does not mean that the bitmap is damaged */
} bitmap_reader;

BF_INLINE bool collect_low_bits(const bitmap_reader *reader, uint64_t low) {
    uint64_t value = reader->high + low;
    return reader->is_negative ? collect_negative(reader->sink, -value) : collect(reader->sink, value);
}

static bool collect_part(const bitmap_reader *reader, roaring_part part) {
    uint64_t base = part.base;
    for (size_t at = 0; part.kind == HOLDS_ARRAY && at < part.size; at += 2)
        if (!collect_low_bits(reader, base + load_le16(part.items + at))) return false;
    for (size_t at = 0; part.kind == HOLDS_RUNS && at < part.size; at += 4) {
        uint64_t first = base + load_le16(part.items + at);
        for (uint64_t i = 0; i <= load_le16(part.items + at + 2); i++)
            if (!collect_low_bits(reader, first + i)) return false;
    }
    for (size_t at = 0; part.kind == HOLDS_BITMAP && at < part.size; at += 8)
        for (uint64_t word = load_le64(part.items + at); word; word &= word - 1)
            if (!collect_low_bits(reader, base + 8 * at + (unsigned)__builtin_ctzll(word))) return false;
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

static bool explain_failed_bitmap(const bitmap_reader *reader, const source *in) {
    return reader->was_refused ? fail("%s: %s", in->name, failure()) : refuse_damaged_bitmap(in);
}

/* Reads a 32-bit bitmap that is portable or native. */
static bool read_bitmap(bitmap_reader reader, source *in) {
    size_t size = native_array_size(in, 0);
    for (size_t at = NATIVE_ARRAY_HEADER; at < size; at += 4) {
        if (at > NATIVE_ARRAY_HEADER && load_le32(in->at + at) <= load_le32(in->at + at - 4))
            return refuse_damaged_bitmap(in);
        if (!collect_low_bits(&reader, load_le32(in->at + at))) return fail("%s: %s", in->name, failure());
    }
    in->at += has_native_portable_at(in, 0);
    if (size == 0) size = walk_roaring(in->at, available(in), check_and_collect_part, &reader);
    in->at += size;
    return size > 0 || explain_failed_bitmap(&reader, in);
}

/* Reads a count of buckets, and then the buckets. `high_type` is the type of each bucket's high bits. */
static bool read_buckets(read_state *state, source *in, binary_type count_type, binary_type high_type) {
    assert(available(in) >= count_type.size);
    uint64_t count = load_element(in->at, count_type);
    for (in->at += count_type.size; count > 0; count--) {
        if (available(in) < high_type.size) return refuse_damaged_bitmap(in);
        uint64_t high = load_element(in->at, high_type) << 32;
        in->at += high_type.size;
        if (!read_bitmap((bitmap_reader){&state->sink, high, high_type.is_signed && high >> 63, false}, in))
            return false;
    }
    return true;
}

/* A frozen bitmap has the items of all its bitmap containers, then of its run containers, and then of its
 * arrays. Three arrays with one entry per container follow: u16 keys, u16 counts and u8 types. A count is the
 * number of runs, or the number of values minus 1. The last u32 has the cookie in its low 15 bits, and the
 * number of containers in the others. */
enum { FROZEN_COOKIE = 13766, FROZEN_BITMAP = 1, FROZEN_ARRAY = 2, FROZEN_RUNS = 3 };

typedef struct {
    size_t count;
    const uint8_t *keys, *counts, *types;
    const uint8_t *next_items[FROZEN_RUNS + 1]; /* by type */
} frozen_bitmap;

static size_t frozen_items_size(const frozen_bitmap *frozen, size_t index) {
    size_t count = load_le16(frozen->counts + 2 * index), type = frozen->types[index];
    return type == FROZEN_BITMAP ? 8192 : type == FROZEN_ARRAY ? 2 * (count + 1) : 4 * count;
}

/* Returns whether the window is exactly one frozen bitmap, and if so locates its parts. */
static bool open_frozen(const source *in, frozen_bitmap *frozen) {
    if (available(in) < 4 || (load_le32(in->end - 4) & 0x7FFF) != FROZEN_COOKIE) return false;
    size_t count = load_le32(in->end - 4) >> 15, sizes[FROZEN_RUNS + 1] = {0};
    if (available(in) < 4 + 5 * count) return false;
    const uint8_t *keys = in->end - 4 - 5 * count;
    *frozen =
        (frozen_bitmap){.count = count, .keys = keys, .counts = keys + 2 * count, .types = keys + 4 * count};
    for (size_t i = 0; i < count; i++) {
        if (frozen->types[i] < FROZEN_BITMAP || frozen->types[i] > FROZEN_RUNS) return false;
        sizes[frozen->types[i]] += frozen_items_size(frozen, i);
    }
    if (sizes[FROZEN_BITMAP] + sizes[FROZEN_RUNS] + sizes[FROZEN_ARRAY] != (size_t)(keys - in->at))
        return false;
    frozen->next_items[FROZEN_BITMAP] = in->at;
    frozen->next_items[FROZEN_RUNS] = in->at + sizes[FROZEN_BITMAP];
    frozen->next_items[FROZEN_ARRAY] = keys - sizes[FROZEN_ARRAY];
    return true;
}

/* The values of a sound bitmap ascend, and each container has as many as its count says. */
static bool read_frozen(read_state *state, source *in, frozen_bitmap *frozen) {
    bitmap_reader reader = {.sink = &state->sink};
    const dataset *data = &state->sink.data;
    size_t first = data->count;
    for (size_t i = 0; i < frozen->count; i++) {
        size_t type = frozen->types[i], before = data->count;
        roaring_part part = {.kind = type == FROZEN_BITMAP  ? HOLDS_BITMAP
                                     : type == FROZEN_ARRAY ? HOLDS_ARRAY
                                                            : HOLDS_RUNS,
                             .base = (uint32_t)load_le16(frozen->keys + 2 * i) << 16,
                             .items = frozen->next_items[type],
                             .size = frozen_items_size(frozen, i)};
        frozen->next_items[type] += part.size;
        if (!check_and_collect_part(&reader, part)) return explain_failed_bitmap(&reader, in);
        if (type != FROZEN_RUNS && data->count - before != load_le16(frozen->counts + 2 * i) + 1U)
            return refuse_damaged_bitmap(in);
    }
    if (!values_ascend(data, first, 0)) return refuse_damaged_bitmap(in);
    in->at = in->end;
    return true;
}

static bool is_wide_bitmap(const source *in) {
    return has_cookie_at(in, WIDE_HEADER) || (available(in) >= 8 && load_le64(in->at) == 0) ||
           ((has_native_portable_at(in, WIDE_HEADER) || native_array_size(in, WIDE_HEADER)) &&
            load_le32(in->at + 4) == 0);
}

/* Reads the next bitmap in whichever layout it has. The layouts that must fill the rest of the file are
 * tested first, because their values may look like another layout's cookie. */
static bool read_any_bitmap(read_state *state, source *in) {
    frozen_bitmap frozen;
    if (open_frozen(in, &frozen)) {
        state->description = "CRoaring's frozen format";
        return read_frozen(state, in, &frozen);
    }
    bool is_native = native_array_size(in, 0) == available(in) || has_native_portable_at(in, 0);
    if (is_native) state->description = "CRoaring's native format";
    if (is_native || has_cookie_at(in, 0)) return read_bitmap((bitmap_reader){.sink = &state->sink}, in);
    if (is_navigable_map(in) || (available(in) == 5 && source_has(in, 0, "\0\0\0\0\0", 5))) {
        state->description = "Java's Roaring64NavigableMap";
        bool is_signed = *in->at++;
        return read_buckets(state, in, (binary_type){4, false, true}, (binary_type){4, is_signed, true});
    }
    if (is_radix_tree(in))
        return fail(
            "%s: this is Java's Roaring64Bitmap, whose layout bitfloor does not read; copy its values "
            "into a Roaring64NavigableMap, and write that with serialize() or in the portable format",
            in->name);
    if (is_wide_bitmap(in))
        return read_buckets(state, in, (binary_type){.size = 8}, (binary_type){.size = 4});
    return fail_at_byte(in,
                        "no Roaring bitmap in a layout that bitfloor knows starts here; check --format, or "
                        "write the bitmap again in the portable format");
}

bool read_roaring(read_state *state, source *in) {
    state->description = "Roaring's portable format";
    if (!source_want_all(in)) return false;
    while (available(in) > 0) {
        if (!read_any_bitmap(state, in)) return false;
        if (!end_list(&state->sink)) return fail("%s: %s", in->name, failure());
    }
    return true;
}

/* ---- Guessing a format that has no signature ---- */

/* Returns whether the window has at least two values, and they never descend. */
static bool window_ascends(const source *in, binary_type type) {
    if (available(in) < 2 * type.size) return false;
    for (const uint8_t *at = in->at + type.size; at + type.size <= in->end; at += type.size)
        if (load_element(at, type) < load_element(at - type.size, type)) return false;
    return true;
}

/* Ascending 32-bit values also ascend when they are read as 64-bit values, so they are tested first. Small
 * values ascend in both byte orders, and then the order that gives the smaller last value is chosen. */
const char *guess_binary_format(const source *in, uint64_t size) {
    frozen_bitmap frozen;
    if (size == available(in) && size > 0 && (open_frozen(in, &frozen) || native_array_size(in, 0) == size))
        return "roaring";
    for (size_t bytes = 4; bytes <= 8; bytes += 4)
        if (available(in) > 8 && size % bytes == 0 && load_le64(in->at) == (size - 8) / bytes)
            return say("sosd%zu", 8 * bytes);
    for (size_t bytes = 4; bytes <= 8; bytes += 4) {
        binary_type little = {.size = bytes}, big = {.size = bytes, .big_endian = true};
        bool is_little = window_ascends(in, little), is_big = window_ascends(in, big);
        if (size % bytes != 0 || (!is_little && !is_big)) continue;
        const uint8_t *last = in->at + (available(in) / bytes - 1) * bytes;
        if (is_little && is_big) is_big = load_element(last, big) < load_element(last, little);
        return raw_format_name(is_big ? big : little);
    }
    return NULL;
}
