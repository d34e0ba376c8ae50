/* Cuts a list into segments, and writes and reads them. */
#include "codecs/adaptive/gapfit/segments.h"

#include <stdlib.h>

#include "codecs/adaptive/gapfit/sampling.h"
#include "codecs/adaptive/gapfit/transform.h"

/* ---- Finding the cuts ---- */

/* A list should be cut where its character changes, so that each segment can have its own model. For example,
 * timestamps may change from whole seconds to milliseconds half-way through.
 *
 * The method is binary segmentation. Fitting a model for every possible cut would be too slow, so each gap is
 * reduced to three *features* that stand in for what a model could exploit: its bit length, the bit length of
 * its change from the previous gap, and its number of trailing zeros. The values are divided into equal
 * *sections*, and a sample from each section is counted into a histogram of features. The *border* between
 * two sections at which two histograms would save the most entropy over one becomes a cut. This is repeated
 * on the parts while it saves enough. Finally, each cut is moved from its border to the best exact index
 * nearby. */

enum {
    GAPFIT_MAX_SEGMENTS = 12, /* from one call of find_cuts */
    GAPFIT_MAX_SECTIONS = 32,
    GAPFIT_FEATURES_PER_GAP = 3,
    /* One histogram holds all three features: lengths from 0, changes from 64, and trailing zeros from
     * 128. */
    GAPFIT_FIRST_CHANGE_FEATURE = 64,
    GAPFIT_FIRST_ZEROS_FEATURE = 128,
    GAPFIT_FEATURES = 144
};

/* Cumulative histograms: how often each feature was sampled before each border. Border 0 is the start. */
typedef struct {
    uint32_t before[GAPFIT_MAX_SECTIONS + 1][GAPFIT_FEATURES];
} gapfit_histograms;

typedef struct {
    gapfit_histograms *histograms;
    const void *values; /* count + 1 values, so that gap i is from value i to value i + 1 */
    bool wide;
    size_t count, sections;
    size_t samples_per_section;
    size_t feature_count;
    uint8_t features[GAPFIT_FEATURES]; /* the feature_count features that occur in the sample */
} gapfit_cut_finder;

/* Stores the features of a gap as indexes into a histogram. Trailing zeros are counted up to 15. */
BF_INLINE void get_features(const gapfit_cut_finder *finder, size_t index,
                            size_t features[GAPFIT_FEATURES_PER_GAP]) {
    enum { MAX_ZEROS = GAPFIT_FEATURES - GAPFIT_FIRST_ZEROS_FEATURE - 1 };
    uint64_t value = value_at(finder->values, index, finder->wide),
             gap = value_at(finder->values, index + 1, finder->wide) - value;
    uint64_t previous = value - value_at(finder->values, index - (index > 0), finder->wide);
    features[0] = floor_log2(2 * gap + 1);
    features[1] = GAPFIT_FIRST_CHANGE_FEATURE + floor_log2(2 * (MAX(gap, previous) - MIN(gap, previous)) + 1);
    features[2] = GAPFIT_FIRST_ZEROS_FEATURE + (size_t)__builtin_ctzll(gap | 1U << MAX_ZEROS);
}

/* Returns the index of the first gap after a border. */
static size_t border_index(const gapfit_cut_finder *finder, size_t border) {
    return finder->count * border / finder->sections;
}

/* Fills in the histograms, and lists the features that occur. */
static void count_features(gapfit_cut_finder *finder) {
    uint32_t(*before)[GAPFIT_FEATURES] = finder->histograms->before;
    sampling_plan plan = plan_sampling(finder->count, finder->samples_per_section * finder->sections);
    memset(before[0], 0, sizeof *before);
    for (size_t section = 0; section < finder->sections; section++) {
        memcpy(before[section + 1], before[section], sizeof *before);
        for (size_t i = section * finder->samples_per_section;
             i < (section + 1) * finder->samples_per_section; i++) {
            size_t features[GAPFIT_FEATURES_PER_GAP];
            get_features(finder, sample_index(plan, i), features);
            for (size_t kind = 0; kind < GAPFIT_FEATURES_PER_GAP; kind++)
                before[section + 1][features[kind]]++;
        }
    }
    for (size_t feature = 0; feature < GAPFIT_FEATURES; feature++) {
        finder->features[finder->feature_count] = (uint8_t)feature;
        finder->feature_count += before[finder->sections][feature] > 0;
    }
}

