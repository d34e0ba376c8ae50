/* The findings about structure that `run` prints. */
#include "tests/support/shell.h"

/* Returns what `run` prints for the output of a shell command. */
static const char *run_on(const char *command) {
    return expect(0, "{ %s; } > f; bitfloor run f --codec copy --no-time --out o", command).out;
}

TEST(a_common_unit_is_named) {
    assert_has(
        run_on("for i in {1..50}; do echo $((1700000000 + i * i * i % 997 + 1000 * i))000000000; done"),
        "Found: all values are multiples of 1,000,000,000.");
    assert_string_equal(result_entry("o", "copy", "findings"), "all values are multiples of 1,000,000,000");
    assert_has(expect(0, "PATH=/nowhere \"$BUILD/bitfloor\" report o --out o; cat o/report.md").out,
               "Found: all values are multiples of 1,000,000,000.");
}

TEST(a_claim_about_all_values_is_checked_on_all_of_them) {
    const char *out = run_on("seq 0 1000 9999000; echo 9999001");
    assert_lacks(out, "all values");
    assert_lacks(out, "all gaps");
    assert_has(out, "the usual gap is 1,000");
    out = run_on("seq 30 60 6000");
    assert_has(out, "all values are multiples of 30.\n  Found: all gaps are multiples of 60.");
    assert_has(run_on("seq -700 7 700"), "all values are multiples of 7.");
}

TEST(clocks_and_ids_are_recognised) {
    assert_has(run_on("bitfloor dump --gen ticks:n=9999,interval=60000,jitter=20,unit=1"),
               "a clock, one every 60,000");
    assert_has(run_on("bitfloor dump --gen snowflake:n=9999"), "the low 22 bits");
}

TEST(nothing_is_found_in_noise) {
    assert_lacks(run_on("bitfloor dump --gen random:n=9999,lists=3"), "Found");
    assert_lacks(run_on("echo 10 20 40"), "Found");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_common_unit_is_named),
        cmocka_unit_test(a_claim_about_all_values_is_checked_on_all_of_them),
        cmocka_unit_test(clocks_and_ids_are_recognised),
        cmocka_unit_test(nothing_is_found_in_noise),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
