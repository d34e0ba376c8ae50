/* What the codecs' descriptors and their rows in table.c declare is true. */
#include "harness/contract/awkward.h"
#include "harness/contract/contract.h"
#include "tests/support/check.h"
#include "tests/support/columns.h"
#include "tests/support/lists.h"

enum { PACK_USES = PRESET_PACK_QUICK | PRESET_PACK_SMALLEST | PRESET_PACK_SEARCHABLE };

TEST(every_preset_is_a_spec_of_its_own_codec_and_suits_its_uses) {
    size_t count = 0;
    for (size_t i = 0; bf_method_at(i); i++) {
        const bf_preset *preset;
        for (size_t p = 0; (preset = bf_preset_of(bf_method_at(i), p)); p++) {
            bf_codec codec;
            if (!bf_configure_by_name(&codec, preset->spec) || codec.method != bf_method_at(i))
                fail_msg("%s is not a spec of %s", preset->spec, bf_codec_name(i));
            if (preset->uses & (PRESET_QUERY_RUN | PRESET_PACK_SEARCHABLE) && !codec.outermost->open_view)
                fail_msg("%s does not answer queries", preset->spec);
            if (preset->uses & PACK_USES && codec.method->limit)
                fail_msg("%s has a limit, so it cannot be a candidate for a file", preset->spec);
            assert_true(bf_preset_at(0, count++) == preset);
        }
    }
    assert_true(count > 0 && !bf_preset_at(0, count));
}

TEST(the_candidates_of_one_aim_have_different_ranks) {
    const bf_preset *a, *b;
    for (size_t i = 0; (a = bf_preset_at(0, i)); i++)
        for (size_t j = i + 1; (b = bf_preset_at(0, j)); j++)
            if (a->uses & b->uses & PACK_USES && a->speed_rank == b->speed_rank)
                fail_msg("%s and %s have the same speed_rank", a->spec, b->spec);
}

TEST(the_codecs_of_version_1_0_promise_stable_bytes) {
    for (size_t i = 0; i < 20; i++) assert_true(bf_method_at(i)->has_stable_bytes);
}

static bool check_list(void *checker, bf_shape shape, const void *values) {
    return check_contract(checker, shape, values);
}

/* The kernels that a library of only the codec under test would have. */
static bf_kernels declared_kernels;

static void check_on_declared_kernels(const bf_method *method, const char *spec) {
    bf_codec *codec = open_codec(spec);
    codec->kernels = &declared_kernels;
    contract_checker checker = {.codec = codec};
    for (unsigned width = 32; width <= 64; width += 32)
        if (!each_awkward_input(codec, width, 1, check_list, &checker))
            fail_msg("%s: %s", method->name, failure());
    assert_true(checker.passed > 0);
    free_contract_checker(&checker);
    bf_close(codec);
}

#define DROP_UNDECLARED(name, group) \
    if ((groups & (group)) != (group)) declared_kernels.name = NULL;

/* A crash here is a call to a kernel whose group is missing from the codec's row in table.c. */
TEST(every_codec_calls_only_the_kernels_that_its_row_declares) {
    /* Any copy of a set of kernels selects the code for BMI2, which needs a CPU with vector kernels. */
    if (!bf_kernels_at(1)) return;
    for (size_t i = 0; bf_method_at(i); i++) {
        unsigned groups = bf_kernel_groups_at(i);
        declared_kernels = *bf_kernels_at(1);
        EACH_KERNEL(DROP_UNDECLARED)
        each_spec_of(bf_method_at(i), check_on_declared_kernels);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_preset_is_a_spec_of_its_own_codec_and_suits_its_uses),
        cmocka_unit_test(the_candidates_of_one_aim_have_different_ranks),
        cmocka_unit_test(the_codecs_of_version_1_0_promise_stable_bytes),
        cmocka_unit_test(every_codec_calls_only_the_kernels_that_its_row_declares),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
