/* The survey looks at the first megabyte of a text once, and decides its layout. The layout's reader then
 * follows that decision strictly. Knowledge of how particular programs print tables belongs here, so that the
 * readers stay general. */
#ifndef BITFLOOR_SURVEY_H
#define BITFLOOR_SURVEY_H

#include "datasets/readers/text/rows.h"

typedef enum {
    LAYOUT_VALUES,    /* lines of values and nothing else */
    LAYOUT_R_VECTORS, /* lines of values, each after an index such as [6] */
    LAYOUT_HASHES,    /* lines that start with a hash, followed by anything */
    LAYOUT_TABLE,
    LAYOUT_BRACKETS, /* lists in brackets, or JSON records */
    LAYOUT_UNKNOWN
} text_layout;

/* The spans point into the source's window. */
typedef struct {
    text_layout layout;
    text_span first_row;         /* the first line of data; `at` is NULL if the sample has none */
    const uint8_t *preamble_end; /* the format says that the lines before this are not data; or NULL */
    bool has_plain_rows;         /* most rows have values of one kind and nothing else */
    bool has_leading_zeros;      /* some number in the sample starts with a zero, as 007 does */

    /* The rest describes a table. */
    table_dialect dialect;
    size_t columns;
    text_span header;                 /* `at` is NULL if there is none */
    bool has_row_names;               /* the header leaves out the first column, as R and pandas print it */
    const char *const *implied_names; /* two names for the columns of a table without a header, or NULL */
    bool has_row_like_footer;         /* a line of decoration may look exactly like a row */
    bool has_type_row;                /* the line under the header gives the columns' types */
} text_survey;

/* Fills the window and surveys it, without consuming anything. `forced` is the layout that --format demands,
 * or LAYOUT_UNKNOWN. It also sets has_decimal_commas in the collector's syntax. Fails only if the source
 * does. */
bool survey_text(read_state *state, source *in, text_layout forced, text_survey *survey);

#endif
