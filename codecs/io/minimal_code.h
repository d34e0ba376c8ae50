/* The minimal binary code of a number from 0 to `most`. With k = floor(log2(most + 1)), the lowest
 * 2^(k+1) - (most + 1) numbers are written in k bits; any other is written in k + 1, with that many added. */
#ifndef BITFLOOR_MINIMAL_CODE_H
#define BITFLOOR_MINIMAL_CODE_H

#include "codecs/io/bits.h"

/* Where most + 1 is a power of two, this calls all codes long: the same bits, and 2^64 needs no case of its
 * own. */
typedef struct {
    unsigned long_length;
    uint64_t short_codes;
} minimal_code;

BF_INLINE minimal_code minimal_code_upto(uint64_t most) {
    uint64_t top = (UINT64_C(2) << floor_log2(most | 1)) - 1;
    return (minimal_code){bitlen(most), top - most};
}

typedef struct {
    uint64_t value;
    unsigned length;
} bit_field;

BF_INLINE bit_field minimal_field(minimal_code code, uint64_t x) {
    bool is_short = x < code.short_codes;
    return (bit_field){x + (code.short_codes & ((uint64_t)is_short - 1)), code.long_length - is_short};
}

/* The window must hold a long code, or be full. Only a `wide` list can have codes over a short field. */
BF_INLINE uint64_t take_minimal(bit_reader *reader, minimal_code code, bool wide) {
    if (wide && UNLIKELY(code.long_length > SHORT_FIELD)) {
        uint64_t head = get_long_bits(reader, code.long_length - 1);
        return head < code.short_codes ? head : 2 * head + get_bits(reader, 1) - code.short_codes;
    }
    uint64_t whole = reader->window >> (64 - code.long_length), head = whole / 2;
    bool is_short = head < code.short_codes;
    skip_bits(reader, code.long_length - is_short);
    return (uint64_t)MAX((int64_t)head, (int64_t)(whole - code.short_codes));
}

#endif
