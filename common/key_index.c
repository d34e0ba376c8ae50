#include "common/key_index.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/text.h"

static size_t key_start(const key_index *index, size_t number) {
    return number > 0 ? index->key_ends[number - 1] : 0;
}

static bool key_equals(const key_index *index, size_t number, const void *key, size_t size) {
    size_t start = key_start(index, number);
    return index->key_ends[number] - start == size &&
           (size == 0 || memcmp(index->keys + start, key, size) == 0);
}

/* Returns the slot that holds the key, or the empty slot where the key belongs. */
static size_t *find_slot(const key_index *index, const void *key, size_t size) {
    for (size_t at = hash_text(key, size);; at++) {
        size_t *slot = &index->slots[at & (index->slot_count - 1)];
        if (*slot == 0 || key_equals(index, *slot - 1, key, size)) return slot;
    }
}

static void grow_slots(key_index *index) {
    free(index->slots);
    index->slot_count = MAX(2 * index->slot_count, 16);
    index->slots = allocate(index->slot_count, sizeof *index->slots);
    for (size_t number = 0; number < index->count; number++) {
        size_t start = key_start(index, number);
        *find_slot(index, index->keys + start, index->key_ends[number] - start) = number + 1;
    }
}

static void store_key(key_index *index, const void *key, size_t size) {
    size_t start = key_start(index, index->count);
    if (start + size >= index->capacity) {
        index->capacity = 2 * (start + size) + 64;
        index->keys = realloc(index->keys, index->capacity);
        if (!index->keys) out_of_memory();
    }
    if (size > 0) memcpy(index->keys + start, key, size);
    index->key_ends = with_room(index->key_ends, index->count, sizeof *index->key_ends);
    index->key_ends[index->count++] = start + size;
}

size_t add_key(key_index *index, const void *key, size_t size) {
    if (2 * index->count >= index->slot_count) grow_slots(index);
    size_t *slot = find_slot(index, key, size);
    if (*slot == 0) {
        store_key(index, key, size);
        *slot = index->count;
    }
    return *slot - 1;
}

size_t find_key(const key_index *index, const void *key, size_t size) {
    size_t slot = index->count > 0 ? *find_slot(index, key, size) : 0;
    return slot > 0 ? slot - 1 : NO_KEY;
}

void free_key_index(key_index *index) {
    free(index->keys);
    free(index->key_ends);
    free(index->slots);
    *index = (key_index){0};
}
