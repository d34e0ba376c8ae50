/* The generators and their table. The order and number of each generator's draws are frozen, since they
 * decide the lists that a spec gives. */
#include "datasets/generators.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"
#include "common/suggest.h"

/* The positions of the parameters that every generator has, and of the extra ones within `extra`. */
enum { COUNT, WIDTH, LISTS, SEED, FIRST_EXTRA };
enum { TICK_INTERVAL, TICK_JITTER, TICK_UNIT };
enum { SNOWFLAKE_PAUSE, SNOWFLAKE_MACHINES };

enum { SNOWFLAKE_MACHINE_BITS = 10, SNOWFLAKE_COUNTER_BITS = 12 };

/* ---- ticks: readings of a steady clock ---- */

static uint128 reach_of_ticks(uint64_t count, const uint64_t *extra) {
    uint128 units = (uint128)(count - 1) * extra[TICK_INTERVAL] + 2 * (uint128)extra[TICK_JITTER];
    return units > UINT64_MAX ? units : units * extra[TICK_UNIT];
}

/* The list starts anywhere that leaves room for its reach. Jitter moves a single tick and not the later ones,
 * so the clock never drifts. */
static void fill_ticks(random_source *random, generator_list list) {
    uint64_t unit = list.extra[TICK_UNIT],
             earliest =
                 draw_upto(random, (list.top - (uint64_t)reach_of_ticks(list.count, list.extra)) / unit);
    for (size_t i = 0; i < list.count; i++, earliest += list.extra[TICK_INTERVAL])
        set_value(list.values, i, unit * (earliest + draw_upto(random, 2 * list.extra[TICK_JITTER])),
                  list.wide);
}

/* ---- snowflake: milliseconds << 22 | machine << 12 | the machine's counter within the millisecond ---- */

enum {
    TIME_SHIFT = SNOWFLAKE_MACHINE_BITS + SNOWFLAKE_COUNTER_BITS,
    MAX_MACHINES = 1 << SNOWFLAKE_MACHINE_BITS
};

static uint128 reach_of_snowflake(uint64_t count, const uint64_t *extra) {
    uint128 milliseconds = (uint128)(count - 1) * extra[SNOWFLAKE_PAUSE] + 1;
    return milliseconds > UINT64_MAX ? milliseconds : (milliseconds << TIME_SHIFT) - 1;
}

/* A counter is not checked for overflow. That would take 4,096 pauses of 0 in a row, and each has a
 * probability of at most one half. */
static void fill_snowflake(random_source *random, generator_list list) {
    uint64_t machines[MAX_MACHINES], next_id[MAX_MACHINES] = {0}, count = list.extra[SNOWFLAKE_MACHINES];
    draw_subset(random, count, 0, MAX_MACHINES - 1, machines, true);
    uint64_t now =
        draw_upto(random, (list.top - (uint64_t)reach_of_snowflake(list.count, list.extra)) >> TIME_SHIFT);
    for (size_t i = 0; i < list.count; i++) {
        if (i > 0) now += draw_upto(random, list.extra[SNOWFLAKE_PAUSE]);
        uint64_t machine = machines[draw_upto(random, count - 1)],
                 id = MAX(next_id[machine], now << TIME_SHIFT | machine << SNOWFLAKE_COUNTER_BITS);
        set_value(list.values, i, id, list.wide);
        next_id[machine] = id + 1;
    }
}

/* ---- Sets and bursts ---- */

static void fill_uniform(random_source *random, generator_list list) {
    draw_subset(random, list.count, 0, list.top, list.values, list.wide);
}

/* The clustered model of Anh and Moffat (2010). Each half of the values gets a random share of the range.
 * With probability 1/4 the lower half is then drawn uniformly, and with probability 1/4 the upper half is.
 * Any other half is split again in the same way. */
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

static void fill_clustered(random_source *random, generator_list list) {
    cluster(random, list.count, 0, list.top, list.values, list.wide);
}

/* Draws uniformly among the lists that have a given number of runs. The positions 0..count - 1 are cut into
 * runs, and each run is shifted by more than the run before it, which leaves a gap between the two. For
 * example, the runs {0, 1} and {2, 3, 4} with the shifts 3 and 10 give 3, 4, 12, 13, 14. */
