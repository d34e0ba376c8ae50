/* The figure of a swept parameter. Its panels show the size, and any speeds, against the parameter's value.
 * Sweeps of the same codec and parameter with different fixed settings are curves of one figure. Level lines
 * give the results to compare with. */
#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "harness/figures/figures.h"

enum {
    MOST_MARKS = 40, /* a curve of more points has no marks and no error bars */
    MOST_PANELS = 1 + DIRECTIONS,
    SIZE_PANEL_HEIGHT = 220,
    SPEED_PANEL_HEIGHT = 120
};

/* Each panel has at most one level of each kind. */
typedef enum { LEVEL_FLOOR, LEVEL_RIVAL, LEVEL_DEFAULT, LEVEL_HIGHLIGHT, LEVEL_KINDS } level_kind;

static const line_style level_styles[LEVEL_KINDS] = {LINE_DASHED, LINE_DOTTED, LINE_THIN, LINE_THICK};

/* The size, or the speed of one operation. */
typedef struct {
    bool is_size;
    operation_id operation;
    figure_axis y;
    double levels[LEVEL_KINDS]; /* 0 for a level that is not drawn */
} parameter_panel;

typedef struct {
    figure fig;
    ranking ranked;
    sweep_list curves;
    const result *rival;        /* the smallest result of any other codec, or NULL */
    const result *default_spec; /* the result of the codec's bare name, or NULL */
    const result *highlight;    /* the smallest highlighted result of another codec, or NULL */
    parameter_panel items[MOST_PANELS];
    size_t count;
    bool has_error_bar;
} parameter_figure;

/* Returns what a panel shows of a result, or NAN if the result is NULL or was not timed. */
static double quantity_of(const parameter_panel *panel, const result *row) {
    if (!row) return NAN;
    if (panel->is_size) return bits_per_value(row);
    return has_speed(row, panel->operation) ? speed_of(row, panel->operation).mints : NAN;
}

static double spread_of(const parameter_panel *panel, const result *row) {
    return panel->is_size ? 0 : speed_of(row, panel->operation).spread;
}

/* ---- Axes ---- */

/* Adds a panel to the plan, unless no result has its quantity. A level far from the curves would flatten
 * them, and is not drawn. */
static void plan_panel(parameter_figure *plot, parameter_panel panel) {
    double least = INFINITY, most = -INFINITY;
    for (const parameter_sweep *curve = plot->curves.items; curve < END_OF(plot->curves); curve++) {
        for (const sweep_point *point = curve->items; point < END_OF(*curve); point++) {
            double value = quantity_of(&panel, point->row), factor = 1 + spread_of(&panel, point->row);
            least = fmin(least, value / factor);
            most = fmax(most, value * factor);
        }
    }
    if (least > most) return;
    const dataset_record *data = plot->ranked.dataset;
    const double levels[LEVEL_KINDS] = {[LEVEL_FLOOR] =
                                            panel.is_size ? per_value(data, main_floor(data)) : NAN,
                                        [LEVEL_RIVAL] = quantity_of(&panel, plot->rival),
                                        [LEVEL_DEFAULT] = quantity_of(&panel, plot->default_spec),
                                        [LEVEL_HIGHLIGHT] = quantity_of(&panel, plot->highlight)};
    double reach = MAX(most - least, most / 4), lowest = MAX(least - reach, least / 4),
           highest = most + reach;
    for (level_kind kind = 0; kind < LEVEL_KINDS; kind++) {
        if (!(levels[kind] > 0 && levels[kind] >= lowest && levels[kind] <= highest)) continue;
        panel.levels[kind] = levels[kind];
        least = MIN(least, levels[kind]);
        most = MAX(most, levels[kind]);
    }
    size_scale scale = panel.is_size ? plot->fig.gallery->scale : SCALE_AUTOMATIC;
    if (scale == SCALE_AUTOMATIC || scale == SCALE_STRETCHED)
        scale = most > 20 * least ? SCALE_LOG : SCALE_LINEAR;
    if (least == 0) scale = SCALE_LINEAR;
    /* A speed starts at zero, so that the noise of a flat curve does not look like a trend. */
    if (!panel.is_size && scale == SCALE_LINEAR) least = 0;
    panel.y = padded_axis(scale, least, most, panel.is_size ? 7 : 5);
    plot->items[plot->count++] = panel;
}

/* Returns whether the values are closer to a geometric series, such as 1, 2, 4, 8, than to an arithmetic
 * one. */
