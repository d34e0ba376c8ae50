/* Makes each allocation fail in turn, and checks the status and that nothing leaks.
 *
 * The linker sends the library's malloc, calloc, realloc and free here.
 * calloc is among them because a compiler may turn malloc and memset into a call of it. */
#include <bitfloor.h>

#include "tests/support/check.h"

#ifndef __APPLE__
/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
void *__real_malloc(size_t size);
void *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void *__wrap_realloc(void *memory, size_t size);
void __real_free(void *memory);
void __wrap_free(void *memory);

static size_t calls, failing_call, live_blocks;

void *__wrap_malloc(size_t size) {
    if (++calls == failing_call) return NULL;
    live_blocks++;
    return __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    if (++calls == failing_call) return NULL;
    live_blocks++;
    return __real_calloc(count, size);
}

void *__wrap_realloc(void *memory, size_t size) {
    if (++calls == failing_call) return NULL;
    live_blocks += memory == NULL;
    return __real_realloc(memory, size);
}

void __wrap_free(void *memory) {
    live_blocks -= memory != NULL;
    __real_free(memory);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static bf_status use_codec(const char *name, bool has_runs) {
    static uint32_t values[5000], decoded[COUNT_OF(values)];
    static uint8_t stream[sizeof values + 1024];
    /* The gaps repeat, which makes gapmix2 use all its allocations. */
    for (uint32_t i = 0; i < COUNT_OF(values); i++)
        values[i] = (i ? values[i - 1] : 0) + 1 + (has_runs && i % 500 ? 0 : i % 600 * (i % 600) % 31);
    bf_shape shape = {COUNT_OF(values), 32, true};
    bf_codec *codec;
    size_t size;
    bf_status status = bf_open(name, &codec);
    if (status == BF_OK) status = bf_encode(codec, shape, values, stream, sizeof stream, &size);
    size_t before = calls;
    if (status == BF_OK) status = bf_decode(codec, shape, stream, size, decoded);
    bf_view view;
    if (status == BF_OK && bf_view_open(codec, shape, stream, size, &view) == BF_OK) {
        uint64_t value;
        assert_int_equal(bf_get(&view, 700, &value) | bf_seek(&view, value, &size, &value), BF_OK);
        assert_int_equal(bf_intersect(&view, &view, decoded, shape.count, &size) |
                             bf_unite(&view, &view, decoded, shape.count, &size),
                         BF_OK);
    }
    assert_int_equal(calls, before); /* no decoder or query allocates */
    bf_close(codec);
    return status;
}

static void fail_each_allocation(const char *spec, bool has_runs) {
    for (failing_call = 1;; failing_call++) {
        calls = live_blocks = 0;
        bf_status status = use_codec(spec, has_runs);
        assert_int_equal(live_blocks, 0);
        assert_int_equal(status, calls >= failing_call ? BF_NO_MEMORY : BF_OK);
        if (status == BF_OK) break;
    }
    assert_true(failing_call > 1);
}

TEST(a_failed_allocation_is_reported_and_leaks_nothing) {
    for (size_t i = 0; bf_codec_name(i); i++) fail_each_allocation(bf_codec_name(i), false);
    fail_each_allocation("seekpack", true);
    fail_each_allocation("gapfit:index=2048", false);
    fail_each_allocation("gapfit:raw=1", false);
    fail_each_allocation("gapmix2:raw=1,index=2048", false);
    fail_each_allocation("eliasfano:select=1", false);
}

/* The decoder of gapmix2:raw=1 allocates too. The column has a unit, runs, and scattered values that form a
 * chain, so that its stream nests all the methods that have inner columns. */
static bf_status use_mixed_column(const bf_codec *codec) {
    enum { COUNT = 800 };
    static uint32_t values[COUNT], decoded[COUNT];
    static uint8_t stream[sizeof values];
    for (uint32_t i = 0, noise = 1, link = 0; i < COUNT; i++) {
        noise = noise * 1664525 + 1013904223;
        if (noise >> 29 == 0) link = (link + 1 + (noise >> 28)) % 12;
        values[i] = 1000 * (link * link * link * 2654435761U >> 10);
    }
    bf_shape shape = {COUNT, 32, false};
    size_t size;
    bf_explanation *explanation = NULL;
    bf_status status = bf_encode(codec, shape, values, stream, sizeof stream, &size);
    size_t before = calls;
    if (status == BF_OK) status = bf_decode(codec, shape, stream, size, decoded);
    assert_true(status != BF_OK || (calls >= before + 3 && memcmp(values, decoded, sizeof values) == 0));
    if (status == BF_OK) status = bf_explain(codec, shape, values, &explanation, NULL);
    bf_explanation_free(explanation);
    return status;
}

TEST(mixed_columns_report_failed_allocations) {
    bf_codec *codec;
    failing_call = 0;
    assert_int_equal(bf_open("gapmix2:raw=1", &codec), BF_OK);
    bf_status status = BF_NO_MEMORY;
    for (failing_call = 1; status != BF_OK; failing_call++) {
        calls = live_blocks = 0;
        status = use_mixed_column(codec);
        assert_int_equal(live_blocks, 0);
        assert_int_equal(status, calls >= failing_call ? BF_NO_MEMORY : BF_OK);
    }
    bf_close(codec);
}

static uint8_t file[4096];

static bool to_file(void *size, const void *bytes, size_t count) {
    memcpy(file + *(size_t *)size, bytes, count);
    *(size_t *)size += count;
    return true;
}

static bf_status write_and_read(size_t *size) {
    uint32_t values[] = {3, 17, 256};
    bf_writer *writer;
    bf_reader *reader = NULL;
    bf_status status = bf_writer_open("varint", (bf_kind){32, true, false}, to_file, size, &writer);
    if (status != BF_OK) return status;
    bf_write_list(writer, values, COUNT_OF(values));
    status = bf_writer_finish(writer);
    if (status == BF_OK) status = bf_reader_open(file, *size, &reader);
    if (status == BF_OK) status = bf_read_part(reader, 0, 1, 1, values);
    bf_reader_close(reader);
    return status;
}

TEST(files_report_failed_allocations_and_a_bad_file_allocates_nothing) {
    size_t size = 0;
    bf_status status = BF_NO_MEMORY;
    for (failing_call = 1; status != BF_OK; failing_call++) {
        calls = live_blocks = size = 0;
        status = write_and_read(&size);
        assert_int_equal(live_blocks, 0);
        assert_int_equal(status, calls >= failing_call ? BF_NO_MEMORY : BF_OK);
    }
    bf_reader *reader;
    calls = 0;
    file[size - 7] = 0xFF; /* in the count of values */
    assert_true(bf_reader_open(file, size, &reader) == BF_CORRUPT && calls == 0);
}

/* Calls every function that takes a bf_lists or an executor, and bf_explain, until one fails. */
static bf_status analyse_write_and_read(const bf_codec *gapfit) {
    enum { COUNT = 300 };
    int32_t values[COUNT];
    for (int32_t i = 0; i < COUNT; i++) values[i] = 1000 * i + i * i % 7 - 5000;
    size_t ends[] = {COUNT / 2, COUNT}, size = 0, count;
    bf_lists lists = {{32, true, true}, .list_count = 2, .ends = ends, .values = values};
    bf_choice choice;
    bf_finding finding;
    bf_explanation *explanation = NULL;
    bf_writer *writer;
    bf_reader *reader = NULL;
    bf_status status = bf_choose_codec(&lists, BF_AIM_QUICK, NULL, &choice, NULL);
    if (status == BF_OK) status = bf_find_patterns(&lists, &finding, 1, &count, NULL);
    if (status == BF_OK)
        status = bf_explain(gapfit, (bf_shape){200, 32, true}, values + 100, &explanation, NULL);
    bf_explanation_free(explanation);
    if (status == BF_OK) status = bf_writer_open(choice.spec, lists.kind, to_file, &size, &writer);
    if (status != BF_OK) return status;
    bf_write_lists(writer, &lists, NULL);
    status = bf_writer_finish(writer);
    if (status == BF_OK) status = bf_reader_open(file, size, &reader);
    if (status == BF_OK) status = bf_read_lists(reader, ends, values, COUNT, NULL, NULL);
    bf_reader_close(reader);
    return status;
}

TEST(functions_on_many_lists_report_failed_allocations) {
    bf_codec *gapfit;
    failing_call = 0;
    assert_int_equal(bf_open("gapfit", &gapfit), BF_OK);
    bf_status status = BF_NO_MEMORY;
    for (failing_call = 1; status != BF_OK; failing_call++) {
        calls = live_blocks = 0;
        status = analyse_write_and_read(gapfit);
        assert_int_equal(live_blocks, 0);
        assert_int_equal(status, calls >= failing_call ? BF_NO_MEMORY : BF_OK);
    }
    bf_close(gapfit);
}
#else
TEST(a_failed_allocation_is_reported_and_leaks_nothing) {
    skip(); /* Apple's linker cannot wrap a function */
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_allocation_is_reported_and_leaks_nothing),
#ifndef __APPLE__
        cmocka_unit_test(mixed_columns_report_failed_allocations),
        cmocka_unit_test(files_report_failed_allocations_and_a_bad_file_allocates_nothing),
        cmocka_unit_test(functions_on_many_lists_report_failed_allocations),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
