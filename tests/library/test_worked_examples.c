/* Checks codecs against streams whose bits are known from outside the library, and checks the limits of some
 * formats. */
#include "tests/support/check.h"
#include "tests/support/lists.h"

typedef struct {
    const char *spec;
    unsigned width;
    bool strict;
    const char *values; /* decimal numbers */
    const char *bits;   /* the stream without its padding; spaces are ignored */
} worked_example;

/* Examples from the publications that describe the formats. */
static const worked_example published[] = {
    {"unary:raw=1", 8, true, "3 9 15", "110 111111110 111111111111110"},
    {"gamma:raw=1", 8, true, "3 9 15 125", "101 1110001 1110111 1111110111101"},
    {"delta:raw=1", 8, true, "3 9 15 125", "1001 11000001 11000111 11011111101"},
    {"simple:flag=0", 8, true, "3 9 25 30 55 87 102 177",
     "10110001 01100110 1010111 0110111 011110 11001 01001 0011"},
    {"vtenc", 4, true, "1 2 4 11 13", "0101 011 10 01 0 1 1 1 01 0 0 1 0"},
    {"souris", 64, true, "1000", "11111001 11101000 00000011"},
    {"varint", 32, false, "1 151 451",
     "00000001 10010110 00000001 10101100 00000010"}, /* protobuf's 1, 150, 300 */
    {"varint:plain=1", 32, true, "1 151 451", "00000001 10010110 00000001 10101100 00000010"},
    {"souris:small=0", 64, true, "1000", "00000010 11101000 00000011"},
};

/* Edge cases, whose bits come from an independent implementation of the formats. */
static const worked_example edge_cases[] = {
    {"simple", 8, true, "9 3", "10000100 10011"},
    {"simple", 8, false, "0 0 1 255", "01111111 10000000 100"},
    {"unary", 8, true, "0 1 5", "001110"},
    {"unary", 8, false, "2 2 3", "110010"},
    {"gamma", 8, true, "2 11 26", "10111100 01111011 1"},
    {"gamma", 64, true, "18446744073709551615",
     "11111111 11111111 11111111 11111111 11111111 11111111 11111111 11111111 00000000"
     "00000000 00000000 00000000 00000000 00000000 00000000 00000000 0"},
    {"delta", 64, true, "18446744073709551615",
     "11111100 00001000 00000000 00000000 00000000 00000000 00000000 00000000 00000000"
     "00000"},
    {"delta", 16, false, "7 7 1000", "11000000 01110010 11110001 0"},
    {"bucket:bits=1", 12, true, "5 2047 2048",
     "00000000 00000010 00000000 00000001 00000000 00000101 00000111 11111111 00000000"
     "00000000"},
    {"bucket:bits=2", 2, false, "0 3 3",
     "00000000 00000001 00000000 00000000 00000000 00000000 00000000 00000010"},
    {"vtenc", 2, true, "0 1 2 3", "11010010 1"},
    {"vtenc", 3, false, "5 5 6", "01100100 01"},
    {"vtenc:root=0,skip=1,leaf=1", 4, true, "0 1 2 3 9", "10010000 1"},
    {"vtenc:leaf=3", 4, true, "1 2 4 11 13", "01010110 01010100 011101"},
    {"varint", 8, true, "3 17 18", "00000011 00001101 00000000"},
    {"varint:plain=1", 8, true, "3 17 18", "00000011 00001110 00000001"},
    {"varint:plain=1", 8, false, "0 0 128", "00000000 00000000 10000000 00000001"},
    {"varint:plain=1", 64, true, "0 18446744073709551615",
     "00000000 11111111 11111111 11111111 11111111 11111111 11111111 11111111 11111111 11111111 00000001"},
    {"souris", 16, true, "253 508", "11111101 11111110 11111110"},
    {"souris:small=0", 16, false, "0 256", "00000000 00000010 00000000 00000001"},
    /* Protocol Buffers writes the sint32 numbers -1, 2147483647 and -2147483648 as 1, 2^32 - 2 and 2^32 -
     * 1. */
    {"varint:plain=1,raw=1", 32, false, "4294967295 2147483646 4294967294",
     "00000001 11111110 11111111 11111111 11111111 00001111 11111111 11111111 11111111 11111111 00001111"},
    {"bitpack:raw=1", 16, false, "1000 1003 1000 1002 1001",
     "11101000 00000111 11110000 00000000 00000010 01100011"},
    {"souris:raw=1", 32, true, "70000 3", "11111110 01110000 00010001 00000001 00000011"},
    {"copy", 9, true, "1 258", "00000001 00000000 00000000 00000000 00000010 00000001 00000000 00000000"},
    {"copy", 33, true, "4294967296",
     "00000000 00000000 00000000 00000000 00000001 00000000 00000000 00000000"},
};

/* Checks that the values encode to the example's bits and that those bits decode to the values. The decoder
 * must reject the stream without its last byte, and with a padding bit set. */
