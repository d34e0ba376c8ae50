/* The figures that have one curve for each codec: sweeps over datasets, and the history of a baseline file.
 * Each curve is labelled at its right end. A figure of many codecs gets a panel for each family,
 * below one for the highlighted codecs. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/figures/figures.h"

/* ---- Drawing curves ---- */

enum {
    MOST_CURVES_IN_ONE_PANEL = 6,
    MOST_MARKS = 30,   /* a curve of more points has a mark only at its end */
    LABEL_INDENT = 34, /* from the panel's right edge to the labels */
    HIGHLIGHTED_GROUP = -1
};

typedef struct {
    const result *codec; /* any result of the curve's codec */
    int group;           /* the codec's family_style, or HIGHLIGHTED_GROUP */
    figure_point *items;
    size_t count;
} codec_curve;

typedef struct {
    codec_curve *items;
    size_t count;
    key_index specs; /* numbers the curves until they are sorted */
} curve_set;

/* Adds a point to the curve of a result's codec. Points may come in any order. */
static void extend_curve(curve_set *curves, const result *row, figure_point at) {
    size_t number = add_text_key(&curves->specs, row->codec);
    if (number == curves->count) APPEND(*curves, (codec_curve){.codec = row, .group = (int)style_of(row)});
    APPEND(curves->items[number], at);
}

static int by_x(const void *left, const void *right) {
    const figure_point *a = left, *b = right;
    return (a->x > b->x) - (a->x < b->x);
}

static int by_group_and_spec(const void *left, const void *right) {
    const codec_curve *a = left, *b = right;
    return a->group != b->group ? a->group - b->group : strcmp(a->codec->codec, b->codec->codec);
}

typedef struct {
    const result *codec;
    unsigned shape;
    uint32_t colour;
    figure_point curve_end; /* on the page; {0, 0} if the curve ends above the panel */
    double y;               /* of the label */
} curve_label;

static int by_y(const void *left, const void *right) {
    const curve_label *a = left, *b = right;
    return a->y != b->y ? (a->y > b->y) - (a->y < b->y) : strcmp(a->codec->codec, b->codec->codec);
}

/* Each label starts level with the end of its curve. One pass pushes the labels down until they no longer
 * overlap, and a second pushes them back up into the panel. A line joins a label to its curve if the curve
 * ends near the panel's right edge. */
static void put_curve_labels(figure *fig, curve_label *labels, size_t count) {
    sort_items(labels, count, sizeof *labels, by_y);
    for (size_t i = 1; i < count; i++) labels[i].y = MAX(labels[i].y, labels[i - 1].y + LABEL_HEIGHT);
    for (size_t i = count; i-- > 0;)
        labels[i].y = MIN(labels[i].y, i + 1 < count ? labels[i + 1].y - LABEL_HEIGHT : fig->y.from);
    for (const curve_label *label = labels; label < labels + count; label++) {
        figure_point mark = {fig->x.to + LABEL_INDENT - 9, label->y}, end = label->curve_end;
        if (end.x > fig->x.to - 40)
            put_line(fig, PAGE, LINE_THIN, (figure_point){end.x + 6, end.y},
                     (figure_point){mark.x - 6, mark.y}, label->colour);
        put_mark(fig, PAGE, mark, label->colour, label->shape, "");
        bool stands_out = is_highlighted(fig->gallery, label->codec);
        put_text(fig, stands_out ? TEXT_BOLD : TEXT_LABEL, (figure_point){mark.x + 9, mark.y},
                 stands_out ? fig->theme->accent : fig->theme->ink, codec_label(fig, label->codec));
    }
}

static void add_curve_panel(figure *fig, const codec_curve *curves, size_t count, const char *title,
                            double height) {
    size_t panel = add_panel(fig, title, MAX(height, LABEL_HEIGHT * (double)count));
    curve_label *labels = allocate(count, sizeof *labels);
    for (size_t i = 0; i < count; i++) {
        const codec_curve *curve = &curves[i];
        bool stands_out = curve->group == HIGHLIGHTED_GROUP;
        uint32_t colour =
            stands_out ? fig->theme->accent : background_colour(fig, curve_colour(fig->theme, i));
        unsigned shape = curve_shape(i);
        for (size_t p = 0; p < curve->count; p++) {
            if (p > 0)
                put_line(fig, panel, stands_out ? LINE_THICK : LINE_SOLID, curve->items[p - 1],
                         curve->items[p], colour);
            if (curve->count <= MOST_MARKS || p + 1 == curve->count)
                (stands_out ? put_large_mark : put_mark)(fig, panel, curve->items[p], colour, shape,
                                                         curve->codec->codec);
        }
        figure_point end = on_page(fig, curve->items[curve->count - 1]);
        labels[i] = (curve_label){curve->codec, shape, colour, end.y < fig->y.to ? (figure_point){0, 0} : end,
                                  MAX(end.y, fig->y.to)};
    }
    put_curve_labels(fig, labels, count);
    free(labels);
}

