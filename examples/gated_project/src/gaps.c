#include "gaps.h"

uint8_t *gaps_write(const uint32_t *ids, size_t count, uint8_t *out, const uint8_t *end) {
    for (size_t i = 0; out && i < count; i++) out = leb128_write(ids[i] - (i ? ids[i - 1] : 0), out, end);
    return out;
}

const uint8_t *gaps_read(uint32_t *ids, size_t count, const uint8_t *in, const uint8_t *end) {
    for (size_t i = 0; in && i < count; i++) {
        in = leb128_read(&ids[i], in, end);
        ids[i] += i ? ids[i - 1] : 0;
    }
    return in;
}
