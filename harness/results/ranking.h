/* Results grouped by dataset and ranked by size, which is how the tables, the advice and the figures use
 * them. */
#ifndef BITFLOOR_RANKING_H
#define BITFLOOR_RANKING_H

#include "common/words.h"
#include "harness/results/results.h"

/* The results of one dataset. Those that are ok come first, from the smallest; the others follow by status.
 * The items are copies, and point to the records of the set that they came from. */
typedef struct {
    const dataset_record *dataset;
    result *items;
    size_t count;
    size_t hidden;   /* how many results keep_in_rankings removed */
    result smallest; /* the first result before any was removed; check its status */
} ranking;

/* One ranking, never empty, for each dataset, in the order of the datasets' first results. */
typedef struct {
    ranking *items;
    size_t count;
} ranking_list;

/* Ranks the results whose dataset lies on this sweep. "" selects the datasets of no sweep, and NULL all. */
ranking_list rank_by_dataset(const result *rows, size_t count, const char *sweep);
void free_rankings(ranking_list *rankings);

/* Removes each result that `keep` returns false for, and then the rankings that have become empty. */
void keep_in_rankings(ranking_list *rankings, bool (*keep)(const void *context, const result *row),
                      const void *context);

/* Returns the rankings of one sweep, or with "" of none. They share their results with `rankings`, so the
 * caller frees only the `items` of the list. */
ranking_list rankings_of_sweep(ranking_list rankings, const char *sweep);

/* Returns the leading part of the ranking whose results are ok. It shares those results. */
ranking ok_results(ranking ranked);

/* Returns the ranking's result for this codec spec, or NULL. */
const result *find_in_ranking(ranking ranked, const char *codec);

/* Returns whether any result of the ranking has a timing of this operation; or of any query. */
bool any_has_speed(ranking ranked, operation_id id);
bool any_has_query_speed(ranking ranked);

/* Returns whether any query of this result was timed. */
bool has_query_speed(const result *row);

#endif
