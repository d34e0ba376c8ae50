/* The values in a cell of text: integers, ranges, times, addresses and hashes. Every layout reads its cells
 * through these functions. No number passes through a double.
 *
 * Several functions take `separators`: the characters that may separate the thousands of an integer. Those
 * whose names end in _in take a `syntax`, which is NULL unless --time-format, --decimals or --hex was
 * given. */
#ifndef BITFLOOR_TEXT_CELLS_H
#define BITFLOOR_TEXT_CELLS_H

#include "common/spec.h"
#include "datasets/readers/collect/collector.h"
#include "datasets/readers/text/times.h"

/* ---- Numbers ---- */

typedef enum {
    NUMBER_EXACT,     /* an integer that fits in 64 bits */
    NUMBER_TOO_LARGE, /* an integer that does not */
    NUMBER_ROUNDED,   /* an exponent form that has probably lost digits, such as 1.23457E+11 */
    NUMBER_FRACTION,
    NOT_A_NUMBER
} number_kind;

typedef struct {
    number_kind kind;
    bool negative;
    uint16_t spellings; /* a set of value_spelling */
    unsigned decimals;  /* for NUMBER_FRACTION, how many digits are written after the decimal sign */
    uint64_t magnitude; /* meaningful only for NUMBER_EXACT */
} parsed_number;

/* Parses the whole text as a number: decimal, hex after 0x, or a form such as 17.0 or 1.7e+01. */
parsed_number parse_number(text_span text, const char *separators);

/* Parses the whole text as a number with a decimal point or comma, and multiplies it by 10^decimals. The
 * result is NUMBER_FRACTION if a digit other than 0 is left after the decimal sign. */
parsed_number parse_scaled(text_span text, const char *separators, unsigned decimals);

/* Parses the whole text as hex digits, with an optional sign and an optional 0x. */
parsed_number parse_bare_hex(text_span text);

/* Returns whether the text is a number with a decimal comma, such as 3,25. */
bool has_decimal_comma(text_span text);

/* Returns whether the text is an integer with thousands separators: an optional sign, 1 to 3 digits that do
 * not start with 0, and one or more groups of a separator and three digits. */
bool has_digit_groups(text_span text, const char *separators);

/* Returns whether the text starts with a zero and another digit, as 007 does. */
static inline bool has_leading_zero(text_span text) {
    return text.size > 1 && text.at[0] == '0' && is_digit(text.at[1]);
}

/* Parses text that consists of decimal digits alone. Returns false for other text and on overflow. */
static inline bool parse_plain(text_span text, uint64_t *value) {
    return bf_parse_decimal((const char *)text.at, text.size, value);
}

/* The fast path that nearly every value takes. Parses the decimal digits at `at` and returns their number, or
 * 0 if there are none or more than 19. It may load 24 bytes, which SOURCE_SLACK makes safe.
 *
 * Eight bytes are converted at once. XOR with '0' turns digits into 0..9, and adding 0x76 sets the top bit of
 * every other byte, which locates the end of the digits. The digits are shifted to the top of the word, so
 * that "123" becomes 00000123. Three multiplications then combine them into pairs, fours and one number. */
