/* Reads JSON records as a table whose columns are their top-level keys. The records may follow one another,
 * as in JSON Lines, or fill an array. That array may be inside one wrapping object, as in {"data": [...]}.
 *
 * The same walk runs twice: first over the window, to tally the columns, and then over the whole file, to
 * read the chosen column.
 *
 * The text is parsed as a stream. jansson is not used, because it would load a whole document and its
 * integers stop at 2^63. What Python prints is accepted too: single quotes, and bare words such as None. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/layouts.h"

/* ---- Tokens ---- */

enum { JSON_END = -1, JSON_FAILED = -2 };

static int json_peek_slowly(scanner *scan) {
    for (source *in = scan->in; scan_more(scan, LONGEST_TOKEN); in->at++) {
        if (available(in) == 0) return JSON_END;
        if (*in->at != '\n' && !is_blank(*in->at)) return *in->at;
        scan->line += *in->at == '\n';
    }
    return JSON_FAILED;
}

/* Skips white space, and returns the first byte of the next token, or JSON_END or JSON_FAILED. Afterwards the
 * window has LONGEST_TOKEN bytes, or the rest of the file. */
BF_INLINE int json_peek(scanner *scan) {
    source *in = scan->in;
    if (UNLIKELY(available(in) <= LONGEST_TOKEN)) return json_peek_slowly(scan);
    in->at += *in->at == ' ';
    return LIKELY(*in->at > ' ') ? *in->at : json_peek_slowly(scan);
}

/* Takes this punctuation mark if it comes next, and returns whether it did. */
BF_INLINE bool json_take(scanner *scan, uint8_t sign) {
    bool is_next = json_peek(scan) == sign;
    scan->in->at += is_next;
    return is_next;
}

/* Fails with a message that shows what was found instead of `wanted`. */
static bool json_refuse(scanner *scan, const char *wanted) {
    int next = json_peek(scan);
    if (next == JSON_FAILED) return false;
    if (next == JSON_END)
        return refuse_line(scan, "the JSON ends where %s was expected; the file is cut short", wanted);
    text_span rest = line_from(scan->in->at, scan->in->end);
    return refuse_line(scan, "the JSON is damaged: found '%s' where %s was expected; correct or remove it",
                       excerpt(rest.at, rest.size), wanted);
}

/* Returns the closing quote or the end of the line. If the window has neither, returns a position less than
 * two bytes from `end` that is not inside an escape. */
BF_INLINE const uint8_t *end_of_string(const uint8_t *at, const uint8_t *end, uint8_t quote) {
    while (at + 1 < end && *at != quote && *at != '\n') at += *at == '\\' ? 2 : 1;
    return at;
}

/* Takes the closing quote of a string. If the string continues after the window, reads on until it ends. */
static bool finish_string(scanner *scan, uint8_t quote) {
    source *in = scan->in;
    while (available(in) < 2 && !in->ended) {
        if (!scan_more(scan, LONGEST_TOKEN)) return false;
        in->at = end_of_string(in->at, in->end, quote);
    }
    if (available(in) == 0 || *in->at != quote)
        return refuse_line(scan, "a string is never closed; the JSON is damaged or cut short");
    in->at++;
    return true;
}

/* Takes a string or a bare word. Its text is valid until the next token is read. A string that continues
 * after the window is replaced by a placeholder. */
static bool json_take_scalar(scanner *scan, text_cell *word) {
    static const uint8_t placeholder[] = "(a long text)";
    source *in = scan->in;
    int first = json_peek(scan);
    const uint8_t *start = in->at, *at = start;
    if (first == '"' || first == '\'') {
        in->at = end_of_string(start + 1, in->end, (uint8_t)first);
        *word = (text_cell){{start + 1, (size_t)(in->at - start - 1)}, true};
        if (UNLIKELY(available(in) < 2 && !in->ended))
            word->text = (text_span){placeholder, sizeof placeholder - 1};
        return finish_string(scan, (uint8_t)first);
    }
    while (first >= 0 && at < in->end && (is_digit(*at) || (*at > ' ' && !is_one_of(*at, ",:]}[{\"")))) at++;
    if (at == start || at - start >= LONGEST_TOKEN) {
        json_refuse(scan, "a value");
        return false;
    }
    *word = (text_cell){{start, (size_t)(at - start)}, false};
    in->at = at;
    return true;
}

static bool json_take_colon(scanner *scan) {
    return json_take(scan, ':') || json_refuse(scan, "a colon");
}

