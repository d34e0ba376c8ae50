/* The operations that are timed: encoding, decoding and the queries. One table, in operations.c, describes
 * them all. Generating, checking and timing queries follow that table, and so do the result columns, the
 * tables, the figures and the gate. queries.h explains how to add a query. */
#ifndef BITFLOOR_OPERATIONS_H
#define BITFLOOR_OPERATIONS_H

#include <stdbool.h>
#include <stddef.h>

/* An operation's id is its place in the table. The two directions of coding come first. */
typedef size_t operation_id;
enum { ENCODING, DECODING, DIRECTIONS };

/* The size of arrays that have an entry for each operation. */
enum { MOST_OPERATIONS = 16 };

/* A branch predictor can memorise a dataset of fewer values than this, which makes codecs with branches look
 * too fast. Decoy lists between the passes prevent that, unless a pass is too short to be timed alone. */
enum { LEAST_FAIR_COUNT = 1 << 19, LEAST_FAIR_COUNT_WITH_DECOYS = 1 << 10 };

typedef enum {
    OPERATION_CODING, /* measured in millions of values per second */
    OPERATION_POINT,  /* a query about one list and one number, in nanoseconds per query */
    OPERATION_SET     /* a query that reads whole lists, in nanoseconds per value of those lists */
} operation_kind;

typedef struct {
    const char *name; /* also the start of its columns' names, and of its figures' names */
    operation_kind kind;
    /* The BF_VERSION_NUMBER that added its columns. The table in harness/results/columns.c gives the queries
     * of each release their place in result files. */
    int release;
    bool has_figure;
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
