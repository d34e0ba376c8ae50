/* A *segment* is a range coder's stream inside a stream of bits: its size, padding to a whole byte, and its
 * bytes. */
#ifndef BITFLOOR_GAPMIX2_SEGMENTS_H
#define BITFLOOR_GAPMIX2_SEGMENTS_H

#include "codecs/adaptive/gapfit/stream.h"
#include "codecs/adaptive/gapmix/range_coder.h"

static inline void put_segment(bit_writer *out, const uint8_t *bytes, size_t size) {
    put_delta(out, size + 1);
    put_bits(out, 0, -out->used % 8);
    if (out->size + size <= out->capacity) memcpy(out->out + out->size, bytes, size);
    out->size += size;
}

/* The reader moves on to the segment's end. */
static inline range_coder open_segment(gapfit_reader *in) {
    bit_reader *stream = &in->fields.reader;
    uint64_t size = read_delta(in) - 1;
    in->damaged |= get_bits(stream, -bits_read(stream) % 8) != 0;
    size_t start = check_range(in, bits_read(stream) / 8, 0, stream->size);
    size = check_range(in, size, 0, stream->size - start);
    seek_bits(stream, 8 * (start + size));
    return start_decoding(stream->in + start, size);
}

#endif
