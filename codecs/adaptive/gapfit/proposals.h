/* The encoder's side of the stages of stages.h. For each kind of stage, a *proposer* looks for the structure
 * that the stage removes. If the proposer finds some, it applies the stage, and stage_writer.c then estimates
 * whether the result is smaller.
 *
 * The encoder's numbers are signed, and stand for the decoder's numbers through a *scale*. A common divisor
 * is thereby removed once, and the decoder multiplies by it at no cost while it reads the innermost
 * column. */
#ifndef BITFLOOR_GAPFIT_PROPOSALS_H
#define BITFLOOR_GAPFIT_PROPOSALS_H

#include "codecs/adaptive/gapfit/stages.h"

enum { STAGED_SEGMENT_BITS = 18, LONGEST_STAGED_SEGMENT = 1 << STAGED_SEGMENT_BITS };

/* The decoder's number i is base + unit * numbers[i]. */
typedef struct {
    uint64_t *numbers;
    size_t count;
    uint64_t base, unit;
} scaled_sequence;

/* A stage, applied to a sequence. */
typedef struct {
    gapfit_stage stage;
    scaled_sequence inner;
    uint64_t *side; /* for STAGE_COPIES, the three parts start at multiples of stage.side_count */
} stage_proposal;

/* What a proposer works with. */
typedef struct {
    scaled_sequence sequence; /* at least two numbers */
    bool wide;                /* if false, the decoder works modulo 2^32 */
    bit_cost cost_to_beat;    /* of the best proposal so far */
    size_t lag;               /* what bf_find_lag returned */
    const bf_kernels *kernels;
    binning_scratch *binning;
    void *scratch; /* of proposer_scratch_size bytes */
} stage_search;

/* Returns the scratch memory that any proposer needs for a sequence of this length, in bytes. */
BF_INLINE size_t proposer_scratch_size(size_t count) {
    return 4096 + 48 * count;
}

/* On entry, proposal->inner is the search's sequence, except that its `numbers` is an array to be filled.
 * That array and proposal->side have room for as many numbers as the sequence. A proposer returns false if
 * the stage is not worth an estimate. Otherwise it fills in the arrays, and the rest of the proposal
 * except stage.kind and stage.inner_count. */
typedef bool stage_proposer(const stage_search *search, stage_proposal *proposal);

/* These are in matching.c. bf_propose_differences takes its lag from proposal->stage.lag. */
stage_proposer bf_propose_differences, bf_propose_lookback, bf_propose_runs, bf_propose_copies;

/* These are in alphabets.c. */
stage_proposer bf_propose_dictionary, bf_propose_remainders;

/* Returns a distance above 1 at which the numbers are closer than neighbours are, or 0 if there is none. */
size_t bf_find_lag(const bf_kernels *kernels, const uint64_t *numbers, size_t count, void *scratch);

/* Returns a typical number of a sequence that is not empty: the median of a small sample. */
uint64_t bf_typical_number(const uint64_t *numbers, size_t count);

/* Moves any divisor that the differences of the numbers have in common into the sequence's unit. */
void bf_extract_unit(scaled_sequence *sequence);

/* Returns a - b. If the decoder works modulo 2^32, returns the equivalent number that is closest to 0. */
BF_INLINE uint64_t wrapped_difference(uint64_t a, uint64_t b, bool wide) {
    return wide ? a - b : (uint64_t)(int32_t)(uint32_t)(a - b);
}

/* Returns the absolute value of a signed number. */
BF_INLINE uint64_t magnitude_of(uint64_t number) {
    return number >> 63 ? -number : number;
}

#endif
