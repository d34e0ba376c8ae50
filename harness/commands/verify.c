/* `bitfloor verify` checks codecs against the library's contract on awkward lists. The checks run in child
 * processes, so a crash or a hang is a finding like any other. A list that fails is shrunk before it is
 * shown. */
#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/random.h"
#include "harness/codecs/registry.h"
#include "harness/commands/command.h"
#include "harness/contract/awkward.h"
#include "harness/contract/contract.h"
#include "harness/contract/round_trip.h"
#include "harness/system/children.h"
#include "harness/system/terminal.h"

enum { SECONDS_TO_SHRINK = 10 };

static const unsigned widths[] = {32, 64, 1, 2, 3, 7, 8, 9, 15, 16, 17, 24, 31, 33, 40, 48, 57, 63};

typedef struct {
    bf_shape shape;
    uint64_t values[LONGEST_AWKWARD_LIST]; /* used as an array of uint32_t up to a width of 32 */
} verified_list;

/* The memory that is shared with the child, so that the parent knows the list and the check after a crash. */
typedef struct {
    contract_checker checker;
    verified_list list; /* the list in progress, or the last one */
    bool ended;         /* the child reached the end of its work, and `verdict` is valid */
    trial_verdict verdict;
    bool accepts_unsorted;
} child_report;

/* The state of verifying one codec. */
typedef struct {
    trial subject;
    double timeout; /* the seconds for one list */
    unsigned width;
    bool round_trip_only;
    child_report *report;
    trial_verdict last_failure;
    bool broke_stricter_rule; /* the last failure came after a right round trip and right answers */
} codec_verifier;

/* `values` may be the list's own. */
static void set_list(verified_list *list, bf_shape shape, const void *values) {
    assert(shape.count <= LONGEST_AWKWARD_LIST);
    list->shape = shape;
    memmove(list->values, values, shape.count * value_size(is_wide(shape.width)));
}

/* ---- The work of the children ---- */

static bool check_list(void *context, bf_shape shape, const void *values) {
    codec_verifier *verifier = context;
    child_report *report = verifier->report;
    set_list(&report->list, shape, values);
    restart_time_limit(verifier->timeout);
    return check_contract(&report->checker, shape, report->list.values) ||
           set_fault(&report->verdict, RESULT_WRONG, "%s", failure());
}

/* Checks a list, and then a shuffled copy of the list. */
static bool check_list_in_two_orders(void *context, bf_shape shape, const void *values) {
    if (!check_list(context, shape, values)) return false;
    static verified_list shuffled;
    set_list(&shuffled, (bf_shape){shape.count, shape.width, false}, values);
    bool wide = is_wide(shape.width);
    uint64_t random = shape.count;
    for (size_t i = 1; i < shape.count; i++) {
        size_t other = next_random(&random) % (i + 1);
        uint64_t value = value_at(shuffled.values, i, wide);
        set_value(shuffled.values, i, value_at(shuffled.values, other, wide), wide);
        set_value(shuffled.values, other, value, wide);
    }
    return check_list(context, shuffled.shape, shuffled.values);
}

static void check_awkward_lists(void *context) {
    codec_verifier *verifier = context;
    bool shuffles = verifier->round_trip_only && bf_accepts_any_order(&verifier->subject.codec);
    each_awkward_list(verifier->width, 1, shuffles ? check_list_in_two_orders : check_list, verifier);
    verifier->report->ended = true;
}

static void check_reported_list(void *context) {
    codec_verifier *verifier = context;
    check_list(verifier, verifier->report->list.shape, verifier->report->list.values);
    verifier->report->ended = true;
}

static void encode_unsorted_list(void *context) {
    codec_verifier *verifier = context;
    checked_codec encoder = {0};
    set_checked_codec(&encoder, &verifier->subject.codec);
    verifier->report->accepts_unsorted =
        checked_encode(&encoder, (bf_shape){3, 32, true}, (const uint32_t[]){1, 9, 5});
}

/* ---- Running checks ---- */

/* Returns the child's wait status. */
static int run_child(codec_verifier *verifier, void (*work)(void *)) {
    int wait_status = 0;
    if (start_child(work, verifier, verifier->timeout) > 0) wait_for_child(&wait_status);
    return wait_status;
}

static bool passes_in_child(codec_verifier *verifier, void (*work)(void *)) {
    child_report *report = verifier->report;
    report->checker = (contract_checker){.codec = &verifier->subject.codec,
                                         .round_trip_only = verifier->round_trip_only,
                                         .activity = "starting"};
    report->verdict = (trial_verdict){0};
    report->ended = false;
    int wait_status = run_child(verifier, work);
    trial_verdict verdict = report->ended
                                ? report->verdict
                                : verdict_on_death(wait_status, report->checker.activity, verifier->timeout);
    if (verdict.status == RESULT_OK) return true;
    verifier->last_failure = verdict;
    verifier->broke_stricter_rule = report->checker.is_at_stricter_rules;
    return false;
}

