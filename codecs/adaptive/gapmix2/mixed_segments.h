/* gapmix2's method of *mixed segments*. As in gapfit, the list is cut into segments, and each segment is
 * transformed into one or two columns of numbers. Here each column opens with bits that give its kind:
 *
 *   0    static: gapfit's own column, with a fixed table of bins
 *   10   bins: a table of bins, and then the numbers under an adaptive model of their bins
 *   11   steps: the shape of the list of the numbers' running sums, and then that list's gap sequence
 *
 * The last two kinds are range-coded in a substream. parts.h defines substreams and gap sequences. The last
 * kind is allowed only for a segment's steps, and only if no differences of them were taken. */
#ifndef BITFLOOR_GAPMIX2_MIXED_SEGMENTS_H
#define BITFLOOR_GAPMIX2_MIXED_SEGMENTS_H

#include "codecs/codec.h"

/* Encodes a valid list of at least two values as mixed segments. Returns BF_OK and sets *size, or returns
 * BF_NO_SPACE or BF_NO_MEMORY. */
bf_status bf_gapmix2_encode_mixed(ENCODER_PARAMETERS);

/* Decodes a stream of mixed segments, whose tag the caller has checked. Returns BF_OK or BF_CORRUPT. */
bf_status bf_gapmix2_decode_mixed(DECODER_PARAMETERS);

#endif
