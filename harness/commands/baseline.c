#include <stdlib.h>

#include "common/message.h"
#include "harness/commands/command.h"
#include "harness/results/merge.h"
#include "harness/results/write.h"

static bool is_fit(cells all) {
    char *missing = missing_shards(all);
    bool whole = !missing || fail("%s; a baseline needs them all", missing);
    free(missing);
    for (size_t i = 0; whole && i < all.count; i++) {
        const cell *one = &all.items[i];
        if (is_faulty(one))
            return fail("%s on %s has the status %s (%s); mend it, or leave it out of the run", one->codec,
                        one->dataset, status_names[one->status], one->reason);
    }
    return whole && (all.count > 0 || fail("the results have no rows"));
}

static outcome baseline(const arguments *given) {
    const char *path = option_text(given, OPTION_OUT);
    cells all = {0};
    bool ok = path || fail("baseline needs --out FILE");
    for (size_t i = 0; ok && i < given->operands.count; i++)
        ok = merge_results(given->operands.items[i], &all);
    ok = ok && is_fit(all) && save_baseline(path, all);
    if (ok) note("saved %s in %s", counted(all.count, "size"), path);
    free_cells(&all);
    return ok ? ALL_WELL : REFUSED;
}

const command baseline_command = {
    .name = "baseline",
    .usage = "RESULTS... --out FILE",
    .summary = "store the sizes of some results, for check to compare with",
    .examples = "  bitfloor baseline sizes --out baseline.csv\n",
    .offers = (const offer[]){{OPTION_OUT, "the file to write"}, {0}},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = baseline,
};
