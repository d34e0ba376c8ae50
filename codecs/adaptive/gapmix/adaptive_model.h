/* gapmix's model for a list with structure: context mixing, as in PAQ, over the bits of each gap. A gap is a
 * chain of yes-or-no decisions, and mixer.h gives each its probability:
 *
 *   is it 0?
 *   its magnitude k = floor(log2 gap), searched for outwards from the pivot, the magnitude of the local mean
 *   the two bits after its leading one
 *   are its other bits those of a gap seen before? If not, they count as equally likely.
 *
 * With a local mean of 20 the pivot is 4, and the gap 45 = 101101 is: not 0; k >= 4; k >= 5; not k >= 6; the
 * bits 0 and 1; and then 101. A typical gap so takes few decisions, whatever the scale of the data.
 *
 * A gap over 0 is called a jump. A decision's prior is what geometric gaps of the local mean would give. Its
 * contexts are the last jump, the run of zeros, and a match model: where the last two jumps and their runs
 * have come before, it predicts the gap that followed them then.
 *
 * The model sees only values that are already coded, so the decoder's is always the encoder's. Every decision
 * has some chance either way, and no index rests on unchecked input: a magnitude is at most that of the
 * slack, and a match points at an earlier value. All the constants are part of the format
 * (docs/gapmix.md). */
#ifndef BITFLOOR_GAPMIX_ADAPTIVE_MODEL_H
#define BITFLOOR_GAPMIX_ADAPTIVE_MODEL_H

#include "codecs/adaptive/gapmix/mixer.h"
#include "codecs/io/gaps.h"

enum {
    MEAN_BITS = 4,     /* after the point */
    LARGEST_JUMP = 58, /* bits of a jump that count towards the mean */
    MODELLED_BITS = 2,
    LONGEST_MATCH = 15,
    LONGEST_RUN = 15,
    RUN_BITS = 4,
    STEPS = 16, /* decisions on a magnitude, by their distance from the pivot */
    NEAR = 5,   /* magnitudes further from the pivot count as this far */
    MOST_HASH_BITS = 13,
    ZERO_HISTORIES = 16, /* which of the last four gaps were 0 */
    RARE_ZERO_FROM = 32, /* jumps with no zero among them */
    MOST_JUMPS_COUNTED = 1024,
    SLOWEST_MEAN_SHIFT = 3, /* the mean moves by an eighth, at the least */
    OUTLIER_SHIFT = 3,      /* and sees no jump as more than 8 times itself */
    SLOWEST_RATE_SHIFT = 8
};

/* The hit rate is a moving average of how often a jump's low bits were the ones guessed. */
enum { HIT_RATE_ONE = 1 << 16, HIT_RATE_SPAN = 64, LEAST_HIT_RATE = 10240, FEWEST_BITS_FOR_A_HIT = 4 };

/* Learning rates, by decision and context. */
enum {
    MATCH_RATE = 32,
    RARE_ZERO_RATE = 24,
    ZERO_BY_JUMP_RATE = 8,
    ZERO_BY_RUNS_RATE = 6,
    ZERO_BY_HISTORY_RATE = 12,
    ZERO_BY_LEVEL_RATE = 4,
    MAGNITUDE_BY_JUMP_RATE = 4,
    MAGNITUDE_RATE = 12,
    MAGNITUDE_BY_LAST_RATE = 4,
    BIT_BY_JUMP_RATE = 4,
    BIT_RATE = 3,
    BIT_BY_STEP_RATE = 2,
    SAME_REST_BY_JUMP_RATE = 10,
    SAME_REST_RATE = 48
};

/* Priors that do not follow from the mean, as log-odds of a yes. */
#define RARE_ZERO_ODDS (-ODDS(6))
#define FIRST_ZERO_ODDS (-ODDS(1))
#define FIRST_JUMP_REACHES_ODDS (-ODDS(2))
#define SAME_REST_ODDS (-ODDS(2))

