/* Integers as people and programs write them. None passes through a double. */
#ifndef BITFLOOR_NUMBER_H
#define BITFLOOR_NUMBER_H

#include "common/spec.h"
#include "datasets/readers/collect/account.h"
#include "datasets/readers/text/slice.h"

typedef enum { EXACT, TOO_LARGE, ROUNDED, FRACTION, NO_NUMBER } number_kind;

typedef struct {
    number_kind kind;
    bool negative;
    uint16_t spellings; /* a set of value_spelling */
    uint64_t magnitude;
} number;

/* Decimal, 0x hex, or an exact form such as 17.0 and 1.7e+01. Any of `separators` may part groups of three
 * digits. */
number parse_number(slice text, const char *separators);

/* Whether the text is 1 to 3 digits, the first not 0, and then groups of three, each after the separator. */
bool is_grouped(slice text, const char *separators);

/* Returns whether the text starts with a zero and another digit, as 007 does. */
static inline bool has_leading_zero(slice text) {
    return text.size > 1 && text.at[0] == '0' && is_digit(text.at[1]);
}

/* Digits alone. */
static inline bool parse_plain(slice text, uint64_t *value) {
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

#endif
