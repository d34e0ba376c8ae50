#include "tests/support/columns.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/random.h"

typedef struct {
    size_t index;
    uint64_t top;      /* the largest value of the width */
    uint64_t small;    /* a mask of 0 to `width` bits, drawn once for each column */
    uint64_t previous; /* the value before */
    uint64_t random;   /* new random bits for each value */
} column_draw;

/* Each kind returns the next value, which is then masked to the width. */
#define COLUMN(name) static uint64_t name(column_draw at)

/* Returns random bits that depend only on `seed`. */
static uint64_t noise_of(uint64_t seed) {
    return next_random(&seed);
}

COLUMN(uniform) {
    return at.random;
}
COLUMN(both_ends) {
    return at.random % 2 ? at.top - (at.random >> 62) : at.random >> 62;
}
COLUMN(half_turns) {
    return at.previous + at.top / 2 + at.random % 3;
}
/* Small signed values, as they reach a codec. */
COLUMN(around_the_middle) {
    return at.top / 2 - at.small / 2 + (at.random & at.small);
}
COLUMN(outliers_on_both_sides) {
    return at.random % 40 ? at.top / 2 + (at.random >> 60) : noise_of(at.random);
}
COLUMN(random_walk) {
    return at.previous + (at.random & at.small) - at.small / 2;
}
COLUMN(descending) {
    return at.previous - (at.random & at.small >> at.random % 7);
}
COLUMN(counter_that_resets) {
    return at.random % 200 ? at.previous + (at.random >> 8 & at.small >> 8) + 1 : 1;
}
COLUMN(interleaved_counters) {
    return noise_of(at.index % 3) + at.index / 3 * (at.small >> 12 | 1);
}
COLUMN(categories) {
    return noise_of(at.random % 5 * (at.random >> 63));
}
COLUMN(runs) {
    return at.random % 20 ? at.previous : at.random >> 8 & at.small;
}
COLUMN(repeated_stretches) {
    return noise_of(at.index % 97) & at.small;
}
COLUMN(every_scale) {
    return (at.random & at.top) >> noise_of(at.random) % bitlen(at.top);
}
COLUMN(multiples) {
    return at.previous + (at.random % 9 - 3) * 1000;
}
COLUMN(changing_kind);

static uint64_t (*const kinds[])(column_draw at) = {uniform,
                                                    both_ends,
                                                    half_turns,
                                                    around_the_middle,
                                                    outliers_on_both_sides,
                                                    random_walk,
                                                    descending,
                                                    counter_that_resets,
                                                    interleaved_counters,
                                                    categories,
                                                    runs,
                                                    repeated_stretches,
                                                    every_scale,
                                                    multiples,
                                                    changing_kind};

COLUMN(changing_kind) {
    return kinds[noise_of(at.index / 300 + at.small) % (COUNT_OF(kinds) - 1)](at);
}

size_t column_kind_count(void) {
    return COUNT_OF(kinds);
}

void draw_column(size_t kind, size_t count, unsigned width, uint64_t seed, void *values) {
    column_draw at = {.top = top_of(width), .small = top_of((unsigned)(next_random(&seed) % (width + 1)))};
    for (; at.index < count; at.index++) {
        at.random = next_random(&seed);
        at.previous = kinds[kind](at) & at.top;
        set_value(values, at.index, at.previous, is_wide(width));
    }
}

static bool may_be_strict(bf_shape shape, const void *values) {
    for (size_t i = 1; i < shape.count; i++)
        if (value_at(values, i, is_wide(shape.width)) == value_at(values, i - 1, is_wide(shape.width)))
            return false;
    return shape.count - 1 <= top_of(shape.width);
}

bool each_awkward_column(unsigned width, uint64_t seed, list_visitor *visit, void *context) {
    static const size_t lengths[] = {
        2, 3, 5, 9, 16, 17, 18, 33, 65, 130, 256, 257, 258, 600, LONGEST_AWKWARD_LIST};
    uint64_t state = seed * 64 + width;
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(lengths); i++)
        for (size_t kind = 0; ok && kind < COUNT_OF(kinds); kind++) {
            bf_shape shape = {lengths[i], width, false};
            void *values = allocate(shape.count, value_size(is_wide(width)));
            draw_column(kind, shape.count, width, next_random(&state), values);
            shape.strict = next_random(&state) % 3 == 0 && may_be_strict(shape, values);
            ok = visit(context, shape, values);
            free(values);
        }
    return ok;
}

bool each_awkward_input(const bf_codec *codec, unsigned width, uint64_t seed, list_visitor *visit,
                        void *context) {
    return each_awkward_list(width, seed, visit, context) &&
           (!bf_accepts_any_order(codec) || each_awkward_column(width, seed, visit, context));
}
