/* Ratio by commit. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/figures/curves.h"
#include "harness/figures/kinds.h"

static bool has_ratio(const result *row) {
    return row && is_ok(row) && row->bytes > 0 && row->dataset->raw_bytes > 0;
}

/* `codecs` has the names of the codecs in each version. A dataset counts only if the codec held it,
 * unchanged, in each version that has the codec. Adding or changing a dataset would otherwise look like a
 * change in the codec. */
static bool is_comparable(versions past, const key_index *codecs, const result *row) {
    for (size_t v = 0; v < past.count; v++) {
        const result *then = find_result(&past.items[v].sizes, row->dataset->name, row->codec);
        if (has_ratio(then) ? strcmp(then->dataset->checksum, row->dataset->checksum) != 0
                            : find_text_key(&codecs[v], row->codec) != NO_KEY)
            return false;
    }
    return true;
}

/* Adds the curve of one codec of the last version: the geometric mean of its ratios in each version. */
static void trace_codec(versions past, const key_index *codecs, const result *latest, curves *all) {
    const result_set *last = &past.items[past.count - 1].sizes;
    words datasets = {0};
    for (const result *row = last->items; row < END_OF(*last); row++)
        if (strcmp(row->codec, latest->codec) == 0 && is_comparable(past, codecs, row))
            APPEND(datasets, row->dataset->name);
    for (size_t v = 0; datasets.count > 0 && v < past.count; v++) {
        if (find_text_key(&codecs[v], latest->codec) == NO_KEY) continue;
        double sum = 0;
        for (size_t i = 0; i < datasets.count; i++)
            sum += log(ratio_of(find_result(&past.items[v].sizes, datasets.items[i], latest->codec)));
        extend_curve(all, latest, (spot){(double)v, exp(sum / (double)datasets.count)});
    }
    free(datasets.items);
}

static curves trace_codecs(versions past) {
    key_index *codecs = allocate(past.count, sizeof *codecs), traced = {0};
    for (size_t v = 0; v < past.count; v++)
        for (const result *row = past.items[v].sizes.items; row < END_OF(past.items[v].sizes); row++)
            add_text_key(&codecs[v], row->codec);
    curves all = {0};
    const result_set *last = &past.items[past.count - 1].sizes;
    for (const result *row = last->items; row < END_OF(*last); row++) {
        size_t known = traced.count;
        if (add_text_key(&traced, row->codec) == known) trace_codec(past, codecs, row, &all);
    }
    for (size_t v = 0; v < past.count; v++) free_key_index(&codecs[v]);
    free(codecs);
    free_key_index(&traced);
    return all;
}

bool draw_history(gallery *drawn, versions past) {
    enum { ROOM_FOR_COMMITS = 7 };
    curves all = trace_codecs(past);
    if (all.count == 0)
        return fail("no dataset has a ratio in every version of the baseline, so there is nothing to draw");
    double most = 1;
    for (size_t i = 0; i < all.count; i++)
        for (size_t p = 0; p < all.items[i].count; p++) most = MAX(most, all.items[i].items[p].y);

    figure it;
    start_figure(&it, drawn, "history", "", SUBJECT_OVERVIEW, format_text("Compression ratio by commit"));
    add_lines(&it, NOTE, it.colours->faint,
              "Raw size over compressed size, at each commit that changed the baseline. Higher is better.");
    double span = (double)past.count - 1, padding = MAX(span, 1) / 25;
    it.x = (axis){.least = -padding, .most = span + padding};
    size_t stride = (past.count - 1) / ROOM_FOR_COMMITS + 1;
    for (size_t v = (past.count - 1) % stride; v < past.count; v += stride)
        add_tic(&it.x, (double)v, past.items[v].label);
    it.y = linear_axis(0, 1.08 * most, 6);
    add_curves(&it, &all, "ratio", "commit");
    return finish_figure(
        &it,
        "Each point is the geometric mean over the baseline's datasets that the codec held, unchanged, "
        "throughout. Sizes are the same on every CPU.",
        (ranking_list){0});
}
