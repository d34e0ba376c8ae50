/* Fuzzes the parsers of codec specs and generator specs. The program and the library must accept the same
 * specs of the library's codecs. */
#include "datasets/generators.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    forget_earlier_messages();
    char *spec = memcpy(allocate(size + 1, 1), bytes, size);
    bf_codec in_program, *in_library;
    bool opens = configure_codec(spec, &in_program) && is_in_library(in_program.method->family);
    require(opens == (bf_open(spec, &in_library) == BF_OK),
            "the program and the library open the same specs");
    bf_close(in_library);
    check_generator_spec(spec);
    free(spec);
    return 0;
}
