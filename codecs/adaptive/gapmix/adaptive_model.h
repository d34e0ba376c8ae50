/* gapmix's model for a list with structure: context mixing, as in PAQ, over the bits of each gap.
 *
 * A gap that is not 0 is called a *jump*, and its *magnitude* is floor(log2 jump). The *pivot* is the
 * magnitude of the mean of the recent jumps. A gap is coded as a series of yes-or-no decisions:
 *
 *   1. Is the gap 0?
 *   2. Its magnitude k, by a linear search that starts at the pivot and goes up or down.
 *   3. The two bits after its leading one, called the *high bits*.
 *   4. Do its other bits, the *low bits*, equal those of an earlier jump? If not, they are coded uniformly.
 *
 * For example, with a mean of 20 the pivot is 4. The gap 45, or 101101 in binary, is then coded as: not 0; k
 * >= 4; k >= 5; not k >= 6; the high bits 0 and 1; the low bits 101. Because the search starts at the pivot,
 * a typical gap takes few decisions at any scale.
 *
 * mixer.h gives each decision its probability. The prior is what geometrically distributed gaps of that mean
 * would give. The main contexts are the last jump, the *run* of zero gaps since then, and a *match model*: if
 * the last two jumps and their runs have occurred before, it predicts the gap that followed them that time.
 *
 * The model reads only values that are already coded, so the decoder's state always equals the encoder's. It
 * is safe on any input: both outcomes of every decision are possible, a magnitude never exceeds that of the
 * slack, and a match always points to an earlier value. All constants here are part of the format, which
 * docs/gapmix.md specifies. */
#ifndef BITFLOOR_GAPMIX_ADAPTIVE_MODEL_H
#define BITFLOOR_GAPMIX_ADAPTIVE_MODEL_H

#include "codecs/adaptive/gapmix/mixer.h"
#include "codecs/io/gaps.h"

/* ---- Constants ---- */

enum {
    ADAPTIVE_HIGH_BITS = 2,
    ADAPTIVE_MAX_HASH_BITS = 13,
    ADAPTIVE_MAX_MATCHED = 15,     /* the count of correctly predicted jumps stops here */
    ADAPTIVE_MAX_JUMPS = 1024,     /* the count of all jumps stops here */
    ADAPTIVE_MAX_RUN = 15,         /* in a context, longer runs count as this long */
    ADAPTIVE_RUN_BITS = 4,         /* the bits that such a run takes in a hash key */
    ADAPTIVE_OFFSETS = 16,         /* table size for a magnitude's offset from the pivot, clamped to -7..7 */
    ADAPTIVE_MAX_LAST_OFFSET = 5,  /* the last jump's offset from the pivot is clamped to -5..5 */
    ADAPTIVE_ZERO_PATTERNS = 16,   /* the patterns of zeros among the last four gaps */
    ADAPTIVE_RARE_ZERO_JUMPS = 32, /* zeros are considered rare only after this many jumps */
    ADAPTIVE_MAX_RATE_SHIFT = 8    /* learning slows as the list goes on, down to this rate_shift */
};

/* The moving mean of the jumps. */
enum {
    MEAN_FRACTION_BITS = 4,
    MEAN_MAX_JUMP_BITS = 58, /* a jump is clamped to this many bits, so that the mean cannot overflow */
    MEAN_MAX_SHIFT = 3,      /* the mean moves at least an eighth of the way to each jump */
    MEAN_OUTLIER_SHIFT = 3   /* a jump counts as at most 8 times the mean */
};

/* The *hit rate* is a moving average of how often the guess of a jump's low bits was right. */
enum {
    HIT_RATE_ONE = 1 << 16,     /* a rate of 100% */
    HIT_RATE_SPAN = 64,         /* the average covers about this many jumps */
    HIT_RATE_THRESHOLD = 10240, /* below this rate, about 16%, guessing is not worth its time */
    HIT_RATE_MIN_BITS = 4       /* fewer low bits are right by luck too often to be counted */
};

