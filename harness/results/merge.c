#include "harness/results/merge.h"

#include <stdlib.h>

#include "common/folders.h"
#include "common/integers.h"
#include "common/memory.h"
#include "common/message.h"
#include "harness/results/read.h"

/* What the results under one dataset name must agree on. Each member is NULL until a result states it. */
typedef struct {
    const char *checksum, *timing_cpu;
} dataset_identity;

typedef struct {
    result_set *set;
    words *files_read;
    key_index names;
    struct {
        dataset_identity *items; /* one for each of `names` */
        size_t count;
    } identities;
    const char *ending; /* while a folder is searched: the ending of the files to read, and how many had it */
    size_t files_found;
} merger;

static bool conflicts_with_earlier_file(const merger *merge, const result *row) {
    size_t number = find_text_key(&merge->names, row->dataset->name);
    if (number == NO_KEY) return false;
    dataset_identity known = merge->identities.items[number];
    return (known.checksum && *row->dataset->checksum &&
            strcmp(known.checksum, row->dataset->checksum) != 0) ||
           (known.timing_cpu && is_timed(row) && strcmp(known.timing_cpu, row->run->cpu) != 0);
}

static void remember_identity(merger *merge, const result *row) {
    size_t number = add_text_key(&merge->names, row->dataset->name);
    if (number == merge->identities.count) APPEND(merge->identities, (dataset_identity){0});
    dataset_identity *known = &merge->identities.items[number];
    if (*row->dataset->checksum) known->checksum = row->dataset->checksum;
    if (is_timed(row)) known->timing_cpu = row->run->cpu;
}

/* Returns the names of the incoming datasets that must be kept apart. */
static key_index find_conflicts(const merger *merge, const result_set *incoming, const char *path) {
    key_index conflicts = {0};
    for (const result *row = incoming->items; row < END_OF(*incoming); row++) {
        size_t known = conflicts.count;
        if (conflicts_with_earlier_file(merge, row) && add_text_key(&conflicts, row->dataset->name) == known)
            note("%s: its dataset %s has other content, or was timed on another CPU, than the one read "
                 "before, "
                 "so it is kept apart",
                 path, row->dataset->name);
    }
    return conflicts;
}

static void add_incoming(merger *merge, const result_set *incoming, const char *path) {
    key_index conflicts = find_conflicts(merge, incoming, path);
    size_t replaced = 0;
    for (size_t i = 0; i < incoming->count; i++) {
        result row = incoming->items[i];
        dataset_record data = *row.dataset;
        if (find_text_key(&conflicts, data.name) != NO_KEY)
            data.name = printable(say("%s (%s)", data.name, path));
        row.dataset = &data;
        replaced += !put_result(merge->set, &row);
        remember_identity(merge, &row);
    }
    if (replaced > 0) note("%s: replaces %s read before", path, counted(replaced, "result"));
    free_key_index(&conflicts);
}

static bool merge_file(merger *merge, const char *path) {
    result_set incoming = {0};
    bool ok = read_file(path, read_results, &incoming);
    if (ok) add_incoming(merge, &incoming, path);
    if (merge->files_read) APPEND(*merge->files_read, say("%s", path));
    free_results(&incoming);
    return ok;
}

static bool merge_file_with_ending(void *context, const char *path) {
    merger *merge = context;
    if (!ends_with(path, merge->ending)) return true;
    merge->files_found++;
    return merge_file(merge, path);
}

/* A run writes the same rows as CSV and as JSON, so only the first kind of file that is found is read. */
static bool merge_folder(merger *merge, const char *path) {
    static const char *const endings[] = {"/results.csv", "/results.json", ".csv"};
    merge->files_found = 0;
    for (size_t i = 0; i < COUNT_OF(endings) && merge->files_found == 0; i++) {
        merge->ending = endings[i];
        if (!each_file(path, merge_file_with_ending, merge)) return false;
    }
    return merge->files_found > 0 ||
           fail("%s: there is no results.csv in it; make one with bitfloor run --out", path);
}

bool merge_results(words paths, result_set *set, words *files_read) {
    assert(set->count == 0);
    merger merge = {.set = set, .files_read = files_read};
    bool ok = true;
    for (size_t i = 0; ok && i < paths.count; i++)
        ok = is_folder(paths.items[i]) ? merge_folder(&merge, paths.items[i])
                                       : merge_file(&merge, paths.items[i]);
    free_key_index(&merge.names);
    free(merge.identities.items);
    return ok;
}

/* ---- Shards ---- */

/* `present` has a key of two numbers, K and N, for each shard K/N that has a result. */
static const char *name_missing_shards(const key_index *present, uint64_t shards) {
    enum { MOST_NAMED = 12 };
    const char *list = "";
    size_t missing = 0;
    for (uint64_t key[] = {1, shards}; key[0] <= shards && missing <= MOST_NAMED; key[0]++)
        if (find_key(present, key, sizeof key) == NO_KEY)
            list = append_item(list, ", ", missing++ < MOST_NAMED ? say("%zu", (size_t)key[0]) : "...");
    if (missing == 0) return NULL;
    return say("shard%s %s of %zu %s missing", missing > 1 ? "s" : "", list, (size_t)shards,
               missing > 1 ? "are" : "is");
}

const char *missing_shards(const result_set *set) {
    key_index present = {0}, checked = {0};
    for (const result *row = set->items; row < END_OF(*set); row++)
        add_key(&present, (uint64_t[]){row->run->shard, row->run->shards}, 2 * sizeof(uint64_t));
    const char *clause = NULL;
    for (const result *row = set->items; !clause && row < END_OF(*set); row++) {
        size_t known = checked.count;
        if (add_key(&checked, &row->run->shards, sizeof row->run->shards) == known)
            clause = name_missing_shards(&present, row->run->shards);
    }
    free_key_index(&present);
    free_key_index(&checked);
    return clause;
}
