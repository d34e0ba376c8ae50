/* Scatter plots of size against speed, or against the time of a query. One kind shows all codecs with their
 * Pareto frontier, and the other shows one codec at each value of a parameter. */
#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "harness/figures/figures.h"
#include "harness/figures/placement.h"
#include "harness/results/ties.h"
#include "harness/system/terminal.h"

/* From this many codecs on, those that are neither on the frontier nor well known are drawn pale. */
enum { CROWDED_COUNT = 16 };

typedef struct {
    const result *row;
    figure_point at; /* the speed or time, and the bits per value */
    speed measured;
    const char *label;
    bool is_on_line; /* the line is the frontier, or follows the parameter */
    bool is_pale;
} scatter_point;

typedef struct {
    figure fig;
    ranking ranked;
    operation_id operation;
    scatter_point *items; /* from the smallest; a parameter sweep sorts them anew once its axes are set */
    size_t count;
    double floor; /* in bits per value */
    const char *floor_label;
    bool shows_floor; /* the floor is near enough to the points to be drawn */
    bool has_outlier; /* a point lies above the chart, and is drawn at its top */
} scatter_plot;

/* Collects a point for each result that has a speed for the operation. The figure is not started yet. */
static scatter_plot collect_points(ranking ranked, operation_id id) {
    named_floor bound = main_floor_of(ranked.dataset);
    scatter_plot plot = {.ranked = ranked, .operation = id, .floor = per_value(ranked.dataset, bound.bits)};
    plot.floor_label = say("%s %s", bound.name, number_text(plot.floor));
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (has_speed(row, id) && row->bytes > 0)
            APPEND(plot, (scatter_point){.row = row,
                                         .at = {row->timings[id].figure, bits_per_value(row)},
                                         .measured = speed_of(row, id)});
    return plot;
}

/* ---- Axes ---- */

/* Most codecs lie within a few percent of the smallest, so the axis is stretched there: about half of the
 * height goes to the smaller half of the codecs. A floor that is far from the codecs is left off. A point
 * above `outlier_limit` would flatten the rest, so it is moved to the top, with its size in its label. */
static void set_size_axis(scatter_plot *plot, double outlier_limit) {
    double smallest = plot->items[0].at.y, median = plot->items[plot->count / 2].at.y,
           largest = smallest * 1.02;
    for (const scatter_point *point = plot->items; point < END_OF(*plot); point++)
        if (point->at.y <= outlier_limit) largest = MAX(largest, point->at.y);
    double unit = MAX(smallest / 100, (median - smallest) / 20);
    plot->shows_floor = plot->floor > 0 && plot->floor >= smallest - 4 * unit && plot->floor <= largest * 1.5;
    double bottom = plot->shows_floor ? MIN(smallest, plot->floor) : smallest;
    double top = plot->shows_floor ? MAX(largest, plot->floor) : largest;
    bool hides_smaller_codec = plot->ranked.smallest.bytes < plot->ranked.items[0].bytes;
    plot->fig.y =
        stretched_axis(bottom, top, unit, smallest, hides_smaller_codec ? "smallest shown" : "smallest");
    for (scatter_point *point = plot->items; point < END_OF(*plot); point++) {
        if (point->at.y <= largest) continue;
        point->label = say("%s ↑%s", point->label, number_text(point->at.y));
        point->at.y = (top + plot->fig.y.most) / 2;
        plot->has_outlier = true;
    }
}

/* The size axis must be set, because the speed axis starts to the right of its labels. */
static void set_speed_axis(scatter_plot *plot) {
    figure *fig = &plot->fig;
    double least = INFINITY, most = 0, label_width = 0;
    for (const scatter_point *point = plot->items; point < END_OF(*plot); point++) {
        least = MIN(least, point->at.x);
        most = MAX(most, point->at.x);
    }
    for (size_t i = 0; i < fig->y.tick_count; i++)
        label_width = MAX(label_width, text_width(fig->y.labels[i], TEXT_LABEL));
    double padding = 1.1 * pow(most / least, 0.07);
    fig->x = log_axis(least / padding, most * padding, 9);
    fig->x.from = round(MARGIN + 10 + label_width);
    fig->x.to = FIGURE_WIDTH - MARGIN - 8;
}

/* ---- Marks and labels ---- */

static text_style label_style(const scatter_point *point) {
    return point->is_on_line ? TEXT_BOLD : point->is_pale ? TEXT_SMALL : TEXT_LABEL;
}

/* Describes the plot for place_labels: a label for each point and then one for the floor, and the lines that
 * labels should avoid. Both arrays need room for one more item than there are points. */
