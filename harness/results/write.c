#include "harness/results/write.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

#include "common/integers.h"
#include "common/memory.h"
#include "harness/results/columns.h"
#include "harness/results/ranking.h"
#include "harness/results/recommendation.h"
#include "harness/system/output.h"

/* A leading apostrophe keeps a spreadsheet from running a name as a formula. A name that begins with one gets
 * another, so that readers can always take the first off. */
static void write_csv_text(FILE *out, const char *text) {
    char *safe = format_text("%s%s", *text && strchr("=+-@'", *text) ? "'" : "", text);
    size_t length = strlen(safe);
    if (strpbrk(safe, ",\";") || safe[0] == ' ' || (length > 0 && safe[length - 1] == ' '))
        csv_fwrite(out, safe, length);
    else
        fputs(safe, out);
    free(safe);
}

static void write_csv(FILE *out, const result *rows, size_t count, const result_column *(*chosen)(size_t),
                      const char *line_end) {
    for (size_t row = 0; row <= count; row++) {
        const result_column *kind;
        for (size_t i = 0; (kind = chosen(i)); i++) {
            entry_buffer scratch;
            if (i > 0) fputc(',', out);
            write_csv_text(out, row == 0 ? kind->name : entry_text(&rows[row - 1], kind, &scratch));
        }
        fputs(line_end, out);
    }
}

static json_t *result_as_json(const result *one) {
    json_t *object = json_object();
    const result_column *kind;
    for (size_t i = 0; (kind = column_at(i)); i++) {
        entry_buffer scratch;
        const char *text = entry_text(one, kind, &scratch);
        json_t *value = !is_numeric(kind) ? json_string(text)
                        : *text           ? json_loads(text, JSON_DECODE_ANY, NULL)
                                          : json_null();
        if (json_object_set_new(object, kind->name, value) != 0) out_of_memory();
    }
    return object;
}

static json_t *step_as_json(step one) {
    return json_pack("{ss sf so}", "codec", one.winner->codec, "from_bandwidth", round(one.from),
                     "to_bandwidth", isinf(one.to) ? json_null() : json_real(round(one.to)));
}

static void append_text(void *array, const char *text) {
    json_array_append_new(array, json_string(text));
}

static json_t *advice_as_json(ranking ranked) {
    advice it = advice_for(ranked, 0);
    json_t *steps = json_array(), *ties = json_array(), *assumptions = json_array();
    for (size_t i = 0; i < it.steps.count; i++) json_array_append_new(steps, step_as_json(it.steps.items[i]));
    for (size_t i = 0; i < it.ties.count; i++) append_text(ties, it.ties.items[i]);
    each_sentence(ranked.dataset->assumptions, append_text, assumptions);
    json_t *object =
        json_pack("{ss ss? ss sf so so so ss?}", "dataset", ranked.dataset->name, "ship",
                  it.pick ? it.pick->codec : NULL, "rule", it.steps.count ? "soonest" : "smallest",
                  "bandwidth", it.bandwidth, "ties", ties, "steps", steps, "assumptions", assumptions,
                  "search", it.for_search ? it.for_search->codec : NULL);
    free_advice(&it);
    return object;
}

/* A shard that holds only some of a dataset's cells has no answer for it. */
static json_t *answers_as_json(const result_set *all) {
    json_t *answers = json_array();
    ranking_list datasets = rank_by_dataset(all->items, all->count, "");
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        bool is_part = ranked->items[0].run->shards > 1 && !is_timed(&ranked->items[0]);
        if (!is_part && json_array_append_new(answers, advice_as_json(*ranked)) != 0) out_of_memory();
    }
    free_rankings(&datasets);
    return answers;
}

static void write_json(FILE *out, const result_set *all, const json_t *run) {
    json_t *rows = json_array();
    for (size_t i = 0; i < all->count; i++)
        if (json_array_append_new(rows, result_as_json(&all->items[i])) != 0) out_of_memory();
    json_t *root = json_pack("{si so so so}", "format", 1, "run", json_deep_copy(run), "advice",
                             answers_as_json(all), "results", rows);
    if (json_dumpf(root, out, JSON_INDENT(1) | JSON_REAL_PRECISION(15)) != 0) out_of_memory();
    fputc('\n', out);
    json_decref(root);
}

bool save_results(const char *folder, const result_set *all, const json_t *run) {
    draft files[2];
    write_csv(start_draft(&files[0], folder, "results.csv"), all->items, all->count, column_at, "\r\n");
    write_json(start_draft(&files[1], folder, "results.json"), all, run);
    return save_drafts(files, 2);
}

/* Nothing that depends on the machine or the moment. */
static const result_column *baseline_column(size_t index) {
    static const char *const names[] = {"dataset",   "codec",  "status",   "bytes",  "count",
                                        "raw_bytes", "family", "checksum", "library"};
    return index < sizeof names / sizeof *names ? column_named(names[index]) : NULL;
}

static int by_names(const void *left, const void *right) {
    const result *a = left, *b = right;
    int order = strcmp(a->dataset->name, b->dataset->name);
    return order ? order : strcmp(a->codec, b->codec);
}

bool save_baseline(const char *path, const result_set *all) {
    result *sorted = allocate(all->count, sizeof *sorted);
    for (size_t i = 0; i < all->count; i++) sorted[i] = all->items[i];
    sort_items(sorted, all->count, sizeof *sorted, by_names);
    draft file;
    write_csv(start_draft(&file, NULL, path), sorted, all->count, baseline_column, "\n");
    free(sorted);
    return save_drafts(&file, 1);
}