typedef enum { IS_ZERO, REACHES, ABOVE, BELOW, BIT, SAME_REST, KINDS } decision;

/* A row of weights has one for each decision on a magnitude. A modelled bit's is at BIT_SLOTS plus the bits
 * so far, with their leading one. */
enum {
    ABOVE_SLOT = 0,
    BELOW_SLOT = 1,
    BIT_SLOTS = 1,
    SAME_REST_SLOT = 5,
    REACHES_SLOT = 6,
    ZERO_SLOT = 7,
    ROW = 8
};

/* Tables of weights, by context and then by decision. */
typedef struct {
    weight by_match[LONGEST_MATCH + 2][KINDS][2];
    weight zero_by_zeros[ZERO_HISTORIES], zero_by_level[64][2], rare_zero[16];
    weight step_by_last[2 * NEAR + 1][2][STEPS];
    weight bit_by_step[STEPS][2];
} small_tables;

typedef struct {
    small_tables small;
    weight plain[64][ROW]; /* by magnitude, with no other context */
    /* By magnitude and modelled bits: the low bits of the last such jump. */
    uint32_t seen[64][1 << MODELLED_BITS];
    weight hashed[(1 << MOST_HASH_BITS) + 64 * ROW]; /* a context is 64 rows from its hash on; they overlap */
    uint32_t
        match_table[1 << MOST_HASH_BITS]; /* by history: the index of the value that last came after it */
} adaptive_tables;

typedef struct {
    adaptive_tables *tables;
    unsigned hash_bits;
    uint64_t mean;          /* of the last jumps */
    uint32_t jumps;         /* so far, up to a limit */
    uint32_t zeros;         /* the last gaps, a bit each */
    uint32_t run, last_run; /* zeros since the last jump, and before it */
    uint32_t last_jump, last_magnitude;
    uint32_t history;  /* a hash of the last two jumps and the runs before them */
    uint32_t match;    /* where that history was last followed */
    uint32_t matched;  /* for how many jumps that has been right */
    uint32_t hit_rate; /* how often, of late, a jump's low bits were those guessed */
} adaptive_model;

BF_INLINE adaptive_model start_adaptive(adaptive_tables *tables, bf_shape shape) {
    unsigned hash_bits = MIN(bitlen(shape.count) + 4, MOST_HASH_BITS);
    memset(&tables->small, 0, sizeof tables->small);
    memset(tables->plain, 0, shape.width * sizeof *tables->plain);
    memset(tables->seen, 0, shape.width * sizeof *tables->seen);
    memset(tables->hashed, 0, (((size_t)1 << hash_bits) + ROW * shape.width) * sizeof(weight));
    memset(tables->match_table, 0, sizeof *tables->match_table << hash_bits);
    uint64_t mean = (MIN(top_of(shape.width) / shape.count, top_of(LARGEST_JUMP)) + 1) << MEAN_BITS;
    return (adaptive_model){.tables = tables, .hash_bits = hash_bits, .mean = mean, .hit_rate = HIT_RATE_ONE};
}

BF_INLINE uint32_t mix_hash(uint32_t key) {
    return key * UINT32_C(0x9E3779B1);
}
BF_INLINE uint32_t hash_of(const adaptive_model *model, uint32_t key) {
    return mix_hash(key) >> (32 - model->hash_bits);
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
    unsigned rate_shift;
    uint64_t expected;     /* by the match */
    size_t match_strength; /* 1 + the jumps that it has got right; 0 if there is none */
    weight *after_jump;    /* by the last jump and the run since; laid out as `plain` */
    weight *by_last;
    bool is_first_jump; /* after the first value */
    bool jumps_recur;   /* if not, their low bits are noise, and no time goes into modelling them */
    uint32_t pivot;     /* the mean's magnitude */
    int32_t ratio;      /* 2^pivot / mean, as log-odds are scaled */
} gap_context;

/* The match model counts only while the gap agrees with it so far. */
BF_INLINE mixer_input match_input(const gap_context *context, decision kind, bool agrees, bool says) {
    return (mixer_input){
        &context->tables->small.by_match[context->match_strength & -(size_t)agrees][kind][agrees & says],
        MATCH_RATE};
}