/* Learning rates, named for the decision and then the context of the weight. */
enum {
    RATE_BY_MATCH = 32, /* for every decision */
    RATE_RARE_ZERO = 24,
    RATE_ZERO_BY_JUMP = 8,
    RATE_ZERO_BY_RUNS = 6,
    RATE_ZERO_BY_PATTERN = 12,
    RATE_ZERO_BY_MEAN = 4,
    RATE_MAGNITUDE_BY_JUMP = 4,
    RATE_MAGNITUDE = 12,
    RATE_MAGNITUDE_BY_OFFSETS = 4,
    RATE_HIGH_BIT_BY_JUMP = 4,
    RATE_HIGH_BIT = 3,
    RATE_HIGH_BIT_BY_OFFSET = 2,
    RATE_GUESS_BY_JUMP = 10,
    RATE_GUESS = 48
};

/* Priors that do not depend on the mean, as the log-odds of a yes. */
#define PRIOR_RARE_ZERO (-LOG_ODDS(6))
#define PRIOR_FIRST_ZERO (-LOG_ODDS(1)) /* of a run */
#define PRIOR_FIRST_JUMP_REACHES (-LOG_ODDS(2))
#define PRIOR_GUESS (-LOG_ODDS(2))

/* Terms of the priors that depend on the mean. The functions that use them explain them. */
#define PRIOR_PASS LOG_ODDS(0.75)
#define PRIOR_FAR_PASS (-LOG_ODDS(0.75))
#define PRIOR_STOP (-LOG_ODDS(1.5))
#define PRIOR_MIXED_BIT_LIMIT LOG_ODDS(1.25)
#define PRIOR_PLAIN_BIT_LIMIT LOG_ODDS(0.375)

/* The kinds of decision. The three about the magnitude all ask whether it is at least some bound. */
typedef enum {
    DECIDE_ZERO,
    DECIDE_REACHES, /* the first question about the magnitude, at the pivot */
    DECIDE_ABOVE,   /* a question of the upward search */
    DECIDE_BELOW,   /* a question of the downward search */
    DECIDE_HIGH_BIT,
    DECIDE_GUESS, /* whether the low bits equal the guess */
    DECIDE_KIND_COUNT
} adaptive_decision;

/* The larger tables have a *row* of weights for each magnitude, with these slots for the decisions. */
enum {
    ROW_ABOVE = 0,
    ROW_BELOW = 1,
    ROW_HIGH_BITS = 1, /* plus the jump's bits so far, which are 1, 2 or 3 with the leading one */
    ROW_GUESS = 5,
    ROW_REACHES = 6, /* only in `by_magnitude`; in `hashed` this decision shares ROW_ABOVE */
    ROW_ZERO = 7,    /* only in a context's first row in `hashed` */
    ROW_SIZE = 8
};

/* ---- State ---- */

/* The tables of weights that are cleared in full for every list. An *offset* is a magnitude minus the
 * pivot. */
typedef struct {
    /* Indexed by the match's strength, the kind of decision, and the answer that the match predicts. */
    mixer_weight by_match[ADAPTIVE_MAX_MATCHED + 2][DECIDE_KIND_COUNT][2];
    mixer_weight zero_by_pattern[ADAPTIVE_ZERO_PATTERNS];
    mixer_weight zero_by_mean[64][2]; /* by 2 log2 mean, and whether the last gap was 0 */
    mixer_weight rare_zero[16];       /* by the pivot */
    /* Indexed by the last jump's offset, whether the last gap was 0, and the offset of the bound in
     * question. */
    mixer_weight magnitude_by_offsets[2 * ADAPTIVE_MAX_LAST_OFFSET + 1][2][ADAPTIVE_OFFSETS];
    mixer_weight high_bit_by_offset[ADAPTIVE_OFFSETS][2]; /* by the jump's offset, and which high bit it is */
} adaptive_small_tables;

