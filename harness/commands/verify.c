#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "harness/codecs/registry.h"
#include "harness/commands/command.h"
#include "harness/contract/contract.h"
#include "harness/contract/round_trip.h"
#include "harness/contract/shrink.h"
#include "harness/system/children.h"

enum { SECONDS_TO_SHRINK = 10 };

/* Shared with the child, so that after a crash the parent knows the list. */
typedef struct {
    examiner exam;
    bf_shape shape;
    uint64_t values[LONGEST_AWKWARD_LIST];
    bool ended, takes_invalid;
    verdict found;
} attempt;

typedef struct {
    trial subject;
    double seconds; /* for one list */
    unsigned width;
    bool round_trip_only;
    attempt *shared;
    size_t held, declined, queried;
    verdict found; /* of the last failure */
} verifier;

static bool examine_in_child(void *context, bf_shape shape, const void *values) {
    verifier *self = context;
    attempt *it = self->shared;
    it->shape = shape;
    memmove(it->values, values, shape.count * value_size(is_wide(shape.width)));
    restart_time_limit(self->seconds);
    return examine_list(&it->exam, shape, it->values) || set_fault(&it->found, RESULT_WRONG, "%s", failure());
}

static void examine_width(void *context) {
    verifier *self = context;
    each_awkward_list(self->width, 1, examine_in_child, self);
    self->shared->ended = true;
}

static void examine_held_list(void *context) {
    verifier *self = context;
    examine_in_child(self, self->shared->shape, self->shared->values);
    self->shared->ended = true;
}

static void offer_invalid_list(void *context) {
    verifier *self = context;
    bf_shape shape = {3, 32, true};
    size_t capacity = bf_max_size(&self->subject.codec, shape), size;
    self->shared->takes_invalid = bf_encode(&self->subject.codec, shape, (const uint32_t[]){1, 9, 5},
                                            allocate(capacity, 1), capacity, &size) == BF_OK;
}

static int run_child(verifier *self, void (*work)(void *)) {
    int wait_status = 0;
    if (start_child(work, self, self->seconds) > 0) wait_for_child(&wait_status);
    return wait_status;
}

static bool passes_in_child(verifier *self, void (*work)(void *)) {
    attempt *it = self->shared;
    it->exam = (examiner){
        .codec = &self->subject.codec, .round_trip_only = self->round_trip_only, .doing = "starting"};
    it->found = (verdict){0};
    it->ended = false;
    int wait_status = run_child(self, work);
    verdict found = it->ended ? it->found : verdict_on_death(wait_status, it->exam.doing, self->seconds);
    if (found.status != RESULT_OK) self->found = found;
    return found.status == RESULT_OK;
}

static bool fails_contract(void *context, bf_shape shape, const void *values) {
    verifier *self = context;
    self->shared->shape = shape;
    memcpy(self->shared->values, values, shape.count * value_size(is_wide(shape.width)));
    return !passes_in_child(self, examine_held_list);
}

/* The contract is tried within one process, where a codec could keep the values in a global. */
static bool fails_apart(void *context, bf_shape shape, const void *values) {
    verifier *self = context;
    dataset data = {.width = shape.width,
                    .strict = shape.strict,
                    .count = shape.count,
                    .list_count = 1,
                    .ends = &shape.count,
                    .values = (void *)values};
    trial *subject = &self->subject;
    if (!prove_round_trips(&data, "", subject, 1, self->seconds) ||
        subject->found.status <= RESULT_UNSUPPORTED)
        return false;
    return !set_fault(&self->found, subject->found.status,
                      "when it decodes in a process that never encoded: %s", subject->found.reason);
}

static bool print_failure(verifier *self, list_visitor *still_fails) {
    attempt failing = *self->shared;
    shrink_list(&failing.shape, failing.values, still_fails, self, SECONDS_TO_SHRINK);
    bf_shape shape = failing.shape;
    printf("%s: %s: %s\n  width %u, %s, %s:", self->subject.spec, status_names[self->found.status],
           self->found.reason, shape.width, shape.strict ? "strict" : "repeats allowed",
           counted(shape.count, "value"));
    for (size_t i = 0; i < shape.count; i++)
        printf(" %" PRIu64, value_at(failing.values, i, is_wide(shape.width)));
    putchar('\n');
    return false;
}

static bool verify_codec(verifier *self) {
    static const unsigned widths[] = {32, 64, 1, 2, 3, 7, 8, 9, 15, 16, 17, 24, 31, 33, 40, 48, 57, 63};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        self->width = widths[i];
        /* Whether it is reversible at all matters most, so that is asked first. */
        for (int pass = 0; pass < 2; pass++) {
            self->round_trip_only = pass == 0;
            if (!passes_in_child(self, examine_width)) return print_failure(self, fails_contract);
        }
        self->held += self->shared->exam.held;
        self->queried += self->shared->exam.queried;
        self->declined += self->shared->exam.declined;
        if (fails_apart(self, self->shared->shape, self->shared->values))
            return print_failure(self, fails_apart);
    }
    if (self->held == 0) {
        printf("%s: unproved: it declined all %s\n", self->subject.spec, counted(self->declined, "list"));
        return false;
    }
    printf("%s: ok on %s at %zu widths%s%s\n", self->subject.spec, counted(self->held, "list"),
           COUNT_OF(widths), self->queried ? ", queries too" : "",
           self->declined ? say(", and %s unsupported", grouped((double)self->declined)) : "");
    self->shared->takes_invalid = false;
    run_child(self, offer_invalid_list);
    if (self->shared->takes_invalid && !bf_accepts_any_order(&self->subject.codec))
        printf("  It does not refuse a list that is out of order. The library's codecs do, and pay for that "
               "in speed.\n");
    return true;
}

static outcome verify(const arguments *given) {
    words specs = {0};
    double seconds = 5;
    if (!option_real(given, "--timeout", 0.001, &seconds) || !load_codecs(given) ||
        !select_codecs(given, &specs)) {
        free(specs.items);
        return REFUSED;
    }
    if (!has_option(given, "--codec") && !has_option(given, "--plugin")) add_query_codecs(&specs);
    attempt *shared = allocate_shared(sizeof *shared);
    outcome status = ALL_WELL;
    for (size_t i = 0; i < specs.count; i++) {
        verifier self = {.subject.spec = specs.items[i], .seconds = seconds, .shared = shared};
        configure_codec(specs.items[i], &self.subject.codec);
        bf_family family = self.subject.codec.method->family;
        bool is_meant = has_option(given, "--codec") ||
                        (has_option(given, "--plugin") ? family == FAMILY_PLUGIN : is_in_library(family));
        if (is_meant && !verify_codec(&self)) status = FAULT_FOUND;
    }
    free_shared(shared, sizeof *shared);
    free(specs.items);
    return status;
}

const command verify_command = {
    .name = "verify",
    .usage = "[OPTION]...",
    .summary = "hold codecs to the library's contract, and shrink a failure to a small list",
    .examples = "  bitfloor verify --plugin idea.c\n"
                "  bitfloor verify --codec vtenc:skip=1,leaf=4\n",
    .options = (const command_option[]){PLUGIN_OPTION,
                                        {"--codec SPEC...",
                                         "verify this codec (default: the plug-ins', or else the library's)"},
                                        {"--timeout SECONDS", "time for one list (default: 5)"},
                                        {0}},
    .run = verify,
};
