/* What the figures of `bitfloor report` show: sweeps, highlights, axes, captions and crowded datasets. The
 * tests read the figures' data files, which do not need gnuplot. test_report.c checks the drawn figures in a
 * browser. */
#include "tests/support/shell.h"

/* The accent colours of the light and the dark theme. */
#define ACCENT "0x6A1FD0"
#define DARK_ACCENT "0xD2B0FF"

/* Writes r.csv. `rows` is a shell command that calls `row SPEC BYTES [SPEED [SPREAD [FAMILY [ROLE
 * [TITLE]]]]]`. The dataset d has 1,000 values, and a floor of 1,000 bytes. */
static void write_results(const char *rows) {
    expect(0,
           "row() { echo "
           "\"${dataset:-d},\\\"$1\\\",1,1000,20,2500,8000,8000,$2,$3,$4,${5:-bits},$6,$7,$sweep,file\"; }; "
           "{ echo dataset,codec,lists,count,width,raw_bytes,bound_bits,range_bound_bits,bytes,decode_mints,"
           "decode_spread,family,role,codec_title,sweep,source; %s; } >r.csv",
           rows);
}

static printed report(int status, const char *options) {
    return expect(status, "rm -rf o; PATH=/nowhere \"$BUILD/bitfloor\" report r.csv --out o %s", options);
}

/* Runs an awk program on a figure's rows: kind, panel, x, y, x2, y2, colour, style, text. */
static const char *query(const char *figure, const char *program) {
    return expect(0, "awk -F'\\t' '%s' o/figures/%s.tsv", program, figure).out;
}

/* Returns all the text of a figure, with its lines joined by spaces. */
static const char *text_of(const char *figure) {
    return query(figure, "$2 == 0 && $9 != \"\" { printf \"%s \", $9 }");
}

static const char *sweep_figures(void) {
    return expect(0, "cd o/figures; ls | grep '^sweep-.*tsv' || true").out;
}

static const char *script_of(const char *figure) {
    return expect(0, "sed '/^$/q' o/figures/%s.gp", figure).out;
}

/* ---- Sweeps ---- */

TEST(a_curve_joins_the_values_of_a_parameter_in_their_order) {
    write_results(
        "row idea:k=10 1100 10 0 plugin; row idea:k=2 1500 20 0 plugin; row idea:k=9 2000 40 0 plugin; "
        "row idea 1300 30 0 plugin; row gamma 1200 90");
    report(0, "");
    assert_string_equal(query("decode-d", "$1 == \"thick\" { print $3, $4, $5, $6 }"),
                        "20 12 40 16\n40 16 10 8.8\n");
    assert_string_equal(query("decode-d", "$1 ~ /badge|strong/ && $9 !~ /^bits/ { print $9 }"),
                        "10\nidea (default)\nidea k=2\n9\n");
    assert_string_equal(query("sweep-idea-k-d", "$1 == \"point\" && $2 > 0 { print $2, $3, $4 }"),
                        "1 2 12\n1 9 16\n1 10 8.8\n2 2 20\n2 9 40\n2 10 10\n");
    const char *text = text_of("sweep-idea-k-d");
    assert_has(text, "The smallest size is 8.800 bits per value, at k=10.");
    assert_has(text, "gamma, the smallest other codec");
    report(0, "--name idea=Mine");
    assert_has(text_of("decode-d"), "Mine k=2");
    assert_has(text_of("size-d"), "Mine k=9");
    assert_has(text_of("size-d"), "Specs: “Mine” is idea. ");
    assert_has(expect(0, "cat o/tables/d.csv").out, "Mine k=9,");
}

TEST(a_range_selects_a_part_of_a_sweep) {
    write_results("for k in 1 2 3 10 20; do row idea:k=$k 11$k; row idea:k=$k,m=2 12$k; done; row idea 999; "
                  "row ideas:k=2 999");
    const char *shown = "tail -n +2 o/tables/d.csv | tr -d '\\r\"' | xargs";
    report(0, "--codec idea:k=2..10 --columns spec");
    assert_string_equal(expect(0, "%s", shown).out, "idea:k=2 idea:k=3 idea:k=10\n");
    report(0, "--codec idea:k=0..1,m=1..2 --highlight idea:k=11..99 --columns spec");
    assert_string_equal(expect(0, "%s", shown).out, "idea:k=1,m=2 idea:k=20\n");
    assert_has(expect(0, "cat o/tables/d.md").out, "**idea:k=20**");
    assert_has(report(2, "--codec idea:k=4..9").err, "unknown codec 'idea:k=4..9'");
    report(2, "--codec idea:k=2..");
}

TEST(the_label_of_the_floor_avoids_a_curve) {
    const char *label_x = "$9 ~ /^floor/ { print ($3 > 350 ? \"right\" : \"left\") }";
    write_results("row idea:k=1 900 1 0 plugin; row idea:k=2 1200 1 0 plugin; row gamma 1300 900");
    report(0, "");
    assert_string_equal(query("decode-d", label_x), "right\n");
    report(0, "--codec idea:k=1 --codec gamma");
    assert_string_equal(query("decode-d", label_x), "left\n");
}

