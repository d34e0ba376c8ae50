/* Writes the samples of eliasfano:select=1, and answers queries with them. The header describes the format.
 *
 * The same code handles ones and zeros. Its parameter `of_zeros` is 0 for ones, and 1 for zeros, in which
 * case each word of the bitmap is inverted. */
#include "codecs/partitions/eliasfano_select.h"

#include "codecs/io/bytes.h"
#include "codecs/search/select.h"

/* The number of ones, or of zeros, from one sample to the next. */
enum { ELIASFANO_SPACING = 128 };

/* A parsed stream. The parts are known to be inside the stream, but the samples may be damaged. */
typedef struct __attribute__((may_alias)) {
    const uint8_t *lows, *bitmap, *samples, *end;
    size_t count;            /* of the list's values */
    size_t bitmap_bits;      /* the bitmap's length, with the padding of its last byte */
    size_t sample_counts[2]; /* of the ones, and of the zeros */
    unsigned low_width, sample_bytes;
} eliasfano_sampled_list;

/* Parses a plain stream, and sets every member of *list except `end`. Returns false if the low width is
 * impossible or the stream is too short. */
static bool open_plain(bf_shape shape, const uint8_t *in, size_t size, eliasfano_sampled_list *list) {
    if (size == 0 || in[0] >= shape.width ||
        size - 1 < whole_bytes(shape.count * in[0]) + whole_bytes(shape.count))
        return false;
    const uint8_t *bitmap = in + 1 + whole_bytes(shape.count * in[0]);
    size_t bitmap_bits = 8 * (size_t)(in + size - bitmap);
    *list = (eliasfano_sampled_list){
        .lows = in + 1,
        .bitmap = bitmap,
        .samples = in + size,
        .end = NULL,
        .count = shape.count,
        .bitmap_bits = bitmap_bits,
        .sample_counts = {(shape.count + ELIASFANO_SPACING - 1) / ELIASFANO_SPACING,
                          (bitmap_bits - shape.count + ELIASFANO_SPACING - 1) / ELIASFANO_SPACING},
        .low_width = in[0],
        .sample_bytes = (unsigned)whole_bytes(bitlen(bitmap_bits))};
    return true;
}

static size_t samples_size(const eliasfano_sampled_list *list) {
    return (list->sample_counts[0] + list->sample_counts[1]) * list->sample_bytes;
}

/* Parses a whole stream. Returns false unless the samples exactly fill the bytes after the plain stream. */
static bool open_sampled(bf_shape shape, const uint8_t *in, size_t size, eliasfano_sampled_list *list) {
    byte_reader reader = {in, in + size};
    uint64_t plain_size;
    if (!get_leb128(&reader, &plain_size) || plain_size > bytes_from(&reader, reader.at) ||
        !open_plain(shape, reader.at, plain_size, list))
        return false;
    list->end = in + size;
    return bytes_from(&reader, list->samples) == samples_size(list);
}

bool bf_find_plain_stream(bf_shape shape, const uint8_t **in, size_t *size) {
    eliasfano_sampled_list list;
    if (!open_sampled(shape, *in, *size, &list)) return false;
    *in = list.lows - 1;
    *size = (size_t)(list.samples - *in);
    return true;
}

size_t bf_max_size_with_samples(bf_shape shape, size_t plain_size) {
    enum { MAX_HEADER_SIZE = 10, MAX_BITMAP_BITS_PER_VALUE = 3 };
    return MAX_HEADER_SIZE + plain_size +
           (MAX_BITMAP_BITS_PER_VALUE * shape.count / ELIASFANO_SPACING + 3) * 8;
}

bf_status bf_add_samples(bf_shape shape, uint8_t *out, size_t capacity, size_t *size) {
    eliasfano_sampled_list list;
    size_t plain_size = *size, header = leb128_size(plain_size);
    if (!open_plain(shape, out, plain_size, &list) || (*size += header + samples_size(&list)) > capacity)
        return BF_NO_SPACE;
    memmove(out + header, out, plain_size);
    byte_writer writer = start_bytes(out, header);
    put_leb128(&writer, plain_size);

    uint8_t *sample = out + header + plain_size;
    /* `seen` counts the bits of this kind before the word, and `next` is the number of the next bit to
     * sample. The spacing is above 64, so a word has at most one sample. */
    for (size_t of_zeros = 0; of_zeros < 2; of_zeros++)
        for (size_t at = 0, seen = 0, next = 0; at < list.bitmap_bits; at += 64) {
            size_t left = (list.bitmap_bits - at) / 8;
            uint64_t word = (load_le_upto(list.bitmap + header + at / 8, left) ^ -(uint64_t)of_zeros) &
                            top_of((unsigned)MIN(8 * left, 64));
            if (seen + ones_in(word) > next) {
                store_le_upto(sample, list.sample_bytes, at + select_in_word(word, next - seen, false));
                sample += list.sample_bytes;
                next += ELIASFANO_SPACING;
            }
            seen += ones_in(word);
        }
    return BF_OK;
}

