#include "codecs/partitions/eliasfano_select.h"

#include "codecs/io/bytes.h"
#include "codecs/search/select.h"

enum { SPACING = 128 };

/* Samples of the ones come first, and are those of `flip` 0. */
typedef struct __attribute__((may_alias)) {
    const uint8_t *lows, *bitmap, *samples, *end;
    size_t count, bits, sample_counts[2];
    unsigned low_width, sample_bytes;
} sampled_list;

/* Sets all but `end`, from the plain stream. */
static bool open_plain(bf_shape shape, const uint8_t *in, size_t size, sampled_list *list) {
    if (size == 0 || in[0] >= shape.width ||
        size - 1 < whole_bytes(shape.count * in[0]) + whole_bytes(shape.count))
        return false;
    const uint8_t *bitmap = in + 1 + whole_bytes(shape.count * in[0]);
    size_t bits = 8 * (size_t)(in + size - bitmap);
    *list =
        (sampled_list){in + 1,
                       bitmap,
                       in + size,
                       NULL,
                       shape.count,
                       bits,
                       {(shape.count + SPACING - 1) / SPACING, (bits - shape.count + SPACING - 1) / SPACING},
                       in[0],
                       (unsigned)whole_bytes(bitlen(bits))};
    return true;
}

static size_t samples_size(const sampled_list *list) {
    return (list->sample_counts[0] + list->sample_counts[1]) * list->sample_bytes;
}

static bool open_sampled(bf_shape shape, const uint8_t *in, size_t size, sampled_list *list) {
    byte_reader reader = {in, in + size};
    uint64_t plain_size;
    if (!get_leb128(&reader, &plain_size) || plain_size > bytes_from(&reader, reader.at) ||
        !open_plain(shape, reader.at, plain_size, list))
        return false;
    list->end = in + size;
    return bytes_from(&reader, list->samples) == samples_size(list);
}

bool bf_find_plain_stream(bf_shape shape, const uint8_t **in, size_t *size) {
    sampled_list list;
    if (!open_sampled(shape, *in, *size, &list)) return false;
    *in = list.lows - 1;
    *size = (size_t)(list.samples - *in);
    return true;
}

size_t bf_most_with_samples(bf_shape shape, size_t plain_size) {
    enum { HEADER = 10, MOST_BITS_A_VALUE = 3 };
    return HEADER + plain_size + (MOST_BITS_A_VALUE * shape.count / SPACING + 3) * 8;
}

bf_status bf_add_samples(bf_shape shape, uint8_t *out, size_t capacity, size_t *size) {
    sampled_list list;
    size_t plain_size = *size, header = leb128_size(plain_size);
    if (!open_plain(shape, out, plain_size, &list) || (*size += header + samples_size(&list)) > capacity)
        return BF_NO_SPACE;
    memmove(out + header, out, plain_size);
    byte_writer writer = start_bytes(out, header);
    put_leb128(&writer, plain_size);

    uint8_t *sample = out + header + plain_size;
    for (size_t kind = 0; kind < 2; kind++)
        for (size_t at = 0, passed = 0, next = 0; at < list.bits; at += 64) {
            size_t left = (list.bits - at) / 8;
            uint64_t word = (load_le_upto(list.bitmap + header + at / 8, left) ^ -(uint64_t)kind) &
                            top_of((unsigned)MIN(8 * left, 64));
            if (passed + ones_in(word) > next) {
                store_le_upto(sample, list.sample_bytes, at + select_in_word(word, next - passed, false));
                sample += list.sample_bytes;
                next += SPACING;
            }
            passed += ones_in(word);
        }
    return BF_OK;
}

/* ---- Queries ---- */

BF_INLINE uint64_t word_at_byte(const sampled_list *list, const uint8_t *at) {
    return load_le_upto(at, (size_t)(list->end - at));
}

BF_INLINE uint64_t sample_at(const sampled_list *list, size_t kind, size_t index) {
    const uint8_t *at = list->samples + (kind * list->sample_counts[0] + index) * list->sample_bytes;
    return word_at_byte(list, at) & UINT64_MAX >> (64 - 8 * list->sample_bytes);
}

