/* gapmix's model for a list with structure. A gap is a chain of yes-or-no decisions, each one mixed:
 *
 *   is it 0?
 *   its magnitude k = floor(log2 gap), searched for outwards from that of the local mean
 *   the two bits after its leading one
 *   are its other bits those of a gap seen before? If not, they count as equally likely.
 *
 * A gap over 0 is called a jump. Priors rest on the local mean, which starts as the one that the shape
 * implies. */
#ifndef BITFLOOR_GAPMIX_ADAPTIVE_H
#define BITFLOOR_GAPMIX_ADAPTIVE_H

#include "codecs/gapmix/mixer.h"

enum {
    MEAN_BITS = 4, /* after the point */
    LARGEST_JUMP = 58,
    MODELLED_BITS = 2,
    LONGEST_MATCH = 15,
    LONGEST_RUN = 15,
    STEPS = 16, /* decisions on a magnitude, by their distance from the pivot */
    NEAR = 5,   /* magnitudes further from the pivot count as this far */
    MOST_HASH_BITS = 13,
    LEAST_ECHO = 10240 /* of 2^16 */
};

typedef enum { IS_ZERO, REACHES, ABOVE, BELOW, BIT, SAME_REST, KINDS } decision;

/* Tables of weights, by context and then by decision. */
typedef struct {
    weight by_match[LONGEST_MATCH + 2][KINDS][2];
    weight zero_by_zeros[16], zero_by_level[64][2], rare_zero[16];
    weight step_by_last[2 * NEAR + 1][2][STEPS];
    weight bit_by_step[STEPS][2];
} small_tables;

typedef struct {
    small_tables small;
    /* For each magnitude: 0 ABOVE, 1 BELOW, 2 to 4 the modelled bits, 5 SAME_REST, 6 REACHES, 7 IS_ZERO. */
    weight plain[64][8];
    /* By magnitude and modelled bits: the low bits of the last such jump. */
    uint32_t seen[64][1 << MODELLED_BITS];
    weight hashed[(1 << MOST_HASH_BITS) + 64 * 8];
    uint32_t followers[1 << MOST_HASH_BITS]; /* by history: the index of the value that last came after it */
} adaptive_tables;

typedef struct {
    adaptive_tables *tables;
    unsigned hash_bits;
    uint64_t mean;          /* of the last jumps */
    uint32_t jumps;         /* so far, up to a limit */
    uint32_t zeros;         /* the last gaps, a bit each */
    uint32_t run, last_run; /* zeros since the last jump, and before it */
    uint32_t last_jump, last_magnitude;
    uint32_t history; /* a hash of the last two jumps and the runs before them */
    uint32_t match;   /* where that history was last followed */
    uint32_t matched; /* for how many jumps that has been right */
    uint32_t echo;    /* how often, of late, a jump's low bits were those guessed */
} adaptive_model;

BF_INLINE adaptive_model start_adaptive(adaptive_tables *tables, bf_shape shape) {
    unsigned hash_bits = MIN(bitlen(shape.count) + 4, MOST_HASH_BITS);
    memset(&tables->small, 0, sizeof tables->small);
    memset(tables->plain, 0, shape.width * sizeof *tables->plain);
    memset(tables->seen, 0, shape.width * sizeof *tables->seen);
    memset(tables->hashed, 0, (((size_t)1 << hash_bits) + 8 * shape.width) * sizeof(weight));
    memset(tables->followers, 0, sizeof *tables->followers << hash_bits);
    uint64_t mean = (MIN(top_of(shape.width) / shape.count, top_of(LARGEST_JUMP)) + 1) << MEAN_BITS;
    return (adaptive_model){.tables = tables, .hash_bits = hash_bits, .mean = mean, .echo = 1 << 16};
}

BF_INLINE uint32_t scatter(uint32_t key) {
    return key * UINT32_C(0x9E3779B1);
}
BF_INLINE uint32_t hash_of(const adaptive_model *model, uint32_t key) {
    return scatter(key) >> (32 - model->hash_bits);
}

/* About 2 log2 x, for x of at least 2. */
BF_INLINE uint32_t half_bits(uint64_t x) {
    return 2 * floor_log2(x) + (uint32_t)(x >> (floor_log2(x) - 1) & 1);
}

/* a - b + reach, from 0 to 2 * reach. */
BF_INLINE size_t distance(uint32_t a, uint32_t b, uint32_t reach) {
    return MIN(MAX(a + reach, b) - b, 2 * reach);
}

/* What the decisions of one gap share. */
typedef struct {
    range_coder *coder;
    adaptive_tables *tables;
    unsigned slowness;
    uint64_t expected;  /* by the match */
    size_t trust;       /* in the match; 0 if there is none */
    weight *after_jump; /* by the last jump and the run since; laid out as `plain` */
    weight *by_last;
    bool is_first_jump; /* after the first value */
    bool jumps_recur;   /* if not, their low bits are noise, and no time goes into modelling them */
    uint32_t pivot;     /* the mean's magnitude */
    int32_t ratio;      /* 2^pivot / mean, as log-odds are scaled */
} question;

