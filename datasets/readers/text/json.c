/* Reads JSON records as a table whose columns are their top-level keys, and decides which reader a JSON file
 * gets. The records may follow one another, as in JSON Lines, or fill an array. That array may be inside one
 * wrapping object, as in {"data": [...]}.
 *
 * The same walk runs twice: first over the window, to tally the columns, and then over the whole file, to
 * read the chosen column.
 *
 * Flat records are read here, and named lists such as {"a": [3, 17]} in brackets.c. The file's outline shows
 * when either would misread nested JSON. Such a file is read by a path, or refused with a list of its
 * paths. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/json_paths.h"
#include "datasets/readers/text/layouts.h"

/* ---- The fields of a record ---- */

enum { MAX_SAMPLED_RECORDS = 10000, GLANCED_RECORDS = 100 };

typedef struct {
    scanner *scan;
    bool is_sampling; /* this is the first walk, which only tallies */
    bool is_wrapped;  /* the file is a wrapping object, whose array of records has not been reached yet */

    /* For the first walk: */
    size_t records;
    size_t max_records; /* sampling stops after this many */
    struct {
        column_tally *items;
        size_t count;
    } columns;
    size_t numbers; /* fields that are bare values */
    size_t arrays;  /* fields that are arrays or contain further brackets */

    /* For the second walk: */
    text_span value_key, group_key; /* copies of the chosen keys; group_key.at is NULL without --group-by */
    bool has_lists;                 /* each field with the value key is a list */
    bool has_other_keys;            /* some field was skipped */
    bool has_value, has_group_key;  /* the current record has had these fields */
    size_t members;                 /* of the current list so far, if that list is an object */
    bool is_map;                    /* the first key of that object is a number */
    bool has_warned_of_name;
    const json_node *records_node;
    row_groups groups;
} record_reader;

/* Returns whether the array or object at the source's position is a list of values. Only its first item is
 * examined, because the rest may continue after the window. */
static bool opens_list(const scanner *scan) {
    const char *at = (const char *)scan->in->at + 1;
    at += strspn(at, " \t\r\n");
    if (scan->in->at[0] == '{') at += strcspn(at, ":}") + (at[strcspn(at, ":}")] == ':');
    at += strspn(at, " \t\r\n\"'");
    text_span first = {(const uint8_t *)at, strcspn(at, ",]}\"'\r\n")};
    return kind_in(scan->syntax, trimmed(first), "") != NO_KIND;
}

static bool is_flat_object(text_span text) {
    for (size_t i = 1; i < text.size; i++)
        if (is_one_of(text.at[i], "[({")) return false;
    return *text.at == '{' && memchr(text.at, ':', text.size);
}

/* Returns the text of a token in a form that outlasts the sampling. The window does not move while sampling,
 * so only a string whose escapes were decoded needs a copy. */
static text_span lasting_text(const scanner *scan, text_span text) {
    const source *in = scan->in;
    if ((uintptr_t)text.at - (uintptr_t)in->buffer <= (uintptr_t)(in->end - in->buffer)) return text;
    size_t size = strnlen((const char *)text.at, text.size);
    return (text_span){(const uint8_t *)keep_text((const char *)text.at, size), size};
}

/* Takes the colon and the value of a field, and adds the value to the tally of the column `key`. */
static bool tally_field(record_reader *reader, text_span key) {
    size_t index = 0;
    while (index < reader->columns.count && !spans_equal(reader->columns.items[index].name, key)) index++;
    if (index == reader->columns.count) key = lasting_text(reader->scan, key);
    if (!json_take_colon(reader->scan)) return false;
    if (index == MAX_COLUMNS) return json_skip_value(reader->scan, 1);
    if (index == reader->columns.count)
        APPEND(reader->columns, (column_tally){.name = key, .syntax = reader->scan->syntax});
    column_tally *column = &reader->columns.items[index];
    int first = json_peek(reader->scan);
    if (first == '[' || first == '{') {
        bool is_list = opens_list(reader->scan), is_empty = reader->scan->in->at[1] == ']';
        column->filled += !is_empty;
        column->lists += is_list;
        const uint8_t *start = reader->scan->in->at;
        bool ok = json_skip_value(reader->scan, 1);
        reader->arrays += !is_flat_object((text_span){start, (size_t)(reader->scan->in->at - start)});
        return ok;
    }
    text_cell word;
    if (!json_take_scalar(reader->scan, &word)) return false;
    if (column->filled == 0) word.text = lasting_text(reader->scan, word.text);
    tally_cell(column, word);
    reader->numbers += !word.quoted && is_value(word.text);
    return true;
}

