/* Text as people really save it must give the same lists as a clean file, or a message that names the
 * cause. */
#include "tests/support/examples.h"

#define USUAL_LIST "3,17,1000\n"

TEST(plain_values) {
    const example examples[] = {
        {"3\n17\n1000", "", USUAL_LIST},
        {"\xEF\xBB\xBF"
         "3\r\n17\r\n1000\r\n",
         "", USUAL_LIST},
        {"3\r17\r1000\r", "", USUAL_LIST},
        {"\n  +3,\n\t017 # prime\n\n\"1,000\"\n", "", USUAL_LIST},
        {"3; 17;1000;", "", USUAL_LIST},
        {"0x3 1.7e+01 1000.00", "", USUAL_LIST},
        {"Ids of 3 March\n=====\nid\n1000\n17\n3\n(3 rows)\n", "", USUAL_LIST},
        {"My ids\n3, 17, 1000\n", "", USUAL_LIST},
        {"3.000\n17.000\n1000.000\n", "", USUAL_LIST},
        {"100,200,300\n", "", "100,200,300\n"},
        {"5\n6\n3,17\n9\n", "", "5\n6\n3,17\n9\n"},
        {"3\nNA\nNaN\n17\nNULL\nnull\n\\N\n1000\n", "", USUAL_LIST},
        {"3,17\n1000\n", "--format values", USUAL_LIST},
        {"1,000\n2,500\n", "--format lists", "0,1\n2,500\n"},
        {"n\n3\n17\n1.000\n", "--format thousands", USUAL_LIST},
        {"3\n17\n1\xC2\xA0"
         "000\n",
         "--format thousands", USUAL_LIST},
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
        {"3\nInf\n5\n", "", ":2: 'Inf'"},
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

TEST(brackets) {
    const example examples[] = {
        {"[3, 17,\n 1000]", "", USUAL_LIST},
        {"[[3,17],[],\n[1000]]", "", "3,17\n\n1000\n"},
        {"{\"a\": [3, 17], \"7\": [\"1000\"], \"name\": \"x\"}", "", "3,17\n1000\n"},
        {"ids = {1000, 3, 17}\n", "", USUAL_LIST},
        {"array([   3,   17, 1000], dtype=uint64)", "", USUAL_LIST},
        {"[  3  17 1000]\n[5]\n", "", USUAL_LIST "5\n"},
        {"c(3L, 17L, NA, 1000L)", "", USUAL_LIST},
        {" [1]  3 17\n [3] 1000\n", "", USUAL_LIST},
        {"[[1]]\n[1] 3 17\n\n[[2]]\n[1] 1000\n", "", "3,17\n1000\n"},
        {"[np.int64(3), np.int64(17), np.int64(1000)]", "", USUAL_LIST},
        {"array([   3,   17, 1000], shape=(3,), dtype=uint32)", "", USUAL_LIST},
        {"[(3,), (17,), (1000,)]", "", USUAL_LIST},
        {"[3, null, 17, 1000]", "", USUAL_LIST},
    };
    all_read_as(examples, COUNT_OF(examples));
    const example refused[] = {
        {"[3, 17", "", "cut short"},
        {"[3,\n17)", "", ":2: this ')'"},
        {"[1, [2]]", "", "outside the innermost"},
        {"[1] 3 17\n[5] 1000\n", "", ":2: the index should be 3"},
        {"[1, 2, ..., 9]", "", "not printed"},
        {"[1, true]", "", "'true'"},
    };
    all_refused_with(refused, COUNT_OF(refused));
}

TEST(a_warning_names_the_option_for_another_interpretation) {
    const doubtful_example examples[] = {
        {"# from to\n1\t7\n1\t2\n4\t3\n", "1,7\n1,2\n3,4\n", "--group-by 1 --column 2", "2,7\n3\n"},
        {"[(9, 7), (8, 2)]", "7,9\n2,8\n", "--column 2", "2,7\n"},
        {"[[9], [8]]", "9\n8\n", "--column 1", "8,9\n"},
        {"[[9], [8]]", "9\n8\n", "--format brackets", "9\n8\n"},
        {"9,7,5\n8,2,4\n", "5,7,9\n2,4,8\n", "--column 2", "2,7\n"},
        {"1 2 3 4\n5 6 7 8\n9\n", "1,2,3,4\n5,6,7,8\n9\n", "--format values", "1,2,3,4,5,6,7,8,9\n"},
        {"1 2 3 4\n5 6 7 8\n9\n", "1,2,3,4\n5,6,7,8\n9\n", "--format lists", "1,2,3,4\n5,6,7,8\n9\n"},
        {"n,ids\na,\"101,205\"\nb,\"7,300\"\n", "7300,101205\n", "--format lists", "101,205\n7,300\n"},
        {"n,ids\na,\"101,205\"\nb,\"7,300\"\n", "7300,101205\n", "--format thousands", "7300,101205\n"},
    };
    all_warn(examples, COUNT_OF(examples));
}

TEST(the_note_shows_what_was_read_and_what_was_not) {
    write_text("in.csv", "My export\n# by night\nname,id\na,17\nb,\nc,3\n(3 rows)\n");
    const char *note = expect(0, "bitfloor dump in.csv").err,
               *parts[] = {"column 2 'id'", "first values: 17, 3", "1 title",
                           "1 comment",     "1 empty cell",        "in.csv:1: 'My export'"};
    for (size_t i = 0; i < COUNT_OF(parts); i++) assert_has(note, parts[i]);
    assert_has(expect(0, "printf 'N/A\\n3\\n' | bitfloor dump -").err, "warning: stdin:1: 'N/A'");
    assert_has(expect(0, "printf 'first id: 4711\\n4712\\n4713\\n' | bitfloor dump -").err,
               "warning: stdin:1: 'first id: 4711'");
}

TEST(every_layout_is_read_across_many_windows) {
    const char *forms[] = {"cat",
                           "sed 's/$/\\r/'",
                           "paste -sd,",
                           "paste -sd' '",
                           "iconv -t UTF-16",
                           "iconv -t UTF-16BE",
                           "tr '\\n' '\\r'",
                           "sed '1s/^/[/; s/$/,/; $s/,/]/'",
                           "sed 's/.*/{\"n\": \"x\", \"id\": &}/'",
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
    assert_string_equal(result_entry("offset", "varint", "bytes"), "7");
    assert_string_equal(result_entry("zigzag", "varint", "bytes"), "3");
}

TEST(a_sample_is_seeded_and_keeps_whole_lists) {
    expect(0, "seq 1 100 | paste -d' ' - - > pairs; bitfloor dump pairs --format lists --sample 5 > a; "
              "bitfloor dump pairs --format lists --sample 5 | cmp - a; test $(tr , ' ' < a | grep -cxFf "
              "pairs) = 5");
    assert_has(expect(0, "seq 1 1000000 | bitfloor dump - --sample 1 >/dev/null").err,
               "cut into blocks of 65,536; sampled from 16 lists: 1 list");
}

TEST(under_format_lists_every_line_is_a_list) {
    const example examples[] = {
        {"\n3,17\n \t\n1000\n\n", "--format lists", "\n3,17\n\n1000\n\n"},
        {"\r\n3,17\r\n\r\n1000", "--format lists", "\n3,17\n\n1000\n"},
        {"3\r\r17\r", "--format lists", "3\n\n17\n"},
        {"3\nnull\n17\nNA", "--format lists", "3\n\n17\n\n"},
        {"# a comment\n\n3\n# another\n17\n", "--format lists", "\n3\n17\n"},
        /* Here the lists are cells or brackets, and not lines. */
        {"\nn,ids\na,\"3,17\"\n\nb,1000\n", "--format lists", "3,17\n1000\n"},
        {"\n[3, 17]\n\n[1000]\n", "--format lists", "3,17\n1000\n"},
    };
    all_read_as(examples, COUNT_OF(examples));
}

TEST(every_skipped_line_is_counted) {
    /* The text, the options, and what the note says was skipped. */
    const char *cases[][3] = {
        {"\n3\n\n17\n", "", "2 blank lines; the first is in.txt:1\n"},
        {"3,17\n \n5\n", "", "1 blank line; the first is in.txt:2\n"},
        {"\n# by night\n3\n", "", "1 comment, 1 blank line; the first that is not a blank line is in.txt:2"},
        {"n,id\na,3\n\nb,17\n", "", "1 blank line; the first is in.txt:3\n"},
        {"\nn,id\na,3\n", "--format lists", "1 blank line; the first is in.txt:1\n"},
        {"1,000\n\n2,000\n", "--format thousands", "1 blank line"},
        {"[3,\n 17]\n\n[5]\n", "", "1 blank line; the first is in.txt:3\n"},
        {"{\"id\": 3}\n\n\n{\"id\": 17}\n\n", "", "3 blank lines; the first is in.txt:2\n"},
        {"[3, 17]\nnull\n[5]\n", "", "1 empty cell; the first is in.txt:2: 'null'"},
        {"[3, 17]\nNone\n[5]\n", "", "1 word; the first is in.txt:2: 'None'"},
        {"a = [3, 17]\nb = null\nc = [5]\n", "", "1 empty cell; the first is in.txt:2: 'null'"},
        {"[[3], [], [17]]", "--column 1", "1 empty cell"},
        {"3 # odd\n17\n", "", "1 comment; the first is in.txt:1: '# odd'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("in.txt", cases[i][0]);
        const char *note = expect(0, "bitfloor dump in.txt %s", cases[i][1]).err;
        assert_has(note, say("skipped %s", cases[i][2]));
    }
}

TEST(a_null_among_bracketed_lists_is_counted) {
    printed said = expect(0, "echo '[null, [1, 2], null, [3]]' | bitfloor dump -");
    assert_string_equal(said.out, "1,2\n3\n");
    assert_has(said.err, "skipped 2 empty cells");
}

TEST(a_second_hash_after_a_bar_gets_a_warning) {
    assert_has(expect(0, "printf '%%039da|%%039db\\n' 1 2 | bitfloor dump -").err,
               "--format lists reads them all");
}

TEST(a_signed_file_without_negative_values_keeps_its_width) {
    assert_has(
        expect(0,
               "seq 9 | bitfloor pack - --signed offset --out signed.bf 2>/dev/null; bitfloor dump signed.bf")
            .err,
        "9 values of 32 bits");
}

TEST(standard_output_inside_an_input_folder_is_not_read) {
    expect(0, "mkdir own; seq 3 >own/a.txt; bitfloor pack own >own/z.bf");
    assert_string_equal(expect(0, "bitfloor unpack own/z.bf").out, "1,2,3\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plain_values),
        cmocka_unit_test(bad_values_are_never_skipped),
        cmocka_unit_test(brackets),
        cmocka_unit_test(a_warning_names_the_option_for_another_interpretation),
        cmocka_unit_test(the_note_shows_what_was_read_and_what_was_not),
        cmocka_unit_test(every_layout_is_read_across_many_windows),
        cmocka_unit_test(signed_values_are_mapped_as_asked),
        cmocka_unit_test(a_sample_is_seeded_and_keeps_whole_lists),
        cmocka_unit_test(under_format_lists_every_line_is_a_list),
        cmocka_unit_test(every_skipped_line_is_counted),
        cmocka_unit_test(a_null_among_bracketed_lists_is_counted),
        cmocka_unit_test(a_second_hash_after_a_bar_gets_a_warning),
        cmocka_unit_test(a_signed_file_without_negative_values_keeps_its_width),
        cmocka_unit_test(standard_output_inside_an_input_folder_is_not_read),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
