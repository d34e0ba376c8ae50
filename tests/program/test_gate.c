/* The gate (`check`), the result files that it reads, `baseline` and `history`. */
#include <jansson.h>

#include "tests/support/shell.h"

#define HEADER "dataset,codec,status,bytes,checksum,encode_mints,decode_mints\n"
#define OLD_ROWS "d,gamma,ok,1000,x1,,\nd,lzma,ok,1000,x1,,\n"

/* Checks two files with these rows, expects an exit status, and returns what `check` printed. */
static const char *gate(int status, const char *old, const char *now, const char *options) {
    expect(0, "printf %%s '" HEADER "%s' > old.csv; printf %%s '" HEADER "%s' > new.csv", old, now);
    return expect(status, "bitfloor check old.csv new.csv %s", options).out;
}

TEST(a_codec_made_one_byte_worse_trips_the_gate) {
    const char *run = "bitfloor run --gen sparse:n=500 --no-time --plugin \"$SOURCE/tests/plugins/padded.c\" "
                      "--codec padded";
    expect(0, "%s --out good; bitfloor baseline good --out base.csv; bitfloor check base.csv good", run);
    const char *out =
        expect(1, "CC='cc -DPADDING=1' %s --out worse >/dev/null; bitfloor check base.csv worse", run).out;
    assert_has(out, "padded on sparse:n=500: 2,000 -> 2,001 bytes (+1, +0.0500%)");
    assert_has(out, "bitfloor baseline worse --out base.csv");
    expect(0, "bitfloor baseline worse --out base.csv; bitfloor check base.csv worse/results.json");
}

TEST(wrapped_libraries_get_a_tolerance_and_the_option_overrides_both) {
    assert_has(gate(0, OLD_ROWS, "d,gamma,ok,1000,x1,,\nd,lzma,ok,1010,x1,,\n", ""), "tolerated");
    gate(1, OLD_ROWS, "d,gamma,ok,1000,x1,,\nd,lzma,ok,1011,x1,,\n", "");
    gate(1, OLD_ROWS, "d,gamma,ok,1000,x1,,\nd,lzma,ok,1001,x1,,\n", "--tolerance 0");
    gate(0, OLD_ROWS, "d,gamma,ok,1020,x1,,\nd,lzma,ok,1020,x1,,\n", "--tolerance 2");
}

TEST(losses_fail_and_gains_are_listed) {
    assert_has(gate(1, OLD_ROWS, "d,lzma,ok,1000,x1,,\n", ""), "vanished");
    assert_has(gate(1, OLD_ROWS, "d,gamma,unsupported,,x1,,\nd,lzma,ok,1000,x1,,\n", ""),
               "was ok, now unsupported");
    const char *out = gate(0, OLD_ROWS, "d,lzma,ok,1000,x1,,\nd,gamma,ok,900,x1,,\nd,idea,ok,5,x1,,\n", "");
    assert_has(out, "shrank");
    assert_has(out, "idea on d: 5 bytes");
}

TEST(other_data_is_not_blamed_on_the_codec) {
    const char *out = gate(1, OLD_ROWS, "d,gamma,ok,2000,x2,,\nd,lzma,ok,2000,x2,,\n", "");
    assert_has(out, "the dataset's content differs");
    assert_lacks(out, "gamma");
}

TEST(speed_is_gated_relative_to_copy_and_only_on_request) {
    const char *old = "d,copy,ok,9,x1,1000,1000\nd,gamma,ok,5,x1,100,100\n",
               *slower = "d,copy,ok,9,x1,1000,1000\nd,gamma,ok,5,x1,100,70\n";
    gate(0, old, "d,copy,ok,9,x1,500,500\nd,gamma,ok,5,x1,50,50\n", "--speed 10");
    gate(0, old, slower, "");
    gate(0, old, slower, "--speed 31");
    assert_has(gate(1, old, slower, "--speed 29"),
               "the decode speed is 7.00% of copy's decode speed, was 10.0%");
    gate(2, OLD_ROWS, OLD_ROWS, "--speed 10");
}

