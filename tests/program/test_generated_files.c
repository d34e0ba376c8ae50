/* A property test: a dataset of any generator and any shape comes back exactly from `pack`, with every aim.
 * The expected text is printed here with printf, so it shares no code with `unpack` and `dump`. */
#include <inttypes.h>

#include "common/memory.h"
#include "common/random.h"
#include "datasets/generators.h"
#include "tests/support/shell.h"

typedef struct {
    uint64_t count, width, lists;
} dataset_shape;

static const dataset_shape fixed_shapes[] = {
    {1, 1, 1},    /* the smallest dataset */
    {2, 1, 9},    /* every list is full, and together they hold more values than 2^width */
    {7, 3, 40},   /* the same with one value left out */
    {300, 2, 3},  /* nearly all repeats, where the generator allows them */
    {200, 8, 5},  /* more values than 2^width, in lists longer than a block */
    {1, 31, 200}, /* lists of one value */
    {3, 32, 600}, /* many short lists */
    {129, 33, 3}, /* the smallest width that needs 64-bit values */
    {8000, 64, 1} /* one long list, whose line is longer than the text reader's sample of it */
};

static const char *const aims[] = {"", "--smallest", "--searchable"};

enum { RANDOM_SHAPES = 3, COMMON_PARAMETERS = 4 };

static dataset_shape random_shape(uint64_t *seed) {
    uint64_t width = 1 + next_random(seed) % 64,
             count = 1 + next_random(seed) % (UINT64_C(1) << MIN(width, 9));
    return (dataset_shape){count, width, 1 + next_random(seed) % 20};
}

/* Returns a spec for this shape, or NULL if the generator cannot make it. Where the generator's own
 * parameters are too large for the width, their least values are tried. */
static const char *spec_for(const generator *kind, dataset_shape shape, uint64_t seed) {
    const char *spec = say("%s:n=%" PRIu64 ",width=%" PRIu64 ",lists=%" PRIu64 ",seed=%" PRIu64, kind->name,
                           shape.count, shape.width, shape.lists, seed);
    if (check_generator_spec(spec)) return spec;
    for (size_t i = COMMON_PARAMETERS; i < BF_MAX_PARAMETERS && kind->parameters[i].name; i++)
        spec = say("%s,%s=%" PRIu64, spec, kind->parameters[i].name, kind->parameters[i].least);
    return check_generator_spec(spec) ? spec : NULL;
}

static void write_lists(const char *path, const dataset *data) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    for (size_t list = 0; list < data->list_count; list++)
        for (size_t i = list_start(data, list); i < data->ends[list]; i++)
            fprintf(file, "%" PRIu64 "%c", dataset_value(data, i), i + 1 < data->ends[list] ? ',' : '\n');
    assert_int_equal(fclose(file), 0);
}

/* Starting processes takes most of the time, so `dump` and `run` each read the files of all aims at once. */
static void assert_comes_back(const char *spec, const char *second_aim) {
    dataset data;
    assert_true(generate(spec, &data));
    write_lists("wanted", &data);
    const char *checksum =
        say("x%016" PRIx64, dataset_checksum(&data)); /* of the width, lengths and values */
    dataset_free(&data);

    const char *script = "";
    for (size_t i = 0; i < COUNT_OF(aims); i++)
        script = say("%sbitfloor pack --gen %s %s > %zu.bf; bitfloor unpack %zu.bf | cmp - wanted; ", script,
                     spec, aims[i], i, i);
    const char *results =
        expect(0,
               "%s bitfloor dump --gen %s ?.bf | cmp - <(cat wanted wanted wanted wanted); "
               "bitfloor unpack 0.bf | bitfloor pack - --format lists %s | bitfloor unpack - | cmp - wanted; "
               "rm -rf r; bitfloor run ?.bf --codec varint --no-time --out r >&2; grep -c "
               "',varint,ok,.*,%s,' r/results.csv",
               script, spec, second_aim, checksum)
            .out;
    assert_string_equal(results, "3\n");
}

TEST(every_generator_comes_back_in_every_shape) {
    uint64_t seed = 1;
    for (size_t index = 0; generator_at(index); index++) {
        size_t tried = 0;
        for (size_t i = 0; i < COUNT_OF(fixed_shapes) + RANDOM_SHAPES; i++) {
            dataset_shape shape = i < COUNT_OF(fixed_shapes) ? fixed_shapes[i] : random_shape(&seed);
            const char *spec = spec_for(generator_at(index), shape, next_random(&seed) % 1000);
            if (!spec) continue;
            assert_comes_back(spec, aims[(index + tried++) % COUNT_OF(aims)]);
        }
        /* The test must not pass by skipping every shape. */
        if (tried < 4) fail_msg("%s made only %zu of the shapes", generator_at(index)->name, tried);
    }
}

/* Three lists of 2^16 values, each of 17 bits. */
TEST(large_lists_may_together_outnumber_their_range) {
    assert_comes_back("dense:lists=3", "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_generator_comes_back_in_every_shape),
        cmocka_unit_test(large_lists_may_together_outnumber_their_range),
    };
    return RUN_IN_SCRATCH_FOLDER(tests);
}
