/* gapmix2: gapfit's transforms, gapmix's models and LZ77, and of all their streams the smallest.
 * docs/gapmix2.md has the whole format; tags.h is the place to start in the code.
 *
 * A list of one value is a lone value, and a longer one whose gaps are all 0 takes no bytes. */
#include "codecs/adaptive/gapmix2/methods.h"
#include "codecs/adaptive/gapmix2/repeats.h"
#include "codecs/adaptive/gapmix2/tags.h"

static bf_status encode(ENCODER_PARAMETERS) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    return bf_encode_smallest(codec, shape, values, out, capacity, size, bf_encode_repeats);
}

static bf_status decode(DECODER_PARAMETERS) {
    bool has_repeats = shape.count > 1 && size > 0 && in[0] >= REPEATS_TAG && in[0] < INTERPOLATIVE_TAG;
    return (has_repeats ? bf_decode_repeats : bf_decode_by_tag)(codec, shape, in, size, values);
}

const bf_method bf_gapmix2 = {
    .name = "gapmix2",
    .summary = "gapfit's transforms and repeats before models that learn: the smallest",
    .family = FAMILY_ADAPTIVE,
    .has_large_tables = true,
    .presets = {{.spec = "gapmix2", .uses = PRESET_HEADLINE | PRESET_PACK_SMALLEST, .speed_rank = 50}},
    .max_size = bf_largest_stream,
    .encode = encode,
    .decode = decode,
};