static void assert_json(const char *text, const char *wanted) {
    json_t *a = json_loads(text, 0, NULL), *b = json_loads(wanted, 0, NULL);
    if (!json_equal(a, b)) fail_msg("%s", text);
    json_decref(a);
    json_decref(b);
}

TEST(other_formats_keep_names_as_text) {
    const char *now = "d,a|<b>,ok,7,x1,,\n";
    assert_has(gate(1, OLD_ROWS, now, "--format markdown"), "| passes | new | a\\|&lt;b&gt; | d | 7 bytes |");
    assert_json(gate(0, now, now, "--format github"),
                "[{\"name\": \"d / a|<b>\", \"unit\": \"bytes\", \"value\": 7}]");
    assert_json(gate(0, now, now, "--format bencher"), "{\"d / a|<b>\": {\"file-size\": {\"value\": 7.0}}}");
}

TEST(result_files_open_as_a_spreadsheet_saves_them) {
    write_text("plain.csv", "dataset,codec,status,bytes\n'=d,gamma,ok,10\n");
    write_text("saved.csv",
               "\xEF\xBB\xBFSizes;;;\r\nBytes;Codec;Dataset;Status\r\n10.0;gamma;=d;ok\r\n;;;\r\n");
    assert_has(expect(0, "iconv -t UTF-16 plain.csv > wide.csv; bitfloor check wide.csv saved.csv").out,
               "1 unchanged");
}

TEST(damaged_result_files_are_refused) {
    const char *cases[][2] = {
        {"", "not a result file"},
        {HEADER, "no rows"},
        {HEADER "d,gamma,ok,10", "row 2: 4 fields"},
        {HEADER "d,gamma,ok,1.2E+3,x1,,\n", "row 2: bytes is '1.2E+3'"},
        {HEADER "d,gamma,ok,-1,x1,,\n", "bytes is '-1', which is out of range"},
        {HEADER "d,gamma,ok,18446744073709551616,x1,,\n", "which is out of range"},
        {HEADER "d,gamma,ok,1,x1,-1,\n", "encode_mints is '-1', which is out of range"},
        {HEADER "d,gamma,ok,1,x1,nan,\n", "encode_mints is 'nan', which is not a plain number"},
        {HEADER "d,gamma,ok,,x1,,\n", "needs its bytes"},
        {HEADER "d,gamma,fine,1,x1,,\n", "unknown status"},
        {HEADER "\"d,gamma,ok,1,x1,,\n", "quote"},
        {HEADER "caf\xE9,gamma,ok,1,x1,,\n", "UTF-8"},
        {HEADER OLD_ROWS OLD_ROWS, "two rows"},
        {"{\"results\": [", "damaged JSON"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("bad.csv", cases[i][0]);
        assert_has(expect(2, "bitfloor check bad.csv bad.csv").err, cases[i][1]);
    }
}

TEST(a_baseline_is_sorted_and_takes_no_failed_result) {
    write_text("a.csv", HEADER "e,b,ok,1,x,5,5\nd,b,ok,2,x,5,5\nd,a,ok,3,x,5,5\n");
    assert_string_equal(expect(0, "bitfloor baseline a.csv --out b.csv; cut -d, -f1-4 b.csv").out,
                        "dataset,codec,status,bytes\nd,a,ok,3\nd,b,ok,2\ne,b,ok,1\n");
    write_text("a.csv", HEADER "e,b,wrong,,x,,\n");
    assert_has(expect(2, "bitfloor baseline a.csv --out b.csv").err, "status wrong");
    expect(0, "grep -q e,b,ok b.csv");
}

TEST(history_follows_git_and_copes_without_it) {
    const char *draw =
        "bitfloor history b.csv --out ../h 2>&1; grep ^point.1 ../h/figures/history.tsv | cut -f3,4";
    expect(0, "mkdir repo; cd repo; git init -q; for bytes in 50 25; do "
              "printf 'dataset,codec,bytes,raw_bytes\\nd,gamma,%%s,100\\ne,gamma,50,100\\n' $bytes > b.csv; "
              "git add b.csv; "
              "git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false commit -qm "
              "$bytes; done");
    assert_has(expect(0, "cd repo; %s", draw).out, "0\t2\n1\t2.828427\n");
    assert_has(expect(0, "git clone -q --depth 1 \"file://$PWD/repo\" shallow; cd shallow; %s", draw).out,
               "shallow");
    assert_has(expect(0, "mkdir bare; cp repo/b.csv bare; cd bare; %s", draw).out, "no git history");
}

TEST(a_result_that_failed_never_passes) {
    const char *statuses[] = {"wrong", "crashed", "timeout"};
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        const char *rows = say(OLD_ROWS "d,idea,%s,,x1,,\n", statuses[i]);
        const char *out = gate(1, OLD_ROWS, rows, "");
        assert_has(out, "FAIL  new");
        assert_lacks(out, "To accept");
        gate(1, OLD_ROWS "d,idea,wrong,,x1,,\n", rows, "");
    }
    gate(0, OLD_ROWS, OLD_ROWS "d,idea,unsupported,,x1,,\n", "");
    gate(0, OLD_ROWS "d,idea,wrong,,x1,,\n", OLD_ROWS "d,idea,ok,5,x1,,\n", "");
}

