/* Size against speed, or the time of a query: all codecs with their Pareto frontier, or one codec along a
 * parameter. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/contenders/contenders.h"
#include "harness/figures/dataset_figure.h"
#include "harness/figures/kinds.h"
#include "harness/figures/placement.h"
#include "harness/results/ties.h"
#include "harness/results/wording.h"

enum { FLOORS = 2 };

typedef struct {
    const cell *of;
    spot at; /* speed or time, and bits a value */
    phrase name;
    bool joined, noisy; /* the first: on the line that is drawn through some points */
} point;

typedef struct {
    point *items;
    size_t count;
    double floors[FLOORS]; /* 0 for one that is not drawn */
    bool has_noise, has_outlier;
} cloud;

static cloud cloud_of(cells block, activity way) {
    cloud points = {0};
    for (size_t i = 0; i < block.count; i++) {
        const cell *one = &block.items[i];
        speed measured = speed_of(one, way);
        if (!has_speed(one, way) || one->bytes == 0) continue;
        APPEND(points, (point){one,
                               {timing_figure(one, way), bits_per_value(one)},
                               fitted_name(one->codec),
                               false,
                               is_noisy(measured)});
        points.has_noise |= is_noisy(measured);
    }
    const cell *any = &block.items[0];
    points.floors[0] = per_value(any, any->bound_bits);
    if (any->range_bound_bits < 0.95 * any->bound_bits)
        points.floors[1] = per_value(any, any->range_bound_bits);
    return points;
}

/* Outliers are pinned to the top, with their size in their name. */
static void set_axes(figure *it, cloud *points, double limit) {
    spot least = points->items[0].at, most = least;
    for (size_t i = 0; i < points->count; i++) {
        spot at = points->items[i].at;
        least = (spot){MIN(least.x, at.x), MIN(least.y, at.y)};
        most = (spot){MAX(most.x, at.x), at.y <= limit ? MAX(most.y, at.y) : most.y};
    }
    for (size_t i = 0; i < FLOORS; i++) {
        if (points->floors[i] > 0) least.y = MIN(least.y, points->floors[i]);
        most.y = MAX(most.y, points->floors[i]);
    }
    spot padding = {1.1 * pow(most.x / least.x, 0.07), 1.005 * pow(most.y / least.y, 0.07)};
    it->x = log_axis(least.x / padding.x, most.x * padding.x, 9);
    it->y = log_axis(least.y / padding.y / padding.y, most.y * padding.y * padding.y, 10);
    it->x.from = MARGIN + 38;
    it->x.to = FIGURE_WIDTH - MARGIN - 8;
    for (point *one = points->items; one < END_OF(*points); one++) {
        if (one->at.y <= most.y) continue;
        one->name = say("%s ↑%s", one->name.text, figure_text(one->at.y).text);
        one->at.y = most.y * pow(padding.y, 1.5);
        points->has_outlier = true;
    }
}

static phrase floor_name(const cloud *points, size_t which) {
    return say("%s %s", which ? "floor up to each maximum" : "floor",
               figure_text(points->floors[which]).text);
}

static lettering lettering_of(const point *one) {
    return one->joined ? STRONG : LABEL;
}

/* One label for each point and then each floor, and the lines that labels should keep off. */
static layout lay_out(const figure *it, const cloud *points, label *labels, segment *lines) {
    layout plan = {{{it->x.from + 2, it->y.to}, {FIGURE_WIDTH - 4, it->y.from - 2}}, labels, 0, lines, 0};
    const point *last = NULL;
    for (const point *one = points->items; one < END_OF(*points); one++) {
        labels[plan.label_count++] =
            (label){.mark = on_page(it, one->at), .width = text_width(one->name.text, lettering_of(one))};
        if (one->joined && last)
            lines[plan.line_count++] = (segment){on_page(it, last->at), on_page(it, one->at)};
        if (one->joined) last = one;
    }
    for (size_t i = 0; i < FLOORS; i++) {
        if (points->floors[i] <= 0) continue;
        double y = pixel_of(it->y, points->floors[i]);
        labels[plan.label_count++] =
            (label){.mark = {it->x.from + 4, y}, .width = text_width(floor_name(points, i).text, LABEL)};
        lines[plan.line_count++] = (segment){{it->x.from, y}, {it->x.to, y}};
    }
    return plan;
}

static void put_label(figure *it, const label *one, lettering kind, const char *text) {
    segment leader;
    if (leader_of(one, &leader)) put_line(it, PAGE, LEADER, leader.from, leader.to, it->colours->faint);
    put_text(it, kind, one->place, it->colours->ink, text);
}

