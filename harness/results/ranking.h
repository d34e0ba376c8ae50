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

/* Frees the rankings and leaves the list empty. */
void free_rankings(ranking_list *rankings);

/* Removes each result that `keep` returns false for, and then the rankings that have become empty. */
void keep_in_rankings(ranking_list *rankings, bool (*keep)(const void *context, const result *row),
                      const void *context);

/* Returns the rankings of one sweep, or with "" of none. They share their results with `rankings`, so the
 * caller frees only the `items` of the list. */
ranking_list rankings_of_sweep(ranking_list rankings, const char *sweep);

/* Returns the leading part of the ranking whose results are ok. It shares those results. */
ranking ok_results(ranking ranked);

/* Returns the smallest result even if keep_in_rankings removed it, or NULL if no result is ok. */
static inline const result *smallest_of_all(const ranking *ranked) {
    return is_ok(&ranked->smallest) ? &ranked->smallest : NULL;
}

/* Returns the ranking's result for this codec spec, or NULL. */
const result *find_in_ranking(ranking ranked, const char *codec);

/* Returns whether any result of the ranking has a timing of this operation. */
bool any_has_speed(ranking ranked, operation_id id);

/* Returns whether any result of the ranking has a timing of some query. */
bool any_has_query_speed(ranking ranked);

/* Returns whether any query of this result was timed. */
bool has_query_speed(const result *row);

/* Returns the faster of two results at an operation, or `best` if they are equal. `best` may be NULL, so that
 * a loop can find the fastest of many. */
const result *faster_of(const result *best, const result *row, operation_id id);

/* Returns whether a timed result is on the Pareto frontier: it is clearly faster than every smaller result,
 * and no result of the same size is clearly faster. */
bool is_on_frontier(ranking ranked, const result *row, operation_id id);

/* ---- Thinning a crowded ranking ---- */

/* A ranking of this many results or more is too long to take in, so it is thinned unless --all-codecs is
 * given. */
enum { LEAST_CROWDED_COUNT = 35 };

/* Returns whether one of the names is this spec, is the spec's name without parameters, or has ranges that
 * include the spec: both "vtenc" and "vtenc:leaf=1..300" match "vtenc:leaf=256". */
bool matches_any_name(words names, const char *spec);

/* Returns a copy of the ranking, in the same order. Of a crowded ranking, the copy has only
 * - the smallest result, and the frontier of each operation that was timed, queries included;
 * - the results without timings that are among the ten smallest, since they cannot be on a frontier;
 * - the well-known codecs, `copy`, and the codec of --against;
 * - the user's own codecs, which are the plug-ins and those that match `own_names`;
 * - every result that is wrong, crashed or ran out of time.
 * The copy is never empty, and its `hidden` is unchanged. The caller frees its `items`. */
ranking thinned_ranking(ranking ranked, words own_names);

/* ---- Across datasets ---- */

/* Returns the dataset that a report shows first: the file that is largest after compression, since the choice
 * of codec matters most there. Without files, returns the first dataset. The list must not be empty. */
const ranking *lead_dataset(ranking_list datasets);

/* How one codec did on several datasets. */
typedef struct {
    const result *row;    /* any result of the codec */
    size_t dataset_count; /* on how many datasets the codec ran */
    double score;         /* lower for a codec that is smaller overall */
} codec_standing;

typedef struct {
    codec_standing *items;
    size_t count;
} codec_standings;

/* Orders the codecs by the geometric mean of their sizes, from the smallest. Where a codec has no size, it
 * counts as larger than the raw data and than every other codec, so that declining a dataset never pays. The
 * caller frees `items`. */
codec_standings rank_codecs_overall(ranking_list datasets);

#endif
