/* Label placement by simulated annealing. Each label in turn tries a random place round its mark, and keeps
 * it if the cost falls, or rises by less than the heat allows. The heat sinks to nothing, so the labels first
 * shake loose and then settle.
 *
 * The cost is in pixels of distance from the mark. Two marks 5 pixels apart both want their label at the
 * right; the overlap costs 5,000, so one moves to the left, or 30 pixels out on a leader line for 40. Since
 * covering anything costs more than any other fault can, it remains only where there is no room, and the
 * caller then makes more.
 *
 * The random numbers are seeded, so the same results give the same figure. */
#include "harness/figures/placement.h"

#include "common/random.h"

enum { MARK_RADIUS = 5, NEAR = 8, ANGLES = 24, TRIES_PER_LABEL = 3000 };

/* In pixels of distance that avoiding each is worth. */
enum {
    COVERS = 5000,
    STRIKES_LABEL = 300,
    ON_WHISKER = 120,
    STRIKES_MARK = 45,
    ON_LINE = 45,
    CROSSES = 35,
    NEEDS_LEADER = 10,
    MISLEADS = 60
};

static segment box_of(const label *one) {
    return (segment){{one->place.x - 2, one->place.y - LABEL_HEIGHT / 2.0},
                     {one->place.x + one->width + 2, one->place.y + LABEL_HEIGHT / 2.0}};
}

static segment box_round(spot at) {
    return (segment){{at.x - MARK_RADIUS, at.y - MARK_RADIUS}, {at.x + MARK_RADIUS, at.y + MARK_RADIUS}};
}

static bool overlap(segment a, segment b) {
    return a.from.x < b.to.x && b.from.x < a.to.x && a.from.y < b.to.y && b.from.y < a.to.y;
}

static bool is_left_of(segment line, spot at) {
    return (line.to.x - line.from.x) * (at.y - line.from.y) >
           (line.to.y - line.from.y) * (at.x - line.from.x);
}

static bool cross(segment a, segment b) {
    return is_left_of(a, b.from) != is_left_of(a, b.to) && is_left_of(b, a.from) != is_left_of(b, a.to);
}

/* A line through a box crosses one of its diagonals. */
static bool strikes(segment line, segment box) {
    return cross(line, box) || cross(line, (segment){{box.from.x, box.to.y}, {box.to.x, box.from.y}});
}

static spot nearest_in(segment box, spot at) {
    return (spot){MIN(MAX(at.x, box.from.x), box.to.x), MIN(MAX(at.y, box.from.y), box.to.y)};
}

static double distance(spot a, spot b) {
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}
static double distance_to(segment box, spot at) {
    return distance(at, nearest_in(box, at));
}

static double overhang(const label *one) {
    return MAX(one->whisker - MARK_RADIUS + 2, 0);
}

/* A label may stand anywhere along a whisker: this is the mark, slid along its own towards the box. */
static spot anchor_of(const label *of, segment box) {
    double wanted = nearest_in(box, of->mark).x;
    return (spot){MIN(MAX(wanted, of->mark.x - overhang(of)), of->mark.x + overhang(of)), of->mark.y};
}

static bool is_on_whisker(segment box, const label *of) {
    return overlap(box, (segment){{of->mark.x - of->whisker, of->mark.y - MARK_RADIUS},
                                  {of->mark.x + of->whisker, of->mark.y + MARK_RADIUS}});
}

bool leader_of(const label *one, segment *leader) {
    spot mark = anchor_of(one, box_of(one)), end = nearest_in(box_of(one), mark);
    double length = distance(mark, end);
    if (length <= NEAR) return false;
    double share = MARK_RADIUS / length;
    *leader = (segment){{mark.x + share * (end.x - mark.x), mark.y + share * (end.y - mark.y)}, end};
    return true;
}

static bool is_clear(const layout *it, const label *one) {
    segment box = box_of(one);
    if (box.from.x < it->room.from.x || box.to.x > it->room.to.x || box.from.y < it->room.from.y ||
        box.to.y > it->room.to.y)
        return false;
    for (const label *other = it->labels; other < it->labels + it->label_count; other++)
        if (overlap(box, box_round(other->mark)) || (other != one && overlap(box, box_of(other))))
            return false;
    return true;
}

/* What it costs that `one` lies where it does, for `other`. */
static double harm(const label *one, const label *other) {
    segment leader, box = box_of(one);
    double cost = ON_WHISKER * is_on_whisker(box, other);
    if (!leader_of(one, &leader))
        return cost + MISLEADS * (distance_to(box, anchor_of(other, box)) < NEAR + 2);
    segment other_leader;
    return cost + STRIKES_LABEL * strikes(leader, box_of(other)) +
           STRIKES_MARK * strikes(leader, box_round(other->mark)) +
           CROSSES / 2.0 * (leader_of(other, &other_leader) && cross(leader, other_leader));
}

/* Round the label, the mark and the whisker. Two whose extents lie apart do each other no harm. */
static segment extent_of(const label *one) {
    segment box = box_of(one);
    double side = one->whisker + NEAR;
    return (segment){{MIN(box.from.x - NEAR, one->mark.x - side), MIN(box.from.y, one->mark.y) - NEAR},
                     {MAX(box.to.x + NEAR, one->mark.x + side), MAX(box.to.y, one->mark.y) + NEAR}};
}

static double cost_of(const layout *it, const label *one) {
    segment box = box_of(one), extent = extent_of(one);
    double away = distance_to(box, anchor_of(one, box));
    double cost = COVERS * !is_clear(it, one) + away + NEEDS_LEADER * (away > NEAR) +
                  ON_WHISKER * is_on_whisker(box, one) + fabs(one->place.y - one->mark.y) / 4;
    for (const label *other = it->labels; other < it->labels + it->label_count; other++)
        if (other != one && overlap(extent, extent_of(other))) cost += harm(one, other) + harm(other, one);
    for (size_t i = 0; i < it->line_count; i++) cost += ON_LINE * strikes(it->lines[i], box);
    return cost;
}

static spot random_place(const label *one, uint64_t *state) {
    static const double reaches[] = {7.5, 7.5, 7.5, 14, 18, 24, 32, 42, 55, 70, 90, 120, 160};
    double angle = 2 * M_PI * (double)(next_random(state) % ANGLES) / ANGLES;
    double reach = reaches[next_random(state) % COUNT_OF(reaches)], right = cos(angle), down = sin(angle);
    double side = MIN(MAX(4 * right, -1), 1), level = MIN(MAX(2 * down, -1), 1);
    double slide = fabs(level) < 1 ? side * overhang(one) : 0;
    return (spot){round(one->mark.x + slide + reach * right + side * (one->width / 2 + 2) - one->width / 2),
                  round(one->mark.y + reach * down + level * LABEL_HEIGHT / 2)};
}

bool place_labels(const layout *it) {
    uint64_t state = 0;
    for (size_t i = 0; i < it->label_count; i++) it->labels[i].place = random_place(&it->labels[i], &state);
    for (size_t round = 0; round < TRIES_PER_LABEL; round++) {
        double left = MAX(1 - 1.2 * (double)round / TRIES_PER_LABEL, 0), heat = 150 * left * left;
        for (label *one = it->labels; one < it->labels + it->label_count; one++) {
            spot before = one->place;
            double allowed = cost_of(it, one) + heat * (double)(next_random(&state) % 256) / 256;
            one->place = random_place(one, &state);
            if (cost_of(it, one) > allowed) one->place = before;
        }
    }
    for (size_t i = 0; i < it->label_count; i++)
        if (!is_clear(it, &it->labels[i])) return false;
    return true;
}
