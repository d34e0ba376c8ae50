#include "codecs/adaptive/gapfit/piece.h"

/* Division that is known to be exact needs no divide: shift out the divisor's twos, and multiply by the
 * inverse of its odd part modulo 2^64. Rotating in place of the shift makes it a test too, since only a
 * multiple then gives a quotient that is small enough (Granlund and Montgomery, 1994). */
typedef struct {
    uint64_t inverse, largest;
    unsigned twos;
} exact_divisor;

static exact_divisor exact_divisor_of(uint64_t divisor) {
    unsigned twos = (unsigned)__builtin_ctzll(divisor);
    uint64_t odd = divisor >> twos, inverse = odd;
    for (unsigned right_bits = 3; right_bits < 64; right_bits *= 2) inverse *= 2 - odd * inverse;
    return (exact_divisor){inverse, UINT64_MAX / divisor, twos};
}

BF_INLINE uint64_t quotient_of(uint64_t number, exact_divisor by) {
    uint64_t product = number * by.inverse;
    return product >> by.twos | product << (-by.twos & 63);
}

static uint64_t common_unit(const uint64_t *offsets, size_t count) {
    size_t at = 0;
    while (at < count && offsets[at] == 0) at++;
    uint64_t unit = at < count ? offsets[at] : 1;
    while (unit > 1 && at < count) {
        exact_divisor by = exact_divisor_of(unit);
        while (at < count && quotient_of(offsets[at], by) <= by.largest) at++;
        if (at < count) unit = greatest_divisor(offsets[at], unit);
    }
    return unit;
}

piece bf_take_piece(const void *values, bool wide, size_t before, size_t count, uint64_t *restrict offsets) {
    uint64_t base = value_at(values, before, wide);
    for (size_t i = 0; i <= count; i++) offsets[i] = value_at(values, before + i, wide) - base;
    uint64_t unit = common_unit(offsets, count + 1);
    if (unit > 1) {
        exact_divisor by = exact_divisor_of(unit);
        for (size_t i = 0; i <= count; i++) offsets[i] = quotient_of(offsets[i], by);
    }
    return (piece){offsets, count, unit, base / unit};
}

/* step_at for each index. The copies tell the compiler that no store changes them. */
void bf_take_steps(const fit *with, const piece *from, uint64_t *restrict steps) {
    const fit grid = *with;
    const piece own = *from;
    if (grid.transform.interval == 0 || grid.transform.drifts) {
        for (size_t i = 0; i < own.count; i++) steps[i] = step_at(&grid, &own, i);
    } else {
        for (uint64_t i = 0, last = 0; i < own.count; i++) {
            uint64_t index = grid_index(&grid, own.offsets[i + 1]);
            steps[i] = index - last;
            last = index;
        }
    }
    for (size_t round = 0, lag = grid.transform.lag; round < grid.transform.order; round++)
        for (size_t i = own.count; i-- > lag;) steps[i] -= steps[i - lag];
}

void bf_take_remainders(const fit *with, const piece *from, uint64_t *restrict remainders) {
    const fit grid = *with;
    const piece own = *from;
    for (size_t i = 0; i < own.count; i++) remainders[i] = remainder_at(&grid, &own, i);
}