TEST(a_sweep_is_drawn_without_timings) {
    expect(0, "bitfloor run --gen sparse:n=999 --codec bucket:bits=1..3 --no-time --out o2; bitfloor report "
              "o2 --out o2; "
              "grep -q 'by its parameter “bits”' o2/figures/sweep-bucket-bits-sparse-n-999.svg");
    assert_lacks(expect(0, "cat o2/figures/sweep-*.tsv").out, "speed");
}

TEST(a_grid_gives_a_curve_for_each_value_of_the_shorter_parameter) {
    write_results("for k in 1 2 3; do row idea:m=1,k=$k 1${k}00 $k; row idea:k=$k,m=2 2${k}00 1$k; done");
    report(0, "");
    assert_string_equal(sweep_figures(), "sweep-idea-k-d.tsv\n");
    assert_string_equal(query("decode-d", "$1 == \"dotted\" { print $3, $5 }"), "1 2\n2 3\n11 12\n12 13\n");
    assert_has(text_of("decode-d"), "idea m=2 k=1");
}

TEST(presets_and_specs_that_differ_in_two_parameters_are_no_sweep) {
    write_results(
        "row a:x=1,y=1 1100; row a:x=2,y=2 1200; row b 1100; row b:x=1 1200; row c:x=1 1100; row e:x=2 1200; "
        "row f:x=1 1100 '' '' bits '' small; row f:x=256 1200 '' '' bits '' fast");
    report(0, "");
    assert_string_equal(sweep_figures(), "");
}

/* ---- Highlights ---- */

static void write_results_with_a_plugin(void) {
    write_results(
        "for dataset in d e f; do row idea 1500 20 0 plugin; row gamma 1200 90; row rice:k=1 1100 5; "
        "sweep=density; done");
}

/* Asserts that each kind of figure has the accent colour on the label of this codec, and on no other
 * label. */
static void assert_highlighted(const char *label, const char *accent) {
    const char *figures[] = {"decode-d", "size-d", "distance", "ratio", "sweep-density", "narrow/decode-d"};
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        const char *found =
            expect(0,
                   "awk -F'\\t' '($1 == \"badge\" || ($1 == \"strong\" && $7 == \"%s\")) && $9 ~ /^[a-z]/ "
                   "{ printf \"%%s\", $9 }' o/figures/%s.tsv",
                   accent, figures[i])
                .out;
        assert_string_equal(found, label);
        assert_int_equal(strstr(query(figures[i], "{ print $7 }"), accent) != NULL, *label != 0);
    }
}

TEST(plugins_are_highlighted_unless_the_user_chooses_otherwise) {
    write_results_with_a_plugin();
    report(0, "");
    assert_highlighted("idea", ACCENT);
    report(0, "--highlight rice --theme dark");
    assert_highlighted("rice:k=1", DARK_ACCENT);
    report(0, "--highlight rice:k=1 --codec gamma");
    assert_highlighted("rice:k=1", ACCENT);
    report(0, "--no-highlight");
    assert_highlighted("", ACCENT);
}

TEST(wrong_options_are_explained) {
    write_results_with_a_plugin();
    assert_has(report(2, "--highlight ryce").err, "did you mean 'rice'");
    assert_has(report(2, "--highlight idea --no-highlight").err, "not both");
    assert_has(report(2, "--axis lin").err, "did you mean 'linear'");
}

/* ---- Axes ---- */

TEST(the_size_axis_is_ordinary_on_request) {
    write_results("row a 1250 10; row b 2500 20; row c 6250 40");
    report(0, "");
    assert_has(script_of("decode-d"), "nonlinear y");
    report(0, "--axis linear");
    assert_has(script_of("decode-d"),
               "set ytics nomirror (\"10\" 10, \"20\" 20, \"30\" 30, \"40\" 40, \"50\" 50)");
    assert_lacks(script_of("decode-d"), "logscale y");
    assert_lacks(text_of("decode-d"), "stretched");
    report(0, "--axis log");
    assert_has(script_of("decode-d"), "set logscale y; set ytics nomirror (\"10\" 10, \"15\" 15, \"20\" 20,");
    assert_has(script_of("size-d"), "set logscale x");
}

TEST(the_axis_is_logarithmic_where_most_codecs_are_a_hundred_times_the_smallest) {
    write_results(
        "row a 10 10; row b 1000 20; row c 2000 40; dataset=e; row a 10 10; row b 999 20; row c 2000 40");
    report(0, "");
    assert_has(text_of("decode-d"), "bits per value (log scale)");
    assert_has(text_of("size-d"), "bits per value (log scale)");
    assert_has(text_of("decode-e"), "stretched");
    assert_lacks(text_of("size-e"), "log scale");
    report(0, "--axis stretched");
    assert_has(text_of("decode-d"), "stretched");
}

