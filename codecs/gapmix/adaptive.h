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
    MEAN_BITS = 4,
    LARGEST_JUMP = 58,
    MODELLED_BITS = 2,
    LONGEST_MATCH = 15,
    LONGEST_RUN = 15,
    MORE_FOLLOWER_BITS = 2
};

typedef struct {
    mixer mix;
    uint64_t mean, recent;  /* slow and fast means of the jumps, with MEAN_BITS after the point */
    uint32_t jumps;         /* so far, up to a limit */
    uint32_t zeros;         /* the last gaps, a bit each */
    uint32_t run, last_run; /* zeros since the last jump, and before it */
    uint32_t last_jump, last_magnitude;
    uint32_t history; /* a hash of the last two jumps and the runs before them */
    /* The match: where the same history was last followed, and for how many gaps it has been right. */
    uint32_t match, matched;
    uint32_t followers[1 << (MOST_SLOT_BITS + MORE_FOLLOWER_BITS)];
    uint32_t
        seen[64 << MODELLED_BITS]; /* by magnitude and modelled bits: the low bits of the last such jump */
} adaptive_model;

BF_INLINE void start_adaptive(adaptive_model *model, bf_shape shape) {
    start_mixer(&model->mix, shape.count);
    model->mean = model->recent = (MIN(top_of(shape.width) / shape.count, top_of(LARGEST_JUMP)) + 1)
                                  << MEAN_BITS;
    model->jumps = model->zeros = model->run = model->last_run = model->last_jump = model->last_magnitude = 0;
    model->history = model->match = model->matched = 0;
    memset(model->followers, 0, sizeof *model->followers << (model->mix.bits + MORE_FOLLOWER_BITS));
    memset(model->seen, 0, shape.width * sizeof *model->seen << MODELLED_BITS);
}

/* About 4 log2 x, for x of at least 4. */
BF_INLINE int32_t quarter_bits(uint64_t x) {
    return (int32_t)(4 * floor_log2(x) + (x >> (floor_log2(x) - 2) & 3));
}

BF_INLINE int32_t within(int32_t x, int32_t reach) {
    return MIN(MAX(x, -reach), reach);
}

/* What the decisions of one gap share. */
typedef struct {
    range_coder *coder;
    adaptive_model *model;
    uint64_t expected; /* by the match */
    uint32_t trust;    /* in the match; 0 if there is none */
    uint32_t pivot;    /* the mean's magnitude */
    int32_t ratio;     /* 2^pivot / mean, as log-odds are scaled */
    uint32_t keys[CONTEXTS];
} question;

/* Each kind of decision has its own numbers, which are added to the contexts' keys. */
enum { IS_ZERO = 0, REACHES = 1, ABOVE = 2, BELOW = 3, BIT = 4, SAME_REST = 5, KINDS = 8, NODES = 1 << 12 };

BF_INLINE uint32_t match_key(const question *ask, uint32_t kind, bool applies, bool says) {
    return ((applies ? ask->trust : 0) * 2 + (applies & says & (ask->trust > 0))) * NODES + kind;
}

BF_INLINE bool code_is_zero(const question *ask, bool is_zero, bool decoding) {
    const adaptive_model *model = ask->model;
    uint32_t run = MIN(model->run, LONGEST_RUN);
    uint32_t keys[CONTEXTS] = {
        (uint32_t)(model->run > 0) * NODES,
        match_key(ask, IS_ZERO, true, ask->expected == 0),
        scatter(model->last_jump * NODES + run + 1),
        model->zeros % 16 * NODES,
        scatter(model->last_run * NODES + run + 1),
        (uint32_t)(quarter_bits(model->recent) / 4 * 8 + (int32_t)MIN(width_of(model->run), 7)) * NODES,
    };
    int32_t prior = model->run ? 0 : -ODDS(1);
    return code_mixed(ask->coder, &ask->model->mix, prior, keys, CONTEXTS, is_zero, decoding);
}

/* Is the magnitude at least `bound`? Some contexts know the decision by its distance from the pivot, the
 * others by the bound itself. */
BF_INLINE bool code_reaches(const question *ask, uint32_t kind, uint32_t bound, int32_t prior, uint64_t gap,
                            bool decoding) {
    uint32_t relative = (uint32_t)(within((int32_t)(bound - ask->pivot), 12) + 64) * KINDS + kind,
             absolute = bound * KINDS + kind;
    bool applies = kind == ABOVE ? ask->expected >> (bound - 1) != 0
                                 : ask->expected > 0 && (kind == REACHES || ask->expected >> bound < 2);
    uint32_t keys[CONTEXTS] = {
        ask->keys[0] + relative, match_key(ask, kind, applies, ask->expected >> bound != 0),
        ask->keys[2] + absolute, ask->keys[3] + absolute,
        ask->keys[4] + relative, ask->keys[5] + relative};
    return code_mixed(ask->coder, &ask->model->mix, prior, keys, CONTEXTS, gap >> bound != 0, decoding);
}

/* 2^magnitude / mean, and at most 4. */
BF_INLINE int32_t ratio_at(const question *ask, uint32_t magnitude) {
    return magnitude > ask->pivot + 2 ? ODDS(4) : ask->ratio * 4 >> MIN(ask->pivot + 2 - magnitude, 31);
}

/* Far above the mean, real gaps thin out much more slowly than geometric ones. */
BF_INLINE int32_t odds_of_passing(const question *ask, uint32_t magnitude) {
    return magnitude > ask->pivot + 1 ? -ODDS(0.75) : ODDS(1.25) - ratio_at(ask, magnitude);
}

