/* Titles and headers are odd lines, so the decision goes by the body, and works upwards from there:
 *
 *   Export of 3 March    a title: whatever lies above the header
 *   name;id              the header: a line of words with as many cells as the rows have
 *   Zoe;3                the first row: the first line with a value
 *   Yan;17               the delimiter: the one that gives most lines the same cells */
#include "datasets/readers/text/survey.h"

#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/rows.h"

enum { MOST_LINES = 400, LONGEST_LINE = 1 << 16, MOST_TITLES = 50 };

typedef struct {
    const read_state *state;
    const source *in;
    text_span lines[MOST_LINES]; /* the first that are no decoration */
    size_t count;
    size_t first; /* of those, the first row; `count` if there is none */
    table_row row, other;
} sample;

static text_span line_after(text_span line, const source *in) {
    return record_from(MIN(line.at + line.size + 1, in->end), in->end);
}

static void gather_lines(sample *it, bool with_comments) {
    const source *in = it->in;
    for (text_span line = record_from(in->at, in->end); line.at < in->end && it->count < MOST_LINES;
         line = line_after(line, in)) {
        if (line.at + line.size == in->end && !in->ended && line.at > in->at) break;
        skip_reason reason;
        if (!is_decoration(line, &reason) || (with_comments && reason == SKIPPED_COMMENT))
            it->lines[it->count++] = (text_span){line.at, MIN(line.size, LONGEST_LINE)};
    }
}

/* Words parted by blanks, as in "alice smith 7", look like data only by their company. */
static bool has_a_value_among_words(text_span line) {
    for (text_cell word; next_token(&line, &word);)
        if (is_value(word.text)) return true;
    return false;
}

static bool has_value_from(const table_row *row, size_t column) {
    for (; column < MIN(row->count, MOST_COLUMNS); column++)
        if (is_value(row->cells[column].text)) return true;
    return false;
}

/* In a log, a line that has a value in the wanted column is a row, whatever else it has. */
static bool is_row(sample *it, text_span line, dialect form) {
    if (starts_with_hash(line) || opens_brackets(line)) return true;
    split_line(line, form, &it->row);
    size_t wanted = column_number(it->state->column);
    if (wanted && is_value(cell_in(&it->row, wanted - 1).text)) return true;
    return (form.delimiter != ' ' && has_value_from(&it->row, 0)) || looks_like_data(line);
}

static bool have_values_in_same_cells(sample *it, text_span line, text_span other, dialect form) {
    if (split_line(line, form, &it->row) != split_line(other, form, &it->other)) return false;
    size_t values = 0;
    for (size_t i = 0; i < MIN(it->row.count, MOST_COLUMNS); i++) {
        if (is_value(it->row.cells[i].text) != is_value(it->other.cells[i].text)) return false;
        values += is_value(it->row.cells[i].text);
    }
    return values > 0;
}

static void find_first_row(sample *it, dialect form) {
    for (it->first = 0; it->first < it->count && !is_row(it, it->lines[it->first], form);) it->first++;
    while (it->first > 0 && it->first < it->count &&
           have_values_in_same_cells(it, it->lines[it->first - 1], it->lines[it->first], form))
        it->first--;
    if (it->first < it->count) return;
    for (it->first = 0; it->first < it->count && !has_a_value_among_words(it->lines[it->first]);) it->first++;
    if (it->first > 0 && it->first + 1 == it->count) it->first = it->count; /* one such line is a title too */
}

/* ---- The header ---- */

static size_t filled_cells(const table_row *row) {
    size_t filled = 0;
    for (size_t i = 0; i < MIN(row->count, MOST_COLUMNS); i++) filled += row->cells[i].text.size > 0;
    return filled;
}

static size_t without_empty_end(const table_row *row) {
    size_t count = MIN(row->count, MOST_COLUMNS);
    while (count > 1 && row->cells[count - 1].text.size == 0) count--;
    return count;
}

