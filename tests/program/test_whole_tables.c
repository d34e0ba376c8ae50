/* Several columns in one pass, and the columnar formats as far as they can be tested without their tools.
 * tests/columnar/ has the tests that need pyarrow and duckdb. */
#include "common/memory.h"
#include "common/random.h"
#include "datasets/readers/read.h"
#include "tests/support/examples.h"

static const char orders[] = "id,day,price,name,count,shop\n"
                             "9,2031-03-04,1.5,tea,-3,a\n"
                             "7,,2.25,cake,4,b\n"
                             "8,2031-03-05,3,jam,5,a\n";

TEST(each_column_of_a_text_is_a_dataset) {
    const example examples[] = {
        {orders, "--all-columns", "7,8,9\n1930348800,1930435200\n-3,4,5\n"},
        {orders, "--column count --column 1 --keep-order", "-3,4,5\n9,7,8\n"},
        {orders, "--column id --column id", "7,8,9\n"},
        {orders, "--all-columns --group-by shop --keep-order", "9,8\n7\n1930348800,1930435200\n\n-3,5\n4\n"},
        {orders, "--all-columns --decimals 2", "7,8,9\n1930348800,1930435200\n150,225,300\n-3,4,5\n"},
        {orders, "--column id --column day --decimals 1", "70,80,90\n1930348800,1930435200\n"},
        {"n\tat\n1\t04/03/2031\n", "--all-columns --time-format %d/%m/%Y", "1\n1930348800\n"},
        {"a;b\n1;2,5\n3;4,25\n", "--all-columns --decimals 2", "1,3\n250,425\n"},
        {"n,at,price\n1,04/03/2031,2.5\n2,05/03/2031,3\n",
         "--all-columns --decimals 2 --time-format %d/%m/%Y", "1,2\n1930348800,1930435200\n250,300\n"},
        {"at;mask\n04.03.2031;ff\n", "--column mask --column at --hex --time-format %d.%m.%Y",
         "255\n1930348800\n"},
        {"{\"n\":1,\"at\":\"04/03/2031\",\"price\":2.5}\n{\"n\":2,\"at\":\"05/03/2031\",\"price\":3}\n",
         "--all-columns --decimals 2 --time-format %d/%m/%Y", "1,2\n1930348800,1930435200\n250,300\n"},
        {"\"size (\"\")\",n\n3,4\n", "--column n --column 'size (\")'", "4\n3\n"},
        {"\"size (\"\")\",n\n3,4\n", "--column 'size (\"\")'", "3\n"},
        {"3,17\n4,18\n", "--all-columns", "3,4\n17,18\n"},
        {"a 3 17\nb 4 18\n", "--column 3 --column 2", "17,18\n3,4\n"},
        {"id,id,tags\n1,2,\"[3, 4]\"\n5,6,[7]\n", "--all-columns", "1,5\n2,6\n3,4\n7\n"},
        {"id,gain,phone\n1,(3),555 123 4567\n2,4,555 123 4568\n3,5,\n", "--all-columns", "1,2,3\n"},
        {"id,ids\n1,4 5 6\n2,7\n", "--all-columns --format lists", "1\n2\n4,5,6\n7\n"},
        {" a | b\n---+---\n 1 | 2\n(1 row)\n", "--all-columns", "1\n2\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(each_path_of_json_is_a_dataset) {
    static const char records[] = "{\"a\":1,\"u\":{\"id\":5},\"t\":[],\"k\":\"x\"}\n"
                                  "{\"k\":\"y\",\"a\":2,\"t\":[3,4],\"items\":[{\"p\":7},{\"p\":8}]}\n"
                                  "{\"a\":null,\"u\":{\"id\":6},\"t\":null,\"k\":\"x\"}\n";
    const example examples[] = {
        {records, "--all-columns", "1,2\n5,6\n\n3,4\n7,8\n"},
        {records, "--column t --column u.id --column 1", "\n3,4\n5,6\n1,2\n"},
        {records, "--all-columns --group-by k", "1\n2\n5,6\n\n\n3,4\n\n7,8\n"},
        {"{\"n\":2,\"data\":[{\"x\":1,\"y\":2},{\"x\":3,\"y\":4}]}", "--all-columns", "1,3\n2,4\n"},
        {"{\"n\":2,\"data\":[{\"x\":1,\"y\":2},{\"x\":3,\"y\":4}]}", "--column y --column x", "2,4\n1,3\n"},
        {"[[1,2],[3,4]]", "--all-columns", "1,3\n2,4\n"},
        {"{\"a\":{\"0\":1,\"1\":2},\"b\":{\"0\":3,\"1\":4}}", "--all-columns", "1,2\n3,4\n"},
        {"{\"a\":1,\"b\":2}\n{\"a\":3,\"b\":[4]}\n{\"a\":5,\"c\":6,\"c\":7}\n", "--all-columns", "1,3,5\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
    write_text("in.json", records);
    assert_has(expect(0, "bitfloor dump in.json --all-columns").err,
               "  first values: 5, 6\n  skipped 1 null\n");
}

TEST(mistakes_are_named) {
    const example examples[] = {
        {orders, "--column id --column name", "column 'name' of in.txt:2: 'tea' is not an integer"},
        {orders, "--column id --column cost", "there is no column 'cost'"},
        {orders, "--all-columns --column id", "only one of --all-columns and --column"},
        {orders, "--all-columns --extract 1", "--extract"},
        {"a,b\n1.5,x\n2.5,y\n", "--all-columns",
         "no column has integers or times. The columns are: a (floats)"},
        {"a,b\n1,2\n3,4,5\n6,7\n", "--all-columns", "in.txt:3: the row has 3 cells"},
        {"k,a,b\nx,1,2\nTotal,1,2\n", "--all-columns", "looks like a total"},
        {"{\"a\":1}\n{\"a\":2}\n", "--column a --column b", "there is no column 'b'"},
        {"{\"a\":1,\"b\":2}\n{\"a\":[3],\"b\":4}\n", "--column a --column b", "in.txt:2: 'a' is an array"},
        {"{\"a\":[1,2]}\n{\"a\":[3]}\n", "--column 'a[0]' --column 'a[]'", "overlaps"},
        {"{\"a\":1}\n{\"a\":2\n", "--all-columns", "closing brace"},
        {"{\"a\":1,\"g\":1}\n{\"a\":2,\"g\":2,\"g\":1}\n", "--all-columns --group-by g",
         "in.txt:2: 'g' occurs twice"},
        {"{\"a\":1,\"b\":2,\"g\":{\"k\":1},\"g\":{\"k\":2}}\n{\"a\":3,\"b\":4}\n",
         "--column a --column b --group-by g.k", "in.txt:1: 'g' occurs twice"},
        {"[(1, 2), (3, 4)]", "--all-columns", "one column at a time"},
        {"1234", "--all-columns --format u32", "--all-columns applies to tables"},
    };
    all_refused_with(examples, COUNT_OF(examples));
    write_text("in.txt", orders);
    assert_has(expect(2, "bitfloor pack in.txt --all-columns --out all.bf").err, "with one --column");
    expect(0, "test ! -e all.bf");
}

/* The sample that decides on the columns ends long before the last row. */
TEST(a_column_that_changes_late_is_left_out) {
    const char *cells[] = {"1.5", "word", "3-5", "2031-03-04", "18446744073709551616"};
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        printed done =
            expect(0,
                   "{ echo a,b,c; seq 12000 | sed 's/.*/&,&,/'; echo 12001,%s,7; } | gzip -1 > late.gz;"
                   "bitfloor dump - --all-columns < late.gz | sed 's/.*,//'",
                   cells[i]);
        assert_string_equal(done.out, "12001\n7\n");
        assert_has(done.err, "left out 1 of 3 columns: b (stdin");
        assert_has(done.err, ":12002: ");
    }
    assert_has(expect(2, "bitfloor dump late.gz --column a --column b").err, "column 'b' of late.gz");
    printed done = expect(0, "{ seq 90000 | sed 's/.*/{\"a\":&,\"b\":&,\"t\":[]}/'; "
                             "echo '{\"a\":90001,\"b\":0.5,\"t\":[4],\"new\":7}'; } | "
                             "bitfloor dump - --all-columns | sed 's/.*,//' | uniq -c | tr -s ' '");
    assert_string_equal(done.out, " 1 90001\n 90000 \n 1 4\n 1 7\n");
    assert_has(done.err, "b (stdin:90001: '0.5'");
    assert_has(done.err, "skipped 90,000 nulls");
}

TEST(parts_are_matched_by_the_names_of_their_columns) {
    expect(0, "mkdir parts; cd parts; touch _SUCCESS; printf 'a,b,c\\n1,2,3\\n' > 1.csv;"
              "printf 'd,c,b,a\\n4,x,5,6\\n' | gzip > 2.csv.gz; tar -cf ../parts.tar 2.csv.gz 1.csv");
    const char *inputs[] = {"parts", "parts.tar"};
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        assert_string_equal(expect(0, "bitfloor dump %s --column a --column b", inputs[i]).out,
                            "1\n6\n2\n5\n");
    printed done = expect(0, "bitfloor dump parts --all-columns");
    assert_string_equal(done.out, "1\n6\n2\n5\n4\n");
    assert_has(done.err, "left out 1 of 4 columns: c (text)");
    assert_has(expect(2, "bitfloor dump parts --column a --column d").err, "1.csv: there is no column 'd'");
}

TEST(a_run_names_its_columns_and_shards_cover_them) {
    write_text("orders.csv", orders);
    const char *run = "bitfloor run orders.csv --keep-order --no-time --codec varint";
    const char *names =
        "python3 -c 'import csv, sys; print(*sorted(row[\"dataset\"] for name in sys.argv[1:] "
        "for row in csv.DictReader(open(name + \"/results.csv\"))))'";
    assert_string_equal(expect(0, "%s --column id --out one >&2; %s one", run, names).out, "orders.csv\n");
    assert_string_equal(
        expect(0, "for k in 1 2; do %s --all-columns --shard $k/2 --out s$k >&2; done; %s s1 s2", run, names)
            .out,
        "orders.csv:count orders.csv:day orders.csv:id\n");
}

/* Each column must come out as it does when it is read alone. */
TEST(several_columns_equal_single_ones) {
    static const char *const cells[][4] = {{"1", "70000000000", "-4", ""},
                                           {"2031-03-04", "2031-03-04T10:00:01.25Z", "", "1969-01-01"},
                                           {"5", "5.0", "0x11", "NA"}};
    const char *names[] = {"a", "b", "c"};
    for (uint64_t round = 0, seed = 1; round < 200; round++) {
        bool is_json = round % 2;
        const char *text =
            is_json ? "{\"a\":1,\"b\":\"2031-03-04\",\"c\":1,\"k\":0}\n" : "a,b,c,k\n1,2031-03-04,1,0\n";
        for (size_t row = 0; row < round / 8; row++) {
            uint64_t draw = next_random(&seed);
            const char *a = cells[0][draw % 4], *b = cells[1][draw / 4 % 4], *c = cells[2][draw / 16 % 4];
            unsigned key = (unsigned)(draw / 64 % 3);
            text = is_json ? say("%s{\"k\":%u,\"a\":\"%s\",\"b\":\"%s\",\"c\":\"%s\"}\n", text, key, a, b, c)
                           : say("%s%s,%s,%s,%u\n", text, a, b, c, key);
        }
        read_options options = {.group_by = round & 2 ? "k" : NULL, .keeps_order = round & 4};
        read_table table;
        assert_true(read_columns_from("t", text, strlen(text), &options, (words){0}, &table));
        assert_int_equal(table.count, options.group_by ? 3 : 4);
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            dataset alone;
            read_account account;
            options.column = names[i];
            assert_true(read_dataset_from("t", text, strlen(text), &options, &alone, &account));
            assert_int_equal(dataset_checksum(&alone), dataset_checksum(&table.items[i].data));
            const size_t *skipped = table.items[i].account.skipped;
            assert_int_equal(account.skipped[SKIPPED_EMPTY_CELL],
                             skipped[SKIPPED_EMPTY_CELL] + skipped[SKIPPED_NULL]);
            dataset_free(&alone);
        }
        for (size_t i = 0; i < table.count; i++) dataset_free(&table.items[i].data);
        free(table.items);
    }
}

/* Each of the columns alone would fit. */
TEST(the_columns_share_the_memory) {
    enum { ROWS = 100000 };
    static const char row[] = "1,2,3,4,5,6,7,8\n";
    size_t memory = usable_memory(), size = strlen(row);
    char *text = allocate(ROWS, size);
    for (size_t i = 0; i < ROWS; i++) memcpy(text + i * size, row, sizeof row - 1);
    read_table table;
    set_usable_memory(6 << 20);
    bool ok = read_columns_from("t", text, ROWS * size, &(read_options){0}, (words){0}, &table);
    set_usable_memory(memory);
    free(text);
    assert_false(ok);
    assert_has(failure(), "exceed their share of 2 MiB");
}

TEST(a_missing_tool_is_named) {
    const char *cases[][2] = {
        {"PAR1\\0\\0", "pyarrow or the duckdb program, but neither is installed"},
        {"ARROW1\\0\\0", "an Arrow or Feather file, which is read through pyarrow, but"},
        {"\\377\\377\\377\\377\\170\\0\\0\\0\\20\\0\\0\\0", "an Arrow or Feather file"},
        {"ORC\\0\\0", "an ORC file"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *message =
            expect(2, "printf '%s' | PYTHON=./none DUCKDB=./none bitfloor dump - --all-columns", cases[i][0])
                .err;
        assert_has(message, cases[i][1]);
        assert_has(message, "pip install pyarrow");
    }
    assert_has(expect(2, "printf 'PAR1\\0' | bitfloor dump - --format lists").err, "leave out --format");
}

/* A script stands in for pyarrow. It describes one column "a", and then runs the code of a case. */
TEST(a_tool_that_fails_gives_no_values) {
    const char *cases[][2] = {{"echo 1; kill -KILL $$", "died (Killed"},
                              {"echo 1; echo 'bad page' >&2; exit 1", "pyarrow cannot read it: bad page"},
                              {"echo 1; exit 3", "exited with status 3"},
                              {"printf '1\\n23'", "malformed in row 2"},
                              {"printf '1\\t2\\n'", "pyarrow cannot read it"},
                              {"printf '1][2\\n'", "pyarrow cannot read it"},
                              {"printf '[1\\n'", "malformed in row 1"}};
    const char *run = "chmod +x tool; printf 'PAR1\\0' | PYTHON=./tool bitfloor dump -";
    const char *start = "#!/bin/sh\nprintf '61\\tintegers\\t0\\t0\\t9\\nend\\n'; read -r request\n";
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("tool", say("%s%s\n", start, cases[i][0]));
        printed done = expect(2, "%s", run);
        assert_has(done.err, cases[i][1]);
        assert_string_equal(done.out, "");
    }
    write_text("tool", say("%sprintf '5\\nNULL\\n-2\\n'\n", start));
    assert_string_equal(expect(0, "%s", run).out, "-2,5\n");
    write_text("tool", "#!/bin/sh\n");
    assert_has(expect(2, "%s", run).err, "gave no answer");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_column_of_a_text_is_a_dataset),
        cmocka_unit_test(each_path_of_json_is_a_dataset),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(a_column_that_changes_late_is_left_out),
        cmocka_unit_test(parts_are_matched_by_the_names_of_their_columns),
        cmocka_unit_test(a_run_names_its_columns_and_shards_cover_them),
        cmocka_unit_test(several_columns_equal_single_ones),
        cmocka_unit_test(the_columns_share_the_memory),
        cmocka_unit_test(a_missing_tool_is_named),
        cmocka_unit_test(a_tool_that_fails_gives_no_values),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
