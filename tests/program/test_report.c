/* `bitfloor report`: its page, its figures and its summary tables, mostly from made-up results. */
#include <math.h>

#include "common/random.h"
#include "harness/results/merge.h"
#include "harness/results/print.h"
#include "tests/support/shell.h"
#include "tests/support/stored_results.h"

#define HEADER                                                                                         \
    "dataset,codec,status,lists,count,width,raw_bytes,bytes,bound_bits,range_bound_bits,encode_mints," \
    "decode_mints,encode_spread,decode_spread,sweep,cpu,commit\n"

static void write_small_results(void) {
    write_text("small.csv", HEADER "d,tight,ok,1,1000,32,4000,1000,8000,7000,5,10,0,0,,Z80,abc1234\n"
                                   "d,fair,ok,1,1000,32,4000,1100,8000,7000,5,200,0,0.5,,Z80,abc1234\n"
                                   "d,quick,ok,1,1000,32,4000,1101,8000,7000,5,900,0,0,,Z80,abc1234\n"
                                   "d,pfor,ok,1,1000,32,4000,1200,8000,7000,5,500,0,0,,Z80,abc1234\n"
                                   "d,copy,ok,1,1000,32,4000,4000,8000,7000,5,9000,0,0,,Z80,abc1234\n"
                                   "d,unary,unsupported,1,1000,32,4000,,8000,7000,,,,,,Z80,abc1234\n"
                                   "d,liar,wrong,1,1000,32,4000,,8000,7000,,,,,,Z80,abc1234\n");
}

TEST(the_report_opens_with_what_was_measured_and_the_sizes) {
    write_small_results();
    const char *out = expect(0, "bitfloor report small.csv --out a; cat a/report.md").out;
    assert_has(out,
               "# bitfloor report\n\n## What was measured\n\nData: d (1 list, 1,000 values of 32 bits).\n\n"
               "Codecs: tight; fair; quick; pfor; copy; liar; unary.");
    assert_has(out, "| d | 7.00 | **8.00 tight (+14.3%, 10.0 M/s)** | **8.00 tight (+14.3%, 10.0 M/s)** | "
                    "9.60 pfor (+37.1%, 500 M/s) |\n");
    assert_has(out, "| **200 ±50%** |");
    assert_has(out, "CPU: Z80. bitfloor commit abc1234.");
    assert_has(out, "learns the data by heart");
    assert_lacks(out, "claim");
    assert_has(expect(0, "cat a/figures/distance.svg").out, ">failed<");
    assert_has(expect(0, "cat a/figures/distance.svg").out, ">n/a<");
}

TEST(sizes_are_compared_with_the_floor_of_the_width_only_if_a_width_was_given) {
    /* 4 values up to 15: log2 C(16, 4) is 10.83 bits, and log2 C(2^32, 4) is 123.4. `copy` takes 128. */
    write_text("four.txt", "1 5 9 15\n");
    static const char run[] =
        "bitfloor run four.txt --codec copy --no-time --out w %s; bitfloor report w --out w; "
        "cat w/report.md";
    const char *without_width = expect(0, run, "").out;
    assert_has(without_width, "The floor up to each maximum is 2.707 bits per value");
    assert_has(without_width, "copy (+1,082%)");
    assert_has(expect(0, run, "--width 32").out, "copy (+3.7%)");
}

TEST(a_writer_names_datasets_codecs_and_figures) {
    write_small_results();
    const char *svg = expect(0, "bitfloor report small.csv --out t --name 'd=our ids' --name 'tight=Tight 2' "
                                "--title 'size-d=Half of `it`'; cat t/figures/size-d.svg")
                          .out;
    assert_has(svg, "Half of `it`");
    assert_has(svg, "Tight 2");
    assert_has(expect(0, "cat t/figures/decode-d.svg").out, "our ids");
    assert_has(expect(0, "cat t/report.md").out, "| our ids | 7.00 |");
    assert_has(expect(2, "bitfloor report small.csv --out t --name tihgt=x").err, "did you mean 'tight'");
    assert_has(expect(2, "bitfloor report small.csv --out t --title size-e=x").err, "did you mean 'size-d'");
    assert_has(expect(2, "bitfloor report small.csv --out t --name d").err, "--name");
}

TEST(the_page_has_the_answer_and_one_figure_and_then_folded_sections) {
    write_small_results();
    assert_string_equal(expect(0, "bitfloor report small.csv --out s; "
                                  "grep -oE '<(table|img|nav|details)' s/report.html | head -4")
                            .out,
                        "<table\n<img\n<nav\n<details\n");
}

TEST(only_a_noisy_speed_gets_a_hollow_mark) {
    write_text("marks.csv",
               "dataset,codec,status,lists,count,width,raw_bytes,bytes,decode_mints,decode_spread,family\n"
               "d,calm,ok,1,9,8,9,1,5,0.01,plugin\nd,noisy,ok,1,9,8,9,2,9,0.5,plugin\n");
    /* gnuplot's point type 5 is a filled square, and 4 a hollow one. */
    assert_string_equal(expect(0, "PATH=/nowhere \"$BUILD/bitfloor\" report marks.csv --out m; "
                                  "awk '/large/ && /calm|noisy/ { print $8, $NF }' m/figures/decode-d.tsv")
                            .out,
                        "5 calm\n4 noisy\n");
}

