/* Reads lists in brackets, as JSON, Python, NumPy, R and C print them. Each innermost pair of brackets is a
 * list, so [[3, 17], [5]] gives two lists. With --column, each innermost pair is a row instead.
 *
 * Keys, strings under keys, and names before an = or a bracket are skipped. A value anywhere outside an
 * innermost pair is an error. */
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/layouts.h"
#include "datasets/readers/text/times.h"

typedef struct {
    uint8_t closer;
    enum {
        PAIR_OF_VALUES,   /* contains values, or other pairs of values */
        PAIR_WRAPS_VALUE, /* belongs to one value, as in np.int64(101), and is not a list */
        PAIR_OF_SETTING   /* belongs to a setting, as in shape=(3,), and is ignored with its content */
    } role;
} bracket_pair;

typedef struct {
    scanner *scan;
    bracket_pair pairs[MAX_BRACKET_DEPTH]; /* the stack of open pairs */
    size_t depth;
    bool innermost;       /* a pair of values is open, and has had no such pair inside it */
    uint8_t last_sign;    /* the last punctuation, such as the ':' after a key; 0 after a word */
    bool after_wrapper;   /* the last word was a name such as np.int64 */
    bool after_setting;   /* the last word was a name such as shape, so the next item is ignored */
    bool has_keys;        /* some word was a key */
    uint64_t text_line;   /* the last line that was not blank */
    bool has_fields;      /* the current pair has had a key */
    size_t cells;         /* in the current pair */
    size_t missing_cells; /* those of them that are null or the like */
    size_t single_tuples; /* the number of pairs such as (101,) */
    size_t column, group; /* from --column and --group-by, counting from 1; or 0 */
    row_groups groups;
} bracket_reader;

static bracket_pair current_pair(const bracket_reader *reader) {
    return reader->depth ? reader->pairs[reader->depth - 1] : (bracket_pair){0};
}

static bool refuse_stray_value(const bracket_reader *reader) {
    return refuse_line(reader->scan, "a value is outside the innermost brackets, so it belongs to no list; "
                                     "export the arrays alone, or one value per line");
}

static bool open_pair(bracket_reader *reader, uint8_t opener) {
    if (reader->depth == MAX_BRACKET_DEPTH)
        return refuse_line(reader->scan, "brackets nest deeper than the limit of %d", MAX_BRACKET_DEPTH);
    bracket_pair pair = {opener == '(' ? ')' : opener == '[' ? ']' : '}', PAIR_OF_VALUES};
    if (reader->after_setting || current_pair(reader).role == PAIR_OF_SETTING)
        pair.role = PAIR_OF_SETTING;
    else if (reader->after_wrapper)
        pair.role = PAIR_WRAPS_VALUE;
    reader->pairs[reader->depth++] = pair;
    if (pair.role != PAIR_OF_VALUES) return true;
    if (reader->innermost && reader->cells > reader->missing_cells) return refuse_stray_value(reader);
    reader->innermost = true;
    reader->has_fields = false;
    reader->cells = reader->missing_cells = 0;
    return true;
}

/* Ends an innermost pair that is read as a row. */
static bool end_row(bracket_reader *reader) {
    size_t needed = MAX(reader->column, reader->group);
    read_account *account = &reader->scan->state->account;
    if (reader->cells == 0) {
        note_skipped(account, SKIPPED_EMPTY_CELL, reader->scan->in->name, reader->scan->line, "", 0);
        return true;
    }
    if (reader->cells > 1U + (reader->group && reader->group != reader->column))
        note_left_behind(account, LEFT_COLUMNS, "the other cells of each row");
    if (reader->cells < needed)
        return refuse_line(reader->scan, "a row of %s has no column %zu", counted(reader->cells, "cell"),
                           needed);
    return !reader->group || end_group_row(&reader->groups, &reader->scan->state->sink) ||
           fail_on_line(reader->scan);
}

static bool close_pair(bracket_reader *reader, uint8_t closer) {
    bracket_pair pair = current_pair(reader);
    if (pair.closer != closer)
        return refuse_line(reader->scan, "this '%c' has no matching opening bracket; the file is damaged",
                           closer);
    reader->depth--;
    if (pair.role != PAIR_OF_VALUES || !reader->innermost) return true;
    reader->innermost = false;
    /* An object with only fields of text, such as {"name": "x"}, is not an empty list. */
    if (closer == '}' && reader->has_fields && reader->cells == 0) return true;
    reader->single_tuples += closer == ')' && reader->cells == 1 && reader->last_sign == ',';
    return reader->column ? end_row(reader) : end_scanned_list(reader->scan);
}

static bool ends_word(uint8_t byte) {
    return is_blank(byte) || is_one_of(byte, "\n,;:=()[]{}");
}

