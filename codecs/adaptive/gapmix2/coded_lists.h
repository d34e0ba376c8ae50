/* A whole list in the range coder, in one of three ways:
 *
 *   uniform    every list of the shape is as likely as any other
 *   spread     the span from the first value to the last, and the values between as a uniform list
 *   adaptive   the gaps after the first value, under gapmix's adaptive model
 *
 * A stream of at least floor_size bytes is uniform, so that costs no decision. A shorter one opens with the
 * choice between the other two, and has the first value last: in a short list as its free ending. */
#ifndef BITFLOOR_GAPMIX2_CODED_LISTS_H
#define BITFLOOR_GAPMIX2_CODED_LISTS_H

#include "codecs/codec.h"

/* For a valid list of two values or more. BF_NO_SPACE also means that the stream would be too long to be told
 * from a uniform one, or, from bf_encode_spread, that it is not expected to fit. */
bf_status bf_encode_uniform(ENCODER_PARAMETERS);
bf_status bf_encode_spread(ENCODER_PARAMETERS);
bf_status bf_encode_adaptive(ENCODER_PARAMETERS);

/* Gives up at once if the start of the list takes far more than its share of the capacity. */
bf_status bf_encode_adaptive_if_promising(ENCODER_PARAMETERS);

bf_status bf_decode_coded_list(DECODER_PARAMETERS);

#endif