/* All the tables, about 74 kB. start_adaptive_model clears only the parts that a list's shape can reach. */
typedef struct {
    adaptive_small_tables small;
    mixer_weight by_magnitude[64][ROW_SIZE]; /* weights with no other context */
    /* For each magnitude and pair of high bits, the low bits of the last such jump, modulo 2^32. */
    uint32_t last_low_bits[64][1 << ADAPTIVE_HIGH_BITS];
    /* A context owns the 64 rows that start at its hash. The rows of different contexts may overlap. */
    mixer_weight hashed[(1 << ADAPTIVE_MAX_HASH_BITS) + 64 * ROW_SIZE];
    /* For each hash of a history, the index of the value that last followed that history, or 0. */
    uint32_t match_table[1 << ADAPTIVE_MAX_HASH_BITS];
} adaptive_tables;

/* What the model knows about the gaps so far. */
typedef struct {
    adaptive_tables *tables;
    unsigned hash_bits;    /* fewer for a short list, so that less of the tables needs clearing */
    uint64_t mean;         /* of the recent jumps, with MEAN_FRACTION_BITS */
    uint32_t jump_count;   /* not counting the list's first value */
    uint32_t zero_pattern; /* a bit for each recent gap, set if the gap was 0; the latest is lowest */
    uint32_t run;          /* the number of zero gaps since the last jump */
    uint32_t last_run;     /* the number of zero gaps just before the last jump */
    uint32_t last_jump;    /* modulo 2^32 */
    uint32_t last_magnitude;
    uint32_t history;     /* a hash of the last two jumps and the runs before them */
    uint32_t match_index; /* the index of the earlier value whose gap is predicted next, or 0 for no match */
    uint32_t matched;     /* the number of jumps in a row that the match has predicted correctly */
    uint32_t hit_rate;
} adaptive_model;

/* Clears `tables` and returns a model that uses them, for a list of at least one value. The first estimate of
 * the mean assumes that the values are spread over their whole width. */
BF_INLINE adaptive_model start_adaptive_model(adaptive_tables *tables, bf_shape shape) {
    assert(shape.count > 0);
    unsigned hash_bits = MIN(bitlen(shape.count) + 4, ADAPTIVE_MAX_HASH_BITS);
    memset(&tables->small, 0, sizeof tables->small);
    memset(tables->by_magnitude, 0, shape.width * sizeof *tables->by_magnitude);
    memset(tables->last_low_bits, 0, shape.width * sizeof *tables->last_low_bits);
    memset(tables->hashed, 0, (((size_t)1 << hash_bits) + ROW_SIZE * shape.width) * sizeof(mixer_weight));
    memset(tables->match_table, 0, sizeof *tables->match_table << hash_bits);
    uint64_t mean = (MIN(top_of(shape.width) / shape.count, top_of(MEAN_MAX_JUMP_BITS)) + 1)
                    << MEAN_FRACTION_BITS;
    return (adaptive_model){.tables = tables, .hash_bits = hash_bits, .mean = mean, .hit_rate = HIT_RATE_ONE};
}

/* Returns the index of a context in `hashed` or `match_table`. */
BF_INLINE uint32_t context_hash(const adaptive_model *model, uint32_t key) {
    return mix_hash(key) >> (32 - model->hash_bits);
}

/* Returns about 2 log2 x, for x of at least 2. */
BF_INLINE uint32_t twice_log2(uint64_t x) {
    return 2 * floor_log2(x) + (uint32_t)(x >> (floor_log2(x) - 1) & 1);
}

/* Returns magnitude - pivot as a table index: clamped to -limit..limit, and with `limit` added. */
BF_INLINE size_t offset_index(uint32_t magnitude, uint32_t pivot, uint32_t limit) {
    return MIN(MAX(magnitude + limit, pivot) - pivot, 2 * limit);
}

/* ---- The decisions of one gap ---- */

/* What all the decisions of one gap share. code_jump sets the members that only a jump needs. */
typedef struct {
    range_coder *coder;
    adaptive_tables *tables;
    unsigned rate_shift;
    uint64_t predicted;      /* the gap that the match predicts, or 0 if there is no match */
    size_t match_strength;   /* 1 + model->matched, or 0 if there is no match */
    mixer_weight *by_jump;   /* the rows in `hashed` for the last jump and the run since */
    mixer_weight *by_offset; /* the part of `magnitude_by_offsets` for the last jump and gap */
    bool is_first_jump;      /* the list's first value is past, and no jump has followed it yet */
    bool jumps_recur; /* if false, low bits are taken to be noise, and no time is spent modelling them */
    uint32_t pivot;
    int32_t pivot_ratio; /* 2^pivot / mean, with LOG_ODDS_BITS fraction bits */
} adaptive_context;

