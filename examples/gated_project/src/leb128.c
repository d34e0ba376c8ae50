#include "gaps.h"

enum { DIGIT_BITS = 7, DIGIT_MASK = (1 << DIGIT_BITS) - 1, MORE = 128 };

uint8_t *leb128_write(uint32_t number, uint8_t *out, const uint8_t *end) {
    for (; out < end; number >>= DIGIT_BITS) {
        *out++ = (uint8_t)((number & DIGIT_MASK) | (number > DIGIT_MASK ? MORE : 0));
        if (number <= DIGIT_MASK) return out;
    }
    return NULL;
}

const uint8_t *leb128_read(uint32_t *number, const uint8_t *in, const uint8_t *end) {
    *number = 0;
    for (unsigned shift = 0; in < end && shift < 32; shift += DIGIT_BITS) {
        *number |= (uint32_t)(*in & DIGIT_MASK) << shift;
        if (*in++ < MORE) return in;
    }
    return NULL;
}
