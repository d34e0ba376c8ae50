#include "harness/results/merge.h"

#include <stdlib.h>

#include "common/folders.h"
#include "common/integers.h"
#include "common/memory.h"
#include "common/message.h"
#include "harness/results/read.h"
#include "harness/system/files.h"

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
} merger;

/* Returns why a result cannot join the results that earlier files have for its dataset, or NULL if it can. */
static const char *conflict_with_earlier_files(const merger *merge, const result *row) {
    size_t number = find_text_key(&merge->names, row->dataset->name);
    if (number >= merge->identities.count) return NULL; /* NO_KEY: the dataset is new */
    dataset_identity known = merge->identities.items[number];
    if (known.checksum && *row->dataset->checksum && strcmp(known.checksum, row->dataset->checksum) != 0)
        return "has different content than in an earlier file";
    if (known.timing_cpu && is_timed(row) && strcmp(known.timing_cpu, row->run->cpu) != 0)
        return say("was timed on '%s', but in an earlier file on '%s'", row->run->cpu, known.timing_cpu);
    return NULL;
}

static const char *name_kept_apart(const char *name, const char *path) {
    return printable(say("%s (%s)", name, path));
}

static void remember_identity(merger *merge, const result *row) {
    size_t number = add_text_key(&merge->names, row->dataset->name);
    if (number >= merge->identities.count) APPEND(merge->identities, (dataset_identity){0});
    dataset_identity *known = &merge->identities.items[number];
    if (*row->dataset->checksum) known->checksum = row->dataset->checksum;
    if (is_timed(row)) known->timing_cpu = row->run->cpu;
}

/* Returns the names of the incoming datasets that must be kept apart. */
static key_index find_conflicts(const merger *merge, const result_set *incoming, const char *path) {
    key_index conflicts = {0};
    for (const result *row = incoming->items; row < END_OF(*incoming); row++) {
        const char *name = row->dataset->name, *conflict = conflict_with_earlier_files(merge, row);
        if (conflict && add_new_text_key(&conflicts, name))
            note("%s: the dataset %s %s, so it is kept apart as '%s'", path, name, conflict,
                 name_kept_apart(name, path));
    }
    return conflicts;
}

static void add_incoming(merger *merge, const result_set *incoming, const char *path) {
    key_index conflicts = find_conflicts(merge, incoming, path);
    size_t replaced = 0;
    for (size_t i = 0; i < incoming->count; i++) {
        result row = incoming->items[i];
        dataset_record data = *row.dataset;
        if (find_text_key(&conflicts, data.name) != NO_KEY) {
            data.name = name_kept_apart(data.name, path);
            /* In the earlier file's table, the column would be counted twice. */
            if (*data.table) data.table = name_kept_apart(data.table, path);
        }
        row.dataset = &data;
        replaced += !put_result(merge->set, &row);
        remember_identity(merge, &row);
    }
    if (replaced > 0) note("%s: this file replaces %s of earlier files", path, counted(replaced, "result"));
    free_key_index(&conflicts);
}

static bool merge_file(merger *merge, const char *path) {
    result_set incoming = {0};
    bool ok = read_file(path, read_results, &incoming);
    if (ok) add_incoming(merge, &incoming, path);
    if (merge->files_read) APPEND(*merge->files_read, path);
    free_results(&incoming);
    return ok;
}

/* ---- Folders ---- */

/* The candidates for result files below a folder, in the order of their paths. */
typedef struct {
    words runs;            /* each run's results.csv, or its results.json if it has no results.csv */
    key_index csv_folders; /* the folders that have a results.csv */
    words other_csv_files;
} folder_listing;

/* Returns whether a CSV file is a dataset's table that `report` wrote, which always has a Markdown twin. */
static bool is_table_of_report(const char *path, size_t folder_length) {
    return ends_with(say("/%.*s", (int)folder_length, path), "/tables") &&
           is_regular_file(say("%.*smd", (int)(strlen(path) - strlen("csv")), path));
}

/* A run writes the same rows as CSV and as JSON. The files come in name order, so the CSV file comes
 * first. */
static bool list_file(void *context, const char *path) {
    folder_listing *listing = context;
    const char *name = strrchr(path, '/');
    size_t folder_length = name ? (size_t)(name - path) : 0;
    if (ends_with(path, "/results.csv")) {
        add_key(&listing->csv_folders, path, folder_length);
        APPEND(listing->runs, say("%s", path));
    } else if (ends_with(path, "/results.json")) {
        if (find_key(&listing->csv_folders, path, folder_length) == NO_KEY)
            APPEND(listing->runs, say("%s", path));
    } else if (ends_with(path, ".csv") && !is_table_of_report(path, folder_length)) {
        APPEND(listing->other_csv_files, say("%s", path));
    }
    return true;
}

/* Reads every run below a folder or, if there is none, every CSV file. Other tools also write files called
 * results.json. So in a tree that has a results.csv, an unreadable results.json is skipped with a note. */
static bool merge_folder(merger *merge, const char *folder) {
    folder_listing listing = {0};
    bool ok = each_file(folder, list_file, &listing);
    words paths = listing.runs.count > 0 ? listing.runs : listing.other_csv_files;
    ok = ok && (paths.count > 0 ||
                fail("%s: this folder has no results.csv; make one with bitfloor run --out", folder));
    for (size_t i = 0; ok && i < paths.count; i++) {
        if (merge_file(merge, paths.items[i])) continue;
        ok = listing.csv_folders.count > 0 && ends_with(paths.items[i], ".json");
        if (ok) note("skipped %s", failure());
    }
    free(listing.runs.items);
    free(listing.other_csv_files.items);
    free_key_index(&listing.csv_folders);
    return ok;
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
    for (const result *row = set->items; !clause && row < END_OF(*set); row++)
        if (add_new_key(&checked, &row->run->shards, sizeof row->run->shards))
            clause = name_missing_shards(&present, row->run->shards);
    free_key_index(&present);
    free_key_index(&checked);
    return clause;
}
