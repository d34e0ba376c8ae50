/* The tokens of JSON, from a stream. jansson would hold a whole document, and its integers stop at 2^63. It
 * also takes what Python prints: single quotes, and any bare word. */
#include "datasets/readers/text/layouts.h"

#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/collect/collector.h"
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/scanner.h"

enum { JSON_END = -1, JSON_FAILED = -2 };

/* Moves on to the next token, and returns its first byte, with LONGEST_TOKEN bytes in the window. */
static int json_peek_slowly(scanner *scan);

BF_INLINE int json_peek(scanner *scan) {
    source *in = scan->in;
    if (UNLIKELY(available(in) <= LONGEST_TOKEN)) return json_peek_slowly(scan);
    in->at += *in->at == ' ';
    return LIKELY(*in->at > ' ') ? *in->at : json_peek_slowly(scan);
}

/* Takes this sign if it is next. */
BF_INLINE bool json_take(scanner *scan, uint8_t sign) {
    bool is_there = json_peek(scan) == sign;
    scan->in->at += is_there;
    return is_there;
}

/* Fails with what is there in place of what was wanted. */
static bool json_refuse(scanner *scan, const char *wanted);

/* Takes a string or a bare word, which is valid until the next token. Of a very long string it gives the
 * start. */
static bool json_take_scalar(scanner *scan, text_cell *word);

/* Takes any value, with all that it holds. */
static bool json_skip(scanner *scan, size_t depth);

/* With its colon. */
static bool json_skip_key(scanner *scan);

static int json_peek_slowly(scanner *scan) {
    for (source *in = scan->in; scan_more(scan, LONGEST_TOKEN); in->at++) {
        if (available(in) == 0) return JSON_END;
        if (*in->at != '\n' && !is_blank(*in->at)) return *in->at;
        scan->line += *in->at == '\n';
    }
    return JSON_FAILED;
}

static bool json_refuse(scanner *scan, const char *wanted) {
    int next = json_peek(scan);
    if (next == JSON_FAILED) return false;
    if (next == JSON_END)
        return refuse_line(scan, "the JSON ends where %s belongs; the file is cut short", wanted);
    text_span rest = line_from(scan->in->at, scan->in->end);
    return refuse_line(scan, "the JSON is damaged: '%s' stands where %s belongs; mend or remove it",
                       excerpt(rest.at, rest.size), wanted);
}

/* Moves to the closing quote, or to the window's last byte if that is not in it. */
BF_INLINE const uint8_t *end_of_string(const uint8_t *at, const uint8_t *end, uint8_t quote) {
    while (at + 1 < end && *at != quote && *at != '\n') at += *at == '\\' ? 2 : 1;
    return at;
}

