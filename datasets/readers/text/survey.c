/* Decides the layout of a text. Titles and headers vary too much to be recognised on their own, so the survey
 * starts from the body of the text and works upwards:
 *
 *   Export of 3 March    4. Anything above the header is a title.
 *   name;id              3. The header is a line of words with as many cells as the rows have.
 *   Zoe;3                2. The first row is the first line with a value.
 *   Yan;17               1. The delimiter is the one that splits most lines into the same number of cells.
 *
 * A *value* is a cell that is data, such as a number or a time, rather than a word. A *hash* is a digest such
 * as a git commit id, never the character #. *Decoration* is a comment, a rule, a row count or a blank line.
 * The *window* is the part of the source that is in memory. */
#include "datasets/readers/text/survey.h"

#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/columns.h"

enum { MAX_SAMPLE_LINES = 400, LONGEST_LINE = 1 << 16, MAX_HEADER_SEARCH_LINES = 50 };

typedef struct {
    read_state *state;
    const source *in;
    const cell_syntax *syntax;         /* NULL for the usual spellings */
    const uint8_t *start;              /* of the text, after any preamble */
    text_span lines[MAX_SAMPLE_LINES]; /* the first lines that are not decoration, cut to LONGEST_LINE */
    size_t count;
    size_t first_row;     /* an index into `lines`; equal to `count` if there is no row */
    table_row row, other; /* working memory */
} survey_sample;

/* ---- The first row ---- */

static text_span line_after(text_span line, const source *in) {
    return record_from(MIN(line.at + line.size + 1, in->end), in->end);
}

/* Fills the sample's lines. A line that the end of the window may have cut is left out, unless it is the
 * first. */
static void collect_sample_lines(survey_sample *sample, bool with_comments) {
    const source *in = sample->in;
    for (text_span line = record_from(sample->start, in->end);
         line.at < in->end && sample->count < MAX_SAMPLE_LINES; line = line_after(line, in)) {
        if (line.at + line.size == in->end && !in->ended && line.at > in->at) break;
        skip_reason reason;
        if (!is_decoration(line, &reason) || (with_comments && reason == SKIPPED_COMMENT))
            sample->lines[sample->count++] = (text_span){line.at, MIN(line.size, LONGEST_LINE)};
    }
}

/* Returns whether any word is a value. That is weak evidence of data, as in "alice smith 7". */
static bool has_a_value_among_words(const cell_syntax *syntax, text_span line) {
    for (text_cell word; next_token_in(syntax, &line, &word);)
        if (is_value(word.text) || kind_in(syntax, word.text, "") != NO_KIND) return true;
    return false;
}

/* Returns whether the line has values of one kind and nothing else, apart from missing values and a
 * comment. */
static bool is_plain(const survey_sample *sample, text_span line) {
    cell_kind first_kind = NO_KIND;
    for (text_cell token;
         next_token_in(sample->syntax, &line, &token) && (token.quoted || !starts_comment(token.text));) {
        if (is_missing(token.text)) continue;
        cell_kind kind = kind_in(sample->syntax, token.text, ",");
        /* Fractions usually make a table, but a single line is a list. */
        if (sample->count == 1 && parse_number(token.text, "").kind == NUMBER_FRACTION) kind = KIND_DECIMAL;
        if (first_kind == NO_KIND) first_kind = kind;
        if (!kinds_mix(kind, first_kind)) return false;
    }
    return true;
}

/* Returns whether sample->row has data in this column or a later one. */
static bool has_value_from(const survey_sample *sample, size_t column) {
    for (; column < MIN(sample->row.count, MAX_COLUMNS); column++)
        if (is_data_cell(sample->syntax, sample->row.cells[column].text)) return true;
    return false;
}

/* Does what opens_brackets does, but allows for bare hex, and for a time format that starts with a
 * bracket. */
static bool opens_lists(const survey_sample *sample, text_span line) {
    line = trimmed(line);
    if (sample->state->sink.syntax.is_hex && is_in_brackets(line) && can_only_be_list(sample->syntax, line))
        return true;
    return opens_brackets(line) && scan_time_in(sample->syntax, line, &(parsed_time){0}) == 0;
}