TEST(the_answers_fit_a_screen_and_name_what_failed) {
    write_small_results();
    const char *out = expect(0, "bitfloor report small.csv --out u --answers | tr -s ' '").out;
    assert_has(out, "\nd 7.00 pfor 9.60 500 tight 8.00\n");
    assert_has(out, "liar on d: wrong");
}

TEST(a_build_step_prints_only_when_it_fails) {
    static const char step[] = "VERBOSE=%d \"$SOURCE/scripts/quietly\" sh -c 'echo said; exit %d' 2>&1";
    assert_string_equal(expect(0, step, 0, 0).out, "");
    assert_string_equal(expect(3, step, 0, 3).out, "said\n");
    assert_string_equal(expect(0, step, 1, 0).out, "said\n");
}

TEST(the_same_results_give_the_same_bytes_and_so_does_the_saved_script) {
    write_small_results();
    expect(0, "bitfloor report small.csv --out b; bitfloor report small.csv --out c; "
              "(cd c/figures; rm size-d.svg size-d.png; gnuplot -d size-d.gp); diff -r b c");
    expect(1,
           "bitfloor report small.csv --out c --theme dark; cmp b/figures/size-d.png c/figures/size-d.png");
}

TEST(options_choose_what_is_shown) {
    write_small_results();
    const char *out =
        expect(0,
               "bitfloor report small.csv --out e --codec fair --dataset d; cat e/report.md e/figures/*.svg")
            .out;
    assert_has(out, "fair");
    assert_lacks(out, "quick");
    assert_has(expect(2, "bitfloor report small.csv --out e --codec qiuck").err, "did you mean 'quick'");
}

TEST(without_gnuplot_the_tables_are_still_written) {
    write_small_results();
    printed output = expect(0, "PATH=/nowhere \"$BUILD/bitfloor\" report small.csv --out f; cat f/report.md");
    assert_has(output.err, "gnuplot-nox");
    assert_has(output.out, "| pfor | 1,200 |");
    assert_lacks(output.out, ".svg");
}

TEST(claims_are_computed) {
    const char *out = expect(0, "bitfloor run --gen random --suite sweeps --codec={bucket,gamma,delta} "
                                "--no-time --out g >/dev/null; "
                                "PATH=/nowhere \"$BUILD/bitfloor\" report g --out g; cat g/report.md")
                          .out;
    assert_has(out, "| holds | 459,264 bytes per list, and a floor of 405,033. |");
    assert_lacks(out, "Romero");
    assert_has(out, "up to a mean gap of 16, and delta from 32 on"); /* as geometric gaps give on paper */
    assert_has(expect(0, "sed -i.old s/,459264,/,459265,/ g/results.csv; PATH=/nowhere \"$BUILD/bitfloor\" "
                         "report g --out g; cat g/report.md")
                   .out,
               "| does not hold | 459,265");
}

TEST(names_stay_text) {
    write_text("names.csv", HEADER "\"'=a_b^c \"\"q\"\" \\n <i>&#x|]]>`touch "
                                   "ran`\",@x{y}*z*,ok,1,9,8,9,5,30,30,1,1,0,0,,$(touch ran),\n");
    const char *svg =
        expect(0,
               "bitfloor report names.csv --out n; test -z \"$(find . -name ran)\"; cat n/figures/size-*.svg")
            .out;
    assert_has(svg, "=a_b^c \"q\" \\n &lt;i>&amp;");
    assert_has(svg, "`touch ran`");
    assert_has(svg, "@x{y}*z*");
    assert_lacks(svg, "]]>");
    assert_has(svg, "font-weight=\"bold\"");
    assert_lacks(expect(0, "cat n/report.html").out, "<i>");
    assert_has(expect(0, "cat n/report.md").out, "| **\\@x{y}\\*z\\*** |");
}

TEST(the_quick_script_runs_on_a_results_file) {
    expect(0, "bitfloor run --gen dense:n=9,lists=2 --codec vtenc:root=0,leaf=1 --codec gamma --seconds 0.01 "
              "--out \"it's\"; "
              "gnuplot -d -c \"$SOURCE/plots/quick.gp\" \"it's/results.csv\" dense:n=9,lists=2 look; test -s "
              "look.png; "
              "grep -q vtenc:root=0,leaf=1 look.svg");
}

