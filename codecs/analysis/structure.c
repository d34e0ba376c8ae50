/* Finds the arithmetic structure of lists, and explains single streams.
 *
 * Both rest on a method's `describe`, which walks a stream and reports its fields, and for gapfit also the
 * model of each segment. This file translates those private models into the public bf_segment and
 * bf_finding. It opens gapfit by name, so that a library without gapfit still links. */
#include <stdlib.h>

#include "codecs/adaptive/gapfit/model.h"
#include "codecs/container/chunks.h"
#include "codecs/io/fields.h"

/* ---- From a model to findings ---- */

/* Rounds a number of at least 1 to four significant digits, so that similar segments give equal findings. */
static double round_estimate(double number) {
    double up = 1, down = 1;
    while (number * up < 1000) up *= 10;
    while (number / down >= 10000) down *= 10;
    return (double)(uint64_t)(number * up / down + 0.5) * down / up;
}

static bf_finding exact_finding(bf_pattern pattern, uint64_t number) {
    return (bf_finding){.pattern = pattern, .number = number};
}

static bf_finding estimated_finding(bf_pattern pattern, double estimate) {
    return (bf_finding){.pattern = pattern, .estimate = round_estimate(estimate)};
}

/* Returns whether one number makes up all or most of a column, and stores that number. */
static bool find_usual_number(const gapfit_column_summary *column, int64_t *usual) {
    *usual = column->common_count > 0 ? column->common : column->least;
    return column->common_count > 0 || column->least == column->most;
}

/* gapfit uses a grid for several patterns, which differ in their remainders and in the grid's interval. */
static bf_finding interpret_grid(const gapfit_segment_model *model) {
    enum { SHORTEST_TICK = 8 };
    const gapfit_transform *grid = &model->transform;
    uint64_t interval = grid->unit * grid->interval;
    int64_t usual;
    bf_pattern pattern = grid->interval < SHORTEST_TICK ? BF_FAVOURED_REMAINDERS : BF_CLOCK_TICKS;
    if (find_usual_number(&model->remainders, &usual))
        pattern = BF_MOST_GAPS_MULTIPLES;
    else if (grid->drifts)
        pattern = BF_GAPS_NEAR_MULTIPLES;
    else if (grid->fraction == 0 && ones_in(interval) == 1)
        return exact_finding(BF_LOW_BITS_FIELD, floor_log2(interval));
    if (grid->fraction == 0) return exact_finding(pattern, interval);
    return estimated_finding(pattern,
                             (double)grid->unit * ((double)grid->interval + grid->fraction * 0x1p-32));
}

static void add_segment_finding(bf_segment *segment, bf_finding finding) {
    assert(segment->finding_count < COUNT_OF(segment->findings));
    finding.covered = finding.examined = segment->count;
    segment->findings[segment->finding_count++] = finding;
}

/* A unit is not reported if the segment has one constant gap, since the gap says more. */
static void add_segment_findings(bf_segment *segment, const gapfit_segment_model *model) {
    const gapfit_transform *fitted = &model->transform;
    const gapfit_column_summary *steps = &model->steps;
    int64_t usual = 0;
    bool steps_are_gaps = fitted->interval == 0 && fitted->order == 0,
         has_usual_gap = steps_are_gaps && find_usual_number(steps, &usual),
         has_constant_gap = has_usual_gap && steps->common_count == 0;
    if (fitted->unit > 1 && !has_constant_gap)
        add_segment_finding(segment, exact_finding(BF_GAPS_MULTIPLES, fitted->unit));
    if (fitted->interval > 0) add_segment_finding(segment, interpret_grid(model));
    if (has_usual_gap) {
        add_segment_finding(segment, exact_finding(BF_USUAL_GAP, (uint64_t)usual * fitted->unit));
    } else if (steps_are_gaps && steps->least > 0 && steps->most - steps->least < steps->least / 16) {
        double middle = (double)fitted->unit * ((double)steps->least + (double)steps->most) / 2;
        add_segment_finding(segment, estimated_finding(BF_SIMILAR_GAPS, middle));
    }
    if (fitted->order > 0) add_segment_finding(segment, exact_finding(BF_PERIODIC_GAPS, fitted->lag));
}

