#include <math.h>

#include "harness/measure/entropy.h"
#include "tests/support/check.h"

/* Worked out in arbitrary precision. */
static const struct {
    unsigned width;
    bool strict;
    uint64_t count;
    double bits;
} exact[] = {
    {64, true, 65536, 3240267.1364497997},
    {64, true, 1, 64.0},
    {64, true, 2, 127.0},
    {64, true, 1000000000, 35545342170.589173},
    {64, true, 1099511627776, 27974538992120.629},
    {63, true, 1000, 54470.601995795226},
    {53, true, 17, 852.66239668886702},
    {48, true, 1000000, 29511115.177469581},
    {32, true, 65536, 1143114.4151096174},
    {32, true, 2147483648, 4294967279.6742519},
    {32, true, 4294967295, 32.0},
    {32, true, 4294967296, 0},
    {32, true, 0, 0},
    {26, true, 65536, 749852.955877861},
    {23, true, 65536, 552920.84660557329},
    {17, true, 65536, 131063.17424918354},
    {8, true, 8, 48.541433374118912},
    {4, true, 5, 12.092757140919852},
    {1, true, 1, 1.0},
    {160, true, 300, 45958.722346959467},
    {256, true, 1000000, 237511115.18003232},
    {32, false, 144285498, 917989065.59396117},
    {8, false, 1000, 908.80293123285799},
    {1, false, 1000000, 19.931570012018494},
    {64, false, 65536, 3240267.1364498001},
};

static void assert_close(double found, double wanted) {
    if (!(fabs(found - wanted) <= 1e-11 * wanted)) fail_msg("%.17g, not %.17g", found, wanted);
}

TEST(floors_match_exact_values) {
    for (size_t i = 0; i < COUNT_OF(exact); i++)
        assert_close(floor_bits(largest_of_width(exact[i].width), exact[i].count, exact[i].strict),
                     exact[i].bits);
}

TEST(floors_match_pascals_triangle) {
    long double row[301] = {1};
    for (unsigned universe = 1; universe < COUNT_OF(row); universe++) {
        for (unsigned count = universe; count > 0; count--) row[count] += row[count - 1];
        for (unsigned count = 0; count <= universe; count++)
            assert_close(floor_bits(universe - 1, count, true), (double)log2l(row[count]));
    }
}

TEST(a_dataset_sums_its_lists) {
    dataset data = {.width = 4,
                    .strict = true,
                    .count = 3,
                    .list_count = 3,
                    .ends = (size_t[]){2, 2, 3},
                    .values = (uint32_t[]){1, 4, 9}};
    assert_close(dataset_floors(&data).bits, log2(120 * 16));
    assert_close(dataset_floors(&data).range_bits, log2(10 * 10));
    data.strict = false;
    assert_close(dataset_floors(&data).bits, log2(136 * 16));
    assert_close(dataset_floors(&data).range_bits, log2(15 * 10));
}

static double range_bits_of_signed(unsigned width, bool strict, const int64_t *values, size_t count) {
    uint64_t held[4];
    for (size_t i = 0; i < count; i++)
        set_value(held, i, (uint64_t)values[i] + (UINT64_C(1) << (width - 1)), is_wide(width));
    dataset data = {.width = width,
                    .strict = strict,
                    .is_signed = true,
                    .count = count,
                    .list_count = 1,
                    .ends = &count,
                    .values = held};
    return dataset_floors(&data).range_bits;
}

TEST(a_range_starts_at_a_negative_minimum_and_otherwise_at_zero) {
    const unsigned widths[] = {5, 32, 33, 64};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        assert_close(range_bits_of_signed(widths[i], true, (int64_t[]){-2, -1, 0, 1}, 4), 0);
        assert_close(range_bits_of_signed(widths[i], true, (int64_t[]){-7}, 1), 0);
        assert_close(range_bits_of_signed(widths[i], true, (int64_t[]){-3, 6}, 2), log2(45));   /* C(10, 2) */
        assert_close(range_bits_of_signed(widths[i], true, (int64_t[]){-12, -8}, 2), log2(10)); /* C(5, 2) */
        assert_close(range_bits_of_signed(widths[i], false, (int64_t[]){-12, -8}, 2), log2(15)); /* C(6, 2) */
        assert_close(range_bits_of_signed(widths[i], true, (int64_t[]){3, 6}, 2), log2(21));     /* C(7, 2) */
    }
    assert_close(range_bits_of_signed(64, true, (int64_t[]){INT64_MIN, INT64_MAX}, 2), 127);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(floors_match_exact_values),
        cmocka_unit_test(floors_match_pascals_triangle),
        cmocka_unit_test(a_dataset_sums_its_lists),
        cmocka_unit_test(a_range_starts_at_a_negative_minimum_and_otherwise_at_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
