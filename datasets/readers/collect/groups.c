#include "datasets/readers/collect/groups.h"

#include <stdlib.h>

#include "common/memory.h"

static size_t key_start(const row_groups *all, size_t index) {
    return index ? all->groups.items[index - 1].key_end : 0;
}

static bool has_key(const row_groups *all, size_t index, const uint8_t *key, size_t size) {
    size_t start = key_start(all, index);
    return all->groups.items[index].key_end - start == size &&
           (size == 0 || memcmp(all->keys + start, key, size) == 0);
}

/* The key's slot, or the empty one where it belongs. */
static size_t *slot_for(const row_groups *all, const uint8_t *key, size_t size) {
    size_t at = absorb_bytes(size, key, size) & (all->slot_count - 1);
    while (all->slots[at] && !has_key(all, all->slots[at] - 1, key, size))
        at = (at + 1) & (all->slot_count - 1);
    return &all->slots[at];
}

/* The bookkeeping counts against the memory as if it were values. */
static bool has_room(const row_groups *all) {
    return dataset_may_hold(all->key_room + all->runs.count * sizeof(group_run) +
                                all->slot_count * sizeof(group),
                            1, all->groups.count + 1);
}

static void grow_table(row_groups *all) {
    free(all->slots);
    all->slots = allocate(all->slot_count = MAX(2 * all->slot_count, 64), sizeof *all->slots);
    for (size_t i = 0; i < all->groups.count; i++)
        *slot_for(all, all->keys + key_start(all, i), all->groups.items[i].key_end - key_start(all, i)) =
            i + 1;
}

static bool add_group(row_groups *all, const uint8_t *key, size_t size) {
    size_t start = key_start(all, all->groups.count);
    if (!has_room(all)) return false;
    if (start + size >= all->key_room) {
        all->keys = realloc(all->keys, all->key_room = 2 * (start + size) + 64);
        if (!all->keys) out_of_memory();
    }
    if (size > 0) memcpy(all->keys + start, key, size);
    APPEND(all->groups, (group){.key_end = start + size});
    return true;
}

bool find_group(row_groups *all, const uint8_t *key, size_t size) {
    if (all->groups.count > 0 && has_key(all, all->latest, key, size)) return true;
    if (2 * all->groups.count >= all->slot_count) grow_table(all);
    size_t *slot = slot_for(all, key, size);
    if (!*slot) {
        if (!add_group(all, key, size)) return false;
        *slot = all->groups.count;
    }
    all->latest = *slot - 1;
    return true;
}

bool end_group_row(row_groups *all, const collector *from) {
    group_run *last = all->runs.count ? &all->runs.items[all->runs.count - 1] : NULL;
    all->groups.items[all->latest].values += from->data.count - (last ? last->end : all->first);
    if (last && last->group == all->latest) {
        last->end = from->data.count;
        return true;
    }
    APPEND(all->runs, (group_run){all->latest, from->data.count});
    return all->runs.count % 4096 != 0 || has_room(all);
}

static bool are_in_place(const row_groups *all) {
    for (size_t i = 1; i < all->runs.count; i++)
        if (all->runs.items[i].group < all->runs.items[i - 1].group) return false;
    return true;
}

bool deal_out_groups(row_groups *all, collector *into) {
    dataset *data = &into->data;
    size_t end = all->first;
    for (group *one = all->groups.items; one < END_OF(all->groups); one++) {
        size_t start = end;
        if (!end_list_at(into, end += one->values)) return false;
        one->values = start; /* from here on: where its next value goes */
    }
    if (data->count == all->first || are_in_place(all)) return true;
    size_t size = bytes_for(data, data->count - all->first), start = all->first;
    uint8_t *as_read = memcpy(allocate(size, 1), values_from(data, all->first), size);
    for (const group_run *run = all->runs.items; run < END_OF(all->runs); start = run++->end) {
        size_t *place = &all->groups.items[run->group].values;
        memcpy(values_from(data, *place), as_read + bytes_for(data, start - all->first),
               bytes_for(data, run->end - start));
        *place += run->end - start;
    }
    free(as_read);
    return true;
}

void free_groups(row_groups *all) {
    free(all->groups.items);
    free(all->runs.items);
    free(all->keys);
    free(all->slots);
}
