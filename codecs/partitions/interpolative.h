/* Binary interpolative coding, for a codec that uses it as one of several formats.
 *
 * The stream opens with a tag, the number 1 in `tag_bits` bits, which tells it from that codec's other
 * formats. With tag_bits == 0 it is the stream of the codec `interpolative`. */
#ifndef BITFLOOR_INTERPOLATIVE_H
#define BITFLOOR_INTERPOLATIVE_H

#include "codecs/codec.h"

/* Returns the most bytes that a list of this shape takes, not counting the tag. */
static inline size_t bf_interpolative_max_size(bf_shape shape) {
    return 1 + whole_bytes(shape.count * shape.width);
}

/* Encodes a list as a method's encode does. *size is set even with BF_NO_SPACE, so a capacity of 0 measures
 * the stream. */
bf_status bf_interpolative_encode(const bf_kernels *kernels, unsigned tag_bits, bf_shape shape,
                                  const void *values, uint8_t *out, size_t capacity, size_t *size);

/* Decodes a list as a method's decode does. The tag is skipped, since the caller has already tested it. */
bf_status bf_interpolative_decode(const bf_kernels *kernels, unsigned tag_bits, bf_shape shape,
                                  const uint8_t *in, size_t size, void *values);

#endif