/* Over 32 bits, a block of 256 packs its low 32 and then its others. */
BF_INLINE uint64_t low_at(const sampled_list *list, size_t index) {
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

/* Between two samples of one kind that lie far apart, those of the other kind lead most of the way. Each also
 * says how many of this kind come before it. */
NOT_INLINED static void draw_nearer(const sampled_list *list, size_t kind, size_t before, size_t *position,
                                    size_t *passed) {
    for (size_t low = 0, high = list->sample_counts[!kind]; low < high;) {
        size_t middle = (low + high) / 2, at = sample_at(list, !kind, middle);
        if (at - middle * SPACING > before) {
            high = middle;
            continue;
        }
        low = middle + 1;
        *passed = at > *position ? at - middle * SPACING : *passed;
        *position = MAX(*position, at);
    }
}

/* Of the ones for kind 0, and the zeros for kind 1. The bitmap's length where there is no such bit. */
BF_INLINE size_t select_bit(const sampled_list *list, size_t kind, size_t before, bool deposits) {
    enum { FAR = 16 * SPACING };
    size_t sample = before / SPACING, passed = sample * SPACING;
    if (sample >= list->sample_counts[kind]) return list->bits;
    size_t position = sample_at(list, kind, sample);
    size_t next = sample + 1 < list->sample_counts[kind] ? sample_at(list, kind, sample + 1) : list->bits;
    if (UNLIKELY(next - position > FAR)) draw_nearer(list, kind, before, &position, &passed);
    for (uint64_t wanted = UINT64_MAX << position % 8; position < list->bits;
         position += 64, wanted = UINT64_MAX) {
        uint64_t word = (word_at_byte(list, list->bitmap + position / 8) ^ -(uint64_t)kind) & wanted;
        if (passed + ones_in(word) > before)
            return MIN(position / 8 * 8 + select_in_word(word, before - passed, deposits), list->bits);
        passed += ones_in(word);
    }
    return list->bits;
}

BF_INLINE bf_status get_as(const search_view *self, size_t index, uint64_t *value, bool deposits) {
    const sampled_list *list = VIEW_STATE(const sampled_list, self);
    *value =
        (uint64_t)(select_bit(list, 0, index, deposits) - index) << list->low_width | low_at(list, index);
    return BF_OK;
}

/* The values with the same high part are a row of ones after so many zeros, in which the low bits ascend. */
BF_INLINE bf_status seek_as(const search_view *self, uint64_t least, size_t *index, uint64_t *value,
                            bool deposits) {
    const sampled_list *list = VIEW_STATE(const sampled_list, self);
    uint64_t high = least >> list->low_width, low = low_bits(least, list->low_width);
    size_t position = high ? select_bit(list, 1, high - 1, deposits) + 1 : 0, at = position - high;
    if (position >= list->bits || at >= list->count) return answer_seek(index, value, list->count, 0);

    size_t row = (unsigned)__builtin_ctzll(
        ~(word_at_byte(list, list->bitmap + position / 8) >> position % 8) | UINT64_C(1) << 56);
    if (UNLIKELY(row == 56)) row = select_bit(list, 1, high, deposits) - position;
    for (row = MIN(row, list->count - at); row > 0;) {
        bool is_under = low_at(list, at + row / 2) < low;
        at += is_under ? row / 2 + 1 : 0;
        row = (row - is_under) / 2;
    }
    if ((*index = at) == list->count) return answer_seek(index, value, at, 0);
    position = at + high;
    uint64_t word =
        position < list->bits ? word_at_byte(list, list->bitmap + position / 8) >> position % 8 : 0;
    if (UNLIKELY(!word)) return get_as(self, at, value, deposits);
    return answer_seek(index, value, at,
                       (high + (unsigned)__builtin_ctzll(word)) << list->low_width | low_at(list, at));
}

static bf_status read_batch(const search_view *self, size_t index, void *values, size_t *count) {
    const sampled_list *list = VIEW_STATE(const sampled_list, self);
    const bf_kernels *kernels = self->codec->kernels;
    _Alignas(64) uint32_t positions[SCRATCH];
    size_t from = select_bit(list, 0, index, false), after = from;
    *count = MIN(list->count - index, BLOCK - index % 8);
    if (from >= list->bits ||
        !kernels->find_set_bits(list->bitmap, list->bits / 8, &after, *count, positions))
        return BF_CORRUPT;
    /* The kernel's low bits start at a whole byte. */
    bool wide = is_wide(self->shape.width);
    size_t plainly = wide ? *count : MIN(-index % 8, *count);
    for (size_t i = 0; i < plainly; i++)
        set_value(values, i,
                  (uint64_t)(from + (uint32_t)(positions[i] - from) - (index + i)) << list->low_width |
                      low_at(list, index + i),
                  wide);
    if (plainly == *count) return BF_OK;
    const uint8_t *lows = list->lows + (index + plainly) / 8 * list->low_width;
    kernels->unpack_elias_fano(lows, (size_t)(list->end - lows), *count - plainly, list->low_width,
                               positions + plainly, (uint32_t)(index + plainly), 0,
                               (uint32_t *)values + plainly);
    return BF_OK;
}

QUERIES_FOR_EVERY_CPU(queries_for, get_as, seek_as, .read = read_batch)

bf_status bf_open_sampled_view(search_view *self) {
    self->queries = queries_for(self->codec->kernels);
    return open_sampled(self->shape, self->in, self->size, VIEW_STATE(sampled_list, self)) ? BF_OK
                                                                                           : BF_CORRUPT;
}
