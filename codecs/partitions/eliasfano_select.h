/* eliasfano:select=1, which adds the classic index for queries (Vigna, "Quasi-succinct indices", 2013).
 *
 * A query must find the nth one or the nth zero of the bitmap. The index stores *samples*, the positions of
 * every 128th one and every 128th zero, so that the search can start nearby. The stream has four parts:
 *
 *   size           The size in bytes of the plain stream, in LEB128.
 *   plain stream   As in eliasfano.c, but of the values themselves instead of ranks, even in a strict list.
 *   one samples    The positions in the bitmap of the ones number 0, 128, 256 and so on.
 *   zero samples   The positions of the zeros number 0, 128, 256 and so on.
 *
 * A sample is little-endian, in as many bytes as the bitmap's length in bits needs. */
#ifndef BITFLOOR_ELIASFANO_SELECT_H
#define BITFLOOR_ELIASFANO_SELECT_H

#include "codecs/search/view.h"

/* Returns the largest size of a stream with samples whose plain stream takes at most `plain_size` bytes. */
size_t bf_max_size_with_samples(bf_shape shape, size_t plain_size);

/* Turns the plain stream of *size bytes at `out` into a stream with samples, in place, and updates *size.
 * Returns BF_NO_SPACE if the result would exceed `capacity`. */
bf_status bf_add_samples(bf_shape shape, uint8_t *out, size_t capacity, size_t *size);

/* Narrows *in and *size from a stream with samples to the plain stream inside it. Returns false if the sizes
 * of the parts do not agree. */
bool bf_find_plain_stream(bf_shape shape, const uint8_t **in, size_t *size);

/* The open_view of a stream with samples. Returns BF_CORRUPT if the sizes of the parts do not agree. */
bf_status bf_open_sampled_view(search_view *view);

#endif
