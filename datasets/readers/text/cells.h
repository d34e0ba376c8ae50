/* Integers as people and programs write them. None passes through a double. */
#ifndef BITFLOOR_TEXT_CELLS_H
#define BITFLOOR_TEXT_CELLS_H

#include "common/spec.h"
#include "datasets/readers/collect/collector.h"
#include "datasets/readers/collect/reader.h"
#include "datasets/readers/text/span.h"

typedef enum { EXACT, TOO_LARGE, ROUNDED, FRACTION, NO_NUMBER } number_kind;

typedef struct {
    number_kind kind;
    bool negative;
    uint16_t spellings; /* a set of value_spelling */
    uint64_t magnitude;
} number;

/* Decimal, 0x hex, or an exact form such as 17.0 and 1.7e+01. Any of `separators` may part groups of three
 * digits. */
number parse_number(text_span text, const char *separators);

/* Whether the text is 1 to 3 digits, the first not 0, and then groups of three, each after the separator. */
bool is_grouped(text_span text, const char *separators);

/* Returns whether the text starts with a zero and another digit, as 007 does. */
static inline bool has_leading_zero(text_span text) {
    return text.size > 1 && text.at[0] == '0' && is_digit(text.at[1]);
}

/* Digits alone. */
static inline bool parse_plain(text_span text, uint64_t *value) {
    return bf_parse_decimal((const char *)text.at, text.size, value);
}

/* The way of nearly every value: 1 to 19 plain digits, eight at a time. Returns how many there are, or 0 for
 * none or more. It reads up to 24 bytes. */
BF_INLINE size_t scan_digits(const uint8_t *at, uint64_t *value) {
    static const uint32_t scales[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    const uint64_t each_byte = UINT64_C(0x0101010101010101);
    uint64_t sum = 0;
    size_t length = 0;
    for (unsigned some = 8; some == 8 && length < 24; length += some) {
        uint64_t digits = load_le64(at + length) ^ '0' * each_byte,
                 others = (digits | (digits + 0x76 * each_byte)) & 0x80 * each_byte;
        some = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
        digits = digits << (32 - 4 * some) << (32 - 4 * some);
        digits = (digits * 10 + (digits >> 8)) & UINT64_C(0x00FF00FF00FF00FF);
        digits = (digits * 100 + (digits >> 16)) & UINT64_C(0x0000FFFF0000FFFF);
        sum = sum * scales[some] + (uint32_t)(digits * 10000 + (digits >> 32));
    }
    *value = sum;
    return length < 20 ? length : 0;
}

/* The kinds of thing that a cell may hold. Every layout reads them all through this one table. */

/* In the order in which they are tried: a hash may be all decimal digits. */
typedef enum { KIND_HASH, KIND_INTEGER, KIND_RANGE, KIND_TIME, KIND_ADDRESS, NO_KIND } cell_kind;

/* By its shape alone, so that a 13th month is a time, and a bad one. `separators` may part an integer's
 * thousands. */
cell_kind kind_of(text_span text, const char *separators);

/* "integers", "times". */
const char *kind_name(cell_kind kind);

/* Whether one list may hold both: integers and ranges mix, and no other two kinds. */
bool kinds_mix(cell_kind one, cell_kind other);

/* Collects the cell's values. Fails, with what is wrong and what to do, unless it is a good one of that
 * kind. */
bool take_as(cell_kind kind, collector *sink, text_span text, const char *separators);

/* The failure for a cell that is not of this kind, which may be NO_KIND. */
bool refuse_cell(cell_kind kind, text_span text, const char *separators);

/* Empty, or NA, NULL and the like. */
bool is_missing(text_span text);

/* Of some kind, or a fraction: no name or word. */
bool is_value(text_span text);

/* No value, but one stray byte away from it. */
bool is_nearly_value(text_span text);

#endif
