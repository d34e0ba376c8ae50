#include "harness/results/advice.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "harness/results/ties.h"

static double decoding_seconds(const result *one, double mints) {
    return (double)one->dataset->count / mints / 1e6;
}

static double seconds_at(const result *one, double bandwidth, double mints) {
    return (double)one->bytes / bandwidth + decoding_seconds(one, mints);
}

double seconds_to_values(const result *one, double bandwidth) {
    return seconds_at(one, bandwidth, speed_of(one, DECODING).mints);
}

static bool is_clearly_sooner(const result *one, const result *other, double bandwidth) {
    if (!is_timed(other)) return one->bytes < other->bytes;
    return is_timed(one) && seconds_at(one, bandwidth, slowest_of(speed_of(one, DECODING))) <
                                seconds_at(other, bandwidth, fastest_of(speed_of(other, DECODING)));
}

static bool is_ours(const result *one) {
    return !is_baseline(one) && !is_plugin(one);
}

static bool shrinks(const result *one) {
    return is_ok(one) && !has_role(one, ROLE_REFERENCE) && one->bytes < one->dataset->raw_bytes;
}

/* The bandwidth from which the larger and faster of two codecs is the sooner. */
static double break_even(const result *smaller, const result *faster) {
    return (double)(faster->bytes - smaller->bytes) /
           (decoding_seconds(smaller, speed_of(smaller, DECODING).mints) -
            decoding_seconds(faster, speed_of(faster, DECODING).mints));
}

/* Each codec's time is a straight line in 1 / bandwidth, and the steps are the lower envelope of those lines.
 * The codecs come from the smallest up. One that is not clearly faster than the last step only costs bytes;
 * one that is takes over where it breaks even, and removes the steps that it overtakes before they begin. */
static void add_step(advice *it, const result *one) {
    if (it->steps.count > 0 &&
        !is_clearly_faster(speed_of(one, DECODING),
                           speed_of(it->steps.items[it->steps.count - 1].winner, DECODING)))
        return;
    double from = 0;
    for (; it->steps.count > 0; it->steps.count--, from = 0) {
        step *last = &it->steps.items[it->steps.count - 1];
        last->to = from = break_even(last->winner, one);
        if (from > last->from) break;
    }
    it->steps.items[it->steps.count++] = (step){one, from, INFINITY};
}

static void choose(advice *it, ranking ranked) {
    it->steps.items = allocate(ranked.count, sizeof(step));
    for (const result *one = ranked.items; one < END_OF(ranked); one++) {
        it->library_ran |= is_ok(one) && is_ours(one);
        if (!shrinks(one) || !is_ours(one)) continue;
        if (!it->pick) it->pick = one;
        if (is_timed(one)) add_step(it, one);
    }
    for (size_t i = 0; i < it->steps.count && it->steps.items[i].from <= it->bandwidth; i++)
        it->pick = it->steps.items[i].winner;
}

static void find_rivals(advice *it, ranking ranked) {
    for (const result *one = ranked.items; one < END_OF(ranked) && is_ok(one); one++) {
        if (is_timed(one) && !has_role(one, ROLE_REFERENCE) &&
            (!it->fastest || speed_of(one, DECODING).mints > speed_of(it->fastest, DECODING).mints))
            it->fastest = one;
        if (!it->pick || one == it->pick || !shrinks(one) || is_timed(one) != is_timed(it->pick)) continue;
        if (is_ours(one) && !is_clearly_sooner(it->pick, one, it->bandwidth)) APPEND(it->ties, one->codec);
        if (!is_ours(one) && is_clearly_sooner(one, it->outsider ? it->outsider : it->pick, it->bandwidth))
            it->outsider = one;
    }
}

static bool is_searchable(const result *one) {
    return shrinks(one) && is_ours(one) && has_speed(one, operation_named("seek"));
}

static const result *choose_for_search(ranking ranked) {
    double quickest = INFINITY;
    for (const result *one = ranked.items; one < END_OF(ranked); one++)
        if (is_searchable(one)) quickest = fmin(quickest, one->timings[operation_named("seek")].figure);
    for (const result *one = ranked.items; one < END_OF(ranked); one++)
        if (is_searchable(one) && one->timings[operation_named("seek")].figure <= 1.5 * quickest) return one;
    return NULL;
}

advice advice_for(ranking ranked, double bandwidth) {
    if (bandwidth == 0) bandwidth = ranked.items[0].run->bandwidth;
    advice it = {.bandwidth = bandwidth > 0 ? bandwidth : DEFAULT_BANDWIDTH};
    choose(&it, ranked);
    find_rivals(&it, ranked);
    it.for_search = choose_for_search(ranked);
    return it;
}

void free_advice(advice *given) {
    free(given->steps.items);
    free(given->ties.items);
}
