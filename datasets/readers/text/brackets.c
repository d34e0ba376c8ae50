/* Each innermost pair of brackets is a list, as JSON, Python, NumPy, R and C print them; with --column, it is
 * a row. Keys, texts under keys, and names before an `=` or a bracket are passed over. A value anywhere but
 * in an innermost pair is an error. */
#include "datasets/readers/collect/collector.h"
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/layouts.h"
#include "datasets/readers/text/scanner.h"
#include "datasets/readers/text/times.h"

typedef struct {
    uint8_t closer;
    enum {
        HOLDS_VALUES,
        WRAPS_ONE_VALUE, /* np.int64(101) */
        HOLDS_A_SETTING  /* shape=(3,) */
    } role;
} bracket_pair;

typedef struct {
    scanner *scan;
    bracket_pair pairs[MAX_BRACKET_DEPTH];
    size_t depth;
    bool innermost; /* no pair of values has opened or closed inside the present one */
    uint8_t last;   /* the last sign, such as the ':' after a key; 0 after a word */
    bool after_wrapper, after_setting, has_keys;
    uint64_t text_line;   /* the last line that had more than blanks */
    size_t cells;         /* in the present pair */
    size_t lone_tuples;   /* pairs such as (101,) */
    size_t column, group; /* from 1, or 0 */
    row_groups groups;
} bracket_reader;

static bracket_pair present_pair(const bracket_reader *self) {
    return self->depth ? self->pairs[self->depth - 1] : (bracket_pair){0};
}

static bool stray_value(const bracket_reader *self) {
    return refuse_line(self->scan, "a value lies outside the innermost brackets, so it belongs to no list; "
                                   "export the arrays alone, or one value a line");
}

static bool open_pair(bracket_reader *self, uint8_t opener) {
    if (self->depth == MAX_BRACKET_DEPTH)
        return refuse_line(self->scan, "brackets nest deeper than the limit of %d", MAX_BRACKET_DEPTH);
    bracket_pair pair = {opener == '(' ? ')' : opener == '[' ? ']' : '}', HOLDS_VALUES};
    if (self->after_setting || present_pair(self).role == HOLDS_A_SETTING)
        pair.role = HOLDS_A_SETTING;
    else if (self->after_wrapper)
        pair.role = WRAPS_ONE_VALUE;
    self->pairs[self->depth++] = pair;
    if (pair.role != HOLDS_VALUES) return true;
    if (self->innermost && self->cells > 0) return stray_value(self);
    self->innermost = true;
    self->cells = 0;
    return true;
}

static bool end_row(bracket_reader *self) {
    size_t needed = MAX(self->column, self->group);
    read_account *account = &self->scan->state->account;
    if (self->cells == 0) {
        note_skipped(account, SKIPPED_EMPTY_CELL, self->scan->in->name, self->scan->line, "", 0);
        return true;
    }
    if (self->cells > 1U + (self->group && self->group != self->column))
        note_left_behind(account, LEFT_COLUMNS, "the other cells of each row");
    if (self->cells < needed)
        return refuse_line(self->scan, "a row of %s has no column %zu", counted(self->cells, "cell"), needed);
    return !self->group || end_group_row(&self->groups, &self->scan->state->sink) || fail_on_line(self->scan);
}

static bool close_pair(bracket_reader *self, uint8_t closer) {
    bracket_pair pair = present_pair(self);
    if (pair.closer != closer)
        return refuse_line(self->scan, "this '%c' closes no bracket; the file is damaged", closer);
    self->depth--;
    if (pair.role != HOLDS_VALUES || !self->innermost) return true;
    self->innermost = false;
    self->lone_tuples += closer == ')' && self->cells == 1 && self->last == ',';
    return self->column ? end_row(self) : end_list(&self->scan->state->sink) || fail_on_line(self->scan);
}

static bool ends_word(uint8_t byte) {
    return is_blank(byte) || is_one_of(byte, "\n,;:=()[]{}");
}

