#include "harness/figures/selection.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"

/* ---- Sweeps of a parameter ---- */

static int by_text(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* Returns a spec's settings, such as "leaf=4", in the spec's order. The caller frees `items`. */
static words settings_of(const char *spec) {
    words settings = {0};
    for (const char *at = spec + bf_spec_name_length(spec); *at; at += 1 + strcspn(at + 1, ","))
        APPEND(settings, keep_text(at + 1, strcspn(at + 1, ",")));
    return settings;
}

/* Joins all settings but one. They are sorted, because their order in a spec does not matter. */
static const char *other_settings(words settings, size_t skipped) {
    words others = {0};
    for (size_t i = 0; i < settings.count; i++)
        if (i != skipped) APPEND(others, settings.items[i]);
    sort_items(others.items, others.count, sizeof *others.items, by_text);
    return joined(others, ",");
}

/* Adds a result to one candidate for each of its settings, from the last setting to the first. */
static void add_to_candidates(sweep_list *candidates, key_index *numbers, const result *row) {
    words settings = settings_of(row->codec);
    for (size_t i = settings.count; i-- > 0;) {
        const char *setting = settings.items[i], *sign = strchr(setting, '=');
        sweep_point point = {.row = row};
        if (!sign || !bf_parse_decimal(sign + 1, strlen(sign + 1), &point.value)) continue;
        parameter_sweep sweep = {.name = keep_text(row->codec, bf_spec_name_length(row->codec)),
                                 .key = keep_text(setting, (size_t)(sign - setting)),
                                 .fixed = other_settings(settings, i)};
        size_t number = add_text_key(numbers, say("%s\t%s", sweep_spec(&sweep), sweep.key));
        if (number >= candidates->count) APPEND(*candidates, sweep);
        APPEND(candidates->items[number], point);
    }
    free(settings.items);
}

static int by_value(const void *left, const void *right) {
    const sweep_point *a = left, *b = right;
    return a->value != b->value ? (a->value > b->value) - (a->value < b->value)
                                : strcmp(a->row->codec, b->row->codec);
}

/* Sweeps of equal length are ordered by their parameter first, so that all curves of a square grid run along
 * the same parameter. */
static int by_length(const void *left, const void *right) {
    const parameter_sweep *a = left, *b = right;
    if (a->count != b->count) return a->count > b->count ? -1 : 1;
    int order = strcmp(a->key, b->key);
    return order ? order : strcmp(sweep_spec(a), sweep_spec(b));
}

/* A preset has a title in words, such as "vtenc, fast". A title such as "pfor in blocks of 64" only spells
 * the value out. */
static bool is_preset(sweep_point point) {
    return *point.row->codec_title && !strstr(point.row->codec_title, say("%" PRIu64, point.value));
}

/* Two presets of a codec run by default, so they are not a sweep that anybody asked for. */
static bool is_sweep(const parameter_sweep *candidate) {
    const sweep_point *first = candidate->items, *last = END_OF(*candidate) - 1;
    return first->value != last->value && (candidate->count > 2 || !is_preset(*first) || !is_preset(*last));
}

/* A spec with several settings is in several candidates. From the longest on, a candidate is taken if it has
 * a result that no sweep has yet. A grid of a=1..3 by b=1..8 thus gives three curves along b, and none along
 * a. */
sweep_list find_sweeps(ranking ranked) {
    ranking ok = ok_results(ranked);
    sweep_list candidates = {0}, sweeps = {0};
    key_index numbers = {0}, covered = {0};
    for (const result *row = ok.items; row < END_OF(ok); row++) add_to_candidates(&candidates, &numbers, row);
    sort_items(candidates.items, candidates.count, sizeof *candidates.items, by_length);
    for (parameter_sweep *sweep = candidates.items; sweep < END_OF(candidates); sweep++) {
        sort_items(sweep->items, sweep->count, sizeof *sweep->items, by_value);
        size_t covered_before = covered.count;
        for (size_t i = 0; is_sweep(sweep) && i < sweep->count; i++)
            add_text_key(&covered, sweep->items[i].row->codec);
        if (covered.count > covered_before)
            APPEND(sweeps, *sweep);
        else
            free(sweep->items);
    }
    free(candidates.items);
    free_key_index(&numbers);
    free_key_index(&covered);
    return sweeps;
}

void free_sweeps(sweep_list *sweeps) {
    for (size_t i = 0; i < sweeps->count; i++) free(sweeps->items[i].items);
    free(sweeps->items);
    *sweeps = (sweep_list){0};
}

const char *sweep_spec(const parameter_sweep *sweep) {
    return *sweep->fixed ? say("%s:%s", sweep->name, sweep->fixed) : sweep->name;
}

const char *sweep_name(const figure_gallery *gallery, sweep_list sweeps, const parameter_sweep *sweep) {
    const char *chosen = words_for(gallery->names, sweep->name), *name = chosen ? chosen : sweep->name;
    for (const parameter_sweep *other = sweeps.items; *sweep->fixed && other < END_OF(sweeps); other++)
        if (strcmp(other->name, sweep->name) == 0 && strcmp(other->fixed, sweep->fixed) != 0)
            return say("%s %s", name, sweep->fixed);
    return name;
}

/* ---- Crowded figures ---- */

/* Returns a copy of the ranking, which is thinned if it is crowded. The caller frees `items`. */
static ranking thinned_for(const figure_gallery *gallery, ranking ranked) {
    if (gallery->shows_all_codecs) {
        result *copies = allocate(ranked.count, sizeof *copies);
        ranked.items = memcpy(copies, ranked.items, ranked.count * sizeof *copies);
        return ranked;
    }
    words own = {0};
    for (size_t i = 0; i < gallery->highlights.count; i++) APPEND(own, gallery->highlights.items[i]);
    sweep_list sweeps = find_sweeps(ranked);
    for (const parameter_sweep *sweep = sweeps.items; sweep < END_OF(sweeps); sweep++)
        for (size_t i = 0; i < sweep->count; i++) APPEND(own, sweep->items[i].row->codec);
    ranking thinned = thinned_ranking(ranked, own);
    free_sweeps(&sweeps);
    free(own.items);
    return thinned;
}

/* If the results do not all fit, the smallest stay. The highlighted ones come first, but they leave a third
 * of the room to the codecs that they are compared with. */
ranking select_results(const figure_gallery *gallery, ranking ranked) {
    ranking shown = thinned_for(gallery, ranked), ok = ok_results(shown);
    size_t highlighted = 0, kept = 0;
    for (size_t i = 0; i < ok.count; i++) highlighted += is_highlighted(gallery, &ok.items[i]);
    size_t reserved = MIN(ok.count - highlighted, MOST_CODECS_IN_A_FIGURE / 3);
    size_t highlighted_room = MIN(highlighted, MOST_CODECS_IN_A_FIGURE - reserved);
    size_t other_room = MOST_CODECS_IN_A_FIGURE - highlighted_room;
    for (const result *row = shown.items; row < END_OF(shown); row++) {
        size_t *room = is_highlighted(gallery, row) ? &highlighted_room : &other_room;
        if (is_ok(row) && *room == 0) continue;
        *room -= is_ok(row);
        shown.items[kept++] = *row;
    }
    shown.count = kept;
    return shown;
}

ranking_list select_across_datasets(const figure_gallery *gallery, ranking_list datasets, size_t *left_out) {
    key_index kept = {0}, others = {0};
    for (size_t i = 0; i < datasets.count; i++) {
        ranking thinned = thinned_for(gallery, datasets.items[i]);
        for (size_t k = 0; k < thinned.count; k++) add_text_key(&kept, thinned.items[k].codec);
        free(thinned.items);
    }
    ranking_list selected = {0};
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        ranking copy = *ranked;
        copy.items = NULL;
        copy.count = 0;
        for (const result *row = ranked->items; row < END_OF(*ranked); row++) {
            if (find_text_key(&kept, row->codec) != NO_KEY)
                APPEND(copy, *row);
            else
                add_text_key(&others, row->codec);
        }
        APPEND(selected, copy);
    }
    *left_out = others.count;
    free_key_index(&kept);
    free_key_index(&others);
    return selected;
}

const char *left_out_text(size_t shown, size_t left_out) {
    if (left_out == 0) return "";
    return say("This figure leaves out %s of %s codecs. ", grouped((double)left_out),
               grouped((double)(shown + left_out)));
}

/* ---- The size axis ---- */

size_scale select_scale(const figure_gallery *gallery, ranking ranked, size_scale usual) {
    if (gallery->scale != SCALE_AUTOMATIC) return gallery->scale;
    ranking ok = ok_results(ranked);
    size_t smallest = 0; /* a logarithmic axis has no place for an empty stream */
    while (smallest < ok.count && ok.items[smallest].bytes == 0) smallest++;
    bool is_spread_widely =
        smallest < ok.count && ok.items[(ok.count - 1) / 2].bytes / 100 >= ok.items[smallest].bytes;
    return is_spread_widely ? SCALE_LOG : usual;
}