/* Returns whether the codec fails on a list, and if so sets verifier->last_failure. */
typedef bool failure_test(codec_verifier *verifier, const verified_list *list);

static bool fails_contract(codec_verifier *verifier, const verified_list *list) {
    set_list(&verifier->report->list, list->shape, list->values);
    return !passes_in_child(verifier, check_reported_list);
}

/* The contract is checked within one process, where a codec could keep the values in a global. This test
 * encodes and decodes in two. */
static bool fails_across_processes(codec_verifier *verifier, const verified_list *list) {
    dataset data = {.width = list->shape.width,
                    .strict = list->shape.strict,
                    .count = list->shape.count,
                    .list_count = 1,
                    .ends = &(size_t){list->shape.count},
                    .values = (void *)list->values};
    const trial_verdict *verdict = &verifier->subject.verdict;
    if (!prove_round_trips(&data, "", &verifier->subject, 1, verifier->timeout) ||
        verdict->status == RESULT_OK || verdict->status == RESULT_UNSUPPORTED)
        return false;
    set_fault(&verifier->last_failure, verdict->status, "when decoding in a process that never encoded: %s",
              verdict->reason);
    return true;
}

/* ---- Shrinking a list that fails ---- */

/* `list` is always a valid list on which the codec fails. */
typedef struct {
    codec_verifier *verifier;
    failure_test *fails;
    double deadline;
    verified_list list, candidate;
} list_shrinker;

static bool adopt_candidate_if_it_fails(list_shrinker *shrinker) {
    if (seconds_now() > shrinker->deadline || !shrinker->fails(shrinker->verifier, &shrinker->candidate))
        return false;
    shrinker->list = shrinker->candidate;
    return true;
}

static bool try_dropping(list_shrinker *shrinker, size_t start, size_t length) {
    verified_list *candidate = &shrinker->candidate;
    *candidate = shrinker->list;
    size_t size = value_size(is_wide(candidate->shape.width)), count = candidate->shape.count -= length;
    uint8_t *bytes = (uint8_t *)candidate->values;
    memmove(bytes + start * size, bytes + (start + length) * size, (count - start) * size);
    return count > 0 && adopt_candidate_if_it_fails(shrinker);
}

/* Lowers one value as far as the codec still fails. The least value that keeps the list sorted is tried
 * first, and then a binary search follows. */
static void lower_value(list_shrinker *shrinker, size_t index) {
    const verified_list *list = &shrinker->list;
    bool wide = is_wide(list->shape.width);
    uint64_t least = index ? value_at(list->values, index - 1, wide) + list->shape.strict : 0;
    for (uint64_t next = least; least < value_at(list->values, index, wide);
         next = least + (value_at(list->values, index, wide) - least) / 2) {
        shrinker->candidate = *list;
        set_value(shrinker->candidate.values, index, next, wide);
        if (!adopt_candidate_if_it_fails(shrinker)) least = next + 1;
    }
}

/* Drops ranges of values, from half of the list down to single values, and then lowers the values that are
 * left. A change is kept only if the codec still fails. */
static void shrink_list(list_shrinker *shrinker) {
    const bf_shape *shape = &shrinker->list.shape;
    for (size_t length = shape->count / 2; length > 0; length /= 2)
        for (size_t start = 0; start + length <= shape->count;)
            if (!try_dropping(shrinker, start, length)) start += length;
    for (size_t i = 0; i < shape->count; i++) lower_value(shrinker, i);
}

/* ---- The command ---- */

/* Shrinks the list that has just failed a test, prints it with the fault, and returns false. */
static bool print_failure(codec_verifier *verifier, failure_test *fails) {
    list_shrinker shrinker = {verifier, fails, seconds_now() + SECONDS_TO_SHRINK,
                              .list = verifier->report->list};
    shrink_list(&shrinker);
    bf_shape shape = shrinker.list.shape;
    const char *verdict = status_names[verifier->last_failure.status];
    if (verifier->broke_stricter_rule)
        verdict = verifier->last_failure.status == RESULT_WRONG ? "breaks a stricter rule"
                                                                : say("breaks a stricter rule: %s", verdict);
    printf("%s: %s: %s\n  width %u, %s, %s:", verifier->subject.spec, verdict, verifier->last_failure.reason,
           shape.width, shape.strict ? "strict" : "repeats allowed", counted(shape.count, "value"));
    for (size_t i = 0; i < shape.count; i++)
        printf(" %" PRIu64, value_at(shrinker.list.values, i, is_wide(shape.width)));
    putchar('\n');
    if (verifier->broke_stricter_rule)
        puts("  `run` needs only the round trip, which --round-trip checks alone. The stricter rules are for "
             "a codec that is to be shipped.");
    return false;
}

