/* bucket: 5snb.club, "Compressing a set of random numbers" (2023).
 *
 * A value's top B = min(bits, W) bits pick its bucket. First 2^B counts, each a big-endian u16, where 65,535
 * or more is FF FF and a big-endian u64. Then each value's other W - B bits, big-endian in whole bytes. */
#include "codecs/codec.h"
#include "codecs/io/fields.h"

enum { BITS };
enum { LONG_COUNT = 0xFFFF };

typedef struct {
    size_t buckets;
    unsigned rest;   /* bits of a value that its bucket does not tell */
    unsigned stored; /* the same, rounded up to whole bytes */
} layout;

static layout layout_of(const bf_codec *codec, bf_shape shape) {
    unsigned top = MIN((unsigned)codec->settings.value[BITS], shape.width), rest = shape.width - top;
    return (layout){(size_t)1 << top, rest, 8 * (unsigned)whole_bytes(rest)};
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    layout form = layout_of(codec, shape);
    return 2 * form.buckets + 8 * MIN(shape.count / LONG_COUNT, form.buckets) + shape.count * form.stored / 8;
}

/* Where a bucket that starts here ends: found by doubling, so that both empty and full buckets are cheap. */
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
    /* The counts come from searches, which need the order proved first. */
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    layout form = layout_of(codec, shape);
    bit_writer writer = start_writing(out, capacity);
    for (size_t bucket = 0, start = 0; bucket < form.buckets; bucket++) {
        size_t end = end_of_bucket(values, start, shape.count, bucket << form.rest | top_of(form.rest), wide);
        put_bits(&writer, MIN(end - start, LONG_COUNT), 16);
        if (end - start >= LONG_COUNT) put_long_bits(&writer, end - start, 64);
        start = end;
    }

    size_t at = writer.size, bytes = form.stored / 8;
    *size = at + shape.count * bytes;
    if (*size > capacity) return BF_NO_SPACE;
    for (size_t i = 0; bytes > 0 && i < shape.count; i++, at += bytes) {
        uint64_t word = low_bits(value_at(values, i, wide), form.rest) << (64 - form.stored);
        store_le_upto(out + at, capacity - at, __builtin_bswap64(word));
    }
    return BF_OK;
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

BF_INLINE uint64_t get_count(bit_reader *reader) {
    uint64_t count = get_bits(reader, 16);
    return count < LONG_COUNT ? count : get_long_bits(reader, 64);
}

/* `is_tiny`: the counts may take under 8 bytes. */
BF_INLINE bf_status get_buckets(layout form, bf_shape shape, const uint8_t *in, size_t size, void *values,
                                bool is_tiny, bool wide) {
    size_t bytes = form.stored / 8, done = 0;
    if (size < 2 * form.buckets + shape.count * bytes) return BF_CORRUPT;
    size_t at = size - shape.count * bytes;
    bit_reader counts = start_reading(in, at);

    uint64_t mask = top_of(form.stored), all_rests = 0;
    for (size_t bucket = 0; bucket < form.buckets; bucket++) {
        uint64_t count = get_count(&counts);
        if (count > shape.count - done) return BF_CORRUPT;
        uint64_t prefix = bucket << form.rest;
#pragma GCC unroll 4
        for (size_t end = done + count; done < end; done++) {
            /* Loading the word that ends with the value never passes the end of the stream. */
            at += bytes;
            uint64_t word =
                is_tiny ? __builtin_bswap64(load_le_upto(in + at - bytes, bytes)) >> (-form.stored & 63)
                        : load_be64(in + at - 8);
            all_rests |= word;
            set_value(values, done, prefix | (word & mask), wide);
        }
    }
    return done < shape.count || (all_rests & mask) >> form.rest ? BF_CORRUPT : finish_reading(&counts);
}

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    layout form = layout_of(codec, shape);
    return form.buckets < 4 ? get_buckets(form, shape, in, size, values, true, wide)
                            : get_buckets(form, shape, in, size, values, false, wide);
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    layout form = layout_of(codec, shape);
    for (size_t bucket = 0; bucket < form.buckets; bucket++)
        name_field(fields, "count", get_count(&fields->reader));
    for (size_t i = 0; i < shape.count; i++) read_field(fields, "rest", form.stored);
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
