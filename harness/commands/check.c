#include <stdlib.h>

#include "common/folders.h"
#include "common/markup.h"
#include "common/memory.h"
#include "harness/commands/command.h"
#include "harness/gate/summary.h"
#include "harness/results/merge.h"

/* Only a CSV file that is not a run's own results can be rewritten as a baseline. */
static const char *accept_command(const arguments *given) {
    if (has_option(given, "--accept-with")) return printable(option_text(given, "--accept-with"));
    const char *old = given->operands.items[0], *base = strrchr(old, '/');
    bool is_baseline = ends_with(old, ".csv") && strcmp(base ? base + 1 : old, "results.csv") != 0;
    char *from = shell_word(given->operands.items[1]), *to = shell_word(is_baseline ? old : "baseline.csv");
    const char *line =
        say("bitfloor baseline %s --out %s%s", from, to, is_baseline ? "" : "  # and check against that");
    free(from);
    free(to);
    return line;
}

static bool read_side(const char *path, result_set *set) {
    return merge_results((words){&path, 1}, set, NULL);
}

static outcome check(const arguments *given) {
    const char *old_path = given->operands.items[0];
    gate_rules rules = {-1, -1};
    size_t format = 0;
    result_set before = {0}, after = {0};
    summary verdict = {.after = &after, .accept = accept_command(given)};
    bool ok = option_real(given, "--tolerance", 0, &rules.tolerance) &&
              option_real(given, "--speed", 0, &rules.speed) &&
              option_choice(given, "--format", summary_formats, &format) && read_side(old_path, &before) &&
              read_side(given->operands.items[1], &after) &&
              (before.count > 0 || fail("%s has no rows, so nothing would be checked", old_path)) &&
              compare_results(&before, &after, rules, &verdict.found);
    if (ok) {
        verdict.missing = missing_shards(&after);
        verdict.warnings = warnings_about_plugins(&after);
        const char *missing_before = missing_shards(&before);
        if (missing_before) note("%s: %s, so some results count as new", old_path, missing_before);
        for (size_t i = 0; i < verdict.warnings.count; i++) note("warning: %s", verdict.warnings.items[i]);
        print_summary(stdout, format, &verdict);
    }
    outcome status = !ok ? REFUSED : gate_trips(&verdict) ? FAULT_FOUND : ALL_WELL;
    free(verdict.warnings.items);
    free(verdict.found.items);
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
            {"--tolerance PERCENT", "growth allowed (default: none; 1 for codecs that wrap a library)"},
            {"--speed PERCENT", "also fail if coding or a query loses this much speed, relative to copy"},
            {"--format NAME", "text, markdown, github (for github-action-benchmark) or bencher"},
            {"--accept-with TEXT", "the command to suggest for accepting the changes"},
            {0}},
    .least_operands = 2,
    .most_operands = 2,
    .run = check,
};
