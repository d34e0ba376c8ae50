#include "datasets/clocks.h"

/* ---- ticks: the jitter moves each tick and not those after it, so the clock never drifts ---- */

uint128 reach_of_ticks(uint64_t count, const uint64_t *own) {
    uint128 units = (uint128)(count - 1) * own[TICK_INTERVAL] + 2 * (uint128)own[TICK_JITTER];
    return units > UINT64_MAX ? units : units * own[TICK_UNIT];
}

void fill_ticks(dice *random, blank_list list) {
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

uint128 reach_of_snowflake(uint64_t count, const uint64_t *own) {
    uint128 milliseconds = (uint128)(count - 1) * own[SNOWFLAKE_PAUSE] + 1;
    return milliseconds > UINT64_MAX ? milliseconds : (milliseconds << TIME_SHIFT) - 1;
}

/* A counter would overflow only after 4,096 pauses of 0 in a row, each of which has a chance of at most a
 * half. */
void fill_snowflake(dice *random, blank_list list) {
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