static bf_residuals residuals_of(const gapfit_column_summary *column, uint64_t unit) {
    return (bf_residuals){unit,         column->bins,         column->least,
                          column->most, column->common_count, column->common};
}

static bf_segment segment_of(const gapfit_segment_model *model) {
    const gapfit_transform *fitted = &model->transform;
    bool has_grid = fitted->interval > 0;
    bf_segment segment = {.first = model->start,
                          .count = model->count,
                          .has_grid = has_grid,
                          .differences = fitted->order,
                          .steps = residuals_of(&model->steps, has_grid ? 1 : fitted->unit)};
    if (has_grid) segment.remainders = residuals_of(&model->remainders, fitted->unit);
    add_segment_findings(&segment, model);
    return segment;
}

/* ---- Walking a stream ---- */

/* A stream, and what `describe` reported about it. All zeros is a valid start. */
typedef struct {
    bf_buffer stream;
    bf_buffer fields, segments; /* arrays of bf_field and bf_segment */
    bool keeps_fields;
    bool lacks_memory;
} stream_walk;

static bool append_to_buffer(bf_buffer *buffer, const void *item, size_t size) {
    uint8_t *space = bf_buffer_reserve(buffer, size);
    if (!space) return false;
    memcpy(space, item, size);
    buffer->size += size;
    return true;
}

static void keep_field(void *context, bf_field field) {
    stream_walk *walk = context;
    walk->lacks_memory |= walk->keeps_fields && !append_to_buffer(&walk->fields, &field, sizeof field);
}

static void keep_segment(void *context, const gapfit_segment_model *model) {
    stream_walk *walk = context;
    bf_segment segment = segment_of(model);
    walk->lacks_memory |= !append_to_buffer(&walk->segments, &segment, sizeof segment);
}

/* Encodes a list and walks its stream, replacing the walk's earlier contents. Stores the stream's length
 * without padding in *bits. */
static bf_status walk_stream(stream_walk *walk, const bf_codec *codec, bf_shape shape, const void *values,
                             size_t *bits, bf_error *error) {
    walk->stream.size = walk->fields.size = walk->segments.size = 0;
    size_t capacity = bf_max_size(codec, shape);
    uint8_t *stream = bf_buffer_reserve(&walk->stream, codec ? capacity + codec->method->padding : 0);
    if (!stream) return bf_report(failure_of(BF_CAUSE_NO_MEMORY), error);
    bf_status status = bf_encode_ex(codec, shape, values, stream, capacity, &walk->stream.size, error);
    if (status != BF_OK) return status;

    bf_fields fields = {.reader = start_reading(stream, walk->stream.size),
                        .show = keep_field,
                        .show_model = keep_segment,
                        .context = walk};
    if (codec->outermost->describe && shape.count > 0)
        codec->outermost->describe(codec, shape, &fields);
    else
        for (size_t i = 0; i < walk->stream.size; i++) read_field(&fields, "byte", 8);
    *bits = fields.named;
    /* A `describe` that needs scratch memory names nothing if it gets none. */
    walk->lacks_memory |= fields.named == 0 && walk->stream.size > 0;
    return walk->lacks_memory ? bf_report(failure_of(BF_CAUSE_NO_MEMORY), error) : BF_OK;
}

static void free_walk(stream_walk *walk) {
    free(walk->stream.bytes);
    free(walk->fields.bytes);
    free(walk->segments.bytes);
}

/* The explanation takes the walk's three buffers over. */
bf_status bf_explain(const bf_codec *codec, bf_shape shape, const void *values, bf_explanation **explanation,
                     bf_error *error) {
    if (!explanation) return bf_report(failure_of(BF_CAUSE_MISUSE), error);
    *explanation = NULL;
    stream_walk walk = {.keeps_fields = true};
    size_t bits = 0;
    bf_status status = walk_stream(&walk, codec, shape, values, &bits, error);
    if (status == BF_OK) *explanation = malloc(sizeof **explanation);
    if (!*explanation) {
        free_walk(&walk);
        return status != BF_OK ? status : bf_report(failure_of(BF_CAUSE_NO_MEMORY), error);
    }
    **explanation = (bf_explanation){.stream = walk.stream.bytes,
                                     .size = walk.stream.size,
                                     .bits = bits,
                                     .fields = (const void *)walk.fields.bytes,
                                     .field_count = walk.fields.size / sizeof(bf_field),
                                     .segments = (const void *)walk.segments.bytes,
                                     .segment_count = walk.segments.size / sizeof(bf_segment)};
    return BF_OK;
}

