/* gapfit's *fitted stream*, which is its stream of segments, for a codec that offers it as one of several
 * methods. gapmix2 does so. */
#ifndef BITFLOOR_GAPFIT_H
#define BITFLOOR_GAPFIT_H

#include "codecs/codec.h"

/* A fitted stream opens with this many zero bits. gapmix2 uses the other tags for its other methods. */
enum { FITTED_TAG_BITS = 4 };

/* Returns whether the fitted stream has a chance of being smaller than interpolative's. The test is quick,
 * and rules out only short lists. */
bool bf_model_may_help(bf_shape shape, const void *values);

/* What the encoder learnt about a list. gapmix2 uses it to decide which slower methods are worth trying. */
typedef struct {
    size_t plain_gaps; /* how many gaps were coded unchanged: with no unit, grid or differences */
    size_t spike_gaps; /* about how many of those were spikes, as bf_put_column defines them */
} gapfit_statistics;

/* Writes the fitted stream of a valid list of at least two values, even if another stream would be smaller,
 * and adds to the counts in *statistics. Returns BF_NO_MEMORY, or else sets *size to the stream's size and
 * returns BF_OK or BF_NO_SPACE. Uses only the kernels of `codec`, and not its settings. */
bf_status bf_encode_fitted(ENCODER_PARAMETERS, gapfit_statistics *statistics);

/* Decodes a fitted stream, or returns BF_CORRUPT. Uses only the kernels of `codec`, and not its settings. */
bf_status bf_decode_fitted(DECODER_PARAMETERS);

/* ---- Values in any order ---- */

/* The *raw stream* is what gapfit:raw=1 writes for a list of at least two values. It also opens with
 * FITTED_TAG_BITS zero bits. These functions use only the kernels of `codec`, and not its settings. */

/* Returns the largest size of a raw stream. */
size_t bf_raw_fitted_max_size(bf_shape shape);

/* Writes the raw stream of at least two values. Returns BF_BAD_ARGUMENT if the values break the shape, or
 * BF_NO_MEMORY. Otherwise sets *size to the stream's size, and returns BF_OK or BF_NO_SPACE. */
bf_status bf_encode_raw_fitted(ENCODER_PARAMETERS);

/* Decodes a raw stream, or returns BF_CORRUPT. Allocates no memory. */
bf_status bf_decode_raw_fitted(DECODER_PARAMETERS);

/* Names the fields of a raw stream. */
void bf_describe_raw_fitted(const bf_codec *codec, bf_shape shape, bf_fields *fields);

#endif
