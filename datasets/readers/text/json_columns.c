/* Reads several paths of a JSON file in one walk, for --all-columns and a repeated --column.
 *
 * The outline (json_outline.h) is the tree of the paths in a sample from the start of the file. Under
 * --all-columns, every path with scalars is a column. The walk adds a node for each path that the sample
 * lacked, so even a key that first appears in the last record is read. json_select.c describes how lists are
 * formed, and defines the scope of --group-by. column_set.h defines the lead state.
 *
 * A missing key costs nothing during the walk. Each node counts its visits, and a column's nulls follow from
 * those counts at the end: if 7 of 10 records have the key "a", and one of its 7 values is null, then "a"
 * has 3 + 1 nulls. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/json_paths.h"
#include "datasets/readers/text/rows.h"

typedef struct {
    scanner scan; /* a scanner whose read_state is the column's, and not the lead */
    row_groups groups;
    const json_node *node;
} json_column;

typedef struct {
    json_column **items;
    size_t count;
} json_column_list;

/* What the walk knows about one node of the outline. */
typedef struct {
    bool is_wanted;  /* a path of --column or --group-by goes through the node */
    bool iterates;   /* such a path continues with [] */
    bool has_rows;   /* under --all-columns, each position of the node's arrays is a column */
    bool is_decided; /* open_column has made a column of the node, or has left the node out */
    json_column *column;
    json_column_list lists;  /* the columns that get a list for each of the node's arrays */
    size_t visits;           /* all values at this path, including nulls */
    size_t filled;           /* the scalars that are not null */
    size_t containers;       /* the arrays and objects */
    size_t iterated;         /* the containers whose items went to the child [] */
    size_t parent_container; /* the parent's `containers` at the latest visit; detects duplicate keys */
    const char *problem;     /* why no column at or below the node can be read, or NULL */
    uint64_t problem_line;
} path_state;

typedef struct {
    scanner *scan;
    json_outline *outline;
    bool reads_all;           /* --all-columns was given */
    bool is_wrapper_document; /* the file is one document around records, so a path without [] is no column */
    bool has_shortened_path;  /* an option left out the steps to the wrapped records */
    path_state *paths;        /* by the nodes' numbers */
    json_column_list columns;
    const json_node *group, *scope; /* the nodes of the key of --group-by and of its scope, or NULL */
    bool has_group_key;             /* the key of the scope's current element has been read */
    row_groups groups;
    size_t scalars; /* the non-null scalars so far, counted to check the memory use at intervals */
} columns_reader;

static const json_step every_step = {.type = STEP_EVERY};

/* ---- Columns ---- */

/* Returns the node of the last [] on the way to `node`, or the root if there is none. */
static const json_node *innermost_element(const json_node *node) {
    while (node->parent && node->step.type != STEP_EVERY) node = node->parent;
    return node;
}

/* Converts a node's counts to a column_tally, from which admit_column decides whether to read the column. */
static column_tally tally_of(const json_node *node, const cell_syntax *syntax) {
    column_tally tally = {.syntax = syntax,
                          .filled = node->filled,
                          .fractions = node->fractions,
                          .decimals = node->decimals,
                          .has_leading_zeros = node->has_leading_zeros,
                          .first = {(const uint8_t *)node->samples[0], strlen(node->samples[0])}};
    memcpy(tally.of_kind, node->of_kind, sizeof tally.of_kind);
    cell_syntax own = syntax_for_cell(syntax, tally.first);
    if (own.has_decimals || own.is_hex) {
        /* The outline counts the values that need --decimals or --hex as integers. */
        tally.of_kind[KIND_INTEGER] -= node->in_syntax;
        tally.of_kind[kind_demanded_by(&own)] += node->in_syntax;
    }
    if (equals_ignoring_case(tally.first, "true") || equals_ignoring_case(tally.first, "false"))
        tally.type = "booleans";
    return tally;
}

/* Makes a column of the node, or leaves the node out, which is not a failure. `option` is the value of
 * --column, or NULL under --all-columns. */