static bool grows_geometrically(const parameter_sweep *curve, double least, double most) {
    const sweep_point *lower = &curve->items[(curve->count - 1) / 2],
                      *upper = &curve->items[curve->count / 2];
    double middle = ((double)lower->value + (double)upper->value) / 2;
    return least > 0 && curve->count > 2 &&
           fabs(middle - sqrt(least * most)) < fabs(middle - (least + most) / 2);
}

/* The ticks are at the values of the longest curve, as far as their labels have room. */
static void set_parameter_axis(parameter_figure *plot) {
    figure *fig = &plot->fig;
    const parameter_sweep *longest = plot->curves.items;
    double least = INFINITY, most = 0, label_width = 0;
    for (const parameter_sweep *curve = longest; curve < END_OF(plot->curves); curve++) {
        least = MIN(least, (double)curve->items[0].value);
        most = MAX(most, (double)curve->items[curve->count - 1].value);
    }
    most = MAX(most, least * (1 + 1e-4)); /* gnuplot gets only seven digits */
    for (size_t i = 0; i < plot->count; i++) label_width = MAX(label_width, widest_tick(&plot->items[i].y));
    double room = (most - least) / 25, factor = least > 0 ? pow(most / least, 0.04) : 1;
    fig->x = grows_geometrically(longest, least, most)
                 ? (figure_axis){.least = least / factor, .most = most * factor, .is_logarithmic = true}
                 : (figure_axis){.least = least - room, .most = most + room};
    fig->x.from = round(MARGIN + 10 + label_width);
    fig->x.to = fig->width - MARGIN - 8;
    double spacing =
        MAX(text_width(grouped(most), TEXT_LABEL) + 10, (fig->x.to - fig->x.from) / (MOST_TICKS + 1));
    double previous = -INFINITY;
    for (const sweep_point *point = longest->items; point < END_OF(*longest); point++) {
        const char *label = exactly(point->value);
        double x = pixel_of(&fig->x, (double)point->value), half = text_width(label, TEXT_LABEL) / 2;
        if (x - previous < spacing || x < half || x + half > fig->width) continue;
        add_tick(&fig->x, (double)point->value, label);
        previous = x;
    }
}

/* ---- Curves and levels ---- */

static bool stands_out(const figure_gallery *gallery, const parameter_sweep *curve) {
    bool all = true;
    for (size_t i = 0; i < curve->count; i++) all &= is_highlighted(gallery, curve->items[i].row);
    return all;
}

/* Several curves need colours that tell them apart, so only the first has the accent. */
static uint32_t colour_of(const parameter_figure *plot, const parameter_sweep *curve) {
    size_t index = (size_t)(curve - plot->curves.items);
    return index == 0 && stands_out(plot->fig.gallery, curve) ? plot->fig.theme->accent
                                                              : curve_colour(plot->fig.theme, index);
}

/* The level ends of the bar are wider than a mark, so that they show even where the mark hides the rest. */
static void put_error_bar(figure *fig, figure_point at, double spread, uint32_t colour) {
    double x = pixel_of(&fig->x, at.x), left = value_at_pixel(&fig->x, x - 7),
           right = value_at_pixel(&fig->x, x + 7);
    const double ends[] = {at.y / (1 + spread), at.y * (1 + spread)};
    put_line(fig, fig->panel_count, LINE_THIN, (figure_point){at.x, ends[0]}, (figure_point){at.x, ends[1]},
             colour);
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        put_line(fig, fig->panel_count, LINE_THIN, (figure_point){left, ends[i]},
                 (figure_point){right, ends[i]}, colour);
}

static void put_curve(parameter_figure *plot, const parameter_panel *panel, const parameter_sweep *curve) {
    figure *fig = &plot->fig;
    uint32_t colour = colour_of(plot, curve);
    size_t number = fig->panel_count, index = (size_t)(curve - plot->curves.items);
    bool is_thick = stands_out(plot->fig.gallery, curve);
    figure_point previous = {0, NAN};
    for (const sweep_point *point = curve->items; point < END_OF(*curve); point++) {
        figure_point at = {(double)point->value, quantity_of(panel, point->row)};
        if (isnan(at.y)) continue;
        if (!isnan(previous.y))
            put_line(fig, number, is_thick ? LINE_THICK : LINE_SOLID, previous, at, colour);
        previous = at;
        if (!is_thick && is_highlighted(fig->gallery, point->row))
            put_large_mark(fig, number, at, fig->theme->accent, curve_shape(index), point->row->codec);
        else if (curve->count <= MOST_MARKS)
            put_mark(fig, number, at, colour, curve_shape(index), point->row->codec);
        if (spread_of(panel, point->row) == 0 || curve->count > MOST_MARKS) continue;
        put_error_bar(fig, at, spread_of(panel, point->row), colour);
        plot->has_error_bar = true;
    }
}

