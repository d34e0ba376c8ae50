/* The columns of gapmix2's mixed segments, which mixed_segments.h describes, and the adaptive model of bins.
 * gapfit does the cutting and the transforms, and calls this file to write or read each column. */
#include "codecs/adaptive/gapmix2/mixed_segments.h"

#include <stdlib.h>

#include "codecs/adaptive/gapfit/segments.h"
#include "codecs/adaptive/gapmix2/parts.h"
#include "codecs/io/logarithm.h"

/* The size of the field that gives the width, minus 1, of a steps column's running sums. */
enum { MIXED_WIDTH_BITS = 6 };

/* ---- The bin model ---- */

/* The bin model predicts a number's bin from the bins of the numbers before it.
 *
 * The bins are the leaves of a binary tree, in which each node splits the total weight of its bins as evenly
 * as possible. A bin is coded as its path from the root, so a frequent bin takes few decisions. For example,
 * four bins with the weights 9, 4, 1 and 1 form the tree (0, (1, (2, 3))). Bin 0 then takes one decision, and
 * bin 2 takes three.
 *
 * Each decision's prior comes from the table's weights. The model thus starts out as good as gapfit's static
 * coder, and only has to learn how each context differs from the table.
 *
 * An inner node is numbered by the first bin of its upper side, which is unique to it. A leaf is numbered
 * BIN_LEAF plus its bin. */
enum { BIN_LEAF = MOST_BINS, BIN_MAX_HASH_BITS = 14, BIN_SPEED = 10, BIN_DAMPING = 32 };

typedef struct {
    int32_t prior;     /* the log-odds of the upper side */
    uint16_t child[2]; /* the lower and the upper side */
} bin_node;

typedef struct {
    bin_node nodes[MOST_BINS];
    uint16_t root;
    counted_rates rates;
    unsigned hash_bits;
    /* Three histories, each with its latest entry in the lowest bits. */
    uint32_t last_bins;      /* 9 bits for each bin */
    uint32_t last_decisions; /* a bit for each decision */
    uint32_t last_quartiles; /* only the first two decisions of each bin, which give about its quartile */
    counted_weight by_node[MOST_BINS]; /* weights with no context */
    union {
        /* A context's weights, one for each node, start at its hash. Those of different contexts may
         * overlap. */
        counted_weight hashed[(1 << BIN_MAX_HASH_BITS) + MOST_BINS];
        uint64_t cumulative[MOST_BINS + 1]; /* used only while the tree is built; shared to save stack */
    };
} bin_model;

/* Builds the subtree for the bins from `first` up to but excluding `end`, and returns the number of its root.
 * cumulative[i] is the total weight of the bins before bin i. Two levels down, a subtree is a leaf or has at
 * most half the weight, so the recursion is fewer than 70 calls deep. */
static inline uint16_t build_bin_tree(bin_model *model, const uint64_t *cumulative, size_t first,
                                      size_t end) {
    assert(first < end);
    if (end - first == 1) return (uint16_t)(BIN_LEAF + first);
    size_t split = first + 1;
    while (split + 1 < end && cumulative[split] + cumulative[split + 1] < cumulative[first] + cumulative[end])
        split++;
    bit_cost log_odds =
        log2_of(cumulative[end] - cumulative[split]) - log2_of(cumulative[split] - cumulative[first]);
    model->nodes[split] = (bin_node){
        (int32_t)log_odds * (1 << (LOG_ODDS_BITS - 16)),
        {build_bin_tree(model, cumulative, first, split), build_bin_tree(model, cumulative, split, end)}};
    return (uint16_t)split;
}

/* Prepares the model for a column of `count` numbers with the given bins. */
static inline void start_bin_model(bin_model *model, const gapfit_bins *bins, size_t count) {
    uint64_t *cumulative = model->cumulative;
    cumulative[0] = 0;
    for (size_t bin = 0; bin < bins->count; bin++)
        cumulative[bin + 1] = cumulative[bin] + bin_weight(bins, bin);
    model->root = build_bin_tree(model, cumulative, 0, bins->count);
    init_counted_rates(&model->rates, BIN_SPEED, BIN_DAMPING);
    model->hash_bits = MIN(bitlen(count) + 4, BIN_MAX_HASH_BITS);
    model->last_bins = model->last_decisions = model->last_quartiles = 0;
    memset(model->by_node, 0, bins->count * sizeof *model->by_node);
    memset(model->hashed, 0, (((size_t)1 << model->hash_bits) + bins->count) * sizeof *model->hashed);
}

