/* Parses and prints paths into JSON, and writes the message that lists a file's paths.
 *
 * A path is a series of steps: .KEY or ["KEY"] for a member, [N] for one element, and [] for every element or
 * member. The first dot is optional. */
#include "datasets/readers/text/json_paths.h"

#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/times.h"

static const json_step every = {.type = STEP_EVERY};

/* ---- Parsing ---- */

static json_step key_step(const char *key, size_t size) {
    return (json_step){.type = STEP_KEY, .key = {(const uint8_t *)key, size}};
}

/* Appends a step and follows it in the outline. For [] on an object, the first member stands for all. */
static bool append_step(const json_outline *outline, json_path *path, json_step step) {
    if (path->count == MAX_BRACKET_DEPTH) return fail("it has more than %d steps", MAX_BRACKET_DEPTH);
    path->steps[path->count++] = step;
    const json_node *parent = path->node;
    path->node = outline_child(outline, parent, step);
    if (!path->node && parent && step.type == STEP_EVERY) path->node = parent->first_child;
    if (!path->node && parent && step.type == STEP_INDEX && step.index < parent->longest)
        path->node = outline_child(outline, parent, every);
    if (path->node) path->nearest = path->node;
    return true;
}

/* Returns the size of the longest key of `node` that starts the text and ends where a step may end, or 0. */
static size_t known_key_size(const json_outline *outline, const json_node *node, const char *text) {
    for (size_t size = strlen(text); size > 0; size--) {
        if (text[size] && !is_one_of((uint8_t)text[size], ".[")) continue;
        const json_node *child = outline_child(outline, node, key_step(text, size));
        if (child && (!text[size] || child->arrays + child->objects > 0)) return size;
    }
    return 0;
}

/* Parses a step in brackets and returns the text after it, or NULL if the step is not valid. */
static const char *parse_brackets(const char *text, json_step *step) {
    const char *start = text + 1, *end = start;
    if (*start == '"') {
        for (end++; *end && *end != '"'; end++) end += *end == '\\' && end[1];
        if (*end != '"' || end[1] != ']') return NULL;
        uint8_t *key = allocate((size_t)(end - start), 1);
        size_t size = json_decode((text_span){(const uint8_t *)start + 1, (size_t)(end - start - 1)}, key);
        *step = key_step(keep_text((const char *)key, size), size);
        free(key);
        return end + 2;
    }
    end += strcspn(start, "]");
    uint64_t index = 0;
    bool is_every = end == start || (end == start + 1 && *start == '*');
    if (!*end ||
        (!is_every && !parse_plain((text_span){(const uint8_t *)start, (size_t)(end - start)}, &index)))
        return NULL;
    *step = is_every ? every : (json_step){.type = STEP_INDEX, .index = MIN(index, SIZE_MAX - 2)};
    return end + 1;
}

static bool append_text(const json_outline *outline, const char *text, json_path *path) {
    while (*text) {
        json_step step;
        if (*text == '.' && !known_key_size(outline, path->node, text)) text++;
        size_t size = known_key_size(outline, path->node, text);
        if (size == 0) size = strcspn(text, ".[");
        if (size > 0) {
            step = key_step(text, size);
            text += size;
        } else if (*text != '[' || !(text = parse_brackets(text, &step))) {
            return fail("its steps must be .KEY, [\"KEY\"], [] or [NUMBER]");
        }
        if (!append_step(outline, path, step)) return false;
    }
    return true;
}

static bool append_node(const json_outline *outline, const json_node *node, json_path *path) {
    return !node->parent ||
           (append_node(outline, node->parent, path) && append_step(outline, path, node->step));
}

/* Parses a path that starts at the node `start`. */
static bool parse_from(const json_outline *outline, const json_node *start, const char *text,
                       json_path *path) {
    const json_node *root = outline_root(outline);
    *path = (json_path){.node = root, .nearest = root};
    path->skips_top_array = start != root && root->arrays > 0;
    path->is_shortened =
        start->parent && start->parent->step.type == STEP_KEY && start->parent->parent == root;
    return append_node(outline, start, path) && append_text(outline, text, path);
}

