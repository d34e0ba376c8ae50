#include "harness/figures/figures.h"

#include <stdlib.h>

#include "common/integers.h"
#include "harness/figures/kinds.h"

/* A figure of more codecs than this would be unreadable, and placing its labels takes quadratic time. */
enum { MOST_CODECS_IN_A_FIGURE = 100 };

static bool draw_dataset(gallery *drawn, ranking ranked) {
    if (ok_results(ranked).count > MOST_CODECS_IN_A_FIGURE) {
        note("the figures of %s show only its %d smallest codecs; --codec chooses others",
             ranked.dataset->name, MOST_CODECS_IN_A_FIGURE);
        ranked.count = MOST_CODECS_IN_A_FIGURE;
    }
    /* Decoding matters most, so its figure comes before the one of encoding. */
    bool ok = draw_bars(drawn, ranked) && draw_frontier(drawn, ranked, DECODING);
    for (operation_id id = 0; ok && id < operation_count; id++)
        if (operations[id].has_figure && id != DECODING) ok = draw_frontier(drawn, ranked, id);
    return ok;
}

static bool draw_datasets(gallery *drawn, ranking_list datasets) {
    bool ok = draw_heat_map(drawn, datasets, false) && draw_heat_map(drawn, datasets, true);
    for (size_t i = 0; ok && i < datasets.count; i++) ok = draw_dataset(drawn, datasets.items[i]);
    return ok;
}

static bool draw_parameter_sweep(gallery *drawn, ranking_list datasets) {
    return draw_trade_off(drawn, datasets.items[0]);
}

bool draw_figures(gallery *drawn, ranking_list shown) {
    static const struct {
        const char *sweep;
        bool (*draw)(gallery *drawn, ranking_list datasets);
    } kinds[] = {{"", draw_datasets},
                 {"density", draw_density_sweep},
                 {"length", draw_length_sweep},
                 {"vtenc:leaf", draw_parameter_sweep},
                 {"bucket:bits", draw_parameter_sweep}};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(kinds); i++) {
        ranking_list datasets = rankings_of_sweep(shown, kinds[i].sweep);
        ok = datasets.count == 0 || kinds[i].draw(drawn, datasets);
        free(datasets.items);
    }
    return ok;
}