void bf_explanation_free(bf_explanation *explanation) {
    if (!explanation) return;
    free((void *)explanation->stream);
    free((void *)explanation->fields);
    free((void *)explanation->segments);
    free(explanation);
}

/* ---- Patterns that are verified on every value ---- */

/* Fewer gaps than this may well share a divisor, or fit a model, by chance. */
enum { PATTERN_LEAST_GAPS = 8 };

static uint64_t unsigned_value_at(const bf_lists *lists, size_t index) {
    return offset_value_at(lists->kind, lists->values, index, lists_offset(lists));
}

/* Returns the greatest common divisor of the gaps within all lists, or 1 if too few gaps are over 0. */
static uint64_t divisor_of_gaps(const bf_lists *lists) {
    uint64_t divisor = 0;
    size_t gaps = 0;
    for (size_t list = 0; list < lists->list_count; list++)
        for (size_t i = lists_start(lists, list) + 1; i < lists->ends[list] && divisor != 1; i++) {
            uint64_t gap = unsigned_value_at(lists, i) - unsigned_value_at(lists, i - 1);
            if (gap > 0 && gap != divisor) divisor = greatest_divisor(gap, divisor);
            gaps += gap > 0;
        }
    return gaps < PATTERN_LEAST_GAPS ? 1 : divisor;
}

/* A number divides all values if it divides all gaps and the first value of each list. */
static uint64_t divisor_of_values(const bf_lists *lists, uint64_t gap_divisor) {
    uint64_t divisor = gap_divisor, zero = kind_offset(lists->kind);
    for (size_t list = 0; list < lists->list_count && divisor > 1; list++) {
        size_t start = lists_start(lists, list);
        uint64_t first = start < lists->ends[list] ? unsigned_value_at(lists, start) : zero;
        divisor = greatest_divisor(MAX(first, zero) - MIN(first, zero), divisor);
    }
    return divisor;
}

/* ---- Patterns in a sample ---- */

enum { PATTERN_WINDOW_LENGTH = 1 << 15, PATTERN_MAX_WINDOWS = 32 };

typedef struct {
    const bf_lists *lists;
    uint64_t gap_divisor; /* of all gaps, which need not be reported again for a segment */
    bf_codec gapfit;
    stream_walk walk;
    bf_buffer unsigned_values; /* a copy of a window of signed values */
    bf_buffer findings;        /* an array of bf_finding, with one for each segment that has the pattern */
    size_t examined;           /* the number of gaps in the sample */
} pattern_search;

/* Fits models to `count` values of one list, and collects their findings. Returns false for lack of
 * memory. */
static bool search_values(pattern_search *search, size_t start, size_t count) {
    const bf_lists *lists = search->lists;
    bf_shape shape = {count, lists->kind.width, lists->kind.strict};
    const void *values = lists_value(lists, start);
    if (lists_offset(lists)) {
        void *mapped = bf_buffer_reserve(&search->unsigned_values, count * kind_value_size(lists->kind));
        if (!mapped) return false;
        bf_offset_map(shape, values, mapped);
        values = mapped;
    }
    size_t bits;
    if (walk_stream(&search->walk, &search->gapfit, shape, values, &bits, NULL) != BF_OK) return false;
    search->examined += count - 1;

    const bf_segment *segments = (const void *)search->walk.segments.bytes;
    for (size_t i = 0; i < search->walk.segments.size / sizeof *segments; i++)
        for (size_t k = 0; segments[i].count >= PATTERN_LEAST_GAPS && k < segments[i].finding_count; k++) {
            const bf_finding *finding = &segments[i].findings[k];
            if (finding->pattern == BF_GAPS_MULTIPLES && finding->number == search->gap_divisor) continue;
            if (!append_to_buffer(&search->findings, finding, sizeof *finding)) return false;
        }
    return true;
}