TEST(another_version_of_a_library_is_reported_and_not_blamed) {
    expect(0,
           "bitfloor run --gen dense:n=99 --codec lzma --no-time --out z; bitfloor baseline z --out z.csv; "
           "grep -q ',liblzma [0-9]' z.csv; sed -E 's/,ok,[0-9]+,/,ok,10,/' z.csv > same.csv; "
           "sed 's/liblzma .*/liblzma 0.9/' same.csv > other.csv");
    assert_has(expect(1, "bitfloor check same.csv z").out, "grew");
    assert_has(expect(0, "bitfloor check other.csv z").out, "was liblzma 0.9");
}

TEST(a_loss_of_speed_within_the_spreads_is_only_listed) {
    const char *write = "printf 'dataset,codec,bytes,encode_mints,decode_mints,decode_spread\\n"
                        "d,copy,9,1,1000,0.02\\nd,gamma,5,1,%s\\n'";
    expect(0, "%s 100,0.02 > old.csv; %s 80,0.02 > sure.csv; %s 80,0.3 > noisy.csv", write, write, write);
    assert_has(expect(1, "bitfloor check old.csv sure.csv --speed 10").out, "slower");
    assert_has(expect(0, "bitfloor check old.csv noisy.csv --speed 10").out, "may be noise");
}

/* Takes the new decode speeds of `copy` and of five other codecs. All were 100 before. */
static void gate_on_speeds(int status, const char *speeds) {
    expect(0,
           "write() { echo dataset,codec,bytes,decode_mints,decode_spread; "
           "for codec in copy a b c d e; do echo d,$codec,1,$1,0.01; shift; done; }; "
           "write 100 100 100 100 100 100 > old.csv; write %s > new.csv",
           speeds);
    expect(status, "bitfloor check old.csv new.csv --speed 10");
}

TEST(a_lucky_run_of_copy_excuses_only_what_it_explains) {
    gate_on_speeds(0, "116 100 100 100 100 100");
    gate_on_speeds(1, "116 100 100 100 100 88");
    gate_on_speeds(1, "100 100 100 88 88 88");
    gate_on_speeds(1, "100 80 80 80 80 80");
}

/* Takes the seek times of `copy` and of `seekpack` in the new results. Both took 20 ns before. */
static const char *gate_on_seeks(int status, const char *times) {
    expect(0,
           "write() { echo dataset,codec,bytes,decode_mints,decode_spread,seek_ns,seek_spread; "
           "echo d,copy,9,1000,0.02,$1,0.02; echo d,seekpack,5,100,0.02,$2,0.02; }; "
           "write 20 20 >old.csv; write %s >new.csv",
           times);
    return expect(status, "bitfloor check old.csv new.csv --speed 10").out;
}