static text_cell next_word(source *in) {
    const uint8_t *start = in->at, *end = start + MIN(available(in), LONGEST_TOKEN), *at = start + 1;
    bool quoted = is_one_of(*start, "\"'");
    if (!quoted) at = MAX(at, start + scan_time((text_span){start, (size_t)(end - start)}, &(instant){0}));
    while (at < end && (quoted ? *at != *start && *at != '\n' : !ends_word(*at)))
        at += quoted && *at == '\\' && at + 1 < end ? 2 : 1;
    bool closed = quoted && at < end && *at == *start;
    in->at = at + closed;
    return (text_cell){{start + closed, (size_t)(at - start) - closed}, closed};
}

static bool is_any_of(text_span word, const char *const *names) {
    for (; *names; names++)
        if (is_word(word, *names)) return true;
    return false;
}

static bool wraps_one_value(text_span name) {
    static const char *const names[] = {"Decimal",    "UUID", "IPv4Address", "Timestamp",
                                        "datetime64", "intp", "uintp",       "longlong",
                                        "float64",    "Long", "NumberLong",  NULL};
    for (size_t i = name.size; i-- > 0;)
        if (name.at[i] == '.') name = after_first(name, i + 1), i = 0;
    text_span type = after_first(name, starts_with(name, "u"));
    return is_any_of(name, names) || (starts_with(type, "int") && type.size > 3 && is_digit(type.at[3]));
}

/* R's 7L is 7, and its 1:4 a range. */
static bool take_value(bracket_reader *self, text_cell word) {
    scanner *scan = self->scan;
    source *in = scan->in;
    uint64_t first, last;
    if (++self->cells == self->group && !find_group(&self->groups, word.text.at, word.text.size))
        return fail_on_line(scan);
    if (self->column && self->cells != self->column) return true;
    if (is_word(word.text, "..."))
        return refuse_line(scan, "'...' stands for values that were not printed; save the whole array");
    if (word.text.size > 1 && word.text.at[word.text.size - 1] == 'L' &&
        is_digit(word.text.at[word.text.size - 2]))
        word.text.size--;
    size_t digits = *in->at == ':' && parse_plain(word.text, &first) ? scan_digits(in->at + 1, &last) : 0;
    if (digits == 0 || first > last) return take_cell(scan, word);
    in->at += 1 + digits;
    return collect_range(&scan->state->sink, first, last) || fail_on_line(scan);
}

/* A word outside the innermost brackets is either part of a list's name, as in `const ids <- c(3)`, or stands
 * where a list might have been, as `null` does. The second kind is counted. */
static void pass_outer_word(bracket_reader *self, text_span word, bool is_assigned) {
    enum { LONGEST_NAME = 128 };
    scanner *scan = self->scan;
    text_span rest = line_from(scan->in->at, scan->in->at + MIN(available(scan->in), LONGEST_NAME));
    bool is_name = false;
    for (size_t i = 0; i < rest.size && !is_assigned && !is_name; i++) is_name = is_one_of(rest.at[i], "([{");
    if (is_name && !is_missing(word) && !is_word(word, "None"))
        note_left_behind(&scan->state->account, LEFT_KEYS, "the names of the lists");
    else
        note_skipped(&scan->state->account, is_missing(word) ? SKIPPED_EMPTY_CELL : SKIPPED_WORD,
                     scan->in->name, scan->line, word.at, word.size);
}

static bool take_word(bracket_reader *self) {
    static const char *const settings[] = {"shape",  "dtype", "dim",    ".Dim", "size",
                                           "length", "name",  "device", NULL};
    scanner *scan = self->scan;
    source *in = scan->in;
    text_cell word = next_word(in);
    uint8_t next = in->at[strspn((const char *)in->at, " \t")], before = self->last;
    bool is_number = parse_number(word.text, ",").kind != NO_NUMBER, was_setting = self->after_setting;
    self->last = 0;
    self->after_setting = self->after_wrapper = false;
    if (was_setting || present_pair(self).role == HOLDS_A_SETTING) return true;
    if (next == ':' && (word.quoted || !is_number || present_pair(self).closer == '}')) {
        if (!scan->state->account.left_behind[LEFT_KEYS])
            note_left_behind(&scan->state->account, LEFT_KEYS,
                             say("the keys, such as '%s'", excerpt(word.text.at, word.text.size)));
        return self->has_keys = true;
    }
    if (!is_number && *in->at == '[')
        return refuse_line(scan, "a name with an index is no list; keep only the values and their brackets");
    if (!is_number && (next == '=' || *in->at == '(')) {
        self->after_setting =
            next == '=' && self->depth > 0 && !self->innermost && is_any_of(word.text, settings);
        self->after_wrapper = next == '(' && self->depth > 0 && wraps_one_value(word.text);
        if (next == '=' && !self->after_setting)
            note_left_behind(&scan->state->account, LEFT_KEYS, "the names of the lists");
        return true;
    }
    if (before == ':' && is_number && !word.quoted)
        return refuse_line(
            scan, "a number under a key belongs to no list; export the arrays alone, or one value a line");
    if (before == ':') {
        note_skipped(&scan->state->account, SKIPPED_FIELD, in->name, scan->line, word.text.at,
                     word.text.size);
        return true;
    }
    if (!is_number && !self->innermost && (before == '=' || (self->depth == 0 && !is_digit(*word.text.at)))) {
        pass_outer_word(self, word.text, before == '=');
        return true;
    }
    return self->innermost ? take_value(self, word) : stray_value(self);
}

