/* The steps that all text readers share. */
#include "datasets/readers/text/scanner.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "datasets/readers/text/log_advice.h"

scanner start_scanning(read_state *state, source *in) {
    const dataset *data = &state->sink.data;
    cell_kind kind = kind_demanded_by(&state->sink.syntax);
    return (scanner){.state = state,
                     .in = in,
                     .line = 1,
                     .kind = kind,
                     .syntax = kind == NO_KIND ? NULL : &state->sink.syntax,
                     .first_value = values_collected(state),
                     .first_list = data->list_count,
                     .count_at_refill = values_collected(state) + data->list_count};
}

scanner start_column_scanning(const scanner *lead, read_state *column) {
    scanner scan = start_scanning(column, lead->in);
    scan.line = lead->line;
    scan.thousands_separators = lead->thousands_separators;
    return scan;
}

bool fail_on_line(const scanner *scan) {
    return fail("%s:%" PRIu64 ": %s", scan->in->name, scan->line, failure());
}

bool refuse_line(const scanner *scan, const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    const char *text = say_list(format, rest);
    va_end(rest);
    return fail("%s:%" PRIu64 ": %s", scan->in->name, scan->line, text);
}

void warn_of_line(const scanner *scan, uint64_t line, const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    const char *text = say_list(format, rest);
    va_end(rest);
    add_warning(&scan->state->account, "%s:%" PRIu64 ": %s", scan->in->name, line, text);
}

void note_skipped_text(const scanner *scan, skip_reason reason, text_span text) {
    note_skipped(&scan->state->account, reason, scan->in->name, scan->line, text.at, text.size);
}

bool scan_more(scanner *scan, size_t size) {
    source *in = scan->in;
    if (LIKELY(available(in) >= size)) return true;
    read_state *state = scan->state;
    size_t count = values_collected(state) + state->sink.data.list_count;
    if (count != scan->count_at_refill) state->bytes_since_value = 0;
    scan->count_at_refill = count;
    uint64_t before = in->filled;
    if (!source_want(in, size)) return false;
    state->bytes_since_value += in->filled - before;
    return state->bytes_since_value <= MAX_BYTES_WITHOUT_VALUE ||
           refuse_line(scan,
                       "there is no value in the last %s bytes, which is the limit; check that this is a "
                       "file of integers",
                       grouped(MAX_BYTES_WITHOUT_VALUE));
}

static void record_ambiguity(scanner_ambiguity *ambiguity, bool is_ambiguous, uint64_t line) {
    ambiguity->is_resolved |= !is_ambiguous;
    if (is_ambiguous && !ambiguity->line) ambiguity->line = line;
}

/* Returns whether a cell such as "7,118,240" could be a list: its parts ascend, and none starts with a
 * zero. */
static bool may_be_list(text_span text) {
    uint64_t last = 0, value;
    for (text_cell token; next_token(&text, &token); last = value)
        if (!parse_plain(token.text, &value) || value < last || *token.text.at == '0') return false;
    return true;
}

/* ---- Cells ---- */

/* Returns the number for --decimals that a refused fraction needs, judging by the chosen column's sample if
 * there is one, and otherwise by the rest of the window. */
static unsigned decimals_needed(const scanner *scan, text_span text) {
    unsigned most = MAX(parse_scaled(text, ",. '_", 0).decimals, scan->state->sampled_decimals);
    text_span rest = {scan->in->at, scan->state->sampled_decimals ? 0 : available(scan->in)};
    const cell_syntax syntax = {.has_decimal_commas = has_decimal_comma(text)};
    while (rest.size > 0) {
        text_span line = line_from(rest.at, rest.at + rest.size);
        rest = drop_prefix(rest, MIN(line.size + 1, rest.size));
        parsed_number whole = parse_scaled(trimmed(line), ",. '_", 0);
        if (whole.spellings & SPELT_IN_GROUPS) {
            most = MAX(most, whole.decimals);
            continue;
        }
        for (text_cell token; next_token_in(&syntax, &line, &token) && !starts_comment(token.text);) {
            while (token.text.size > 0 && is_one_of(token.text.at[token.text.size - 1], ")]}"))
                token.text.size--;
            while (token.text.size > 0 && is_one_of(*token.text.at, "([{"))
                token.text = drop_prefix(token.text, 1);
            most = MAX(most, parse_scaled(token.text, "", 0).decimals);
        }
    }
    return most;
}