static bool json_skip_key(scanner *scan) {
    text_cell key;
    return json_take_scalar(scan, &key) && json_take_colon(scan);
}

/* ---- Arrays and objects ---- */

/* Reads one element of an array or, if `has_key`, one member of an object with its key and colon. */
typedef bool json_item_reader(void *context, bool has_key);

/* Walks the array or object that starts at the source's position, and calls `read_item` for each item. Every
 * array and object is read by this function, whether it is skipped, a list, a record or an array of
 * records. */
BF_INLINE bool json_walk(scanner *scan, bool allows_trailing_comma, json_item_reader *read_item,
                         void *context) {
    assert(is_one_of(*scan->in->at, "[{"));
    bool is_object = *scan->in->at++ == '{';
    uint8_t closer = is_object ? '}' : ']';
    if (json_take(scan, closer)) return true;
    do {
        if (!read_item(context, is_object)) return false;
    } while (json_take(scan, ',') && !(allows_trailing_comma && json_peek(scan) == closer));
    return json_take(scan, closer) ||
           json_refuse(scan, is_object ? "a comma or a closing brace" : "a comma or a closing bracket");
}

/* A value that is being skipped, and the number of brackets around it. */
typedef struct {
    scanner *scan;
    size_t depth;
} json_skipper;

static bool json_skip_item(void *context, bool has_key) {
    const json_skipper *skipper = context;
    scanner *scan = skipper->scan;
    if (has_key && !json_skip_key(scan)) return false;
    text_cell word;
    int first = json_peek(scan);
    if (first != '[' && first != '{') return json_take_scalar(scan, &word);
    if (skipper->depth == MAX_BRACKET_DEPTH)
        return refuse_line(scan, "brackets nest deeper than the limit of %d", MAX_BRACKET_DEPTH);
    return json_walk(scan, false, json_skip_item, &(json_skipper){scan, skipper->depth + 1});
}

/* Skips the value of a field, with everything inside it. */
static bool json_skip_value(scanner *scan) {
    return json_skip_item(&(json_skipper){scan, 1}, false);
}

/* ---- The fields of a record ---- */

enum { MAX_SAMPLED_RECORDS = 10000 };

typedef struct {
    scanner *scan;
    bool is_sampling; /* this is the first walk, which only tallies */
    bool is_wrapped;  /* the file is a wrapping object, whose array of records has not been reached yet */

    /* For the first walk: */
    size_t records;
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
    row_groups groups;
} record_reader;

/* Returns whether the source is at an array that starts with an object. */
static bool opens_records(scanner *scan) {
    const char *at = (const char *)scan->in->at;
    return *at == '[' && at[1 + strspn(at + 1, " \t\r\n")] == '{';
}

/* Returns whether the array or object at the source's position is a list of values. Only its first item is
 * examined, because the rest may continue after the window. */
static bool opens_list(const scanner *scan) {
    const char *at = (const char *)scan->in->at + 1;
    at += strspn(at, " \t\r\n");
    if (scan->in->at[0] == '{') at += strcspn(at, ":}") + (at[strcspn(at, ":}")] == ':');
    at += strspn(at, " \t\r\n\"'");
    text_span first = {(const uint8_t *)at, strcspn(at, ",]}\"'\r\n")};
    return kind_of(trimmed(first), "") != NO_KIND;
}

static bool is_flat_object(text_span text) {
    for (size_t i = 1; i < text.size; i++)
        if (is_one_of(text.at[i], "[({")) return false;
    return *text.at == '{' && memchr(text.at, ':', text.size);
}

/* Adds the value of a field to the tally of the column `key`. */
static bool tally_field(record_reader *reader, text_span key) {
    size_t index = 0;
    while (index < reader->columns.count && !spans_equal(reader->columns.items[index].name, key)) index++;
    if (index == MAX_COLUMNS) return json_skip_value(reader->scan);
    if (index == reader->columns.count) APPEND(reader->columns, (column_tally){.name = key});
    column_tally *column = &reader->columns.items[index];
    int first = json_peek(reader->scan);
    if (first == '[' || first == '{') {
        bool is_list = opens_list(reader->scan), is_empty = reader->scan->in->at[1] == ']';
        column->filled += !is_empty;
        column->lists += is_list;
        const uint8_t *start = reader->scan->in->at;
        bool ok = json_skip_value(reader->scan);
        reader->arrays += !is_flat_object((text_span){start, (size_t)(reader->scan->in->at - start)});
        return ok;
    }
    text_cell word;
    if (!json_take_scalar(reader->scan, &word)) return false;
    tally_cell(column, word);
    reader->numbers += !word.quoted && is_value(word.text);
    return true;
}