/* Returns the weights for a context that is the last `length` bits of `history`. `kind`, from 0 to 3, keeps
 * the four kinds of context apart. */
BF_INLINE counted_weight *bin_context_weights(bin_model *model, uint32_t kind, uint32_t history,
                                              unsigned length) {
    uint32_t key = (uint32_t)low_bits(history, length) << 2 | kind;
    return model->hashed + (mix_hash(key + 1) >> (32 - model->hash_bits));
}

/* Codes a bin as its path through the tree, updates the model, and returns the bin. */
BF_INLINE size_t code_bin(range_coder *coder, bin_model *model, size_t bin, bool decoding) {
    counted_weight *by_last_bin = bin_context_weights(model, 0, model->last_bins, 9),
                   *by_two_bins = bin_context_weights(model, 1, model->last_bins, 18),
                   *by_quartiles = bin_context_weights(model, 2, model->last_quartiles, 4),
                   *by_decisions = bin_context_weights(model, 3, model->last_decisions, 20);
    size_t node = model->root;
    uint32_t decisions = model->last_decisions, depth = 0;
    for (; node < BIN_LEAF; depth++) {
        counted_weight *const weights[] = {model->by_node + node, by_last_bin + node, by_two_bins + node,
                                           by_quartiles + node, by_decisions + node};
        bool is_upper = code_counted(coder, &model->rates, model->nodes[node].prior, weights,
                                     COUNT_OF(weights), bin >= node, decoding);
        node = model->nodes[node].child[is_upper];
        decisions = 2 * decisions + is_upper;
        if (depth < 2) model->last_quartiles = 2 * model->last_quartiles + is_upper;
    }
    model->last_decisions = decisions;
    model->last_bins = model->last_bins << 9 | (uint32_t)(node - BIN_LEAF);
    return node - BIN_LEAF;
}

/* ---- Encoding ---- */

enum {
    /* An adaptive model follows changes in the data, so it works best on longer segments than gapfit's. */
    MIXED_MAX_SEGMENT = 1 << 20,
    /* The models learn shorter periods by themselves. An exception to the period then costs once, whereas it
     * would appear twice in a column of differences. */
    MIXED_MIN_PERIOD = 128,
    /* Shorter columns are always static. */
    MIXED_MIN_ADAPTIVE = 48
};

/* The encoder's working memory. */
typedef struct {
    union {
        bin_model bins;
        adaptive_tables steps;
    } model;
    size_t capacity;     /* of `substream` */
    uint8_t substream[]; /* where each adaptive kind is tried */
} mixed_encoder;

/* Encodes `count` numbers from index `first` on, each as its bin and its offset in the bin. The numbers' bins
 * must be in writer->symbols. Stops early if the coder's buffer is full. The loop works on a copy of the
 * coder, which the compiler can keep in registers. */
BF_INLINE void encode_bins_as(range_coder *state, bin_model *model, const gapfit_column_writer *writer,
                              const uint64_t *numbers, size_t first, size_t count) {
    const gapfit_bins *bins = writer->bins;
    range_coder coder = *state;
    start_bin_model(model, bins, count);
    for (size_t i = first; i < first + count && coder.position <= coder.size; i++) {
        size_t bin = code_bin(&coder, model, writer->symbols[i], false);
        code_upto(&coder, top_of(bins->width[bin]), numbers[i] - bins->lower[bin], false);
    }
    *state = coder;
}
FOR_EVERY_CPU(void, encode_bins, encode_bins_as(state, model, writer, numbers, first, count),
              range_coder *state, bin_model *model, const gapfit_column_writer *writer,
              const uint64_t *numbers, size_t first, size_t count)

/* Encodes steps as the gap sequence of `sums`, their running sums. Stops early if the coder's buffer is
 * full. */
