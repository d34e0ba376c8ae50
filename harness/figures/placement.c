/* Label placement by simulated annealing. Each label in turn tries a random place around its mark. The label
 * moves there if its cost falls, or rises by less than a random part of the temperature. The temperature
 * sinks to zero, so the labels first move freely and then settle.
 *
 * A label's cost is its distance from its mark in pixels, plus a penalty for each flaw. Suppose that two
 * marks are 5 pixels apart, and both have their labels at the right. The overlap costs 5,000, so one label
 * moves to the left, or 30 pixels away on a leader line for a cost of 40. An overlap costs far more than any
 * other flaw, so it remains only where there is no room.
 *
 * The random numbers have a fixed seed, so the same results give the same figure. */
#include "harness/figures/placement.h"

#include "common/random.h"

enum {
    MARK_RADIUS = 5,
    NEAR = 8, /* a label within this distance of its mark needs no leader */
    ANGLES = 24,
    ROUNDS = 3000,
    START_TEMPERATURE = 150
};

/* The penalties: how many pixels of distance it is worth to avoid each flaw. */
enum {
    COST_OVERLAP = 5000,           /* the label covers a mark or another label, or leaves the bounds */
    COST_LEADER_ON_LABEL = 300,    /* its leader crosses another label */
    COST_LABEL_ON_ERROR_BAR = 120, /* the label covers an error bar */
    COST_AMBIGUOUS = 60,           /* the label has no leader, and is also near another mark */
    COST_LEADER_ON_MARK = 45,
    COST_LABEL_ON_LINE = 45,
    COST_LEADERS_CROSS = 35,
    COST_LEADER = 10
};

/* ---- Geometry ---- */

static bool boxes_overlap(point_pair a, point_pair b) {
    return a.from.x < b.to.x && b.from.x < a.to.x && a.from.y < b.to.y && b.from.y < a.to.y;
}

static bool is_left_of(point_pair line, figure_point at) {
    return (line.to.x - line.from.x) * (at.y - line.from.y) >
           (line.to.y - line.from.y) * (at.x - line.from.x);
}

static bool lines_cross(point_pair a, point_pair b) {
    return is_left_of(a, b.from) != is_left_of(a, b.to) && is_left_of(b, a.from) != is_left_of(b, a.to);
}

/* A line that passes through a box crosses one of the box's diagonals. */
static bool line_crosses_box(point_pair line, point_pair box) {
    return lines_cross(line, box) ||
           lines_cross(line, (point_pair){{box.from.x, box.to.y}, {box.to.x, box.from.y}});
}

static figure_point nearest_in_box(point_pair box, figure_point at) {
    return (figure_point){MIN(MAX(at.x, box.from.x), box.to.x), MIN(MAX(at.y, box.from.y), box.to.y)};
}

