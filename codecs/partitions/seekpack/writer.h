/* Writes the lists of block_list.h. */
#ifndef BITFLOOR_SEEKPACK_WRITER_H
#define BITFLOOR_SEEKPACK_WRITER_H

#include "codecs/codec.h"

typedef struct {
    unsigned block_shift;
    bool has_runs;            /* blocks may be HEADS or RUN */
    size_t blocks_size, size; /* in bytes: of the blocks alone, and of all */
} list_plan;

/* For a valid list. The second keeps to small blocks, none of them of runs. */
list_plan bf_plan_block_list(bf_shape shape, const void *values);
list_plan bf_plan_plain_block_list(bf_shape shape, const void *values);

/* Writes just plan.size bytes. */
void bf_put_block_list(bf_shape shape, const void *values, list_plan plan, uint8_t *out);

/* How many values are not the one before plus the step, the first aside. */
size_t bf_count_heads(const void *values, size_t count, bool strict, bool wide);

#endif