TEST(queries_are_gated_like_coding) {
    gate_on_seeks(0, "20 21");
    gate_on_seeks(0, "26 26"); /* a machine that answers every query more slowly */
    assert_has(gate_on_seeks(1, "20 2000"),
               "seekpack on d: the seek speed is 1.00% of copy's seek speed, was 100%");
    assert_has(gate_on_seeks(1, "2000 20"), "copy on d: the seek speed is 0.0500% of copy's decode speed");
    gate_on_seeks(1, "2000 2000");
    assert_has(gate_on_seeks(1, "20 ''"), "lack the speed of seek");
}

TEST(a_slightly_wider_spread_does_not_excuse_a_large_loss) {
    for (int spread = 5; spread <= 15; spread++)
        expect(1,
               "write() { echo dataset,codec,bytes,decode_mints,decode_spread; echo d,copy,9,1000,0.02; "
               "echo d,gamma,5,$1,0.%02d; }; write 100 >old.csv; write 70 >new.csv; "
               "bitfloor check old.csv new.csv --speed 10",
               spread);
}

TEST(a_gate_that_measured_nothing_fails) {
    const char *declined = "d,gamma,unsupported,,x1,,\n", *out = gate(1, declined, declined, "");
    assert_has(out, "nothing was measured");
    assert_lacks(out, "To accept");
    gate(1, declined, declined, "--speed 10");
    gate(1, declined, declined, "--format github");
}

TEST(a_plugin_without_any_ok_result_gets_a_warning) {
    const char *rows = OLD_ROWS "d,idea,unsupported,,x1,,\ne,idea,unsupported,,x2,,\n";
    assert_has(gate(0, rows, rows, "--format markdown"), "**Warning:** the plug-in codec idea has no result");
    assert_has(expect(0, "bitfloor check old.csv new.csv").err, "warning: the plug-in codec idea");
    gate(0, rows, OLD_ROWS "d,idea,unsupported,,x1,,\ne,idea,ok,5,x2,,\n", "");
    assert_string_equal(expect(0, "bitfloor check old.csv new.csv").err, "");
}

/* Comparing every row with every other would take longer than the test may run. */
TEST(many_rows_are_merged_and_gated) {
    expect(0, "write() { echo dataset,codec,bytes,decode_mints,checksum,shard,shards; "
              "seq 40000 | sed \"s/.*/d&,copy,9,9,$1,&,40000\\nd&,gamma,$2,$3,$1,&,40000/\"; }; "
              "write x1 5 5 >old.csv; write x1 6 2 >new.csv; write x2 5 5 >other.csv");
    assert_has(expect(1, "bitfloor check old.csv new.csv --speed 10 | tail -n 2").out,
               "80000 failing, 0 other changes, 40000 unchanged");
    assert_has(expect(1, "bitfloor check old.csv other.csv | tail -n 2").out, "40000 failing");
    assert_string_equal(
        expect(0, "bitfloor baseline old.csv other.csv --out both.csv 2>/dev/null; wc -l <both.csv | xargs")
            .out,
        "160001\n");
}

TEST(a_status_that_improves_passes_as_changed) {
    assert_has(gate(0, OLD_ROWS "d,idea,unsupported,,x1,,\n", OLD_ROWS "d,idea,ok,5,x1,,\n", ""),
               "ok    changed");
}

#define TIMED_COPY "d,copy,ok,9,x1,1000,1000\n"
#define TIMED_ROWS TIMED_COPY "d,gamma,ok,5,x1,100,100\n"

/* Returns the notes of `check --speed` on the files that gate() wrote last. */
static const char *speed_notes(int status) {
    return expect(status, "bitfloor check old.csv new.csv --speed 10").err;
}

TEST(a_dataset_without_a_timed_copy_passes_with_a_warning) {
    gate(0, TIMED_ROWS, TIMED_ROWS, "");
    assert_string_equal(speed_notes(0), "");
    assert_has(gate(0, TIMED_ROWS "e,gamma,ok,5,x1,100,100\n", TIMED_ROWS "e,gamma,ok,5,x1,1,1\n",
                    "--speed 10 --format markdown"),
               "**Warning:** speeds were not compared on e, because the old results lack the speed of copy");
    assert_lacks(speed_notes(0), "no codec's speed");
}

