/* Arrays of binary integers, for the readers of binary formats. */
#ifndef BITFLOOR_ARRAYS_H
#define BITFLOOR_ARRAYS_H

#include "datasets/readers/collect/reader.h"

typedef struct {
    size_t size; /* 1, 2, 4 or 8 bytes */
    bool is_signed, big_endian;
} element;

/* One list of exactly `count` values. */
bool read_array(reading *state, source *in, element kind, uint64_t count);

/* Fails if any byte is left. */
bool expect_end(source *in);

#endif