/* Whether the first few rows start with numbers that count up from 0 or 1. */
static bool rows_are_numbered(const sample *it) {
    enum { ROWS = 5 };
    uint64_t start = 0, value;
    for (size_t i = 0; i < MIN(it->count - it->first, ROWS); i++) {
        text_span line = it->lines[it->first + i];
        text_cell first;
        if (!next_token(&line, &first) || !parse_plain(first.text, &value)) return false;
        if (i == 0) start = value;
        if (start > 1 || value != start + i) return false;
    }
    return true;
}

/* R quotes all its names, and pandas indents them. A title has blanks. */
static bool leaves_out_row_names(const sample *it, text_span header, uint8_t delimiter) {
    if (*header.at == '"') return it->row.cells[0].quoted || rows_are_numbered(it);
    bool is_header =
        delimiter == ' ' ? *header.at == ' ' : delimiter != ',' && !memchr(header.at, ' ', header.size);
    return is_header && rows_are_numbered(it);
}

/* Whether this line can name the cells of that row. If so it becomes the header. */
static bool fits_as_header(sample *it, text_span line, text_span row, survey *found) {
    dialect form = found->form;
    size_t names = split_line(line, form, &it->other);
    bool is_aligned = form.delimiter == ' ';
    for (int joins = is_aligned; joins >= 0; joins--) {
        form.joins_times = joins;
        size_t cells = split_line(row, form, &it->row);
        bool has_row_names = cells == names + 1 && leaves_out_row_names(it, line, form.delimiter);
        bool fits = is_aligned
                        ? cells == names
                        : without_empty_end(&it->row) <= names && (names > 1 || it->other.is_framed) &&
                              2 * (filled_cells(&it->other) + (it->other.cells[0].text.size == 0)) > names;
        if (!fits && !has_row_names) continue;
        found->header = line;
        found->form = form;
        found->has_row_names = has_row_names && !fits;
        found->columns = names + found->has_row_names;
        return true;
    }
    return false;
}

static text_span without_comment_mark(text_span line) {
    text_span bare = trimmed(line);
    size_t marks = 0;
    while (marks < bare.size && is_one_of(bare.at[marks], "#%")) marks++;
    return marks ? trimmed(after_first(bare, marks)) : line;
}

static bool has_name(sample *it, text_span line, dialect form, const char *name) {
    split_line(line, form, &it->other);
    for (size_t i = 0; i < MIN(it->other.count, MOST_COLUMNS); i++)
        if (is_named(it->other.cells[i].text, name)) return true;
    return false;
}

/* The last line with that name above the rows, which may be a comment; or failing that, the first among
 * them. */
static bool find_named_header(sample *it, const char *name, survey *found) {
    text_span header = {0};
    size_t past_first_row = 0;
    for (text_span line = record_from(it->in->at, it->in->end);
         line.at < it->in->end && past_first_row < MOST_TITLES; line = line_after(line, it->in)) {
        past_first_row += it->first < it->count && line.at >= it->lines[it->first].at;
        if (header.at && past_first_row > 0) break;
        if (has_name(it, without_comment_mark(line), found->form, name))
            header = without_comment_mark(line);
        else if (has_name(it, line, found->form, name))
            header = line;
    }
    if (!header.at) return false;
    for (it->first = 0; it->first < it->count && it->lines[it->first].at <= header.at;) it->first++;
    if (it->first == it->count || !fits_as_header(it, header, it->lines[it->first], found)) {
        found->header = header;
        found->columns = split_line(header, found->form, &it->other);
    }
    return true;
}

/* "id,2020" has a value, but also a name where the next row has a value; and ",0" is what pandas puts over a
 * Series. */
