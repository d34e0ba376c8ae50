/* A codec that gives wrong values, crashes or hangs gets no size or speed, and the other codecs are
 * unaffected. */
#include "tests/support/shell.h"

#define BROKEN "--plugin \"$SOURCE/tests/plugins/broken.c\""

TEST(each_fault_gets_its_status_and_no_figures) {
    const struct {
        const char *codec, *status, *reason;
    } cases[] = {
        {"forgets", "wrong", "list 1, position 3: expected 900, decoded"},
        {"overruns", "crashed", "decoding list 1"},
        {"underruns", "wrong", "before its buffer"},
        {"overreads", "crashed", "decoding list 1"},
        {"exits", "crashed", "exited with status 0"},
        {"hangs", "timeout", "still decoding list 1"},
        {"tires", "wrong", "repeated for timing"},
        {"fades", "crashed", "while being timed"},
        {"stalls", "timeout", "still being timed"},
        {"aborts", "crashed", "encoding list 1"},
        {"boasts", "wrong", "claims 13 bytes"},
        {"scribbles", "wrong", "changed its input"},
        {"stashes", "wrong", "position 1"},
        {"leading-zeros", "wrong", "position 1"},
    };
    write_text("list.txt", "5\n70\n900\n");
    expect(1, "bitfloor run list.txt " BROKEN
              " --plugin \"$SOURCE/examples/leading_zeros.c\" --timeout 1 --seconds 0.01 --out all "
              "--codec={sound,points,forgets,overruns,underruns,overreads,exits,hangs,tires,fades,stalls,"
              "aborts,boasts,"
              "scribbles,"
              "stashes,leading-zeros,gamma}");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(result_entry("all", cases[i].codec, "status"), cases[i].status);
        assert_has(result_entry("all", cases[i].codec, "reason"), cases[i].reason);
        assert_string_equal(result_entry("all", cases[i].codec, "bytes"), "");
        assert_string_equal(result_entry("all", cases[i].codec, "decode_mints"), "");
    }
    assert_string_not_equal(result_entry("all", "points", "status"), "ok");
    assert_string_equal(result_entry("all", "sound", "bytes"), "12");
    assert_string_equal(result_entry("all", "gamma", "status"), "ok");
    assert_string_not_equal(result_entry("all", "gamma", "decode_mints"), "");
}

TEST(a_codec_that_declines_is_no_failure) {
    assert_has(expect(0, "bitfloor run --gen random:n=9 " BROKEN " --codec sound").out, "unsupported");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_gets_its_status_and_no_figures),
        cmocka_unit_test(a_codec_that_declines_is_no_failure),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