TEST(every_scale_draws_empty_streams_equal_sizes_and_huge_values) {
    write_results(
        "row a:k=0 0 10; row a:k=18446744073709551615 0 10; row b:k=99999998 9 5; row b:k=99999999 9 5");
    expect(0, "for scale in linear log; do bitfloor report r.csv --out o --axis $scale; "
              "test -z \"$(cut -f3-6 o/figures/*.tsv | grep -E 'nan|inf')\"; done");
}

/* ---- Captions ---- */

TEST(a_caption_mentions_only_what_is_drawn) {
    write_results("row a 10 90; row b 12 20");
    report(0, "--highlight b");
    const char *figures[] = {"decode-d", "size-d", "distance"};
    const char *absent[] = {"Error bars", "dashed", "frontier", "hollow",    "↑",
                            "»",          "n/a",    "15×",      "leaves out"};
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        const char *text = text_of(figures[i]);
        for (size_t k = 0; k < COUNT_OF(absent); k++) assert_lacks(text, absent[k]);
    }
    assert_has(text_of("decode-d"), "The entropy bound, 8.00 bits per value, is off the chart.");
    assert_string_equal(query("decode-d", "$1 ~ /^(line|dashed)$/"), "");

    write_results("row a 1010 10 0.01; row b 1200 90 0.2");
    report(0, "--highlight b");
    const char *text = text_of("decode-d");
    for (size_t k = 0; k < 4; k++) assert_has(text, absent[k]);
    assert_string_equal(query("decode-d", "$1 ~ /^(line|dashed)$/ { print $1 }"), "line\ndashed\n");
}

/* ---- Crowded figures ---- */

static const char *marks_of(const char *figure) {
    return query(figure, "$2 == 1 && $9 != \"\" { printf \"%s \", $9 }");
}

TEST(from_35_codecs_on_a_figure_shows_the_frontier_the_well_known_codecs_and_the_users_own) {
    write_results(
        "row small 1000 50; row fast 2000 90; row known 2100 9 0 bits well-known; row idea 2200 9 0 plugin; "
        "row s:k=1 2300 9; row s:k=2 2400 9; for i in $(seq 29); do row c$i $((1100 + 9 * i)) $i; done");
    assert_has(report(0, "--highlight c7").err, "--all-codecs");
    assert_string_equal(marks_of("decode-d"), "small c7 fast known idea s:k=1 s:k=2 ");
    assert_string_equal(marks_of("size-d"), "small c7 fast known idea s:k=1 s:k=2 ");
    assert_has(text_of("decode-d"), "leaves out 28 of 35 codecs");
    assert_has(text_of("size-d"), "leaves out 28 of 35 codecs");
    assert_has(text_of("distance"), "leaves out 28 of 35 codecs");
    const char *ways_to_all[] = {"--all-codecs", "--codec={small,fast,known,idea,s} --codec=c{1..29}"};
    for (size_t i = 0; i < COUNT_OF(ways_to_all); i++) {
        assert_lacks(report(0, ways_to_all[i]).err, "--all-codecs");
        assert_string_equal(query("size-d", "$1 == \"box\" && $2 == 1 { n++ } END { print n }"), "35\n");
    }
}

TEST(a_highlighted_codec_stays_among_more_codecs_than_fit) {
    write_results("for i in $(seq 120); do row c$i $((1000 + i)); done");
    report(0, "--all-codecs --highlight c120");
    assert_has(marks_of("size-d"), " c99 c120 ");
    assert_has(text_of("distance"), " c120 ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_curve_joins_the_values_of_a_parameter_in_their_order),
        cmocka_unit_test(a_range_selects_a_part_of_a_sweep),
        cmocka_unit_test(the_label_of_the_floor_avoids_a_curve),
        cmocka_unit_test(a_sweep_is_drawn_without_timings),
        cmocka_unit_test(a_grid_gives_a_curve_for_each_value_of_the_shorter_parameter),
        cmocka_unit_test(presets_and_specs_that_differ_in_two_parameters_are_no_sweep),
        cmocka_unit_test(plugins_are_highlighted_unless_the_user_chooses_otherwise),
        cmocka_unit_test(wrong_options_are_explained),
        cmocka_unit_test(the_size_axis_is_ordinary_on_request),
        cmocka_unit_test(the_axis_is_logarithmic_where_most_codecs_are_a_hundred_times_the_smallest),
        cmocka_unit_test(every_scale_draws_empty_streams_equal_sizes_and_huge_values),
        cmocka_unit_test(a_caption_mentions_only_what_is_drawn),
        cmocka_unit_test(
            from_35_codecs_on_a_figure_shows_the_frontier_the_well_known_codecs_and_the_users_own),
        cmocka_unit_test(a_highlighted_codec_stays_among_more_codecs_than_fit),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
