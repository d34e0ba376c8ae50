/* A list as its first value and then pieces, each a transform and its one or two columns. How a column is
 * coded is up to the codec. */
#ifndef BITFLOOR_GAPFIT_PIECES_H
#define BITFLOOR_GAPFIT_PIECES_H

#include "codecs/adaptive/gapfit/column_writer.h"

typedef struct {
    size_t longest_piece;
    bit_cost least_gain;    /* for each value, from a cut */
    size_t shortest_period; /* to take differences over */
    void (*put_column)(void *context, column_writer *work, bit_writer *out, column_source numbers);
    void *context;
} piece_options;

/* For a valid list of two values or more. False if memory runs out. */
bool bf_put_pieces(const bf_kernels *kernels, const piece_options *options, bf_shape shape,
                   const void *values, bit_writer *out);

bf_status bf_read_pieces(fit_reader *in, void (*read_column)(fit_reader *in, column_target *to),
                         bf_shape shape, void *values);

#endif
