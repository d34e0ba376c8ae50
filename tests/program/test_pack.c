/* pack, unpack and info, tested through the command line. */
#include "tests/support/files.h"
#include "tests/support/shell.h"

#define MD5_A "0cc175b9c0f1b6a831c399e269772661"
#define MD5_B "dec1b5ffee6ae2fec3ad71c777531578" /* its start looks like a date in December */

static void assert_comes_back(const char *text) {
    write_text("in.txt", text);
    const char *codec_options[] = {"", "--smallest", "--searchable", "--codec vtenc:leaf=4"};
    for (size_t i = 0; i < COUNT_OF(codec_options); i++)
        assert_string_equal(
            expect(0, "bitfloor pack - --format lists %s <in.txt | bitfloor unpack -", codec_options[i]).out,
            text);
    assert_string_equal(
        expect(0, "bitfloor pack in.txt --format lists | gzip >in.gz; bitfloor dump in.gz").out, text);
}

TEST(every_kind_comes_back_through_a_pipe) {
    assert_comes_back("0,9,10,99999999,100000000,4294967295\n7,7,7\n");
    assert_comes_back("1,9999999999999999,10000000000000000,18446744073709551615\n");
    assert_comes_back("-2147483648,-1,0,2147483647\n");
    assert_comes_back("-9223372036854775808,9223372036854775807\n");
    assert_comes_back("00000000000000ab000000000000000f,00000000000000ab0000000000000010\n");
    write_text("empty.json", "[[], [3, 4], [], []]");
    assert_string_equal(expect(0, "bitfloor pack empty.json | bitfloor unpack -").out, "\n3,4\n\n\n");
}

TEST(frozen_files_still_open_whole) {
    expect(0, "for file in \"$SOURCE\"/tests/frozen/files/*.bf; do bitfloor unpack \"$file\" | cmp - "
              "\"${file%%.bf}.txt\"; done");
}

/* The program encodes chunks on many cores, while bf_write_list encodes them one by one. */
TEST(a_long_list_gives_the_librarys_bytes) {
    enum { COUNT = 2200000 };
    static uint32_t values[COUNT];
    for (uint32_t i = 0; i < COUNT; i++) values[i] = 5 + 3 * i;
    memory_file file = {0};
    bf_writer *writer;
    assert_int_equal(bf_writer_open("ricepack", (bf_kind){32, true, false}, to_memory, &file, &writer),
                     BF_OK);
    assert_int_equal(bf_write_list(writer, values, COUNT) | bf_writer_finish(writer), BF_OK);
    write_bytes("library.bf", file.bytes, file.size);
    write_bytes("long.u32", values, sizeof values);
    free(file.bytes);
    expect(0, "bitfloor pack long.u32 --codec ricepack | cmp - library.bf; bitfloor unpack library.bf --out "
              "back.u32; cmp long.u32 back.u32; "
              "bitfloor unpack library.bf --format values | cmp - <(seq -f %%.0f 5 3 6600002); bitfloor "
              "unpack library.bf | head -c 9");
}

TEST(the_choice_follows_the_data_and_the_aim) {
    assert_has(expect(0, "bitfloor pack --gen sparse --out s.bf").out, "with ricepack, a quick codec");
    assert_has(expect(0, "bitfloor pack --gen ticks --out t.bf").out, "with gapfit");
    assert_has(expect(0, "bitfloor pack --gen sparse --smallest --out m.bf").out, "with gapmix");
    const char *out =
        expect(0, "bitfloor pack --gen sparse --searchable --out q.bf >&2; bitfloor info q.bf").out;
    assert_has(out, "seekpack, which answers queries in place");
    assert_has(out, "65,536 integers of 26 bits");
    assert_has(out, "floor of all 26 bits       11.442 bits per value");
    expect(0, "bitfloor run s.bf --codec copy --no-time --out r");
    assert_string_equal(result_entry("r", "copy", "width"), "26");
}

