/* `bitfloor baseline`: stores the sizes of some results in a baseline file, for `check` to compare with. */
#include <stdlib.h>

#include "common/integers.h"
#include "common/message.h"
#include "harness/commands/command.h"
#include "harness/results/merge.h"
#include "harness/results/read.h"
#include "harness/results/write.h"
#include "harness/system/files.h"

static bool is_fit_for_baseline(const result_set *results) {
    const char *missing = missing_shards(results);
    if (missing) return fail("%s; a baseline needs every shard", missing);
    for (const result *row = results->items; row < END_OF(*results); row++)
        if (is_faulty(row))
            return fail("%s on %s has the status %s (%s); fix it, or leave it out of the run", row->codec,
                        row->dataset->name, status_names[row->status], row->reason);
    return results->count > 0 || fail("the results have no rows");
}

/* The output may also be an input if it is a baseline file, which is how results are added to one. A run's
 * result file holds more, and must not be replaced. Only a result file states the number of lists. */
static bool is_baseline_file(const char *path) {
    result_set existing = {0};
    bool has_sizes_only = is_regular_file(path) && read_file(path, read_results, &existing) &&
                          existing.count > 0 && existing.items[0].dataset->lists == 0;
    free_results(&existing);
    return has_sizes_only;
}

static outcome baseline(const arguments *args) {
    const char *path = option_text(args, "--out");
    result_set results = {0};
    words inputs = {0};
    bool ok = (path || fail("baseline needs --out FILE")) &&
              merge_results(args->operands, &results, &inputs) && is_fit_for_baseline(&results) &&
              (is_baseline_file(path) || is_apart_from_inputs(path, inputs)) && save_baseline(path, &results);
    if (ok) note("saved %s in %s", counted(results.count, "size"), path);
    free(inputs.items);
    free_results(&results);
    return ok ? ALL_WELL : REFUSED;
}

const command baseline_command = {
    .name = "baseline",
    .usage = "RESULTS... --out FILE",
    .summary = "store the sizes from results, for check to compare with",
    .examples = "  bitfloor baseline sizes --out baseline.csv\n",
    .options = (const command_option[]){{"--out FILE", "the baseline file to write"}, {0}},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = baseline,
};