BF_INLINE bool code_is_zero(const gap_context *context, const adaptive_model *model, bool is_zero,
                            bool decoding) {
    adaptive_tables *tables = context->tables;
    /* With no zero in sight, one context is enough. */
    if (model->zeros == 0 && context->match_strength < 2 && model->jumps >= RARE_ZERO_FROM) {
        const mixer_input alone = {&tables->small.rare_zero[MIN(context->pivot, 15)], RARE_ZERO_RATE};
        return code_mixed(AS_BRANCH, context->coder, RARE_ZERO_ODDS, &alone, 1, context->rate_shift, is_zero,
                          decoding);
    }
    const mixer_input inputs[] = {
        match_input(context, IS_ZERO, true, context->expected == 0),
        {&context->after_jump[ZERO_SLOT], ZERO_BY_JUMP_RATE},
        {&tables->hashed[hash_of(model, ~(model->last_run << RUN_BITS | MIN(model->run, LONGEST_RUN)))],
         ZERO_BY_RUNS_RATE},
        {&tables->small.zero_by_zeros[model->zeros % ZERO_HISTORIES], ZERO_BY_HISTORY_RATE},
        {&tables->small.zero_by_level[MIN(half_bits(model->mean), 63)][model->run > 0], ZERO_BY_LEVEL_RATE},
    };
    return code_mixed(AS_BRANCH, context->coder, model->run ? 0 : FIRST_ZERO_ODDS, inputs, COUNT_OF(inputs),
                      context->rate_shift, is_zero, decoding);
}

/* Is the magnitude at least `bound`? */
BF_INLINE bool code_reaches(const gap_context *context, decision kind, uint32_t bound, int32_t prior,
                            uint64_t gap, bool decoding) {
    assert(bound > 0 && bound < 64);
    size_t step = distance(bound, context->pivot, STEPS / 2 - 1),
           slot = kind == BELOW ? BELOW_SLOT : ABOVE_SLOT;
    bool agrees = kind == ABOVE
                      ? context->expected >> (bound - 1) != 0
                      : (context->expected > 0) & (kind == REACHES || context->expected >> bound < 2);
    const mixer_input inputs[] = {
        match_input(context, kind, agrees, context->expected >> bound != 0),
        {&context->after_jump[ROW * bound + slot], MAGNITUDE_BY_JUMP_RATE},
        {&context->tables->plain[bound][kind == REACHES ? REACHES_SLOT : slot], MAGNITUDE_RATE},
        {&context->by_last[step], MAGNITUDE_BY_LAST_RATE}};
    return code_mixed(AS_BRANCH, context->coder, prior, inputs, COUNT_OF(inputs), context->rate_shift,
                      gap >> bound != 0, decoding);
}

/* 2^magnitude / mean, and at most 4. */
BF_INLINE int32_t ratio_at(const gap_context *context, uint32_t magnitude) {
    return magnitude > context->pivot + 2 ? ODDS(4)
                                          : context->ratio * 4 >> MIN(context->pivot + 2 - magnitude, 31);
}

/* For geometric gaps, the log-odds of passing a magnitude fall in a straight line with the ratio. Far above
 * the mean, real gaps thin out much more slowly. */
#define PASSING_ODDS ODDS(0.75)
#define FAR_PASSING_ODDS (-ODDS(0.75))
#define STOPPING_ODDS (-ODDS(1.5))

BF_INLINE int32_t odds_of_passing(const gap_context *context, uint32_t magnitude) {
    return magnitude > context->pivot + 1 ? FAR_PASSING_ODDS : PASSING_ODDS - ratio_at(context, magnitude);
}

/* On the way down. Before any jump, each magnitude that is left is about as likely as any other. */
BF_INLINE int32_t odds_of_stopping(const gap_context *context, uint32_t magnitude) {
    return context->is_first_jump ? -ODDS(1) * (int32_t)bitlen(magnitude)
                                  : STOPPING_ODDS - ratio_at(context, magnitude);
}

