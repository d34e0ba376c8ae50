/* Binary formats: how they are detected, what they give, and how damage is reported. */
#include "tests/support/shell.h"

typedef struct {
    const char *name, *bytes;
    size_t size;
    int status;
    const char *wanted; /* the lists, or part of the message */
} example;

#define BYTES(text) text, sizeof(text) - 1
#define U32(byte) byte "\0\0\0"
#define U64(byte) byte "\0\0\0\0\0\0\0"

static void check(example item) {
    write_bytes(item.name, item.bytes, item.size);
    printed output = expect(item.status, "bitfloor dump %s", item.name);
    if (item.status == 0) assert_string_equal(output.out, item.wanted);
    if (item.status != 0) assert_has(output.err, item.wanted);
}

TEST(formats_are_detected_by_name) {
    const example examples[] = {
        {"a.u32", BYTES(U32("\7") "\xFF\xFF\xFF\xFF"), 0, "7,4294967295\n"},
        {"a.u64", BYTES("\0\0\0\0\1\0\0\0" U64("\7")), 0, "7,4294967296\n"},
        {"a_uint32", BYTES(U64("\2") U32("\3") U32("\4")), 0, "3,4\n"},
        {"a_uint64", BYTES(U64("\1") U64("\3")), 0, "3\n"},
        {"a.docs", BYTES(U32("\1") U32("\x9") U32("\2") U32("\3") U32("\4") U32("\0") U32("\1") U32("\5")), 0,
         "3,4\n\n5\n"},
        {"a.sorted", BYTES(U32("\1") U32("\x9") U32("\1") U32("\5")), 0, "9\n5\n"},
        {"text.sorted", BYTES("100\n200\n"), 0, "100,200\n"},
        {"b.u32", BYTES(U32("\7") "\1"), 2, "b.u32, byte 4: cut short"},
        {"b_uint32", BYTES(U64("\2") U32("\3")), 2, "after 1 of a list's 2 values"},
        {"c_uint32", BYTES(U64("\1") U64("\3")), 2, "byte 12: more bytes follow"},
        {"b.docs", BYTES(U32("\2") U32("\3") U32("\4")), 2, "--format sorted"},
        {"b.sorted", BYTES("\xFF\xFF\xFF\xFF" U32("\3")), 2, "cut short"},
        {"a.bin", BYTES(U32("\7")), 2, "give --format"},
    };
    for (size_t i = 0; i < COUNT_OF(examples); i++) check(examples[i]);
    assert_string_equal(
        expect(0, "gzip -k a.u32; bitfloor dump a.u32.gz; bitfloor dump - --format u32 < a.bin").out,
        "7,4294967295\n7\n");
}

static void check_npy(const char *type, const char *order, const char *shape, example data) {
    char file[256] = "\x93NUMPY\1\0\x76";
    snprintf(file + 10, 119, "%-117.117s\n",
             say("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }", type, order, shape));
    memcpy(file + 128, data.bytes, data.size);
    check((example){data.name, file, 128 + data.size, data.status, data.wanted});
}

TEST(numpy_arrays_of_any_integer_type) {
    check_npy("|u1", "False", "(2,)", (example){"a", BYTES("\xFF\1"), 0, "1,255\n"});
    check_npy("|i1", "False", "(2, 1)", (example){"a", BYTES("\xFF\x80"), 0, "-128,-1\n"});
    check_npy(">i2", "False", "(2, 2)", (example){"a", BYTES("\1\0\xFF\xFE\0\3\0\4"), 0, "-2,256\n3,4\n"});
    check_npy("<i8", "True", "(1,)",
              (example){"a", BYTES("\0\0\0\0\0\0\0\x80"), 0, "-9223372036854775808\n"});
    const char times[] = U64("\7") "\0\0\0\0\0\0\0\x80"
                                   "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"; /* 7, NaT and -1 */
    const char *units[][2] = {{"<M8[ns]", "datetime64 in nanoseconds since 1970;"},
                              {"<M8[s]", "datetime64 in seconds since 1970;"},
                              {"<M8[D]", "datetime64 in days since 1970;"},
                              {"<M8[15m]", "in units of '15m' since 1970;"},
                              {"<m8[ms]", "timedelta64 in milliseconds;"}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        check_npy(units[i][0], "False", "(3,)", (example){"a", times, sizeof times - 1, 0, "-1,7\n"});
        const char *note = expect(0, "mkdir -p times; cp a times/%zu; bitfloor dump a", i).err;
        assert_has(note, units[i][1]);
        assert_has(note, "skipped 1 null");
    }
    assert_has(expect(2, "bitfloor dump times").err, "days since 1970, but those of the earlier files");
    assert_string_equal(expect(0, "rm times/[234]; bitfloor dump times").out,
                        "-1,7\n-1000000000,7000000000\n");
    check_npy("<M8[s]", "False", "(2,)", (example){"a", BYTES(U64("\1")), 2, "cut short"});
    check_npy("<f8", "False", "(1,)", (example){"a", BYTES(U64("\0")), 2, "'<f8', not an integer"});
    check_npy("|u1", "True", "(2, 2)", (example){"a", BYTES("\1\2\3\4"), 2, "Fortran"});
    check_npy("<u4", "False", "(2,)", (example){"a", BYTES(U32("\1")), 2, "cut short"});
}

