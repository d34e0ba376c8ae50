/* gapfit's pieces, where each column opens with its kind:
 *
 *   0    static, as in gapfit
 *   10   a table of bins, and then the numbers under the model of bin_model.h
 *   11   steps under gapmix's adaptive model, after the shape of the list that they add up to
 *
 * The last two are range-coded, in a segment. */
#ifndef BITFLOOR_GAPMIX2_MIXED_PIECES_H
#define BITFLOOR_GAPMIX2_MIXED_PIECES_H

#include "codecs/codec.h"

/* For a valid list of two values or more. Plain gaps are not tried as the last kind, which the whole list has
 * been. */
bf_status bf_encode_mixed(ENCODER_PARAMETERS);
bf_status bf_decode_mixed(DECODER_PARAMETERS);

#endif
