/* Melissa O'Neill's pcg64, from her C++ library. */
#ifndef BITFLOOR_PCG_H
#define BITFLOOR_PCG_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Fills `out` with the words of this seed and stream, from word number `first` on. */
void pcg_fill(uint64_t seed, uint64_t stream, uint64_t first, uint64_t *out, size_t count);

/* The same words. pcg_fill calls it where the library is missing. */
void pcg_fill_by_hand(uint64_t seed, uint64_t stream, uint64_t first, uint64_t *out, size_t count);

#ifdef __cplusplus
}
#endif

#endif
