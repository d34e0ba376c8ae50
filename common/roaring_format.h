/* A checked walk over Roaring's portable format, written from its specification
 * (RoaringBitmap/RoaringFormatSpec).
 *
 * The values are grouped by their top 16 bits, the key. All is little-endian:
 *
 *   cookie      u32 12346 and a u32 count of containers; or u16 12347, a u16 count less one, and a bit for
 *               each container that is set where it holds runs
 *   headers     for each container, a u16 key and a u16 cardinality less one
 *   offsets     a u32 for each; left out under the second cookie with fewer than 4 containers
 *   containers  runs: a u16 count, then a u16 start and length less one of each. Otherwise up to 4,096
 *               values as u16, and more as a bitmap of 65,536 bits */
#ifndef BITFLOOR_ROARING_FORMAT_H
#define BITFLOOR_ROARING_FORMAT_H

#include "common/integers.h"

enum { ROARING_COOKIE = 12346, ROARING_RUN_COOKIE = 12347 };

typedef struct {
    enum { HOLDS_ARRAY, HOLDS_BITMAP, HOLDS_RUNS } kind;
    uint32_t base; /* the key, in place */
    size_t cardinality;
    const uint8_t *items; /* the values, the bitmap or the runs */
    size_t size;          /* of those, in bytes */
} roaring_part;

typedef bool roaring_visitor(void *context, roaring_part part);

/* Visits each container, once it is known to lie within the bytes and to hold as many values as it says.
 * Returns the size of the bitmap, or 0 for damage or where the visitor gave false. The order within an array
 * is not checked. */
size_t walk_roaring(const uint8_t *bytes, size_t size, roaring_visitor *visit, void *context);

#endif
