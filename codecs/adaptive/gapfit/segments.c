#include "codecs/adaptive/gapfit/segments.h"

#include <stdlib.h>

#include "codecs/adaptive/gapfit/sampling.h"
#include "codecs/adaptive/gapfit/transform.h"

/* Finds where a list changes its character, so that each segment can have a model of its own. */

enum { MOST_SEGMENTS = 12, MOST_STRETCHES = 32, TRAITS = 144 };

/* Scratch memory: for each border between stretches, how often each trait comes before it. */
typedef struct {
    uint32_t before[MOST_STRETCHES + 1][TRAITS];
} cutting;

/* Binary segmentation. A gap has three *traits*, which stand for what a model could fit: its magnitude, the
 * magnitude of its change from the gap before, and its trailing zeros. Histograms of them are kept for equal
 * stretches of the list. The border at which two histograms in place of one would save the most becomes a
 * cut, and so on, while that saves enough. Each cut then moves to its exact place. */

enum { KINDS = 3, CHANGES_FROM = 64, ZEROS_FROM = 128, SHORTEST_STRETCH = 256, MOST_SAMPLED = 96 };

typedef struct {
    cutting *work;
    const void *values; /* from the one before the first gap */
    bool wide;
    size_t count, stretches;
    size_t sampled; /* in each stretch */
    size_t trait_count;
    uint8_t traits[TRAITS]; /* those that come at all */
} survey;

BF_INLINE void traits_at(const survey *list, size_t index, size_t traits[KINDS]) {
    uint64_t from = value_at(list->values, index, list->wide),
             gap = value_at(list->values, index + 1, list->wide) - from;
    uint64_t last = from - value_at(list->values, index - (index > 0), list->wide);
    traits[0] = floor_log2(2 * gap + 1);
    traits[1] = CHANGES_FROM + floor_log2(2 * (MAX(gap, last) - MIN(gap, last)) + 1);
    traits[2] = ZEROS_FROM + (size_t)__builtin_ctzll(gap | 1U << (TRAITS - ZEROS_FROM - 1));
}

static size_t border_at(const survey *list, size_t border) {
    return list->count * border / list->stretches;
}

static void count_traits(survey *list) {
    uint32_t(*before)[TRAITS] = list->work->before;
    sampling_plan plan = plan_sampling(list->count, list->sampled * list->stretches);
    memset(before[0], 0, sizeof *before);
    for (size_t stretch = 0; stretch < list->stretches; stretch++) {
        memcpy(before[stretch + 1], before[stretch], sizeof *before);
        for (size_t i = stretch * list->sampled; i < (stretch + 1) * list->sampled; i++) {
            size_t traits[KINDS];
            traits_at(list, sample_index(plan, i), traits);
            for (size_t kind = 0; kind < KINDS; kind++) before[stretch + 1][traits[kind]]++;
        }
    }
    for (size_t trait = 0; trait < TRAITS; trait++) {
        list->traits[list->trait_count] = (uint8_t)trait;
        list->trait_count += before[list->stretches][trait] > 0;
    }
}

/* Of the samples between two borders. */
static bit_cost entropy_between(const survey *list, size_t first, size_t end) {
    const uint32_t *low = list->work->before[first], *high = list->work->before[end];
    bit_cost entropy = KINDS * count_log2((end - first) * list->sampled);
    for (size_t i = 0; i < list->trait_count; i++)
        entropy -= count_log2(high[list->traits[i]] - low[list->traits[i]]);
    return entropy;
}

/* The stretches from one border to another, with their best cut. */
typedef struct {
    size_t first, end, cut;
    bit_cost gain; /* in the whole list, beyond what it must save */
} cut_range;

