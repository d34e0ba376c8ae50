/* Scatter plots of size against speed, or against the time of a query. A solid grey line joins the Pareto
 * frontier, and a curve in a codec's colour joins the values of a swept parameter. */
#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "harness/figures/figures.h"
#include "harness/figures/placement.h"
#include "harness/results/ties.h"
#include "harness/system/terminal.h"

/* The figure has one panel, and panels count from 1. */
enum { PANEL = 1 };

/* From this many codecs on, those that are neither on the frontier nor well known are drawn pale. */
enum { LEAST_COUNT_FOR_PALE = 16 };

/* A longer curve has labels at evenly spaced points only. */
enum { MOST_LABELS_ON_A_CURVE = 12 };

typedef struct {
    const result *row;
    figure_point at;   /* the speed or time, and the bits per value */
    speed measured;    /* with the spread, for the error bar */
    const char *label; /* may be empty on a long curve */
    bool is_on_frontier, is_on_curve, is_highlighted, is_pale;
    bool shows_only_value; /* the label is the value of a swept parameter */
} scatter_point;

typedef struct {
    figure fig;
    ranking ranked;
    operation_id operation;
    scatter_point *items; /* by ascending size */
    size_t count;
    ranking shown; /* shown.items[i] is the result of items[i] */
    size_t left_out, frontier_count;
    sweep_list sweeps; /* among `shown` */
    double floor;      /* the entropy bound, in bits per value */
    const char *floor_label;
    bool shows_floor; /* the floor is near enough to the points to be drawn */
    bool has_outlier; /* a point lies above the chart, and is drawn at its top */
} scatter_plot;

/* Returns a copy of the ranking with only the results that have a place in a figure of this operation. The
 * caller frees `items`. */
static ranking plottable_results(ranking ranked, operation_id id) {
    ranking plottable = ranked;
    plottable.items = allocate(ranked.count, sizeof *plottable.items);
    plottable.count = 0;
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (has_speed(row, id) && row->bytes > 0) plottable.items[plottable.count++] = *row;
    return plottable;
}

/* Readers look for the codecs that other systems use, and for their own. */
static bool is_well_known(const result *row) {
    return has_role(row, ROLE_WELL_KNOWN) || has_role(row, ROLE_REFERENCE) || is_plugin(row);
}

/* Returns a plot with its points, but without labels, axes or a started figure. select_results drops codecs
 * from a crowded ranking. For a query it is given only the few codecs that answer the query, so that the
 * others do not make the ranking count as crowded. */
static scatter_plot collect_points(const figure_gallery *gallery, ranking ranked, operation_id id) {
    named_floor bound = main_floor_of(ranked.dataset);
    scatter_plot plot = {.ranked = ranked, .operation = id, .floor = per_value(ranked.dataset, bound.bits)};
    plot.floor_label = say("%s %s", bound.name, number_text(plot.floor));
    ranking all = plottable_results(ranked, id),
            selected = select_results(gallery, is_query(id) ? all : ranked);
    plot.shown = plottable_results(selected, id);
    plot.left_out = all.count - plot.shown.count;
    plot.sweeps = find_sweeps(plot.shown);
    for (const result *row = plot.shown.items; row < END_OF(plot.shown); row++) {
        scatter_point point = {.row = row,
                               .at = {row->timings[id].figure, bits_per_value(row)},
                               .measured = speed_of(row, id),
                               .is_on_frontier = is_on_frontier(ranked, row, id),
                               .is_highlighted = is_highlighted(gallery, row)};
        point.is_pale = plot.shown.count >= LEAST_COUNT_FOR_PALE && !point.is_on_frontier &&
                        !point.is_highlighted && !is_well_known(row);
        plot.frontier_count += point.is_on_frontier;
        APPEND(plot, point);
    }
    free(all.items);
    free(selected.items);
    return plot;
}

static void free_plot(scatter_plot *plot) {
    free_sweeps(&plot->sweeps);
    free(plot->shown.items);
    free(plot->items);
}

