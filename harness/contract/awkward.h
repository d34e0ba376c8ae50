/* Seeded lists that tend to break codecs: values at the ends of the range, lengths around the sizes of
 * blocks, one huge gap, runs, repeats, and gaps of mixed scales. */
#ifndef BITFLOOR_AWKWARD_H
#define BITFLOOR_AWKWARD_H

#include <bitfloor.h>

enum { LONGEST_AWKWARD_LIST = 2500 };

/* Receives one list, whose values last only for the call. */
typedef bool list_visitor(void *context, bf_shape shape, const void *values);

/* Calls `visit` on the lists of one width, shortest first. Stops and returns false as soon as `visit` returns
 * false. A seed always gives the same lists. */
bool each_awkward_list(unsigned width, uint64_t seed, list_visitor *visit, void *context);

#endif
