/* Checks that the baselines keep the codec contract, and that other software reads the streams whose formats
 * are not bitfloor's own. */
#include <lzma.h>
#ifdef HAS_STREAMVBYTE
#include <streamvbyte.h>
#include <streamvbytedelta.h>
#endif

#include "codecs/baselines/baselines.h"
#include "common/memory.h"
#include "harness/codecs/registry.h"
#include "harness/contract/awkward.h"
#include "harness/contract/contract.h"
#include "tests/support/frozen.h"
#include "tests/support/lists.h"
#include "tests/support/shell.h"

/* The compressors are slow, so only lists of up to 2 values and of 257 values are checked. */
static bool check_list(void *checker, bf_shape shape, const void *values) {
    return (shape.count > 2 && shape.count != 257) || check_contract(checker, shape, values);
}

/* Returns whether the codec declines even the simplest list, which means that its library is missing. */
static bool lacks_library(const bf_codec *codec) {
    uint8_t out[256];
    size_t size;
    bool declines = bf_encode(codec, (bf_shape){1, 8, true}, (const uint32_t[]){1}, out, sizeof out, &size) ==
                    BF_UNSUPPORTED;
    if (declines) assert_has(codec->method->limit, BUILT_WITHOUT(""));
    return declines;
}

static void check_spec(const bf_method *method, const char *spec) {
    const unsigned widths[] = {20, 64};
    bf_codec codec;
    assert_true(configure_codec(spec, &codec));
    if (lacks_library(&codec)) return;
    contract_checker checker = {.codec = &codec};
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        if (!each_awkward_list(widths[i], 1, check_list, &checker)) fail_msg("%s: %s", spec, failure());
    assert_true(checker.passed > 40 && (checker.declined == 0 || method->limit));
    free_contract_checker(&checker);

    uint8_t out[512];
    size_t size;
    const bf_shape pair = {2, 8, true};
    assert_int_equal(bf_encode(&codec, pair, (const uint32_t[]){2, 1}, out, sizeof out, &size),
                     bf_accepts_any_order(&codec) ? BF_OK : BF_BAD_ARGUMENT);
    assert_int_equal(bf_encode(&codec, pair, (const uint32_t[]){2, 2}, out, sizeof out, &size),
                     BF_BAD_ARGUMENT);
    assert_int_equal(bf_encode(&codec, pair, (const uint32_t[]){2, 256}, out, sizeof out, &size),
                     BF_BAD_ARGUMENT);
}

TEST(every_baseline_keeps_the_contract) {
    for (size_t i = 0; bf_baseline_at(i); i++) each_spec_of(bf_baseline_at(i), check_spec);
}

/* Encodes the 20-bit list 1, 0x12345 to the file "stream", and pipes the file through a shell command.
 * Returns the command's output in hexadecimal. */
static const char *decompress_with(const char *tool, const char *spec) {
    bf_codec codec;
    size_t size;
    assert_true(configure_codec(spec, &codec));
    uint8_t *stream = encode_list(&codec, (bf_shape){2, 20, true}, (const uint32_t[]){1, 0x12345}, &size);
    write_bytes("stream", stream, size);
    free(stream);
    return expect(0, "%s < stream | od -An -tx1 | xargs", tool).out;
}

TEST(xz_reads_lzma) {
    assert_string_equal(decompress_with("xz --format=lzma -d", "lzma"), "00 00 01 01 23 45\n");
}

TEST(zstd_reads_zstd) {
    if (!bf_zstd.library) skip();
    assert_string_equal(decompress_with("zstd -d", "zstd"), "00 00 01 01 23 45\n");
}

TEST(gaps_are_compressed_as_varints) {
    assert_string_equal(decompress_with("xz --format=lzma -d", "lzma:gaps=1,frame=1"), "01 c3 c6 04\n");
    if (!bf_zstd.library) skip();
    assert_string_equal(decompress_with("zstd -d", "zstd:gaps=1,frame=1"), "01 c3 c6 04\n");
}

#ifdef HAS_STREAMVBYTE

/* Returns whether both libraries write the same stream for the list, and both decode it. */
static bool libstreamvbyte_agrees(void *codec, bf_shape shape, const void *values) {
    size_t size, value_bytes = 4 * shape.count;
    uint8_t *ours = encode_list(codec, shape, values, &size), *theirs = allocate(5 * shape.count + 64, 1);
    uint32_t *decoded = allocate(value_bytes + 64, 1);
    bool same =
        streamvbyte_delta_encode((uint32_t *)values, (uint32_t)shape.count, theirs, 0) == size &&
        bf_decode(codec, shape, theirs, size, decoded) == BF_OK &&
        memcmp(decoded, values, value_bytes) == 0 && memcmp(ours, theirs, size) == 0 &&
        streamvbyte_delta_decode(theirs, memset(decoded, 0, value_bytes), (uint32_t)shape.count, 0) == size &&
        memcmp(decoded, values, value_bytes) == 0;
    free(ours);
    free(theirs);
    free(decoded);
    return same;
}

