/* Generators whose values are read off a clock. Their own parameters say how far a list can reach; it starts
 * anywhere that leaves room for that. */
#ifndef BITFLOOR_CLOCKS_H
#define BITFLOOR_CLOCKS_H

#include "datasets/draw.h"

/* The places of their own parameters. */
enum { TICK_INTERVAL, TICK_JITTER, TICK_UNIT };
enum { SNOWFLAKE_PAUSE, SNOWFLAKE_MACHINES };

enum { SNOWFLAKE_MACHINE_BITS = 10, SNOWFLAKE_COUNTER_BITS = 12 };

uint128 reach_of_ticks(uint64_t count, const uint64_t *own);
void fill_ticks(dice *random, blank_list list);

uint128 reach_of_snowflake(uint64_t count, const uint64_t *own);
void fill_snowflake(dice *random, blank_list list);

#endif
