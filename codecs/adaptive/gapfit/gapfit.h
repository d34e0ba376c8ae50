/* gapfit, for a codec that offers it as one of its methods. */
#ifndef BITFLOOR_GAPFIT_H
#define BITFLOOR_GAPFIT_H

#include "codecs/codec.h"

/* A fitted stream opens with this many zeros. That leaves the other tags to gapmix2. */
enum { FITTED_TAG_BITS = 4 };

/* Whether the list has a chance of being smaller in segments than as interpolative's stream. */
bool bf_model_may_help(bf_shape shape, const void *values);

/* How many gaps were coded as they are, with no transform; and of those, how many as bf_put_column counts. */
typedef struct {
    size_t plain_gaps, spike_gaps;
} gapfit_statistics;

/* The fitted stream, whatever its size, of a valid list of two values or more. It adds to *found. */
bf_status bf_encode_fitted(ENCODER_PARAMETERS, gapfit_statistics *found);

/* Decodes a stream of bf_encode_fitted. Both functions use only the kernels of `codec`, not its settings. */
bf_status bf_decode_fitted(DECODER_PARAMETERS);

#endif
