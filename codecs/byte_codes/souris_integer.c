/* The public functions for single integers of 8 to 128 bits in the format of souris.h. bitfloor.h has their
 * contracts. */
#include <bitfloor.h>

#include "codecs/byte_codes/souris.h"

static bool is_valid_type(bf_souris_type type) {
    return type.width >= 8 && type.width <= 128;
}

static bool fits_type(bf_souris_type type, uint128 x) {
    return type.width == 128 || x >> type.width == 0;
}

static uint128 join_halves(uint64_t high, uint64_t low) {
    return (uint128)high << 64 | low;
}

static bf_uint128 split_halves(uint128 x) {
    return (bf_uint128){(uint64_t)x, (uint64_t)(x >> 64)};
}

bf_status bf_souris_encode_unsigned(bf_souris_type type, bf_uint128 value, uint8_t *out, size_t capacity,
                                    size_t *size) {
    if (!size) return BF_BAD_ARGUMENT;
    *size = 0;
    uint128 x = join_halves(value.high, value.low);
    if (!is_valid_type(type) || !fits_type(type, x) || (!out && capacity > 0)) return BF_BAD_ARGUMENT;

    unsigned threshold = souris_threshold(type.width, type.small_values);
    size_t length =
        x <= threshold ? 0 : whole_bytes(value.high ? 64 + bitlen(value.high) : bitlen(value.low));
    if (capacity <= length) return BF_NO_SPACE;
    out[0] = (uint8_t)(MIN(x, threshold) + length);
    memcpy(out + 1, &x, length);
    *size = 1 + length;
    return BF_OK;
}

bf_status bf_souris_decode_unsigned(bf_souris_type type, const uint8_t *in, size_t size, bf_uint128 *value,
                                    size_t *used) {
    if (!is_valid_type(type) || !value || !used || (!in && size > 0)) return BF_BAD_ARGUMENT;
    if (size == 0) return BF_CORRUPT;

    unsigned threshold = souris_threshold(type.width, type.small_values);
    size_t length = MAX(in[0], threshold) - threshold;
    if (length >= size) return BF_CORRUPT;
    if (length > whole_bytes(type.width)) return BF_NO_SPACE;
    uint128 x = length > 0 ? 0 : in[0];
    memcpy(&x, in + 1, length);
    if (!fits_type(type, x)) return BF_NO_SPACE;
    *value = split_halves(x);
    *used = 1 + length;
    return BF_OK;
}

/* Signed integers are mapped with ZigZag, so that small magnitudes stay short: 0, -1, 1, -2 become 0, 1, 2,
 * 3. */
bf_status bf_souris_encode_signed(bf_souris_type type, bf_int128 value, uint8_t *out, size_t capacity,
                                  size_t *size) {
    uint128 doubled = join_halves((uint64_t)value.high, value.low) << 1;
    return bf_souris_encode_unsigned(type, split_halves(value.high < 0 ? ~doubled : doubled), out, capacity,
                                     size);
}

bf_status bf_souris_decode_signed(bf_souris_type type, const uint8_t *in, size_t size, bf_int128 *value,
                                  size_t *used) {
    bf_uint128 mapped;
    bf_status status = value ? bf_souris_decode_unsigned(type, in, size, &mapped, used) : BF_BAD_ARGUMENT;
    if (status != BF_OK) return status;
    uint128 halved = join_halves(mapped.high, mapped.low) >> 1;
    bf_uint128 bits = split_halves(mapped.low % 2 ? ~halved : halved);
    *value = (bf_int128){bits.low, (int64_t)bits.high};
    return BF_OK;
}
