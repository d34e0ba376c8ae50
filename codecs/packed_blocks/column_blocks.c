/* raw=1 for the codecs with the layout of blocks.h.
 *
 * The stream is that of a sorted list, with one addition: a block may start with a code (column_forms.h),
 * which says what the numbers of this block and the later ones mean. Until the first code they are gaps, so
 * the stream of a sorted list is also a valid stream with raw=1.
 *
 * The encoder learns the size of a block in some code by writing the block to a writer without capacity, so
 * the choice is exact for every kind of plane. Trying all forms takes several times as long as writing a
 * block. The encoder therefore stays with a form, and holds a new *trial* only at intervals and when a block
 * comes out clearly larger than the one before. One odd block can mislead a trial, so the next block gets a
 * trial too if the form has changed. */
#include "codecs/packed_blocks/blocks.h"
#include "codecs/packed_blocks/column_forms.h"

enum { TRIAL_INTERVAL = 16 }; /* the most blocks from one trial to the next */

/* What carries over from block to block in a stream. */
typedef struct {
    column_code code;
    unsigned split;
} column_state;

static column_state start_column(bf_shape shape) {
    return (column_state){.code = {shape.strict, SIDE_ABOVE, true}};
}

/* ---- Encoding ---- */

typedef struct {
    plane_writer *put_plane;
    bool only_width_matters;
    column_state state;
    unsigned form; /* the best form of the latest trial */
} column_encoder;

/* Writes a block in a code, and returns the state after the block. */
static column_state put_column_block(const column_encoder *encoder, byte_writer *writer, column_stretch block,
                                     column_code code) {
    _Alignas(64) union {
        uint32_t narrow[BLOCK];
        uint64_t wide[BLOCK];
    } numbers;
    column_state after = {code, encoder->state.split};
    if (!codes_are_equal(code, encoder->state.code)) bf_put_column_code(writer, code, block);
    uint64_t all_bits = block.kernels->take_numbers(block.values, block.count, code, &numbers, block.wide);
    if (block.wide)
        bf_put_wide_numbers(encoder->put_plane, block.kernels, writer, numbers.wide, block.count, all_bits,
                            &after.split);
    else
        encoder->put_plane(block.kernels, writer, numbers.narrow, block.count, (uint32_t)all_bits);
    return after;
}

static size_t size_in_code(const column_encoder *encoder, column_stretch block, column_code code) {
    uint8_t no_bytes;
    byte_writer counter = start_bytes(&no_bytes, 0);
    put_column_block(encoder, &counter, block, code);
    return counter.size;
}

/* Returns the code that makes the block smallest, and sets encoder->form to the best form. The current code
 * competes too, since it takes no bytes to keep. Forms often agree on a code, which is then tried once. */
static column_code hold_trial(column_encoder *encoder, column_stretch block) {
    column_code current = encoder->state.code, codes[ALL_FORMS];
    size_t current_size = size_in_code(encoder, block, current), best_size = SIZE_MAX;
    unsigned form_count = encoder->only_width_matters ? RANGE_FORMS : forms_worth_trying(block.count);
    for (unsigned form = 0; form < form_count; form++) {
        codes[form] = bf_fit_form(form, block, current, form_count == RANGE_FORMS);
        bool is_new = true;
        for (unsigned earlier = 0; earlier < form; earlier++)
            is_new &= !codes_are_equal(codes[earlier], codes[form]);
        if (!is_new) continue;
        size_t size =
            codes_are_equal(codes[form], current) ? current_size : size_in_code(encoder, block, codes[form]);
        if (size >= best_size) continue;
        best_size = size;
        encoder->form = form;
    }
    return best_size < current_size ? codes[encoder->form] : current;
}

/* Returns whether one size in bytes exceeds another by more than blocks of similar values usually differ. */
static bool is_clearly_larger(size_t size, size_t other) {
    return size > other + other / 8 + 4;
}

/* A block without a trial is kept only if it is no larger than the values packed at their width. A trial
 * includes FORM_VALUES, so either way the block is within what bf_blocks_max_size allows. */
