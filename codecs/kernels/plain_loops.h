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

#define KERNEL_TABLE(isa)                                                                                 \
    {                                                                                                     \
        .name = (isa), .ascends = ascends, .take_gaps = take_gaps, .take_wide_gaps = take_wide_gaps,      \
        .add_gaps = add_gaps, .add_wide_gaps = add_wide_gaps, .pack = pack, .unpack = unpack,             \
        .count_exceptions = count_exceptions, .take_exceptions = take_exceptions,                         \
        .unpack_patched = unpack_patched, .find_set_bits = find_set_bits,                                 \
        .unpack_elias_fano = unpack_elias_fano, .sum_quotients = sum_quotients,                           \
        .put_quotients = put_quotients, .unpack_rice = unpack_rice, .put_stream_vbyte = put_stream_vbyte, \
        .get_stream_vbyte = get_stream_vbyte,                                                             \
    }
