/* Decides which figures a report has, from the results alone. */
#include "harness/figures/figures.h"

#include <stdlib.h>

#include "harness/system/terminal.h"

/* A figure of more codecs than this would be unreadable, and placing its labels takes quadratic time. */
enum { MOST_CODECS_IN_A_FIGURE = 100 };

static ranking smallest_that_fit(ranking ranked) {
    if (ok_results(ranked).count > MOST_CODECS_IN_A_FIGURE) {
        progress_clear();
        note("the figures of %s show only its %d smallest codecs; choose others with --codec",
             ranked.dataset->name, MOST_CODECS_IN_A_FIGURE);
        ranked.count = MOST_CODECS_IN_A_FIGURE;
    }
    return ranked;
}

/* The progress display has one step for each dataset. */
static void show_progress(ranking ranked) {
    progress_doing("drawing", counted(ranked.count, "codec"), ranked.dataset->name);
    progress_step();
}

/* Decoding matters most, so its figure comes before the figure of encoding. */
static bool draw_dataset(figure_gallery *gallery, ranking ranked) {
    bool ok = draw_bars(gallery, ranked) && draw_frontier(gallery, ranked, DECODING);
    for (operation_id id = 0; ok && id < operation_count; id++)
        if (operations[id].has_figure && id != DECODING) ok = draw_frontier(gallery, ranked, id);
    return ok;
}

/* Draws the datasets that are on no sweep. */
static bool draw_plain_datasets(figure_gallery *gallery, ranking_list shown) {
    ranking_list datasets = rankings_of_sweep(shown, "");
    bool ok = datasets.count == 0 || (draw_heat_map(gallery, datasets, SHOW_DISTANCE) &&
                                      draw_heat_map(gallery, datasets, SHOW_RATIO));
    for (size_t i = 0; ok && i < datasets.count; i++) {
        show_progress(datasets.items[i]);
        ok = draw_dataset(gallery, smallest_that_fit(datasets.items[i]));
    }
    free(datasets.items);
    return ok;
}

/* A sweep named "CODEC:PARAMETER" varies that parameter, and gets a figure for each of its datasets. Any
 * other sweep varies the dataset, and gets one figure. */
static bool draw_sweep(figure_gallery *gallery, ranking_list shown, const char *sweep) {
    ranking_list datasets = rankings_of_sweep(shown, sweep);
    bool varies_parameter = strchr(sweep, ':') != NULL;
    bool ok = varies_parameter || draw_dataset_sweep(gallery, datasets);
    for (size_t i = 0; ok && i < datasets.count; i++) {
        show_progress(datasets.items[i]);
        if (varies_parameter) ok = draw_parameter_sweep(gallery, smallest_that_fit(datasets.items[i]));
    }
    free(datasets.items);
    return ok;
}

bool draw_figures(figure_gallery *gallery, ranking_list shown) {
    progress_start(shown.count);
    bool ok = draw_plain_datasets(gallery, shown);
    key_index sweeps = {0};
    for (const ranking *ranked = shown.items; ok && ranked < END_OF(shown); ranked++) {
        const char *sweep = ranked->dataset->sweep;
        if (*sweep && add_new_text_key(&sweeps, sweep)) ok = draw_sweep(gallery, shown, sweep);
    }
    free_key_index(&sweeps);
    progress_clear();
    return ok;
}
