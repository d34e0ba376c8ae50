/* An outline is the tree of the paths that occur in a sample of a JSON file, with a tally of the values at
 * each path. All elements of an array share one node, so {"a": [{"b": 1}, {"b": 2}]} has four nodes: the
 * root, a, a[] and a[].b. The outline decides what a path means, and supplies the paths that messages
 * list. */
#ifndef BITFLOOR_TEXT_JSON_OUTLINE_H
#define BITFLOOR_TEXT_JSON_OUTLINE_H

#include "datasets/readers/text/json_tokens.h"

/* One step of a path. */
typedef struct {
    enum { STEP_KEY, STEP_INDEX, STEP_EVERY } type;
    text_span key; /* for STEP_KEY */
    size_t index;  /* for STEP_INDEX, counting from 0 */
} json_step;

enum { MAX_JSON_NODES = 16384, JSON_SAMPLES = 3, JSON_SAMPLE_BYTES = 40 };

typedef struct json_node json_node;
struct json_node {
    json_step step; /* from the parent to this node */
    size_t number;  /* the index in the outline's `nodes` */
    json_node *parent, *first_child, *last_child, *next_sibling;
    size_t objects, arrays;   /* how many of the values are objects, and how many are arrays */
    size_t shortest, longest; /* the lengths of those arrays */
    size_t filled;            /* the number of scalars, excluding missing values such as null */
    size_t quoted;            /* the number of those scalars that are strings */
    size_t of_kind[NO_KIND];  /* the number of those scalars of each kind */
    size_t fractions;         /* the numbers that are not whole */
    size_t unreadable;        /* the numbers that are too large, rounded, or fractions with an exponent */
    unsigned decimals, whole_digits; /* the most digits that a number has after and before its point */
    size_t in_syntax;                /* the values that only --time-format, --decimals or --hex can read */
    bool has_leading_zeros;
    bool has_mixed_keys; /* the objects are records, although a first key is a number: {"2020": 5, "id": 1} */
    size_t changes;      /* the number of runs of equal values, ignoring text */
    uint64_t last_hash;  /* of the latest value */
    char samples[JSON_SAMPLES][JSON_SAMPLE_BYTES]; /* the starts of the first values */
};

typedef struct {
    struct {
        json_node **items; /* the root comes first, and every node comes after its parent */
        size_t count;
    } nodes;
    key_index children; /* a hash table from a parent and a step to the child's index in `nodes` */
    size_t documents;   /* the values at the top level, which all belong to the root */
    bool is_partial;    /* the file has more than the outline shows */
    bool is_other_text; /* the sample is not JSON; JSON that is merely cut short does not set this flag */
} json_outline;

/* Returns the outline of the scanner's window, without moving the scanner. The caller frees it. */
json_outline outline_json(const scanner *scan);

/* Frees the nodes. */
void free_outline(json_outline *outline);

/* Returns the root, whose values are the file's documents. */
static inline json_node *outline_root(const json_outline *outline) {
    return outline->nodes.items[0];
}

/* Returns the node that one step leads to, or NULL if there is none or `parent` is NULL. */
json_node *outline_child(const json_outline *outline, const json_node *parent, json_step step);

/* Does what outline_child does, but adds the child if it is new. Returns NULL if the outline has no room for
 * it. `previous` is the child of the item before in the same array or object, or NULL. */
json_node *outline_next_child(json_outline *outline, json_node *parent, json_node *previous, json_step step);

/* Returns whether an object of this node is a map, whose members all share the child []. */
static inline bool starts_map(const json_node *node, text_span first_key) {
    return !node->has_mixed_keys && parse_plain(first_key, &(uint64_t){0});
}

/* Returns whether a key is a name, and so is out of place in a map. */
static inline bool is_named_member(text_span key) {
    return !parse_plain(key, &(uint64_t){0}) && !is_value(key);
}

/* Returns whether a node is `ancestor` or is below it. */
bool is_within(const json_node *node, const json_node *ancestor);

/* Returns whether the node's arrays mix strings with bare numbers, as [1930000000, "1"] does. */
bool has_mixed_rows(const json_outline *outline, const json_node *node);

/* Returns whether the node's arrays are rows, whose positions are columns. Rows are short and equally long,
 * and either mix types, or are themselves the elements of an array, or are GeoJSON's coordinates. */
bool has_rows(const json_outline *outline, const json_node *node);

/* Returns the kind that at least half of the node's values have. Returns NO_KIND if there is no such kind, or
 * if at least a quarter of the values are fractions. */
cell_kind kind_of_node(const json_node *node);

/* Returns whether the node's path may be offered as a column: most of its values have one kind or, with
 * `allows_fractions`, are numbers. For rows the candidates are the positions [N], and for other arrays the
 * candidate is []. */
bool is_candidate(const json_outline *outline, const json_node *node, bool allows_fractions);

#endif