/* The windows are spread evenly over all the values, and each list's part of a window is fitted separately.
 * Returns false for lack of memory. */
static bool search_sample(pattern_search *search, size_t total) {
    const size_t *ends = search->lists->ends;
    size_t windows = MIN((total - 1) / PATTERN_WINDOW_LENGTH + 1, PATTERN_MAX_WINDOWS), list = 0;
    for (size_t window = 0; window < windows; window++) {
        size_t at = total * window / windows,
               end = MIN(at + PATTERN_WINDOW_LENGTH, total * (window + 1) / windows);
        while (at < end) {
            while (ends[list] <= at) list++;
            size_t count = MIN(ends[list], end) - at;
            if (count > 1 && !search_values(search, at, count)) return false;
            at += count;
        }
    }
    return true;
}

static int compare_patterns(const void *left, const void *right) {
    const bf_finding *a = left, *b = right;
    if (a->pattern != b->pattern) return a->pattern < b->pattern ? -1 : 1;
    if (a->number != b->number) return a->number < b->number ? -1 : 1;
    return (a->estimate > b->estimate) - (a->estimate < b->estimate);
}

static int compare_coverage(const void *left, const void *right) {
    const bf_finding *a = left, *b = right;
    if (a->covered != b->covered) return a->covered > b->covered ? -1 : 1;
    return compare_patterns(left, right);
}

/* Merges equal findings, sorts the results by their coverage, and returns their number. */
static size_t tally_findings(bf_finding *findings, size_t count, size_t examined) {
    if (count == 0) return 0;
    qsort(findings, count, sizeof *findings, compare_patterns);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++) {
        if (compare_patterns(&findings[distinct - 1], &findings[i]) == 0)
            findings[distinct - 1].covered += findings[i].covered;
        else
            findings[distinct++] = findings[i];
    }
    for (size_t i = 0; i < distinct; i++) findings[i].examined = examined;
    qsort(findings, distinct, sizeof *findings, compare_coverage);
    return distinct;
}

static bf_failure find_patterns(const bf_lists *lists, bf_finding *findings, size_t capacity, size_t *count) {
    if (count) *count = 0;
    if (!count || (!findings && capacity > 0)) return failure_of(BF_CAUSE_MISUSE);
    bf_failure failure = bf_check_lists(lists);
    if (failure.cause) return failure;
    size_t total = lists_start(lists, lists->list_count);
    if (total == 0 || kind_is_hash(lists->kind) || lists_keep_order(lists)) return failure;
    pattern_search search = {lists, .gap_divisor = divisor_of_gaps(lists)};
    if (!bf_configure_by_name(&search.gapfit, "gapfit"))
        return (bf_failure){.cause = BF_CAUSE_MISSING_CODEC, .spec = "gapfit"};

    if (search_sample(&search, total)) {
        uint64_t value_divisor = divisor_of_values(lists, search.gap_divisor);
        if (value_divisor > 1 && *count < capacity)
            findings[(*count)++] =
                (bf_finding){BF_ALL_VALUES_MULTIPLES, value_divisor, .covered = total, .examined = total};
        if (search.gap_divisor > value_divisor && *count < capacity)
            findings[(*count)++] =
                (bf_finding){BF_ALL_GAPS_MULTIPLES, search.gap_divisor, .covered = total, .examined = total};
        bf_finding *sampled = (void *)search.findings.bytes;
        size_t distinct = tally_findings(sampled, search.findings.size / sizeof *sampled, search.examined);
        for (size_t i = 0; i < distinct && *count < capacity; i++) findings[(*count)++] = sampled[i];
    } else {
        failure = failure_of(BF_CAUSE_NO_MEMORY);
    }
    free_walk(&search.walk);
    free(search.unsigned_values.bytes);
    free(search.findings.bytes);
    return failure;
}

bf_status bf_find_patterns(const bf_lists *lists, bf_finding *findings, size_t capacity, size_t *count,
                           bf_error *error) {
    return bf_report(find_patterns(lists, findings, capacity, count), error);
}