static uint32_t level_colour(const figure *fig, level_kind kind) {
    return kind == LEVEL_HIGHLIGHT ? fig->theme->accent : fig->theme->ink;
}

static bool is_drawn(const parameter_figure *plot, level_kind kind) {
    bool any = false;
    for (size_t i = 0; i < plot->count; i++) any |= plot->items[i].levels[kind] > 0;
    return any;
}

static void add_parameter_panel(parameter_figure *plot, const parameter_panel *panel) {
    figure *fig = &plot->fig;
    fig->y = panel->y;
    const char *title =
        panel->is_size ? "bits per value"
                       : say("%s speed, %s", operations[panel->operation].name, unit_text(panel->operation));
    size_t number = add_panel(fig, say("%s%s", title, scale_remark(&fig->y)),
                              panel->is_size ? SIZE_PANEL_HEIGHT : SPEED_PANEL_HEIGHT);
    for (level_kind kind = 0; kind < LEVEL_KINDS; kind++)
        if (panel->levels[kind] > 0)
            put_line(fig, number, level_styles[kind], (figure_point){fig->x.least, panel->levels[kind]},
                     (figure_point){fig->x.most, panel->levels[kind]}, level_colour(fig, kind));
    for (size_t i = 0; i < plot->curves.count; i++) put_curve(plot, panel, &plot->curves.items[i]);
}

/* ---- The legend and the caption ---- */

/* Draws an entry of the legend, which is a short line and a text, at `*x` or else in a new row. Returns the
 * middle of the line, and advances `*x`. */
static figure_point add_legend_entry(figure *fig, double *x, line_style style, uint32_t colour,
                                     const char *text, bool as_badge) {
    enum { LINE_LENGTH = 24, ROW_HEIGHT = 19 };
    double width = LINE_LENGTH + 6 + (as_badge ? badge_width(text) : text_width(text, TEXT_LABEL));
    if (*x + width > fig->width - MARGIN) {
        *x = MARGIN;
        fig->cursor += ROW_HEIGHT;
    }
    figure_point start = {*x, fig->cursor - ROW_HEIGHT / 2.0}, after = {*x + LINE_LENGTH + 6, start.y};
    put_line(fig, PAGE, style, start, (figure_point){start.x + LINE_LENGTH, start.y}, colour);
    if (as_badge)
        put_badge(fig, after, text);
    else
        put_text(fig, TEXT_LABEL, after, fig->theme->ink, text);
    *x += width + 16;
    return (figure_point){start.x + LINE_LENGTH / 2.0, start.y};
}

static const char *level_name(parameter_figure *plot, level_kind kind) {
    switch (kind) {
    case LEVEL_RIVAL: return say("%s, the smallest other codec", codec_label(&plot->fig, plot->rival));
    case LEVEL_DEFAULT: return say("%s (default)", codec_label(&plot->fig, plot->default_spec));
    case LEVEL_HIGHLIGHT: return codec_label(&plot->fig, plot->highlight);
    default: return main_floor_of(plot->ranked.dataset).name;
    }
}

static void add_legend_of_lines(parameter_figure *plot) {
    figure *fig = &plot->fig;
    double x = INFINITY;
    for (const parameter_sweep *curve = plot->curves.items; curve < END_OF(plot->curves); curve++) {
        const char *name = fitted_name(fig, sweep_name(fig->gallery, plot->curves, curve));
        if (strcmp(name, sweep_spec(curve)) != 0 && (plot->curves.count == 1 || !strstr(name, curve->fixed)))
            explain_in_caption(fig, name, sweep_spec(curve));
        uint32_t colour = colour_of(plot, curve);
        figure_point middle =
            add_legend_entry(fig, &x, stands_out(plot->fig.gallery, curve) ? LINE_THICK : LINE_SOLID, colour,
                             name, plot->curves.count == 1 && stands_out(plot->fig.gallery, curve));
        if (curve->count <= MOST_MARKS)
            put_mark(fig, PAGE, middle, colour, curve_shape((size_t)(curve - plot->curves.items)), "");
    }
    for (level_kind kind = 0; kind < LEVEL_KINDS; kind++)
        if (is_drawn(plot, kind))
            add_legend_entry(fig, &x, level_styles[kind], level_colour(fig, kind), level_name(plot, kind),
                             kind == LEVEL_HIGHLIGHT);
    fig->cursor += 6;
}