/* Parses a path whose first step applies to the file, as an array of its documents. */
static bool parse_from_file(const json_outline *outline, const char *text, json_path *path) {
    json_step step;
    const char *rest = *text == '[' ? parse_brackets(text, &step) : NULL;
    if (!rest || step.type == STEP_KEY || !parse_from(outline, outline_root(outline), rest, path))
        return false;
    path->has_document = step.type == STEP_INDEX;
    path->document = step.index;
    return true;
}

/* The meanings of a path are tried in this order, and the first one that the outline has is taken:
 *
 * 1. the path starts at each document, or at each element of a document that is an array of objects;
 * 2. its first [] or [N] applies to the file; for JSON Lines of objects, this meaning comes first;
 * 3. it starts at one of the arrays around `base`, the innermost first.
 *
 * If the outline has none of them, the first meaning is taken, since the path may occur after the sample. */
bool parse_json_path(const json_outline *outline, const char *text, const json_node *base, json_path *path) {
    const json_node *root = outline_root(outline), *start = root;
    if (outline->documents > 1 && root->arrays == 0 && !known_key_size(outline, root, text) &&
        parse_from_file(outline, text, path))
        return true;
    if (!parse_from(outline, root, text, path)) return false;
    if (path->count == 0) return fail("it is empty");
    if (path->steps[0].type == STEP_KEY && root->objects == 0 && outline_child(outline, root, every))
        start = outline_child(outline, root, every);
    if (!parse_from(outline, start, text, path)) return false;
    if (path->node) return true;
    json_path other;
    bool is_known = parse_from_file(outline, text, &other) && other.node;
    for (; base && !is_known; base = base->parent)
        is_known = base->step.type == STEP_EVERY && parse_from(outline, base, text, &other) && other.node;
    if (is_known) *path = other;
    return true;
}

/* ---- Printing ---- */

static bool needs_quotes(text_span key) {
    for (size_t i = 0; i < key.size; i++)
        if (key.at[i] < ' ' || key.at[i] == 0x7F || key.at[i] == 0xC0 || is_one_of(key.at[i], ".[]\"\\"))
            return true;
    return key.size == 0;
}

/* Returns the key as ["KEY"], with the escapes of JSON. */
static const char *quoted_key(text_span key) {
    const char *text = "";
    for (size_t i = 0; i < key.size; i++) {
        uint8_t byte = key.at[i];
        if (byte == 0xC0 && key.at[i + 1] == 0x80) byte = 0, i++;
        text = byte < ' ' || byte == 0x7F ? say("%s\\u%04x", text, byte)
                                          : say("%s%s%c", text, is_one_of(byte, "\"\\") ? "\\" : "", byte);
    }
    return say("[\"%s\"]", text);
}

static const char *spell_path(const json_node *node, bool quotes_all) {
    if (!node->parent) return "";
    const char *before = spell_path(node->parent, quotes_all);
    json_step step = node->step;
    if (step.type == STEP_EVERY) return say("%s[]", before);
    if (step.type == STEP_INDEX) return say("%s[%zu]", before, step.index);
    const json_node *above = node->parent->parent;
    if (above && !above->parent && above->objects == 0) before = "";
    if (quotes_all || needs_quotes(step.key)) return say("%s%s", before, quoted_key(step.key));
    return say("%s%s%.*s", before, *before ? "." : "", (int)step.key.size, (const char *)step.key.at);
}

const char *path_of_steps(const json_node *start, const json_step *steps, size_t count) {
    if (count == 0) return spell_path(start, false);
    const json_node child = {.step = *steps, .parent = (json_node *)start};
    return path_of_steps(&child, steps + 1, count - 1);
}

/* The short spelling is used unless it would mean something else: another key that contains its dots, or a
 * column of the records in a wrapping object. */