TEST(libstreamvbyte_writes_and_reads_the_same_streams) {
    bf_codec *codec = open_codec("streamvbyte");
    assert_true(each_awkward_list(32, 4, libstreamvbyte_agrees, codec));
    bf_close(codec);
}
#else
TEST(libstreamvbyte_writes_and_reads_the_same_streams) {
    skip();
}
#endif

/* Reads the stream with the loop that docs/codecs.md describes, which shares no code with the library. */
static bool independent_reader_agrees(void *codec, bf_shape shape, const void *values) {
    size_t size, at = 0, matched = 0;
    uint8_t *stream = encode_list(codec, shape, values, &size);
    for (uint64_t sum = 0; matched < shape.count && at < size; matched++) {
        for (unsigned shift = 0, more = 1; more && at < size && shift < 64; shift += 7, at++) {
            sum += (uint64_t)(stream[at] % 128) << shift;
            more = stream[at] / 128;
        }
        if (sum != value_at(values, matched, is_wide(shape.width))) break;
    }
    free(stream);
    return matched == shape.count && at == size;
}

TEST(plain_varint_is_leb128_of_the_differences) {
    bf_codec *codec = open_codec("varint:plain=1");
    for (size_t kernel_set = 0; (codec->kernels = bf_kernels_at(kernel_set)); kernel_set++)
        for (unsigned width = 16; width <= 64; width += 16)
            assert_true(each_awkward_list(width, 4, independent_reader_agrees, codec));
    bf_close(codec);
}

TEST(roaring_is_the_portable_format) {
    if (!bf_roaring.library) skip();
    /* From the format's specification: the cookie of a stream with runs, the bitmap of run containers, key 0
     * with 10 values, and one run that starts at 5. */
    const uint8_t expected[] = {0x3B, 0x30, 0, 0, 1, 0, 0, 9, 0, 1, 0, 5, 0, 9, 0};
    bf_codec codec;
    size_t size;
    assert_true(configure_codec("roaring", &codec));
    uint8_t *stream = encode_list(&codec, (bf_shape){10, 32, true},
                                  (const uint32_t[]){5, 6, 7, 8, 9, 10, 11, 12, 13, 14}, &size);
    assert_int_equal(size, sizeof expected);
    assert_memory_equal(stream, expected, size);
    free(stream);
}

TEST(frozen_streams_of_the_baselines_decode) {
    for (size_t i = 0; bf_baseline_at(i); i++)
        if (bf_baseline_at(i)->library) check_frozen_streams(bf_baseline_at(i));
}

TEST(gaps_are_compressed_without_a_frame_by_default) {
#ifdef LZMA_FILTER_LZMA1EXT
    /* xz decodes the range coder's bytes if zeros follow them. It then fails for lack of an end marker. */
    assert_string_equal(
        decompress_with("bare() { { cat; head -c 4 /dev/zero; } | xz --format=raw --lzma1 -d | "
                        "head -c 4 || true; }; bare",
                        "lzma:gaps=1"),
        "01 c3 c6 04\n");
    assert_in_range(strtoul(expect(0, "wc -c < stream").out, NULL, 10), 5, 6);
#endif
    if (!bf_zstd.library) skip();
    assert_string_equal(decompress_with("cat", "zstd:gaps=1"), "00 01 c3 c6 04\n");
}

TEST(bare_streams_of_many_blocks_round_trip) {
    expect(0, "bitfloor run --gen sparse:n=200000 --gen dense:n=262144,width=18 --no-time "
              "--codec={zstd,lzma}:gaps=1,level=1");
}

TEST(a_baseline_runs_or_names_its_missing_library) {
    expect(0, "bitfloor run --gen dense:n=99 --no-time --codec={zstd:gaps=1,roaring,gamma} --out b");
    assert_string_equal(result_entry("b", "zstd:gaps=1", "reason"),
                        bf_zstd.library ? "" : "bitfloor was built without libzstd");
    assert_string_equal(result_entry("b", "roaring", "reason"),
                        bf_roaring.library ? "" : "bitfloor was built without CRoaring");
    assert_string_equal(result_entry("b", "gamma", "status"), "ok");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_baseline_keeps_the_contract),
        cmocka_unit_test(xz_reads_lzma),
        cmocka_unit_test(zstd_reads_zstd),
        cmocka_unit_test(gaps_are_compressed_as_varints),
        cmocka_unit_test(libstreamvbyte_writes_and_reads_the_same_streams),
        cmocka_unit_test(plain_varint_is_leb128_of_the_differences),
        cmocka_unit_test(roaring_is_the_portable_format),
        cmocka_unit_test(frozen_streams_of_the_baselines_decode),
        cmocka_unit_test(gaps_are_compressed_without_a_frame_by_default),
        cmocka_unit_test(bare_streams_of_many_blocks_round_trip),
        cmocka_unit_test(a_baseline_runs_or_names_its_missing_library),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