/* The match has a say only while the gap agrees with it so far. */
BF_INLINE voice match_voice(const question *ask, decision kind, bool agrees, bool says) {
    return (voice){&ask->tables->small.by_match[ask->trust & -(size_t)agrees][kind][agrees & says], 32};
}

BF_INLINE bool code_is_zero(const question *ask, const adaptive_model *model, bool is_zero, bool decoding) {
    adaptive_tables *tables = ask->tables;
    /* With no zero in sight, one context is enough. */
    if (model->zeros == 0 && ask->trust < 2 && model->jumps >= 32) {
        const voice alone = {&tables->small.rare_zero[MIN(ask->pivot, 15)], 24};
        return code_mixed(AS_TURN, ask->coder, -ODDS(6), &alone, 1, ask->slowness, is_zero, decoding);
    }
    const voice voices[] = {
        match_voice(ask, IS_ZERO, true, ask->expected == 0),
        {&ask->after_jump[7], 8},
        {&tables->hashed[hash_of(model, ~(model->last_run << 4 | MIN(model->run, LONGEST_RUN)))], 6},
        {&tables->small.zero_by_zeros[model->zeros % 16], 12},
        {&tables->small.zero_by_level[MIN(half_bits(model->mean), 63)][model->run > 0], 4},
    };
    return code_mixed(AS_TURN, ask->coder, model->run ? 0 : -ODDS(1), voices, COUNT_OF(voices), ask->slowness,
                      is_zero, decoding);
}

/* Is the magnitude at least `bound`? */
BF_INLINE bool code_reaches(const question *ask, decision kind, uint32_t bound, int32_t prior, uint64_t gap,
                            bool decoding) {
    size_t step = distance(bound, ask->pivot, STEPS / 2 - 1), slot = kind == BELOW;
    bool agrees = kind == ABOVE ? ask->expected >> (bound - 1) != 0
                                : (ask->expected > 0) & (kind == REACHES || ask->expected >> bound < 2);
    const voice voices[] = {match_voice(ask, kind, agrees, ask->expected >> bound != 0),
                            {&ask->after_jump[8 * bound + slot], 4},
                            {&ask->tables->plain[bound][kind == REACHES ? 6 : slot], 12},
                            {&ask->by_last[step], 4}};
    return code_mixed(AS_TURN, ask->coder, prior, voices, COUNT_OF(voices), ask->slowness, gap >> bound != 0,
                      decoding);
}

/* 2^magnitude / mean, and at most 4. */
BF_INLINE int32_t ratio_at(const question *ask, uint32_t magnitude) {
    return magnitude > ask->pivot + 2 ? ODDS(4) : ask->ratio * 4 >> MIN(ask->pivot + 2 - magnitude, 31);
}

/* Far above the mean, real gaps thin out much more slowly than geometric ones. */
BF_INLINE int32_t odds_of_passing(const question *ask, uint32_t magnitude) {
    return magnitude > ask->pivot + 1 ? -ODDS(0.75) : ODDS(0.75) - ratio_at(ask, magnitude);
}

/* On the way down. Before any jump, each magnitude that is left is about as likely as any other. */
BF_INLINE int32_t odds_of_stopping(const question *ask, uint32_t magnitude) {
    return ask->is_first_jump ? -ODDS(1) * (int32_t)bitlen(magnitude) : -ODDS(1.5) - ratio_at(ask, magnitude);
}

BF_INLINE uint32_t code_magnitude(const question *ask, uint32_t most, uint64_t gap, bool decoding) {
    uint32_t k = MIN(ask->pivot, most);
    if (k == 0 || code_reaches(ask, REACHES, k, ask->is_first_jump ? -ODDS(2) : odds_of_passing(ask, k), gap,
                               decoding)) {
        while (k < most && code_reaches(ask, ABOVE, k + 1, odds_of_passing(ask, k), gap, decoding)) k++;
        return k;
    }
    for (k--; k > 0 && !code_reaches(ask, BELOW, k, odds_of_stopping(ask, k), gap, decoding);) k--;
    return k;
}

/* The next bit of a jump of magnitude k, whose bits above position `rest` are `known`. */
BF_INLINE bool code_next_bit(const question *ask, uint32_t k, uint64_t known, uint32_t rest, uint64_t gap,
                             bool decoding) {
    const voice voices[] = {
        match_voice(ask, BIT, ask->expected >> rest == known, ask->expected >> (rest - 1) & 1),
        {&ask->after_jump[8 * k + 1 + known], 4},
        {&ask->tables->plain[k][1 + known], 3},
        {&ask->tables->small.bit_by_step[distance(k, ask->pivot, STEPS / 2 - 1)][known > 1], 2}};
    int32_t prior = -MIN(ratio_at(ask, rest - 1), ODDS(1.25) >> (k - rest));
    return code_mixed(AS_BIT, ask->coder, prior, voices, COUNT_OF(voices), ask->slowness,
                      gap >> (rest - 1) & 1, decoding);
}

BF_INLINE bool code_by_prior(const question *ask, uint32_t position, uint64_t gap, bool decoding) {
    return code_mixed(AS_BIT, ask->coder, -MIN(ratio_at(ask, position), ODDS(0.375)), NULL, 0, 0,
                      gap >> position & 1, decoding);
}