/* Chance alone saves about a bit for each trait. The traits say much the same twice over, so half counts. */
static cut_range cut_range_of(const survey *list, size_t first, size_t end, bit_cost least_gain) {
    const bit_cost segment_cost = BITS(300);
    bit_cost one_in = (bit_cost)(list->count / (list->stretches * list->sampled));
    cut_range best = {first, end, first, 0};
    bit_cost whole = entropy_between(list, first, end) - BITS(2 * list->trait_count);
    bit_cost needed = segment_cost + least_gain * (bit_cost)(border_at(list, end) - border_at(list, first));
    for (size_t cut = first + 1; cut < end; cut++) {
        bit_cost saved = whole - entropy_between(list, first, cut) - entropy_between(list, cut, end);
        bit_cost gain = saved * one_in / 2 - needed;
        if (gain > best.gain) best = (cut_range){first, end, cut, gain};
    }
    return best;
}

/* The index within a stretch of the border, and after `least`, before which the gaps suit the left side best
 * and from which they suit the right. */
static size_t exact_cut(const survey *list, cut_range left, cut_range right, size_t least) {
    uint32_t(*before)[TRAITS] = list->work->before;
    bit_cost leaning[TRAITS], sum = 0, highest = INT64_MIN;
    for (size_t trait = 0; trait < TRAITS; trait++)
        leaning[trait] = log2_of(2 * (before[left.end][trait] - before[left.first][trait]) + 1) -
                         log2_of(2 * (before[right.end][trait] - before[right.first][trait]) + 1);
    bit_cost by_size = KINDS * (log2_of(right.end - right.first) - log2_of(left.end - left.first));
    size_t best = 0;
    for (size_t at = MAX(border_at(list, left.end - 1), least); at + 1 < border_at(list, left.end + 1);
         at++) {
        size_t traits[KINDS];
        traits_at(list, at, traits);
        sum += leaning[traits[0]] + leaning[traits[1]] + leaning[traits[2]] + by_size;
        best = sum > highest ? at + 1 : best;
        highest = MAX(highest, sum);
    }
    return best;
}

NOT_INLINED static size_t find_cuts(cutting *work, const void *values, bool wide, size_t before, size_t count,
                                    bit_cost least_gain, size_t ends[MOST_SEGMENTS]) {
    survey list = {work, (const uint8_t *)values + before * value_size(wide), wide, count,
                   .stretches = MIN(count / SHORTEST_STRETCH, MOST_STRETCHES)};
    ends[0] = count;
    if (list.stretches < 2) return 1;
    list.sampled = MIN(count / list.stretches / 8, MOST_SAMPLED);
    count_traits(&list);

    /* Each segment takes time to fit, so there are only a few for each value. */
    size_t segments = 1, most = MIN(4 + count / 16384, MOST_SEGMENTS);
    cut_range ranges[MOST_SEGMENTS] = {cut_range_of(&list, 0, list.stretches, least_gain)};
    for (; segments < most; segments++) {
        size_t at = 0;
        for (size_t i = 1; i < segments; i++) at = ranges[i].gain > ranges[at].gain ? i : at;
        cut_range whole = ranges[at];
        if (whole.gain == 0) break;
        memmove(ranges + at + 1, ranges + at, (segments - at) * sizeof *ranges);
        ranges[at] = cut_range_of(&list, whole.first, whole.cut, least_gain);
        ranges[at + 1] = cut_range_of(&list, whole.cut, whole.end, least_gain);
    }
    for (size_t i = 0; i + 1 < segments; i++)
        ends[i] = exact_cut(&list, ranges[i], ranges[i + 1], i ? ends[i - 1] : 0);
    ends[segments - 1] = count;
    return segments;
}

/* ---- Headers ---- */

static void put_first_value(bit_writer *out, bf_shape shape, uint64_t value) {
    unsigned below = bitlen(value) - 1;
    put_bits(out, width_of(value), bitlen(shape.width));
    put_long_bits(out, low_bits(value, below), below);
}

static uint64_t read_first_value(gapfit_reader *in, bf_shape shape) {
    uint64_t length = check_range(in, get_bits(&in->fields.reader, bitlen(shape.width)), 0, shape.width);
    return named(in, "first value",
                 length ? get_below_leading_one(&in->fields.reader, length - 1, &in->damaged) : 0);
}