static double distance(figure_point a, figure_point b) {
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

static double distance_to_box(point_pair box, figure_point at) {
    return distance(at, nearest_in_box(box, at));
}

/* ---- The parts of a label ---- */

static point_pair text_box(const mark_label *label) {
    double half_height = LABEL_HEIGHT / 2.0 + label->margin;
    return (point_pair){{label->place.x - 2, label->place.y - half_height},
                        {label->place.x + label->width + 2, label->place.y + half_height}};
}

/* Returns the box around a label's mark that reaches `reach` pixels to the left and to the right. */
static point_pair box_around_mark(const mark_label *label, double reach) {
    figure_point at = label->mark;
    double radius = MARK_RADIUS + label->margin;
    return (point_pair){{at.x - reach, at.y - radius}, {at.x + reach, at.y + radius}};
}

static point_pair mark_box(const mark_label *label) {
    return box_around_mark(label, MARK_RADIUS + label->margin);
}

static point_pair error_bar_box(const mark_label *label) {
    return box_around_mark(label, label->error_bar);
}

/* Returns how far the error bar sticks out of the mark. */
static double overhang(const mark_label *label) {
    return MAX(label->error_bar - MARK_RADIUS + 2, 0);
}

/* A text belongs to a mark if it is near any part of the mark's error bar. Returns the point of the label's
 * error bar that is nearest to a box. */
static figure_point anchor_of(const mark_label *label, point_pair box) {
    double wanted = nearest_in_box(box, label->mark).x, x = label->mark.x;
    return (figure_point){MIN(MAX(wanted, x - overhang(label)), x + overhang(label)), label->mark.y};
}

bool leader_of(const mark_label *label, point_pair *leader) {
    figure_point start = anchor_of(label, text_box(label)), end = nearest_in_box(text_box(label), start);
    double length = distance(start, end);
    if (length <= NEAR + label->margin) return false;
    double skipped = MARK_RADIUS / length; /* the line starts at the edge of the mark */
    *leader =
        (point_pair){{start.x + skipped * (end.x - start.x), start.y + skipped * (end.y - start.y)}, end};
    return true;
}

/* Returns a box around the text, the mark and the error bar, with a margin. Two labels whose extents do not
 * overlap cannot add to each other's cost. */
static point_pair extent_of(const mark_label *label) {
    point_pair box = text_box(label);
    figure_point mark = label->mark;
    double side = label->error_bar + NEAR;
    return (point_pair){{MIN(box.from.x - NEAR, mark.x - side), MIN(box.from.y, mark.y) - NEAR},
                        {MAX(box.to.x + NEAR, mark.x + side), MAX(box.to.y, mark.y) + NEAR}};
}

/* ---- Costs ---- */

/* Returns whether a label is within the bounds, and covers no mark and no other label. */
static bool is_clear(const label_layout *layout, const mark_label *label) {
    if (label->width == 0) return true;
    point_pair box = text_box(label), bounds = layout->bounds;
    if (box.from.x < bounds.from.x || box.to.x > bounds.to.x || box.from.y < bounds.from.y ||
        box.to.y > bounds.to.y)
        return false;
    for (const mark_label *other = layout->labels; other < layout->labels + layout->label_count; other++)
        if (boxes_overlap(box, mark_box(other)) || (other != label && boxes_overlap(box, text_box(other))))
            return false;
    return true;
}

/* Returns the penalties for what the text and leader of `label` do to `other`. This is called for both orders
 * of a pair, so each call counts half of the penalty for leaders that cross. */
static double cost_to_other(const mark_label *label, const mark_label *other) {
    point_pair leader, other_leader, box = text_box(label);
    double cost = COST_LABEL_ON_ERROR_BAR * boxes_overlap(box, error_bar_box(other));
    if (!leader_of(label, &leader))
        return cost + COST_AMBIGUOUS * (distance_to_box(box, anchor_of(other, box)) < NEAR + 2);
    return cost + COST_LEADER_ON_LABEL * line_crosses_box(leader, text_box(other)) +
           COST_LEADER_ON_MARK * line_crosses_box(leader, mark_box(other)) +
           COST_LEADERS_CROSS / 2.0 * (leader_of(other, &other_leader) && lines_cross(leader, other_leader));
}

/* Returns all the costs that depend on one label's place. A small cost for the difference in height prefers a
 * label beside its mark to one above or below it. The sum is left unfinished once it exceeds `limit`. */
static double cost_of(const label_layout *layout, const mark_label *label, double limit) {
    point_pair box = text_box(label), extent = extent_of(label);
    double away = distance_to_box(box, anchor_of(label, box));
    double cost = COST_OVERLAP * !is_clear(layout, label) + away +
                  COST_LEADER * (away > NEAR + label->margin) +
                  COST_LABEL_ON_ERROR_BAR * boxes_overlap(box, error_bar_box(label)) +
                  fabs(label->place.y - label->mark.y) / 4;
    for (const mark_label *other = layout->labels; other < layout->labels + layout->label_count; other++) {
        if (cost > limit) return cost;
        if (other != label && boxes_overlap(extent, extent_of(other)))
            cost += cost_to_other(label, other) + cost_to_other(other, label);
    }
    for (size_t i = 0; i < layout->line_count; i++)
        cost += COST_LABEL_ON_LINE * line_crosses_box(layout->lines[i], box);
    return cost;
}

/* ---- The search ---- */

/* Picks a point at a random angle and distance from the mark, and puts the text on the far side of that
 * point. `across` runs from -1 for text to the left of the point to 1 for text to the right, and `down`
 * likewise from above to below. Text that is about level with the mark also moves past the end of the error
 * bar. */
static figure_point random_place(const mark_label *label, uint64_t *state) {
    if (label->width == 0) return label->mark;
    static const double distances[] = {7.5, 7.5, 7.5, 14, 18, 24, 32, 42, 55, 70, 90, 120, 160};
    double angle = 2 * M_PI * (double)(next_random(state) % ANGLES) / ANGLES;
    double reach = distances[next_random(state) % COUNT_OF(distances)] + label->margin, cosine = cos(angle),
           sine = sin(angle);
    double across = MIN(MAX(4 * cosine, -1), 1), down = MIN(MAX(2 * sine, -1), 1);
    double slide = fabs(down) < 1 ? across * overhang(label) : 0, half = label->width / 2;
    return (figure_point){round(label->mark.x + slide + reach * cosine + across * (half + 2) - half),
                          round(label->mark.y + reach * sine + down * (LABEL_HEIGHT / 2.0 + label->margin))};
}

static size_t count_overlapping(const label_layout *layout) {
    size_t count = 0;
    for (size_t i = 0; i < layout->label_count; i++) count += !is_clear(layout, &layout->labels[i]);
    return count;
}

size_t place_labels(const label_layout *layout) {
    uint64_t state = 0;
    mark_label *labels = layout->labels, *end = labels + layout->label_count;
    for (mark_label *label = labels; label < end; label++) label->place = random_place(label, &state);
    for (size_t done = 0; done < ROUNDS; done++) {
        /* Overlaps cost so much that they are resolved first. If many remain early on, there is no room. */
        if (done == ROUNDS / 10 && count_overlapping(layout) >= MANY_OVERLAPS) break;
        /* The last sixth of the rounds run at a temperature of zero. */
        double warmth = MAX(1 - 1.2 * (double)done / ROUNDS, 0),
               temperature = START_TEMPERATURE * warmth * warmth;
        for (mark_label *label = labels; label < end; label++) {
            if (label->width == 0) continue;
            figure_point before = label->place;
            double allowed =
                cost_of(layout, label, INFINITY) + temperature * (double)(next_random(&state) % 256) / 256;
            label->place = random_place(label, &state);
            if (cost_of(layout, label, allowed) > allowed) label->place = before;
        }
    }
    return count_overlapping(layout);
}
