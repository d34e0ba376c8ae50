/* interpolative, for a codec that offers it as one of its methods. */
#ifndef BITFLOOR_INTERPOLATIVE_H
#define BITFLOOR_INTERPOLATIVE_H

#include "codecs/codec.h"

extern const bf_method bf_interpolative;

/* Its streams open with a 1 bit, to tell them from the outer codec's others. No spec can ask for this. */
static inline bf_codec flagged_interpolative(const bf_codec *outer) {
    return (bf_codec){&bf_interpolative, outer->kernels, {.value = {1}}};
}
static inline bool has_flag(const bf_codec *codec) {
    return codec->settings.value[0];
}

#endif
