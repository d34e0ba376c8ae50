/* A claim about all values is checked on all of them. The others come from the models that gapfit fits to a
 * sample, and say what share of it they hold for. */
#include "harness/inputs/findings.h"

#include <stdlib.h>

#include "codecs/adaptive/gapfit/model.h"
#include "codecs/codec.h"
#include "codecs/io/fields.h"
#include "common/memory.h"
#include "common/words.h"
#include "harness/inputs/model_words.h"
#include "harness/results/results.h"

/* Fewer gaps than this may well have a divisor by chance. */
enum { FEWEST_GAPS = 8 };
enum { WINDOW = 1 << 15, MOST_WINDOWS = 32, MOST_FINDINGS = 3, LEAST_PERCENT = 25 };

static uint64_t gcd_with(uint64_t divisor, uint64_t number) {
    return number == 0 || number == divisor ? divisor : greatest_divisor(number, divisor);
}

/* Of all gaps within the lists; 1 if too few are over 0. */
static uint64_t unit_of_gaps(const dataset *data) {
    uint64_t unit = 0;
    size_t gaps = 0;
    for (size_t list = 0; list < data->list_count; list++)
        for (size_t i = list_start(data, list) + 1; i < data->ends[list] && unit != 1; i++) {
            uint64_t gap = dataset_value(data, i) - dataset_value(data, i - 1);
            unit = gcd_with(unit, gap);
            gaps += gap > 0;
        }
    return gaps < FEWEST_GAPS ? 1 : unit;
}

static uint64_t unit_of_values(const dataset *data, uint64_t of_gaps) {
    uint64_t unit = of_gaps, zero = (uint64_t)data->is_signed << (data->width - 1);
    for (size_t list = 0; list < data->list_count && unit > 1; list++) {
        uint64_t first = list_length(data, list) ? dataset_value(data, list_start(data, list)) : zero;
        unit = gcd_with(unit, MAX(first, zero) - MIN(first, zero));
    }
    return unit;
}

typedef struct {
    const char *clause;
    size_t values;
} finding;

typedef struct {
    finding *items;
    size_t count;
    size_t sampled;
    uint64_t known_unit;
} tally;

static void count_model(void *context, const gapfit_segment_model *model) {
    tally *all = context;
    clauses found = model->count >= FEWEST_GAPS ? structure_of(model, all->known_unit) : (clauses){0};
    for (const char *const *clause = found.items; clause < found.items + found.count; clause++) {
        size_t at = 0;
        while (at < all->count && strcmp(all->items[at].clause, *clause) != 0) at++;
        if (at == all->count) APPEND(*all, ((finding){*clause, 0}));
        all->items[at].values += model->count;
    }
}

static void pass_over(void *context, bf_field field) {
    (void)context;
    (void)field;
}

static void fit_values(const bf_codec *gapfit, const dataset *data, size_t start, size_t count, tally *all) {
    bf_shape shape = {count, data->width, data->strict};
    size_t capacity = bf_max_size(gapfit, shape), size;
    uint8_t *stream = allocate(capacity, 1);
    if (count > 1 && bf_encode(gapfit, shape, values_from(data, start), stream, capacity, &size) == BF_OK) {
        bf_fields walk = {start_reading(stream, size), .show = pass_over, .show_model = count_model,
                          .context = all};
        gapfit->method->describe(gapfit, shape, &walk);
        all->sampled += count - 1;
    }
    free(stream);
}

/* Windows lie evenly over all the values, and each list in one is fitted by itself. */
static void fit_sample(const dataset *data, tally *all) {
    bf_codec *gapfit;
    if (bf_open("gapfit", &gapfit) != BF_OK) return;
    size_t windows = MIN((data->count - 1) / WINDOW + 1, MOST_WINDOWS), list = 0;
    for (size_t window = 0; window < windows; window++) {
        size_t at = data->count * window / windows,
               end = MIN(at + WINDOW, data->count * (window + 1) / windows);
        for (; at < end; at = MIN(data->ends[list], end)) {
            while (data->ends[list] <= at) list++;
            fit_values(gapfit, data, at, MIN(data->ends[list], end) - at, all);
        }
    }
    bf_close(gapfit);
}

static int by_share(const void *left, const void *right) {
    const finding *a = left, *b = right;
    return a->values != b->values ? (a->values < b->values) - (a->values > b->values)
                                  : strcmp(a->clause, b->clause);
}

char *findings_about(const dataset *data) {
    if (has_hashes(data) || data->count == 0) return allocate(1, 1);
    const char *texts[2 + MOST_FINDINGS];
    size_t count = 0;
    tally all = {.known_unit = unit_of_gaps(data)};
    uint64_t of_values = unit_of_values(data, all.known_unit);
    if (of_values > 1) texts[count++] = say("all values are multiples of %s", exactly(of_values));
    if (all.known_unit > of_values)
        texts[count++] = say("all gaps are multiples of %s", exactly(all.known_unit));

    fit_sample(data, &all);
    if (all.count > 0) qsort(all.items, all.count, sizeof *all.items, by_share);
    for (size_t i = 0; i < MIN(all.count, MOST_FINDINGS); i++) {
        size_t percent = (100 * all.items[i].values + all.sampled / 2) / all.sampled;
        if (percent < LEAST_PERCENT) break;
        texts[count++] = percent == 100 ? all.items[i].clause
                                        : say("in about %zu%% of the data, %s", percent, all.items[i].clause);
    }
    free(all.items);

    words parts = {0};
    for (size_t i = 0; i < count; i++) APPEND(parts, texts[i]);
    return joined(parts, SENTENCE_SEPARATOR);
}
