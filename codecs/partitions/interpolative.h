/* interpolative, for a codec that offers it as one of its methods. */
#ifndef BITFLOOR_INTERPOLATIVE_H
#define BITFLOOR_INTERPOLATIVE_H

#include "codecs/codec.h"

extern const bf_method bf_interpolative;

/* Its streams open with the number 1 in so many bits, to tell them from the outer codec's others. No spec can
 * ask for this. */
static inline bf_codec tagged_interpolative(const bf_codec *outer, unsigned tag_bits) {
    return (bf_codec){&bf_interpolative, outer->kernels, {.value = {tag_bits}}, 0};
}
static inline unsigned tag_bits_of(const bf_codec *codec) {
    return (unsigned)codec->settings.value[0];
}

#endif
