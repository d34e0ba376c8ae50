/* Tables, logs and JSON records: the right column is read, and no row is lost. */
#include "tests/support/examples.h"

#define USUAL_LIST "3,17,1000\n"

TEST(tables) {
    const example examples[] = {
        {"name,id,price\n\"a, \"\"b\"\"\nc\",3,1.5\nd,,2\ne,17,2.25\nf,\"1,000\",3\n", "", USUAL_LIST},
        {"Export;\n;\nName;ID\nZo\xEB;3\nx;17\ny;1000;\n", "", USUAL_LIST},
        {"sep=;\nid;price\n3;1,5\n17;2,5\n1000;0,5\n", "", USUAL_LIST},
        {"name\tid\n\t3\na b\t17\nc\t1000\n", "", USUAL_LIST},
        {"name,id\na,\n//b,3\n# a comment\n# c,17\n#d,1000\n", "", USUAL_LIST},
        {"name,id\n5\" nail,3\n\"b,17\n6\" nail,1000\n", "", USUAL_LIST},
        {"name,id\na,NA\nb,3\nc,\\N\nd,17\ne,NULL\nf,1000.0\n", "", USUAL_LIST},
        {" id | name\n----+-----\n  3 | a\n 17 | \"b\n1000 | c\n(3 rows)\n", "", USUAL_LIST},
        {"+----+---+\n| id | n |\n+----+---+\n|  3 | a |\n| 17 | b |\n| 1000 | c |\n+----+---+\n3 rows in "
         "set (0.01 sec)\n",
         "", USUAL_LIST},
        {"+----+\n| id |\n+----+\n|  3 |\n| 17 |\n| 1000 |\n+----+\n", "", USUAL_LIST},
        {"┌────┬───┐\n│ id │ n │\n├────┼───┤\n│ 3 │ a │\n│ 17 │ b │\n│ 1000 │ c │\n└────┴───┘\n", "",
         USUAL_LIST},
        {"│ id │ n │\n│ int32 │ varchar │\n├────┼───┤\n│ 3 │ a │\n│ 17 │ b │\n│ 1000 │ c │\n", "",
         USUAL_LIST},
        {"| id | n |\n|---:|:--|\n| 3 | a |\n| 17 | b |\n| 1000 | c |\n", "", USUAL_LIST},
        {"id   name\n3    a\n17   b\n1000 c\n", "", USUAL_LIST},
        {"time (ms),name\n3,a\n17,b\n1000,c\n", "", USUAL_LIST},
        {"a,ID\n1,3\n2,17\n4,1000\n", "--column id", USUAL_LIST},
        {"# a,id\n1,3\n2,17\n4,1000\n", "--column id", USUAL_LIST},
        {"id,2020\n3,1\n17,2\n1000,3\n", "--column id", USUAL_LIST},
        {"1,3\n2,17\n4,1000\n", "--column 2", USUAL_LIST},
        {"1 3\n2 17\n4 1000\n", "--column 2", USUAL_LIST},
        {"a,3\nb,17\nc,1000\n", "--format table", USUAL_LIST},
        {"a,b\n3,17\n5,4\n", "--format lists", "3,17\n4,5\n"},
        {"user id\n3\n17\n1000\n", "--column 'user id'", USUAL_LIST},
        {"n;id\na;3\nb;17\nc;1.000\n", "--column id --format thousands", USUAL_LIST},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(ambiguous_or_damaged_tables_are_refused) {
    const example examples[] = {
        {"id,n,score\n3,a,1\n", "", "1 'id' (integers), 2 'n', 3 'score' (integers)"},
        {"id,score\n3,1\n1x,2\n5,3\n", "", "--column"},
        {"id,n\n3,a\n", "--column idd", "no column 'idd'"},
        {"id,n\n3,a\n", "--column 3", "no column '3'"},
        {"n,id\n\"a\nb\",3\nc,4\nd,x\n", "", ":5: 'x'"},
        {"n,id\na,3\nb,1,000\n", "", ":3: the row has 3 cells where the table has 2"},
        {"n,id\na,3\n\"b,4\nc,5\nd\",6\n", "", ":3: a quote here is closed 2 lines later"},
        {"n,id\na,3\nb,4\nTotal,7\n", "", ":4: the last row looks like a total"},
        {"n,id\na,3\nb,4\nc", "", ":4:"},
        {"a,3\nb,4\n", "", "--column"},
        {",name\n0,a\n1,b\n", "", "only its row numbers"},
        {"\"\",\"x\"\n\"1\",2.5\n\"2\",3.5\n", "", "only its row numbers"},
        {"k,id\na,3\n", "--group-by key", "no column 'key'"},
        {"id\n3\n1,234\n", "", "thousands"},
        {"n id\na 03/04/2031 10:00\n#red _03/04/2031 10:01\n", "--time-format '%d/%m/%Y %R'", ":3:"},
        {"[[1c, :2f]]", "--hex", "belongs to no list"},
    };
    all_refused_with(examples, COUNT_OF(examples));
}

TEST(row_numbers_are_not_the_data) {
    const example examples[] = {
        {",id\n0,3\n1,17\n2,1000\n", "", USUAL_LIST},
        {",0\n0,3\n1,17\n2,1000\n", "", USUAL_LIST},
        {"Unnamed: 0,id\n0,3\n1,17\n2,1000\n", "", USUAL_LIST},
        {"\"\",\"x\"\n\"1\",3\n\"2\",17\n\"3\",1000\n", "", USUAL_LIST},
        {"\"x\"\n\"1\" 3\n\"2\" 17\n\"3\" 1000\n", "", USUAL_LIST},
        {"     id\n0     3\n1    17\n2  1000\n", "", USUAL_LIST},
        {"0       3\n1      17\n2    1000\nName: id, dtype: int64\n", "", USUAL_LIST},
        {"0       3\n1      17\n2    1000\ndtype: int64\n", "", USUAL_LIST},
        {"id,name\n1,a\n2,b\n3,c\n", "", "1,2,3\n"},
        {",id\n0,3\n1,17\n", "--column 1", "0,1\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(a_log_keeps_its_first_rows) {
    const example examples[] = {
        {"3 service has started\n17 up\n1000 disk is nearly full, again\n", "--column 1", USUAL_LIST},
        {"INFO 3 starting the whole thing\nWARN 17 slow\nINFO 1000 5 rows written\n", "--column 2",
         USUAL_LIST},
        {"2031-03-04 10:00:01,250 INFO up\n2031-03-04 10:00:02,000 WARN a \"slow disk\n", "--column 1",
         "1930384801250,1930384802000\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(hex_words_in_prose_make_no_columns) {
    const example examples[] = {
        {"INFO 19 up\nWARN 23 a; b | c\nINFO 3f a; b | c\n", "--hex --column 2", "25,35,63\n"},
        {"name|id\nann|ab\nbo|cd\n", "--hex --column 2", "171,205\n"},
        {"addr\n1f\n20\n", "--hex", "31,32\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(groups_come_in_order_of_first_appearance) {
    const example examples[] = {
        {"term,doc\nb,9\na,2\nb,4\n,5\n", "--group-by term", "4,9\n2\n5\n"},
        {"#chrom\tstart\tend\nchr2\t7\t9\nchr1\t5\t8\nchr2\t3\t4\n", "--group-by chrom --column start",
         "3,7\n5\n"},
        {"track name=x\nchr2\t7\t9\nchr1\t5\t8\nchr2\t3\t4\n", "--group-by 1 --column 3", "4,9\n8\n"},
        {"k,ids\na,5-7\nb,1\na,2\n", "--group-by 1", "2,5,6,7\n1\n"},
        {"{\"k\": \"b\", \"v\": 9}\n{\"v\": 2, \"k\": \"a\"}\n{\"k\": \"b\", \"v\": 4}\n", "--group-by k",
         "4,9\n2\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
    assert_has(expect(0, "printf '5 5 3\\n1 2\\n1 3\\n2 5\\n' | bitfloor dump - --group-by 1 --column 2").err,
               "warning: stdin:1: the first row has 3 cells");
    expect(0, "seq 0 299999 | awk '{print $1 %% 1000, $1}' | bitfloor dump - --group-by 1 --column 2 | "
              "cmp - <(for i in {0..999}; do seq -s, $i 1000 299999; done)");
}

TEST(json_records) {
    const example examples[] = {
        {"[{\"id\": 3, \"n\": \"a\"},\n {\"n\": \"}\\\"\", \"id\": 17}, {\"id\": null}, {\"id\": 1000}]", "",
         USUAL_LIST},
        {"{\"id\":3,\"o\":{\"id\":5}}\n{\"id\":17,\"o\":{\"id\":6}}\n{}\n{\"id\":1000}\n", "--column id",
         USUAL_LIST},
        {"```json\n[{\"id\": 3,}, {\"id\": 17}, {\"id\": 1000},]\n```\n", "", USUAL_LIST},
        {"{\"count\": 3, \"data\": [{\"id\": 3}, {\"id\": 17}, {\"id\": \"1000\"}]}", "", USUAL_LIST},
        {"{\"id\": 18446744073709551615}\n{\"id\": 9007199254740993}\n", "",
         "9007199254740993,18446744073709551615\n"},
        {"{\"t\": \"a\", \"docs\": [3, 17]}\n{\"t\": \"b\", \"docs\": [1000]}\n", "", "3,17\n1000\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
    const example refused[] = {
        {"{\"a\": 1, \"b\": 2}\n{\"a\": 3, \"b\": 4}\n", "", "1 'a' (integers), 2 'b' (integers)"},
        {"{\"id\": 1}\n{\"id\": 2}\n{\"id\": 2.5}\n", "--column id", ":3: '2.5' is a fraction"},
        {"{\"id\": 1}\n{\"id\": 2, \"id\": 3}\n", "", ":2: a record has the key 'id' twice"},
        {"[{\"id\": 1},\n{\"id\": 2}", "", ":2:"},
    };
    all_refused_with(refused, COUNT_OF(refused));
}

TEST(a_refused_table_comes_with_a_command_that_reads_it) {
    const remedy_example examples[] = {
        {",my id,score\n0,3,1\n1,17,2\n", "", "several columns", "3,17\n"},
        {"id,n\n3,a\n", "--column idd", "no column 'idd'", "3\n"},
        {"a,3\nb,4\n", "", "no header", "3,4\n"},
        {"name,id\nann\1,3\nbo lee,4\n", "", "control characters", "3,4\n"},
        {"k,a,b\n1,5,6\n2,7,8\n1,9,9\n", "--group-by k", "several columns", "5,9\n7\n"},
        {"n,id\na,3\nb,4\nTotal,7\n", "", "total", "3,4,7\n"},
        /* The digits after a decimal comma are no values. */
        {"1930000001;3,5;7,25\n1930000061;4,25;8,5\n", "", "2 (fractions)", "1930000001,1930000061\n"},
        {"zeit;wert\n1930000001,250;3,5\n1930000002,500;4,25\n", "--column 1", "10^3",
         "1930000001250,1930000002500\n"},
        {"zeit;wert\n1,25;3,5\n2,5;4,25\n", "", "(fractions)", "125,250\n"},
        {"17,250 GET /a\n18,500 GET /b\n", "--column 1", "10^3", "17250,18500\n"},
        /* A node is not part of its own list. */
        {"10\t1,4,9\n11\t0,2\n", "", "2 (lists)", "1,4,9\n0,2\n"},
        {"10 1,4,9\n11 0,2\n", "", "2 (lists)", "1,4,9\n0,2\n"},
        {"10\t1 4 9\n11\t0 2\n", "", "2 (lists)", "1,4,9\n0,2\n"},
        /* Logs */
        {"level=info id=17\nlevel=info id=19\n", "--column id", "--extract", "17,19\n"},
        {"[Tue Mar 04 10:00:01 2031] up\n[Tue Mar 04 10:00:04 2031] down\n", "", "--extract",
         "1930384801,1930384804\n"},
        {"2031-03-04 10:00:01 failed\nTraceback (most recent call last):\n2031-03-04 10:00:04 done\n",
         "--column 1", ":2: 'Traceback'", "1930384801,1930384804\n"},
    };
    all_remedied(examples, COUNT_OF(examples));
}

TEST(cells_may_be_lists_and_contain_commas) {
    const example examples[] = {
        {"term,docs\nfoo,\"[1,4,9]\"\nbar,\"[0,2]\"\n", "", "1,4,9\n0,2\n"},
        {"term,docs\na,\"1,4,9\"\nb,\"0,2\"\nc,7\n", "", "1,4,9\n0,2\n7\n"},
        {"term,docs\na,1;4;9\nb,0;2\n", "", "1,4,9\n0,2\n"},
        {"10\t1,4,9\n11\t0,2\n", "--format lists", "1,4,9,10\n0,2,11\n"},
        {"Room 10,5\nRoom 11,6\n", "--column 2", "5,6\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(the_sizes_of_a_matrix_market_file_are_not_data) {
    const example examples[] = {
        {"%%MatrixMarket matrix coordinate real general\n% a comment\n9 2 3\n3 1 0.5\n7 1 1.5\n2 2 -1\n",
         "--group-by 2 --column 1", "3,7\n2\n"},
        {"%%MatrixMarket matrix array integer general\n%comment\n3 1\n3\n17\n1000\n", "", USUAL_LIST},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(duckdb_tables_of_any_type) {
    /* A type, a cell as DuckDB draws it, the options, and the value. */
    const char *columns[][4] = {
        {"timestamp with time zone", "2031-03-04 11:00:01+01", "", "1930384801\n"},
        {"timestamp_ns", "2031-03-04 10:00:01.123456781", "", "1930384801123456781\n"},
        {"double", "17.0", "", "17\n"},
        {"decimal(10,2)", "1.25", "--decimals 2", "125\n"},
        {"int64[]", "[3, 17]", "", "3,17\n"},
    };
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const char *text = say("┌───┬───┐\n│ x │ n │\n│ %s │ varchar │\n├───┼───┤\n│ %s │ a │\n├───┴───┤\n"
                               "│ 1 rows  2 columns │\n└───────┘\n",
                               columns[i][0], columns[i][1]);
        all_read_as(&(example){text, columns[i][2], columns[i][3]}, 1);
    }
    all_refused_with(
        &(example){"│ i │\n│ int64 │\n├───┤\n│ 0 │\n│ · │\n│ 99 │\n└───┘\n 100 rows\n (2 shown)\n", "",
                   ":5: '·' stands for rows that were not printed"},
        1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables),
        cmocka_unit_test(a_refused_table_comes_with_a_command_that_reads_it),
        cmocka_unit_test(cells_may_be_lists_and_contain_commas),
        cmocka_unit_test(the_sizes_of_a_matrix_market_file_are_not_data),
        cmocka_unit_test(duckdb_tables_of_any_type),
        cmocka_unit_test(ambiguous_or_damaged_tables_are_refused),
        cmocka_unit_test(row_numbers_are_not_the_data),
        cmocka_unit_test(a_log_keeps_its_first_rows),
        cmocka_unit_test(hex_words_in_prose_make_no_columns),
        cmocka_unit_test(groups_come_in_order_of_first_appearance),
        cmocka_unit_test(json_records),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
