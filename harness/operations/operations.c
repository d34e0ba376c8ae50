#include "harness/operations/operations.h"

#include "common/integers.h"
#include "harness/operations/queries.h"

/* Add a new query at the end. The order fixes the order of the columns, and which queries are drawn. */
const operation operations[] = {
    [ENCODING] = {"encode", OPERATION_CODING, .has_figure = true},
    [DECODING] = {"decode", OPERATION_CODING, .has_figure = true},
    {"get", OPERATION_POINT, .has_figure = false, .query = &get_query},
    {"seek", OPERATION_POINT, .has_figure = true, .query = &seek_query},
    {"intersect", OPERATION_SET, .has_figure = true, .query = &intersect_query},
    {"unite", OPERATION_SET, .has_figure = false, .query = &unite_query},
};

const size_t operation_count = COUNT_OF(operations);
_Static_assert(COUNT_OF(operations) <= MOST_OPERATIONS, "MOST_OPERATIONS must cover the table");

operation_id operation_named(const char *name) {
    operation_id id = 0;
    while (id + 1 < operation_count && strcmp(operations[id].name, name) != 0) id++;
    assert(strcmp(operations[id].name, name) == 0);
    return id;
}
