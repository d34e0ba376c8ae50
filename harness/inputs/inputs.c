/* Turns a command line into named inputs, loads them, and says what loading did to the data. */
#include "harness/inputs/inputs.h"

#include <bitfloor.h>
#include <stdlib.h>

#include "common/key_index.h"
#include "common/memory.h"
#include "datasets/dataset.h"
#include "datasets/generators.h"
#include "harness/inputs/columnar.h"
#include "harness/packing/unpacker.h"
#include "harness/results/results.h"
#include "harness/system/terminal.h"

/* ---- Names ---- */

/* Counts how often each text occurs. An empty counter is {0}. */
typedef struct {
    key_index keys;
    size_t *counts;
} text_counter;

/* Returns the address of a text's count, which starts at 0. The address is valid until the next call. */
static size_t *count_of(text_counter *counter, const char *text) {
    size_t known = counter->keys.count, number = add_text_key(&counter->keys, text);
    if (number == known) {
        counter->counts = with_room(counter->counts, known, sizeof *counter->counts);
        counter->counts[number] = 0;
    }
    return &counter->counts[number];
}

static void free_counter(text_counter *counter) {
    free_key_index(&counter->keys);
    free(counter->counts);
}

/* Returns the last `parts` components of a path, or the whole path if it has no more. */
static const char *path_suffix(const char *path, size_t parts) {
    size_t end = strlen(path);
    while (end > 1 && path[end - 1] == '/') end--;
    size_t start = end;
    while (start > 0 && (path[start - 1] != '/' || --parts > 0)) start--;
    return printable(keep_text(path + start, end - start));
}

static bool is_whole_path(const char *path, size_t parts) {
    return strcmp(path_suffix(path, parts), path_suffix(path, SIZE_MAX)) == 0;
}

/* Returns `name` if it is free, and otherwise the first free one of "name (2)", "name (3)" and so on. `names`
 * counts the attempts to take each name, so that no number is tried twice. */
static const char *take_free_name(text_counter *names, const char *name) {
    if ((*count_of(names, name))++ == 0) return name;
    for (;;) {
        const char *numbered = say("%s (%zu)", name, *count_of(names, name));
        if (*count_of(names, numbered) == 0) {
            *count_of(names, numbered) = 1;
            return numbered;
        }
        ++*count_of(names, name);
    }
}

/* Adds an input for each path. Its name is the shortest suffix of the path that no other path has. For
 * example, a/ids, b/ids and b/times are named a/ids, b/ids and times. */
static void add_files(inputs *plan, text_counter *names, words paths) {
    text_counter whole_paths = {0}, suffixes = {0};
    for (size_t i = 0; i < paths.count; i++) {
        const char *path = paths.items[i];
        if ((*count_of(&whole_paths, path_suffix(path, SIZE_MAX)))++ > 0) continue;
        size_t parts = 0;
        do ++*count_of(&suffixes, path_suffix(path, ++parts));
        while (!is_whole_path(path, parts));
    }
    for (size_t i = 0; i < paths.count; i++) {
        const char *path = paths.items[i];
        size_t parts = 1;
        while (*count_of(&suffixes, path_suffix(path, parts)) > 1 && !is_whole_path(path, parts)) parts++;
        const char *name = take_free_name(names, strcmp(path, "-") == 0 ? "stdin" : path_suffix(path, parts));
        APPEND(*plan, (input){.name = name, .path = path});
    }
    free_counter(&whole_paths);
    free_counter(&suffixes);
}

/* ---- Planning ---- */

/* A generated dataset is named by its spec. A spec that is given again is ignored. */
static bool add_generated(inputs *plan, text_counter *names, suite_entry entry) {
    if (!check_generator_spec(entry.spec)) return false;
    size_t *uses = count_of(names, entry.spec);
    if (*uses == 0) APPEND(*plan, (input){.name = entry.spec, .generated = entry});
    *uses = 1;
    return true;
}

static bool add_inputs(const arguments *command_line, inputs *plan, text_counter *names) {
    words suites = option_values(command_line, "--suite"), specs = option_values(command_line, "--gen");
    for (size_t i = 0; i < suites.count; i++) {
        const suite *named = find_suite(suites.items[i]);
        if (!named) return false;
        for (const suite_entry *entry = named->entries; entry->spec; entry++)
            if (!add_generated(plan, names, *entry)) return false;
    }
    for (size_t i = 0; i < specs.count; i++)
        if (!add_generated(plan, names, (suite_entry){.spec = specs.items[i]})) return false;
    add_files(plan, names, command_line->operands);
    return plan->count > 0 || fail("no data: name a file, or add --gen sparse or --suite standard");
}