static bool open_column(columns_reader *reader, const json_node *node, const char *option) {
    const read_state *lead = reader->scan->state;
    if (lead->columns->count >= MAX_COLUMNS)
        return refuse_line(reader->scan, "the JSON has more than %d paths; name some with --column",
                           MAX_COLUMNS);
    reader->paths[node->number].is_decided = true;
    const char *key = option && !column_number(option) ? option : path_of_node(reader->outline, node);
    const json_node *element = innermost_element(node);
    read_state *state = state_of_column(lead, option ? option : key, printable(key));
    column_tally tally = tally_of(node, reader->scan->syntax);
    if (reader->reads_all && reader->is_wrapper_document && !element->parent)
        leave_out_column(lead, state, "a single value");
    if (reader->scope && !is_within(node, reader->scope) && !state->left_out_reason)
        return fail("%s: the path has no single key of --group-by", reader->scan->in->name) ||
               give_up_column(lead, state);
    if (!admit_column(lead, state, &tally)) return true;

    json_column *column = allocate(1, sizeof *column);
    *column = (json_column){start_column_scanning(reader->scan, state),
                            {.first_value = state->sink.data.count, .leader = &reader->groups},
                            node};
    state->description = say("path '%s' of JSON%s", state->account.column_name,
                             lead->group_by ? say(", grouped by '%s'", printable(lead->group_by)) : "");
    reader->paths[node->number].column = column;
    APPEND(reader->columns, column);
    if (reader->group || !element->parent) return true;
    /* The arrays that ended before the column's first value are its empty lists. */
    path_state *array = &reader->paths[element->parent->number];
    APPEND(array->lists, column);
    for (size_t i = 0; i < array->iterated; i++)
        if (!end_scanned_list(&column->scan)) return false;
    return true;
}

/* Returns whether the column exists and has not been left out. */
static bool is_active(const json_column *column) {
    return column && !column->scan.state->left_out_reason;
}

/* Returns the number of places where the path to the node ends early or in a null. */
static size_t count_nulls(const columns_reader *reader, const json_node *node) {
    size_t nulls = reader->paths[node->number].visits - reader->paths[node->number].filled;
    for (; node->parent; node = node->parent) {
        const path_state *parent = &reader->paths[node->parent->number];
        nulls += parent->visits -
                 (node->step.type == STEP_EVERY ? parent->iterated : reader->paths[node->number].visits);
    }
    return nulls;
}

static bool finish_column(columns_reader *reader, json_column *column) {
    scanner *scan = &column->scan;
    for (const json_node *node = column->node; node; node = node->parent) {
        const path_state *path = &reader->paths[node->number];
        if (!path->problem) continue;
        scan->line = path->problem_line;
        return refuse_line(scan, "'%s' %s", printable(path_of_node(reader->outline, node)), path->problem);
    }
    scan->state->account.skipped[SKIPPED_NULL] += count_nulls(reader, column->node);
    return (make_group_lists(&column->groups, &scan->state->sink) || fail_on_line(scan)) &&
           finish_column_scanning(scan);
}

/* ---- The walk ---- */

/* An array or object that is being walked. */
typedef struct {
    columns_reader *reader;
    json_node *node;
    json_node *previous; /* the node of the latest item, or NULL */
    size_t depth, items;
    bool iterates; /* the items go to the child [] */
} columns_level;

static bool visit(columns_reader *reader, json_node *node, size_t depth);

static void note_problem(const columns_reader *reader, path_state *path, const char *problem) {
    if (path->problem) return;
    path->problem = problem;
    path->problem_line = reader->scan->line;
}

static bool visit_scalar(columns_reader *reader, const json_node *node) {
    scanner *scan = reader->scan;
    path_state *path = &reader->paths[node->number];
    text_cell word;
    if (!json_take_scalar(scan, &word)) return false;
    if (is_missing(word.text) || (!word.quoted && equals_word(word.text, "None"))) return true;
    if (!node->parent)
        return refuse_line(scan, "found '%s' among the records, but it is not an object; remove it",
                           excerpt(word.text.at, word.text.size));
    path->filled++;
    if (path->containers > 0 || (!reader->reads_all && !path->column))
        note_problem(reader, path, "is a single value here, and not an array or object");
    if (reader->reads_all && !path->is_decided && !open_column(reader, node, NULL)) return false;
    if (++reader->scalars % ROWS_PER_SIZE_CHECK == 0 && !check_columns_size(scan->state))
        return fail_on_line(scan);
    if (!is_active(path->column)) return true;

    scanner *own = &path->column->scan;
    own->line = scan->line;
    uint64_t value;
    bool is_plain =
        takes_integers(own) && !word.quoted && scan_digits(word.text.at, &value) == word.text.size;
    return (is_plain ? collect(&own->state->sink, value) || fail_on_line(own) : take_cell(own, word)) ||
           give_up_column(scan->state, own->state);
}