/* Collects a value of the chosen key. Brackets here are valid JSON, but are unlike the sampled records. */
static bool take_scalar_value(scanner *scan, bool may_be_list) {
    if (LIKELY(!json_opens(json_peek(scan)))) return json_collect_scalar(scan, may_be_list);
    text_span rest = line_from(scan->in->at, scan->in->end);
    return refuse_line(scan, "found '%s' where the column has single values; give --column a path into it",
                       excerpt(rest.at, rest.size));
}

/* Collects one value of a list. The list may be an object, which is how pandas writes a column. */
static bool take_list_item(void *context, bool has_key) {
    record_reader *reader = context;
    scanner *scan = reader->scan;
    if (!has_key) return take_scalar_value(scan, false);
    note_left_behind(&scan->state->account, LEFT_KEYS, "the keys of the values");
    text_cell key;
    if (!json_take_scalar(scan, &key)) return false;
    if (reader->members++ == 0) reader->is_map = !is_named_member(key.text);
    if (reader->is_map && !reader->has_warned_of_name && is_named_member(key.text)) {
        const json_step steps[] = {{.type = STEP_KEY, .key = reader->value_key},
                                   {.type = STEP_KEY, .key = key.text}};
        warn_of_named_member(scan, key.text, path_of_steps(reader->records_node, steps, COUNT_OF(steps)));
        reader->has_warned_of_name = true;
    }
    return json_take_colon(scan) && take_scalar_value(scan, false);
}

/* Collects the field with the value key. In a column of lists, [] is an empty list and null gives no list. */
static bool take_value(record_reader *reader) {
    scanner *scan = reader->scan;
    if (reader->has_value)
        return refuse_line(scan, "a record has the key '%s' twice; remove one",
                           (const char *)reader->value_key.at);
    reader->has_value = true;
    int first = json_peek(scan);
    if (!reader->has_lists) return take_scalar_value(scan, false);
    size_t before = values_so_far(scan);
    bool is_bracketed = first == '[' || first == '{';
    reader->members = 0;
    if (is_bracketed ? !json_walk(scan, take_list_item, reader) : !take_scalar_value(scan, true))
        return false;
    return reader->group_key.at || (!is_bracketed && values_so_far(scan) == before) || end_scanned_list(scan);
}

static bool take_group_key(record_reader *reader) {
    if (reader->has_group_key)
        return refuse_line(reader->scan, "a record has the key '%s' twice; remove one",
                           (const char *)reader->group_key.at);
    reader->has_group_key = true;
    if (json_opens(json_peek(reader->scan)))
        return refuse_line(reader->scan,
                           "the key of --group-by is an array or object here; give a path into it");
    return json_select_group(reader->scan, &reader->groups);
}

static bool skip_field(record_reader *reader) {
    reader->has_other_keys = true;
    return json_skip_value(reader->scan, 1);
}

static bool take_field(void *context, bool has_key) {
    (void)has_key;
    record_reader *reader = context;
    text_cell key;
    if (!json_take_scalar(reader->scan, &key)) return false;
    if (reader->is_sampling) return tally_field(reader, key.text);
    /* Compare the key first, because taking the colon may move the window. */
    bool is_value_key = spans_equal(key.text, reader->value_key),
         is_group_key = reader->group_key.at && spans_equal(key.text, reader->group_key);
    if (!json_take_colon(reader->scan)) return false;
    return is_value_key ? take_value(reader) : is_group_key ? take_group_key(reader) : skip_field(reader);
}

/* ---- Records ---- */

/* A record without the value key counts as an empty cell, and one without the group key has the empty key.
 * While sampling, returns false to stop the walk once there are enough records. */
static bool end_record(record_reader *reader) {
    scanner *scan = reader->scan;
    if (reader->is_sampling) return ++reader->records < reader->max_records;
    if (!reader->has_value) take_cell(scan, (text_cell){{scan->in->at, 0}, false});
    return !reader->group_key.at ||
           ((reader->has_group_key || select_group(&reader->groups, NULL, 0)) &&
            end_group_row(&reader->groups, &scan->state->sink)) ||
           fail_on_line(scan);
}

