/* Tests that gapfit:raw=1 finds each kind of structure in a column, and keeps the codec contract while it
 * does. The limit for each column is the entropy of its construction plus an allowance. */
#include "common/random.h"
#include "harness/contract/contract.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

enum { COUNT = 40000, LONG_COUNT = (1 << 18) + 1000 };

static uint64_t values[LONG_COUNT];
static uint32_t narrow[LONG_COUNT];
static uint64_t seed;

static uint64_t random_bits(unsigned bits) {
    return next_random(&seed) >> (64 - bits);
}

/* Returns a 32-bit number that looks random, and is always the same for one key. */
static uint64_t id_of(uint64_t key) {
    return next_random(&key) >> 32;
}

/* ---- The columns. Each function returns value i, which fits 32 bits, and may use the earlier values.
 * ---- */

static uint64_t constant(size_t i) {
    (void)i;
    return 2013;
}

static uint64_t around_signed_zero(size_t i) {
    (void)i;
    return (UINT64_C(1) << 31) - 20 + random_bits(6);
}

static uint64_t with_sentinels(size_t i) {
    (void)i;
    return random_bits(4) == 0 ? 0 : 3000000000 + random_bits(8);
}

static uint64_t few_ids(size_t i) {
    (void)i;
    return id_of(random_bits(5));
}

static uint64_t many_ids(size_t i) {
    (void)i;
    return id_of(random_bits(10));
}

static uint64_t multiples(size_t i) {
    (void)i;
    return 17 + 86400 * random_bits(12);
}

static uint64_t mostly_multiples(size_t i) {
    (void)i;
    return 1024 * random_bits(14) + (random_bits(3) ? 0 : random_bits(10));
}

static uint64_t random_walk(size_t i) {
    return i ? values[i - 1] + random_bits(4) - 8 : 1000000;
}

static uint64_t wrapping_counter(size_t i) {
    return (i ? values[i - 1] + (1 << 24) + random_bits(4) : 0) & UINT32_MAX;
}

static uint64_t random_acceleration(size_t i) {
    return i < 2 ? 1U << 31 : 2 * values[i - 1] - values[i - 2] + (random_bits(1) ? 1 : UINT64_MAX);
}

static uint64_t resetting_counter(size_t i) {
    return i && random_bits(6) ? values[i - 1] + 1 : 0;
}

static uint64_t sticky_ids(size_t i) {
    return i && random_bits(5) ? values[i - 1] : id_of(random_bits(6));
}

static uint64_t sensors_in_turn(size_t i) {
    return i < 37 ? id_of(i) / 2 + 100000 : values[i - 37] + random_bits(3) - 4;
}

static uint64_t sensors_at_random(size_t i) {
    static uint64_t readings[4];
    for (size_t sensor = 0; i == 0 && sensor < 4; sensor++) readings[sensor] = sensor << 29;
    return readings[random_bits(2)] += random_bits(10);
}

static uint64_t repeated_stretches(size_t i) {
    static uint64_t stretch;
    if (i % 100 == 0) stretch = random_bits(4);
    return id_of(100 * stretch + i % 100) >> 16;
}

static uint64_t ascending_times(size_t i) {
    return i ? values[i - 1] + 60 * random_bits(3) : 1700000000;
}

static uint64_t noise(size_t i) {
    (void)i;
    return random_bits(32);
}

typedef struct {
    const char *name;
    uint64_t (*value_at)(size_t i);
    double entropy;   /* in bits per value, with any table of ids spread over COUNT values */
    double allowance; /* for what the format cannot model */
} column_kind;