/* Within a magnitude, smaller gaps are the likelier: by the ratio, and at most by these. */
#define STEEPEST_MIXED_BIT ODDS(1.25)
#define STEEPEST_PLAIN_BIT ODDS(0.375)

BF_INLINE uint32_t code_magnitude(const gap_context *context, uint32_t most, uint64_t gap, bool decoding) {
    uint32_t k = MIN(context->pivot, most);
    if (k == 0 || code_reaches(context, REACHES, k,
                               context->is_first_jump ? FIRST_JUMP_REACHES_ODDS : odds_of_passing(context, k),
                               gap, decoding)) {
        while (k < most && code_reaches(context, ABOVE, k + 1, odds_of_passing(context, k), gap, decoding))
            k++;
        return k;
    }
    for (k--; k > 0 && !code_reaches(context, BELOW, k, odds_of_stopping(context, k), gap, decoding);) k--;
    return k;
}

/* The next bit of a jump of magnitude k, whose bits above position `rest` are `known`. */
BF_INLINE bool code_next_bit(const gap_context *context, uint32_t k, uint64_t known, uint32_t rest,
                             uint64_t gap, bool decoding) {
    const mixer_input inputs[] = {
        match_input(context, BIT, context->expected >> rest == known, context->expected >> (rest - 1) & 1),
        {&context->after_jump[ROW * k + BIT_SLOTS + known], BIT_BY_JUMP_RATE},
        {&context->tables->plain[k][BIT_SLOTS + known], BIT_RATE},
        {&context->tables->small.bit_by_step[distance(k, context->pivot, STEPS / 2 - 1)][known > 1],
         BIT_BY_STEP_RATE}};
    int32_t prior = -MIN(ratio_at(context, rest - 1), STEEPEST_MIXED_BIT >> (k - rest));
    return code_mixed(AS_BIT, context->coder, prior, inputs, COUNT_OF(inputs), context->rate_shift,
                      gap >> (rest - 1) & 1, decoding);
}

BF_INLINE bool code_by_prior(const gap_context *context, uint32_t position, uint64_t gap, bool decoding) {
    return code_mixed(AS_BIT, context->coder, -MIN(ratio_at(context, position), STEEPEST_PLAIN_BIT), NULL, 0,
                      0, gap >> position & 1, decoding);
}

/* The bits below the modelled ones: a guess from the match, or from the last jump that began alike; and if
 * that is wrong, any of the others. */
BF_INLINE uint64_t code_rest(const gap_context *context, adaptive_model *model, uint32_t k, uint64_t known,
                             uint32_t rest, uint64_t low, bool decoding) {
    uint32_t *seen = &context->tables->seen[k][known % (1 << MODELLED_BITS)];
    bool agrees = context->expected >> rest == known;
    uint64_t guess = low_bits(agrees ? context->expected : *seen, rest);
    const mixer_input inputs[] = {match_input(context, SAME_REST, agrees, true),
                                  {&context->after_jump[ROW * k + SAME_REST_SLOT], SAME_REST_BY_JUMP_RATE},
                                  {&context->tables->plain[k][SAME_REST_SLOT], SAME_REST_RATE}};
    if (!context->jumps_recur) {
        low = code_upto(context->coder, top_of(rest), low, decoding);
    } else if (code_mixed(AS_BRANCH, context->coder, rest > 1 ? SAME_REST_ODDS : 0, inputs, COUNT_OF(inputs),
                          context->rate_shift, low == guess, decoding)) {
        low = guess;
    } else {
        low = code_upto(context->coder, top_of(rest) - 1, low - (low > guess), decoding);
        low += low >= guess;
    }
    if (rest >= FEWEST_BITS_FOR_A_HIT)
        model->hit_rate +=
            (low == guess ? HIT_RATE_ONE / HIT_RATE_SPAN : 0) - model->hit_rate / HIT_RATE_SPAN;
    *seen = (uint32_t)low;
    return low;
}

