/* Reads the values at one path of a JSON file, in a single pass and without storing the document.
 *
 * The walk descends only into the items that the next step of --column or --group-by selects, and skips all
 * others. A *document* is a value at the top level of the file, such as one line of JSON Lines.
 *
 * Without --group-by, each array that the path's last [] iterates over becomes one list.
 *
 * With --group-by, the *scope* is the last [] that both paths share, or else the document. Each element of
 * the scope has one key. The key is applied to the element's values when the element ends, so the key may
 * come before or after them. For result[].values[][0] grouped by result[].metric.job, the scope is
 * result[]. */
#include "datasets/readers/text/json_paths.h"

/* The two paths, as indexes and as the bits of a set. */
enum { VALUE_PATH, GROUP_PATH, PATHS };
enum { ON_VALUE_PATH = 1 << VALUE_PATH, ON_GROUP_PATH = 1 << GROUP_PATH };

typedef struct {
    scanner *scan;
    const json_outline *outline;
    json_path paths[PATHS];
    const char *texts[PATHS]; /* as the user wrote them; the second is NULL without --group-by */
    size_t list_depth;        /* the index of the step that makes lists, or SIZE_MAX */
    size_t scope_depth;       /* the number of steps to an element of the scope, or SIZE_MAX without groups */
    size_t documents;         /* the number of documents so far */
    size_t matches[PATHS];    /* the scalars at the end of each path, including nulls */
    size_t missing_values;    /* the places where the next step of the value path selected nothing */
    bool has_group_key;       /* the key of the scope's current element has been read */
    bool has_skipped_values, has_warned_of_type, has_warned_of_name;
    row_groups groups;
} path_reader;

/* An array or object that one or both paths go through. */
typedef struct {
    path_reader *reader;
    size_t depth;
    unsigned active;  /* the set of paths that go through it */
    unsigned matched; /* the set of paths that have selected one of its items */
    size_t items;
    bool is_map; /* the value path takes every member of an object whose first key is a number */
} path_level;

static bool visit(path_reader *reader, size_t depth, unsigned active);

/* ---- The walk ---- */

static void count_missing_value(path_reader *reader) {
    reader->missing_values++;
    note_skipped_text(reader->scan, SKIPPED_EMPTY_CELL, (text_span){reader->scan->in->at, 0});
}

/* Visits an element of the scope, and then assigns the element's values to the group of its key. */
BF_INLINE bool visit_scope_element(path_reader *reader, size_t depth, unsigned active) {
    reader->has_group_key = false;
    if (!visit(reader, depth, active)) return false;
    return ((reader->has_group_key || select_group(&reader->groups, NULL, 0)) &&
            end_group_row(&reader->groups, &reader->scan->state->sink)) ||
           fail_on_line(reader->scan);
}

/* Warns, once per file, if [] takes a member such as "total" along with the numbered members of a map. */
static void check_member(path_level *level, text_span key) {
    path_reader *reader = level->reader;
    const json_path *path = &reader->paths[VALUE_PATH];
    if (level->items == 0)
        level->is_map = path->steps[level->depth].type == STEP_EVERY && !is_named_member(key);
    if (!level->is_map || reader->has_warned_of_name || !is_named_member(key)) return;
    json_path member = *path;
    member.steps[level->depth] = (json_step){.type = STEP_KEY, .key = key};
    warn_of_named_member(reader->scan, key,
                         path_of_steps(outline_root(reader->outline), member.steps, member.count));
    reader->has_warned_of_name = true;
}

