/* `bitfloor run`: measures codecs on datasets, prints a table for each dataset, and saves the results. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/codecs/registry.h"
#include "harness/commands/command.h"
#include "harness/gate/compare.h"
#include "harness/inputs/inputs.h"
#include "harness/measure/measure.h"
#include "harness/measure/provenance.h"
#include "harness/results/gain.h"
#include "harness/results/print.h"
#include "harness/results/write.h"
#include "harness/system/children.h"
#include "harness/system/files.h"
#include "harness/system/terminal.h"
#include "harness/timing/stopwatch.h"

typedef struct {
    inputs planned;
    assignment *tasks; /* one for each input */
    const char *out;   /* from --out, or NULL */
    bool shows_all;    /* whether the tables keep every row, however many there are */
    result_set results;
} run_state;

static bool outputs_are_apart_from_inputs(const arguments *args) {
    const char *folder = option_text(args, "--out");
    return !folder || (is_apart_from_inputs(say("%s/results.csv", folder), args->operands) &&
                       is_apart_from_inputs(say("%s/results.json", folder), args->operands));
}

/* Checks the options, reads the input files and creates the output folder, so that any mistake is reported
 * before minutes go into measuring. */
static bool prepare(const arguments *args, run_state *state) {
    if (!load_codecs(args) || !plan_inputs(args, &state->planned)) return false;
    record_lost_order(&state->planned);
    if (!assign_work(args, &state->planned, &state->tasks) || !outputs_are_apart_from_inputs(args))
        return false;
    for (size_t i = 0; i < state->planned.count; i++) {
        input *entry = &state->planned.items[i];
        if (entry->path && steps_in(&state->tasks[i]) > 0 && !load_input(&state->planned, entry))
            return false;
    }
    if (has_option(args, "--queries") && has_option(args, "--no-time"))
        note("with --no-time, no query is timed or checked; `bitfloor verify` checks a codec's answers");
    /* With --codec, the user has asked for each codec that runs. */
    state->shows_all = has_option(args, "--all-codecs") || has_option(args, "--codec");
    state->out = option_text(args, "--out");
    return !state->out || make_folder(state->out);
}

/* Prints the table of the dataset whose results start at index `first`. The datasets of a sweep are meant for
 * figures, so if the results are saved they get a table only when a codec failed. */
static void print_new_results(const run_state *state, size_t first) {
    ranking_list rankings = rank_by_dataset(state->results.items + first, state->results.count - first, NULL);
    ranking ranked = rankings.items[0];
    bool needs_table = !state->out || !*ranked.dataset->sweep;
    for (size_t i = 0; i < ranked.count; i++) needs_table |= is_faulty(&ranked.items[i]);
    if (needs_table) print_table(stdout, ranked, state->shows_all);
    free_rankings(&rankings);
}

/* Measures one dataset at a time, and frees it before the next. Stops early after Ctrl-C, and when neither a
 * reader of standard output nor --out would receive the results. */
static bool measure_all(run_state *state) {
    size_t steps = 0;
    for (size_t i = 0; i < state->planned.count; i++)
        steps += steps_in(&state->tasks[i]) + (state->planned.items[i].lost.sample.count > 0);
    stopwatch_prepare();
    catch_interrupts();
    progress_start(steps);

    bool ok = true;
    for (size_t i = 0; ok && i < state->planned.count && !interrupted(); i++) {
        input *entry = &state->planned.items[i];
        if (steps_in(&state->tasks[i]) == 0) continue;
        size_t before = state->results.count;
        ok = load_input(&state->planned, entry) &&
             measure_input(&state->planned, entry, &state->tasks[i], &state->results);
        dataset_free(&entry->data);
        progress_clear();
        if (state->results.count > before) print_new_results(state, before);
        if (fflush(stdout) != 0 && !state->out) break;
    }
    return ok;
}

static bool save(const run_state *state, bool complete) {
    json_t *description = describe_run();
    json_object_set_new(description, "complete", json_boolean(complete));
    bool ok = save_results(state->out, &state->results, description);
    json_decref(description);
    if (ok)
        note("%s %s in %s/results.csv", complete ? "saved" : "stopped early; saved the finished",
             counted(state->results.count, "result"), state->out);
    return ok;
}

/* Nobody ships generated data, so it gets a recommendation only if --against asks for a comparison. The
 * columns of a table get one summary instead. */
static void recommend(const run_state *state) {
    ranking_list datasets = rank_by_dataset(state->results.items, state->results.count, "");
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
        if (!is_in_table(ranked->dataset) && (!is_generated(ranked->dataset) || against_result(*ranked)))
            print_recommendation(stdout, *ranked, 0);
    print_table_summaries(stdout, datasets, 0, (words){0});
    free_rankings(&datasets);
}

static void warn_about_plugins(const result_set *results) {
    words warnings = warnings_about_plugins(results);
    fflush(stdout);
    for (size_t i = 0; i < warnings.count; i++) note("warning: %s", warnings.items[i]);
    free(warnings.items);
}

static outcome run(const arguments *args) {
    run_state state = {0};
    bool ok = prepare(args, &state) && measure_all(&state);
    bool complete = ok && !interrupted();
    if (state.out && (complete || state.results.count > 0)) ok = save(&state, complete) && ok;
    /* An untimed shard has only some of each dataset's codecs. */
    bool has_all_codecs = !(has_option(args, "--shard") && has_option(args, "--no-time"));
    if (complete && has_all_codecs) recommend(&state);
    if (complete) warn_about_plugins(&state.results);

    outcome status = ok ? ALL_WELL : REFUSED;
    for (size_t i = 0; ok && i < state.results.count; i++)
        if (is_faulty(&state.results.items[i])) status = FAULT_FOUND;
    free_results(&state.results);
    free_assignments(state.tasks, state.planned.count);
    free_inputs(&state.planned);
    return status;
}

const command run_command = {
    .name = "run",
    .usage = "[FILE|DIR|-]... [OPTION]...",
    .summary = "measure codecs on datasets, and rank them",
    .examples = "  bitfloor run ids.txt\n"
                "  bitfloor run postings.txt --queries\n"
                "  git rev-list --objects --all | bitfloor run -\n"
                "  bitfloor run orders.csv --column id --plugin idea.c --out results\n"
                "  bitfloor run --gen random --codec bucket --codec lzma\n"
                "  bitfloor run --suite standard --no-time --out sizes\n",
    .options =
        (const command_option[]){
            INPUT_OPTIONS,
            {"--codec SPEC...",
             "run this codec, such as vtenc:leaf=256, or sweep it: vtenc:leaf=1..8 (default: all)"},
            {"--against SPEC",
             "your format of today, such as parquet:zstd=3; the advice states the gain over it"},
            PLUGIN_OPTION,
            {"--out DIR", "write results.csv and results.json in this folder"},
            {"--all-codecs", "print every row, even in a table of 35 codecs or more"},
            {"--no-time", "measure sizes only"},
            {"--queries", "also time the queries; by default, only codecs with an index then run"},
            {"--seconds S", "time each dataset for this long; longer is more precise (default: 3 to 7)"},
            {"--bandwidth RATE", "the speed of the disk or link that the advice assumes (default: 100MB/s)"},
            {"--shard K/N", "do only part K of N, counted from 1; report and check merge the parts"},
            {"--timeout SECONDS", "time limit for one codec's round trip (default: grows with the data)"},
            {0}},
    .most_operands = SIZE_MAX,
    .run = run,
};
