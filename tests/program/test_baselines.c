/* Checks that the baselines keep the codec contract, and that other software reads the streams whose formats
 * are not bitfloor's own. */
#include <lzma.h>
#ifdef HAS_STREAMVBYTE
#include <streamvbyte.h>
#include <streamvbytedelta.h>
#endif

#include "codecs/baselines/baselines.h"
#include "common/memory.h"
#include "common/random.h"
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

enum { LONGEST_VECTOR = 1024 };

/* Parses the list of a line of baseline_vectors.txt, from its width up to "=", and returns its shape. */
static bf_shape parse_vector(char *text, void *values) {
    bf_shape shape = {.width = (unsigned)strtoul(text, &text, 10), .strict = true};
    bool wide = is_wide(shape.width);
    uint64_t value = strtoull(text, &text, 10);
    set_value(values, shape.count++, value, wide);
    for (size_t count; (count = strtoul(text, &text, 10)) > 0; text += strcspn(text, " "))
        for (char *at = text; count > 0; count--) {
            uint64_t difference = strtoull((*at == ',' ? at : text) + 1, &at, 10);
            assert_true(shape.count < LONGEST_VECTOR);
            shape.strict &= difference != 0;
            set_value(values, shape.count++, value += difference, wide);
        }
    return shape;
}

static void check_vector(char *line) {
    const char *name = say("%.60s", line), *expected = strstr(line, "= ") + 2;
    bf_codec codec;
    assert_true(configure_codec(strsep(&line, " "), &codec));
    if (lacks_library(&codec)) return;
    void *values = allocate(LONGEST_VECTOR, sizeof(uint64_t)),
         *decoded = allocate(LONGEST_VECTOR, sizeof(uint64_t));
    bf_shape shape = parse_vector(line, values);
    for (size_t kernel_set = 0, size; (codec.kernels = bf_kernels_at(kernel_set)); kernel_set++) {
        uint8_t *stream = encode_list(&codec, shape, values, &size);
        char *hex = allocate(2 * size + 1, 1);
        for (size_t i = 0; i < size; i++) snprintf(hex + 2 * i, 3, "%02x", stream[i]);
        const char *found = strstr(expected, " bytes") ? say("%zu bytes", size) : hex;
        if (strcmp(found, expected) != 0) fail_msg("%s: %s wrote %s", name, codec.kernels->name, found);
        size_t value_bytes = shape.count * value_size(is_wide(shape.width));
        assert_int_equal(bf_decode(&codec, shape, stream, size, memset(decoded, 0, value_bytes)), BF_OK);
        assert_memory_equal(decoded, values, value_bytes);
        free(hex);
        free(stream);
    }
    free(values);
    free(decoded);
}

TEST(streams_equal_those_of_the_real_implementations) {
    char *text =
        format_text("%s", expect(0, "grep '^[a-z]' \"$SOURCE/tests/program/baseline_vectors.txt\"").out);
    size_t count = 0;
    for (char *rest = text; *rest; count++) check_vector(strsep(&rest, "\n"));
    assert_true(count > 30);
    free(text);
}

TEST(a_compressed_parquet_page_is_one_zstd_frame) {
    if (!bf_zstd.library) skip();
    const char *page = say("%s", decompress_with("cat", "parquet"));
    assert_string_equal(decompress_with("zstd -d", "parquet:zstd=3"), page);
}

TEST(shuffle_compresses_the_planes_of_the_differences) {
#ifdef HAS_LZ4
    /* The token 0x80 of an LZ4 block announces 8 literal bytes. */
    assert_string_equal(decompress_with("cat", "shuffle:lz4=1"), "80 01 44 00 23 00 01 00 00\n");
#endif
    if (!bf_zstd.library) skip();
    assert_string_equal(decompress_with("zstd -d", "shuffle"), "01 44 00 23 00 01 00 00\n");
}

/* These lists have several of shuffle's blocks of 2^17 values. */
TEST(long_lists_keep_the_contract_of_shuffle) {
    enum { COUNT = (2 << 17) + 3 };
    void *values = allocate(COUNT, sizeof(uint64_t));
    for (unsigned width = 32; width <= 64; width += 32) {
        for (size_t i = 0; i < COUNT; i++) set_value(values, i, i * i % 1000, is_wide(width));
        bf_codec codec;
        assert_true(configure_codec(width == 32 ? "shuffle" : "shuffle:lz4=1", &codec));
        contract_checker checker = {.codec = &codec};
        if (!check_contract(&checker, (bf_shape){COUNT, width, false}, values)) fail_msg("%s", failure());
        assert_int_equal(checker.passed, !lacks_library(&codec));
        free_contract_checker(&checker);
    }
    free(values);
}