BF_INLINE uint64_t code_rest(const question *ask, adaptive_model *model, uint32_t k, uint64_t known,
                             uint32_t rest, uint64_t low, bool decoding) {
    uint32_t *seen = &ask->tables->seen[k][known % (1 << MODELLED_BITS)];
    bool agrees = ask->expected >> rest == known;
    uint64_t guess = low_bits(agrees ? ask->expected : *seen, rest);
    const voice voices[] = {match_voice(ask, SAME_REST, agrees, true),
                            {&ask->after_jump[8 * k + 5], 10},
                            {&ask->tables->plain[k][5], 48}};
    if (!ask->jumps_recur) {
        low = code_upto(ask->coder, top_of(rest), low, decoding);
    } else if (code_mixed(AS_TURN, ask->coder, rest > 1 ? -ODDS(2) : 0, voices, COUNT_OF(voices),
                          ask->slowness, low == guess, decoding)) {
        low = guess;
    } else {
        low = code_upto(ask->coder, top_of(rest) - 1, low - (low > guess), decoding);
        low += low >= guess;
    }
    if (rest >= 4) model->echo += (low == guess ? 1024 : 0) - model->echo / 64;
    *seen = (uint32_t)low;
    return low;
}

BF_INLINE uint64_t code_jump(question *ask, adaptive_model *model, uint64_t slack, uint64_t gap,
                             bool decoding) {
    ask->jumps_recur = model->echo >= LEAST_ECHO || ask->trust > 1;
    ask->ratio = ODDS(16) / (int32_t)(model->mean >> ask->pivot);
    ask->by_last =
        ask->tables->small.step_by_last[distance(model->last_magnitude, ask->pivot, NEAR)][model->run > 0];

    uint32_t k = code_magnitude(ask, floor_log2(slack), gap, decoding);
    if (k == 0) return 1;
    uint64_t known = 2 + code_next_bit(ask, k, 1, k, gap, decoding);
    if (k == 1) return known;
    known = 2 * known + (k < 4 || ask->jumps_recur ? code_next_bit(ask, k, known, k - 1, gap, decoding)
                                                   : code_by_prior(ask, k - 2, gap, decoding));
    if (k == MODELLED_BITS) return known;
    uint32_t rest = k - MODELLED_BITS;
    return known << rest | code_rest(ask, model, k, known, rest, low_bits(gap, rest), decoding);
}

/* The first jump sets the mean; later ones count for less, down to an eighth. Outliers are cut down. */
BF_INLINE uint64_t follow(uint64_t mean, uint64_t jump, uint32_t jumps) {
    uint64_t target = MIN(jump, top_of(LARGEST_JUMP)) << MEAN_BITS;
    if (target >> 3 > mean) target = mean << 3;
    return mean + (uint64_t)((int64_t)(target - mean) >> MIN(floor_log2(jumps + 1), 3));
}

/* `index` is that of the value which this gap leads to. */
BF_INLINE void learn(adaptive_model *model, uint64_t gap, bool as_expected, size_t index) {
    model->zeros = 2 * model->zeros + (gap == 0);
    model->match += model->match > 0;
    model->matched = MIN(model->matched + (gap > 0), LONGEST_MATCH) & -(uint32_t)as_expected;
    if (gap == 0) {
        model->run++;
        return;
    }
    model->mean = follow(model->mean, gap, model->jumps);
    model->jumps += index > 0 && model->jumps < 1024; /* the first value says little about the gaps */
    model->history = model->history << 16 | scatter((uint32_t)gap + scatter(model->run)) >> 16;
    model->last_jump = (uint32_t)gap;
    model->last_magnitude = floor_log2(gap);
    model->last_run = model->run;
    model->run = 0;

    uint32_t *follower = &model->tables->followers[hash_of(model, model->history)];
    model->match = model->matched ? model->match : *follower;
    *follower = (uint32_t)index + 1;
}

/* The values before `index` are known to both sides. */
BF_INLINE uint64_t code_adaptive_gap(range_coder *coder, adaptive_model *model, const void *values,
                                     size_t index, uint64_t step, uint64_t slack, uint64_t gap, bool wide,
                                     bool decoding) {
    question ask = {.coder = coder, .tables = model->tables, .slowness = MIN(floor_log2(index + 64) / 2, 8)};
    ask.is_first_jump = index > 0 && model->jumps == 0;
    ask.pivot = floor_log2(model->mean) - MEAN_BITS;
    ask.after_jump =
        &model->tables->hashed[hash_of(model, model->last_jump << 4 | MIN(model->run, LONGEST_RUN))];
    if (model->match > 0) {
        ask.expected = value_at(values, model->match, wide) - value_at(values, model->match - 1, wide) - step;
        ask.trust = 1 + model->matched;
    }
    gap = code_is_zero(&ask, model, gap == 0, decoding) ? 0 : code_jump(&ask, model, slack, gap, decoding);
    learn(model, gap, (ask.trust > 0) & (gap == ask.expected), index);
    return gap;
}

#endif