/* Returns the user's command with one more option, for the column that is being read. */
static const char *command_with(const read_state *state, const char *format, const char *name,
                                const char *value) {
    command_word changes[4] = {{name, value}}, *next = changes + (name != NULL);
    if (format) *next++ = (command_word){"--format", format};
    if (state->chosen_column && !state->column) *next = (command_word){"--column", state->chosen_column};
    return suggest_command(state, changes);
}

/* Returns the remedy for a refused cell that is a number in another spelling, or NULL for any other cell. */
static const char *number_remedy(const scanner *scan, text_span text) {
    const read_state *state = scan->state;
    if (scan->kind == KIND_HEX || (scan->kind != NO_KIND && !kinds_mix(scan->kind, KIND_INTEGER)))
        return NULL;
    parsed_number number = parse_scaled(text, ",. '_", 0);
    const char *format = number.spellings & SPELT_IN_GROUPS ? "thousands" : NULL;
    if (number.kind == NUMBER_FRACTION || (has_decimal_comma(text) && !scan->syntax)) {
        unsigned decimals = decimals_needed(scan, text);
        if (decimals > MAX_DECIMALS || parse_scaled(text, ",. '_", decimals).kind != NUMBER_EXACT)
            return "with all their digits the values would not fit in 64 bits, so round them";
        return say("%sto read each value times 10^%u, try: %s",
                   has_digit_groups(text, ",.") && !scan->syntax
                       ? "if it has thousands separators, give --format thousands; "
                       : "",
                   decimals, command_with(state, format, "--decimals", say("%u", decimals)));
    }
    if (format && number.kind == NUMBER_EXACT && !scan->thousands_separators)
        return say("if it has thousands separators, try: %s", command_with(state, format, NULL, NULL));
    if (!scan->syntax && !scan->thousands_separators && parse_bare_hex(text).kind == NUMBER_EXACT)
        return say("correct or remove it, or if the values are hexadecimal, try: %s",
                   command_with(state, NULL, "--hex", NULL));
    return NULL;
}

bool add_log_advice(const scanner *scan, const uint8_t *line_start, text_span cell, bool is_delimited) {
    if (strstr(failure(), " try: ")) return false;
    const char *advice =
        advise_on_log(scan->state, scan->in, line_from(line_start, scan->in->end), cell, is_delimited);
    if (advice) set_failure("%s; %s", failure(), advice);
    return advice != NULL;
}

/* Returns whether the text consists of hex digits, and has a letter among them. */
static bool may_be_hex(text_span text) {
    return hex_digit(*text.at) < 16 && digits_in(text) < text.size && !starts_with(text, "0x") &&
           parse_bare_hex(text).kind == NUMBER_EXACT;
}

/* Completes the message about a refused cell. A message that quotes the cell gets a remedy, unless it has one
 * after a semicolon. Bare hex always gets one, because 123e4567 is refused as too large. */
static bool fail_with_remedy(const scanner *scan, text_span text, const uint8_t *line_start,
                             bool is_delimited) {
    const char *message = failure();
    if (*message != '\'' || (strchr(strrchr(message, '\''), ';') && (scan->syntax || !may_be_hex(text))))
        return fail_on_line(scan);
    const char *remedy = number_remedy(scan, text);
    if (!remedy && !line_start && !scan->state->extract)
        remedy = advise_on_json_string(scan->state, scan->in, text);
    if (remedy || !line_start || !add_log_advice(scan, line_start, text, is_delimited))
        set_failure("%s; %s", failure(), remedy ? remedy : "correct or remove it");
    return fail_on_line(scan);
}

