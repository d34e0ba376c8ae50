/* The commands as a user meets them: their output, their messages for mistakes, and the safety of files. */
#include "tests/support/lists.h"
#include "tests/support/shell.h"

TEST(run_gives_the_published_figures_for_random_numbers) {
    printed output =
        expect(0, "bitfloor run --gen random --no-time --codec lzma --codec bucket --codec unary --out r");
    assert_has(output.out, "405,033");
    assert_has(output.out, "unsupported: the stream would be");
    assert_true(strstr(output.out, "floor") < strstr(output.out, "lzma") &&
                strstr(output.out, "lzma") < strstr(output.out, "459,264"));
    assert_in_range(strtoul(result_entry("r", "lzma", "bytes"), NULL, 10), 443000, 445000);
    assert_has(expect(0, "cat r/results.csv").out,
               "dataset,codec,status,reason,lists,count,width,raw_bytes,bytes,ratio,bits_per_int,bound_bits,"
               "range_bound_bits,encode_mints,decode_mints,encode_spread,decode_spread,isa");
    assert_has(expect(0, "cat r/results.csv").out,
               "random,bucket,ok,,1,65536,64,524288,459264,1.141583,56.062500,3240267.1364,");
}

TEST(timing_ignores_the_benchmark_librarys_variables) {
    expect(
        0,
        "BENCHMARK_FILTER=none BENCHMARK_OUT=stray BENCHMARK_LIST_TESTS=1 BENCHMARK_REPORT_AGGREGATES_ONLY=1 "
        "bitfloor run --gen dense:n=99 --codec gamma --seconds 0.01 --out t; test ! -e stray");
    assert_true(strtod(result_entry("t", "gamma", "decode_mints"), NULL) > 0);
    assert_string_equal(result_entry("t", "gamma", "timed_count"), "99");
}

TEST(explain_labels_the_encoders_bits) {
    const char *out = expect(0, "bitfloor explain vtenc --width 4 1 2 4 11 13").out;
    assert_has(out, "root 0101 = 5\nzeros 011 = 3\n  zeros 10 = 2\n");
    assert_has(out, "21 bits in 3 bytes");
    assert_has(expect(0, "bitfloor explain souris --width 64 1000").out,
               "bytes 11111001 = 2\n  gap 1110100000000011 = 1000");
    assert_string_equal(expect(0, "bitfloor explain delta:raw=1 --width 8 --plain 3 125").out,
                        "100111011111101\n");
}

static void explains_whole_stream(const bf_method *method, const char *spec) {
    if (!method->describe) return;
    const uint32_t values[] = {1, 2, 3, 4, 5, 6, 7, 40, 700, 701};
    bf_codec *codec = open_codec(spec);
    size_t size;
    free(encode_list(codec, (bf_shape){COUNT_OF(values), 10, true}, values, &size));
    size_t bits = strlen(expect(0, "bitfloor explain %s --width 10 --plain {1..7} 40 700 701", spec).out) - 1;
    assert_int_equal(whole_bytes(bits), size);
    bf_close(codec);
}

TEST(fields_cover_every_codecs_stream) {
    for (size_t i = 0; bf_method_at(i); i++) each_spec_of(bf_method_at(i), explains_whole_stream);
}

TEST(bound_list_and_dump_print_plainly) {
    assert_has(expect(0, "bitfloor bound --width 64 --count 65536").out, "405,033 bytes");
    assert_has(expect(0, "bitfloor bound --width 8 --count 1000 --repeats --plain").out, "908.80293123");
    assert_has(expect(0, "bitfloor list --plain").out, "unary\ngamma\ndelta\n");
    assert_has(expect(0, "bitfloor list").out, "leaf=0");
    assert_string_equal(expect(0, "bitfloor dump --gen random:n=4,width=2,lists=2").out,
                        "0,1,2,3\n0,1,2,3\n");
    assert_has(expect(0, "bitfloor run --help").out, "Examples:");
}