BF_INLINE uint64_t code_jump(gap_context *context, adaptive_model *model, uint64_t slack, uint64_t gap,
                             bool decoding) {
    context->jumps_recur = model->hit_rate >= LEAST_HIT_RATE || context->match_strength > 1;
    context->ratio = ODDS(16) / (int32_t)(model->mean >> context->pivot);
    context->by_last =
        context->tables->small
            .step_by_last[distance(model->last_magnitude, context->pivot, NEAR)][model->run > 0];

    uint32_t k = code_magnitude(context, floor_log2(slack), gap, decoding);
    if (k == 0) return 1;
    uint64_t known = 2 + code_next_bit(context, k, 1, k, gap, decoding);
    if (k == 1) return known;
    known =
        2 * known + (k < 4 || context->jumps_recur ? code_next_bit(context, k, known, k - 1, gap, decoding)
                                                   : code_by_prior(context, k - 2, gap, decoding));
    if (k == MODELLED_BITS) return known;
    uint32_t rest = k - MODELLED_BITS;
    return known << rest | code_rest(context, model, k, known, rest, low_bits(gap, rest), decoding);
}

/* The first jump sets the mean; later ones count for less, down to an eighth. Outliers are cut down. */
BF_INLINE uint64_t updated_mean(uint64_t mean, uint64_t jump, uint32_t jumps) {
    uint64_t target = MIN(jump, top_of(LARGEST_JUMP)) << MEAN_BITS;
    if (target >> OUTLIER_SHIFT > mean) target = mean << OUTLIER_SHIFT;
    return mean + (uint64_t)((int64_t)(target - mean) >> MIN(floor_log2(jumps + 1), SLOWEST_MEAN_SHIFT));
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
    model->mean = updated_mean(model->mean, gap, model->jumps);
    model->jumps += index > 0 && model->jumps < MOST_JUMPS_COUNTED; /* the first value is no guide */
    model->history = model->history << 16 | mix_hash((uint32_t)gap + mix_hash(model->run)) >> 16;
    model->last_jump = (uint32_t)gap;
    model->last_magnitude = floor_log2(gap);
    model->last_run = model->run;
    model->run = 0;

    uint32_t *entry = &model->tables->match_table[hash_of(model, model->history)];
    model->match = model->matched ? model->match : *entry;
    *entry = (uint32_t)index + 1;
}

/* Of the gap that leads to the value of that index. The values before it are known to both sides. */
BF_INLINE gap_context context_at(range_coder *coder, const adaptive_model *model, const void *values,
                                 size_t index, uint64_t step, bool wide) {
    gap_context context = {.coder = coder,
                           .tables = model->tables,
                           .rate_shift = MIN(floor_log2(index + 64) / 2, SLOWEST_RATE_SHIFT)};
    context.is_first_jump = index > 0 && model->jumps == 0;
    context.pivot = floor_log2(model->mean) - MEAN_BITS;
    context.after_jump =
        &model->tables->hashed[hash_of(model, model->last_jump << RUN_BITS | MIN(model->run, LONGEST_RUN))];
    assert(model->match == 0 || model->match < index);
    if (model->match > 0) {
        context.expected =
            gap_between(value_at(values, model->match - 1, wide), value_at(values, model->match, wide), step);
        context.match_strength = 1 + model->matched;
    }
    return context;
}

BF_INLINE uint64_t code_adaptive_gap(range_coder *coder, adaptive_model *model, const void *values,
                                     size_t index, uint64_t step, uint64_t slack, uint64_t gap, bool wide,
                                     bool decoding) {
    gap_context context = context_at(coder, model, values, index, step, wide);
    gap = code_is_zero(&context, model, gap == 0, decoding)
              ? 0
              : code_jump(&context, model, slack, gap, decoding);
    learn(model, gap, (context.match_strength > 0) & (gap == context.expected), index);
    return gap;
}

#endif