static bool skip_long_string(scanner *scan, uint8_t quote) {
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

static bool json_take_scalar(scanner *scan, text_cell *word) {
    static const uint8_t too_long[] = "(a long text)";
    source *in = scan->in;
    int first = json_peek(scan);
    const uint8_t *start = in->at, *at = start;
    if (first == '"' || first == '\'') {
        in->at = end_of_string(start + 1, in->end, (uint8_t)first);
        *word = (text_cell){{start + 1, (size_t)(in->at - start - 1)}, true};
        if (UNLIKELY(available(in) < 2 && !in->ended))
            word->text = (text_span){too_long, sizeof too_long - 1};
        return skip_long_string(scan, (uint8_t)first);
    }
    while (first >= 0 && at < in->end && (is_digit(*at) || (*at > ' ' && !is_one_of(*at, ",:]}[{\"")))) at++;
    if (at == start || at - start >= LONGEST_TOKEN) return json_refuse(scan, "a value");
    *word = (text_cell){{start, (size_t)(at - start)}, false};
    in->at = at;
    return true;
}

static bool json_skip_key(scanner *scan) {
    text_cell key;
    return json_take_scalar(scan, &key) && (json_take(scan, ':') || json_refuse(scan, "a colon"));
}

static bool json_skip(scanner *scan, size_t depth) {
    text_cell word;
    int first = json_peek(scan);
    if (first != '[' && first != '{') return json_take_scalar(scan, &word);
    if (depth == MAX_BRACKET_DEPTH)
        return refuse_line(scan, "brackets nest deeper than the limit of %d", MAX_BRACKET_DEPTH);
    uint8_t closer = first == '[' ? ']' : '}';
    scan->in->at++;
    if (json_take(scan, closer)) return true;
    do {
        if (closer == '}' && !json_skip_key(scan)) return false;
        if (!json_skip(scan, depth + 1)) return false;
    } while (json_take(scan, ','));
    return json_take(scan, closer) || json_refuse(scan, "a comma or a closing bracket");
}

/* JSON records, as a table whose columns are their top-level keys. They may follow one another, as in JSON
 * Lines; or fill an array, which may be the first of its kind in one object, as in {"data": [...]}.
 *
 * One walk serves twice: over the window, to tally the columns, and then over the file, to read one. */

enum { MOST_SAMPLED = 10000 };

typedef struct {
    scanner *scan;
    bool is_sampling;
    bool is_wrapped; /* the file is one object, with the records in one of its fields */
    size_t records;
    struct {
        column_tally *items;
        size_t count;
    } columns;
    size_t numbers, arrays; /* among the sample's fields */
    char *name, *group_name;
    size_t name_size, group_name_size;
    bool holds_lists;
    bool has_other_keys;
    bool has_value, has_key; /* in the present record */
    row_groups groups;
} record_reader;

/* ---- Fields ---- */

/* Takes a comma, which may also follow the last item. */
static bool has_next(scanner *scan, uint8_t closer) {
    return json_take(scan, ',') && json_peek(scan) != closer;
}

static bool opens_records(scanner *scan) {
    const char *at = (const char *)scan->in->at;
    return *at == '[' && at[1 + strspn(at + 1, " \t\r\n")] == '{';
}

/* An array or object is known by its first bytes, since it may run on past the window. */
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

static bool tally_field(record_reader *self, text_span key) {
    size_t index = 0;
    while (index < self->columns.count && !are_equal(self->columns.items[index].name, key)) index++;
    if (index == MOST_COLUMNS) return json_skip(self->scan, 1);
    if (index == self->columns.count) APPEND(self->columns, (column_tally){.name = key});
    column_tally *column = &self->columns.items[index];
    int first = json_peek(self->scan);
    if (first == '[' || first == '{') {
        bool is_list = opens_list(self->scan), is_empty = self->scan->in->at[1] == ']';
        column->filled += !is_empty;
        column->lists += is_list;
        const uint8_t *start = self->scan->in->at;
        bool ok = json_skip(self->scan, 1);
        self->arrays += !is_flat_object((text_span){start, (size_t)(self->scan->in->at - start)});
        return ok;
    }
    text_cell word;
    if (!json_take_scalar(self->scan, &word)) return false;
    tally_cell(column, word);
    self->numbers += !word.quoted && is_value(word.text);
    return true;
}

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

/* An array's values, or an object's, as pandas writes a column. */
static bool take_list(scanner *scan, uint8_t closer) {
    scan->in->at++;
    if (json_take(scan, closer)) return true;
    if (closer == '}') note_left_behind(&scan->state->account, LEFT_KEYS, "the keys of the values");
    do {
        if (closer == '}' && !json_skip_key(scan)) return false;
        if (!take_scalar_value(scan, false)) return false;
    } while (has_next(scan, closer));
    return json_take(scan, closer) || json_refuse(scan, "a comma or a closing bracket");
}

static bool take_value(record_reader *self) {
    scanner *scan = self->scan;
    if (self->has_value) return refuse_line(scan, "a record has the key '%s' twice; remove one", self->name);
    self->has_value = true;
    int first = json_peek(scan);
    if (!self->holds_lists) return take_scalar_value(scan, false);
    size_t before = values_so_far(scan);
    bool is_bracketed = first == '[' || first == '{';
    if (is_bracketed ? !take_list(scan, first == '[' ? ']' : '}') : !take_scalar_value(scan, true))
        return false;
    return self->group_name || (!is_bracketed && values_so_far(scan) == before) ||
           end_list(&scan->state->sink) || fail_on_line(scan);
}

static bool take_key(record_reader *self) {
    text_cell key;
    self->has_key = true;
    return json_take_scalar(self->scan, &key) &&
           (find_group(&self->groups, key.text.at, key.text.size) || fail_on_line(self->scan));
}

static bool skip_field(record_reader *self) {
    self->has_other_keys = true;
    return json_skip(self->scan, 1);
}

/* ---- Records ---- */

static bool end_record(record_reader *self) {
    scanner *scan = self->scan;
    if (self->is_sampling) return ++self->records < MOST_SAMPLED;
    if (!self->has_value) take_cell(scan, (text_cell){{scan->in->at, 0}, false});
    return !self->group_name ||
           ((self->has_key || find_group(&self->groups, NULL, 0)) &&
            end_group_row(&self->groups, &scan->state->sink)) ||
           fail_on_line(scan);
}

static bool walk_records(record_reader *self);

/* A field of the object that wraps the records. */
static bool take_outer_field(record_reader *self, const char *key) {
    scanner *scan = self->scan;
    bool has_records_here = json_peek(scan) == '[' && opens_records(scan);
    if (has_records_here && self->is_wrapped) {
        self->is_wrapped = false;
        return walk_records(self);
    }
    if (!self->is_sampling)
        note_skipped(&scan->state->account, SKIPPED_FIELD, scan->in->name, scan->line, key, strlen(key));
    if (!self->is_sampling && has_records_here)
        warn_of_line(
            scan, scan->line,
            "only the first array of records was read, and '%s' is another; jq '.[KEY]' takes one out", key);
    return json_skip(scan, 1);
}

static bool walk_object(record_reader *self, bool is_outer) {
    scanner *scan = self->scan;
    if (!json_take(scan, '{')) return json_refuse(scan, "a record");
    self->has_value = self->has_key = false;
    for (bool has_more = json_peek(scan) != '}'; has_more; has_more = has_next(scan, '}')) {
        text_cell key;
        if (!json_take_scalar(scan, &key)) return false;
        bool is_value_key =
                 self->name && are_equal(key.text, (text_span){(const uint8_t *)self->name, self->name_size}),
             is_group_key =
                 self->group_name &&
                 are_equal(key.text, (text_span){(const uint8_t *)self->group_name, self->group_name_size});
        const char *shown = is_outer ? excerpt(key.text.at, key.text.size) : "";
        if (!json_take(scan, ':')) return json_refuse(scan, "a colon");
        if (!(is_outer            ? take_outer_field(self, shown)
              : self->is_sampling ? tally_field(self, key.text)
              : is_value_key      ? take_value(self)
              : is_group_key      ? take_key(self)
                                  : skip_field(self)))
            return false;
    }
    return (json_take(scan, '}') || json_refuse(scan, "a comma or a closing brace")) &&
           (is_outer || end_record(self));
}

/* An array of them. */
static bool walk_records(record_reader *self) {
    scanner *scan = self->scan;
    scan->in->at++;
    if (json_take(scan, ']')) return true;
    do {
        if (!walk_object(self, false)) return false;
    } while (has_next(scan, ']'));
    return json_take(scan, ']') || json_refuse(scan, "a comma or a closing bracket");
}

static bool walk_file(record_reader *self) {
    scanner *scan = self->scan;
    for (uint64_t unread_line = scan->line;; json_take(scan, ',')) {
        int next = json_peek(scan);
        if (next == JSON_FAILED) return false;
        if (scan->line > unread_line && !self->is_sampling)
            note_blank_lines(&scan->state->account, scan->in->name, unread_line, scan->line - unread_line);
        if (next == JSON_END) return true;
        bool is_comment =
            is_one_of((uint8_t)next, "#/`") && starts_comment(line_from(scan->in->at, scan->in->end));
        if (is_comment    ? !(self->is_sampling ? skip_line(scan) : pass_over_line(scan, SKIPPED_COMMENT))
            : next == '[' ? !walk_records(self)
                          : !walk_object(self, self->is_wrapped))
            return false;
        unread_line = scan->line + !is_comment;
    }
}

/* ---- The sample ---- */

/* It walks a copy of the source that ends with the window, so it may end in a failure, which is of no
 * account. */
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

/* A lone object is a wrapper if it holds records, and else is one record itself. */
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
    bool is_told = scan->state->column || scan->state->group_by;
    return sample.columns.count > 0 && (is_told || sample.numbers > 0 || sample.arrays == 0);
}

