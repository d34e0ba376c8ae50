/* Checks and walks through a bitmap in Roaring's portable format. This is written from the specification
 * (RoaringBitmap/RoaringFormatSpec).
 *
 * The values are grouped into *containers* by their top 16 bits, the *key*. All numbers are little-endian:
 *
 *   cookie      u32 12346 and a u32 count of containers; or u16 12347, a u16 count minus 1, and a bit for
 *               each container that is set if the container holds runs
 *   headers     for each container, a u16 key and a u16 cardinality minus 1
 *   offsets     a u32 for each; left out under the second cookie with fewer than 4 containers
 *   containers  runs: a u16 count, then a u16 start and length minus 1 for each. Otherwise up to 4,096
 *               values as u16, and more as a bitmap of 65,536 bits */
#ifndef BITFLOOR_ROARING_FORMAT_H
#define BITFLOOR_ROARING_FORMAT_H

#include "common/integers.h"

enum { ROARING_COOKIE = 12346, ROARING_RUN_COOKIE = 12347 };

/* One container. */
typedef struct {
    enum { HOLDS_ARRAY, HOLDS_BITMAP, HOLDS_RUNS } kind;
    uint32_t base; /* the key, shifted to the top 16 bits */
    size_t cardinality;
    const uint8_t *items; /* the values, the bitmap or the runs */
    size_t size;          /* of `items`, in bytes */
} roaring_part;

/* Returns false to end the walk. */
typedef bool roaring_visitor(void *context, roaring_part part);

/* Calls `visit` for each container, after checking that the container is within the bytes and has as many
 * values as its header says. The order within an array is not checked. Returns the size of the whole bitmap
 * in bytes, or 0 if it is damaged or `visit` returned false. */
size_t walk_roaring(const uint8_t *bytes, size_t size, roaring_visitor *visit, void *context);

#endif