/* Returns whether the line is clearly data. If --column gives a number, a value in that column is enough,
 * even in a line that is mostly words, as in a log. */
static bool is_row(survey_sample *sample, text_span line, table_dialect dialect) {
    if (starts_with_hash(line) || opens_lists(sample, line)) return true;
    split_line(line, dialect, &sample->row);
    size_t wanted = column_number(sample->state->column);
    if (wanted && is_data_cell(sample->syntax, cell_in(&sample->row, wanted - 1).text)) return true;
    if (sample->syntax && is_data_cell(sample->syntax, sample->row.cells[0].text) && is_plain(sample, line))
        return true;
    return (dialect.delimiter != ' ' && has_value_from(sample, 0)) || looks_like_data(line);
}

static bool have_values_in_same_cells(survey_sample *sample, text_span line, text_span other,
                                      table_dialect dialect) {
    if (split_line(line, dialect, &sample->row) != split_line(other, dialect, &sample->other)) return false;
    size_t values = 0;
    for (size_t i = 0; i < MIN(sample->row.count, MAX_COLUMNS); i++) {
        bool is_data = is_data_cell(sample->syntax, sample->row.cells[i].text);
        if (is_data != is_data_cell(sample->syntax, sample->other.cells[i].text)) return false;
        values += is_data;
    }
    return values > 0;
}

/* Returns whether the reader can refuse a cell by name or with a remedy: a form such as an IPv6 address, a
 * date that is not in ISO 8601, a pair such as id=17, or bare hex. A file of one line may be only a header,
 * and so is not suspected of hex. */
static bool is_unread_cell(const survey_sample *sample, text_span cell) {
    for (size_t i = 1; i + 1 < cell.size; i++)
        if (cell.at[i] == '=' && is_digit(cell.at[i + 1])) return true;
    bool may_be_hex = sample->count > 1 && cell.size > 1 && (sample->row.count == 1 || digits_in(cell) > 0) &&
                      parse_bare_hex(cell).kind == NUMBER_EXACT;
    return may_be_hex || unread_form_of(cell) || starts_with_other_date(cell) || is_time_with_suffix(cell);
}

/* Returns the index of the first line with such a cell, or sample->count if there is none. */
static size_t find_unread_row(survey_sample *sample, table_dialect dialect) {
    for (size_t row = 0; row < sample->count; row++) {
        split_line(sample->lines[row], dialect, &sample->row);
        for (size_t i = 0; i < MIN(sample->row.count, MAX_COLUMNS); i++)
            if (is_unread_cell(sample, sample->row.cells[i].text)) return row;
    }
    return sample->count;
}

/* Returns the index of the first row. That is the first line that is clearly data, or a line above it that
 * has values in the same cells. If no line is clearly data, it is the first line with any value. */
static size_t find_first_row(survey_sample *sample, table_dialect dialect) {
    const text_span *lines = sample->lines;
    size_t row = 0, count = sample->count;
    while (row < count && !is_row(sample, lines[row], dialect)) row++;
    if (row < count) {
        while (row > 0 && have_values_in_same_cells(sample, lines[row - 1], lines[row], dialect)) row--;
        return row;
    }
    for (row = 0; row < count && !has_a_value_among_words(sample->syntax, lines[row]);) row++;
    if (row == count) return find_unread_row(sample, dialect);
    /* If only the last of several lines has a value among its words, all the lines are taken for titles, and
     * the sample has no row. */
    return row > 0 && row + 1 == count ? count : row;
}

/* ---- The header ---- */

static size_t filled_cells(const table_row *row) {
    size_t filled = 0;
    for (size_t i = 0; i < MIN(row->count, MAX_COLUMNS); i++) filled += row->cells[i].text.size > 0;
    return filled;
}

static size_t cells_up_to_last_filled(const table_row *row) {
    size_t count = MIN(row->count, MAX_COLUMNS);
    while (count > 1 && row->cells[count - 1].text.size == 0) count--;
    return count;
}

/* Returns whether the first few rows start with numbers that count up from 0 or 1. */
static bool rows_are_numbered(const survey_sample *sample) {
    enum { CHECKED_ROWS = 5 };
    uint64_t start = 0, value;
    for (size_t i = 0; i < MIN(sample->count - sample->first_row, CHECKED_ROWS); i++) {
        text_span line = sample->lines[sample->first_row + i];
        text_cell token;
        if (!next_token(&line, &token) || !parse_plain(token.text, &value)) return false;
        if (i == 0) start = value;
        if (start > 1 || value != start + i) return false;
    }
    return true;
}

