/* Tests queries on every kind of index. The expected answers come from arithmetic or from a plain loop. */
#include "codecs/partitions/seekpack/block_list.h"
#include "common/memory.h"
#include "common/random.h"
#include "harness/contract/contract.h"
#include "harness/operations/queries.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

static const char *const specs[] = {"seekpack",           "copy",
                                    "eliasfano:select=1", "ricepack:index=128",
                                    "varint:index=16",    "interpolative:index=64"};

/* A list, its stream and a view of the stream. The stream ends at a guard page, so reading past it
 * crashes. */
typedef struct {
    bf_codec *codec;
    bf_shape shape;
    const void *values;
    guarded stream;
    size_t size;
    bf_view view;
} encoded_list;

static void open_list(encoded_list *list, const char *spec, const bf_kernels *kernels, bf_shape shape,
                      const void *values) {
    *list = (encoded_list){open_codec(spec), shape, values, .size = 0};
    list->codec->kernels = kernels;
    uint8_t *stream = encode_list(list->codec, shape, values, &list->size);
    guarded_copy(&list->stream, stream, list->size);
    free(stream);
    assert_int_equal(bf_view_open(list->codec, shape, list->stream.buffer, list->size, &list->view), BF_OK);
}

static void close_list(encoded_list *list) {
    guarded_free(&list->stream);
    bf_close(list->codec);
}

static void assert_seek(const encoded_list *list, uint64_t least, size_t index, uint64_t value) {
    size_t actual_index = SIZE_MAX;
    uint64_t actual = ~value;
    if (bf_seek(&list->view, least, &actual_index, &actual) != BF_OK || actual_index != index ||
        actual != value)
        fail_msg("%s on %s: a seek for %zu returned the value %zu at index %zu", list->codec->method->name,
                 list->codec->kernels->name, (size_t)least, (size_t)actual, actual_index);
}

/* Calls `check` with the list encoded by each codec, on each instruction set. */
static void check_in_every_codec(bf_shape shape, const void *values,
                                 void (*check)(const encoded_list *list)) {
    for (size_t i = 0; i < COUNT_OF(specs); i++)
        for (size_t isa = 0; bf_kernels_at(isa); isa++) {
            encoded_list list;
            open_list(&list, specs[i], bf_kernels_at(isa), shape, values);
            check(&list);
            close_list(&list);
        }
}

/* ---- Shapes that have broken other libraries ---- */

static void check_seeks_near_the_end(const encoded_list *list) {
    assert_seek(list, 999 * 1000 - 1, 999, 999000);
    assert_seek(list, 999 * 1000, 999, 999000);
    const uint64_t past[] = {999001, (1 << 20) - 1, 1 << 20, UINT32_MAX, (UINT64_C(1) << 32) + 5, UINT64_MAX};
    for (size_t i = 0; i < COUNT_OF(past); i++) assert_seek(list, past[i], 1000, 0);
    uint64_t value;
    assert_int_equal(bf_get(&list->view, 1000, &value), BF_BAD_ARGUMENT);
}

TEST(a_seek_in_and_past_the_last_bucket_and_above_the_width) {
    uint32_t values[1000];
    for (uint32_t i = 0; i < 1000; i++) values[i] = 1000 * i;
    check_in_every_codec((bf_shape){1000, 32, true}, values, check_seeks_near_the_end);
    check_in_every_codec((bf_shape){1000, 20, true}, values, check_seeks_near_the_end);
}

static void check_seeks_past_the_end(const encoded_list *list) {
    for (uint64_t least = 2000; least < 1 << 20; least += 100) assert_seek(list, least, list->shape.count, 0);
}

TEST(a_seek_at_any_distance_past_a_short_list_finds_nothing) {
    check_in_every_codec((bf_shape){6, 20, true}, (uint32_t[]){0, 300, 600, 900, 1200, 1500},
                         check_seeks_past_the_end);
}

static void check_seeks_to_uint64_max(const encoded_list *list) {
    assert_seek(list, UINT64_MAX, list->shape.count - 1, UINT64_MAX);
    assert_seek(list, UINT64_C(1) << 63, list->shape.count - 1, UINT64_MAX);
}

TEST(a_seek_finds_uint64_max) {
    uint64_t values[300];
    for (size_t count = 1; count <= COUNT_OF(values); count += count < 3 ? 1 : 63) {
        for (size_t i = 0; i < count; i++) values[i] = i + 1 < count ? i : UINT64_MAX;
        check_in_every_codec((bf_shape){count, 64, true}, values, check_seeks_to_uint64_max);
    }
}

static void check_seeks_around_repeats(const encoded_list *list) {
    assert_seek(list, 700, 100, 700);
    assert_seek(list, 695, 100, 700);
    assert_seek(list, 701, 800, 5600);
}