/* Reads the next element of an array or member of an object. Under --all-columns, an object whose first key
 * is a number may be a map, as in the outline: its numbered members go to the child []. */
static bool visit_item(void *context, bool has_key) {
    columns_level *level = context;
    columns_reader *reader = level->reader;
    json_step step = {.type = STEP_INDEX, .index = level->items++};
    bool is_element = level->iterates;
    const char *wrapper_key = NULL;
    if (has_key) {
        text_cell key;
        if (!json_take_scalar(reader->scan, &key)) return false;
        if (step.index == 0 && reader->reads_all) level->iterates = starts_map(level->node, key.text);
        is_element = level->iterates && !(reader->reads_all && is_named_member(key.text));
        if (reader->has_shortened_path && !level->node->parent)
            wrapper_key = excerpt(key.text.at, key.text.size);
        step = (json_step){.type = STEP_KEY, .key = key.text};
    }
    json_node *child =
        outline_next_child(reader->outline, level->node, level->previous, is_element ? every_step : step);
    if (!child && reader->reads_all)
        return refuse_line(reader->scan,
                           "the JSON has too many paths, or too long a key; name some paths with --column");
    level->previous = child;
    if (has_key && !json_take_colon(reader->scan)) return false;
    if (!child || !(reader->reads_all || reader->paths[child->number].is_wanted)) {
        if (wrapper_key && opens_records(reader->scan)) warn_of_other_records(reader->scan, wrapper_key);
        return json_skip_value(reader->scan, level->depth);
    }

    path_state *path = &reader->paths[child->number];
    size_t parent_container = reader->paths[level->node->number].containers;
    if (!is_element && path->parent_container == parent_container) {
        /* A duplicate on the path of --group-by makes the group of every column ambiguous. */
        if (is_within(reader->group, child))
            return refuse_line(reader->scan, "'%s' occurs twice in a record; remove one",
                               printable(path_of_node(reader->outline, child)));
        note_problem(reader, path, "occurs twice in a record; remove one");
        return json_skip_value(reader->scan, level->depth);
    }
    path->parent_container = parent_container;
    return visit(reader, child, level->depth);
}

static bool visit_container(columns_reader *reader, json_node *node, size_t depth, bool is_array) {
    if (depth == MAX_BRACKET_DEPTH) return json_skip_value(reader->scan, depth); /* which refuses it */
    path_state *path = &reader->paths[node->number];
    path->containers++;
    if (path->filled > 0 || path->column)
        note_problem(reader, path, "is an array or object here, and not a single value");
    columns_level level = {.reader = reader,
                           .node = node,
                           .depth = depth + 1,
                           .iterates = reader->reads_all ? is_array && !path->has_rows : path->iterates};
    if (!json_walk(reader->scan, visit_item, &level)) return false;
    if (!level.iterates) return true;
    path->iterated++;
    for (size_t i = 0; i < path->lists.count; i++)
        if (is_active(path->lists.items[i]) && !end_list(&path->lists.items[i]->scan.state->sink))
            return fail_on_line(reader->scan);
    return true;
}

/* Assigns the values of the scope's element to the group of its key. */
static bool end_scope_element(columns_reader *reader) {
    bool ok = reader->has_group_key || select_group(&reader->groups, NULL, 0);
    reader->has_group_key = false;
    for (size_t i = 0; ok && i < reader->columns.count; i++) {
        json_column *column = reader->columns.items[i];
        ok = !is_active(column) || end_group_row(&column->groups, &column->scan.state->sink);
    }
    return ok || fail_on_line(reader->scan);
}

