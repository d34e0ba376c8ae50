/* Tests every codec, on every instruction set, with shapes of list that have broken other libraries. */
#include "common/memory.h"
#include "harness/contract/contract.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

/* Checks every codec's contract on the list first, first + step, first + 2 * step and so on. Values are
 * capped at `last`, and the final value is always `last`. */
static void check_progression(bf_shape shape, uint64_t first, uint64_t step, uint64_t last) {
    void *values = allocate(shape.count, sizeof(uint64_t));
    for (size_t i = 0; i < shape.count; i++)
        set_value(values, i, i + 1 < shape.count ? (uint64_t)MIN(first + (uint128)i * step, last) : last,
                  is_wide(shape.width));
    for (size_t i = 0; bf_method_at(i); i++) {
        bf_codec *codec = open_codec(bf_codec_name(i));
        contract_checker checker = {.codec = codec};
        for (size_t isa = 0; (codec->kernels = bf_kernels_at(isa)); isa++)
            if (!check_contract(&checker, shape, values) || (checker.declined && !codec->method->limit))
                fail_msg("%s on %s, %zu values: %s", bf_codec_name(i), codec->kernels->name, shape.count,
                         failure());
        free_contract_checker(&checker);
        bf_close(codec);
    }
    free(values);
}

TEST(values_of_2_to_the_31_and_more) {
    check_progression((bf_shape){600, 32, true}, (1U << 31) - 300, 1, (1U << 31) + 299);
    check_progression((bf_shape){3, 32, true}, 0, 1U << 31, UINT32_MAX);
}

TEST(a_gap_whose_unary_part_is_longer_than_a_word) {
    check_progression((bf_shape){1000, 32, true}, 0, 1, 1500);
    check_progression((bf_shape){1000, 64, false}, 0, 1 << 20, UINT64_C(1) << 40);
}

TEST(a_last_value_of_all_ones) {
    const unsigned widths[] = {5, 31, 32, 33, 63, 64};
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        check_progression((bf_shape){20, widths[i], true}, 0, 1, top_of(widths[i]));
}

TEST(a_gap_that_takes_nearly_all_the_range_from_many_values) {
    for (unsigned width = 32; width <= 64; width += 32)
        for (size_t count = 2; count < 70; count++)
            check_progression((bf_shape){count, width, false}, top_of(width - 1), top_of(width - 1),
                              top_of(width));
}

TEST(lengths_around_each_block_size) {
    const size_t blocks[] = {128, 240, 256, 512};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        for (size_t count = blocks[i] - 1; count <= blocks[i] + 2; count++)
            check_progression((bf_shape){count, 32, true}, 7, 5, 9999);
}

TEST(over_65535_values_in_one_bucket_or_one_repeat) {
    check_progression((bf_shape){65540, 32, true}, 0, 1, 1 << 17);
    check_progression((bf_shape){65540, 64, false}, 9, 0, 9);
}

TEST(an_empty_list_between_two_others) {
    const uint32_t values[] = {1, 5, 2, 3};
    const size_t counts[] = {2, 0, 2};
    for (size_t i = 0; bf_method_at(i); i++) {
        bf_codec *codec = open_codec(bf_codec_name(i));
        uint8_t streams[2048];
        uint32_t decoded[4];
        size_t sizes[3];
        for (size_t list = 0, at = 0, done = 0; list < 3; at += sizes[list], done += counts[list++])
            assert_int_equal(bf_encode(codec, (bf_shape){counts[list], 32, true}, values + done, streams + at,
                                       sizeof streams - at, &sizes[list]),
                             BF_OK);
        for (size_t list = 0, at = 0, done = 0; list < 3; at += sizes[list], done += counts[list++])
            assert_int_equal(bf_decode(codec, (bf_shape){counts[list], 32, true}, streams + at, sizes[list],
                                       decoded + done),
                             BF_OK);
        assert_memory_equal(decoded, values, sizeof values);
        bf_close(codec);
    }
}

TEST(a_64_bit_list_does_not_fit_a_buffer_sized_for_32_bits) {
    uint64_t values[1000];
    for (uint64_t i = 0; i < COUNT_OF(values); i++)
        values[i] = i << 54 | (i * i * UINT64_C(0x9E3779B97F4A7C15)) >> 10;
    guarded area = {0};
    for (size_t i = 0; bf_method_at(i); i++) {
        bf_codec *codec = open_codec(bf_codec_name(i));
        size_t capacity = 4 * COUNT_OF(values), size;
        bf_status status = bf_encode(codec, (bf_shape){COUNT_OF(values), 64, true}, values,
                                     guarded_buffer(&area, capacity), capacity, &size);
        assert_true(status == BF_NO_SPACE || (status == BF_UNSUPPORTED && codec->method->limit));
        bf_close(codec);
    }
    guarded_free(&area);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_of_2_to_the_31_and_more),
        cmocka_unit_test(a_gap_whose_unary_part_is_longer_than_a_word),
        cmocka_unit_test(a_last_value_of_all_ones),
        cmocka_unit_test(a_gap_that_takes_nearly_all_the_range_from_many_values),
        cmocka_unit_test(lengths_around_each_block_size),
        cmocka_unit_test(over_65535_values_in_one_bucket_or_one_repeat),
        cmocka_unit_test(an_empty_list_between_two_others),
        cmocka_unit_test(a_64_bit_list_does_not_fit_a_buffer_sized_for_32_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