/* Takes what stands in place of a record. A null is a record without keys, and all else is refused. */
static bool take_other_item(record_reader *reader) {
    scanner *scan = reader->scan;
    int first = json_peek(scan);
    if (source_has(scan->in, 0, "null", 4) && !is_letter(scan->in->at[4])) {
        scan->in->at += 4;
        return end_record(reader);
    }
    if (first < 0 || !(is_digit((uint8_t)first) || is_one_of((uint8_t)first, "[\"-") ||
                       source_has(scan->in, 0, "true", 4) || source_has(scan->in, 0, "false", 5)))
        return json_refuse(scan, "a record");
    text_span rest = line_from(scan->in->at, scan->in->end);
    return refuse_line(scan, "found '%s' among the records, but it is not an object; remove it",
                       excerpt(rest.at, rest.size));
}

static bool take_record(void *context, bool has_key) {
    (void)has_key;
    record_reader *reader = context;
    reader->has_value = reader->has_group_key = false;
    if (json_peek(reader->scan) != '{') return take_other_item(reader);
    return json_walk(reader->scan, take_field, reader) && end_record(reader);
}

static bool take_record_array(record_reader *reader) {
    return json_walk(reader->scan, take_record, reader);
}

/* Takes a field of the wrapping object. Its first array of records is read, and all else is skipped. */
static bool take_wrapper_field(void *context, bool has_key) {
    (void)has_key;
    record_reader *reader = context;
    scanner *scan = reader->scan;
    text_cell key;
    if (!json_take_scalar(scan, &key)) return false;
    const char *name = excerpt(key.text.at, key.text.size);
    if (!json_take_colon(scan)) return false;
    bool has_records_here = opens_records(scan);
    if (has_records_here && reader->is_wrapped) {
        reader->is_wrapped = false;
        return take_record_array(reader);
    }
    if (!reader->is_sampling)
        note_skipped(&scan->state->account, SKIPPED_FIELD, scan->in->name, scan->line, name, strlen(name));
    if (!reader->is_sampling && has_records_here) warn_of_other_records(scan, name);
    return json_skip_value(scan, 1);
}

static bool take_document(void *context, bool has_key) {
    (void)has_key;
    record_reader *reader = context;
    int first = json_peek(reader->scan);
    if (first == '[') return take_record_array(reader);
    if (first == '{' && reader->is_wrapped) return json_walk(reader->scan, take_wrapper_field, reader);
    return take_record(reader, false);
}

/* ---- Sampling and reading the records ---- */

/* Tallies the records in the window. The walk usually fails at a record that the window cuts off. That
 * failure is ignored, and real errors are found again by the second walk. The caller frees the columns. */
static record_reader sample_records(const scanner *scan, bool is_wrapped, size_t max_records) {
    source window;
    scanner copy = json_sampler(scan, &window);
    record_reader sample = {
        .scan = &copy, .is_sampling = true, .is_wrapped = is_wrapped, .max_records = max_records};
    if (!json_walk_file(&copy, true, take_document, &sample) && sample.records == 0) sample.records = 1;
    sample.scan = NULL;
    return sample;
}

/* Samples the records. A file with a single object is a wrapper if that object contains an array of records,
 * and is otherwise one record. */
static record_reader survey_records(const scanner *scan, size_t max_records) {
    record_reader plain = sample_records(scan, false, max_records);
    text_span top = trimmed(line_from(scan->in->at, scan->in->end));
    if (plain.records > 1 || !starts_with(top, "{")) return plain;
    record_reader wrapped = sample_records(scan, true, max_records);
    wrapped.is_wrapped = wrapped.columns.count > 0;
    free(wrapped.is_wrapped ? plain.columns.items : wrapped.columns.items);
    return wrapped.is_wrapped ? wrapped : plain;
}

static bool choose_keys(read_state *state, const scanner *scan, const record_reader *sample,
                        column_choice *chosen) {
    return choose_columns(state, scan->in->name, "JSON records", sample->columns.items, sample->columns.count,
                          false, chosen);
}

/* Copies a key out of the window, and ends it with a zero byte. The caller frees the copy. */
static text_span copy_key(text_span key) {
    return (text_span){memcpy(allocate(key.size + 1, 1), key.at, key.size), key.size};
}