/* Writes 30 codecs with long names, crowded near the floor, and one outlier. */
static void write_crowded_results(void) {
    const char *datasets[][2] = {{"a-dataset-with-a-name-that-is-much-too-long-for-any-column.txt", ""},
                                 {"b", ""},
                                 {"c", "density"},
                                 {"d", "density"}};
    FILE *out = fopen("crowded.csv", "w");
    assert_non_null(out);
    fputs(HEADER, out);
    uint64_t state = 1;
    for (size_t d = 0; d < COUNT_OF(datasets); d++) {
        for (unsigned codec = 0; codec < 30; codec++) {
            uint64_t bytes = codec == 7 ? 900000 : 1000 + next_random(&state) % (codec % 3 ? 60 : 2000);
            double mints = pow(10, (double)(next_random(&state) % 300) / (codec % 2 ? 100 : 300));
            fprintf(out, "%s,%s:setting=%u,ok,1,1000,%zu,4000,%zu,8000,7000,%f,%f,0,0,%s,Z80,abc1234\n",
                    datasets[d][0],
                    codec % 4 ? "vtenc" : "a-plug-in-whose-name-is-longer-than-is-good-for-it", codec,
                    20 + 4 * d, (size_t)bytes, mints, mints, datasets[d][1]);
        }
    }
    fclose(out);
}

TEST(in_a_browser_tables_sort_and_no_text_overlaps) {
    if (!getenv("REQUIRE_CHROMIUM") && !*expect(0, "command -v chromium || true").out) skip();
    write_crowded_results();
    write_text("phone.html",
               "<pre></pre><iframe src=inspected.html width=375 height=700></iframe><script>"
               "onmessage = (event) => document.querySelector('pre').textContent = event.data</script>");
    const char *out =
        expect(
            0,
            "bitfloor report crowded.csv --out p; "
            "(cat p/report.html; echo '<script>'; cat \"$SOURCE/tests/support/inspect_page.js\"; echo "
            "'</script>') > inspected.html; "
            "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
            "--disable-component-update --disable-sync --user-data-dir=\"$PWD/profile\" "
            "$(test $UID != 0 || echo --no-sandbox) --virtual-time-budget=5000 --dump-dom "
            "\"file://$PWD/phone.html\"")
            .out;
    assert_has(out, "<pre>14 figures are clean</pre>");
}

/* `codecs` has words of the form CODEC=SPEED. Returns the report's row for the claim that simple is very
 * fast, or "" if the report has none. */
static const char *verdict_on_simple(const char *codecs, const char *options) {
    return expect(0,
                  "printf '" HEADER "' > c.csv; for row in %s; do "
                  "echo sparse:lists=1,${row%%=*},ok,1,999,26,9,9,9,9,1,${row#*=},0,0,,, >> c.csv; done; "
                  "PATH=/nowhere \"$BUILD/bitfloor\" report c.csv --out h %s; grep 'very fast' h/report.md "
                  "|| true",
                  codecs, options)
        .out;
}

TEST(a_claim_is_tested_against_its_own_rivals_whatever_is_shown) {
    const char *speeds = "simple=100 lzma=1 copy=999 delta=50 varint=50 interpolative=50 bitpack=201";
    assert_has(verdict_on_simple(speeds, ""), "does not hold");
    assert_has(verdict_on_simple(speeds, "--codec={simple,lzma,copy}"), "does not hold");
    assert_string_equal(verdict_on_simple("simple=100 lzma=1 copy=999", ""), "");
    assert_has(verdict_on_simple("simple=100 idea=999 delta=50 varint=50 interpolative=50 bitpack=199", ""),
               "| holds |");
}

TEST(declining_a_dataset_does_not_raise_a_codec_in_the_heat_map) {
    write_text("heat.csv", "dataset,codec,status,lists,count,width,raw_bytes,bytes\n"
                           "d,best,ok,1,9,8,9,1\nd,tries,ok,1,9,8,9,8\nd,declines,unsupported,1,9,8,9,\n"
                           "e,best,ok,1,9,8,9,1\ne,tries,ok,1,9,8,9,2\ne,declines,ok,1,9,8,9,2\n");
    assert_string_equal(expect(0, "PATH=/nowhere \"$BUILD/bitfloor\" report heat.csv --out i; "
                                  "grep -oE '(best|tries|declines)$' i/figures/distance.tsv")
                            .out,
                        "best\ntries\ndeclines\n");
}

TEST(a_file_named_like_a_generator_is_still_a_file) {
    expect(0, "seq 0 7 9999 | tee ids >timestamps; bitfloor run ids timestamps --gen sparse --codec rice "
              "--no-time --out o");
    assert_string_equal(stored_result_entry("o/results.csv", "timestamps", "rice", "source"), "file");
    assert_string_equal(stored_result_entry("o/results.csv", "sparse", "rice", "source"), "generator");
    /* Version 1.1 wrote the first 42 columns, and so did not say where a dataset came from. */
    expect(0, "later=$(head -1 o/results.csv | cut -d, -f43- | tr , '\\n' | wc -l); "
              "sed -E \"s/(,[^,]*){$later}$//\" o/results.csv >old.csv; test -z \"$(grep source old.csv)\"");
    assert_string_equal(stored_result_entry("old.csv", "timestamps", "rice", "source"), "file");
    assert_string_equal(stored_result_entry("old.csv", "sparse", "rice", "source"), "generator");
    const char *files[] = {"o/results.csv", "old.csv"};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_string_equal(expect(0,
                                   "PATH=/nowhere \"$BUILD/bitfloor\" report %s --out o; "
                                   "grep -E '^\\| (ids|timestamps) ' o/report.md | cut -d'|' -f3- | uniq -c "
                                   "| awk '{ print $1 }'",
                                   files[i])
                                .out,
                            "2\n");
}

