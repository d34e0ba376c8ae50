/* The C examples of docs/library.md compile together, link without libm, and satisfy their assertions. */
#include "tests/support/shell.h"

/* A block that starts with `static` defines a function. The other blocks, in order, are the body of main. */
TEST(the_examples_run) {
    write_text("probe.c", "#include <omp.h>\nint main(void) { return omp_get_thread_num(); }\n");
    if (!*expect(0, "cc -fopenmp probe.c 2>/dev/null && echo works || true").out) skip();
    expect(0,
           "awk '/^```c$/ { getline; part = /^static/ ? \"functions\" : \"body\" } /^```$/ { part = \"\" } "
           "part { print > (part \".inc\") }' \"$SOURCE/docs/library.md\"");
    write_text("page.c",
               "#include <assert.h>\n#include <bitfloor.h>\n#include <inttypes.h>\n#include <omp.h>\n"
               "#include <stdio.h>\n#include <string.h>\n#include \"functions.inc\"\n"
               "int main(void) {\n#include \"body.inc\"\n}\n");
    const char *out = expect(0, "cc -std=c11 -Wall -Werror -fopenmp -I\"$SOURCE/codecs/include\" page.c "
                                "\"$BUILD/libbitfloor.a\"; ./a.out; bitfloor info times.bf")
                          .out;
    assert_has(out, "try ricepack:index=128");
    assert_has(out, " bytes for 200 values");
    assert_has(out, "200 integers of 32 bits");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_examples_run)};
    return RUN_IN_SCRATCH_FOLDER(tests);
}
