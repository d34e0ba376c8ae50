#include "harness/results/ranking.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"

static int by_status_and_size(const void *left, const void *right) {
    const result *a = left, *b = right;
    if (a->status != b->status) return a->status < b->status ? -1 : 1;
    if (is_ok(a) && a->bytes != b->bytes) return a->bytes < b->bytes ? -1 : 1;
    return strcmp(a->codec, b->codec);
}

ranking_list rank_by_dataset(const result *rows, size_t count, const char *sweep) {
    ranking_list rankings = {0};
    key_index names = {0};
    for (size_t i = 0; i < count; i++) {
        if (sweep && strcmp(rows[i].dataset->sweep, sweep) != 0) continue;
        size_t number = add_text_key(&names, rows[i].dataset->name);
        if (number == rankings.count) APPEND(rankings, (ranking){0});
        APPEND(rankings.items[number], rows[i]);
    }
    free_key_index(&names);
    for (ranking *ranked = rankings.items; ranked < END_OF(rankings); ranked++) {
        sort_items(ranked->items, ranked->count, sizeof(result), by_status_and_size);
        ranked->smallest = ranked->items[0];
        ranked->dataset = ranked->smallest.dataset;
    }
    return rankings;
}

void free_rankings(ranking_list *rankings) {
    for (size_t i = 0; i < rankings->count; i++) free(rankings->items[i].items);
    free(rankings->items);
    *rankings = (ranking_list){0};
}

void keep_in_rankings(ranking_list *rankings, bool (*keep)(const void *context, const result *row),
                      const void *context) {
    size_t rankings_kept = 0;
    for (const ranking *ranked = rankings->items; ranked < END_OF(*rankings); ranked++) {
        ranking kept = *ranked;
        kept.count = 0;
        for (size_t i = 0; i < ranked->count; i++)
            if (keep(context, &ranked->items[i])) kept.items[kept.count++] = ranked->items[i];
        kept.hidden += ranked->count - kept.count;
        if (kept.count > 0)
            rankings->items[rankings_kept++] = kept;
        else
            free(kept.items);
    }
    rankings->count = rankings_kept;
}

ranking_list rankings_of_sweep(ranking_list rankings, const char *sweep) {
    ranking_list chosen = {0};
    for (const ranking *ranked = rankings.items; ranked < END_OF(rankings); ranked++)
        if (strcmp(ranked->dataset->sweep, sweep) == 0) APPEND(chosen, *ranked);
    return chosen;
}

ranking ok_results(ranking ranked) {
    while (ranked.count > 0 && !is_ok(&ranked.items[ranked.count - 1])) ranked.count--;
    return ranked;
}

const result *find_in_ranking(ranking ranked, const char *codec) {
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (strcmp(row->codec, codec) == 0) return row;
    return NULL;
}

bool any_has_speed(ranking ranked, operation_id id) {
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (has_speed(row, id)) return true;
    return false;
}

bool has_query_speed(const result *row) {
    for (operation_id id = 0; id < operation_count; id++)
        if (is_query(id) && has_speed(row, id)) return true;
    return false;
}

bool any_has_query_speed(ranking ranked) {
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (has_query_speed(row)) return true;
    return false;
}
