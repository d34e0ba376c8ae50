/* "Baseline" has two meanings here. A *baseline file* stores the sizes of an earlier run, and is the usual
 * old side of the comparison. A *baseline codec*, for which is_baseline() is true, wraps another library.
 *
 * The two sides may come from machines of different speed. So each speed is divided by the speed of the
 * *reference codec*, `copy`, on the same dataset in the same run, and those fractions are compared. */
#include "harness/gate/compare.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "harness/results/wording.h"

/* The growth, in percent, that a baseline codec is allowed by default. An old baseline file does not say
 * which version of the library it was made with, and two builds of one version may differ a little. */
#define BASELINE_CODEC_TOLERANCE 1.0

/* The reference codec is bound by memory, and now and then has a *lucky* run: it gains on all other codecs at
 * once, which makes them all look slower. These are the largest gains that are put down to luck. The first
 * applies where an operation is compared with the same operation of the reference codec. The second applies
 * where a query is compared with the reference codec's decoding. It is larger because a query waits for
 * memory while copying streams through it, so the two can drift far apart between runs. */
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

/* The names of the datasets or codecs whose speeds were skipped for one reason. */
typedef struct {
    key_index all;
    const char *first_few; /* NULL while there is none */
} skipped_names;

typedef struct {
    const result_set *before, *after;
    gate_rules rules;
    key_index dataset_names;
    struct {
        dataset_context *items; /* one for each of `dataset_names` */
        size_t count;
    } datasets;
    gate_changes failing, passing;
    size_t unchanged;
    size_t speeds_compared;          /* not counting the reference codec's coding against itself */
    skipped_names without_reference; /* the timed datasets whose old results lack a timed `copy` */
    skipped_names with_new_library;  /* the timed codecs whose library changed */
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
    if (allowed < 0) allowed = is_baseline(now) ? BASELINE_CODEC_TOLERANCE : 0;
    bool fails = 100 * growth > allowed * (double)old->bytes;
    const char *share = old->bytes ? say(", %s%s%%", growth > 0 ? "+" : "-",
                                         number_text(100 * fabs(growth) / (double)old->bytes))
                                   : "";
    const char *detail = say("%s -> %s (%s%s%s)", exactly(old->bytes), state_of(now), growth > 0 ? "+" : "",
                             grouped(growth), share);
    if (library_differs(old, now))
        record(gate, false, "new library", now, say("%s; %s, was %s", detail, now->library, old->library));
    else
        record(gate, fails, fails ? "grew" : growth > 0 ? "tolerated" : "shrank", now, detail);
}

/* ---- Speeds ---- */

enum { MOST_NAMED = 3 };

static void add_skipped(skipped_names *names, const char *name) {
    if (add_new_text_key(&names->all, name) && names->all.count <= MOST_NAMED)
        names->first_few = names->first_few ? say("%s; %s", names->first_few, name) : name;
}

/* Returns "a; b; c and 5 more". Specs contain commas, so semicolons separate the names. */
static const char *skipped_text(const skipped_names *names) {
    size_t count = names->all.count;
    return count > MOST_NAMED ? say("%s and %s more", names->first_few, exactly(count - MOST_NAMED))
                              : names->first_few;
}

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

/* Estimates how much faster the machine ran, from the gains of all codecs but one. The estimate is the upper
 * quartile, so that it stays right even if most codecs became slower.
 *
 * `excluded` is the gain of the codec to leave out. If that gain is at least as large as the one at the
 * quartile's index, it stands at or before that index, and removing it would move the next gain there. With
 * the gains 1.2, 1.0 and 0.7, the index is 0: leaving out 1.2 gives 1.0, and leaving out 0.7 gives 1.2. */
static double gain_of_others(gain_list gains, double excluded) {
    if (gains.count < 2) return 1;
    size_t quartile = (gains.count - 1) / 4;
    return gains.items[quartile + (excluded >= gains.items[quartile])];
}

/* A spread covers another run nine times in ten, but the gate must be right for hundreds of speeds at once. A
 * wide spread rests on few samples and can be far too small. So the margin equals the spread up to 10%, and
 * then grows steadily to three times the spread at 30%. */
static double margin_for(double spread) {
    return spread * (1 + 2 * fmin(fmax((spread - 0.1) / 0.2, 0), 1));
}

/* Returns a speed as a fraction of another. The errors of speeds that were timed apart add as squares. */
static speed relative_speed(speed measured, speed yardstick) {
    return (speed){measured.mints / yardstick.mints, hypot(margin_for(measured.spread), yardstick.spread)};
}

/* Compares one operation relative to the same operation of the reference codec, which cancels the speed of
 * the machine. The reference's own queries, and queries that it lacks, are compared with its decoding speed.
 *
 * A loss over the limit is always listed. It passes as noise if it lies within the margins, or if the other
 * codecs changed alike, so that only the reference codec had a lucky run. */
