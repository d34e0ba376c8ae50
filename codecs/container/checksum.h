/* XXH64, by Yann Collet's specification of xxHash. */
#ifndef BITFLOOR_CHECKSUM_H
#define BITFLOOR_CHECKSUM_H

#include "common/integers.h"

uint64_t bf_xxh64(const uint8_t *bytes, size_t size, uint64_t seed);

#endif