BF_INLINE size_t scan_digits(const uint8_t *at, uint64_t *value) {
    static const uint32_t scales[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    const uint64_t each_byte = UINT64_C(0x0101010101010101);
    uint64_t sum = 0;
    size_t length = 0;
    for (unsigned count = 8; count == 8 && length < 24; length += count) {
        uint64_t digits = load_le64(at + length) ^ '0' * each_byte,
                 non_digits = (digits | (digits + 0x76 * each_byte)) & 0x80 * each_byte;
        count = non_digits ? (unsigned)__builtin_ctzll(non_digits) / 8 : 8;
        digits = digits << (32 - 4 * count) << (32 - 4 * count); /* in two steps, since it may be 64 bits */
        digits = (digits * 10 + (digits >> 8)) & UINT64_C(0x00FF00FF00FF00FF);
        digits = (digits * 100 + (digits >> 16)) & UINT64_C(0x0000FFFF0000FFFF);
        sum = sum * scales[count] + (uint32_t)(digits * 10000 + (digits >> 32));
    }
    *value = sum;
    return length < 20 ? length : 0;
}

/* ---- Kinds of cell ---- */

/* The table of kinds. To add a kind, write its two functions in cells.c and add a row here. A row has
 *
 * - the kind's constant, its name in the plural, and a description of one cell for messages;
 * - a function that says whether a text has the kind's shape;
 * - a function that collects a cell's values, or fails. 
 *
 * The shapes are tried in this order. Hashes come first, because a hash may have only decimal digits. */
#define CELL_KINDS(KIND)                                                                          \
    KIND(KIND_HASH, "hashes", "a hash of 32, 40 or 64 hex digits, or a UUID", is_hash, take_hash) \
    KIND(KIND_INTEGER, "integers", "an integer", is_integer, take_integers)                       \
    KIND(KIND_RANGE, "ranges", "an integer or a range", is_range, take_integers)                  \
    KIND(KIND_TIME, "times", "an ISO 8601 time", is_time, take_time)                              \
    KIND(KIND_TIME_OF_DAY, "times of day", "a time of day such as 10:00:01", is_time_of_day,      \
         take_time_of_day)                                                                        \
    KIND(KIND_ADDRESS, "addresses", "an IPv4 address", is_address, take_address)

#define CELL_KIND_CONSTANT(constant, ...) constant,
/* The kinds after those of the table have no shape of their own. Only --decimals and --hex select them. */
typedef enum { CELL_KINDS(CELL_KIND_CONSTANT) KIND_DECIMAL, KIND_HEX, NO_KIND } cell_kind;

/* Returns the kind that the options demand of every value, or NO_KIND if they demand none. */
cell_kind kind_demanded_by(const cell_syntax *syntax);

/* Several columns may be read with both --time-format and one of --decimals and --hex. Returns the syntax
 * with only the option that suits this cell. A syntax with one option is unchanged, and NULL gives {0}. */
cell_syntax syntax_for_cell(const cell_syntax *syntax, text_span cell);

/* Returns the kind that the text has the shape of, or NO_KIND. The value may still be invalid: a date in a
 * 13th month is a time, which take_as then refuses. */
cell_kind kind_of(text_span text, const char *separators);

/* Does what kind_of does, but also recognises the kind that the syntax demands. Under --decimals and --hex,
 * digits alone are still KIND_INTEGER, because they are no sign that a column has that syntax. */
cell_kind kind_in(const cell_syntax *syntax, text_span text, const char *separators);

/* Does what scan_time does, but follows --time-format if the syntax has one. */
size_t scan_time_in(const cell_syntax *syntax, text_span text, parsed_time *result);

/* Returns the name of a kind in the plural, such as "integers". */
const char *kind_name(cell_kind kind);

/* Returns the names of all kinds but integers, as "hashes, ranges, times, ... or addresses". */
const char *other_kind_names(void);

/* Returns whether one list may contain both kinds. Integers mix with ranges, decimals and hex. */
bool kinds_mix(cell_kind first, cell_kind second);

/* Collects the values of a cell. Fails as refuse_cell does unless it is a valid cell of this kind. */
bool take_as(cell_kind kind, collector *sink, text_span text, const char *separators);

/* Returns a name in the plural for a known form of value that is not read, such as "IPv6 addresses", or NULL
 * if the text has no such form. */
const char *unread_form_of(text_span text);

/* Fails with a message that says why the cell is not of this kind. take_cell adds the remedy. NO_KIND is
 * treated as KIND_INTEGER. */
bool refuse_cell(cell_kind kind, text_span text, const char *separators);

/* Returns whether the cell is empty, or is a word for a missing value such as NA or NULL. */
bool is_missing(text_span text);

/* Returns whether the text is data rather than a word: a cell of any kind, or any number, even a fraction. */
bool is_value(text_span text);

/* Returns whether the cell is not a value, but would be one if a single byte were removed. A time in a
 * --time-format may continue after the cell, up to `line_end`, because a damaged time is split at its
 * blanks. */
bool is_nearly_value(const cell_syntax *syntax, text_span cell, const uint8_t *line_end);

#endif
