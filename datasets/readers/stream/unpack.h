/* Compressed files and archives, known by their first bytes and unpacked as a stream. */
#ifndef BITFLOOR_UNPACK_H
#define BITFLOOR_UNPACK_H

#include "datasets/readers/stream/content.h"

typedef struct {
    const char *name;
    const char *ending; /* of file names; NULL for an archive of files */
    size_t offset;
    const char *magic;
    size_t magic_size;
    unpacker *unpack;
} packing;

/* Enough bytes for packing_of to look at. */
enum { PACKING_HEAD = 512 };

/* NULL for bytes that are not packed. */
const packing *packing_of(const source *in);

/* The name less a compressor's ending, such as ".gz". */
size_t unpacked_name_length(const char *name);

/* Whether any content comes out of the first megabyte: raw values may start with a magic number by chance. It
 * leaves the source where it is. */
bool starts_to_unpack(const packing *packed, source *in);

#endif