/* Tracks the spellings of integers that have two meanings. Nobody writes a zero before a number with an
 * exponent, so such a cell is refused at once. */
static bool check_integer(scanner *scan, text_span text) {
    bool has_point = memchr(text.at, '.', text.size),
         has_exponent = (memchr(text.at, 'e', text.size) || memchr(text.at, 'E', text.size));
    if (!scan->point.is_resolved && has_point)
        record_ambiguity(&scan->point, has_digit_groups(text, "."), scan->line);
    if (!scan->comma.is_resolved && memchr(text.at, ',', text.size))
        record_ambiguity(&scan->comma, may_be_list(text), scan->line);
    if (!scan->exponent.is_resolved && (has_point || has_exponent))
        record_ambiguity(&scan->exponent, may_be_hex(text), scan->line);
    return !has_exponent || *text.at != '0' || !may_be_hex(text) || scan->exponent.is_resolved ||
           scan->state->has_explicit_format ||
           refuse_line(scan, "'%s' is more likely hexadecimal than a number with an exponent; try: %s",
                       excerpt(text.at, text.size), command_with(scan->state, NULL, "--hex", NULL));
}

/* Collects a cell under --decimals. A file must keep to one decimal sign, or 1,250 among numbers such as 7.5
 * would be read as 1.25. Such a cell has a thousands separator if that is allowed and the file's decimal sign
 * is the other one. Before any cell has shown that sign, only --format thousands makes it a separator. */
static bool take_decimal_cell(scanner *scan, text_cell cell, const char *separators) {
    text_span text = cell.text;
    size_t end = text.size;
    while (end > 0 && !is_one_of(text.at[end - 1], ".,")) end--;
    uint8_t sign = end > 0 && !memchr(text.at, text.at[end - 1], end - 1) ? text.at[end - 1] : 0, joined[16];
    bool may_be_grouped = sign && is_one_of(sign, separators) && has_digit_groups(text, ".,");
    if (may_be_grouped &&
        (scan->decimal_sign ? scan->decimal_sign != sign : scan->thousands_separators != NULL)) {
        assert(text.size <= sizeof joined); /* a sign, three digits, the separator and three digits */
        memcpy(joined, text.at, end - 1);
        memcpy(joined + end - 1, text.at + end, 3);
        text = (text_span){joined, text.size - 1};
        sign = sign == '.' ? ',' : '.';
        scan->state->sink.spellings |= SPELT_IN_GROUPS;
    }
    if (!take_as(KIND_DECIMAL, &scan->state->sink, text, separators)) return false;
    if (!sign) return true;
    if (sign == ',') record_ambiguity(&scan->comma, may_be_grouped, scan->line);
    if (!scan->decimal_sign) scan->decimal_sign = sign;
    return sign == scan->decimal_sign ||
           fail("'%s' and an earlier value have different decimal signs; %s",
                excerpt(cell.text.at, cell.text.size),
                scan->comma.line && !scan->comma.is_resolved && !scan->thousands_separators
                    ? say("if the commas separate thousands, try: %s",
                          command_with(scan->state, "thousands", NULL, NULL))
                    : "use one decimal sign throughout");
}

/* A comma is a thousands separator only inside quotes or under --format thousands. Elsewhere it could be a
 * decimal comma. */
bool take_cell_of_line(scanner *scan, text_cell cell, const uint8_t *line_start, bool is_delimited) {
    text_span text = cell.text;
    if (is_missing(text)) {
        note_skipped_text(scan, SKIPPED_EMPTY_CELL, text);
        return true;
    }
    const char *separators = scan->thousands_separators ? scan->thousands_separators : cell.quoted ? "," : "";
    if (scan->syntax)
        scan->kind = kind_demanded_by(scan->syntax);
    else if (scan->kind == NO_KIND)
        scan->kind = scan->thousands_separators ? KIND_INTEGER : kind_of(text, separators);
    if (scan->kind == KIND_DECIMAL ? !take_decimal_cell(scan, cell, separators)
                                   : !take_as(scan->kind, &scan->state->sink, text, separators))
        return fail_with_remedy(scan, text, line_start, is_delimited);
    return !takes_integers(scan) || check_integer(scan, text);
}

