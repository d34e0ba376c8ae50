/* Paths into JSON, such as hits.hits[]._id or values[][0]: how they are written, and how they are read. */
#ifndef BITFLOOR_TEXT_JSON_PATHS_H
#define BITFLOOR_TEXT_JSON_PATHS_H

#include "datasets/readers/text/json_outline.h"

/* A path that starts at each document of a file. */
typedef struct {
    json_step steps[MAX_BRACKET_DEPTH];
    size_t count;
    bool skips_top_array; /* the first step is a [] that the user left out, and so makes no list */
    bool has_document;    /* the path started with an [N] that chooses one document of JSON Lines */
    bool is_shortened;    /* the user left out the steps to an array of records in a wrapping object */
    size_t document;
    const json_node *node;    /* where the path ends in the outline, or NULL if the sample lacks it */
    const json_node *nearest; /* the last node on the path that the outline has */
} json_path;

/* Parses the value of an option. A key that the outline has is taken whole, even if it contains dots or
 * brackets. A path that is not found at the top may start at the records that `base` belongs to, unless
 * `base` is NULL. On failure the message says what is wrong with the text, and names no file. */
bool parse_json_path(const json_outline *outline, const char *text, const json_node *base, json_path *path);

/* Returns the text of a path that leads to the node. */
const char *path_of_node(const json_outline *outline, const json_node *node);

/* Returns the text of a path that takes these steps from the node `start`. The outline need not have them. */
const char *path_of_steps(const json_node *start, const json_step *steps, size_t count);

/* Warns that an object with numbers as keys was read as a list, although it also has the member `name`. The
 * path `column` reads that member. */
void warn_of_named_member(const scanner *scan, text_span name, const char *column);

/* Returns whether the next value is an array that starts with an object. */
bool opens_records(scanner *scan);

/* Warns that the wrapping object has another array of records, with the key `name`, that was not read. */
void warn_of_other_records(const scanner *scan, const char *name);

/* Returns the user's command, changed to read this node. */
const char *suggest_node(const scanner *scan, const json_outline *outline, const json_node *node);

/* Fails with `problem`, a list of the paths that can be read, and a command that reads one of them. Paths at
 * or below `near` are preferred, unless it is NULL. */
bool refuse_with_paths(const scanner *scan, const json_outline *outline, const json_node *near,
                       const char *problem);

/* Reads the values at the path `column`, grouped as --group-by says. `records` is the node of the file's
 * records, where a path may also start, or NULL. */
bool scan_json_path(scanner *scan, const json_outline *outline, const char *column, const json_node *records);

/* Reads the paths of the state's column_set, and adds those that the sample lacks to the outline. */
bool scan_json_columns(scanner *scan, json_outline *outline, const json_node *records);

#endif