static label_layout describe_layout(const scatter_plot *plot, mark_label *labels, point_pair *lines) {
    const figure *fig = &plot->fig;
    label_layout layout = {.bounds = {{fig->x.from + 2, fig->y.to}, {FIGURE_WIDTH - 4, fig->y.from - 2}},
                           .labels = labels,
                           .lines = lines};
    const scatter_point *previous = NULL;
    for (const scatter_point *point = plot->items; point < END_OF(*plot); point++) {
        figure_point mark = on_page(fig, point->at);
        labels[layout.label_count++] =
            (mark_label){.mark = mark,
                         .error_bar = pixel_of(&fig->x, point->at.x * (1 + point->measured.spread)) - mark.x,
                         .width = text_width(point->label, label_style(point))};
        if (point->is_on_line && previous)
            lines[layout.line_count++] = (point_pair){on_page(fig, previous->at), mark};
        if (point->is_on_line) previous = point;
    }
    if (!plot->shows_floor) return layout;
    double y = pixel_of(&fig->y, plot->floor);
    labels[layout.label_count++] =
        (mark_label){.mark = {fig->x.from + 4, y}, .width = text_width(plot->floor_label, TEXT_LABEL)};
    lines[layout.line_count++] = (point_pair){{fig->x.from, y}, {fig->x.to, y}};
    return layout;
}

/* Adds the panel, and makes it taller until the labels have room. Height does not help marks that share a
 * point, so the search ends early if many labels overlap and a taller panel freed less than a tenth of them.
 * Returns the placed labels, which the caller frees. */
static mark_label *add_panel_with_room(scatter_plot *plot) {
    enum { MOST_ATTEMPTS = 8 };
    figure *fig = &plot->fig;
    mark_label *labels = allocate(plot->count + 1, sizeof *labels);
    point_pair *lines = allocate(plot->count + 1, sizeof *lines);
    double top = fig->cursor, height = 260 + 7 * (double)plot->count;
    size_t overlapping = SIZE_MAX;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && overlapping > 0; attempt++, height *= 1.25) {
        fig->cursor = top;
        fig->panel_count = 0;
        add_panel(fig, NULL, round(height));
        label_layout layout = describe_layout(plot, labels, lines);
        size_t before = overlapping;
        overlapping = place_labels(&layout);
        if (overlapping >= MANY_OVERLAPS && overlapping > before - before / 10) break;
    }
    if (overlapping > 0) {
        progress_clear();
        note("labels overlap in the figure %s; choose fewer codecs with --codec", fig->entry.name);
    }
    free(lines);
    return labels;
}

static void put_label(figure *fig, const mark_label *label, text_style style, const char *text) {
    point_pair leader;
    if (leader_of(label, &leader)) put_line(fig, PAGE, LINE_THIN, leader.from, leader.to, fig->theme->faint);
    put_text(fig, style, label->place, style == TEXT_SMALL ? fig->theme->faint : fig->theme->ink, text);
}

/* Draws the spread as an error bar. Its upright ends are taller than the mark, so that they show even where
 * the mark hides the rest. */
static void put_error_bar(figure *fig, const scatter_point *point, uint32_t colour) {
    if (point->measured.spread <= 0) return;
    double y = pixel_of(&fig->y, point->at.y), half_height = point->is_pale ? 4 : 7;
    const double ends[] = {MAX(point->at.x / (1 + point->measured.spread), fig->x.least),
                           MIN(point->at.x * (1 + point->measured.spread), fig->x.most)};
    put_line(fig, 1, LINE_THIN, (figure_point){ends[0], point->at.y}, (figure_point){ends[1], point->at.y},
             colour);
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        put_line(fig, 1, LINE_THIN, (figure_point){ends[i], value_at_pixel(&fig->y, y - half_height)},
                 (figure_point){ends[i], value_at_pixel(&fig->y, y + half_height)}, colour);
}

static void put_point(figure *fig, const scatter_point *point) {
    family_style family = style_of(point->row);
    uint32_t colour = blend(fig->theme->paper, fig->theme->families[family], point->is_pale ? 0.6 : 1);
    unsigned shape = family_shape(family, !is_noisy(point->measured));
    put_error_bar(fig, point, colour);
    (point->is_pale ? put_small_mark : put_mark)(fig, 1, point->at, colour, shape, point->row->codec);
}

static void put_points_and_floor(scatter_plot *plot, const mark_label *labels) {
    figure *fig = &plot->fig;
    const scatter_point *previous = NULL;
    for (const scatter_point *point = plot->items; point < END_OF(*plot); point++) {
        if (point->is_on_line && previous)
            put_line(fig, 1, LINE_SOLID, previous->at, point->at,
                     blend(fig->theme->paper, fig->theme->faint, 0.7));
        if (point->is_on_line) previous = point;
        put_point(fig, point);
        put_label(fig, labels++, label_style(point), point->label);
    }
    if (!plot->shows_floor) return;
    put_line(fig, 1, LINE_DASHED, (figure_point){fig->x.least, plot->floor},
             (figure_point){fig->x.most, plot->floor}, fig->theme->ink);
    put_label(fig, labels, TEXT_LABEL, plot->floor_label);
}