static void put_transform(bit_writer *out, const gapfit_transform *shape) {
    put_round(out, shape->unit);
    put_bits(out, shape->interval > 0, 1);
    if (shape->interval > 0) {
        put_round(out, shape->interval);
        put_bits(out, shape->fraction > 0, 1);
        if (shape->fraction > 0) put_bits(out, shape->fraction, 32);
        put_bits(out, shape->drifts, 1);
    }
    put_unary(out, shape->order);
    if (shape->order > 0) put_delta(out, shape->lag);
}

static gapfit_transform read_transform(gapfit_reader *in, size_t count) {
    gapfit_transform shape = {.unit = read_round(in, "unit")};
    if (read_bits(in, "has a grid", 1)) {
        shape.interval = read_round(in, "interval");
        if (read_bits(in, "has a fraction", 1)) shape.fraction = (uint32_t)read_bits(in, "fraction", 32);
        shape.drifts = read_bits(in, "drifts", 1);
    }
    shape.order =
        (unsigned)named(in, "order", check_range(in, get_unary(&in->fields.reader), 0, HIGHEST_ORDER));
    if (shape.order > 0) shape.lag = named(in, "lag", check_range(in, read_delta(in), 1, count));
    return shape;
}

/* ---- Writing ---- */

typedef struct {
    const gapfit_segment_options *options;
    gapfit_column_writer columns;
    cutting cutting;
    uint64_t *offsets, *numbers;
} segment_writer;

/* One allocation holds it and its arrays. */
static segment_writer *new_segment_writer(const bf_kernels *kernels, const gapfit_segment_options *options,
                                          size_t longest) {
    size_t each = longest + 1;
    segment_writer *work = malloc(sizeof *work + each * (3 * sizeof(uint64_t) + 2 * sizeof(uint16_t)));
    if (!work) return NULL;
    work->options = options;
    work->offsets = (uint64_t *)(work + 1);
    work->numbers = work->offsets + each;
    work->columns.kernels = kernels;
    work->columns.exceptions = work->numbers + each;
    work->columns.symbols = (uint16_t *)(work->columns.exceptions + each);
    work->columns.fields = work->columns.symbols + each;
    return work;
}

static void put_segment(segment_writer *work, bit_writer *out, gapfit_segment from, bool is_last) {
    const gapfit_segment_options *options = work->options;
    put_bits(out, is_last, 1);
    if (!is_last) put_delta(out, from.count);
    fit best = bf_search_transform(&work->columns.binning, &from, options->shortest_period);
    put_transform(out, &best.transform);
    bf_take_steps(&best, &from, work->numbers);
    bool is_steps = best.transform.order == 0,
         is_gaps = is_steps && from.unit == 1 && best.transform.interval == 0;
    options->put_column(options->context, &work->columns, out,
                        (gapfit_column_source){work->numbers, from.count, is_steps, is_gaps});
    if (best.transform.interval == 0) return;
    bf_take_remainders(&best, &from, work->numbers);
    options->put_column(options->context, &work->columns, out,
                        (gapfit_column_source){work->numbers, from.count, false, false});
}

/* The list is first divided into equal spans that the scratch memory can hold. */
bool bf_put_segments(const bf_kernels *kernels, const gapfit_segment_options *options, bf_shape shape,
                     const void *values, bit_writer *out) {
    size_t gaps = shape.count - 1, spans = (gaps - 1) / options->longest_segment + 1,
           span = (gaps - 1) / spans + 1;
    bool wide = is_wide(shape.width);
    segment_writer *work = new_segment_writer(kernels, options, span);
    if (!work) return false;
    put_first_value(out, shape, value_at(values, 0, wide));
    for (size_t done = 0; done < gaps; done += span) {
        size_t ends[MOST_SEGMENTS];
        size_t segments =
            find_cuts(&work->cutting, values, wide, done, MIN(gaps - done, span), options->least_gain, ends);
        for (size_t i = 0, start = 0; i < segments; start = ends[i++])
            put_segment(work, out,
                        bf_take_segment(values, wide, done + start, ends[i] - start, work->offsets),
                        done + ends[i] == gaps);
    }
    free(work);
    return true;
}

