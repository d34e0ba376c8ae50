/* Encodes and decodes the chunks of .bf files. chunks.h describes their format. */
#include "codecs/container/chunks.h"

#include <stdlib.h>

#include "codecs/io/bytes.h"
#include "codecs/search/combine.h"

enum { CHUNK_MAX_BASE_SIZE = 10, HASH_KEY_SIZE = 8 };

static size_t tail_size(bf_kind kind) {
    return kind_is_hash(kind) ? kind_value_size(kind) - HASH_KEY_SIZE : 0;
}

/* ---- Buffers ---- */

uint8_t *bf_buffer_reserve(bf_buffer *buffer, size_t extra) {
    size_t needed = buffer->size + extra;
    if (!buffer->bytes || needed > buffer->capacity) {
        size_t capacity = needed + needed / 4 + 64;
        uint8_t *bytes = realloc(buffer->bytes, capacity);
        if (!bytes) return NULL;
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    return buffer->bytes + buffer->size;
}

/* ---- Encoding ---- */

/* Adds a number to each value, wrapping around as the type does. The arrays may be the same. */
BF_INLINE void add_to_keys_as(const void *from, size_t count, uint64_t addend, bool wide, void *to) {
    for (size_t i = 0; wide && i < count; i++) ((uint64_t *)to)[i] = ((const uint64_t *)from)[i] + addend;
    for (size_t i = 0; !wide && i < count; i++)
        ((uint32_t *)to)[i] = ((const uint32_t *)from)[i] + (uint32_t)addend;
}
FOR_EVERY_CPU(void, add_to_keys, add_to_keys_as(from, count, addend, wide, to), const void *from,
              size_t count, uint64_t addend, bool wide, void *to)

size_t bf_max_chunk_size(const bf_codec *codec, bf_kind kind, size_t count) {
    return CHUNK_MAX_BASE_SIZE + bf_max_size(codec, shape_of_keys(kind, count)) + count * tail_size(kind);
}

bf_status bf_encode_chunk(const bf_codec *codec, bf_kind kind, const void *values, size_t count,
                          bool has_base, void *keys, uint8_t *out, size_t capacity, size_t *size) {
    assert(count > 0 || !has_base);
    *size = 0;
    bf_shape shape = shape_of_keys(kind, count);
    const uint8_t *hashes = values;
    size_t hash_size = kind_value_size(kind), tail = tail_size(kind), stream_size;
    for (size_t i = 0; kind_is_hash(kind) && i < count; i++)
        set_value(keys, i, load_be64(hashes + i * hash_size), true);
    const void *input = kind_is_hash(kind) ? keys : values;

    uint8_t base_bytes[CHUNK_MAX_BASE_SIZE];
    byte_writer base_writer = start_bytes(base_bytes, sizeof base_bytes);
    if (has_base) {
        uint64_t base = value_at(input, 0, is_wide(shape.width));
        put_leb128(&base_writer, base);
        CALL_FOR_CPU(codec->kernels, add_to_keys, input, count, -base, is_wide(shape.width), keys);
        input = keys;
    }
    size_t base_size = base_writer.size, overhead = base_size + count * tail;
    if (capacity < overhead) return BF_NO_SPACE;
    bf_status status = bf_encode(codec, shape, input, out + base_size, capacity - overhead, &stream_size);
    if (status != BF_OK) return status;
    memcpy(out, base_bytes, base_size);
    *size = base_size + stream_size;
    for (size_t i = 0; tail > 0 && i < count; i++, *size += tail)
        memcpy(out + *size, hashes + i * hash_size + HASH_KEY_SIZE, tail);
    return BF_OK;
}

/* Reserves encoder->keys, and returns the values with `offset` added, or NULL if there is no memory. */
static const void *make_unsigned(chunk_encoder *encoder, const bf_codec *codec, bf_kind kind, uint64_t offset,
                                 const void *values, size_t count) {
    bool wide = is_wide(kind.width);
    void *keys = bf_buffer_reserve(&encoder->keys, count * value_size(wide));
    if (!keys || count == 0) return keys;
    if (offset) CALL_FOR_CPU(codec->kernels, add_to_keys, values, count, offset, wide, keys);
    return offset ? keys : values;
}

/* Encodes valid values from make_unsigned, and appends the chunk to encoder->out. */
static bf_failure append_valid_chunk(chunk_encoder *encoder, const bf_codec *codec, bf_kind kind,
                                     const void *values, size_t count, bool has_base) {
    size_t capacity = bf_max_chunk_size(codec, kind, count), size;
    uint8_t *out = bf_buffer_reserve(&encoder->out, capacity);
    if (!out) return failure_of(BF_CAUSE_NO_MEMORY);
    bf_status status =
        bf_encode_chunk(codec, kind, values, count, has_base, encoder->keys.bytes, out, capacity, &size);
    encoder->out.size += size;
    return (bf_failure){.cause = cause_of_status(status), .method = codec->method};
}

/* The codec's own check is not enough: it does not see the value before the chunk or the tails of hashes, and
 * some codecs accept other orders. A vector kernel confirms that integers are valid. The plain loop runs only
 * for hashes, and to locate a fault that the kernel has detected. */
bf_failure bf_append_chunk(chunk_encoder *encoder, const bf_codec *codec, bf_kind kind, uint64_t offset,
                           const void *previous, const void *values, size_t count) {
    bf_shape shape = shape_of_keys(kind, count);
    const void *unsigned_values = make_unsigned(encoder, codec, kind, offset, values, count);
    if (!unsigned_values) return failure_of(BF_CAUSE_NO_MEMORY);

    if (kind_is_hash(kind) || (previous && bf_check_value(kind, offset, previous, values)) ||
        !bf_list_is_valid(codec->kernels, shape, unsigned_values)) {
        bf_failure failure = bf_check_values(kind, offset, previous, values, count);
        if (failure.cause) return failure;
    }
    return append_valid_chunk(encoder, codec, kind, unsigned_values, count, previous != NULL);
}

bf_failure bf_append_column_chunk(chunk_encoder *encoder, const bf_codec *codec, bf_kind kind,
                                  uint64_t offset, const void *values, size_t count) {
    bf_failure failure = bf_check_column(kind, offset, values, count);
    if (failure.cause) return failure;
    const void *unsigned_values = make_unsigned(encoder, codec, kind, offset, values, count);
    return unsigned_values ? append_valid_chunk(encoder, codec, kind, unsigned_values, count, false)
                           : failure_of(BF_CAUSE_NO_MEMORY);
}

bf_failure bf_append_chunk_of(chunk_encoder *encoder, const bf_codec *codec, const bf_lists *lists,
                              size_t list, size_t first, size_t count) {
    size_t start = lists_start(lists, list) + first;
    const void *previous = first > 0 ? lists_value(lists, start - 1) : NULL,
               *values = lists_value(lists, start);
    uint64_t offset = lists_offset(lists);
    bf_failure failure = lists_keep_order(lists)
                             ? bf_append_column_chunk(encoder, codec, lists->kind, offset, values, count)
                             : bf_append_chunk(encoder, codec, lists->kind, offset, previous, values, count);
    return failure.cause ? failure_in_list(failure, list, first) : failure;
}

void bf_free_chunk_encoder(chunk_encoder *encoder) {
    free(encoder->keys.bytes);
    free(encoder->out.bytes);
}

/* ---- Decoding ---- */

/* Adds `addend` to each key, and returns whether all the keys were at most `limit`. Damaged keys need not
 * ascend, so every key is compared. The loops have no branch, so that the compiler vectorises them. */
BF_INLINE bool check_and_add_as(void *keys, size_t count, uint64_t limit, uint64_t addend, bool wide) {
    if (wide) {
        uint64_t *array = keys, excess = 0;
        for (size_t i = 0; i < count; i++) {
            excess |= -(uint64_t)(array[i] > limit);
            array[i] += addend;
        }
        return excess == 0;
    }
    uint32_t *array = keys, excess = 0;
    for (size_t i = 0; i < count; i++) {
        excess |= -(uint32_t)(array[i] > (uint32_t)limit);
        array[i] += (uint32_t)addend;
    }
    return excess == 0;
}
FOR_EVERY_CPU(bool, check_and_add, return check_and_add_as(keys, count, limit, addend, wide), void *keys,
              size_t count, uint64_t limit, uint64_t addend, bool wide)

bool bf_restore_values(const bf_kernels *kernels, bf_shape shape, uint64_t base, uint64_t offset,
                       void *keys) {
    assert(base <= top_of(shape.width));
    if (base == 0 && offset == 0) return bf_values_fit(kernels, keys, shape.count, shape.width);
    return CALL_FOR_CPU(kernels, check_and_add, keys, shape.count, top_of(shape.width) - base, base - offset,
                        is_wide(shape.width));
}

bool bf_open_chunk(bf_kind kind, size_t count, bool has_base, const uint8_t *in, size_t size,
                   stored_chunk *chunk) {
    byte_reader reader = {in, in + size};
    *chunk = (stored_chunk){.shape = shape_of_keys(kind, count)};
    if (has_base && (count == 0 || !get_leb128(&reader, &chunk->base))) return false;
    size_t rest = bytes_from(&reader, reader.at), tails = count * tail_size(kind);
    chunk->stream = reader.at;
    chunk->stream_size = rest - tails;
    return tails <= rest && bf_shape_is_possible(chunk->shape) && chunk->base <= top_of(chunk->shape.width);
}

/* Decodes hashes without scratch memory. The keys are decoded into the front of the caller's array, and then
 * each key is expanded to a whole hash, from the last to the first.
 *
 * The array need not be aligned, so the keys start at its first aligned word, at most 7 bytes in. A hash has
 * at least 16 bytes and a key has 8, so for i >= 1 hash i starts after key i - 1 ends. Writing a hash
 * therefore never destroys a key that is still needed. */
static bf_status decode_hashes(const bf_codec *codec, bf_kind kind, const stored_chunk *chunk,
                               uint8_t *hashes) {
    uint8_t *keys = hashes + -(uintptr_t)hashes % HASH_KEY_SIZE;
    const uint8_t *tails = chunk->stream + chunk->stream_size;
    size_t hash_size = kind_value_size(kind), tail = tail_size(kind);
    bf_status status = bf_decode(codec, chunk->shape, chunk->stream, chunk->stream_size, keys);
    for (size_t i = chunk->shape.count; status == BF_OK && i-- > 0;) {
        uint64_t key;
        if (__builtin_add_overflow(chunk->base, load_le64(keys + i * HASH_KEY_SIZE), &key)) return BF_CORRUPT;
        store_be64(hashes + i * hash_size, key);
        memcpy(hashes + i * hash_size + HASH_KEY_SIZE, tails + i * tail, tail);
    }
    return status;
}

bf_status bf_decode_chunk(const bf_codec *codec, bf_kind kind, const stored_chunk *chunk, void *values) {
    if (kind_is_hash(kind) && chunk->shape.count > 0) return decode_hashes(codec, kind, chunk, values);
    bf_status status = bf_decode(codec, chunk->shape, chunk->stream, chunk->stream_size, values);
    if (status != BF_OK) return status;
    bool fits = bf_restore_values(codec->kernels, chunk->shape, chunk->base, kind_offset(kind), values);
    return fits ? BF_OK : BF_CORRUPT;
}
