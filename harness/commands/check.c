#include <stdlib.h>

#include "common/folders.h"
#include "common/markup.h"
#include "common/memory.h"
#include "harness/commands/command.h"
#include "harness/gate/summary.h"
#include "harness/results/merge.h"

/* Only a CSV file that is not a run's own results can be rewritten as a baseline. */
static char *accept_command(const arguments *given) {
    if (has_option(given, OPTION_ACCEPT_WITH))
        return format_text("%s", option_text(given, OPTION_ACCEPT_WITH));
    const char *old = given->operands.items[0], *base = strrchr(old, '/');
    bool is_baseline = ends_with(old, ".csv") && strcmp(base ? base + 1 : old, "results.csv") != 0;
    char *from = shell_word(given->operands.items[1]), *to = shell_word(is_baseline ? old : "baseline.csv");
    char *line = format_text("bitfloor baseline %s --out %s%s", from, to,
                             is_baseline ? "" : "  # and check against that");
    free(from);
    free(to);
    return line;
}

static outcome check(const arguments *given) {
    gate_rules rules = {-1, -1};
    size_t format = 0;
    cells before = {0};
    summary it = {0};
    bool ok =
        option_real(given, OPTION_TOLERANCE, 0, &rules.tolerance) &&
        option_real(given, OPTION_SPEED, 0, &rules.speed) &&
        option_choice(given, OPTION_FORMAT, summary_formats, &format) &&
        merge_results(given->operands.items[0], &before) &&
        merge_results(given->operands.items[1], &it.after) &&
        (before.count > 0 || fail("%s has no rows, so nothing would be checked", given->operands.items[0])) &&
        compare_results(before, it.after, rules, &it.found);

    char *missing = missing_shards(it.after), *missing_before = missing_shards(before),
         *accept = accept_command(given);
    it.missing = missing;
    it.accept = accept;
    if (ok && missing_before)
        note("%s: %s, so some cells count as new", given->operands.items[0], missing_before);
    if (ok) print_summary(stdout, format, &it);
    outcome result = !ok ? REFUSED : gate_trips(&it) ? FAULT_FOUND : ALL_WELL;
    free(missing);
    free(missing_before);
    free(accept);
    free(it.found.items);
    free_cells(&before);
    free_cells(&it.after);
    return result;
}

const command check_command = {
    .name = "check",
    .usage = "OLD NEW [OPTION]...",
    .summary = "fail if a codec got worse between two sets of results",
    .examples = "  bitfloor check baseline.csv sizes\n"
                "  bitfloor check before after --speed 25 --format markdown\n",
    .offers =
        (const offer[]){
            {OPTION_TOLERANCE, "growth allowed (default: none; 1 for codecs that wrap a library)"},
            {OPTION_SPEED, "also fail on this loss of speed, relative to copy and beyond the spreads"},
            {OPTION_FORMAT, "text, markdown, github (for github-action-benchmark) or bencher"},
            {OPTION_ACCEPT_WITH, "the command to suggest for accepting the changes"},
            {0}},
    .least_operands = 2,
    .most_operands = 2,
    .run = check,
};