TEST(a_run_of_repeats_across_blocks_is_found_at_its_start) {
    uint32_t values[1000];
    for (uint32_t i = 0; i < 1000; i++) values[i] = 7 * (i >= 100 && i < 800 ? 100 : i);
    check_in_every_codec((bf_shape){1000, 32, false}, values, check_seeks_around_repeats);
}

static void check_with_empty_list(const encoded_list *list) {
    encoded_list empty;
    open_list(&empty, "gamma", list->codec->kernels, (bf_shape){0, 32, true}, NULL);
    assert_seek(&empty, 0, 0, 0);
    uint32_t united[3];
    size_t count = 9;
    assert_int_equal(bf_intersect(&list->view, &empty.view, NULL, 0, &count), BF_OK);
    assert_int_equal(count, 0);
    assert_int_equal(bf_unite(&empty.view, &empty.view, NULL, 0, &count), BF_OK);
    assert_int_equal(bf_unite(&empty.view, &list->view, united, 2, &count), BF_NO_SPACE);
    assert_int_equal(bf_unite(&empty.view, &list->view, united, 3, &count), BF_OK);
    assert_int_equal(count, 3);
    assert_memory_equal(united, list->values, sizeof united);
    close_list(&empty);
}

TEST(intersection_and_union_accept_an_empty_list) {
    check_in_every_codec((bf_shape){3, 32, true}, (uint32_t[]){0, 5, UINT32_MAX}, check_with_empty_list);
}

TEST(invalid_queries_and_index_sizes_are_rejected) {
    encoded_list set, wide, repeating;
    const bf_kernels *kernels = bf_choose_kernels();
    open_list(&set, "seekpack", kernels, (bf_shape){2, 32, true}, (uint32_t[]){1, 2});
    open_list(&wide, "seekpack", kernels, (bf_shape){2, 33, true}, (uint64_t[]){1, 2});
    open_list(&repeating, "seekpack", kernels, (bf_shape){2, 32, false}, (uint32_t[]){1, 2});
    uint64_t out[4];
    size_t count;
    assert_int_equal(bf_intersect(&set.view, &wide.view, out, 4, &count), BF_BAD_ARGUMENT);
    assert_int_equal(bf_unite(&repeating.view, &set.view, out, 4, &count), BF_BAD_ARGUMENT);

    const char *without_index[] = {"ricepack", "eliasfano"},
               *bad_specs[] = {"pfor:index=8", "pfor:index=100", "pfor:index=8192"};
    bf_codec *codec;
    for (size_t i = 0; i < COUNT_OF(without_index); i++) {
        codec = open_codec(without_index[i]);
        assert_int_equal(bf_view_open(codec, set.shape, set.stream.buffer, set.size, &set.view),
                         BF_UNSUPPORTED);
        assert_int_equal(bf_get(&set.view, 0, out), BF_BAD_ARGUMENT);
        bf_close(codec);
    }
    for (size_t i = 0; i < COUNT_OF(bad_specs); i++)
        assert_int_equal(bf_open(bad_specs[i], &codec), BF_BAD_ARGUMENT);
    close_list(&set);
    close_list(&wide);
    close_list(&repeating);
}

/* ---- Long lists, in each of seekpack's layouts ---- */

enum { LONG_LIST = 20000 };

/* Distributions of gaps that make seekpack choose each of its layouts. */
static const struct {
    uint64_t one_in, gap; /* one gap in `one_in` is a random number below `gap`, and the others are 0 */
    unsigned flags[2];    /* the flags expected in the two header bytes of a strict list */
} layouts[] = {
    {1, 2000, {0, 0}},
    {1, 3, {SEEKPACK_HAS_LARGE_BLOCKS, 0}},
    {1, 7, {0, 0}},
    {5, 3000, {0, SEEKPACK_HAS_RUNS}},
    {60, 9000, {SEEKPACK_IS_RUN_LIST, 0}},
};

/* Returns a list with the gaps of layouts[layout], near the top of the width's range. The caller frees it. */
static void *generate_list(size_t layout, bf_shape shape, uint64_t seed) {
    void *values = allocate(shape.count, sizeof(uint64_t));
    uint64_t value = top_of(shape.width) - (UINT64_C(1) << 26);
    for (size_t i = 0; i < shape.count; i++) {
        if (next_random(&seed) % layouts[layout].one_in == 0)
            value += next_random(&seed) % layouts[layout].gap;
        set_value(values, i, value += shape.strict, is_wide(shape.width));
    }
    return values;
}

