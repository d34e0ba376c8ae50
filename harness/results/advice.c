#include "harness/results/advice.h"

#include <stdlib.h>

#include "common/memory.h"
#include "harness/results/ties.h"
#include "harness/results/wording.h"

/* ---- The time to fetch and decode ---- */

static double decoding_seconds(const result *row, double mints) {
    return (double)row->dataset->count / mints / 1e6;
}

static double total_seconds(const result *row, double bandwidth, double mints) {
    return (double)row->bytes / bandwidth + decoding_seconds(row, mints);
}

double seconds_to_values(const result *row, double bandwidth) {
    assert(is_timed(row));
    return total_seconds(row, bandwidth, speed_of(row, DECODING).mints);
}

/* Returns whether `row` at its slowest is still sooner than `other` at its fastest. Either both are timed or
 * neither is, and without speeds the smaller wins. */
static bool clearly_beats(const result *row, const result *other, double bandwidth) {
    assert(is_timed(row) == is_timed(other));
    if (!is_timed(row)) return row->bytes < other->bytes;
    return total_seconds(row, bandwidth, slowest_of(speed_of(row, DECODING))) <
           total_seconds(other, bandwidth, fastest_of(speed_of(other, DECODING)));
}

/* Returns the bandwidth above which the larger but faster of two codecs is the sooner. */
static double break_even_bandwidth(const result *smaller, const result *faster) {
    return (double)(faster->bytes - smaller->bytes) /
           (decoding_seconds(smaller, speed_of(smaller, DECODING).mints) -
            decoding_seconds(faster, speed_of(faster, DECODING).mints));
}

/* ---- Choosing ---- */

static bool shrinks_the_data(const result *row) {
    return is_ok(row) && !has_role(row, ROLE_REFERENCE) && row->bytes < row->dataset->raw_bytes;
}

static bool can_be_shipped(const result *row) {
    return shrinks_the_data(row) && is_library_codec(row);
}

/* Extends the steps by one timed codec. The codecs must come in order of size, from the smallest.
 *
 * Each codec's time is a straight line in 1 / bandwidth, and the steps are the lower envelope of those lines.
 * A codec that is not clearly faster than the last step only costs bytes, and is skipped. Any other codec
 * takes over at the bandwidth where it breaks even with the last step. If that step has not even begun there,
 * it is never the answer, and is removed. For example, if B takes over from A at 5 MB/s and C breaks even
 * with B at 2 MB/s, then B is removed and C is compared with A. The steps therefore always begin in ascending
 * order. */
static void add_step(codec_advice *advice, const result *row) {
    advice_step *steps = advice->steps.items;
    size_t count = advice->steps.count;
    if (count > 0 && !is_clearly_faster(speed_of(row, DECODING), speed_of(steps[count - 1].winner, DECODING)))
        return;
    while (count > 0 && break_even_bandwidth(steps[count - 1].winner, row) <= steps[count - 1].from) count--;
    double from = 0;
    if (count > 0) from = steps[count - 1].to = break_even_bandwidth(steps[count - 1].winner, row);
    steps[count] = (advice_step){row, from, INFINITY};
    advice->steps.count = count + 1;
}

static void choose_codec_to_ship(codec_advice *advice, ranking ranked) {
    advice->steps.items = allocate(ranked.count, sizeof *advice->steps.items);
    for (const result *row = ranked.items; row < END_OF(ranked); row++) {
        advice->library_ran |= is_ok(row) && is_library_codec(row);
        if (!can_be_shipped(row)) continue;
        if (!advice->to_ship) advice->to_ship = advice->smallest = row;
        if (is_timed(row)) add_step(advice, row);
    }
    for (size_t i = 0; i < advice->steps.count && advice->steps.items[i].from <= advice->bandwidth; i++)
        advice->to_ship = advice->steps.items[i].winner;
}

/* Finds the library's codecs that tie with the codec to ship, and the best other codec that beats it. */
static void find_rivals(codec_advice *advice, ranking ranked) {
    const result *chosen = advice->to_ship;
    for (const result *row = ranked.items; row < END_OF(ranked); row++) {
        if (row == chosen || !shrinks_the_data(row) || is_timed(row) != is_timed(chosen)) continue;
        if (is_library_codec(row)) {
            if (!clearly_beats(chosen, row, advice->bandwidth)) APPEND(advice->ties, row->codec);
        } else if (clearly_beats(row, advice->better_peer ? advice->better_peer : chosen,
                                 advice->bandwidth)) {
            advice->better_peer = row;
        }
    }
}

static const result *fastest_decoder(ranking ranked) {
    const result *fastest = NULL;
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (is_timed(row) && !has_role(row, ROLE_REFERENCE)) fastest = faster_of(fastest, row, DECODING);
    return fastest;
}

static const result *choose_codec_to_search(ranking ranked) {
    const operation_id seek = operation_named("seek");
    const result *fastest = NULL;
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (can_be_shipped(row) && has_speed(row, seek)) fastest = faster_of(fastest, row, seek);
    for (const result *row = ranked.items; fastest && row < END_OF(ranked); row++)
        if (can_be_shipped(row) && has_speed(row, seek) &&
            row->timings[seek].figure <= MOST_SEEK_SLOWDOWN * fastest->timings[seek].figure)
            return row;
    return NULL;
}

codec_advice advice_for(ranking ranked, double bandwidth) {
    if (bandwidth == 0) bandwidth = ranked.items[0].run->bandwidth;
    codec_advice advice = {.bandwidth = bandwidth > 0 ? bandwidth : DEFAULT_BANDWIDTH,
                           .fastest = fastest_decoder(ranked),
                           .to_search = choose_codec_to_search(ranked)};
    choose_codec_to_ship(&advice, ranked);
    if (advice.to_ship) find_rivals(&advice, ranked);
    return advice;
}

void free_advice(codec_advice *advice) {
    free(advice->steps.items);
    free(advice->ties.items);
}

/* ---- Phrases ---- */

const char *nothing_to_ship_text(const codec_advice *advice) {
    return advice->library_ran
               ? "None of the measured codecs of libbitfloor makes this data smaller, so store it as it is."
               : "No codec of libbitfloor was measured, so none is recommended.";
}

const char *step_range_text(advice_step step) {
    if (step.from == 0) return isinf(step.to) ? "any bandwidth" : say("up to %s", rate_text(step.to));
    return isinf(step.to) ? say("from %s", rate_text(step.from))
                          : say("%s to %s", rate_text(step.from), rate_text(step.to));
}

const char *ties_text(const codec_advice *advice) {
    const char *text = "";
    for (size_t i = 0; i < advice->ties.count; i++) text = append_item(text, ", ", advice->ties.items[i]);
    return text;
}

const char *search_text(const result *row) {
    const operation_id intersect = operation_named("intersect");
    return say("%s bits per value, %s ns per seek%s", bits_text(bits_per_value(row)),
               timing_text(row, operation_named("seek")),
               has_speed(row, intersect) ? say(", %s ns per value to intersect", timing_text(row, intersect))
                                         : "");
}
