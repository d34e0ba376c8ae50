/* What a general compressor finds: stretches of gaps that have come before, however long ago (Ziv and Lempel,
 * 1977).
 *
 * With the repeated gaps taken out, the literals still make a list, which is shorter and has the same first
 * value:
 *
 *   values     10  13  20  23  30  33  40  41     gaps 3 7 3 7 3 7 1
 *   repeat     2 literals, then 4 gaps from 2 before
 *   literals   10  13  20  21
 *
 * The stream is the tag, the numbers of repeats and of repeated gaps, the repeats in a range-coded segment,
 * and then the shorter list's own stream, in any other method. */
#ifndef BITFLOOR_GAPMIX2_REPEATS_H
#define BITFLOOR_GAPMIX2_REPEATS_H

#include "codecs/codec.h"

/* For a valid list. It gives BF_NO_SPACE at once where it expects to save little on `capacity`, which is what
 * the list takes without repeats. */
bf_status bf_encode_repeats(ENCODER_PARAMETERS);
bf_status bf_decode_repeats(DECODER_PARAMETERS);

#endif
