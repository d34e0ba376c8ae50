/* Loading plug-ins, choosing their codecs, and checking them with `bitfloor verify`. */
#include "tests/support/shell.h"

#define EXAMPLE "\"$SOURCE/examples/gap_bytes.c\""
#define BROKEN "--plugin \"$SOURCE/tests/plugins/broken.c\""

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

TEST(all_codecs_of_a_plug_in_run_unless_one_is_named) {
    expect(0, "bitfloor run --gen dense:n=99 --no-time --out w " BROKEN " --plugin " EXAMPLE
              " --codec={sound,gamma}");
    assert_string_equal(expect(0, "sed 1d w/results.csv | cut -d, -f2").out, "sound\ngamma\ngap-bytes\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_working_example_verifies_and_ranks),
        cmocka_unit_test(verify_shrinks_a_failure),
        cmocka_unit_test(a_plug_in_that_cannot_load_gets_a_clear_message_and_leaves_no_files),
        cmocka_unit_test(all_codecs_of_a_plug_in_run_unless_one_is_named),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