/* Adds the panels and the title of the x axis, and frees the curves. Both axes must have their ranges. */
static void add_curves(figure *fig, curve_set *curves, const char *y_title, const char *x_title) {
    double label_width = 0;
    for (codec_curve *curve = curves->items; curve < END_OF(*curves); curve++) {
        sort_items(curve->items, curve->count, sizeof *curve->items, by_x);
        bool stands_out = is_highlighted(fig->gallery, curve->codec);
        if (stands_out) curve->group = HIGHLIGHTED_GROUP;
        fig->has_highlight |= stands_out;
        label_width =
            MAX(label_width, text_width(codec_label(fig, curve->codec), stands_out ? TEXT_BOLD : TEXT_LABEL));
    }
    sort_items(curves->items, curves->count, sizeof *curves->items, by_group_and_spec);
    fig->x.from = MARGIN + 38;
    fig->x.to = fig->width - MARGIN - LABEL_INDENT - label_width;
    if (curves->count <= MOST_CURVES_IN_ONE_PANEL) {
        add_curve_panel(fig, curves->items, curves->count, y_title, 320);
    } else {
        for (size_t start = 0, end = 0; start < curves->count; start = end) {
            int group = curves->items[start].group;
            while (end < curves->count && curves->items[end].group == group) end++;
            add_curve_panel(fig, curves->items + start, end - start,
                            group == HIGHLIGHTED_GROUP
                                ? y_title
                                : say("%s: %s", family_title((family_style)group), y_title),
                            130 + 10 * (double)(end - start));
        }
    }
    add_x_title(fig, x_title);
    for (size_t i = 0; i < curves->count; i++) free(curves->items[i].items);
    free(curves->items);
    free_key_index(&curves->specs);
}

/* ---- Sweeps over datasets ---- */

/* The range of the y axis, in bits per value over the floor. On a logarithmic axis, a smaller distance, which
 * may be negative, is drawn at LEAST_DISTANCE. A curve that passes MOST_DISTANCE leaves the panel. */
#define LEAST_DISTANCE 0.01
#define MOST_DISTANCE 200

/* A property of datasets that a sweep varies. */
typedef struct {
    double (*value_of)(const dataset_record *data);
    const char *title, *x_title;
} swept_property;

static const swept_property list_length = {
    mean_length, "Distance from the floor, from short lists to long ones", "values per list (log scale)"};
static const swept_property density = {mean_gap, "Distance from the floor, from dense sets to sparse ones",
                                       "mean gap between values (log scale)"};

/* Only the sweep's name can tell what a sweep of a single dataset would have varied. */
static const swept_property *property_swept_by(ranking_list datasets) {
    const dataset_record *first = datasets.items[0].dataset;
    if (datasets.count == 1 && strcmp(first->sweep, "length") == 0) return &list_length;
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
        if (mean_length(ranked->dataset) != mean_length(first)) return &list_length;
    return &density;
}

/* Names the datasets at the two ends of the x axis. */
static const char *sweep_caption(ranking_list datasets, const swept_property *property) {
    const dataset_record *first = datasets.items[0].dataset, *last = first;
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        if (property->value_of(ranked->dataset) < property->value_of(first)) first = ranked->dataset;
        if (property->value_of(ranked->dataset) >= property->value_of(last)) last = ranked->dataset;
    }
    return datasets.count == 1 ? say("Dataset %s.", first->name)
                               : say("The %s run from %s to %s.", counted(datasets.count, "dataset"),
                                     first->name, last->name);
}

bool draw_dataset_sweep(figure_gallery *gallery, ranking_list all_datasets) {
    size_t left_out;
    ranking_list datasets = select_across_datasets(gallery, all_datasets, &left_out);
    const swept_property *property = property_swept_by(datasets);
    bool is_linear = gallery->scale == SCALE_LINEAR, has_raised_point = false;
    curve_set curves = {0};
    figure_point least = {INFINITY, is_linear ? 0 : 1}, most = {0, 1};
    for (size_t i = 0; i < datasets.count; i++) {
        ranking shown = ok_results(datasets.items[i]);
        for (const result *row = shown.items; row < END_OF(shown); row++) {
            bool is_raised = !is_linear && over_floor(row) < LEAST_DISTANCE;
            figure_point at = {property->value_of(row->dataset),
                               is_raised ? LEAST_DISTANCE : over_floor(row)};
            has_raised_point |= is_raised;
            extend_curve(&curves, row, at);
            least = (figure_point){MIN(least.x, at.x), MIN(least.y, at.y)};
            most = (figure_point){MAX(most.x, at.x), MAX(most.y, MIN(at.y, MOST_DISTANCE))};
        }
    }
    bool ok = true;
    if (curves.count > 0) {
        const char *caption = say("%s%s%s", left_out_text(curves.count, left_out),
                                  has_raised_point ? say("A distance of under %g bits is drawn at %g. ",
                                                         LEAST_DISTANCE, LEAST_DISTANCE)
                                                   : "",
                                  sweep_caption(datasets, property));
        figure fig;
        start_figure(
            &fig, gallery, say("sweep %s", datasets.items[0].dataset->sweep), SUBJECT_SWEEPS, property->title,
            "Bits per value over the floor, which is the entropy bound log2 C(2^W, N). Lower is better.");
        fig.x = log_axis(least.x / 1.3, most.x * 1.3, is_narrow(&fig) ? 3 : 7);
        fig.y = is_linear ? linear_axis(1.05 * least.y, 1.05 * most.y, 6)
                          : log_axis(least.y / 1.4, most.y * 1.3, 6);
        add_curves(&fig, &curves, say("bits per value over the floor%s", scale_remark(&fig.y)),
                   property->x_title);
        ok = finish_figure(&fig, caption, datasets);
    }
    free_rankings(&datasets);
    return ok;
}