/* ---- Queries ---- */

/* Returns the 8 bytes from `at` on, with zeros in place of any bytes after the end of the stream. */
BF_INLINE uint64_t word_at_byte(const eliasfano_sampled_list *list, const uint8_t *at) {
    return load_le_upto(at, (size_t)(list->end - at));
}

BF_INLINE uint64_t sample_at(const eliasfano_sampled_list *list, size_t of_zeros, size_t index) {
    const uint8_t *at = list->samples + (of_zeros * list->sample_counts[0] + index) * list->sample_bytes;
    return word_at_byte(list, at) & UINT64_MAX >> (64 - 8 * list->sample_bytes);
}

/* Returns the low bits of the value at `index`. If they are wider than 32, a block of 256 values packs their
 * low 32 bits and then their other bits. */
BF_INLINE uint64_t low_at(const eliasfano_sampled_list *list, size_t index) {
    size_t width = list->low_width;
    if (LIKELY(width <= 32))
        return low_bits(word_at_byte(list, list->lows + index * width / 8) >> index * width % 8,
                        list->low_width);
    size_t first = index / BLOCK * BLOCK, bit = index % BLOCK * (width - 32);
    const uint8_t *block = list->lows + first / 8 * width,
                  *uppers = block + 4 * MIN(list->count - first, BLOCK);
    return load_le32(block + index % BLOCK * 4) |
           low_bits(word_at_byte(list, uppers + bit / 8) >> bit % 8, list->low_width - 32) << 32;
}

/* Moves the start of a search closer to the nth bit of one kind, by a binary search in the samples of the
 * other kind. *position is the start, and *seen is the number of bits of the wanted kind before it.
 *
 * Two samples of the ones are far apart only if many zeros are between them, and those zeros have samples
 * too. A sample also tells the count of the opposite kind: if zero number 256 is at position 300, then 44
 * ones come before it. */
NOT_INLINED static void advance_by_other_samples(const eliasfano_sampled_list *list, size_t of_zeros,
                                                 size_t nth, size_t *position, size_t *seen) {
    for (size_t low = 0, high = list->sample_counts[!of_zeros]; low < high;) {
        size_t middle = (low + high) / 2, at = sample_at(list, !of_zeros, middle);
        if (at - middle * ELIASFANO_SPACING > nth) {
            high = middle;
            continue;
        }
        low = middle + 1;
        *seen = at > *position ? at - middle * ELIASFANO_SPACING : *seen;
        *position = MAX(*position, at);
    }
}

/* Returns the position of the bitmap's nth one or zero, counted from 0, or the bitmap's length if there is no
 * such bit. It starts at the nearest sample before the bit, and counts a word at a time. */
BF_INLINE size_t select_bit(const eliasfano_sampled_list *list, size_t of_zeros, size_t nth, bool use_pdep) {
    enum { FAR_APART = 16 * ELIASFANO_SPACING };
    size_t sample = nth / ELIASFANO_SPACING, seen = sample * ELIASFANO_SPACING;
    if (sample >= list->sample_counts[of_zeros]) return list->bitmap_bits;
    size_t position = sample_at(list, of_zeros, sample);
    size_t next = sample + 1 < list->sample_counts[of_zeros] ? sample_at(list, of_zeros, sample + 1)
                                                             : list->bitmap_bits;
    if (UNLIKELY(next - position > FAR_APART))
        advance_by_other_samples(list, of_zeros, nth, &position, &seen);
    for (uint64_t mask = UINT64_MAX << position % 8; position < list->bitmap_bits;
         position += 64, mask = UINT64_MAX) {
        uint64_t word = (word_at_byte(list, list->bitmap + position / 8) ^ -(uint64_t)of_zeros) & mask;
        if (seen + ones_in(word) > nth)
            return MIN(position / 8 * 8 + select_in_word(word, nth - seen, use_pdep), list->bitmap_bits);
        seen += ones_in(word);
    }
    return list->bitmap_bits;
}

/* The high part of a value is the number of zeros before its bit, which is its position minus its index. */
BF_INLINE bf_status get_as(const search_view *view, size_t index, uint64_t *value, bool use_pdep) {
    const eliasfano_sampled_list *list = VIEW_STATE(const eliasfano_sampled_list, view);
    *value =
        (uint64_t)(select_bit(list, 0, index, use_pdep) - index) << list->low_width | low_at(list, index);
    return BF_OK;
}

