/* gapmix2's methods that put a whole list in the range coder. There are three:
 *
 *   uniform    all the gaps under gapmix's uniform model
 *   span       the distance from the first value to the last, and the values between under the uniform model
 *   adaptive   the gaps after the first value under gapmix's adaptive model
 *
 * A uniform list takes about as many bytes as the floor (the entropy bound) of its shape, and the other two
 * methods are only useful if they take fewer. The stream's size therefore says whether the method is uniform,
 * at no cost. A stream shorter than the floor opens with the choice between span and adaptive, and ends with
 * the list's first value.
 *
 * Each encoder needs a valid list of at least two values. It returns BF_OK and sets *size, or returns
 * BF_NO_SPACE if the stream exceeds `capacity`. The span and adaptive encoders also return BF_NO_SPACE if the
 * stream is not shorter than the floor. */
#ifndef BITFLOOR_GAPMIX2_WHOLE_LIST_H
#define BITFLOOR_GAPMIX2_WHOLE_LIST_H

#include "codecs/codec.h"

/* Encodes with the uniform method. A stream that is shorter than the floor is padded with zeros to that
 * size. */
bf_status bf_gapmix2_encode_uniform(ENCODER_PARAMETERS);

/* Encodes with the span method. Returns BF_NO_SPACE without trying if an estimate of the size does not
 * fit. */
bf_status bf_gapmix2_encode_span(ENCODER_PARAMETERS);

/* Encodes with the adaptive method. */
bf_status bf_gapmix2_encode_adaptive(ENCODER_PARAMETERS);

/* Encodes with the adaptive method, but first tries about an eighth of the list. Returns BF_NO_SPACE if that
 * part takes far more than its share of `capacity`. */
bf_status bf_gapmix2_encode_adaptive_if_promising(ENCODER_PARAMETERS);

/* Decodes a stream of any of the three methods, whose first byte must be at least GAPMIX2_WHOLE_LIST_TAG.
 * Returns BF_OK or BF_CORRUPT. */
bf_status bf_gapmix2_decode_whole_list(DECODER_PARAMETERS);

#endif
