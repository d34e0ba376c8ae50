/* Suites: named sets of generated datasets, for --suite. */
#ifndef BITFLOOR_SUITES_H
#define BITFLOOR_SUITES_H

#include <stdbool.h>
#include <stddef.h>

/* One dataset of a suite. A sweep is a series of results along one variable, which is drawn as a curve. */
typedef struct {
    const char *spec;  /* the generator's spec; NULL ends a suite */
    const char *sweep; /* "density", "length" or "codec:parameter"; NULL outside a sweep */
    /* The codec specs of a parameter's sweep, ending with NULL. Such a sweep is timed, whereas the other
     * sweeps measure only sizes. */
    const char *const *codecs;
    bool has_queries;  /* queries are measured too, and the codecs meant for queries are added */
    const char *title; /* a description for figures, or NULL */
} suite_entry;

typedef struct {
    const char *name, *summary;
    const suite_entry *entries;
} suite;

/* Returns the suite with this index, or NULL after the last one. */
const suite *suite_at(size_t index);

/* Returns the suite with this name. Fails and returns NULL for an unknown name. */
const suite *find_suite(const char *name);

#endif
