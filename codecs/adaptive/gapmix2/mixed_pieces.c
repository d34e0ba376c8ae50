#include "codecs/adaptive/gapmix2/mixed_pieces.h"

#include <stdlib.h>

#include "codecs/adaptive/gapfit/segments.h"
#include "codecs/adaptive/gapmix2/bin_model.h"
#include "codecs/adaptive/gapmix2/floor_size.h"
#include "codecs/adaptive/gapmix2/gap_chains.h"
#include "codecs/adaptive/gapmix2/segments.h"
#include "codecs/adaptive/gapmix2/tags.h"

enum { WIDTH_BITS = 6 };

/* ---- Writing ---- */

/* A model learns as it goes, so it wants longer pieces than a table does. It learns a short period too, and
 * then pays once for each exception, where differences would pay twice. */
enum { LONGEST_PIECE = 1 << 20, SHORTEST_PERIOD = 128, SHORTEST_ADAPTIVE = 48 };

typedef struct {
    union {
        bin_model bins;
        adaptive_tables steps;
    } model;
    size_t room; /* in `segment` */
    uint8_t segment[];
} mixer_work;

/* The numbers from `first` on, with their bins in `symbols`. It gives up once the coder is full. */
BF_INLINE void encode_bins_as(range_coder *to, bin_model *model, const gapfit_column_writer *work,
                              const uint64_t *numbers, size_t first, size_t count) {
    const gapfit_bins *bins = work->bins;
    range_coder coder = *to;
    start_bin_model(model, bins, count);
    for (size_t i = first; i < first + count && coder.at <= coder.size; i++) {
        size_t bin = code_bin(&coder, model, work->symbols[i], false);
        code_upto(&coder, top_of(bins->width[bin]), numbers[i] - bins->lower[bin], false);
    }
    *to = coder;
}
FOR_EVERY_CPU(void, encode_bins, encode_bins_as(to, model, work, numbers, first, count), range_coder *to,
              bin_model *model, const gapfit_column_writer *work, const uint64_t *numbers, size_t first,
              size_t count)

BF_INLINE void encode_steps_as(range_coder *to, adaptive_tables *tables, bf_shape shape,
                               const uint64_t *sums) {
    range_coder coder = *to;
    uint64_t slack = slack_of(shape);
    code_adaptive_chain(&coder, tables, shape, sums, NULL, &slack, true, false);
    *to = coder;
}
FOR_EVERY_CPU(void, encode_steps, encode_steps_as(to, tables, shape, sums), range_coder *to,
              adaptive_tables *tables, bf_shape shape, const uint64_t *sums)

/* The list that the steps add up to, from 0. It has no width if they wrap round. */
static bf_shape add_up(gapfit_column_source steps, uint64_t *sums) {
    bool strict = true, wraps = false;
    sums[0] = 0;
    for (size_t i = 0; i < steps.count; i++) {
        strict &= steps.numbers[i] > 0;
        wraps |= __builtin_add_overflow(sums[i], steps.numbers[i], &sums[i + 1]);
    }
    return (bf_shape){steps.count + 1, wraps ? 0 : bitlen(sums[steps.count]), strict};
}

/* A long column is first tried on a window in its middle. A model goes on if it beats the table there. */
typedef struct {
    size_t first, count;
    size_t size; /* to beat */
} window;

static window window_of(const gapfit_column_writer *work, size_t count) {
    const gapfit_bins *bins = work->bins;
    window trial = {.count = MIN(MIN(128 + count / 8, 8192 + count / 32), count)};
    trial.first = (count - trial.count) / 2;
    bit_cost cost = 0;
    uint64_t total = 0;
    for (size_t bin = 0; bin < bins->count; bin++) total += bin_weight(bins, bin);
    for (size_t i = trial.first; i < trial.first + trial.count; i++)
        cost += BITS(bins->width[work->symbols[i]]) - log2_of(bin_weight(bins, work->symbols[i]));
    trial.size = (size_t)((cost + (bit_cost)trial.count * log2_of(total)) / BITS(8));
    trial.size -= trial.size / 256;
    return trial;
}

