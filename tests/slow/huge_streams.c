/* Tests that every codec can encode and decode a stream of over 2^32 bits. The test takes a minute or two and
 * 4 GB of memory, so only `make test-slow` runs it. */
#include "common/memory.h"
#include "common/random.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

/* Encodes and decodes a list of random gaps. `largest_gap` is used as a mask, so it must be 2^k - 1. */
static void round_trip(const char *name, bf_shape shape, uint64_t largest_gap) {
    bool wide = is_wide(shape.width);
    void *values = allocate(shape.count, value_size(wide)),
         *decoded = allocate(shape.count, value_size(wide));
    prefer_large_pages(values, shape.count * value_size(wide));
    prefer_large_pages(decoded, shape.count * value_size(wide));
    for (uint64_t i = 0, state = 1, value = 0; i < shape.count; i++)
        set_value(values, i, value += next_random(&state) & largest_gap, wide);

    bf_codec *codec = open_codec(name);
    size_t size;
    uint8_t *stream = encode_list(codec, shape, values, &size);
    if (size <= UINT64_C(1) << 29)
        fail_msg("%s: the stream has only %zu bytes, which is not over 2^32 bits", name, size);
    if (bf_decode(codec, shape, stream, size, decoded) != BF_OK ||
        memcmp(values, decoded, shape.count * value_size(wide)) != 0)
        fail_msg("%s: the stream does not decode to the original list", name);
    printf("%s: %zu bytes\n", name, size);
    bf_close(codec);
    free(stream);
    free(values);
    free(decoded);
}

TEST(streams_over_2_to_the_32_bits) {
    for (size_t i = 0; bf_codec_name(i); i++) {
        const char *name = bf_codec_name(i);
        if (strcmp(name, "unary") == 0)
            round_trip(name, (bf_shape){18000000, 64, false}, 511);
        else if (strcmp(name, "streamvbyte") == 0)
            round_trip(name, (bf_shape){432000000, 32, false}, 7);
        else
            round_trip(name, (bf_shape){120000000, 64, false}, top_of(37));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(streams_over_2_to_the_32_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
