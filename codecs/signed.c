/* Maps signed lists to unsigned ones and back, by an offset or by ZigZag. */
#include "codecs/codec.h"

static uint64_t half_range(bf_shape shape) {
    return UINT64_C(1) << (shape.width - 1);
}

static bool can_map(bf_shape shape, const void *from, const void *to) {
    return bf_shape_is_possible(shape) && (shape.count == 0 || (from && to));
}

/* Returns whether signed values ascend as the shape requires, and fit its width. */
static bool signed_list_is_valid(bf_shape shape, const void *values) {
    uint64_t previous = 0;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t mapped = (uint64_t)signed_value_at(values, i, is_wide(shape.width)) + half_range(shape);
        if (mapped > top_of(shape.width) || mapped < previous ||
            (shape.strict && i > 0 && mapped == previous))
            return false;
        previous = mapped;
    }
    return true;
}

static void shift_list(bf_shape shape, const void *from, uint64_t addend, void *to) {
    bool wide = is_wide(shape.width);
    for (size_t i = 0; i < shape.count; i++) set_value(to, i, value_at(from, i, wide) + addend, wide);
}

bf_status bf_offset_map(bf_shape shape, const void *signed_values, void *mapped) {
    if (!can_map(shape, signed_values, mapped) || !signed_list_is_valid(shape, signed_values))
        return BF_BAD_ARGUMENT;
    shift_list(shape, signed_values, half_range(shape), mapped);
    return BF_OK;
}

bf_status bf_offset_unmap(bf_shape shape, const void *mapped, void *signed_values) {
    if (!can_map(shape, mapped, signed_values) || !bf_list_is_valid(bf_kernels_at(0), shape, mapped))
        return BF_BAD_ARGUMENT;
    shift_list(shape, mapped, -half_range(shape), signed_values);
    return BF_OK;
}

static uint64_t zigzag_of(int64_t value) {
    return value < 0 ? ~((uint64_t)value << 1) : (uint64_t)value << 1;
}

/* ZigZag grows with the distance from zero, so no sort is needed: this is a merge of two sorted runs that
 * both start at zero. One runs down through the negative values, and the other up through the rest. For
 * -2 -1 0 3 the runs map to 1 3 and 0 6, which merge to 0 1 3 6. */
bf_status bf_zigzag_map(bf_shape shape, const void *signed_values, void *mapped) {
    if (!can_map(shape, signed_values, mapped) || !signed_list_is_valid(shape, signed_values))
        return BF_BAD_ARGUMENT;
    bool wide = is_wide(shape.width);
    size_t down = 0;
    while (down < shape.count && signed_value_at(signed_values, down, wide) < 0) down++;
    for (size_t i = 0, up = down; i < shape.count; i++) {
        bool takes_negative =
            down > 0 && (up == shape.count || zigzag_of(signed_value_at(signed_values, down - 1, wide)) <
                                                  zigzag_of(signed_value_at(signed_values, up, wide)));
        int64_t value = signed_value_at(signed_values, takes_negative ? --down : up++, wide);
        set_value(mapped, i, zigzag_of(value), wide);
    }
    return BF_OK;
}

/* The odd numbers stand for negative values. Counting them gives the position of zero, from which the result
 * is filled downwards with the odd numbers and upwards with the even ones. */
bf_status bf_zigzag_unmap(bf_shape shape, const void *mapped, void *signed_values) {
    if (!can_map(shape, mapped, signed_values) || !bf_list_is_valid(bf_kernels_at(0), shape, mapped))
        return BF_BAD_ARGUMENT;
    bool wide = is_wide(shape.width);
    size_t down = 0;
    for (size_t i = 0; i < shape.count; i++) down += value_at(mapped, i, wide) % 2;
    for (size_t i = 0, up = down; i < shape.count; i++) {
        uint64_t number = value_at(mapped, i, wide);
        set_value(signed_values, number % 2 ? --down : up++, number % 2 ? ~(number / 2) : number / 2, wide);
    }
    return BF_OK;
}