const char *path_of_node(const json_outline *outline, const json_node *node) {
    const json_node *root = outline_root(outline);
    const char *text = spell_path(node, false);
    if (root && node->parent == root && node->step.type == STEP_KEY)
        for (const json_node *field = root->first_child; field; field = field->next_sibling)
            if (outline_child(outline, outline_child(outline, field, every), node->step))
                return spell_path(node, true);
    json_path path;
    if (parse_json_path(outline, text, NULL, &path) && path.node == node) return text;
    /* In JSON Lines of objects, the first [] stands for the file. */
    bool names_file = outline->documents > 1 && root->arrays == 0 && strncmp(text, "[]", 2) == 0;
    return names_file ? say("[]%s", text) : spell_path(node, true);
}

/* ---- Warnings that the readers share ---- */

void warn_of_named_member(const scanner *scan, text_span name, const char *column) {
    warn_of_line(scan, scan->line,
                 "'%s' was read together with members whose keys are numbers; to read one key alone, try: %s",
                 excerpt(name.at, name.size),
                 SUGGEST(scan->state, {"--column", column}, {"--group-by", DROP_OPTION}));
}

bool opens_records(scanner *scan) {
    if (json_peek(scan) != '[') return false;
    const char *at = (const char *)scan->in->at + 1;
    return at[strspn(at, " \t\r\n")] == '{';
}

void warn_of_other_records(const scanner *scan, const char *name) {
    warn_of_line(
        scan, scan->line,
        "only the first array of records was read, and '%s' is another; --column '%s[].KEY' reads it", name,
        name);
}

/* ---- Listing a file's paths ---- */

enum { MAX_LISTED_PATHS = 12, MAX_EXACT_DIGITS = 18 };

/* Returns whether --group-by, if it is given, names a key that can group this node's values. */
static bool can_group(const scanner *scan, const json_outline *outline, const json_node *node) {
    json_path group;
    if (!scan->state->group_by) return true;
    if (!parse_json_path(outline, scan->state->group_by, node, &group) || !group.node || group.node == node ||
        group.node->arrays + group.node->objects > 0)
        return false;
    const json_node *scope = group.node;
    while (scope->parent && scope->step.type != STEP_EVERY) scope = scope->parent;
    return is_within(node, scope);
}

/* Returns whether every value of the node in the sample can be read, with --decimals if necessary. */
static bool is_readable(const json_node *node) {
    cell_kind kind = node->fractions > 0 ? KIND_INTEGER : kind_of_node(node);
    return kind != NO_KIND && node->of_kind[kind] + node->fractions == node->filled &&
           node->unreadable + node->arrays + node->objects == 0 &&
           (node->decimals == 0 || node->whole_digits + node->decimals <= MAX_EXACT_DIGITS);
}

/* The user's --time-format, --decimals or --hex stays only if the node's values can have that syntax. */
const char *suggest_node(const scanner *scan, const json_outline *outline, const json_node *node) {
    const cell_syntax *syntax = &scan->state->sink.syntax;
    command_word changes[6] = {{"--column", path_of_node(outline, node)}};
    size_t count = 1;
    if (!can_group(scan, outline, node)) changes[count++] = (command_word){"--group-by", DROP_OPTION};
    bool keeps_syntax = node->fractions == 0 &&
                        (node->in_syntax > 0 || (!syntax->time_format && kind_of_node(node) == KIND_INTEGER));
    if (node->decimals > (syntax->has_decimals ? syntax->decimals : 0))
        changes[count++] = (command_word){"--decimals", say("%u", node->decimals)};
    else if (!keeps_syntax)
        changes[count++] = (command_word){"--decimals", DROP_OPTION};
    if (!keeps_syntax) {
        changes[count++] = (command_word){"--time-format", DROP_OPTION};
        changes[count++] = (command_word){"--hex", DROP_OPTION};
    }
    return suggest_command(scan->state, changes);
}

/* A path in a message, and how likely it is to be the one that the user wants. */
typedef struct {
    const json_node *node;
    unsigned merit;
    size_t order; /* in the file */
} listed_path;

static bool is_named_id(const json_node *node) {
    static const char *const names[] = {"id", "_id", "ids"};
    return MATCHES_ANY(node->step.type == STEP_KEY ? node->step.key : node->parent->step.key,
                       equals_ignoring_case, names);
}

