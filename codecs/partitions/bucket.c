/* bucket: the format of 5snb.club, "Compressing a set of random numbers" (2023).
 *
 * For values of W bits, the top B = min(bits, W) bits of a value select its *bucket*, and the other W - B
 * bits are its *suffix*. The stream has two parts:
 *
 *   counts     The number of values in each of the 2^B buckets, as a big-endian u16. A count of 65,535 or
 *              more is the bytes FF FF and then a big-endian u64.
 *   suffixes   The suffix of each value, big-endian, in whole bytes.
 *
 * For example, with W = 10 and B = 2, the list 5 7 600 has the counts 2 0 1 0 and the suffixes 5 7 88. */
#include "codecs/codec.h"
#include "codecs/io/fields.h"

/* The index of the parameter in codec->settings. */
enum { BUCKET_OPTION_BITS };
enum { BUCKET_LONG_COUNT = 0xFFFF };

/* The sizes that follow from the parameter and the width. */
typedef struct {
    size_t buckets;
    unsigned suffix_bits;
    unsigned stored_bits; /* suffix_bits, rounded up to whole bytes */
} bucket_layout;

static bucket_layout layout_of(const bf_codec *codec, bf_shape shape) {
    unsigned bucket_bits = MIN((unsigned)codec->settings.value[BUCKET_OPTION_BITS], shape.width),
             suffix_bits = shape.width - bucket_bits;
    return (bucket_layout){(size_t)1 << bucket_bits, suffix_bits, 8 * (unsigned)whole_bytes(suffix_bits)};
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    bucket_layout layout = layout_of(codec, shape);
    return 2 * layout.buckets + 8 * MIN(shape.count / BUCKET_LONG_COUNT, layout.buckets) +
           shape.count * layout.stored_bits / 8;
}

/* Returns the index of the first value from `start` on that is above `last`, or `count` if there is none. The
 * step doubles and then halves (a galloping search), so both empty and full buckets are cheap. */
BF_INLINE size_t end_of_bucket(const void *values, size_t start, size_t count, uint64_t last, bool wide) {
    size_t step = 1;
    while (step <= count - start && value_at(values, start + step - 1, wide) <= last) {
        start += step;
        step *= 2;
    }
    for (step /= 2; step > 0; step /= 2)
        start += step <= count - start && value_at(values, start + step - 1, wide) <= last ? step : 0;
    return start;
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    /* The counts come from searches, which would not notice values that are out of order. */
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    bucket_layout layout = layout_of(codec, shape);
    bit_writer writer = start_writing(out, capacity);
    for (size_t bucket = 0, start = 0; bucket < layout.buckets; bucket++) {
        size_t end = end_of_bucket(values, start, shape.count,
                                   bucket << layout.suffix_bits | top_of(layout.suffix_bits), wide);
        put_bits(&writer, MIN(end - start, BUCKET_LONG_COUNT), 16);
        if (end - start >= BUCKET_LONG_COUNT) put_long_bits(&writer, end - start, 64);
        start = end;
    }

    size_t at = writer.size, bytes = layout.stored_bits / 8;
    *size = at + shape.count * bytes;
    if (*size > capacity) return BF_NO_SPACE;
    for (size_t i = 0; bytes > 0 && i < shape.count; i++, at += bytes) {
        uint64_t word = low_bits(value_at(values, i, wide), layout.suffix_bits) << (64 - layout.stored_bits);
        store_le_upto(out + at, capacity - at, __builtin_bswap64(word));
    }
    return BF_OK;
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

BF_INLINE uint64_t get_count(bit_reader *reader) {
    uint64_t count = get_bits(reader, 16);
    return count < BUCKET_LONG_COUNT ? count : get_long_bits(reader, 64);
}

/* Decodes the list. The suffixes have a known size and end the stream, so they are found from its end.
 *
 * A suffix is loaded as the 8 bytes that end with it, which never passes the end of the stream. The load
 * cannot start before the stream either, because four counts already take 8 bytes. With fewer buckets,
 * `has_few_buckets` selects a slower, exact load. */
BF_INLINE bf_status get_buckets(bucket_layout layout, bf_shape shape, const uint8_t *in, size_t size,
                                void *values, bool has_few_buckets, bool wide) {
    size_t bytes = layout.stored_bits / 8, done = 0;
    if (size < 2 * layout.buckets + shape.count * bytes) return BF_CORRUPT;
    size_t at = size - shape.count * bytes;
    bit_reader counts = start_reading(in, at);

    uint64_t mask = top_of(layout.stored_bits), all_suffixes = 0;
    for (size_t bucket = 0; bucket < layout.buckets; bucket++) {
        uint64_t count = get_count(&counts);
        if (count > shape.count - done) return BF_CORRUPT;
        uint64_t prefix = bucket << layout.suffix_bits;
#pragma GCC unroll 4
        for (size_t end = done + count; done < end; done++) {
            at += bytes;
            uint64_t word = has_few_buckets ? __builtin_bswap64(load_le_upto(in + at - bytes, bytes)) >>
                                                  (-layout.stored_bits & 63)
                                            : load_be64(in + at - 8);
            all_suffixes |= word;
            set_value(values, done, prefix | (word & mask), wide);
        }
    }
    /* The counts must add up to the list's length, and the padding above each suffix must be zero. */
    return done < shape.count || (all_suffixes & mask) >> layout.suffix_bits ? BF_CORRUPT
                                                                             : finish_reading(&counts);
}

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    bucket_layout layout = layout_of(codec, shape);
    return layout.buckets < 4 ? get_buckets(layout, shape, in, size, values, true, wide)
                              : get_buckets(layout, shape, in, size, values, false, wide);
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    bucket_layout layout = layout_of(codec, shape);
    for (size_t bucket = 0; bucket < layout.buckets; bucket++)
        name_field(fields, "count", get_count(&fields->reader));
    for (size_t i = 0; i < shape.count; i++) read_field(fields, "rest", layout.stored_bits);
}

const bf_method bf_bucket = {
    .name = "bucket",
    .summary = "a count for each top-bits prefix, then the other bits in whole bytes",
    .family = FAMILY_PARTITIONS,
    .has_stable_bytes = true,
    .parameters = {{"bits", 1, 16, 8, "top bits that pick the bucket"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
