/* Builds the outline of a JSON file, which is the tree of its paths, and decides which paths may be columns.
 * Only the scanner's window is examined: the first megabyte or so, which is already in memory. */
#include "datasets/readers/text/json_outline.h"

#include <stdlib.h>

#include "common/memory.h"

enum {
    LONGEST_KEY = 256, /* a longer key gets no node, but a path can still name it */
    LONGEST_ROW = 32,  /* in arrays up to this length, each position [N] also gets a node */
    MOST_FIELDS = 256, /* an object that starts with more numbered members than this is never a record */
    /* If this many values of a node are all text, later values are parsed only if they are plain digits. */
    MAX_TEXT_VALUES_PARSED = 64
};

/* ---- Nodes ---- */

/* A node's key in the hash table outline->children. Only the used bytes of `key` are hashed. */
typedef struct {
    const json_node *parent;
    size_t step_code; /* 0 for a key, 1 for [], and N + 2 for [N] */
    uint8_t key[LONGEST_KEY];
} node_key;

/* Fills in the key and returns the number of its bytes that are used. */
static size_t make_node_key(node_key *name, const json_node *parent, json_step step) {
    assert(step.key.size <= LONGEST_KEY);
    name->parent = parent;
    name->step_code = step.type == STEP_KEY ? 0 : step.type == STEP_EVERY ? 1 : step.index + 2;
    if (step.key.size > 0) memcpy(name->key, step.key.at, step.key.size);
    return offsetof(node_key, key) + step.key.size;
}

json_node *outline_child(const json_outline *outline, const json_node *parent, json_step step) {
    if (!parent || step.key.size > LONGEST_KEY) return NULL;
    node_key name;
    size_t number = find_key(&outline->children, &name, make_node_key(&name, parent, step));
    return number == NO_KEY ? NULL : outline->nodes.items[number];
}

/* The text of step.key is stored after the node, in the same allocation. */
static json_node *add_node(json_outline *outline, json_node *parent, json_step step) {
    node_key name;
    add_key(&outline->children, &name, make_node_key(&name, parent, step));
    json_node *node = allocate(1, sizeof *node + step.key.size + 1);
    step.key.at = memcpy(node + 1, name.key, step.key.size);
    *node = (json_node){.step = step, .number = outline->nodes.count, .parent = parent, .shortest = SIZE_MAX};
    APPEND(outline->nodes, node);
    if (!parent) return node;
    *(parent->last_child ? &parent->last_child->next_sibling : &parent->first_child) = node;
    return parent->last_child = node;
}

/* Returns the child, which is added if it is new, or NULL if the outline has no room for it. */
static json_node *child_for(json_outline *outline, json_node *parent, json_step step) {
    json_node *child = outline_child(outline, parent, step);
    if (child) return child;
    if (outline->nodes.count < MAX_JSON_NODES && step.key.size <= LONGEST_KEY)
        return add_node(outline, parent, step);
    outline->is_partial = true;
    return NULL;
}

/* Items usually come in the same order each time, so the expected node is tried before the hash table. */
json_node *outline_next_child(json_outline *outline, json_node *parent, json_node *previous, json_step step) {
    json_node *child = !previous                 ? parent->first_child
                       : step.type == STEP_EVERY ? previous
                                                 : previous->next_sibling;
    bool is_expected = child && child->step.type == step.type && child->step.index == step.index &&
                       spans_equal(child->step.key, step.key);
    return is_expected ? child : child_for(outline, parent, step);
}

void free_outline(json_outline *outline) {
    for (size_t i = 0; i < outline->nodes.count; i++) free(outline->nodes.items[i]);
    free(outline->nodes.items);
    free_key_index(&outline->children);
}

/* ---- Tallying ---- */

/* Records how many digits a number has on each side of its point, for suggesting --decimals. */
static void tally_digits(json_node *node, text_span text) {
    const uint8_t *point = memchr(text.at, '.', text.size);
    size_t whole = point ? (size_t)(point - text.at) : text.size, decimals = text.size - whole - !!point;
    node->whole_digits = MAX(node->whole_digits, (unsigned)whole - is_one_of(*text.at, "+-"));
    node->decimals = MAX(node->decimals, (unsigned)decimals);
    node->unreadable += memchr(text.at, 'e', text.size) || memchr(text.at, 'E', text.size);
}

/* Adds a scalar to the node's counts, unless `node` is NULL. With --decimals or --hex, a number in that
 * syntax counts as an integer. */
