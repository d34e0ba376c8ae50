/* Prints the gate's verdict, for people and for dashboards. */
#ifndef BITFLOOR_SUMMARY_H
#define BITFLOOR_SUMMARY_H

#include "harness/gate/compare.h"

typedef struct {
    gate_changes changes;
    const result_set *after;    /* the new results */
    const char *missing_shards; /* a clause that names the shards that the new results lack, or NULL */
    const char *accept_command; /* the command line that accepts the changes, or NULL if there is none */
} gate_verdict;

/* Returns whether `check` should exit with status 1. */
static inline bool gate_fails(const gate_verdict *verdict) {
    return verdict->changes.failing > 0 || verdict->missing_shards;
}

/* The names that --format accepts, and then NULL. */
extern const char *const verdict_formats[];

/* Prints the verdict. `format` is an index into verdict_formats. The formats for dashboards have only the new
 * sizes, since a dashboard makes its own comparison. */
void print_verdict(FILE *out, size_t format, const gate_verdict *verdict);

#endif
