/* varint: each gap in LEB128, as in Protocol Buffers: 7 bits a byte, lowest first, with the top bit set in
 * every byte but the last. */
#include "codecs/codec.h"
#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"

enum { CHUNK = 64 };

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return shape.count * leb128_size(top_of(shape.width));
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    (void)codec;
    byte_writer writer = start_bytes(out, capacity);
    gap_walk walk = start_gaps(shape, false);
    for (size_t i = 0; i < shape.count; i++) put_leb128(&writer, take_gap(&walk, values, i, wide));
    return walk.invalid ? BF_BAD_ARGUMENT : finish_bytes(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

/* A bit for each of the chunk's bytes, set where a number goes on. */
BF_INLINE uint64_t continuations(const uint8_t *chunk) {
    uint64_t mask = 0;
    for (size_t at = 0; at < CHUNK; at += 8)
        mask |= (load_le64(chunk + at) & CONTINUES) * UINT64_C(0x0002040810204081) >> 56 << at;
    return mask;
}

/* With all of a chunk's ends known at once, no number waits for the length of the one before. Takes numbers
 * up to the first that is over 4 bytes, and returns how many. */
BF_INLINE size_t get_chunk(byte_reader *reader, gap_walk *walk, void *values, bool wide) {
    const uint8_t *chunk = reader->at;
    uint64_t goes_on = continuations(chunk), too_long = goes_on & goes_on >> 1 & goes_on >> 2 & goes_on >> 3;
    size_t count = 0, start = 0;
    if (goes_on == 0) {
        for (; count < CHUNK; count++)
            set_value(values, count, walk->last += chunk[count] + walk->step, wide);
        start = CHUNK;
    }
    for (uint64_t ends = goes_on ? ~goes_on & ((too_long & -too_long) - 1) : 0; ends; ends &= ends - 1) {
        uint32_t word = load_le32(chunk + start), last_byte = ~word & (uint32_t)CONTINUES;
        set_value(values, count++,
                  walk->last += join_groups(word & (last_byte ^ (last_byte - 1))) + walk->step, wide);
        start = (unsigned)__builtin_ctzll(ends) + 1;
    }
    reader->at += start;
    return count;
}

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    (void)codec;
    byte_reader reader = {in, in + size};
    gap_walk walk = start_gaps(shape, false);
    uint64_t gap = 0;
    for (size_t done = 0; done < shape.count; done++) {
        if (shape.count - done > CHUNK && bytes_from(&reader, reader.at) >= CHUNK + 4 && gap >> 28 == 0)
            done += get_chunk(&reader, &walk, (uint8_t *)values + done * value_size(wide), wide);
        if (!get_leb128(&reader, &gap)) return BF_CORRUPT;
        set_value(values, done, add_gap(&walk, gap), wide);
    }
    return walk.invalid || reader.at != reader.end ? BF_CORRUPT : BF_OK;
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

const bf_method bf_varint = {
    .name = "varint",
    .summary = "each gap in LEB128, as in Protocol Buffers",
    .family = FAMILY_BYTES,
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
