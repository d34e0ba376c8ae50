/* The generators: their random source, the shape and distribution of their lists, and the specs that they
 * refuse. */
#include "datasets/draw.h"
#include "datasets/generators.h"
#include "datasets/sort.h"
#include "tests/support/check.h"

static dataset generated(const char *spec) {
    dataset data;
    if (!generate(spec, &data)) fail_msg("%s", failure());
    return data;
}

TEST(the_source_is_pcg64) {
    uint64_t words[2]; /* the second and third words of the PCG library's reference output */
    pcg_fill(42, 54, 1, words, 2);
    assert_int_equal(words[0], 0x1304aa46c9853d39);
    assert_int_equal(words[1], 0xa3670e9e0dd50358);
}

static void check_shape(const generator *entry, size_t count, unsigned width) {
    dataset data = generated(say("%s:n=%zu,width=%u,lists=2", entry->name, count, width));
    assert_true(data.count == 2 * count && data.width == width && list_length(&data, 1) == count);
    for (size_t list = 0; list < 2; list++) {
        value_order order = order_of(list_values(&data, list), count, is_wide(width));
        assert_true(order == STRICTLY_ASCENDING || (order == ASCENDING_WITH_REPEATS && entry->repeats));
        assert_true(dataset_value(&data, data.ends[list] - 1) <= top_of(width));
    }
    dataset_free(&data);
}

/* Returns whether such a list certainly fits in the width. By default, ticks are 5 million apart and
 * Snowflake ids at most 15 << 22 apart, and both steps are below 2^26. */
static bool must_fit(const generator *entry, size_t count, unsigned width) {
    return (entry->reach ? (count << 26) : count) - 1 <= top_of(width);
}

TEST(every_generator_fills_every_width_up_to_the_full_universe) {
    const size_t counts[] = {1, 2, 11, 255, 256, 4096};
    for (size_t i = 0; generator_at(i); i++)
        for (unsigned width = 1; width <= 64; width++)
            for (size_t c = 0; c < COUNT_OF(counts); c++)
                if (must_fit(generator_at(i), counts[c], width))
                    check_shape(generator_at(i), counts[c], width);
}

static uint64_t checksum_of(const char *spec) {
    dataset data = generated(spec);
    uint64_t sum = dataset_checksum(&data);
    dataset_free(&data);
    return sum;
}

TEST(the_seed_decides_the_lists) {
    for (size_t i = 0; generator_at(i); i++) {
        const char *name = generator_at(i)->name;
        assert_int_equal(checksum_of(name), checksum_of(say("%s:seed=1", name)));
        assert_int_not_equal(checksum_of(name), checksum_of(say("%s:seed=2", name)));
    }
}

/* Runs a chi-square test on random pairs of values of this width. A uniform generator exceeds `limit` once in
 * 100,000 seeds. */
static void check_pairs_are_uniform(unsigned width, size_t draws_per_pair, double limit) {
    static size_t seen[256][256];
    size_t universe = (size_t)1 << width, pairs = universe * (universe - 1) / 2;
    memset(seen, 0, sizeof seen);
    dataset data = generated(say("random:n=2,width=%u,lists=%zu", width, draws_per_pair * pairs));
    for (size_t i = 0; i < data.count; i += 2) seen[dataset_value(&data, i)][dataset_value(&data, i + 1)]++;
    double chi_square = 0;
    for (size_t a = 0; a < universe; a++)
        for (size_t b = a + 1; b < universe; b++)
            chi_square += ((double)seen[a][b] - (double)draws_per_pair) *
                          ((double)seen[a][b] - (double)draws_per_pair) / (double)draws_per_pair;
    assert_true(chi_square < limit);
    dataset_free(&data);
}

TEST(dense_and_sparse_subsets_are_uniform) {
    check_pairs_are_uniform(3, 2000, 70.2);
    check_pairs_are_uniform(8, 20, 33740);
}

TEST(the_width_follows_n_to_keep_the_density) {
    const struct {
        const char *spec;
        unsigned width;
    } cases[] = {{"sparse", 26},   {"sparse:n=16", 14},       {"sparse:n=1000", 20},
                 {"dense:n=1", 1}, {"dense:n=16,width=9", 9}, {"random:n=16", 64}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        dataset data = generated(cases[i].spec);
        assert_int_equal(data.width, cases[i].width);
        dataset_free(&data);
    }
}

