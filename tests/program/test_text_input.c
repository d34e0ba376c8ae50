/* Text as people save it: the same lists as from a clean file, or a message that names the cause. */
#include "tests/support/shell.h"

typedef struct {
    const char *text, *options, *wanted;
} example;

static void all_read_as(const example *examples, size_t count) {
    for (const example *one = examples; one < examples + count; one++) {
        write_text("in.txt", one->text);
        printed said = expect(0, "bitfloor dump in.txt %s || true", one->options);
        if (strcmp(said.out, one->wanted) != 0)
            fail_msg("%s\nis read as\n%s%s", one->text, said.out, said.err);
    }
}

static void all_refused_with(const example *examples, size_t count) {
    for (const example *one = examples; one < examples + count; one++) {
        write_text("in.txt", one->text);
        printed said = expect(0, "bitfloor dump in.txt %s || echo $?", one->options);
        if (strcmp(said.out, "2\n") != 0 || !strstr(said.err, one->wanted))
            fail_msg("%s\nlacks '%s':\n%s%s", one->text, one->wanted, said.out, said.err);
    }
}

#define SAME "3,17,1000\n"

TEST(plain_values) {
    const example examples[] = {
        {"3\n17\n1000", "", SAME},
        {"\xEF\xBB\xBF"
         "3\r\n17\r\n1000\r\n",
         "", SAME},
        {"3\r17\r1000\r", "", SAME},
        {"\n  +3,\n\t017 # prime\n\n\"1,000\"\n", "", SAME},
        {"3; 17;1000;", "", SAME},
        {"0x3 1.7e+01 1000.00", "", SAME},
        {"Ids of 3 March\n=====\nid\n1000\n17\n3\n(3 rows)\n", "", SAME},
        {"My ids\n3, 17, 1000\n", "", SAME},
        {"3.000\n17.000\n1000.000\n", "", SAME},
        {"100,200,300\n", "", "100,200,300\n"},
        {"5\n6\n3,17\n9\n", "", "5\n6\n3,17\n9\n"},
        {"3,17\n1000\n", "--format values", SAME},
        {"1,000\n2,500\n", "--format lists", "0,1\n2,500\n"},
        {"n\n3\n17\n1.000\n", "--format thousands", SAME},
        {"3\n17\n1\xC2\xA0"
         "000\n",
         "--format thousands", SAME},
        {"9007199254740993\n18446744073709551615\n", "", "9007199254740993,18446744073709551615\n"},
        {"7\n-9223372036854775808\n\xE2\x88\x92"
         "2\n-0\n",
         "", "-9223372036854775808,-2,0,7\n"},
        {"1e10\n1.23456789012e11\n", "", "10000000000,123456789012\n"},
        {"3\n3\n17\n1000\n", "--unique --block 2", "3,17\n1000\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(bad_values_are_never_skipped) {
    const example examples[] = {
        {"3\n17\n25O\n", "", "in.txt:3: '25O'"},
        {"25O\n3\n", "", "in.txt:1: '25O'"},
        {"l7\n3\n", "", "in.txt:1: 'l7'"},
        {"3\nNaN\n5\n", "", ":2: 'NaN'"},
        {"3\n#N/A\n5\n", "", ":2: '#N/A'"},
        {"3\n-\n5\n", "", ":2: '-'"},
        {"3\n2.5\n", "", ":2: '2.5' is a fraction"},
        {"1e-1\n", "", "fraction"},
        {"18446744073709551616\n", "", "64 bits"},
        {"0x10000000000000000\n", "", "64 bits"},
        {"1.23457E+11\n", "", "rounded"},
        {"9.007199254740993000e+15\n", "", "rounded"},
        {"9223372036854775808\n-1\n", "", ":2: the earlier value"},
        {"-1\n128\n", "--width 8", ":2: 128 does not fit in 8 bits with a sign"},
        {"999\n1,234\n5,678\n", "", ":2: this may be one value with thousands"},
        {"1 234\n5 678\n", "", "--format lists"},
        {"1,000", "", "--format thousands"},
        {"3\n1.000\n", "", ":2: the point before 000"},
        {"# nothing\n", "", "no integers"},
    };
    all_refused_with(examples, COUNT_OF(examples));
}

TEST(tables) {
    const example examples[] = {
        {"name,id,price\n\"a, \"\"b\"\"\nc\",3,1.5\nd,,2\ne,17,2.25\nf,\"1,000\",3\n", "", SAME},
        {"Export;\n;\nName;ID\nZo\xEB;3\nx;17\ny;1000;\n", "", SAME},
        {"sep=;\nid;price\n3;1,5\n17;2,5\n1000;0,5\n", "", SAME},
        {"name\tid\n\t3\na b\t17\nc\t1000\n", "", SAME},
        {"name,id\na,\nb,3\n# e,9\nc,17\n#d,1000\n", "", SAME},
        {" id | name\n----+-----\n  3 | a\n 17 | \"b\n1000 | c\n(3 rows)\n", "", SAME},
        {"+----+---+\n| id | n |\n+----+---+\n|  3 | a |\n| 17 | b |\n| 1000 | c |\n+----+---+\n3 rows in "
         "set (0.01 sec)\n",
         "", SAME},
        {"+----+\n| id |\n+----+\n|  3 |\n| 17 |\n| 1000 |\n+----+\n", "", SAME},
        {"┌────┬───┐\n│ id │ n │\n├────┼───┤\n│ 3 │ a │\n│ 17 │ b │\n│ 1000 │ c │\n└────┴───┘\n", "", SAME},
        {"| id | n |\n|---:|:--|\n| 3 | a |\n| 17 | b |\n| 1000 | c |\n", "", SAME},
        {"id   name\n3    a\n17   b\n1000 c\n", "", SAME},
        {"time (ms),name\n3,a\n17,b\n1000,c\n", "", SAME},
        {"a,ID\n1,3\n2,17\n4,1000\n", "--column id", SAME},
        {"# a,id\n1,3\n2,17\n4,1000\n", "--column id", SAME},
        {"id,2020\n3,1\n17,2\n1000,3\n", "--column id", SAME},
        {"1,3\n2,17\n4,1000\n", "--column 2", SAME},
        {"1 3\n2 17\n4 1000\n", "--column 2", SAME},
        {"user id\n3\n17\n1000\n", "--column 'user id'", SAME},
        {"n;id\na;3\nb;17\nc;1.000\n", "--column id --format thousands", SAME},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(doubtful_tables) {
    const example examples[] = {
        {"id,n,score\n3,a,1\n", "", "1 'id' (integers), 2 'n', 3 'score' (integers)"},
        {"id,score\n3,1\n1x,2\n5,3\n", "", "--column"},
        {"id,n\n3,a\n", "--column idd", "no column 'idd'"},
        {"id,n\n3,a\n", "--column 3", "no column '3'"},
        {"n,id\n\"a\nb\",3\nc,4\nd,x\n", "", ":5: 'x'"},
        {"n,id\na,3\nb,1,000\n", "", ":3: 3 cells where the table has 2"},
        {"n,id\na,3\n\"b,4\n", "", ":3: a quote is not closed"},
        {"n,id\na,3\nb,4\nTotal,7\n", "", ":4: the last row looks like a total"},
        {"n,id\na,3\nb,4\nc", "", ":4:"},
        {"a,3\nb,4\n", "", "--column"},
        {"   id\n0   3\n1  17\n", "", ":2: 2 cells where the table has 1"},
        {"id\n3\n1,234\n", "", "thousands"},
    };
    all_refused_with(examples, COUNT_OF(examples));
}

TEST(brackets) {
    const example examples[] = {
        {"[3, 17,\n 1000]", "", SAME},
        {"[[3,17],[],\n[1000]]", "", "3,17\n\n1000\n"},
        {"{\"a\": [3, 17], \"7\": [\"1000\"], \"name\": \"x\"}", "", "3,17\n1000\n"},
        {"ids = {1000, 3, 17}\n", "", SAME},
        {"array([   3,   17, 1000], dtype=uint64)", "", SAME},
        {"[  3  17 1000]\n[5]\n", "", SAME "5\n"},
        {"c(3, 17, 1000)", "", SAME},
    };
    all_read_as(examples, COUNT_OF(examples));
    const example refused[] = {
        {"[3, 17", "", "cut short"},
        {"[3,\n17)", "", ":2: this ')'"},
        {"[1, [2]]", "", "outside the innermost"},
        {"[1] 3 17\n[3] 1000\n", "", "outside the innermost"},
        {"[1, 2, ..., 9]", "", "not printed"},
        {"[{\"id\": 1}, {\"id\": 2}]", "", "records"},
        {"[1, null]", "", "'null'"},
    };
    all_refused_with(refused, COUNT_OF(refused));
}

#define MD5_A "0cc175b9c0f1b6a831c399e269772661"
#define MD5_B "92eb5ffee6ae2fec3ad71c777531578f"

TEST(hashes_keep_their_width) {
    const example examples[] = {
        {MD5_B "  b [1].txt\n" MD5_A "\n" MD5_B "\n", "--unique", MD5_A "," MD5_B "\n"}};
    all_read_as(examples, COUNT_OF(examples));
    const example refused[] = {{MD5_A "\n" MD5_B "00000000\n", "", ":2: the dataset mixes"},
                               {MD5_A "\n92eb5ffe\n", "", ":2:"}};
    all_refused_with(refused, COUNT_OF(refused));

    /* Two hashes that differ only below the top 64 bits: 2 x 8 bytes for the codec, 2 x 8 as they are. */
    expect(0, "printf '%%s\\n' " MD5_A
              " 0cc175b9c0f1b6a80000000000000000 | bitfloor run - --codec copy --no-time --out h");
    const char *wanted[][2] = {
        {"dataset", "stdin"}, {"status", "ok"}, {"width", "128"}, {"bytes", "32"}, {"bound_bits", "255"}};
    for (size_t i = 0; i < COUNT_OF(wanted); i++)
        assert_string_equal(result_entry("h", "copy", wanted[i][0]).text, wanted[i][1]);
}

TEST(every_form_holds_across_many_windows) {
    const char *forms[] = {"cat",
                           "sed 's/$/\\r/'",
                           "paste -sd,",
                           "paste -sd' '",
                           "iconv -t UTF-16",
                           "iconv -t UTF-16BE",
                           "tr '\\n' '\\r'",
                           "sed '1s/^/[/; s/$/,/; $s/,/]/'",
                           "sed '1s/^/n,id\\n\"x\",/; 1!s/^/\"a\\nb\",/'"};
    expect(0, "seq -s, 0 99991 30000000000 > wanted");
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        expect(0, "seq 0 99991 30000000000 | %s | bitfloor dump - | cmp - wanted", forms[i]);
    expect(0, "bitfloor dump --gen sparse:n=3,lists=99999 > lists; bitfloor dump lists | cmp - lists");
    assert_has(expect(2, "(seq 1 400000; echo oops) | bitfloor dump -").err, "stdin:400001: 'oops'");
}

TEST(signed_values_are_mapped_as_asked) {
    /* Offset leaves gaps of 2^31 - 2, 1 and 0; ZigZag gives 0 2 3, whose gaps take a byte each. */
    expect(0, "echo -2 0 1 > s; for m in offset zigzag; do bitfloor run s --signed $m --codec varint "
              "--no-time --out $m; done");
    assert_string_equal(result_entry("offset", "varint", "bytes").text, "7");
    assert_string_equal(result_entry("zigzag", "varint", "bytes").text, "3");
}

TEST(a_sample_is_seeded_and_keeps_whole_lists) {
    expect(0, "seq 1 100 | paste -d' ' - - > pairs; bitfloor dump pairs --format lists --sample 5 > a; "
              "bitfloor dump pairs --format lists --sample 5 | cmp - a; test $(tr , ' ' < a | grep -cxFf "
              "pairs) = 5");
    assert_has(expect(0, "seq 1 1000000 | bitfloor dump - --sample 1 >/dev/null").err,
               "cut into blocks of 65,536; sampled from 16 lists: 1 list");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plain_values),
        cmocka_unit_test(bad_values_are_never_skipped),
        cmocka_unit_test(tables),
        cmocka_unit_test(doubtful_tables),
        cmocka_unit_test(brackets),
        cmocka_unit_test(hashes_keep_their_width),
        cmocka_unit_test(every_form_holds_across_many_windows),
        cmocka_unit_test(signed_values_are_mapped_as_asked),
        cmocka_unit_test(a_sample_is_seeded_and_keeps_whole_lists),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