static bool is_header_with_numbers(sample *it, dialect form) {
    /* The last cell of a line that was cut may be part of a hash, which looks like a name. */
    if (it->first + 1 >= it->count || form.delimiter == ' ' || it->lines[it->first].size == LONGEST_LINE ||
        split_line(it->lines[it->first], form, &it->other) !=
            split_line(it->lines[it->first + 1], form, &it->row))
        return false;
    if (it->other.count > 1 && it->other.cells[0].text.size == 0 && is_word(it->other.cells[1].text, "0") &&
        is_word(it->row.cells[0].text, "0"))
        return true;
    size_t wanted = column_number(it->state->column);
    if (wanted && is_value(cell_in(&it->other, wanted - 1).text)) return false;
    for (size_t i = 0; i < MIN(it->row.count, MOST_COLUMNS); i++) {
        text_span name = it->other.cells[i].text;
        if (name.size > 0 && is_letter(*name.at) && !is_missing(name) && !has_a_value_among_words(name) &&
            !looks_like_data(name) && is_value(it->row.cells[i].text))
            return true;
    }
    return false;
}

/* Of several lines that fit, the first: those below it are rows whose value is missing. Between blanks any
 * line of as many words fits, so there only the last is tried. */
static void find_header(sample *it, survey *found) {
    const char *options[] = {it->state->column, it->state->group_by};
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (options[i] && !column_number(options[i]) && find_named_header(it, options[i], found)) return;
    if (it->first == it->count || found->form.delimiter == NO_DELIMITER) return;
    for (size_t i = found->form.delimiter == ' ' && it->first > 0 ? it->first - 1 : 0; i < it->first; i++)
        if (fits_as_header(it, it->lines[i], it->lines[it->first], found)) return;
    if (is_header_with_numbers(it, found->form) &&
        fits_as_header(it, it->lines[it->first], it->lines[it->first + 1], found))
        it->first++;
}

/* As in "#chrom start end". It counts only over rows that need a header to be read at all. */
static void find_commented_header(sample *it, survey *found) {
    text_span last = {0}, row = it->lines[it->first];
    for (text_span line = record_from(it->in->at, it->in->end); line.at < row.at;
         line = line_after(line, it->in))
        if (trimmed(line).size > 0) last = line;
    if (!last.at || !starts_comment(trimmed(last)) || found->form.delimiter == ' ') return;
    last = without_comment_mark(last);
    if (!has_a_value_among_words(last) && split_line(last, found->form, &it->other) == found->columns)
        fits_as_header(it, last, row, found);
}

/* ---- The layout ---- */

/* Whether a line has values of one kind and nothing else. */
static bool is_plain(text_span line) {
    cell_kind first = NO_KIND;
    for (text_cell token; next_token(&line, &token) && (token.quoted || !starts_comment(token.text));) {
        if (is_missing(token.text)) continue;
        cell_kind kind = kind_of(token.text, ",");
        if (first == NO_KIND) first = kind;
        if (!kinds_mix(kind, first)) return false;
    }
    return true;
}

/* One bad line among plain ones is a bad value, for the reader to name; most lines like it make a table. */
static bool has_mixed_rows(const sample *it) {
    size_t mixed = 0;
    for (size_t i = it->first; i < it->count; i++)
        mixed += it->lines[i].size < LONGEST_LINE && !is_plain(it->lines[i]);
    return 2 * mixed > it->count - it->first;
}

/* The readers' fast paths take leading zeros without noticing them, so the sample is searched instead. */
static bool has_leading_zeros(const sample *it) {
    enum { SEARCHED_PER_LINE = 1024 };
    for (size_t i = it->first; i < it->count; i++) {
        text_span line = it->lines[i];
        bool is_quoted = false; /* a quoted cell takes the slow path, and its commas may part thousands */
        for (size_t at = 0; at < MIN(line.size, SEARCHED_PER_LINE) && line.at[at] != '#'; at++) {
            is_quoted ^= is_one_of(line.at[at], "\"'");
            if (!is_quoted && has_leading_zero(after_first(line, at)) &&
                (at == 0 || parts_values(line.at[at - 1]) || is_one_of(line.at[at - 1], "([{")))
                return true;
        }
    }
    return false;
}

