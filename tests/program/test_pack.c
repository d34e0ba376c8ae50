/* pack, unpack and info, as a user meets them. */
#include "tests/support/files.h"
#include "tests/support/shell.h"

static void assert_comes_back(const char *text) {
    write_text("in.txt", text);
    const char *ways[] = {"", "--smallest", "--searchable", "--codec vtenc:leaf=4"};
    for (size_t i = 0; i < COUNT_OF(ways); i++)
        assert_string_equal(
            expect(0, "bitfloor pack - --format lists %s <in.txt | bitfloor unpack -", ways[i]).out, text);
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

/* The program codes pieces on many cores, and the library one by one. */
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
    assert_has(out, "floor of all 26 bits       11.442 bits a value");
    expect(0, "bitfloor run s.bf --codec copy --no-time --out r");
    assert_string_equal(result_entry("r", "copy", "width"), "26");
}

TEST(nothing_is_lost_unasked) {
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
    expect(2, "bitfloor pack --gen random --codec streamvbyte --out full/y");
    expect(
        0,
        "mkfifo slow; exec 3<>slow; bitfloor pack slow --out full/z.bf & "
        "until ls -A full | grep -q bitfloor; do sleep 0.02; done; kill -INT $!; wait $! || test $? = 130");
    assert_string_equal(expect(0, "ls -A full; cat full/x.bf").out, "x.bf\nold\n");
}

TEST(unpack_writes_other_layouts) {
    write_text("two.txt", "1,2,3,4\n5,6,7,258\n");
    expect(0, "bitfloor pack two.txt --out two.bf; bitfloor unpack two.bf --out two.npy");
    assert_string_equal(expect(0, "bitfloor dump two.npy").out, "1,2,3,4\n5,6,7,258\n");
    assert_string_equal(expect(0, "bitfloor unpack two.bf --list 2 --format values").out, "5\n6\n7\n258\n");
    printed said = expect(0, "bitfloor unpack two.bf --format u64 | od -An -v -tu8 | xargs");
    assert_string_equal(said.out, "1 2 3 4 5 6 7 258\n");
    assert_has(said.err, "nothing to mark their ends");
    assert_string_equal(
        expect(0, "echo -3 9 | bitfloor pack - >n.bf; bitfloor unpack n.bf --format npy | bitfloor dump -")
            .out,
        "-3,9\n");
    assert_has(expect(2, "bitfloor unpack n.bf --format u32").err, "signed values");
    assert_has(expect(2, "bitfloor unpack two.bf --list 3").err, "from 1 to 2");
}

TEST(what_is_no_sound_file_gives_no_values) {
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
        printed said = expect(2, "bitfloor %s", cases[i][0]);
        assert_has(said.err, cases[i][1]);
        assert_string_equal(said.out, "");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_comes_back_through_a_pipe),
        cmocka_unit_test(frozen_files_still_open_whole),
        cmocka_unit_test(a_long_list_gives_the_librarys_bytes),
        cmocka_unit_test(the_choice_follows_the_data_and_the_aim),
        cmocka_unit_test(nothing_is_lost_unasked),
        cmocka_unit_test(several_inputs_share_a_width),
        cmocka_unit_test(a_failed_or_interrupted_write_leaves_nothing),
        cmocka_unit_test(unpack_writes_other_layouts),
        cmocka_unit_test(what_is_no_sound_file_gives_no_values),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