/* Returns the match model's input to a decision. `agrees` says whether the predicted gap is consistent with
 * the answers so far, and `answer` is the answer that it predicts. A prediction that no longer agrees is
 * treated as no match. */
BF_INLINE mixer_input match_input(const adaptive_context *context, adaptive_decision kind, bool agrees,
                                  bool answer) {
    return (mixer_input){
        &context->tables->small.by_match[context->match_strength & -(size_t)agrees][kind][agrees & answer],
        RATE_BY_MATCH};
}

/* Codes whether the gap is 0, and returns the answer. */
BF_INLINE bool code_is_zero(const adaptive_context *context, const adaptive_model *model, bool is_zero,
                            bool decoding) {
    adaptive_tables *tables = context->tables;
    /* If none of the last 32 gaps was 0 and no match has proved itself, one context is enough, and faster. */
    if (model->zero_pattern == 0 && context->match_strength < 2 &&
        model->jump_count >= ADAPTIVE_RARE_ZERO_JUMPS) {
        const mixer_input input = {&tables->small.rare_zero[MIN(context->pivot, 15)], RATE_RARE_ZERO};
        return code_mixed(MIX_AS_BRANCH, context->coder, PRIOR_RARE_ZERO, &input, 1, context->rate_shift,
                          is_zero, decoding);
    }
    /* The key of the two runs is inverted to keep it apart from the key of by_jump, which has the same
     * form. */
    const mixer_input inputs[] = {
        match_input(context, DECIDE_ZERO, true, context->predicted == 0),
        {&context->by_jump[ROW_ZERO], RATE_ZERO_BY_JUMP},
        {&tables->hashed[context_hash(
             model, ~(model->last_run << ADAPTIVE_RUN_BITS | MIN(model->run, ADAPTIVE_MAX_RUN)))],
         RATE_ZERO_BY_RUNS},
        {&tables->small.zero_by_pattern[model->zero_pattern % ADAPTIVE_ZERO_PATTERNS], RATE_ZERO_BY_PATTERN},
        {&tables->small.zero_by_mean[MIN(twice_log2(model->mean), 63)][model->run > 0], RATE_ZERO_BY_MEAN},
    };
    return code_mixed(MIX_AS_BRANCH, context->coder, model->run ? 0 : PRIOR_FIRST_ZERO, inputs,
                      COUNT_OF(inputs), context->rate_shift, is_zero, decoding);
}

/* Codes whether the jump's magnitude is at least `bound`, and returns the answer. `kind` says what the search
 * already knows: nothing (REACHES), that the magnitude is at least bound - 1 (ABOVE), or that it is at most
 * `bound` (BELOW). */
BF_INLINE bool code_at_least(const adaptive_context *context, adaptive_decision kind, uint32_t bound,
                             int32_t prior, uint64_t gap, bool decoding) {
    assert(bound > 0 && bound < 64);
    size_t offset = offset_index(bound, context->pivot, ADAPTIVE_OFFSETS / 2 - 1),
           slot = kind == DECIDE_BELOW ? ROW_BELOW : ROW_ABOVE;
    bool agrees = kind == DECIDE_ABOVE ? context->predicted >> (bound - 1) != 0
                                       : (context->predicted > 0) &
                                             (kind == DECIDE_REACHES || context->predicted >> bound < 2);
    const mixer_input inputs[] = {
        match_input(context, kind, agrees, context->predicted >> bound != 0),
        {&context->by_jump[ROW_SIZE * bound + slot], RATE_MAGNITUDE_BY_JUMP},
        {&context->tables->by_magnitude[bound][kind == DECIDE_REACHES ? ROW_REACHES : slot], RATE_MAGNITUDE},
        {&context->by_offset[offset], RATE_MAGNITUDE_BY_OFFSETS}};
    return code_mixed(MIX_AS_BRANCH, context->coder, prior, inputs, COUNT_OF(inputs), context->rate_shift,
                      gap >> bound != 0, decoding);
}

