/* Codecs that wrap another library. They belong to the program: libbitfloor links only the C library. */
#ifndef BITFLOOR_BASELINES_H
#define BITFLOOR_BASELINES_H

#include "codecs/codec.h"

extern const bf_method bf_lzma, bf_zstd, bf_roaring;

/* NULL after the last. */
const bf_method *bf_baseline_at(size_t index);

#endif
