/* The remedy that a message suggests must work on the file that caused the message. */
#include "tests/support/examples.h"

/* Checks that a file is refused as this format, and runs the export command at the end of the message. */
static void export_as_told(const char *file, const char *format_name) {
    assert_has(expect(2, "bitfloor dump %s 2> said || (cat said >&2; exit 2)", file).err, format_name);
    expect(0, "sed 's/.*export its data with: //' said | bash -e");
}

TEST(foreign_files_are_exported_by_the_command_given) {
    expect(
        0,
        "sqlite3 \"it's.db\" \"create table t(id, at, picture); create table [a/b c](n); "
        "insert into t values (9007199254740993, 1700000000.123456, x'ff00'), (null, 0.5, null), (3, 2, 1); "
        "insert into [a/b c] values (17)\"");
    export_as_told("\"it's.db\"", "SQLite");
    assert_string_equal(expect(0, "bitfloor dump export/t.jsonl --column id").out, "3,9007199254740993\n");
    assert_string_equal(expect(0, "bitfloor dump 'export/a_b c.jsonl'").out, "17\n");
    assert_has(expect(0, "cat export/t.jsonl").out, "1700000000.123456,");
    expect(0, "rm -r export");
}

TEST(an_export_overwrites_nothing) {
    expect(0, "seq 5 7 | lz4 > ./-ids.lz4; echo mine > export");
    export_as_told("./-ids.lz4", "lz4");
    assert_string_equal(expect(0, "bitfloor dump export-2; cat export").out, "5,6,7\nmine\n");
    expect(1, "echo 9 > export-2/data; sed 's/.*export its data with: //' said | bash");
    assert_string_equal(expect(0, "cat export-2/data; rm -r export export-2").out, "9\n");
}

/* R and samtools read their compressed files themselves. Other tools need the file unpacked. */
TEST(an_export_command_names_a_file_that_its_tool_can_read) {
    assert_has(expect(2, "printf 'BAM\\1' | gzip > a.bam; bitfloor dump a.bam").err, "-F 4 a.bam |");
    assert_has(expect(2, "tar cf a.tar a.bam; bitfloor dump a.tar").err, "save it unpacked as FILE");
    assert_has(expect(2, "printf 'Obj\\1' | gzip > a.gz; bitfloor dump a.gz").err,
               "save it unpacked as FILE");
}

TEST(pickles_of_every_binary_protocol_are_named) {
    for (int protocol = 2; protocol <= 5; protocol++)
        assert_has(expect(2,
                          "python3 -c 'import pickle; pickle.dump([3, 17], open(\"ids\", \"wb\"), %d)'; "
                          "bitfloor dump ids",
                          protocol)
                       .err,
                   "a Python pickle");
}

TEST(the_command_in_a_refusal_of_a_binary_file_reads_it) {
    /* The bytes of the values 7 and 1030, the file's name, and the options that are refused. */
    const char *little = "\\7\\0\\0\\0\\6\\4\\0\\0";
    const char *cases[][3] = {
        {little, "a.u32", "--hex"},
        {little, "a.u32", "--decimals 2"},
        {little, "a.u32", "--time-format %s"},
        {little, "a.u32", "--extract '(.)'"},
        {little, "a.u32", "--column 2 --group-by 1"},
        {little, "a.bin", "--hex"},
        {"\\0\\0\\0\\7\\0\\0\\4\\6", "a.bin", ""},
        {"\\7\\0\\0\\0\\0\\0\\0\\0\\6\\4\\0\\0\\0\\0\\0\\0", "a.bin", ""},
        {"\\2\\0\\0\\0\\0\\0\\0\\0\\7\\0\\0\\0\\6\\4\\0\\0", "a.bin", ""},
        {"\\1\\2\\0\\0\\0\\7\\0\\0\\0\\6\\4\\0\\0", "a.bin", ""},
        {"\\2\\0\\0\\0\\7\\0\\0\\0\\6\\4\\0\\0", "a.docs", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect(2, "printf '%s' > %s; bitfloor dump %s %s 2> said", cases[i][0], cases[i][1], cases[i][1],
               cases[i][2]);
        assert_string_equal(expect(0, "sed 's/.*try: //' said | bash").out, "7,1030\n");
    }
}

TEST(foreign_files_are_never_taken_for_raw_values) {
    const char *formats[][2] = {{"PAR1\\25\\4\\25\\0PAR1", "Parquet"},
                                {"ARROW1\\0\\0", "Arrow"},
                                {"\\211HDF\\r\\n\\32\\n\\0", "HDF5"},
                                {"\\20\\10\\1\\20\\5\\30\\7\\40\\5\\50\\7\\0", "CIFF"}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const char *message = expect(2, "printf '%s' > data.bin; bitfloor dump data.bin", formats[i][0]).err;
        assert_has(message, formats[i][1]);
        assert_lacks(message, "u32");
    }
}

TEST(the_option_in_a_refusal_reads_the_file) {
    /* The text, the option as the message shows it, the option as the user types it, and the lists. */
    const char *cases[][4] = {
        {"a,b\n1,3\n2,17\n", "--column NAME", "--column b", "3,17\n"},
        {"a,3\nb,17\n", "--column NUMBER", "--column 2", "3,17\n"},
        {"a b 3\nc d 17\n", "--column NUMBER", "--column 3", "3,17\n"},
        {"{\"a\": 1, \"b\": 3}\n{\"a\": 2, \"b\": 17}\n", "--column NAME", "--column b", "3,17\n"},
        {",name\n0,a\n1,b\n", "--column NUMBER", "--column 1", "0,1\n"},
        {"1,000\n2,500\n", "--format thousands", "--format thousands", "1000,2500\n"},
        {"1,000\n2,500\n", "--format lists", "--format lists", "0,1\n2,500\n"},
        {"3\n1.000\n", "--format text", "--format text", "1,3\n"},
        {"3\n1'000\n", "--format thousands", "--format thousands", "3,1000\n"},
        {"n;id\na;1.234\nb;5.678\n", "--format thousands", "--format thousands", "1234,5678\n"},
        {"n,id\na,3\nTotal,3\n", "--format table", "--format table", "3,3\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        all_refused_with(&(example){cases[i][0], "", cases[i][1]}, 1);
        all_read_as(&(example){cases[i][0], cases[i][2], cases[i][3]}, 1);
    }
    assert_lacks(expect(2, "printf 'a,b\\nx,w\\ny,z\\n' | bitfloor dump -").err, "--column");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(foreign_files_are_exported_by_the_command_given),
        cmocka_unit_test(an_export_overwrites_nothing),
        cmocka_unit_test(an_export_command_names_a_file_that_its_tool_can_read),
        cmocka_unit_test(pickles_of_every_binary_protocol_are_named),
        cmocka_unit_test(the_command_in_a_refusal_of_a_binary_file_reads_it),
        cmocka_unit_test(foreign_files_are_never_taken_for_raw_values),
        cmocka_unit_test(the_option_in_a_refusal_reads_the_file),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
