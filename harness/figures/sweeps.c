/* Bits over the floor, against density and against list length. */
#include "common/memory.h"
#include "harness/figures/curves.h"
#include "harness/figures/kinds.h"

/* The axis is logarithmic, so what comes nearer the floor than this is drawn here. */
#define NEAREST 0.01
#define FARTHEST 200

typedef struct {
    const char *name, *title, *x_title, *caption;
    double (*x_of)(const dataset_record *data);
} sweep;

static bool draw_sweep(gallery *drawn, ranking_list datasets, sweep kind) {
    curves all = {0};
    spot least = {INFINITY, FARTHEST}, most = {0, 1};
    for (size_t i = 0; i < datasets.count; i++) {
        ranking shown = ok_results(datasets.items[i]);
        for (const result *one = shown.items; one < END_OF(shown); one++) {
            spot at = {kind.x_of(one->dataset), MAX(over_floor(one), NEAREST)};
            extend_curve(&all, one, at);
            least = (spot){MIN(least.x, at.x), MIN(least.y, at.y)};
            most = (spot){MAX(most.x, at.x), MAX(most.y, MIN(at.y, FARTHEST))};
        }
    }
    if (all.count == 0) return true;

    figure it;
    start_figure(&it, drawn, "sweep", kind.name, SUBJECT_SWEEPS, format_text("%s", kind.title));
    add_lines(&it, NOTE, it.colours->faint,
              "How many bits per value each codec spends over the floor, log2 C(2^W, N). Lower is better.");
    it.x = log_axis(least.x / 1.3, most.x * 1.3, 7);
    it.y = log_axis(MIN(least.y, 1) / 1.4, most.y * 1.3, 6);
    add_curves(&it, &all, "bits per value over the floor (log scale)", kind.x_title);
    return finish_figure(&it, say("%s Under %g bits is drawn at %g.", kind.caption, NEAREST, NEAREST),
                         datasets);
}

static double mean_length(const dataset_record *data) {
    return (double)data->count / (double)data->lists;
}

bool draw_density_sweep(gallery *drawn, ranking_list datasets) {
    return draw_sweep(drawn, datasets,
                      (sweep){"density", "Distance from the floor, from dense sets to sparse ones",
                              "density: one value in this many (log scale)",
                              "Datasets: uniform sets of 4,096 values.", mean_gap});
}

bool draw_length_sweep(gallery *drawn, ranking_list datasets) {
    return draw_sweep(drawn, datasets,
                      (sweep){"length", "Distance from the floor, from short lists to long ones",
                              "values in a list (log scale)", "Datasets: uniform sets of 32-bit values.",
                              mean_length});
}