TEST(mistakes_are_named_with_the_nearest_valid_word) {
    const char *cases[][2] = {
        {"run --gen sparse --codec gama", "did you mean 'gamma'"},
        {"run --gen sparse --codec vtenc:lief=2", "did you mean 'leaf'"},
        {"run --gen sprase", "did you mean 'sparse'"},
        {"run --suite standart", "did you mean 'standard'"},
        {"run --gen sparse --notime", "did you mean '--no-time'"},
        {"explian", "did you mean 'explain'"},
        {"run --gen sparse:width=65", "width must be a whole number from 1 to 64"},
        {"run --gen sparse --timeout soon", "--timeout must be a number"},
        {"run --gen", "--gen needs a value: write --gen SPEC"},
        {"run --gen sparse --no-time=1", "--no-time takes no value"},
        {"run --gen sparse --out a --out b", "--out is given twice"},
        {"run", "no data"},
        {"bound --width 4 --count 17", "--repeats"},
        {"explain gamma --width 4 3 16", "from 0 to 15"},
        {"explain gamma --width 4 3 2", "ascending"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        printed output = expect(2, "bitfloor %s", cases[i][0]);
        assert_has(output.err, cases[i][1]);
        assert_string_equal(output.out, "");
    }
}

/* Options are looked up by name, so the compiler cannot catch a misspelled one. */
TEST(every_option_that_is_looked_up_is_in_the_table_of_some_command) {
    expect(0, "bitfloor --man | tr -d '\\\\' | awk '/^\\.B --/ { print $2 }' | sort -u >declared; "
              "grep -rhoE '(has_option|option_[a-z]+)\\([^,()]+, \"--[^\"]*' \"$SOURCE/harness\" | "
              "cut -d'\"' -f2 | sort -u >used; grep -qx -e --codec used");
    assert_string_equal(expect(0, "comm -13 declared used").out, "");
}

TEST(a_name_is_never_a_formula) {
    expect(0, "echo 1 > '=a,\"b\".txt'; bitfloor run '=a,\"b\".txt' --codec copy --no-time --out f");
    assert_has(expect(0, "cat f/results.csv").out, "\n\"'=a,\"\"b\"\".txt\",copy,ok,");
}

TEST(a_row_names_the_code_that_ran) {
    const char *run = "bitfloor run --gen dense:n=99 --codec={gamma,bitpack} --no-time --out i";
    expect(0, "%s", run);
    assert_string_equal(result_entry("i", "gamma", "isa"), "scalar");
    assert_string_equal(result_entry("i", "bitpack", "isa"), bf_choose_kernels()->name);
    expect(0, "BITFLOOR_ISA=Scalar %s", run);
    assert_string_equal(result_entry("i", "bitpack", "isa"), "scalar");
    assert_has(expect(2, "BITFLOOR_ISA=avx-2 %s", run).err, "must be scalar, avx2");
}

TEST(explain_tells_the_fitted_model_in_words) {
    const char *out = expect(0, "bitfloor explain gapfit --width 32 $(seq 60000 60000 1200000)").out;
    assert_has(out, "unit 1100110110 = 60000");
    assert_has(out, "The model of values 2 to 20:\n  the usual gap is 60,000\n  gaps: all 60,000\n");
    out =
        expect(0, "bitfloor explain gapfit --width 32 $(for i in {1..99}; do echo $((i * i * 5)); done)").out;
    assert_has(out, "gaps are multiples of 5\n  each gap is near the one before\n");
}

TEST(only_a_similar_name_is_suggested) {
    const char *err = expect(2, "bitfloor pack --gen sparse --append").err;
    assert_lacks(err, "did you mean");
    assert_has(err, "the choices are --out, --force");
    assert_has(expect(2, "bitfloor run --gen sparse --codec interp").err, "did you mean 'interpolative'");
}

TEST(long_messages_are_whole_and_valid_utf8) {
    const char *name = "";
    for (int i = 0; i < 100; i++) name = say("%sé", name);
    expect(0, "seq 99 >%s; bitfloor run %s --codec gamma --no-time --out long", name, name);
    assert_has(expect(0, "PATH=/nowhere \"$BUILD/bitfloor\" report long --out long --answers").out, name);
    write_text("reason.csv", say("dataset,codec,status,bytes,reason\nd,gamma,wrong,,%s\n", name));
    assert_has(expect(1, "bitfloor check reason.csv reason.csv").out, name);
    write_text("bad.txt", say("1\n2\n3\nx%s\n4\n", name));
    assert_has(expect(2, "bitfloor dump bad.txt").err, "éé...'");
}

TEST(file_names_cannot_control_the_terminal) {
    expect(0, "name=$'red\\e[31m'; seq 99 >\"$name\"; "
              "{ bitfloor pack \"$name\" --out \"$name.bf\"; bitfloor info \"$name.bf\"; bitfloor unpack "
              "\"$name.bf\" --out \"$name.txt\"; "
              "bitfloor run \"$name\" --codec gamma --no-time --out \"$name.d\"; bitfloor baseline "
              "\"$name.d\" --out \"$name.csv\"; } >said 2>&1");
    const char *output = expect(0, "cat said").out;
    assert_has(output, "red?[31m.bf");
    assert_lacks(output, "\33");
}

TEST(closed_standard_streams_never_become_an_output_file) {
    expect(0, "seq 3 >three.txt; bitfloor pack three.txt --out closed.bf >/dev/null 2>&-; "
              "bitfloor unpack closed.bf --out closed.txt <&- >&- 2>&-");
    assert_string_equal(expect(0, "cat closed.txt").out, "1,2,3\n");
    assert_has(expect(2, "bitfloor dump three.txt >&-").err, "cannot write to standard output");
    assert_has(expect(2, "bitfloor dump - <&-").err, "stdin");
}

TEST(an_output_never_replaces_an_input_or_is_read_as_one) {
    expect(0, "mkdir -p own/d own/r; cd own; seq 9 | tee d/a.txt >r/results.csv; ln d/a.txt hard; ln -s "
              "d/a.txt soft; "
              "bitfloor pack d --out d/all.bf; bitfloor run hard --codec gamma --no-time --out sizes; cp -a "
              ". ../before");
    const char *commands[] = {"run r/results.csv --out r",
                              "run r --out r",
                              "run - --out r <r/results.csv",
                              "pack d --out d/all.bf --force",
                              "pack d/a.txt --out hard --force",
                              "pack d/a.txt --out soft --force",
                              "unpack d/all.bf --out d/all.bf --force",
                              "dump d/a.txt >>d/a.txt",
                              "baseline sizes --out sizes/results.csv"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        assert_has(expect(2, "cd own; bitfloor %s", commands[i]).err, "is also the output");
        expect(0, "diff -r own before");
    }
    expect(0,
           "cd own; bitfloor baseline sizes --out base.csv; bitfloor baseline base.csv sizes --out base.csv");
}

/* Scripts read columns by their places. This text is only ever extended. */
TEST(result_columns_keep_their_places) {
    const char *header =
        "dataset,codec,status,reason,lists,count,width,raw_bytes,bytes,ratio,bits_per_int,bound_bits,"
        "range_bound_bits,encode_mints,decode_mints,encode_spread,decode_spread,isa,timed_count,family,"
        "checksum,sweep,cpu,commit,shard,shards,encode_memory,decode_memory,timing,library,bandwidth,"
        "assumptions,findings,get_ns,seek_ns,intersect_ns,unite_ns,get_spread,seek_spread,intersect_spread,"
        "unite_spread,given_width,source,dataset_title,codec_title,role,";
    expect(0, "bitfloor run --gen dense:n=99 --codec copy --no-time --out columns");
    const char *written = expect(0, "head -n 1 columns/results.csv | tr '\\r\\n' ,,").out;
    if (strncmp(written, header, strlen(header)) != 0) fail_msg("a column has moved:\n%s", written);
}

TEST(untimed_queries_get_a_note) {
    const char *run = "bitfloor run --gen dense:n=99 --codec seekpack --no-time";
    assert_has(expect(0, "%s --queries", run).err, "`bitfloor verify`");
    assert_lacks(expect(0, "%s", run).err, "verify");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(run_gives_the_published_figures_for_random_numbers),
        cmocka_unit_test(timing_ignores_the_benchmark_librarys_variables),
        cmocka_unit_test(explain_labels_the_encoders_bits),
        cmocka_unit_test(fields_cover_every_codecs_stream),
        cmocka_unit_test(bound_list_and_dump_print_plainly),
        cmocka_unit_test(mistakes_are_named_with_the_nearest_valid_word),
        cmocka_unit_test(every_option_that_is_looked_up_is_in_the_table_of_some_command),
        cmocka_unit_test(a_name_is_never_a_formula),
        cmocka_unit_test(a_row_names_the_code_that_ran),
        cmocka_unit_test(explain_tells_the_fitted_model_in_words),
        cmocka_unit_test(only_a_similar_name_is_suggested),
        cmocka_unit_test(long_messages_are_whole_and_valid_utf8),
        cmocka_unit_test(file_names_cannot_control_the_terminal),
        cmocka_unit_test(closed_standard_streams_never_become_an_output_file),
        cmocka_unit_test(an_output_never_replaces_an_input_or_is_read_as_one),
        cmocka_unit_test(result_columns_keep_their_places),
        cmocka_unit_test(untimed_queries_get_a_note),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
