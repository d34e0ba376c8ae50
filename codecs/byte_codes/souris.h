/* The Souris engine's integer format, from its author's "Integer Compression".
 *
 * With T = 255 - ceil(W / 8), a number of at most T is one byte. Any other is the byte T + L and then its L
 * significant bytes, little-endian. Without small values, T is 0. */
#ifndef BITFLOOR_SOURIS_H
#define BITFLOOR_SOURIS_H

#include "common/integers.h"

BF_INLINE unsigned souris_threshold(unsigned width, bool small_values) {
    return small_values ? 255 - (unsigned)whole_bytes(width) : 0;
}

#endif
