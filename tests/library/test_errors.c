/* The causes that the library gives for failures, and the released statuses that go with them. */
#include <errno.h>

#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/lists.h"

static const bf_kind bytes_kind = {8, true, false};

/* Every test fills in this one error, so anything that was left from an earlier call would show. */
static bf_error error;

static void expect_error(bf_cause cause, size_t list, size_t index, const char *words) {
    if (error.cause != cause || error.list != list || error.index != index || !strstr(error.message, words))
        fail_msg("cause %d in list %zu at %zu, '%s'; wanted cause %d in list %zu at %zu, '%s'", error.cause,
                 error.list, error.index, error.message, cause, list, index, words);
    assert_true((error.system_error != 0) == (cause == BF_CAUSE_IO));
    assert_true((error.message[0] == 0) == (cause == BF_CAUSE_NONE));
}

static void expect_cause(bf_cause cause, const char *words) {
    expect_error(cause, BF_NO_INDEX, BF_NO_INDEX, words);
}

TEST(a_bad_spec_is_explained) {
    const struct {
        const char *spec;
        bf_cause cause;
        const char *words;
    } cases[] = {{"gama:raw=1", BF_CAUSE_UNKNOWN_CODEC, "no codec named 'gama'"},
                 {"\33[2J\xff", BF_CAUSE_UNKNOWN_CODEC, "'?[2J?'"},
                 {"bucket:bits=17", BF_CAUSE_BAD_PARAMETER, "'bits' must be an integer from 1 to 16"},
                 {"pfor:index=100", BF_CAUSE_BAD_PARAMETER, "a power of two from 16 to 4096"},
                 {"copy:x=1", BF_CAUSE_BAD_PARAMETER, "copy has no parameter 'x'"},
                 {"gamma:raw=1,raw=1", BF_CAUSE_BAD_PARAMETER, "'raw' is set twice"},
                 {"gamma:raw", BF_CAUSE_BAD_PARAMETER, "key=value"},
                 {NULL, BF_CAUSE_MISUSE, "NULL"}};
    bf_codec *codec;
    bf_writer *writer;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(bf_open_ex(cases[i].spec, &codec, &error), BF_BAD_ARGUMENT);
        expect_cause(cases[i].cause, cases[i].words);
        assert_int_equal(bf_open_ex("copy", &codec, &error), BF_OK);
        expect_cause(BF_CAUSE_NONE, "");
        bf_close(codec);
        bf_writer_options options = {cases[i].spec, bytes_kind, .sink = to_memory};
        assert_int_equal(bf_writer_open_ex(&options, &writer, &error), BF_BAD_ARGUMENT);
        expect_cause(cases[i].cause, cases[i].words);
    }
    char long_name[1000] = {0};
    assert_int_equal(bf_open_ex(memset(long_name, 'x', sizeof long_name - 1), &codec, &error),
                     BF_BAD_ARGUMENT);
    expect_cause(BF_CAUSE_UNKNOWN_CODEC, "xxx...'");
}

static bf_status encode_with(const char *spec, bf_shape shape, const void *values, size_t capacity) {
    uint8_t stream[64];
    size_t size;
    bf_codec *codec = open_codec(spec);
    bf_status status = bf_encode_ex(codec, shape, values, stream, capacity, &size, &error);
    assert_int_equal(bf_encode_ex(codec, shape, values, stream, capacity, &size, NULL), status);
    assert_int_equal(bf_encode(codec, shape, values, stream, capacity, &size), status);
    bf_close(codec);
    return status;
}