/* The totals of one stage of checks. */
typedef struct {
    size_t passed, queried, declined;
} list_counts;

/* Runs one stage on the awkward lists of every width: the round trip alone, or the whole contract. Returns
 * NULL if the codec passes, and otherwise the test that report->list fails. */
static failure_test *find_failure(codec_verifier *verifier, bool round_trip_only, list_counts *counts) {
    const child_report *report = verifier->report;
    verifier->round_trip_only = round_trip_only;
    *counts = (list_counts){0};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        verifier->width = widths[i];
        if (!passes_in_child(verifier, check_awkward_lists)) return fails_contract;
        counts->passed += report->checker.passed;
        counts->queried += report->checker.queried;
        counts->declined += report->checker.declined;
        if (round_trip_only && fails_across_processes(verifier, &report->list)) return fails_across_processes;
    }
    return NULL;
}

static const char *counts_text(list_counts counts) {
    return say("%s at %zu widths%s%s", counted(counts.passed, "list"), COUNT_OF(widths),
               counts.queried ? ", queries too" : "",
               counts.declined ? say(", and %s unsupported", exactly(counts.declined)) : "");
}

static void note_unchecked_order(codec_verifier *verifier) {
    verifier->report->accepts_unsorted = false;
    run_child(verifier, encode_unsorted_list);
    if (verifier->report->accepts_unsorted && !bf_accepts_any_order(&verifier->subject.codec))
        puts("  The codec does not refuse a list that is out of order. The library's codecs do, and their "
             "speeds include that check.");
}

/* Verifies one codec and prints the outcome. Returns whether the codec passed. A wrong round trip matters
 * most, so every list is tested for one before the other checks run. */
static bool verify_codec(codec_verifier *verifier, bool round_trip_only) {
    const char *spec = verifier->subject.spec;
    list_counts counts;
    failure_test *fails = find_failure(verifier, true, &counts);
    if (fails) return print_failure(verifier, fails);
    if (counts.passed == 0) {
        printf("%s: unproved: the codec declined all %s\n", spec, counted(counts.declined, "list"));
        return false;
    }
    const char *round_trip = say("%s: the round trip is ok on %s", spec, counts_text(counts));
    fails = round_trip_only ? NULL : find_failure(verifier, false, &counts);
    if (round_trip_only || fails) {
        puts(round_trip);
        return !fails || print_failure(verifier, fails);
    }
    printf("%s: ok on %s: the round trip and the stricter rules\n", spec, counts_text(counts));
    note_unchecked_order(verifier);
    return true;
}

static outcome verify(const arguments *args) {
    words specs = {0};
    double timeout = 5;
    if (!option_real(args, "--timeout", 0.001, &timeout) || !load_codecs(args) ||
        !select_codecs(args, &specs)) {
        free(specs.items);
        return REFUSED;
    }
    if (!has_option(args, "--codec") && !has_option(args, "--plugin")) add_query_codecs(&specs);
    child_report *report = allocate_shared(sizeof *report);
    outcome status = ALL_WELL;
    for (size_t i = 0; i < specs.count; i++) {
        codec_verifier verifier = {.subject.spec = specs.items[i], .timeout = timeout, .report = report};
        configure_codec(specs.items[i], &verifier.subject.codec);
        bf_family family = verifier.subject.codec.method->family;
        bool is_selected = has_option(args, "--codec") ||
                           (has_option(args, "--plugin") ? family == FAMILY_PLUGIN : is_in_library(family));
        if (is_selected && !verify_codec(&verifier, has_option(args, "--round-trip"))) status = FAULT_FOUND;
    }
    free_shared(report, sizeof *report);
    free(specs.items);
    return status;
}

const command verify_command = {
    .name = "verify",
    .usage = "[OPTION]...",
    .summary = "check codecs against the library's contract, and shrink a failure to a small list",
    .examples = "  bitfloor verify --plugin idea.c\n"
                "  bitfloor verify --codec vtenc:skip=1,leaf=4\n",
    .options =
        (const command_option[]){
            PLUGIN_OPTION,
            {"--codec SPEC...", "verify this codec (default: the plug-ins', or else the library's)"},
            {"--round-trip", "check only the round trip, and not queries, short buffers or damaged streams"},
            {"--timeout SECONDS", "the time limit for one list (default: 5)"},
            {0}},
    .run = verify,
};