static void tally_scalar(json_node *node, const cell_syntax *syntax, text_cell word) {
    text_span text = word.text;
    if (!node || is_missing(text)) return;
    if (node->filled < JSON_SAMPLES)
        memcpy(node->samples[node->filled], text.at, MIN(text.size, JSON_SAMPLE_BYTES - 1));
    node->filled++;
    node->quoted += word.quoted;
    uint64_t hash;
    bool is_plain = scan_digits(text.at, &hash) == text.size;
    if (!is_plain && node->filled > MAX_TEXT_VALUES_PARSED && node->changes == 0) return;
    if (!is_plain) hash = hash_text((const char *)text.at, text.size);
    cell_kind kind = is_plain && !syntax ? KIND_INTEGER : kind_in(syntax, text, "");
    number_kind number = is_plain ? NUMBER_EXACT : parse_number(text, "").kind;
    if (kind == NO_KIND && number == NOT_A_NUMBER) return;
    node->changes += node->changes == 0 || hash != node->last_hash;
    node->last_hash = hash;
    cell_syntax own = syntax_for_cell(syntax, text);
    if (syntax && kind == kind_demanded_by(&own)) {
        node->in_syntax++;
        node->of_kind[kind == KIND_TIME ? KIND_TIME : KIND_INTEGER]++;
        if (kind == KIND_DECIMAL) tally_digits(node, text);
        return;
    }
    if (kind != NO_KIND) node->of_kind[kind]++;
    if (kind != NO_KIND && kind != KIND_INTEGER) return;
    node->fractions += number == NUMBER_FRACTION;
    node->unreadable += number == NUMBER_TOO_LARGE || number == NUMBER_ROUNDED;
    if (number == NUMBER_FRACTION) tally_digits(node, text);
    if (is_plain) node->whole_digits = MAX(node->whole_digits, (unsigned)text.size);
    node->has_leading_zeros |= is_plain && has_leading_zero(text);
}

/* Returns whether JSON or Python writes this word without quotes. Other bare words, such as np.int64(3) and
 * 7L, mean that the file is not JSON, although brackets.c may still read it. */
static bool is_bare_literal(text_span word) {
    static const char *const literals[] = {"true", "false", "None", "Infinity", "-Infinity", "inf", "-inf"};
    return scan_digits(word.at, &(uint64_t){0}) == word.size || is_missing(word) ||
           MATCHES_ANY(word, equals_ignoring_case, literals) || is_value(word);
}

/* An array or object that is being outlined, or the file itself. */
typedef struct {
    json_outline *outline;
    scanner *scan;
    size_t margin; /* the walk stops this far before the window's end, so that it sees no cut token */
    json_node *node;
    json_node *previous; /* the node of the latest item, or NULL */
    size_t depth, items;
    bool is_map; /* an object whose first key is a number; its members share one node, as elements do */
} outline_level;

static json_item_reader outline_item;

/* A look ahead at the keys of one object. */
typedef struct {
    scanner scan;
    size_t depth, numbers;
    bool has_name;
} key_survey;

/* Stops the walk at the first key that is not a number. */
static bool survey_key(void *context, bool has_key) {
    key_survey *survey = context;
    text_cell key;
    if (!has_key || !json_take_scalar(&survey->scan, &key)) return false;
    survey->has_name = is_named_member(key.text);
    return !survey->has_name && ++survey->numbers <= MOST_FIELDS && json_take_colon(&survey->scan) &&
           json_skip_value(&survey->scan, survey->depth);
}

/* Returns whether the object at the scanner's position has numbers as its first keys, and then a name. */
static bool opens_mixed_keys(const scanner *scan, size_t depth) {
    source window;
    key_survey survey = {.scan = json_sampler(scan, &window), .depth = depth};
    (void)json_walk(&survey.scan, survey_key, &survey);
    return survey.numbers > 0 && survey.has_name;
}

/* Adds the next value to `node`. A scalar in a short array is also added to `index_node`, the node of its
 * position [N]; otherwise `index_node` is NULL. */
static bool outline_value(const outline_level *outer, json_node *node, json_node *index_node) {
    scanner *scan = outer->scan;
    int first = json_peek(scan);
    if (available(scan->in) < outer->margin) return false;
    if (!node || outer->depth == MAX_BRACKET_DEPTH) return json_skip_value(scan, outer->depth);
    if (!json_opens(first)) {
        text_cell word;
        if (!json_take_scalar(scan, &word)) return false;
        outer->outline->is_other_text |= !word.quoted && !is_bare_literal(word.text);
        tally_scalar(node, scan->syntax, word);
        tally_scalar(index_node, scan->syntax, word);
        return true;
    }
    outline_level level = {outer->outline, scan, outer->margin, node, NULL, outer->depth + 1, 0, false};
    ++*(first == '[' ? &node->arrays : &node->objects);
    /* A single column keeps such an object as one list, with a warning. */
    if (first == '{' && scan->state->columns && !node->has_mixed_keys)
        node->has_mixed_keys = opens_mixed_keys(scan, level.depth);
    bool ok = json_walk(scan, outline_item, &level);
    if (first == '[') node->longest = MAX(node->longest, level.items);
    if (first == '[' && ok) node->shortest = MIN(node->shortest, level.items);
    return ok;
}