static bool visit_item(void *context, bool has_key) {
    path_level *level = context;
    path_reader *reader = level->reader;
    text_cell key = {0};
    if (has_key && !json_take_scalar(reader->scan, &key)) return false;
    unsigned selected = 0;
    for (unsigned path = 0; path < PATHS; path++) {
        if (!(level->active >> path & 1)) continue;
        const json_step *step = &reader->paths[path].steps[level->depth];
        bool is_match =
            step->type == STEP_EVERY || (has_key ? step->type == STEP_KEY && spans_equal(key.text, step->key)
                                                 : step->type == STEP_INDEX && step->index == level->items);
        if (is_match && step->type == STEP_KEY && level->matched >> path & 1)
            return refuse_line(reader->scan, "a record has the key '%s' twice; remove one",
                               excerpt(key.text.at, key.text.size));
        selected |= (unsigned)is_match << path;
    }
    if (has_key && level->active & ON_VALUE_PATH) check_member(level, key.text);
    const char *wrapper_key = has_key && level->depth == 0 && reader->paths[VALUE_PATH].is_shortened
                                  ? excerpt(key.text.at, key.text.size)
                                  : NULL;
    level->items++;
    level->matched |= selected;
    if (has_key && !json_take_colon(reader->scan)) return false;
    size_t depth = level->depth + 1;
    if (selected && depth == reader->scope_depth) return visit_scope_element(reader, depth, selected);
    if (selected) return visit(reader, depth, selected);
    if (wrapper_key && opens_records(reader->scan)) warn_of_other_records(reader->scan, wrapper_key);
    reader->has_skipped_values = true;
    return json_skip_value(reader->scan, depth);
}

/* Names the type of the value that starts with the byte `first`. */
static const char *type_name(int first) {
    return first == '{' ? "an object" : first == '[' ? "an array" : "a single value";
}

/* Warns, once per file, that data was skipped because its type does not fit the next step. */
static void warn_of_other_type(path_reader *reader, int first) {
    if (reader->has_warned_of_type) return;
    reader->has_warned_of_type = true;
    warn_of_line(reader->scan, reader->scan->line,
                 "the path '%s' cannot continue into %s here, so such places were counted as empty cells",
                 printable(reader->texts[VALUE_PATH]), type_name(first));
}

/* Takes a scalar where a path expects an array or an object. If only a final [] remains of the value path,
 * the scalar is read as an array with one element. Otherwise it counts as an empty cell. */
static bool visit_scalar_within_path(path_reader *reader, size_t depth, unsigned active) {
    scanner *scan = reader->scan;
    text_cell word;
    if (!json_take_scalar(scan, &word)) return false;
    if (!(active & ON_VALUE_PATH)) return true;
    const json_path *path = &reader->paths[VALUE_PATH];
    bool is_null = is_missing(word.text) || (!word.quoted && equals_word(word.text, "None"));
    if (!is_null && depth > 0 && depth + 1 == path->count && path->steps[depth].type == STEP_EVERY) {
        reader->matches[VALUE_PATH]++;
        return take_cell(scan, word) && (depth != reader->list_depth || end_scanned_list(scan));
    }
    if (!is_null && depth == 0 && !word.quoted && !is_value(word.text) && !equals_word(word.text, "true") &&
        !equals_word(word.text, "false"))
        return refuse_line(scan, "'%s' is not JSON; correct or remove it",
                           excerpt(word.text.at, word.text.size));
    if (!is_null) warn_of_other_type(reader, 0);
    count_missing_value(reader);
    return true;
}

/* Fails because a path ends at an array or object instead of a scalar. For --group-by, the message suggests
 * the scalar that is reached by taking the first member at each level, if there is one. */
static bool refuse_non_scalar(const path_reader *reader, unsigned path, int first) {
    const char *problem =
        say("'%s' is %s on line %llu, but %s needs a single value", printable(reader->texts[path]),
            type_name(first), (unsigned long long)reader->scan->line,
            path == GROUP_PATH ? "--group-by" : "--column");
    const json_node *node = reader->paths[path].node;
    if (path == VALUE_PATH) return refuse_with_paths(reader->scan, reader->outline, node, problem);
    while (node && node->arrays + node->objects > 0) {
        node = node->first_child;
        if (node && node->step.type == STEP_EVERY) node = node->next_sibling;
    }
    bool has_suggestion = node && node != reader->paths[path].node && node->filled > 0;
    return fail("%s: %s; try: %s", reader->scan->in->name, problem,
                SUGGEST(reader->scan->state,
                        {"--group-by", has_suggestion ? path_of_node(reader->outline, node) : DROP_OPTION}));
}

