/* Kernels that the compiler vectorises well by itself. Each instruction set's file defines BF_KERNEL, with
 * its target, and gets its own copy. */
#include "codecs/io/gaps.h"
#include "common/order.h"

BF_KERNEL bool ascends(const void *values, size_t count, bool strict, bool wide) {
    return strict ? ascends_as(values, count, true, wide) : ascends_as(values, count, false, wide);
}

BF_KERNEL uint64_t take_wide_gaps(const uint64_t *restrict values, size_t count, uint64_t step,
                                  uint64_t *restrict gaps) {
    return take_gaps_as(values, count, step, gaps, true);
}

BF_INLINE void add_wide_gaps_in_turn(const uint32_t *gaps, size_t count, uint64_t last, uint64_t step,
                                     uint64_t *values) {
    for (size_t i = 0; i < count; i++) values[i] = last += gaps[i] + step;
}

/* A library of only some codecs leaves out the kernels that none of them calls. */
#ifdef HAS_CHOSEN_CODECS
#include "chosen_codecs.h"
#define KERNEL(name) .name = IS_CALLED_##name ? (name) : NULL
#else
#define KERNEL(name) .name = (name)
#endif

#define KERNEL_TABLE(isa)                                                                                  \
    {                                                                                                      \
        .name = (isa), KERNEL(ascends), KERNEL(take_gaps), KERNEL(take_wide_gaps), KERNEL(add_gaps),       \
        KERNEL(add_wide_gaps), KERNEL(pack), KERNEL(unpack), KERNEL(count_exceptions),                     \
        KERNEL(take_exceptions), KERNEL(unpack_patched), KERNEL(find_set_bits), KERNEL(unpack_elias_fano), \
        KERNEL(sum_quotients), KERNEL(put_quotients), KERNEL(unpack_rice), KERNEL(put_stream_vbyte),       \
        KERNEL(get_stream_vbyte)                                                                           \
    }