/* ---- The history of a baseline file ---- */

static bool has_ratio(const result *row) {
    return row && is_ok(row) && row->bytes > 0 && row->dataset->raw_bytes > 0;
}

/* Returns whether a result's dataset counts towards its codec's curve: every version that has the codec must
 * have a ratio for it on the same data. Adding or changing a dataset would otherwise look like a change in
 * the codec. `codecs` has the specs of each version. */
static bool is_comparable(baseline_history history, const key_index *codecs, const result *row) {
    for (size_t v = 0; v < history.count; v++) {
        if (find_text_key(&codecs[v], row->codec) == NO_KEY) continue;
        const result *then = find_result(&history.items[v].sizes, row->dataset->name, row->codec);
        if (!has_ratio(then) || strcmp(then->dataset->checksum, row->dataset->checksum) != 0) return false;
    }
    return true;
}

/* Adds the curve of one codec of the newest version: the geometric mean of its ratios in each version. */
static void trace_codec(baseline_history history, const key_index *codecs, const result *newest_row,
                        curve_set *curves) {
    const result_set *newest = &history.items[history.count - 1].sizes;
    const char *spec = newest_row->codec;
    words datasets = {0};
    for (const result *row = newest->items; row < END_OF(*newest); row++)
        if (strcmp(row->codec, spec) == 0 && is_comparable(history, codecs, row))
            APPEND(datasets, row->dataset->name);
    for (size_t v = 0; datasets.count > 0 && v < history.count; v++) {
        if (find_text_key(&codecs[v], spec) == NO_KEY) continue;
        double sum = 0;
        for (size_t i = 0; i < datasets.count; i++)
            sum += log(ratio_of(find_result(&history.items[v].sizes, datasets.items[i], spec)));
        extend_curve(curves, newest_row, (figure_point){(double)v, exp(sum / (double)datasets.count)});
    }
    free(datasets.items);
}

static curve_set trace_codecs(baseline_history history) {
    key_index *codecs = allocate(history.count, sizeof *codecs), traced = {0};
    for (size_t v = 0; v < history.count; v++)
        for (const result *row = history.items[v].sizes.items; row < END_OF(history.items[v].sizes); row++)
            add_text_key(&codecs[v], row->codec);
    curve_set curves = {0};
    const result_set *newest = &history.items[history.count - 1].sizes;
    for (const result *row = newest->items; row < END_OF(*newest); row++)
        if (add_new_text_key(&traced, row->codec)) trace_codec(history, codecs, row, &curves);
    for (size_t v = 0; v < history.count; v++) free_key_index(&codecs[v]);
    free(codecs);
    free_key_index(&traced);
    return curves;
}

bool draw_history(figure_gallery *gallery, baseline_history history) {
    enum { MOST_LABELLED_COMMITS = 7 };
    assert(history.count > 0);
    curve_set curves = trace_codecs(history);
    if (curves.count == 0)
        return fail("no dataset has a ratio in every version of the baseline, so there is nothing to draw");
    double highest = 1;
    for (size_t i = 0; i < curves.count; i++)
        for (size_t p = 0; p < curves.items[i].count; p++) highest = MAX(highest, curves.items[i].items[p].y);

    figure fig;
    start_figure(
        &fig, gallery, "history", SUBJECT_OVERVIEW, "Compression ratio by commit",
        "Raw size divided by compressed size, at each commit that changed the baseline. Higher is better.");
    size_t newest = history.count - 1, stride = newest / MOST_LABELLED_COMMITS + 1;
    double padding = (double)MAX(newest, 1) / 25;
    fig.x = (figure_axis){.least = -padding, .most = (double)newest + padding};
    for (size_t v = newest % stride; v <= newest; v += stride)
        add_tick(&fig.x, (double)v, history.items[v].label);
    fig.y = linear_axis(0, 1.08 * highest, 6);
    add_curves(&fig, &curves, "ratio", "commit");
    return finish_figure(
        &fig,
        "Each point is a geometric mean over the datasets that never changed and that the codec "
        "could hold at every commit. Sizes are the same on every CPU.",
        (ranking_list){0});
}
