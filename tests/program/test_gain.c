/* What the user is told about the order of the values, the gain over the format of today, and whole tables.
 * The made-up results have round sizes, so that each percentage can be checked by eye. */
#include <math.h>

#include "harness/analysis/order.h"
#include "harness/results/print.h"
#include "harness/results/read.h"
#include "tests/support/shell.h"

#define REPORT "PATH=/nowhere \"$BUILD/bitfloor\" report"

/* Returns what `run` would end with for a result file, with each run of white space as one space. */
static const char *advice_on(const char *csv) {
    result_set set = {0};
    assert_true(read_memory("made up", csv, strlen(csv), read_results, &set));
    ranking_list datasets = rank_by_dataset(set.items, set.count, NULL);
    static char text[8192];
    FILE *out = fmemopen(text, sizeof text, "w");
    if (!is_in_table(datasets.items[0].dataset)) print_recommendation(out, datasets.items[0], 0);
    print_table_summaries(out, datasets, 0, (words){0});
    fclose(out);
    free_rankings(&datasets);
    free_results(&set);
    size_t length = 0;
    for (const char *at = text; *at; at++)
        if (!strchr(" \n", *at) || (length > 0 && text[length - 1] != ' '))
            text[length++] = (char)(*at == '\n' ? ' ' : *at);
    return keep_text(text, length);
}

static void assert_before(const char *text, const char *first, const char *second) {
    assert_has(text, first);
    assert_has(text, second);
    assert_true(strstr(text, first) < strstr(text, second));
}

/* ---- The order ---- */

TEST(the_order_costs_the_logarithm_of_the_distinct_orderings) {
    /* 7, 5, 5, 9 has 4! / 2! = 12 orderings, 3, 3 has one, and 2, 1 has two. */
    uint32_t values[] = {7, 5, 5, 9, 3, 3, 2, 1};
    size_t ends[] = {4, 6, 6, 8};
    dataset data = {
        .width = 32, .keeps_order = true, .count = 8, .list_count = 4, .ends = ends, .values = values};
    assert_true(fabs(order_bits_per_value(&data) - log2(24) / 8) < 1e-12);
    lost_order lost = sort_columns(&data, 0);
    assert_int_equal(lost.unsorted_lists, 2);
    assert_true(fabs(lost.bits_per_value - log2(24) / 8) < 1e-12);
    assert_memory_equal(values, ((uint32_t[]){5, 5, 7, 9, 3, 3, 1, 2}), sizeof values);
    assert_memory_equal(lost.sample.values, ((uint32_t[]){7, 5, 5, 9, 3, 3, 2, 1}), sizeof values);
    dataset_free(&lost.sample);
}

/* 600 throws of a die with the faces 10 to 15, each 100 times: log2(600! / 100!^6) / 600 is 2.548. */
#define DICE "for i in $(seq 600); do echo $((10 + i * 5 %% 6)); done > dice; "

TEST(a_column_has_the_floors_of_a_sequence) {
    const char *text =
        expect(0, DICE "bitfloor run dice --keep-order --codec souris --no-time --out kept").out;
    assert_has(text, "floor within the range         2.585 bits per value");
    assert_has(text, "floor for 32-bit sequences");
    assert_has(text, "cost of a random order         2.548 bits per value");
    assert_has(text, "pack --keep-order --codec souris:raw=1");
    assert_lacks(text, "Warning");
    assert_lacks(text, "each maximum");
    text =
        expect(0, "bitfloor report kept --out kept; cat kept/report.md kept/tables/*.md kept/figures/*.tsv")
            .out;
    assert_has(text, "the bound for sequences");
    assert_lacks(text, "C(2");
    assert_lacks(text, "each list's maximum");
}

TEST(the_advice_on_a_sorted_input_starts_with_the_size_in_its_own_order) {
    const char *text =
        say("%s", expect(0, DICE "bitfloor run dice --codec gamma --no-time --out sorted").out);
    assert_has(text, "Recommendation for dice\n  Warning: The order of the values was discarded");
    assert_before(text, "--keep-order", "Ship");
    assert_has(text, "costs 2.548 bits per value");
    const char *codec = say("%s", result_entry("sorted", "gamma", "kept_codec"));
    expect(0, "bitfloor run dice --keep-order --codec %s --no-time --out real", codec);
    assert_has(text,
               say("%s takes %s bytes", codec, grouped(strtod(result_entry("real", codec, "bytes"), NULL))));

    assert_has(expect(0, "bitfloor report sorted --out sorted --answers").out, "Warning: dice (");
    expect(
        0,
        "cd sorted; for file in report.md report.html tables/dice.md tables/summary_sizes.md figures/*.svg; "
        "do grep -q 'Warning: dice' $file; done; grep -q ',sorted' tables/dice.csv");
    expect(
        0,
        "gnuplot -d -c \"$SOURCE/plots/quick.gp\" sorted/results.csv dice look; grep -q keep-order look.svg");
    assert_lacks(expect(0, "seq 600 | bitfloor run - --codec gamma --no-time").out, "order");
}

