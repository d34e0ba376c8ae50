#include "harness/results/write.h"

#include <csv.h>
#include <stdlib.h>

#include "common/memory.h"
#include "harness/results/columns.h"
#include "harness/results/gain.h"
#include "harness/results/wording.h"
#include "harness/system/output.h"

/* ---- CSV ---- */

/* A text that already begins with an apostrophe gets another, so that a reader can always remove the
 * first. */
void write_csv_field(FILE *out, const char *text) {
    if (*text && strchr("=+-@'", *text)) text = say("'%s", text);
    size_t length = strlen(text);
    if (strpbrk(text, ",\";") || text[0] == ' ' || (length > 0 && text[length - 1] == ' '))
        csv_fwrite(out, text, length);
    else
        fputs(text, out);
}

/* Writes a header and the rows. `column_of` returns the columns to write from index 0, and then NULL. */
static void write_csv(FILE *out, const result *rows, size_t count, const result_column *(*column_of)(size_t),
                      const char *line_end) {
    for (size_t line = 0; line <= count; line++) {
        const result_column *column;
        for (size_t i = 0; (column = column_of(i)); i++) {
            entry_buffer buffer;
            if (i > 0) fputc(',', out);
            write_csv_field(out, line == 0 ? column->name : entry_text(&rows[line - 1], column, &buffer));
        }
        fputs(line_end, out);
    }
}

/* ---- JSON ---- */

/* All texts are valid UTF-8, so jansson fails only for lack of memory. */
static void append_json(json_t *array, json_t *item) {
    if (json_array_append_new(array, item) != 0) out_of_memory();
}

/* Numbers are parsed from their text in the CSV file, so that both files hold the same digits. */
static json_t *result_as_json(const result *row) {
    json_t *object = json_object();
    const result_column *column;
    for (size_t i = 0; (column = column_at(i)); i++) {
        entry_buffer buffer;
        const char *text = entry_text(row, column, &buffer);
        json_t *value = !is_numeric(column) ? json_string(text)
                        : *text             ? json_loads(text, JSON_DECODE_ANY, NULL)
                                            : json_null();
        if (json_object_set_new(object, column->name, value) != 0) out_of_memory();
    }
    return object;
}

static json_t *words_as_json(words list) {
    json_t *array = json_array();
    for (size_t i = 0; i < list.count; i++) append_json(array, json_string(list.items[i]));
    return array;
}

static json_t *step_as_json(advice_step step) {
    return json_pack("{ss sf so}", "codec", step.winner->codec, "from_bandwidth", round(step.from),
                     "to_bandwidth", isinf(step.to) ? json_null() : json_real(round(step.to)));
}

static json_t *advice_as_json(ranking ranked) {
    codec_advice advice = advice_for(ranked, 0);
    words assumptions = split_sentences(ranked.dataset->assumptions);
    const result *today = format_of_today(ranked);
    json_t *steps = json_array();
    for (size_t i = 0; i < advice.steps.count; i++) append_json(steps, step_as_json(advice.steps.items[i]));
    json_t *object = json_pack(
        "{ss ss? ss sf so so so ss? ss?}", "dataset", ranked.dataset->name, "ship",
        advice.to_ship ? advice.to_ship->codec : NULL, "rule", advice.steps.count ? "soonest" : "smallest",
        "bandwidth", advice.bandwidth, "ties", words_as_json(advice.ties), "steps", steps, "assumptions",
        words_as_json(assumptions), "search", advice.to_search ? advice.to_search->codec : NULL, "against",
        today ? today->codec : NULL);
    free(assumptions.items);
    free_advice(&advice);
    return object;
}

/* An untimed shard has only some of each dataset's codecs, so it gives no advice. */
static json_t *all_advice_as_json(const result_set *set) {
    json_t *array = json_array();
    ranking_list datasets = rank_by_dataset(set->items, set->count, "");
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        bool is_partial = ranked->items[0].run->shards > 1 && !is_timed(&ranked->items[0]);
        if (!is_partial) append_json(array, advice_as_json(*ranked));
    }
    free_rankings(&datasets);
    return array;
}

static void write_json(FILE *out, const result_set *set, const json_t *run) {
    json_t *rows = json_array();
    for (size_t i = 0; i < set->count; i++) append_json(rows, result_as_json(&set->items[i]));
    json_t *root = json_pack("{si so so so}", "format", 1, "run", json_deep_copy(run), "advice",
                             all_advice_as_json(set), "results", rows);
    if (json_dumpf(root, out, JSON_INDENT(1) | JSON_REAL_PRECISION(15)) != 0) out_of_memory();
    fputc('\n', out);
    json_decref(root);
}

/* ---- Files ---- */

bool save_results(const char *folder, const result_set *set, const json_t *run) {
    draft files[2];
    write_csv(start_draft(&files[0], folder, "results.csv"), set->items, set->count, column_at, "\r\n");
    write_json(start_draft(&files[1], folder, "results.json"), set, run);
    return save_drafts(files, 2);
}

/* A baseline file leaves out every column that differs from one run of the same code to the next. */
static const result_column *baseline_column_at(size_t index) {
    static const char *const names[] = {"dataset",   "codec",  "status",   "bytes",  "count",
                                        "raw_bytes", "family", "checksum", "library"};
    return index < COUNT_OF(names) ? column_named(names[index]) : NULL;
}

static int by_dataset_and_codec(const void *left, const void *right) {
    const result *a = left, *b = right;
    int order = strcmp(a->dataset->name, b->dataset->name);
    return order ? order : strcmp(a->codec, b->codec);
}

bool save_baseline(const char *path, const result_set *set) {
    result *sorted = allocate(set->count, sizeof *sorted);
    for (size_t i = 0; i < set->count; i++) sorted[i] = set->items[i];
    sort_items(sorted, set->count, sizeof *sorted, by_dataset_and_codec);
    draft file;
    write_csv(start_draft(&file, NULL, path), sorted, set->count, baseline_column_at, "\n");
    free(sorted);
    return save_drafts(&file, 1);
}
