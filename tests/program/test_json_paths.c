/* Nested JSON: paths select the right values, and no file is misread without one. The random cases are
 * checked against Python's json module. The times were converted with `date -u +%s`. */
#include "tests/support/examples.h"

static const char MONGO[] = "{\"ts\":{\"$date\":\"2031-03-04T10:00:01Z\"},\"n\":{\"$numberLong\":\"7\"}}\n"
                            "{\"ts\":{\"$date\":\"2031-03-04T10:00:04Z\"},\"n\":{\"$numberLong\":\"7\"}}\n";
static const char SEARCH[] = "{\"took\":3,\"hits\":{\"total\":{\"value\":2},\"hits\":[{\"_id\":\"101\",\"_ind"
                             "ex\":\"a\"},{\"_id\":\"107\",\"_index\":\"b\"}]}}";
static const char SERIES[] = "{\"data\":{\"result\":[{\"values\":[[10,\"1\"],[25,\"1\"]],\"metric\":{\"job\""
                             ":\"a\"}},{\"metric\":{\"job\":\"b\"},\"values\":[[11,\"0\"]]},{\"values\":[[40"
                             ",\"1\"]],\"metric\":{\"job\":\"a\"}}]}}";

/* Checks that each text is refused, and that the command at the end of the message prints `wanted`. */
static void all_suggest(const example *examples, size_t count) {
    for (const example *item = examples; item < examples + count; item++) {
        write_text("in.json", item->text);
        const char *message = expect(2, "bitfloor dump in.json %s", item->options).err;
        assert_has(message, " try: ");
        write_text("suggested.sh", strstr(message, " try: ") + strlen(" try: "));
        printed output = expect(0, "bash suggested.sh");
        if (strcmp(output.out, item->wanted) != 0 || strstr(output.err, "warning:"))
            fail_msg("%s\nis read as\n%s%s", item->text, output.out, output.err);
    }
}

