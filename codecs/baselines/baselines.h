/* Codecs that wrap another library. They belong to the program: libbitfloor links only the C library. */
#ifndef BITFLOOR_BASELINES_H
#define BITFLOOR_BASELINES_H

#include "codecs/codec.h"

extern const bf_method bf_lzma, bf_zstd, bf_roaring;

/* These descriptors exist twice: for a build with the library, and for one without. */
#define ZSTD_PRESETS                                                                                       \
    {                                                                                                      \
        { .spec = "zstd:gaps=1", .uses = PRESET_DEFAULT_RUN | PRESET_WELL_KNOWN, .title = "zstd on gaps" } \
    }
#define ROARING_PRESETS                                  \
    {                                                    \
        { .spec = "roaring", .uses = PRESET_WELL_KNOWN } \
    }

/* NULL after the last. */
const bf_method *bf_baseline_at(size_t index);

#endif