/* Returns the point for one value of a sweep. */
static scatter_point *point_on(const scatter_plot *plot, const parameter_sweep *sweep, size_t index) {
    return &plot->items[sweep->items[index].row - plot->shown.items];
}

/* ---- The texts of labels ---- */

/* The curve's first point has the codec's name and the parameter, as in "vtenc leaf=1". The other points have
 * only their values, and a name that --name gave to a single spec stays. A point that is on an earlier curve
 * too keeps the label that it has there. */
static void label_curve(scatter_plot *plot, const parameter_sweep *sweep) {
    figure *fig = &plot->fig;
    const char *name = sweep_name(fig->gallery, plot->sweeps, sweep);
    size_t stride = (sweep->count - 1) / MOST_LABELS_ON_A_CURVE + 1;
    bool curve_has_name = false;
    for (size_t i = 0; i < sweep->count; i++) {
        scatter_point *point = point_on(plot, sweep, i);
        if (point->is_on_curve) continue;
        point->is_on_curve = true;
        point->is_pale = false;
        if (words_for(fig->gallery->names, point->row->codec)) continue;
        const char *value = say("%" PRIu64, sweep->items[i].value);
        point->shows_only_value = curve_has_name;
        if (curve_has_name) {
            point->label = i % stride == 0 || i + 1 == sweep->count ? value : "";
        } else {
            point->label = fitted_name(fig, say("%s %s=%s", name, sweep->key, value));
            if (*sweep->fixed || strcmp(name, sweep->name) != 0)
                explain_in_caption(fig, point->label, point->row->codec);
        }
        curve_has_name = true;
    }
}

/* Returns whether the result is a swept codec with its default settings, such as "vtenc" beside the curve of
 * "vtenc:leaf=1..8". Its label needs "(default)", or readers would take it for the name of the curve. */
static bool is_default_of_a_sweep(const scatter_plot *plot, const result *row) {
    for (const parameter_sweep *sweep = plot->sweeps.items; sweep < END_OF(plot->sweeps); sweep++)
        if (strcmp(row->codec, sweep->name) == 0) return true;
    return false;
}

static void label_points(scatter_plot *plot) {
    for (size_t i = 0; i < plot->sweeps.count; i++) label_curve(plot, &plot->sweeps.items[i]);
    for (scatter_point *point = plot->items; point < END_OF(*plot); point++) {
        if (point->label) continue;
        point->label = codec_label(&plot->fig, point->row);
        if (is_default_of_a_sweep(plot, point->row)) point->label = say("%s (default)", point->label);
    }
}

/* ---- Axes ---- */

/* Returns the largest size that the axis must reach. An outlier, which takes more than 3 times the median
 * size and more than 1.5 times the raw size, would flatten the rest. A logarithmic axis has room for
 * outliers, and the codecs that the figure is about are never outliers. */
static double largest_size(const scatter_plot *plot, size_scale scale) {
    double limit =
        MAX(3 * plot->items[(plot->count - 1) / 2].at.y, 1.5 * (double)plot->ranked.dataset->width);
    double largest = 0;
    for (const scatter_point *point = plot->items; point < END_OF(*plot); point++)
        if (point->at.y <= limit || scale == SCALE_LOG || point->is_highlighted || point->is_on_curve)
            largest = MAX(largest, point->at.y);
    return largest;
}

/* Most codecs lie within a few percent of the smallest, so the axis is usually stretched there: about half of
 * the height goes to the smaller half of the codecs. A floor that is far from the codecs is left off. An
 * outlier is moved to the top, with its size in its label. */
