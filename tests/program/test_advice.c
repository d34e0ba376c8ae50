/* Ties and the recommendation, on made-up results whose answers are worked out in the comments. */
#include <jansson.h>

#include "harness/results/print.h"
#include "harness/results/read.h"
#include "harness/results/ties.h"
#include "tests/support/shell.h"

typedef struct {
    result_set set;
    ranking_list datasets;
} ranked_results;

/* Ranks rows of "codec,bytes,decode_mints,decode_spread", for a million values that take 4,000,000 bytes
 * raw. */
static ranking ranking_of(ranked_results *storage, const char *const *rows, size_t count) {
    const char *text = "dataset,count,raw_bytes,codec,bytes,decode_mints,decode_spread\n";
    for (size_t i = 0; i < count; i++) text = say("%sd,1000000,4000000,%s\n", text, rows[i]);
    *storage = (ranked_results){0};
    assert_true(read_memory("made up", text, strlen(text), read_results, &storage->set));
    storage->datasets = rank_by_dataset(storage->set.items, storage->set.count, NULL);
    return storage->datasets.items[0];
}

static void free_ranked_results(ranked_results *storage) {
    free_rankings(&storage->datasets);
    free_results(&storage->set);
}

static char printed_advice[2048];

static const char *advice_at(double bandwidth, const char *const *rows, size_t count) {
    ranked_results storage;
    ranking ranked = ranking_of(&storage, rows, count);
    FILE *out = fmemopen(printed_advice, sizeof printed_advice, "w");
    print_recommendation(out, ranked, bandwidth);
    fclose(out);
    free_ranked_results(&storage);
    return printed_advice;
}

/* gapmix decodes in 100 ms, interpolative in 50, ricepack in 1 and bitpack in 0.5. ricepack's 99,000 bytes
 * more than gapmix are worth 99 ms at 1 MB/s, and bitpack's next 500,000 are worth 0.5 ms at 1 GB/s.
 * interpolative is on the frontier, and never the soonest. */
static const char *const six_codecs[] = {"gapmix,1000000,10,0.02",     "interpolative,1090000,20,0.02",
                                         "ricepack,1099000,1000,0.02", "bitpack,1599000,2000,0.02",
                                         "varint,1700000,500,0.02",    "copy,4000000,9000,0.02"};

TEST(the_soonest_codec_is_shipped) {
    const char *text = advice_at(0, six_codecs, COUNT_OF(six_codecs));
    assert_has(text, "Ship ricepack, which gets the values back soonest at 100 MB/s, in 12 ms");
    assert_has(text, "up to 1 MB/s                 gapmix");
    assert_has(text, "1 MB/s to 1 GB/s             ricepack");
    assert_has(text, "from 1 GB/s                  bitpack");
    assert_lacks(text, "interpolative");
    assert_lacks(text, "ties");
    assert_lacks(text, "raw data");
    assert_has(advice_at(0.9e6, six_codecs, COUNT_OF(six_codecs)), "Ship gapmix");
    assert_has(advice_at(2e9, six_codecs, COUNT_OF(six_codecs)), "Ship bitpack");
    assert_has(advice_at(1e9, six_codecs, COUNT_OF(six_codecs)), "It ties with");
    text = advice_at(1e12, six_codecs, COUNT_OF(six_codecs));
    assert_has(text, "Ship bitpack");
    assert_has(text, "the raw data would arrive sooner");
}

TEST(without_speeds_the_smallest_is_shipped) {
    const char *const rows[] = {"lzma,5,,", "gapmix,10,,", "ricepack,11,,"};
    assert_has(advice_at(0, rows, 3), "Ship gapmix, libbitfloor's smallest");
    assert_has(printed_advice, "lzma would be smaller, but is not in libbitfloor");
}

TEST(what_does_not_shrink_is_never_shipped) {
    const char *const rows[] = {"lzma,5,1,0", "copy,4000000,9000,0", "bucket,4000001,8000,0",
                                "gamma,3999999,1,0"};
    assert_lacks(advice_at(0, rows, 3), "Ship");
    assert_has(printed_advice, "store it as it is");
    assert_has(advice_at(0, rows, 4), "Ship gamma");
    assert_has(advice_at(0, rows, 1), "No codec of libbitfloor was measured");
}

TEST(a_tie_in_speed_goes_to_the_smaller) {
    const char *const rows[] = {"ricepack,1000000,1000,0.03", "pfor,1000001,1050,0.03"};
    assert_has(advice_at(1e12, rows, 2), "Ship ricepack");
    assert_has(printed_advice, "It ties with pfor.");
}

