/* gapmix2's method of *repeats*, which is LZ77 (Ziv and Lempel, 1977) on the differences between neighbouring
 * values. It finds what a general-purpose compressor would: stretches that have occurred before, at any
 * distance.
 *
 * The differences that are in no repeat are the *literals*. Added up from the list's first value, they form a
 * shorter list, which any other method can encode:
 *
 *   list           10  13  20  23  30  33  40  41
 *   differences       3   7   3   7   3   7   1
 *   one repeat     2 literals, and then 4 differences copied from a distance of 2
 *   shorter list   10  13  20  21
 *
 * The stream is the tag, the number of repeats, the number of values in the shorter list, a substream with
 * the repeats, and the shorter list's own stream. */
#ifndef BITFLOOR_GAPMIX2_REPEATS_H
#define BITFLOOR_GAPMIX2_REPEATS_H

#include "codecs/adaptive/gapmix2/parts.h"

/* Encodes a valid list with repeats, and calls `encode_shorter` for the shorter list. `capacity` should be
 * about the list's size without repeats, because it is also used to estimate what a repeat saves. Returns
 * BF_OK and sets *size, or returns BF_NO_MEMORY, or BF_NO_SPACE if the stream does not fit or the repeats are
 * expected to save less than about 2%. */
bf_status bf_gapmix2_encode_repeats(ENCODER_PARAMETERS, gapmix2_encoder *encode_shorter);

/* Decodes a stream of repeats, whose tag the caller has checked, and calls `decode_shorter` for the shorter
 * list. Returns BF_OK or BF_CORRUPT. */
bf_status bf_gapmix2_decode_repeats(DECODER_PARAMETERS, gapmix2_decoder *decode_shorter);

#endif
