/* The gate's verdict, for people and for dashboards. */
#ifndef BITFLOOR_SUMMARY_H
#define BITFLOOR_SUMMARY_H

#include "harness/gate/compare.h"

typedef struct {
    gate_changes found;
    const result_set *after;
    words warnings;
    const char *missing; /* shards, or NULL */
    const char *accept;  /* the command that accepts the changes */
} summary;

static inline bool gate_trips(const summary *it) {
    return it->found.failing > 0 || it->missing;
}

/* Ends with NULL. */
extern const char *const summary_formats[];

void print_summary(FILE *out, size_t format, const summary *it);

#endif