static const char *caption_remarks(const scatter_plot *plot) {
    bool has_noise = false;
    for (const scatter_point *point = plot->items; point < END_OF(*plot); point++)
        has_noise |= is_noisy(point->measured);
    const char *warning = is_query(plot->operation) ? NULL : small_data_warning(plot->ranked);
    return say("Error bars show how far another run may differ. %s%s" FLOOR_IS_THE_BOUND " %s%s",
               has_noise ? "A hollow mark was too noisy to rank. " : "",
               plot->has_outlier ? "↑ marks a codec that lies above the chart, and gives its size. " : "",
               plot->shows_floor ? "" : say("Off the chart: %s. ", plot->floor_label),
               warning ? say("%s ", warning) : "");
}

/* Draws the points, whose labels and axes must be set, and frees them. */
static bool finish_scatter(scatter_plot *plot) {
    operation_id id = plot->operation;
    add_wrapped_text(&plot->fig, TEXT_BOLD, plot->fig.theme->ink,
                     "bits per value (the scale is stretched near the smallest)");
    mark_label *labels = add_panel_with_room(plot);
    put_points_and_floor(plot, labels);
    add_x_title(&plot->fig, say("%s %s, %s (log scale)", operations[id].name, is_query(id) ? "time" : "speed",
                                unit_text(id)));
    bool ok = finish_dataset_figure(&plot->fig, plot->ranked, caption_remarks(plot));
    free(labels);
    free(plot->items);
    return ok;
}

/* ---- All codecs, with their frontier ---- */

/* Readers look for the codecs that other systems use, and for their own. */
static bool is_well_known(const result *row) {
    return has_role(row, ROLE_WELL_KNOWN) || has_role(row, ROLE_REFERENCE) || is_plugin(row);
}

/* An outlier takes more than 3 times the median size, and more than 1.5 times the raw size. */
static double outlier_limit_of(ranking ok) {
    return MAX(3 * bits_per_value(&ok.items[(ok.count - 1) / 2]), 1.5 * (double)ok.dataset->width);
}

bool draw_frontier(figure_gallery *gallery, ranking ranked, operation_id id) {
    scatter_plot plot = collect_points(ranked, id);
    if (plot.count == 0) return true;
    const char *dataset = ranked.dataset->name, *operation_name = operations[id].name;
    start_figure(
        &plot.fig, gallery, say("%s %s", operation_name, dataset), dataset,
        say("Size against %s %s on %s", operation_name, is_query(id) ? "time" : "speed",
            dataset_name(gallery->names, ranked.dataset)),
        say("Lower %s is better. The codecs in bold are the frontier: each is clearly faster than every "
            "smaller codec.",
            is_query(id) ? "left" : "right"));
    ranking shown = {0};
    for (scatter_point *point = plot.items; point < END_OF(plot); point++) {
        point->label = codec_label(&plot.fig, point->row);
        point->is_on_line = is_on_frontier(ranked, point->row, id);
        point->is_pale = plot.count >= CROWDED_COUNT && !point->is_on_line && !is_well_known(point->row);
        APPEND(shown, *point->row);
    }
    add_legend(&plot.fig, shown, true);
    free(shown.items);
    set_size_axis(&plot, outlier_limit_of(ok_results(ranked)));
    set_speed_axis(&plot);
    return finish_scatter(&plot);
}

/* ---- One codec along a parameter ---- */

/* Returns "leaf=4" for "vtenc:root=0,leaf=4", and "leaf" for "vtenc:leaf". */
static const char *last_setting(const char *spec) {
    const char *start = spec + strlen(spec);
    while (start > spec && start[-1] != ',' && start[-1] != ':') start--;
    return start;
}

/* The labels differ only in a decimal number, so a shorter label has the smaller number. */
static int by_setting(const void *left, const void *right) {
    const scatter_point *a = left, *b = right;
    size_t a_length = strlen(a->label), b_length = strlen(b->label);
    return a_length != b_length ? (a_length > b_length) - (a_length < b_length) : strcmp(a->label, b->label);
}

bool draw_parameter_sweep(figure_gallery *gallery, ranking ranked) {
    scatter_plot plot = collect_points(ranked, DECODING);
    if (plot.count == 0) return true;
    for (scatter_point *point = plot.items; point < END_OF(plot); point++) {
        point->label = shortened_name(last_setting(point->row->codec));
        point->is_on_line = true;
    }
    const char *sweep = ranked.dataset->sweep;
    start_figure(
        &plot.fig, gallery, say("sweep %s", sweep), SUBJECT_SWEEPS,
        say("%.*s on %s, by its parameter “%s”", (int)bf_spec_name_length(sweep), sweep,
            dataset_name(gallery->names, ranked.dataset), last_setting(sweep)),
        "Size against decode speed. Lower right is better. The line joins the parameter's values in order.");
    set_size_axis(&plot, INFINITY);
    set_speed_axis(&plot);
    sort_items(plot.items, plot.count, sizeof *plot.items, by_setting);
    return finish_scatter(&plot);
}