/* Returns the options that the user gave, except those that add other datasets. The caller frees `items`. */
static user_command command_without_inputs(const arguments *command_line) {
    user_command command = {.program = command_line->program, .name = command_line->command};
    for (const command_option *option = command_line->options; option->syntax; option++) {
        const char *name = keep_text(option->syntax, strcspn(option->syntax, " "));
        words values = option_values(command_line, name);
        if (strcmp(name, "--gen") == 0 || strcmp(name, "--suite") == 0) continue;
        for (size_t i = 0; i < values.count; i++) APPEND(command, ((command_word){name, values.items[i]}));
    }
    return command;
}

static bool parse_syntax(const arguments *command_line, cell_syntax *syntax) {
    uint64_t decimals = 0;
    if (!option_integer(command_line, "--decimals", 0, 19, &decimals)) return false;
    *syntax = (cell_syntax){.time_format = option_text(command_line, "--time-format"),
                            .has_decimals = has_option(command_line, "--decimals"),
                            .decimals = (unsigned)decimals,
                            .is_hex = has_option(command_line, "--hex")};
    /* Among several columns, the times can be told from the numbers, so each sort may have its option. */
    bool competes = syntax->time_format && !asks_for_several_columns(command_line);
    return competes + syntax->has_decimals + syntax->is_hex <= 1 ||
           fail("values have one spelling; give only one of %s--decimals and --hex",
                competes ? "--time-format, " : "");
}

static bool parse_options(const arguments *command_line, inputs *plan) {
    static const char *const mappings[] = {"offset", "zigzag", NULL};
    const char *format = option_text(command_line, "--format");
    uint64_t width = 0;
    size_t mapping = 0;
    if (!option_integer(command_line, "--width", 1, 64, &width) ||
        !option_choice(command_line, "--signed", mappings, &mapping) ||
        !option_integer(command_line, "--block", 1, MAX_VALUES, &plan->block) ||
        !option_integer(command_line, "--sample", 1, MAX_LISTS, &plan->sample))
        return false;
    if (width && command_line->operands.count == 0)
        return fail("--width is for files; a generator takes it in its spec, as in --gen random:width=32");
    plan->unique = has_option(command_line, "--unique");
    if (plan->unique && has_option(command_line, "--keep-order"))
        return fail("--unique works on sorted lists, so it cannot be combined with --keep-order");
    if (has_option(command_line, "--all-columns") && has_option(command_line, "--column"))
        return fail("give only one of --all-columns and --column");
    plan->zigzag = mapping == 1;
    plan->command = command_without_inputs(command_line);
    plan->reading = (read_options){.command = &plan->command,
                                   .extract = option_text(command_line, "--extract"),
                                   .width = (unsigned)width,
                                   .format = format ? find_format(format) : NULL,
                                   .column = option_text(command_line, "--column"),
                                   .group_by = option_text(command_line, "--group-by"),
                                   .keeps_order = has_option(command_line, "--keep-order"),
                                   .read_bf = read_packed,
                                   .read_columnar = read_columnar_file};
    return (!format || plan->reading.format) && parse_syntax(command_line, &plan->reading.syntax);
}

/* ---- Tables ---- */

/* Returns the distinct values of --column. The caller frees the items. */
static words wanted_columns(const arguments *command_line) {
    words given = option_values(command_line, "--column"), wanted = {0};
    for (size_t i = 0; i < given.count; i++)
        if (!has_word(wanted, given.items[i])) APPEND(wanted, given.items[i]);
    return wanted;
}

bool asks_for_several_columns(const arguments *command_line) {
    words wanted = wanted_columns(command_line);
    free(wanted.items);
    return wanted.count > 1 || has_option(command_line, "--all-columns");
}

/* Reads a table, and adds an input for each column, named as in "orders.csv:id". Those inputs share the list
 * of the columns that were left out. */
static bool add_columns(inputs *plan, text_counter *names, const input *file, words wanted) {
    read_table table;
    read_options options = plan->reading;
    options.keeps_order = true; /* load_input sorts, since record_lost_order may still be called */
    if (!read_columns(file->path, &options, wanted, &table)) return false;
    if (table.left_out.count > 0)
        note("%s: left out %s of %s: %s", file->name, exactly(table.left_out.count),
             counted(table.left_out.count + table.count, "column"), describe_left_out(table.left_out));
    for (const read_column *column = table.items; column < END_OF(table); column++)
        APPEND(*plan,
               (input){.name = take_free_name(names, say("%s:%s", file->name, column->account.column_name)),
                       .path = file->path,
                       .data = column->data,
                       .account = column->account,
                       .table = file->name,
                       .columns_left_out = table.left_out});
    free(table.items);
    return true;
}

