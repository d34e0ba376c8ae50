#include "codecs/baselines/baselines.h"

#include "codecs/baselines/plain_bytes.h"

#if !defined(HAS_ZSTD) || !defined(HAS_ROARING)
/* A baseline whose library was not there to build with keeps its name and parameters, and declines every
 * list. */
static size_t no_size(const bf_codec *codec, bf_shape shape) {
    (void)codec, (void)shape;
    return 0;
}

static bf_status no_encoder(ENCODER_PARAMETERS) {
    (void)codec, (void)shape, (void)values, (void)out, (void)capacity, (void)size;
    return BF_UNSUPPORTED;
}

static bf_status no_decoder(DECODER_PARAMETERS) {
    (void)codec, (void)shape, (void)in, (void)size, (void)values;
    return BF_UNSUPPORTED;
}

#define LEFT_OUT(codec, library)                                                                      \
    .name = (codec), .summary = "not in this build, which lacks " library, .family = FAMILY_BASELINE, \
    .limit = "bitfloor was built without " library, .max_size = no_size, .encode = no_encoder,        \
    .decode = no_decoder
#endif

#ifndef HAS_ZSTD
const bf_method bf_zstd = {LEFT_OUT("zstd", "libzstd"), .parameters = ZSTD_PARAMETERS,
                           .presets = ZSTD_PRESETS};
#endif
#ifndef HAS_ROARING
const bf_method bf_roaring = {LEFT_OUT("roaring", "CRoaring"), .presets = ROARING_PRESETS};
#endif

const bf_method *bf_baseline_at(size_t index) {
    static const bf_method *const methods[] = {&bf_lzma, &bf_zstd, &bf_roaring};
    return index < COUNT_OF(methods) ? methods[index] : NULL;
}
