/* What opens a frame: the count of each of its pieces, and the size of each stream but the last.
 *
 * It should cost under two bytes per list. So a count is stored above the least of them, and a size as its
 * distance from what the count foretells at a steady *rate* of bytes per value. Each column is in the
 * exponential Golomb code of the order that suits it. */
#ifndef BITFLOOR_DIRECTORY_H
#define BITFLOOR_DIRECTORY_H

#include "codecs/container/layout.h"

enum { LONGEST_DIRECTORY = 32 + 24 * FRAME_LISTS };

typedef struct {
    size_t pieces;
    size_t counts[FRAME_LISTS];
    size_t starts[FRAME_LISTS + 1]; /* of the streams, and their end */
} directory;

/* Returns its size. Only the differences of the starts matter. */
size_t bf_put_directory(const directory *listed, uint8_t out[LONGEST_DIRECTORY]);

/* For a directory whose `pieces` is set. The starts are from the frame's own. False for damage. */
bool bf_get_directory(const uint8_t *frame, size_t size, size_t longest_piece, directory *listed);

#endif