bool take_cell(scanner *scan, text_cell cell) {
    return take_cell_of_line(scan, cell, NULL, false);
}

bool take_list_cell(scanner *scan, text_span text) {
    if (is_in_brackets(text)) text = drop_ends(text);
    for (text_cell token; next_token_in(scan->syntax, &text, &token);)
        if (!take_cell(scan, token)) return false;
    return true;
}

bool end_scanned_list(scanner *scan) {
    return end_list(&scan->state->sink) || fail_on_line(scan);
}

bool close_list(scanner *scan) {
    return open_values(&scan->state->sink) == 0 || end_scanned_list(scan);
}

bool finish_scanning(scanner *scan) {
    if (scan->kind != NO_KIND && !takes_integers(scan))
        scan->state->description = say("%s: %s", scan->state->description, kind_name(scan->kind));
    if (scan->row_count_line && values_so_far(scan) > scan->values_before_row_count)
        warn_of_line(scan, scan->row_count_line,
                     "a row count was skipped, but more values follow it; if the file has several "
                     "results, split it");
    if (scan->state->has_explicit_format) return close_list(scan);
    if (scan->comma.line && !scan->comma.is_resolved)
        warn_of_line(
            scan, scan->comma.line,
            scan->syntax
                ? "commas in quotes were read as decimal signs, but may separate thousands; give --format "
                  "thousands to read them so, or --format text to confirm the decimal signs"
                : "commas in quotes were read as thousands separators, but each such cell may be a "
                  "list; give --format lists to read lists, or --format thousands to confirm the separators");
    if (scan->exponent.line && !scan->exponent.is_resolved)
        warn_of_line(scan, scan->exponent.line,
                     "the letter e was read as an exponent, but the values may be hexadecimal; --hex reads "
                     "them so, and --format text confirms the exponents");
    if (!scan->point.line || scan->point.is_resolved) return close_list(scan);
    scan->line = scan->point.line;
    return refuse_line(
        scan,
        "the point before 000 may be a decimal point or a thousands separator; give --format text "
        "for the first, or for the second try: %s",
        SUGGEST(scan->state, {"--format", "thousands"}));
}

bool finish_column_scanning(scanner *scan) {
    if (scan->state->is_optional && (scan->kind == KIND_HASH || scan->kind == KIND_ADDRESS))
        return fail("%s", kind_name(scan->kind));
    return finish_scanning(scan);
}

bool skip_to_line_end(scanner *scan) {
    for (source *in = scan->in; scan_more(scan, 1);) {
        in->at += line_from(in->at, in->end).size;
        if (available(in) > 0 || in->ended) return true;
    }
    return false;
}

bool skip_line(scanner *scan) {
    if (!skip_to_line_end(scan)) return false;
    scan->in->at += available(scan->in) > 0;
    scan->line++;
    return true;
}

static bool take_blank_line(scanner *scan) {
    if (!scan->first_blank_line) scan->first_blank_line = scan->line;
    return end_scanned_list(scan);
}

bool skip_and_count_line(scanner *scan, skip_reason reason) {
    text_span line = trimmed(line_from(scan->in->at, scan->in->end));
    if (line.size > 0)
        note_skipped_text(scan, reason, line);
    else if (!scan->lines_are_lists)
        note_blank_lines(&scan->state->account, scan->in->name, scan->line, 1);
    else if (!take_blank_line(scan))
        return false;
    if (reason == SKIPPED_ROW_COUNT && values_so_far(scan) > 0 && !scan->row_count_line) {
        scan->row_count_line = scan->line;
        scan->values_before_row_count = values_so_far(scan);
    }
    return skip_line(scan);
}

/* ---- Other interpretations of the lists ---- */

