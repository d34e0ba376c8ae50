/* Tests that gapmix2:raw=1 finds each kind of structure in a column, and rejects streams that break its
 * format. The limit for each column is the entropy of its construction plus an allowance. */
#include "common/random.h"
#include "harness/contract/contract.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

enum { COUNT = 20000, CHECKED_COUNT = 700 };

static uint64_t values[COUNT], decoded[COUNT];
static uint64_t seed, memory[64]; /* `memory` is for the columns' own use, and starts as zeros */

static uint64_t random_bits(unsigned bits) {
    return next_random(&seed) >> (64 - bits);
}

/* Returns a 32-bit number that looks random, and is always the same for one key. */
static uint64_t id_of(uint64_t key) {
    return next_random(&key) >> 32;
}

/* ---- The columns. Each returns value i, which fits 32 bits, and may use the earlier values. ---- */

#define COLUMN(name) static uint64_t name(size_t i __attribute__((unused)))

COLUMN(constant) {
    return 2013;
}
COLUMN(rare_flag) {
    return random_bits(4) == 0;
}
/* Each of 64 categories is followed by one of two others. */
COLUMN(chained_categories) {
    return i ? id_of(2 * values[i - 1] + random_bits(1)) % 64 : 0;
}
/* The two previous categories together allow two of 16. */
COLUMN(doubly_chained_categories) {
    return i < 2 ? i : (id_of(16 * values[i - 2] + values[i - 1]) + random_bits(1)) % 16;
}
COLUMN(thousands_of_ids) {
    return id_of(random_bits(11));
}
/* An id is one of 16 that are in use, of 1,250 in all. */
COLUMN(recent_ids) {
    return id_of(i / 16 + random_bits(4));
}
/* Half of the values are new, and the others repeat one of the last eight. */
COLUMN(soon_repeated) {
    return i < 8 || random_bits(1) ? random_bits(16) : values[i - 1 - random_bits(3)];
}
COLUMN(walk_with_sentinels) {
    return random_bits(3) == 0 ? 0 : 1000000 + (memory[0] += random_bits(4) - 8);
}
COLUMN(counter_that_resets) {
    return i == 0 || random_bits(5) == 0 ? 0 : values[i - 1] + 1000 + random_bits(3);
}
COLUMN(interleaved_counters) {
    uint64_t source = random_bits(3);
    return id_of(source) / 2 + (memory[source] += random_bits(4));
}
COLUMN(seasonal_walk) {
    return 1000000 + id_of(i % 168) % 10000 + (memory[0] += random_bits(3));
}
COLUMN(bit_fields) {
    return random_bits(8) << 24 | random_bits(1) << 16 | random_bits(8);
}
COLUMN(long_runs) {
    return i == 0 || random_bits(7) == 0 ? random_bits(8) : values[i - 1];
}
/* Stretches of 50 values, each one of 16. */
COLUMN(stretches) {
    if (i % 50 == 0) memory[0] = random_bits(4);
    return id_of(50 * memory[0] + i % 50) >> 16;
}
COLUMN(stretches_of_differences) {
    return (i ? values[i - 1] : 0) + stretches(i);
}
/* A cycle of 500 values, of which one in 32 is replaced by a random one. */
COLUMN(edited_cycle) {
    return random_bits(5) ? id_of(i % 500) >> 16 : random_bits(16);
}
COLUMN(far_copy) {
    return i < COUNT / 2 ? random_bits(20) : values[i - COUNT / 2];
}
COLUMN(noise) {
    return random_bits(32);
}

