#include "harness/figures/figures.h"

#include "common/integers.h"
#include "harness/figures/kinds.h"

static bool draw_datasets(gallery *drawn, blocks datasets) {
    bool ok = draw_heat_map(drawn, datasets, false) && draw_heat_map(drawn, datasets, true);
    static const activity drawn_ways[] = {DECODING, ENCODING, SEEKING, INTERSECTING};
    for (size_t i = 0; ok && i < datasets.count; i++) {
        ok = draw_bars(drawn, datasets.items[i]);
        for (size_t way = 0; ok && way < COUNT_OF(drawn_ways); way++)
            ok = draw_frontier(drawn, datasets.items[i], drawn_ways[way]);
    }
    return ok;
}

static bool draw_parameter_sweep(gallery *drawn, blocks datasets) {
    return draw_trade_off(drawn, datasets.items[0]);
}

bool draw_figures(gallery *drawn, cells all) {
    static const struct {
        const char *sweep;
        bool (*draw)(gallery *drawn, blocks datasets);
    } kinds[] = {{"", draw_datasets},
                 {"density", draw_density_sweep},
                 {"length", draw_length_sweep},
                 {"vtenc:leaf", draw_parameter_sweep},
                 {"bucket:bits", draw_parameter_sweep}};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(kinds); i++) {
        blocks datasets = group_by_dataset(all, kinds[i].sweep);
        ok = datasets.count == 0 || kinds[i].draw(drawn, datasets);
        free_blocks(&datasets);
    }
    return ok;
}