bf_status bf_encode_column_blocks(plane_writer *put_plane, bool only_width_matters, ENCODER_PARAMETERS) {
    if (!bf_column_is_valid(shape, values)) return BF_BAD_ARGUMENT;
    if (shape.count == 1) return encode_lone_value(shape, values, out, capacity, size);
    bool wide = is_wide(shape.width);
    byte_writer writer = start_bytes(out, capacity);
    put_leb128(&writer, value_at(values, 0, wide));

    column_encoder encoder = {put_plane, only_width_matters, start_column(shape), FORM_DIFFERENCES};
    size_t previous_size = 0, blocks_until_trial = 0;
    for (size_t done = 1; done < shape.count; done += BLOCK, blocks_until_trial--) {
        column_stretch block = {codec->kernels, (const uint8_t *)values + done * value_size(wide),
                                MIN(shape.count - done, BLOCK), wide};
        size_t start = writer.size, expected = previous_size * block.count / BLOCK;
        column_state after = encoder.state;
        if (blocks_until_trial > 0)
            after = put_column_block(&encoder, &writer, block,
                                     bf_fit_form(encoder.form, block, after.code, only_width_matters));
        size_t written = writer.size - start;
        if (blocks_until_trial == 0 || is_clearly_larger(written, expected) ||
            written > MAX_CODE_SIZE + block.count * shape.width / 8) {
            unsigned earlier_form = encoder.form;
            writer.size = start;
            after = put_column_block(&encoder, &writer, block, hold_trial(&encoder, block));
            blocks_until_trial = encoder.form == earlier_form ? TRIAL_INTERVAL : 1;
        }
        encoder.state = after;
        previous_size = writer.size - start;
    }
    return finish_bytes(&writer, size);
}

/* ---- Decoding ---- */

/* Returns whether a code's numbers are the gaps of a sorted list, which the kernels sum as they unpack. */
static bool codes_gaps(column_code code) {
    return code.differences && code.side == SIDE_ABOVE && code.reference <= 1;
}

static bool get_narrow_block(plane_reader *get_plane, const bf_kernels *kernels, byte_reader *reader,
                             uint32_t *values, size_t count, column_code code) {
    if (codes_gaps(code))
        return get_plane(kernels, reader, count, &(summing){values[-1], (uint32_t)code.reference}, values);
    _Alignas(64) uint32_t numbers[BLOCK];
    if (!get_plane(kernels, reader, count, NO_SUMMING, numbers)) return false;
    kernels->restore_values(numbers, count, code, values);
    return true;
}

static bool get_wide_block(plane_reader *get_plane, const bf_kernels *kernels, byte_reader *reader,
                           uint64_t *values, size_t count, column_state *state) {
    _Alignas(64) uint32_t upper[BLOCK], lower[BLOCK];
    if (!bf_get_wide_numbers(get_plane, kernels, reader, count, &state->split, upper, lower)) return false;
    kernels->restore_wide_values(upper, lower, count, state->split, state->code, values);
    return true;
}

bf_status bf_decode_column_blocks(plane_reader *get_plane, DECODER_PARAMETERS) {
    if (shape.count == 1) return get_lone_value(shape, in, size, values);
    bool wide = is_wide(shape.width);
    byte_reader reader = {in, in + size};
    uint64_t first;
    bool ok = get_leb128(&reader, &first) && first <= top_of(shape.width);
    set_value(values, 0, first, wide);

    column_state state = start_column(shape);
    for (size_t done = 1; ok && done < shape.count; done += BLOCK) {
        size_t count = MIN(shape.count - done, BLOCK);
        if (reader.at < reader.end && starts_a_code(*reader.at) &&
            !bf_get_column_code(&reader, value_at(values, done - 1, wide), wide, &state.code))
            return BF_CORRUPT;
        ok = wide ? get_wide_block(get_plane, codec->kernels, &reader, (uint64_t *)values + done, count,
                                   &state)
                  : get_narrow_block(get_plane, codec->kernels, &reader, (uint32_t *)values + done, count,
                                     state.code);
    }
    return ok && reader.at == reader.end ? BF_OK : BF_CORRUPT;
}