/* ---- Reading ---- */

/* Sums and differences commute, so the steps are summed as they come, and their differences undone on the
 * sums. */
BF_INLINE void place_of_type(gapfit_transform shape, uint64_t base, void *values, size_t count, bool wide) {
    for (unsigned round = 0; round < shape.order; round++)
        for (size_t i = shape.lag; i < count; i++)
            set_value(values, i, value_at(values, i, wide) + value_at(values, i - shape.lag, wide), wide);
    if (shape.unit == 1 && shape.interval <= UINT32_MAX &&
        shape.interval > 0) { /* which vectors multiply quickly */
        shape.interval = (uint32_t)shape.interval;
        for (size_t i = 0; i < count; i++)
            set_value(values, i, base + grid_point(&shape, value_at(values, i, wide)), wide);
        return;
    }
    shape.interval = MAX(shape.interval, 1);
    for (size_t i = 0; i < count; i++)
        set_value(values, i, base + shape.unit * grid_point(&shape, value_at(values, i, wide)), wide);
}

BF_INLINE void place_by_type(gapfit_transform shape, uint64_t base, void *values, size_t count, bool wide) {
    wide ? place_of_type(shape, base, values, count, true) : place_of_type(shape, base, values, count, false);
}
FOR_EVERY_CPU(void, place_on_grid, place_by_type(shape, base, values, count, wide), gapfit_transform shape,
              uint64_t base, void *values, size_t count, bool wide)

static void read_segment(gapfit_reader *in, void (*read_column)(gapfit_reader *in, gapfit_column_target *to),
                         gapfit_segment_model *model, void *list, bool wide) {
    const gapfit_transform shape = model->transform = read_transform(in, model->count);
    void *values = (uint8_t *)list + model->start * value_size(wide);
    uint64_t base = value_at(list, model->start - 1, wide);
    /* Most transforms are linear, and then the steps become values at once. */
    bool is_linear = shape.order == 0 && shape.fraction == 0;
    read_column(in, &(gapfit_column_target){in->kernels, values, model->count, wide,
                                            .is_steps = shape.order == 0, .sums = true,
                                            .scale = is_linear ? shape.unit * MAX(shape.interval, 1) : 1,
                                            .total = is_linear ? base : 0, .summary = &model->steps});
    if (in->damaged) return;
    if (!is_linear) CALL_FOR_CPU(in->kernels, place_on_grid, shape, base, values, model->count, wide);
    if (shape.interval > 0)
        read_column(in, &(gapfit_column_target){in->kernels, values, model->count, wide, .sums = shape.drifts,
                                                .adds = true, .scale = shape.unit,
                                                .summary = &model->remainders});
}

bf_status bf_read_segments(gapfit_reader *in,
                           void (*read_column)(gapfit_reader *in, gapfit_column_target *to), bf_shape shape,
                           void *values) {
    bool wide = is_wide(shape.width);
    set_value(values, 0, read_first_value(in, shape), wide);
    for (size_t done = 1; done < shape.count && !in->damaged;) {
        size_t left = shape.count - done;
        gapfit_segment_model model = {.start = done, .count = left};
        if (!read_bits(in, "is the last segment", 1))
            model.count = named(in, "values", check_range(in, read_delta(in), 1, left - 1));
        in->fields.depth++;
        read_segment(in, read_column, &model, values, wide);
        in->fields.depth--;
        if (in->fields.show_model) in->fields.show_model(in->fields.context, &model);
        in->damaged |= bits_read(&in->fields.reader) > 8 * in->fields.reader.size;
        done += model.count;
    }
    return in->damaged ? BF_CORRUPT : finish_reading(&in->fields.reader);
}