TEST(hiding_a_codec_does_not_change_the_smallest_of_all) {
    write_small_results();
    const char *out =
        expect(0, "bitfloor report small.csv --out v --codec pfor --codec copy --answers | tr -s ' '; "
                  "cat v/report.md v/figures/decode-d.gp")
            .out;
    assert_has(out, "\nd 7.00 pfor 9.60 500 tight 8.00\n");
    assert_has(out, "| ship, of the codecs shown |");
    assert_has(out, "| **8.00 tight (+14.3%, 10.0 M/s)** |");
    assert_has(out, "\"smallest shown");
}

TEST(thousands_of_codecs_give_complete_tables_and_figures_of_the_smallest) {
    const char *err =
        expect(0, "(echo dataset,codec,lists,count,width,raw_bytes,bytes; "
                  "seq 5000 | sed 's/.*/d,c&,1,9,8,9,&/') >many.csv; bitfloor report many.csv --out x; "
                  "test $(cat x/report.md x/tables/d.md | grep -c '^| ..c[0-9]') = 10000; test $(grep -c "
                  "^box.1 x/figures/size-d.tsv) = 100")
            .err;
    assert_has(err, "only its 100 smallest codecs");
}

/* Reports on a file without gnuplot, and returns one of the summary tables. */
static const char *summary_table(const char *arguments, const char *name) {
    return expect(
               0,
               "PATH=/nowhere \"$BUILD/bitfloor\" report %s --out summary; cat summary/tables/summary_%s.md",
               arguments, name)
        .out;
}

TEST(sweeps_get_figures_whatever_they_are_called) {
    write_text("sweeps.csv", HEADER "a,gamma,ok,1,10,32,40,30,200,200,,,,,growth,,\n"
                                    "b,gamma,ok,1,1000,32,4000,3000,20000,20000,,,,,growth,,\n"
                                    "c,gamma,ok,1,10,16,20,20,100,100,,,,,thinning,,\n"
                                    "d,gamma,ok,1,10,32,40,30,200,200,,,,,thinning,,\n"
                                    "e,idea:k=9,ok,1,10,32,40,30,200,200,5,5,,,idea:k,,\n"
                                    "e,idea:k=10,ok,1,10,32,40,35,200,200,9,9,,,idea:k,,\n");
    assert_string_equal(summary_table("sweeps.csv", "sizes"), "These results have only sweeps.\n");
    const char *growth = expect(0, "cat summary/figures/sweep-growth.tsv").out;
    assert_has(growth, "values per list");
    assert_has(growth, "The 2 datasets run from a to b.");
    assert_has(expect(0, "cat summary/figures/sweep-thinning.tsv").out, "mean gap");
    assert_has(expect(0, "cat summary/figures/sweep-idea-k.tsv").out, "idea on e, by its parameter “k”");
}

TEST(with_few_codecs_the_summary_tables_have_a_column_for_each) {
    write_small_results();
    /* `d` is a file of the default width, so its floor is the range bound of 7,000 bits. */
    assert_has(summary_table("small.csv --name 'd=a|b'", "sizes"),
               "| dataset | floor | **tight** | **fair** | **quick** | pfor | copy | **liar** | unary |\n"
               "| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n"
               "| a\\|b | 7.00 | **8.00** | **8.80** | **8.81** | 9.60 | 32.00 | **failed** | n/a |\n");
    assert_has(summary_table("small.csv --codec pfor --codec copy", "speeds"),
               "| d | 500 / 5.00 | 9,000 / 5.00 |\n");
    assert_string_equal(summary_table("small.csv", "queries"), "No query was timed.\n");
    assert_has(summary_table("small.csv", "machine"), "CPU: Z80. bitfloor commit abc1234.");
    assert_has(expect(2, "cp small.csv summary/tables/summary_sizes.md; "
                         "bitfloor report summary/tables/summary_sizes.md --out summary")
                   .err,
               "is also the output");
}

/* Every dataset has 1,000 values and a floor of 8 bits per value. The rows are in the format of version
 * 1.1. */
