/* The mappings between signed and unsigned lists. */
#include "common/memory.h"
#include "harness/contract/awkward.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

TEST(zigzag_sorts_again_and_offset_keeps_the_order) {
    const int32_t values[] = {-128, -2, -1, 0, 1, 127};
    const uint32_t zigzag[] = {0, 1, 2, 3, 254, 255}, offset[] = {0, 126, 127, 128, 129, 255};
    const bf_shape shape = {6, 8, true};
    uint32_t mapped[6];
    assert_int_equal(bf_zigzag_map(shape, values, mapped), BF_OK);
    assert_memory_equal(mapped, zigzag, sizeof mapped);
    assert_int_equal(bf_offset_map(shape, values, mapped), BF_OK);
    assert_memory_equal(mapped, offset, sizeof mapped);
}

TEST(the_ends_of_64_bits_map) {
    const int64_t values[] = {INT64_MIN, -5, INT64_MAX};
    const uint64_t zigzag[] = {9, UINT64_MAX - 1, UINT64_MAX};
    uint64_t mapped[3];
    assert_int_equal(bf_zigzag_map((bf_shape){3, 64, true}, values, mapped), BF_OK);
    assert_memory_equal(mapped, zigzag, sizeof mapped);
}

static bool maps_back(void *context, bf_shape shape, const void *values) {
    (void)context;
    size_t size = shape.count * value_size(is_wide(shape.width));
    void *as_signed = allocate(size, 1), *again = allocate(size, 1);
    bool ok = bf_zigzag_unmap(shape, values, as_signed) == BF_OK &&
              bf_zigzag_map(shape, as_signed, again) == BF_OK && memcmp(again, values, size) == 0 &&
              bf_offset_unmap(shape, again, again) == BF_OK && bf_offset_map(shape, again, again) == BF_OK &&
              memcmp(again, values, size) == 0;
    free(as_signed);
    free(again);
    return ok;
}

TEST(each_mapping_has_its_inverse) {
    for (unsigned width = 1; width <= 64; width++) assert_true(each_awkward_list(width, 2, maps_back, NULL));
}

TEST(lists_outside_the_shape_are_refused) {
    const int32_t lists[][2] = {{-129, 0}, {0, 128}, {1, -1}, {-3, -3}};
    uint32_t mapped[2];
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        assert_int_equal(bf_zigzag_map((bf_shape){2, 8, true}, lists[i], mapped), BF_BAD_ARGUMENT);
        assert_int_equal(bf_offset_map((bf_shape){2, 8, true}, lists[i], mapped), BF_BAD_ARGUMENT);
    }
    assert_int_equal(bf_zigzag_unmap((bf_shape){2, 8, true}, (const uint32_t[]){1, 256}, mapped),
                     BF_BAD_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(zigzag_sorts_again_and_offset_keeps_the_order),
        cmocka_unit_test(the_ends_of_64_bits_map),
        cmocka_unit_test(each_mapping_has_its_inverse),
        cmocka_unit_test(lists_outside_the_shape_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