static void set_size_axis(scatter_plot *plot) {
    size_scale scale = select_scale(plot->fig.gallery, plot->ranked, SCALE_STRETCHED);
    double smallest = plot->items[0].at.y, median = plot->items[plot->count / 2].at.y;
    double largest = MAX(largest_size(plot, scale), smallest * 1.02);
    /* A stretched axis is logarithmic in the distance from a size that lies `unit` below its bottom. */
    double unit = MAX(smallest / 100, (median - smallest) / 20);
    double lowest_drawn_floor = scale == SCALE_STRETCHED ? smallest - 4 * unit : smallest / 2;
    plot->shows_floor = plot->floor > 0 && plot->floor >= lowest_drawn_floor && plot->floor <= largest * 1.5;
    double bottom = plot->shows_floor ? MIN(smallest, plot->floor) : smallest;
    double top = plot->shows_floor ? MAX(largest, plot->floor) : largest;
    bool hides_smaller_codec = plot->ranked.smallest.bytes < plot->items[0].row->bytes;
    plot->fig.y =
        scale == SCALE_STRETCHED
            ? stretched_axis(bottom, top, unit, smallest, hides_smaller_codec ? "smallest shown" : "smallest")
            : padded_axis(scale, bottom, top, 9);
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
    double least = INFINITY, most = 0;
    for (const scatter_point *point = plot->items; point < END_OF(*plot); point++) {
        least = MIN(least, point->at.x);
        most = MAX(most, point->at.x);
    }
    double padding_factor = 1.1 * pow(most / least, 0.07);
    fig->x = log_axis(least / padding_factor, most * padding_factor, is_narrow(fig) ? 5 : 9);
    fig->x.from = round(MARGIN + 10 + widest_tick(&fig->y));
    fig->x.to = fig->width - MARGIN - 8;
}

/* ---- Marks and labels ---- */

/* Clears the label of each point that nearly coincides with the previous labelled point of its curve, since
 * readers could not tell which number belongs to which mark. The curve's two ends keep their labels. Both
 * axes must be set. The panel's height depends on the labels, so distances assume a typical height. */
static void drop_crowded_labels(scatter_plot *plot, const parameter_sweep *sweep) {
    enum { USUAL_HEIGHT = 400, LEAST_DISTANCE = 9 }; /* in pixels */
    figure_axis y = plot->fig.y;
    y.from = 0;
    y.to = USUAL_HEIGHT;
    const scatter_point *last = point_on(plot, sweep, 0);
    for (size_t i = 1; i + 1 < sweep->count; i++) {
        scatter_point *point = point_on(plot, sweep, i);
        double distance = hypot(pixel_of(&plot->fig.x, point->at.x) - pixel_of(&plot->fig.x, last->at.x),
                                pixel_of(&y, point->at.y) - pixel_of(&y, last->at.y));
        if (point->shows_only_value && distance < LEAST_DISTANCE) point->label = "";
        if (*point->label) last = point;
    }
}

static bool has_badge(const scatter_point *point) {
    return point->is_highlighted && !point->shows_only_value;
}

/* Bold text marks the highlighted codecs, or if there are none, the frontier. */
static text_style label_style(const figure *fig, const scatter_point *point) {
    if (fig->has_highlight ? point->is_highlighted : point->is_on_frontier) return TEXT_BOLD;
    return point->is_pale ? TEXT_SMALL : TEXT_LABEL;
}

static uint32_t label_colour(const figure *fig, const scatter_point *point) {
    if (point->is_highlighted) return fig->theme->accent;
    return point->is_pale || (fig->has_highlight && !point->is_on_frontier) ? fig->theme->faint
                                                                            : fig->theme->ink;
}

/* A straight piece of the frontier or of a curve. */
typedef struct {
    const scatter_point *from, *to;
    bool is_frontier;
} scatter_line;

typedef struct {
    scatter_line *items;
    size_t count;
} scatter_lines;

/* The caller frees `items`. */
static scatter_lines lines_of(const scatter_plot *plot) {
    scatter_lines lines = {0};
    const scatter_point *previous = NULL;
    for (const scatter_point *point = plot->items; point < END_OF(*plot); point++) {
        if (point->is_on_frontier && previous) APPEND(lines, (scatter_line){previous, point, true});
        if (point->is_on_frontier) previous = point;
    }
    for (const parameter_sweep *sweep = plot->sweeps.items; sweep < END_OF(plot->sweeps); sweep++)
        for (size_t i = 1; i < sweep->count; i++)
            APPEND(lines, (scatter_line){point_on(plot, sweep, i - 1), point_on(plot, sweep, i), false});
    return lines;
}

