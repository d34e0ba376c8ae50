/* Lists and codecs for tests. */
#ifndef BITFLOOR_TEST_LISTS_H
#define BITFLOOR_TEST_LISTS_H

#include "codecs/codec.h"

/* The test fails if it does not open. */
bf_codec *open_codec(const char *spec);

/* Decimal numbers, with spaces between, as a list that the caller frees. */
void *parse_list(const char *text, unsigned width, size_t *count);

/* The stream, which the caller frees; the test fails unless it encodes. */
uint8_t *encode_list(const bf_codec *codec, bf_shape shape, const void *values, size_t *size);

/* Calls `test` with the method's name, then with each parameter at other values, then with all of them
 * changed. */
void each_spec_of(const bf_method *method, void (*test)(const bf_method *method, const char *spec));

#endif
