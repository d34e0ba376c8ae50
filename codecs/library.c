/* The public functions that open a codec and code one list. They check the arguments and deal with empty
 * lists, so that no method has to. */
#include <stdlib.h>

#include "codecs/codec.h"

/* The most values in a list. It is low enough that no size in bits overflows. */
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

/* This is bf_shape_is_possible, in a form that is always inlined into the entry points. */
BF_INLINE bool is_possible(bf_shape shape) {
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

/* The loops have no early exit and no 64-bit comparison, so that the compiler can vectorise them for any CPU.
 * Two values are equal if the halves of their exclusive OR are both 0. */
BF_INLINE bool column_is_valid_as(bf_shape shape, const void *values, bool wide) {
    uint32_t top_bits = 0, repeats = 0;
    if (shape.width % 32 != 0)
        for (size_t i = 0; i < shape.count; i++)
            top_bits |= (uint32_t)(value_at(values, i, wide) >> (wide ? 32 : 0));
    if (shape.strict)
        for (size_t i = 1; i < shape.count; i++) {
            uint64_t changed = value_at(values, i, wide) ^ value_at(values, i - 1, wide);
            repeats |= -(uint32_t)((uint32_t)(changed | changed >> 32) == 0);
        }
    return top_bits <= top_of(shape.width % 32) && !repeats;
}

bool bf_column_is_valid(bf_shape shape, const void *values) {
    return BY_TYPE(column_is_valid_as, shape, values);
}

size_t bf_max_size(const bf_codec *codec, bf_shape shape) {
    return codec && shape.count > 0 && is_possible(shape) ? codec->outermost->max_size(codec, shape) : 0;
}

bf_status bf_encode(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out, size_t capacity,
                    size_t *size) {
    if (!size) return BF_BAD_ARGUMENT;
    *size = 0;
    if (!codec || !is_possible(shape)) return BF_BAD_ARGUMENT;
    if (shape.count == 0) return BF_OK;
    if (!values || (!out && capacity > 0)) return BF_BAD_ARGUMENT;

    uint8_t empty_buffer; /* replaces NULL, on which a method could not do arithmetic */
    bf_status status =
        codec->outermost->encode(codec, shape, values, out ? out : &empty_buffer, capacity, size);
    if (status != BF_OK) *size = 0;
    return status;
}

bf_status bf_decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values) {
    if (!codec || !is_possible(shape)) return BF_BAD_ARGUMENT;
    if (shape.count == 0) return size == 0 ? BF_OK : BF_CORRUPT;
    if (!values || (!in && size > 0)) return BF_BAD_ARGUMENT;

    static const uint8_t empty_stream;
    return codec->outermost->decode(codec, shape, in ? in : &empty_stream, size, values);
}
