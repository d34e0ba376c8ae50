/* simple8b: Anh and Moffat, "Index compression using 64-bit words" (2010).
 *
 * Little-endian 64-bit words. The top 4 bits select how many gaps the other 60 hold, all of one width, the
 * first lowest. The last word may be partly empty. A word of all ones is an escape: the next word is one
 * whole gap. */
#include "codecs/codec.h"
#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"

enum { PAYLOAD = 60, MOST_IN_WORD = 240, AT_ONCE = 8 };
#define ESCAPE UINT64_MAX

static const uint8_t counts[16] = {240, 120, 60, 30, 20, 15, 12, 10, 8, 7, 6, 5, 4, 3, 2, 1};
static const uint8_t widths[16] = {0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 60};

/* The gaps sum to under 2^64, so at most 17 need the escape. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return 8 * (shape.count + 17);
}

/* The fullest word that the next gaps allow. As gaps join, the widest of them sets a selector, and they go on
 * joining while that has room. The word is then the fullest that so many fill. */
BF_INLINE unsigned choose_selector(const uint64_t *gaps, size_t left) {
    /* By a width: the first selector that is so wide. By a count up to 30: the first that holds no more. */
    static const uint8_t by_width[65] = {0,  2,  3,  4,  5,  6,  7,  8,  9,  10, 10, 11, 11, 12, 12, 12, 13,
                                         13, 13, 13, 13, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 15, 15, 15,
                                         15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
                                         15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15};
    static const uint8_t by_count[31] = {15, 15, 14, 13, 12, 11, 10, 9, 8, 8, 7, 7, 6, 6, 6, 5,
                                         5,  5,  5,  5,  4,  4,  4,  4, 4, 4, 4, 4, 4, 4, 3};
    uint64_t all_bits = gaps[0];
    size_t taken = 1;
    while (taken < left && taken < counts[by_width[width_of(all_bits | gaps[taken])]])
        all_bits |= gaps[taken++];
    if (taken == left) return by_width[width_of(all_bits)];
    return taken <= 30 ? by_count[taken] : 3U - (taken >= 60) - (taken >= 120) - (taken >= 240);
}

/* Returns how many gaps it took. */
BF_INLINE size_t put_word(byte_writer *writer, const uint64_t *gaps, size_t left) {
    if (UNLIKELY(gaps[0] >= top_of(PAYLOAD))) {
        put_bytes(writer, ESCAPE, 8);
        put_bytes(writer, gaps[0], 8);
        return 1;
    }
    unsigned selector = choose_selector(gaps, left);
    size_t count = MIN(counts[selector], left);
    uint64_t word = 0;
    unsigned width = widths[selector];
    if (LIKELY(count <= AT_ONCE && left >= AT_ONCE && count > 1)) {
        /* The gaps that are too many land above the word's own, and are cut off. */
#pragma GCC unroll 8
        for (size_t i = AT_ONCE; i-- > 0;) word = word << width | gaps[i];
        word = low_bits(word, (unsigned)count * width);
    } else {
        for (size_t i = count; width > 0 && i-- > 0;) word = word << width | gaps[i];
    }
    put_bytes(writer, (uint64_t)selector << PAYLOAD | word, 8);
    return count;
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    byte_writer writer = start_bytes(out, capacity);
    uint64_t gaps[8 * MOST_IN_WORD];
    gaps[0] = value_at(values, 0, wide);
    for (size_t next = 1, held = 1; held > 0;) {
        size_t more = MIN(COUNT_OF(gaps) - held, shape.count - next);
        for (size_t i = 0; i < more; i++)
            gaps[held + i] = gap_between(value_at(values, next + i - 1, wide),
                                         value_at(values, next + i, wide), shape.strict);
        held += more;
        next += more;
        size_t used = 0, kept_back = next < shape.count ? MOST_IN_WORD : 0;
        while (held - used > kept_back) used += put_word(&writer, gaps + used, held - used);
        memmove(gaps, gaps + used, (held -= used) * sizeof *gaps);
    }
    return finish_bytes(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

/* Writes AT_ONCE values at a time, whatever the count: that spares most words a mispredicted branch, and the
 * next word overwrites what is too much. */
BF_INLINE void get_word(uint64_t payload, unsigned width, size_t count, gap_cursor cursor, void *values,
                        size_t at_once, bool wide) {
    uint64_t mask = top_of(width);
    for (size_t done = 0; done < count; done += at_once)
        for (size_t i = 0; i < at_once; i++, payload >>= width)
            set_value(values, done + i, cursor.last += (payload & mask) + cursor.step, wide);
}

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    (void)codec;
    byte_reader reader = {in, in + size};
    gap_cursor cursor = start_gaps(shape, false);
    for (size_t done = 0; done < shape.count;) {
        const uint8_t *at = take_bytes(&reader, 8);
        if (!at) return BF_CORRUPT;
        uint64_t word = load_le64(at), selector = word >> PAYLOAD;
        size_t count = MIN(counts[selector], shape.count - done);
        void *next = (uint8_t *)values + done * value_size(wide);
        if (UNLIKELY(word == ESCAPE)) {
            if (!(at = take_bytes(&reader, 8))) return BF_CORRUPT;
            set_value(next, 0, add_gap(&cursor, load_le64(at)), wide);
        } else if (LIKELY(shape.count - done >= count + AT_ONCE)) {
            get_word(word, widths[selector], count, cursor, next, AT_ONCE, wide);
        } else {
            get_word(word, widths[selector], count, cursor, next, 1, wide);
        }
        done += count;
        cursor.last = value_at(values, done - 1, wide);
    }
    return reader.at == reader.end && cursor.last <= cursor.max_value ? BF_OK : BF_CORRUPT;
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

const bf_method bf_simple8b = {
    .name = "simple8b",
    .summary = "as many gaps as fit a 64-bit word, under a 4-bit selector",
    .family = FAMILY_BLOCKS,
    .has_stable_bytes = true,
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