static bool read_records(scanner *scan, const record_reader *sample, const json_node *records) {
    column_choice chosen = {0};
    if (sample->columns.count == 0)
        return fail("%s: the file has no JSON records; try: %s", scan->in->name,
                    SUGGEST(scan->state, {"--format", DROP_OPTION}));
    if (!choose_keys(scan->state, scan, sample, &chosen)) return false;
    if (chosen.value == chosen.group)
        return fail("%s: --column and --group-by name the same key", scan->in->name);
    record_reader reader = {.scan = scan,
                            .is_wrapped = sample->is_wrapped,
                            .value_key = copy_key(sample->columns.items[chosen.value].name),
                            .has_lists = chosen.has_lists,
                            .records_node = records,
                            .groups.first_value = scan->first_value};
    if (scan->state->group_by) reader.group_key = copy_key(sample->columns.items[chosen.group].name);
    scan->kind = chosen.kind;
    bool ok = json_walk_file(scan, false, take_document, &reader) &&
              (make_group_lists(&reader.groups, &scan->state->sink) || fail_on_line(scan));
    /* choose_columns has named the sample's other keys. This covers keys that appear only later. */
    if (reader.has_other_keys)
        note_left_behind(&scan->state->account, LEFT_COLUMNS, "the records' other keys");
    free((void *)reader.value_key.at);
    free((void *)reader.group_key.at);
    free_groups(&reader.groups);
    return ok;
}

/* ---- Choosing the reader ---- */

static const json_step every = {.type = STEP_EVERY};

/* Returns whether the first value inside any leading [ is an object. */
static bool starts_with_object(const scanner *scan) {
    const char *at = (const char *)scan->in->at;
    return at[strspn(at, "[ \t\r\n")] == '{';
}

/* Returns whether an option was given that is not a column's number. */
static bool has_named_option(const read_state *state) {
    return (state->column && !column_number(state->column)) ||
           (state->group_by && !column_number(state->group_by));
}

/* Returns the node of the records that the sample has tallied. */
static const json_node *node_of_records(const json_outline *outline, const record_reader *sample) {
    const json_node *root = outline_root(outline), *elements = outline_child(outline, root, every);
    for (const json_node *field = root->first_child; sample->is_wrapped && field;
         field = field->next_sibling) {
        const json_node *records = outline_child(outline, field, every);
        if (field->arrays > 0 && records && records->objects > 0) return records;
    }
    return root->objects == 0 && elements ? elements : root;
}

/* Returns whether the node is a field of objects that fill an array, or is below such a field. Only arrays at
 * or below `top` count. */
static bool is_in_array_of_records(const json_node *node, const json_node *top) {
    for (node = node->parent; node && node != top && node->parent; node = node->parent)
        if (node->step.type == STEP_EVERY && node->objects > 0 && node->parent->arrays > 0) return true;
    return false;
}

/* Returns whether the file has an array of records. An empty array in a nested object counts, because a reply
 * without results has one. */
static bool has_array_of_records(const json_outline *outline) {
    for (size_t i = 1; i < outline->nodes.count; i++) {
        const json_node *node = outline->nodes.items[i];
        if (is_in_array_of_records(node, NULL) ||
            (node->arrays > 0 && node->longest == 0 && node->parent->parent))
            return true;
    }
    return false;
}

/* The candidates of an outline, apart from those at or below one node. */
typedef struct {
    size_t count;
    const json_node *fullest; /* the candidate with the most values, or NULL */
} json_candidates;

static json_candidates candidates_outside(const json_outline *outline, const json_node *excluded) {
    json_candidates candidates = {0};
    for (size_t i = 0; i < outline->nodes.count; i++) {
        const json_node *node = outline->nodes.items[i];
        if (!is_candidate(outline, node, false) || is_within(node, excluded)) continue;
        if (candidates.count++ == 0 || node->filled > candidates.fullest->filled) candidates.fullest = node;
    }
    return candidates;
}

/* Returns whether a node is or contains the values of a list. */
static bool has_list_values(const json_outline *outline, const json_node *node) {
    for (const json_node *child = node->first_child; child; child = child->next_sibling)
        if (has_list_values(outline, child)) return true;
    return node->parent && node->parent->arrays > 0 && node->step.type == STEP_EVERY && node->filled > 0;
}

/* Returns whether some of a node's repeated objects have several fields of lists, as two series of
 * {"times": [...], "values": [...]} do. Read as brackets, the two sorts of list would alternate. */
static bool repeats_several_lists(const json_outline *outline, const json_node *node) {
    size_t lists = 0;
    for (const json_node *field = node->first_child; node->objects > 1 && field; field = field->next_sibling)
        if (field->step.type == STEP_KEY && has_list_values(outline, field))
            lists += field->arrays + field->objects;
    return lists > node->objects;
}

