#include "harness/results/ties.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/message.h"

typedef struct {
    double level;
    bool is_upper;
} range_end;

/* From the fastest. At one level the upper ends come first, so that ranges which only touch still overlap. */
static int by_descending_level(const void *left, const void *right) {
    const range_end *a = left, *b = right;
    return a->level != b->level ? (a->level < b->level) - (a->level > b->level) : b->is_upper - a->is_upper;
}

/* Sweeps down through the ends of all ranges, and counts the ranges that are open. A group is complete where
 * a lower end directly follows an upper end, because the count has a local maximum there. */
static void find_groups(ranking ranked, operation_id id, tie_groups *ties) {
    range_end *ends = allocate(2 * ranked.count, sizeof *ends);
    size_t count = 0, open = 0;
    for (const result *row = ranked.items; row < END_OF(ranked); row++) {
        if (!has_speed(row, id)) continue;
        ends[count++] = (range_end){fastest_of(speed_of(row, id)), true};
        ends[count++] = (range_end){slowest_of(speed_of(row, id)), false};
    }
    sort_items(ends, count, sizeof *ends, by_descending_level);
    for (size_t i = 0; i < count && ties->counts[id] < COUNT_OF(ties->levels[id]); i++) {
        if (!ends[i].is_upper && open > 1 && ends[i - 1].is_upper)
            ties->levels[id][ties->counts[id]++] = ends[i].level;
        open = ends[i].is_upper ? open + 1 : open - 1;
    }
    free(ends);
}

tie_groups find_ties(ranking ranked) {
    tie_groups ties = {0};
    for (operation_id id = 0; id < operation_count; id++) find_groups(ranked, id, &ties);
    return ties;
}

const char *tie_letters(const tie_groups *ties, const result *row, operation_id id) {
    static const char alphabet[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    char letters[sizeof alphabet];
    size_t count = 0;
    for (size_t group = 0; has_speed(row, id) && group < ties->counts[id]; group++) {
        double level = ties->levels[id][group];
        if (slowest_of(speed_of(row, id)) <= level && level <= fastest_of(speed_of(row, id)))
            letters[count++] = alphabet[group];
    }
    return keep_text(letters, count);
}
