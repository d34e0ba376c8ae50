/* The kinds of thing that a cell may hold. Every layout reads them all through this one table. */
#ifndef BITFLOOR_CELL_KINDS_H
#define BITFLOOR_CELL_KINDS_H

#include "datasets/readers/collect/collector.h"
#include "datasets/readers/text/number.h"

/* In the order in which they are tried: a hash may be all decimal digits. */
typedef enum { KIND_HASH, KIND_INTEGER, KIND_RANGE, KIND_TIME, KIND_ADDRESS, NO_KIND } cell_kind;

/* By its shape alone, so that a 13th month is a time, and a bad one. `separators` may part an integer's
 * thousands. */
cell_kind kind_of(slice text, const char *separators);

/* "integers", "times". */
const char *kind_name(cell_kind kind);

/* Whether one list may hold both: integers and ranges mix, and no other two kinds. */
bool kinds_mix(cell_kind one, cell_kind other);

/* Collects the cell's values. Fails, with what is wrong and what to do, unless it is a good one of that
 * kind. */
bool take_as(cell_kind kind, collector *into, slice text, const char *separators);

/* The failure for a cell that is not of this kind, which may be NO_KIND. */
bool refuse_cell(cell_kind kind, slice text, const char *separators);

/* Empty, or NA, NULL and the like. */
bool is_missing(slice text);

/* Of some kind, or a fraction: no name or word. */
bool is_value(slice text);

/* No value, but one stray byte away from it. */
bool is_nearly_value(slice text);

#endif
