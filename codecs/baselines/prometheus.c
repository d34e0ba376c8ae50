/* prometheus: the timestamps of a Prometheus XOR chunk, written from tsdb/docs/format/chunks.md of
 * Prometheus. The code is the delta-of-delta of Gorilla (Pelkonen et al., 2015) with wider fields.
 *
 * A list is one chunk, without the count in front and without the samples' values, which Prometheus
 * interleaves with the timestamps. The first timestamp is mapped by ZigZag and written in LEB128. The first
 * difference is in LEB128 too. Each later difference is stored as its *change* from the one before, most
 * significant bit first:
 *
 *   0                 no change
 *   10 and 14 bits    a change from -(2^13 - 1) to 2^13, modulo 2^14
 *   110 and 17 bits   likewise
 *   1110 and 20 bits  likewise
 *   1111 and 64 bits  any other change
 *
 * Differences wrap around in 64 bits, so the values may be in any order. */
#include "codecs/baselines/baselines.h"
#include "codecs/io/bits.h"

/* The length of the field that follows each number of leading ones. */
static const uint8_t field_lengths[] = {0, 14, 17, 20, 64};
enum { MOST_ONES = COUNT_OF(field_lengths) - 1 };

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return 2 * leb128_size(UINT64_MAX) + whole_bytes(shape.count * (MOST_ONES + 64));
}

/* Returns the number that, added to a change, moves the range of a field of 1 to 63 bits to start at 0. */
BF_INLINE uint64_t bias_of(unsigned length) {
    return top_of(length - 1);
}

BF_INLINE void put_change(bit_writer *writer, uint64_t change) {
    if (change == 0) {
        put_bits(writer, 0, 1);
        return;
    }
    for (unsigned ones = 1; ones < MOST_ONES; ones++) {
        unsigned length = field_lengths[ones];
        if ((change + bias_of(length)) >> length) continue;
        put_bits(writer, top_of(ones) << (length + 1) | low_bits(change, length), ones + 1 + length);
        return;
    }
    put_bits(writer, top_of(MOST_ONES), MOST_ONES);
    put_long_bits(writer, change, 64);
}

BF_INLINE uint64_t get_change(bit_reader *reader) {
    refill(reader);
    unsigned ones = MIN(leading_ones(reader->window), MOST_ONES), length = field_lengths[ones];
    skip_bits(reader, ones + (ones < MOST_ONES));
    if (ones == 0) return 0;
    if (ones == MOST_ONES) return get_long_bits(reader, length);
    return low_bits(take_bits(reader, length) + bias_of(length), length) - bias_of(length);
}

BF_INLINE bf_status encode_as(ENCODER_PARAMETERS, bool wide) {
    (void)codec;
    if (!column_is_valid_as(shape, values, wide)) return BF_BAD_ARGUMENT;
    byte_writer head = start_bytes(out, capacity);
    uint64_t first = value_at(values, 0, wide),
             difference = shape.count > 1 ? value_at(values, 1, wide) - first : 0;
    put_leb128(&head, zigzag((int64_t)first));
    if (shape.count > 1) put_leb128(&head, difference);

    bit_writer writer = start_writing(out, capacity);
    writer.size = head.size;
    for (size_t i = 2; i < shape.count; i++) {
        uint64_t next = value_at(values, i, wide) - value_at(values, i - 1, wide);
        put_change(&writer, next - difference);
        difference = next;
    }
    return finish_writing(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

BF_INLINE bf_status decode_as(DECODER_PARAMETERS, bool wide) {
    (void)codec;
    byte_reader head = {in, in + size};
    uint64_t first, difference = 0;
    if (!get_leb128(&head, &first) || (shape.count > 1 && !get_leb128(&head, &difference))) return BF_CORRUPT;
    uint64_t value = unzigzag(first);
    set_value(values, 0, value, wide);
    if (shape.count > 1) set_value(values, 1, value += difference, wide);

    bit_reader reader = start_reading(head.at, bytes_from(&head, head.at));
    for (size_t i = 2; i < shape.count; i++) {
        difference += get_change(&reader);
        set_value(values, i, value += difference, wide);
    }
    return finish_reading(&reader);
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

const bf_method bf_prometheus = {
    .name = "prometheus",
    .summary = "the timestamps of a Prometheus chunk: the change in each difference, in 1 to 68 bits",
    .family = FAMILY_BASELINE,
    .accepts_any_order = true,
    .proves_size_only = true, /* Prometheus is written in Go, and decodes a value with each timestamp */
    .presets = {{.spec = "prometheus", .uses = PRESET_IN_USE}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
