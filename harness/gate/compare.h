/* The gate: finds what changed between two sets of results, and whether each change is allowed. docs/ci.md
 * states the rules. */
#ifndef BITFLOOR_COMPARE_H
#define BITFLOOR_COMPARE_H

#include "common/message.h"
#include "common/words.h"
#include "harness/results/results.h"

typedef struct {
    /* The growth that every codec is allowed, in percent; negative for each codec's default. */
    double tolerance;
    /* The loss of speed that is allowed, in percent; negative if speeds are not compared. */
    double speed;
} gate_rules;

typedef struct {
    bool fails;
    const char *kind;            /* one or two words, such as "grew" */
    const char *dataset, *codec; /* either is empty if the change is not about one in particular */
    const char *detail;
} gate_change;

/* The changes that fail the gate come first. */
typedef struct {
    gate_change *items;
    size_t count;
    size_t failing;   /* the number of changes that fail the gate */
    size_t unchanged; /* the number of results without any change */
    words warnings;   /* about what the gate could not check; they do not fail it */
} gate_changes;

/* Finds every change from `before` to `after`, in time linear in the number of results. Fails only if the
 * rules ask for speeds and one side has no timed result of `copy` at all. The caller frees the changes either
 * way. */
bool compare_results(const result_set *before, const result_set *after, gate_rules rules,
                     gate_changes *changes);

/* Frees the changes, which may be {0}. */
void free_gate_changes(gate_changes *changes);

/* Returns a warning for each plug-in codec that has no result that is ok, since a gate checks nothing about
 * such a codec. The caller frees `items`. */
words warnings_about_plugins(const result_set *set);

#endif
