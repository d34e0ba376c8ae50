/* Size against speed, or the time of a query: all codecs with their Pareto frontier, or one codec along a
 * parameter. */
#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "harness/figures/dataset_figure.h"
#include "harness/figures/kinds.h"
#include "harness/figures/placement.h"
#include "harness/results/ties.h"
#include "harness/results/wording.h"

enum { CROWD = 16 };

typedef struct {
    const result *of;
    spot at; /* speed or time, and bits per value */
    speed measured;
    const char *name;
    bool joined, quiet; /* the first: on the line that is drawn through some points */
} point;

typedef struct {
    point *items; /* from the smallest, unless they follow a parameter */
    size_t count;
    const char *floor_name;
    double floor;
    bool omits_smaller;          /* whether --codec hides a codec that is smaller than all of these */
    bool has_floor, has_outlier; /* on the chart; above it */
} cloud;

static cloud cloud_of(ranking ranked, operation_id id) {
    floor_mark lead = floor_of(ranked.dataset, true);
    cloud points = {.floor = per_value(ranked.dataset, lead.bits)};
    points.floor_name = say("%s %s", lead.name, figure_text(points.floor));
    for (const result *one = ranked.items; one < END_OF(ranked); one++)
        if (has_speed(one, id) && one->bytes > 0)
            APPEND(
                points,
                (point){one, {one->timings[id].figure, bits_per_value(one)}, .measured = speed_of(one, id)});
    points.omits_smaller = ranked.smallest.bytes < ranked.items[0].bytes;
    return points;
}

/* ---- Axes ---- */

static void set_speed_axis(figure *it, const cloud *points, double left) {
    double least = INFINITY, most = 0;
    for (const point *one = points->items; one < END_OF(*points); one++) {
        least = MIN(least, one->at.x);
        most = MAX(most, one->at.x);
    }
    double padding = 1.1 * pow(most / least, 0.07);
    it->x = log_axis(least / padding, most * padding, 9);
    it->x.from = left;
    it->x.to = FIGURE_WIDTH - MARGIN - 8;
}

/* The contest is within a few percent of the smallest, so that gets the room: about half of the height goes
 * to the smaller half of the codecs. A floor far from them is left off, and outliers are pinned to the top
 * with their size in their name. Returns the width of the tics' labels. */
static double set_size_axis(figure *it, cloud *points, double limit) {
    double smallest = points->items[0].at.y, median = points->items[points->count / 2].at.y,
           most = smallest * 1.02;
    for (const point *one = points->items; one < END_OF(*points); one++)
        if (one->at.y <= limit) most = MAX(most, one->at.y);
    double unit = MAX(smallest / 100, (median - smallest) / 20), widest = 0;
    points->has_floor =
        points->floor > 0 && points->floor >= smallest - 4 * unit && points->floor <= most * 1.5;
    double drawn = points->has_floor ? points->floor : smallest;
    it->y = stretched_axis(MIN(smallest, drawn), MAX(most, drawn), unit, smallest,
                           points->omits_smaller ? "smallest shown" : "smallest");
    for (point *one = points->items; one < END_OF(*points); one++) {
        if (one->at.y <= most) continue;
        one->name = say("%s ↑%s", one->name, figure_text(one->at.y));
        one->at.y = (MAX(most, drawn) + it->y.most) / 2;
        points->has_outlier = true;
    }
    for (size_t i = 0; i < it->y.tic_count; i++) widest = MAX(widest, text_width(it->y.labels[i], LABEL));
    return widest;
}

static void set_axes(figure *it, cloud *points, double limit) {
    set_speed_axis(it, points, round(MARGIN + 10 + set_size_axis(it, points, limit)));
}

/* ---- Marks and labels ---- */

static lettering lettering_of(const point *one) {
    return one->joined ? STRONG : one->quiet ? SMALL : LABEL;
}

