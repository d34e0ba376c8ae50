/* Loading plug-ins, choosing their codecs, and checking them with `bitfloor verify`. */
#include "tests/support/shell.h"

#define EXAMPLE "\"$SOURCE/examples/gap_bytes.c\""
#define BROKEN "--plugin \"$SOURCE/tests/plugins/broken.c\""
#define SECOND_ABI "\"$SOURCE/tests/plugins/second_abi.c\""

TEST(the_working_example_verifies_and_ranks) {
    assert_has(expect(0, "bitfloor verify --plugin " EXAMPLE).out, "gap-bytes: ok on");
    const char *out =
        expect(0, "echo 1 300 > ids; cc -shared -fPIC -I\"$SOURCE/codecs/include\" " EXAMPLE " -o idea.so; "
                  "bitfloor run ids --plugin idea.so --codec gap-bytes --codec copy --no-time --out r")
            .out;
    assert_string_equal(result_entry("r", "gap-bytes", "bytes"), "3");
    assert_has(out, "smallest                       gap-bytes");
    assert_lacks(out, "Ship");
}

TEST(verify_shrinks_a_failure) {
    const char *cases[][2] = {
        {"--plugin \"$SOURCE/examples/leading_zeros.c\"",
         "leading-zeros: wrong: position 1: expected 1, decoded 128\n  width 32, repeats allowed, 1 value: "
         "1\n"},
        {BROKEN " --codec clips", "3 values: 0 0 2147483648\n"},
        {BROKEN " --codec overreads", "crashed"},
        {BROKEN " --codec trusts", "an extra byte passes"},
        {BROKEN " --codec hangs --timeout 0.05", "timeout"},
        {BROKEN " --codec stashes", "stashes: wrong"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_has(expect(1, "bitfloor verify %s", cases[i][0]).out, cases[i][1]);
    assert_has(expect(0, "bitfloor verify " BROKEN " --codec sound").out,
               "does not refuse a list that is out of order");
}

TEST(a_plug_in_that_cannot_load_gets_a_clear_message_and_leaves_no_files) {
    const char *cases[][2] = {
        {"s/return at == size/retrun at == size/", "does not compile"},
        {"s/{BF_PLUGIN_ABI/{7/", "ABI 7"},
        {"s/gap-bytes/gamma/", "already a codec with the name 'gamma'"},
        {"s/gap-bytes/a:b/", "no colon"},
        {"s/bf_plugin_at/other/", "does not export bf_plugin_at"},
        {"s/return index == 0/__builtin_trap(); &/", "crashed or hung"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_has(expect(2,
                          "mkdir -p tmp; sed '%s' " EXAMPLE
                          " > ./-bad.c; TMPDIR=tmp bitfloor list --plugin=-bad.c",
                          cases[i][0])
                       .err,
                   cases[i][1]);
    assert_has(expect(2, "CC=no-such-cc TMPDIR=tmp bitfloor list --plugin " EXAMPLE).err,
               "cannot run the C compiler");
    expect(0, "rmdir tmp");
}

TEST(a_c_plug_in_is_built_with_the_flags_of_the_environment) {
    expect(0, "mkdir 'my project'; cd 'my project'; echo 'const char *title(void);' > title.h; "
              "echo 'const char *title(void) { return \"linked\"; }' > title.c; "
              "cc -fPIC -c title.c; ar rc libtitle.a title.o");
    write_text("flags.c", "#include <stdio.h>\n#include <title.h>\n"
                          "#define bf_plugin_at example_at\n#include \"gap_bytes.c\"\n#undef bf_plugin_at\n"
                          "const bf_plugin *bf_plugin_at(size_t index) {\n"
                          "    if (index == 0) fprintf(stderr, \"[%s|%s|%s]\", title(), ONE, TWO);\n"
                          "    return example_at(index);\n}\n");
    write_text("flags", "export CFLAGS=' -DONE='\\''\"a  $HOME\"'\\''\t-DTWO=\"\\\"b c\\\"\" '\n"
                        "export CPPFLAGS=\"-I my\\\\ project -I '$SOURCE/examples'\"\n"
                        "export LDFLAGS='-L\"my project\"' LDLIBS=-ltitle\n");
    assert_has(expect(0, ". ./flags; bitfloor list --plugin flags.c").err, "[linked|a  $HOME|b c]");
    expect(0, ". ./flags; LDLIBS=\"'my project/title.c'\" bitfloor list --plugin flags.c");
    assert_has(expect(2, ". ./flags; LDLIBS= bitfloor list --plugin flags.c").err, "title");
    assert_has(expect(2, "CFLAGS='-I\"a b' bitfloor list --plugin " EXAMPLE).err,
               "CFLAGS has a quote that is not closed");
}

TEST(all_codecs_of_a_plug_in_run_unless_one_is_named) {
    expect(0, "bitfloor run --gen dense:n=99 --no-time --out w " BROKEN " --plugin " EXAMPLE
              " --codec={sound,gamma}");
    assert_string_equal(expect(0, "sed 1d w/results.csv | cut -d, -f2").out, "sound\ngamma\ngap-bytes\n");
}

TEST(verify_reports_the_round_trip_apart_from_the_stricter_rules) {
    const char *out = expect(1, "bitfloor verify " BROKEN " --codec trusts").out;
    assert_has(out, "trusts: the round trip is ok on");
    assert_has(out, "trusts: breaks a stricter rule: decoding a stream with an extra byte");
    assert_lacks(out, ": wrong");
    assert_has(expect(0, "bitfloor verify " BROKEN " --codec trusts --round-trip").out, "round trip is ok");
    assert_lacks(expect(1, "bitfloor verify " BROKEN " --codec clips --round-trip").out, "is ok");
}

TEST(a_codec_of_abi_2_gets_its_parameters_state_and_padding) {
    /* The lists' lengths are no multiple of a block, so every call runs into the padding. */
    printed run =
        expect(0, "SAY_CLOSED=1 bitfloor run --gen sparse:n=1001,lists=300 --plugin " SECOND_ABI
                  " --codec={blocks,blocks:spare=7,blocks:index=16} --queries --seconds 0.2 --out r");
    assert_string_equal(result_entry("r", "blocks", "bytes"), "1201800");
    assert_string_equal(result_entry("r", "blocks:spare=7", "bytes"), "1203300");
    assert_string_not_equal(result_entry("r", "blocks", "decode_mints"), "");
    assert_string_not_equal(result_entry("r", "blocks:index=16", "get_ns"), "");
    assert_has(run.err, "closed the blocks");
    assert_has(expect(0, "bitfloor list --plugin " SECOND_ABI).out, "zero bytes at the start");
    assert_has(expect(2, "bitfloor run --gen dense --plugin " SECOND_ABI " --codec blocks:spare=10").err,
               "0 to 9");
    const char *out = expect(0, "bitfloor verify --plugin " SECOND_ABI).out;
    assert_has(out, "blocks: ok on");
    assert_lacks(out, "does not refuse");
    assert_has(expect(1, "CC='cc -DPADDING=8' bitfloor verify --plugin " SECOND_ABI).out, "crashed");
    assert_has(expect(1, "bitfloor verify --plugin " SECOND_ABI " --codec blocks:fault=4").out,
               "wrong: position 2");
}

TEST(the_reason_that_a_plug_in_gives_becomes_the_reason_of_its_row) {
    expect(1, "bitfloor run --gen dense:n=99 --no-time --out r --plugin " SECOND_ABI
              " --codec=blocks:fault={1,2}");
    assert_string_equal(result_entry("r", "blocks:fault=1", "status"), "unsupported");
    assert_string_equal(result_entry("r", "blocks:fault=1", "reason"), "no table today");
    assert_string_equal(result_entry("r", "blocks:fault=2", "reason"),
                        "list 1, the decoder failed: lost ?[31m at 7");
}

TEST(explain_shows_the_fields_that_a_plug_in_names) {
    assert_has(expect(0, "bitfloor explain blocks:spare=1 --width 9 261 6 --plugin " SECOND_ABI).out,
               "(unnamed) 00000000 = 0\nbyte at 1 00000101 = 5\n(unnamed) 00000001 = 1\n"
               "(unnamed) 00000000 = 0\n(unnamed) 00000000 = 0\nbyte at 5 00000110 = 6\n");
    assert_has(expect(2, "bitfloor explain blocks:fault=3 --width 9 5 6 --plugin " SECOND_ABI).err,
               "field 2 overlaps");
}

TEST(an_invalid_descriptor_of_abi_2_is_refused) {
    const char *cases[][2] = {
        {"s/= BF_PLUGIN_ABI_2/= 1/", "set abi to BF_PLUGIN_ABI_2"},
        {"s/\"table_kb\"/\"index\"/", "already has a parameter 'index'"},
        {"s/\"table_kb\"/\"spare\"/", "two parameters"},
        {"s/\"table_kb\"/\"a,b\"/", "letters, digits"},
        {"s/\"table_kb\"/NULL/", "unused slot"},
        {"s/0, 9, 2/3, 9, 2/", "outside its range"},
        {"s/= PADDING/= 4097/", "the limit is 4096"},
        {"s/= BF_PLUGIN_ANY_ORDER/= 64/", "this version of bitfloor lacks"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_has(
            expect(2, "sed '%s' " SECOND_ABI " > bad.c; bitfloor list --plugin bad.c", cases[i][0]).err,
            cases[i][1]);
}

TEST(a_range_in_a_spec_runs_every_valid_value) {
    const char *cases[][2] = {
        {"blocks:spare=1..3", "blocks:spare=1 blocks:spare=2 blocks:spare=3 "},
        {"blocks:spare=8..18446744073709551615", "blocks:spare=8 blocks:spare=9 "},
        {"blocks:index=1..100,spare=4", "blocks:index=16,spare=4 blocks:index=32,spare=4 "
                                        "blocks:index=64,spare=4 "},
        {"vtenc:skip=0..1,leaf=2..3", "vtenc:skip=0,leaf=2 vtenc:skip=0,leaf=3 vtenc:skip=1,leaf=2 "
                                      "vtenc:skip=1,leaf=3 blocks "},
    };
    expect(0, "cc -shared -fPIC -I\"$SOURCE/codecs/include\" " SECOND_ABI " -o blocks.so");
    const char *run = "bitfloor run --gen dense:n=99 --no-time --plugin blocks.so --out s --codec";
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(
            expect(0, "%s %s >&2; sed -n 's/.*\"codec\": \"\\(.*\\)\",/\\1/p' s/results.json | tr '\\n' ' '",
                   run, cases[i][0])
                .out,
            cases[i][1]);

    const char *mistakes[][2] = {
        {"blocks:spare=3..1", "A at most B"},
        {"blocks:spare=..1", "key=A..B"},
        {"blocks:1..2", "key=A..B"},
        {"blocks:spare=1,2,4", "key=A..B, or repeat --codec"},
        {"blocks:spare=1-4", "key=A..B, or repeat --codec"},
        {"blocks:spare=10..20", "0 to 9"},
        {"blocks:index=17..31", "power of two"},
        {"blocks:sprae=1..2", "spare"},
        {"blcoks:spare=1..2", "blocks"},
        {"blocks:table_kb=0..1000", "at most 500"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_has(expect(2, "%s %s", run, mistakes[i][0]).err, mistakes[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_working_example_verifies_and_ranks),
        cmocka_unit_test(verify_shrinks_a_failure),
        cmocka_unit_test(a_plug_in_that_cannot_load_gets_a_clear_message_and_leaves_no_files),
        cmocka_unit_test(a_c_plug_in_is_built_with_the_flags_of_the_environment),
        cmocka_unit_test(all_codecs_of_a_plug_in_run_unless_one_is_named),
        cmocka_unit_test(verify_reports_the_round_trip_apart_from_the_stricter_rules),
        cmocka_unit_test(a_codec_of_abi_2_gets_its_parameters_state_and_padding),
        cmocka_unit_test(the_reason_that_a_plug_in_gives_becomes_the_reason_of_its_row),
        cmocka_unit_test(explain_shows_the_fields_that_a_plug_in_names),
        cmocka_unit_test(an_invalid_descriptor_of_abi_2_is_refused),
        cmocka_unit_test(a_range_in_a_spec_runs_every_valid_value),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