/* These two return the segment's size, which is over `capacity` if it has lost. */
static size_t try_bins(mixer_work *mixer, const gapfit_column_writer *work, gapfit_column_source numbers,
                       window trial, size_t capacity) {
    if (work->bins->count == 1 || capacity == 0) return SIZE_MAX;
    range_coder coder = start_encoding(mixer->segment, MIN(trial.size, mixer->room));
    if (2 * trial.count < numbers.count) {
        CALL_FOR_CPU(work->kernels, encode_bins, &coder, &mixer->model.bins, work, numbers.numbers,
                     trial.first, trial.count);
        if (finish_encoding(&coder) > trial.size) return SIZE_MAX;
    }
    coder = start_encoding(mixer->segment, capacity);
    CALL_FOR_CPU(work->kernels, encode_bins, &coder, &mixer->model.bins, work, numbers.numbers, 0,
                 numbers.count);
    return finish_encoding(&coder);
}

static size_t try_steps(mixer_work *mixer, const gapfit_column_writer *work, bf_shape shape, window trial,
                        size_t capacity) {
    if (shape.width == 0) return SIZE_MAX;
    const uint64_t *sums = work->exceptions;
    size_t allowed = trial.size + 8; /* it starts out knowing nothing */
    range_coder coder = start_encoding(mixer->segment, MIN(allowed, mixer->room));
    if (2 * trial.count < shape.count) {
        CALL_FOR_CPU(work->kernels, encode_steps, &coder, &mixer->model.steps,
                     (bf_shape){trial.count + 1, shape.width, shape.strict}, sums + trial.first);
        if (finish_encoding(&coder) > allowed) return SIZE_MAX;
    }
    coder = start_encoding(mixer->segment, capacity);
    CALL_FOR_CPU(work->kernels, encode_steps, &coder, &mixer->model.steps, shape, sums);
    return finish_encoding(&coder);
}

static size_t bits_written(const bit_writer *writer) {
    return 8 * writer->size + writer->used;
}

/* The largest segment that saves something over a column of `bits`, beside a header of so many. */
static size_t room_under(size_t bits, size_t header) {
    header += bitlen(bits) + 12;
    return (MAX(bits, header) - header) / 8;
}

/* The static column is written first, and written over by a kind that is smaller. That must save a hundredth,
 * since it decodes far more slowly. Steps that suit their own model are not tried in bins too, unless they
 * have spikes. */
static void put_column(void *context, gapfit_column_writer *work, bit_writer *out,
                       gapfit_column_source numbers) {
    mixer_work *mixer = context;
    const bit_writer start = *out;
    put_bits(out, 0, 1);
    bool has_spikes = bf_put_column(work, out, numbers) > numbers.count / 8;
    size_t to_beat = MIN((bits_written(out) - bits_written(&start)) * 99 / 100, 8 * mixer->room);
    if (numbers.count < SHORTEST_ADAPTIVE || room_under(to_beat, WIDTH_BITS) == 0) return;
    if (work->was_sparse)
        bf_fit_bins(work->kernels, &work->binning, numbers.numbers, numbers.count, work->bins, work->symbols);
    window trial = window_of(work, numbers.count);

    if (numbers.is_steps && !numbers.is_gaps) {
        bf_shape shape = add_up(numbers, work->exceptions);
        size_t room = room_under(to_beat, WIDTH_BITS + 1), size = try_steps(mixer, work, shape, trial, room);
        if (size <= room) {
            *out = start;
            put_bits(out, 3, 2);
            put_bits(out, (shape.width - 1) << 1 | shape.strict, WIDTH_BITS + 1);
            put_segment(out, mixer->segment, size);
            if (!has_spikes) return;
            to_beat = bits_written(out) - bits_written(&start);
        }
    }
    bit_writer table = start_writing(mixer->segment, 0);
    bf_put_bins(&table, work->bins);
    size_t room = room_under(to_beat, bits_written(&table)),
           size = try_bins(mixer, work, numbers, trial, room);
    if (size > room) return;
    *out = start;
    put_bits(out, 2, 2);
    bf_put_bins(out, work->bins);
    put_segment(out, mixer->segment, size);
}

