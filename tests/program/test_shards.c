#include "tests/support/shell.h"

#define RUN "bitfloor run --gen dense:n=99 --gen runs:n=99 --codec gamma --codec vtenc --codec copy"

TEST(gnu_parallel_runs_the_shards_and_check_merges_them) {
    expect(0, RUN " --no-time --out whole; HOME=$PWD parallel --will-cite " RUN
                  " --no-time --shard {}/4 --out parts/{} ::: 1 2 3 4");
    assert_has(expect(0, "bitfloor check whole parts").out, "0 other changes, 6 unchanged");
    assert_has(expect(1, "rm -r parts/3; bitfloor check whole parts").out, "shard 3 of 4 is missing");
    assert_has(expect(0, "bitfloor report parts --out report; cat report/report.md").out,
               "incomplete: shard 3 of 4 is missing");
    assert_has(expect(2, "bitfloor baseline parts --out b.csv").err, "missing");
}

TEST(a_timed_run_is_dealt_by_whole_datasets) {
    expect(0, "for k in 1 2 3; do " RUN " --seconds 0.01 --shard $k/3 --out timed/$k; done");
    assert_string_equal(
        expect(0, "for k in 1 2 3; do sed 1d timed/$k/results.csv | cut -d, -f1 | uniq -c | xargs echo; done")
            .out,
        "3 dense:n=99\n3 runs:n=99\n\n");
    expect(0, "bitfloor check timed timed");
    assert_has(expect(2, RUN " --shard 0/3").err, "K from 1 to N");
}

TEST(speeds_from_two_machines_are_never_ranked_together) {
    const char *out =
        expect(0, "for cpu in A B; do printf 'dataset,codec,bytes,decode_mints,cpu\\nd,c%%s,1,5,%%s\\n' $cpu "
                  "$cpu > $cpu.csv; done; "
                  "bitfloor baseline A.csv B.csv --out both.csv; cut -d, -f1,2 both.csv")
            .out;
    assert_string_equal(out, "dataset,codec\nd,cA\nd (B.csv),cB\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gnu_parallel_runs_the_shards_and_check_merges_them),
        cmocka_unit_test(a_timed_run_is_dealt_by_whole_datasets),
        cmocka_unit_test(speeds_from_two_machines_are_never_ranked_together),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
