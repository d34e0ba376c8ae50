#include "codecs/adaptive/gapfit/columns.h"

#include "codecs/codec.h"

BF_INLINE void deliver_scaled(column_target *to, size_t at, const uint64_t *restrict numbers, size_t count,
                              uint64_t scale, bool sums, bool adds, bool wide) {
    void *restrict values = (uint8_t *)to->values + at * value_size(wide);
    uint64_t total = to->total;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        total += numbers[i] * scale;
        set_value(values, i, (sums ? total : numbers[i] * scale) + (adds ? value_at(values, i, wide) : 0),
                  wide);
    }
    if (sums) to->total = total;
}

BF_INLINE void deliver_as(column_target *to, size_t at, const uint64_t *numbers, size_t count, bool wide) {
    assert((to->sums || to->adds) && at + count <= to->count);
    if (!to->adds && to->scale == 1)
        deliver_scaled(to, at, numbers, count, 1, true, false, wide);
    else if (!to->adds)
        deliver_scaled(to, at, numbers, count, to->scale, true, false, wide);
    else if (to->sums)
        deliver_scaled(to, at, numbers, count, to->scale, true, true, wide);
    else if (to->scale == 1)
        deliver_scaled(to, at, numbers, count, 1, false, true, wide);
    else
        deliver_scaled(to, at, numbers, count, to->scale, false, true, wide);
}

BF_INLINE void deliver_by_type(column_target *to, size_t at, const uint64_t *numbers, size_t count) {
    to->wide ? deliver_as(to, at, numbers, count, true) : deliver_as(to, at, numbers, count, false);
}
FOR_EVERY_CPU(void, deliver, deliver_by_type(to, at, numbers, count), column_target *to, size_t at,
              const uint64_t *numbers, size_t count)

void bf_deliver(column_target *to, size_t at, const uint64_t *numbers, size_t count) {
    CALL_FOR_CPU(to->kernels, deliver, to, at, numbers, count);
}

/* What it brings lies on a straight line, so no value waits for the one before. */
BF_INLINE void deliver_line_as(const column_target *to, size_t at, uint64_t next, uint64_t rise, size_t count,
                               bool wide) {
    void *values = (uint8_t *)to->values + at * value_size(wide);
    bool adds = to->adds;
    for (size_t i = 0; i < count; i++, next += rise)
        set_value(values, i, next + (adds ? value_at(values, i, wide) : 0), wide);
}

BF_INLINE void deliver_line_by_type(const column_target *to, size_t at, uint64_t next, uint64_t rise,
                                    size_t count) {
    to->wide ? deliver_line_as(to, at, next, rise, count, true)
             : deliver_line_as(to, at, next, rise, count, false);
}
FOR_EVERY_CPU(void, deliver_line, deliver_line_by_type(to, at, next, rise, count), const column_target *to,
              size_t at, uint64_t next, uint64_t rise, size_t count)

void bf_deliver_constant(column_target *to, size_t at, uint64_t number, size_t count) {
    uint64_t scaled = number * to->scale, rise = to->sums ? scaled : 0;
    CALL_FOR_CPU(to->kernels, deliver_line, to, at, to->total + scaled, rise, count);
    to->total += rise * count;
}
