/* The check that a list is in order, for the codecs and the datasets alike. */
#ifndef BITFLOOR_ORDER_H
#define BITFLOOR_ORDER_H

#include "common/integers.h"

/* There is no early exit, and the faults gather in a number of the values' own type: the compiler then makes
 * a vector loop of it. */
BF_INLINE bool ascends_as(const void *values, size_t count, bool strict, bool wide) {
    if (wide) {
        const uint64_t *at = values;
        uint64_t faults = 0;
        for (size_t i = 1; i < count; i++) faults += strict ? at[i] <= at[i - 1] : at[i] < at[i - 1];
        return faults == 0;
    }
    const uint32_t *at = values;
    uint32_t faults = 0;
    for (size_t i = 1; i < count; i++) faults |= -(uint32_t)(strict ? at[i] <= at[i - 1] : at[i] < at[i - 1]);
    return faults == 0;
}

#endif
