/* The library's floors, against exact values and against the C library's logarithm. */
#include <inttypes.h>
#include <math.h>

#include "harness/analysis/analysis.h"
#include "tests/support/shell.h"

/* These floors were computed in arbitrary precision. */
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
        assert_close(bf_floor(exact[i].width, exact[i].count, exact[i].strict), exact[i].bits);
}

/* On Windows and on Apple's ARM machines, long double is only a double. An x86 compiler can imitate that. The
 * program is linked without libm, as a user's is. */
TEST(floors_match_exact_values_where_long_double_is_a_double) {
#if defined(__x86_64__) && defined(__linux__)
    write_text("floors.c",
               "#include <bitfloor.h>\n#include <stdio.h>\n#include <stdlib.h>\n"
               "_Static_assert(sizeof(long double) == sizeof(double), \"the option works\");\n"
               "int main(int count, char **word) { for (word++; *word; word += 3) printf(\"%.17g \",\n"
               "bf_floor(atoi(word[0]), strtoull(word[1], 0, 10), atoi(word[2]))); }\n");
    const char *shapes = "";
    for (size_t i = 0; i < COUNT_OF(exact); i++)
        shapes = say("%s %u %" PRIu64 " %d", shapes, exact[i].width, exact[i].count, exact[i].strict);
    char *at =
        (char *)expect(
            0,
            "cc -mlong-double-64 -ffunction-sections -Wl,--gc-sections -I\"$SOURCE\"{,/codecs/include} "
            "floors.c \"$SOURCE/codecs/analysis/floor.c\"; ./a.out %s",
            shapes)
            .out;
    for (size_t i = 0; i < COUNT_OF(exact); i++) assert_close(strtod(at, &at), exact[i].bits);
#else
    skip();
#endif
}

/* A sum of logarithms is slow but plain. The counts cross the switch to Stirling's formula at 16. */
TEST(floors_match_a_sum_of_logarithms_at_every_width) {
    for (unsigned width = 1; width <= 256; width++)
        for (int strict = 0; strict <= 1; strict++) {
            long double universe = ldexpl(1, (int)width), sum = 0;
            for (unsigned count = 1; count <= 40 && (!strict || count < universe); count++) {
                sum += log2l((strict ? universe - (count - 1) : universe + (count - 1)) / count);
                assert_close(bf_floor(width, count, strict), (double)sum);
            }
        }
}

TEST(a_shape_that_no_list_has_gives_minus_one) {
    const bf_kind bytes = {8, true, false}, signed_bytes = {8, true, true};
    assert_true(bf_floor(0, 1, true) == -1 && bf_floor(257, 1, true) == -1 && bf_floor(3, 9, true) == -1);
    assert_true(bf_range_floor(bytes, 3, NULL, &(uint32_t){1}) == -1);
    assert_true(bf_range_floor(bytes, 1, NULL, &(uint32_t){256}) == -1);
    assert_true(bf_range_floor(signed_bytes, 2, &(int32_t){5}, &(int32_t){-5}) == -1);
    assert_close(bf_range_floor(signed_bytes, 2, &(int32_t){-3}, &(int32_t){6}), log2(45));
    assert_close(bf_floor(64, UINT64_MAX, true), 64); /* all values but one */
}

TEST(the_range_of_hashes_ends_at_the_last_hash) {
    const bf_kind kind = {160, true, false};
    assert_close(bf_range_floor(kind, 1, NULL, (uint8_t[20]){0x40}), 158);
    assert_close(bf_range_floor(kind, 1, NULL, (uint8_t[20]){[9] = 1}), 80);
    assert_close(bf_range_floor(kind, 2, NULL, (uint8_t[20]){[19] = 9}), log2(45));
}

TEST(floors_match_pascals_triangle) {
    long double row[301] = {1};
    for (unsigned universe = 1; universe < COUNT_OF(row); universe++) {
        for (unsigned count = universe; count > 0; count--) row[count] += row[count - 1];
        for (unsigned count = 0; count <= universe; count++)
            assert_close(bf_range_floor((bf_kind){32, true, false}, count, NULL, &(uint32_t){universe - 1}),
                         (double)log2l(row[count]));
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
    uint64_t mapped[4];
    for (size_t i = 0; i < count; i++)
        set_value(mapped, i, (uint64_t)values[i] + (UINT64_C(1) << (width - 1)), is_wide(width));
    dataset data = {.width = width,
                    .strict = strict,
                    .is_signed = true,
                    .count = count,
                    .list_count = 1,
                    .ends = &count,
                    .values = mapped};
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
        cmocka_unit_test(floors_match_exact_values_where_long_double_is_a_double),
        cmocka_unit_test(floors_match_a_sum_of_logarithms_at_every_width),
        cmocka_unit_test(a_shape_that_no_list_has_gives_minus_one),
        cmocka_unit_test(the_range_of_hashes_ends_at_the_last_hash),
        cmocka_unit_test(floors_match_pascals_triangle),
        cmocka_unit_test(a_dataset_sums_its_lists),
        cmocka_unit_test(a_range_starts_at_a_negative_minimum_and_otherwise_at_zero),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
