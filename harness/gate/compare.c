#include "harness/gate/compare.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "harness/results/wording.h"

/* The growth, in percent, that a codec which wraps a library is allowed by default. An old baseline does not
 * say which version of the library it was made with, and two builds of one version may differ a little. */
#define BASELINE_TOLERANCE 1.0

/* The largest factor by which the reference codec may gain on all other codecs by chance: at the same
 * operation, and at decoding where the others answer a query. */
#define MOST_LUCK 1.1
#define MOST_LUCK_ACROSS_OPERATIONS 2.0

/* The factors by which the speeds of one operation on one dataset changed, from the largest. */
typedef struct {
    double *items;
    size_t count;
} gain_list;

/* What the comparisons of one dataset share. */
typedef struct {
    const result *old_reference, *new_reference; /* the timed results of `copy`, or NULL */
    gain_list gains[MOST_OPERATIONS];
    bool is_reported_as_changed;
} dataset_context;

typedef struct {
    const result_set *before, *after;
    gate_rules rules;
    key_index dataset_names;
    struct {
        dataset_context *items; /* one for each of `dataset_names` */
        size_t count;
    } datasets;
    gate_changes failing, passing;
    size_t unchanged, speeds_compared;
} comparison;

static void record(comparison *gate, bool fails, const char *kind, const result *row, const char *detail) {
    gate_changes *list = fails ? &gate->failing : &gate->passing;
    APPEND(*list, ((gate_change){fails, kind, row->dataset->name, row->codec, detail}));
}

static dataset_context *context_of(comparison *gate, const result *row) {
    size_t number = add_text_key(&gate->dataset_names, row->dataset->name);
    if (number == gate->datasets.count) APPEND(gate->datasets, (dataset_context){0});
    return &gate->datasets.items[number];
}

/* Returns "1,024 bytes", or the status with its reason. */
static const char *state_of(const result *row) {
    if (is_ok(row)) return counted(row->bytes, "byte");
    return say("%s%s%s", status_names[row->status], *row->reason ? ": " : "", row->reason);
}

static bool library_differs(const result *old, const result *now) {
    return *old->library && *now->library && strcmp(old->library, now->library) != 0;
}

/* ---- Sizes ---- */

static void compare_sizes(comparison *gate, const result *old, const result *now) {
    double growth = (double)now->bytes - (double)old->bytes, allowed = gate->rules.tolerance;
    if (allowed < 0) allowed = is_baseline(now) ? BASELINE_TOLERANCE : 0;
    bool fails = 100 * growth > allowed * (double)old->bytes;
    const char *share = old->bytes ? say(", %s%s%%", growth > 0 ? "+" : "-",
                                         figure_text(100 * fabs(growth) / (double)old->bytes))
                                   : "";
    const char *detail = say("%s -> %s (%s%s%s)", exactly(old->bytes), state_of(now), growth > 0 ? "+" : "",
                             grouped(growth), share);
    if (library_differs(old, now))
        record(gate, false, "new library", now, say("%s; %s, was %s", detail, now->library, old->library));
    else
        record(gate, fails, fails ? "grew" : growth > 0 ? "tolerated" : "shrank", now, detail);
}

/* ---- Speeds ---- */

static double gain_of(const result *old, const result *now, operation_id id) {
    return speed_of(now, id).mints / speed_of(old, id).mints;
}

static int descending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

/* Finds each dataset's reference results, and the gains of all its codecs. */
static void survey_speeds(comparison *gate) {
    for (const result *old = gate->before->items; old < END_OF(*gate->before); old++) {
        if (!is_timed(old)) continue;
        const result *now = find_result(gate->after, old->dataset->name, old->codec);
        dataset_context *context = context_of(gate, old);
        if (has_role(old, ROLE_REFERENCE)) {
            context->old_reference = old;
            context->new_reference = now && is_timed(now) ? now : NULL;
        }
        for (operation_id id = 0; now && id < operation_count; id++)
            if (has_speed(old, id) && has_speed(now, id)) APPEND(context->gains[id], gain_of(old, now, id));
    }
    for (dataset_context *context = gate->datasets.items; context < END_OF(gate->datasets); context++)
        for (gain_list *gains = context->gains; gains < context->gains + operation_count; gains++)
            sort_items(gains->items, gains->count, sizeof(double), descending);
}