enum {
    WIDEST_LIKELY_ROW = 3,      /* equally long lists of up to this many values always get a warning */
    WIDEST_ROW = 32,            /* longer lists than this are never suspected of being rows */
    LONGEST_WRAPPED_LINE = 1024 /* in values */
};

static size_t lists_in(const scanner *scan) {
    return scan->state->sink.data.list_count - scan->first_list;
}

/* Returns whether nine in ten of the file's lists have this length. A few damaged lines do not change
 * that. */
static bool nearly_all_have(const scanner *scan, size_t length) {
    const dataset *data = &scan->state->sink.data;
    size_t matching = 0;
    for (size_t list = scan->first_list; list < data->list_count; list++)
        matching += list_length(data, list) == length;
    return 10 * matching >= 9 * lists_in(scan);
}

/* Returns whether a value is smaller than the one before it. Negative values are still in two's
 * complement. */
static bool falls_at(const collector *sink, size_t index) {
    const dataset *data = &sink->data;
    if (has_hashes(data))
        return memcmp(values_from(data, index), values_from(data, index - 1), bytes_for(data, 1)) < 0;
    uint64_t sign = (uint64_t)data->is_signed << 63;
    return (dataset_value(data, index) ^ sign) < (dataset_value(data, index - 1) ^ sign);
}

static bool ascends(const collector *sink, size_t from, size_t to) {
    for (size_t i = from + 1; i < to; i++)
        if (falls_at(sink, i)) return false;
    return true;
}

/* Longer lists look like rows only if most of them are unsorted, while their first values ascend like a
 * column of ids or times. */
static bool look_like_table_rows(const scanner *scan) {
    const dataset *data = &scan->state->sink.data;
    size_t unsorted = 0;
    for (size_t list = scan->first_list; list < data->list_count; list++) {
        if (list_length(data, list) == 0 || has_hashes(data) ||
            (list > scan->first_list &&
             dataset_value(data, list_start(data, list)) < dataset_value(data, list_start(data, list - 1))))
            return false;
        unsorted += !ascends(&scan->state->sink, list_start(data, list), data->ends[list]);
    }
    return lists_in(scan) >= 5 && 2 * unsorted > lists_in(scan);
}

void warn_if_rows(const scanner *scan, const char *list_format) {
    if (scan->state->has_explicit_format || lists_in(scan) < 2) return;
    size_t length = list_length(&scan->state->sink.data, scan->first_list + lists_in(scan) / 2);
    if (length == 0 || length > WIDEST_ROW || !nearly_all_have(scan, length) ||
        (length > WIDEST_LIKELY_ROW && !look_like_table_rows(scan)))
        return;
    add_warning(&scan->state->account,
                "%s: each row of %s was read as a list, but the file may be a table; --column %zu reads one "
                "column%s, %sand --format %s keeps the lists",
                scan->in->name, counted(length, "value"), MIN(length, 2),
                length > 1 ? ", --group-by 1 --column 2 makes a list for each key, as in an edge list" : "",
                length == 2 && strcmp(list_format, "lists") == 0 && !scan->syntax
                    ? "--decimals N reads a comma as a decimal sign, "
                    : "",
                list_format);
}

void warn_if_one_list(const scanner *scan) {
    const collector *sink = &scan->state->sink;
    if (scan->state->has_explicit_format || lists_in(scan) < 2) return;
    bool are_single_values = nearly_all_have(scan, 1),
         is_wrapped = !has_hashes(&sink->data) &&
                      list_length(&sink->data, scan->first_list) <= LONGEST_WRAPPED_LINE &&
                      ascends(sink, scan->first_value, sink->data.count);
    if (are_single_values || is_wrapped)
        add_warning(&scan->state->account,
                    "%s: each line was read as a list, but %s, so the file may be one list; --format values "
                    "reads one list, and --format lists keeps the lists",
                    scan->in->name,
                    are_single_values ? "nearly all have one value"
                                      : "the values ascend from the first line to the last");
}
