/* The arithmetic of timing, on synthetic samples and datasets. */
#include "common/memory.h"
#include "common/random.h"
#include "datasets/generators.h"
#include "datasets/sort.h"
#include "harness/timing/estimate.h"
#include "harness/timing/workload.h"
#include "tests/support/shell.h"

#define assert_near(actual, expected, tolerance)  \
    (fabs((actual) / (expected)-1) <= (tolerance) \
         ? (void)0                                \
         : fail_msg("%g, not %g", (double)(actual), (double)(expected)))

static void add_samples(timing_series *series, size_t slice, double seconds, size_t count) {
    for (size_t i = 0; i < count; i++) APPEND(*series, (timing_sample){slice, seconds});
    series->slices = MAX(series->slices, slice + 1);
}

static speed speed_from(timing_series *series, uint64_t values) {
    speed actual = estimate_speed(series, values);
    free(series->items);
    *series = (timing_series){0};
    return actual;
}

TEST(a_speed_is_in_millions_of_values_per_second) {
    timing_series series = {0};
    add_samples(&series, 0, 0.002, 10);
    assert_near(speed_from(&series, 500000).mints, 250, 1e-9);
}

TEST(disturbed_samples_and_one_lucky_sample_do_not_count) {
    timing_series series = {0};
    add_samples(&series, 0, 0.0016, 450);
    add_samples(&series, 0, 0.0010, 49);
    add_samples(&series, 0, 0.0009, 1);
    assert_near(speed_from(&series, 1000000).mints, 1000, 1e-9);
}

TEST(slices_add_up_though_no_whole_pass_was_quiet) {
    timing_series series = {0};
    for (size_t pass = 0; pass < 4; pass++)
        for (size_t slice = 0; slice < 4; slice++)
            add_samples(&series, slice, 0.01 * (double)(slice + 1) * (pass == slice ? 1 : 2), 1);
    speed actual = speed_from(&series, 1000000);
    assert_near(actual.mints, 10, 1e-9);
    assert_true(actual.spread > 0.5); /* no fastest sample was ever confirmed */
}

/* Simulates samples of 1 ms with 1% of jitter. For `busy_percent` of the time, a disturbance makes them up to
 * twice as long. */
static speed simulated_run(uint64_t *state, size_t samples, unsigned busy_percent) {
    timing_series series = {0};
    for (size_t i = 0; i < samples; i++) {
        double slowing = next_random(state) % 100 < busy_percent ? 1 : 0.01;
        add_samples(&series, 0, 0.001 * (1 + slowing * (double)(next_random(state) % 1000) / 1000), 1);
    }
    return speed_from(&series, 1000000);
}

TEST(the_spread_covers_another_run_nine_times_in_ten) {
    const struct {
        size_t samples;
        unsigned busy_percent;
        double widest;
    } cases[] = {{500, 0, 0.03}, {500, 70, 0.03}, {100, 95, 0.1}, {20, 50, 0.06}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint64_t seed = i;
        size_t covered = 0, narrow = 0;
        for (size_t pair = 0; pair < 200; pair++) {
            speed a = simulated_run(&seed, cases[i].samples, cases[i].busy_percent),
                  b = simulated_run(&seed, cases[i].samples, cases[i].busy_percent);
            covered += fmax(a.mints, b.mints) / fmin(a.mints, b.mints) - 1 <= a.spread + b.spread;
            narrow += a.spread <= cases[i].widest;
        }
        assert_in_range(covered, 180, 200);
        assert_in_range(narrow, 100, 200);
    }
}

static dataset generated(const char *spec) {
    dataset data;
    if (!generate(spec, &data)) fail_msg("%s", failure());
    return data;
}