/* Reads the next value, which is at the path of `node` and inside `depth` brackets. */
static bool visit(columns_reader *reader, json_node *node, size_t depth) {
    int first = json_peek(reader->scan);
    reader->paths[node->number].visits++;
    if (node == reader->group && json_opens(first))
        return refuse_line(reader->scan,
                           "the key of --group-by is an array or object here; give a path into it");
    reader->has_group_key |= node == reader->group;
    bool ok = node == reader->group ? json_select_group(reader->scan, &reader->groups)
              : json_opens(first)   ? visit_container(reader, node, depth, first == '[')
                                    : visit_scalar(reader, node);
    return ok && (node != reader->scope || end_scope_element(reader));
}

static bool visit_document(void *context, bool has_key) {
    (void)has_key;
    columns_reader *reader = context;
    return visit(reader, outline_root(reader->outline), 0);
}

/* ---- Before and after the walk ---- */

/* Returns the field of the records that an option names in another letter case or by its number, or NULL. */
static const json_node *find_field(const json_node *records, const char *option) {
    size_t position = 0;
    for (const json_node *field = records->first_child; field; field = field->next_sibling)
        if (field->step.type != STEP_EVERY &&
            (++position == column_number(option) || equals_ignoring_case(field->step.key, option)))
            return field;
    return NULL;
}

/* Returns the node that an option names, and adds the node if the sample lacks it. If "a" holds arrays, then
 * "a" means "a[]". Fails and returns NULL if the option is not a path, names the root, selects one document
 * with [N], or does not fit in the outline. */
static const json_node *node_for(columns_reader *reader, const char *option, const json_node *records) {
    json_path path;
    if (!parse_json_path(reader->outline, option, records, &path)) return NULL;
    const json_node *field = path.node ? NULL : find_field(records, option);
    reader->has_shortened_path |= path.is_shortened || (field && records->parent && records->parent->parent);
    if (field && !parse_json_path(reader->outline, path_of_node(reader->outline, field), NULL, &path))
        return NULL;
    json_node *node = path.has_document ? NULL : outline_root(reader->outline);
    for (size_t i = 0; node && i < path.count; i++)
        node = outline_next_child(reader->outline, node, NULL, path.steps[i]);
    while (node && node->filled == 0 &&
           (node->arrays > 0 || outline_child(reader->outline, node, every_step)))
        node = outline_next_child(reader->outline, node, NULL, every_step);
    if (!node || !node->parent) set_failure("such a path works only as a single --column");
    return node && node->parent ? node : NULL;
}

/* Marks the path of an option as wanted, and stores its node. The walk can take each value only once, so a
 * path must not lead through another one's end, or through a key or position that another one's [] covers. */
static bool mark_wanted_path(columns_reader *reader, const char *option, const json_node *records,
                             const json_node **end) {
    *end = node_for(reader, option, records);
    if (!*end)
        return refuse_with_paths(reader->scan, reader->outline, NULL,
                                 say("'%s' cannot be read, because %s", printable(option), failure()));
    bool overlaps = reader->paths[(*end)->number].is_wanted;
    for (const json_node *node = *end; node->parent; node = node->parent) {
        const path_state *parent = &reader->paths[node->parent->number];
        overlaps |= parent->column || node->parent == reader->group ||
                    (parent->is_wanted && parent->iterates != (node->step.type == STEP_EVERY));
    }
    for (const json_node *node = *end; node; node = node->parent) {
        reader->paths[node->number].is_wanted = true;
        if (node->parent) reader->paths[node->parent->number].iterates = node->step.type == STEP_EVERY;
    }
    return !overlaps || fail("%s: the path '%s' overlaps another path of --column or --group-by; read them "
                             "separately",
                             reader->scan->in->name, printable(option));
}

/* Opens a column for each path that has values in the sample, so that the columns have the file's order. */
static bool open_sampled_columns(columns_reader *reader) {
    const json_outline *outline = reader->outline;
    for (size_t i = 0; i < outline->nodes.count; i++) {
        const json_node *node = outline->nodes.items[i];
        reader->paths[i].has_rows = has_rows(outline, node);
        reader->is_wrapper_document |=
            outline->documents == 1 && node->step.type == STEP_EVERY && node->objects + node->arrays > 0;
    }
    for (size_t i = 1; i < outline->nodes.count; i++) {
        const json_node *node = outline->nodes.items[i];
        /* The sample has both [] and [N] below an array. The walk visits [N] in rows, and otherwise []. */
        bool is_walked = node->step.type == STEP_KEY ||
                         reader->paths[node->parent->number].has_rows == (node->step.type == STEP_INDEX);
        if (is_walked && node->filled > 0 && node != reader->group && !open_column(reader, node, NULL))
            return false;
    }
    return true;
}

