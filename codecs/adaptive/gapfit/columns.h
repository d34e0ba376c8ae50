/* Codes a column of numbers: the steps or the remainders of a segment (see model.h). A column opens with one
 * bit that says whether it is dense or sparse.
 *
 * A *dense* column is a single *binned sequence*. Such a sequence is a table of bins (see bins.h), the first
 * state of each lane, and then one field per number. A *lane* is one of several entropy coders that share the
 * table and take turns, so that the decoder can work on several numbers at once. A number's *field* is its
 * position in its bin, followed by the bits that select its lane's next state, unless the lane has no further
 * number. The fields are in the order of the numbers, so the layout suits vectors of any length.
 *
 * A *sparse* column is used when one *common number* makes up most of the column. Only two shorter binned
 * sequences are stored: the other numbers, or *exceptions*, and the length of the *run* of the common number
 * before each exception. For example, 5 5 5 9 5 7 5 5 has the runs 3 and 1, and the exceptions 9 and 7. The
 * fields of the two sequences alternate in blocks of 256. */
#ifndef BITFLOOR_GAPFIT_COLUMNS_H
#define BITFLOOR_GAPFIT_COLUMNS_H

#include "codecs/adaptive/gapfit/bins.h"

/* The stream stores the number of lanes as GAPFIT_MIN_LANES, doubled 0 to 3 times. MOST_LANES are announced
 * instead by an impossible number of state bits, which the true number follows. */
enum { GAPFIT_MIN_LANES = 4, GAPFIT_MOST_LANES_MARK = 15 };

/* The most binned sequences whose fields alternate. */
enum { GAPFIT_MAX_SEQUENCES = 3 };

/* Returns the most state bits that the format allows for a sequence of `count` numbers. The limit keeps the
 * time to build the decoder's table proportional to the length of the sequence. */
BF_INLINE unsigned max_state_bits(size_t count) {
    return MIN(bitlen(count) + 2, MOST_STATE_BITS);
}

/* ---- Writing ---- */

/* A column that is to be written. */
typedef struct {
    const uint64_t *numbers;
    size_t count;
    bool is_steps; /* the numbers are steps, and not their differences or remainders */
    bool is_gaps;  /* the numbers are steps with a unit of 1 and no grid, so they are the list's own gaps */
} gapfit_column_source;

/* Scratch memory for writing columns. The caller sets the first two members, and points each of the last
 * three members at an array with as many elements as the longest column. */
typedef struct {
    const bf_kernels *kernels;
    /* The columns are for gapfit:raw=1. Such columns often have few distinct numbers, so their bins are
     * chosen thoroughly. A large one also gets MOST_LANES, which adds up to 1% to its size and decodes much
     * faster. */
    bool is_raw;
    binning_scratch binning;
    /* A dense column uses the first table. A sparse column uses two, for its runs and its exceptions. */
    gapfit_bins bins[GAPFIT_MAX_SEQUENCES];
    /* True if the column last written was sparse or constant. If false, bins[0] and `symbols` still describe
     * all numbers of that column, and the caller may use them. */
    bool was_sparse;
    ans_encoding encoding;
    uint64_t *exceptions;  /* a sparse column's runs in the first half, and its exceptions in the second */
    uint16_t *symbols;     /* the bin of each number */
    uint16_t *state_codes; /* what ans_encode_symbol returned for each number */
} gapfit_column_writer;

/* Writes a column of at least one number. Returns approximately how many of the numbers are *spikes*: large
 * numbers that nevertheless have a bin to themselves. In a sparse column, only the exceptions are counted.
 * Many spikes suggest that the numbers come from a small set, and not from a smooth distribution. */
size_t bf_put_column(gapfit_column_writer *writer, bit_writer *out, gapfit_column_source column);

/* Writes `parts` binned sequences of `count` numbers each, which follow one another in `numbers`. The headers
 * come first, and then the fields in alternating blocks. The writer needs room for all of the numbers. */
void bf_put_binned_sequences(gapfit_column_writer *writer, bit_writer *out, const uint64_t *numbers,
                             size_t parts, size_t count);

/* ---- Reading ---- */

/* Where a decoded column goes. The decoder never stores a whole column. It builds the segment's values in
 * place: the steps are summed into the values, and then the remainders are added to them.
 *
 * Each number is multiplied by `scale`, increased by `base`, and then used as the two flags say. */
typedef struct gapfit_column_target {
    const bf_kernels *kernels;
    void *values; /* the segment's values */
    size_t count;
    bool wide;           /* the values are uint64_t, and not uint32_t */
    bool is_steps;       /* the numbers are steps, and not their differences or remainders */
    bool is_cumulative;  /* each number is added to `total`, and the value receives that running sum */
    bool adds_to_values; /* the result is added to the value, instead of replacing it */
    uint64_t scale, base;
    uint64_t total;                 /* the running sum; the caller sets its starting value */
    gapfit_column_summary *summary; /* receives a description of the column; not NULL */
    /* If not NULL, this function receives the numbers instead, in order and in blocks of at most BLOCK. */
    void (*use_numbers)(struct gapfit_column_target *target, size_t at, const uint64_t *numbers,
                        size_t count);
} gapfit_column_target;

/* Applies `count` numbers to the target's values, starting at index `at`. Successive calls of this function
 * and of bf_apply_constant must go through the column in order. */
void bf_apply_numbers(gapfit_column_target *target, size_t at, const uint64_t *numbers, size_t count);

/* Like bf_apply_numbers, for `count` copies of one number. */
void bf_apply_constant(gapfit_column_target *target, size_t at, uint64_t number, size_t count);

/* A short run or copy is written as one *burst* of this many bytes, whatever its length, if there is room for
 * the excess. That avoids a loop whose length the CPU could not predict. */
enum { BURST_BYTES = 64 };

/* Writes a burst of values, each of which is `addend` plus the value at the same index of `pattern`. */
BF_INLINE void put_burst(void *to, const void *pattern, uint64_t addend, bool wide) {
    typedef uint32_t narrow_half __attribute__((vector_size(BURST_BYTES / 2)));
    typedef uint64_t wide_half __attribute__((vector_size(BURST_BYTES / 2)));
    for (size_t at = 0; at < BURST_BYTES; at += sizeof(wide_half)) {
        wide_half half;
        memcpy(&half, (const uint8_t *)pattern + at, sizeof half);
        half = wide ? half + addend : (wide_half)((narrow_half)half + (uint32_t)addend);
        memcpy((uint8_t *)to + at, &half, sizeof half);
    }
}

/* Adds to each value from index `lag` on, in ascending order, the value `lag` places before it. */
void bf_add_earlier_values(const bf_kernels *kernels, void *values, size_t count, size_t lag, bool wide);

/* Reads a column of target->count numbers, and applies it to the target. If the column is invalid, marks the
 * stream as damaged, and may leave some of the values unwritten. */
void bf_read_column(gapfit_reader *in, gapfit_column_target *target);

/* The state of reading one binned sequence. */
typedef struct {
    gapfit_bins bins;
    ans_decoder coder;
    unsigned state_bits;
    size_t remaining; /* how many numbers of the sequence have not been read yet */
} binned_reader;

/* Reads everything that comes before the fields of a sequence of `count` numbers. */
void bf_read_binned_header(gapfit_reader *in, size_t count, binned_reader *sequence);

/* Reads the next `count` numbers of a sequence, at most BLOCK. */
void bf_read_binned_block(gapfit_reader *in, binned_reader *sequence, size_t count, uint64_t *numbers);

#endif
