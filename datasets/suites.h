/* Named sets of generator specs. */
#ifndef BITFLOOR_SUITES_H
#define BITFLOOR_SUITES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *spec;  /* NULL ends a suite */
    const char *sweep; /* the curve that it is a point on, if any: "density", "length" or "codec:parameter" */
    const char *const *codecs; /* for a parameter's curve, which is timed; the other curves are sizes only */
    bool has_queries;          /* it is also asked queries, and gets the codecs for those */
    const char *title;         /* in words, for figures; or NULL */
} suite_entry;

typedef struct {
    const char *name, *summary;
    const suite_entry *entries;
} suite;

/* NULL after the last. */
const suite *suite_at(size_t index);

/* NULL, and a failure, for an unknown name. */
const suite *find_suite(const char *name);

#endif