/* Returns the total entropy of the features that were sampled between two borders. */
static bit_cost entropy_between(const gapfit_cut_finder *finder, size_t first, size_t end) {
    const uint32_t *low = finder->histograms->before[first], *high = finder->histograms->before[end];
    bit_cost entropy = GAPFIT_FEATURES_PER_GAP * count_log2((end - first) * finder->samples_per_section);
    for (size_t i = 0; i < finder->feature_count; i++)
        entropy -= count_log2(high[finder->features[i]] - low[finder->features[i]]);
    return entropy;
}

/* The sections between the borders `first` and `end`, and the best border at which to cut them in two. */
typedef struct {
    size_t first, end, cut;
    bit_cost gain; /* what the cut saves beyond what it is required to save; 0 if no cut is worthwhile */
} gapfit_section_range;

/* Finds the best cut between two borders. The saving in the sample is corrected in three ways. Any cut saves
 * about a bit per feature by chance, so twice that is subtracted. The rest is scaled from the sample to all
 * gaps. It is then halved, because the features largely repeat one another's information. A cut must pay for
 * another segment's header and tables, and save `least_gain` per value besides. */
static gapfit_section_range find_best_cut(const gapfit_cut_finder *finder, size_t first, size_t end,
                                          bit_cost least_gain) {
    const bit_cost segment_cost = BITS(300);
    bit_cost gaps_per_sample = (bit_cost)(finder->count / (finder->sections * finder->samples_per_section));
    gapfit_section_range best = {first, end, first, 0};
    bit_cost uncut = entropy_between(finder, first, end) - BITS(2 * finder->feature_count);
    bit_cost required =
        segment_cost + least_gain * (bit_cost)(border_index(finder, end) - border_index(finder, first));
    for (size_t cut = first + 1; cut < end; cut++) {
        bit_cost saved = uncut - entropy_between(finder, first, cut) - entropy_between(finder, cut, end);
        bit_cost gain = saved * gaps_per_sample / 2 - required;
        if (gain > best.gain) best = (gapfit_section_range){first, end, cut, gain};
    }
    return best;
}

/* Returns the exact index at which to cut between two adjacent ranges. The index is within one section of
 * their common border, and is greater than `previous_cut`, so that no segment is empty.
 *
 * Each gap is scored by the logarithm of how much more likely its features are on the left than on the right.
 * The running sum of the scores rises while the gaps resemble the left side, and falls once they resemble the
 * right side, so the cut goes where the sum peaks. */
static size_t refine_cut(const gapfit_cut_finder *finder, gapfit_section_range left,
                         gapfit_section_range right, size_t previous_cut) {
    uint32_t(*before)[GAPFIT_FEATURES] = finder->histograms->before;
    bit_cost scores[GAPFIT_FEATURES], sum = 0, peak = INT64_MIN;
    for (size_t feature = 0; feature < GAPFIT_FEATURES; feature++) /* half a count is added, to avoid log 0 */
        scores[feature] = log2_of(2 * (before[left.end][feature] - before[left.first][feature]) + 1) -
                          log2_of(2 * (before[right.end][feature] - before[right.first][feature]) + 1);
    /* The longer side has greater counts, which must not count in its favour. */
    bit_cost length_correction =
        GAPFIT_FEATURES_PER_GAP * (log2_of(right.end - right.first) - log2_of(left.end - left.first));
    size_t best = 0;
    for (size_t at = MAX(border_index(finder, left.end - 1), previous_cut);
         at + 1 < border_index(finder, left.end + 1); at++) {
        size_t features[GAPFIT_FEATURES_PER_GAP];
        get_features(finder, at, features);
        sum += scores[features[0]] + scores[features[1]] + scores[features[2]] + length_correction;
        best = sum > peak ? at + 1 : best;
        peak = MAX(peak, sum);
    }
    assert(best > previous_cut && best < finder->count);
    return best;
}