/* Decides whether a line with one cell fewer than the rows is a header that leaves out a column of row names.
 * R quotes all names in such a header, and pandas indents it. Otherwise a line with spaces is more likely a
 * title. sample->row must contain the cells of the first row. */
static bool leaves_out_row_names(const survey_sample *sample, text_span header, uint8_t delimiter) {
    if (*header.at == '"') return sample->row.cells[0].quoted || rows_are_numbered(sample);
    bool is_header =
        delimiter == ' ' ? *header.at == ' ' : delimiter != ',' && !memchr(header.at, ' ', header.size);
    return is_header && rows_are_numbered(sample);
}

/* Returns whether `line` can name the cells of `row`, and if so records it as the header. Where blanks
 * separate cells, the two must have the same number of cells, counting a date and its time as one cell or
 * else as two. With other delimiters, the line needs a cell above every filled cell of the row, and over half
 * of its cells must be filled. An empty first cell counts as filled, because it may stand above row names. */
static bool fits_as_header(survey_sample *sample, text_span line, text_span row, text_survey *survey) {
    table_dialect dialect = survey->dialect;
    size_t names = split_line(line, dialect, &sample->other);
    bool is_aligned = dialect.delimiter == ' ';
    for (int joins = is_aligned; joins >= 0; joins--) {
        dialect.joins_times = joins;
        size_t cells = split_line(row, dialect, &sample->row);
        bool has_row_names = cells == names + 1 && leaves_out_row_names(sample, line, dialect.delimiter);
        bool fits =
            is_aligned
                ? cells == names
                : cells_up_to_last_filled(&sample->row) <= names && (names > 1 || sample->other.is_framed) &&
                      2 * (filled_cells(&sample->other) + (sample->other.cells[0].text.size == 0)) > names;
        if (!fits && !has_row_names) continue;
        survey->header = line;
        survey->dialect = dialect;
        survey->has_row_names = has_row_names && !fits;
        survey->columns = names + survey->has_row_names;
        return true;
    }
    return false;
}

static text_span without_comment_mark(text_span line) {
    text_span bare = trimmed(line);
    size_t marks = 0;
    while (marks < bare.size && is_one_of(bare.at[marks], "#%")) marks++;
    return marks ? trimmed(drop_prefix(bare, marks)) : line;
}

static bool has_name(survey_sample *sample, text_span line, table_dialect dialect, const char *name) {
    split_line(line, dialect, &sample->other);
    for (size_t i = 0; i < MIN(sample->other.count, MAX_COLUMNS); i++)
        if (equals_ignoring_case(sample->other.cells[i].text, name)) return true;
    return false;
}

/* Returns a header without the label that Zeek ("#fields") and the W3C log format ("#Fields:") put before the
 * names. Counting the label as a name would shift every name to the next column. */
static text_span without_label(survey_sample *sample, text_span header, table_dialect dialect) {
    text_span label = {header.at, 0};
    while (label.size < header.size && !is_blank(header.at[label.size])) label.size++;
    bool has_extra_cell = split_line(header, dialect, &sample->other) >
                          split_line(sample->lines[sample->first_row], dialect, &sample->other);
    bool may_be_label =
        equals_ignoring_case(label, "fields") || (label.size > 0 && label.at[label.size - 1] == ':');
    bool is_label = equals_ignoring_case(label, "fields:") || (may_be_label && has_extra_cell);
    return is_label ? trimmed(drop_prefix(header, label.size)) : header;
}

/* Finds the header by a column's name from --column or --group-by. The header is the last line above the rows
 * that has the name, even if it is a comment. Failing that, it is the first line with the name among the
 * MAX_HEADER_SEARCH_LINES lines that start at the supposed first row. The rows then start below the
 * header. */
