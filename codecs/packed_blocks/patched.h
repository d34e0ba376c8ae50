/* Patched planes, which pfor and ricepack use. blocks.h says what a plane is.
 *
 * Packing wastes bits when a few numbers are much wider than the others. A patched plane packs only the low
 * `width` bits of every number. The numbers that are wider are *exceptions*. Their bits above the width, the
 * *highs*, are stored in a plane of their own, and the decoder patches them back in.
 *
 * A plane starts with the byte 33 * mode + width. The mode says what follows:
 *
 *   PLANE_PACKED    each number, packed
 *   PLANE_CONSTANT  one packed number, which all the numbers equal
 *   PLANE_LISTED    a byte with the number of exceptions; their ascending positions, one byte each;
 *                   the plane of the highs; the low bits of each number, packed
 *   PLANE_BITMAP    one bit per number, set for an exception; then the highs and low bits as above
 *
 * A plane of highs may have exceptions itself. A block's own plane has depth 0, the plane of its highs has
 * depth 1, and a plane at PLANE_MAX_DEPTH has no exceptions. */
#ifndef BITFLOOR_PATCHED_H
#define BITFLOOR_PATCHED_H

#include "codecs/packed_blocks/blocks.h"

typedef enum { PLANE_PACKED, PLANE_CONSTANT, PLANE_LISTED, PLANE_BITMAP, PATCHED_MODES } plane_mode;
enum { PLANE_WIDTHS = 33 /* 0 to 32 */, PLANE_MAX_DEPTH = 2 };

/* How a plane will be coded. */
typedef struct {
    unsigned mode; /* a plane_mode, or ricepack's further mode */
    unsigned width;
    size_t exceptions; /* the number of exceptions */
    size_t size; /* the bytes after the first; an upper bound, as it assumes that the highs are packed */
} plane_plan;

/* Returns a plan for `count` numbers, whose bitwise OR is `all_bits`. The plan has exceptions only if that
 * makes it smaller than packing and than `limit` bytes, so a limit of 0 skips the search for them. */
plane_plan bf_plan_patched(const bf_kernels *kernels, const uint32_t *numbers, size_t count,
                           uint32_t all_bits, size_t limit);

/* Writes the numbers as a plane, by a plan that was made for them. `depth` is 0 for a block's own plane. */
void bf_put_patched(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers, size_t count,
                    plane_plan plan, unsigned depth);

/* Reads a patched plane, as a plane_reader does. `depth` is 0 for a block's own plane. */
bool bf_get_patched(const bf_kernels *kernels, byte_reader *reader, size_t count, summing *sum, uint32_t *out,
                    unsigned depth);

#endif
