/* Compressed files and archives, known by their first bytes and unpacked as a stream. */
#ifndef BITFLOOR_UNPACK_H
#define BITFLOOR_UNPACK_H

#include "datasets/readers/source.h"

typedef struct {
    const char *name;
    size_t offset;
    const char *magic;
    size_t magic_size;
    /* Gives `read` the content, or each file of an archive under the name "archive/path". */
    bool (*unpack)(source *in, source_reader *read, void *context);
} packing;

/* Enough bytes for packing_of to look at. */
enum { PACKING_HEAD = 512 };

/* NULL for bytes that are not packed. */
const packing *packing_of(const source *in);

#endif
