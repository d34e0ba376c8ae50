/* --group-by: one list for each distinct key, in the order of their first rows. The values are collected as
 * they come, and are dealt out to their lists at the end of the file. */
#ifndef BITFLOOR_ROW_GROUPS_H
#define BITFLOOR_ROW_GROUPS_H

#include "datasets/readers/collect/collector.h"

typedef struct {
    size_t key_end; /* in `keys`, where the one before ends too */
    size_t values;
} group;

typedef struct {
    size_t group, end; /* the values up to this index belong to that group */
} group_run;

/* Starts as {.first = the collector's count}. */
typedef struct {
    size_t first;
    struct {
        group *items;
        size_t count;
    } groups;
    struct {
        group_run *items;
        size_t count;
    } runs;
    uint8_t *keys;
    size_t key_room;
    size_t *slots, slot_count; /* a hash table of 1 + each group's index, at most half full */
    size_t latest;             /* the group of the last key that was looked up */
} row_groups;

/* Sets `latest`, and adds the group if it is new. Fails past a limit. */
bool find_group(row_groups *all, const uint8_t *key, size_t size);

/* Gives the latest group all the values that came since the last call. */
bool end_group_row(row_groups *all, const collector *from);

/* Puts each group's values together, and ends their lists. */
bool deal_out_groups(row_groups *all, collector *into);
void free_groups(row_groups *all);

#endif
