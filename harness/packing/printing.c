#include "harness/packing/printing.h"

/* As text, with leading zeros. The number is halved into fields of 4, 2 and 1 digits, all of a size at once;
 * the multiplications divide by 100 and by 10. */
static uint64_t eight_digits(uint32_t number) {
    uint64_t fours = number / 10000 | (uint64_t)(number % 10000) << 32;
    uint64_t hundreds = fours * 10486 >> 20 & UINT64_C(0x7F0000007F),
             twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = twos * 103 >> 10 & UINT64_C(0x000F000F000F000F);
    return (tens | (twos - 10 * tens) << 8) + UINT64_C(0x3030303030303030);
}

/* It writes up to 7 bytes past a number of fewer than 8 digits. */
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

char *print_values(const dataset *like, const void *values, size_t count, uint64_t lift, char after,
                   char *out) {
    bool wide = is_wide(like->width);
    for (size_t i = 0; i < count; i++, *out++ = after) {
        if (has_hashes(like)) {
            out = print_hash((const uint8_t *)values + bytes_for(like, i), bytes_for(like, 1), out);
            continue;
        }
        uint64_t value = value_at(values, i, wide);
        if (like->is_signed) value = wide ? value - lift : (uint64_t)(int32_t)(uint32_t)(value - lift);
        bool is_negative = like->is_signed && value >> 63;
        if (is_negative) *out++ = '-';
        out = print_decimal(is_negative ? -value : value, out);
    }
    return out;
}