TEST(a_refused_value_is_named_by_its_index) {
    const struct {
        const char *spec;
        uint32_t values[4];
        bf_cause cause;
        size_t index;
        const char *words;
    } cases[] = {{"varint", {1, 5, 4, 9}, BF_CAUSE_OUT_OF_ORDER, 2, "index 2 is out of order"},
                 {"varint", {9, 5, 5, 1}, BF_CAUSE_OUT_OF_ORDER, 1, "index 1"},
                 {"varint", {1, 5, 9, 9}, BF_CAUSE_REPEATED_VALUE, 3, "repeats"},
                 {"varint", {256, 257, 258, 259}, BF_CAUSE_VALUE_TOO_WIDE, 0, "width"},
                 {"gamma:raw=1", {9, 1, 256, 4}, BF_CAUSE_VALUE_TOO_WIDE, 2, "width"},
                 {"gamma:raw=1", {9, 1, 4, 4}, BF_CAUSE_REPEATED_VALUE, 3, "repeats"},
                 {"simple", {9, 5, 5, 1}, BF_CAUSE_REPEATED_VALUE, 2, "repeats"},
                 {"simple", {9, 5, 7, 1}, BF_CAUSE_OUT_OF_ORDER, 2, "order"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(encode_with(cases[i].spec, (bf_shape){4, 8, true}, cases[i].values, 64),
                         BF_BAD_ARGUMENT);
        expect_error(cases[i].cause, BF_NO_INDEX, cases[i].index, cases[i].words);
    }
}

TEST(other_failures_of_streams_are_told_apart) {
    const uint64_t values[] = {1, UINT64_C(1) << 40};
    const bf_shape shape = {2, 64, true};
    assert_int_equal(encode_with("varint", (bf_shape){3, 1, true}, values, 64), BF_BAD_ARGUMENT);
    expect_cause(BF_CAUSE_IMPOSSIBLE_SHAPE, "width and count");
    assert_int_equal(encode_with("varint", shape, NULL, 64), BF_BAD_ARGUMENT);
    expect_cause(BF_CAUSE_MISUSE, "NULL");
    assert_int_equal(encode_with("varint", shape, values, 1), BF_NO_SPACE);
    expect_cause(BF_CAUSE_SHORT_BUFFER, "capacity");
    assert_int_equal(encode_with("streamvbyte", shape, values, 64), BF_UNSUPPORTED);
    expect_cause(BF_CAUSE_FORMAT_LIMIT, "32 bits");

    bf_codec *codec = open_codec("copy");
    uint64_t decoded[2];
    assert_int_equal(bf_decode_ex(codec, shape, (const uint8_t *)values, 15, decoded, &error), BF_CORRUPT);
    expect_cause(BF_CAUSE_DAMAGE, "cut short");
    assert_int_equal(bf_decode_ex(codec, shape, (const uint8_t *)values, 16, decoded, &error), BF_OK);
    expect_cause(BF_CAUSE_NONE, "");
    bf_close(codec);
}

/* Writes an empty list, the values as an unfinished list, and then makes a mistake that must not be the one
 * reported if an earlier call failed. The chunks have 16 values. */
static bf_status write_with(const char *spec, bf_kind kind, size_t limit, const void *values, size_t count) {
    memory_file file = {.limit = limit};
    bf_writer *writer;
    assert_int_equal(open_writer_with_chunks(4, spec, kind, to_memory, &file, &writer), BF_OK);
    bf_write_list(writer, NULL, 0);
    if (bf_write_part(writer, values, count) != BF_OK) bf_write_list(writer, NULL, 1);
    bf_status status = bf_writer_finish_ex(writer, &error);
    free(file.bytes);
    return status;
}

TEST(a_writer_reports_its_first_failure) {
    uint32_t values[40];
    for (uint32_t fault = 1; fault < COUNT_OF(values); fault++) {
        for (uint32_t i = 0; i < COUNT_OF(values); i++) values[i] = i == fault ? 0 : i + 1;
        assert_int_equal(write_with("varint", bytes_kind, 0, values, COUNT_OF(values)), BF_BAD_ARGUMENT);
        expect_error(BF_CAUSE_OUT_OF_ORDER, 1, fault, "list 1: ");
    }
    assert_int_equal(write_with("varint", (bf_kind){8, true, true}, 0, (int32_t[]){-128, 127, 128}, 3),
                     BF_BAD_ARGUMENT);
    expect_error(BF_CAUSE_VALUE_TOO_WIDE, 1, 2, "width");
    assert_int_equal(
        write_with("varint", (bf_kind){128, true, false}, 0, (uint8_t[48]){[31] = 1, [47] = 1}, 3),
        BF_BAD_ARGUMENT);
    expect_error(BF_CAUSE_REPEATED_VALUE, 1, 2, "repeats");
    assert_int_equal(write_with("streamvbyte", (bf_kind){64, true, false}, 0, (uint64_t[]){1}, 1),
                     BF_UNSUPPORTED);
    expect_error(BF_CAUSE_FORMAT_LIMIT, 1, BF_NO_INDEX, "32 bits");
    assert_int_equal(write_with("varint", bytes_kind, 20, values, 3), BF_NO_SPACE);
    expect_cause(BF_CAUSE_SINK_FAILED, "sink");
    assert_int_equal(write_with("varint", bytes_kind, 0, values, 3), BF_OK);
    expect_cause(BF_CAUSE_NONE, "");
}

TEST(options_that_this_version_does_not_know_are_refused) {
    const bf_writer_options cases[] = {{"copy", bytes_kind, to_memory, .flags = 1},
                                       {"copy", bytes_kind, to_memory, .reserved[5] = 1},
                                       {"copy", bytes_kind, to_memory, .chunk_length = 8},
                                       {"copy", bytes_kind, to_memory, .chunk_length = 100},
                                       {"copy", bytes_kind, to_memory, .chunk_length = 1 << 21}};
    bf_writer *writer;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(bf_writer_open_ex(&cases[i], &writer, &error), BF_BAD_ARGUMENT);
        expect_cause(BF_CAUSE_MISUSE, cases[i].chunk_length ? "power of two from 16" : "not allowed");
    }
    bf_floors floors;
    assert_int_equal(bf_sum_floors(&(bf_lists){bytes_kind, .flags = 2}, &floors, NULL), BF_BAD_ARGUMENT);
    assert_int_equal(bf_sum_floors(&(bf_lists){bytes_kind, .reserved[0] = 1}, &floors, NULL),
                     BF_BAD_ARGUMENT);
    assert_int_equal(bf_sum_floors(&(bf_lists){.kind = bytes_kind}, &floors, NULL), BF_OK);
}

