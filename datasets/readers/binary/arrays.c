/* Raw arrays, SOSD's files, and posting lists as records of a u32 length and that many u32. */
#include "datasets/readers/binary/arrays.h"

#include <inttypes.h>

static bool fail_at_byte(const source *in, const char *what) {
    return fail("%s, byte %" PRIu64 ": %s", in->name, source_offset(in), what);
}

static bool cut_short(const source *in, const char *what) {
    set_failure("cut short %s; get the file again, or check --format", what);
    return fail_at_byte(in, failure());
}

bool expect_end(source *in) {
    return source_want(in, 1) &&
           (available(in) == 0 ||
            fail_at_byte(in,
                         "more bytes follow the last value; the file is damaged, or needs another --format"));
}

BF_INLINE bool collect_element(collector *into, const uint8_t *at, element kind) {
    unsigned unused = 64 - 8 * (unsigned)kind.size;
    uint64_t word = load_le64(at),
             bits = kind.big_endian ? __builtin_bswap64(word) >> unused : word & UINT64_MAX >> unused;
    bool negative = kind.is_signed && bits << unused >> 63;
    return negative ? collect_negative(into, -bits & UINT64_MAX >> unused) : collect(into, bits);
}

/* Up to `count` values, or to the end; returns with *count lowered by those it read. */
static bool read_elements(reading *state, source *in, element kind, uint64_t *count) {
    while (*count > 0) {
        if (!source_want(in, kind.size)) return false;
        if (available(in) < kind.size) break;
        for (size_t some = MIN(available(in) / kind.size, *count); some > 0;
             some--, --*count, in->at += kind.size)
            if (!collect_element(&state->into, in->at, kind)) return fail_at_byte(in, failure());
    }
    return end_list(&state->into) || fail_at_byte(in, failure());
}

bool read_array(reading *state, source *in, element kind, uint64_t count) {
    uint64_t left = count;
    return read_elements(state, in, kind, &left) &&
           (left == 0 ||
            cut_short(in, say("after %" PRIu64 " of a list's %" PRIu64 " values", count - left, count)));
}

static bool read_raw(reading *state, source *in, size_t size) {
    uint64_t any = UINT64_MAX;
    state->how = say("raw %zu-bit values", 8 * size);
    return read_elements(state, in, (element){.size = size}, &any) &&
           (available(in) == 0 || cut_short(in, "inside a value"));
}

bool read_u32(reading *state, source *in) {
    return read_raw(state, in, 4);
}
bool read_u64(reading *state, source *in) {
    return read_raw(state, in, 8);
}

static bool read_length(source *in, size_t size, uint64_t *length) {
    if (!source_want(in, size)) return false;
    if (available(in) < size) return cut_short(in, "where a length belongs");
    *length = load_le_upto(in->at, size);
    in->at += size;
    return true;
}

static bool read_sosd(reading *state, source *in, size_t size) {
    uint64_t count;
    state->how = say("SOSD, %zu-bit values", 8 * size);
    return read_length(in, 8, &count) && read_array(state, in, (element){.size = size}, count) &&
           expect_end(in);
}

bool read_sosd32(reading *state, source *in) {
    return read_sosd(state, in, 4);
}
bool read_sosd64(reading *state, source *in) {
    return read_sosd(state, in, 8);
}

static bool read_array_records(reading *state, source *in) {
    uint64_t count;
    while (source_want(in, 1) && available(in) > 0)
        if (!read_length(in, 4, &count) || !read_array(state, in, (element){.size = 4}, count)) return false;
    return !in->broken;
}

bool read_sorted(reading *state, source *in) {
    state->how = say("posting lists");
    return read_array_records(state, in);
}

bool read_docs(reading *state, source *in) {
    uint64_t length, documents;
    if (!read_length(in, 4, &length) || !read_length(in, 4, &documents)) return false;
    if (length != 1)
        return fail("%s: does not open with the number of documents; it is damaged, or needs --format sorted",
                    in->name);
    state->how = say("PISA posting lists over %s", counted(documents, "document"));
    note_left_behind(&state->account, LEFT_DOCUMENT_COUNT, "the number of documents");
    return read_array_records(state, in);
}
