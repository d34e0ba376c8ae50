/* What a modelled column expects of its next residual: a bell curve for the ordinary ones, and an anchor for
 * those that lie far outside the curve. */
#ifndef BITFLOOR_GAPMIX2_TREND_H
#define BITFLOOR_GAPMIX2_TREND_H

#include "codecs/adaptive/gapmix2/raw/number_model.h"

enum { TREND_RECENT = 4, TREND_TAPS = TREND_RECENT + 1, TREND_WEIGHT_BITS = 12 };

/* The curve's centre comes from a linear filter. Its *taps* are the latest residuals and the one a lag ago,
 * each measured from the mean. The filter learns from signs alone (sign-sign LMS), so an outlier cannot upset
 * it. All sums wrap around, which makes the curve useless for residuals of over 48 bits, but harmless. */
typedef struct {
    uint64_t recent[TREND_RECENT];   /* the latest residuals, the very latest first */
    uint64_t mean, taps[TREND_TAPS]; /* in the units of a bell_curve */
    uint64_t weights[TREND_TAPS];
    bell_curve bell;
    uint64_t updates;
    /* The value that most of the far jumps go to, such as a counter's start or a mark for "missing". It is
     * elected by a running vote, as in Boyer and Moore's majority algorithm. */
    uint64_t anchor;
    int anchor_votes;
} residual_trend;

/* Starts a trend, which is all zeros, at a typical residual. `span` is the width of the residuals' range. */
static inline void start_trend(residual_trend *trend, uint64_t residual, uint64_t span) {
    for (size_t j = 0; j < TREND_RECENT; j++) trend->recent[j] = residual;
    trend->mean = residual << BELL_FRACTION_BITS;
    trend->bell.spread = 2 * MIN(span, UINT64_C(1) << 56) + 8;
}

BF_INLINE int64_t sign_of(uint64_t number) {
    return ((int64_t)number > 0) - ((int64_t)number < 0);
}

/* Moves an average by 2^-shift of its distance from a sample. */
BF_INLINE uint64_t blend(uint64_t average, uint64_t sample, unsigned shift) {
    return average + (uint64_t)((int64_t)(sample - average) >> shift);
}

/* Returns the bell curve of the next residual. */
BF_INLINE bell_curve expect_residual(residual_trend *trend, uint64_t lagged_residual) {
    uint64_t sum = 0;
#pragma GCC unroll 8
    for (size_t j = 0; j < TREND_TAPS; j++) {
        trend->taps[j] =
            ((j < TREND_RECENT ? trend->recent[j] : lagged_residual) << BELL_FRACTION_BITS) - trend->mean;
        sum += trend->taps[j] * trend->weights[j];
    }
    trend->bell.centre = trend->mean + (uint64_t)((int64_t)sum >> TREND_WEIGHT_BITS);
    return trend->bell;
}

/* Learns from the value and the residual that followed expect_residual. Everything learns fast at first. */
BF_INLINE void learn_residual(residual_trend *trend, uint64_t value, uint64_t residual) {
    uint64_t scaled = residual << BELL_FRACTION_BITS, error = scaled - trend->bell.centre,
             spread = trend->bell.spread;
    unsigned age = bitlen(++trend->updates);
    int64_t step = sign_of(error) * (512 >> MIN(age / 2, 5));
#pragma GCC unroll 8
    for (size_t j = 0; j < TREND_TAPS; j++) trend->weights[j] += (uint64_t)(step * sign_of(trend->taps[j]));
    /* A logistic distribution's spread is about 3/4 of its mean error. */
    uint64_t size = MIN(distance_from_zero(error), 8 * spread);
    trend->bell.spread = MIN(blend(spread, size - size / 4 + 4, MIN(age, 5)), UINT64_C(1) << 58);
    /* A far residual moves the mean no more than one that is 8 spreads from the centre. */
    trend->mean = blend(trend->mean, trend->bell.centre + (error >> 63 ? -size : size), MIN(age, 5));

    /* A residual is far if it is about three bits longer than the spread. */
    int surprise = (int)bitlen(distance_from_zero(residual)) + BELL_FRACTION_BITS - 3 - (int)bitlen(spread);
    if (surprise <= 0) return;
    trend->anchor_votes = MIN(trend->anchor_votes + (value == trend->anchor ? 8 * surprise : -surprise), 256);
    if (trend->anchor_votes >= 0) return;
    trend->anchor = value;
    trend->anchor_votes = 4 * surprise;
}

/* Adds a residual to the latest ones, whether or not it was coded. */
BF_INLINE void note_residual(residual_trend *trend, uint64_t residual) {
    for (size_t j = TREND_RECENT - 1; j > 0; j--) trend->recent[j] = trend->recent[j - 1];
    trend->recent[0] = residual;
}

#endif