/* A signed column reaches a codec with 2^(W - 1) added, which may lengthen only its first value. */
TEST(the_offset_of_signed_values_costs_only_a_few_bytes) {
    const char *specs[] = {"parquet",       "parquet:zstd=3",    "prometheus",       "shuffle",
                           "shuffle:lz4=1", "lzma:gaps=1,raw=1", "zstd:gaps=1,raw=1"};
    enum { COUNT = 3000 };
    void *values = allocate(COUNT, sizeof(uint64_t));
    for (size_t i = 0; i < COUNT_OF(specs); i++)
        for (unsigned width = 32; width <= 64; width += 32) {
            bf_codec codec;
            assert_true(configure_codec(specs[i], &codec));
            if (lacks_library(&codec)) continue;
            /* The numbers -20 to 300 are stored once with the offset, and once with just 20 added. */
            const uint64_t bases[] = {top_of(width - 1) + 1 - 20, 0};
            size_t sizes[COUNT_OF(bases)];
            for (size_t base = 0; base < COUNT_OF(bases); base++) {
                uint64_t random = 1;
                for (size_t at = 0; at < COUNT; at++)
                    set_value(values, at, bases[base] + next_random(&random) % 321, is_wide(width));
                free(encode_list(&codec, (bf_shape){COUNT, width, false}, values, &sizes[base]));
            }
            if (sizes[0] > sizes[1] + 16) fail_msg("%s: %zu bytes against %zu", specs[i], sizes[0], sizes[1]);
        }
    free(values);
}

TEST(raw_compresses_signed_differences) {
    /* 1 is mapped to 2. The difference 0x12344 is mapped to 0x24688. */
    assert_string_equal(decompress_with("xz --format=lzma -d", "lzma:gaps=1,frame=1,raw=1"), "02 88 8d 09\n");
    assert_string_equal(decompress_with("xz --format=lzma -d", "lzma:raw=1"), "00 00 01 01 23 45\n");
    /* In 8 bits, 255 is 1 below 0, and 2 is 3 above 255. */
    assert_string_equal(
        expect(0, "bitfloor explain lzma:gaps=1,frame=1,raw=1 --width 8 --plain 255 2 | "
                  "python3 -c 'import lzma; bits = input(); "
                  "print(lzma.decompress(int(bits, 2).to_bytes(len(bits) // 8, \"big\")).hex())'")
            .out,
        "0106\n");
}

TEST(the_formats_in_use_run_by_default_and_have_their_roles) {
    expect(0, "printf '%%s\\n' 5 3 9 >column.txt; bitfloor run column.txt --no-time --out sorted; "
              "bitfloor run column.txt --no-time --keep-order --out column");
    const struct {
        const char *spec, *role;
        bool holds_columns;
    } formats[] = {{"parquet", "in-use", true},
                   {"parquet:zstd=3", "well-known in-use", true},
                   {"lucene", "in-use size-only", false},
                   {"prometheus", "in-use size-only", true},
                   {"shuffle", "in-use", true},
                   {"shuffle:lz4=1", "in-use", true},
                   {"roaring", "well-known in-use size-only", false}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        assert_string_equal(result_entry("sorted", formats[i].spec, "role"), formats[i].role);
        if (formats[i].holds_columns)
            assert_string_equal(result_entry("column", formats[i].spec, "role"), formats[i].role);
    }
    assert_string_equal(result_entry("column", "lzma:raw=1", "status"), "ok");
    assert_string_equal(result_entry("column", "lzma:gaps=1,raw=1", "status"), "ok");
}

TEST(frozen_streams_of_the_baselines_decode) {
    for (size_t i = 0; bf_baseline_at(i); i++) {
        bf_codec codec = bf_default_codec(bf_baseline_at(i), &bf_scalar_kernels);
        if (!lacks_library(&codec)) check_frozen_streams(codec.method);
    }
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
    expect(0, "bitfloor run --gen dense:n=99 --no-time "
              "--codec={zstd:gaps=1,roaring,gamma,parquet,parquet:zstd=3,shuffle:lz4=1} --out b");
    assert_string_equal(result_entry("b", "zstd:gaps=1", "reason"),
                        bf_zstd.library ? "" : "bitfloor was built without libzstd");
    assert_string_equal(result_entry("b", "roaring", "reason"),
                        bf_roaring.library ? "" : "bitfloor was built without CRoaring");
    assert_string_equal(result_entry("b", "parquet:zstd=3", "reason"),
                        result_entry("b", "zstd:gaps=1", "reason"));
    assert_string_equal(result_entry("b", "parquet:zstd=3", "library"),
                        result_entry("b", "zstd:gaps=1", "library"));
    assert_string_equal(result_entry("b", "parquet", "library"), "");
    assert_string_equal(result_entry("b", "parquet", "status"), "ok");
#ifdef HAS_LZ4
    assert_has(result_entry("b", "shuffle:lz4=1", "library"), "liblz4 ");
#else
    assert_has(result_entry("b", "shuffle:lz4=1", "reason"), "liblz4");
#endif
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
        cmocka_unit_test(streams_equal_those_of_the_real_implementations),
        cmocka_unit_test(a_compressed_parquet_page_is_one_zstd_frame),
        cmocka_unit_test(shuffle_compresses_the_planes_of_the_differences),
        cmocka_unit_test(long_lists_keep_the_contract_of_shuffle),
        cmocka_unit_test(the_offset_of_signed_values_costs_only_a_few_bytes),
        cmocka_unit_test(raw_compresses_signed_differences),
        cmocka_unit_test(the_formats_in_use_run_by_default_and_have_their_roles),
        cmocka_unit_test(frozen_streams_of_the_baselines_decode),
        cmocka_unit_test(gaps_are_compressed_without_a_frame_by_default),
        cmocka_unit_test(bare_streams_of_many_blocks_round_trip),
        cmocka_unit_test(a_baseline_runs_or_names_its_missing_library),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
