/* Threads share open codecs and views, and run the jobs of executors. ThreadSanitizer detects any data race
 * here. Without it, only a race that changes a result is noticed. */
#include <pthread.h>

#include "common/memory.h"
#include "common/random.h"
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/lists.h"

enum { THREADS = 4, COUNT = 3000 };

typedef struct {
    pthread_t id;
    const bf_codec *codec;
    uint32_t stride;
    uint32_t values[COUNT], decoded[COUNT];
    uint8_t stream[16 * COUNT];
    bool ok;
} codec_thread;

static void *round_trip(void *context) {
    codec_thread *thread = context;
    uint32_t *values = thread->values;
    for (uint32_t i = 0; i < COUNT; i++) values[i] = i * thread->stride + i * i % thread->stride;
    bf_shape shape = {COUNT, 32, true};
    size_t size;
    thread->ok =
        bf_encode(thread->codec, shape, values, thread->stream, sizeof thread->stream, &size) == BF_OK &&
        bf_decode(thread->codec, shape, thread->stream, size, thread->decoded) == BF_OK &&
        memcmp(values, thread->decoded, sizeof thread->values) == 0;
    return NULL;
}

static void *open_and_round_trip(void *context) {
    codec_thread *thread = context;
    bf_codec *codec = open_codec("streamvbyte");
    thread->codec = codec;
    round_trip(thread);
    bf_close(codec);
    return NULL;
}

static void run_threads(void *(*work)(void *), const bf_codec *codec) {
    static codec_thread threads[THREADS];
    for (uint32_t i = 0; i < THREADS; i++) {
        threads[i] = (codec_thread){.codec = codec, .stride = 1 + 9 * i};
        assert_int_equal(pthread_create(&threads[i].id, NULL, work, &threads[i]), 0);
    }
    for (size_t i = 0; i < THREADS; i++) pthread_join(threads[i].id, NULL);
    for (size_t i = 0; i < THREADS; i++) assert_true(threads[i].ok);
}

/* This test comes first, so that the threads make the process's first calls of the library. */
TEST(threads_open_codecs_at_once) {
    run_threads(open_and_round_trip, NULL);
}

TEST(threads_share_an_open_codec) {
    for (size_t i = 0; bf_codec_name(i); i++) {
        bf_codec *codec = open_codec(bf_codec_name(i));
        run_threads(round_trip, codec);
        bf_close(codec);
    }
}

static bf_view shared_view;

static void *search(void *context) {
    codec_thread *thread = context;
    size_t index;
    uint64_t value;
    thread->ok =
        bf_intersect(&shared_view, &shared_view, thread->decoded, COUNT, &index) == BF_OK && index == COUNT;
    for (size_t i = 0; thread->ok && i < COUNT; i += thread->stride)
        thread->ok = bf_seek(&shared_view, i * i, &index, &value) == BF_OK && index == i &&
                     bf_get(&shared_view, i, &value) == BF_OK && value == i * i;
    return NULL;
}

TEST(threads_share_a_view) {
    const char *specs[] = {"seekpack", "eliasfano:select=1", "pfor:index=32"};
    static uint32_t squares[COUNT];
    for (uint32_t i = 0; i < COUNT; i++) squares[i] = i * i;
    for (size_t i = 0; i < COUNT_OF(specs); i++) {
        bf_codec *codec = open_codec(specs[i]);
        bf_shape shape = {COUNT, 32, true};
        size_t size;
        uint8_t *stream = encode_list(codec, shape, squares, &size);
        assert_int_equal(bf_view_open(codec, shape, stream, size, &shared_view), BF_OK);
        run_threads(search, codec);
        free(stream);
        bf_close(codec);
    }
}

/* ---- Executors ---- */

typedef struct {
    pthread_t id;
    const bf_jobs *jobs;
    size_t worker, job;
} job_thread;

static void *work_on_job(void *context) {
    const job_thread *thread = context;
    thread->jobs->work(thread->jobs->state, thread->worker, thread->job);
    return NULL;
}

