/* The adaptive model of a column in any order, which codes all the values after the first in one stream of
 * the range coder. */
#ifndef BITFLOOR_GAPMIX2_COLUMN_MODEL_H
#define BITFLOOR_GAPMIX2_COLUMN_MODEL_H

#include "codecs/adaptive/gapmix2/raw/number_model.h"
#include "codecs/adaptive/gapmix2/raw/predictor.h"
#include "codecs/codec.h"

/* The parameters of the model, which the stream's header stores. */
typedef struct {
    column_predictor predictor;
    number_range residuals;
} column_plan;

/* Encodes a column of at least two values into at most `capacity` bytes, and sets *size. Returns BF_OK,
 * BF_NO_SPACE or BF_NO_MEMORY. */
bf_status bf_encode_modelled(const bf_kernels *kernels, const raw_column *column, const column_plan *plan,
                             uint8_t *out, size_t capacity, size_t *size);

/* Sets *size to the size of that stream, which is extrapolated from a sample if the column is long. Returns
 * BF_OK or BF_NO_MEMORY. */
bf_status bf_estimate_modelled(const bf_kernels *kernels, const raw_column *column, const column_plan *plan,
                               size_t *size);

/* Decodes the values after the first, which must already be in place. */
bf_status bf_decode_modelled(const bf_kernels *kernels, const column_plan *plan, range_coder coder,
                             bf_shape shape, void *values);

#endif