bf_status bf_encode_mixed(ENCODER_PARAMETERS) {
    size_t room = MIN(capacity, (size_t)8 * LONGEST_PIECE);
    mixer_work *mixer = malloc(sizeof *mixer + room);
    if (!mixer) return BF_NO_MEMORY;
    mixer->room = room;
    const gapfit_segment_options options = {LONGEST_PIECE, BITS(1) / 16, SHORTEST_PERIOD, put_column, mixer};
    bit_writer writer = start_writing(out, capacity);
    put_bits(&writer, MIXED_TAG >> (8 - MIXED_TAG_BITS), MIXED_TAG_BITS);
    bool had_memory = bf_put_segments(codec->kernels, &options, shape, values, &writer);
    free(mixer);
    return had_memory ? finish_writing(&writer, size) : BF_NO_MEMORY;
}

/* ---- Reading ---- */

BF_INLINE void decode_bins_as(gapfit_reader *in, bin_model *model, const gapfit_bins *bins,
                              gapfit_column_target *to) {
    range_coder coder = open_segment(in);
    start_bin_model(model, bins, to->count);
    uint64_t numbers[BLOCK];
    for (size_t at = 0; at < to->count; at += BLOCK) {
        size_t count = MIN(to->count - at, BLOCK);
        for (size_t i = 0; i < count; i++) {
            size_t bin = code_bin(&coder, model, 0, true);
            numbers[i] = bins->lower[bin] + code_upto(&coder, top_of(bins->width[bin]), 0, true);
        }
        bf_apply_numbers(to, at, numbers, count);
    }
    in->damaged |= finish_decoding(&coder) != BF_OK;
}
FOR_EVERY_CPU(void, decode_bins, decode_bins_as(in, model, bins, to), gapfit_reader *in, bin_model *model,
              const gapfit_bins *bins, gapfit_column_target *to)

/* The sums are decoded in the place of the piece's values, so the value before it stands where their 0
 * would. */
BF_INLINE void decode_steps_of_type(gapfit_reader *in, adaptive_tables *tables, bf_shape shape,
                                    const gapfit_column_target *to, bool wide) {
    range_coder coder = open_segment(in);
    void *sums = (uint8_t *)to->values - value_size(wide);
    uint64_t slack = slack_of(shape), scale = to->scale, base = to->total;
    if (!code_adaptive_chain(&coder, tables, shape, sums, sums, &slack, wide, true) ||
        finish_decoding(&coder) != BF_OK)
        in->damaged = true;
    for (size_t i = 1; i < shape.count && !in->damaged; i++)
        set_value(sums, i, base + scale * value_at(sums, i, wide), wide);
}

BF_INLINE void decode_steps_as(gapfit_reader *in, adaptive_tables *tables, bf_shape shape,
                               const gapfit_column_target *to) {
    to->wide ? decode_steps_of_type(in, tables, shape, to, true)
             : decode_steps_of_type(in, tables, shape, to, false);
}
FOR_EVERY_CPU(void, decode_steps, decode_steps_as(in, tables, shape, to), gapfit_reader *in,
              adaptive_tables *tables, bf_shape shape, const gapfit_column_target *to)

/* Each kind has a stack frame of its own, since no two of their tables would fit a small stack. */
NOT_INLINED static void read_bin_column(gapfit_reader *in, gapfit_column_target *to) {
    gapfit_bins bins;
    bin_model model;
    bf_read_bins(in, to->count, &bins);
    CALL_FOR_CPU(in->kernels, decode_bins, in, &model, &bins, to);
}

NOT_INLINED static void read_step_column(gapfit_reader *in, const gapfit_column_target *to) {
    adaptive_tables tables;
    bf_shape shape = {.count = to->count + 1,
                      .width = (unsigned)get_bits(&in->fields.reader, WIDTH_BITS) + 1};
    shape.strict = get_bits(&in->fields.reader, 1);
    in->damaged |= !to->is_steps || !bf_shape_is_possible(shape) || (is_wide(shape.width) && !to->wide);
    if (!in->damaged) CALL_FOR_CPU(in->kernels, decode_steps, in, &tables, shape, to);
}

static void read_column(gapfit_reader *in, gapfit_column_target *to) {
    if (!get_bits(&in->fields.reader, 1))
        bf_read_column(in, to);
    else if (!get_bits(&in->fields.reader, 1))
        read_bin_column(in, to);
    else
        read_step_column(in, to);
}

bf_status bf_decode_mixed(DECODER_PARAMETERS) {
    gapfit_reader reader = {{.reader = start_reading(in, size)}, codec->kernels, false};
    get_bits(&reader.fields.reader, MIXED_TAG_BITS);
    return bf_read_segments(&reader, read_column, shape, values);
}