/* Runs the jobs in rounds of one job per thread. The context points to the most jobs to run. */
static void run_in_rounds(void *context, const bf_jobs *jobs) {
    size_t count = MIN(jobs->count, *(const size_t *)context);
    for (size_t first = 0; first < count; first += THREADS) {
        job_thread threads[THREADS];
        size_t round = MIN(count - first, THREADS);
        for (size_t i = 0; i < round; i++) {
            threads[i] = (job_thread){.jobs = jobs, .worker = i, .job = first + i};
            assert_int_equal(pthread_create(&threads[i].id, NULL, work_on_job, &threads[i]), 0);
        }
        for (size_t i = 0; i < round; i++) pthread_join(threads[i].id, NULL);
        for (size_t i = 0; i < round; i++)
            if (!jobs->finish(jobs->state, i, first + i)) return;
    }
}

static const bf_executor on_threads = {THREADS, run_in_rounds, &(size_t){SIZE_MAX}},
                         quitting = {THREADS, run_in_rounds, &(size_t){1}};

enum { LISTS = 9000, LONG_LIST = 5, LONG_COUNT = 400000, CHUNK_BITS = 12 };

static size_t size_of_value(bf_kind kind) {
    return kind.width > 64 ? kind.width / 8 : value_size(is_wide(kind.width));
}

/* Returns lists that make several jobs: one list that spans jobs, and more short and empty lists than one job
 * takes. The caller passes them to free_lists. */
static bf_lists draw_lists(bf_kind kind) {
    size_t *ends = allocate(LISTS, sizeof *ends), at = 0;
    uint8_t *values = allocate(LONG_COUNT + 4 * LISTS, size_of_value(kind));
    uint64_t seed = 1;
    for (size_t list = 0; list < LISTS; ends[list++] = at) {
        uint64_t value = kind.is_signed ? (uint64_t)-50 : 0;
        for (size_t i = 0; i < (list == LONG_LIST ? LONG_COUNT : list % 4); i++, at++) {
            value += 1 + next_random(&seed) % 40;
            if (kind.width > 64)
                store_be64(memset(values + at * size_of_value(kind), (int)i, size_of_value(kind)), value);
            else
                set_value(values, at, value, is_wide(kind.width));
        }
    }
    return (bf_lists){kind, .list_count = LISTS, .ends = ends, .values = values};
}

static void free_lists(bf_lists lists) {
    free((void *)lists.ends);
    free((void *)lists.values);
}

/* Writes an empty list, and then the lists with bf_write_lists. */
static memory_file write_at_once(const bf_lists *lists, const bf_executor *executor, bf_error *error) {
    memory_file file = {0};
    bf_writer *writer;
    assert_int_equal(open_writer_with_chunks(CHUNK_BITS, "varint", lists->kind, to_memory, &file, &writer),
                     BF_OK);
    assert_int_equal(bf_write_list(writer, NULL, 0), BF_OK);
    bf_status status = bf_write_lists(writer, lists, executor);
    assert_int_equal(bf_writer_finish_ex(writer, error), status);
    return file;
}

static memory_file write_one_by_one(const bf_lists *lists) {
    memory_file file = {0};
    bf_writer *writer;
    assert_int_equal(open_writer_with_chunks(CHUNK_BITS, "varint", lists->kind, to_memory, &file, &writer),
                     BF_OK);
    bf_write_list(writer, NULL, 0);
    for (size_t list = 0, start = 0; list < lists->list_count; start = lists->ends[list++])
        bf_write_list(writer, (const uint8_t *)lists->values + start * size_of_value(lists->kind),
                      lists->ends[list] - start);
    assert_int_equal(bf_writer_finish(writer), BF_OK);
    return file;
}

static void check_read_at_once(memory_file file, const bf_lists *lists, const bf_executor *executor) {
    size_t count = lists->ends[LISTS - 1], size = count * size_of_value(lists->kind),
           *ends = allocate(LISTS + 1, sizeof *ends);
    void *values = allocate(size, 1);
    bf_reader *reader;
    assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_OK);
    assert_int_equal(bf_read_lists(reader, ends, values, count - 1, executor, NULL), BF_NO_SPACE);
    assert_int_equal(bf_read_lists(reader, ends, values, count, executor, NULL), BF_OK);
    assert_int_equal(ends[0], 0);
    assert_memory_equal(ends + 1, lists->ends, LISTS * sizeof *ends);
    assert_memory_equal(values, lists->values, size);
    bf_reader_close(reader);
    free(ends);
    free(values);
}

