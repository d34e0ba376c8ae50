#include <stdlib.h>

#include "common/integers.h"
#include "common/message.h"
#include "harness/commands/command.h"
#include "harness/results/merge.h"
#include "harness/results/read.h"
#include "harness/results/write.h"
#include "harness/system/files.h"

static bool is_fit_for_baseline(const result_set *all) {
    const char *missing = missing_shards(all);
    if (missing) return fail("%s; a baseline needs them all", missing);
    for (const result *row = all->items; row < END_OF(*all); row++)
        if (is_faulty(row))
            return fail("%s on %s has the status %s (%s); fix it, or leave it out of the run", row->codec,
                        row->dataset->name, status_names[row->status], row->reason);
    return all->count > 0 || fail("the results have no rows");
}

/* A baseline may be one of its own inputs, which is how results are added to it. A run's results hold more
 * than a baseline does, and must not be replaced by one. Only they state the number of lists. */
static bool is_baseline_file(const char *path) {
    result_set old = {0};
    bool is_one = is_regular_file(path) && read_file(path, read_results, &old) && old.count > 0 &&
                  old.items[0].dataset->lists == 0;
    free_results(&old);
    return is_one;
}

static outcome baseline(const arguments *given) {
    const char *path = option_text(given, "--out");
    result_set all = {0};
    words inputs = {0};
    bool ok = (path || fail("baseline needs --out FILE")) && merge_results(given->operands, &all, &inputs) &&
              is_fit_for_baseline(&all) && (is_baseline_file(path) || is_apart_from_inputs(path, inputs)) &&
              save_baseline(path, &all);
    if (ok) note("saved %s in %s", counted(all.count, "size"), path);
    free(inputs.items);
    free_results(&all);
    return ok ? ALL_WELL : REFUSED;
}

const command baseline_command = {
    .name = "baseline",
    .usage = "RESULTS... --out FILE",
    .summary = "store the sizes of some results, for check to compare with",
    .examples = "  bitfloor baseline sizes --out baseline.csv\n",
    .options = (const command_option[]){{"--out FILE", "the file to write"}, {0}},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = baseline,
};