/* Replaces each file among the inputs by its columns. */
static bool split_tables(inputs *plan, text_counter *names, words wanted) {
    input *items = plan->items;
    size_t count = plan->count;
    plan->items = NULL;
    plan->count = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        if (items[i].path)
            ok = add_columns(plan, names, &items[i], wanted);
        else
            APPEND(*plan, items[i]);
    }
    free(items);
    return ok;
}

bool plan_inputs(const arguments *command_line, inputs *plan) {
    *plan = (inputs){0};
    text_counter names = {0};
    bool ok = add_inputs(command_line, plan, &names) && parse_options(command_line, plan);
    words wanted = wanted_columns(command_line);
    if (ok && asks_for_several_columns(command_line)) ok = split_tables(plan, &names, wanted);
    free(wanted.items);
    free_counter(&names);
    return ok;
}

/* ---- Loading ---- */

/* Applies --unique, --block and --sample, and describes their effect in *changes. A single list is cut into
 * blocks before it is sampled, since there would otherwise be nothing to choose from. */
static bool reshape(const inputs *plan, input *item, const char **changes) {
    enum { SAMPLED_BLOCK = 65536 };
    dataset *data = &item->data;
    if (plan->unique) {
        item->repeats_dropped = drop_all_repeats(data);
        *changes = say("; dropped %s", counted(item->repeats_dropped, "repeat"));
    }
    item->block = plan->block ? plan->block : plan->sample && data->list_count == 1 ? SAMPLED_BLOCK : 0;
    size_t uncut_lists = data->list_count;
    if (item->block && !cut_into_blocks(data, item->block)) return false;
    if (data->list_count > uncut_lists) item->cut_from = uncut_lists;
    if (item->block) *changes = say("%s; cut into blocks of %s", *changes, grouped((double)item->block));
    if (plan->sample == 0 || plan->sample >= data->list_count) return true;

    bool had_values = data->count > 0;
    item->sampled_from = data->list_count;
    *changes = say("%s; sampled from %s", *changes, counted(data->list_count, "list"));
    dataset sample = sample_of_lists(data, plan->sample);
    dataset_free(data);
    *data = sample;
    dataset_sort(data);
    return data->count > 0 || !had_values || fail("the sample has only empty lists; raise --sample");
}

void record_lost_order(inputs *plan) {
    if (plan->reading.keeps_order) return;
    plan->reading.keeps_order = plan->sorts_after_reading = true;
}

static void sort_input(const inputs *plan, input *item) {
    read_account *account = &item->account;
    if (plan->sorts_after_reading) {
        item->lost = sort_columns(&item->data, plan->block);
        account->unsorted_lists = item->lost.unsorted_lists;
    } else {
        item->data.keeps_order = false;
        account->unsorted_lists = dataset_sort(&item->data);
    }
    if (account->unsorted_lists)
        account->description =
            say("%s; sorted %s", account->description, counted(account->unsorted_lists, "list"));
}

bool load_input(const inputs *plan, input *item) {
    dataset *data = &item->data;
    if (item->is_loaded) return true;
    item->is_loaded = true;
    const char *changes = "";
    bool ok = item->table || (item->path ? read_dataset(item->path, &plan->reading, data, &item->account)
                                         : generate(item->generated.spec, data));
    progress_clear();
    if (ok && plan->reading.keeps_order) keep_order_of(data);
    if (ok && (plan->sorts_after_reading || (item->table && !plan->reading.keeps_order)))
        sort_input(plan, item);
    item->nulls = item->account.skipped[SKIPPED_EMPTY_CELL] + item->account.skipped[SKIPPED_NULL];
    item->column = item->account.column_name;
    item->stored_size = item->account.stored_size;
    size_t unsorted = item->account.unsorted_lists;
    if (ok && unsorted && plan->refuses_disorder)
        ok = fail("%s: %s out of order; give --keep-order to store the order too, or --sort to discard it",
                  item->name,
                  data->list_count == 1
                      ? "the values are"
                      : say("%s of %s %s", grouped((double)unsorted), counted(data->list_count, "list"),
                            unsorted == 1 ? "is" : "are"));
    ok = ok && (reshape(plan, item, &changes) || fail("%s: %s", item->name, failure()));
    const char *description = item->account.description;
    if (ok && (description || *changes))
        note("%s: %s%s%s: %s, %s of %s", item->name, description ? description : "generated", changes,
             !data->is_signed ? ""
             : plan->zigzag   ? "; signed values, mapped by zigzag"
                              : "; signed values, mapped by offset",
             counted(data->list_count, "list"), counted(data->count, "value"), counted(data->width, "bit"));
    if (ok) print_account(&item->account);
    if (ok && unsorted && item->account.stores_order)
        note(
            "warning: %s: the file stores the order of its values, which sorting discards; give --keep-order "
            "to keep it",
            item->name);
    return ok;
}

