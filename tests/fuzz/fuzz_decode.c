/* Fuzzes every decoder with arbitrary bytes and shapes. Each instruction set must agree with the scalar code,
 * even on a damaged stream.
 *
 * An input is a codec (see next_codec), a form byte, a count byte and the stream. The low 6 bits of the form
 * are the width minus 1, and bit 6 says that the list is strict. If bit 7 is set, the list has 8 * count + 1
 * values instead of count. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    fuzz_input in = {bytes, size};
    bf_codec codec = next_codec(&in);
    unsigned form = next_byte(&in), count = next_byte(&in);
    bf_shape shape = {(size_t)count << 3 * (form >> 7) | form >> 7, form % 64 + 1, form >> 6 & 1};
    if (shape.count == 0 || !bf_shape_is_possible(shape)) return 0;

    size_t value_bytes = shape.count * value_size(is_wide(shape.width));
    void *values = allocate(value_bytes, 1), *scalar_values = allocate(value_bytes, 1);
    bf_status status = bf_decode(&codec, shape, in.at, in.size, values);
    require(status == BF_OK || status == BF_CORRUPT, "a decoder returns BF_OK or BF_CORRUPT");
    codec.kernels = bf_kernels_at(0);
    require(bf_decode(&codec, shape, in.at, in.size, scalar_values) == status,
            "the scalar code gives the same status");
    require(status != BF_OK || memcmp(values, scalar_values, value_bytes) == 0,
            "the scalar code gives the same values");
    free(values);
    free(scalar_values);
    return 0;
}
