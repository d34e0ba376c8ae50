/* gapfit:raw=1 codes values in any order. Each segment of the list passes through a chain of *stages*. A
 * stage is a reversible rule that turns a sequence into an *inner* sequence that is shorter or has smaller
 * numbers, and most stages also produce *side data*. For example:
 *
 *   values                              700 700 700 720 720 750
 *   after runs                          700 720 750               side data: the repeats 2 1 0
 *   after differences                   20 30                     the first number, 700, is in the header
 *   as a column, with a unit of 10      2 3
 *
 * The stream has the stages' headers from the outermost to the innermost, then the last sequence as a column
 * (see columns.h), and then the side data from the innermost stage to the outermost. That is the order in
 * which the decoder needs them. The decoder keeps each inner sequence at the end of the segment's values and
 * undoes the stage in place, so it allocates no memory.
 *
 * stage_reader.c decodes. stage_writer.c chooses and writes the stages, from the proposals of proposals.h. */
#ifndef BITFLOOR_GAPFIT_STAGES_H
#define BITFLOOR_GAPFIT_STAGES_H

#include "codecs/adaptive/gapfit/columns.h"

/* The values of this type are part of the format. */
typedef enum {
    STAGE_NONE,        /* ends the chain */
    STAGE_DIFFERENCES, /* subtracts the number that is a fixed distance earlier */
    STAGE_LOOKBACK,    /* subtracts an earlier number; the side data has the distance for each number */
    STAGE_RUNS,        /* keeps one number of each run; the side data says how often the number repeats */
    STAGE_COPIES,      /* drops stretches that occurred before; the side data says where they are */
    STAGE_DICTIONARY,  /* replaces each number with its index in the side data */
    STAGE_REMAINDERS,  /* rounds each number to a multiple of a divisor; the side data has the remainders */
    STAGE_KINDS
} stage_kind;

enum { STAGE_KIND_BITS = 3, MOST_STAGES = 12, MOST_DICTIONARY_ENTRIES = 4096 };

/* A copy is stored as three numbers, each in a binned sequence of its own. */
enum { COPY_LITERALS, COPY_LENGTH, COPY_DISTANCE, COPY_PARTS };

/* The header of a stage. Members that the kind does not use are 0. */
typedef struct {
    stage_kind kind;
    size_t inner_count; /* the length of the inner sequence; at least 1 */
    size_t side_count;  /* the numbers in the side data, or for STAGE_COPIES the number of copies */
    size_t lag;         /* the distance of STAGE_DIFFERENCES */
    uint64_t first; /* the first number of differences and lookback, and the base of a dictionary's entries */
    uint64_t unit;  /* multiplies the side data of a dictionary or of remainders */
} gapfit_stage;

/* Writes a list of at least one value, in any order, as segments with stages. Returns false if memory runs
 * out. The caller finishes `out`, and learns then whether the stream fits. */
bool bf_put_staged_segments(const bf_kernels *kernels, bf_shape shape, const void *values, bit_writer *out);

/* Reads what bf_put_staged_segments wrote, which must be the rest of the stream. Returns BF_CORRUPT if the
 * stream is invalid. */
bf_status bf_read_staged_segments(gapfit_reader *in, bf_shape shape, void *values);

#endif
