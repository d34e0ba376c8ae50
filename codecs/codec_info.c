/* Publishes what a codec's descriptor says about it. */
#include "codecs/codec.h"

bool bf_codec_describe(const bf_codec *codec, bf_codec_info *info) {
    if (!codec || !info) return false;
    const bf_method *method = codec->method;
    *info = (bf_codec_info){.name = method->name,
                            .summary = method->summary,
                            .limit = method->limit,
                            .has_stable_bytes = method->has_stable_bytes};
    return true;
}

/* The method's own parameters come first, and then one for each wrapper. */
bool bf_codec_parameter(const bf_codec *codec, size_t index, bf_parameter_info *info) {
    if (!codec || !info) return false;
    size_t own_count = bf_parameter_count(codec->method->parameters);
    if (index >= own_count + WRAPPER_COUNT) return false;
    bool is_common = index >= own_count;
    const bf_parameter *parameter =
        is_common ? &bf_wrapper_at(index - own_count)->parameter : &codec->method->parameters[index];
    *info = (bf_parameter_info){.name = parameter->name,
                                .meaning = parameter->meaning,
                                .least = parameter->least,
                                .most = parameter->most,
                                .default_value = parameter->default_value,
                                .is_common = is_common};
    return true;
}

/* A descriptor also has a preset under the bare name, to give the defaults a role. That one is skipped. */
const char *bf_codec_preset(const bf_codec *codec, size_t index) {
    const bf_preset *preset;
    for (size_t i = 0; codec && (preset = bf_preset_of(codec->method, i)); i++)
        if (strcmp(preset->spec, codec->method->name) != 0 && index-- == 0) return preset->spec;
    return NULL;
}