static bf_status write_lists_after(size_t unfinished_count, const bf_lists *lists,
                                   const bf_executor *executor) {
    memory_file file = {0};
    bf_writer *writer;
    assert_int_equal(bf_writer_open("copy", bytes_kind, to_memory, &file, &writer), BF_OK);
    bf_write_part(writer, (uint32_t[]){0}, unfinished_count);
    bf_status status = bf_write_lists(writer, lists, executor);
    assert_int_equal(bf_writer_finish_ex(writer, &error), status);
    free(file.bytes);
    return status;
}

TEST(invalid_lists_are_refused_by_every_function_that_takes_them) {
    const uint32_t values[] = {1, 2, 7, 7};
    const struct {
        bf_lists lists;
        bf_cause cause;
        size_t list, index;
    } cases[] = {
        {{bytes_kind, 0, 2, (size_t[]){2, 4}, .values = values}, BF_CAUSE_REPEATED_VALUE, 1, 1},
        {{bytes_kind, 0, 2, (size_t[]){2, 1}, .values = values}, BF_CAUSE_MISUSE, 1, BF_NO_INDEX},
        {{bytes_kind, 0, 1, (size_t[]){2}, .values = NULL}, BF_CAUSE_MISUSE, BF_NO_INDEX, BF_NO_INDEX},
        {{bytes_kind, 0, 1, NULL, .values = values}, BF_CAUSE_MISUSE, BF_NO_INDEX, BF_NO_INDEX},
        {{.kind = {72, true, false}}, BF_CAUSE_IMPOSSIBLE_SHAPE, BF_NO_INDEX, BF_NO_INDEX}};
    for (size_t i = 0; i < 4 * COUNT_OF(cases); i++) {
        const bf_lists *lists = &cases[i / 4].lists;
        bf_status status = i % 4 == 0   ? bf_sum_floors(lists, &(bf_floors){0}, &error)
                           : i % 4 == 1 ? bf_choose_codec(lists, BF_AIM_QUICK, NULL, &(bf_choice){0}, &error)
                           : i % 4 == 2 ? bf_find_patterns(lists, NULL, 0, &(size_t){0}, &error)
                                        : write_lists_after(0, lists, NULL);
        assert_int_equal(status, BF_BAD_ARGUMENT);
        expect_error(cases[i / 4].cause, cases[i / 4].list, cases[i / 4].index, "");
    }
    const bf_lists valid = {bytes_kind, 0, 1, (size_t[]){3}, .values = values};
    assert_int_equal(write_lists_after(0, &valid, NULL), BF_OK);
    assert_int_equal(write_lists_after(1, &valid, NULL), BF_BAD_ARGUMENT);
    assert_int_equal(write_lists_after(0, &valid, &(bf_executor){0}), BF_BAD_ARGUMENT);
    assert_int_equal(write_lists_after(0, &(bf_lists){.kind = {9, true, false}}, NULL), BF_BAD_ARGUMENT);
}