TEST(threads_write_the_bytes_of_bf_write_list_and_read_them_back) {
    const bf_kind kinds[] = {{32, true, false}, {28, false, true}, {64, true, true}, {160, true, false}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        bf_lists lists = draw_lists(kinds[i]);
        memory_file expected = write_one_by_one(&lists);
        for (int has_threads = 0; has_threads <= 1; has_threads++) {
            const bf_executor *executor = has_threads ? &on_threads : NULL;
            memory_file file = write_at_once(&lists, executor, NULL);
            assert_int_equal(file.size, expected.size);
            assert_memory_equal(file.bytes, expected.bytes, file.size);
            check_read_at_once(file, &lists, executor);
            free(file.bytes);
        }
        free(expected.bytes);
        free_lists(lists);
    }
}

/* The first fault is at the start of a chunk, where only the value before the chunk reveals it. */
TEST(threads_report_the_first_invalid_value) {
    enum { FIRST_FAULT = 40 << CHUNK_BITS, SECOND_FAULT = 300001 };
    bf_lists lists = draw_lists((bf_kind){32, true, false});
    uint32_t *long_list = (uint32_t *)lists.values + lists.ends[LONG_LIST - 1];
    long_list[FIRST_FAULT] = long_list[FIRST_FAULT - 1];
    long_list[SECOND_FAULT] = 0;
    bf_error error;
    free(write_at_once(&lists, &on_threads, &error).bytes);
    assert_int_equal(error.cause, BF_CAUSE_REPEATED_VALUE);
    assert_int_equal(error.list, 1 + LONG_LIST);
    assert_int_equal(error.index, FIRST_FAULT);
    free_lists(lists);
}

TEST(an_executor_that_returns_early_cancels_the_call) {
    bf_lists lists = draw_lists((bf_kind){32, true, false});
    bf_error error;
    bf_choice choice;
    bf_reader *reader;
    memory_file file = write_at_once(&lists, &quitting, &error);
    assert_int_equal(error.cause, BF_CAUSE_CANCELLED);
    assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_CORRUPT);
    assert_int_equal(bf_choose_codec(&lists, BF_AIM_QUICK, &quitting, &choice, &error), BF_BAD_ARGUMENT);
    assert_int_equal(error.cause, BF_CAUSE_CANCELLED);
    free(file.bytes);
    free_lists(lists);
}

TEST(a_scan_on_threads_finds_damage) {
    bf_lists lists = draw_lists((bf_kind){160, true, false}); /* over 4 MB, so there are two jobs */
    memory_file file = write_one_by_one(&lists);
    const size_t places[] = {100, file.size - 10000};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        bf_reader *reader;
        bf_error error;
        file.bytes[places[i]] ^= 1;
        assert_int_equal(bf_reader_open(file.bytes, file.size, &reader), BF_OK);
        assert_int_equal(bf_reader_scan(reader, NULL, &on_threads, &error), BF_CORRUPT);
        assert_int_equal(error.cause, BF_CAUSE_DAMAGE);
        file.bytes[places[i]] ^= 1;
        assert_int_equal(bf_reader_scan(reader, NULL, &on_threads, &error), BF_OK);
        bf_reader_close(reader);
    }
    free(file.bytes);
    free_lists(lists);
}

TEST(the_choice_of_a_codec_does_not_depend_on_threads) {
    bf_lists lists = draw_lists((bf_kind){32, true, false});
    bf_choice alone, with_threads;
    assert_int_equal(bf_choose_codec(&lists, BF_AIM_QUICK, NULL, &alone, NULL), BF_OK);
    assert_int_equal(bf_choose_codec(&lists, BF_AIM_QUICK, &on_threads, &with_threads, NULL), BF_OK);
    assert_string_equal(alone.spec, with_threads.spec);
    assert_int_equal(alone.sample_size, with_threads.sample_size);
    free_lists(lists);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_open_codecs_at_once),
        cmocka_unit_test(threads_share_an_open_codec),
        cmocka_unit_test(threads_share_a_view),
        cmocka_unit_test(threads_write_the_bytes_of_bf_write_list_and_read_them_back),
        cmocka_unit_test(threads_report_the_first_invalid_value),
        cmocka_unit_test(an_executor_that_returns_early_cancels_the_call),
        cmocka_unit_test(a_scan_on_threads_finds_damage),
        cmocka_unit_test(the_choice_of_a_codec_does_not_depend_on_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
