/* The public entry points: what holds for every codec is settled here. */
#include <stdlib.h>

#include "codecs/codec.h"

/* Low enough that no size in bits overflows. */
#define MAX_COUNT (UINT64_C(1) << 48)

const char *bf_version(void) {
    return BF_VERSION_STRING;
}

const char *bf_status_text(bf_status status) {
    static const char *const texts[] = {
        [BF_OK] = "success",
        [BF_UNSUPPORTED] = "past a limit of the format",
        [BF_NO_SPACE] = "not enough space",
        [BF_CORRUPT] = "corrupt stream",
        [BF_BAD_ARGUMENT] = "bad argument",
        [BF_NO_MEMORY] = "out of memory",
    };
    return (size_t)status < COUNT_OF(texts) ? texts[status] : "unknown status";
}

const char *bf_codec_name(size_t index) {
    const bf_method *method = bf_method_at(index);
    return method ? method->name : NULL;
}

const bf_parameter bf_index_parameter = {"index", SMALLEST_INDEXED, LARGEST_INDEXED, 0,
                                         "answer queries, from blocks of this many values; a power of two"};

void bf_all_parameters(const bf_method *method, bf_parameter all[BF_MAX_PARAMETERS]) {
    assert(bf_parameter_count(method->parameters) < BF_MAX_PARAMETERS);
    memcpy(all, method->parameters, sizeof method->parameters);
    all[bf_parameter_count(all)] = bf_index_parameter;
}

bf_spec_fault bf_configure(bf_codec *codec, const bf_method *method, const char *spec) {
    *codec = (bf_codec){.method = method, .kernels = bf_choose_kernels()};
    bf_parameter all[BF_MAX_PARAMETERS];
    bf_all_parameters(method, all);
    bf_spec_fault fault = bf_spec_parse(spec, all, &codec->settings);
    size_t own = bf_parameter_count(method->parameters);
    codec->block = codec->settings.value[own];
    codec->settings.value[own] = 0; /* a method sees only its own */
    if (fault.kind == SPEC_OK && ones_in(codec->block) > 1)
        return (bf_spec_fault){SPEC_BAD_VALUE, spec, 0, &bf_index_parameter};
    if (fault.parameter)
        fault.parameter =
            fault.parameter == all + own ? &bf_index_parameter : method->parameters + (fault.parameter - all);
    return fault;
}

/* What is called for a codec: its own method, or that of blocks under a skip table. */
static const bf_method *outer_method(const bf_codec *codec) {
    return UNLIKELY(codec->block) ? &bf_indexed_method : codec->method;
}

bool bf_configure_by_name(bf_codec *codec, const char *spec) {
    size_t index = 0;
    while (bf_method_at(index) && !bf_spec_has_name(spec, bf_codec_name(index))) index++;
    return bf_method_at(index) && bf_configure(codec, bf_method_at(index), spec).kind == SPEC_OK;
}

bf_status bf_open(const char *spec, bf_codec **codec) {
    if (!codec) return BF_BAD_ARGUMENT;
    *codec = NULL;
    bf_codec configured;
    if (!spec || !bf_configure_by_name(&configured, spec)) return BF_BAD_ARGUMENT;

    *codec = malloc(sizeof **codec);
    if (!*codec) return BF_NO_MEMORY;
    **codec = configured;
    return BF_OK;
}

void bf_close(bf_codec *codec) {
    free(codec);
}

static bool is_possible(bf_shape shape) {
    if (shape.width < 1 || shape.width > 64 || shape.count > MAX_COUNT) return false;
    return !shape.strict || shape.count == 0 || shape.count - 1 <= top_of(shape.width);
}

bool bf_shape_is_possible(bf_shape shape) {
    return is_possible(shape);
}

bool bf_list_is_valid(const bf_kernels *kernels, bf_shape shape, const void *values) {
    bool wide = is_wide(shape.width);
    return shape.count == 0 || (value_at(values, shape.count - 1, wide) <= top_of(shape.width) &&
                                kernels->ascends(values, shape.count, shape.strict, wide));
}

size_t bf_max_size(const bf_codec *codec, bf_shape shape) {
    return codec && shape.count > 0 && is_possible(shape) ? outer_method(codec)->max_size(codec, shape) : 0;
}

bf_status bf_encode(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out, size_t capacity,
                    size_t *size) {
    if (!size) return BF_BAD_ARGUMENT;
    *size = 0;
    if (!codec || !is_possible(shape)) return BF_BAD_ARGUMENT;
    if (shape.count == 0) return BF_OK;
    if (!values || (!out && capacity > 0)) return BF_BAD_ARGUMENT;

    uint8_t nowhere; /* spares the codecs arithmetic on NULL */
    bf_status status =
        outer_method(codec)->encode(codec, shape, values, out ? out : &nowhere, capacity, size);
    if (status != BF_OK) *size = 0;
    return status;
}

bf_status bf_decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values) {
    if (!codec || !is_possible(shape)) return BF_BAD_ARGUMENT;
    if (shape.count == 0) return size == 0 ? BF_OK : BF_CORRUPT;
    if (!values || (!in && size > 0)) return BF_BAD_ARGUMENT;

    static const uint8_t nothing;
    return outer_method(codec)->decode(codec, shape, in ? in : &nothing, size, values);
}
