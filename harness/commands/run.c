#include <stdlib.h>

#include "common/memory.h"
#include "harness/analysis/analysis.h"
#include "harness/codecs/registry.h"
#include "harness/commands/command.h"
#include "harness/gate/compare.h"
#include "harness/inputs/inputs.h"
#include "harness/measure/measure.h"
#include "harness/measure/provenance.h"
#include "harness/results/ranking.h"
#include "harness/results/recommendation.h"
#include "harness/results/table.h"
#include "harness/results/write.h"
#include "harness/system/children.h"
#include "harness/system/files.h"
#include "harness/system/terminal.h"
#include "harness/timing/stopwatch.h"

typedef struct {
    inputs planned;
    assignment *tasks; /* one for each input */
    const char *out;
    result_set all;
} run_state;

static bool outputs_are_apart_from_inputs(const arguments *given) {
    const char *folder = option_text(given, "--out");
    return !folder || (is_apart_from_inputs(say("%s/results.csv", folder), given->operands) &&
                       is_apart_from_inputs(say("%s/results.json", folder), given->operands));
}

/* All that can be refused is refused here, before minutes go into measuring. */
static bool prepare(const arguments *given, run_state *state) {
    if (!load_codecs(given) || !plan_inputs(given, &state->planned) ||
        !assign_work(given, &state->planned, &state->tasks) || !outputs_are_apart_from_inputs(given))
        return false;
    for (size_t i = 0; i < state->planned.count; i++) {
        input *one = &state->planned.items[i];
        if (one->path && steps_in(&state->tasks[i]) > 0 && !load_input(&state->planned, one)) return false;
    }
    state->out = option_text(given, "--out");
    return !state->out || make_folder(state->out);
}

/* A sweep is for figures: once it is saved, only its faults are worth a table. */
static void print_new_results(const run_state *state, size_t first) {
    ranking_list rankings = rank_by_dataset(state->all.items + first, state->all.count - first, NULL);
    ranking ranked = rankings.items[0];
    bool worth_it = !state->out || !*ranked.dataset->sweep;
    for (size_t i = 0; i < ranked.count; i++) worth_it |= is_faulty(&ranked.items[i]);
    if (worth_it) print_table(stdout, ranked);
    free_rankings(&rankings);
}

static bool measure_all(run_state *state) {
    size_t steps = 0;
    for (size_t i = 0; i < state->planned.count; i++) steps += steps_in(&state->tasks[i]);
    stopwatch_prepare();
    catch_interrupts();
    progress_start(steps);

    bool ok = true;
    for (size_t i = 0; ok && i < state->planned.count && !interrupted(); i++) {
        input *one = &state->planned.items[i];
        if (steps_in(&state->tasks[i]) == 0) continue;
        size_t before = state->all.count;
        ok = load_input(&state->planned, one);
        remarks about = {assumptions_about(&state->planned, one), ok ? findings_about(&one->data) : NULL};
        if (ok) map_signed_values(&state->planned, &one->data);
        ok = ok && measure_dataset(&one->data, about, &state->tasks[i], &state->all);
        free(about.assumptions);
        free(about.findings);
        dataset_free(&one->data);
        progress_clear();
        if (state->all.count > before) print_new_results(state, before);
        if (fflush(stdout) != 0 && !state->out) break;
    }
    return ok;
}

static bool save(const run_state *state, bool complete) {
    json_t *description = describe_run();
    json_object_set_new(description, "complete", json_boolean(complete));
    bool ok = save_results(state->out, &state->all, description);
    json_decref(description);
    if (ok)
        note("%s %s in %s/results.csv", complete ? "saved" : "stopped early; saved the finished",
             counted(state->all.count, "result"), state->out);
    return ok;
}

static void recommend(const run_state *state) {
    ranking_list datasets = rank_by_dataset(state->all.items, state->all.count, "");
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
        if (!is_generated(ranked->dataset)) print_recommendation(stdout, *ranked, 0);
    free_rankings(&datasets);
}

static void warn_about_plugins(const result_set *all) {
    words warnings = warnings_about_plugins(all);
    fflush(stdout);
    for (size_t i = 0; i < warnings.count; i++) note("warning: %s", warnings.items[i]);
    free(warnings.items);
}

static outcome run(const arguments *given) {
    run_state state = {0};
    bool ok = prepare(given, &state) && measure_all(&state);
    bool complete = ok && !interrupted();
    if (state.out && (complete || state.all.count > 0)) ok = save(&state, complete) && ok;
    if (complete && !(has_option(given, "--shard") && has_option(given, "--no-time"))) recommend(&state);
    if (complete) warn_about_plugins(&state.all);

    outcome status = ok ? ALL_WELL : REFUSED;
    for (size_t i = 0; ok && i < state.all.count; i++)
        if (is_faulty(&state.all.items[i])) status = FAULT_FOUND;
    free_results(&state.all);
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
            {"--codec SPEC...", "run this codec, such as vtenc:leaf=256 (default: all)"},
            PLUGIN_OPTION,
            {"--out DIR", "write results.csv and results.json in this folder"},
            {"--no-time", "measure sizes only"},
            {"--queries", "also time get, seek, intersect and unite (default codecs: those with an index)"},
            {"--seconds S", "time for each dataset's speeds; more is more precise (default: 3 to 7)"},
            {"--bandwidth RATE", "the disk or link that the advice is for (default: 100MB/s)"},
            {"--shard K/N", "do only part K of N; report and check merge the parts"},
            {"--timeout SECONDS", "time for one round trip of a dataset (default: grows with the data)"},
            {0}},
    .most_operands = SIZE_MAX,
    .run = run,
};