/* Divides the `count` values that follow values[before] into segments, and returns the number of segments.
 * Stores the end of each in `ends`, as a number of those values, so the last end is `count`. */
NOT_INLINED static size_t find_cuts(gapfit_histograms *histograms, const void *values, bool wide,
                                    size_t before, size_t count, bit_cost least_gain,
                                    size_t ends[GAPFIT_MAX_SEGMENTS]) {
    enum { MIN_SECTION_LENGTH = 256, MAX_SAMPLES_PER_SECTION = 96 };
    gapfit_cut_finder finder = {histograms, (const uint8_t *)values + before * value_size(wide), wide, count,
                                .sections = MIN(count / MIN_SECTION_LENGTH, GAPFIT_MAX_SECTIONS)};
    ends[0] = count;
    if (finder.sections < 2) return 1;
    finder.samples_per_section = MIN(count / finder.sections / 8, MAX_SAMPLES_PER_SECTION);
    count_features(&finder);

    /* Each segment takes time to fit, so fewer values are allowed fewer segments. */
    size_t segments = 1, max_segments = MIN(4 + count / 16384, GAPFIT_MAX_SEGMENTS);
    gapfit_section_range ranges[GAPFIT_MAX_SEGMENTS] = {
        find_best_cut(&finder, 0, finder.sections, least_gain)};
    for (; segments < max_segments; segments++) {
        size_t best = 0;
        for (size_t i = 1; i < segments; i++) best = ranges[i].gain > ranges[best].gain ? i : best;
        gapfit_section_range parent = ranges[best];
        if (parent.gain == 0) break;
        memmove(ranges + best + 1, ranges + best, (segments - best) * sizeof *ranges);
        ranges[best] = find_best_cut(&finder, parent.first, parent.cut, least_gain);
        ranges[best + 1] = find_best_cut(&finder, parent.cut, parent.end, least_gain);
    }
    for (size_t i = 0; i + 1 < segments; i++)
        ends[i] = refine_cut(&finder, ranges[i], ranges[i + 1], i ? ends[i - 1] : 0);
    ends[segments - 1] = count;
    return segments;
}

/* ---- Headers ---- */

/* The first value is its bit length, followed by its bits below the leading one. */
static void put_first_value(bit_writer *out, bf_shape shape, uint64_t value) {
    unsigned below = bitlen(value) - 1;
    put_bits(out, width_of(value), bitlen(shape.width));
    put_long_bits(out, low_bits(value, below), below);
}

static uint64_t read_first_value(gapfit_reader *in, bf_shape shape) {
    uint64_t length = check_range(in, get_bits(&in->fields.reader, bitlen(shape.width)), 0, shape.width);
    return label_field(in, "first value",
                       length ? get_below_leading_one(&in->fields.reader, length - 1, &in->damaged) : 0);
}

static void put_transform(bit_writer *out, const gapfit_transform *transform) {
    put_round_number(out, transform->unit);
    put_bits(out, transform->interval > 0, 1);
    if (transform->interval > 0) {
        put_round_number(out, transform->interval);
        put_bits(out, transform->fraction > 0, 1);
        if (transform->fraction > 0) put_bits(out, transform->fraction, 32);
        put_bits(out, transform->drifts, 1);
    }
    put_unary(out, transform->order);
    if (transform->order > 0) put_delta(out, transform->lag);
}

