/* A list as its first value and then segments, each a transform and its one or two columns. How a column is
 * coded is up to the codec. */
#ifndef BITFLOOR_GAPFIT_SEGMENTS_H
#define BITFLOOR_GAPFIT_SEGMENTS_H

#include "codecs/adaptive/gapfit/columns.h"

typedef struct {
    size_t longest_segment;
    bit_cost least_gain;    /* for each value, from a cut */
    size_t shortest_period; /* to take differences over */
    void (*put_column)(void *context, gapfit_column_writer *work, bit_writer *out,
                       gapfit_column_source numbers);
    void *context;
} gapfit_segment_options;

/* For a valid list of two values or more. False if memory runs out. */
bool bf_put_segments(const bf_kernels *kernels, const gapfit_segment_options *options, bf_shape shape,
                     const void *values, bit_writer *out);

bf_status bf_read_segments(gapfit_reader *in,
                           void (*read_column)(gapfit_reader *in, gapfit_column_target *to), bf_shape shape,
                           void *values);

#endif