TEST(nothing_is_lost_without_an_option) {
    write_text("table.csv", "name,id,born\nb,30,2031-03-04\na,10,2031-03-05\n");
    assert_has(expect(2, "bitfloor pack table.csv --out table.bf").err, "--sort");
    assert_has(expect(0, "test ! -e table.bf; bitfloor pack table.csv --sort --out table.bf").err,
               "left behind: columns 1 'name', 3 'born'");
    assert_has(expect(2, "bitfloor pack --gen dense --out table.bf").err, "--force");
    assert_has(expect(2, "bitfloor unpack table.bf --out table.csv").err, "--force");
    assert_string_equal(expect(0, "bitfloor unpack table.bf").out, "10,30\n");
    assert_has(expect(0, "bitfloor pack table.csv --column born --force --out table.bf").err,
               "come back as plain integers");
    assert_has(expect(0, "sha1sum table.csv | bitfloor pack - >/dev/null").err,
               "left behind: what follows each hash");
}

TEST(several_inputs_share_a_width) {
    write_text("a.txt", "1\n4000000000\n");
    write_text("b.txt", "-5\n6\n");
    assert_string_equal(expect(0, "bitfloor pack b.txt a.txt | bitfloor unpack -").out,
                        "-5,6\n1,4000000000\n");
    assert_has(expect(2, "sha1sum a.txt | bitfloor pack a.txt -").err, "mixes integers and hashes");
}

TEST(a_failed_or_interrupted_write_leaves_nothing) {
    expect(0, "mkdir full; echo old >full/x.bf; bitfloor pack --gen random --out r.bf");
    assert_has(expect(2, "ulimit -f 8; bitfloor pack --gen random --force --out full/x.bf").err,
               "cannot write full/x.bf");
    expect(2, "ulimit -f 8; bitfloor unpack r.bf --out full/y");
    assert_has(expect(2, "bitfloor pack --gen random --codec streamvbyte --out full/y").err,
               "streamvbyte cannot encode list 1: ");
    expect(0, "mkfifo slow; exec 3<>slow; bitfloor pack slow --out full/z.bf & "
              "until ls -A full | grep -q bitfloor; do sleep 0.02; done; kill -INT $!; "
              "status=0; wait $! || status=$?; test $status = 130");
    assert_string_equal(expect(0, "ls -A full; cat full/x.bf").out, "x.bf\nold\n");
}

TEST(unpack_writes_other_formats) {
    write_text("two.txt", "1,2,3,4\n5,6,7,258\n");
    expect(0, "bitfloor pack two.txt --out two.bf; bitfloor unpack two.bf --out two.npy");
    assert_string_equal(expect(0, "bitfloor dump two.npy").out, "1,2,3,4\n5,6,7,258\n");
    assert_string_equal(expect(0, "bitfloor unpack two.bf --list 2 --format values").out, "5\n6\n7\n258\n");
    printed result = expect(0, "bitfloor unpack two.bf --format u64 | od -An -v -tu8 | xargs");
    assert_string_equal(result.out, "1 2 3 4 5 6 7 258\n");
    assert_has(result.err, "nothing to mark their ends");
    assert_string_equal(
        expect(0, "echo -3 9 | bitfloor pack - >n.bf; bitfloor unpack n.bf --format npy | bitfloor dump -")
            .out,
        "-3,9\n");
    assert_has(expect(2, "bitfloor unpack n.bf --format u32").err, "signed values");
    assert_has(expect(2, "bitfloor unpack two.bf --list 3").err, "from 1 to 2");
}