BF_INLINE void encode_steps_as(range_coder *state, adaptive_tables *tables, bf_shape shape,
                               const uint64_t *sums) {
    range_coder coder = *state;
    uint64_t slack = slack_of(shape);
    code_gap_sequence(&coder, tables, shape, sums, NULL, &slack, true, false);
    *state = coder;
}
FOR_EVERY_CPU(void, encode_steps, encode_steps_as(state, tables, shape, sums), range_coder *state,
              adaptive_tables *tables, bf_shape shape, const uint64_t *sums)

/* Writes the running sums of the steps to `sums`, and returns the shape of that list: the steps 3 1 4 give
 * the strict list 0 3 4 8 of width 4. The width is 0 if the sums overflow. */
static bf_shape sum_steps(gapfit_column_source steps, uint64_t *sums) {
    bool strict = true, overflows = false;
    sums[0] = 0;
    for (size_t i = 0; i < steps.count; i++) {
        strict &= steps.numbers[i] > 0;
        overflows |= __builtin_add_overflow(sums[i], steps.numbers[i], &sums[i + 1]);
    }
    return (bf_shape){steps.count + 1, overflows ? 0 : bitlen(sums[steps.count]), strict};
}

/* The adaptive models are slow, so a long column is first tried on a *trial*, a stretch in its middle. A
 * model codes the whole column only if it beats the static table on the trial. */
typedef struct {
    size_t first, count;
    size_t size_to_beat; /* the static table's estimated size for the stretch in bytes, less a 256th */
} mixed_trial;

static mixed_trial plan_trial(const gapfit_column_writer *writer, size_t count) {
    const gapfit_bins *bins = writer->bins;
    mixed_trial trial = {.count = MIN(MIN(128 + count / 8, 8192 + count / 32), count)};
    trial.first = (count - trial.count) / 2;
    /* A number costs its bin's width plus log2(total_weight / the bin's weight). */
    bit_cost cost = 0;
    uint64_t total_weight = 0;
    for (size_t bin = 0; bin < bins->count; bin++) total_weight += bin_weight(bins, bin);
    for (size_t i = trial.first; i < trial.first + trial.count; i++)
        cost += BITS(bins->width[writer->symbols[i]]) - log2_of(bin_weight(bins, writer->symbols[i]));
    trial.size_to_beat = (size_t)((cost + (bit_cost)trial.count * log2_of(total_weight)) / BITS(8));
    trial.size_to_beat -= trial.size_to_beat / 256;
    return trial;
}

/* Encodes a column with the bin model into encoder->substream. Returns the substream's size, or a size over
 * `capacity` if the model fails the trial or its output does not fit. */
static size_t try_bins(mixed_encoder *encoder, const gapfit_column_writer *writer,
                       gapfit_column_source column, mixed_trial trial, size_t capacity) {
    if (writer->bins->count == 1 || capacity == 0) return SIZE_MAX;
    range_coder coder = start_range_encoder(encoder->substream, MIN(trial.size_to_beat, encoder->capacity));
    if (2 * trial.count < column.count) {
        CALL_FOR_CPU(writer->kernels, encode_bins, &coder, &encoder->model.bins, writer, column.numbers,
                     trial.first, trial.count);
        if (finish_range_encoder(&coder) > trial.size_to_beat) return SIZE_MAX;
    }
    coder = start_range_encoder(encoder->substream, capacity);
    CALL_FOR_CPU(writer->kernels, encode_bins, &coder, &encoder->model.bins, writer, column.numbers, 0,
                 column.count);
    return finish_range_encoder(&coder);
}

/* Encodes a column of steps into encoder->substream, and returns a size as try_bins does. sum_steps must have
 * returned `shape` and left the running sums in writer->exceptions. */
static size_t try_steps(mixed_encoder *encoder, const gapfit_column_writer *writer, bf_shape shape,
                        mixed_trial trial, size_t capacity) {
    if (shape.width == 0) return SIZE_MAX;
    const uint64_t *sums = writer->exceptions;
    size_t allowed = trial.size_to_beat + 8; /* this model has no table to start from, and must learn first */
    range_coder coder = start_range_encoder(encoder->substream, MIN(allowed, encoder->capacity));
    if (2 * trial.count < shape.count) {
        CALL_FOR_CPU(writer->kernels, encode_steps, &coder, &encoder->model.steps,
                     (bf_shape){trial.count + 1, shape.width, shape.strict}, sums + trial.first);
        if (finish_range_encoder(&coder) > allowed) return SIZE_MAX;
    }
    coder = start_range_encoder(encoder->substream, capacity);
    CALL_FOR_CPU(writer->kernels, encode_steps, &coder, &encoder->model.steps, shape, sums);
    return finish_range_encoder(&coder);
}

