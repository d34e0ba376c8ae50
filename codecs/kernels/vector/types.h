/* The vector types, and the loads and stores that are alike for every instruction set. The including file
 * first defines LANES, the number of 32-bit lanes, and TARGET, the attribute that enables its instructions.
 * template.h describes the whole arrangement.
 *
 * These are GCC's vector types, so C's operators work lane by lane, a scalar operand applies to every lane,
 * and a comparison gives all ones in the lanes where it is true. A cast between two of the types keeps the
 * bits. */
#include "codecs/kernels/kernels.h"

/* A kernel is a member of bf_kernels. An operation is a step that is inlined into kernels. */
#define BF_KERNEL static TARGET
#define BF_OPERATION BF_INLINE TARGET

enum { VECTOR_BYTES = 4 * LANES, ALL_LANES = (1 << LANES) - 1 };

typedef uint32_t vector __attribute__((vector_size(VECTOR_BYTES)));
typedef uint64_t u64_vector __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t i32_vector __attribute__((vector_size(VECTOR_BYTES)));
typedef uint16_t u16_vector __attribute__((vector_size(VECTOR_BYTES)));
typedef uint8_t u8_vector __attribute__((vector_size(VECTOR_BYTES)));

/* Loading one of these arrays gives each lane its own index. */
static const _Alignas(64) uint32_t lane_indexes[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
static const _Alignas(64) uint64_t lane_indexes_u64[8] = {0, 1, 2, 3, 4, 5, 6, 7};

/* Loads a whole vector from any address. */
BF_OPERATION vector load(const void *from) {
    vector lanes;
    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

/* Stores a whole vector at any address. */
BF_OPERATION void store(void *to, vector lanes) {
    memcpy(to, &lanes, sizeof lanes);
}

/* Returns a vector with `value` in every lane. */
BF_OPERATION vector broadcast(uint32_t value) {
    return (vector){0} + value;
}

/* The instruction set defines these two operations, for a size under VECTOR_BYTES. */
BF_OPERATION vector load_partial(const void *from, size_t size);
BF_OPERATION void store_partial(void *to, size_t size, vector lanes);

/* Loads MIN(room, VECTOR_BYTES) bytes, and fills the rest of the vector with zeros. */
BF_OPERATION vector load_upto(const void *from, size_t room) {
    return LIKELY(room >= VECTOR_BYTES) ? load(from) : load_partial(from, room);
}

/* Stores the first MIN(room, VECTOR_BYTES) bytes of a vector. */
BF_OPERATION void store_upto(void *to, size_t room, vector lanes) {
    if (LIKELY(room >= VECTOR_BYTES))
        store(to, lanes);
    else
        store_partial(to, room, lanes);
}

/* The instruction set defines these two operations, for fewer than LANES lanes. */
BF_OPERATION vector load_partial_lanes(const uint32_t *from, size_t lanes);
BF_OPERATION void store_partial_lanes(uint32_t *to, size_t lanes, vector numbers);

/* Loads MIN(lanes, LANES) numbers, and fills the other lanes with zeros. */
BF_OPERATION vector load_lanes(const uint32_t *from, size_t lanes) {
    return lanes >= LANES ? load(from) : load_partial_lanes(from, lanes);
}

/* Stores the first MIN(lanes, LANES) numbers of a vector. */
BF_OPERATION void store_lanes(uint32_t *to, size_t lanes, vector numbers) {
    if (lanes >= LANES)
        store(to, numbers);
    else
        store_partial_lanes(to, lanes, numbers);
}