/* Reads the transform of a segment of `count` values. */
static gapfit_transform read_transform(gapfit_reader *in, size_t count) {
    gapfit_transform transform = {.unit = read_round_number(in, "unit")};
    if (read_labelled_bits(in, "has a grid", 1)) {
        transform.interval = read_round_number(in, "interval");
        if (read_labelled_bits(in, "has a fraction", 1))
            transform.fraction = (uint32_t)read_labelled_bits(in, "fraction", 32);
        transform.drifts = read_labelled_bits(in, "drifts", 1);
    }
    transform.order = (unsigned)label_field(
        in, "order", check_range(in, get_unary(&in->fields.reader), 0, GAPFIT_MAX_ORDER));
    if (transform.order > 0)
        transform.lag = label_field(in, "lag", check_range(in, read_delta(in), 1, count));
    return transform;
}

/* ---- Writing ---- */

typedef struct {
    const gapfit_segment_options *options;
    gapfit_column_writer columns;
    gapfit_histograms histograms;
    uint64_t *offsets; /* of the current segment */
    uint64_t *numbers; /* of the current column */
} gapfit_segment_writer;

/* Allocates a writer for segments of up to `max_count` values. Its arrays are in the same allocation, so one
 * call of free releases everything. Returns NULL if memory runs out. */
static gapfit_segment_writer *new_segment_writer(const bf_kernels *kernels,
                                                 const gapfit_segment_options *options, size_t max_count) {
    size_t length = max_count + 1;
    gapfit_segment_writer *writer =
        malloc(sizeof *writer + length * (3 * sizeof(uint64_t) + 2 * sizeof(uint16_t)));
    if (!writer) return NULL;
    writer->options = options;
    writer->offsets = (uint64_t *)(writer + 1);
    writer->numbers = writer->offsets + length;
    writer->columns.kernels = kernels;
    writer->columns.is_raw = false;
    writer->columns.exceptions = writer->numbers + length;
    writer->columns.symbols = (uint16_t *)(writer->columns.exceptions + length);
    writer->columns.state_codes = writer->columns.symbols + length;
    return writer;
}

static void encode_segment(gapfit_segment_writer *writer, bit_writer *out, gapfit_segment segment,
                           bool is_last) {
    const gapfit_segment_options *options = writer->options;
    put_segment_length(out, segment.count, is_last);
    gapfit_fit fit = bf_choose_fit(&writer->columns.binning, &segment, options->shortest_period);
    put_transform(out, &fit.transform);
    bf_compute_steps(&fit, &segment, writer->numbers);
    bool is_steps = fit.transform.order == 0,
         is_gaps = is_steps && segment.unit == 1 && fit.transform.interval == 0;
    options->put_column(options->context, &writer->columns, out,
                        (gapfit_column_source){writer->numbers, segment.count, is_steps, is_gaps});
    if (fit.transform.interval == 0) return;
    bf_compute_remainders(&fit, &segment, writer->numbers);
    options->put_column(options->context, &writer->columns, out,
                        (gapfit_column_source){writer->numbers, segment.count, false, false});
}

/* The values after the first are divided into equal *spans* of at most longest_segment values, and then each
 * span is cut into segments. */
bool bf_put_segments(const bf_kernels *kernels, const gapfit_segment_options *options, bf_shape shape,
                     const void *values, bit_writer *out) {
    assert(shape.count >= 2);
    size_t gaps = shape.count - 1, spans = (gaps - 1) / options->longest_segment + 1,
           span_length = (gaps - 1) / spans + 1;
    bool wide = is_wide(shape.width);
    gapfit_segment_writer *writer = new_segment_writer(kernels, options, span_length);
    if (!writer) return false;
    put_first_value(out, shape, value_at(values, 0, wide));
    for (size_t done = 0; done < gaps; done += span_length) {
        size_t ends[GAPFIT_MAX_SEGMENTS];
        size_t segments = find_cuts(&writer->histograms, values, wide, done, MIN(gaps - done, span_length),
                                    options->least_gain, ends);
        for (size_t i = 0, start = 0; i < segments; start = ends[i++])
            encode_segment(writer, out,
                           bf_load_segment(values, wide, done + start, ends[i] - start, writer->offsets),
                           done + ends[i] == gaps);
    }
    free(writer);
    return true;
}

