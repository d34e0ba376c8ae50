/* Generator specs and result files that every later version must read as this one does. */
#include "datasets/generators.h"
#include "tests/support/check.h"
#include "tests/support/stored_results.h"

/* Lines may be added, and are never changed. */
static const struct {
    const char *spec;
    uint64_t checksum;
} generated[] = {
    {"random", 0x26e2b5e53ca8bb3b},
    {"random:n=300,width=9,lists=3,seed=7", 0xcaa0523921460eb0},
    {"random:n=300,width=64", 0x5d7e22f66b8b9adc},
    {"sparse", 0xda0e88c6fbc1bbea},
    {"sparse:n=300,width=9,lists=3,seed=7", 0xcaa0523921460eb0},
    {"sparse:n=300,width=64", 0x5d7e22f66b8b9adc},
    {"dense", 0xce4f348ac8970ab4},
    {"dense:n=300,width=9,lists=3,seed=7", 0xcaa0523921460eb0},
    {"dense:n=300,width=64", 0x5d7e22f66b8b9adc},
    {"clustered", 0xe5402b82e06cea19},
    {"clustered:n=300,width=9,lists=3,seed=7", 0xf033a70a2f4b6d0f},
    {"clustered:n=300,width=64", 0x0aff2fb5571875a0},
    {"runs", 0x878d011763d68e5d},
    {"runs:n=300,width=9,lists=3,seed=7", 0x44a4b9ccfad81bda},
    {"runs:n=300,width=64", 0x78cf27bc05835738},
    {"timestamps", 0xacf326aca168ed3a},
    {"timestamps:n=300,width=9,lists=3,seed=7", 0x47d2a7292cf7f34a},
    {"timestamps:n=300,width=64", 0x560f7454d76e15b5},
    {"ticks", 0x88133cec8e387b05},
    {"ticks:n=300,width=20,lists=3,seed=7,interval=9,jitter=30,unit=3", 0x6dfb38772ff1420a},
    {"snowflake", 0xf8ca35bae294697e},
    {"snowflake:n=300,width=32,lists=3,seed=7,pause=1,machines=2", 0x163019abf5b071ca},
};

TEST(every_generator_still_gives_the_same_lists) {
    for (size_t kind = 0; generator_at(kind); kind++) {
        size_t found = 0;
        for (size_t i = 0; i < COUNT_OF(generated); i++) {
            dataset data;
            if (!bf_spec_has_name(generated[i].spec, generator_at(kind)->name)) continue;
            if (!generate(generated[i].spec, &data) || dataset_checksum(&data) != generated[i].checksum)
                fail_msg("%s has changed", generated[i].spec);
            dataset_free(&data);
            found++;
        }
        assert_true(found > 0);
    }
}

static void check_results(const char *path) {
    const char *wanted[][2] = {{"dataset", "ids.txt"},
                               {"codec", "gamma"},
                               {"status", "ok"},
                               {"reason", ""},
                               {"lists", "1"},
                               {"count", "4"},
                               {"width", "32"},
                               {"raw_bytes", "16"},
                               {"bytes", "8"},
                               {"ratio", "2.000000"},
                               {"bits_per_int", "16.000000"},
                               {"bound_bits", "123.41503750"},
                               {"range_bound_bits", "59.795265485"},
                               {"encode_mints", "199.7251"},
                               {"decode_mints", "210.4793"},
                               {"encode_spread", "0.0167"},
                               {"decode_spread", "0.0233"},
                               {"isa", "avx512"},
                               {"timed_count", "4"},
                               {"family", "bits"},
                               {"checksum", "x183f59eefd075a95"},
                               {"sweep", ""},
                               {"cpu", "AMD EPYC (family 26, model 2)"},
                               {"commit", "92450f3-dirty"},
                               {"shard", ""},
                               {"shards", ""}};
    assert_int_equal(stored_result_count(path), 8);
    for (size_t i = 0; i < COUNT_OF(wanted); i++)
        assert_string_equal(stored_result_entry(path, "ids.txt", "gamma", wanted[i][0]), wanted[i][1]);
    assert_string_equal(stored_result_entry(path, "ids.txt", "unary", "status"), "unsupported");
}

TEST(result_files_still_open_whole) {
    check_results(SOURCE_FOLDER "/tests/frozen/results.csv");
    check_results(SOURCE_FOLDER "/tests/frozen/results.json");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_generator_still_gives_the_same_lists),
        cmocka_unit_test(result_files_still_open_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
