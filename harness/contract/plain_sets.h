/* Queries on plain arrays, which a codec's answers are held against; and seeded lists and numbers to ask
 * about. */
#ifndef BITFLOOR_PLAIN_SETS_H
#define BITFLOOR_PLAIN_SETS_H

#include "common/integers.h"

/* How many values are under `least`. */
size_t plain_rank(const void *values, size_t count, uint64_t least, bool wide);

/* The union or the intersection of two strict lists. Returns its count. */
size_t plain_combination(bool unites, const void *a, size_t a_count, const void *b, size_t b_count, bool wide,
                         void *out);

/* As often as not the value of that index; else a number from the gap before it, where there is one. */
uint64_t member_or_near(const void *values, size_t index, bool wide, uint64_t *state);

/* For a strict list, another with one such number from each `one_in` values of it. Returns its count. */
size_t make_partner(const void *values, size_t count, size_t one_in, bool wide, uint64_t *state, void *out);

#endif