/* ---- Reading ---- */

/* Turns the indexes of grid points into values, apart from their remainders. Having no grid is equivalent to
 * an interval of 1. */
BF_INLINE void indexes_to_values_as(gapfit_transform transform, uint64_t base, void *values, size_t count,
                                    bool wide) {
    if (transform.unit == 1 && transform.interval <= UINT32_MAX && transform.interval > 0) {
        /* The cast tells the compiler that the factor has 32 bits, which vectors multiply quickly. */
        transform.interval = (uint32_t)transform.interval;
        for (size_t i = 0; i < count; i++)
            set_value(values, i, base + grid_point(&transform, value_at(values, i, wide)), wide);
        return;
    }
    transform.interval = MAX(transform.interval, 1);
    if (transform.fraction == 0 && !wide) {
        uint32_t *narrow = values, factor = (uint32_t)(transform.unit * transform.interval);
        for (size_t i = 0; i < count; i++) narrow[i] = (uint32_t)base + factor * narrow[i];
        return;
    }
    for (size_t i = 0; i < count; i++)
        set_value(values, i, base + transform.unit * grid_point(&transform, value_at(values, i, wide)), wide);
}

FOR_EVERY_CPU(void, indexes_to_values,
              wide ? indexes_to_values_as(transform, base, values, count, true)
                   : indexes_to_values_as(transform, base, values, count, false),
              gapfit_transform transform, uint64_t base, void *values, size_t count, bool wide)

/* Decodes the segment whose start and count are in `model`, and fills in the rest of the model. */
static void decode_segment(gapfit_reader *in, gapfit_column_decoder *read_column, gapfit_segment_model *model,
                           void *list, bool wide) {
    const gapfit_transform transform = model->transform = read_transform(in, model->count);
    void *values = (uint8_t *)list + model->start * value_size(wide);
    uint64_t base = value_at(list, model->start - 1, wide);
    /* Most transforms are linear: each step adds a fixed multiple of itself to the value. The running sums of
     * the scaled steps are then the values already, and no second pass is needed. */
    bool is_linear = transform.order == 0 && transform.fraction == 0;
    read_column(in,
                &(gapfit_column_target){in->kernels, values, model->count, wide,
                                        .is_steps = transform.order == 0, .is_cumulative = true,
                                        .scale = is_linear ? transform.unit * MAX(transform.interval, 1) : 1,
                                        .total = is_linear ? base : 0, .summary = &model->steps});
    if (in->damaged) return;
    /* The format undoes the differences first, and then sums the steps. Those two operations commute, so the
     * column was summed while it was read, and the differences are undone here, on the sums. */
    for (unsigned round = 0; round < transform.order; round++)
        bf_add_earlier_values(in->kernels, values, model->count, transform.lag, wide);
    if (!is_linear) CALL_FOR_CPU(in->kernels, indexes_to_values, transform, base, values, model->count, wide);
    if (transform.interval > 0)
        read_column(in, &(gapfit_column_target){in->kernels, values, model->count, wide,
                                                .is_cumulative = transform.drifts, .adds_to_values = true,
                                                .scale = transform.unit, .summary = &model->remainders});
}

bf_status bf_read_segments(gapfit_reader *in, gapfit_column_decoder *read_column, bf_shape shape,
                           void *values) {
    bool wide = is_wide(shape.width);
    set_value(values, 0, read_first_value(in, shape), wide);
    for (size_t done = 1; done < shape.count && !in->damaged;) {
        gapfit_segment_model model = {.start = done, .count = read_segment_length(in, shape.count - done)};
        in->fields.depth++;
        decode_segment(in, read_column, &model, values, wide);
        in->fields.depth--;
        if (in->fields.show_model) in->fields.show_model(in->fields.context, &model);
        in->damaged |= has_passed_the_end(in);
        done += model.count;
    }
    return in->damaged ? BF_CORRUPT : finish_reading(&in->fields.reader);
}
