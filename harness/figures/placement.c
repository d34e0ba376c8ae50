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

bool leader_of(const label *one, segment *leader) {
    spot mark = one->mark, end = nearest_in(box_of(one), mark);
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
    if (!leader_of(one, &leader)) return distance_to(box, other->mark) < NEAR + 2 ? MISLEADS : 0;
    segment other_leader;
    return STRIKES_LABEL * strikes(leader, box_of(other)) +
           STRIKES_MARK * strikes(leader, box_round(other->mark)) +
           CROSSES / 2.0 * (leader_of(other, &other_leader) && cross(leader, other_leader));
}

static double cost_of(const layout *it, const label *one) {
    segment box = box_of(one);
    double away = distance_to(box, one->mark);
    double cost = COVERS * !is_clear(it, one) + away + NEEDS_LEADER * (away > NEAR) +
                  fabs(one->place.y - one->mark.y) / 4;
    for (const label *other = it->labels; other < it->labels + it->label_count; other++)
        if (other != one) cost += harm(one, other) + harm(other, one);
    for (size_t i = 0; i < it->line_count; i++) cost += ON_LINE * strikes(it->lines[i], box);
    return cost;
}

static spot random_place(const label *one, uint64_t *state) {
    static const double reaches[] = {7.5, 7.5, 7.5, 14, 18, 24, 32, 42, 55, 70, 90, 120, 160};
    double angle = 2 * M_PI * (double)(next_random(state) % ANGLES) / ANGLES;
    double reach = reaches[next_random(state) % COUNT_OF(reaches)], right = cos(angle), down = sin(angle);
    double side = MIN(MAX(4 * right, -1), 1), level = MIN(MAX(2 * down, -1), 1);
    return (spot){round(one->mark.x + reach * right + side * (one->width / 2 + 2) - one->width / 2),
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