/* The bytes follow the specification of Roaring's format: an array, a run, and a 64-bit bitmap. */
TEST(roaring_is_detected_by_content) {
#define ARRAY "\x3A\x30\0\0" U32("\1") "\1\0\1\0" U32("\x10") "\3\0\x11\0"
    const example examples[] = {
        {"array", BYTES(ARRAY), 0, "65539,65553\n"},
        {"run",
         BYTES("\x3B\x30\0\0\1"
               "\0\0\2\0"
               "\1\0\5\0\2\0"),
         0, "5,6,7\n"},
        {"wide", BYTES(U64("\1") U32("\1") ARRAY), 0, "4295032835,4295032849\n"},
        {"cookie_in_high_bits", BYTES(U64("\1") "\0\x3B\x30\0" ARRAY), 0,
         "13575670068215811,13575670068215825\n"},
        {"two", BYTES(ARRAY ARRAY), 0, "65539,65553\n65539,65553\n"},
        {"cut", ARRAY, sizeof(ARRAY) - 2, 2, "damaged or cut short"},
    };
    for (size_t i = 0; i < COUNT_OF(examples); i++) check(examples[i]);
}

/* Checks the lists that a file gives under --format roaring. */
static void check_roaring(const char *hex, const char *lists) {
    expect(0, "printf \"$(sed 's/../\\\\x&/g' <<< %s)\" > bitmap", hex);
    assert_string_equal(expect(0, "bitfloor dump bitmap --format roaring").out, lists);
}

/* These bytes were written by CRoaring 0.2.66 and by Java's RoaringBitmap 1.3.0. */
TEST(other_layouts_of_roaring_are_read) {
    check_roaring("0103000000050000004d00000070110100", "5,77,70000\n");
    check_roaring("0000030005004d007011000001000200010000000100020203c6b50100",
                  "5,77,70000,131072,131073,131074,131075\n");
    check_roaring("0000000002000000003a30000001000000000001001000000005004d00"
                  "000001003a3000000100000000000000100000000000",
                  "5,77,1099511627776\n");
    assert_string_equal(expect(0, "bitfloor dump bitmap").out, "5,77,1099511627776\n");
    check_roaring("0100000002ffffffff3a30000001000000ffff000010000000feff000000003a"
                  "3000000100000000000000100000000500",
                  "-2,5\n");
}

TEST(only_a_damaged_bitmap_is_called_damaged) {
    check((example){"native", BYTES("\2" ARRAY), 0, "65539,65553\n"});
    check((example){"tree",
                    BYTES("\1\1\0\0\0\0\0\0\0\4\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
                          "\0\0\0\1\0\0\0\376\1\0\0\0\1\2\1\0\0\0\5\0\1\0\0\0"
                          "\0\0\0\0\0\0\0\0\0\0\0\0"),
                    2, "Roaring64Bitmap, whose layout"});
    const char *message = expect(2, "echo 3 17 256 1000 | bitfloor dump - --format roaring").err;
    assert_has(message, "no Roaring bitmap");
    assert_lacks(message, "damaged");
    assert_has(expect(2, "head -c -1 native | bitfloor dump -").err, "damaged or cut short");
}

