/* Planes with their outliers patched in. One opens with the byte 33 * mode + width:
 *
 *   PACKED  each number in `width` bits
 *   SAME    one number in `width` bits, which all equal
 *   LISTED  a byte n; the n exceptions' positions, a byte each; their plane; each number's low `width` bits
 *   MAPPED  a bitmap of the exceptions; their plane; each number's low `width` bits
 *
 * An exception is a number wider than `width`. Their plane holds their bits above it, and may itself be
 * patched, to a depth of DEEPEST_PLANE. */
#ifndef BITFLOOR_PATCHED_H
#define BITFLOOR_PATCHED_H

#include "codecs/packed_blocks/blocks.h"

typedef enum { PACKED, SAME, LISTED, MAPPED, PATCHED_MODES } plane_mode;
enum { WIDTHS = 33, DEEPEST_PLANE = 2 };

typedef struct {
    unsigned mode, width;
    size_t exceptions;
    size_t size; /* bytes after the first, at most: the exceptions' plane may do better than packing */
} plane_plan;

/* The smallest way to code these numbers, if it takes under `limit` bytes; otherwise PACKED or SAME. */
plane_plan bf_plan_patched(const bf_kernels *kernels, const uint32_t *numbers, size_t count,
                           uint32_t all_bits, size_t limit);
void bf_put_planned(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers, size_t count,
                    plane_plan plan, unsigned depth);
bool bf_get_patched(const bf_kernels *kernels, byte_reader *reader, size_t count, summing *sum, uint32_t *out,
                    unsigned depth);

#endif
