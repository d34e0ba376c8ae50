#include "tests/support/patterns.h"

#include "common/random.h"

#define SECOND UINT64_C(1000000000)
#define PATTERN(name)                                                                                 \
    static uint64_t name(size_t index __attribute__((unused)), uint64_t last __attribute__((unused)), \
                         uint64_t noise __attribute__((unused)))

/* Returns random bits that depend only on `seed`, so that a pattern can repeat them. */
static uint64_t fixed_noise(uint64_t seed) {
    return next_random(&seed);
}

PATTERN(whole_seconds) {
    return last + (1 + noise % 256) * SECOND;
}

/* One value in 64 is not a whole second. Per value, that adds 0.116 bits to say which ones, and 29.9 / 64
 * bits for their nanoseconds. */
PATTERN(mostly_whole_seconds) {
    return (last / SECOND + 1 + noise % 256) * SECOND + (noise >> 8 & 63 ? 0 : (noise >> 14) % SECOND);
}

PATTERN(noisy_gaps) {
    return last + 59997 + noise % 7;
}

PATTERN(noisy_ticks) {
    return 60000 * (index + 1) + noise % 32;
}

PATTERN(thirty_a_second) {
    return (index + 1) * 1000000 / 30 + noise % 256;
}

/* A clock whose errors accumulate. Half of the gaps skip a tick. */
PATTERN(drifting_ticks) {
    return last + 60000 * (1 + noise % 2) + (noise >> 1) % 16;
}

/* Snowflake ids, with 6 bits of entropy in the time, 2 in the machine and 1 in the counter. */
PATTERN(ids_with_fields) {
    static const uint64_t machines[] = {37, 412, 413, 900};
    return ((last >> 22) + 1 + noise % 64) << 22 | machines[noise >> 6 & 3] << 12 | (noise >> 8 & 1);
}

PATTERN(four_gaps) {
    static const uint64_t gaps[] = {7, 1000, 12345, 99991};
    return last + gaps[noise % 4];
}

PATTERN(period) {
    return last + 1 + fixed_noise(index % 37) % 500;
}

PATTERN(cubes) {
    return (index + 1) * (index + 1) * (index + 1);
}

/* A run ends once in 256 values. Per value, that takes 0.037 bits to say where, and 10 / 256 bits for the
 * gap that follows. */
PATTERN(long_runs) {
    return last + 1 + (noise % 256 ? 0 : 1 + (noise >> 8) % 1024);
}

PATTERN(changing) {
    return last + (index / 15000 % 2 ? 1000 * (1 + noise % 4) : 1 + noise % 1024);
}

/* A Markov chain of 16 states, each with two successors. The state decides the size of the gap, and is kept
 * in the low 4 bits of the value. */
PATTERN(chain_of_gaps) {
    uint64_t state = (2 * last + noise % 2) % 16;
    return (last / 16 + 1 + 1000 * state) * 16 + state;
}

/* The scale of the gaps changes every 512 values, over a range of 16 bits. */
PATTERN(bursts_of_seconds) {
    return last + (1 + noise % (UINT64_C(16) << index / 512 * 7 % 17)) * SECOND;
}

/* The gaps repeat after 15,000 values, which is further back than a model's tables reach. The entropy is
 * that of a list of 60,000 values, of which three quarters are copies. */
PATTERN(far_copies) {
    return last + 1 + fixed_noise(index % 15000) % 4096;
}

const pattern *pattern_at(size_t index) {
#define NAMED(name) #name, name
    static const pattern patterns[] = {
        {NAMED(whole_seconds), 8, false},   {NAMED(mostly_whole_seconds), 8.583, false},
        {NAMED(noisy_gaps), 2.807, false},  {NAMED(noisy_ticks), 5, false},
        {NAMED(thirty_a_second), 8, false}, {NAMED(drifting_ticks), 5, false},
        {NAMED(ids_with_fields), 9, false}, {NAMED(four_gaps), 2, false},
        {NAMED(period), 0, false},          {NAMED(cubes), 0, false},
        {NAMED(long_runs), 0.076, false},   {NAMED(changing), 6, false},
        {NAMED(chain_of_gaps), 1, true},    {NAMED(bursts_of_seconds), 12, true},
        {NAMED(far_copies), 3, true},
    };
    return index < COUNT_OF(patterns) ? &patterns[index] : NULL;
}

void draw_pattern(const pattern *kind, size_t count, uint64_t *values) {
    uint64_t state = 1, last = 0;
    for (size_t i = 0; i < count; i++) values[i] = last = kind->value(i, last, next_random(&state));
}
