/* Writes and reads gapmix2's streams of repeats, which repeats.h describes. repeat_search.c finds the
 * repeats. */
#include "codecs/adaptive/gapmix2/repeats.h"

#include <stdlib.h>

#include "codecs/adaptive/gapmix2/repeat_search.h"

/* ---- The model of a repeat's three numbers ---- */

enum { REPEAT_MAGNITUDE_BITS = 6, REPEAT_HIGH_BITS = 2, REPEAT_SPEED = 6, REPEAT_DAMPING = 4 };

/* A repeat is coded as three numbers: the count of literals before it, its length and its distance. Each has
 * one of these models. A *weight* is a learned log-odds for one coded bit; see gapmix/mixer.h. */
typedef struct {
    uint64_t recent[REPEAT_RECENT]; /* the distinct numbers that were coded most recently, latest first */
    /* Where the previously coded number was found in `recent`, or REPEAT_RECENT if it was not there. */
    size_t last_position;
    /* Weights for whether the number is at a position in `recent`: with no context, and by last_position. */
    counted_weight is_recent[REPEAT_RECENT], is_recent_after[REPEAT_RECENT + 1][REPEAT_RECENT];
    /* Trees for code_bit_tree: one for the magnitude, and one for the high bits of each magnitude. */
    counted_weight magnitude[1 << REPEAT_MAGNITUDE_BITS],
        high_bits[1 << REPEAT_MAGNITUDE_BITS][1 << REPEAT_HIGH_BITS];
} repeat_number_model;

typedef struct {
    counted_rates rates;
    repeat_number_model literals, length, distance;
} repeat_model;

static void start_repeat_model(repeat_model *model) {
    const repeat_number_model initial = {.recent = {1, 2, 3, 4}};
    model->literals = model->length = model->distance = initial;
    init_counted_rates(&model->rates, REPEAT_SPEED, REPEAT_DAMPING);
}

/* Codes the low `bits` bits of a number, highest first, and returns them. Each bit has one weight, selected
 * by the bits before it with a 1 put in front. The bits 010, for example, use tree[1], tree[2] and
 * tree[5]. */
BF_INLINE uint64_t code_bit_tree(range_coder *coder, const counted_rates *rates, counted_weight *tree,
                                 unsigned bits, uint64_t number, bool decoding) {
    uint64_t prefix = 1;
    for (unsigned bit = bits; bit-- > 0;)
        prefix = 2 * prefix + code_counted(coder, rates, 0, (counted_weight *[]){tree + prefix}, 1,
                                           number >> bit & 1, decoding);
    return low_bits(prefix, bits);
}

/* Codes a positive number and returns it. The model first asks of each recent number whether it is the one. A
 * new number is coded as its magnitude, floor(log2 number), then up to two high bits after its leading one,
 * and then its other bits uniformly. */
static uint64_t code_repeat_number(range_coder *coder, const counted_rates *rates, repeat_number_model *model,
                                   uint64_t number, bool decoding) {
    assert(decoding || number > 0);
    size_t position = 0, wanted = decoding ? 0 : find_recent(model->recent, number);
    for (; position < REPEAT_RECENT; position++) {
        counted_weight *const weights[] = {&model->is_recent[position],
                                           &model->is_recent_after[model->last_position][position]};
        if (code_counted(coder, rates, -LOG_ODDS(2), weights, COUNT_OF(weights), position == wanted,
                         decoding))
            break;
    }
    if (position < REPEAT_RECENT) {
        number = model->recent[position];
    } else {
        unsigned k = (unsigned)code_bit_tree(coder, rates, model->magnitude, REPEAT_MAGNITUDE_BITS,
                                             bitlen(number) - 1, decoding);
        unsigned high_length = MIN(k, REPEAT_HIGH_BITS), low_length = k - high_length;
        uint64_t high = 1U << high_length | code_bit_tree(coder, rates, model->high_bits[k], high_length,
                                                          number >> low_length, decoding);
        number =
            high << low_length | code_upto(coder, top_of(low_length), low_bits(number, low_length), decoding);
    }
    model->last_position = position;
    move_to_front(model->recent, number);
    return number;
}