/* One label for each point and then the floor, and the lines that labels should keep off. */
static layout lay_out(const figure *it, const cloud *points, label *labels, segment *lines) {
    layout plan = {{{it->x.from + 2, it->y.to}, {FIGURE_WIDTH - 4, it->y.from - 2}}, labels, 0, lines, 0};
    const point *last = NULL;
    for (const point *one = points->items; one < END_OF(*points); one++) {
        spot mark = on_page(it, one->at);
        labels[plan.label_count++] =
            (label){.mark = mark,
                    .whisker = pixel_of(it->x, one->at.x * (1 + one->measured.spread)) - mark.x,
                    .width = text_width(one->name, lettering_of(one))};
        if (one->joined && last)
            lines[plan.line_count++] = (segment){on_page(it, last->at), on_page(it, one->at)};
        if (one->joined) last = one;
    }
    if (!points->has_floor) return plan;
    double y = pixel_of(it->y, points->floor);
    labels[plan.label_count++] =
        (label){.mark = {it->x.from + 4, y}, .width = text_width(points->floor_name, LABEL)};
    lines[plan.line_count++] = (segment){{it->x.from, y}, {it->x.to, y}};
    return plan;
}

static void put_label(figure *it, const label *one, lettering kind, const char *text) {
    segment leader;
    if (leader_of(one, &leader)) put_line(it, PAGE, LEADER, leader.from, leader.to, it->colours->faint);
    put_text(it, kind, one->place, kind == SMALL ? it->colours->faint : it->colours->ink, text);
}

/* A whisker with upright ends, which show beside the mark even where the spread is narrower than it. */
static void put_spread(figure *it, const point *one, uint32_t colour) {
    if (one->measured.spread <= 0) return;
    double y = pixel_of(it->y, one->at.y), half = one->quiet ? 4 : 7;
    const double ends[] = {MAX(one->at.x / (1 + one->measured.spread), it->x.least),
                           MIN(one->at.x * (1 + one->measured.spread), it->x.most)};
    put_line(it, 1, LEADER, (spot){ends[0], one->at.y}, (spot){ends[1], one->at.y}, colour);
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        put_line(it, 1, LEADER, (spot){ends[i], value_at_pixel(it->y, y - half)},
                 (spot){ends[i], value_at_pixel(it->y, y + half)}, colour);
}

static void put_mark(figure *it, const point *one) {
    family_style family = style_of(one->of);
    uint32_t colour = blend(it->colours->paper, it->colours->families[family], one->quiet ? 0.6 : 1);
    put_spread(it, one, colour);
    (one->quiet ? put_small_point : put_point)(
        it, 1, one->at, colour, family_shape(family, !is_noisy(one->measured)), one->of->codec);
}

static void draw_cloud(figure *it, const cloud *points, const label *labels) {
    const point *last = NULL;
    for (const point *one = points->items; one < END_OF(*points); one++) {
        if (one->joined && last)
            put_line(it, 1, LINE, last->at, one->at, blend(it->colours->paper, it->colours->faint, 0.7));
        if (one->joined) last = one;
        put_mark(it, one);
        put_label(it, labels++, lettering_of(one), one->name);
    }
    if (!points->has_floor) return;
    put_line(it, 1, DASHED, (spot){it->x.least, points->floor}, (spot){it->x.most, points->floor},
             it->colours->ink);
    put_label(it, labels, LABEL, points->floor_name);
}

static char *remarks_on(const cloud *points, ranking ranked, operation_id id) {
    bool has_noise = false;
    for (const point *one = points->items; one < END_OF(*points); one++) has_noise |= is_noisy(one->measured);
    return format_text(
        "Whiskers show how far another run may differ. %s%s%s%s",
        has_noise ? "A hollow mark was too noisy to rank. " : "",
        points->has_outlier ? "↑ lies above the chart, at that size. " : "",
        points->has_floor ? "" : say("Off the chart: %s. ", points->floor_name),
        !is_query(id) && small_data_warning(ranked) ? "So little data flatters codecs with branches. " : "");
}