/* Estimates how much faster the machine ran, from the gains of the other codecs. `own` is one of the gains,
 * and is left out. The estimate is the upper quartile, so that it holds even if most codecs became slower. */
static double gain_of_others(gain_list gains, double own) {
    if (gains.count < 2) return 1;
    size_t quartile = (gains.count - 1) / 4;
    return gains.items[quartile + (own >= gains.items[quartile])];
}

/* A spread covers another run nine times in ten, but the gate must be right for hundreds of speeds at once. A
 * wide spread rests on few samples and can be far too small. So the margin equals the spread up to 10%, and
 * then grows steadily to three times the spread at 30%. */
static double margin_for(double spread) {
    return spread * (1 + 2 * fmin(fmax((spread - 0.1) / 0.2, 0), 1));
}

/* Returns a speed as a fraction of another. The errors of speeds that were timed apart add as squares. */
static speed relative_speed(speed own, speed yardstick) {
    return (speed){own.mints / yardstick.mints, hypot(margin_for(own.spread), yardstick.spread)};
}

/* Compares one operation relative to the same operation of the reference codec, which cancels the speed of
 * the machine. The reference's own queries, and queries that it lacks, are compared with its decoding speed.
 *
 * A loss over the limit is always listed. It passes as noise if it lies within the margins, or if the other
 * codecs changed alike, so that only the yardstick moved. The reference is bound by memory, and now and then
 * gains a little on all other codecs at once. */
static void compare_speed(comparison *gate, const result *old, const result *now, operation_id id) {
    const dataset_context *context = context_of(gate, now);
    bool has_same_yardstick = has_speed(context->old_reference, id) &&
                              has_speed(context->new_reference, id) &&
                              !(is_query(id) && now == context->new_reference);
    operation_id yardstick = has_same_yardstick ? id : DECODING;
    speed before = relative_speed(speed_of(old, id), speed_of(context->old_reference, yardstick));
    speed after = relative_speed(speed_of(now, id), speed_of(context->new_reference, yardstick));
    double least = 1 - gate->rules.speed / 100, change = after.mints / before.mints;
    if (change >= least) return;

    double gain = gain_of(old, now, id);
    bool could_be_luck = speed_of(context->new_reference, yardstick).spread > 0 &&
                         change > least / (has_same_yardstick ? MOST_LUCK : MOST_LUCK_ACROSS_OPERATIONS);
    bool is_luck = could_be_luck && gain >= least * gain_of_others(context->gains[id], gain);
    bool fails = 1 / change - 1 > hypot(before.spread, after.spread) && !is_luck;
    record(gate, fails, fails ? "slower" : "noisy", now,
           say("%ss at %s%% of %s's %sspeed, was %s%% (%.1f%%)%s", operations[id].name,
               figure_text(100 * after.mints), context->new_reference->codec,
               has_same_yardstick ? "" : "decoding ", figure_text(100 * before.mints), 100 * (change - 1),
               fails ? "" : ", which may be noise; a larger run --seconds reduces noise"));
}

static void compare_speeds(comparison *gate, const result *old, const result *now) {
    const dataset_context *context = context_of(gate, now);
    if (!is_timed(old) || !context->old_reference) return;
    if (!is_timed(now) || !context->new_reference) {
        record(gate, true, "not timed", now,
               say("the new results lack the speed of %s",
                   is_timed(now) ? context->old_reference->codec : "this codec"));
        return;
    }
    gate->speeds_compared++;
    const char *not_timed = "";
    for (operation_id id = 0; id < operation_count; id++) {
        if (!has_speed(old, id)) continue;
        if (!has_speed(now, id))
            not_timed = append_item(not_timed, ", ", operations[id].name);
        else if (!library_differs(old, now))
            compare_speed(gate, old, now, id);
    }
    if (*not_timed)
        record(gate, true, "not timed", now, say("the new results lack the speed of %s", not_timed));
}

