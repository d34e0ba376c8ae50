/* Generators whose values are read off a clock. Their own parameters say how far a list can reach; it starts
 * anywhere that leaves room for that. */
#include "datasets/generators.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"
#include "common/suggest.h"
#include "datasets/draw.h"

/* The places of their own parameters. */
enum { TICK_INTERVAL, TICK_JITTER, TICK_UNIT };
enum { SNOWFLAKE_PAUSE, SNOWFLAKE_MACHINES };

enum { SNOWFLAKE_MACHINE_BITS = 10, SNOWFLAKE_COUNTER_BITS = 12 };

/* ---- ticks: the jitter moves each tick and not those after it, so the clock never drifts ---- */

static uint128 reach_of_ticks(uint64_t count, const uint64_t *own) {
    uint128 units = (uint128)(count - 1) * own[TICK_INTERVAL] + 2 * (uint128)own[TICK_JITTER];
    return units > UINT64_MAX ? units : units * own[TICK_UNIT];
}

static void fill_ticks(random_source *random, blank_list list) {
    uint64_t unit = list.own[TICK_UNIT],
             earliest = draw_upto(random, (list.top - (uint64_t)reach_of_ticks(list.count, list.own)) / unit);
    for (size_t i = 0; i < list.count; i++, earliest += list.own[TICK_INTERVAL])
        set_value(list.values, i, unit * (earliest + draw_upto(random, 2 * list.own[TICK_JITTER])),
                  list.wide);
}

/* ---- snowflake: milliseconds << 22 | machine << 12 | that machine's count within the millisecond ---- */

enum {
    TIME_SHIFT = SNOWFLAKE_MACHINE_BITS + SNOWFLAKE_COUNTER_BITS,
    MOST_MACHINES = 1 << SNOWFLAKE_MACHINE_BITS
};

static uint128 reach_of_snowflake(uint64_t count, const uint64_t *own) {
    uint128 milliseconds = (uint128)(count - 1) * own[SNOWFLAKE_PAUSE] + 1;
    return milliseconds > UINT64_MAX ? milliseconds : (milliseconds << TIME_SHIFT) - 1;
}

/* A counter would overflow only after 4,096 pauses of 0 in a row, each of which has a chance of at most a
 * half. */
static void fill_snowflake(random_source *random, blank_list list) {
    uint64_t machines[MOST_MACHINES], next_id[MOST_MACHINES] = {0}, count = list.own[SNOWFLAKE_MACHINES];
    draw_subset(random, count, 0, MOST_MACHINES - 1, machines, true);
    uint64_t now =
        draw_upto(random, (list.top - (uint64_t)reach_of_snowflake(list.count, list.own)) >> TIME_SHIFT);
    for (size_t i = 0; i < list.count; i++) {
        if (i > 0) now += draw_upto(random, list.own[SNOWFLAKE_PAUSE]);
        uint64_t machine = machines[draw_upto(random, count - 1)],
                 id = MAX(next_id[machine], now << TIME_SHIFT | machine << SNOWFLAKE_COUNTER_BITS);
        set_value(list.values, i, id, list.wide);
        next_id[machine] = id + 1;
    }
}

enum { COUNT, WIDTH, LISTS, SEED, OWN };

static void fill_uniform(random_source *random, blank_list list) {
    draw_subset(random, list.count, 0, list.top, list.values, list.wide);
}

/* Anh and Moffat (2010): give each half of the values a random share of the range. Then one time in four the
 * lower half is uniform, one time in four the upper; any other half is split in the same way. */
static void cluster(random_source *random, size_t count, uint64_t least, uint64_t most, void *values,
                    bool wide) {
    enum { SMALLEST_CLUSTER = 10 };
    uint64_t slack = most - least - (count - 1);
    if (count <= SMALLEST_CLUSTER || slack == 0) {
        draw_subset(random, count, least, most, values, wide);
        return;
    }
    size_t half = count / 2;
    uint64_t cut = least + half + draw_upto(random, slack), choice = draw_upto(random, 3);
    void *upper = (uint8_t *)values + half * value_size(wide);
    (choice == 0 ? draw_subset : cluster)(random, half, least, cut - 1, values, wide);
    (choice == 1 ? draw_subset : cluster)(random, count - half, cut, most, upper, wide);
}

static void fill_clustered(random_source *random, blank_list list) {
    cluster(random, list.count, 0, list.top, list.values, list.wide);
}

/* Uniform among the lists that have this many runs: cut the positions into runs, and shift each by more than
 * the one before. */
static void fill_runs(random_source *random, blank_list list) {
    enum { MEAN_RUN = 32 };
    uint64_t slack = list.top - (list.count - 1);
    size_t runs = MIN((list.count - 1) / MEAN_RUN, slack) + 1;
    uint64_t *ends = allocate(runs, sizeof *ends), *shifts = allocate(runs, sizeof *shifts);
    draw_subset(random, runs - 1, 1, list.count - 1, ends, true);
    ends[runs - 1] = list.count;
    draw_subset(random, runs, 0, slack, shifts, true);
    for (size_t i = 0, run = 0; i < list.count; i++) {
        run += i == ends[run];
        set_value(list.values, i, i + shifts[run], list.wide);
    }
    free(ends);
    free(shifts);
}

