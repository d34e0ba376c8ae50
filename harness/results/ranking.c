#include "harness/results/ranking.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/spec.h"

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
        if (number >= rankings.count) APPEND(rankings, (ranking){0});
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

const result *faster_of(const result *best, const result *row, operation_id id) {
    return !best || speed_of(row, id).mints > speed_of(best, id).mints ? row : best;
}

bool is_on_frontier(ranking ranked, const result *row, operation_id id) {
    for (const result *other = ranked.items; other < END_OF(ranked) && other->bytes <= row->bytes; other++) {
        if (!has_speed(other, id)) continue;
        if (other->bytes < row->bytes ? !is_clearly_faster(speed_of(row, id), speed_of(other, id))
                                      : is_clearly_faster(speed_of(other, id), speed_of(row, id)))
            return false;
    }
    return true;
}

/* ---- Thinning a crowded ranking ---- */

/* Returns whether the spec equals the pattern, in which a value may be a range such as "2..4". */
static bool matches_pattern(const char *pattern, const char *spec) {
    for (;;) {
        size_t wanted = strcspn(pattern, "=,"), given = strcspn(spec, "=,");
        const char *dots = strstr(pattern, "..");
        uint64_t first, last, value;
        bool is_in_range = dots && dots < pattern + wanted &&
                           bf_parse_decimal(pattern, (size_t)(dots - pattern), &first) &&
                           bf_parse_decimal(dots + 2, (size_t)(pattern + wanted - dots - 2), &last) &&
                           bf_parse_decimal(spec, given, &value) && first <= value && value <= last;
        bool is_equal = wanted == given && memcmp(pattern, spec, given) == 0;
        if (!(is_in_range || is_equal) || pattern[wanted] != spec[given]) return false;
        if (!spec[given]) return true;
        pattern += wanted + 1;
        spec += given + 1;
    }
}

bool matches_any_name(words names, const char *spec) {
    for (size_t i = 0; i < names.count; i++)
        if (matches_pattern(names.items[i], spec) || bf_spec_has_name(spec, names.items[i])) return true;
    return false;
}

/* Returns whether the result at this place in the ranking is shown for its size or speed alone. */
static bool is_among_the_best(ranking ranked, size_t place) {
    enum { MOST_UNTIMED_SHOWN = 10 };
    const result *row = &ranked.items[place];
    for (operation_id id = 0; id < operation_count; id++)
        if (has_speed(row, id) && is_on_frontier(ranked, row, id)) return true;
    return place == 0 || (is_ok(row) && !is_timed(row) && place < MOST_UNTIMED_SHOWN);
}

ranking thinned_ranking(ranking ranked, words own_names) {
    ranking thinned = ranked;
    thinned.items = allocate(ranked.count, sizeof *thinned.items);
    thinned.count = 0;
    for (size_t i = 0; i < ranked.count; i++) {
        const result *row = &ranked.items[i];
        if (ranked.count < LEAST_CROWDED_COUNT || is_faulty(row) || is_plugin(row) ||
            matches_any_name(own_names, row->codec) || has_role(row, ROLE_WELL_KNOWN) ||
            has_role(row, ROLE_REFERENCE) || has_role(row, ROLE_AGAINST) || is_among_the_best(ranked, i))
            thinned.items[thinned.count++] = *row;
    }
    return thinned;
}

/* ---- Across datasets ---- */

const ranking *lead_dataset(ranking_list datasets) {
    assert(datasets.count > 0);
    const ranking *lead = NULL;
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
        if (!is_generated(ranked->dataset) && (!lead || ranked->smallest.bytes > lead->smallest.bytes))
            lead = ranked;
    return lead ? lead : datasets.items;
}

static int by_score(const void *left, const void *right) {
    const codec_standing *a = left, *b = right;
    return a->score != b->score ? (a->score > b->score) - (a->score < b->score)
                                : strcmp(a->row->codec, b->row->codec);
}

/* The score adds up the logarithms of a codec's sizes, each divided by the penalty for having no size on that
 * dataset. A size therefore adds a negative number, and a missing size adds 0. */
codec_standings rank_codecs_overall(ranking_list datasets) {
    codec_standings codecs = {0};
    key_index specs = {0};
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        ranking ok = ok_results(*ranked);
        double penalty = (double)MAX(ok.dataset->raw_bytes, ok.count ? ok.items[ok.count - 1].bytes : 0) + 2;
        for (const result *row = ranked->items; row < END_OF(*ranked); row++) {
            size_t number = add_text_key(&specs, row->codec);
            if (number >= codecs.count) APPEND(codecs, (codec_standing){.row = row});
            codecs.items[number].dataset_count++;
            if (is_ok(row)) codecs.items[number].score += log(((double)row->bytes + 1) / penalty);
        }
    }
    free_key_index(&specs);
    sort_items(codecs.items, codecs.count, sizeof *codecs.items, by_score);
    return codecs;
}
