/* A piece of a list, and its stream. Here signed values have 2^(width-1) added, so all ascend as unsigned.
 *
 * The codec is given *keys*: the values, or the first 64 bits of hashes, whose other bytes follow its stream
 * as they are. Any piece but a list's first opens with its first key in LEB128, and its keys are counted from
 * that *base*: most codecs would otherwise pay for all the range below. */
#ifndef BITFLOOR_CONTAINER_PIECES_H
#define BITFLOOR_CONTAINER_PIECES_H

#include "codecs/codec.h"

typedef struct {
    size_t count;
    bool has_base;
} piece_form;

typedef struct {
    uint64_t base;
    bf_shape shape;
    const uint8_t *in; /* the codec's stream */
    size_t size;
} stored_piece;

BF_INLINE bool holds_hashes(bf_kind kind) {
    return kind.width > 64;
}

BF_INLINE size_t item_bytes(bf_kind kind) {
    return holds_hashes(kind) ? kind.width / 8 : value_size(is_wide(kind.width));
}

BF_INLINE bf_shape shape_of_keys(bf_kind kind, size_t count) {
    return (bf_shape){count, MIN(kind.width, 64), kind.strict && !holds_hashes(kind)};
}

/* What is added to a value as the caller has it. */
BF_INLINE uint64_t lift_of(bf_kind kind) {
    return kind.is_signed ? UINT64_C(1) << (kind.width - 1) : 0;
}

/* Modulo the type of value. The arrays may be the same. */
void bf_add_to_each(const bf_kernels *kernels, const void *from, size_t count, uint64_t addend, bool wide,
                    void *to);

/* Turns the decoded keys of a piece into values, in place: it adds `base` to each and subtracts `lift`.
 * Returns false if some key plus the base does not fit the shape's width, which is damage. The base must fit
 * it. */
bool bf_restore_values(const bf_kernels *kernels, bf_shape shape, uint64_t base, uint64_t lift, void *keys);

/* Returns a capacity that is enough for any piece of exactly `count` values. It is no bound for shorter
 * pieces: if a strict kind has fewer than `count` distinct values, the result leaves no room for a stream. */
size_t bf_most_for_piece(const bf_codec *codec, bf_kind kind, size_t count);

/* Encodes a valid piece into at most `capacity` bytes, and returns BF_NO_SPACE if it needs more. `keys` is
 * scratch memory for form.count keys. On failure *size is 0. */
bf_status bf_encode_piece(const bf_codec *codec, bf_kind kind, piece_form form, const void *items, void *keys,
                          uint8_t *out, size_t capacity, size_t *size);

/* False for damage. */
bool bf_open_piece(bf_kind kind, piece_form form, const uint8_t *in, size_t size, stored_piece *piece);

/* Decodes to values as the caller has them: signed ones come with their sign. A value that is wider than the
 * kind gives BF_CORRUPT. */
bf_status bf_decode_piece(const bf_codec *codec, bf_kind kind, const stored_piece *piece, void *values);

#endif
