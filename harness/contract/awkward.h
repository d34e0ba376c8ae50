/* Lists that break codecs: the ends of the range, block edges, one huge gap, runs, repeats, mixed scales. */
#ifndef BITFLOOR_AWKWARD_H
#define BITFLOOR_AWKWARD_H

#include <bitfloor.h>

enum { LONGEST_AWKWARD_LIST = 2500 };

typedef bool list_visitor(void *context, bf_shape shape, const void *values);

/* Visits the lists of one width, the shortest first, until the visitor returns false. A seed always gives the
 * same lists. */
bool each_awkward_list(unsigned width, uint64_t seed, list_visitor *visit, void *context);

#endif