/* Returns 2^exponent / mean, but at most 4, with LOG_ODDS_BITS fraction bits. For geometric gaps, the
 * log-odds of each decision fall about linearly with this ratio. */
BF_INLINE int32_t ratio_to_mean(const adaptive_context *context, uint32_t exponent) {
    return exponent > context->pivot + 2 ? LOG_ODDS(4)
                                         : context->pivot_ratio * 4 >> MIN(context->pivot + 2 - exponent, 31);
}

/* Returns the prior of a yes for the first question, asked at `magnitude`, or for the upward search going on
 * past `magnitude`. Far above the mean the prior is a constant, because real gaps have a much longer tail
 * than geometric ones. */
BF_INLINE int32_t prior_of_passing(const adaptive_context *context, uint32_t magnitude) {
    return magnitude > context->pivot + 1 ? PRIOR_FAR_PASS : PRIOR_PASS - ratio_to_mean(context, magnitude);
}

/* Returns the prior that the downward search stops at `magnitude`. For the first jump the mean is a poor
 * guide, so all the remaining magnitudes are made about equally likely. */
BF_INLINE int32_t prior_of_stopping(const adaptive_context *context, uint32_t magnitude) {
    return context->is_first_jump ? -LOG_ODDS(1) * (int32_t)bitlen(magnitude)
                                  : PRIOR_STOP - ratio_to_mean(context, magnitude);
}

/* Codes the magnitude of a jump and returns it. The result is at most `max` for any input. */
BF_INLINE uint32_t code_magnitude(const adaptive_context *context, uint32_t max, uint64_t gap,
                                  bool decoding) {
    uint32_t k = MIN(context->pivot, max);
    if (k == 0 ||
        code_at_least(context, DECIDE_REACHES, k,
                      context->is_first_jump ? PRIOR_FIRST_JUMP_REACHES : prior_of_passing(context, k), gap,
                      decoding)) {
        while (k < max &&
               code_at_least(context, DECIDE_ABOVE, k + 1, prior_of_passing(context, k), gap, decoding))
            k++;
        return k;
    }
    for (k--;
         k > 0 && !code_at_least(context, DECIDE_BELOW, k, prior_of_stopping(context, k), gap, decoding);)
        k--;
    return k;
}

/* Codes the next high bit of a jump of magnitude k, and returns the bit. `bits_left` bits of the jump are
 * still to be coded, and `prefix` is the bits above them, including the leading one. Smaller jumps are more
 * likely, so the prior favours a 0, by the ratio of the bit's value to the mean, up to a limit. */
BF_INLINE bool code_high_bit(const adaptive_context *context, uint32_t k, uint64_t prefix, uint32_t bits_left,
                             uint64_t gap, bool decoding) {
    assert(bits_left > 0 && prefix < 1 << ADAPTIVE_HIGH_BITS);
    const mixer_input inputs[] = {
        match_input(context, DECIDE_HIGH_BIT, context->predicted >> bits_left == prefix,
                    context->predicted >> (bits_left - 1) & 1),
        {&context->by_jump[ROW_SIZE * k + ROW_HIGH_BITS + prefix], RATE_HIGH_BIT_BY_JUMP},
        {&context->tables->by_magnitude[k][ROW_HIGH_BITS + prefix], RATE_HIGH_BIT},
        {&context->tables->small
              .high_bit_by_offset[offset_index(k, context->pivot, ADAPTIVE_OFFSETS / 2 - 1)][prefix > 1],
         RATE_HIGH_BIT_BY_OFFSET}};
    int32_t prior = -MIN(ratio_to_mean(context, bits_left - 1), PRIOR_MIXED_BIT_LIMIT >> (k - bits_left));
    return code_mixed(MIX_AS_BIT, context->coder, prior, inputs, COUNT_OF(inputs), context->rate_shift,
                      gap >> (bits_left - 1) & 1, decoding);
}

/* Codes bit `position` of a jump with a prior and no weights, and returns the bit. This is the fast way to
 * code the second high bit of a large jump when jumps do not recur. */