/* Codes a repeat and returns it. The count of literals may be 0, so it is coded plus 1. Like the functions
 * above, this one both encodes and decodes. When decoding, it ignores the value that it is given. */
static gapmix2_repeat code_repeat(range_coder *coder, repeat_model *model, gapmix2_repeat repeat,
                                  bool decoding) {
    repeat.literals =
        code_repeat_number(coder, &model->rates, &model->literals, repeat.literals + 1, decoding) - 1;
    repeat.length = code_repeat_number(coder, &model->rates, &model->length, repeat.length, decoding);
    repeat.distance = code_repeat_number(coder, &model->rates, &model->distance, repeat.distance, decoding);
    return repeat;
}

/* ---- Encoding ---- */

/* Range-codes the repeats. Returns the size, even if it did not fit. The function is not inlined, so that its
 * model is off the stack while the shorter list is encoded. */
NOT_INLINED static size_t encode_repeat_substream(const repeat_list *repeats, uint8_t *out, size_t capacity) {
    repeat_model model;
    start_repeat_model(&model);
    range_coder coder = start_range_encoder(out, capacity);
    for (size_t i = 0; i < repeats->count; i++) code_repeat(&coder, &model, repeats->items[i], false);
    return finish_range_encoder(&coder);
}

/* Writes the shorter list: each value outside the repeats, minus the sum of the repeated differences before
 * it. */
static void remove_repeats(bf_shape shape, const void *values, const repeat_list *repeats, void *shorter) {
    bool wide = is_wide(shape.width);
    uint64_t removed = 0;
    set_value(shorter, 0, value_at(values, 0, wide), wide);
    for (size_t i = 0, from = 1, to = 1;; i++) {
        for (size_t end = i < repeats->count ? from + repeats->items[i].literals : shape.count; from < end;
             from++)
            set_value(shorter, to++, value_at(values, from, wide) - removed, wide);
        if (i == repeats->count) return;
        removed +=
            value_at(values, from - 1 + repeats->items[i].length, wide) - value_at(values, from - 1, wide);
        from += repeats->items[i].length;
    }
}

/* Writes the whole stream for the given repeats. One buffer is used first for the substream, and then for the
 * shorter list. */
static bf_status write_repeats(const repeat_list *repeats, ENCODER_PARAMETERS,
                               gapmix2_encoder *encode_shorter) {
    bf_shape shorter = {shape.count - repeats->total_length, shape.width, shape.strict};
    void *scratch = malloc(MAX(capacity, shorter.count * value_size(is_wide(shape.width))));
    if (!scratch) return BF_NO_MEMORY;
    bit_writer writer = start_writing(out, capacity);
    put_bits(&writer, GAPMIX2_REPEATS_TAG >> (8 - GAPMIX2_REPEATS_TAG_BITS), GAPMIX2_REPEATS_TAG_BITS);
    put_delta(&writer, repeats->count);
    put_delta(&writer, shorter.count);
    put_substream(&writer, scratch, encode_repeat_substream(repeats, scratch, capacity));

    bf_status status = BF_NO_SPACE;
    if (writer.size <= capacity) {
        remove_repeats(shape, values, repeats, scratch);
        status = encode_shorter(codec, shorter, scratch, out + writer.size, capacity - writer.size, size);
        *size += writer.size;
    }
    free(scratch);
    return status;
}

/* `capacity` is about the size without repeats, so the repeats must be expected to save about 2% of that
 * size, plus 4 bytes. */
