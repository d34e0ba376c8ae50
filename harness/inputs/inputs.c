#include "harness/inputs/inputs.h"

#include <bitfloor.h>
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/dataset.h"
#include "datasets/generators.h"
#include "harness/results/results.h"
#include "harness/system/terminal.h"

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
    char *ending = path_ending(strcmp(path, "-") == 0 ? "stdin" : path, parts),
         *name = format_text("%s", ending);
    for (size_t copy = 2; is_taken(planned, name); copy++) {
        free(name);
        name = format_text("%s (%zu)", ending, copy);
    }
    free(ending);
    return name;
}

static bool parse_options(const arguments *given, inputs *planned) {
    static const char *const mappings[] = {"offset", "zigzag", NULL};
    const char *format = option_text(given, "--format");
    uint64_t width = 0;
    size_t mapping = 0;
    if (!option_integer(given, "--width", 1, 64, &width) ||
        !option_choice(given, "--signed", mappings, &mapping) ||
        !option_integer(given, "--block", 1, MAX_VALUES, &planned->block) ||
        !option_integer(given, "--sample", 1, MAX_LISTS, &planned->sample))
        return false;
    if (width && given->operands.count == 0)
        return fail("--width is for files; a generator takes it in its spec, as in --gen random:width=32");
    planned->unique = has_option(given, "--unique");
    planned->zigzag = mapping == 1;
    planned->reading = (read_options){.width = (unsigned)width,
                                      .format = format ? find_format(format) : NULL,
                                      .column = option_text(given, "--column"),
                                      .group_by = option_text(given, "--group-by")};
    return !format || planned->reading.format;
}

bool plan_inputs(const arguments *given, inputs *planned) {
    *planned = (inputs){0};
    words suites = option_values(given, "--suite"), specs = option_values(given, "--gen"),
          paths = given->operands;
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
    return parse_options(given, planned);
}

/* Says in `changes` what it did. */
static bool reshape(const inputs *planned, input *one, const char **changes) {
    enum { SAMPLED_BLOCK = 65536 };
    dataset *data = &one->data;
    if (planned->unique) {
        one->repeats_dropped = drop_all_repeats(data);
        *changes = say("; dropped %s", counted(one->repeats_dropped, "repeat"));
    }
    one->block = planned->block                             ? planned->block
                 : planned->sample && data->list_count == 1 ? SAMPLED_BLOCK
                                                            : 0;
    size_t uncut_lists = data->list_count;
    if (one->block && !cut_into_blocks(data, one->block)) return false;
    if (data->list_count > uncut_lists) one->cut_from = uncut_lists;
    if (one->block) *changes = say("%s; cut into blocks of %s", *changes, grouped((double)one->block));
    if (planned->sample == 0 || planned->sample >= data->list_count) return true;

    bool had_values = data->count > 0;
    one->sampled_from = data->list_count;
    *changes = say("%s; sampled from %s", *changes, counted(data->list_count, "list"));
    dataset sample = sample_of_lists(data, planned->sample);
    dataset_free(data);
    *data = sample;
    dataset_sort(data);
    return data->count > 0 || !had_values || fail("the sample holds only empty lists; raise --sample");
}

bool load_input(const inputs *planned, input *one) {
    dataset *data = &one->data;
    if (data->values) return true;
    const char *changes = "";
    bool ok = one->path ? read_dataset(one->path, &planned->reading, data, &one->account)
                        : generate(one->generated.spec, data);
    progress_clear();
    size_t unsorted = one->account.unsorted_lists;
    if (ok && unsorted && planned->refuses_disorder)
        ok = fail(
            "%s: %s out of order, and a .bf file cannot keep an order; give --sort to lose it", one->name,
            data->list_count == 1 ? "the values are"
                                  : say("%s of %s %s", grouped((double)unsorted),
                                        counted(data->list_count, "list"), unsorted == 1 ? "is" : "are"));
    ok = ok && (reshape(planned, one, &changes) || fail("%s: %s", one->name, failure()));
    const char *description = one->account.description;
    if (ok && (description || *changes))
        note("%s: %s%s%s: %s, %s of %s", one->name, description ? description : "generated", changes,
             !data->is_signed  ? ""
             : planned->zigzag ? "; signed values, mapped by zigzag"
                               : "; signed values, mapped by offset",
             counted(data->list_count, "list"), counted(data->count, "value"), counted(data->width, "bit"));
    if (ok) print_account(&one->account);
    return ok;
}

void map_signed_values(const inputs *planned, dataset *data) {
    if (!data->is_signed || !planned->zigzag) return;
    void *as_given = allocate(longest_list(data), bytes_for(data, 1));
    for (size_t list = 0; list < data->list_count; list++) {
        bf_shape shape = {list_length(data, list), data->width, data->strict};
        bf_offset_unmap(shape, list_values(data, list), as_given);
        bf_zigzag_map(shape, as_given, list_values(data, list));
    }
    free(as_given);
    data->is_signed = false;
}

void free_inputs(inputs *planned) {
    for (size_t i = 0; i < planned->count; i++) {
        free(planned->items[i].name);
        dataset_free(&planned->items[i].data);
        free_account(&planned->items[i].account);
    }
    free(planned->items);
}

#define ASSUME(text, ...) add_sentence(text, format_text(__VA_ARGS__))

static void add_sentence(char **text, char *sentence) {
    char *longer = format_text("%s%s%s", *text, **text ? SENTENCE_SEPARATOR : "", sentence);
    make_printable(longer);
    free(sentence);
    free(*text);
    *text = longer;
}

char *assumptions_about(const inputs *planned, const input *one) {
    char *text = allocate(1, 1);
    const dataset *data = &one->data;
    if (one->account.unsorted_lists)
        ASSUME(&text,
               "The order of the values was thrown away: %s had to be sorted, and no size pays for undoing "
               "that.",
               counted(one->account.unsorted_lists, "list"));
    if (one->repeats_dropped)
        ASSUME(&text, "Repeats were dropped by --unique (%s), and do not come back.",
               counted(one->repeats_dropped, "value"));
    if (data->is_signed)
        ASSUME(&text,
               "Some values are negative: call bf_%s_map before bf_encode, and bf_%s_unmap after bf_decode.",
               planned->zigzag ? "zigzag" : "offset", planned->zigzag ? "zigzag" : "offset");
    if (has_hashes(data))
        ASSUME(&text,
               "The codec gets each hash's first 64 bits. Store the tail of %u bytes apart, as it is; the "
               "sizes count it.",
               data->width / 8 - 8);
    if (one->block)
        ASSUME(&text, "Each block of %s is coded as a list of its own.", counted(one->block, "value"));
    if (one->sampled_from)
        ASSUME(&text, "Only a sample was measured: %s of %s.", counted(data->list_count, "list"),
               grouped((double)one->sampled_from));
    if (one->account.skipped[SKIPPED_EMPTY_CELL])
        ASSUME(&text, "No size pays for the places of %s.",
               counted(one->account.skipped[SKIPPED_EMPTY_CELL], "empty cell"));
    for (size_t i = 0; i < MIN(one->account.warning_count, MOST_WARNINGS); i++)
        ASSUME(&text, "The file was read with a warning: %s.", one->account.warnings[i]);
    return text;
}
