#include "codecs/adaptive/gapmix2/repeats.h"

#include <stdlib.h>

#include "codecs/adaptive/gapmix2/counted_weights.h"
#include "codecs/adaptive/gapmix2/methods.h"
#include "codecs/adaptive/gapmix2/repeat_search.h"
#include "codecs/adaptive/gapmix2/segments.h"
#include "codecs/adaptive/gapmix2/tags.h"
#include "codecs/io/gaps.h"

/* ---- The model of a repeat's three numbers ---- */

enum { LENGTH_BITS = 6, LEADING_BITS = 2 };

/* A number is one of the recent ones, or else its length, two bits after its leading one, and the rest
 * plainly. */
typedef struct {
    uint64_t recent[RECENT];
    size_t last_place;
    counted_weight is_recent[RECENT], after_place[RECENT + 1][RECENT];
    counted_weight length[1 << LENGTH_BITS], leading[1 << LENGTH_BITS][1 << LEADING_BITS];
} number_model;

typedef struct {
    learning learning;
    number_model literals, length, distance;
} repeat_model;

static void start_repeat_model(repeat_model *model) {
    const number_model fresh = {.recent = {1, 2, 3, 4}};
    model->literals = model->length = model->distance = fresh;
    set_learning(&model->learning, 6, 4);
}

/* A number of so many bits, from the highest, with a weight for each beginning that it can have. */
BF_INLINE uint64_t code_in_tree(range_coder *coder, const learning *with, counted_weight *tree, unsigned bits,
                                uint64_t number, bool decoding) {
    uint64_t known = 1;
    for (unsigned bit = bits; bit-- > 0;)
        known = 2 * known + code_counted(coder, with, 0, (counted_weight *[]){tree + known}, 1,
                                         number >> bit & 1, decoding);
    return low_bits(known, bits);
}

/* For a number over 0. */
static uint64_t code_number(range_coder *coder, const learning *with, number_model *model, uint64_t number,
                            bool decoding) {
    size_t place = 0, wanted = decoding ? 0 : place_among(model->recent, number);
    for (; place < RECENT; place++) {
        counted_weight *const weights[] = {&model->is_recent[place],
                                           &model->after_place[model->last_place][place]};
        if (code_counted(coder, with, -ODDS(2), weights, COUNT_OF(weights), place == wanted, decoding)) break;
    }
    if (place < RECENT) {
        number = model->recent[place];
    } else {
        unsigned k =
            (unsigned)code_in_tree(coder, with, model->length, LENGTH_BITS, bitlen(number) - 1, decoding);
        unsigned leading = MIN(k, LEADING_BITS), rest = k - leading;
        uint64_t high =
            1U << leading | code_in_tree(coder, with, model->leading[k], leading, number >> rest, decoding);
        number = high << rest | code_upto(coder, top_of(rest), low_bits(number, rest), decoding);
    }
    model->last_place = place;
    bring_to_front(model->recent, number);
    return number;
}

static repeat code_repeat(range_coder *coder, repeat_model *model, repeat next, bool decoding) {
    next.literals = code_number(coder, &model->learning, &model->literals, next.literals + 1, decoding) - 1;
    next.length = code_number(coder, &model->learning, &model->length, next.length, decoding);
    next.distance = code_number(coder, &model->learning, &model->distance, next.distance, decoding);
    return next;
}

/* ---- Writing ---- */

/* Returns the segment's size, whether or not it fits. */
NOT_INLINED static size_t encode_segment(const repeat_list *repeats, uint8_t *out, size_t capacity) {
    repeat_model model;
    start_repeat_model(&model);
    range_coder coder = start_encoding(out, capacity);
    for (size_t i = 0; i < repeats->count; i++) code_repeat(&coder, &model, repeats->items[i], false);
    return finish_encoding(&coder);
}

static void take_literals(bf_shape shape, const void *values, const repeat_list *repeats, void *literals) {
    bool wide = is_wide(shape.width);
    uint64_t skipped = 0;
    set_value(literals, 0, value_at(values, 0, wide), wide);
    for (size_t i = 0, from = 1, to = 1;; i++) {
        for (size_t end = i < repeats->count ? from + repeats->items[i].literals : shape.count; from < end;
             from++)
            set_value(literals, to++, value_at(values, from, wide) - skipped, wide);
        if (i == repeats->count) return;
        skipped +=
            value_at(values, from - 1 + repeats->items[i].length, wide) - value_at(values, from - 1, wide);
        from += repeats->items[i].length;
    }
}