/* Returns whether the curve of a sweep crosses the floor between two horizontal positions, in pixels. */
static bool curve_crosses_floor(const scatter_plot *plot, scatter_lines lines, double left, double right) {
    double y = pixel_of(&plot->fig.y, plot->floor);
    for (const scatter_line *line = lines.items; line < END_OF(lines); line++) {
        figure_point from = on_page(&plot->fig, line->from->at), to = on_page(&plot->fig, line->to->at);
        if (line->is_frontier || (from.y < y) == (to.y < y)) continue;
        double x = from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
        if (left <= x && x <= right) return true;
    }
    return false;
}

/* The floor's label starts at the left end of its line. It moves to the right end if only that end is free of
 * curves, as when the slowest codec is swept. */
static mark_label label_of_floor(const scatter_plot *plot, scatter_lines lines) {
    const figure *fig = &plot->fig;
    double width = text_width(plot->floor_label, TEXT_LABEL);
    bool is_right = curve_crosses_floor(plot, lines, fig->x.from, fig->x.from + width) &&
                    !curve_crosses_floor(plot, lines, fig->x.to - width, fig->x.to);
    return (mark_label){.mark = {is_right ? fig->x.to - 4 : fig->x.from + 4, pixel_of(&fig->y, plot->floor)},
                        .width = width};
}

/* Fills `labels` with a placed label for each point, followed by one for the floor if the floor is shown. The
 * panel must have been added. Returns the number of labels that overlap. */
static size_t place_in_panel(const scatter_plot *plot, scatter_lines lines, mark_label *labels) {
    const figure *fig = &plot->fig;
    point_pair *avoided = allocate(lines.count + 1, sizeof *avoided);
    label_layout layout = {.bounds = {{fig->x.from + 2, fig->y.to}, {fig->width - 4, fig->y.from - 2}},
                           .labels = labels,
                           .lines = avoided};
    for (const scatter_point *point = plot->items; point < END_OF(*plot); point++) {
        figure_point mark = on_page(fig, point->at);
        double mark_margin = point->is_highlighted ? 1 : 0; /* in pixels; a highlighted mark is larger */
        labels[layout.label_count++] =
            (mark_label){.mark = mark,
                         .error_bar = pixel_of(&fig->x, point->at.x * (1 + point->measured.spread)) - mark.x,
                         .width = has_badge(point) ? badge_width(point->label)
                                                   : text_width(point->label, label_style(fig, point)),
                         .margin = has_badge(point) ? (BADGE_HEIGHT - LABEL_HEIGHT) / 2.0 : mark_margin};
    }
    for (const scatter_line *line = lines.items; line < END_OF(lines); line++)
        avoided[layout.line_count++] = (point_pair){on_page(fig, line->from->at), on_page(fig, line->to->at)};
    if (plot->shows_floor) {
        double y = pixel_of(&fig->y, plot->floor);
        labels[layout.label_count++] = label_of_floor(plot, lines);
        avoided[layout.line_count++] = (point_pair){{fig->x.from, y}, {fig->x.to, y}};
    }
    size_t overlapping = place_labels(&layout);
    free(avoided);
    return overlapping;
}

/* Adds the panel, and makes it taller until the labels have room. No height separates marks at the same
 * position, so the search ends early if many labels overlap and the last attempt reduced their number by less
 * than a tenth. Returns the placed labels, which the caller frees. */
