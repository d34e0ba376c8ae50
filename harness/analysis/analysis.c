/* Calls the library's analysis on datasets, and puts its findings into words. */
#include "harness/analysis/analysis.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"
#include "common/words.h"
#include "harness/results/results.h"

/* A finding from the sample is reported if it is among the first few, and covers enough of the sample. */
enum { MOST_SAMPLED_FINDINGS = 3, LEAST_PERCENT_COVERED = 25 };

/* A segment has at most four findings, so fewer than this many can be verified or cover enough. */
enum { FINDINGS_CAPACITY = 20 };

bf_lists dataset_as_lists(const dataset *data) {
    return (bf_lists){.kind = {data->width, data->strict, data->is_signed},
                      .flags =
                          (data->is_signed ? BF_OFFSET_MAPPED : 0) | (data->keeps_order ? BF_KEEP_ORDER : 0),
                      .list_count = data->list_count,
                      .ends = data->ends,
                      .values = data->values};
}

/* A dataset's lists are always valid, so the library can fail on them only for lack of memory. */
static void require_success(const bf_error *error) {
    if (error->cause == BF_CAUSE_NONE) return;
    if (error->cause == BF_CAUSE_NO_MEMORY) out_of_memory();
    note("bitfloor: internal error: the library refused a dataset: %s", error->message);
    abort();
}

bf_floors dataset_floors(const dataset *data) {
    bf_lists lists = dataset_as_lists(data);
    bf_floors floors;
    bf_error error;
    bf_sum_floors(&lists, &floors, &error);
    require_success(&error);
    return floors;
}

const char *finding_text(const bf_finding *finding) {
    const char *number = finding->estimate == 0     ? exactly(finding->number)
                         : finding->estimate < 1000 ? say("%.4g or so", finding->estimate)
                                                    : say("%s or so", grouped(finding->estimate));
    switch (finding->pattern) {
    case BF_ALL_VALUES_MULTIPLES: return say("all values are multiples of %s", number);
    case BF_ALL_GAPS_MULTIPLES: return say("all gaps are multiples of %s", number);
    case BF_GAPS_MULTIPLES: return say("gaps are multiples of %s", number);
    case BF_MOST_GAPS_MULTIPLES: return say("most gaps are multiples of %s", number);
    case BF_GAPS_NEAR_MULTIPLES: return say("gaps are near multiples of %s", number);
    case BF_USUAL_GAP:
        return finding->number == 0 ? "most values repeat the one before"
                                    : say("the usual gap is %s", number);
    case BF_SIMILAR_GAPS: return say("every gap is %s", number);
    case BF_PERIODIC_GAPS:
        return finding->number == 1
                   ? "each gap is near the one before"
                   : say("gaps repeat with a period of %s", counted(finding->number, "value"));
    case BF_LOW_BITS_FIELD:
        return say("the low %s of a value follow a pattern of their own", counted(finding->number, "bit"));
    case BF_FAVOURED_REMAINDERS: return say("values favour some remainders modulo %s", number);
    case BF_CLOCK_TICKS: return say("values keep near the ticks of a clock, one every %s", number);
    }
    return "";
}

static bool is_verified(const bf_finding *finding) {
    return finding->pattern == BF_ALL_VALUES_MULTIPLES || finding->pattern == BF_ALL_GAPS_MULTIPLES;
}

/* Findings that cover equally much are listed in the order of their texts. */
static int compare_findings(const void *left, const void *right) {
    const bf_finding *a = left, *b = right;
    if (a->covered != b->covered) return a->covered > b->covered ? -1 : 1;
    return strcmp(finding_text(a), finding_text(b));
}

const char *findings_about(const dataset *data) {
    bf_lists lists = dataset_as_lists(data);
    bf_finding findings[FINDINGS_CAPACITY];
    size_t count, verified = 0;
    bf_error error;
    bf_find_patterns(&lists, findings, COUNT_OF(findings), &count, &error);
    require_success(&error);
    while (verified < count && is_verified(&findings[verified])) verified++;
    qsort(findings + verified, count - verified, sizeof *findings, compare_findings);

    words clauses = {0};
    for (size_t i = 0; i < MIN(count, verified + MOST_SAMPLED_FINDINGS); i++) {
        size_t percent = (100 * findings[i].covered + findings[i].examined / 2) / findings[i].examined;
        if (percent < LEAST_PERCENT_COVERED) break;
        const char *text = finding_text(&findings[i]);
        APPEND(clauses, percent == 100 ? text : say("in about %zu%% of the data, %s", percent, text));
    }
    return joined(clauses, SENTENCE_SEPARATOR);
}