BF_INLINE bool code_plain_bit(const adaptive_context *context, uint32_t position, uint64_t gap,
                              bool decoding) {
    return code_mixed(MIX_AS_BIT, context->coder,
                      -MIN(ratio_to_mean(context, position), PRIOR_PLAIN_BIT_LIMIT), NULL, 0, 0,
                      gap >> position & 1, decoding);
}

/* Codes `low`, the last `length` bits of a jump of magnitude k whose other bits are `prefix`, and returns
 * them.
 *
 * The model guesses these bits. The guess comes from the predicted gap if that has the same prefix, and
 * otherwise from the last jump with the same magnitude and prefix. One decision says whether the guess is
 * right. If it is wrong, the bits are coded uniformly among the other values: with 3 bits and a guess of 2,
 * the values 0, 1, 3, ..., 7 are coded as 0 to 6. When jumps do not recur the decision is skipped, but the
 * hit rate is still updated, so that guessing can resume. */
BF_INLINE uint64_t code_low_bits(const adaptive_context *context, adaptive_model *model, uint32_t k,
                                 uint64_t prefix, uint32_t length, uint64_t low, bool decoding) {
    uint32_t *last_low = &context->tables->last_low_bits[k][prefix % (1 << ADAPTIVE_HIGH_BITS)];
    bool agrees = context->predicted >> length == prefix;
    uint64_t guess = low_bits(agrees ? context->predicted : *last_low, length);
    const mixer_input inputs[] = {match_input(context, DECIDE_GUESS, agrees, true),
                                  {&context->by_jump[ROW_SIZE * k + ROW_GUESS], RATE_GUESS_BY_JUMP},
                                  {&context->tables->by_magnitude[k][ROW_GUESS], RATE_GUESS}};
    if (!context->jumps_recur) {
        low = code_upto(context->coder, top_of(length), low, decoding);
    } else if (code_mixed(MIX_AS_BRANCH, context->coder, length > 1 ? PRIOR_GUESS : 0, inputs,
                          COUNT_OF(inputs), context->rate_shift, low == guess, decoding)) {
        low = guess;
    } else {
        low = code_upto(context->coder, top_of(length) - 1, low - (low > guess), decoding);
        low += low >= guess;
    }
    if (length >= HIT_RATE_MIN_BITS)
        model->hit_rate +=
            (low == guess ? HIT_RATE_ONE / HIT_RATE_SPAN : 0) - model->hit_rate / HIT_RATE_SPAN;
    *last_low = (uint32_t)low;
    return low;
}

/* Codes a gap that is known not to be 0, and returns it: its magnitude, its high bits, and its low bits. */
BF_INLINE uint64_t code_jump(adaptive_context *context, adaptive_model *model, uint64_t slack, uint64_t gap,
                             bool decoding) {
    context->jumps_recur = model->hit_rate >= HIT_RATE_THRESHOLD || context->match_strength > 1;
    context->pivot_ratio = LOG_ODDS(1 << MEAN_FRACTION_BITS) / (int32_t)(model->mean >> context->pivot);
    size_t last_offset = offset_index(model->last_magnitude, context->pivot, ADAPTIVE_MAX_LAST_OFFSET);
    context->by_offset = context->tables->small.magnitude_by_offsets[last_offset][model->run > 0];

    uint32_t k = code_magnitude(context, floor_log2(slack), gap, decoding);
    if (k == 0) return 1;
    uint64_t prefix = 2 + code_high_bit(context, k, 1, k, gap, decoding);
    if (k == 1) return prefix;
    prefix =
        2 * prefix + (k < 4 || context->jumps_recur ? code_high_bit(context, k, prefix, k - 1, gap, decoding)
                                                    : code_plain_bit(context, k - 2, gap, decoding));
    if (k == ADAPTIVE_HIGH_BITS) return prefix;
    uint32_t low_length = k - ADAPTIVE_HIGH_BITS;
    return prefix << low_length |
           code_low_bits(context, model, k, prefix, low_length, low_bits(gap, low_length), decoding);
}

/* ---- Coding and learning a gap ---- */