TEST(a_slow_pass_is_cut_into_even_slices_of_whole_lists) {
    size_t ends[MOST_SLICES];
    dataset data = generated("sparse:n=10,lists=4000");
    assert_int_equal(slice_lists(&data, 4000, 1e-5, ends), 1);
    assert_int_equal(ends[0], 4000);
    assert_int_equal(slice_lists(&data, 4000, 0.0049, ends), 10);
    for (size_t i = 0; i < 10; i++) assert_int_equal(ends[i], 400 * (i + 1));
    assert_int_equal(slice_lists(&data, 4000, 1000, ends), 1000);
    assert_int_equal(slice_lists(&data, 3, 1000, ends), 3);
    assert_int_equal(ends[2], 3);
    dataset_free(&data);
}

TEST(a_series_is_complete_after_its_budget_and_two_passes) {
    assert_near(series_progress(&(timing_series){.count = 100, .slices = 1, .spent = 1, .budget = 4}), 0.25,
                1e-9);
    assert_near(series_progress(&(timing_series){.count = 8, .slices = 8, .spent = 9, .budget = 4}), 0.5,
                1e-9);
    assert_true(series_progress(&(timing_series){.count = 16, .slices = 8, .spent = 9, .budget = 4}) == 1);
    assert_near(series_budget(0.25, 1e-4), 0.25, 1e-9);
    assert_true(series_budget(0.25, 0.1) > 0.25);
}

static void assert_lists_are_valid(const dataset *data) {
    for (size_t list = 0; list < data->list_count; list++) {
        assert_int_equal(order_of(list_values(data, list), list_length(data, list), false),
                         STRICTLY_ASCENDING);
        assert_true(dataset_value(data, data->ends[list] - 1) <= top_of(data->width));
    }
}

TEST(the_subset_of_a_large_dataset_covers_it_from_end_to_end) {
    /* Gaps of 1 in the first half and of 3 in the second. */
    enum { COUNT = 4 * MOST_TIMED_VALUES };
    dataset data = dataset_allocate(32, COUNT, 1);
    data.strict = true;
    data.ends[0] = COUNT;
    for (size_t i = 0; i < COUNT; i++)
        set_value(data.values, i, i < COUNT / 2 ? i + 1 : 3 * i + 3 - COUNT, false);
    workload work = workload_for(&data);
    assert_int_equal(timed_values(&work), MOST_TIMED_VALUES);
    assert_int_equal(work.timed_lists, work.data.list_count);
    assert_lists_are_valid(&work.data);
    uint64_t gaps = 0;
    for (size_t list = 0; list < work.timed_lists; list++)
        gaps += dataset_value(&work.data, work.data.ends[list] - 1);
    assert_int_equal(gaps, 2 * MOST_TIMED_VALUES);
    free_workload(&work);
    dataset_free(&data);
}

TEST(a_small_dataset_is_timed_unchanged_and_gets_decoys) {
    dataset data = generated("clustered:n=1000,lists=3");
    workload work = workload_for(&data);
    assert_int_equal(timed_values(&work), 3000);
    assert_memory_equal(work.data.values, data.values, bytes_for(&data, 3000));
    assert_true(work.data.count >= LEAST_FAIR_COUNT);
    assert_lists_are_valid(&work.data);
    assert_memory_not_equal(list_values(&work.data, 3), data.values, bytes_for(&data, 1000));
    assert_memory_not_equal(list_values(&work.data, 3), list_values(&work.data, 6), bytes_for(&data, 1000));
    assert_int_equal(dataset_value(&work.data, 3999), dataset_value(&data, 999));
    free_workload(&work);
    dataset_free(&data);
}

static double number_in(const char *folder, const char *codec, const char *column) {
    return strtod(result_entry(folder, codec, column), NULL);
}

static void skip_unless_functions_can_be_replaced(void) {
#if !defined(__linux__) || defined(SANITIZED)
    skip();
#endif
}

/* The plug-in replaces the clock with one that moves only when its codec runs, so these speeds are exact on
 * any machine. */
