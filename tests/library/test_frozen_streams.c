#include "tests/support/check.h"
#include "tests/support/frozen.h"

TEST(every_codec_still_reads_and_writes_its_streams) {
    for (size_t i = 0; bf_method_at(i); i++) check_frozen_streams(bf_method_at(i));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_codec_still_reads_and_writes_its_streams),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