/* Collects a number or a string. With `may_be_list`, a string may contain several values. */
static bool take_scalar_value(scanner *scan, bool may_be_list) {
    source *in = scan->in;
    uint64_t value;
    size_t digits = json_peek(scan) >= 0 && takes_integers(scan) ? scan_digits(in->at, &value) : 0;
    if (digits > 0 && is_one_of(in->at[digits], ",}]")) {
        in->at += digits;
        return collect(&scan->state->sink, value) || fail_on_line(scan);
    }
    text_cell word;
    return json_take_scalar(scan, &word) &&
           (may_be_list && !is_missing(word.text) ? take_list_cell(scan, word.text) : take_cell(scan, word));
}

/* Collects one value of a list. The list may be an object, which is how pandas writes a column. */
static bool take_list_item(void *context, bool has_key) {
    scanner *scan = context;
    if (has_key) note_left_behind(&scan->state->account, LEFT_KEYS, "the keys of the values");
    return (!has_key || json_skip_key(scan)) && take_scalar_value(scan, false);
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
    if (is_bracketed ? !json_walk(scan, true, take_list_item, scan) : !take_scalar_value(scan, true))
        return false;
    return reader->group_key.at || (!is_bracketed && values_so_far(scan) == before) || end_scanned_list(scan);
}

static bool take_group_key(record_reader *reader) {
    text_cell key;
    reader->has_group_key = true;
    return json_take_scalar(reader->scan, &key) &&
           (select_group(&reader->groups, key.text.at, key.text.size) || fail_on_line(reader->scan));
}

static bool skip_field(record_reader *reader) {
    reader->has_other_keys = true;
    return json_skip_value(reader->scan);
}

static bool take_field(void *context, bool has_key) {
    (void)has_key;
    record_reader *reader = context;
    text_cell key;
    if (!json_take_scalar(reader->scan, &key)) return false;
    /* Compare the key first, because taking the colon may move the window. It never moves while sampling. */
    bool is_value_key = !reader->is_sampling && spans_equal(key.text, reader->value_key),
         is_group_key = reader->group_key.at && spans_equal(key.text, reader->group_key);
    if (!json_take_colon(reader->scan)) return false;
    if (reader->is_sampling) return tally_field(reader, key.text);
    return is_value_key ? take_value(reader) : is_group_key ? take_group_key(reader) : skip_field(reader);
}

/* ---- Records ---- */

/* A record without the value key counts as an empty cell, and one without the group key has the empty key.
 * While sampling, returns false to stop the walk once there are enough records. */
static bool end_record(record_reader *reader) {
    scanner *scan = reader->scan;
    if (reader->is_sampling) return ++reader->records < MAX_SAMPLED_RECORDS;
    if (!reader->has_value) take_cell(scan, (text_cell){{scan->in->at, 0}, false});
    return !reader->group_key.at ||
           ((reader->has_group_key || select_group(&reader->groups, NULL, 0)) &&
            end_group_row(&reader->groups, &scan->state->sink)) ||
           fail_on_line(scan);
}

static bool take_record(void *context, bool has_key) {
    (void)has_key;
    record_reader *reader = context;
    if (json_peek(reader->scan) != '{') return json_refuse(reader->scan, "a record");
    reader->has_value = reader->has_group_key = false;
    return json_walk(reader->scan, true, take_field, reader) && end_record(reader);
}

static bool take_record_array(record_reader *reader) {
    return json_walk(reader->scan, true, take_record, reader);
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
    bool has_records_here = json_peek(scan) == '[' && opens_records(scan);
    if (has_records_here && reader->is_wrapped) {
        reader->is_wrapped = false;
        return take_record_array(reader);
    }
    if (!reader->is_sampling)
        note_skipped(&scan->state->account, SKIPPED_FIELD, scan->in->name, scan->line, name, strlen(name));
    if (!reader->is_sampling && has_records_here)
        warn_of_line(
            scan, scan->line,
            "only the first array of records was read, and '%s' is another; jq '.[KEY]' extracts one", name);
    return json_skip_value(scan);
}