/* Bursts of 1 to 128 events start at uniform times. Each has its own pace: its steps are 0 to 2^p, p in
 * 0..7. */
static void fill_timestamps(random_source *random, blank_list list) {
    for (size_t done = 0; done < list.count;) {
        size_t length = 1 + draw_upto(random, 127), end = MIN(done + length, list.count);
        uint64_t longest_step = UINT64_C(1) << draw_upto(random, 7);
        for (uint64_t time = draw_upto(random, list.top); done < end; done++) {
            set_value(list.values, done, time, list.wide);
            uint64_t step = draw_upto(random, longest_step);
            time += MIN(step, list.top - time);
        }
    }
}

#define PARAMETERS_AND(width, ...)                                                                        \
    {                                                                                                     \
        {"n", 1, UINT64_MAX, 65536, "values in each list"}, {"width", 1, 64, width, "bits of a value"},   \
            {"lists", 1, UINT64_MAX, 1, "number of lists"}, {"seed", 0, UINT64_MAX, 1, "seed for PCG64"}, \
            __VA_ARGS__                                                                                   \
    }
#define PARAMETERS(width) PARAMETERS_AND(width, {0})

static const generator generators[] = {
    {"random", "a uniform set: hashes, ids", PARAMETERS(64), .fill = fill_uniform},
    {"sparse", "a uniform set, one value in 1,024", PARAMETERS(26), .sparsity = 10, .fill = fill_uniform},
    {"dense", "a uniform set, one value in 2", PARAMETERS(17), .sparsity = 1, .fill = fill_uniform},
    {"clustered", "Anh and Moffat's clustered model: posting lists", PARAMETERS(23), .fill = fill_clustered},
    {"runs", "runs of 32 values on average: row ids of a sorted table", PARAMETERS(24), .fill = fill_runs},
    {"timestamps", "bursty, with repeats: event times", PARAMETERS(32), .repeats = true,
     .fill = fill_timestamps},
    {"ticks", "a steady clock with jitter: sensor times",
     PARAMETERS_AND(
         64, [OWN + TICK_INTERVAL] = {"interval", 1, UINT64_MAX, 5000, "units from one tick to the next"},
         [OWN + TICK_JITTER] = {"jitter", 0, UINT64_MAX, 20, "units by which a tick may be early or late"},
         [OWN + TICK_UNIT] = {"unit", 1, UINT64_MAX, 1000, "every value is a multiple of this"}),
     .repeats = true, .fill = fill_ticks, .reach = reach_of_ticks},
    {"snowflake", "time, machine and counter in one value: ids of posts",
     PARAMETERS_AND(
         64,
         [OWN + SNOWFLAKE_PAUSE] = {"pause", 1, UINT64_MAX, 15, "most milliseconds from one id to the next"},
         [OWN + SNOWFLAKE_MACHINES] = {"machines", 1, 1 << SNOWFLAKE_MACHINE_BITS, 20, "how many make ids"}),
     .fill = fill_snowflake, .reach = reach_of_snowflake},
};

const generator *generator_at(size_t index) {
    return index < COUNT_OF(generators) ? &generators[index] : NULL;
}

static const char *generator_name(const void *table, size_t index) {
    (void)table;
    return generator_at(index) ? generators[index].name : NULL;
}

static bool parse(const char *spec, const generator **found, bf_settings *settings) {
    size_t index;
    if (!find_name("generator", spec, bf_spec_name_length(spec), generator_name, NULL, &index)) return false;
    const generator *kind = *found = &generators[index];
    if (!check_spec(spec, kind->parameters, bf_spec_parse(spec, kind->parameters, settings))) return false;

    uint64_t count = settings->value[COUNT], lists = settings->value[LISTS];
    if (kind->sparsity && !settings->given[WIDTH])
        settings->value[WIDTH] = MIN(width_of(count - 1) + kind->sparsity, 64);
    unsigned width = (unsigned)settings->value[WIDTH];
    if (kind->reach && kind->reach(count, settings->value + OWN) > top_of(width))
        return fail("%s: such a list does not fit in %u bits; %slower n or %s", spec, width,
                    width < 64 ? "raise width, or " : "", kind->parameters[OWN].name);
    if (!kind->repeats && count - 1 > top_of(width))
        return fail("%s: a width of %u bits has no %s distinct values; raise width or lower n", spec, width,
                    grouped((double)count));
    return check_dataset_size((uint128)count * lists, value_size(is_wide(width)), lists) ||
           fail("%s: %s", spec, failure());
}

bool check_generator_spec(const char *spec) {
    const generator *kind;
    bf_settings settings;
    return parse(spec, &kind, &settings);
}

bool generate(const char *spec, dataset *data) {
    const generator *kind;
    bf_settings settings;
    if (!parse(spec, &kind, &settings)) return false;

    size_t count = settings.value[COUNT], lists = settings.value[LISTS];
    *data = dataset_allocate((unsigned)settings.value[WIDTH], count * lists, lists);
    random_source random = {.seed = settings.value[SEED]};
    for (size_t list = 0; list < lists; list++) {
        data->ends[list] = (list + 1) * count;
        kind->fill(&random, (blank_list){list_values(data, list), count, is_wide(data->width),
                                         top_of(data->width), settings.value + OWN});
    }
    dataset_sort(data);
    return true;
}
