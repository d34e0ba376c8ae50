/* The codecs that wrap other libraries keep the contract too, and their own tools read their streams. */
#include "codecs/baselines/baselines.h"
#include "harness/contenders.h"
#include "harness/contract/awkward.h"
#include "harness/contract/contract.h"
#include "tests/support/lists.h"
#include "tests/support/shell.h"

static bool examine(void *exam, bf_shape shape, const void *values) {
    return (shape.count > 9 && shape.count != 257) || examine_list(exam, shape, values);
}

static void examine_spec(const bf_method *method, const char *spec) {
    const unsigned widths[] = {7, 32, 64};
    bf_codec codec;
    assert_true(open_contender(spec, &codec));
    examiner exam = {.codec = &codec};
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        if (!each_awkward_list(widths[i], 1, examine, &exam)) fail_msg("%s: %s", spec, failure());
    assert_true(exam.held > 100 && (exam.declined == 0 || method->limit));
    free_examiner(&exam);

    uint8_t out[256];
    size_t size;
    assert_int_equal(
        bf_encode(&codec, (bf_shape){2, 8, true}, (const uint32_t[]){2, 1}, out, sizeof out, &size),
        BF_BAD_ARGUMENT);
}

TEST(every_baseline_keeps_the_contract) {
    for (size_t i = 0; bf_baseline_at(i); i++) each_spec_of(bf_baseline_at(i), examine_spec);
}

static const char *unpacked_by(const char *tool, const char *spec) {
    bf_codec codec;
    size_t size;
    assert_true(open_contender(spec, &codec));
    uint8_t *stream = encode_list(&codec, (bf_shape){2, 20, true}, (const uint32_t[]){1, 0x12345}, &size);
    write_bytes("stream", stream, size);
    free(stream);
    return expect(0, "%s < stream | od -An -tx1", tool).out;
}

TEST(xz_reads_lzma) {
    assert_string_equal(unpacked_by("xz --format=lzma -d", "lzma"), " 00 00 01 01 23 45\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_baseline_keeps_the_contract),
        cmocka_unit_test(xz_reads_lzma),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
