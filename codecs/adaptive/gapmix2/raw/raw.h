/* gapmix2:raw=1, the format for a *column*: a list whose values are in any order. docs/gapmix2-raw.md
 * specifies it.
 *
 * A column of one value is stored as that value's significant bytes. In any other stream, the first bits name
 * the method:
 *
 *   000  fitted      the stream of gapfit:raw=1, whose own first bits these are
 *   001  modelled    every value under an adaptive model (column_model.h)
 *   010  counted     every value, or every difference, by its count so far (counted.h)
 *   011  dictionary  the distinct values as a sorted list, and a column of ranks
 *   100  divided     a column of remainders and a column of quotients
 *   101  runs        a column of the lengths of runs of equal values, and a column of those values
 *
 * The inner columns of the last three are streams of this format again. raw_encoder.c chooses the method,
 * with the help of planning.h and rewrites.h, and raw_decoder.c reads the stream. */
#ifndef BITFLOOR_GAPMIX2_RAW_H
#define BITFLOOR_GAPMIX2_RAW_H

#include "codecs/codec.h"

/* A dictionary is stored by this same method without raw=1. */
extern const bf_method bf_gapmix2;

typedef enum {
    METHOD_FITTED,
    METHOD_MODELLED,
    METHOD_COUNTED,
    METHOD_DICTIONARY,
    METHOD_DIVIDED,
    METHOD_RUNS,
    RAW_METHODS
} raw_method;

enum {
    RAW_METHOD_BITS = 3,
    RAW_MAX_DEPTH = 3 /* a column inside this many others has no inner columns */
};

/* The widths of the fields in a modelled column's header. */
enum { RAW_SOURCE_BITS_WIDTH = 3, RAW_REACH_WIDTH = 6, RAW_ORDER_WIDTH = 3 };

/* These are the functions of a bf_method. A stream is never larger than bf_raw_fitted_max_size. */
bf_status bf_gapmix2_encode_raw(ENCODER_PARAMETERS);
bf_status bf_gapmix2_decode_raw(DECODER_PARAMETERS);
void bf_gapmix2_describe_raw(const bf_codec *codec, bf_shape shape, bf_fields *fields);

#endif