static bool find_named_header(survey_sample *sample, const char *name, text_survey *survey) {
    text_span header = {0};
    size_t past_first_row = 0;
    for (text_span line = record_from(sample->in->at, sample->in->end);
         line.at < sample->in->end && past_first_row < MAX_HEADER_SEARCH_LINES;
         line = line_after(line, sample->in)) {
        past_first_row += sample->first_row < sample->count && line.at >= sample->lines[sample->first_row].at;
        if (header.at && past_first_row > 0) break;
        if (has_name(sample, without_comment_mark(line), survey->dialect, name))
            header = without_comment_mark(line);
        else if (has_name(sample, line, survey->dialect, name))
            header = line;
    }
    if (!header.at) return false;
    for (sample->first_row = 0;
         sample->first_row < sample->count && sample->lines[sample->first_row].at <= header.at;)
        sample->first_row++;
    if (sample->first_row < sample->count) header = without_label(sample, header, survey->dialect);
    if (sample->first_row == sample->count ||
        !fits_as_header(sample, header, sample->lines[sample->first_row], survey)) {
        survey->header = header;
        survey->columns = split_line(header, survey->dialect, &sample->other);
    }
    return true;
}

/* Returns whether the first row is really a header, although it has a value. That is so for "id,2020", which
 * has a name above a value of the next row, and for ",0", which pandas writes above a Series. */
static bool is_header_with_numbers(survey_sample *sample, table_dialect dialect) {
    /* The last cell of a line that was cut may be part of a hash, which looks like a name. */
    if (sample->first_row + 1 >= sample->count || dialect.delimiter == ' ' ||
        sample->lines[sample->first_row].size == LONGEST_LINE ||
        split_line(sample->lines[sample->first_row], dialect, &sample->other) !=
            split_line(sample->lines[sample->first_row + 1], dialect, &sample->row))
        return false;
    if (sample->other.count > 1 && sample->other.cells[0].text.size == 0 &&
        equals_word(sample->other.cells[1].text, "0") && equals_word(sample->row.cells[0].text, "0"))
        return true;
    size_t wanted = column_number(sample->state->column);
    if (wanted && is_data_cell(sample->syntax, cell_in(&sample->other, wanted - 1).text)) return false;
    for (size_t i = 0; i < MIN(sample->row.count, MAX_COLUMNS); i++) {
        text_span name = sample->other.cells[i].text;
        if (name.size > 0 && is_letter(*name.at) && !is_missing(name) &&
            !has_a_value_among_words(NULL, name) && !looks_like_data(name) &&
            !is_data_cell(sample->syntax, name) && is_data_cell(sample->syntax, sample->row.cells[i].text))
            return true;
    }
    return false;
}

/* If several lines above the first row fit as a header, the first is chosen, and the others are rows whose
 * value is missing. Where blanks separate cells, any title with the right number of words would fit, so only
 * the last line is tried. */
static void find_header(survey_sample *sample, text_survey *survey) {
    const char *options[] = {sample->state->column, sample->state->group_by};
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (options[i] && !column_number(options[i]) && find_named_header(sample, options[i], survey)) return;
    if (sample->first_row == sample->count || survey->dialect.delimiter == NO_DELIMITER) return;
    for (size_t i = survey->dialect.delimiter == ' ' && sample->first_row > 0 ? sample->first_row - 1 : 0;
         i < sample->first_row; i++)
        if (fits_as_header(sample, sample->lines[i], sample->lines[sample->first_row], survey)) return;
    if (is_header_with_numbers(sample, survey->dialect) &&
        fits_as_header(sample, sample->lines[sample->first_row], sample->lines[sample->first_row + 1],
                       survey))
        sample->first_row++;
}

/* Takes a comment directly above the rows as the header, as in "#chrom start end". This is tried only once
 * the text is known to be a table, so that a comment never turns plain values into one. */
static void find_commented_header(survey_sample *sample, text_survey *survey) {
    text_span last = {0}, row = sample->lines[sample->first_row];
    for (text_span line = record_from(sample->in->at, sample->in->end); line.at < row.at;
         line = line_after(line, sample->in))
        if (trimmed(line).size > 0) last = line;
    if (!last.at || !starts_comment(trimmed(last)) || survey->dialect.delimiter == ' ') return;
    last = without_comment_mark(last);
    if (!has_a_value_among_words(NULL, last) &&
        split_line(last, survey->dialect, &sample->other) == survey->columns)
        fits_as_header(sample, last, row, survey);
}

