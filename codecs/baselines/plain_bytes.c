#include "codecs/baselines/plain_bytes.h"

#include <stdlib.h>

/* Lets the last value be moved as a whole word. */
enum { SLACK = 8 };

extern const bf_method bf_varint;

/* Returns varint at its default settings, on the baseline's kernels. */
static bf_codec varint_for(const bf_codec *baseline) {
    return bf_default_codec(&bf_varint, baseline->kernels);
}

static bool has_gaps(const bf_codec *codec) {
    return codec->settings.value[PLAIN_GAPS];
}

size_t bf_plain_max_size(const bf_codec *codec, bf_shape shape) {
    bf_codec varint = varint_for(codec);
    return has_gaps(codec) ? bf_max_size(&varint, shape) : shape.count * whole_bytes(shape.width);
}

static bf_status to_bytes(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *plain,
                          size_t *size) {
    bf_codec varint = varint_for(codec);
    if (has_gaps(codec)) return bf_encode(&varint, shape, values, plain, *size, size);
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    size_t bytes = whole_bytes(shape.width);
    for (size_t i = 0; i < shape.count; i++)
        store_be64(plain + i * bytes, value_at(values, i, is_wide(shape.width)) << (64 - 8 * bytes));
    return BF_OK;
}

static bf_status from_bytes(const bf_codec *codec, bf_shape shape, const uint8_t *plain, size_t size,
                            void *values) {
    bf_codec varint = varint_for(codec);
    if (has_gaps(codec)) return bf_decode(&varint, shape, plain, size, values);
    size_t bytes = whole_bytes(shape.width);
    if (size != shape.count * bytes) return BF_CORRUPT;
    for (size_t i = 0; i < shape.count; i++)
        set_value(values, i, load_be64(plain + i * bytes) >> (64 - 8 * bytes), is_wide(shape.width));
    return BF_OK;
}

uint8_t *bf_reserve(byte_span *kept, size_t size) {
    if (size <= kept->size) return kept->bytes;
    free(kept->bytes);
    kept->bytes = malloc(size);
    kept->size = kept->bytes ? size : 0;
    return kept->bytes;
}

static _Thread_local byte_span kept_plain, kept_stream;

/* A library wants more room than it uses, and may code differently when it has less. So a tight buffer gets a
 * copy. */
bf_status bf_plain_encode(compressor *compress, const bf_codec *codec, bf_shape shape, const void *values,
                          uint8_t *out, size_t capacity, size_t *size) {
    size_t plain_size = bf_plain_max_size(codec, shape), room = codec->method->max_size(codec, shape);
    uint8_t *plain = bf_reserve(&kept_plain, plain_size + SLACK);
    byte_span stream = {capacity >= room ? out : bf_reserve(&kept_stream, room), room};
    if (!plain || !stream.bytes) return BF_NO_MEMORY;
    bf_status status = to_bytes(codec, shape, values, plain, &plain_size);
    if (status == BF_OK) status = compress(codec, plain, plain_size, &stream);
    if (status != BF_OK) return status;
    if (stream.size > capacity) return BF_NO_SPACE;
    memmove(out, stream.bytes, *size = stream.size);
    return BF_OK;
}

bf_status bf_plain_decode(expander *expand, const bf_codec *codec, bf_shape shape, const uint8_t *in,
                          size_t size, void *values) {
    size_t room = bf_plain_max_size(codec, shape);
    byte_span plain = {bf_reserve(&kept_plain, room + SLACK), room};
    if (!plain.bytes) return BF_NO_MEMORY;
    bf_status status = expand(codec, shape, in, size, &plain);
    if (status == BF_OK) status = from_bytes(codec, shape, plain.bytes, plain.size, values);
    return status == BF_NO_SPACE ? BF_CORRUPT : status;
}