/* Takes an item at the top level of the file, whose first byte is `first`. */
static bool take_top_level_item(record_reader *reader, int first) {
    if (first == '[') return take_record_array(reader);
    if (first == '{' && reader->is_wrapped) return json_walk(reader->scan, true, take_wrapper_field, reader);
    return take_record(reader, false);
}

/* Walks all top-level items, and counts the comments and blank lines between them. `unread_line` is the first
 * line after the previous item, so the lines from there up to the next item are blank. */
static bool walk_file(record_reader *reader) {
    scanner *scan = reader->scan;
    for (uint64_t unread_line = scan->line;; json_take(scan, ',')) {
        int next = json_peek(scan);
        if (next == JSON_FAILED) return false;
        if (scan->line > unread_line && !reader->is_sampling)
            note_blank_lines(&scan->state->account, scan->in->name, unread_line, scan->line - unread_line);
        if (next == JSON_END) return true;
        bool is_comment =
            is_one_of((uint8_t)next, "#/`") && starts_comment(line_from(scan->in->at, scan->in->end));
        if (is_comment ? !(reader->is_sampling ? skip_line(scan) : skip_and_count_line(scan, SKIPPED_COMMENT))
                       : !take_top_level_item(reader, next))
            return false;
        unread_line = scan->line + !is_comment;
    }
}

/* ---- Choosing the key, and reading ---- */

/* Tallies the records in the window. It walks a copy of the source that ends with the window, so the walk
 * usually fails at a record that is cut off. That failure is ignored, and real errors are found again by the
 * second walk. The caller frees the columns. */
static record_reader sample_records(const scanner *scan, bool is_wrapped) {
    source window = *scan->in;
    window.ended = true;
    scanner copy = *scan;
    copy.in = &window;
    record_reader sample = {.scan = &copy, .is_sampling = true, .is_wrapped = is_wrapped};
    if (!walk_file(&sample) && sample.records == 0) sample.records = 1;
    sample.scan = NULL;
    return sample;
}

/* Samples the records. A file with a single object is a wrapper if that object contains an array of records,
 * and is otherwise one record. */
static record_reader survey_records(const scanner *scan) {
    record_reader plain = sample_records(scan, false);
    text_span top = trimmed(line_from(scan->in->at, scan->in->end));
    if (plain.records > 1 || !starts_with(top, "{")) return plain;
    record_reader wrapped = sample_records(scan, true);
    wrapped.is_wrapped = wrapped.columns.count > 0;
    free(wrapped.is_wrapped ? plain.columns.items : wrapped.columns.items);
    return wrapped.is_wrapped ? wrapped : plain;
}

bool has_records(const scanner *scan) {
    record_reader sample = survey_records(scan);
    free(sample.columns.items);
    return sample.columns.count > 0 &&
           (names_a_column(scan->state) || sample.numbers > 0 || sample.arrays == 0);
}

/* Copies a key out of the window, and ends it with a zero byte. The caller frees the copy. */
static text_span copy_key(text_span key) {
    return (text_span){memcpy(allocate(key.size + 1, 1), key.at, key.size), key.size};
}

bool scan_records(scanner *scan) {
    record_reader sample = survey_records(scan);
    record_reader reader = {
        .scan = scan, .is_wrapped = sample.is_wrapped, .groups.first_value = scan->first_value};
    column_choice chosen = {0};
    bool ok = sample.columns.count > 0
                  ? choose_columns(scan->state, scan->in->name, "JSON records", sample.columns.items,
                                   sample.columns.count, false, &chosen)
                  : json_refuse(scan, "a record");
    if (ok && chosen.value == chosen.group)
        ok = fail("%s: --column and --group-by name the same key", scan->in->name);
    if (ok) {
        reader.value_key = copy_key(sample.columns.items[chosen.value].name);
        if (scan->state->group_by) reader.group_key = copy_key(sample.columns.items[chosen.group].name);
        reader.has_lists = chosen.has_lists;
        scan->kind = chosen.kind;
        ok = walk_file(&reader) &&
             (make_group_lists(&reader.groups, &scan->state->sink) || fail_on_line(scan));
    }
    /* choose_columns has named the sample's other keys. This covers keys that appear only later. */
    if (reader.has_other_keys)
        note_left_behind(&scan->state->account, LEFT_COLUMNS, "the records' other keys");
    free(sample.columns.items);
    free((void *)reader.value_key.at);
    free((void *)reader.group_key.at);
    free_groups(&reader.groups);
    return ok;
}
