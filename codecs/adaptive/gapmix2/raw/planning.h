/* Chooses the parameters of a column's model. Nothing here is part of the format. */
#ifndef BITFLOOR_GAPMIX2_PLANNING_H
#define BITFLOOR_GAPMIX2_PLANNING_H

#include "codecs/adaptive/gapmix2/raw/column_model.h"

enum { SHORTEST_PLANNED = 8 };

/* Sets *plan to the best plan found for a column of at least SHORTEST_PLANNED values, and *size to about the
 * size of the range coder's stream under that plan. Returns BF_OK or BF_NO_MEMORY. */
bf_status bf_plan_column(const bf_kernels *kernels, const raw_column *column, column_plan *plan,
                         size_t *size);

#endif