/* One allocation holds first the segment, and then the shorter list. */
static bf_status encode_found(const repeat_list *repeats, ENCODER_PARAMETERS) {
    bf_shape shorter = {shape.count - repeats->repeated, shape.width, shape.strict};
    void *scratch = malloc(MAX(capacity, shorter.count * value_size(is_wide(shape.width))));
    if (!scratch) return BF_NO_MEMORY;
    bit_writer writer = start_writing(out, capacity);
    put_bits(&writer, REPEATS_TAG >> (8 - REPEATS_TAG_BITS), REPEATS_TAG_BITS);
    put_delta(&writer, repeats->count);
    put_delta(&writer, shorter.count);
    put_segment(&writer, scratch, encode_segment(repeats, scratch, capacity));

    bf_status status = BF_NO_SPACE;
    if (writer.size <= capacity) {
        take_literals(shape, values, repeats, scratch);
        status = bf_encode_smallest(codec, shorter, scratch, out + writer.size, capacity - writer.size, size,
                                    NULL);
        *size += writer.size;
    }
    free(scratch);
    return status;
}

bf_status bf_encode_repeats(ENCODER_PARAMETERS) {
    repeat_list repeats;
    bf_status status = BF_NO_MEMORY;
    if (bf_find_repeats(shape, values, capacity, &repeats))
        status = repeats.saved > capacity / 48 + 4
                     ? encode_found(&repeats, codec, shape, values, out, capacity, size)
                     : BF_NO_SPACE;
    free(repeats.items);
    return status;
}

/* ---- Reading ---- */

/* The shorter list lies at the end of `values`, and is spread out from the front. Each repeat closes the room
 * between the two places by its length, so no literal is overwritten before it is read. */
BF_INLINE bool expand_as(range_coder *coder, size_t repeats, size_t literals, size_t count, void *values,
                         bool wide) {
    repeat_model model;
    start_repeat_model(&model);
    size_t from = count - literals, to = 0;
    uint64_t added = 0;
    set_value(values, to++, value_at(values, from++, wide), wide);
    while (repeats-- > 0) {
        repeat next = code_repeat(coder, &model, (repeat){0}, true);
        if (next.literals > count - from || next.length > from - to || next.distance >= to + next.literals)
            return false;
        for (size_t end = from + next.literals; from < end; from++)
            set_value(values, to++, value_at(values, from, wide) + added, wide);
        uint64_t before = value_at(values, to - 1, wide),
                 rise = before - value_at(values, to - 1 - next.distance, wide);
        for (size_t end = to + next.length; to < end; to++)
            set_value(values, to, value_at(values, to - next.distance, wide) + rise, wide);
        added += value_at(values, to - 1, wide) - before;
    }
    if (from != to) return false;
    for (; to < count; to++) set_value(values, to, value_at(values, to, wide) + added, wide);
    return true;
}

NOT_INLINED static bool expand(range_coder *coder, size_t repeats, size_t literals, bf_shape shape,
                               void *values) {
    return BY_TYPE(expand_as, coder, repeats, literals, shape.count, values);
}

bf_status bf_decode_repeats(DECODER_PARAMETERS) {
    gapfit_reader reader = {{.reader = start_reading(in, size)}, codec->kernels, false};
    get_bits(&reader.fields.reader, REPEATS_TAG_BITS);
    size_t repeats = check_range(&reader, read_delta(&reader), 1, shape.count);
    bf_shape shorter = {check_range(&reader, read_delta(&reader), 1, shape.count), shape.width, shape.strict};
    range_coder coder = open_segment(&reader);
    if (reader.damaged) return BF_CORRUPT;

    size_t used = bits_read(&reader.fields.reader) / 8;
    void *tail = (uint8_t *)values + (shape.count - shorter.count) * value_size(is_wide(shape.width));
    bf_status status = bf_decode_by_tag(codec, shorter, in + used, size - used, tail);
    if (status != BF_OK) return status;
    return expand(&coder, repeats, shorter.count, shape, values) ? finish_decoding(&coder) : BF_CORRUPT;
}