/* Names the smallest result, since the figure's scale may not tell it from its neighbours. */
static const char *subtitle_of(const parameter_figure *plot) {
    const parameter_sweep *best_curve = plot->curves.items;
    const sweep_point *best = best_curve->items;
    for (const parameter_sweep *curve = best_curve; curve < END_OF(plot->curves); curve++) {
        for (const sweep_point *point = curve->items; point < END_OF(*curve); point++) {
            if (point->row->bytes >= best->row->bytes) continue;
            best = point;
            best_curve = curve;
        }
    }
    return say("The smallest size is %s bits per value, at %s=%" PRIu64 "%s.",
               bits_text(bits_per_value(best->row)), best_curve->key, best->value,
               plot->curves.count > 1 && *best_curve->fixed ? say(" with %s", best_curve->fixed) : "");
}

static const char *caption_remarks(parameter_figure *plot) {
    bool omits_rival = plot->rival && plot->items[0].levels[LEVEL_RIVAL] == 0;
    const char *warning = plot->count > 1 ? small_data_warning(plot->ranked) : NULL;
    return say("%s%s%s%s", plot->has_error_bar ? "Error bars show how far another run may differ. " : "",
               floor_remark(plot->ranked.dataset, is_drawn(plot, LEVEL_FLOOR)),
               omits_rival
                   ? say("The smallest other codec, %s, takes %s bits per value. ",
                         codec_label(&plot->fig, plot->rival), number_text(bits_per_value(plot->rival)))
                   : "",
               warning ? say("%s ", warning) : "");
}

/* ---- The figures ---- */

/* A dataset of the suite "sweeps" exists for one parameter, so the figure's file is not named after it. */
static bool draw_parameter(figure_gallery *gallery, ranking ranked, sweep_list curves) {
    const dataset_record *data = ranked.dataset;
    const char *name = curves.items[0].name, *key = curves.items[0].key,
               *chosen = words_for(gallery->names, name);
    ranking ok = ok_results(ranked);
    parameter_figure plot = {.ranked = ranked, .curves = curves, .default_spec = find_in_ranking(ok, name)};
    for (const result *row = ok.items; row < END_OF(ok); row++) {
        if (bf_spec_has_name(row->codec, name)) continue;
        if (!plot.rival) plot.rival = row;
        if (!plot.highlight && is_highlighted(gallery, row)) plot.highlight = row;
    }
    /* The accent belongs to the curve if that is highlighted too, and one result needs only one level. */
    if (stands_out(gallery, curves.items)) plot.highlight = NULL;
    if (plot.rival == plot.highlight) plot.rival = NULL;
    start_figure(&plot.fig, gallery, say("sweep %s %s %s", name, key, *data->sweep ? "" : data->name),
                 *data->sweep ? SUBJECT_SWEEPS : data->name,
                 say("%s on %s, by its parameter “%s”", chosen ? chosen : name,
                     dataset_name(gallery->names, data), key),
                 subtitle_of(&plot));
    warn_of_lost_order(&plot.fig, (ranking_list){&ranked, 1});
    plan_panel(&plot, (parameter_panel){.is_size = true});
    plan_panel(&plot, (parameter_panel){.operation = DECODING});
    plan_panel(&plot, (parameter_panel){.operation = ENCODING});
    set_parameter_axis(&plot);
    add_legend_of_lines(&plot);
    for (size_t i = 0; i < plot.count; i++) add_parameter_panel(&plot, &plot.items[i]);
    add_x_title(&plot.fig, say("%s%s", key, scale_remark(&plot.fig.x)));
    return finish_dataset_figure(&plot.fig, ranked, caption_remarks(&plot));
}

bool draw_parameter_sweeps(figure_gallery *gallery, ranking ranked) {
    sweep_list sweeps = find_sweeps(ranked);
    key_index drawn = {0};
    bool ok = true;
    for (const parameter_sweep *first = sweeps.items; ok && first < END_OF(sweeps); first++) {
        if (!add_new_text_key(&drawn, say("%s:%s", first->name, first->key))) continue;
        sweep_list curves = {0};
        APPEND(curves, *first);
        for (const parameter_sweep *sweep = first + 1; sweep < END_OF(sweeps); sweep++)
            if (strcmp(sweep->name, first->name) == 0 && strcmp(sweep->key, first->key) == 0)
                APPEND(curves, *sweep);
        ok = draw_parameter(gallery, ranked, curves);
        free(curves.items);
    }
    free_key_index(&drawn);
    free_sweeps(&sweeps);
    return ok;
}
