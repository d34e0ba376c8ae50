/* The reader of a gapfit stream, and the codes for the single numbers in the stream's headers.
 *
 * One decoder serves both to decode a list and to describe its stream for `bitfloor explain`: it labels each
 * field that it reads, and the labels go to a callback if there is one.
 *
 * No function here fails. On bad input, a function sets the reader's `damaged` flag and returns a value that
 * is safe to use, so callers need only check the flag from time to time. */
#ifndef BITFLOOR_GAPFIT_STREAM_H
#define BITFLOOR_GAPFIT_STREAM_H

#include "codecs/codec.h"
#include "codecs/io/fields.h"
#include "codecs/io/integer_codes.h"

typedef struct {
    bf_fields fields; /* the bit reader, and callbacks that are NULL unless the stream is being described */
    const bf_kernels *kernels;
    bool damaged; /* the stream has been found to be invalid; never reset */
} gapfit_reader;

/* Labels the bits that were read since the previous label as one field with this value. Returns `value`. */
BF_INLINE uint64_t label_field(gapfit_reader *in, const char *label, uint64_t value) {
    return UNLIKELY(in->fields.show) ? name_field(&in->fields, label, value) : value;
}

/* Like label_field, for a value that is to be shown as a signed number. */
BF_INLINE uint64_t label_signed_field(gapfit_reader *in, const char *label, uint64_t value) {
    return UNLIKELY(in->fields.show) ? name_field_as(&in->fields, label, value, BF_FIELD_SIGNED) : value;
}

/* Labels the bits that were read since the previous label as `count` numbers that are not shown singly. */
BF_INLINE void label_numbers(gapfit_reader *in, const char *label, size_t count) {
    if (UNLIKELY(in->fields.show)) name_stretch(&in->fields, label, count);
}

/* Reads, labels and returns a field of 0 to 64 bits. */
BF_INLINE uint64_t read_labelled_bits(gapfit_reader *in, const char *label, unsigned length) {
    return label_field(in, label, get_long_bits(&in->fields.reader, length));
}

/* Reads a number from 1 to 2^64 in Elias's gamma code. Returns 0 for 2^64. */
BF_INLINE uint64_t read_gamma(gapfit_reader *in) {
    return get_gamma(&in->fields.reader, &in->damaged);
}

/* Reads a number from 1 to 2^64 in Elias's delta code. Returns 0 for 2^64. */
BF_INLINE uint64_t read_delta(gapfit_reader *in) {
    return get_delta(&in->fields.reader, &in->damaged);
}

/* Returns `number` if min <= number <= max. Otherwise marks the stream as damaged and returns `min`. */
BF_INLINE uint64_t check_range(gapfit_reader *in, uint64_t number, uint64_t min, uint64_t max) {
    bool fits = min <= number && number <= max;
    in->damaged |= !fits;
    return fits ? number : min;
}

/* Maps the signed numbers 0, -1, 1, -2 ... to 1, 2, 3, 4 ... This is the zigzag mapping plus 1, because
 * Elias's codes start at 1. */
BF_INLINE uint64_t signed_to_code(uint64_t number) {
    return (number << 1 ^ -(number >> 63)) + 1;
}

/* The inverse of signed_to_code. */
BF_INLINE uint64_t code_to_signed(uint64_t code) {
    return (code - 1) >> 1 ^ -((code - 1) & 1);
}

/* Writes a positive number that probably ends in decimal zeros: first the count of zeros, and then the number
 * without them. For example, 60000 is written as 4 zeros and the number 6. */
BF_INLINE void put_round_number(bit_writer *out, uint64_t number) {
    assert(number > 0);
    uint64_t zeros = 0;
    for (; number % 10 == 0; number /= 10) zeros++;
    put_gamma(out, zeros + 1);
    put_delta(out, number);
}

/* Reads and labels a number that put_round_number wrote. Never returns 0. */
BF_INLINE uint64_t read_round_number(gapfit_reader *in, const char *label) {
    enum { MAX_ZEROS = 19 }; /* 10^19 is the largest power of ten in 64 bits */
    uint64_t zeros = check_range(in, read_gamma(in) - 1, 0, MAX_ZEROS), number = read_delta(in);
    while (zeros-- > 0) number *= 10;
    return label_field(in, label, check_range(in, number, 1, UINT64_MAX));
}

/* Writes the number of values in a segment. The last segment needs none, because it has all that remain. */
BF_INLINE void put_segment_length(bit_writer *out, size_t count, bool is_last) {
    put_bits(out, is_last, 1);
    if (!is_last) put_delta(out, count);
}

/* Reads what put_segment_length wrote, and returns a number from 1 to `remaining`. */
BF_INLINE size_t read_segment_length(gapfit_reader *in, size_t remaining) {
    if (read_labelled_bits(in, "is the last segment", 1)) return remaining;
    return label_field(in, "values", check_range(in, read_delta(in), 1, remaining - 1));
}

/* The reader supplies zeros after the stream's end. A decoder stops instead of decoding segments from
 * them. */
BF_INLINE bool has_passed_the_end(const gapfit_reader *in) {
    return bits_read(&in->fields.reader) > 8 * in->fields.reader.size;
}

#endif
