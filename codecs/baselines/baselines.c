/* The table of baselines, what stands in for a missing library, and the steps that baselines share. */
#include "codecs/baselines/baselines.h"

#include <stdlib.h>

/* ---- The table ---- */

#if !defined(HAS_ZSTD) || !defined(HAS_ROARING)
/* A baseline whose library was missing at build time keeps its name and parameters, so that its specs stay
 * valid, and reports every list as unsupported. */
static size_t missing_max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec, (void)shape;
    return 0;
}

static bf_status missing_encode(ENCODER_PARAMETERS) {
    (void)codec, (void)shape, (void)values, (void)out, (void)capacity, (void)size;
    return BF_UNSUPPORTED;
}

static bf_status missing_decode(DECODER_PARAMETERS) {
    (void)codec, (void)shape, (void)in, (void)size, (void)values;
    return BF_UNSUPPORTED;
}

#define MISSING_BASELINE(codec_name, library_name)                                                    \
    .name = (codec_name), .summary = "unavailable, because bitfloor was built without " library_name, \
    .family = FAMILY_BASELINE, .limit = BUILT_WITHOUT(library_name), .max_size = missing_max_size,    \
    .encode = missing_encode, .decode = missing_decode
#endif

#ifndef HAS_ZSTD
const bf_method bf_zstd = {MISSING_BASELINE("zstd", "libzstd"), .parameters = ZSTD_PARAMETERS,
                           .presets = ZSTD_PRESETS};
#endif
#ifndef HAS_ROARING
const bf_method bf_roaring = {MISSING_BASELINE("roaring", "CRoaring"), .proves_size_only = true,
                              .presets = ROARING_PRESETS};
#endif

#if !defined(HAS_ZSTD) || !defined(HAS_LZ4)
static const char *missing_version(void) {
    return "";
}

static size_t missing_max_page_size(size_t page_size) {
    return page_size;
}

static bf_status missing_compress(unsigned level, const uint8_t *in, size_t in_size, baseline_buffer *out) {
    (void)level, (void)in, (void)in_size, (void)out;
    return BF_UNSUPPORTED;
}

static bf_status missing_decompress(const uint8_t *in, size_t in_size, baseline_buffer *out) {
    return missing_compress(0, in, in_size, out);
}

#define MISSING_COMPRESSOR \
    { missing_version, missing_max_page_size, missing_compress, missing_decompress }
#endif

#ifndef HAS_ZSTD
const page_compressor bf_zstd_compressor = MISSING_COMPRESSOR;
#endif
#ifndef HAS_LZ4
const page_compressor bf_lz4_compressor = MISSING_COMPRESSOR;
#endif

const bf_method *bf_baseline_at(size_t index) {
    static const bf_method *const methods[] = {&bf_lzma,   &bf_zstd,       &bf_roaring, &bf_parquet,
                                               &bf_lucene, &bf_prometheus, &bf_shuffle};
    return index < COUNT_OF(methods) ? methods[index] : NULL;
}

/* ---- Compressing bytes ---- */

uint8_t *bf_reserve_buffer(baseline_buffer *buffer, size_t size) {
    if (size <= buffer->size) return buffer->bytes;
    free(buffer->bytes);
    buffer->bytes = malloc(size);
    buffer->size = buffer->bytes ? size : 0;
    return buffer->bytes;
}

/* A library asks for more room than it uses, and may produce a different stream when it has less. If the
 * caller's buffer is too small for the worst case, the stream is therefore made in this buffer and copied. */
static _Thread_local baseline_buffer stream_buffer;

bf_status bf_put_compressed(const page_compressor *compressor, unsigned level, const uint8_t *page,
                            size_t page_size, byte_writer *writer) {
    size_t max_size = compressor->max_size(page_size);
    bool has_room = writer->size + max_size <= writer->capacity;
    baseline_buffer stream = {
        has_room ? writer->out + writer->size : bf_reserve_buffer(&stream_buffer, max_size), max_size};
    if (!stream.bytes) return BF_NO_MEMORY;
    bf_status status = compressor->compress(level, page, page_size, &stream);
    if (status != BF_OK) return status;
    uint8_t *out = claim_bytes(writer, stream.size);
    if (out && !has_room) memcpy(out, stream.bytes, stream.size);
    return BF_OK;
}

/* ---- What lzma and zstd share ---- */

/* Spare bytes after the uncompressed bytes, so that even the last value can be moved as a 64-bit word. */
enum { UNCOMPRESSED_PADDING = 8 };

extern const bf_method bf_varint;

/* Returns varint at its default settings, on the baseline's kernels. */
static bf_codec varint_for(const bf_codec *baseline) {
    return bf_default_codec(&bf_varint, baseline->kernels);
}

static bool compresses_gaps(const bf_codec *codec) {
    return codec->settings.value[COMPRESSOR_GAPS];
}

static bool is_raw(const bf_codec *codec) {
    return codec->settings.value[COMPRESSOR_RAW];
}