/* ---- Whole results ---- */

static void record_changed_data(comparison *gate, const result *now) {
    dataset_context *context = context_of(gate, now);
    if (context->is_reported_as_changed) return;
    context->is_reported_as_changed = true;
    APPEND(gate->failing, ((gate_change){true, "data changed", now->dataset->name, "",
                                         "the dataset's content differs, so its sizes cannot be compared"}));
}

static bool data_differs(const dataset_record *old, const dataset_record *now) {
    return *old->checksum && *now->checksum && strcmp(old->checksum, now->checksum) != 0;
}

static const char *status_change(const result *old, const result *now) {
    return say("was %s, now %s", status_names[old->status], state_of(now));
}

static void compare_with_new(comparison *gate, const result *old) {
    const result *now = find_result(gate->after, old->dataset->name, old->codec);
    if (!now) {
        record(gate, true, "vanished", old, say("was %s", state_of(old)));
    } else if (is_faulty(now)) {
        record(gate, true, is_faulty(old) ? "broken" : "broke", now, status_change(old, now));
    } else if (data_differs(old->dataset, now->dataset)) {
        record_changed_data(gate, now);
    } else if (old->status != now->status) {
        record(gate, is_ok(old), is_ok(old) ? "broke" : "changed", now, status_change(old, now));
    } else {
        size_t earlier_changes = gate->failing.count + gate->passing.count;
        if (is_ok(now) && old->bytes != now->bytes) compare_sizes(gate, old, now);
        if (gate->rules.speed >= 0) compare_speeds(gate, old, now);
        gate->unchanged += gate->failing.count + gate->passing.count == earlier_changes;
    }
}

static void free_contexts(comparison *gate) {
    for (size_t i = 0; i < gate->datasets.count; i++)
        for (operation_id id = 0; id < operation_count; id++) free(gate->datasets.items[i].gains[id].items);
    free(gate->datasets.items);
    free_key_index(&gate->dataset_names);
}

bool compare_results(const result_set *before, const result_set *after, gate_rules rules,
                     gate_changes *changes) {
    comparison gate = {.before = before, .after = after, .rules = rules};
    if (rules.speed >= 0) survey_speeds(&gate);
    for (const result *old = before->items; old < END_OF(*before); old++) compare_with_new(&gate, old);
    bool has_ok_result = false;
    for (const result *now = after->items; now < END_OF(*after); now++) {
        has_ok_result |= is_ok(now);
        if (!find_result(before, now->dataset->name, now->codec))
            record(&gate, is_faulty(now), "new", now, state_of(now));
    }
    if (!has_ok_result)
        APPEND(gate.failing,
               ((gate_change){true, "no results", "", "", "no new result is ok, so nothing was measured"}));

    *changes = gate.failing;
    changes->failing = gate.failing.count;
    changes->unchanged = gate.unchanged;
    for (size_t i = 0; i < gate.passing.count; i++) APPEND(*changes, gate.passing.items[i]);
    free(gate.passing.items);
    free_contexts(&gate);
    return rules.speed < 0 || gate.speeds_compared > 0 || !has_ok_result ||
           fail("--speed needs timed results on both sides, with the codec copy among them");
}

words warnings_about_plugins(const result_set *set) {
    key_index settled = {0}; /* the codecs that have a result that is ok, or a warning already */
    for (const result *row = set->items; row < END_OF(*set); row++)
        if (is_ok(row)) add_text_key(&settled, row->codec);
    words warnings = {0};
    for (const result *row = set->items; row < END_OF(*set); row++) {
        size_t known = settled.count;
        if (is_plugin(row) && add_text_key(&settled, row->codec) == known)
            APPEND(warnings,
                   say("the plug-in codec %s has no result that is ok, so nothing about it was measured "
                       "(on %s it is %s)",
                       row->codec, row->dataset->name, state_of(row)));
    }
    free_key_index(&settled);
    return warnings;
}
