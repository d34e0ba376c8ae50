/* The ratio gate: what changed between two sets of results, and whether that is allowed. */
#ifndef BITFLOOR_COMPARE_H
#define BITFLOOR_COMPARE_H

#include "common/message.h"
#include "harness/results/results.h"

typedef struct {
    double tolerance; /* percent of growth allowed to every codec; negative for each codec's default */
    double speed;     /* percent of speed, relative to copy, that a codec may lose; negative for any */
} gate_rules;

typedef struct {
    bool trips;
    const char *kind;            /* one or two words */
    const char *dataset, *codec; /* borrowed from the cells */
    const char *detail;
} change;

typedef struct {
    change *items;
    size_t count;
    size_t unchanged, tripped;
} changes;

/* Those that trip come first. Fails where speeds are to be gated and none can be compared. */
bool compare_results(cells before, cells after, gate_rules rules, changes *found);

#endif
