#include "harness/results/advice.h"

#include <stdlib.h>

#include "common/memory.h"
#include "harness/contenders/contenders.h"
#include "harness/results/ties.h"

static double decoding_seconds(const cell *one, double mints) {
    return (double)one->count / mints / 1e6;
}

static double seconds_at(const cell *one, double bandwidth, double mints) {
    return (double)one->bytes / bandwidth + decoding_seconds(one, mints);
}

double seconds_to_values(const cell *one, double bandwidth) {
    return seconds_at(one, bandwidth, one->timed.decode.mints);
}

static bool is_clearly_sooner(const cell *one, const cell *other, double bandwidth) {
    if (!is_timed(other)) return one->bytes < other->bytes;
    return is_timed(one) && seconds_at(one, bandwidth, slowest_of(one->timed.decode)) <
                                seconds_at(other, bandwidth, fastest_of(other->timed.decode));
}

static bool is_ours(const cell *one) {
    return is_in_library(family_of(one->family, one->codec));
}

static bool shrinks(const cell *one) {
    return is_ok(one) && !is_copy(one) && one->bytes < one->raw_bytes;
}

/* The bandwidth from which the larger and faster of two codecs is the sooner. */
static double break_even(const cell *smaller, const cell *faster) {
    return (double)(faster->bytes - smaller->bytes) /
           (decoding_seconds(smaller, smaller->timed.decode.mints) -
            decoding_seconds(faster, faster->timed.decode.mints));
}

/* Each codec's time is a straight line in 1 / bandwidth, and the steps are the lower envelope of those lines.
 * The codecs come from the smallest up. One that is not clearly faster than the last step only costs bytes;
 * one that is takes over where it breaks even, and removes the steps that it overtakes before they begin. */
static void add_step(advice *it, const cell *one) {
    if (it->steps.count > 0 &&
        !is_clearly_faster(one->timed.decode, it->steps.items[it->steps.count - 1].winner->timed.decode))
        return;
    double from = 0;
    for (; it->steps.count > 0; it->steps.count--, from = 0) {
        step *last = &it->steps.items[it->steps.count - 1];
        last->to = from = break_even(last->winner, one);
        if (from > last->from) break;
    }
    it->steps.items[it->steps.count++] = (step){one, from, INFINITY};
}

static void choose(advice *it, cells block) {
    it->steps.items = allocate(block.count, sizeof(step));
    for (const cell *one = block.items; one < END_OF(block); one++) {
        it->library_ran |= is_ok(one) && is_ours(one);
        if (!shrinks(one) || !is_ours(one)) continue;
        if (!it->pick) it->pick = one;
        if (is_timed(one)) add_step(it, one);
    }
    for (size_t i = 0; i < it->steps.count && it->steps.items[i].from <= it->bandwidth; i++)
        it->pick = it->steps.items[i].winner;
}

static void find_rivals(advice *it, cells block) {
    for (const cell *one = block.items; one < END_OF(block) && is_ok(one); one++) {
        if (!it->smallest) it->smallest = one;
        if (is_timed(one) && !is_copy(one) &&
            (!it->fastest || one->timed.decode.mints > it->fastest->timed.decode.mints))
            it->fastest = one;
        if (!it->pick || one == it->pick || !shrinks(one) || is_timed(one) != is_timed(it->pick)) continue;
        if (is_ours(one) && !is_clearly_sooner(it->pick, one, it->bandwidth)) APPEND(it->ties, *one);
        if (!is_ours(one) && is_clearly_sooner(one, it->outsider ? it->outsider : it->pick, it->bandwidth))
            it->outsider = one;
    }
}

static bool is_searchable(const cell *one) {
    return shrinks(one) && is_ours(one) && has_speed(one, SEEKING);
}

static const cell *choose_for_search(cells block) {
    double quickest = INFINITY;
    for (const cell *one = block.items; one < END_OF(block); one++)
        if (is_searchable(one)) quickest = fmin(quickest, time_of(one, SEEKING).nanoseconds);
    for (const cell *one = block.items; one < END_OF(block); one++)
        if (is_searchable(one) && time_of(one, SEEKING).nanoseconds <= 1.5 * quickest) return one;
    return NULL;
}

advice advice_for(cells block) {
    advice it = {.bandwidth = block.items[0].bandwidth > 0 ? block.items[0].bandwidth : DEFAULT_BANDWIDTH};
    choose(&it, block);
    find_rivals(&it, block);
    it.for_search = choose_for_search(block);
    return it;
}

void free_advice(advice *given) {
    free(given->steps.items);
    free(given->ties.items);
}