TEST(with_many_codecs_the_columns_are_the_headline_codecs_the_plugins_and_one_other_library) {
    expect(0,
           "row() { echo $1,$2,1,1000,20,2500,8000,8000,$3,$4,$5; }; "
           "{ echo dataset,codec,lists,count,width,raw_bytes,bound_bits,range_bound_bits,bytes,decode_mints,"
           "seek_ns; for codec in gamma delta rice golomb varint zstd; do row big.txt $codec 2000; done; "
           "row big.txt pef 1300 1 25; row big.txt lzma 1500; row big.txt idea 1400; row big.txt bitpack "
           "1250 70; "
           "row sparse:seed=1 bitpack 1100 10; row sparse:seed=2 bitpack 1200 1000; row runs:seed=1 bitpack "
           "5 1; "
           "row little.txt bitpack 9; row big.txt pfor 1260; } >many.csv");
    const char *headline = summary_table("many.csv", "headline");
    assert_has(headline, "|  | bitpack | **idea** | lzma |\n");
    assert_has(
        headline,
        "| big.txt: bits per value | 10.00 | **11.20** | 12.00 |\n| big.txt: decode M/s | 70.0 |  |  |\n");
    assert_has(headline, "lists of 1,000 values: most bits per value over the floor | 1.60 |  |  |\n");
    assert_has(headline, "lists of 1,000 values: decode M/s | 100 |  |  |\n");
    assert_has(headline, "(sparse:seed=1; sparse:seed=2)");
    assert_has(summary_table("many.csv", "sizes"),
               "| big.txt | 8.00 | 10.00 | **11.20** | 12.00 | 10.40 pef |\n");
    assert_has(summary_table("many.csv", "queries"), "| pef | 10.40 |  | 25.0 |");
}

/* All spreads are 10%, so a speed is clearly faster only from 1.21 times another. */
TEST(a_peer_wins_only_if_it_is_smaller_or_clearly_faster_than_all_that_are_about_as_small) {
    expect(0, "row() { echo $1,$2,1,1000,32,4000,$3,$4,0.1; }; "
              "{ echo dataset,codec,lists,count,width,raw_bytes,bytes,decode_mints,decode_spread; "
              "row tie pfor 1000 100; row tie idea 1000 120; row tie copy 4000 9000; "
              "row lost pfor 1030 100; row lost bitpack 1031 900; row lost idea 1000 130; row lost lzma 1 1; "
              "row won pfor 900 10; row won bitpack 1030 900; row won idea 1000 130; } >peers.csv");
    const char *peers = summary_table("peers.csv", "peers");
    assert_has(peers, "| smallest plug-in |");
    assert_lacks(peers, "peer");
    assert_has(peers, "| tie | 8.00 pfor | 8.00 idea | 100 pfor | 120 idea (tie) |\n");
    assert_has(peers, "| won | 7.20 pfor | 8.00 idea | 900 bitpack | 130 idea |\n");
    assert_string_equal(
        strstr(summary_table("peers.csv", "losses"), "\n- "),
        "\n- On lost, idea is smaller than pfor (8.00 against 8.24 bits per value).\n"
        "- On lost, idea decodes 1.3 times as fast as pfor (8.00 against 8.24 bits per value).\n");
    assert_has(summary_table("peers.csv --dataset won", "losses"), "no plug-in wins");
    assert_has(summary_table("peers.csv --codec pfor --codec lzma", "peers"), "| smallest baseline |");
    assert_has(summary_table("peers.csv --codec pfor --codec lzma", "losses"), "lzma is smaller than pfor");
    assert_has(summary_table("peers.csv --codec pfor", "losses"), "No dataset has results both of");
}

TEST(a_peer_that_is_much_smaller_than_all_searchable_codecs_can_win_a_query) {
    write_text("query.csv", "dataset,codec,lists,count,width,raw_bytes,bytes,decode_mints,unite_ns\n"
                            "d,pfor,1,1000,32,4000,900,100,\n"
                            "d,idea,1,1000,32,4000,1000,10,1\n"
                            "d,seekpack,1,1000,32,4000,1250,100,4\n"
                            "d,eliasfano,1,1000,32,4000,2000,100,0.5\n");
    assert_string_equal(
        strstr(summary_table("query.csv", "losses"), "\n- "),
        "\n- On d, idea unites 4.0 times as fast as seekpack (8.00 against 10.00 bits per value).\n");
}

TEST(the_report_names_each_timed_baseline_whose_speed_is_not_representative) {
    write_text("roles.csv",
               "dataset,codec,family,role,source,lists,count,width,raw_bytes,bytes,decode_mints\n"
               "d,parquet,baseline,in-use,file,1,1000,32,4000,900,100\n"
               "d,lucene,baseline,in-use size-only,file,1,1000,32,4000,1000,100\n"
               "d,prometheus,baseline,size-only,file,1,1000,32,4000,1100,\n"
               "d,roaring,baseline,well-known,file,1,1000,32,4000,1200,100\n");
    summary_table("roles.csv", "sizes");
    assert_has(expect(0, "cat summary/report.md").out, "that other systems use: lucene; roaring.");
}

/* The panel starts at 960 pixels. Growing it seven times by a quarter would give 4,578. */
TEST(a_crowded_figure_stops_growing) {
    expect(0,
           "{ echo dataset,codec,lists,count,width,raw_bytes,bound_bits,range_bound_bits,bytes,decode_mints; "
           "echo d,far,1,1000,32,4000,8000,8000,4000,9000; "
           "seq 99 | sed 's/.*/d,codec_number_&,1,1000,32,4000,8000,8000,1100,100/'; } >crowd.csv");
    printed said = expect(0, "PATH=/nowhere \"$BUILD/bitfloor\" report crowd.csv --out crowd; "
                             "sed -n 's/^height = //p' crowd/figures/decode-d.gp");
    assert_has(said.err, "labels overlap in the figure decode-d");
    assert_in_range(strtoul(said.out, NULL, 10), 960, 2500);
}