static mark_label *add_panel_with_room(scatter_plot *plot, scatter_lines lines) {
    enum { MOST_ATTEMPTS = 8 };
    figure *fig = &plot->fig;
    mark_label *labels = allocate(plot->count + 1, sizeof *labels);
    double top = fig->cursor, height = 260 + (is_narrow(fig) ? 10 : 7) * (double)plot->count;
    size_t overlapping = SIZE_MAX;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && overlapping > 0; attempt++, height *= 1.25) {
        fig->cursor = top;
        fig->panel_count = 0;
        add_panel(fig, NULL, round(height));
        size_t before = overlapping;
        overlapping = place_in_panel(plot, lines, labels);
        if (overlapping >= MANY_OVERLAPS && overlapping > before - before / 10) break;
    }
    if (overlapping > 0 && !is_narrow(fig)) {
        progress_clear();
        note("labels overlap in the figure %s; choose fewer codecs with --codec", fig->entry.name);
    }
    return labels;
}

static void put_leader(figure *fig, const mark_label *label, uint32_t colour) {
    point_pair leader;
    if (leader_of(label, &leader)) put_line(fig, PAGE, LINE_THIN, leader.from, leader.to, colour);
}

/* Draws the spread as an error bar. Its upright ends are taller than the mark, so that they show even where
 * the mark hides the rest. */
static void put_error_bar(figure *fig, const scatter_point *point, uint32_t colour) {
    if (point->measured.spread <= 0) return;
    double y = pixel_of(&fig->y, point->at.y), half_height = point->is_pale ? 4 : 7;
    const double ends[] = {MAX(point->at.x / (1 + point->measured.spread), fig->x.least),
                           MIN(point->at.x * (1 + point->measured.spread), fig->x.most)};
    put_line(fig, PANEL, LINE_THIN, (figure_point){ends[0], point->at.y},
             (figure_point){ends[1], point->at.y}, colour);
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        put_line(fig, PANEL, LINE_THIN, (figure_point){ends[i], value_at_pixel(&fig->y, y - half_height)},
                 (figure_point){ends[i], value_at_pixel(&fig->y, y + half_height)}, colour);
}

/* A pale point's colour is mixed with the colour of the paper. */
static uint32_t colour_of(const figure *fig, const scatter_point *point) {
    return blend(fig->theme->paper, codec_colour(fig, point->row),
                 point->is_pale ? 0.6 + 0.2 * fig->has_highlight : 1);
}

static void put_point(figure *fig, const scatter_point *point, const mark_label *label) {
    uint32_t colour = colour_of(fig, point);
    unsigned shape = family_shape(style_of(point->row), !is_noisy(point->measured));
    put_error_bar(fig, point, colour);
    (point->is_highlighted ? put_large_mark
     : point->is_pale      ? put_small_mark
                           : put_mark)(fig, PANEL, point->at, colour, shape, point->row->codec);
    put_leader(fig, label, point->is_highlighted ? colour : fig->theme->faint);
    if (has_badge(point))
        put_badge(fig, label->place, point->label);
    else
        put_text(fig, label_style(fig, point), label->place, label_colour(fig, point), point->label);
}

static void add_plot(scatter_plot *plot) {
    figure *fig = &plot->fig;
    for (size_t i = 0; i < plot->sweeps.count; i++) drop_crowded_labels(plot, &plot->sweeps.items[i]);
    scatter_lines lines = lines_of(plot);
    mark_label *labels = add_panel_with_room(plot, lines);
    uint32_t grey = blend(fig->theme->paper, fig->theme->faint, fig->has_highlight ? 0.55 : 0.7);
    for (const scatter_line *line = lines.items; line < END_OF(lines); line++) {
        if (line->is_frontier)
            put_line(fig, PANEL, LINE_SOLID, line->from->at, line->to->at, grey);
        else if (line->from->is_highlighted && line->to->is_highlighted)
            put_line(fig, PANEL, LINE_THICK, line->from->at, line->to->at, fig->theme->accent);
        else
            put_line(fig, PANEL, LINE_DOTTED, line->from->at, line->to->at,
                     fig->theme->families[style_of(line->to->row)]);
    }
    for (size_t i = 0; i < plot->count; i++) put_point(fig, &plot->items[i], &labels[i]);
    if (plot->shows_floor) {
        put_line(fig, PANEL, LINE_DASHED, (figure_point){fig->x.least, plot->floor},
                 (figure_point){fig->x.most, plot->floor}, background_colour(fig, fig->theme->ink));
        put_leader(fig, &labels[plot->count], fig->theme->faint);
        put_text(fig, TEXT_LABEL, labels[plot->count].place, fig->theme->ink, plot->floor_label);
    }
    free(labels);
    free(lines.items);
}

