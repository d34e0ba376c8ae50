/* The library refuses invalid lists, shapes and specs. test_errors.c checks the reasons that it gives. */
#include "common/memory.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

/* Checks that every instruction set refuses the list, and that bf_encode_ex blames the value at `at`. */
static void expect_refusal(const char *spec, bf_shape shape, const void *values, size_t at) {
    bf_codec *codec = open_codec(spec);
    size_t capacity = bf_max_size(codec, shape), size = 1;
    uint8_t *out = allocate(capacity, 1);
    for (size_t set = 0; (codec->kernels = bf_kernels_at(set)); set++) {
        bf_status status = bf_encode(codec, shape, values, out, capacity, &size);
        if (status != BF_BAD_ARGUMENT || size != 0)
            fail_msg("%s on %s: status %d for a fault at %zu of %zu values of %u bits", spec,
                     codec->kernels->name, status, at, shape.count, shape.width);
    }
    bf_error error;
    codec->kernels = bf_kernels_at(0);
    assert_int_equal(bf_encode_ex(codec, shape, values, out, capacity, &size, &error), BF_BAD_ARGUMENT);
    /* A list that ends lower than it starts is a descending list to `simple`, which blames another value. */
    bool wide = is_wide(shape.width),
         ends_lower = value_at(values, 0, wide) > value_at(values, shape.count - 1, wide);
    if (!(ends_lower && bf_spec_has_name(spec, "simple"))) assert_int_equal(error.index, at);
    free(out);
    bf_close(codec);
}

/* Makes the value at index `at` invalid in each possible way in turn. */
static void plant_faults(const char *spec, size_t count, unsigned width, size_t at) {
    bf_codec codec;
    assert_true(bf_configure_by_name(&codec, spec));
    bool wide = is_wide(width), any_order = bf_accepts_any_order(&codec);
    void *values = allocate(count, value_size(wide));
    for (size_t i = 0; i < count; i++) set_value(values, i, 10 + 3 * i, wide);

    set_value(values, at, value_at(values, at - 1, wide), wide);
    expect_refusal(spec, (bf_shape){count, width, true}, values, at);
    set_value(values, at, value_at(values, at - 1, wide) - 1, wide);
    if (!any_order) expect_refusal(spec, (bf_shape){count, width, false}, values, at);
    if (width % 32) {
        set_value(values, at, top_of(width) + 1, wide);
        expect_refusal(spec, (bf_shape){count, width, false}, values, at);
    }
    /* After the largest value, the next wraps around to what looks like a small gap. */
    set_value(values, at - 1, top_of(width), wide);
    set_value(values, at, 0, wide);
    if (!any_order && at > 1) expect_refusal(spec, (bf_shape){count, width, true}, values, at);
    free(values);
}

static void refuses_faults(const bf_method *method, const char *spec) {
    (void)method;
    const size_t counts[] = {3, 9, 40, 300, 1100};
    const unsigned widths[] = {13, 32, 40, 64};
    for (size_t c = 0; c < COUNT_OF(counts); c++)
        for (size_t w = 0; w < COUNT_OF(widths); w++)
            for (size_t at = 1; at < counts[c]; at++)
                if (at < 18 || at % 128 < 2 || at + 2 >= counts[c])
                    plant_faults(spec, counts[c], widths[w], at);
}

TEST(a_list_that_breaks_its_shape_is_refused_wherever_the_fault_is) {
    for (size_t i = 0; bf_method_at(i); i++) each_spec_of(bf_method_at(i), refuses_faults);
}

TEST(only_raw_without_an_index_accepts_any_order) {
    static const struct {
        const char *spec;
        bool accepts;
    } cases[] = {
        {"gamma:raw=1", true},  {"gamma:raw=01", true},    {"souris:small=0,raw=1", true}, {"gamma", false},
        {"gamma:raw=0", false}, {"varint:plain=1", false}, {"gamma:raw=1,index=16", false}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bf_codec *codec = open_codec(cases[i].spec);
        uint8_t out[64];
        size_t size;
        assert_int_equal(bf_accepts_any_order(codec), cases[i].accepts);
        assert_int_equal(
            bf_encode(codec, (bf_shape){3, 8, false}, (uint32_t[]){5, 2, 9}, out, sizeof out, &size),
            cases[i].accepts ? BF_OK : BF_BAD_ARGUMENT);
        bf_close(codec);
    }
}

TEST(impossible_shapes_are_refused) {
    const bf_shape shapes[] = {{1, 0, true}, {1, 65, true}, {3, 1, true}, {SIZE_MAX, 64, false}};
    uint64_t values[3] = {0};
    uint8_t bytes[64] = {0};
    size_t size;
    bf_codec *codec = open_codec("gamma");
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        assert_int_equal(bf_max_size(codec, shapes[i]), 0);
        assert_int_equal(bf_encode(codec, shapes[i], values, bytes, sizeof bytes, &size), BF_BAD_ARGUMENT);
        assert_int_equal(bf_decode(codec, shapes[i], bytes, 1, values), BF_BAD_ARGUMENT);
    }
    bf_close(codec);
}

TEST(an_empty_list_is_no_bytes_and_needs_no_buffers) {
    const bf_shape empty = {0, 64, true};
    for (size_t i = 0; bf_codec_name(i); i++) {
        bf_codec *codec = open_codec(bf_codec_name(i));
        size_t size = 1;
        assert_int_equal(bf_encode(codec, empty, NULL, NULL, 0, &size), BF_OK);
        assert_int_equal(size, 0);
        assert_int_equal(bf_decode(codec, empty, NULL, 0, NULL), BF_OK);
        assert_int_equal(bf_decode(codec, empty, (const uint8_t *)"", 1, NULL), BF_CORRUPT);
        bf_close(codec);
    }
}

TEST(bad_specs_do_not_open) {
    const char *specs[] = {"",
                           "gama",
                           "gamma:",
                           "gamma:raw",
                           "gamma:raw=",
                           "gamma:raw=2",
                           "gamma:raw=1,",
                           "gamma:raw=1,raw=1",
                           "gamma:=1",
                           "vtenc:leaf=-1",
                           "vtenc:leaf=18446744073709551617",
                           "bucket:bits=0",
                           "bucket:bits=17",
                           "copy:x=1",
                           "lzma",
                           NULL};
    for (size_t i = 0; i < COUNT_OF(specs); i++) {
        bf_codec *codec = &(bf_codec){0};
        assert_int_equal(bf_open(specs[i], &codec), BF_BAD_ARGUMENT);
        assert_true(codec == NULL);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_list_that_breaks_its_shape_is_refused_wherever_the_fault_is),
        cmocka_unit_test(only_raw_without_an_index_accepts_any_order),
        cmocka_unit_test(impossible_shapes_are_refused),
        cmocka_unit_test(an_empty_list_is_no_bytes_and_needs_no_buffers),
        cmocka_unit_test(bad_specs_do_not_open),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