static bool take_plain_values(bracket_reader *self) {
    source *in = self->scan->in;
    for (uint64_t value; available(in) > SOURCE_SLACK; self->cells++) {
        const uint8_t *after = in->at + scan_digits(in->at, &value);
        if (after == in->at || *after != ',') break;
        if (!collect(&self->scan->state->sink, value)) return fail_on_line(self->scan);
        in->at = after + 1 + (after[1] == ' ');
        self->last = ',';
    }
    return true;
}

static bool take_next(bracket_reader *self) {
    source *in = self->scan->in;
    uint8_t byte = *in->at;
    if (is_one_of(byte, "#/`") &&
        starts_comment(line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN))))
        return pass_over_line(self->scan, SKIPPED_COMMENT);
    if (byte == '\n') {
        if (self->depth == 0 && self->text_line != self->scan->line)
            note_blank_lines(&self->scan->state->account, in->name, self->scan->line, 1);
        self->scan->line++;
    }
    if (is_blank(byte) || byte == '\n') {
        in->at++;
        return true;
    }
    self->text_line = self->scan->line;
    if (!ends_word(byte)) return take_word(self);
    in->at++;
    bool ok =
        is_one_of(byte, "([{") ? open_pair(self, byte) : !is_one_of(byte, ")]}") || close_pair(self, byte);
    self->last = byte;
    self->after_setting &= byte == '=';
    self->after_wrapper = false;
    return ok;
}

static bool read_pairs(bracket_reader *self) {
    scanner *scan = self->scan;
    source *in = scan->in;
    while (scan_more(scan, LONGEST_TOKEN)) {
        if (available(in) == 0)
            return self->depth == 0 || refuse_line(scan, "a bracket is never closed; the file is cut short");
        const uint8_t *before = in->at;
        bool is_plain = self->innermost && self->last != ':' && !self->column && takes_integers(scan) &&
                        present_pair(self).role == HOLDS_VALUES;
        if (is_plain && !take_plain_values(self)) return false;
        if (in->at == before && !take_next(self)) return false;
    }
    return false;
}

bool scan_brackets(scanner *scan) {
    read_state *state = scan->state;
    bracket_reader self = {.scan = scan,
                           .column = column_number(state->column),
                           .group = column_number(state->group_by),
                           .groups.first = scan->first_value};
    if ((state->column || state->group_by) && (!self.column || (state->group_by && !self.group)))
        return fail("%s: rows in brackets have no names; give --column NUMBER%s", scan->in->name,
                    state->group_by ? " and --group-by NUMBER" : "");
    bool ok = read_pairs(&self) && (deal_out_groups(&self.groups, &state->sink) || fail_on_line(scan));
    free_groups(&self.groups);
    state->description =
        self.column ? say("column %zu of rows in brackets", self.column) : say("lists in brackets");
    if (!ok || self.column) return ok;

    /* A database driver prints one column as [(101,), (107,)]. */
    if (!state->told && self.lone_tuples > 1 &&
        self.lone_tuples == state->sink.data.list_count - scan->first_list) {
        state->sink.data.list_count = scan->first_list;
        state->description = say("rows of one value in brackets");
    } else if (!self.has_keys) {
        warn_if_rows(scan, "brackets");
    }
    return true;
}