/* Returns whether the file is only named lists of values, apart from some fields of text. */
static bool suits_brackets(const json_outline *outline, const json_node *records) {
    bool has_values = false, has_empty_list = false;
    for (size_t i = 1; i < outline->nodes.count; i++) {
        const json_node *node = outline->nodes.items[i];
        bool is_element = node->step.type != STEP_KEY && node->parent->arrays > 0;
        if (is_element ? node->filled > 0 && kind_of_node(node) == NO_KIND
                       : node->filled > node->quoted && node->of_kind[KIND_INTEGER] + node->fractions > 0)
            return false;
        bool is_in_records = outline->documents > 1 || is_in_array_of_records(node, NULL);
        if (!is_element && is_in_records && kind_of_node(node) != NO_KIND && node->parent != records)
            return false;
        if (has_mixed_rows(outline, node) || (is_in_records && has_rows(outline, node))) return false;
        has_values |= is_element && node->filled > 0;
        has_empty_list |= node->arrays > 0 && node->longest == 0;
    }
    for (size_t i = 0; i < outline->nodes.count; i++)
        if (repeats_several_lists(outline, outline->nodes.items[i])) return false;
    return has_values || (has_empty_list && candidates_outside(outline, NULL).count == 0);
}

/* Warns if named lists contain short rows, as {"prices": [[1930000000, 7], [1930000060, 9]]} does. */
static void warn_of_named_rows(const scanner *scan, const json_outline *outline) {
    enum { WIDEST_LIKELY_ROW = 3 };
    for (size_t i = 0; i < outline->nodes.count && !scan->state->has_explicit_format; i++) {
        const json_node *node = outline->nodes.items[i];
        if (node->step.type != STEP_INDEX || !is_candidate(outline, node, false) ||
            node->parent->longest > WIDEST_LIKELY_ROW)
            continue;
        add_warning(&scan->state->account,
                    "%s: each row of %s was read as a list, but the rows may be a table; --format brackets "
                    "keeps the lists; to read one column, try: %s",
                    scan->in->name, counted(node->parent->longest, "value"),
                    suggest_node(scan, outline, node));
        return;
    }
}

/* Returns whether the sample looks like records, as opposed to named lists. */
static bool looks_like_records(const read_state *state, const record_reader *sample) {
    return sample->columns.count > 0 && (names_a_column(state) || sample->numbers > 0 || sample->arrays == 0);
}

bool has_records(const scanner *scan) {
    const read_state *state = scan->state;
    /* The first few records usually decide, since more records cannot undo a key or a number. */
    record_reader glance = survey_records(scan, GLANCED_RECORDS);
    free(glance.columns.items);
    if (glance.columns.count > 0 && (names_a_column(state) || glance.numbers > 0)) return true;
    record_reader sample = survey_records(scan, MAX_SAMPLED_RECORDS);
    free(sample.columns.items);
    if (looks_like_records(state, &sample)) return true;
    if (names_a_column(state) ? !has_named_option(state) : !starts_with_object(scan)) return false;
    json_outline outline = outline_json(scan);
    bool needs_path =
        !outline.is_other_text &&
        (names_a_column(state) || !suits_brackets(&outline, node_of_records(&outline, &sample)));
    if (!needs_path && !outline.is_other_text) warn_of_named_rows(scan, &outline);
    free_outline(&outline);
    return needs_path;
}

/* Returns whether a field can be read as a column. An object counts as a list only if it is flat, and has
 * numbers for keys, as pandas writes a column, or is the only one, or has several members and was named by
 * the user. MongoDB's {"$date": ...} is never a list. */
static bool is_plain_field(const scanner *scan, const json_outline *outline, const json_node *field) {
    if (has_mixed_rows(outline, field)) return false;
    size_t members = 0;
    for (const json_node *child = field->first_child; child; child = child->next_sibling) {
        if (child->arrays + child->objects > 0) return false;
        if (child->step.type != STEP_KEY) continue;
        if (starts_with(child->step.key, "$") || (child->filled > 0 && kind_of_node(child) == NO_KIND))
            return false;
        members++;
    }
    if (members == 0) return true;
    return field->objects == 1 ? field->parent == outline_root(outline) && outline->documents == 1
                               : members > 1 && scan->state->column;
}

static bool is_flat(const json_outline *outline, const json_node *records) {
    for (size_t i = 1; i < outline->nodes.count; i++) {
        const json_node *node = outline->nodes.items[i];
        if (node != records && node->parent != records && (node->filled > 0 || node->objects > 0))
            return false;
    }
    return true;
}

