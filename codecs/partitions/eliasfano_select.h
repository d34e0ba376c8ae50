/* eliasfano:select=1, with the classic index for queries (Vigna, "Quasi-succinct indices", 2013).
 *
 * In LEB128, the size of a plain stream; that stream, of the values themselves even in a strict list; the
 * position in its bitmap of every 128th one, from the first; and then of every 128th zero. A position is
 * little-endian, in the bytes that the bitmap's length in bits needs. */
#ifndef BITFLOOR_ELIASFANO_SELECT_H
#define BITFLOOR_ELIASFANO_SELECT_H

#include "codecs/search/view.h"

/* For a plain stream of at most that many bytes. */
size_t bf_most_with_samples(bf_shape shape, size_t plain_size);

/* Turns the plain stream of *size bytes at `out` into one with an index. */
bf_status bf_add_samples(bf_shape shape, uint8_t *out, size_t capacity, size_t *size);

/* Narrows a stream to the plain one within it. False for damage. */
bool bf_find_plain_stream(bf_shape shape, const uint8_t **in, size_t *size);

bf_status bf_open_sampled_view(search_view *self);

#endif
