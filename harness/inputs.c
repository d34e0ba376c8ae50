#include "harness/inputs.h"

#include <stdlib.h>

#include "common/memory.h"
#include "datasets/generators.h"

static bool is_taken(const inputs *planned, const char *name) {
    for (size_t i = 0; i < planned->count; i++)
        if (strcmp(planned->items[i].name, name) == 0) return true;
    return false;
}

static bool add_generated(inputs *planned, suite_entry entry) {
    if (!check_generator_spec(entry.spec)) return false;
    if (!is_taken(planned, entry.spec))
        APPEND(*planned, (input){.name = format_text("%s", entry.spec), .generated = entry});
    return true;
}

/* The last `parts` names of a path. */
static char *path_ending(const char *path, size_t parts) {
    size_t end = strlen(path);
    while (end > 1 && path[end - 1] == '/') end--;
    size_t start = end;
    while (start > 0 && (path[start - 1] != '/' || --parts > 0)) start--;
    char *ending = format_text("%.*s", (int)(end - start), path + start);
    make_printable(ending);
    return ending;
}

static bool ends_alike(const char *path, const char *other, size_t parts) {
    char *a = path_ending(path, parts), *b = path_ending(other, parts);
    bool alike = strcmp(a, b) == 0;
    free(a);
    free(b);
    return alike;
}

/* The base name, with as many of its folders as tell it from the other paths. */
static char *name_for(const inputs *planned, words paths, const char *path) {
    size_t parts = 1;
    for (size_t i = 0; i < paths.count; i++)
        while (!ends_alike(path, paths.items[i], SIZE_MAX) && ends_alike(path, paths.items[i], parts))
            parts++;
    char *ending = path_ending(path, parts), *name = format_text("%s", ending);
    for (size_t copy = 2; is_taken(planned, name); copy++) {
        free(name);
        name = format_text("%s (%zu)", ending, copy);
    }
    free(ending);
    return name;
}

static bool parse_read_options(const arguments *given, read_options *reading) {
    uint64_t width = 0;
    if (!option_integer(given, OPTION_WIDTH, 1, 64, &width)) return false;
    if (width && given->operands.count == 0)
        return fail("--width is for files; a generator takes it in its spec, as in --gen random:width=32");
    *reading = (read_options){.width = (unsigned)width};
    return true;
}

bool plan_inputs(const arguments *given, inputs *planned) {
    *planned = (inputs){0};
    words suites = given->options[OPTION_SUITE], specs = given->options[OPTION_GEN], paths = given->operands;
    for (size_t i = 0; i < suites.count; i++) {
        const suite *found = find_suite(suites.items[i]);
        if (!found) return false;
        for (const suite_entry *entry = found->entries; entry->spec; entry++)
            if (!add_generated(planned, *entry)) return false;
    }
    for (size_t i = 0; i < specs.count; i++)
        if (!add_generated(planned, (suite_entry){.spec = specs.items[i]})) return false;
    for (size_t i = 0; i < paths.count; i++) {
        char *name = name_for(planned, paths, paths.items[i]);
        APPEND(*planned, (input){.name = name, .path = paths.items[i]});
    }
    if (planned->count == 0) return fail("no data: name a file, or add --gen sparse or --suite standard");
    return parse_read_options(given, &planned->reading);
}

bool load_input(const inputs *planned, input *one) {
    if (one->data.values) return true;
    return one->path ? read_dataset(one->path, &planned->reading, &one->data)
                     : generate(one->generated.spec, &one->data);
}

void free_inputs(inputs *planned) {
    for (size_t i = 0; i < planned->count; i++) {
        free(planned->items[i].name);
        dataset_free(&planned->items[i].data);
    }
    free(planned->items);
}
