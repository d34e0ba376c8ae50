/* gapfit and gapmix2 on lists whose entropy is known. */
#include "common/random.h"
#include "datasets/sort.h"
#include "harness/contract/contract.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"
#include "tests/support/patterns.h"

enum { COUNT = 60000, UNIFORM = 1 << 16 };

static uint64_t values[UNIFORM];

static size_t size_with(const char *spec, bf_shape shape, const void *list) {
    bf_codec *codec = open_codec(spec);
    size_t size;
    free(encode_list(codec, shape, list, &size));
    bf_close(codec);
    return size;
}

static void assert_within(const char *spec, const char *name, size_t count, unsigned width, double most) {
    double bits = 8 * (double)size_with(spec, (bf_shape){count, width, true}, values) / (double)count;
    if (bits > most) fail_msg("%s takes %.4f bits per value on %s, over %.4f", spec, bits, name, most);
}

TEST(each_structure_is_found) {
    for (size_t i = 0; pattern_at(i); i++) {
        const pattern *kind = pattern_at(i);
        draw_pattern(kind, COUNT, values);
        if (!kind->has_memory) assert_within("gapfit", kind->name, COUNT, 64, 1.01 * kind->entropy + 0.03);
        assert_within("gapmix2", kind->name, COUNT, 64,
                      kind->has_memory ? 1.03 * kind->entropy + 0.2 : 1.01 * kind->entropy + 0.03);
    }
}

/* With a mean gap of 2^24, the floor is 24 + log2 e bits per value, less a few bits in all. */
TEST(uniform_sets_cost_the_floor_whatever_the_width) {
    const uint64_t starts[] = {0, UINT64_C(7) << 50};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        uint64_t seed = 1;
        for (size_t j = 0; j < UNIFORM; j++) values[j] = starts[i] + (next_random(&seed) >> 24);
        sort_values(values, UNIFORM, true);
        for (unsigned width = i ? 53 : 40; width <= 64; width++) {
            assert_within("gapfit", "a uniform set", UNIFORM, width, 25.4427 + 0.06);
            assert_within("gapmix2", "a uniform set", UNIFORM, width, 25.4427 + 0.005);
        }
    }
}

TEST(a_short_list_pays_little_for_its_model) {
    for (size_t i = 0; i < 20; i++) values[i] = (1700000000 + 60 * i) * UINT64_C(1000000000);
    assert_true(size_with("gapfit", (bf_shape){20, 64, true}, values) <= 8 + 5);
    for (size_t i = 0; i < 20; i++) values[i] = i;
    assert_int_equal(size_with("gapmix2", (bf_shape){20, 64, true}, values), 0);
}

/* Lists of two and three values: the first has up to `first_bits`, and a gap has any length up to
 * `gap_bits`. */
static size_t size_of_short_lists(const char *spec, unsigned first_bits, unsigned gap_bits) {
    uint64_t seed = 1;
    size_t total = 0;
    for (size_t i = 0; i < 500; i++) {
        uint32_t list[3] = {(uint32_t)low_bits(next_random(&seed), first_bits)};
        for (size_t j = 1; j < 3; j++) {
            unsigned length = (unsigned)(next_random(&seed) % (gap_bits + 1));
            list[j] = list[j - 1] + 1 + (uint32_t)low_bits(next_random(&seed), length);
        }
        total += size_with(spec, (bf_shape){2 + i % 2, 32, true}, list);
    }
    return total;
}

TEST(no_codec_beats_gapmix2_on_the_shortest_lists) {
    const char *const rivals[] = {"varint", "delta", "souris", "interpolative", "gapmix", "gapfit"};
    for (unsigned first_bits = 5; first_bits < 32; first_bits += 7)
        for (unsigned gap_bits = 3; gap_bits < 30; gap_bits += 7)
            for (size_t i = 0, ours = size_of_short_lists("gapmix2", first_bits, gap_bits);
                 i < COUNT_OF(rivals); i++)
                if (200 * ours > 201 * size_of_short_lists(rivals[i], first_bits, gap_bits))
                    fail_msg("%s is smaller at %u and %u bits", rivals[i], first_bits, gap_bits);
}

static void examine_on_every_path(const char *spec, const char *name, bf_shape shape, const void *list) {
    bf_codec *codec = open_codec(spec);
    size_t size, other_size;
    uint8_t *stream = encode_list(codec, shape, list, &size);
    for (size_t set = 0; (codec->kernels = bf_kernels_at(set)); set++) {
        contract_checker checker = {.codec = codec};
        if (!check_contract(&checker, shape, list))
            fail_msg("%s on %zu of %s: %s", spec, shape.count, name, failure());
        free_contract_checker(&checker);
        uint8_t *other = encode_list(codec, shape, list, &other_size);
        assert_int_equal(other_size, size);
        assert_memory_equal(other, stream, size);
        free(other);
    }
    free(stream);
    bf_close(codec);
}

/* Each list as it is, moved up to the top of 64 bits, and in 32 bits with repeats. */
TEST(structured_lists_keep_the_contract) {
    const char *const specs[] = {"gapfit", "gapmix2"};
    const size_t counts[] = {9, 130, 1500};
    static uint32_t narrow[1500];
    for (size_t i = 0; pattern_at(i); i++)
        for (size_t j = 0; j < COUNT_OF(counts) * COUNT_OF(specs); j++) {
            const char *spec = specs[j % 2], *name = pattern_at(i)->name;
            size_t count = counts[j / 2];
            draw_pattern(pattern_at(i), count, values);
            examine_on_every_path(spec, name, (bf_shape){count, 64, true}, values);
            unsigned shift = MAX(bitlen(values[count - 1]), 32) - 32;
            for (size_t at = 0; at < count; at++) narrow[at] = (uint32_t)(values[at - at % 50 / 49] >> shift);
            examine_on_every_path(spec, name, (bf_shape){count, 32, false}, narrow);
            for (size_t at = 0; at < count; at++) values[at] += UINT64_MAX - values[count - 1];
            examine_on_every_path(spec, name, (bf_shape){count, 64, true}, values);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_structure_is_found),
        cmocka_unit_test(uniform_sets_cost_the_floor_whatever_the_width),
        cmocka_unit_test(a_short_list_pays_little_for_its_model),
        cmocka_unit_test(no_codec_beats_gapmix2_on_the_shortest_lists),
        cmocka_unit_test(structured_lists_keep_the_contract),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