#define ROW(name, entropy, allowance) \
    { #name, name, entropy, allowance }

/* Both figures are in bits per value. The entropy includes what must be stored once, such as the ids. */
static const struct {
    const char *name;
    uint64_t (*value)(size_t i);
    double entropy, allowance;
} columns[] = {
    ROW(constant, 0, 0.01),
    ROW(rare_flag, 0.337, 0.012),
    ROW(chained_categories, 1 + 128 * 6.0 / COUNT, 0.05),
    ROW(doubly_chained_categories, 1 + 256 * 4.0 / COUNT, 0.15),
    ROW(thousands_of_ids, 11 + 2048 * 22.5 / COUNT, 0.05),
    ROW(recent_ids, 4 + 1265 * 32.0 / COUNT, 1.3),
    ROW(soon_repeated, 1 + (16 + 3) / 2.0, 0.3),
    ROW(walk_with_sentinels, 0.544 + 4 * 7 / 8.0, 0.3),
    ROW(counter_that_resets, 0.201 + 3 * 31 / 32.0, 0.15),
    ROW(interleaved_counters, 3 + 4, 0.2),
    ROW(seasonal_walk, 3 + 168 * 13.3 / COUNT, 0.9),
    ROW(bit_fields, 17, 0.05),
    ROW(long_runs, 0.066 + 8 / 128.0, 0.03),
    ROW(stretches, 4 / 50.0 + 800 * 16.0 / COUNT, 0.15),
    ROW(stretches_of_differences, 4 / 50.0 + 800 * 16.0 / COUNT, 0.25),
    ROW(edited_cycle, 0.201 + 0.5 + 500 * 16.0 / COUNT, 0.7),
    ROW(far_copy, 10, 0.05),
    ROW(noise, 32, 0.01),
};

/* Draws a column into `values`, as the type that the width needs. At 64 bits it lies around 2^63, as a signed
 * column does. */
static void draw(size_t column, bf_shape shape) {
    seed = column;
    memset(memory, 0, sizeof memory);
    for (size_t i = 0; i < shape.count; i++) values[i] = columns[column].value(i);
    bool wide = is_wide(shape.width);
    for (size_t i = 0; i < shape.count; i++)
        set_value(decoded, i, values[i] + (wide ? (UINT64_C(1) << 63) - (UINT64_C(1) << 32) : 0), wide);
    memcpy(values, decoded, sizeof values);
}

/* Returns the size of the stream of `values`, after checking that it decodes. */
static size_t round_trip(const char *spec, bf_shape shape) {
    bf_codec *codec = open_codec(spec);
    size_t size;
    uint8_t *stream = encode_list(codec, shape, values, &size);
    memset(decoded, 0, sizeof decoded);
    assert_int_equal(bf_decode(codec, shape, stream, size, decoded), BF_OK);
    assert_true(memcmp(values, decoded, shape.count * value_size(is_wide(shape.width))) == 0);
    free(stream);
    bf_close(codec);
    return size;
}

TEST(a_column_takes_about_its_entropy_and_never_more_than_with_gapfit) {
    for (size_t c = 0; c < COUNT_OF(columns); c++)
        for (unsigned width = 32; width <= 64; width += 32) {
            bf_shape shape = {COUNT, width, false};
            draw(c, shape);
            size_t size = round_trip("gapmix2:raw=1", shape);
            double bits = 8.0 * (double)size / COUNT;
            if (bits > columns[c].entropy + columns[c].allowance)
                fail_msg("%s takes %.3f bits per value at %u bits", columns[c].name, bits, width);
            assert_true(size <= round_trip("gapfit:raw=1", shape));
        }
}

TEST(every_kind_of_column_keeps_the_contract) {
    bf_codec *codec = open_codec("gapmix2:raw=1");
    contract_checker checker = {.codec = codec};
    for (size_t c = 0; c < COUNT_OF(columns); c++)
        for (unsigned width = 32; width <= 64; width += 32) {
            bf_shape shape = {CHECKED_COUNT, width, false};
            draw(c, shape);
            if (!check_contract(&checker, shape, values)) fail_msg("%s: %s", columns[c].name, failure());
        }
    free_contract_checker(&checker);
    bf_close(codec);
}

/* ---- Streams that were written by hand from docs/gapmix2-raw.md ---- */

/* Decodes four values of 8 bits from a stream that is written as bits, with spaces between its fields. */
static bf_status decode_bits(const char *bits, uint32_t out[4]) {
    uint8_t stream[64] = {0};
    size_t length = 0;
    for (; *bits; bits++) {
        if (*bits == '1') stream[length / 8] |= (uint8_t)(0x80 >> length % 8);
        length += *bits != ' ';
    }
    bf_codec *codec = open_codec("gapmix2:raw=1");
    bf_status status = bf_decode(codec, (bf_shape){4, 8, false}, stream, whole_bytes(length), out);
    bf_close(codec);
    return status;
}

/* Counted columns: the method, the first value, whether they are on differences, the offset and the span. */
#define ZEROS "010 00 0 0 0 "
#define ONES "010 01000 0 0 0 00000 "
#define ONE_TWO_THREE_FOUR "010 01000 1 1001 0 00 "
/* A column of the divisor 2, with remainders of one byte that are all 0. The quotients follow. */
#define TWICE "100 0 1000 1000 0000 " ZEROS
/* Two runs, whose lengths take two bytes. */
#define TWO_RUNS "101 1000 1001 00000 "
/* The dictionary 0, 1, 2, whose stream is empty. */
#define THREE_ENTRIES "011 1001 0 "

TEST(inner_columns_are_checked) {
    uint32_t out[4];
    assert_int_equal(decode_bits(TWICE TWICE TWICE ONE_TWO_THREE_FOUR, out), BF_OK);
    assert_true(out[0] == 8 && out[1] == 16 && out[2] == 24 && out[3] == 32);
    assert_int_equal(decode_bits(TWICE TWICE TWICE TWICE ONE_TWO_THREE_FOUR, out), BF_CORRUPT);

    assert_int_equal(decode_bits(TWO_RUNS ONES ONE_TWO_THREE_FOUR, out), BF_OK);
    assert_true(out[0] == 1 && out[1] == 1 && out[2] == 2 && out[3] == 2);
    assert_int_equal(decode_bits(TWO_RUNS ONE_TWO_THREE_FOUR ONES, out), BF_CORRUPT);  /* five values */
    assert_int_equal(decode_bits("101 1000 1000 00000 " ZEROS ONES, out), BF_CORRUPT); /* two values */

    assert_int_equal(decode_bits(THREE_ENTRIES ONES, out), BF_OK);
    assert_true(out[0] == 1 && out[3] == 1);
    assert_int_equal(decode_bits(THREE_ENTRIES ONE_TWO_THREE_FOUR, out), BF_CORRUPT);
    assert_int_equal(decode_bits(THREE_ENTRIES, out), BF_CORRUPT);
    assert_int_equal(decode_bits("110 00000", out), BF_CORRUPT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_column_takes_about_its_entropy_and_never_more_than_with_gapfit),
        cmocka_unit_test(every_kind_of_column_keeps_the_contract),
        cmocka_unit_test(inner_columns_are_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
