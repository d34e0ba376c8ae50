/* An instruction set's file defines LANES and TARGET, includes this, defines the operations that the template
 * lists, and includes the template. Plain arithmetic comes from the compiler's vector types. */
#include "codecs/kernels/kernels.h"

#define BF_KERNEL static TARGET
#define BF_OPERATION BF_INLINE TARGET

enum { VECTOR_BYTES = 4 * LANES, ALL_LANES = (1 << LANES) - 1 };

typedef uint32_t vector __attribute__((vector_size(VECTOR_BYTES)));
typedef uint64_t pairs __attribute__((vector_size(VECTOR_BYTES))); /* two lanes in each */
typedef int32_t signed_vector __attribute__((vector_size(VECTOR_BYTES)));
typedef uint16_t twins __attribute__((vector_size(VECTOR_BYTES))); /* two in each lane */
typedef uint8_t bytes __attribute__((vector_size(VECTOR_BYTES)));

static const _Alignas(64) uint32_t lane_numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
static const _Alignas(64) uint64_t pair_numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};

BF_OPERATION vector load(const void *from) {
    vector lanes;
    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

BF_OPERATION void store(void *to, vector lanes) {
    memcpy(to, &lanes, sizeof lanes);
}
BF_OPERATION vector each_lane(uint32_t value) {
    return (vector){0} + value;
}
BF_OPERATION vector load_part(const void *from, size_t size);
BF_OPERATION void store_part(void *to, size_t size, vector lanes);

BF_OPERATION vector load_upto(const void *from, size_t room) {
    return LIKELY(room >= VECTOR_BYTES) ? load(from) : load_part(from, room);
}

BF_OPERATION void store_upto(void *to, size_t room, vector lanes) {
    if (LIKELY(room >= VECTOR_BYTES))
        store(to, lanes);
    else
        store_part(to, room, lanes);
}

BF_OPERATION vector load_few(const uint32_t *from, size_t lanes);
BF_OPERATION void store_few(uint32_t *to, size_t lanes, vector numbers);

/* These take any count, and stop at LANES. */
BF_OPERATION vector load_lanes(const uint32_t *from, size_t lanes) {
    return lanes >= LANES ? load(from) : load_few(from, lanes);
}

BF_OPERATION void store_lanes(uint32_t *to, size_t lanes, vector numbers) {
    if (lanes >= LANES)
        store(to, numbers);
    else
        store_few(to, lanes, numbers);
}
