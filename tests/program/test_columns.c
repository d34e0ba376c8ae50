/* --keep-order with pack, unpack, info and dump, together with the other options that shape a dataset. */
#include "common/text.h"
#include "tests/support/shell.h"

static void write_table(void) {
    write_text("t.csv", "key,value,day\nb,30,2031-03-04\na,-10,2031-03-01\nb,7,2031-03-09\n"
                        "a,-50,2031-03-02\nb,7,2031-03-03\n");
}

/* Checks that dump prints the lists, and that they come back from a .bf file through unpack and dump. */
static void assert_kept(const char *inputs, const char *lists) {
    assert_string_equal(expect(0, "bitfloor dump %s --keep-order", inputs).out, lists);
    expect(0, "bitfloor pack %s --keep-order --force --out kept.bf", inputs);
    assert_string_equal(expect(0, "bitfloor unpack kept.bf").out, lists);
    assert_string_equal(expect(0, "bitfloor dump kept.bf --keep-order").out, lists);
}

TEST(the_order_survives_every_way_of_reading) {
    write_table();
    write_text("ends.txt", "9223372036854775807\n-9223372036854775808\n0\n-1\n");
    write_text("lists.txt", "3,1,2\n\n9,9,0\n");
    assert_kept("t.csv --column value", "30,-10,7,-50,7\n");
    assert_kept("t.csv --column value --width 7", "30,-10,7,-50,7\n");
    assert_kept("t.csv --column value --group-by key", "30,7,7\n-10,-50\n");
    assert_kept("t.csv --column value --block 2", "30,-10\n7,-50\n7\n");
    assert_kept("t.csv --column value --group-by key --block 2", "30,7\n7\n-10,-50\n");
    assert_kept("t.csv --column day", "1930348800,1930089600,1930780800,1930176000,1930262400\n");
    assert_kept("ends.txt", "9223372036854775807,-9223372036854775808,0,-1\n");
    assert_kept("lists.txt --format lists", "3,1,2\n\n9,9,0\n");
}

TEST(a_sample_has_whole_blocks_in_their_own_order) {
    expect(0, "seq 1000 -1 1 > falling.txt; bitfloor dump falling.txt --keep-order --block 10 > blocks; "
              "bitfloor pack falling.txt --keep-order --block 10 --sample 7 | bitfloor unpack - > sample");
    assert_string_equal(expect(0, "head -n 1 blocks").out, "1000,999,998,997,996,995,994,993,992,991\n");
    assert_string_equal(expect(0, "grep -c -x -F -f blocks sample").out, "7\n");
}

TEST(hashes_keep_their_order_and_their_repeats) {
    expect(0, "for word in c a c b; do echo $word | sha1sum | cut -c 1-40; done > hashes.txt; "
              "bitfloor pack hashes.txt --keep-order | bitfloor unpack - --format values | cmp - hashes.txt");
}

TEST(several_inputs_are_joined_without_sorting) {
    write_text("small.txt", "5\n-3\n4\n");
    write_text("large.txt", "7\n5000000000\n7\n");
    const char *generated = say("%s", expect(0, "bitfloor dump --gen dense:n=5").out);
    const char *joined =
        expect(0, "bitfloor pack --gen dense:n=5 small.txt large.txt --keep-order | bitfloor unpack -").out;
    assert_string_equal(joined, say("%s5,-3,4\n7,5000000000,7\n", generated));

    write_text("seconds.txt", "1970-01-01T00:00:09Z\n1970-01-01T00:00:02Z\n");
    write_text("millis.txt", "1970-01-01T00:00:01.500Z\n1970-01-01T00:00:00.250Z\n");
    assert_string_equal(
        expect(0, "bitfloor pack seconds.txt millis.txt --keep-order | bitfloor unpack -").out,
        "9000,2000\n1500,250\n");
}

/* The largest value of a column need not be its last. */
TEST(a_forced_sign_leaves_room_for_every_value) {
    write_text("high.txt", "4000000000\n1\n");
    expect(0, "bitfloor pack high.txt --keep-order --signed offset --out high.bf");
    assert_string_equal(expect(0, "bitfloor unpack high.bf").out, "4000000000,1\n");
    assert_has(expect(0, "bitfloor info high.bf").out, "2 signed integers of 64 bits, in their own order");
}

