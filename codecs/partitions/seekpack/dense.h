/* The intersection of two dense lists, a word of bits at a time. */
#ifndef BITFLOOR_SEEKPACK_DENSE_H
#define BITFLOOR_SEEKPACK_DENSE_H

#include "codecs/partitions/seekpack/block_list.h"

/* For strict lists of 32-bit values. BF_UNSUPPORTED unless both are dense. */
bf_status bf_intersect_dense(const bf_kernels *kernels, const block_list *a, const block_list *b,
                             uint32_t *values, size_t capacity, size_t *count);

#endif
