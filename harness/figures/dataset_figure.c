#include "harness/figures/dataset_figure.h"

#include <stdlib.h>

#include "common/memory.h"
#include "harness/results/wording.h"

double outlier_limit(cells ok) {
    return MAX(3 * bits_per_value(&ok.items[(ok.count - 1) / 2]), 1.5 * (double)ok.items[0].width);
}

bool finish_dataset_figure(figure *it, cells block, const char *remarks) {
    char *caption =
        format_text("%sDataset %s: %s.", remarks, block.items[0].dataset, dataset_text(&block.items[0]));
    bool ok = finish_figure(it, caption, (blocks){&block, 1});
    free(caption);
    return ok;
}
