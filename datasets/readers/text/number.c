#include "datasets/readers/text/number.h"

enum { DOUBLE_BITS = 53 };

static const uint8_t *after_digits(const uint8_t *at, const uint8_t *end) {
    while (at < end && is_digit(*at)) at++;
    return at;
}

/* A no-break space, thin or not, counts as a space. */
static size_t separator_size(const uint8_t *at, const uint8_t *end, const char *separators) {
    if (at < end && is_one_of(*at, separators)) return 1;
    if (!strchr(separators, ' ')) return 0;
    if (end - at >= 2 && memcmp(at, "\xC2\xA0", 2) == 0) return 2;
    return end - at >= 3 && (memcmp(at, "\xE2\x80\xAF", 3) == 0 || memcmp(at, "\xE2\x80\x89", 3) == 0) ? 3
                                                                                                       : 0;
}

/* The end of the whole part, with its groups. */
static const uint8_t *after_groups(const uint8_t *start, const uint8_t *end, const char *separators) {
    const uint8_t *at = after_digits(start, end), *first = at;
    if (at == start || at - start > 3 || *start == '0') return at;
    for (size_t size; (size = separator_size(at, end, separators)) && *at == *first &&
                      after_digits(at + size, end) == at + size + 3;)
        at += size + 3;
    return at;
}

bool is_grouped(slice text, const char *separators) {
    const uint8_t *end = text.at + text.size, *start = text.at + (text.size > 0 && is_one_of(*text.at, "+-"));
    return after_digits(start, end) < end && after_groups(start, end, separators) == end;
}

static number parse_hex(const uint8_t *at, const uint8_t *end, number result) {
    result.spellings |= SPELT_HEX;
    for (; at < end; at++) {
        if (hex_digit(*at) == 16) return (number){.kind = NO_NUMBER};
        if (result.magnitude >> 60) result.kind = TOO_LARGE;
        result.magnitude = result.magnitude << 4 | hex_digit(*at);
    }
    return result;
}

static bool parse_exponent(const uint8_t *at, const uint8_t *end, long *exponent) {
    bool negative = at < end && *at == '-';
    at += at < end && is_one_of(*at, "+-");
    if (at == end || after_digits(at, end) != end) return false;
    for (; at < end; at++) *exponent = MIN(*exponent * 10 + (*at - '0'), 100000000);
    if (negative) *exponent = -*exponent;
    return true;
}

static void append_digit(number *result, unsigned digit) {
    if (__builtin_mul_overflow(result->magnitude, 10, &result->magnitude) ||
        __builtin_add_overflow(result->magnitude, digit, &result->magnitude))
        result->kind = TOO_LARGE;
}

static number parse_decimal(const uint8_t *start, const uint8_t *end, const char *separators, number result) {
    const uint8_t *point = after_groups(start, end, separators);
    const uint8_t *last = point < end && *point == '.' ? after_digits(point + 1, end) : point;
    long whole_digits = 0; /* still to come before the point, once the exponent has moved it */
    bool has_exponent = last < end;
    if (last - start <= (*start == '.') ||
        (has_exponent && ((*last | 0x20) != 'e' || !parse_exponent(last + 1, end, &whole_digits))))
        return (number){.kind = NO_NUMBER};
    for (const uint8_t *at = start; at < point; at++) whole_digits += is_digit(*at);
    if (point < end) result.spellings |= SPELT_WITH_POINT;
    if (!has_exponent && whole_digits < point - start) result.spellings |= SPELT_IN_GROUPS;
    if (*start == '0' && point - start > 1) result.spellings |= SPELT_PADDED;

    for (const uint8_t *at = start; at < last; at++) {
        if (!is_digit(*at)) continue;
        if (whole_digits-- > 0)
            append_digit(&result, (unsigned)(*at - '0'));
        else if (*at != '0')
            return (number){.kind = FRACTION};
    }
    bool has_unstated_digits = whole_digits > 0;
    for (; whole_digits > 0 && result.magnitude > 0 && result.kind == EXACT; whole_digits--)
        append_digit(&result, 0);
    const uint64_t least_rounded = 100000000000; /* where a spreadsheet starts to show exponents */
    if (has_exponent && result.kind == EXACT &&
        (result.magnitude > UINT64_C(1) << DOUBLE_BITS ||
         (has_unstated_digits && result.magnitude >= least_rounded)))
        result.kind = ROUNDED;
    return result;
}

number parse_number(slice text, const char *separators) {
    const uint8_t *at = text.at, *end = at + text.size;
    bool true_minus = text.size > 3 && memcmp(at, "\xE2\x88\x92", 3) == 0;
    number result = {.negative = true_minus || (at < end && *at == '-'),
                     .spellings = at < end && *at == '+' ? SPELT_PADDED : 0};
    at += true_minus ? 3 : at < end && is_one_of(*at, "+-");
    if (at == end) return (number){.kind = NO_NUMBER};
    result = end - at > 2 && at[0] == '0' && (at[1] | 0x20) == 'x'
                 ? parse_hex(at + 2, end, result)
                 : parse_decimal(at, end, separators, result);
    result.negative &= result.magnitude > 0;
    if (result.kind == EXACT && result.negative && result.magnitude > UINT64_C(1) << 63)
        result.kind = TOO_LARGE;
    return result;
}
