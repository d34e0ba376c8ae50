/* An open codec is shared between threads. ThreadSanitizer makes this a proof; without it, it is a sample. */
#include <pthread.h>

#include "tests/support/check.h"
#include "tests/support/lists.h"

enum { THREADS = 4, COUNT = 3000 };

typedef struct {
    pthread_t thread;
    const bf_codec *codec;
    uint32_t pace;
    uint32_t values[COUNT], decoded[COUNT];
    uint8_t stream[16 * COUNT];
    bool ok;
} worker;

static void *round_trip(void *context) {
    worker *self = context;
    uint32_t *values = self->values;
    for (uint32_t i = 0; i < COUNT; i++) values[i] = i * self->pace + i * i % self->pace;
    bf_shape shape = {COUNT, 32, true};
    size_t size;
    self->ok = bf_encode(self->codec, shape, values, self->stream, sizeof self->stream, &size) == BF_OK &&
               bf_decode(self->codec, shape, self->stream, size, self->decoded) == BF_OK &&
               memcmp(values, self->decoded, sizeof self->values) == 0;
    return NULL;
}

static void *open_and_round_trip(void *context) {
    worker *self = context;
    bf_codec *codec = open_codec("streamvbyte");
    self->codec = codec;
    round_trip(self);
    bf_close(codec);
    return NULL;
}

static void run_workers(void *(*work)(void *), const bf_codec *codec) {
    static worker workers[THREADS];
    for (uint32_t i = 0; i < THREADS; i++) {
        workers[i] = (worker){.codec = codec, .pace = 1 + 9 * i};
        assert_int_equal(pthread_create(&workers[i].thread, NULL, work, &workers[i]), 0);
    }
    for (size_t i = 0; i < THREADS; i++) pthread_join(workers[i].thread, NULL);
    for (size_t i = 0; i < THREADS; i++) assert_true(workers[i].ok);
}

/* This test comes first, so that the threads make the process's first calls of the library. */
TEST(threads_open_codecs_at_once) {
    run_workers(open_and_round_trip, NULL);
}

TEST(threads_share_an_open_codec) {
    for (size_t i = 0; bf_codec_name(i); i++) {
        bf_codec *codec = open_codec(bf_codec_name(i));
        run_workers(round_trip, codec);
        bf_close(codec);
    }
}

static bf_view shared_view;

static void *search(void *context) {
    worker *self = context;
    size_t index;
    uint64_t value;
    self->ok =
        bf_intersect(&shared_view, &shared_view, self->decoded, COUNT, &index) == BF_OK && index == COUNT;
    for (size_t i = 0; self->ok && i < COUNT; i += self->pace)
        self->ok = bf_seek(&shared_view, i * i, &index, &value) == BF_OK && index == i &&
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
        run_workers(search, codec);
        free(stream);
        bf_close(codec);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_open_codecs_at_once),
        cmocka_unit_test(threads_share_an_open_codec),
        cmocka_unit_test(threads_share_a_view),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