static const json_node *field_of(const json_outline *outline, const json_node *records, text_span key) {
    return outline_child(outline, records, (json_step){.type = STEP_KEY, .key = key});
}

/* Returns whether a column that was chosen without --column may be read. A field of a lone object never wins
 * over nested data. A column of records does, with a warning if nested records have more values. */
static bool accept_guessed_field(const scanner *scan, const json_outline *outline, const json_node *field) {
    const json_node *rival = candidates_outside(outline, field).fullest, *records = field->parent;
    const json_node *elements = outline_child(outline, field, every);
    size_t values = elements ? elements->filled : field->filled;
    if (field->fractions > 0 && kind_of_node(field) == NO_KIND && rival) return false;
    if (records == outline_root(outline) && outline->documents == 1 && values <= 1)
        return !has_array_of_records(outline) && (!rival || rival->parent == records);
    if (!rival || rival->filled <= values) return true;
    if (values <= 1 && !is_within(rival, records)) return false;
    if (is_in_array_of_records(rival, records) || !is_within(rival, records))
        add_warning(&scan->state->account,
                    "%s: '%s' was read, but '%s' has more values; to read those, try: %s", scan->in->name,
                    printable(path_of_node(outline, field)), printable(path_of_node(outline, rival)),
                    suggest_node(scan, outline, rival));
    return true;
}

/* Returns whether the records' top-level keys are enough to read the file, or to explain why it is
 * refused. */
static bool suits_records(const scanner *scan, const json_outline *outline, const record_reader *sample) {
    read_state trial = *scan->state;
    column_choice chosen = {0};
    if (sample->columns.count == 0)
        return outline->is_other_text || (!names_a_column(&trial) && !starts_with_object(scan));
    if (trial.mode != TEXT_RECORDS && !looks_like_records(&trial, sample)) return false;
    const json_node *records = node_of_records(outline, sample);
    if (!choose_keys(&trial, scan, sample, &chosen)) {
        bool is_flat_file = is_flat(outline, records);
        if (!has_named_option(&trial)) return outline->is_other_text || is_flat_file;
        const char *options =
            say("%s%s", trial.column ? trial.column : "", trial.group_by ? trial.group_by : "");
        return is_flat_file && !strpbrk(options, ".[") && !(outline->is_partial && trial.column);
    }
    if (outline->is_other_text) return true;
    const json_node *field = field_of(outline, records, sample->columns.items[chosen.value].name);
    const json_node *key =
        trial.group_by ? field_of(outline, records, sample->columns.items[chosen.group].name) : NULL;
    if (key && key->arrays + key->objects > 0) return false;
    return !field || (is_plain_field(scan, outline, field) &&
                      (trial.column || accept_guessed_field(scan, outline, field)));
}

/* Reads nested JSON without --column, which is possible if only one path has values. */
static bool read_only_path(scanner *scan, const json_outline *outline, const json_node *records) {
    json_path group = {0};
    if (scan->state->group_by && !parse_json_path(outline, scan->state->group_by, records, &group))
        group.node = NULL;
    json_candidates candidates = candidates_outside(outline, group.node);
    const json_node *node = candidates.fullest;
    bool is_sure = candidates.count == 1 && node->step.type != STEP_INDEX &&
                   (node->filled > 1 || !(outline->is_partial || has_array_of_records(outline)));
    if (is_sure) return scan_json_path(scan, outline, path_of_node(outline, node), records);
    return refuse_with_paths(
        scan, outline, NULL,
        candidates.count > 1   ? "the JSON has values at several paths, so one must be chosen"
        : candidates.count > 0 ? "the JSON is nested, and its data may not be at the only path with values"
                               : "the JSON is valid, but has no column of integers");
}

bool scan_records(scanner *scan) {
    record_reader sample = survey_records(scan, MAX_SAMPLED_RECORDS);
    json_outline outline = outline_json(scan);
    const json_node *records = node_of_records(&outline, &sample);
    const char *column = scan->state->column;
    bool ok = scan->state->columns                     ? scan_json_columns(scan, &outline, records)
              : suits_records(scan, &outline, &sample) ? read_records(scan, &sample, records)
              : column                                 ? scan_json_path(scan, &outline, column, records)
                                                       : read_only_path(scan, &outline, records);
    free_outline(&outline);
    free(sample.columns.items);
    return ok;
}