TEST(files_that_do_not_open_are_told_apart) {
    const struct {
        size_t at;
        uint8_t byte;
        bf_status status;
        bf_cause cause;
        const char *words;
    } cases[] = {{0, 'P', BF_CORRUPT, BF_CAUSE_NOT_A_BF_FILE, ".bf file"},
                 {4, 2, BF_UNSUPPORTED, BF_CAUSE_LATER_VERSION, "later version"},
                 {5, 99, BF_CORRUPT, BF_CAUSE_DAMAGE, "damaged"},
                 {8, 'p', BF_UNSUPPORTED, BF_CAUSE_MISSING_CODEC, "the codec 'popy'"},
                 {8, 'c', BF_OK, BF_CAUSE_NONE, ""}};
    bf_reader *reader;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        memory_file file = file_of_list("copy", bytes_kind, 4, (uint32_t[]){3}, 1);
        file.bytes[cases[i].at] = cases[i].byte;
        reseal(file.bytes, file.size);
        assert_int_equal(bf_reader_open_ex(file.bytes, file.size, &reader, &error), cases[i].status);
        expect_cause(cases[i].cause, cases[i].words);
        bf_reader_close(reader);
        free(file.bytes);
    }
    assert_int_equal(bf_reader_map_ex(SOURCE_FOLDER "/no such file", &reader, &error), BF_BAD_ARGUMENT);
    assert_true(errno == ENOENT && error.system_error == ENOENT);
    expect_cause(BF_CAUSE_IO, "cannot be opened");
    assert_int_equal(bf_reader_map_ex(SOURCE_FOLDER "/README.md", &reader, &error), BF_CORRUPT);
    expect_cause(BF_CAUSE_NOT_A_BF_FILE, ".bf file");
}

TEST(mistakes_that_share_a_cause_have_their_own_messages) {
    const uint32_t values[] = {1, 2};
    bf_lists lists = {bytes_kind, 0, 1, (size_t[]){2}, .values = values};
    write_lists_after(1, &lists, NULL);
    expect_cause(BF_CAUSE_MISUSE, "unfinished");
    bf_choose_codec(&lists, (bf_aim)3, NULL, &(bf_choice){0}, &error);
    expect_cause(BF_CAUSE_MISUSE, "the aim");
    lists.kind.strict = false;
    write_lists_after(0, &lists, NULL);
    expect_cause(BF_CAUSE_MISUSE, "differs from the writer's");
    write_lists_after(0, &(bf_lists){bytes_kind, 0, 2, (size_t[]){2, 1}, .values = values}, NULL);
    expect_error(BF_CAUSE_MISUSE, 1, BF_NO_INDEX, "`ends` decreases");

    const struct {
        bf_kind kind;
        const char *words;
    } cases[] = {{{160, true, true}, "hashes cannot be signed"},
                 {{72, true, true}, "from 1 to 64"},
                 {{0, true, false}, "from 1 to 64"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bf_sum_floors(&(bf_lists){.kind = cases[i].kind}, &(bf_floors){0}, &error);
        expect_cause(BF_CAUSE_IMPOSSIBLE_SHAPE, cases[i].words);
        bf_writer *writer;
        bf_writer_open_ex(&(bf_writer_options){"copy", cases[i].kind, .sink = to_memory}, &writer, &error);
        expect_cause(BF_CAUSE_IMPOSSIBLE_SHAPE, cases[i].words);
        assert_int_equal(bf_writer_finish_ex(writer, &error), BF_BAD_ARGUMENT);
        expect_cause(BF_CAUSE_MISUSE, "failed open");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_spec_is_explained),
        cmocka_unit_test(a_refused_value_is_named_by_its_index),
        cmocka_unit_test(other_failures_of_streams_are_told_apart),
        cmocka_unit_test(a_writer_reports_its_first_failure),
        cmocka_unit_test(options_that_this_version_does_not_know_are_refused),
        cmocka_unit_test(invalid_lists_are_refused_by_every_function_that_takes_them),
        cmocka_unit_test(files_that_do_not_open_are_told_apart),
        cmocka_unit_test(mistakes_that_share_a_cause_have_their_own_messages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