BF_INLINE uint32_t code_magnitude(const question *ask, uint32_t most, uint64_t gap, bool decoding) {
    uint32_t k = MIN(ask->pivot, most);
    if (k == 0 || code_reaches(ask, REACHES, k, odds_of_passing(ask, k), gap, decoding)) {
        while (k < most && code_reaches(ask, ABOVE, k + 1, odds_of_passing(ask, k), gap, decoding)) k++;
        return k;
    }
    for (k--; k > 0 && !code_reaches(ask, BELOW, k, -ratio_at(ask, k) * 3 / 2 - ODDS(1.5), gap, decoding);)
        k--;
    return k;
}

/* `known` is the gap's bits above position `rest`. */
BF_INLINE bool code_detail(const question *ask, uint32_t kind, uint64_t known, uint32_t rest, int32_t prior,
                           bool says, bool bit, bool decoding) {
    uint32_t node = (rest * 8 + (uint32_t)known) * KINDS + kind;
    uint32_t keys[] = {(kind == BIT
                            ? (uint32_t)(within((int32_t)(rest - ask->pivot), 4) + 4) * 2 + (known > 1)
                            : MIN(rest, 8)) *
                               KINDS +
                           kind,
                       match_key(ask, kind, ask->expected >> rest == known, says), ask->keys[2] + node, node};
    return code_mixed(ask->coder, &ask->model->mix, prior, keys, COUNT_OF(keys), bit, decoding);
}

BF_INLINE uint64_t code_jump(question *ask, uint64_t slack, uint64_t gap, bool decoding) {
    adaptive_model *model = ask->model;
    int32_t level = quarter_bits(model->mean);
    uint32_t after_run = model->run > 0;
    ask->pivot = floor_log2(model->mean) - MEAN_BITS;
    ask->ratio = ODDS(16) / (int32_t)(model->mean >> ask->pivot);
    ask->keys[0] = after_run * NODES;
    ask->keys[2] = scatter(model->last_jump * NODES + MIN(model->run, LONGEST_RUN) + 1);
    ask->keys[3] = 0;
    ask->keys[4] =
        ((uint32_t)within((int32_t)(model->last_magnitude - ask->pivot), 5) * 2 + after_run) * NODES;
    ask->keys[5] = (uint32_t)within((quarter_bits(model->recent) - level) >> 1, 5) * NODES;

    uint32_t k = code_magnitude(ask, floor_log2(slack), gap, decoding), rest = k;
    uint64_t known = 1;
    for (; rest > 0 && k - rest < MODELLED_BITS; rest--) {
        int32_t prior = -MIN(ratio_at(ask, rest - 1), ODDS(1.25) >> (k - rest));
        known = 2 * known + code_detail(ask, BIT, known, rest, prior, ask->expected >> (rest - 1) & 1,
                                        gap >> (rest - 1) & 1, decoding);
    }
    if (rest == 0) return known;

    uint32_t *seen = &model->seen[(k << MODELLED_BITS) + known % (1 << MODELLED_BITS)];
    uint64_t guess = low_bits(ask->expected >> rest == known ? ask->expected : *seen, rest),
             low = low_bits(gap, rest);
    if (code_detail(ask, SAME_REST, known, rest, rest > 1 ? -ODDS(2) : 0, true, low == guess, decoding)) {
        low = guess;
    } else {
        low = code_upto(ask->coder, top_of(rest) - 1, low - (low > guess), decoding);
        low += low >= guess;
    }
    *seen = (uint32_t)low;
    return known << rest | low;
}

/* The first jump sets a mean, and each later one counts for less, down to 2^-slowest. An outlier is cut down.
 */
BF_INLINE uint64_t follow(uint64_t mean, uint64_t jump, uint32_t jumps, unsigned slowest) {
    uint64_t target = MIN(jump, top_of(LARGEST_JUMP)) << MEAN_BITS;
    if (target >> 3 > mean) target = mean << 3;
    return mean + (uint64_t)((int64_t)(target - mean) >> MIN(floor_log2(jumps + 1), slowest));
}

/* `index` is that of the value which this gap leads to. */
BF_INLINE void learn(adaptive_model *model, uint64_t gap, bool as_expected, size_t index) {
    model->zeros = 2 * model->zeros + (gap == 0);
    model->match += model->match > 0;
    model->matched = as_expected ? MIN(model->matched + (gap > 0), LONGEST_MATCH) : 0;
    if (gap == 0) {
        model->run++;
        return;
    }
    model->mean = follow(model->mean, gap, model->jumps, 3);
    model->recent = follow(model->recent, gap, model->jumps, 1);
    model->jumps += index > 0 && model->jumps < 1024; /* the first value says little about the gaps */
    model->history = model->history << 16 | scatter((uint32_t)gap + scatter(model->run)) >> 16;
    model->last_jump = (uint32_t)gap;
    model->last_magnitude = floor_log2(gap);
    model->last_run = model->run;
    model->run = 0;

    uint32_t *follower =
        &model->followers[scatter(model->history) >> (32 - model->mix.bits - MORE_FOLLOWER_BITS)];
    if (model->matched == 0) model->match = *follower;
    *follower = (uint32_t)index + 1;
}

/* The values before `index` are known to both sides. */
BF_INLINE uint64_t code_adaptive_gap(range_coder *coder, adaptive_model *model, const void *values,
                                     size_t index, uint64_t step, uint64_t slack, uint64_t gap, bool wide,
                                     bool decoding) {
    question ask = {.coder = coder, .model = model};
    if (model->match > 0) {
        ask.expected = value_at(values, model->match, wide) - value_at(values, model->match - 1, wide) - step;
        ask.trust = 1 + model->matched;
    }
    gap = code_is_zero(&ask, gap == 0, decoding) ? 0 : code_jump(&ask, slack, gap, decoding);
    learn(model, gap, ask.trust > 0 && gap == ask.expected, index);
    return gap;
}

#endif
