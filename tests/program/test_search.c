/* The table of operations, `run --queries`, and queries in `verify`, the advice and the report. */
#include "datasets/generators.h"
#include "harness/operations/plan.h"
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
    assert_has(out, "To search the data in place, ship ");
    const char *codecs[] = {"copy", "seekpack", "eliasfano:select=1", "ricepack:index=128"};
    const char *columns[] = {"get_ns", "seek_ns", "intersect_ns", "unite_ns"};
    for (size_t i = 0; i < COUNT_OF(codecs); i++)
        for (size_t j = 0; j < COUNT_OF(columns); j++) assert_true(has_figure("r", codecs[i], columns[j]));
    out = expect(0, "bitfloor report r --out r >/dev/null; ls r/figures; cat r/report.md").out;
    assert_has(out, "seek-ids.svg");
    assert_has(out, "intersect-ids.svg");
    assert_has(out, "searched in place");
}

TEST(a_query_that_does_not_apply_has_an_empty_column) {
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
    const char *faults[] = {"seek of ", "intersect of ", "the values are wrong", "get of index "};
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

TEST(verify_checks_queries_on_short_buffers_and_damaged_streams) {
    assert_has(expect(1, "CC='cc -DFAULT=5' bitfloor verify " SEARCHING).out, "instead of BF_NO_SPACE");
    assert_has(expect(1, "CC='cc -DFAULT=6' bitfloor verify " SEARCHING).out,
               "on a damaged stream, seek of ");
}

/* An operation whose release has no place in the table of columns would silently get no columns. */
TEST(every_operation_has_its_columns_in_result_files) {
    expect(0, "bitfloor run --gen sparse:n=999 --codec seekpack " QUICKLY "--out c");
    for (operation_id id = 0; id < operation_count; id++) {
        const char *suffixes[] = {is_query(id) ? "ns" : "mints", "spread"};
        for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
            const char *column = say("%s_%s", operations[id].name, suffixes[i]);
            assert_has(expect(0, "head -n 1 c/results.csv | tr -s ',\\r' '\\n'").out, say("\n%s\n", column));
            assert_true(has_figure("c", "seekpack", column));
        }
    }
}

/* Returns a checksum of the lists, the arguments and the right answers of an operation's queries. */
static uint64_t checksum_of_queries(const query_plan *plan, operation_id id) {
    uint64_t sum = 0;
    for (size_t i = 0; i < plan->queries[id].count; i++) {
        const query *asked = &plan->queries[id].items[i];
        if (operations[id].kind == OPERATION_POINT)
            sum = checksum_word(checksum_word(sum, asked->point.list), asked->point.argument);
        else
            sum = checksum_word(checksum_word(sum, operands_of(&plan->source, asked)[0]),
                                operands_of(&plan->source, asked)[1]);
        sum = checksum_word(sum, plan->expected[id][i].value);
    }
    return sum;
}

/* The gate compares timings across releases, so the queries must stay those of release 1.1. */
TEST(the_timed_queries_never_change) {
    const char *names[] = {"get", "seek", "intersect", "unite"};
    const struct {
        const char *spec;
        uint64_t checksums[4];
    } cases[] = {
        {"clustered:n=999,lists=3",
         {0x53B0BECEB5EC647C, 0xA6856D24540CABDD, 0xEEB4C2209C4868E1, 0x49CBA5052DC05F40}},
        {"sparse:n=1100000,lists=3",
         {0x1EC00B1C5C3F9904, 0xD323BAA4B5193BB2, 0x9EE8D618EBE626A1, 0xAFA0BA33014EE80E}},
        {"sparse:n=5,lists=40000",
         {0x6BB8EC641763ACC1, 0x3D4405E2CFC58D34, 0xAFE60BB2D86A8CBB, 0x50C9EC65CE4E81A3}},
        {"timestamps:n=999",
         {0xB21C7E84E4FF6B04, 0xD0F028EDD9C45C0E, 0x0000000000000000, 0x0000000000000000}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        dataset data;
        if (!generate(cases[i].spec, &data)) fail_msg("%s", failure());
        query_plan plan = plan_timed_queries(&data);
        for (size_t j = 0; j < COUNT_OF(names); j++)
            assert_int_equal(checksum_of_queries(&plan, operation_named(names[j])), cases[i].checksums[j]);
        free_query_plan(&plan);
        dataset_free(&data);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_indexed_codecs_are_timed_advised_and_drawn),
        cmocka_unit_test(a_query_that_does_not_apply_has_an_empty_column),
        cmocka_unit_test(a_plug_in_gets_the_shared_index_or_brings_its_own),
        cmocka_unit_test(a_wrong_answer_makes_the_row_wrong),
        cmocka_unit_test(verify_checks_queries_on_short_buffers_and_damaged_streams),
        cmocka_unit_test(every_operation_has_its_columns_in_result_files),
        cmocka_unit_test(the_timed_queries_never_change),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
