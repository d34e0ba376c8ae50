#include "harness/contract/awkward.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/random.h"
#include "datasets/sort.h"

/* What a pattern knows when it chooses the next value. */
typedef struct {
    size_t index, count;
    unsigned width;
    unsigned scale;    /* a number of bits from 0 to `width`, drawn once for each list */
    uint64_t top;      /* the largest value of the width */
    uint64_t previous; /* the value that the pattern chose last */
    uint64_t random;   /* new random bits for each value */
} pattern_state;

/* A pattern returns the next value. The value is then masked to the width, and the finished list is sorted,
 * so a pattern may overflow or descend. */
typedef uint64_t value_pattern(pattern_state at);

static uint64_t zeros(pattern_state at) {
    return at.top & 0;
}
static uint64_t maximums(pattern_state at) {
    return at.top;
}
static uint64_t run_from_zero(pattern_state at) {
    return at.index;
}
static uint64_t run_to_top(pattern_state at) {
    return at.top - at.index;
}
static uint64_t run_across_middle(pattern_state at) {
    return at.top / 2 - at.count / 2 + at.index + 1;
}
static uint64_t one_huge_gap(pattern_state at) {
    return at.index + 1 == at.count ? at.top : at.index;
}
static uint64_t around_powers(pattern_state at) {
    return (UINT64_C(1) << at.index / 2 % at.width) - at.index % 2;
}
static uint64_t uniform(pattern_state at) {
    return at.random;
}
static uint64_t every_scale(pattern_state at) {
    return at.random >> (63 - at.random % at.width);
}
static uint64_t even_steps(pattern_state at) {
    return at.previous + (top_of(at.scale) / at.count + 1);
}
static uint64_t small_gaps(pattern_state at) {
    return at.previous + (at.random & top_of(at.scale) / at.count);
}
static uint64_t near_top(pattern_state at) {
    return at.top - at.random % (4 * at.count);
}

static uint64_t runs_and_jumps(pattern_state at) {
    return at.previous + 1 + (at.random % 16 ? 0 : at.random >> 4 & top_of(at.scale) / at.count);
}

static uint64_t outliers(pattern_state at) {
    return at.previous + (at.random % 50 ? at.random >> 61 : at.random >> 6 & at.top / 64);
}

static uint64_t changing_density(pattern_state at) {
    return at.previous + (at.random & top_of((unsigned)(at.index / 100 * 5 % (at.scale + 1))) / 512);
}

static value_pattern *const patterns[] = {
    zeros,        maximums,      run_from_zero,  run_to_top,  run_across_middle,
    one_huge_gap, around_powers, uniform,        every_scale, even_steps,
    small_gaps,   near_top,      runs_and_jumps, outliers,    changing_density};

/* The lengths on each side of the usual sizes of vectors and blocks. */
static const size_t lengths[] = {1,   2,   3,   4,   5,   7,   8,   9,    15,
                                 16,  17,  31,  32,  33,  63,  64,  65,   127,
                                 128, 129, 255, 256, 257, 511, 513, 1025, LONGEST_AWKWARD_LIST};

/* Visits the list of one pattern twice: with its repeats, and as a strict list without them. */
static bool visit_pattern(value_pattern *next, pattern_state at, uint64_t *state, list_visitor *visit,
                          void *context) {
    bool wide = is_wide(at.width);
    void *values = allocate(at.count, value_size(wide));
    for (; at.index < at.count; at.index++) {
        at.random = next_random(state);
        at.previous = next(at) & at.top;
        set_value(values, at.index, at.previous, wide);
    }
    sort_values(values, at.count, wide);
    bool ok = visit(context, (bf_shape){at.count, at.width, false}, values) &&
              visit(context, (bf_shape){drop_repeats(values, at.count, wide), at.width, true}, values);
    free(values);
    return ok;
}

bool each_awkward_list(unsigned width, uint64_t seed, list_visitor *visit, void *context) {
    uint64_t state = seed * 64 + width;
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        for (size_t kind = 0; kind < COUNT_OF(patterns); kind++) {
            unsigned scale = (unsigned)(next_random(&state) % (width + 1));
            pattern_state at = {.count = lengths[i], .width = width, .scale = scale, .top = top_of(width)};
            if (!visit_pattern(patterns[kind], at, &state, visit, context)) return false;
        }
    }
    return true;
}
