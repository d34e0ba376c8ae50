/* Every codec in the table, at its defaults and other settings, keeps the contract on seeded awkward lists.
 */
#include "common/memory.h"
#include "harness/contract/awkward.h"
#include "harness/contract/contract.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

static bool examine(void *exam, bf_shape shape, const void *values) {
    if (examine_list(exam, shape, values)) return true;
    set_failure("%zu values of %u bits, strict %d: %s", shape.count, shape.width, shape.strict, failure());
    return false;
}

static bool examine_short(void *exam, bf_shape shape, const void *values) {
    return shape.count > 33 || examine(exam, shape, values);
}

static void examine_spec(const bf_method *method, const char *spec) {
    bf_codec *codec = open_codec(spec);
    examiner exam = {.codec = codec};
    bool is_default = strcmp(spec, method->name) == 0;
    for (unsigned width = 1; width <= 64; width++) {
        bool is_edge = width % 32 == 0 || width % 32 == 1 || width % 19 == 0;
        if ((is_edge || is_default) && !each_awkward_list(width, 1, is_edge ? examine : examine_short, &exam))
            fail_msg("%s, %s", spec, failure());
    }
    assert_true(exam.held > 500);
    assert_true(exam.declined == 0 || method->limit);
    free_examiner(&exam);
    bf_close(codec);
}

TEST(every_codec_keeps_the_contract) {
    for (size_t i = 0; bf_method_at(i); i++) each_spec_of(bf_method_at(i), examine_spec);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_codec_keeps_the_contract),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