TEST(ties_share_a_letter_and_a_place_on_the_frontier) {
    const char *const rows[] = {"a,1,100,0.02", "b,1,102,0.02", "c,2,105,0.02", "d,3,200,0.02",
                                "e,3,300,0.02", "f,4,290,0.02", "g,5,900,0.02"};
    const char *const letters[] = {"c", "bc", "b", "", "a", "a", ""};
    const bool on_frontier[] = {true, true, false, false, true, false, true};
    ranked_results storage;
    ranking ranked = ranking_of(&storage, rows, COUNT_OF(rows));
    tie_groups ties = find_ties(ranked);
    for (size_t i = 0; i < ranked.count; i++) {
        assert_string_equal(tie_letters(&ties, &ranked.items[i], DECODING), letters[i]);
        assert_int_equal(is_on_frontier(ranked, &ranked.items[i], DECODING), on_frontier[i]);
    }
    free_ranked_results(&storage);
}

TEST(the_advice_says_what_it_assumed_wherever_it_is_given) {
    const char *cases[][3] = {
        {"seq 900 -3 0", "", "The order of the values was discarded"},
        {"seq 900; echo 900", "--unique", "Repeats were dropped by --unique (1 value)"},
        {"seq -900 900", "", "bf_offset_map"},
        {"seq -900 900", "--signed zigzag", "bf_zigzag_unmap"},
        {"printf '%040d\\n' $(seq 900)", "--format hashes", "the tail of 12 bytes"},
        {"seq 900", "--block 300", "Each block of 300 values"},
        {"seq 900", "--block 300 --sample 2", "Only a sample"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_has(
            expect(0, "(%s) > f; bitfloor run f %s --codec gamma --no-time --out r", cases[i][0], cases[i][1])
                .out,
            cases[i][2]);
        assert_has(expect(0, "sed '/\"results\"/q' r/results.json").out, cases[i][2]);
        assert_has(expect(0, "PATH=/nowhere \"$BUILD/bitfloor\" report r --out r; cat r/report.html").out,
                   cases[i][2]);
    }
    assert_lacks(expect(0, "seq 900 | bitfloor run - --unique --codec gamma --no-time").out, "Note:");
}

TEST(the_bandwidth_reaches_the_results_and_the_report) {
    expect(0, "seq 0 7 99999 > f; bitfloor run f --codec={gapmix,bitpack} --seconds 0.01 --bandwidth 8kbit/s "
              "--out b");
    json_t *root = json_load_file("b/results.json", 0, NULL);
    const char *codec = "";
    double bandwidth = 0;
    json_unpack(root, "{s[{ss sF}]}", "advice", "ship", &codec, "bandwidth", &bandwidth);
    assert_string_equal(codec, "gapmix");
    assert_true(bandwidth == 1000);
    json_decref(root);
    const char *report = "PATH=/nowhere \"$BUILD/bitfloor\" report b --out b";
    assert_has(expect(0, "%s; cat b/report.md", report).out, "soonest at 1 kB/s");
    assert_has(expect(0, "%s --bandwidth '1.5 KiB/s'; cat b/report.md", report).out, "soonest at 1.54 kB/s");
    const char *refused[] = {"100", "fast", "0MB/s", "-1MB/s", "100mb/s", "nanB/s"};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_has(expect(2, "bitfloor run f --bandwidth=%s", refused[i]).err, "such as 100MB/s");
}

TEST(the_floor_does_not_depend_on_the_signed_mapping) {
    expect(0, "seq -1000 -991 | bitfloor run - --signed zigzag --codec gamma --no-time --out z");
    assert_string_equal(result_entry("z", "gamma", "range_bound_bits"), "0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_soonest_codec_is_shipped),
        cmocka_unit_test(without_speeds_the_smallest_is_shipped),
        cmocka_unit_test(what_does_not_shrink_is_never_shipped),
        cmocka_unit_test(a_tie_in_speed_goes_to_the_smaller),
        cmocka_unit_test(ties_share_a_letter_and_a_place_on_the_frontier),
        cmocka_unit_test(the_advice_says_what_it_assumed_wherever_it_is_given),
        cmocka_unit_test(the_bandwidth_reaches_the_results_and_the_report),
        cmocka_unit_test(the_floor_does_not_depend_on_the_signed_mapping),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