/* Appends [] to a path that turns out to end at an array. That is possible until the first value is read. */
static bool extend_into_array(path_reader *reader) {
    json_path *path = &reader->paths[VALUE_PATH];
    if (values_so_far(reader->scan) > 0 || path->count == MAX_BRACKET_DEPTH) return false;
    if (!reader->texts[GROUP_PATH]) reader->list_depth = path->count;
    path->steps[path->count++] = (json_step){.type = STEP_EVERY};
    return true;
}

/* Reads the next value, which the set of paths in `active` has reached after `depth` steps. */
static bool visit(path_reader *reader, size_t depth, unsigned active) {
    scanner *scan = reader->scan;
    int first = json_peek(scan);
    if (active & ON_GROUP_PATH && depth == reader->paths[GROUP_PATH].count) {
        if (json_opens(first)) return refuse_non_scalar(reader, GROUP_PATH, first);
        reader->matches[GROUP_PATH]++;
        reader->has_group_key = true;
        return json_select_group(scan, &reader->groups);
    }
    if (active & ON_VALUE_PATH && depth == reader->paths[VALUE_PATH].count) {
        if (!json_opens(first)) return reader->matches[VALUE_PATH]++, json_collect_scalar(scan, false);
        if (first == '{' || !extend_into_array(reader)) return refuse_non_scalar(reader, VALUE_PATH, first);
    }
    if (!json_opens(first)) return visit_scalar_within_path(reader, depth, active);

    const json_step *step = &reader->paths[VALUE_PATH].steps[depth];
    if (active & ON_VALUE_PATH && step->type == (first == '[' ? STEP_KEY : STEP_INDEX))
        warn_of_other_type(reader, first);
    path_level level = {.reader = reader, .depth = depth, .active = active};
    if (!json_walk(scan, visit_item, &level)) return false;
    if (!(active & ON_VALUE_PATH)) return true;
    if (step->type != STEP_EVERY && !(level.matched & ON_VALUE_PATH)) count_missing_value(reader);
    return depth != reader->list_depth || end_scanned_list(scan);
}

static bool visit_document(void *context, bool has_key) {
    (void)has_key;
    path_reader *reader = context;
    const json_path *path = &reader->paths[VALUE_PATH];
    if (reader->documents++ != path->document && path->has_document) {
        reader->has_skipped_values = true;
        return json_skip_value(reader->scan, 0);
    }
    /* If the user left out a leading [], then an object at the top level is a record without the array around
     * it, and the paths continue from their second step. */
    bool is_bare_record =
        path->skips_top_array && path->steps[0].type == STEP_EVERY && json_peek(reader->scan) == '{';
    size_t depth = is_bare_record ? 1 : 0;
    bool may_have_key = reader->texts[GROUP_PATH] && (!is_bare_record || reader->scope_depth > 0);
    unsigned active = ON_VALUE_PATH | (may_have_key ? ON_GROUP_PATH : 0);
    return depth >= reader->scope_depth ? visit_scope_element(reader, depth, active)
                                        : visit(reader, depth, active);
}

/* ---- Before and after the walk ---- */

static bool steps_equal(json_step left, json_step right) {
    return left.type == right.type && left.index == right.index && spans_equal(left.key, right.key);
}

/* Finds the scope of --group-by. Fails unless each value has at most one key. */
static bool find_scope(path_reader *reader) {
    const json_path *values = &reader->paths[VALUE_PATH], *keys = &reader->paths[GROUP_PATH];
    size_t shared = 0;
    reader->scope_depth = 0;
    for (;
         shared < MIN(values->count, keys->count) && steps_equal(values->steps[shared], keys->steps[shared]);
         shared++)
        if (values->steps[shared].type == STEP_EVERY) reader->scope_depth = shared + 1;
    const char *problem = NULL;
    if (shared == MIN(values->count, keys->count))
        problem = "--column and --group-by name the same key, or one is inside the other";
    for (size_t i = shared; i < keys->count; i++)
        if (keys->steps[i].type == STEP_EVERY)
            problem =
                "the path of --group-by has a [] that --column lacks, so a value would have several keys";
    if (keys->has_document && !(values->has_document && values->document == keys->document))
        problem = "the path of --group-by selects one record of the file, but --column reads other records";
    return !problem || fail("%s: %s; try: %s", reader->scan->in->name, problem,
                            SUGGEST(reader->scan->state, {"--group-by", DROP_OPTION}));
}