/* Returns the mean after one more jump. The mean moves all the way to the first jump, and a smaller part of
 * the way to later ones, down to an eighth. An outlier counts as 8 times the mean. */
BF_INLINE uint64_t updated_mean(uint64_t mean, uint64_t jump, uint32_t jump_count) {
    uint64_t target = MIN(jump, top_of(MEAN_MAX_JUMP_BITS)) << MEAN_FRACTION_BITS;
    if (target >> MEAN_OUTLIER_SHIFT > mean) target = mean << MEAN_OUTLIER_SHIFT;
    return mean + (uint64_t)((int64_t)(target - mean) >> MIN(floor_log2(jump_count + 1), MEAN_MAX_SHIFT));
}

/* Updates the model after `gap`, the gap of the value at `index`. `was_predicted` says whether there was a
 * match that predicted this gap. A match is kept while it predicts jumps correctly; otherwise each jump
 * replaces it with the latest earlier occurrence of the history. */
BF_INLINE void learn_gap(adaptive_model *model, uint64_t gap, bool was_predicted, size_t index) {
    model->zero_pattern = 2 * model->zero_pattern + (gap == 0);
    model->match_index += model->match_index > 0;
    model->matched = MIN(model->matched + (gap > 0), ADAPTIVE_MAX_MATCHED) & -(uint32_t)was_predicted;
    if (gap == 0) {
        model->run++;
        return;
    }
    model->mean = updated_mean(model->mean, gap, model->jump_count);
    /* The first value says little about the later gaps, so it is not counted as a jump. */
    model->jump_count += index > 0 && model->jump_count < ADAPTIVE_MAX_JUMPS;
    model->history = model->history << 16 | mix_hash((uint32_t)gap + mix_hash(model->run)) >> 16;
    model->last_jump = (uint32_t)gap;
    model->last_magnitude = floor_log2(gap);
    model->last_run = model->run;
    model->run = 0;

    uint32_t *entry = &model->tables->match_table[context_hash(model, model->history)];
    model->match_index = model->matched ? model->match_index : *entry;
    *entry = (uint32_t)index + 1;
}

/* Returns the context for the gap of the value at `index`. `values` must contain the values before that
 * index, in a decoder too. `step` is 1 for a strict list and 0 otherwise. */
BF_INLINE adaptive_context context_of_gap(range_coder *coder, const adaptive_model *model, const void *values,
                                          size_t index, uint64_t step, bool wide) {
    adaptive_context context = {.coder = coder,
                                .tables = model->tables,
                                .rate_shift = MIN(floor_log2(index + 64) / 2, ADAPTIVE_MAX_RATE_SHIFT)};
    context.is_first_jump = index > 0 && model->jump_count == 0;
    context.pivot = floor_log2(model->mean) - MEAN_FRACTION_BITS;
    context.by_jump = &model->tables->hashed[context_hash(model, model->last_jump << ADAPTIVE_RUN_BITS |
                                                                     MIN(model->run, ADAPTIVE_MAX_RUN))];
    assert(model->match_index == 0 || model->match_index < index);
    if (model->match_index > 0) {
        context.predicted = gap_between(value_at(values, model->match_index - 1, wide),
                                        value_at(values, model->match_index, wide), step);
        context.match_strength = 1 + model->matched;
    }
    return context;
}

/* Codes the gap of the value at `index`, updates the model, and returns the gap. `values` and `step` are as
 * for context_of_gap. `slack` is the largest possible gap and must not be 0. A damaged stream can give a gap
 * over `slack`, though not of a greater magnitude, so a decoder must check the result. */
BF_INLINE uint64_t code_adaptive_gap(range_coder *coder, adaptive_model *model, const void *values,
                                     size_t index, uint64_t step, uint64_t slack, uint64_t gap, bool wide,
                                     bool decoding) {
    assert(slack > 0);
    adaptive_context context = context_of_gap(coder, model, values, index, step, wide);
    gap = code_is_zero(&context, model, gap == 0, decoding)
              ? 0
              : code_jump(&context, model, slack, gap, decoding);
    learn_gap(model, gap, (context.match_strength > 0) & (gap == context.predicted), index);
    return gap;
}

#endif