TEST(simulated_timings_reach_the_result_file) {
    skip_unless_functions_can_be_replaced();
    const char *datasets[] = {"sparse:n=1000,lists=600", "sparse:n=2000", "sparse:n=3"};
    expect(0, "cc -shared -fPIC -I\"$SOURCE/codecs/include\" \"$SOURCE/tests/plugins/paced.c\" -o paced.so");
    for (size_t i = 0; i < COUNT_OF(datasets); i++) {
        expect(0,
               "LD_PRELOAD=$PWD/paced.so bitfloor run --gen %s --plugin paced.so --codec={paced,paced2} "
               "--seconds 0.1 --out p",
               datasets[i]);
        assert_near(number_in("p", "paced", "encode_mints"), 50, 0.01);
        assert_near(number_in("p", "paced", "decode_mints"), 200, 0.01);
        assert_near(number_in("p", "paced2", "encode_mints"), 50, 0.01);
        assert_near(number_in("p", "paced2", "decode_mints"), 200, 0.01);
    }
}

TEST(all_codecs_get_the_same_subset) {
    const char *out =
        expect(0, "bitfloor run --gen dense:n=3000000 --codec={copy,unary,gamma} --seconds 0.01 --out s").out;
    assert_has(out, "same sample");
    assert_in_range(number_in("s", "copy", "timed_count"), MOST_TIMED_VALUES - LONGEST_STRETCH,
                    MOST_TIMED_VALUES + LONGEST_STRETCH);
    assert_string_equal(result_entry("s", "unary", "timed_count"), result_entry("s", "copy", "timed_count"));
    assert_string_equal(result_entry("s", "gamma", "timed_count"), result_entry("s", "copy", "timed_count"));
}

TEST(only_a_tiny_dataset_gets_a_warning) {
    assert_has(expect(0, "bitfloor run --gen dense:n=99 --codec gamma --seconds 0.01").out, "by heart");
    assert_lacks(expect(0, "bitfloor run --gen dense:n=2000 --codec gamma --seconds 0.01").out, "by heart");
}

TEST(memory_is_the_peak_of_heap_and_stack) {
    skip_unless_functions_can_be_replaced();
    expect(0, "bitfloor run --gen sparse:n=1000,lists=3 --plugin \"$SOURCE/tests/plugins/hungry.c\" "
              "--codec={copy,lzma} "
              "--seconds 0.01 --out m");
    assert_in_range(number_in("m", "hungry", "encode_memory"), 3000000, 3020000);
    assert_in_range(number_in("m", "hungry", "decode_memory"), 200000, 202000);
    assert_in_range(number_in("m", "copy", "decode_memory"), 1, 2000);
    assert_true(number_in("m", "lzma", "encode_memory") > 10 * number_in("m", "lzma", "decode_memory"));
    expect(0, "bitfloor run --gen sparse:n=1000 --plugin \"$SOURCE/tests/plugins/second_abi.c\" "
              "--codec blocks:table_kb=500 --seconds 0.01 --out m");
    assert_in_range(number_in("m", "blocks:table_kb=500", "encode_memory"), 500000, 510000);
    assert_in_range(number_in("m", "blocks:table_kb=500", "decode_memory"), 500000, 510000);
    expect(0, "bitfloor run --gen sparse:n=1000 --codec copy --no-time --out m");
    assert_string_equal(result_entry("m", "copy", "encode_memory"), "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_speed_is_in_millions_of_values_per_second),
        cmocka_unit_test(disturbed_samples_and_one_lucky_sample_do_not_count),
        cmocka_unit_test(slices_add_up_though_no_whole_pass_was_quiet),
        cmocka_unit_test(the_spread_covers_another_run_nine_times_in_ten),
        cmocka_unit_test(a_slow_pass_is_cut_into_even_slices_of_whole_lists),
        cmocka_unit_test(a_series_is_complete_after_its_budget_and_two_passes),
        cmocka_unit_test(the_subset_of_a_large_dataset_covers_it_from_end_to_end),
        cmocka_unit_test(a_small_dataset_is_timed_unchanged_and_gets_decoys),
        cmocka_unit_test(all_codecs_get_the_same_subset),
        cmocka_unit_test(only_a_tiny_dataset_gets_a_warning),
        cmocka_unit_test(simulated_timings_reach_the_result_file),
        cmocka_unit_test(memory_is_the_peak_of_heap_and_stack),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