TEST(paths_select_values) {
    const example examples[] = {
        {MONGO, "--column 'ts.$date'", "1930384801,1930384804\n"},
        {SEARCH, "--column 'hits.hits[]._id'", "101,107\n"},
        {SEARCH, "--column '.hits.hits[1]._id'", "107\n"},
        {SEARCH, "--column took", "3\n"},
        {SERIES, "--column 'data.result[].values[][0]'", "10,25\n11\n40\n"},
        {SERIES,
         "--column 'data.result[].values[][0]' --group-by 'data.result[].m"
         "etric.job'",
         "10,25,40\n11\n"},
        {SERIES, "--column 'data.result[].values[][0]' --group-by metric.job", "10,25,40\n11\n"},
        {"[[1,5],[2,6]]", "--column '[][1]'", "5,6\n"},
        {"[[1,5],[2,6]]", "--column '[1]'", "2,6\n"},
        {"[1,5]\n[2,6]\n", "--column '[1]'", "5,6\n"},
        {"[1,5]\n[2,6]\n", "--column '[][1]'", "5,6\n"},
        {"[4,5]", "--column '[]'", "4,5\n"},
        {"{\"a\":1}\n{\"a\":2}\n", "--column '[].a'", "1,2\n"},
        {"{\"a\":1}\n{\"a\":2}\n", "--column '[1].a'", "2\n"},
        {"{\"a\":1,\"k\":3}\n{\"a\":2,\"k\":4}\n", "--column '[1].a' --group-by '[1].k'", "2\n"},
        {"[{\"u\":{\"id\":1}}]\n[{\"u\":{\"id\":2}}]", "--column u.id", "1,2\n"},
        {"{\"n\":2,\"data\":[{\"u\":{\"id\":1}},{\"u\":{\"id\":5}}]}", "--column u.id", "1,5\n"},
        {"{\"n\":2,\"data\":[{\"id\":1},{\"id\":5}]}", "--column n", "2\n"},
        {"{\"nodes\":{\"x\":{\"up\":4},\"y\":{\"up\":9}}}", "--column 'nodes[].up'", "4,9\n"},
        {"{\"a\":{\"v\":[3,1]}}\n{\"a\":{\"v\":[]}}\n{\"a\":{\"v\":8}}", "--column a.v", "1,3\n\n8\n"},
        {"{\"u\":{\"id\":7},\"u.id\":5}", "--column u.id", "5\n"},
        {"{\"u\":{\"id\":7},\"u.id\":5}", "--column '[\"u\"].id'", "7\n"},
        {"{\"s\":{\"u.id\":5}}", "--column s.u.id", "5\n"},
        {"{\"u\":{\"ip\":\"1.0.0.2\"}}", "--column u.ip", "16777218\n"},
        {"{\"u\":[{\"t\":1.25},{\"t\":\"3\"}]}", "--column 'u[].t' --decimals 2", "125,300\n"},
        {"{\"u\":{\"h\":[10,\"ff\"]}}", "--column u.h --hex", "16,255\n"},
        {"{\"u\":{\"t\":\"04\\/03\\/2031\"}}", "--column u.t --time-format %d/%m/%Y", "1930348800\n"},
        {"{\"u\":{\"h\":\"d41d8cd98f00b204e9800998ecf8427e\"}}", "--column u.h",
         "d41d8cd98f00b204e9800998ecf8427e\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(escapes_are_decoded) {
    const example examples[] = {
        {"{\"\\u00f6\":3,\"k\":\"\\ud83d\\ude00\"}\n{\"ö\":9,\"k\":\"a\"}\n{\"ö\":17,\"k\":\"😀\"}",
         "--column ö --group-by k", "3,17\n9\n"},
        {"{\"a\\/b\":{\"\\ud83d\\ude00\":\"\\u0031\\u0032\"}}", "--column a/b.😀", "12\n"},
        {"{\"v\":1,\"k\":\"\\ud800\"}\n{\"v\":2,\"k\":\"\\ud801\"}\n{\"v\":3,\"k\":\"\\u0000\"}",
         "--group-by k", "1\n2\n3\n"},
        {"{\"t\":\"2031-03-04T11:00:01\\u002B01:00\"}", "", "1930384801\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(files_with_one_reading_need_no_path) {
    const example examples[] = {
        {"{\"ts\":{\"$date\":\"2031-03-04T10:00:01Z\"}}\n{\"ts\":{\"$date\":\"2031-03-"
         "04T10:00:04Z\"}}",
         "", "1930384801,1930384804\n"},
        {"{\"id\":1,\"user\":{\"name\":\"a\",\"id\":101}}\n{\"id\":2,\"user\":{\"name\":\"b\""
         ",\"id\":107}}",
         "", "1,2\n"},
        {"{\"train\":{\"a\":[1,2],\"b\":[3]},\"test\":{\"a\":[4]}}", "", "1,2\n3\n4\n"},
        {"{\"a\":[1,2]}\n{\"b\":[3]}", "", "1,2\n3\n"},
        {"{\"meta\":{\"name\":\"x\"},\"ids\":[1,2]}", "", "1,2\n"},
        {"{\"id\":{\"0\":3,\"1\":17}}", "", "3,17\n"},
        {"[{1,2},{3}]", "", "1,2\n3\n"},
        {"{\"a\":[\"5-7\",1,2,\"9\"],\"b\":[3]}", "", "1,2,5,6,7,9\n3\n"},
        {"{\"a\":[np.int64(3), np.int64(4)]}", "", "3,4\n"},
        {"{\"a\":{\"b\":[{\"id\":4},{\"id\":6}]}}", "", "4,6\n"},
        {"﻿{\n \"u\": {\n  \"id\": 1\n }\n}{\n \"u\": {\"id\": NaN}\n}\n{\n \"u\": {\"id\": 2}"
         "}",
         "", "1,2\n"},
        {"[{\"id\":1},null,{\"id\":2,\"x\":[NaN,-Infinity],\"x\":1}]", "--column id", "1,2\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(refusals_suggest_a_command_that_works) {
    const example examples[] = {
        {MONGO, "", "1930384801,1930384804\n"},
        {MONGO, "--column n", "7,7\n"},
        {SEARCH, "", "101,107\n"},
        {SEARCH, "--column hits.hits._id", "101,107\n"},
        {SEARCH, "--column 'hits[x'", "101,107\n"},
        {SEARCH, "--group-by 'hits.hits[]._index'", "101\n107\n"},
        {SEARCH, "--column took --group-by 'hits.hits[]._index'", "3\n"},
        {SEARCH, "--column 'hits.hits[]._id' --group-by nothing", "101,107\n"},
        {SERIES, "", "10,25\n11\n40\n"},
        {SERIES, "--column 'data.result[].values[][0]' --group-by metric", "10,25,40\n11\n"},
        {"{\"took\":3,\"hits\":{\"hits\":[{\"_id\":\"x\"}]}}", "", "3\n"},
        {"{\"v\":[1,1],\"t\":[10,20]}\n{\"v\":[1,1],\"t\":[30,40]}", "", "10,20\n30,40\n"},
        {"[{\"target\":\"a\",\"datapoints\":[[1,10],[1,20]]}]", "", "10,20\n"},
        {"{\"items\":[{\"spec\":{\"replicas\":1},\"status\":{\"seen\":4}},{\"spec\":{\""
         "replicas\":1},\"status\":{\"seen\":5}}]}",
         "", "4,5\n"},
        {"{\"u\":{\"id\":null,\"n\":4}}", "--column u.id", "4\n"},
        {"{\"took\":3,\"hits\":{\"hits\":[]}}", "", "3\n"},
        {"{\"columns\":[\"a\"],\"index\":[0,1],\"data\":[[5],[6],[9]]}", "", "5\n6\n9\n"},
        {"{\"items\":[{\"metadata\":{\"generation\":\"12\"},\"ports\":[80]},{\"metadata\":{\"generation\":"
         "\"13\"},\"ports\":[80]}]}",
         "", "12,13\n"},
        {"{\"features\":[{\"geometry\":{\"coordinates\":[8.5,47.25]}},{\"geometry\":{\"coordinates\":[9,46."
         "125]}}]}",
         "", "85,90\n"},
        {"{\"u\":[{\"t\":1.5},{\"t\":2.125}]}", "--column 'u[].t'", "1500,2125\n"},
        {"{\"a\":{\"b\":[{\"id\":\"4\",\"v\":[1]},{\"id\":\"6\",\"v\":[1]}]}}", "", "4,6\n"},
    };
    all_suggest(examples, COUNT_OF(examples));
}

TEST(messages_name_the_real_fault) {
    const example examples[] = {
        {SEARCH, "", "hits.hits[]._id (101, 107), took (3), hits.total.value (2)"},
        {"{\"a\":{\"b\":[\"x\",true]}}", "", "the JSON is valid, but has no column of integers"},
        {"{\"u\":{\"id\":1}}\n{\"u\":{\"id\":2,\"id\":3}}", "--column u.id",
         ":2: a record has the key 'id' twice"},
        {"{\"u\":{\"id\":1}}\n{\"u\":{\"id\":\"x\"}}", "--column u.id", ":2: 'x' is not an integer"},
        {"{\"u\":{\"id\":1}}\n{\"u\":{\"id\" 2}}", "--column u.id", ":2: the JSON is damaged"},
        {"{\"u\":{\"id\":1}}\n{\"u\":{\"id\":2", "--column u.id", ":2: the JSON ends"},
        {"{\"u\":{\"id\":1}}\noops\n", "--column u.id", ":2: 'oops' is not JSON"},
        {"{\"a\":{\"b\":[{\"c\":1},{\"c\":2}", "", "the file is cut short"},
        {"{\"a\":1,\"k\":\"x\"}\n{\"a\":2,\"k\":\"y\"}", "--column a --group-by '[1].k'",
         "selects one record"},
        {"{\"a\":1,\"k\":\"x\"}\n{\"a\":2,\"k\":\"y\"}", "--column '[0].a' --group-by '[1].k'",
         "selects one record"},
        {"{\"u\":[{\"b\":-1.12345678901234567}]}", "--column x.y", "--decimals 17"},
        {"[{\"id\":1},7]", "", "found '7]' among the records"},
    };
    all_refused_with(examples, COUNT_OF(examples));
}

TEST(skipped_values_are_counted_and_doubts_are_warned_of) {
    write_text("in.json", "{\"u\":{\"id\":1}}\n{\"u\":{\"id\":null}}\n{\"u\":null}\n{\"u\":{}}\n{}\n");
    assert_has(expect(0, "bitfloor dump in.json --column u.id").err, "skipped 4 empty cells");
    write_text("in.json", "{\"u\":{\"id\":1}}\n{\"u\":2}\n");
    assert_has(expect(0, "bitfloor dump in.json --column u.id").err, "warning: in.json:2: the path 'u.id'");
    const doubtful_example examples[] = {
        {"{\"prices\":[[10,7],[20,9]]}", "7,10\n9,20\n", "--column 'prices[][0]'", "10,20\n"},
        {"{\"took\":3,\"h\":[{\"id\":5},{\"id\":6}]}\n{\"took\":4,\"h\":[{\"id\":7}]}", "3,4\n",
         "--column 'h[].id'", "5,6\n7\n"},
        {"{\"a\":{\"2020\":5,\"2021\":900,\"id\":1}}", "1,5,900\n", "--column a.id", "1\n"},
        {"{\"r\":[{\"a\":{\"7\":5,\"id\":1}},{\"a\":{\"7\":6,\"id\":2}}]}", "1,5\n2,6\n",
         "--column 'r[].a.id'", "1,2\n"},
        {"{\"a\":{\"0\":{\"v\":1},\"1\":{\"v\":2},\"sum\":{\"v\":3}}}", "1,2,3\n", "--column a.sum.v", "3\n"},
    };
    all_warn(examples, COUNT_OF(examples));
}

TEST(all_columns_keeps_names_apart_from_numbered_keys) {
    const example examples[] = {
        {"{\"2020\":5,\"2021\":900,\"id\":1}", "--all-columns", "5\n900\n1\n"},
        {"{\"2020\":5,\"id\":1}\n{\"2020\":6,\"id\":2}\n", "--all-columns", "5,6\n1,2\n"},
        {"{\"a\":{\"0\":5,\"-1\":6,\"1.5\":7}}", "--all-columns", "5,6,7\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
    expect(0, "(echo '{\"a\":{'; seq 200000 | sed 's/.*/\"&\":&,/'; echo '\"sum\":7}}') > in.json");
    expect(0, "bitfloor dump in.json --all-columns | cmp - <(seq -s, 200000; echo 7)");
    assert_has(expect(0, "bitfloor dump in.json > /dev/null").err, "--column a.sum");
}

TEST(a_shortened_path_warns_of_a_second_array_of_records) {
    write_text("in.json", "{\"a\":[{\"u\":{\"id\":1},\"n\":3}],\"b\":[{\"u\":{\"id\":2},\"n\":4}]}");
    const char *shortened[] = {"u.id", "n", "u.id --column n", "N --column 'a[].u.id'"};
    for (size_t i = 0; i < COUNT_OF(shortened); i++)
        assert_has(expect(0, "bitfloor dump in.json --column %s", shortened[i]).err, "'b' is another");
    assert_lacks(expect(0, "bitfloor dump in.json --column 'a[].u.id'").err, "warning");
    assert_lacks(expect(0, "bitfloor dump in.json --column 'a[].n' --column 'b[].n'").err, "warning");
}

/* The document is several windows long, and one of its keys first appears after the sample. */
TEST(a_long_document_is_read_as_a_stream) {
    expect(0, "(echo '{\"a\":{\"rows\":['; seq -f '{\"\\u00e9\":{\"id\":%%.0f},\"s\":\"]\"},' 200000; "
              "echo '{}],\"late\":[7,8]}}') > in.json");
    expect(0, "bitfloor dump in.json --column 'a.rows[].é.id' | cmp - <(seq -s, 200000)");
    assert_string_equal(expect(0, "bitfloor dump in.json --column a.late").out, "7,8\n");
    assert_has(expect(2, "bitfloor dump in.json --column a.never").err, "there is no column 'a.never'");
}

TEST(objects_and_arrays_may_both_be_documents) {
    write_text("in.json", "{\"d\":[{\"u\":{\"id\":1}},{\"u\":{\"id\":2}}],\"e\":{\"u\":{\"id\":9}}}\n[1]\n");
    assert_string_equal(expect(0, "bitfloor dump in.json --column u.id").out, "1,2\n");
    /* The padding puts the object after the sample. */
    expect(0, "printf '[{\"u\":{\"id\":1},\"k\":7,\"pad\":\"%%2500000s\"}]\\n{\"u\":{\"id\":3},\"k\":7}' > "
              "in.json");
    assert_string_equal(expect(0, "bitfloor dump in.json --column u.id --group-by k").out, "1,3\n");
    assert_string_equal(expect(0, "bitfloor dump in.json --column u.id --group-by '[0].k'").out, "1\n3\n");
}

TEST(depth_is_bounded) {
    expect(0, "printf '{\"a\":%%.0s' $(seq 100000) > in.json");
    assert_has(expect(2, "bitfloor dump in.json --column a.a.b").err, "deeper than the limit");
    assert_has(expect(2, "bitfloor dump in.json --column a$(printf '.a%%.0s' $(seq 99))").err,
               "more than 64 steps");
}

TEST(random_documents_and_paths) {
    expect(0, "python3 -B \"$SOURCE/tests/program/random_json.py\" 0 100");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_select_values),
        cmocka_unit_test(escapes_are_decoded),
        cmocka_unit_test(files_with_one_reading_need_no_path),
        cmocka_unit_test(refusals_suggest_a_command_that_works),
        cmocka_unit_test(messages_name_the_real_fault),
        cmocka_unit_test(skipped_values_are_counted_and_doubts_are_warned_of),
        cmocka_unit_test(all_columns_keeps_names_apart_from_numbered_keys),
        cmocka_unit_test(a_shortened_path_warns_of_a_second_array_of_records),
        cmocka_unit_test(a_long_document_is_read_as_a_stream),
        cmocka_unit_test(objects_and_arrays_may_both_be_documents),
        cmocka_unit_test(depth_is_bounded),
        cmocka_unit_test(random_documents_and_paths),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
