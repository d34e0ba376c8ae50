#include "harness/measure/assign.h"

#include <stdlib.h>

#include "common/memory.h"
#include "harness/codecs/registry.h"

static bool is_chosen_by_name(words chosen, const char *spec) {
    for (size_t i = 0; i < chosen.count; i++)
        if (bf_spec_has_name(chosen.items[i], say("%.*s", (int)bf_spec_name_length(spec), spec))) return true;
    return false;
}

/* A parameter's sweep brings its own specs, and runs if that codec was chosen in any form. */
static words specs_for(const suite_entry *entry, words chosen) {
    words specs = {0};
    for (size_t i = 0; !entry->codecs && i < chosen.count; i++) APPEND(specs, chosen.items[i]);
    for (size_t i = 0; entry->codecs && entry->codecs[i]; i++)
        if (is_chosen_by_name(chosen, entry->codecs[i])) APPEND(specs, entry->codecs[i]);
    return specs;
}

static bool parse_shard(const char *text, uint64_t *shard, uint64_t *shards) {
    size_t slash = strcspn(text, "/");
    return (text[slash] && bf_parse_decimal(text, slash, shard) &&
            bf_parse_decimal(text + slash + 1, strlen(text + slash + 1), shards) && *shard >= 1 &&
            *shard <= *shards) ||
           fail("--shard must be K/N with K from 1 to N, such as 2/4, not '%s'", text);
}

/* Deals the work out in turn. Speeds from two machines are never ranked together, so a timed run is dealt by
 * whole datasets. */
static void keep_own_share(assignment *tasks, size_t count, uint64_t shard, uint64_t shards, bool by_cells) {
    uint64_t dealt = 0;
    for (assignment *task = tasks; task < tasks + count; task++) {
        size_t kept = 0, cell_count = task->specs.count;
        for (size_t i = 0; i < cell_count; i++) {
            if (dealt % shards == shard - 1) task->specs.items[kept++] = task->specs.items[i];
            dealt += by_cells || i + 1 == cell_count;
        }
        task->specs.count = kept;
    }
    /* A shard that gets nothing leaves no row, and must not be missed. */
    for (size_t i = 0; i < count; i++) {
        tasks[i].shard = shard;
        tasks[i].shards = MIN(shards, dealt);
    }
}

bool assign_work(const arguments *given, const inputs *planned, assignment **tasks) {
    double timeout = 0, seconds = 0, bandwidth = 0;
    words chosen = {0};
    bool ok = option_real(given, "--timeout", 0.001, &timeout) &&
              option_real(given, "--seconds", 0.001, &seconds) &&
              option_rate(given, "--bandwidth", &bandwidth) && select_codecs(given, &chosen);
    *tasks = allocate(planned->count, sizeof **tasks);
    for (size_t i = 0; ok && i < planned->count; i++) {
        const suite_entry *entry = &planned->items[i].generated;
        (*tasks)[i] =
            (assignment){.name = planned->items[i].name,
                         .title = entry->title,
                         .sweep = entry->sweep,
                         .is_generated = !planned->items[i].path,
                         .specs = specs_for(entry, chosen),
                         .timed = !has_option(given, "--no-time") && (!entry->sweep || entry->codecs),
                         .has_queries = entry->has_queries || has_option(given, "--queries"),
                         .timeout = timeout,
                         .seconds = seconds,
                         .bandwidth = bandwidth,
                         .given_width = planned->items[i].path ? planned->reading.width : 0};
        if (entry->has_queries && !has_option(given, "--codec")) add_query_codecs(&(*tasks)[i].specs);
    }
    free(chosen.items);
    uint64_t shard = 0, shards = 0;
    if (!ok || !has_option(given, "--shard")) return ok;
    if (!parse_shard(option_text(given, "--shard"), &shard, &shards)) return false;
    keep_own_share(*tasks, planned->count, shard, shards, has_option(given, "--no-time"));
    return true;
}

void free_assignments(assignment *tasks, size_t count) {
    for (size_t i = 0; tasks && i < count; i++) free(tasks[i].specs.items);
    free(tasks);
}
