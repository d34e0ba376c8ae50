/* The second step of reading text: one look at its first megabyte decides what the file is. The readers then
 * keep strictly to that decision. */
#ifndef BITFLOOR_SURVEY_H
#define BITFLOOR_SURVEY_H

#include "datasets/readers/collect/reader.h"
#include "datasets/readers/text/rows.h"

typedef enum {
    LAYOUT_VALUES,  /* lines of values and nothing else */
    LAYOUT_PRINTED, /* the same after R's indexes */
    LAYOUT_HASHES,  /* a hash, and then anything */
    LAYOUT_TABLE,
    LAYOUT_BRACKETS, /* JSON records too */
    LAYOUT_UNKNOWN
} text_layout;

/* Its slices lie in the source's window. */
typedef struct {
    text_layout layout;
    text_span first_row; /* `at` is NULL if the sample has only titles and decoration */
    text_span header;    /* of a table; `at` is NULL if there is none */
    dialect form;
    size_t columns;
    bool is_series;         /* as pandas prints one: no header, and an index before each value */
    bool has_plain_rows;    /* of values of one kind, and nothing else */
    bool has_leading_zeros; /* some number of the sample starts with a zero, as 007 does */
    bool has_row_names;     /* in a first column that the header leaves out, as R and pandas print them */
} survey;

/* Fills the window, and leaves the source where it is. `told` is the layout that --format names, or
 * LAYOUT_UNKNOWN. */
bool survey_text(const read_state *state, source *in, text_layout told, survey *found);

#endif
