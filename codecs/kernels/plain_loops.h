/* Kernels that the compiler vectorises well by itself. Each instruction set's file defines BF_KERNEL, with
 * its target, and gets its own copy. */

BF_INLINE bool ascends_as(const void *values, size_t count, bool strict, bool wide) {
    if (wide) {
        const uint64_t *at = values;
        uint64_t faults = 0;
        for (size_t i = 1; i < count; i++) faults += strict ? at[i] <= at[i - 1] : at[i] < at[i - 1];
        return faults == 0;
    }
    const uint32_t *at = values;
    uint32_t faults = 0;
    for (size_t i = 1; i < count; i++) faults |= -(uint32_t)(strict ? at[i] <= at[i - 1] : at[i] < at[i - 1]);
    return faults == 0;
}

BF_KERNEL bool ascends(const void *values, size_t count, bool strict, bool wide) {
    return strict ? ascends_as(values, count, true, wide) : ascends_as(values, count, false, wide);
}

BF_KERNEL uint64_t take_wide_gaps(const uint64_t *restrict values, size_t count, uint64_t step,
                                  uint64_t *restrict gaps) {
    const uint64_t *before = values - 1;
    uint64_t all = 0;
    for (size_t i = 0; i < count; i++) all |= gaps[i] = values[i] - before[i] - step;
    return all;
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