/* Maps each value of a column in its place. bf_zigzag_map would sort the values. */
static void zigzag_columns(dataset *data) {
    uint64_t zero = UINT64_C(1) << (data->width - 1);
    for (size_t i = 0; i < data->count; i++) {
        uint64_t value = dataset_value(data, i);
        set_value(data->values, i, value >= zero ? 2 * (value - zero) : 2 * (zero - value) - 1,
                  is_wide(data->width));
    }
}

static void zigzag_sorted_lists(dataset *data) {
    void *signed_values = allocate(longest_list(data), bytes_for(data, 1));
    for (size_t list = 0; list < data->list_count; list++) {
        bf_shape shape = {list_length(data, list), data->width, data->strict};
        bf_offset_unmap(shape, list_values(data, list), signed_values);
        bf_zigzag_map(shape, signed_values, list_values(data, list));
    }
    free(signed_values);
}

void map_signed_values(const inputs *plan, dataset *data) {
    if (!data->is_signed || !plan->zigzag) return;
    (data->keeps_order ? zigzag_columns : zigzag_sorted_lists)(data);
    data->is_signed = false;
}

void free_inputs(inputs *plan) {
    for (size_t i = 0; i < plan->count; i++) {
        input *item = &plan->items[i];
        dataset_free(&item->data);
        dataset_free(&item->lost.sample);
        bool is_last_of_table = i + 1 == plan->count || item[1].table != item->table;
        if (is_last_of_table) free(item->columns_left_out.items);
    }
    free(plan->items);
    free(plan->command.items);
}

/* ---- Assumptions ---- */

static void add_sentence(const char **text, const char *sentence) {
    *text = append_item(*text, SENTENCE_SEPARATOR, sentence);
}

const char *assumptions_about(const inputs *plan, const input *item) {
    const dataset *data = &item->data;
    const read_account *account = &item->account;
    const char *text = "", *mapping = plan->zigzag ? "zigzag" : "offset";
    if (account->unsorted_lists)
        add_sentence(&text, say("The order of the values was discarded: %s had to be sorted, and these sizes "
                                "cannot restore the original order.",
                                counted(account->unsorted_lists, "list")));
    if (item->repeats_dropped)
        add_sentence(&text, say("Repeats were dropped by --unique (%s), and decoding does not restore them.",
                                counted(item->repeats_dropped, "value")));
    if (data->is_signed && data->keeps_order)
        add_sentence(&text,
                     plan->zigzag
                         ? "Some values are negative: map x >= 0 to 2x and x < 0 to -2x - 1 before bf_encode."
                         : say("Some values are negative: add 2^%u to each before bf_encode, as a signed .bf "
                               "file does.",
                               data->width - 1));
    else if (data->is_signed)
        add_sentence(&text, say("Some values are negative: call bf_%s_map before bf_encode, and bf_%s_unmap "
                                "after bf_decode.",
                                mapping, mapping));
    if (has_hashes(data))
        add_sentence(&text, say("The codec gets the first 64 bits of each hash. Store the tail of %u bytes "
                                "separately and uncompressed; the sizes include it.",
                                data->width / 8 - 8));
    if (item->block)
        add_sentence(&text,
                     say("Each block of %s is coded as a separate list.", counted(item->block, "value")));
    if (item->sampled_from)
        add_sentence(&text, say("Only a sample was measured: %s of %s.", counted(data->list_count, "list"),
                                exactly(item->sampled_from)));
    if (item->nulls)
        add_sentence(&text, say("The reader skipped %s, and these sizes do not record where.",
                                describe_nulls(account)));
    for (size_t i = 0; i < MIN(account->warning_count, MAX_WARNINGS); i++)
        add_sentence(&text, say("The file was read with a warning: %s.", account->warnings[i]));
    return printable(text);
}
