#include "harness/results/merge.h"

#include <stdlib.h>
#include <unistd.h>

#include "common/folders.h"
#include "common/memory.h"
#include "harness/results/read.h"

static bool clash(const cell *a, const cell *b) {
    if (strcmp(a->dataset, b->dataset) != 0) return false;
    return (*a->checksum && *b->checksum && strcmp(a->checksum, b->checksum) != 0) ||
           (is_timed(a) && is_timed(b) && strcmp(a->cpu, b->cpu) != 0);
}

static void keep_apart(cells incoming, const char *dataset, const char *path) {
    char *old = format_text("%s", dataset);
    for (size_t i = 0; i < incoming.count; i++) {
        char **name = &incoming.items[i].dataset;
        if (strcmp(*name, old) != 0) continue;
        free(*name);
        make_printable(*name = format_text("%s (%s)", old, path));
    }
    note("%s: its %s has other content or another CPU than the one read before, and is kept apart", path,
         old);
    free(old);
}

static bool has_no_twins(cells incoming, const char *path) {
    for (size_t i = 0; i < incoming.count; i++) {
        const cell *one = &incoming.items[i];
        if (find_cell(incoming, one->dataset, one->codec) != one)
            return fail("%s: %s on %s has two rows; remove one", path, one->codec, one->dataset);
    }
    return true;
}

static bool merge_file(void *context, const char *path) {
    cells *all = context, incoming = {0};
    if (!read_file(path, read_results, &incoming) || !has_no_twins(incoming, path)) {
        free_cells(&incoming);
        return false;
    }
    for (size_t i = 0; i < incoming.count; i++)
        for (size_t j = 0; j < all->count; j++)
            if (clash(&incoming.items[i], &all->items[j]))
                keep_apart(incoming, incoming.items[i].dataset, path);

    size_t replaced = 0;
    for (size_t i = 0; i < incoming.count; i++) {
        cell *earlier = find_cell(*all, incoming.items[i].dataset, incoming.items[i].codec);
        if (earlier) {
            free_cell(earlier);
            *earlier = incoming.items[i];
            replaced++;
        } else {
            APPEND(*all, incoming.items[i]);
        }
    }
    if (replaced) note("%s: replaces %s read before", path, counted(replaced, "cell"));
    free(incoming.items);
    return true;
}

typedef struct {
    cells *all;
    const char *ending;
    size_t found;
} search;

static bool merge_if_it_matches(void *context, const char *path) {
    search *state = context;
    if (!ends_with(path, state->ending)) return true;
    state->found++;
    return merge_file(state->all, path);
}

bool merge_results(const char *path, cells *all) {
    if (!is_folder(path)) return merge_file(all, path);
    const char *endings[] = {"/results.csv", "/results.json", ".csv"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        search state = {all, endings[i], 0};
        if (!each_file(path, merge_if_it_matches, &state)) return false;
        if (state.found > 0) return true;
    }
    return fail("%s: there is no results.csv in it; make one with bitfloor run --out", path);
}

static bool has_shard(cells all, uint64_t shard, uint64_t shards) {
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].shard == shard && all.items[i].shards == shards) return true;
    return false;
}

char *missing_shards(cells all) {
    enum { MOST_NAMED = 12 };
    for (size_t i = 0; i < all.count; i++) {
        uint64_t shards = all.items[i].shards;
        if (i > 0 && shards == all.items[i - 1].shards) continue;
        const char *list = "";
        size_t missing = 0;
        for (size_t shard = 1; shard <= shards && missing <= MOST_NAMED; shard++) {
            if (has_shard(all, shard, shards)) continue;
            list = say("%s%s%s", list, missing ? ", " : "", missing < MOST_NAMED ? say("%zu", shard) : "...");
            missing++;
        }
        if (missing)
            return format_text("shard%s %s of %zu %s missing", missing > 1 ? "s" : "", list, (size_t)shards,
                               missing > 1 ? "are" : "is");
    }
    return NULL;
}
