#include "harness/contract/awkward.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/random.h"
#include "datasets/sort.h"

typedef struct {
    size_t index, count;
    unsigned width, scale; /* scale: 0 to width, the same through a list */
    uint64_t top, last, random;
} place;

/* A pattern gives the next value. It is cut down to the width, and the list is sorted afterwards. */
typedef uint64_t pattern(place at);

static uint64_t zeros(place at) {
    return at.top & 0;
}
static uint64_t tops(place at) {
    return at.top;
}
static uint64_t run_from_zero(place at) {
    return at.index;
}
static uint64_t run_to_top(place at) {
    return at.top - at.index;
}
static uint64_t run_across_middle(place at) {
    return at.top / 2 - at.count / 2 + at.index + 1;
}
static uint64_t one_huge_gap(place at) {
    return at.index + 1 == at.count ? at.top : at.index;
}
static uint64_t around_powers(place at) {
    return (UINT64_C(1) << at.index / 2 % at.width) - at.index % 2;
}
static uint64_t uniform(place at) {
    return at.random;
}
static uint64_t every_scale(place at) {
    return at.random >> (63 - at.random % at.width);
}
static uint64_t even_steps(place at) {
    return at.last + (top_of(at.scale) / at.count + 1);
}
static uint64_t small_gaps(place at) {
    return at.last + (at.random & top_of(at.scale) / at.count);
}
static uint64_t near_top(place at) {
    return at.top - at.random % (4 * at.count);
}

static uint64_t runs_and_jumps(place at) {
    return at.last + 1 + (at.random % 16 ? 0 : at.random >> 4 & top_of(at.scale) / at.count);
}

static uint64_t outliers(place at) {
    return at.last + (at.random % 50 ? at.random >> 61 : at.random >> 6 & at.top / 64);
}

static uint64_t changing_pace(place at) {
    return at.last + (at.random & top_of((unsigned)(at.index / 100 * 5 % (at.scale + 1))) / 512);
}

static pattern *const patterns[] = {
    zeros,        tops,          run_from_zero,  run_to_top,  run_across_middle,
    one_huge_gap, around_powers, uniform,        every_scale, even_steps,
    small_gaps,   near_top,      runs_and_jumps, outliers,    changing_pace};

/* Each side of the sizes of vectors and blocks. */
static const size_t lengths[] = {1,   2,   3,   4,   5,   7,   8,   9,    15,
                                 16,  17,  31,  32,  33,  63,  64,  65,   127,
                                 128, 129, 255, 256, 257, 511, 513, 1025, LONGEST_AWKWARD_LIST};

static bool visit_pattern(pattern *next, place at, uint64_t *state, list_visitor *visit, void *context) {
    bool wide = is_wide(at.width);
    void *values = allocate(at.count, value_size(wide));
    for (; at.index < at.count; at.index++) {
        at.random = next_random(state);
        at.last = next(at) & at.top;
        set_value(values, at.index, at.last, wide);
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
            place at = {.count = lengths[i], .width = width, .scale = scale, .top = top_of(width)};
            if (!visit_pattern(patterns[kind], at, &state, visit, context)) return false;
        }
    }
    return true;
}
