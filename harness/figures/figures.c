/* Decides which figures a report has, from the results alone. */
#include "harness/figures/figures.h"

#include <stdlib.h>

#include "harness/system/terminal.h"

/* Tells the user how to see the codecs that the figures of a dataset leave out. */
static void note_left_out(figure_gallery *gallery, ranking ranked) {
    ranking shown = select_results(gallery, ranked);
    size_t count = ok_results(shown).count;
    free(shown.items);
    if (count == ok_results(ranked).count || gallery->width == NARROW_PAGE) return;
    if (count < MOST_CODECS_IN_A_FIGURE) {
        gallery->has_left_out_codecs = true;
        return;
    }
    progress_clear();
    note("the figures of %s show only its %d smallest codecs; choose others with --codec",
         ranked.dataset->name, MOST_CODECS_IN_A_FIGURE);
}

/* The progress display has one step for each dataset on each width of page. */
static void show_progress(ranking ranked) {
    progress_doing("drawing", counted(ranked.count, "codec"), ranked.dataset->name);
    progress_step();
}

/* Decoding matters most, so its figure comes before the figure of encoding. */
static bool draw_dataset(figure_gallery *gallery, ranking ranked) {
    note_left_out(gallery, ranked);
    bool ok = draw_bars(gallery, ranked) && draw_frontier(gallery, ranked, DECODING) &&
              draw_parameter_sweeps(gallery, ranked);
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
        ok = draw_dataset(gallery, datasets.items[i]);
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
        if (varies_parameter) ok = draw_parameter_sweeps(gallery, datasets.items[i]);
    }
    free(datasets.items);
    return ok;
}

static bool draw_pages(figure_gallery *gallery, ranking_list shown) {
    bool ok = draw_plain_datasets(gallery, shown);
    key_index sweeps = {0};
    for (const ranking *ranked = shown.items; ok && ranked < END_OF(shown); ranked++) {
        const char *sweep = ranked->dataset->sweep;
        if (*sweep && add_new_text_key(&sweeps, sweep)) ok = draw_sweep(gallery, shown, sweep);
    }
    free_key_index(&sweeps);
    return ok;
}

bool draw_figures(figure_gallery *gallery, ranking_list shown) {
    figure_gallery narrow = {0};
    progress_start(2 * shown.count);
    bool ok = open_narrow_gallery(gallery, &narrow) && draw_pages(gallery, shown);
    narrow.lacks_gnuplot = gallery->lacks_gnuplot;
    ok = ok && draw_pages(&narrow, shown);
    assert(!ok || narrow.count == gallery->count);
    for (size_t i = 0; ok && i < narrow.count; i++) {
        gallery->items[i].narrow_svg = narrow.items[i].svg;
        narrow.items[i].svg = NULL;
    }
    free_gallery(&narrow);
    progress_clear();
    if (ok && gallery->has_left_out_codecs)
        note("the figures of %d codecs or more leave some out; --all-codecs shows them all",
             LEAST_CROWDED_COUNT);
    return ok;
}