TEST(a_terminal_shows_which_dataset_is_being_drawn) {
    if (!*expect(0, "script -qec true /dev/null </dev/null >/dev/null 2>&1 && echo works || true").out)
        skip();
    write_small_results();
    const char *shown =
        expect(0, "TERM=xterm script -qec 'bitfloor report small.csv --out shown' /dev/null </dev/null").out;
    assert_has(shown, "drawing 7 codecs on d");
    assert_has(shown, "\r\33[Kwrote shown/report.html");
}

/* The floor is 8 bits per value. `idea` and `broken` are plug-ins. */
static void write_results_for_a_post(void) {
    write_text(
        "post.csv",
        "dataset,codec,status,family,source,lists,count,width,raw_bytes,bound_bits,bytes,encode_mints,"
        "decode_mints,decode_spread,seek_ns,cpu,commit\n"
        "ids.txt,idea,ok,plugin,file,1,1000,20,2500,8000,900,1.23456,45.678,0.05,,Z80,abc\n"
        "ids.txt,\"vtenc:root=0,leaf=1\",ok,bits,file,1,1000,20,2500,8000,1250,300,1234.4,0.1,25,Z80,abc\n"
        "ids.txt,broken,crashed,plugin,file,1,1000,20,2500,8000,,,,,,Z80,abc\n"
        "ids.txt,unary,unsupported,bits,file,1,1000,20,2500,8000,,,,,,Z80,abc\n"
        "plain,gamma,ok,bits,file,1,1000,20,2500,8000,2000,,,,,Z80,abc\n");
}

/* Reports on post.csv without gnuplot, and returns what a command then prints in the report's folder. */
static printed after_report(const char *options, const char *command) {
    return expect(0,
                  "rm -rf post; PATH=/nowhere \"$BUILD/bitfloor\" report post.csv --out post %s; cd post; %s",
                  options, command);
}

TEST(each_dataset_has_a_table_rounded_in_markdown_and_plain_in_csv) {
    write_results_for_a_post();
    assert_has(
        after_report("", "cat tables/ids-txt.md").out,
        "| codec | bytes | bits per value | vs floor | ratio | encode M/s | decode M/s | seek ns |\n"
        "| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n"
        "| **idea** | **900** | **7.20** | **-10.0%** | **2.78** | **1.23** | **45.7** |  |\n"
        "| vtenc:root=0,leaf=1 | 1,250 | 10.00 | +25.0% | 2.00 | 300 | 1,234 | 25.0 |\n"
        "| unary | n/a |  |  |  |  |  |  |\n"
        "| **broken** | **failed** |  |  |  |  |  |  |\n"
        "\nMeasured on ids.txt: 1 list, 1,000 values of 20 bits. The floor is the entropy bound, here 8.00");
    assert_has(expect(0, "cat post/tables/ids-txt.csv").out,
               "\r\nidea,idea,ok,900,7.200000,-10.0000,2.777778,1.2346,0.0000,45.6780,0.0500,\r\n"
               "\"vtenc:root=0,leaf=1\",\"vtenc:root=0,leaf=1\",ok,1250,");
    assert_string_equal(expect(0, "cat post/tables/plain.csv").out,
                        "codec,spec,status,bytes,bits_per_int,vs_floor_percent,ratio\r\n"
                        "gamma,gamma,ok,2000,16.000000,100.0000,1.250000\r\n");
    assert_lacks(expect(0, "cat post/tables/plain.md").out, "M/s");
    assert_has(expect(0, "cat post/report.html").out, "<td><strong>idea</strong></td>");
}

TEST(a_writer_chooses_the_columns) {
    write_results_for_a_post();
    const char *out =
        after_report("--columns 'decode, bits,decode_spread,family'", "cat tables/{ids-txt,plain}.*").out;
    assert_has(
        out,
        "codec,decode_mints,bits_per_int,decode_spread,family\r\nidea,45.6780,7.200000,0.0500,plugin\r\n");
    assert_has(out, "| codec | decode M/s | bits per value | decode spread | family |\n");
    assert_has(out, "| 1,234 | 10.00 | ±10% | bits |\n");
    assert_has(out, "gamma,,16.000000,,bits\r\n| codec | bits per value | family |\n");
    assert_has(after_report("--columns bytes,spec", "cat tables/plain.md").out, "| 2,000 | gamma |\n");
    out = after_report("--columns 'codec=Method, bits = a|b=c'", "cat tables/plain.*").out;
    assert_has(out, "codec,bits_per_int\r\n");
    assert_has(out, "| Method | a\\|b=c |\n");
    assert_has(after_report("--columns unite", "true").err, "no result has an entry in the column unite_ns");

    const char *refused[][2] = {{"bits,dcode", "did you mean 'decode'"},
                                {"qqqqqq", "--columns takes codec, spec, bytes"},
                                {"bits,", "one name is empty"},
                                {"bits=", "needs a heading"},
                                {"bits,bits_per_int", "bits_per_int twice"}};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_has(expect(2, "bitfloor report post.csv --out never --columns %s", refused[i][0]).err,
                   refused[i][1]);
    expect(0, "test ! -e never");
}