static void fill_runs(random_source *random, generator_list list) {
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

/* Bursts of 1 to 128 events start at uniformly random times. Each burst draws p from 0 to 7, and the steps
 * between its events are then from 0 to 2^p. */
static void fill_timestamps(random_source *random, generator_list list) {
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

/* ---- The table ---- */

/* The four common parameters, with this default width, followed by any extra ones. */
#define PARAMETERS_AND(width, ...)                                                                        \
    {                                                                                                     \
        {"n", 1, UINT64_MAX, 65536, "values in each list"}, {"width", 1, 64, width, "bits per value"},    \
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
         64,
         [FIRST_EXTRA + TICK_INTERVAL] = {"interval", 1, UINT64_MAX, 5000, "units from one tick to the next"},
         [FIRST_EXTRA +
             TICK_JITTER] = {"jitter", 0, UINT64_MAX, 20, "units by which a tick may be early or late"},
         [FIRST_EXTRA + TICK_UNIT] = {"unit", 1, UINT64_MAX, 1000, "every value is a multiple of this"}),
     .repeats = true, .fill = fill_ticks, .reach = reach_of_ticks},
    {"snowflake", "time, machine and counter in one value: ids of posts",
     PARAMETERS_AND(64,
                    [FIRST_EXTRA + SNOWFLAKE_PAUSE] = {"pause", 1, UINT64_MAX, 15,
                                                       "longest pause between two ids, in ms"},
                    [FIRST_EXTRA + SNOWFLAKE_MACHINES] = {"machines", 1, 1 << SNOWFLAKE_MACHINE_BITS, 20,
                                                          "number of machines"}),
     .fill = fill_snowflake, .reach = reach_of_snowflake},
};

const generator *generator_at(size_t index) {
    return index < COUNT_OF(generators) ? &generators[index] : NULL;
}

static const char *generator_name(const void *table, size_t index) {
    (void)table;
    return generator_at(index) ? generators[index].name : NULL;
}

/* Finds the spec's generator and settings, and checks that its lists fit their width and the memory. */
static bool parse_generator_spec(const char *spec, const generator **result, bf_settings *settings) {
    size_t index;
    if (!find_name("generator", spec, bf_spec_name_length(spec), generator_name, NULL, &index)) return false;
    const generator *entry = *result = &generators[index];
    if (!check_spec(spec, entry->parameters, bf_spec_parse(spec, entry->parameters, settings))) return false;

    uint64_t count = settings->value[COUNT], lists = settings->value[LISTS];
    if (entry->sparsity && !settings->given[WIDTH])
        settings->value[WIDTH] = MIN(width_of(count - 1) + entry->sparsity, 64);
    unsigned width = (unsigned)settings->value[WIDTH];
    if (entry->reach && entry->reach(count, settings->value + FIRST_EXTRA) > top_of(width))
        return fail("%s: such a list does not fit in %u bits; %slower n or %s", spec, width,
                    width < 64 ? "raise width, or " : "", entry->parameters[FIRST_EXTRA].name);
    if (!entry->repeats && count - 1 > top_of(width))
        return fail("%s: a width of %u bits does not allow %s distinct values; raise width or lower n", spec,
                    width, grouped((double)count));
    return check_dataset_size((uint128)count * lists, value_size(is_wide(width)), lists) ||
           fail("%s: %s", spec, failure());
}

bool check_generator_spec(const char *spec) {
    const generator *entry;
    bf_settings settings;
    return parse_generator_spec(spec, &entry, &settings);
}

bool generate(const char *spec, dataset *data) {
    const generator *entry;
    bf_settings settings;
    if (!parse_generator_spec(spec, &entry, &settings)) return false;

    size_t count = settings.value[COUNT], lists = settings.value[LISTS];
    *data = dataset_allocate((unsigned)settings.value[WIDTH], count * lists, lists);
    random_source random = {.seed = settings.value[SEED]};
    for (size_t list = 0; list < lists; list++) {
        data->ends[list] = (list + 1) * count;
        entry->fill(&random, (generator_list){list_values(data, list), count, is_wide(data->width),
                                              top_of(data->width), settings.value + FIRST_EXTRA});
    }
    dataset_sort(data);
    return true;
}