/* Takes a quoted string, or the text up to the next blank or punctuation. A time is one word despite its
 * colons. A quote that is not closed on its line stays part of the word. */
static text_cell next_word(source *in) {
    const uint8_t *start = in->at, *end = start + MIN(available(in), LONGEST_TOKEN), *at = start + 1;
    bool quoted = is_one_of(*start, "\"'");
    if (!quoted)
        at = MAX(at, start + scan_time((text_span){start, (size_t)(end - start)}, &(parsed_time){0}));
    while (at < end && (quoted ? *at != *start && *at != '\n' : !ends_word(*at)))
        at += quoted && *at == '\\' && at + 1 < end ? 2 : 1;
    bool closed = quoted && at < end && *at == *start;
    in->at = at + closed;
    return (text_cell){{start + closed, (size_t)(at - start) - closed}, closed};
}

/* Returns whether a function's name, such as np.int64 or Decimal, is a type around a single value. Any module
 * before a dot is ignored. */
static bool wraps_one_value(text_span name) {
    static const char *const names[] = {"Decimal",    "UUID", "IPv4Address", "Timestamp",
                                        "datetime64", "intp", "uintp",       "longlong",
                                        "float64",    "Long", "NumberLong"};
    for (size_t i = name.size; i-- > 0;)
        if (name.at[i] == '.') name = drop_prefix(name, i + 1), i = 0;
    text_span type = drop_prefix(name, starts_with(name, "u"));
    return MATCHES_ANY(name, equals_word, names) ||
           (starts_with(type, "int") && type.size > 3 && is_digit(type.at[3]));
}

