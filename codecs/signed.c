/* Signed lists to unsigned ones and back. */
#include "codecs/codec.h"

static uint64_t half_range(bf_shape shape) {
    return UINT64_C(1) << (shape.width - 1);
}

static bool can_map(bf_shape shape, const void *from, const void *to) {
    return bf_shape_is_possible(shape) && (shape.count == 0 || (from && to));
}

static bool signed_list_is_valid(bf_shape shape, const void *values) {
    uint64_t last = 0;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t shifted = (uint64_t)signed_value_at(values, i, is_wide(shape.width)) + half_range(shape);
        if (shifted > top_of(shape.width) || shifted < last || (shape.strict && i > 0 && shifted == last))
            return false;
        last = shifted;
    }
    return true;
}

static void add_to_each(bf_shape shape, const void *from, uint64_t addend, void *to) {
    bool wide = is_wide(shape.width);
    for (size_t i = 0; i < shape.count; i++) set_value(to, i, value_at(from, i, wide) + addend, wide);
}

bf_status bf_offset_map(bf_shape shape, const void *signed_values, void *mapped) {
    if (!can_map(shape, signed_values, mapped) || !signed_list_is_valid(shape, signed_values))
        return BF_BAD_ARGUMENT;
    add_to_each(shape, signed_values, half_range(shape), mapped);
    return BF_OK;
}

bf_status bf_offset_unmap(bf_shape shape, const void *mapped, void *signed_values) {
    if (!can_map(shape, mapped, signed_values) || !bf_list_is_valid(bf_kernels_at(0), shape, mapped))
        return BF_BAD_ARGUMENT;
    add_to_each(shape, mapped, -half_range(shape), signed_values);
    return BF_OK;
}

static uint64_t zigzag(int64_t x) {
    return x < 0 ? ~((uint64_t)x << 1) : (uint64_t)x << 1;
}

/* Merges the negative values, from the last down, with the others. */
bf_status bf_zigzag_map(bf_shape shape, const void *signed_values, void *mapped) {
    if (!can_map(shape, signed_values, mapped) || !signed_list_is_valid(shape, signed_values))
        return BF_BAD_ARGUMENT;
    bool wide = is_wide(shape.width);
    size_t down = 0;
    while (down < shape.count && signed_value_at(signed_values, down, wide) < 0) down++;
    for (size_t i = 0, up = down; i < shape.count; i++) {
        bool negative =
            down > 0 && (up == shape.count || zigzag(signed_value_at(signed_values, down - 1, wide)) <
                                                  zigzag(signed_value_at(signed_values, up, wide)));
        set_value(mapped, i, zigzag(signed_value_at(signed_values, negative ? --down : up++, wide)), wide);
    }
    return BF_OK;
}

/* The odd values, reversed, come before the even ones. */
bf_status bf_zigzag_unmap(bf_shape shape, const void *mapped, void *signed_values) {
    if (!can_map(shape, mapped, signed_values) || !bf_list_is_valid(bf_kernels_at(0), shape, mapped))
        return BF_BAD_ARGUMENT;
    bool wide = is_wide(shape.width);
    size_t down = 0;
    for (size_t i = 0; i < shape.count; i++) down += value_at(mapped, i, wide) % 2;
    for (size_t i = 0, up = down; i < shape.count; i++) {
        uint64_t x = value_at(mapped, i, wide);
        set_value(signed_values, x % 2 ? --down : up++, x % 2 ? ~(x / 2) : x / 2, wide);
    }
    return BF_OK;
}
