/* `bitfloor check`: the gate. Compares new results with old ones, and fails if a codec got worse. */
#include <stdlib.h>

#include "common/folders.h"
#include "common/markup.h"
#include "common/memory.h"
#include "harness/commands/command.h"
#include "harness/gate/summary.h"
#include "harness/results/merge.h"

/* Returns the command line that accepts the changes. It rewrites the old side if that is a baseline file,
 * which is any CSV file but a run's own results. Otherwise it makes a new baseline file. Returns NULL if
 * speeds are compared, because a baseline file has none. */
static const char *accept_command(const arguments *args) {
    if (has_option(args, "--accept-with")) return printable(option_text(args, "--accept-with"));
    if (has_option(args, "--speed")) return NULL;
    const char *old = args->operands.items[0], *slash = strrchr(old, '/');
    bool is_baseline_file = ends_with(old, ".csv") && strcmp(slash ? slash + 1 : old, "results.csv") != 0;
    const char *from = shell_word(args->operands.items[1]),
               *to = shell_word(is_baseline_file ? old : "baseline.csv");
    return say("bitfloor baseline %s --out %s%s", from, to,
               is_baseline_file ? "" : "  # and then check against that file");
}

static bool read_side(const char *path, result_set *set) {
    return merge_results((words){&path, 1}, set, NULL);
}

static outcome check(const arguments *args) {
    const char *old_path = args->operands.items[0];
    gate_rules rules = {.tolerance = -1, .speed = -1};
    size_t format = 0;
    result_set before = {0}, after = {0};
    gate_verdict verdict = {.after = &after, .accept_command = accept_command(args)};
    bool ok = option_real(args, "--tolerance", 0, &rules.tolerance) &&
              option_real(args, "--speed", 0, &rules.speed) &&
              option_choice(args, "--format", verdict_formats, &format) && read_side(old_path, &before) &&
              read_side(args->operands.items[1], &after) &&
              (before.count > 0 || fail("%s has no rows, so nothing would be checked", old_path)) &&
              compare_results(&before, &after, rules, &verdict.changes);
    if (ok) {
        verdict.missing_shards = missing_shards(&after);
        const char *missing_before = missing_shards(&before);
        if (missing_before) note("%s: %s, so some results count as new", old_path, missing_before);
        for (size_t i = 0; i < verdict.changes.warnings.count; i++)
            note("warning: %s", verdict.changes.warnings.items[i]);
        print_verdict(stdout, format, &verdict);
    }
    outcome status = !ok ? REFUSED : gate_fails(&verdict) ? FAULT_FOUND : ALL_WELL;
    free_gate_changes(&verdict.changes);
    free_results(&before);
    free_results(&after);
    return status;
}

const command check_command = {
    .name = "check",
    .usage = "OLD NEW [OPTION]...",
    .summary = "fail if a codec got worse between two sets of results",
    .examples = "  bitfloor check baseline.csv sizes\n"
                "  bitfloor check before after --speed 25 --format markdown\n",
    .options =
        (const command_option[]){
            {"--tolerance PERCENT",
             "allow this much growth (default: 0, but 1 for codecs that wrap a library)"},
            {"--speed PERCENT", "also fail if coding or a query slows by more than this, relative to copy"},
            {"--format NAME", "text (default), markdown, github (for github-action-benchmark) or bencher"},
            {"--accept-with TEXT", "the command to suggest for accepting the changes"},
            {0}},
    .least_operands = 2,
    .most_operands = 2,
    .run = check,
};
