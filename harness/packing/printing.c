/* Prints values much faster than printf, which would otherwise take most of the time of `unpack` and
 * `dump`. */
#include "harness/packing/printing.h"

/* Returns the eight digits of a number under 10^8 as characters, with the first in the lowest byte.
 *
 * The number is split three times within one word: into two fields of four digits, four fields of two, and
 * eight of one. So 12345678 becomes 1234|5678, then 12|34|56|78, and then single digits. One multiplication
 * divides all the fields at once: x * 10486 >> 20 is x / 100 for x < 10000, and x * 103 >> 10 is x / 10 for
 * x < 100. No product overflows its field, and the masks remove what the shifts bring in from a neighbour. */
static uint64_t eight_digits(uint32_t number) {
    uint64_t fours = number / 10000 | (uint64_t)(number % 10000) << 32;
    uint64_t hundreds = fours * 10486 >> 20 & UINT64_C(0x7F0000007F),
             twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = twos * 103 >> 10 & UINT64_C(0x000F000F000F000F);
    return (tens | (twos - 10 * tens) << 8) + UINT64_C(0x3030303030303030);
}

/* Prints a number and returns the end of its text. Eight bytes are always stored, so up to seven bytes after
 * a short number are overwritten. The bit at position 56 keeps the last digit of 0. */
static char *print_decimal(uint64_t number, char *out) {
    enum { EIGHT_DIGITS = 100000000 };
    uint64_t text = eight_digits((uint32_t)(number % EIGHT_DIGITS));
    if (number >= EIGHT_DIGITS) out = print_decimal(number / EIGHT_DIGITS, out);
    unsigned zeros =
        number >= EIGHT_DIGITS
            ? 0
            : (unsigned)__builtin_ctzll((text & UINT64_C(0x0F0F0F0F0F0F0F0F)) | UINT64_C(1) << 56) / 8;
    store_le64((uint8_t *)out, text >> 8 * zeros);
    return out + 8 - zeros;
}

static char *print_hash(const uint8_t *hash, size_t size, char *out) {
    for (size_t i = 0; i < 2 * size; i++)
        *out++ = "0123456789abcdef"[i % 2 ? hash[i / 2] % 16 : hash[i / 2] / 16];
    return out;
}

char *print_values(const dataset *data, const void *values, size_t count, uint64_t offset, char separator,
                   char *out) {
    bool wide = is_wide(data->width);
    for (size_t i = 0; i < count; i++, *out++ = separator) {
        if (has_hashes(data)) {
            out = print_hash((const uint8_t *)values + bytes_for(data, i), bytes_for(data, 1), out);
            continue;
        }
        uint64_t value = value_at(values, i, wide);
        if (data->is_signed) value = wide ? value - offset : (uint64_t)(int32_t)(uint32_t)(value - offset);
        bool is_negative = data->is_signed && value >> 63;
        if (is_negative) *out++ = '-';
        out = print_decimal(is_negative ? -value : value, out);
    }
    return out;
}
