#include "harness/assign.h"

#include <stdlib.h>

#include "common/memory.h"
#include "harness/contenders.h"

static bool is_chosen_by_name(words chosen, const char *spec) {
    for (size_t i = 0; i < chosen.count; i++)
        if (bf_spec_has_name(chosen.items[i], say("%.*s", (int)bf_spec_name_length(spec), spec).text))
            return true;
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

bool assign_work(const arguments *given, const inputs *planned, assignment **tasks) {
    double timeout = 0;
    words chosen = {0};
    bool ok = option_real(given, OPTION_TIMEOUT, 0.001, &timeout) && choose_contenders(given, &chosen);
    *tasks = allocate(planned->count, sizeof **tasks);
    for (size_t i = 0; ok && i < planned->count; i++) {
        const suite_entry *entry = &planned->items[i].generated;
        (*tasks)[i] =
            (assignment){.name = planned->items[i].name,
                         .sweep = entry->sweep,
                         .specs = specs_for(entry, chosen),
                         .timed = !has_option(given, OPTION_NO_TIME) && (!entry->sweep || entry->codecs),
                         .timeout = timeout};
    }
    free(chosen.items);
    return ok;
}

void free_assignments(assignment *tasks, size_t count) {
    for (size_t i = 0; tasks && i < count; i++) free(tasks[i].specs.items);
    free(tasks);
}
