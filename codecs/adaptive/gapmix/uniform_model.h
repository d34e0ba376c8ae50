/* gapmix's model for a list with no structure, in which every list of the shape is equally likely. The model
 * has nothing to learn, and comes within a few thousandths of a bit per value of the floor (the entropy
 * bound).
 *
 * The possible gaps are divided into *buckets* of equal size. The model asks of each bucket in turn whether
 * it contains the gap, and then codes the offset within the bucket with all offsets equally likely. For
 * example, 10 values with a slack of 1000 have a mean gap of about 100 and buckets of 16. The gap 37 is then
 * coded as no (0 to 15), no (16 to 31), yes (32 to 47), and the offset 5. */
#ifndef BITFLOOR_GAPMIX_UNIFORM_MODEL_H
#define BITFLOOR_GAPMIX_UNIFORM_MODEL_H

#include "codecs/adaptive/gapmix/range_coder.h"

/* Returns the *slack* of a list of this shape, which is the most that its gaps can add up to. While a list is
 * coded, each gap is subtracted from the slack, so the slack is always the largest possible next gap. */
BF_INLINE uint64_t slack_of(bf_shape shape) {
    return top_of(shape.width) - (shape.count - 1) * shape.strict;
}

/* A probability costs a division, so it is reused while many values remain, when it hardly changes. */
enum {
    UNIFORM_REUSE_ACROSS_BUCKETS = 64, /* with this many values left, a gap's buckets share a probability */
    UNIFORM_REUSE_ACROSS_GAPS = 1024,  /* with this many values left, consecutive gaps share one too */
    UNIFORM_REFRESH_PERIOD = 32        /* the number of consecutive gaps that share it */
};

/* Returns the probability, in units of 2^-32, that the next gap is less than `bucket_size`, when `remaining`
 * gaps add up to at most `slack`. The formula is exact if `remaining` or `bucket_size` is 1. Otherwise it is
 * a Pade approximant of 1 - (1 - bucket_size / (slack + 1))^remaining. Large operands are first scaled down
 * to 30 bits, so that the division fits in 64. */
BF_INLINE uint32_t bucket_probability(uint64_t slack, uint64_t remaining, uint64_t bucket_size) {
    unsigned shift = MAX(bitlen(slack | remaining * bucket_size), 30) - 30;
    uint64_t divisor = (slack >> shift) + ((remaining + (remaining - 1) * (bucket_size - 1) / 2) >> shift);
    return (uint32_t)MIN((remaining * bucket_size >> shift << 32) / divisor, UINT32_MAX);
}

/* What the model reuses from one gap to the next. Initialise it with zeros. */
typedef struct {
    uint64_t bucket_size; /* a power of two from an eighth to a quarter of the mean gap, but at least 1 */
    uint32_t probability; /* of the first bucket */
} uniform_model;

/* Codes one gap and returns it. `slack` is the largest possible gap, and `remaining` is the number of values
 * left to code, including this one. A decoder's result is at most `slack` for any input. */
BF_INLINE uint64_t code_uniform_gap(range_coder *coder, uniform_model *model, uint64_t slack,
                                    uint64_t remaining, uint64_t gap, bool decoding) {
    if (remaining < UNIFORM_REUSE_ACROSS_GAPS || remaining % UNIFORM_REFRESH_PERIOD == 0 ||
        model->bucket_size == 0) {
        model->bucket_size = ((UINT64_C(1) << floor_log2_ratio(slack, remaining)) + 3) / 4;
        model->probability = bucket_probability(slack, remaining, model->bucket_size);
    }
    uint64_t bucket_size = model->bucket_size, start = 0;
    /* The last bucket needs no decision, because the gap must be in it. */
    for (uint32_t probability = model->probability;
         slack - start >= bucket_size &&
         !code_branch(coder, probability, gap - start < bucket_size, decoding);) {
        start += bucket_size;
        if (remaining < UNIFORM_REUSE_ACROSS_BUCKETS && slack - start >= bucket_size)
            probability = bucket_probability(slack - start, remaining, bucket_size);
    }
    return start + code_upto(coder, MIN(slack - start, bucket_size - 1), gap - start, decoding);
}

#endif