TEST(the_size_of_a_huge_input_in_its_own_order_is_an_estimate) {
    const char *text = expect(0, "seq 4400000 -1 1 | bitfloor run - --codec bitpack --no-time").out;
    assert_has(text, "takes about");
    assert_has(text, "This is an estimate from 4,");
}

TEST(older_result_files_get_the_warning) {
    const char *text =
        advice_on("dataset,count,raw_bytes,codec,bytes,assumptions\n"
                  "d,9,36,gamma,5,\"The order of the values was thrown away: 1 list had to be sorted, "
                  "and no size pays for undoing that. | Another note.\"\n");
    assert_before(text, "Warning: The order of the values was thrown away", "--keep-order");
    assert_before(text, "--keep-order", "Ship");
    assert_has(text, "Note: Another note.");
    assert_lacks(text, "Note: The order");
}

TEST(the_gate_tells_a_column_from_a_sorted_list_of_the_same_values) {
    expect(0, "seq 500 > up; bitfloor run up --codec souris:raw=1 --no-time --out list; "
              "bitfloor run up --codec souris:raw=1 --keep-order --no-time --out column; "
              "bitfloor baseline list --out list.csv; bitfloor baseline column --out column.csv");
    assert_has(expect(1, "bitfloor check list.csv column").out, "--keep-order");
    assert_has(expect(1, "bitfloor check column list").out, "--keep-order");
    assert_has(expect(1, "bitfloor check column.csv list").out, "data changed");
    expect(0, "bitfloor check column.csv column");
    assert_has(expect(0, REPORT " list column --out both").err, "kept apart");
}

/* ---- The gain ---- */

/* The rows are "codec,family,role,status,bytes,decode_mints", for a million values with spreads of 2%. */
static const char *gain_in(const char *ours, const char *theirs, const char *third) {
    const char *csv =
        "dataset,source,count,raw_bytes,decode_spread,codec,family,role,status,bytes,decode_mints\n";
    const char *rows[] = {ours, theirs, third};
    for (size_t i = 0; i < COUNT_OF(rows) && rows[i]; i++)
        csv = say("%sd,file,1000000,4000000,0.02,%s\n", csv, rows[i]);
    return advice_on(csv);
}

