/* The choice among gapmix2's methods. Repeats are a layer above the others, so they come in from the
 * caller. */
#ifndef BITFLOOR_GAPMIX2_METHODS_H
#define BITFLOOR_GAPMIX2_METHODS_H

#include "codecs/codec.h"

typedef bf_status list_encoder(ENCODER_PARAMETERS);

size_t bf_largest_stream(const bf_codec *codec, bf_shape shape);

/* For a valid list. `repeats` may be NULL. */
bf_status bf_encode_smallest(ENCODER_PARAMETERS, list_encoder *repeats);

/* The tag of repeats is damage here. */
bf_status bf_decode_by_tag(DECODER_PARAMETERS);

#endif