static bool open_columns(columns_reader *reader, const json_node *records) {
    const read_state *lead = reader->scan->state;
    words wanted = lead->columns->wanted;
    if (lead->group_by) {
        const json_node *group;
        if (!mark_wanted_path(reader, lead->group_by, records, &group)) return false;
        reader->group = group;
        reader->scope = innermost_element(group);
    }
    for (size_t i = 0; i < wanted.count; i++) {
        const json_node *node;
        if (!mark_wanted_path(reader, wanted.items[i], records, &node) ||
            !open_column(reader, node, wanted.items[i]))
            return false;
    }
    return !reader->reads_all || open_sampled_columns(reader);
}

/* Under --all-columns, opens the paths that had only nulls or only empty arrays. Such a column is reported as
 * left out, unless another file of the table has values for it. */
static bool open_empty_columns(columns_reader *reader) {
    for (size_t i = 1; reader->reads_all && i < reader->outline->nodes.count; i++) {
        json_node *node = reader->outline->nodes.items[i];
        const path_state *path = &reader->paths[i];
        if (path->iterated > 0) outline_next_child(reader->outline, node, NULL, every_step);
        bool was_reached = path->visits > 0 || (node->step.type == STEP_EVERY &&
                                                reader->paths[node->parent->number].iterated > 0);
        if (was_reached && path->containers == 0 && !path->is_decided && node != reader->group &&
            !open_column(reader, node, NULL))
            return false;
    }
    return true;
}

/* Returns whether the path names a key or position that no object or array on the way has. A path that
 * only runs into nulls or empty arrays, as a[] does in {"a": []}, is not absent. */
static bool is_absent(const columns_reader *reader, const json_node *node) {
    while (node->parent && reader->paths[node->number].visits == 0) {
        const path_state *parent = &reader->paths[node->parent->number];
        if (parent->visits > 0) return node->step.type != STEP_EVERY && parent->containers > 0;
        node = node->parent;
    }
    return false;
}

static bool finish_columns(columns_reader *reader) {
    const read_state *lead = reader->scan->state;
    if (reader->group && is_absent(reader, reader->group))
        return fail("%s: there is no column '%s' to group by; try: %s", reader->scan->in->name,
                    printable(lead->group_by), SUGGEST(lead, {"--group-by", DROP_OPTION}));
    for (size_t i = 0; i < reader->columns.count; i++) {
        json_column *column = reader->columns.items[i];
        read_state *state = column->scan.state;
        if (!reader->reads_all && is_absent(reader, column->node))
            return refuse_with_paths(reader->scan, reader->outline, NULL,
                                     say("there is no column '%s'", state->account.column_name));
        if (is_active(column) && !finish_column(reader, column) && !give_up_column(lead, state)) return false;
    }
    return true;
}

bool scan_json_columns(scanner *scan, json_outline *outline, const json_node *records) {
    if (outline->is_other_text && records->objects == 0)
        return fail("%s: several columns can be read from tables and JSON, but this is other text in "
                    "brackets; read one column at a time",
                    scan->in->name);
    columns_reader reader = {.scan = scan,
                             .outline = outline,
                             .reads_all = scan->state->columns->wanted.count == 0,
                             .paths = allocate(MAX_JSON_NODES, sizeof(path_state))};
    bool ok = open_columns(&reader, records) && json_walk_file(scan, false, visit_document, &reader) &&
              open_empty_columns(&reader) && finish_columns(&reader);
    for (size_t i = 0; i < reader.columns.count; i++) {
        free_groups(&reader.columns.items[i]->groups);
        free(reader.columns.items[i]);
    }
    for (size_t i = 0; i < outline->nodes.count; i++) free(reader.paths[i].lists.items);
    free(reader.columns.items);
    free(reader.paths);
    free_groups(&reader.groups);
    return ok;
}