TEST(the_gain_is_stated_in_size_and_in_proven_speed) {
    const char *ours = "gapfit,adaptive,,ok,770000,400";
    const char *cases[][2] = {
        {"against,ok,1000000,100",
         "your format: gapfit is 23% smaller than x, and 4 times as fast to decode."},
        {"in-use,ok,1000000,100",
         "the best format in use: gapfit is 23% smaller than x, and 4 times as fast"},
        {"against,ok,1000000,600", "23% smaller than x, but takes 1.5 times as long to decode."},
        {"against,ok,1000000,390", "23% smaller than x."},
        {"against size-only,ok,1000000,100", "23% smaller than x."},
        {"against,ok,1000000,", "23% smaller than x."},
        {"against,ok,790000,", "2.5% smaller than x. There is little to gain in size."},
        {"against,ok,700000,100",
         "10% larger than x, but 4 times as fast to decode. There is nothing to gain"},
        {"against,ok,0,", "770,000 bytes larger than x."},
        {"against,unsupported,,", "Your format, x, has no size to compare with (unsupported"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_has(gain_in(ours, say("x,baseline,%s", cases[i][0]), NULL), cases[i][1]);
    assert_lacks(gain_in(ours, "x,baseline,,ok,1000000,100", NULL), "Against");
    assert_has(gain_in("varint,bytes,against,ok,5,", NULL, NULL), "varint is your format already.");

    const char *in_use = "y,baseline,in-use,ok,875000,";
    assert_has(gain_in(ours, "x,baseline,in-use,ok,1000000,", in_use), "12% smaller than y.");
    assert_has(gain_in(ours, "x,baseline,against,ok,1000000,", in_use), "23% smaller than x.");
    assert_has(gain_in(ours, "x,baseline,against,unsupported,,", in_use), "12% smaller than y.");
    assert_has(gain_in(ours, "x,baseline,against,ok,1000000,", "gapmix2,adaptive,,ok,600000,1"),
               "The smallest codec, gapmix2, is 40% smaller than x.");
}

TEST(the_format_of_today_is_always_measured) {
    const char *run = "bitfloor run ids --no-time";
    assert_has(
        expect(0, "seq 0 7 9999 > ids; %s --codec ricepack --codec gamma --against varint --out a", run).out,
        "smaller than varint.");
    assert_has(expect(0, "%s --keep-order --codec souris --against parquet", run).out, "than parquet.");
    assert_has(
        expect(0, "%s --codec ricepack --plugin \"$SOURCE/examples/gap_bytes.c\" --against gap-bytes", run)
            .out,
        "smaller than gap-bytes.");
    assert_has(expect(0, "bitfloor run --gen sparse:n=99 --no-time --codec rice --against copy").out,
               "than copy.");
    assert_has(expect(0, "(seq 99; echo 99) | bitfloor run - --no-time --codec rice --against roaring").out,
               "Your format, roaring, has no size");
    assert_has(expect(2, "%s --against parqet", run).err, "parquet");
    assert_has(expect(2, "%s --keep-order --against roaring", run).err,
               "--against: roaring needs sorted values");

    assert_has(expect(0, REPORT " a --out a --answers").out, "smaller than varint.");
    const char *text =
        expect(0, REPORT " a --out a --answers --codec ricepack --against gamma; cat a/report.md").out;
    assert_has(text, "than gamma.");
    assert_lacks(text, "than varint");
    assert_has(expect(2, REPORT " a --out a --against zstd").err,
               "--against needs a codec that was measured");
}

/* ---- Whole tables ---- */

#define TABLE_HEADER                                                                                       \
    "dataset,column,nulls,file_bytes,order,reshaped_by,codec,family,role,status,bytes,decode_mints,table," \
    "source,"                                                                                              \
    "count,lists,width,raw_bytes,left_out_count,columns_left_out,table_bytes\n"

/* Returns results for two columns, a and b, on each of which ricepack, gapmix2 and the format x ran. */
static const char *two_columns(const char *order_of_b, const char *reshaped_by, const char *role,
                               const char *x_on_b) {
    const char *columns[] = {say("t:a,a,0,1000000,,%s", reshaped_by),
                             say("t:b,b,12,3000000,%s,%s", order_of_b, reshaped_by)};
    const char *rows[] = {"ricepack,adaptive,,ok,500000,1000",      "gapmix2,adaptive,,ok,400000,1",
                          say("x,baseline,%s,ok,800000,250", role), "ricepack,adaptive,,ok,1500000,1000",
                          "gapmix2,adaptive,,ok,1400000,1",         say("x,baseline,%s,%s", role, x_on_b)};
    const char *csv = TABLE_HEADER;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        csv = say("%s%s,%s,t,file,1000000,1,32,4000000,2,\"c, d (text)\",10000000\n", csv, columns[i / 3],
                  rows[i]);
    return csv;
}

TEST(a_table_is_compared_with_its_file) {
    const char *text = advice_on(two_columns("", "", "in-use", "ok,1700000,1000"));
    assert_has(text, " a 1,000,000 ricepack 500,000 50% gapmix2 400,000 60% ");
    assert_has(text, " total 4,000,000 2,000,000 50% 1,800,000 55% ");
    assert_has(text, "The size today is the size in the file.");
    assert_has(text, "The best measured formats in use (x) would take 2.5 MB, and the codecs to ship are 20% "
                     "smaller than that.");
    assert_has(text, "positions of nulls, unlike the sizes in the file: 12 in b.");
    assert_has(text, "They would add about 27 B if"); /* C(1000012, 12) has 211 bits */
    assert_has(text, "With the 6 MB of its other columns, the whole table would take 8 MB, which is 20% "
                     "smaller than today's 10 MB.");
    assert_has(text, "2 columns were left out: c, d (text).");
    assert_lacks(text, "Warning");
}

TEST(a_table_is_compared_with_a_format_if_asked_or_if_its_data_was_changed) {
    const char *text = advice_on(two_columns("", "", "against", "ok,1200000,1000"));
    assert_has(text, " a 800,000 ricepack 500,000 38% 4× gapmix2 ");
    assert_has(text, " b 1,200,000 ricepack 1,500,000 -25% gapmix2 ");
    assert_has(text, "The size today is the size with x.");
    assert_has(text, "No measured codec of libbitfloor is smaller than today on: b.");
    assert_has(text, "In the file, the same columns take 4 MB, and the codecs to ship are 50% smaller");
    assert_lacks(text, "whole table");

    text = advice_on(two_columns("", "", "against", "unsupported,,"));
    assert_has(text, " total 800,000 500,000 38% ");
    assert_has(text, "In the file, the same columns take 1 MB,");
    assert_has(text, "Not in the total, because the format of today has no size for them: b.");

    text = advice_on(two_columns("", "--block | --sample", "in-use", "ok,1700000,"));
    assert_has(text, " total 2,500,000 2,000,000 20% ");
    assert_has(text, "after --block and --sample");
    assert_has(text, "20% smaller than the 2.5 MB of the best formats in use.");
    assert_lacks(text, "than today");
    assert_lacks(text, "would add");

    text = advice_on(two_columns("sorted", "", "", "ok,1700000,"));
    assert_before(text, "Warning: these columns had to be sorted", "ricepack");
    assert_has(text, "rows: b. Run again with --keep-order.");
    assert_has(text, " total 8,000,000 2,000,000 75% ");
    assert_has(text, "a raw array");
}

TEST(a_poor_format_of_today_is_shown_beside_the_best_format_in_use) {
    write_text("poor.csv", two_columns("", "", "in-use", "ok,1700000,1000"));
    expect(
        0,
        "grep ,x, poor.csv | sed 's/,x,baseline,in-use,ok,/,y,baseline,against,ok,1/' >y; cat y >>poor.csv");
    assert_has(advice_on(expect(0, "cat poor.csv").out),
               "The best measured formats in use (x) would take 2.5 MB");
}

TEST(the_report_and_its_answers_have_the_summary) {
    write_text("table.csv", two_columns("", "", "in-use", "ok,1700000,1000"));
    const char *text = expect(0, REPORT " table.csv --out table --answers").out;
    assert_has(text, "Summary of t: 2 columns");
    assert_lacks(text, "t:a");
    assert_has(expect(0, "cat table/report.md").out, "| total | 4,000,000 |  | 2,000,000 | 50% |");
    assert_has(expect(0, REPORT " table.csv --out table --answers --against x").out,
               "20% smaller than today's 2.5 MB");
}

TEST(a_run_of_several_columns_ends_with_one_summary) {
    const char *run = "bitfloor run \"$SOURCE/examples/rides.csv\" --no-time --codec bitpack --against copy";
    const char *text = say("%s", expect(0, "%s --all-columns --keep-order --out all", run).out);
    assert_lacks(text, "Recommendation");
    assert_has(text, "Summary of rides.csv: 5 columns, with the order kept");
    assert_has(text, " 39,836 "); /* 5 columns of 2,000 values, less 41 nulls, at 4 bytes each */
    assert_has(text, "nulls: 41 in delay.");
    assert_has(text, "2 columns were left out: tip (floats); weather (text).");
    assert_has(expect(0, REPORT " all --out all --answers").out, strstr(text, "Summary"));
    assert_has(expect(0, "cat all/report.md").out, "Data: 5 table columns");

    text = expect(0, "%s --column ride --column station --unique --out some", run).out;
    assert_has(text, "Summary of rides.csv: 2 columns\n  Warning: these columns had to be sorted");
    assert_has(text, "order kept");
    assert_has(text, "after --unique");
    /* The two runs have different data under the same names, which must not be added up. */
    text = expect(0, REPORT " all some --out both --answers").out;
    assert_has(text, "Summary of rides.csv: 5 columns");
    assert_has(text, "Summary of rides.csv (some/results.csv): 2 columns");
}

TEST(a_summary_without_a_codec_of_the_library_gives_no_verdict) {
    const char *out = expect(0, "bitfloor run \"$SOURCE/examples/rides.csv\" --all-columns --keep-order "
                                "--codec parquet --no-time")
                          .out;
    assert_has(out, "the possible saving is not known");
    assert_lacks(out, "nothing to gain");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_costs_the_logarithm_of_the_distinct_orderings),
        cmocka_unit_test(a_column_has_the_floors_of_a_sequence),
        cmocka_unit_test(the_advice_on_a_sorted_input_starts_with_the_size_in_its_own_order),
        cmocka_unit_test(the_size_of_a_huge_input_in_its_own_order_is_an_estimate),
        cmocka_unit_test(older_result_files_get_the_warning),
        cmocka_unit_test(the_gate_tells_a_column_from_a_sorted_list_of_the_same_values),
        cmocka_unit_test(the_gain_is_stated_in_size_and_in_proven_speed),
        cmocka_unit_test(the_format_of_today_is_always_measured),
        cmocka_unit_test(a_table_is_compared_with_its_file),
        cmocka_unit_test(a_table_is_compared_with_a_format_if_asked_or_if_its_data_was_changed),
        cmocka_unit_test(a_poor_format_of_today_is_shown_beside_the_best_format_in_use),
        cmocka_unit_test(the_report_and_its_answers_have_the_summary),
        cmocka_unit_test(a_run_of_several_columns_ends_with_one_summary),
        cmocka_unit_test(a_summary_without_a_codec_of_the_library_gives_no_verdict),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