/* ---- Tables that particular programs print ---- */

/* DuckDB draws a table with box characters, and prints each column's type between its name and a rule. */
static bool has_duckdb_types(const survey_sample *sample, const text_survey *survey) {
    if (survey->dialect.delimiter != BOX_BAR || !survey->header.at) return false;
    text_span types = line_after(survey->header, sample->in);
    return types.at < survey->first_row.at && starts_with(trimmed(types), "│") &&
           starts_with(trimmed(line_after(types, sample->in)), "├");
}

/* In a Matrix Market file, the first line after the banner and the comments gives the matrix's sizes. Returns
 * the end of that line, or NULL for any other file. */
static const uint8_t *after_matrix_sizes(const source *in) {
    text_span line = line_from(in->at, in->end);
    if (!starts_with(line, "%%MatrixMarket")) return NULL;
    while (line.at < in->end && (trimmed(line).size == 0 || *trimmed(line).at == '%'))
        line = line_from(MIN(line.at + line.size + 1, in->end), in->end);
    return MIN(line.at + line.size + 1, in->end);
}

/* pandas prints a Series without a header, as an index and a value on each line. Its footer may have two
 * words as well: "dtype: int64". */
static bool is_pandas_series(const survey_sample *sample, const text_survey *survey) {
    return !survey->header.at && survey->dialect.delimiter == ' ' && survey->columns == 2 &&
           is_series_footer(line_after(sample->lines[sample->count - 1], sample->in));
}

static void recognise_program(const survey_sample *sample, text_survey *survey) {
    static const char *const series_names[] = {"", "values"};
    survey->has_type_row = has_duckdb_types(sample, survey);
    if (!is_pandas_series(sample, survey)) return;
    survey->implied_names = series_names;
    survey->has_row_like_footer = true;
}

/* ---- The layout ---- */

/* Returns whether a line mixes separators in a way that shows cells with several parts: decimal commas, as in
 * "7;3,5", or a list after a key, as in "7<TAB>1,4,9" and "7<TAB>1 4 9". */
static bool mixes_separators(const survey_sample *sample, text_span line) {
    size_t commas = 0, bare_commas = 0, delimiters = 0, spaces = 0;
    bool starts_with_key = false;
    text_cell token;
    for (const uint8_t *gap = NULL;
         next_token_in(sample->syntax, &line, &token) && !starts_comment(token.text); gap = line.at) {
        size_t size = gap ? (size_t)(token.text.at - token.quoted - gap) : 0;
        if (size == 0) continue;
        bool has_comma = memchr(gap, ',', size),
             has_delimiter = !has_comma && strspn((const char *)gap, " ") < size;
        starts_with_key |= has_delimiter && commas + delimiters + spaces == 0;
        commas += has_comma;
        bare_commas += has_comma && size == 1;
        delimiters += has_delimiter;
        spaces += !has_comma && !has_delimiter;
    }
    return (commas > 0 && delimiters > 0) || (bare_commas > 0 && spaces > 0) ||
           (starts_with_key && delimiters == 1 && spaces > 1);
}

static bool any_row_mixes_separators(const survey_sample *sample) {
    for (size_t i = sample->first_row; i < sample->count; i++)
        if (mixes_separators(sample, sample->lines[i])) return true;
    return false;
}

/* Returns whether most rows are not plain, which makes the text a table. A few such rows among plain ones are
 * bad values, which the reader reports. */
static bool has_mixed_rows(const survey_sample *sample) {
    size_t mixed = 0;
    for (size_t i = sample->first_row; i < sample->count; i++)
        mixed += sample->lines[i].size < LONGEST_LINE && !is_plain(sample, sample->lines[i]);
    return 2 * mixed > sample->count - sample->first_row;
}

/* Searches the sample for a number such as 007, because the readers' fast paths accept leading zeros without
 * noting them. */
