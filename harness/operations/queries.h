/* What a type of query implements, and the tools for implementing one.
 *
 * A query_type says how to generate seeded queries, how to answer one from plain arrays, and how to ask a
 * codec. Everything else is shared: timing, `verify` with exact and short buffers and damaged streams, and
 * the messages about wrong answers. To add a query, define its query_type in point_queries.c or
 * set_queries.c, declare it at the end of this file, and append a row to the table in operations.c. Rows are
 * generated in order from one random sequence, so a row at the end leaves the earlier rows' queries as they
 * are. The new query's result columns, NAME_ns and NAME_spread, come after all existing columns. */
#ifndef BITFLOOR_QUERIES_H
#define BITFLOOR_QUERIES_H

#include <bitfloor.h>

#include "datasets/dataset.h"

/* ---- Queries and answers ---- */

/* One query. The kind of its operation selects the member. Lists are numbered as in query_source.lists. */
typedef union {
    struct {
        size_t list;
        uint64_t argument; /* such as the index of a get, or the target of a seek */
    } point;
    struct {
        uint32_t first_operand, operand_count; /* its lists are this range of query_source.operands */
        size_t capacity;                       /* the room for the values that it writes, if it writes any */
    } set;
} query;

typedef struct {
    query *items;
    size_t count;
} query_array;

/* The answer to one query. A type of query may leave either member unused. */
typedef struct {
    size_t count;   /* a number of values; the index that a seek finds is the number of smaller values */
    uint64_t value; /* the value that was found, or a checksum of the values that were written */
} query_answer;

/* ---- Generating queries ---- */

typedef enum {
    FOR_TIMING,   /* many typical queries on a dataset's lists */
    FOR_CONTRACT, /* a few queries on one list, which cover the edge cases */
    FOR_DAMAGE    /* fewer still, to be asked of each damaged stream of one list; they use no other list */
} query_purpose;

/* The state that all generators share. */
typedef struct {
    query_purpose purpose;
    dataset lists;         /* the original lists, followed by any *partners* that generators made for them */
    size_t original_lists; /* the number of original lists */
    size_t value_capacity; /* the room in lists.values */
    struct {
        size_t *items; /* numbers of lists */
        size_t count;
    } operands;
    query_array pairs;     /* the pairs of lists that set queries share, once the first has generated them */
    uint64_t seed, random; /* the first state and the current state of next_random */
} query_source;

/* Appends a copy of a list to source->lists, and returns its number. `values` must not point into
 * source->lists, whose values may move. */
size_t add_query_list(query_source *source, const void *values, size_t count);

/* Returns a set query on `count` lists, with a capacity of 0. */
query make_set_query(query_source *source, const size_t *lists, size_t count);

/* Returns the numbers of a set query's lists. */
static inline const size_t *operands_of(const query_source *source, const query *asked) {
    return source->operands.items + asked->set.first_operand;
}

/* Returns the total length of a set query's lists. */
size_t operand_values(const query_source *source, const query *asked);

/* Draws a number to search a list for. Half of the time it is the value at `index`, and otherwise it is a
 * number from the gap before that value, if the gap has any. */
uint64_t draw_member_or_near(query_source *source, size_t list, size_t index);

/* Returns the shape of one list of a dataset. */
static inline bf_shape shape_of(const dataset *data, size_t list) {
    return (bf_shape){list_length(data, list), data->width, data->strict};
}

/* ---- Answers from plain arrays ---- */

/* Returns the number of values of a sorted array that are less than `target`. */
size_t plain_rank(const void *values, size_t count, uint64_t target, bool wide);

/* Writes the union or the intersection of two strict lists to `out`, and returns the number of values. */
size_t plain_combination(bool unites, const void *a, size_t a_count, const void *b, size_t b_count, bool wide,
                         void *out);

/* ---- Asking a codec ---- */

typedef struct {
    const uint8_t *bytes;
    size_t size;
} query_stream;

/* One codec's encoding of a source's lists, and the memory for its answers. */
typedef struct {
    const query_source *source;
    const bf_codec *codec;
    query_stream *streams; /* one for each list */
    bf_view *views;        /* one for each list; they are open only if the codec has an index */
    query_answer *answers; /* one for each query of a call to `run` */
    uint8_t *output;       /* for the values that those queries write, one query's capacity after another */
} query_context;

/* ---- Types of query ---- */

typedef struct query_type {
    /* Appends the queries for source->purpose. There may be none, as for set queries on lists with
     * repeats. */
    void (*generate)(query_source *source, query_array *queries);

    /* Returns the right answer, computed from the plain arrays. A query that writes values writes them to
     * `out`, which has room for the query's capacity, and leaves the checksum to the caller. */
    query_answer (*answer_plainly)(const query_source *source, const query *asked, void *out);

    /* Asks the codec `count` queries, and returns the bitwise OR of their statuses. This function is what is
     * timed, so its loop calls the library directly and does nothing else. */
    unsigned (*run)(const query_context *context, const query *queries, size_t count);

    /* Fails with "expected ..., got ..." unless the codec's answer is right. */
    bool (*check)(const query_source *source, const query *asked, query_answer expected, query_answer actual);

    const char *argument_name; /* what messages call a point query's argument; NULL for "argument" */
    bool needs_index;          /* `run` uses views, so a codec without an index is not asked */
    bool writes_values;        /* a set query whose answer is a list */
    bool may_stop_early;       /* the timed queries are independent draws, so any prefix of them is fair */
} query_type;

extern const query_type get_query, seek_query;        /* in point_queries.c */
extern const query_type intersect_query, unite_query; /* in set_queries.c */

#endif
