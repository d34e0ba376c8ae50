/* The operations that are timed: encoding, decoding and the queries. One table, in operations.c, describes
 * them all. Generating, checking and timing queries follow that table, and so do the result columns, the
 * printed tables, the figures and the gate (`bitfloor check`). queries.h explains how to add a query. */
#ifndef BITFLOOR_OPERATIONS_H
#define BITFLOOR_OPERATIONS_H

#include <stdbool.h>
#include <stddef.h>

/* An operation's id is its place in the table. Encoding and decoding come first, and DIRECTIONS is their
 * count, not an id. */
typedef size_t operation_id;
enum { ENCODING, DECODING, DIRECTIONS };

/* The size of arrays that have an entry for each operation. */
enum { MOST_OPERATIONS = 16 };

/* A branch predictor can memorise a dataset of fewer than LEAST_FAIR_COUNT values, which makes codecs with
 * branches look too fast. To prevent that, shuffled copies of the lists (decoys) are coded between the timed
 * passes over the dataset. Below LEAST_FAIR_COUNT_WITH_DECOYS values even decoys do not help, because a pass
 * is so short that it must be repeated back to back to be timed. */
enum { LEAST_FAIR_COUNT = 1 << 19, LEAST_FAIR_COUNT_WITH_DECOYS = 1 << 10 };

typedef enum {
    OPERATION_CODING, /* measured in millions of values per second */
    OPERATION_POINT,  /* a query about one list and one number, in nanoseconds per query */
    OPERATION_SET     /* a query that reads whole lists, in nanoseconds per value of those lists */
} operation_kind;

typedef struct {
    const char *name; /* also the start of its columns' names, and of its figures' names */
    operation_kind kind;
    bool has_figure;                /* whether reports plot its speed against the codecs' sizes */
    const struct query_type *query; /* the functions of a query; NULL for encoding and decoding */
} operation;

extern const operation operations[];
extern const size_t operation_count;

/* Returns the id of an operation that must be in the table. */
operation_id operation_named(const char *name);

static inline bool is_query(operation_id id) {
    return operations[id].kind != OPERATION_CODING;
}

#endif
