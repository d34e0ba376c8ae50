/* Codes a list as its first value followed by segments. Each segment is its length, its transform, and its
 * one or two columns (see model.h). The caller supplies the coding of a column, so gapfit and gapmix2 share
 * everything else. */
#ifndef BITFLOOR_GAPFIT_SEGMENTS_H
#define BITFLOOR_GAPFIT_SEGMENTS_H

#include "codecs/adaptive/gapfit/columns.h"

typedef struct {
    size_t longest_segment; /* in values; this also bounds the scratch memory, at 28 bytes per value */
    bit_cost least_gain;    /* a run of values is cut in two only if that saves this much per value */
    size_t shortest_period; /* a shorter period of the steps is not used as a lag */
    /* Writes one column. It receives `context`, and scratch memory with which it can call bf_put_column. */
    void (*put_column)(void *context, gapfit_column_writer *writer, bit_writer *out,
                       gapfit_column_source column);
    void *context;
} gapfit_segment_options;

/* Reads one column and applies it to the target, as bf_read_column does. */
typedef void gapfit_column_decoder(gapfit_reader *in, gapfit_column_target *target);

/* Writes a valid list of at least two values. Returns false if memory runs out. The caller finishes `out`,
 * and learns then whether the stream fits. */
bool bf_put_segments(const bf_kernels *kernels, const gapfit_segment_options *options, bf_shape shape,
                     const void *values, bit_writer *out);

/* Reads what bf_put_segments wrote, which must be the rest of the stream. `read_column` must match the
 * put_column that was used. Returns BF_CORRUPT if the stream is invalid, and allocates no memory. */
bf_status bf_read_segments(gapfit_reader *in, gapfit_column_decoder *read_column, bf_shape shape,
                           void *values);

#endif