static bool has_leading_zeros(const survey_sample *sample) {
    enum { SEARCHED_PER_LINE = 1024 };
    for (size_t i = sample->first_row; i < sample->count; i++) {
        text_span line = sample->lines[i];
        bool is_quoted = false; /* a quoted cell takes the slow path, and may be "1,007" */
        for (size_t at = 0; at < MIN(line.size, SEARCHED_PER_LINE) && line.at[at] != '#'; at++) {
            is_quoted ^= is_one_of(line.at[at], "\"'");
            if (!is_quoted && has_leading_zero(drop_prefix(line, at)) &&
                (at == 0 || is_value_separator(line.at[at - 1]) || is_one_of(line.at[at - 1], "([{")))
                return true;
        }
    }
    return false;
}

/* Chooses the layout once the first row and any header are known. Rows that start with a hash normally get
 * LAYOUT_HASHES, which ignores the rest of each line, as suits the output of git and sha256sum. There are two
 * exceptions:
 *
 * - Under a header, the rows are a table if the hash is a UUID, or if a delimiter other than blanks separates
 *   the hash from further cells of which none is a value.
 * - The rows are plain values if they are hashes separated by commas or semicolons with no header, or if the
 *   first row reaches LONGEST_LINE. */
static text_layout layout_of_rows(survey_sample *sample, const text_survey *survey) {
    text_span row = sample->lines[sample->first_row];
    if (starts_with_index(row) && is_plain(sample, drop_prefix(trimmed(row), strlen("[1]"))))
        return LAYOUT_R_VECTORS;
    if (opens_lists(sample, row)) return LAYOUT_BRACKETS;
    if (names_a_column(sample->state)) return LAYOUT_TABLE;
    split_line(row, survey->dialect, &sample->row);
    bool has_header = survey->header.at != NULL,
         is_uuid = memchr(leading_hash(row).at, '-', leading_hash(row).size),
         is_table = has_header && (is_uuid || (survey->columns > 1 && survey->dialect.delimiter != ' ' &&
                                               !has_value_from(sample, 1)));
    if (starts_with_hash(row) && !is_table) {
        bool are_lists = !has_header && is_one_of(survey->dialect.delimiter, ",;") && survey->has_plain_rows;
        return are_lists || row.size == LONGEST_LINE ? LAYOUT_VALUES : LAYOUT_HASHES;
    }
    bool has_cells =
        !survey->has_plain_rows || (!sample->state->has_explicit_format && any_row_mixes_separators(sample));
    return has_header || survey->implied_names || (survey->columns > 1 && has_cells) ? LAYOUT_TABLE
                                                                                     : LAYOUT_VALUES;
}

/* Recognises a list of vectors printed by R, which names each vector on a line of its own: [[1]] or $name. */
static bool is_r_list(const survey_sample *sample) {
    text_span name = trimmed(sample->lines[0]);
    return sample->count > 1 && (starts_with(name, "[[1]]") || starts_with(name, "$")) &&
           starts_with_index(sample->lines[1]);
}

/* What the commas of a sample are for. */
typedef enum { COMMAS_SEPARATE, COMMAS_IN_DECIMALS, COMMAS_IN_LISTS } comma_role;

/* Commas separate cells, unless every word with a comma inside is a number such as 3,25, or a list of numbers
 * after the line's first word. Two cases could also be CSV, and so count only under --decimals: a line of one
 * word, and a word that follows letters, as in "Room 10,5". */
static comma_role role_of_commas(const survey_sample *sample) {
    const read_state *state = sample->state;
    bool has_option = state->sink.syntax.has_decimals, has_several_words = false;
    comma_role role = COMMAS_SEPARATE;
    for (size_t i = 0; i < sample->count; i++) {
        text_span line = sample->lines[i];
        const uint8_t *comment = memchr(line.at, '#', line.size);
        line = trimmed((text_span){line.at, comment ? (size_t)(comment - line.at) : line.size});
        bool follows_letters = false;
        for (size_t start = 0, end; start < line.size; start = end + 1) {
            for (end = start; end < line.size && (line.at[end] == ',' || !is_value_separator(line.at[end]));)
                end++;
            text_span word = {line.at + start, end - start};
            if (has_option && word.size > 0 && word.at[word.size - 1] == ',') word.size--;
            follows_letters |= is_letter(*word.at);
            if (!memchr(word.at, ',', word.size)) continue;
            /* A mistyped number such as O0,15 is no evidence for either role. */
            if (has_option && is_letter(*word.at) && has_decimal_comma(drop_prefix(word, 1))) continue;
            bool is_list = start > 0 && is_digit(*word.at) && !memchr(word.at, ':', word.size) &&
                           can_only_be_list(NULL, word);
            if ((!is_list && !has_decimal_comma(word)) || (follows_letters && !has_option))
                return COMMAS_SEPARATE;
            role = MAX(role, is_list ? COMMAS_IN_LISTS : COMMAS_IN_DECIMALS);
            has_several_words |= word.size + 1 < line.size;
        }
    }
    bool is_likely = has_option ? has_several_words || (column_number(state->column) < 2 && !state->group_by)
                                : has_several_words && state->mode != TEXT_TABLE;
    return is_likely ? role : COMMAS_SEPARATE;
}

