/* simple8b: Anh and Moffat, "Index compression using 64-bit words" (2010).
 *
 * A stream is a sequence of little-endian 64-bit words. The top 4 bits of a word are its *selector*, which
 * says how many gaps the other 60 bits contain and at what width. Selector 7, for example, means 10 gaps of 6
 * bits. The first gap is in the lowest bits, and the last word may be partly empty.
 *
 * A gap of 2^60 - 1 or more is stored with an escape: a word of all ones, and then the gap as a whole
 * word. */
#include "codecs/codec.h"
#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"

enum {
    SIMPLE8B_PAYLOAD_BITS = 60, /* the bits of a word below its selector */
    SIMPLE8B_MAX_COUNT = 240,   /* the most gaps in one word */
    SIMPLE8B_UNROLL = 8         /* the gaps that the unrolled loops handle at a time */
};
#define SIMPLE8B_ESCAPE UINT64_MAX

/* The number of gaps and their width, for each selector. */
static const uint8_t selector_counts[16] = {240, 120, 60, 30, 20, 15, 12, 10, 8, 7, 6, 5, 4, 3, 2, 1};
static const uint8_t selector_widths[16] = {0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 60};

/* At worst each gap takes a word, and an escape a second word. The gaps sum to less than 2^64, so no more
 * than 17 of them can need an escape. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return 8 * (shape.count + 17);
}

/* ---- Encoding ---- */

/* Returns the selector that puts the most of the `available` gaps into one word. The first gap must fit 60
 * bits.
 *
 * The loop takes one more gap as long as the selector for the widest gap so far has room for it. Only the
 * list's last word may be partly empty, so the result is the selector with the largest count that the gaps
 * taken can fill. For example, eleven gaps of 3 are taken, but a gap of 1000 after them is not, because a
 * word has room for only 6 gaps of 10 bits. No selector has a count of 11, so the word gets 10 gaps. */
BF_INLINE unsigned choose_selector(const uint64_t *gaps, size_t available) {
    /* For each width, the first selector that is at least that wide. */
    static const uint8_t by_width[65] = {0,  2,  3,  4,  5,  6,  7,  8,  9,  10, 10, 11, 11, 12, 12, 12, 13,
                                         13, 13, 13, 13, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 15, 15, 15,
                                         15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
                                         15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15};
    /* For each count up to 30, the first selector with no more gaps than that. */
    static const uint8_t by_count[31] = {15, 15, 14, 13, 12, 11, 10, 9, 8, 8, 7, 7, 6, 6, 6, 5,
                                         5,  5,  5,  5,  4,  4,  4,  4, 4, 4, 4, 4, 4, 4, 3};
    uint64_t all_bits = gaps[0];
    size_t taken = 1;
    while (taken < available && taken < selector_counts[by_width[width_of(all_bits | gaps[taken])]])
        all_bits |= gaps[taken++];
    if (taken == available) return by_width[width_of(all_bits)];
    return taken <= 30 ? by_count[taken] : 3U - (taken >= 60) - (taken >= 120) - (taken >= 240);
}

/* Writes one word, or an escape, from the start of `gaps`. Returns the number of gaps that it stored. */
BF_INLINE size_t put_word(byte_writer *writer, const uint64_t *gaps, size_t available) {
    if (UNLIKELY(gaps[0] >= top_of(SIMPLE8B_PAYLOAD_BITS))) {
        put_bytes(writer, SIMPLE8B_ESCAPE, 8);
        put_bytes(writer, gaps[0], 8);
        return 1;
    }
    unsigned selector = choose_selector(gaps, available);
    size_t count = MIN(selector_counts[selector], available);
    uint64_t word = 0;
    unsigned width = selector_widths[selector];
    if (LIKELY(count <= SIMPLE8B_UNROLL && available >= SIMPLE8B_UNROLL && count > 1)) {
        /* A fixed number of gaps avoids a branch on the count. The surplus gaps end up above the others, and
         * are masked off. */
#pragma GCC unroll 8
        for (size_t i = SIMPLE8B_UNROLL; i-- > 0;) word = word << width | gaps[i];
        word = low_bits(word, (unsigned)count * width);
    } else {
        for (size_t i = count; width > 0 && i-- > 0;) word = word << width | gaps[i];
    }
    put_bytes(writer, (uint64_t)selector << SIMPLE8B_PAYLOAD_BITS | word, 8);
    return count;
}

/* Computes the gaps into a buffer, and writes words from the buffer. Until the list ends, a word is written
 * only while more gaps are buffered than any word can take, so the buffer's size never affects the stream. */
BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    byte_writer writer = start_bytes(out, capacity);
    uint64_t gaps[8 * SIMPLE8B_MAX_COUNT];
    gaps[0] = value_at(values, 0, wide);
    for (size_t next = 1, buffered = 1; buffered > 0;) {
        size_t added = MIN(COUNT_OF(gaps) - buffered, shape.count - next);
        for (size_t i = 0; i < added; i++)
            gaps[buffered + i] = gap_between(value_at(values, next + i - 1, wide),
                                             value_at(values, next + i, wide), shape.strict);
        buffered += added;
        next += added;
        size_t used = 0, lookahead = next < shape.count ? SIMPLE8B_MAX_COUNT : 0;
        while (buffered - used > lookahead) used += put_word(&writer, gaps + used, buffered - used);
        memmove(gaps, gaps + used, (buffered -= used) * sizeof *gaps);
    }
    return finish_bytes(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

/* ---- Decoding ---- */

/* Decodes the `count` gaps of a word into values, and needs room for `count` rounded up to a multiple of
 * `unroll`. Writing whole groups saves most words a mispredicted branch, and the next word overwrites the
 * surplus. The cursor is passed by value, because the surplus gaps advance it too far. */
BF_INLINE void get_word(uint64_t payload, unsigned width, size_t count, gap_cursor cursor, void *values,
                        size_t unroll, bool wide) {
    uint64_t mask = top_of(width);
    for (size_t done = 0; done < count; done += unroll)
        for (size_t i = 0; i < unroll; i++, payload >>= width)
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
        uint64_t word = load_le64(at), selector = word >> SIMPLE8B_PAYLOAD_BITS;
        size_t count = MIN(selector_counts[selector], shape.count - done);
        void *next = (uint8_t *)values + done * value_size(wide);
        if (UNLIKELY(word == SIMPLE8B_ESCAPE)) {
            if (!(at = take_bytes(&reader, 8))) return BF_CORRUPT;
            set_value(next, 0, add_gap(&cursor, load_le64(at)), wide);
        } else if (LIKELY(shape.count - done >= count + SIMPLE8B_UNROLL)) {
            get_word(word, selector_widths[selector], count, cursor, next, SIMPLE8B_UNROLL, wide);
        } else {
            get_word(word, selector_widths[selector], count, cursor, next, 1, wide);
        }
        done += count;
        cursor.last = value_at(values, done - 1, wide);
    }
    return reader.at == reader.end && cursor.last <= cursor.max_value ? BF_OK : BF_CORRUPT;
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

const bf_method bf_simple8b = {
    .name = "simple8b",
    .summary = "64-bit words, each with a 4-bit selector and as many equal-width gaps as fit",
    .family = FAMILY_BLOCKS,
    .has_stable_bytes = true,
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
