/* Ratio by commit. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/figures/curves.h"
#include "harness/figures/kinds.h"

static bool has_ratio(const cell *one) {
    return one && is_ok(one) && one->bytes > 0 && one->raw_bytes > 0;
}

static bool has_codec(cells sizes, const char *codec) {
    for (size_t i = 0; i < sizes.count; i++)
        if (strcmp(sizes.items[i].codec, codec) == 0) return true;
    return false;
}

/* Only a dataset that the codec held, unchanged, in each of its versions counts: otherwise adding or changing
 * one would look like a change in the codec. */
static bool is_comparable(versions past, const cell *one) {
    for (const version *other = past.items; other < END_OF(past); other++) {
        const cell *then = find_cell(other->sizes, one->dataset, one->codec);
        if (has_ratio(then) ? strcmp(then->checksum, one->checksum) != 0
                            : has_codec(other->sizes, one->codec))
            return false;
    }
    return true;
}

/* The geometric mean in each version, for the codec of this cell of the last. */
static void trace_codec(versions past, const cell *latest, curves *all) {
    cells last = past.items[past.count - 1].sizes, counted_cells = {0};
    for (const cell *one = last.items; one < END_OF(last); one++)
        if (strcmp(one->codec, latest->codec) == 0 && is_comparable(past, one)) APPEND(counted_cells, *one);
    for (size_t v = 0; counted_cells.count > 0 && v < past.count; v++) {
        if (!has_codec(past.items[v].sizes, latest->codec)) continue;
        double sum = 0;
        for (size_t i = 0; i < counted_cells.count; i++)
            sum +=
                log(ratio_of(find_cell(past.items[v].sizes, counted_cells.items[i].dataset, latest->codec)));
        extend_curve(all, latest, (spot){(double)v, exp(sum / (double)counted_cells.count)});
    }
    free(counted_cells.items);
}

bool draw_history(gallery *drawn, versions past) {
    enum { ROOM_FOR_COMMITS = 7 };
    cells last = past.items[past.count - 1].sizes;
    curves all = {0};
    for (size_t i = 0; i < last.count; i++)
        if (!has_codec((cells){last.items, i}, last.items[i].codec)) trace_codec(past, &last.items[i], &all);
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
        (blocks){0});
}