/* ---- The texts around the plot, which mention only what is drawn ---- */

static const char *subtitle_of(const scatter_plot *plot, bool has_highlight) {
    const char *text = say("Lower %s is better.", is_query(plot->operation) ? "left" : "right");
    if (plot->frontier_count > 1)
        text = say("%s %s the frontier: each %s clearly faster than every smaller codec.", text,
                   has_highlight ? "The solid grey line is" : "The codecs in bold are",
                   has_highlight ? "codec on it is" : "is");
    else if (plot->frontier_count == 1 && plot->count > 1 && !has_highlight)
        text =
            say("%s The codec in bold is the frontier: no other is clearly faster than every smaller codec.",
                text);
    words keys = {0};
    for (const parameter_sweep *sweep = plot->sweeps.items; sweep < END_OF(plot->sweeps); sweep++)
        if (!has_word(keys, say("“%s”", sweep->key))) APPEND(keys, say("“%s”", sweep->key));
    if (keys.count == 0) return text;
    return say("%s The numbers along %s curve are the values of %s.", text,
               plot->sweeps.count == 1 ? "the" : "a", joined(keys, " or "));
}

static const char *caption_remarks(const scatter_plot *plot) {
    bool has_error_bar = false, has_noise = false;
    for (const scatter_point *point = plot->items; point < END_OF(*plot); point++) {
        has_error_bar |= point->measured.spread > 0;
        has_noise |= is_noisy(point->measured);
    }
    const char *warning = is_query(plot->operation) ? NULL : small_data_warning(plot->ranked);
    return say("%s%s%s%s%s%s", has_error_bar ? "Error bars show how far another run may differ. " : "",
               has_noise ? "A hollow mark was too noisy to rank. " : "",
               plot->has_outlier ? "↑ marks a codec that lies above the chart, and gives its size. " : "",
               floor_remark(plot->ranked.dataset, plot->shows_floor),
               left_out_text(plot->count, plot->left_out), warning ? say("%s ", warning) : "");
}

bool draw_frontier(figure_gallery *gallery, ranking ranked, operation_id id) {
    scatter_plot plot = collect_points(gallery, ranked, id);
    figure *fig = &plot.fig;
    bool ok = true;
    if (plot.count > 0) {
        const char *dataset = ranked.dataset->name;
        const char *quantity = say("%s %s", operations[id].name, is_query(id) ? "time" : "speed");
        bool has_highlight = any_is_highlighted(gallery, plot.shown);
        start_figure(fig, gallery, say("%s %s", operations[id].name, dataset), dataset,
                     say("Size against %s on %s", quantity, dataset_name(gallery->names, ranked.dataset)),
                     subtitle_of(&plot, has_highlight));
        warn_of_lost_order(fig, (ranking_list){&ranked, 1});
        fig->has_highlight = has_highlight;
        add_legend(fig, plot.shown, true);
        label_points(&plot);
        set_size_axis(&plot);
        set_speed_axis(&plot);
        add_wrapped_text(fig, TEXT_BOLD, fig->theme->ink, say("bits per value%s", scale_remark(&fig->y)));
        add_plot(&plot);
        add_x_title(fig, say("%s, %s (log scale)", quantity, unit_text(id)));
        ok = finish_dataset_figure(fig, ranked, caption_remarks(&plot));
    }
    free_plot(&plot);
    return ok;
}
