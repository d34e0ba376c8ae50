#include "codecs/container/pieces.h"

#include "codecs/io/bytes.h"
#include "codecs/search/combine.h"

enum { LONGEST_BASE = 10, KEY_BYTES = 8 };

static size_t tail_bytes(bf_kind kind) {
    return holds_hashes(kind) ? item_bytes(kind) - KEY_BYTES : 0;
}

BF_INLINE void add_as(const void *from, size_t count, uint64_t addend, bool wide, void *to) {
    for (size_t i = 0; wide && i < count; i++) ((uint64_t *)to)[i] = ((const uint64_t *)from)[i] + addend;
    for (size_t i = 0; !wide && i < count; i++)
        ((uint32_t *)to)[i] = ((const uint32_t *)from)[i] + (uint32_t)addend;
}
FOR_EVERY_CPU(void, add, add_as(from, count, addend, wide, to), const void *from, size_t count,
              uint64_t addend, bool wide, void *to)

void bf_add_to_each(const bf_kernels *kernels, const void *from, size_t count, uint64_t addend, bool wide,
                    void *to) {
    CALL_FOR_CPU(kernels, add, from, count, addend, wide, to);
}

/* Damaged keys need not ascend, so each is compared with the limit, in the same pass that adds to it. */
BF_INLINE void check_and_add_as(void *keys, size_t count, uint64_t limit, uint64_t addend, bool wide,
                                bool *fit) {
    if (wide) {
        uint64_t *each = keys, excess = 0;
        for (size_t i = 0; i < count; i++) {
            excess |= -(uint64_t)(each[i] > limit);
            each[i] += addend;
        }
        *fit = excess == 0;
    } else {
        uint32_t *each = keys, excess = 0;
        for (size_t i = 0; i < count; i++) {
            excess |= -(uint32_t)(each[i] > (uint32_t)limit);
            each[i] += (uint32_t)addend;
        }
        *fit = excess == 0;
    }
}
FOR_EVERY_CPU(void, check_and_add, check_and_add_as(keys, count, limit, addend, wide, fit), void *keys,
              size_t count, uint64_t limit, uint64_t addend, bool wide, bool *fit)

bool bf_restore_values(const bf_kernels *kernels, bf_shape shape, uint64_t base, uint64_t lift, void *keys) {
    assert(base <= top_of(shape.width));
    if (base == 0 && lift == 0) return bf_values_fit(kernels, keys, shape.count, shape.width);
    bool fit;
    CALL_FOR_CPU(kernels, check_and_add, keys, shape.count, top_of(shape.width) - base, base - lift,
                 is_wide(shape.width), &fit);
    return fit;
}

size_t bf_most_for_piece(const bf_codec *codec, bf_kind kind, size_t count) {
    return LONGEST_BASE + bf_max_size(codec, shape_of_keys(kind, count)) + count * tail_bytes(kind);
}

bf_status bf_encode_piece(const bf_codec *codec, bf_kind kind, piece_form form, const void *items, void *keys,
                          uint8_t *out, size_t capacity, size_t *size) {
    *size = 0;
    bf_shape shape = shape_of_keys(kind, form.count);
    const uint8_t *hashes = items;
    size_t each = item_bytes(kind), tail = tail_bytes(kind), used;
    for (size_t i = 0; holds_hashes(kind) && i < form.count; i++)
        set_value(keys, i, load_be64(hashes + i * each), true);
    const void *coded = holds_hashes(kind) ? keys : items;

    uint8_t base_bytes[LONGEST_BASE];
    byte_writer writer = start_bytes(base_bytes, sizeof base_bytes);
    if (form.has_base) {
        uint64_t base = value_at(coded, 0, is_wide(shape.width));
        put_leb128(&writer, base);
        CALL_FOR_CPU(codec->kernels, add, coded, form.count, -base, is_wide(shape.width), keys);
        coded = keys;
    }
    size_t beside_stream = writer.size + form.count * tail;
    if (capacity < beside_stream) return BF_NO_SPACE;
    bf_status status = bf_encode(codec, shape, coded, out + writer.size, capacity - beside_stream, &used);
    if (status != BF_OK) return status;
    memcpy(out, base_bytes, writer.size);
    *size = writer.size + used;
    for (size_t i = 0; tail > 0 && i < form.count; i++, *size += tail)
        memcpy(out + *size, hashes + i * each + KEY_BYTES, tail);
    return BF_OK;
}

bool bf_open_piece(bf_kind kind, piece_form form, const uint8_t *in, size_t size, stored_piece *piece) {
    byte_reader reader = {in, in + size};
    *piece = (stored_piece){.shape = shape_of_keys(kind, form.count)};
    if (form.has_base && (form.count == 0 || !get_leb128(&reader, &piece->base))) return false;
    size_t rest = bytes_from(&reader, reader.at), tails = form.count * tail_bytes(kind);
    piece->in = reader.at;
    piece->size = rest - tails;
    return tails <= rest && bf_shape_is_possible(piece->shape) && piece->base <= top_of(piece->shape.width);
}

/* The caller's array need not be aligned, so the keys are decoded at its first whole word. Hash i then starts
 * after key i - 1 has ended, and they are spread out from the last down. */
static bf_status decode_hashes(const bf_codec *codec, bf_kind kind, const stored_piece *piece,
                               uint8_t *hashes) {
    uint8_t *keys = hashes + -(uintptr_t)hashes % KEY_BYTES;
    size_t each = item_bytes(kind), tail = tail_bytes(kind);
    bf_status status = bf_decode(codec, piece->shape, piece->in, piece->size, keys);
    for (size_t i = piece->shape.count; status == BF_OK && i-- > 0;) {
        uint64_t key;
        if (__builtin_add_overflow(piece->base, load_le64(keys + i * KEY_BYTES), &key)) return BF_CORRUPT;
        store_be64(hashes + i * each, key);
        memcpy(hashes + i * each + KEY_BYTES, piece->in + piece->size + i * tail, tail);
    }
    return status;
}

bf_status bf_decode_piece(const bf_codec *codec, bf_kind kind, const stored_piece *piece, void *values) {
    if (holds_hashes(kind) && piece->shape.count > 0) return decode_hashes(codec, kind, piece, values);
    bf_status status = bf_decode(codec, piece->shape, piece->in, piece->size, values);
    if (status != BF_OK) return status;
    return bf_restore_values(codec->kernels, piece->shape, piece->base, lift_of(kind), values) ? BF_OK
                                                                                               : BF_CORRUPT;
}