static size_t bits_written(const bit_writer *writer) {
    return 8 * writer->size + writer->used;
}

/* Returns the most bytes that a substream may take if its column, with a header of `header_bits`, is to take
 * fewer than `bits_to_beat`. The function allows for the column's kind and the substream's size and
 * padding. */
static size_t max_substream_size(size_t bits_to_beat, size_t header_bits) {
    header_bits += bitlen(bits_to_beat) + 12;
    return (MAX(bits_to_beat, header_bits) - header_bits) / 8;
}

/* Writes a column as the smallest kind found. The static kind is written first, and is overwritten if an
 * adaptive kind saves at least 1%. A smaller saving would not be worth the much slower decoding. */
static void put_mixed_column(void *context, gapfit_column_writer *writer, bit_writer *out,
                             gapfit_column_source column) {
    mixed_encoder *encoder = context;
    const bit_writer start = *out;
    put_bits(out, 0, 1);
    bool has_spikes = bf_put_column(writer, out, column) > column.count / 8;
    size_t bits_to_beat = MIN((bits_written(out) - bits_written(&start)) * 99 / 100, 8 * encoder->capacity);
    if (column.count < MIXED_MIN_ADAPTIVE || max_substream_size(bits_to_beat, MIXED_WIDTH_BITS) == 0) return;
    /* A sparse column leaves bins for its exceptions only, but the trial needs them for all the numbers. */
    if (writer->was_sparse)
        bf_fit_bins(writer->kernels, &writer->binning, column.numbers, column.count, writer->bins,
                    writer->symbols);
    mixed_trial trial = plan_trial(writer, column.count);

    /* Untransformed gaps are not tried as steps, because whole_list.c already tries that model on them. */
    if (column.is_steps && !column.is_gaps) {
        bf_shape shape = sum_steps(column, writer->exceptions);
        size_t capacity = max_substream_size(bits_to_beat, MIXED_WIDTH_BITS + 1);
        size_t size = try_steps(encoder, writer, shape, trial, capacity);
        if (size <= capacity) {
            *out = start;
            put_bits(out, 3, 2);
            put_bits(out, (shape.width - 1) << 1 | shape.strict, MIXED_WIDTH_BITS + 1);
            put_substream(out, encoder->substream, size);
            /* The bin model is then worth trying only on spikes, large numbers that have a bin to
             * themselves. */
            if (!has_spikes) return;
            bits_to_beat = bits_written(out) - bits_written(&start);
        }
    }
    bit_writer table = start_writing(encoder->substream, 0); /* with no capacity, it only measures */
    bf_put_bins(&table, writer->bins);
    size_t capacity = max_substream_size(bits_to_beat, bits_written(&table));
    size_t size = try_bins(encoder, writer, column, trial, capacity);
    if (size > capacity) return;
    *out = start;
    put_bits(out, 2, 2);
    bf_put_bins(out, writer->bins);
    put_substream(out, encoder->substream, size);
}

bf_status bf_gapmix2_encode_mixed(ENCODER_PARAMETERS) {
    size_t substream_capacity = MIN(capacity, (size_t)8 * MIXED_MAX_SEGMENT);
    mixed_encoder *encoder = malloc(sizeof *encoder + substream_capacity);
    if (!encoder) return BF_NO_MEMORY;
    encoder->capacity = substream_capacity;
    /* A cut must save a 16th of a bit per value. */
    const gapfit_segment_options options = {MIXED_MAX_SEGMENT, BITS(1) / 16, MIXED_MIN_PERIOD,
                                            put_mixed_column, encoder};
    bit_writer writer = start_writing(out, capacity);
    put_bits(&writer, GAPMIX2_MIXED_TAG >> (8 - GAPMIX2_MIXED_TAG_BITS), GAPMIX2_MIXED_TAG_BITS);
    bool had_memory = bf_put_segments(codec->kernels, &options, shape, values, &writer);
    free(encoder);
    return had_memory ? finish_writing(&writer, size) : BF_NO_MEMORY;
}

