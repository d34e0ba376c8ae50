/* Runs that are split with --shard, and the merging of results from several files. */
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

TEST(a_timed_run_is_split_by_whole_datasets) {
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

TEST(a_dataset_that_is_kept_apart_is_noted_with_the_cause_and_its_new_name) {
    write_text("first.csv", "dataset,codec,bytes,decode_mints,cpu,checksum\nd,a,1,5,Z80,x1\n");
    write_text("cpu.csv", "dataset,codec,bytes,decode_mints,cpu,checksum\nd,b,1,5,6502,x1\n");
    write_text("data.csv", "dataset,codec,bytes,decode_mints,cpu,checksum\nd,b,1,5,Z80,x2\n");
    assert_has(
        expect(0, "bitfloor baseline first.csv cpu.csv --out apart.csv").err,
        "d was timed on '6502', but in an earlier file on 'Z80', so it is kept apart as 'd (cpu.csv)'");
    assert_has(expect(0, "bitfloor baseline first.csv data.csv --out apart.csv").err,
               "d has different content than in an earlier file, so it is kept apart as 'd (data.csv)'");
}

TEST(each_run_in_a_folder_is_read_once_from_whichever_file_it_has) {
    expect(0, "for k in 1 2; do " RUN " --no-time --shard $k/2 --out mixed/$k; done; rm mixed/2/results.csv");
    assert_string_equal(expect(0, "bitfloor baseline mixed --out mixed.csv").err,
                        "saved 6 sizes in mixed.csv\n");
    expect(0, "mkdir mixed/other; echo '{}' >mixed/other/results.json");
    assert_has(expect(0, "bitfloor check mixed.csv mixed").err, "skipped mixed/other/results.json");
    assert_has(expect(2, "bitfloor check mixed.csv mixed/other").err, "not a result file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gnu_parallel_runs_the_shards_and_check_merges_them),
        cmocka_unit_test(a_timed_run_is_split_by_whole_datasets),
        cmocka_unit_test(speeds_from_two_machines_are_never_ranked_together),
        cmocka_unit_test(a_dataset_that_is_kept_apart_is_noted_with_the_cause_and_its_new_name),
        cmocka_unit_test(each_run_in_a_folder_is_read_once_from_whichever_file_it_has),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
