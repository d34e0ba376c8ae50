#include "harness/gate/compare.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"
#include "harness/contenders/contenders.h"
#include "harness/results/wording.h"

/* Percent, for a codec that wraps a library. An older baseline does not say which version it was made with,
 * and two builds of one version may differ a little. */
#define BASELINE_TOLERANCE 1.0

/* The most by which copy may gain on all other codecs by chance. */
#define MOST_LUCK 1.1

/* A spread is right nine times in ten, and the gate must be right for hundreds of speeds at once. One that is
 * wider than this rests on few laps, and can be far out. */
#define WIDE_SPREAD 0.1

static void record(changes *found, bool trips, const char *kind, const cell *one, const char *codec,
                   const char *detail) {
    APPEND(*found, (change){trips, kind, one->dataset, codec, detail});
    if (!trips) return;
    change newest = found->items[found->count - 1];
    memmove(&found->items[found->tripped + 1], &found->items[found->tripped],
            (found->count - 1 - found->tripped) * sizeof newest);
    found->items[found->tripped++] = newest;
}

static const char *state_of(const cell *one) {
    if (is_ok(one)) return counted(one->bytes, "byte");
    return say("%s%s%s", status_names[one->status], *one->reason ? ": " : "", one->reason);
}

static bool library_differs(const cell *old, const cell *now) {
    return *old->library && *now->library && strcmp(old->library, now->library) != 0;
}

static void compare_sizes(const cell *old, const cell *now, gate_rules rules, changes *found) {
    double growth = (double)now->bytes - (double)old->bytes, allowed = rules.tolerance;
    if (allowed < 0) allowed = family_of(now->family, now->codec) == FAMILY_BASELINE ? BASELINE_TOLERANCE : 0;
    bool trips = 100 * growth > allowed * (double)old->bytes;
    const char *share = old->bytes ? say(", %s%s%%", growth > 0 ? "+" : "-",
                                         figure_text(100 * fabs(growth) / (double)old->bytes))
                                   : "";
    const char *detail = say("%s -> %s (%s%s%s)", grouped((double)old->bytes), state_of(now),
                             growth > 0 ? "+" : "", grouped(growth), share);
    if (library_differs(old, now))
        record(found, false, "new library", now, now->codec,
               say("%s; %s, was %s", detail, now->library, old->library));
    else
        record(found, trips, trips ? "grew" : growth > 0 ? "tolerated" : "shrank", now, now->codec, detail);
}

/* Errors of speeds that are timed apart add as squares. */
static speed relative_to(const cell *yardstick, const cell *one, activity way) {
    speed own = speed_of(one, way), other = speed_of(yardstick, way);
    if (own.spread > WIDE_SPREAD) own.spread *= 3;
    return (speed){own.mints / other.mints, hypot(own.spread, other.spread)};
}

static int descending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

/* How much faster the machine ran, by the other codecs of the cell's dataset: the upper quartile of their
 * gains, so that it holds even where most of them got slower. */
static double gain_of_the_others(cells before, cells after, const cell *now, activity way) {
    struct {
        double *items;
        size_t count;
    } gains = {0};
    for (const cell *other = after.items; other < END_OF(after); other++) {
        if (other == now || !is_timed(other) || strcmp(other->dataset, now->dataset) != 0) continue;
        const cell *old = find_cell(before, other->dataset, other->codec);
        if (old && is_timed(old) && speed_of(old, way).mints > 0)
            APPEND(gains, speed_of(other, way).mints / speed_of(old, way).mints);
    }
    sort_items(gains.items, gains.count, sizeof(double), descending);
    double gain = gains.count ? gains.items[gains.count / 4] : 1;
    free(gains.items);
    return gain;
}

typedef struct {
    cells all;
    const cell *one, *copy;
} side;

/* A loss against copy that passes the limit is listed. It trips the gate unless it is within the spreads, or
 * is only a lucky run of copy: that is bound by memory, and now and then gains on all other codecs at
 * once. */
static void compare_speed(side before, side after, activity way, gate_rules rules, changes *found) {
    const cell *one = after.one;
    speed old = relative_to(before.copy, before.one, way), now = relative_to(after.copy, one, way);
    double least = 1 - rules.speed / 100;
    if (!(now.mints < old.mints * least)) return;
    double gain = speed_of(one, way).mints / speed_of(before.one, way).mints;
    bool was_luck = speed_of(after.copy, way).spread > 0 && now.mints > old.mints * least / MOST_LUCK &&
                    gain >= least * gain_of_the_others(before.all, after.all, one, way),
         is_sure = old.mints / now.mints - 1 > hypot(old.spread, now.spread) && !was_luck;
    record(found, is_sure, is_sure ? "slower" : "noisy", one, one->codec,
           say("%ss at %s%% of copy's speed, was %s%% (%.1f%%)%s", activity_name(way),
               figure_text(100 * now.mints), figure_text(100 * old.mints), 100 * (now.mints / old.mints - 1),
               is_sure ? "" : ", which may be noise; run --seconds lessens that"));
}

/* Returns whether they could be compared. */
static bool compare_speeds(cells before, cells after, const cell *old, const cell *now, gate_rules rules,
                           changes *found) {
    const cell *old_copy = find_cell(before, old->dataset, "copy"),
               *copy = find_cell(after, now->dataset, "copy");
    if (!is_timed(old) || !old_copy || !is_timed(old_copy)) return false;
    if (!is_timed(now) || !copy || !is_timed(copy)) {
        record(found, true, "not timed", now, now->codec, say("its speed, or copy's, is no longer there"));
        return false;
    }
    for (activity way = 0; way < DIRECTIONS && !library_differs(old, now); way++)
        compare_speed((side){before, old, old_copy}, (side){after, now, copy}, way, rules, found);
    return true;
}

static void record_other_data(const cell *now, changes *found) {
    for (size_t i = 0; i < found->count; i++)
        if (!*found->items[i].codec && strcmp(found->items[i].dataset, now->dataset) == 0) return;
    record(found, true, "data changed", now, "",
           say("the dataset's content differs, so its sizes cannot be compared"));
}

bool compare_results(cells before, cells after, gate_rules rules, changes *found) {
    size_t speeds_compared = 0;
    for (size_t i = 0; i < before.count; i++) {
        const cell *old = &before.items[i], *now = find_cell(after, old->dataset, old->codec);
        if (!now) {
            record(found, true, "vanished", old, old->codec, say("was %s", state_of(old)));
        } else if (is_faulty(now)) {
            record(found, true, is_faulty(old) ? "broken" : "broke", now, now->codec,
                   say("was %s, now %s", status_names[old->status], state_of(now)));
        } else if (*old->checksum && *now->checksum && strcmp(old->checksum, now->checksum) != 0) {
            record_other_data(now, found);
        } else if (old->status != now->status) {
            record(found, is_ok(old), is_ok(old) ? "broke" : "changed", now, now->codec,
                   say("was %s, now %s", status_names[old->status], state_of(now)));
        } else {
            size_t earlier = found->count;
            if (is_ok(now) && old->bytes != now->bytes) compare_sizes(old, now, rules, found);
            if (rules.speed >= 0) speeds_compared += compare_speeds(before, after, old, now, rules, found);
            found->unchanged += found->count == earlier;
        }
    }
    for (size_t i = 0; i < after.count; i++) {
        const cell *now = &after.items[i];
        if (!find_cell(before, now->dataset, now->codec))
            record(found, is_faulty(now), "new", now, now->codec, state_of(now));
    }
    return rules.speed < 0 || speeds_compared > 0 ||
           fail("--speed needs timed results on both sides, with the codec copy among them");
}