/* ---- Decoding ---- */

/* Decodes the substream of a bins column, and applies its numbers to `target` a block at a time. */
BF_INLINE void decode_bins_as(gapfit_reader *in, bin_model *model, const gapfit_bins *bins,
                              gapfit_column_target *target) {
    range_coder coder = open_substream(in);
    start_bin_model(model, bins, target->count);
    uint64_t numbers[BLOCK];
    for (size_t first = 0; first < target->count; first += BLOCK) {
        size_t count = MIN(target->count - first, BLOCK);
        for (size_t i = 0; i < count; i++) {
            size_t bin = code_bin(&coder, model, 0, true);
            numbers[i] = bins->lower[bin] + code_upto(&coder, top_of(bins->width[bin]), 0, true);
        }
        bf_apply_numbers(target, first, numbers, count);
    }
    in->damaged |= finish_range_decoder(&coder) != BF_OK;
}
FOR_EVERY_CPU(void, decode_bins, decode_bins_as(in, model, bins, target), gapfit_reader *in, bin_model *model,
              const gapfit_bins *bins, gapfit_column_target *target)

/* Decodes the substream of a steps column. The running sums are decoded into the array of the segment's
 * values, and are then scaled in place. Sum 0 would fall on the value before the segment, which always
 * exists, and which code_gap_sequence does not touch. */
BF_INLINE void decode_steps_of_type(gapfit_reader *in, adaptive_tables *tables, bf_shape shape,
                                    const gapfit_column_target *target, bool wide) {
    range_coder coder = open_substream(in);
    void *sums = (uint8_t *)target->values - value_size(wide);
    uint64_t slack = slack_of(shape), scale = target->scale, base = target->total;
    if (!code_gap_sequence(&coder, tables, shape, sums, sums, &slack, wide, true) ||
        finish_range_decoder(&coder) != BF_OK)
        in->damaged = true;
    for (size_t i = 1; i < shape.count && !in->damaged; i++)
        set_value(sums, i, base + scale * value_at(sums, i, wide), wide);
}

BF_INLINE void decode_steps_as(gapfit_reader *in, adaptive_tables *tables, bf_shape shape,
                               const gapfit_column_target *target) {
    target->wide ? decode_steps_of_type(in, tables, shape, target, true)
                 : decode_steps_of_type(in, tables, shape, target, false);
}
FOR_EVERY_CPU(void, decode_steps, decode_steps_as(in, tables, shape, target), gapfit_reader *in,
              adaptive_tables *tables, bf_shape shape, const gapfit_column_target *target)

/* The next two functions are not inlined, so that each kind of column has its own stack frame. The tables of
 * two kinds together would not fit on a stack of 128 kB. */
NOT_INLINED static void read_bins_column(gapfit_reader *in, gapfit_column_target *target) {
    gapfit_bins bins;
    bin_model model;
    bf_read_bins(in, target->count, &bins);
    CALL_FOR_CPU(in->kernels, decode_bins, in, &model, &bins, target);
}

NOT_INLINED static void read_steps_column(gapfit_reader *in, const gapfit_column_target *target) {
    adaptive_tables tables;
    bf_shape shape = {.count = target->count + 1,
                      .width = (unsigned)get_bits(&in->fields.reader, MIXED_WIDTH_BITS) + 1};
    shape.strict = get_bits(&in->fields.reader, 1);
    in->damaged |=
        !target->is_steps || !bf_shape_is_possible(shape) || (is_wide(shape.width) && !target->wide);
    if (!in->damaged) CALL_FOR_CPU(in->kernels, decode_steps, in, &tables, shape, target);
}

static void read_mixed_column(gapfit_reader *in, gapfit_column_target *target) {
    if (!get_bits(&in->fields.reader, 1))
        bf_read_column(in, target);
    else if (!get_bits(&in->fields.reader, 1))
        read_bins_column(in, target);
    else
        read_steps_column(in, target);
}

bf_status bf_gapmix2_decode_mixed(DECODER_PARAMETERS) {
    gapfit_reader reader = {{.reader = start_reading(in, size)}, codec->kernels, false};
    get_bits(&reader.fields.reader, GAPMIX2_MIXED_TAG_BITS);
    return bf_read_segments(&reader, read_mixed_column, shape, values);
}