static void draw_cloud(figure *it, const cloud *points, const label *labels) {
    const point *last = NULL;
    for (const point *one = points->items; one < END_OF(*points); one++) {
        bf_family family = family_of(one->of->family, one->of->codec);
        if (one->joined && last)
            put_line(it, 1, LINE, last->at, one->at, blend(it->colours->paper, it->colours->faint, 0.55));
        if (one->joined) last = one;
        put_point(it, 1, one->at, it->colours->families[family], point_shape(family, !one->noisy),
                  one->of->codec);
        put_label(it, labels++, lettering_of(one), one->name.text);
    }
    for (size_t i = 0; i < FLOORS; i++) {
        double bits = points->floors[i];
        if (bits <= 0) continue;
        put_line(it, 1, i ? DOTTED : DASHED, (spot){it->x.least, bits}, (spot){it->x.most, bits},
                 it->colours->ink);
        put_label(it, labels++, LABEL, floor_name(points, i).text);
    }
}

/* The panel grows until the labels have room. */
static bool finish_scatter(figure *it, cloud *points, cells block, activity way) {
    enum { MOST_TRIES = 8 };
    label *labels = allocate(points->count + FLOORS, sizeof *labels);
    segment *lines = allocate(points->count + FLOORS, sizeof *lines);
    add_lines(it, STRONG, it->colours->ink, "bits a value (log scale)");
    double top = it->cursor, height = 260 + 10 * (double)points->count;
    for (int tries = 0; tries < MOST_TRIES; tries++, height *= 1.25) {
        it->cursor = top;
        it->panels = 0;
        add_panel(it, NULL, round(height));
        layout plan = lay_out(it, points, labels, lines);
        if (place_labels(&plan)) break;
        if (tries + 1 == MOST_TRIES) note("labels overlap in %s; --codec chooses fewer", it->about.name);
    }
    draw_cloud(it, points, labels);
    add_x_title(it, say("%s %s (log scale)", activity_name(way),
                        !is_query(way)   ? "speed, millions of values a second"
                        : way == SEEKING ? "time, nanoseconds a query"
                                         : "time, nanoseconds a value of both lists")
                        .text);
    char *remarks = format_text(
        "%s%s%s", points->has_outlier ? "↑ lies above the chart, at that size. " : "",
        points->has_noise ? "A hollow mark's speed was too noisy to rank. " : "",
        !is_query(way) && small_data_warning(block) ? "So little data flatters codecs with branches. " : "");
    bool ok = finish_dataset_figure(it, block, remarks);
    free(remarks);
    free(labels);
    free(lines);
    free(points->items);
    return ok;
}

bool draw_frontier(gallery *drawn, cells block, activity way) {
    cloud points = cloud_of(block, way);
    if (points.count == 0) return true;
    for (point *one = points.items; one < END_OF(points); one++)
        one->joined = is_on_frontier(block, one->of, way);
    const char *dataset = block.items[0].dataset;
    figure it;
    start_figure(&it, drawn, activity_name(way), dataset, dataset,
                 format_text("Size against %s %s on %s", activity_name(way), is_query(way) ? "time" : "speed",
                             dataset));
    add_lines(&it, NOTE, it.colours->faint,
              say("Lower %s is better. The line joins the Pareto frontier, in bold: each is clearly faster "
                  "than all that are smaller.",
                  is_query(way) ? "left" : "right")
                  .text);
    cells shown = {0};
    for (const point *one = points.items; one < END_OF(points); one++) APPEND(shown, *one->of);
    add_legend(&it, shown, true);
    free(shown.items);
    set_axes(&it, &points, outlier_limit(ok_cells(block)));
    return finish_scatter(&it, &points, block, way);
}

/* The swept parameter comes last in the spec. */
static const char *last_setting(const char *spec) {
    const char *start = spec + strlen(spec);
    while (start > spec && start[-1] != ',' && start[-1] != ':') start--;
    return start;
}

static int by_setting(const void *left, const void *right) {
    const point *a = left, *b = right;
    size_t a_length = strlen(a->name.text), b_length = strlen(b->name.text);
    return a_length != b_length ? (a_length > b_length) - (a_length < b_length)
                                : strcmp(a->name.text, b->name.text);
}

bool draw_trade_off(gallery *drawn, cells block) {
    cloud points = cloud_of(block, DECODING);
    if (points.count == 0) return true;
    for (point *one = points.items; one < END_OF(points); one++) {
        one->name = fitted_name(last_setting(one->of->codec));
        one->joined = true;
    }
    sort_items(points.items, points.count, sizeof(point), by_setting);
    const char *sweep = block.items[0].sweep;
    figure it;
    start_figure(&it, drawn, "sweep", sweep, SUBJECT_SWEEPS,
                 format_text("Size against decode speed along %s", sweep));
    add_lines(&it, NOTE, it.colours->faint, "Lower right is better. The line follows the parameter upwards.");
    set_axes(&it, &points, INFINITY);
    return finish_scatter(&it, &points, block, DECODING);
}
