/* Makes a failing list small. */
#ifndef BITFLOOR_SHRINK_H
#define BITFLOOR_SHRINK_H

#include "harness/contract/awkward.h"

/* Drops values, then lowers them, for as long as `still_fails` says so and `seconds` allow. The list stays
 * valid. */
void shrink_list(bf_shape *shape, void *values, list_visitor *still_fails, void *context, double seconds);

#endif
