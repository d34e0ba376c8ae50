/* The integer format of the Souris engine, from its author's article "Integer Compression".
 *
 * For integers of W bits, the *threshold* is T = 255 - ceil(W / 8). A number of at most T is stored as one
 * byte. Any other is the byte T + L, followed by the number's L significant bytes, little-endian. For W = 64,
 * T is 247, so 200 is C8 and 1000 is F9 E8 03. Without "small values", T is 0, and the first byte is simply
 * L.
 *
 * souris.c codes lists in this format, and souris_integer.c codes single integers. They are separate files
 * because a library built without the codec still has the public functions for single integers. */
#ifndef BITFLOOR_SOURIS_H
#define BITFLOOR_SOURIS_H

#include "common/integers.h"

/* Returns T, the largest number that is stored as a single byte. */
BF_INLINE unsigned souris_threshold(unsigned width, bool small_values) {
    return small_values ? 255 - (unsigned)whole_bytes(width) : 0;
}

#endif