static bool outline_item(void *context, bool has_key) {
    outline_level *level = context;
    size_t index = level->items++;
    json_step step = {.type = STEP_EVERY};
    if (has_key) {
        text_cell key;
        if (!json_take_scalar(level->scan, &key)) return false;
        if (index == 0) level->is_map = starts_map(level->node, key.text);
        if (!level->is_map || (level->scan->state->columns && is_named_member(key.text)))
            step = (json_step){.type = STEP_KEY, .key = key.text};
    }
    json_node *child = outline_next_child(level->outline, level->node, level->previous, step),
              *index_node = NULL;
    level->previous = child;
    if (has_key && !json_take_colon(level->scan)) return false;
    if (!has_key && MAX(index + 1, level->node->longest) <= LONGEST_ROW &&
        !json_opens(json_peek(level->scan)))
        index_node = child_for(level->outline, level->node, (json_step){.type = STEP_INDEX, .index = index});
    return outline_value(level, child, index_node);
}

static bool outline_document(void *context, bool has_key) {
    (void)has_key;
    outline_level *file = context;
    file->outline->documents++;
    return outline_value(file, file->node, NULL);
}

json_outline outline_json(const scanner *scan) {
    json_outline outline = {.is_partial = !scan->in->ended};
    source window;
    scanner sampler = json_sampler(scan, &window);
    outline_level file = {.outline = &outline,
                          .scan = &sampler,
                          .margin = scan->in->ended ? 0 : LONGEST_TOKEN,
                          .node = add_node(&outline, NULL, (json_step){.type = STEP_KEY})};
    if (!json_walk_file(&sampler, true, outline_document, &file) && available(&window) >= MAX(file.margin, 1))
        outline.is_other_text = true;
    return outline;
}

/* ---- Classifying nodes ---- */

bool is_within(const json_node *node, const json_node *ancestor) {
    while (node && node != ancestor) node = node->parent;
    return node != NULL;
}

/* Returns the node of the elements if all the arrays have the same small length and contain no brackets. */
static const json_node *cells_of_short_arrays(const json_outline *outline, const json_node *node) {
    if (node->shortest != node->longest || node->longest < 2 || node->longest > LONGEST_ROW) return NULL;
    const json_node *cells = outline_child(outline, node, (json_step){.type = STEP_EVERY});
    return cells && cells->arrays + cells->objects == 0 ? cells : NULL;
}

/* Each position must be always quoted or never quoted. A single array that is not inside another array is not
 * a row, because it may be a list whose writer quotes only the large integers. */
bool has_mixed_rows(const json_outline *outline, const json_node *node) {
    const json_node *cells = cells_of_short_arrays(outline, node);
    if (!cells || cells->quoted == 0 || cells->quoted == cells->filled) return false;
    for (const json_node *child = node->first_child; child; child = child->next_sibling)
        if (child != cells && child->quoted != 0 && child->quoted != child->filled) return false;
    for (const json_node *outer = node; outer && node->arrays == 1; outer = outer->parent)
        if (outer->step.type == STEP_EVERY) return true;
    return node->arrays > 1;
}

bool has_rows(const json_outline *outline, const json_node *node) {
    bool is_element = node->parent ? node->step.type == STEP_EVERY && node->parent->arrays > 0 : true;
    bool may_be_rows = (is_element && node->arrays > 1) || equals_word(node->step.key, "coordinates");
    return (may_be_rows && cells_of_short_arrays(outline, node)) || has_mixed_rows(outline, node);
}

cell_kind kind_of_node(const json_node *node) {
    if (4 * node->fractions >= node->filled) return NO_KIND;
    for (cell_kind kind = 0; kind < NO_KIND; kind++)
        if (2 * node->of_kind[kind] >= node->filled) return kind;
    return NO_KIND;
}

bool is_candidate(const json_outline *outline, const json_node *node, bool allows_fractions) {
    if (!node->parent) return false;
    /* Offer [N] if the parent's arrays are rows, and [] if they are not. */
    if (node->step.type != STEP_KEY && has_rows(outline, node->parent) != (node->step.type == STEP_INDEX))
        return false;
    return kind_of_node(node) != NO_KIND ||
           (allows_fractions && node->fractions > 0 &&
            2 * (node->fractions + node->of_kind[KIND_INTEGER]) >= node->filled);
}
