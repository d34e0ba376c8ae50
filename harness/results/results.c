#include "harness/results/results.h"

#include <stdlib.h>

#include "common/memory.h"

const char *const status_names[RESULT_STATUSES + 1] = {"ok",      "unsupported", "wrong",
                                                       "crashed", "timeout",     NULL};

/* Returns the store's copy of a record. Records are compared as bytes, which works because equal kept texts
 * have the same address. */
static const void *store_record(record_store *store, const void *record, size_t size) {
    size_t number = add_key(&store->by_content, record, size);
    if (number == store->count) APPEND(*store, memcpy(allocate(1, size), record, size));
    return store->items[number];
}

static void free_record_store(record_store *store) {
    for (size_t i = 0; i < store->count; i++) free(store->items[i]);
    free(store->items);
    free_key_index(&store->by_content);
}

/* Returns a key that the caller frees. Names are printable, so neither holds the line feed between them. */
static char *key_for(const char *dataset, const char *codec) {
    return format_text("%s\n%s", dataset, codec);
}

bool put_result(result_set *set, const result *row) {
    result copy = *row;
    copy.dataset = store_record(&set->datasets, row->dataset, sizeof *row->dataset);
    copy.run = store_record(&set->runs, row->run, sizeof *row->run);
    char *key = key_for(row->dataset->name, row->codec);
    size_t number = add_text_key(&set->by_names, key);
    free(key);
    bool is_new = number == set->count;
    if (is_new)
        APPEND(*set, copy);
    else
        set->items[number] = copy;
    return is_new;
}

const result *find_result(const result_set *set, const char *dataset, const char *codec) {
    char *key = key_for(dataset, codec);
    size_t number = find_text_key(&set->by_names, key);
    free(key);
    return number == NO_KEY ? NULL : &set->items[number];
}

void free_results(result_set *set) {
    free(set->items);
    free_key_index(&set->by_names);
    free_record_store(&set->datasets);
    free_record_store(&set->runs);
    *set = (result_set){0};
}
