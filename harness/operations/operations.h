/* The operations that are timed: encoding, decoding and the queries. One table describes them all, and the
 * result columns, the tables, the figures and the gate follow that table. */
#ifndef BITFLOOR_OPERATIONS_H
#define BITFLOOR_OPERATIONS_H

#include <stdbool.h>
#include <stddef.h>

/* An operation's id is its place in the table. The two directions of coding come first. */
typedef size_t operation_id;
enum { ENCODING, DECODING, DIRECTIONS };

/* The size of arrays that have an entry for each operation. */
enum { MOST_OPERATIONS = 16 };

typedef enum {
    OPERATION_CODING, /* measured in millions of values per second */
    OPERATION_POINT,  /* a query for one value of one list, in nanoseconds per query */
    OPERATION_SET     /* a query that combines lists, in nanoseconds per value of those lists */
} operation_kind;

typedef struct {
    const char *name; /* also the start of its columns' names, and of its figures' names */
    operation_kind kind;
    int release; /* the BF_VERSION_NUMBER that added its columns, which fixes their place in result files */
    bool has_figure;
} operation;

extern const operation operations[];
extern const size_t operation_count;

/* Returns the id of an operation that must be in the table. */
operation_id operation_named(const char *name);

static inline bool is_query(operation_id id) {
    return operations[id].kind != OPERATION_CODING;
}

#endif