/* Gets every value, seeks it, and seeks the number just after the previous value. */
static void check_get_and_seek_of_every_value(const encoded_list *list) {
    bool wide = is_wide(list->shape.width);
    for (size_t i = 0, first_occurrence = 0; i < list->shape.count; i++) {
        uint64_t value = value_at(list->values, i, wide),
                 previous = i ? value_at(list->values, i - 1, wide) : 0, actual;
        assert_true(bf_get(&list->view, i, &actual) == BF_OK && actual == value);
        if (value > previous) assert_seek(list, previous + 1, first_occurrence = i, value);
        assert_seek(list, value, first_occurrence, value);
    }
}

TEST(seekpack_finds_every_value_in_every_layout) {
    for (size_t layout = 0; layout < COUNT_OF(layouts); layout++)
        /* The four forms are 32 or 64 bits, each with and without repeats. */
        for (unsigned form = 0; form < 4; form++) {
            bf_shape shape = {LONG_LIST, form / 2 ? 64 : 32, form % 2};
            void *values = generate_list(layout, shape, 1);
            for (size_t isa = 0; bf_kernels_at(isa); isa++) {
                encoded_list list;
                open_list(&list, "seekpack", bf_kernels_at(isa), shape, values);
                const uint8_t *header = list.stream.buffer;
                if (shape.strict)
                    assert_int_equal(header[0] & (SEEKPACK_IS_RUN_LIST | SEEKPACK_HAS_LARGE_BLOCKS),
                                     layouts[layout].flags[0]);
                if (shape.strict && header[0] != SEEKPACK_IS_RUN_LIST)
                    assert_int_equal(header[1] & SEEKPACK_HAS_RUNS, layouts[layout].flags[1]);
                check_get_and_seek_of_every_value(&list);
                contract_checker checker = {.codec = list.codec};
                if (!check_contract(&checker, shape, values)) fail_msg("layout %zu: %s", layout, failure());
                free_contract_checker(&checker);
                close_list(&list);
            }
            free(values);
        }
}

/* Checks that both results are right in an array of exactly their size, and do not fit a smaller one. */
static void check_intersection_and_union(const encoded_list *a, const encoded_list *b) {
    static uint64_t expected[2 * LONG_LIST];
    static guarded area;
    bool wide = is_wide(a->shape.width);
    for (size_t unites = 0; unites < 2; unites++) {
        size_t count = plain_combination(unites, a->values, a->shape.count, b->values, b->shape.count, wide,
                                         expected),
               actual;
        void *out = guarded_poison(&area, count * value_size(wide));
        assert_int_equal((unites ? bf_unite : bf_intersect)(&a->view, &b->view, out, count, &actual), BF_OK);
        assert_int_equal(actual, count);
        assert_memory_equal(out, expected, count * value_size(wide));
        if (count > 0)
            assert_int_equal((unites ? bf_unite : bf_intersect)(&a->view, &b->view, out, count - 1, &actual),
                             BF_NO_SPACE);
    }
}

/* Combines the list with a list of each layout, encoded by seekpack and by one other codec. One of those
 * lists is short, so that the intersection uses seeks. */
static void check_with_every_layout(const encoded_list *list) {
    for (size_t layout = 0; layout < COUNT_OF(layouts); layout++) {
        bf_shape shape = {layout == 2 ? 70 : LONG_LIST, list->shape.width, true};
        void *values = generate_list(layout, shape, 2);
        const char *codecs[] = {"seekpack", specs[1 + layout]};
        for (size_t i = 0; i < COUNT_OF(codecs); i++) {
            encoded_list other;
            open_list(&other, codecs[i], list->codec->kernels, shape, values);
            check_intersection_and_union(list, &other);
            close_list(&other);
        }
        free(values);
    }
}

TEST(lists_of_any_two_layouts_and_codecs_combine) {
    for (size_t layout = 0; layout < COUNT_OF(layouts); layout++)
        for (unsigned width = 32; width <= 64; width += 32) {
            bf_shape shape = {LONG_LIST / 2, width, true};
            void *values = generate_list(layout, shape, 1);
            for (size_t isa = 0; bf_kernels_at(isa); isa++)
                for (size_t i = 0; i < 2; i++) {
                    encoded_list list;
                    open_list(&list, specs[i * (1 + layout)], bf_kernels_at(isa), shape, values);
                    check_with_every_layout(&list);
                    close_list(&list);
                }
            free(values);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_seek_in_and_past_the_last_bucket_and_above_the_width),
        cmocka_unit_test(a_seek_at_any_distance_past_a_short_list_finds_nothing),
        cmocka_unit_test(a_seek_finds_uint64_max),
        cmocka_unit_test(a_run_of_repeats_across_blocks_is_found_at_its_start),
        cmocka_unit_test(intersection_and_union_accept_an_empty_list),
        cmocka_unit_test(invalid_queries_and_index_sizes_are_rejected),
        cmocka_unit_test(seekpack_finds_every_value_in_every_layout),
        cmocka_unit_test(lists_of_any_two_layouts_and_codecs_combine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
