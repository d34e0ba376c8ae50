#include "harness/figures/dataset_figure.h"

#include <stdlib.h>

#include "common/memory.h"
#include "harness/results/wording.h"

double outlier_limit(ranking ok) {
    return MAX(3 * bits_per_value(&ok.items[(ok.count - 1) / 2]), 1.5 * (double)ok.dataset->width);
}

bool finish_dataset_figure(figure *it, ranking ranked, const char *remarks) {
    char *caption =
        format_text("%sDataset %s: %s.", remarks, ranked.dataset->name, dataset_text(ranked.dataset));
    bool ok = finish_figure(it, caption, (ranking_list){&ranked, 1});
    free(caption);
    return ok;
}