static bool parse_paths(path_reader *reader, const json_node *records) {
    for (unsigned path = 0; path < PATHS && reader->texts[path]; path++) {
        const json_node *base = path == GROUP_PATH ? reader->paths[VALUE_PATH].nearest : records;
        if (!parse_json_path(reader->outline, reader->texts[path], base, &reader->paths[path]))
            return refuse_with_paths(
                reader->scan, reader->outline, NULL,
                say("'%s' is not a path, because %s", printable(reader->texts[path]), failure()));
    }
    if (reader->texts[GROUP_PATH]) return find_scope(reader);
    const json_path *values = &reader->paths[VALUE_PATH];
    for (size_t i = values->skips_top_array; i < values->count; i++)
        if (values->steps[i].type == STEP_EVERY) reader->list_depth = i;
    return true;
}

/* Fails if a path selected no value. Empty arrays are accepted. A file with only null or missing values is
 * refused if it is the whole input, and accepted if it is one of several files. */
static bool check_matches(const path_reader *reader) {
    const scanner *scan = reader->scan;
    const char *column = printable(reader->texts[VALUE_PATH]), *input = scan->state->path;
    const json_path *path = &reader->paths[VALUE_PATH];
    bool has_lists = scan->state->sink.data.list_count > scan->first_list;
    bool is_unknown_path = reader->missing_values > 0 ? !path->node : !has_lists && path->has_document;
    bool is_whole_input = strcmp(input, "-") == 0 || strcmp(input, scan->in->name) == 0;
    if (reader->matches[VALUE_PATH] == 0 && is_unknown_path)
        return refuse_with_paths(scan, reader->outline, path->nearest,
                                 say("there is no column '%s'", column));
    if (values_so_far(scan) == 0 && reader->matches[VALUE_PATH] + reader->missing_values > 0 && !has_lists &&
        is_whole_input)
        return refuse_with_paths(scan, reader->outline, NULL,
                                 say("every value of '%s' is null or missing", column));
    if (reader->texts[GROUP_PATH] && reader->matches[GROUP_PATH] == 0 && values_so_far(scan) > 0)
        return fail("%s: there is no column '%s' to group by; try: %s", scan->in->name,
                    printable(reader->texts[GROUP_PATH]), SUGGEST(scan->state, {"--group-by", DROP_OPTION}));
    return true;
}

bool scan_json_path(scanner *scan, const json_outline *outline, const char *column,
                    const json_node *records) {
    read_state *state = scan->state;
    path_reader reader = {.scan = scan,
                          .outline = outline,
                          .texts = {column, state->group_by},
                          .list_depth = SIZE_MAX,
                          .scope_depth = SIZE_MAX,
                          .groups.first_value = scan->first_value};
    bool ok = parse_paths(&reader, records);
    const json_node *node = reader.paths[VALUE_PATH].node;
    state->chosen_column = keep_text(column, strlen(column));
    state->account.column_name = printable(column);
    state->sampled_decimals = node ? node->decimals : 0;
    ok = ok && json_walk_file(scan, false, visit_document, &reader) && check_matches(&reader) &&
         (make_group_lists(&reader.groups, &state->sink) || fail_on_line(scan));
    free_groups(&reader.groups);
    state->description = say("path '%s' of JSON%s", printable(column),
                             state->group_by ? say(", grouped by '%s'", printable(state->group_by)) : "");
    if (ok && node && node->has_leading_zeros) state->account.spellings |= SPELT_PADDED;
    if (reader.has_skipped_values)
        note_left_behind(&state->account, LEFT_COLUMNS, "the values at other paths");
    return ok;
}