TEST(a_name_replaces_the_spec_in_all_tables_and_text_and_stays_text) {
    write_results_for_a_post();
    static const char names[] =
        "--name 'idea= =1+1|<b>* ' --name 'vtenc:root=0,leaf=1=@trie' --name 'ids.txt=-ids' "
        "--columns dataset,vs_floor,decode";
    const char *out = after_report(names, "cat report.md tables/*.md | grep -v ^Names:").out;
    assert_lacks(out, "idea");
    assert_lacks(out, "vtenc");
    assert_lacks(out, "ids.txt");
    assert_has(out, "| **=1+1\\|&lt;b&gt;\\*** | **-ids** | **-10.0%** |");
    assert_has(expect(0, "cat post/report.md").out, "“\\@trie” is vtenc:root=0,leaf=1");
    assert_lacks(expect(0, "cat post/report.html").out, "<b>");
    assert_has(expect(0, "cat post/tables/ids-txt.csv").out, "\r\n'@trie,'-ids,25.0000,1234.4000\r\n");
}

TEST(the_files_of_tables_have_safe_names_of_their_own) {
    expect(0, "{ echo dataset,codec,lists,count,width,raw_bytes,bytes; size=0; "
              "for name in a.b A/B a-b-2 ../.. 日本 results summary_sizes; do "
              "echo $name,gamma,1,9,8,9,$((size += 1)); done; } >post.csv");
    assert_string_equal(
        after_report("--columns bytes", "cd tables; grep gamma *.csv | tr -d '\\r' | sort -t, -k2").out,
        "a-b.csv:gamma,1\na-b-2.csv:gamma,2\na-b-2-2.csv:gamma,3\ndataset.csv:gamma,4\n"
        "dataset-2.csv:gamma,5\nresults-2.csv:gamma,6\nsummary-sizes.csv:gamma,7\n");
    assert_string_equal(after_report("--dataset A/B", "ls tables/*.csv").out, "tables/a-b-2.csv\n");
    assert_has(
        expect(2, "cp post.csv post/tables/a-b.csv; bitfloor report post/tables/a-b.csv --out post").err,
        "is also the output");
    expect(0, "cmp post.csv post/tables/a-b.csv");
}

TEST(a_report_in_the_folder_of_its_results_does_not_read_its_own_tables) {
    write_results_for_a_post();
    expect(0, "mkdir own; cp post.csv own/; for pass in 1 2; do "
              "PATH=/nowhere \"$BUILD/bitfloor\" report own --out own; done");
}

TEST(the_rule_for_the_codec_to_ship_is_stated_once) {
    expect(0, "{ echo dataset,codec,lists,count,width,raw_bytes,bytes,decode_mints; "
              "seq 5 | sed 's/.*/d&,gamma,1,1000,8,1000,500,10/'; } >post.csv");
    assert_string_equal(after_report("", "grep -c '100 MB/s' report.md").out, "1\n");
    assert_has(expect(0, "cat post/report.md").out, "Data: 5 files, with 5,000 values in all.");
}

/* Returns the first words of the rows that `run` prints for a ranking, with a space on each side of each. */
static const char *rows_in_terminal(const char *path, bool shows_all) {
    result_set results = {0};
    assert_true(merge_results((words){&path, 1}, &results, NULL));
    ranking_list datasets = rank_by_dataset(results.items, results.count, NULL);
    FILE *out = fopen("table.txt", "w");
    assert_non_null(out);
    print_table(out, datasets.items[0], shows_all);
    fclose(out);
    free_rankings(&datasets);
    free_results(&results);
    return expect(0, "sed -n '5,/^  The floor/p' table.txt | awk '{ printf \" %%s\", $1 }'").out;
}

/* Each of c1 to c26 is larger than the one before. c20 decodes, c21 encodes and c22 seeks faster than all
 * that are smaller. With the 9 other codecs, the ranking has 35. */
static void write_35_results(void) {
    expect(0, "row() { echo d,$1,1,1000,32,4000,file,$2,${3:-ok},${4:-bits},$5,${6:-1},${7:-1},$8; }; "
              "{ echo dataset,codec,lists,count,width,raw_bytes,source,bytes,status,family,role,decode_mints,"
              "encode_mints,seek_ns; for i in {1..19} {23..26}; do row c$i $((100 + i)); done; "
              "row c20 120 ok '' '' 9; row c21 121 ok '' '' 1 9; row c22 122 ok '' '' 1 1 5; "
              "row known 200 ok '' well-known; row idea 201 ok plugin; row vtenc:leaf=1 202; row dull 203; "
              "row copy 4000 ok '' reference; row liar '' wrong; row stuck '' timeout; "
              "row falls '' crashed; row declines '' unsupported; } >35.csv");
}