TEST(a_raw_array_in_the_other_byte_order_gets_a_warning) {
    /* The values 7, 1030 and 70000, their format, and the opposite format. */
    const struct {
        const char *bytes, *format, *opposite;
    } arrays[] = {
        {"\\0\\0\\0\\7\\0\\0\\4\\6\\0\\1\\21\\160", "u32be", "u32"},
        {"\\7\\0\\0\\0\\6\\4\\0\\0\\160\\21\\1\\0", "u32", "u32be"},
        {"\\0\\0\\0\\0\\0\\0\\0\\7\\0\\0\\0\\0\\0\\0\\4\\6\\0\\0\\0\\0\\0\\1\\21\\160", "u64be", "u64"},
        {"\\7\\0\\0\\0\\0\\0\\0\\0\\6\\4\\0\\0\\0\\0\\0\\0\\160\\21\\1\\0\\0\\0\\0\\0", "u64", "u64be"},
    };
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        printed output =
            expect(0, "printf '%s' > raw; bitfloor dump raw --format %s", arrays[i].bytes, arrays[i].format);
        assert_string_equal(output.out, "7,1030,70000\n");
        assert_lacks(output.err, "warning");
        assert_has(expect(0, "bitfloor dump raw --format %s", arrays[i].opposite).err,
                   say("try: bitfloor dump raw --format %s\n", arrays[i].format));
    }
    write_bytes("unsorted.u32", BYTES(U32("\7") U32("\3") U32("\5")));
    assert_lacks(expect(0, "bitfloor dump unsorted.u32").err, "warning");
}

TEST(only_an_input_without_bytes_is_called_empty) {
    assert_has(expect(2, ": | gzip | bitfloor dump -").err, "the input is empty");
    const char *texts[] = {"# 3 ids", "[]", "{}", "id\\nNA", "some words"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_lacks(expect(2, "printf '%s\\n' | bitfloor dump -", texts[i]).err, "is empty");
    check((example){"none_uint32", BYTES(U64("\0")), 2, "no integers were found, only 1 empty list"});
}

TEST(the_strongest_evidence_decides_the_format) {
    /* NumPy's magic number outranks a name. */
    check_npy("|u1", "False", "(1,)", (example){"npy.u32", BYTES("\7"), 0, "7\n"});
    const example examples[] = {
        /* A name outranks the magic numbers of .bf and of a foreign format, and Roaring's cookie. */
        {"bf.u32", BYTES("\211BF\0"), 0, "4604553\n"},
        {"parquet.u32", BYTES("PAR1" U32("\7")), 0, "7,827474256\n"},
        {"cookie.u32", BYTES("\x3A\x30\0\0" U32("\0")), 0, "0,12346\n"},
        /* Text may start with a foreign magic number, or with Roaring's cookie for runs. */
        {"orc", BYTES("ORC ids\n3\n17\n"), 0, "3,17\n"},
        {"run_cookie", BYTES(";0;3;17;1000\n"), 0, "0,3,17,1000\n"},
    };
    for (size_t i = 0; i < COUNT_OF(examples); i++) check(examples[i]);
    assert_string_equal(expect(0, "echo 3 17 | bitfloor pack - | bitfloor dump -").out, "3,17\n");
}

TEST(empty_rows_of_a_matrix_are_empty_lists) {
    expect(
        0,
        "mkdir rows; printf '\\n\\n' | bitfloor pack - --format lists | bitfloor unpack - --out rows/a.npy; "
        "echo 7 > rows/b");
    assert_string_equal(expect(0, "bitfloor dump rows").out, "\n\n7\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formats_are_detected_by_name),
        cmocka_unit_test(numpy_arrays_of_any_integer_type),
        cmocka_unit_test(roaring_is_detected_by_content),
        cmocka_unit_test(other_layouts_of_roaring_are_read),
        cmocka_unit_test(only_a_damaged_bitmap_is_called_damaged),
        cmocka_unit_test(a_raw_array_in_the_other_byte_order_gets_a_warning),
        cmocka_unit_test(only_an_input_without_bytes_is_called_empty),
        cmocka_unit_test(the_strongest_evidence_decides_the_format),
        cmocka_unit_test(empty_rows_of_a_matrix_are_empty_lists),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
