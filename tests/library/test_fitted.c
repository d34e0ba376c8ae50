/* Tests that gapfit and gapmix2 come close to the entropy of lists whose entropy is known from their
 * construction, and that they keep the codec contract on those lists. */
#include "common/random.h"
#include "datasets/sort.h"
#include "harness/contract/contract.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"
#include "tests/support/patterns.h"

enum { PATTERN_COUNT = 60000, UNIFORM_COUNT = 1 << 16 };

static uint64_t values[UNIFORM_COUNT];

static size_t encoded_size(const char *spec, bf_shape shape, const void *list) {
    bf_codec *codec = open_codec(spec);
    size_t size;
    free(encode_list(codec, shape, list, &size));
    bf_close(codec);
    return size;
}

/* Fails if the codec needs more than `limit` bits per value for the first `count` elements of `values`. */
static void assert_bits_per_value(const char *spec, const char *name, size_t count, unsigned width,
                                  double limit) {
    double bits = 8 * (double)encoded_size(spec, (bf_shape){count, width, true}, values) / (double)count;
    if (bits > limit)
        fail_msg("%s takes %.4f bits per value on %s, but the limit is %.4f", spec, bits, name, limit);
}

/* A pattern with memory has gaps that depend on earlier ones, which gapfit's static coder cannot exploit. */
TEST(each_pattern_costs_about_its_entropy) {
    for (size_t i = 0; pattern_at(i); i++) {
        const pattern *kind = pattern_at(i);
        draw_pattern(kind, PATTERN_COUNT, values);
        if (!kind->has_memory)
            assert_bits_per_value("gapfit", kind->name, PATTERN_COUNT, 64, 1.01 * kind->entropy + 0.03);
        assert_bits_per_value("gapmix2", kind->name, PATTERN_COUNT, 64,
                              kind->has_memory ? 1.03 * kind->entropy + 0.2 : 1.01 * kind->entropy + 0.03);
    }
}

/* The sets have 2^16 values in a range of 2^40. With a mean gap of 2^24, the floor is 24 + log2 e = 25.4427
 * bits per value, less a few bits for the whole set. The second set starts far from 0, and needs 53 bits. */
TEST(uniform_sets_cost_the_floor_whatever_the_width) {
    const uint64_t starts[] = {0, UINT64_C(7) << 50};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        uint64_t seed = 1;
        for (size_t j = 0; j < UNIFORM_COUNT; j++) values[j] = starts[i] + (next_random(&seed) >> 24);
        sort_values(values, UNIFORM_COUNT, true);
        for (unsigned width = i ? 53 : 40; width <= 64; width++) {
            assert_bits_per_value("gapfit", "a uniform set", UNIFORM_COUNT, width, 25.4427 + 0.06);
            assert_bits_per_value("gapmix2", "a uniform set", UNIFORM_COUNT, width, 25.4427 + 0.005);
        }
    }
}

/* Times a minute apart, in nanoseconds, may take 8 bytes for the first value and 5 for the model. In gapmix2,
 * the list 0, 1, 2 ... is the empty stream. */
TEST(a_short_list_pays_little_for_its_model) {
    for (size_t i = 0; i < 20; i++) values[i] = (1700000000 + 60 * i) * UINT64_C(1000000000);
    assert_true(encoded_size("gapfit", (bf_shape){20, 64, true}, values) <= 8 + 5);
    for (size_t i = 0; i < 20; i++) values[i] = i;
    assert_int_equal(encoded_size("gapmix2", (bf_shape){20, 64, true}, values), 0);
}

/* Returns the total size of 500 random lists of two or three values. The first value has up to `first_bits`
 * bits, and each gap has a random length of up to `gap_bits` bits. */
static size_t size_of_short_lists(const char *spec, unsigned first_bits, unsigned gap_bits) {
    uint64_t seed = 1;
    size_t total = 0;
    for (size_t i = 0; i < 500; i++) {
        uint32_t list[3] = {(uint32_t)low_bits(next_random(&seed), first_bits)};
        for (size_t j = 1; j < 3; j++) {
            unsigned length = (unsigned)(next_random(&seed) % (gap_bits + 1));
            list[j] = list[j - 1] + 1 + (uint32_t)low_bits(next_random(&seed), length);
        }
        total += encoded_size(spec, (bf_shape){2 + i % 2, 32, true}, list);
    }
    return total;
}

/* A rival may be smaller by at most 0.5%. */
TEST(no_codec_beats_gapmix2_on_the_shortest_lists) {
    const char *const rivals[] = {"varint", "delta", "souris", "interpolative", "gapmix", "gapfit"};
    for (unsigned first_bits = 5; first_bits < 32; first_bits += 7)
        for (unsigned gap_bits = 3; gap_bits < 30; gap_bits += 7)
            for (size_t i = 0, gapmix2_size = size_of_short_lists("gapmix2", first_bits, gap_bits);
                 i < COUNT_OF(rivals); i++)
                if (200 * gapmix2_size > 201 * size_of_short_lists(rivals[i], first_bits, gap_bits))
                    fail_msg("%s is smaller at %u and %u bits", rivals[i], first_bits, gap_bits);
}

/* Checks that the codec keeps the contract, and writes the same bytes, with every set of kernels. */
static void check_with_all_kernels(const char *spec, const char *name, bf_shape shape, const void *list) {
    bf_codec *codec = open_codec(spec);
    size_t size, other_size;
    uint8_t *stream = encode_list(codec, shape, list, &size);
    for (size_t set = 0; (codec->kernels = bf_kernels_at(set)); set++) {
        contract_checker checker = {.codec = codec};
        if (!check_contract(&checker, shape, list))
            fail_msg("%s on %zu values of %s: %s", spec, shape.count, name, failure());
        free_contract_checker(&checker);
        uint8_t *other = encode_list(codec, shape, list, &other_size);
        assert_int_equal(other_size, size);
        assert_memory_equal(other, stream, size);
        free(other);
    }
    free(stream);
    bf_close(codec);
}

/* Each pattern is tested in three forms: unchanged; shifted down to 32 bits, with every 50th value repeating
 * the previous one; and moved up so that its last value is 2^64 - 1. */
TEST(patterns_keep_the_contract) {
    const char *const specs[] = {"gapfit", "gapmix2"};
    const size_t counts[] = {9, 130, 1500};
    static uint32_t narrow[1500];
    for (size_t i = 0; pattern_at(i); i++)
        for (size_t j = 0; j < COUNT_OF(counts) * COUNT_OF(specs); j++) {
            const char *spec = specs[j % 2], *name = pattern_at(i)->name;
            size_t count = counts[j / 2];
            draw_pattern(pattern_at(i), count, values);
            check_with_all_kernels(spec, name, (bf_shape){count, 64, true}, values);
            unsigned shift = MAX(bitlen(values[count - 1]), 32) - 32;
            for (size_t at = 0; at < count; at++) narrow[at] = (uint32_t)(values[at - at % 50 / 49] >> shift);
            check_with_all_kernels(spec, name, (bf_shape){count, 32, false}, narrow);
            for (size_t at = 0; at < count; at++) values[at] += UINT64_MAX - values[count - 1];
            check_with_all_kernels(spec, name, (bf_shape){count, 64, true}, values);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_pattern_costs_about_its_entropy),
        cmocka_unit_test(uniform_sets_cost_the_floor_whatever_the_width),
        cmocka_unit_test(a_short_list_pays_little_for_its_model),
        cmocka_unit_test(no_codec_beats_gapmix2_on_the_shortest_lists),
        cmocka_unit_test(patterns_keep_the_contract),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