static text_layout layout_of_rows(sample *it, const survey *found) {
    text_span row = it->lines[it->first];
    if (starts_with_index(row) && is_plain(after_first(trimmed(row), strlen("[1]")))) return LAYOUT_PRINTED;
    if (opens_brackets(row)) return LAYOUT_BRACKETS;
    if (it->state->column || it->state->group_by) return LAYOUT_TABLE;
    split_line(row, found->form, &it->row);
    bool has_header = found->header.at != NULL,
         is_uuid = memchr(leading_hash(row).at, '-', leading_hash(row).size),
         is_table = has_header && (is_uuid || (found->columns > 1 && found->form.delimiter != ' ' &&
                                               !has_value_from(&it->row, 1)));
    if (starts_with_hash(row) && !is_table) {
        bool are_lists = !has_header && is_one_of(found->form.delimiter, ",;") && found->has_plain_rows;
        return are_lists || row.size == LONGEST_LINE ? LAYOUT_VALUES : LAYOUT_HASHES;
    }
    return has_header || found->is_series || (found->columns > 1 && !found->has_plain_rows) ? LAYOUT_TABLE
                                                                                            : LAYOUT_VALUES;
}

/* R names each vector of a list on a line of its own, as [[1]] or $name. */
static bool is_printed_list(const sample *it) {
    text_span name = trimmed(it->lines[0]);
    return it->count > 1 && (starts_with(name, "[[1]]") || starts_with(name, "$")) &&
           starts_with_index(it->lines[1]);
}

static void find_rows(sample *it, bool with_comments, survey *found) {
    it->count = 0;
    gather_lines(it, with_comments);
    found->form =
        choose_dialect(it->lines, it->count, column_number(it->state->column), &it->row, &found->columns);
    find_first_row(it, found->form);
}

/* Every row of a table may look like a comment, as "#ff0000,3" does. */
static void decide(sample *it, text_layout told, survey *found) {
    bool wants_table = told == LAYOUT_TABLE || it->state->column || it->state->group_by;
    find_rows(it, false, found);
    if (it->first == it->count && (wants_table || it->count > 0)) {
        find_rows(it, true, found);
        if (!wants_table && is_one_of(found->form.delimiter, " \n")) find_rows(it, false, found);
    }
    if (told == LAYOUT_UNKNOWN && it->count > 0 && is_printed_list(it)) {
        *found = (survey){.layout = LAYOUT_PRINTED, .first_row = it->lines[0]};
        return;
    }
    bool is_bracketed = it->first < it->count && opens_brackets(it->lines[it->first]);
    if ((told == LAYOUT_UNKNOWN && !is_bracketed) || told == LAYOUT_TABLE) find_header(it, found);
    if (it->first == it->count) return;

    found->first_row = it->lines[it->first];
    found->is_series = !found->header.at && found->form.delimiter == ' ' && found->columns == 2 &&
                       ends_series(line_after(it->lines[it->count - 1], it->in));
    found->has_plain_rows = !has_mixed_rows(it);
    found->has_leading_zeros = has_leading_zeros(it);
    found->layout = told == LAYOUT_UNKNOWN ? layout_of_rows(it, found) : told;
    if (found->layout != LAYOUT_TABLE || found->header.at) return;
    if (!it->state->column) find_commented_header(it, found);
    if (found->header.at || !found->form.joins_times) return;
    found->form.joins_times = false;
    found->columns = MAX(found->columns, split_line(found->first_row, found->form, &it->row));
}

bool survey_text(const read_state *state, source *in, text_layout told, survey *found) {
    if (!source_want(in, MAX_LINE_BYTES)) return false;
    sample *it = malloc(sizeof *it);
    if (!it) out_of_memory();
    it->state = state;
    it->in = in;
    *found = (survey){.layout = LAYOUT_UNKNOWN};
    decide(it, told, found);
    free(it);
    return true;
}
