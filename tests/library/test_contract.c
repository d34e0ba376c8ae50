/* Every codec of the library, with its default parameters and with others, keeps the contract on seeded
 * awkward lists. A spec that accepts any order also gets awkward columns. */
#include "common/memory.h"
#include "harness/contract/awkward.h"
#include "harness/contract/contract.h"
#include "tests/support/check.h"
#include "tests/support/columns.h"
#include "tests/support/lists.h"

/* gapmix2's encoder of columns is many times slower than any other, so it gets one list in 13. */
static bool is_left_out(const bf_codec *codec) {
    static size_t seen;
    return strcmp(codec->method->name, "gapmix2") == 0 && bf_accepts_any_order(codec) && seen++ % 13 > 0;
}

static bool check_list(void *checker, bf_shape shape, const void *values) {
    if (is_left_out(((contract_checker *)checker)->codec) || check_contract(checker, shape, values))
        return true;
    set_failure("%zu values of %u bits, strict %d: %s", shape.count, shape.width, shape.strict, failure());
    return false;
}

static bool check_short_list(void *checker, bf_shape shape, const void *values) {
    return shape.count > 33 || check_list(checker, shape, values);
}

static void check_with_kernels(const bf_kernels *kernels, const bf_method *method, const char *spec) {
    bf_codec *codec = open_codec(spec);
    codec->kernels = kernels;
    contract_checker checker = {.codec = codec};
    bool is_default = strcmp(spec, method->name) == 0 && (kernels == bf_choose_kernels());
    for (unsigned width = 1; width <= 64; width++) {
        bool is_edge = width % 32 == 0 || width % 32 == 1 || width % 19 == 0;
        if ((is_edge || is_default) &&
            !each_awkward_input(codec, width, 1, is_edge ? check_list : check_short_list, &checker))
            fail_msg("%s on %s, %s", spec, kernels->name, failure());
    }
    assert_true(checker.passed > 500);
    assert_true(checker.declined == 0 || method->limit);
    free_contract_checker(&checker);
    bf_close(codec);
}

/* Returns whether the spec is a bare name, or has raw=1 and nothing else. These run on every set of
 * kernels. */
static bool is_main_spec(const bf_method *method, const char *spec) {
    const char *settings = spec + strlen(method->name);
    return strcmp(settings, "") == 0 || strcmp(settings, ":raw=1") == 0;
}

static void check_spec(const bf_method *method, const char *spec) {
    for (size_t set = 0; bf_kernels_at(set); set++)
        if (is_main_spec(method, spec) || !bf_kernels_at(set + 1))
            check_with_kernels(bf_kernels_at(set), method, spec);
}

static size_t streams_compared;

static bool same_bytes_everywhere(void *context, bf_shape shape, const void *values) {
    bf_codec *codec = context;
    if (is_left_out(codec)) return true;
    size_t capacity = bf_max_size(codec, shape), sizes[2] = {0};
    uint8_t *streams[] = {allocate(capacity, 1), memset(allocate(capacity, 1), 0xFF, capacity)};
    bool same = true;
    bf_status scalar_status = BF_OK;
    for (size_t set = 0; same && bf_kernels_at(set); set++) {
        codec->kernels = bf_kernels_at(set);
        bf_status status = bf_encode(codec, shape, values, streams[set > 0], capacity, &sizes[set > 0]);
        if (set == 0) scalar_status = status;
        same = status == scalar_status &&
               (set == 0 || (sizes[0] == sizes[1] && memcmp(streams[0], streams[1], sizes[0]) == 0));
    }
    assert_true(scalar_status == BF_OK || (scalar_status == BF_UNSUPPORTED && codec->method->limit));
    streams_compared += scalar_status == BF_OK && sizes[0] > 0;
    free(streams[0]);
    free(streams[1]);
    return same;
}

static void compare_instruction_sets(const bf_method *method, const char *spec) {
    if (!is_main_spec(method, spec)) return;
    bf_codec *codec = open_codec(spec);
    streams_compared = 0;
    for (unsigned width = 16; width <= 64; width += 16)
        if (!each_awkward_input(codec, width, 3, same_bytes_everywhere, codec))
            fail_msg("%s differs on %s", spec, codec->kernels->name);
    assert_true(streams_compared > 100);
    bf_close(codec);
}

TEST(every_instruction_set_writes_the_same_bytes) {
    for (size_t i = 0; bf_method_at(i); i++) each_spec_of(bf_method_at(i), compare_instruction_sets);
}

TEST(every_codec_keeps_the_contract) {
    for (size_t i = 0; bf_method_at(i); i++) each_spec_of(bf_method_at(i), check_spec);
}

static bool check_every_fifth_list(void *checker, bf_shape shape, const void *values) {
    static size_t seen;
    return seen++ % 5 > 0 || check_list(checker, shape, values);
}

/* The block sizes rotate, from the smallest to one that is longer than any of the lists. */
TEST(every_codec_keeps_the_contract_under_an_index) {
    const unsigned widths[] = {7, 32, 33, 64}, blocks[] = {16, 128, 4096};
    for (size_t i = 0; bf_method_at(i); i++)
        for (size_t w = 0; w < COUNT_OF(widths); w++) {
            const char *spec = say("%s:index=%u", bf_codec_name(i), blocks[(i + w) % COUNT_OF(blocks)]);
            bf_codec *codec = open_codec(spec);
            contract_checker checker = {.codec = codec};
            if (!each_awkward_list(widths[w], 2, check_every_fifth_list, &checker))
                fail_msg("%s, %s", spec, failure());
            assert_true(checker.queried > 0 || codec->method->limit);
            free_contract_checker(&checker);
            bf_close(codec);
        }
}

static const bf_kernels *kernels_with_cap(const char *cap) {
    setenv("BITFLOOR_ISA", cap, 1);
    const bf_kernels *chosen = bf_choose_kernels();
    unsetenv("BITFLOOR_ISA");
    return chosen;
}

TEST(a_cap_ignores_case_and_an_unknown_cap_is_ignored) {
    assert_true(kernels_with_cap("SCALAR") == &bf_scalar_kernels);
    assert_true(kernels_with_cap("AVX2") == (bf_kernels_at(1) ? bf_kernels_at(1) : &bf_scalar_kernels));
    assert_true(kernels_with_cap("avx-512") == kernels_with_cap(""));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_writes_the_same_bytes),
        cmocka_unit_test(every_codec_keeps_the_contract),
        cmocka_unit_test(every_codec_keeps_the_contract_under_an_index),
        cmocka_unit_test(a_cap_ignores_case_and_an_unknown_cap_is_ignored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