#define KIND(function, entropy, allowance) \
    { #function, function, entropy, allowance }

/* H(p) is the entropy of a choice with probability p: H(1/8) = 0.544, H(1/16) = 0.337, H(1/32) = 0.201 and
 * H(1/64) = 0.116. */
static const column_kind kinds[] = {
    KIND(constant, 0, 0),
    KIND(around_signed_zero, 6, 0),
    KIND(with_sentinels, 0.337 + 8 * 15.0 / 16, 0),
    KIND(few_ids, 5 + 32 * 32.0 / COUNT, 0),
    KIND(many_ids, 10 + 1024 * 24.0 / COUNT, 0),
    KIND(multiples, 12, 0),
    KIND(mostly_multiples, 14 + 0.544 + 10.0 / 8, 0),
    KIND(random_walk, 4, 0),
    KIND(wrapping_counter, 4, 0.15), /* with 64 bits, each wrap is a jump of its own */
    KIND(random_acceleration, 1, 0),
    KIND(resetting_counter, 0.116, 0.13), /* a reset also pays for the size of its drop */
    KIND(sticky_ids, 0.201 + 6.0 / 32 + 64 * 32.0 / COUNT, 0.02),
    KIND(sensors_in_turn, 3 + 37 * 32.0 / COUNT, 0.03),
    KIND(sensors_at_random, 2 + 10, 1.3), /* a distance takes 3.25 bits, where the sensor's number takes 2 */
    KIND(repeated_stretches, 4.0 / 100 + 1600 * 16.0 / COUNT, 0.1),
    KIND(ascending_times, 3, 0),
    KIND(noise, 32, 0),
};

/* Returns the column in the type that the width needs. Wide values are moved to both sides of 2^63. */
static const void *draw_kind(const column_kind *kind, size_t count, unsigned width) {
    seed = count;
    for (size_t i = 0; i < count; i++) narrow[i] = (uint32_t)(values[i] = kind->value_at(i));
    if (!is_wide(width)) return narrow;
    for (size_t i = 0; i < count; i++) values[i] += (UINT64_C(1) << 63) - (UINT64_C(1) << 31);
    return values;
}

TEST(each_kind_of_column_costs_about_its_entropy) {
    bf_codec *codec = open_codec("gapfit:raw=1");
    for (const column_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++)
        for (unsigned width = 32; width <= 64; width += 32) {
            size_t size;
            free(encode_list(codec, (bf_shape){COUNT, width, false}, draw_kind(kind, COUNT, width), &size));
            double bits = 8.0 * (double)size / COUNT, limit = 1.01 * kind->entropy + kind->allowance + 0.02;
            if (bits > limit)
                fail_msg("%s takes %.3f bits per value at width %u, but the limit is %.3f", kind->name, bits,
                         width, limit);
        }
    bf_close(codec);
}

/* Checks the contract with every instruction set, and that all of them write the same bytes. */
static void check_everywhere(const column_kind *kind, size_t count, unsigned width, bool round_trip_only) {
    bf_codec *codec = open_codec("gapfit:raw=1");
    const bf_shape shape = {count, width, false};
    const void *column = draw_kind(kind, count, width);
    size_t size, other_size;
    uint8_t *stream = encode_list(codec, shape, column, &size);
    for (size_t set = 0; (codec->kernels = bf_kernels_at(set)); set++) {
        contract_checker checker = {.codec = codec, .round_trip_only = round_trip_only};
        if (!check_contract(&checker, shape, column))
            fail_msg("%zu values of %s at width %u: %s", count, kind->name, width, failure());
        free_contract_checker(&checker);
        uint8_t *other = encode_list(codec, shape, column, &other_size);
        assert_int_equal(other_size, size);
        assert_memory_equal(other, stream, size);
        free(other);
    }
    free(stream);
    bf_close(codec);
}

TEST(each_kind_of_column_keeps_the_contract) {
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        for (unsigned width = 32; width <= 64; width += 32) {
            check_everywhere(&kinds[i], 40, width, false);
            check_everywhere(&kinds[i], 5000, width, false);
            check_everywhere(&kinds[i], COUNT, width, true);
        }
}

TEST(a_column_of_several_segments_comes_back) {
    check_everywhere(&(column_kind)KIND(sticky_ids, 0, 0), LONG_COUNT, 32, true);
    check_everywhere(&(column_kind)KIND(sensors_in_turn, 0, 0), LONG_COUNT, 64, true);
}

/* Random values are stored as they are, after a header of 6 bits. */
TEST(a_stream_is_at_most_a_byte_larger_than_the_values) {
    bf_codec *codec = open_codec("gapfit:raw=1");
    for (unsigned width = 1; width <= 64; width++)
        assert_true(bf_max_size(codec, (bf_shape){800, width, false}) <= 100 * width + 1);
    bf_close(codec);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_of_column_costs_about_its_entropy),
        cmocka_unit_test(each_kind_of_column_keeps_the_contract),
        cmocka_unit_test(a_column_of_several_segments_comes_back),
        cmocka_unit_test(a_stream_is_at_most_a_byte_larger_than_the_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