static void compare_speed(comparison *gate, const result *old, const result *now, operation_id id) {
    const dataset_context *context = context_of(gate, now);
    bool has_same_yardstick = has_speed(context->old_reference, id) &&
                              has_speed(context->new_reference, id) &&
                              !(is_query(id) && now == context->new_reference);
    operation_id yardstick = has_same_yardstick ? id : DECODING;
    speed before = relative_speed(speed_of(old, id), speed_of(context->old_reference, yardstick));
    speed after = relative_speed(speed_of(now, id), speed_of(context->new_reference, yardstick));
    double least = 1 - gate->rules.speed / 100, change = after.mints / before.mints;
    gate->speeds_compared += now != context->new_reference || is_query(id);
    if (change >= least) return;

    /* A spread of 0 means that the file states no uncertainty, as when it was written by hand. Its speeds are
     * then taken as exact, and luck cannot explain a change. */
    double gain = gain_of(old, now, id);
    bool could_be_luck = speed_of(context->new_reference, yardstick).spread > 0 &&
                         change > least / (has_same_yardstick ? MOST_LUCK : MOST_LUCK_ACROSS_OPERATIONS);
    bool is_luck = could_be_luck && gain >= least * gain_of_others(context->gains[id], gain);

    /* A spread s allows a speed to fall to 1 / (1 + s) of itself (ties.h). 1 / change - 1 is the spread that
     * would just allow this change: a fall to 80% needs a spread of 25%. */
    bool fails = 1 / change - 1 > hypot(before.spread, after.spread) && !is_luck;
    record(gate, fails, fails ? "slower" : "noisy", now,
           say("the %s speed is %s%% of %s's %s speed, was %s%% (%.1f%%)%s", operations[id].name,
               number_text(100 * after.mints), context->new_reference->codec, operations[yardstick].name,
               number_text(100 * before.mints), 100 * (change - 1),
               fails ? "" : ", which may be noise; measure with a larger --seconds to reduce it"));
}

static void compare_speeds(comparison *gate, const result *old, const result *now) {
    const dataset_context *context = context_of(gate, now);
    if (!is_timed(old)) return;
    if (!context->old_reference) {
        add_skipped(&gate->without_reference, now->dataset->name);
        return;
    }
    if (!is_timed(now) || !context->new_reference) {
        record(gate, true, "not timed", now,
               say("the new results lack the speed of %s",
                   is_timed(now) ? context->old_reference->codec : "this codec"));
        return;
    }
    if (library_differs(old, now)) add_skipped(&gate->with_new_library, now->codec);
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

/* A baseline file has no column `order`, but the checksum of a column differs from that of a sorted list. */
static const char *data_change(const result *old, const result *now) {
    if (is_column(old->dataset) == is_column(now->dataset)) return "the dataset's content differs";
    return is_column(old->dataset)
               ? "the old results were measured with --keep-order and the new ones were not"
               : "the dataset's content differs, or only the new results were measured with --keep-order";
}

static void record_changed_data(comparison *gate, const result *old, const result *now) {
    dataset_context *context = context_of(gate, now);
    if (context->is_reported_as_changed) return;
    context->is_reported_as_changed = true;
    APPEND(gate->failing, ((gate_change){true, "data changed", now->dataset->name, "",
                                         say("%s, so its sizes cannot be compared", data_change(old, now))}));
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
        record_changed_data(gate, old, now);
    } else if (old->status != now->status) {
        record(gate, is_ok(old), is_ok(old) ? "broke" : "changed", now, status_change(old, now));
    } else {
        size_t earlier_changes = gate->failing.count + gate->passing.count;
        if (is_ok(now) && old->bytes != now->bytes) compare_sizes(gate, old, now);
        if (gate->rules.speed >= 0) compare_speeds(gate, old, now);
        gate->unchanged += gate->failing.count + gate->passing.count == earlier_changes;
    }
}

static void free_comparison(comparison *gate) {
    for (size_t i = 0; i < gate->datasets.count; i++)
        for (operation_id id = 0; id < operation_count; id++) free(gate->datasets.items[i].gains[id].items);
    free(gate->datasets.items);
    free_key_index(&gate->dataset_names);
    free_key_index(&gate->without_reference.all);
    free_key_index(&gate->with_new_library.all);
}

static bool has_timed_reference(const result_set *set) {
    for (const result *row = set->items; row < END_OF(*set); row++)
        if (is_timed(row) && has_role(row, ROLE_REFERENCE)) return true;
    return false;
}

/* Skipped speeds do not fail the gate, but a gate that passes must not hide that it checked less than it was
 * asked to. */
static void warn_about_speeds(const comparison *gate, words *warnings) {
    if (gate->without_reference.first_few)
        APPEND(*warnings,
               say("speeds were not compared on %s, because the old results lack the speed of copy there",
                   skipped_text(&gate->without_reference)));
    if (gate->with_new_library.first_few)
        APPEND(*warnings, say("the speeds of %s were not compared, because the wrapped library changed",
                              skipped_text(&gate->with_new_library)));
    if (gate->rules.speed >= 0 && gate->speeds_compared == 0)
        APPEND(*warnings, "--speed was given, but no codec's speed could be compared with that of copy");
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
    changes->warnings = warnings_about_plugins(after);
    warn_about_speeds(&gate, &changes->warnings);
    free(gate.passing.items);
    free_comparison(&gate);
    if (rules.speed < 0 || !has_ok_result || (has_timed_reference(before) && has_timed_reference(after)))
        return true;
    return fail(
        "--speed needs timed results on both sides, but the %s results have no speed of the codec copy",
        has_timed_reference(before) ? "new" : "old");
}

void free_gate_changes(gate_changes *changes) {
    free(changes->items);
    free(changes->warnings.items);
}

words warnings_about_plugins(const result_set *set) {
    key_index settled = {0}; /* the codecs that have a result that is ok, or a warning already */
    for (const result *row = set->items; row < END_OF(*set); row++)
        if (is_ok(row)) add_text_key(&settled, row->codec);
    words warnings = {0};
    for (const result *row = set->items; row < END_OF(*set); row++) {
        if (is_plugin(row) && add_new_text_key(&settled, row->codec))
            APPEND(warnings,
                   say("the plug-in codec %s has no result that is ok, so nothing about it was measured "
                       "(on %s it is %s)",
                       row->codec, row->dataset->name, state_of(row)));
    }
    free_key_index(&settled);
    return warnings;
}