bf_status bf_gapmix2_encode_repeats(ENCODER_PARAMETERS, gapmix2_encoder *encode_shorter) {
    repeat_list repeats;
    bf_status status = BF_NO_MEMORY;
    if (bf_find_repeats(shape, values, capacity, &repeats))
        status = repeats.saved_bytes > capacity / 48 + 4
                     ? write_repeats(&repeats, codec, shape, values, out, capacity, size, encode_shorter)
                     : BF_NO_SPACE;
    free(repeats.items);
    return status;
}

/* ---- Decoding ---- */

/* Expands the shorter list, which is in the last `shorter_count` places of `values`, into the whole list of
 * `count` values, in place. Returns false if the repeats do not fit the list.
 *
 * The function reads at `from` and writes at `to`. Literals advance both indexes, and a repeat advances only
 * `to`. A repeat longer than from - to is rejected, so `to` never passes `from`, and no literal is
 * overwritten before it is read. After the last repeat the two must be equal.
 *
 * To copy differences from a distance d, it is enough to add a constant to the values d places back. In the
 * example of repeats.h, d is 2 and the constant is 10, so 10, 13, 20 continues with 13 + 10 and 20 + 10. A
 * repeat may read values that it has just written: the next two are 23 + 10 and 30 + 10. */
BF_INLINE bool expand_repeats_as(range_coder *coder, size_t repeat_count, size_t shorter_count, size_t count,
                                 void *values, bool wide) {
    repeat_model model;
    start_repeat_model(&model);
    size_t from = count - shorter_count, to = 0;
    uint64_t added = 0; /* the sum of the repeated differences so far */
    set_value(values, to++, value_at(values, from++, wide), wide);
    while (repeat_count-- > 0) {
        gapmix2_repeat repeat = code_repeat(coder, &model, (gapmix2_repeat){0}, true);
        if (repeat.literals > count - from || repeat.length > from - to ||
            repeat.distance >= to + repeat.literals)
            return false;
        for (size_t end = from + repeat.literals; from < end; from++)
            set_value(values, to++, value_at(values, from, wide) + added, wide);
        uint64_t before = value_at(values, to - 1, wide),
                 increment = before - value_at(values, to - 1 - repeat.distance, wide);
        for (size_t end = to + repeat.length; to < end; to++)
            set_value(values, to, value_at(values, to - repeat.distance, wide) + increment, wide);
        added += value_at(values, to - 1, wide) - before;
    }
    if (from != to) return false;
    for (; to < count; to++) set_value(values, to, value_at(values, to, wide) + added, wide);
    return true;
}

/* Not inlined, so that the model is off the stack while the shorter list is decoded. */
NOT_INLINED static bool expand_repeats(range_coder *coder, size_t repeat_count, size_t shorter_count,
                                       bf_shape shape, void *values) {
    return BY_TYPE(expand_repeats_as, coder, repeat_count, shorter_count, shape.count, values);
}

bf_status bf_gapmix2_decode_repeats(DECODER_PARAMETERS, gapmix2_decoder *decode_shorter) {
    gapfit_reader reader = {{.reader = start_reading(in, size)}, codec->kernels, false};
    get_bits(&reader.fields.reader, GAPMIX2_REPEATS_TAG_BITS);
    size_t repeat_count = check_range(&reader, read_delta(&reader), 1, shape.count);
    bf_shape shorter = {check_range(&reader, read_delta(&reader), 1, shape.count), shape.width, shape.strict};
    range_coder coder = open_substream(&reader);
    if (reader.damaged) return BF_CORRUPT;

    size_t used = bits_read(&reader.fields.reader) / 8;
    void *tail = (uint8_t *)values + (shape.count - shorter.count) * value_size(is_wide(shape.width));
    bf_status status = decode_shorter(codec, shorter, in + used, size - used, tail);
    if (status != BF_OK) return status;
    return expand_repeats(&coder, repeat_count, shorter.count, shape, values) ? finish_range_decoder(&coder)
                                                                              : BF_CORRUPT;
}
