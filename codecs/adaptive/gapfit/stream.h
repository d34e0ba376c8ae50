/* The codes of single numbers in gapfit's headers, and the reader that names them for `explain`. */
#ifndef BITFLOOR_GAPFIT_STREAM_H
#define BITFLOOR_GAPFIT_STREAM_H

#include "codecs/codec.h"
#include "codecs/io/fields.h"
#include "codecs/io/integer_codes.h"

typedef struct {
    bf_fields fields; /* holds the stream. In a plain decoding it has no `show` */
    const bf_kernels *kernels;
    bool damaged;
} gapfit_reader;

BF_INLINE uint64_t named(gapfit_reader *in, const char *label, uint64_t value) {
    return UNLIKELY(in->fields.show) ? name_field(&in->fields, label, value) : value;
}

BF_INLINE uint64_t named_signed(gapfit_reader *in, const char *label, uint64_t value) {
    return UNLIKELY(in->fields.show) ? name_field_as(&in->fields, label, value, SIGNED_FIELD) : value;
}

BF_INLINE void named_stretch(gapfit_reader *in, const char *label, size_t count) {
    if (UNLIKELY(in->fields.show)) name_stretch(&in->fields, label, count);
}

BF_INLINE uint64_t read_bits(gapfit_reader *in, const char *label, unsigned length) {
    return named(in, label, get_long_bits(&in->fields.reader, length));
}

BF_INLINE uint64_t read_gamma(gapfit_reader *in) {
    return get_gamma(&in->fields.reader, &in->damaged);
}
BF_INLINE uint64_t read_delta(gapfit_reader *in) {
    return get_delta(&in->fields.reader, &in->damaged);
}

/* A number outside `least` to `most` is damage, and `least` stands in for it. */
BF_INLINE uint64_t check_range(gapfit_reader *in, uint64_t number, uint64_t least, uint64_t most) {
    bool fits = least <= number && number <= most;
    in->damaged |= !fits;
    return fits ? number : least;
}

/* 0, -1, 1, -2 ... become 1, 2, 3, 4 ..., which Elias's codes can hold. */
BF_INLINE uint64_t folded(uint64_t number) {
    return (number << 1 ^ -(number >> 63)) + 1;
}
BF_INLINE uint64_t unfolded(uint64_t code) {
    return (code - 1) >> 1 ^ -((code - 1) & 1);
}

/* A number over 0 that is likely to end in decimal zeros: how many, and then what is left. */
BF_INLINE void put_round(bit_writer *out, uint64_t number) {
    uint64_t zeros = 0;
    for (; number % 10 == 0; number /= 10) zeros++;
    put_gamma(out, zeros + 1);
    put_delta(out, number);
}

BF_INLINE uint64_t read_round(gapfit_reader *in, const char *label) {
    enum { MOST_ZEROS = 19 };
    uint64_t zeros = check_range(in, read_gamma(in) - 1, 0, MOST_ZEROS), number = read_delta(in);
    while (zeros-- > 0) number *= 10;
    return named(in, label, check_range(in, number, 1, UINT64_MAX));
}

#endif
