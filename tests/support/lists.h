/* Helpers that build lists, and open and run codecs, for tests. */
#ifndef BITFLOOR_TEST_LISTS_H
#define BITFLOOR_TEST_LISTS_H

#include "codecs/codec.h"

/* Opens a codec, which the caller closes. Fails the test if the spec is invalid. */
bf_codec *open_codec(const char *spec);

/* Parses decimal numbers that are separated by spaces. Returns an array of the type that `width` needs, which
 * the caller frees, and sets `count`. */
void *parse_list(const char *text, unsigned width, size_t *count);

/* Encodes a list. Returns the stream, which the caller frees, and sets `size`. Fails the test on an error. */
uint8_t *encode_list(const bf_codec *codec, bf_shape shape, const void *values, size_t *size);

/* Calls `test` with several specs of a method: its bare name, then each parameter alone at one or two values
 * other than its default, and then all parameters changed together. */
void each_spec_of(const bf_method *method, void (*test)(const bf_method *method, const char *spec));

#endif