TEST(a_crowded_table_keeps_the_frontier_the_well_known_the_plugins_and_the_failures) {
    write_35_results();
    assert_string_equal(rows_in_terminal("35.csv", false),
                        " c1 c20 c21 c22 known idea copy liar falls stuck searched c22 Times This The");
    assert_has(expect(0, "cat table.txt").out, "leaves out 25 codecs; --all-codecs shows every row.");
    assert_has(rows_in_terminal("35.csv", true), " dull copy declines ");
    assert_lacks(expect(0, "cat table.txt").out, "--all-codecs");

    expect(0, "grep -v c26 35.csv >34.csv; cut -d, -f1-11 35.csv >untimed.csv");
    assert_has(rows_in_terminal("34.csv", false), " dull copy declines ");
    assert_string_equal(rows_in_terminal("untimed.csv", false),
                        " c1 c2 c3 c4 c5 c6 c7 c8 c9 c10 known idea copy liar falls stuck This The");
}

TEST(run_prints_every_codec_that_was_named_and_saves_every_row) {
    static const char run[] = "bitfloor run --gen sparse:n=99 --no-time --out all %s";
    assert_string_equal(expect(0, run, "--codec=vtenc:leaf={1..40} | grep -c '^  vtenc'").out, "40\n");
    expect(0, "bitfloor run --gen sparse:n=99 --no-time --all-codecs --out all >table.txt; "
              "for codec in $(tail -n +2 all/results.csv | cut -d, -f2 | grep -v '\"'); do "
              "grep -qF \"  $codec \" table.txt || exit 1; done");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_report_opens_with_what_was_measured_and_the_sizes),
        cmocka_unit_test(sizes_are_compared_with_the_floor_of_the_width_only_if_a_width_was_given),
        cmocka_unit_test(a_writer_names_datasets_codecs_and_figures),
        cmocka_unit_test(the_page_has_the_answer_and_one_figure_and_then_folded_sections),
        cmocka_unit_test(only_a_noisy_speed_gets_a_hollow_mark),
        cmocka_unit_test(the_answers_fit_a_screen_and_name_what_failed),
        cmocka_unit_test(a_build_step_prints_only_when_it_fails),
        cmocka_unit_test(the_same_results_give_the_same_bytes_and_so_does_the_saved_script),
        cmocka_unit_test(options_choose_what_is_shown),
        cmocka_unit_test(without_gnuplot_the_tables_are_still_written),
        cmocka_unit_test(claims_are_computed),
        cmocka_unit_test(names_stay_text),
        cmocka_unit_test(the_quick_script_runs_on_a_results_file),
        cmocka_unit_test(in_a_browser_tables_sort_and_no_text_overlaps),
        cmocka_unit_test(a_claim_is_tested_against_its_own_rivals_whatever_is_shown),
        cmocka_unit_test(declining_a_dataset_does_not_raise_a_codec_in_the_heat_map),
        cmocka_unit_test(a_file_named_like_a_generator_is_still_a_file),
        cmocka_unit_test(hiding_a_codec_does_not_change_the_smallest_of_all),
        cmocka_unit_test(thousands_of_codecs_give_complete_tables_and_figures_of_the_smallest),
        cmocka_unit_test(sweeps_get_figures_whatever_they_are_called),
        cmocka_unit_test(with_few_codecs_the_summary_tables_have_a_column_for_each),
        cmocka_unit_test(
            with_many_codecs_the_columns_are_the_headline_codecs_the_plugins_and_one_other_library),
        cmocka_unit_test(
            a_peer_wins_only_if_it_is_smaller_or_clearly_faster_than_all_that_are_about_as_small),
        cmocka_unit_test(a_peer_that_is_much_smaller_than_all_searchable_codecs_can_win_a_query),
        cmocka_unit_test(the_report_names_each_timed_baseline_whose_speed_is_not_representative),
        cmocka_unit_test(a_crowded_figure_stops_growing),
        cmocka_unit_test(a_terminal_shows_which_dataset_is_being_drawn),
        cmocka_unit_test(each_dataset_has_a_table_rounded_in_markdown_and_plain_in_csv),
        cmocka_unit_test(a_writer_chooses_the_columns),
        cmocka_unit_test(a_name_replaces_the_spec_in_all_tables_and_text_and_stays_text),
        cmocka_unit_test(the_files_of_tables_have_safe_names_of_their_own),
        cmocka_unit_test(a_report_in_the_folder_of_its_results_does_not_read_its_own_tables),
        cmocka_unit_test(the_rule_for_the_codec_to_ship_is_stated_once),
        cmocka_unit_test(a_crowded_table_keeps_the_frontier_the_well_known_the_plugins_and_the_failures),
        cmocka_unit_test(run_prints_every_codec_that_was_named_and_saves_every_row),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