/* Takes a cell of an innermost pair. R writes the integer 7 as 7L, and a range as 1:4. */
static bool take_value(bracket_reader *reader, text_cell word) {
    scanner *scan = reader->scan;
    source *in = scan->in;
    uint64_t first, last;
    reader->missing_cells += is_missing(word.text);
    if (++reader->cells == reader->group && !select_group(&reader->groups, word.text.at, word.text.size))
        return fail_on_line(scan);
    if (reader->column && reader->cells != reader->column) return true;
    if (equals_word(word.text, "..."))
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
static void skip_outer_word(bracket_reader *reader, text_span word, bool is_assigned) {
    enum { LONGEST_NAME = 128 };
    scanner *scan = reader->scan;
    text_span rest = line_from(scan->in->at, scan->in->at + MIN(available(scan->in), LONGEST_NAME));
    bool is_name = false;
    for (size_t i = 0; i < rest.size && !is_assigned && !is_name; i++) is_name = is_one_of(rest.at[i], "([{");
    if (is_name && !is_missing(word) && !equals_word(word, "None"))
        note_left_behind(&scan->state->account, LEFT_KEYS, "the names of the lists");
    else
        note_skipped_text(scan, is_missing(word) ? SKIPPED_EMPTY_CELL : SKIPPED_WORD, word);
}

/* Takes a word, and decides from the punctuation around it what it is. In the order of the tests, it may be
 *
 *   part of a setting            dtype=uint64
 *   a key                        "ids": [3, 17]
 *   a name before = or (         ids = array([3, 17])
 *   the content of a key         "name": "x"
 *   a word outside the lists     None
 *   a value */
static bool take_word(bracket_reader *reader) {
    static const char *const settings[] = {"shape", "dtype",  "dim",  ".Dim",
                                           "size",  "length", "name", "device"};
    scanner *scan = reader->scan;
    source *in = scan->in;
    text_cell word = next_word(in);
    uint8_t next = in->at[strspn((const char *)in->at, " \t")], before = reader->last_sign;
    bool is_number = parse_number(word.text, ",").kind != NOT_A_NUMBER, was_setting = reader->after_setting;
    /* Under --hex, a word such as "ab" may be a name before = or (, but beside a colon it is a value. */
    bool is_digits = is_number || (reader->innermost && scan->kind == KIND_HEX &&
                                   parse_bare_hex(word.text).kind != NOT_A_NUMBER);
    reader->last_sign = 0;
    reader->after_setting = reader->after_wrapper = false;
    if (was_setting || current_pair(reader).role == PAIR_OF_SETTING) return true;
    if (next == ':' && (word.quoted || !is_digits || current_pair(reader).closer == '}')) {
        if (!scan->state->account.left_behind[LEFT_KEYS])
            note_left_behind(&scan->state->account, LEFT_KEYS,
                             say("the keys, such as '%s'", excerpt(word.text.at, word.text.size)));
        return reader->has_keys = reader->has_fields = true;
    }
    if (!is_number && *in->at == '[')
        return refuse_line(scan,
                           "a name with an index is not a list; keep only the values and their brackets");
    if (!is_number && (next == '=' || *in->at == '(')) {
        reader->after_setting = next == '=' && reader->depth > 0 && !reader->innermost &&
                                MATCHES_ANY(word.text, equals_word, settings);
        reader->after_wrapper = next == '(' && reader->depth > 0 && wraps_one_value(word.text);
        if (next == '=' && !reader->after_setting)
            note_left_behind(&scan->state->account, LEFT_KEYS, "the names of the lists");
        return true;
    }
    if (before == ':' && is_digits && !word.quoted)
        return refuse_line(
            scan, "a number under a key belongs to no list; export the arrays alone, or one value per line");
    if (before == ':') {
        note_skipped_text(scan, SKIPPED_FIELD, word.text);
        return true;
    }
    if (!is_number && !reader->innermost &&
        (before == '=' || is_missing(word.text) || (reader->depth == 0 && !is_digit(*word.text.at)))) {
        skip_outer_word(reader, word.text, before == '=');
        return true;
    }
    return reader->innermost ? take_value(reader, word) : refuse_stray_value(reader);
}

/* The fast path: takes runs of digits for as long as a comma follows each. */
static bool take_plain_values(bracket_reader *reader) {
    source *in = reader->scan->in;
    for (uint64_t value; available(in) > SOURCE_SLACK; reader->cells++) {
        const uint8_t *after = in->at + scan_digits(in->at, &value);
        if (after == in->at || *after != ',') break;
        if (!collect(&reader->scan->state->sink, value)) return fail_on_line(reader->scan);
        in->at = after + 1 + (after[1] == ' ');
        reader->last_sign = ',';
    }
    return true;
}

/* The slow path: takes one comment, blank, word or punctuation mark. */
static bool take_next(bracket_reader *reader) {
    source *in = reader->scan->in;
    uint8_t byte = *in->at;
    if (is_one_of(byte, "#/`") &&
        starts_comment(line_from(in->at, in->at + MIN(available(in), LONGEST_TOKEN))))
        return skip_and_count_line(reader->scan, SKIPPED_COMMENT);
    if (byte == '\n') {
        if (reader->depth == 0 && reader->text_line != reader->scan->line)
            note_blank_lines(&reader->scan->state->account, in->name, reader->scan->line, 1);
        reader->scan->line++;
    }
    if (is_blank(byte) || byte == '\n') {
        in->at++;
        return true;
    }
    reader->text_line = reader->scan->line;
    if (!ends_word(byte)) return take_word(reader);
    in->at++;
    bool ok = is_one_of(byte, "([{") ? open_pair(reader, byte)
                                     : !is_one_of(byte, ")]}") || close_pair(reader, byte);
    reader->last_sign = byte;
    reader->after_setting &= byte == '=';
    reader->after_wrapper = false;
    return ok;
}

static bool read_pairs(bracket_reader *reader) {
    scanner *scan = reader->scan;
    source *in = scan->in;
    while (scan_more(scan, LONGEST_TOKEN)) {
        if (available(in) == 0)
            return reader->depth == 0 ||
                   refuse_line(scan, "a bracket is never closed; the file is cut short");
        const uint8_t *before = in->at;
        bool is_plain = reader->innermost && reader->last_sign != ':' && !reader->column &&
                        takes_integers(scan) && current_pair(reader).role == PAIR_OF_VALUES;
        if (is_plain && !take_plain_values(reader)) return false;
        if (in->at == before && !take_next(reader)) return false;
    }
    return false;
}

bool scan_brackets(scanner *scan) {
    read_state *state = scan->state;
    bracket_reader reader = {.scan = scan,
                             .column = column_number(state->column),
                             .group = column_number(state->group_by),
                             .groups.first_value = scan->first_value};
    if (names_a_column(state) && (!reader.column || (state->group_by && !reader.group)))
        return fail("%s: rows in brackets have no names; give --column NUMBER%s", scan->in->name,
                    state->group_by ? " and --group-by NUMBER" : "");
    bool ok = read_pairs(&reader) && (make_group_lists(&reader.groups, &state->sink) || fail_on_line(scan));
    free_groups(&reader.groups);
    state->description =
        reader.column ? say("column %zu of rows in brackets", reader.column) : "lists in brackets";
    if (!ok || reader.column) return ok;

    /* A database driver prints one column as [(101,), (107,)]. Those rows are joined into one list. */
    if (!state->has_explicit_format && reader.single_tuples > 1 &&
        reader.single_tuples == state->sink.data.list_count - scan->first_list) {
        state->sink.data.list_count = scan->first_list;
        state->description = "rows of one value in brackets";
    } else if (!reader.has_keys) {
        warn_if_rows(scan, "brackets");
    }
    return true;
}