TEST(runs_have_runs_and_timestamps_repeat) {
    dataset runs = generated("runs"), times = generated("timestamps");
    size_t starts = 1;
    for (size_t i = 1; i < runs.count; i++)
        starts += dataset_value(&runs, i) > dataset_value(&runs, i - 1) + 1;
    assert_int_equal(starts, 65536 / 32);
    assert_false(times.strict);
    dataset_free(&runs);
    dataset_free(&times);
}

TEST(impossible_specs_are_refused) {
    assert_false(check_generator_spec("random:n=17,width=4"));
    assert_false(check_generator_spec("random:n=0"));
    assert_false(check_generator_spec("random:n=4294967296,lists=4294967296"));
    assert_true(check_generator_spec("timestamps:n=17,width=4"));
    assert_true(
        check_generator_spec("ticks:n=4,width=8,interval=15,jitter=3,unit=5")); /* (45 + 6) x 5 = 255 */
    assert_false(check_generator_spec("ticks:n=4,width=8,interval=15,jitter=4,unit=5"));
    assert_false(
        check_generator_spec("ticks:n=3,interval=9223372036854775808,jitter=0,unit=9223372036854775808"));
    assert_true(check_generator_spec("snowflake:n=4,width=24,pause=1"));
    assert_false(check_generator_spec("snowflake:n=5,width=24,pause=1"));
}

TEST(the_fallback_pcg_matches_the_library) {
    uint64_t from_library[3], from_fallback[3];
    pcg_fill_fallback(42, 54, 0, from_fallback, 3);
    assert_memory_equal(from_fallback,
                        ((const uint64_t[]){0x86b1da1d72062b68, 0x1304aa46c9853d39, 0xa3670e9e0dd50358}),
                        sizeof from_fallback);
    for (uint64_t first = 1; first != 0; first *= 6) {
        pcg_fill(first, ~first, first, from_library, 3);
        pcg_fill_fallback(first, ~first, first, from_fallback, 3);
        assert_memory_equal(from_fallback, from_library, sizeof from_fallback);
    }
}

TEST(ticks_keep_to_their_grid) {
    dataset data = generated("ticks:interval=100,jitter=3,unit=7");
    int64_t least = 0, most = 0;
    for (size_t i = 0; i < data.count; i++) {
        assert_int_equal(dataset_value(&data, i) % 7, 0);
        int64_t deviation =
            (int64_t)((dataset_value(&data, i) - dataset_value(&data, 0)) / 7) - 100 * (int64_t)i;
        least = MIN(least, deviation);
        most = MAX(most, deviation);
    }
    assert_int_equal(most - least, 6);
    dataset_free(&data);
}

TEST(snowflake_ids_have_their_fields) {
    dataset data = generated("snowflake:pause=2,machines=5");
    bool is_seen[1024] = {0};
    size_t machines = 0, counted_up = 0;
    for (size_t i = 1; i < data.count; i++) {
        uint64_t id = dataset_value(&data, i), before = dataset_value(&data, i - 1);
        assert_in_range((id >> 22) - (before >> 22), 0, 2);
        assert_int_equal(id & 4095, id >> 12 == before >> 12 ? (before & 4095) + 1 : 0);
        counted_up += (id & 4095) > 0;
        machines += !is_seen[id >> 12 & 1023];
        is_seen[id >> 12 & 1023] = true;
    }
    assert_true(machines == 5 && counted_up > 0 && data.strict);
    dataset_free(&data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_source_is_pcg64),
        cmocka_unit_test(every_generator_fills_every_width_up_to_the_full_universe),
        cmocka_unit_test(the_seed_decides_the_lists),
        cmocka_unit_test(dense_and_sparse_subsets_are_uniform),
        cmocka_unit_test(the_width_follows_n_to_keep_the_density),
        cmocka_unit_test(runs_have_runs_and_timestamps_repeat),
        cmocka_unit_test(impossible_specs_are_refused),
        cmocka_unit_test(the_fallback_pcg_matches_the_library),
        cmocka_unit_test(ticks_keep_to_their_grid),
        cmocka_unit_test(snowflake_ids_have_their_fields),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