/* Returns whether the node's name and digits suggest a time since 1970, with or without a fraction. */
static bool is_epoch(const json_node *node) {
    static const char *const names[] = {"ts", "time", "timestamp"};
    return node->whole_digits >= 10 && MATCHES_ANY(node->step.key, equals_ignoring_case, names);
}

/* Returns whether an object further out has the same key as often, as a record has id around user.id. */
static bool has_outer_namesake(const json_outline *outline, const json_node *node) {
    for (const json_node *outer = node->parent->parent; outer; outer = outer->parent) {
        const json_node *namesake = outline_child(outline, outer, node->step);
        if (namesake && namesake->filled >= node->filled && is_readable(namesake)) return true;
    }
    return false;
}

/* Each test outranks all the tests after it. */
static unsigned merit_of(const scanner *scan, const json_outline *outline, const json_node *node,
                         const json_node *near) {
    const char *column = scan->state->column, *dot = column ? strrchr(column, '.') : NULL;
    cell_kind kind = kind_of_node(node);
    const bool tests[] = {is_readable(node),
                          near && is_within(node, near),
                          can_group(scan, outline, node),
                          column && equals_ignoring_case(node->step.key, dot ? dot + 1 : column),
                          node->in_syntax > 0,
                          node->filled > 1,
                          kind == KIND_INTEGER || kind == KIND_TIME || is_epoch(node),
                          kind == KIND_TIME || is_named_id(node) || is_epoch(node),
                          !has_outer_namesake(outline, node)};
    unsigned merit = 0;
    for (size_t i = 0; i < COUNT_OF(tests); i++) merit = 2 * merit + tests[i];
    return merit;
}

/* Among paths of equal merit, values that vary come first, because ids and times do. */
static int compare_listed_paths(const void *left, const void *right) {
    const listed_path *a = left, *b = right;
    if (a->merit != b->merit) return a->merit > b->merit ? -1 : 1;
    if (a->node->changes != b->node->changes) return a->node->changes > b->node->changes ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static const char *describe_path(const json_outline *outline, const json_node *node) {
    const char *samples = "";
    for (size_t i = 0; i < MIN(node->filled, JSON_SAMPLES); i++)
        samples = append_item(samples, ", ", excerpt(node->samples[i], strlen(node->samples[i])));
    return say("%s (%s%s)", printable(path_of_node(outline, node)), samples,
               node->filled > JSON_SAMPLES ? ", ..." : "");
}

/* Returns whether the node's values look like dates that need --time-format. */
static bool has_other_dates(const json_node *node) {
    const char *first = node->samples[0];
    return node->parent && node->step.type != STEP_INDEX && node->quoted > 0 &&
           starts_with_other_date((text_span){(const uint8_t *)first, strlen(first)});
}

bool refuse_with_paths(const scanner *scan, const json_outline *outline, const json_node *near,
                       const char *problem) {
    listed_path *paths = allocate(outline->nodes.count, sizeof *paths);
    size_t count = 0;
    for (size_t i = 0; i < outline->nodes.count; i++) {
        const json_node *node = outline->nodes.items[i];
        if (is_candidate(outline, node, true) || has_other_dates(node))
            paths[count++] = (listed_path){node, merit_of(scan, outline, node, near), i};
    }
    sort_items(paths, count, sizeof *paths, compare_listed_paths);
    const char *list = "";
    for (size_t i = 0; i < MIN(count, MAX_LISTED_PATHS); i++)
        list = append_item(list, ", ", describe_path(outline, paths[i].node));
    if (count > MAX_LISTED_PATHS) list = say("%s and %zu more", list, count - MAX_LISTED_PATHS);
    const json_node *best = count > 0 && is_readable(paths[0].node) ? paths[0].node : NULL;
    free(paths);
    const char *where = outline->is_partial ? " at the start of the file" : "";
    if (count == 0)
        return fail("%s: %s. No path%s has integers, %s", scan->in->name, problem, where, other_kind_names());
    return fail("%s: %s. The paths for --column%s are: %s%s", scan->in->name, problem, where, list,
                best ? say("; try: %s", suggest_node(scan, outline, best)) : "");
}
