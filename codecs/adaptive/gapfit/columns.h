/* A column of numbers, as the codecs that share gapfit's pieces see it. */
#ifndef BITFLOOR_GAPFIT_COLUMNS_H
#define BITFLOOR_GAPFIT_COLUMNS_H

#include "codecs/adaptive/gapfit/model.h"
#include "codecs/kernels/kernels.h"

/* A column for an encoder to write. */
typedef struct {
    const uint64_t *numbers;
    size_t count;
    bool is_steps; /* with no differences taken */
    bool is_plain; /* and with no unit or grid: they are the differences of the values */
} column_source;

/* Where a decoder puts a column. The piece's values are built up in place, one column after the other. */
typedef struct {
    const bf_kernels *kernels;
    void *values;
    size_t count;
    bool wide;
    bool is_steps;  /* with no differences taken */
    bool sums;      /* a number counts for its own value and all after it */
    bool adds;      /* to what the values hold; otherwise that is replaced */
    uint64_t scale; /* of each number */
    uint64_t total; /* of the sum so far */
    column_summary *summary;
} column_target;

/* The numbers from index `at` on, or one number `count` times. Calls must go through the column in order. */
void bf_deliver(column_target *to, size_t at, const uint64_t *numbers, size_t count);
void bf_deliver_constant(column_target *to, size_t at, uint64_t number, size_t count);

#endif