size_t bf_uncompressed_max_size(const bf_codec *codec, bf_shape shape) {
    return shape.count *
           (compresses_gaps(codec) ? leb128_size(top_of(shape.width)) : whole_bytes(shape.width));
}

/* Writes the differences of a column. Shifting a difference to the top of a word and back wraps it around to
 * a signed number of the list's width. */
BF_INLINE bf_status put_differences(bf_shape shape, const void *values, uint8_t *out, size_t *size,
                                    bool wide) {
    byte_writer writer = start_bytes(out, *size);
    unsigned spare_bits = 64 - shape.width;
    uint64_t last = 0;
    for (size_t i = 0; i < shape.count; last = value_at(values, i++, wide))
        put_leb128(&writer,
                   zigzag((int64_t)((value_at(values, i, wide) - last) << spare_bits) >> spare_bits));
    return finish_bytes(&writer, size);
}

BF_INLINE bf_status get_differences(bf_shape shape, const uint8_t *in, size_t size, void *values, bool wide) {
    byte_reader reader = {in, in + size};
    uint64_t value = 0, mapped, mask = top_of(shape.width);
    for (size_t i = 0; i < shape.count; i++) {
        if (!get_leb128(&reader, &mapped)) return BF_CORRUPT;
        set_value(values, i, (value += unzigzag(mapped)) & mask, wide);
    }
    return reader.at == reader.end ? BF_OK : BF_CORRUPT;
}

/* Checks the list and writes its uncompressed bytes. *size is bf_uncompressed_max_size on entry, and the
 * number of bytes on return. */
static bf_status list_to_bytes(const bf_codec *codec, bf_shape shape, const void *values,
                               uint8_t *uncompressed, size_t *size) {
    bf_codec varint = varint_for(codec);
    if (compresses_gaps(codec) && !is_raw(codec))
        return bf_encode(&varint, shape, values, uncompressed, *size, size);
    bool is_valid = is_raw(codec) ? BY_TYPE(column_is_valid_as, shape, values)
                                  : bf_list_is_valid(codec->kernels, shape, values);
    if (!is_valid) return BF_BAD_ARGUMENT;
    if (compresses_gaps(codec)) return BY_TYPE(put_differences, shape, values, uncompressed, size);
    size_t bytes = whole_bytes(shape.width);
    for (size_t i = 0; i < shape.count; i++)
        store_be64(uncompressed + i * bytes, value_at(values, i, is_wide(shape.width)) << (64 - 8 * bytes));
    return BF_OK;
}

static bf_status list_from_bytes(const bf_codec *codec, bf_shape shape, const uint8_t *uncompressed,
                                 size_t size, void *values) {
    bf_codec varint = varint_for(codec);
    if (compresses_gaps(codec))
        return is_raw(codec) ? BY_TYPE(get_differences, shape, uncompressed, size, values)
                             : bf_decode(&varint, shape, uncompressed, size, values);
    size_t bytes = whole_bytes(shape.width);
    if (size != shape.count * bytes) return BF_CORRUPT;
    for (size_t i = 0; i < shape.count; i++)
        set_value(values, i, load_be64(uncompressed + i * bytes) >> (64 - 8 * bytes), is_wide(shape.width));
    return BF_OK;
}

static _Thread_local baseline_buffer uncompressed_buffer;

bf_status bf_compressor_encode(byte_compressor *compress, const bf_codec *codec, bf_shape shape,
                               const void *values, uint8_t *out, size_t capacity, size_t *size) {
    size_t uncompressed_size = bf_uncompressed_max_size(codec, shape),
           max_size = codec->method->max_size(codec, shape);
    uint8_t *uncompressed = bf_reserve_buffer(&uncompressed_buffer, uncompressed_size + UNCOMPRESSED_PADDING);
    baseline_buffer stream = {capacity >= max_size ? out : bf_reserve_buffer(&stream_buffer, max_size),
                              max_size};
    if (!uncompressed || !stream.bytes) return BF_NO_MEMORY;
    bf_status status = list_to_bytes(codec, shape, values, uncompressed, &uncompressed_size);
    if (status == BF_OK) status = compress(codec, uncompressed, uncompressed_size, &stream);
    if (status != BF_OK) return status;
    if (stream.size > capacity) return BF_NO_SPACE;
    memmove(out, stream.bytes, *size = stream.size);
    return BF_OK;
}

bf_status bf_compressor_decode(byte_decompressor *decompress, const bf_codec *codec, bf_shape shape,
                               const uint8_t *in, size_t size, void *values) {
    size_t max_size = bf_uncompressed_max_size(codec, shape);
    baseline_buffer uncompressed = {bf_reserve_buffer(&uncompressed_buffer, max_size + UNCOMPRESSED_PADDING),
                                    max_size};
    if (!uncompressed.bytes) return BF_NO_MEMORY;
    bf_status status = decompress(codec, shape, in, size, &uncompressed);
    if (status == BF_OK)
        status = list_from_bytes(codec, shape, uncompressed.bytes, uncompressed.size, values);
    return status == BF_NO_SPACE ? BF_CORRUPT : status;
}
