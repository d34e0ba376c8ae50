/* `run --queries`, and queries in verify, the advice and the report. */
#include "tests/support/shell.h"

#define SEARCHING "--plugin \"$SOURCE/tests/plugins/searching.c\""
#define QUICKLY "--queries --seconds 0.05 "

static bool has_figure(const char *folder, const char *codec, const char *column) {
    return strtod(result_entry(folder, codec, column), NULL) > 0;
}

TEST(the_indexed_codecs_are_timed_advised_and_drawn) {
    const char *out =
        expect(0, "bitfloor dump --gen clustered:n=999,lists=3 >ids; bitfloor run ids " QUICKLY "--out r")
            .out;
    assert_has(out, "To search it in place, ship ");
    const char *codecs[] = {"copy", "seekpack", "eliasfano:select=1", "ricepack:index=128"};
    const char *columns[] = {"get_ns", "seek_ns", "intersect_ns", "unite_ns"};
    for (size_t i = 0; i < COUNT_OF(codecs); i++)
        for (size_t j = 0; j < COUNT_OF(columns); j++) assert_true(has_figure("r", codecs[i], columns[j]));
    out = expect(0, "bitfloor report r --out r >/dev/null; ls r/figures; cat r/report.md").out;
    assert_has(out, "seek-ids.svg");
    assert_has(out, "intersect-ids.svg");
    assert_has(out, "searched in place");
}

TEST(what_cannot_be_asked_stays_empty) {
    expect(0, "bitfloor run --gen timestamps:n=999 --codec={seekpack,pfor} " QUICKLY "--out e");
    assert_true(has_figure("e", "seekpack", "seek_ns") && has_figure("e", "pfor", "decode_mints"));
    assert_false(has_figure("e", "seekpack", "intersect_ns") || has_figure("e", "pfor", "get_ns"));
    assert_has(expect(2, "bitfloor run --gen dense --codec pfor:index=100").err,
               "power of two from 16 to 4096");
}

TEST(a_plug_in_gets_the_shared_index_or_brings_its_own) {
    expect(0, "bitfloor run --gen sparse:n=999 --codec copy " QUICKLY SEARCHING
              " --plugin \"$SOURCE/examples/gap_bytes.c\" --out p");
    assert_true(has_figure("p", "searching", "unite_ns") &&
                has_figure("p", "gap-bytes:index=128", "seek_ns"));
    assert_has(expect(0, "bitfloor verify " SEARCHING).out, "searching: ok on");
}

TEST(a_wrong_answer_makes_the_row_wrong) {
    const char *faults[] = {"seek of ", "intersect of "};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        expect(
            1,
            "CC='cc -DFAULT=%zu' bitfloor run --gen dense:n=999 --codec={copy,searching} " QUICKLY SEARCHING
            " --out w",
            i + 1);
        assert_string_equal(result_entry("w", "searching", "status"), "wrong");
        assert_has(result_entry("w", "searching", "reason"), faults[i]);
        assert_false(has_figure("w", "searching", "get_ns"));
        assert_true(has_figure("w", "copy", "get_ns"));
        assert_has(expect(1, "CC='cc -DFAULT=%zu' bitfloor verify " SEARCHING, i + 1).out, faults[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_indexed_codecs_are_timed_advised_and_drawn),
        cmocka_unit_test(what_cannot_be_asked_stays_empty),
        cmocka_unit_test(a_plug_in_gets_the_shared_index_or_brings_its_own),
        cmocka_unit_test(a_wrong_answer_makes_the_row_wrong),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