/* The values with the same high part form a *bucket*: consecutive ones in the bitmap, after as many zeros as
 * the high part says. Their low bits ascend. A seek selects the zero before the bucket of `least`, and
 * searches the bucket's low bits. If they are all too small, the answer is the first value of a later bucket.
 *
 * For example, with L = 2 the list 2 3 19 has the bitmap 1100001. A seek for 17 has the high part 4 and the
 * low bits 1. The fourth zero is at position 5, so the bucket starts at position 6 and index 6 - 4 = 2.
 *
 * Damaged samples can give any position, so every position and index is checked before it is used. */
BF_INLINE bf_status seek_as(const search_view *view, uint64_t least, size_t *index, uint64_t *value,
                            bool use_pdep) {
    const eliasfano_sampled_list *list = VIEW_STATE(const eliasfano_sampled_list, view);
    uint64_t high = least >> list->low_width, low = low_bits(least, list->low_width);
    size_t position = high ? select_bit(list, 1, high - 1, use_pdep) + 1 : 0, at = position - high;
    if (position >= list->bitmap_bits || at >= list->count) return answer_seek(index, value, list->count, 0);

    /* One load shows at least 56 bits. A longer bucket needs a second select, for the zero that ends it. */
    size_t bucket_size = (unsigned)__builtin_ctzll(
        ~(word_at_byte(list, list->bitmap + position / 8) >> position % 8) | UINT64_C(1) << 56);
    if (UNLIKELY(bucket_size == 56)) bucket_size = select_bit(list, 1, high, use_pdep) - position;
    for (bucket_size = MIN(bucket_size, list->count - at); bucket_size > 0;) {
        bool is_below = low_at(list, at + bucket_size / 2) < low;
        at += is_below ? bucket_size / 2 + 1 : 0;
        bucket_size = (bucket_size - is_below) / 2;
    }
    if ((*index = at) == list->count) return answer_seek(index, value, at, 0);
    /* The answer's bit is the first one from here on. Each zero before that bit adds 1 to the high part. */
    position = at + high;
    uint64_t word =
        position < list->bitmap_bits ? word_at_byte(list, list->bitmap + position / 8) >> position % 8 : 0;
    if (UNLIKELY(!word)) return get_as(view, at, value, use_pdep);
    return answer_seek(index, value, at,
                       (high + (unsigned)__builtin_ctzll(word)) << list->low_width | low_at(list, at));
}

/* Decodes up to BLOCK values. The batch ends at a multiple of 8 values, where the low bits end at a whole
 * byte. */
static bf_status read_batch(const search_view *view, size_t index, void *values, size_t *count) {
    const eliasfano_sampled_list *list = VIEW_STATE(const eliasfano_sampled_list, view);
    const bf_kernels *kernels = view->codec->kernels;
    _Alignas(64) uint32_t positions[SCRATCH];
    size_t first_bit = select_bit(list, 0, index, false), next_bit = first_bit;
    *count = MIN(list->count - index, BLOCK - index % 8);
    if (first_bit >= list->bitmap_bits ||
        !kernels->find_set_bits(list->bitmap, list->bitmap_bits / 8, &next_bit, *count, positions))
        return BF_CORRUPT;
    /* The kernel takes only 32-bit values whose low bits start at a whole byte. A plain loop does the
     * others. */
    bool wide = is_wide(view->shape.width);
    size_t scalar_count = wide ? *count : MIN(-index % 8, *count);
    for (size_t i = 0; i < scalar_count; i++)
        set_value(values, i,
                  (uint64_t)(first_bit + (uint32_t)(positions[i] - first_bit) - (index + i))
                          << list->low_width |
                      low_at(list, index + i),
                  wide);
    if (scalar_count == *count) return BF_OK;
    const uint8_t *lows = list->lows + (index + scalar_count) / 8 * list->low_width;
    kernels->unpack_elias_fano(lows, (size_t)(list->end - lows), *count - scalar_count, list->low_width,
                               positions + scalar_count, (uint32_t)(index + scalar_count), 0,
                               (uint32_t *)values + scalar_count);
    return BF_OK;
}

QUERIES_FOR_EVERY_CPU(queries_for, get_as, seek_as, .read = read_batch)

bf_status bf_open_sampled_view(search_view *view) {
    view->queries = queries_for(view->codec->kernels);
    return open_sampled(view->shape, view->in, view->size, VIEW_STATE(eliasfano_sampled_list, view))
               ? BF_OK
               : BF_CORRUPT;
}
