#include "harness/contract/plain_sets.h"

#include "common/random.h"

size_t plain_rank(const void *values, size_t count, uint64_t least, bool wide) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (value_at(values, middle, wide) < least)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t plain_combination(bool unites, const void *a, size_t a_count, const void *b, size_t b_count, bool wide,
                         void *out) {
    size_t count = 0;
    for (size_t i = 0, j = 0; i < a_count || j < b_count;) {
        bool in_a = i < a_count && (j == b_count || value_at(a, i, wide) <= value_at(b, j, wide));
        bool in_b = j < b_count && (i == a_count || value_at(b, j, wide) <= value_at(a, i, wide));
        if (unites || (in_a && in_b))
            set_value(out, count++, in_a ? value_at(a, i, wide) : value_at(b, j, wide), wide);
        i += in_a;
        j += in_b;
    }
    return count;
}

uint64_t member_or_near(const void *values, size_t index, bool wide, uint64_t *state) {
    uint64_t value = value_at(values, index, wide), before = index ? value_at(values, index - 1, wide) : 0;
    if (next_random(state) % 2 || value - before < 2) return value;
    return before + 1 + next_random(state) % (value - before - 1);
}

size_t make_partner(const void *values, size_t count, size_t one_in, bool wide, uint64_t *state, void *out) {
    size_t made = 0;
    for (size_t start = 0; start < count; start += one_in) {
        size_t index = start + next_random(state) % MIN(one_in, count - start);
        set_value(out, made++, member_or_near(values, index, wide, state), wide);
    }
    return made;
}
