/* Runs every codec on a thread with 128 kB of stack, on every instruction set. A codec that needs more stack
 * crashes the test. This file uses no test framework, so that test_install.c can also compile it against an
 * unoptimised library. */
#include <bitfloor.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/patterns.h"

#ifdef SANITIZED /* a sanitizer pads every variable on the stack */
enum { STACK = 8 << 20 };
#else
enum { STACK = 128 << 10 };
#endif

enum { COUNT = 3000, KINDS = 3 };

static uint64_t values[COUNT], decoded[COUNT];
static uint8_t stream[66 * COUNT];
static size_t round_trips;
static bool accepts_any_order; /* of the codec under test */

/* Returns a gap for one of three kinds of list: uniform, periodic, or runs with rare jumps. Together with the
 * patterns, these lists reach every encoding of the codecs that choose among several. */
static uint64_t gap_of_kind(int kind, size_t index, uint64_t noise) {
    return kind == 0         ? noise % 100
           : kind == 1       ? index % 7 * (index % 3)
           : noise % 32 == 0 ? noise % 99 << noise % 9
                             : 0;
}

static void draw_kind(bf_shape shape, int kind) {
    uint64_t value = 0, noise = 1;
    size_t value_bytes = shape.width / 8;
    for (size_t i = 0; i < shape.count; i++) {
        noise = noise * UINT64_C(6364136223846793005) + 1;
        value += 1 + (gap_of_kind(kind, i, noise >> 40) << (shape.width - 32));
        memcpy((uint8_t *)values + i * value_bytes, &value, value_bytes);
    }
}

/* Opens a second view of the values, to unite with the view under test. The second view has the largest
 * possible blocks, which need the most stack. */
static bool open_partner_view(bf_shape shape, bf_view *view) {
    static uint8_t bytes[9 * COUNT];
    static bf_codec *codec;
    size_t size;
    return (codec || bf_open("copy:index=4096", &codec) == BF_OK) &&
           bf_encode(codec, shape, values, bytes, sizeof bytes, &size) == BF_OK &&
           bf_view_open(codec, shape, bytes, size, view) == BF_OK;
}

static bool answers_queries(const bf_codec *codec, bf_shape shape, size_t size) {
    bf_view view, partner;
    size_t index, shared, united;
    uint64_t value;
    bf_status status = bf_view_open(codec, shape, stream, size, &view);
    return status == BF_UNSUPPORTED || (status == BF_OK && bf_get(&view, 1, &value) == BF_OK &&
                                        bf_seek(&view, value, &index, &value) == BF_OK &&
                                        bf_intersect(&view, &view, decoded, COUNT, &shared) == BF_OK &&
                                        open_partner_view(shape, &partner) &&
                                        bf_unite(&partner, &view, decoded, COUNT, &united) == BF_OK &&
                                        index == 1 && shared == shape.count && united == shape.count);
}

static bool round_trip(const bf_codec *codec, bf_shape shape) {
    size_t value_bytes = shape.width / 8, size;
    bf_status status = bf_encode(codec, shape, values, stream, sizeof stream, &size);
    round_trips += status == BF_OK;
    return status == BF_UNSUPPORTED ||
           (status == BF_OK && bf_decode(codec, shape, stream, size, decoded) == BF_OK &&
            memcmp(values, decoded, shape.count * value_bytes) == 0 && answers_queries(codec, shape, size));
}

/* The thread's function. Returns the codec if all its round trips succeed, and otherwise NULL. */
static void *try_codec(void *codec) {
    for (unsigned width = 32; width <= 64; width += 32)
        for (size_t count = 3; count <= COUNT; count *= 10)
            for (int kind = 0; kind < KINDS; kind++) {
                draw_kind((bf_shape){count, width, true}, kind);
                if (!round_trip(codec, (bf_shape){count, width, true})) return NULL;
            }
    for (size_t i = 0; pattern_at(i); i++) {
        draw_pattern(pattern_at(i), COUNT, values);
        if (!round_trip(codec, (bf_shape){COUNT, 64, true})) return NULL;
    }
    /* Scattered values that recur, first singly and then in stretches, need a dictionary and copies. */
    for (size_t stretch = 1; accepts_any_order && stretch <= 30; stretch *= 30) {
        for (uint64_t i = 0, noise = 1; i < COUNT; i++) {
            if (i % stretch == 0) noise = noise * UINT64_C(6364136223846793005) + 1;
            values[i] =
                ((noise >> 40) % (600 / stretch) * stretch + i % stretch) * UINT64_C(0x9E3779B97F4A7C15);
        }
        if (!round_trip(codec, (bf_shape){COUNT, 64, false})) return NULL;
    }
    return codec;
}

static bool runs_on_a_small_stack(const char *name) {
    bf_codec *codec;
    pthread_attr_t attributes;
    pthread_t thread;
    void *result = NULL;
    round_trips = 0;
    accepts_any_order = strstr(name, "raw=1");
    if (bf_open(name, &codec) == BF_OK && pthread_attr_init(&attributes) == 0 &&
        pthread_attr_setstacksize(&attributes, STACK) == 0 &&
        pthread_attr_setguardsize(&attributes, 1 << 20) == 0 &&
        pthread_create(&thread, &attributes, try_codec, codec) == 0) {
        pthread_join(thread, &result);
        pthread_attr_destroy(&attributes);
    }
    bf_close(codec);
    return result && round_trips > 0;
}

int main(void) {
    const char *isa_limits[] = {"scalar", "avx2", "avx512"};
    /* These specs combine the largest blocks with the codecs that have the largest tables, or take
     * columns. */
    const char *specs[] = {"gapmix:index=2048",  "gapmix:index=4096", "gapmix2:index=2048",
                           "gapmix2:index=4096", "gapfit:index=4096", "ricepack:index=4096",
                           "gapfit:raw=1",       "gapmix2:raw=1"};
    for (size_t limit = 0; limit < sizeof isa_limits / sizeof *isa_limits; limit++) {
        setenv("BITFLOOR_ISA", isa_limits[limit], 1);
        for (size_t i = 0; bf_codec_name(i); i++) {
            fprintf(stderr, "%s, up to %s\n", bf_codec_name(i), isa_limits[limit]);
            if (!runs_on_a_small_stack(bf_codec_name(i))) return 1;
        }
        for (size_t i = 0; i < sizeof specs / sizeof *specs; i++) {
            fprintf(stderr, "%s, up to %s\n", specs[i], isa_limits[limit]);
            if (!runs_on_a_small_stack(specs[i])) return 1;
        }
    }
    return 0;
}