TEST(copy_alone_or_a_new_library_does_not_count_as_a_compared_speed) {
    gate(0, TIMED_COPY, TIMED_COPY, "");
    assert_has(speed_notes(0), "no codec's speed could be compared");
    expect(0, "write() { echo dataset,codec,bytes,decode_mints,library; echo d,copy,9,1000,; "
              "echo d,lzma,5,$1,liblzma $2; }; write 100 1.0 >old.csv; write 10 2.0 >new.csv");
    const char *notes = speed_notes(0);
    assert_has(notes, "the speeds of lzma were not compared, because the wrapped library changed");
    assert_has(notes, "no codec's speed could be compared");
}

TEST(missing_speeds_are_blamed_only_on_a_side_that_lacks_them) {
    assert_has(gate(1, TIMED_ROWS, "d,copy,ok,9,x2,1000,1000\nd,gamma,ok,5,x2,100,100\n", "--speed 10"),
               "data changed");
    gate(2, TIMED_ROWS, "d,copy,ok,9,x1,,\nd,gamma,ok,5,x1,,\n", "--speed 10");
    assert_has(speed_notes(2), "the new results have no speed of the codec copy");
    gate(2, OLD_ROWS, TIMED_ROWS, "--speed 10");
    assert_has(speed_notes(2), "the old results have no speed of the codec copy");
}

TEST(a_baseline_file_is_not_advised_for_speeds) {
    const char *slower = TIMED_COPY "d,gamma,ok,5,x1,100,50\n";
    const char *options[] = {"--speed 10", "--speed 10 --format markdown"};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        const char *out = gate(1, TIMED_ROWS, slower, options[i]);
        assert_has(out, "Ratio gate FAILED");
        assert_has(out, "use the new results as the old side");
        assert_lacks(out, "baseline");
    }
    assert_has(gate(1, TIMED_ROWS, slower, "--speed 10 --accept-with 'make accept'"), "changes: make accept");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_codec_made_one_byte_worse_trips_the_gate),
        cmocka_unit_test(wrapped_libraries_get_a_tolerance_and_the_option_overrides_both),
        cmocka_unit_test(losses_fail_and_gains_are_listed),
        cmocka_unit_test(other_data_is_not_blamed_on_the_codec),
        cmocka_unit_test(speed_is_gated_relative_to_copy_and_only_on_request),
        cmocka_unit_test(other_formats_keep_names_as_text),
        cmocka_unit_test(result_files_open_as_a_spreadsheet_saves_them),
        cmocka_unit_test(damaged_result_files_are_refused),
        cmocka_unit_test(a_baseline_is_sorted_and_takes_no_failed_result),
        cmocka_unit_test(history_follows_git_and_copes_without_it),
        cmocka_unit_test(a_result_that_failed_never_passes),
        cmocka_unit_test(another_version_of_a_library_is_reported_and_not_blamed),
        cmocka_unit_test(a_loss_of_speed_within_the_spreads_is_only_listed),
        cmocka_unit_test(a_lucky_run_of_copy_excuses_only_what_it_explains),
        cmocka_unit_test(queries_are_gated_like_coding),
        cmocka_unit_test(a_slightly_wider_spread_does_not_excuse_a_large_loss),
        cmocka_unit_test(a_gate_that_measured_nothing_fails),
        cmocka_unit_test(a_plugin_without_any_ok_result_gets_a_warning),
        cmocka_unit_test(many_rows_are_merged_and_gated),
        cmocka_unit_test(a_status_that_improves_passes_as_changed),
        cmocka_unit_test(a_dataset_without_a_timed_copy_passes_with_a_warning),
        cmocka_unit_test(copy_alone_or_a_new_library_does_not_count_as_a_compared_speed),
        cmocka_unit_test(missing_speeds_are_blamed_only_on_a_side_that_lacks_them),
        cmocka_unit_test(a_baseline_file_is_not_advised_for_speeds),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
