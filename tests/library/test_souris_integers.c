/* Tests of the public functions for single integers in the Souris format. */
#include <bitfloor.h>

#include "tests/support/check.h"

static const bf_souris_type u64 = {64, true}, u128 = {128, true}, plain_u8 = {8, false};

/* Checks that a value encodes to these bytes and decodes from them, and that one byte less fails either
 * way. */
static void check_unsigned(bf_souris_type type, bf_uint128 value, const char *bytes, size_t expected_size) {
    uint8_t out[BF_SOURIS_MAX_SIZE];
    size_t size;
    bf_uint128 decoded;
    assert_int_equal(bf_souris_encode_unsigned(type, value, out, expected_size - 1, &size), BF_NO_SPACE);
    assert_int_equal(bf_souris_encode_unsigned(type, value, out, expected_size, &size), BF_OK);
    assert_int_equal(size, expected_size);
    assert_memory_equal(out, bytes, size);
    assert_int_equal(bf_souris_decode_unsigned(type, out, expected_size - 1, &decoded, &size), BF_CORRUPT);
    assert_int_equal(bf_souris_decode_unsigned(type, out, sizeof out, &decoded, &size), BF_OK);
    assert_true(size == expected_size && decoded.low == value.low && decoded.high == value.high);
}

TEST(unsigned_integers_follow_the_format) {
    check_unsigned(u64, (bf_uint128){1000, 0}, "\xF9\xE8\x03", 3);
    check_unsigned((bf_souris_type){64, false}, (bf_uint128){1000, 0}, "\x02\xE8\x03", 3);
    check_unsigned(u64, (bf_uint128){247, 0}, "\xF7", 1);
    check_unsigned(u64, (bf_uint128){248, 0}, "\xF8\xF8", 2);
    check_unsigned(plain_u8, (bf_uint128){0, 0}, "\0", 1);
    check_unsigned((bf_souris_type){8, true}, (bf_uint128){255, 0}, "\xFF\xFF", 2);
    check_unsigned(u128, (bf_uint128){0, 1}, "\xF8\0\0\0\0\0\0\0\0\1", 10);
}

TEST(signed_integers_cover_exactly_the_range_of_every_width) {
    for (unsigned width = 8; width <= 128; width++) {
        /* The largest and smallest values of the width, and then the two just outside its range. */
        uint128 max_value = ((uint128)1 << (width - 1)) - 1,
                values[] = {max_value, ~max_value, max_value + 1, ~max_value - 1};
        for (size_t i = 0; i < (width < 128 ? 4 : 2); i++) {
            bf_souris_type type = {width, width % 2};
            bf_int128 value = {(uint64_t)values[i], (int64_t)(uint64_t)(values[i] >> 64)}, decoded;
            uint8_t out[BF_SOURIS_MAX_SIZE];
            size_t size;
            assert_int_equal(bf_souris_encode_signed(type, value, out, sizeof out, &size),
                             i < 2 ? BF_OK : BF_BAD_ARGUMENT);
            if (i >= 2) continue;
            assert_int_equal(bf_souris_decode_signed(type, out, size, &decoded, &size), BF_OK);
            assert_true(decoded.low == value.low && decoded.high == value.high);
        }
    }
}

TEST(zigzag_maps_minus_two_to_three) {
    uint8_t out;
    size_t size;
    assert_int_equal(bf_souris_encode_signed(u64, (bf_int128){UINT64_MAX - 1, -1}, &out, 1, &size), BF_OK);
    assert_int_equal(out, 3);
}

TEST(a_value_too_large_for_the_type_is_reported) {
    bf_uint128 value;
    size_t used;
    assert_int_equal(bf_souris_decode_unsigned(plain_u8, (const uint8_t *)"\2\0\1", 3, &value, &used),
                     BF_NO_SPACE);
    assert_int_equal(bf_souris_decode_unsigned((bf_souris_type){12, true}, (const uint8_t *)"\xFF\0\x10", 3,
                                               &value, &used),
                     BF_NO_SPACE);
    assert_int_equal(
        bf_souris_decode_unsigned((bf_souris_type){7, true}, (const uint8_t *)"\0", 1, &value, &used),
        BF_BAD_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unsigned_integers_follow_the_format),
        cmocka_unit_test(signed_integers_cover_exactly_the_range_of_every_width),
        cmocka_unit_test(zigzag_maps_minus_two_to_three),
        cmocka_unit_test(a_value_too_large_for_the_type_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