TEST(a_column_of_several_chunks_comes_back_from_many_threads) {
    enum { COUNT = 2200000 };
    static uint32_t values[COUNT];
    for (uint32_t i = 0; i < COUNT; i++) values[i] = 4000000000U - i / 7 + i * i % 61;
    write_bytes("long.u32", values, sizeof values);
    expect(
        0,
        "bitfloor pack long.u32 --keep-order --codec pfor | bitfloor unpack - --format u32 | cmp - long.u32");
}

/* The two columns have the ranges 128 and 2, so their floor is (3 * 7 + 2 * 1) / 5 bits per value. */
TEST(info_gives_the_floors_of_columns) {
    write_text("two.txt", "100,-27,0\n6,5\n");
    const char *out =
        expect(0, "bitfloor pack two.txt --keep-order --codec copy --width 12 | bitfloor info -").out;
    assert_has(out, "copy:raw=1\n");
    assert_has(out, "floor within each range    4.600 bits per value");
    assert_has(out, "floor of all 12 bits       12.000 bits per value");
}

TEST(the_order_in_a_file_is_never_lost_silently) {
    const char *warning = "warning: column.bf: the file stores the order of its values";
    expect(0, "echo 3,1,2 | bitfloor pack - --keep-order --out column.bf");
    printed dumped = expect(0, "bitfloor dump column.bf");
    assert_string_equal(dumped.out, "1,2,3\n");
    assert_has(dumped.err, warning);
    assert_has(dumped.err, "--keep-order");
    assert_has(expect(0, "bitfloor run column.bf --codec copy --no-time").err, warning);
    assert_has(expect(2, "bitfloor pack column.bf --out again.bf").err, "give --keep-order");
    assert_has(expect(2, "bitfloor pack --gen dense column.bf --out again.bf").err, "give --keep-order");
    assert_has(expect(0, "bitfloor pack column.bf --sort --out again.bf").err, "left behind: the order");
    assert_lacks(expect(0, "bitfloor pack column.bf --keep-order | cmp - column.bf").err, "warning");
    assert_lacks(expect(0, "bitfloor run column.bf --keep-order --codec copy --no-time").err, "warning");
}

TEST(options_that_need_sorted_lists_are_refused) {
    static const struct {
        const char *options, *message;
    } cases[] = {{"--sort", "only one of --keep-order and --sort"},
                 {"--searchable", "only sorted lists can be searched"},
                 {"--unique", "--unique works on sorted lists"},
                 {"--codec eliasfano", "eliasfano needs sorted values"},
                 {"--codec ricepack:index=16", "without index=N"},
                 {"--codec ricepack:raw=0", "ricepack:raw=0 needs sorted values"},
                 {"--codec gamma", "no code for the value zero"}};
    write_text("zero.txt", "3,0,2\n");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_has(expect(2, "bitfloor pack zero.txt --keep-order %s --out no.bf", cases[i].options).err,
                   cases[i].message);
        expect(0, "test ! -e no.bf");
    }
}

TEST(the_copy_of_a_column_is_the_reference_for_speeds) {
    expect(0, "echo 3,1,2 | bitfloor run - --keep-order --codec copy --no-time --out copied");
    assert_string_equal(result_entry("copied", "copy:raw=1", "role"), "reference");
    assert_string_equal(result_entry("copied", "copy:raw=1", "codec_title"), "copy, any order");
    assert_string_equal(result_entry("copied", "copy:raw=1", "bytes"), "12");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_survives_every_way_of_reading),
        cmocka_unit_test(a_sample_has_whole_blocks_in_their_own_order),
        cmocka_unit_test(hashes_keep_their_order_and_their_repeats),
        cmocka_unit_test(several_inputs_are_joined_without_sorting),
        cmocka_unit_test(a_forced_sign_leaves_room_for_every_value),
        cmocka_unit_test(a_column_of_several_chunks_comes_back_from_many_threads),
        cmocka_unit_test(info_gives_the_floors_of_columns),
        cmocka_unit_test(the_order_in_a_file_is_never_lost_silently),
        cmocka_unit_test(options_that_need_sorted_lists_are_refused),
        cmocka_unit_test(the_copy_of_a_column_is_the_reference_for_speeds),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