static void check_example(const worked_example *example) {
    uint8_t expected[64] = {0};
    size_t length = 0, size;
    for (const char *bit = example->bits; *bit; bit++) {
        if (*bit == ' ') continue;
        expected[length / 8] |= (uint8_t)((*bit - '0') << (7 - length % 8));
        length++;
    }
    bf_codec *codec = open_codec(example->spec);
    bf_shape shape = {0, example->width, example->strict};
    void *values = parse_list(example->values, shape.width, &shape.count);
    uint8_t *stream = encode_list(codec, shape, values, &size);
    if (size != whole_bytes(length) || memcmp(stream, expected, size) != 0)
        fail_msg("%s writes other bits for %s", example->spec, example->values);

    uint64_t decoded[16];
    assert_int_equal(bf_decode(codec, shape, expected, size, decoded), BF_OK);
    assert_memory_equal(decoded, values, shape.count * value_size(is_wide(shape.width)));
    assert_int_equal(bf_decode(codec, shape, expected, size - 1, decoded), BF_CORRUPT);
    if (length % 8) {
        expected[size - 1] |= 1;
        assert_int_equal(bf_decode(codec, shape, expected, size, decoded), BF_CORRUPT);
    }
    free(stream);
    free(values);
    bf_close(codec);
}

TEST(published_examples_match) {
    for (size_t i = 0; i < COUNT_OF(published); i++) check_example(&published[i]);
}

TEST(edge_cases_match) {
    for (size_t i = 0; i < COUNT_OF(edge_cases); i++) check_example(&edge_cases[i]);
}

TEST(a_bucket_of_65535_values_takes_a_long_count) {
    static uint32_t zeros[65535];
    const uint8_t expected[] = {0xFF, 0xFF, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF, 0, 0};
    bf_codec *codec = open_codec("bucket");
    size_t size;
    uint8_t *stream = encode_list(codec, (bf_shape){COUNT_OF(zeros), 1, false}, zeros, &size);
    assert_int_equal(size, sizeof expected);
    assert_memory_equal(stream, expected, size);
    free(stream);
    bf_close(codec);
}

TEST(simple_without_its_flag_decodes_a_descending_list_as_ascending) {
    const uint32_t descending[] = {177, 9, 3}, ascending[] = {3, 9, 177};
    uint32_t decoded[3];
    bf_shape shape = {3, 8, true};
    bf_codec *codec = open_codec("simple:flag=0");
    size_t size;
    uint8_t *stream = encode_list(codec, shape, descending, &size);
    assert_int_equal(bf_decode(codec, shape, stream, size, decoded), BF_OK);
    assert_memory_equal(decoded, ascending, sizeof decoded);
    free(stream);
    bf_close(codec);
}

/* A stream of bytes that are all 1 is the list 1, 2, 3 and so on. A byte of 0 is a repeat, except at the
 * start, where it is the value 0. */
TEST(plain_varint_reads_a_repeat_only_where_the_shape_allows_one) {
    uint8_t stream[300];
    uint64_t decoded[COUNT_OF(stream)];
    bf_codec *codec = open_codec("varint:plain=1");
    for (size_t kernel_set = 0; (codec->kernels = bf_kernels_at(kernel_set)); kernel_set++)
        for (unsigned width = 32; width <= 64; width += 32)
            for (size_t position = 0; position < sizeof stream; position++) {
                memset(stream, 1, sizeof stream);
                stream[position] = 0;
                bf_shape strict = {sizeof stream, width, true}, repeating = {sizeof stream, width, false};
                assert_int_equal(bf_decode(codec, strict, stream, sizeof stream, decoded),
                                 position == 0 ? BF_OK : BF_CORRUPT);
                assert_int_equal(bf_decode(codec, repeating, stream, sizeof stream, decoded), BF_OK);
                assert_int_equal(value_at(decoded, sizeof stream - 1, is_wide(width)), sizeof stream - 1);
            }
    bf_close(codec);
}

static bf_status encode_single_value(const char *spec, uint32_t value) {
    static uint8_t out[8192];
    bf_codec *codec = open_codec(spec);
    size_t size;
    bf_status status = bf_encode(codec, (bf_shape){1, 32, true}, &value, out, sizeof out, &size);
    bf_close(codec);
    return status;
}

TEST(elias_codes_decline_long_unary_streams_and_raw_zeros) {
    const uint32_t max_unary_bits = 8 * (8 * 4 + 4096);
    assert_int_equal(encode_single_value("unary", max_unary_bits - 1), BF_OK);
    assert_int_equal(encode_single_value("unary", max_unary_bits), BF_UNSUPPORTED);
    assert_int_equal(encode_single_value("unary:raw=1", 0), BF_UNSUPPORTED);
    assert_int_equal(encode_single_value("gamma:raw=1", 0), BF_UNSUPPORTED);
    assert_int_equal(encode_single_value("delta:raw=1", 0), BF_UNSUPPORTED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(published_examples_match),
        cmocka_unit_test(edge_cases_match),
        cmocka_unit_test(a_bucket_of_65535_values_takes_a_long_count),
        cmocka_unit_test(simple_without_its_flag_decodes_a_descending_list_as_ascending),
        cmocka_unit_test(plain_varint_reads_a_repeat_only_where_the_shape_allows_one),
        cmocka_unit_test(elias_codes_decline_long_unary_streams_and_raw_zeros),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
