/* raw=1 on the fast codecs finds the code that suits a column. test_contract.c checks the round trips. */
#include "common/memory.h"
#include "common/random.h"
#include "tests/support/check.h"
#include "tests/support/columns.h"
#include "tests/support/lists.h"

enum { COUNT = 20000 };

static size_t encoded_size(const char *spec, bf_shape shape, const void *values) {
    bf_codec *codec = open_codec(spec);
    size_t size;
    free(encode_list(codec, shape, values, &size));
    bf_close(codec);
    return size;
}

/* Each function returns the next value of a column, from the value before and 64 random bits. */
#define COLUMN(name)                                                                                  \
    static uint64_t name(size_t index __attribute__((unused)), uint64_t last __attribute__((unused)), \
                         uint64_t noise)

COLUMN(above_a_base) {
    return 3000000000 + noise % 64;
}
COLUMN(walk) {
    return last + noise % 64 - 32;
}
COLUMN(falling_clock) {
    return last - 60000 - noise % 64;
}
/* Differences alone would take 7 bits on two thirds of this column. */
COLUMN(walk_between_levels) {
    return (3 * index / COUNT == 1 ? walk : above_a_base)(index, last, noise);
}
/* One value in 128 is up to 2^19 above or below the others. */
COLUMN(spikes) {
    return 1000000 + (noise >> 6 & 127 ? noise % 64 : (noise >> 13) % (1 << 20) - (1 << 19));
}
COLUMN(counter_that_resets) {
    return index % 1000 ? last + noise % 64 : 0;
}

/* The usual values of every column have 6 bits of entropy, and fit one byte of a varint. The limits leave
 * room for the blocks' headers, and for the outliers at about 4 bytes each. Where outliers are on both sides,
 * the zigzag mapping about an estimated centre may cost another bit. */
TEST(a_column_takes_about_its_entropy) {
    static const struct {
        uint64_t (*next)(size_t index, uint64_t last, uint64_t noise);
        double packed, patched, varint; /* the most bits per value; 0 for a column that does not suit */
    } columns[] = {
        {above_a_base, 6.1, 6.1, 8.1},        {walk, 6.1, 6.1, 8.1}, {falling_clock, 6.1, 6.1, 8.1},
        {walk_between_levels, 6.4, 6.4, 8.1}, {spikes, 0, 7, 8.2},   {counter_that_resets, 0, 6.3, 8.1}};
    static uint64_t values[COUNT];
    for (size_t c = 0; c < COUNT_OF(columns); c++)
        for (unsigned width = 32; width <= 64; width += 32) {
            uint64_t seed = c, last = 0;
            for (size_t i = 0; i < COUNT; i++)
                set_value(values, i, last = columns[c].next(i, last, next_random(&seed)), is_wide(width));
            const char *specs[] = {"bitpack:raw=1", "pfor:raw=1", "ricepack:raw=1", "varint:raw=1"};
            double limits[] = {columns[c].packed, columns[c].patched, columns[c].patched, columns[c].varint};
            for (size_t s = 0; s < COUNT_OF(specs); s++) {
                double bits =
                    8.0 * (double)encoded_size(specs[s], (bf_shape){COUNT, width, false}, values) / COUNT;
                if (limits[s] > 0 && bits > limits[s])
                    fail_msg("%s takes %.2f bits per value on column %zu of %u bits", specs[s], bits, c,
                             width);
            }
        }
}

static bool costs_about_the_same(void *name, bf_shape shape, const void *values) {
    size_t sorted = encoded_size(name, shape, values),
           raw = encoded_size(say("%s:raw=1", (const char *)name), shape, values);
    if (raw > sorted + sorted / 25 + 16)
        fail_msg("%s takes %zu bytes with raw=1 and %zu without, for %zu values of %u bits",
                 (const char *)name, raw, sorted, shape.count, shape.width);
    return true;
}

TEST(a_sorted_list_costs_about_the_same_as_a_column) {
    char *names[] = {(char[]){"bitpack"}, (char[]){"pfor"}, (char[]){"ricepack"}, (char[]){"varint"}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        for (unsigned width = 16; width <= 64; width += 16)
            each_awkward_list(width, 1, costs_about_the_same, names[i]);
}

/* Trials are held at intervals and after growth, which only a long column reaches. */
TEST(long_columns_come_back_within_the_size_bound) {
    static uint64_t values[COUNT], decoded[COUNT];
    const char *specs[] = {"bitpack:raw=1", "pfor:raw=1", "ricepack:raw=1", "varint:raw=1"};
    const unsigned widths[] = {1, 11, 31, 32, 33, 47, 64};
    for (size_t kind = 0; kind < column_kind_count(); kind++)
        for (size_t w = 0; w < COUNT_OF(widths); w++)
            for (size_t s = 0; s < COUNT_OF(specs); s++) {
                bf_shape shape = {COUNT, widths[w], false};
                draw_column(kind, COUNT, shape.width, s + 4 * w, values);
                bf_codec *codec = open_codec(specs[s]);
                size_t size;
                uint8_t *stream = encode_list(codec, shape, values, &size);
                assert_int_equal(bf_decode(codec, shape, stream, size, decoded), BF_OK);
                assert_memory_equal(decoded, values, COUNT * value_size(is_wide(shape.width)));
                free(stream);
                bf_close(codec);
            }
}

TEST(only_an_index_makes_raw_searchable_and_it_needs_sorted_values) {
    const char *names[] = {"copy", "bitpack", "pfor", "ricepack", "varint"};
    const uint32_t sorted[] = {2, 5, 9}, unsorted[] = {5, 2, 9};
    bf_shape shape = {3, 8, true};
    for (size_t i = 0; i < 2 * COUNT_OF(names); i++) {
        bool has_index = i % 2;
        bf_codec *codec = open_codec(say("%s:raw=1%s", names[i / 2], has_index ? ",index=16" : ""));
        size_t size, index;
        uint64_t value;
        uint8_t *stream = encode_list(codec, shape, sorted, &size);
        bf_view view;
        assert_int_equal(bf_view_open(codec, shape, stream, size, &view), has_index ? BF_OK : BF_UNSUPPORTED);
        assert_true(!has_index || (bf_seek(&view, 3, &index, &value) == BF_OK && index == 1 && value == 5));
        assert_int_equal(bf_encode(codec, shape, unsorted, stream, bf_max_size(codec, shape), &size),
                         has_index ? BF_BAD_ARGUMENT : BF_OK);
        free(stream);
        bf_close(codec);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_column_takes_about_its_entropy),
        cmocka_unit_test(a_sorted_list_costs_about_the_same_as_a_column),
        cmocka_unit_test(long_columns_come_back_within_the_size_bound),
        cmocka_unit_test(only_an_index_makes_raw_searchable_and_it_needs_sorted_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