static void find_rows(survey_sample *sample, bool with_comments, text_survey *survey) {
    sample->count = 0;
    collect_sample_lines(sample, with_comments);
    comma_role role = role_of_commas(sample);
    dialect_hints hints = {sample->syntax, column_number(sample->state->column), role != COMMAS_SEPARATE};
    cell_syntax *syntax = &sample->state->sink.syntax;
    syntax->has_decimal_commas = syntax->has_decimals && role == COMMAS_IN_DECIMALS;
    survey->dialect = choose_dialect(sample->lines, sample->count, hints, &sample->row, &survey->columns);
    sample->first_row = find_first_row(sample, survey->dialect);
}

/* Fills in the survey. If the sample has no row, it is taken again with its comments, because every row of a
 * table may look like a comment, as "#ff0000,3" does. If those lines have no delimiter other than blanks,
 * they are comments after all, unless the options ask for a table. */
static void decide_layout(survey_sample *sample, text_layout forced, text_survey *survey) {
    bool wants_table = forced == LAYOUT_TABLE || names_a_column(sample->state);
    find_rows(sample, false, survey);
    if (sample->first_row == sample->count && (wants_table || sample->count > 0)) {
        find_rows(sample, true, survey);
        if (!wants_table && is_one_of(survey->dialect.delimiter, " \n")) find_rows(sample, false, survey);
    }
    if (forced == LAYOUT_UNKNOWN && sample->count > 0 && is_r_list(sample)) {
        *survey = (text_survey){.layout = LAYOUT_R_VECTORS, .first_row = sample->lines[0]};
        return;
    }
    bool is_bracketed =
        sample->first_row < sample->count && opens_lists(sample, sample->lines[sample->first_row]);
    if ((forced == LAYOUT_UNKNOWN && !is_bracketed) || forced == LAYOUT_TABLE) find_header(sample, survey);
    if (sample->first_row == sample->count) return;

    survey->first_row = sample->lines[sample->first_row];
    recognise_program(sample, survey);
    survey->has_plain_rows = !has_mixed_rows(sample);
    survey->has_leading_zeros = has_leading_zeros(sample);
    survey->layout = forced == LAYOUT_UNKNOWN ? layout_of_rows(sample, survey) : forced;
    if (survey->layout != LAYOUT_TABLE || survey->header.at) return;
    if (!sample->state->column && !survey->preamble_end) find_commented_header(sample, survey);
    if (survey->header.at || !survey->dialect.joins_times) return;
    /* Without a header, columns are chosen by number, and are numbered as awk numbers them. */
    survey->dialect.joins_times = false;
    survey->columns = MAX(survey->columns, split_line(survey->first_row, survey->dialect, &sample->row));
}

bool survey_text(read_state *state, source *in, text_layout forced, text_survey *survey) {
    if (!source_want(in, MAX_LINE_BYTES)) return false;
    survey_sample *sample = malloc(sizeof *sample); /* not zeroed: it is large, and a folder has many files */
    if (!sample) out_of_memory();
    sample->state = state;
    sample->in = in;
    sample->syntax = kind_demanded_by(&state->sink.syntax) == NO_KIND ? NULL : &state->sink.syntax;
    *survey = (text_survey){.layout = LAYOUT_UNKNOWN, .preamble_end = after_matrix_sizes(in)};
    sample->start = survey->preamble_end ? survey->preamble_end : in->at;
    decide_layout(sample, forced, survey);
    free(sample);
    return true;
}