TEST(a_damaged_or_foreign_file_gives_no_values) {
    expect(0, "bitfloor pack --gen sparse:lists=9 --out good.bf; seq 9 >text; head -c 99999 good.bf >cut.bf; "
              "cp good.bf late.bf; "
              "printf xx | dd of=late.bf bs=1 seek=800000 conv=notrunc; cp good.bf new.bf; printf '\\2' | dd "
              "of=new.bf bs=1 seek=4 conv=notrunc");
    const char *cases[][2] = {{"unpack text", "not a .bf file"},
                              {"unpack cut.bf", "cut short"},
                              {"unpack late.bf", "damaged"},
                              {"dump late.bf", "damaged"},
                              {"info new.bf", "later version"},
                              {"info none", "No such file"},
                              {"pack text --codec lzma", "only a baseline"},
                              {"pack text --smallest --searchable", "only one of"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        printed result = expect(2, "bitfloor %s", cases[i][0]);
        assert_has(result.err, cases[i][1]);
        assert_string_equal(result.out, "");
    }
}

TEST(empty_lists_keep_their_places) {
    const char *texts[] = {"\n1,2,5,9\n\n3,4,8,11\n\n",
                           "\n\n\n-7\n\n\n0\n",
                           "7\n3\n5\n",
                           "\n",
                           "\n\n\n",
                           "\n5,5,5\n\n18446744073709551615\n",
                           "100,200\n\n300,400\n",
                           "\n" MD5_B "\n\n" MD5_A "," MD5_A "," MD5_B "\n\n",
                           MD5_B "\n" MD5_A "\n"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_comes_back(texts[i]);
        assert_string_equal(
            expect(0, "sed 's/$/\\r/' in.txt | bitfloor pack - --format lists | bitfloor unpack -").out,
            texts[i]);
    }
}

TEST(a_file_of_only_empty_lists_comes_back) {
    memory_file file = {0};
    bf_writer *writer;
    assert_int_equal(bf_writer_open("varint", (bf_kind){40, true, true}, to_memory, &file, &writer), BF_OK);
    for (int i = 0; i < 3; i++) assert_int_equal(bf_write_list(writer, &(int64_t){0}, 0), BF_OK);
    assert_int_equal(bf_writer_finish(writer), BF_OK);
    write_bytes("empty.bf", file.bytes, file.size);
    free(file.bytes);
    printed result =
        expect(0, "bitfloor unpack empty.bf | bitfloor pack - --format lists | bitfloor unpack -");
    assert_string_equal(result.out, "\n\n\n");
    assert_has(result.err, "for 3 empty lists");
    assert_string_equal(expect(0, "echo 4 > four; bitfloor pack empty.bf four | bitfloor dump -").out,
                        "\n\n\n4\n");
    assert_has(expect(2, "bitfloor run empty.bf").err, "3 empty lists");
    /* A command that failed before it wrote anything must not lead to a file. */
    assert_has(expect(2, "bitfloor pack - --format lists </dev/null").err, "the input is empty");
    assert_has(expect(2, "printf 'Not found\\n\\n' | bitfloor pack - --format lists").err, "no integers");
}

/* The reader looks at 1 MiB of a file and 64 KiB of a line before it decides what the file is. */
TEST(long_lines_and_long_runs_of_empty_lists_come_back) {
    const char *commands[] = {
        "echo; seq -s, -200000 200000; echo; seq -s, 1 300000",
        "seq 1200000 | tr -d 0-9; echo 1,2; seq 1200000 | tr -d 0-9",
        /* Each line's sample ends within a hash: in letters on the first, in digits on the second. */
        "seq -s, -f afafafafafafafafaf%046.0f 2000; seq -s, -f %064.0f 2000",
        "seq -s, -f a%039.0f 40000; echo; seq -s, -f b%039.0f 40000",
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        expect(0, "(%s) > long; bitfloor pack - --format lists < long | bitfloor unpack - | cmp - long",
               commands[i]);
}

TEST(one_file_has_one_unit_of_time) {
    expect(0, "echo 1970-01-01T00:00:02 > s; echo 1970-01-01T00:00:01.250 > ms; echo "
              "1969-12-31T23:59:59.999999 > us; "
              "echo 2031-03-04T10:00:01 > late; echo 7 > number");
    const char *cases[][3] = {{"s ms", "2000\n1250\n", "integers: milliseconds since"},
                              {"ms s", "1250\n2000\n", "integers: milliseconds since"},
                              {"s us ms", "2000000\n-1\n1250000\n", "integers: microseconds since"},
                              {"late ms", "1930384801000\n1250\n", "integers: milliseconds since"},
                              {"late s", "1930384801\n2\n", "integers: seconds since"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        printed result = expect(0, "bitfloor pack %s | bitfloor unpack -", cases[i][0]);
        assert_string_equal(result.out, cases[i][1]);
        assert_has(result.err, cases[i][2]);
    }
    assert_has(expect(0, "bitfloor pack late ms --width 48 | bitfloor info -").out, "of 48 bits");
    assert_has(expect(2, "bitfloor pack late ms --width 32").err, "1930384801000 does not fit in 32 bits");
    const char *mixtures[] = {"s number", "number s", "s --gen dense:n=3"};
    for (size_t i = 0; i < COUNT_OF(mixtures); i++)
        assert_has(expect(2, "bitfloor pack %s", mixtures[i]).err, "mixes times with other values");
}

static void assert_is_signed(const char *path, unsigned width) {
    bf_reader *reader;
    assert_int_equal(bf_reader_map(path, &reader), BF_OK);
    bf_kind kind = bf_reader_contents(reader).kind;
    bf_reader_close(reader);
    assert_true(kind.is_signed);
    assert_int_equal(kind.width, width);
}

TEST(signed_offset_forces_a_signed_file) {
    expect(0, "echo 0,4,127 > small; echo 2147483647 > top32; echo 2147483648 > over32; echo -3 > negative; "
              "echo 9223372036854775807 > top64; echo 9223372036854775808 > over64; echo 1970-01-02 > day");
    const struct {
        const char *inputs, *lists;
        unsigned width;
    } cases[] = {{"small", "0,4,127\n", 32},
                 {"top32", "2147483647\n", 32},
                 {"over32", "2147483648\n", 64},
                 {"top64", "9223372036854775807\n", 64},
                 {"small --width 8", "0,4,127\n", 8},
                 {"small top32", "0,4,127\n2147483647\n", 32},
                 {"negative small --width 8", "-3\n0,4,127\n", 8},
                 {"day day", "86400\n86400\n", 32},
                 {"--gen dense:n=4,width=2", "0,1,2,3\n", 32}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect(0, "bitfloor pack %s --signed offset > signed.bf; bitfloor pack signed.bf > again.bf",
               cases[i].inputs);
        assert_is_signed("signed.bf", cases[i].width);
        assert_is_signed("again.bf", cases[i].width);
        assert_string_equal(expect(0, "bitfloor unpack again.bf").out, cases[i].lists);
    }
    assert_has(expect(2, "bitfloor pack over64 --signed offset").err,
               "over64: 9223372036854775808 does not fit in 64 bits with a sign");
    assert_has(expect(2, "bitfloor pack small --width 7 --signed offset").err,
               "127 does not fit in 7 bits with a sign; raise --width");
    /* For `run`, the option only chooses how negative values are mapped. Each gap here takes one byte. */
    expect(0, "bitfloor run small --signed offset --codec varint --no-time --out unmapped");
    assert_string_equal(result_entry("unmapped", "varint", "bytes"), "3");
}

TEST(everything_that_is_left_behind_is_named) {
    /* The input, the options, and the one thing that is left behind. */
    const char *cases[][3] = {
        {MD5_A "\n" MD5_B ":12\n", "", "the count after each hash"},
        {"f81d4fae-7dec-11d0-a765-00a0c91e6bf6\n", "", "the dashes of UUIDs"},
        {"0x" MD5_B "\n", "", "the 0x before hashes"},
        {MD5_A "\n1000000000000000000000000000000F\n", "", "the capital letters"},
        {"1\n2\n0x1f\n", "", "the hex spelling"},
        {"1\n17.0\n", "", "decimal points"},
        {"1\n\"1,000\"\n", "", "thousands separators"},
        {"1\n007\n", "", "leading zeros"},
        {"[1, 007, 9]", "", "leading zeros"},
        {"{\"zip\": \"01234\"}\n", "--column zip", "leading zeros"},
        {"1-3\n", "", "the spelling of ranges"},
        {"10.0.0.1\n", "", "the dots of addresses"},
        {"2031-03-04T10:00:01+01:00\n", "", "the spelling and zones of times"},
        {"k,v\na,1\nb,2\n", "--group-by k", "the keys of --group-by"},
        {"{\"odd\": [1, 3], \"even\": [2]}", "", "the keys, such as 'odd'"},
        {"{\"v\": {\"a\": 1, \"b\": 2}}", "--column v", "the keys of the values"},
        {"ids <- c(1, 3)\n", "", "the names of the lists"},
        {"ids = [1, 3]\n", "", "the names of the lists"},
        {"[[1, 5], [2, 6]]", "--column 1", "the other cells of each row"},
        {"1\nNA\n2\n", "", "the places of 1 empty cell"},
        {"2\n1\n", "--sort", "the order of the values in 1 list"},
        {"1\n1\n1\n", "--unique", "2 repeats (--unique)"},
        {"1\n2\n3\n", "--format lists --sample 1", "2 of 3 lists (--sample)"},
        {"1,2,3\n4\n", "--format lists --block 2", "which blocks belong to which of the 2 lists"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("in.txt", cases[i][0]);
        const char *wanted = say("left behind: %s", cases[i][2]),
                   *result = expect(0, "bitfloor pack in.txt %s >/dev/null", cases[i][1]).err;
        assert_has(result, wanted);
        if (strstr(strstr(result, "left behind") + 1, "left behind"))
            fail_msg("more than '%s' in:\n%s", wanted, result);
    }
    assert_has(expect(0, "echo 10.0.0.0/8 | bitfloor pack - >/dev/null").err,
               "left behind: the prefix lengths");
    assert_has(expect(0, "mkdir two; echo 1 | tee two/a two/b; bitfloor pack two >/dev/null").err,
               "left behind: the names of 2 files");
    assert_has(expect(0, "echo 1 | bitfloor pack - --width 64 2>/dev/null | bitfloor unpack - --format npy | "
                         "bitfloor pack - >/dev/null")
                   .err,
               "left behind: the NumPy type uint64; the values come back as uint32");
    assert_has(expect(0, "(seq -f '{\"id\": %%.0f}' 20000; echo '{\"id\": 30000, \"late\": 1}') | bitfloor "
                         "pack - >/dev/null")
                   .err,
               "left behind: the records' other keys");
    assert_has(
        expect(0, "printf 'a 1\\na 2\\nb 3 late\\n' | bitfloor pack - --group-by 1 --column 2 >/dev/null")
            .err,
        "left behind: the other cells of the longer rows");

    const char *complete[] = {"0\n10\n100\n", "-10,0,1\n5\n", MD5_A "," MD5_B "\n",
                              "[[0, 1], [], [2, 3, 4, 50]]"};
    for (size_t i = 0; i < COUNT_OF(complete); i++) {
        write_text("in.txt", complete[i]);
        assert_lacks(expect(0, "bitfloor pack in.txt --sort --unique --sample 9 >/dev/null").err,
                     "left behind");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_comes_back_through_a_pipe),
        cmocka_unit_test(frozen_files_still_open_whole),
        cmocka_unit_test(a_long_list_gives_the_librarys_bytes),
        cmocka_unit_test(the_choice_follows_the_data_and_the_aim),
        cmocka_unit_test(nothing_is_lost_without_an_option),
        cmocka_unit_test(several_inputs_share_a_width),
        cmocka_unit_test(a_failed_or_interrupted_write_leaves_nothing),
        cmocka_unit_test(unpack_writes_other_formats),
        cmocka_unit_test(a_damaged_or_foreign_file_gives_no_values),
        cmocka_unit_test(empty_lists_keep_their_places),
        cmocka_unit_test(a_file_of_only_empty_lists_comes_back),
        cmocka_unit_test(long_lines_and_long_runs_of_empty_lists_come_back),
        cmocka_unit_test(one_file_has_one_unit_of_time),
        cmocka_unit_test(signed_offset_forces_a_signed_file),
        cmocka_unit_test(everything_that_is_left_behind_is_named),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
