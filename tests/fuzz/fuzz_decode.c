/* Every decoder, on any bytes and shape. The instruction sets must agree even on damage. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    fuzz_input in = {bytes, size};
    bf_codec codec = next_codec(&in);
    unsigned form = next_byte(&in), count = next_byte(&in);
    bf_shape shape = {(size_t)count << 3 * (form >> 7) | form >> 7, form % 64 + 1, form >> 6 & 1};
    if (shape.count == 0 || !bf_shape_is_possible(shape)) return 0;

    size_t value_bytes = shape.count * value_size(is_wide(shape.width));
    void *values = allocate(value_bytes, 1), *plain = allocate(value_bytes, 1);
    bf_status status = bf_decode(&codec, shape, in.at, in.size, values);
    require(status == BF_OK || status == BF_CORRUPT, "a decoder answers BF_OK or BF_CORRUPT");
    codec.kernels = bf_kernels_at(0);
    require(bf_decode(&codec, shape, in.at, in.size, plain) == status,
            "the scalar code gives the same status");
    require(status != BF_OK || memcmp(values, plain, value_bytes) == 0,
            "the scalar code gives the same values");
    free(values);
    free(plain);
    return 0;
}