static char *copy_of(text_span name, size_t *size) {
    return memcpy(allocate(name.size + 1, 1), name.at, *size = name.size);
}

bool scan_records(scanner *scan) {
    record_reader sample = survey_records(scan),
                  self = {.scan = scan, .is_wrapped = sample.is_wrapped, .groups.first = scan->first_value};
    column_choice chosen = {0};
    bool ok = sample.columns.count > 0
                  ? choose_columns(scan->state, scan->in->name, "JSON records", sample.columns.items,
                                   sample.columns.count, false, &chosen)
                  : json_refuse(scan, "a record");
    if (ok && chosen.value == chosen.group)
        ok = fail("%s: --column and --group-by name the same key", scan->in->name);
    if (ok) {
        self.name = copy_of(sample.columns.items[chosen.value].name, &self.name_size);
        if (scan->state->group_by)
            self.group_name = copy_of(sample.columns.items[chosen.group].name, &self.group_name_size);
        self.holds_lists = chosen.holds_lists;
        scan->kind = chosen.kind;
        ok = walk_file(&self) && (deal_out_groups(&self.groups, &scan->state->sink) || fail_on_line(scan));
    }
    /* The keys of the sample have been named already. These first appeared after it. */
    if (self.has_other_keys) note_left_behind(&scan->state->account, LEFT_COLUMNS, "the records' other keys");
    free(sample.columns.items);
    free(self.name);
    free(self.group_name);
    free_groups(&self.groups);
    return ok;
}