/* The panel grows until the labels have room. */
static bool finish_scatter(figure *it, cloud *points, ranking ranked, operation_id id) {
    enum { MOST_TRIES = 8 };
    label *labels = allocate(points->count + 1, sizeof *labels);
    segment *lines = allocate(points->count + 1, sizeof *lines);
    add_lines(it, STRONG, it->colours->ink, "bits per value (the scale is stretched near the smallest)");
    double top = it->cursor, height = 260 + 7 * (double)points->count;
    for (int tries = 0; tries < MOST_TRIES; tries++, height *= 1.25) {
        it->cursor = top;
        it->panels = 0;
        add_panel(it, NULL, round(height));
        layout plan = lay_out(it, points, labels, lines);
        if (place_labels(&plan)) break;
        if (tries + 1 == MOST_TRIES) note("labels overlap in %s; --codec chooses fewer", it->about.name);
    }
    draw_cloud(it, points, labels);
    add_x_title(it,
                say("%s %s (log scale)", operations[id].name,
                    !is_query(id)                            ? "speed, millions of values per second"
                    : operations[id].kind == OPERATION_POINT ? "time, nanoseconds per query"
                                                             : "time, nanoseconds per value of both lists"));
    char *remarks = remarks_on(points, ranked, id);
    bool ok = finish_dataset_figure(it, ranked, remarks);
    free(remarks);
    free(labels);
    free(lines);
    free(points->items);
    return ok;
}

/* ---- The two figures ---- */

/* What a reader looks for: the codecs that other systems ship, and their own. */
static bool is_well_known(const result *one) {
    return has_role(one, ROLE_WELL_KNOWN) || has_role(one, ROLE_REFERENCE) || is_plugin(one);
}

bool draw_frontier(gallery *drawn, ranking ranked, operation_id id) {
    cloud points = cloud_of(ranked, id);
    if (points.count == 0) return true;
    const char *dataset = ranked.dataset->name;
    figure it;
    start_figure(&it, drawn, operations[id].name, dataset, dataset,
                 format_text("Size against %s %s on %s", operations[id].name, is_query(id) ? "time" : "speed",
                             dataset_name(drawn->names, ranked.dataset)));
    add_lines(&it, NOTE, it.colours->faint,
              say("Lower %s is better. The line joins the frontier, in bold: each is clearly faster than all "
                  "that are smaller.",
                  is_query(id) ? "left" : "right"));
    ranking shown = {0};
    for (point *one = points.items; one < END_OF(points); one++) {
        one->name = codec_label(&it, one->of);
        one->joined = is_on_frontier(ranked, one->of, id);
        one->quiet = points.count >= CROWD && !one->joined && !is_well_known(one->of);
        APPEND(shown, *one->of);
    }
    add_legend(&it, shown, true);
    free(shown.items);
    set_axes(&it, &points, outlier_limit(ok_results(ranked)));
    return finish_scatter(&it, &points, ranked, id);
}

/* The swept parameter comes last in the spec. */
static const char *last_setting(const char *spec) {
    const char *start = spec + strlen(spec);
    while (start > spec && start[-1] != ',' && start[-1] != ':') start--;
    return start;
}

static int by_setting(const void *left, const void *right) {
    const point *a = left, *b = right;
    size_t a_length = strlen(a->name), b_length = strlen(b->name);
    return a_length != b_length ? (a_length > b_length) - (a_length < b_length) : strcmp(a->name, b->name);
}

bool draw_trade_off(gallery *drawn, ranking ranked) {
    cloud points = cloud_of(ranked, DECODING);
    if (points.count == 0) return true;
    for (point *one = points.items; one < END_OF(points); one++) {
        one->name = fitted_name(last_setting(one->of->codec));
        one->joined = true;
    }
    const char *sweep = ranked.dataset->sweep;
    figure it;
    start_figure(&it, drawn, "sweep", sweep, SUBJECT_SWEEPS,
                 format_text("%.*s on %s, by its parameter “%s”", (int)bf_spec_name_length(sweep), sweep,
                             dataset_name(drawn->names, ranked.dataset), last_setting(sweep)));
    add_lines(&it, NOTE, it.colours->faint,
              "Size against decode speed. Lower right is better. The line follows the parameter upwards.");
    set_axes(&it, &points, INFINITY);
    sort_items(points.items, points.count, sizeof(point), by_setting);
    return finish_scatter(&it, &points, ranked, DECODING);
}
