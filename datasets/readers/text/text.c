/* Reads a text file in three steps. survey.c decides the layout from a sample. This file skips and counts the
 * lines above the body, which is the header and the data. Then one of the readers in layouts.h reads the
 * body. With --extract, extract.c reads the whole file instead. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/extract.h"
#include "datasets/readers/text/layouts.h"
#include "datasets/readers/text/log_advice.h"
#include "datasets/readers/text/times.h"

/* More titles than this get a warning, whatever they look like. */
enum { USUAL_TITLES = 3 };

/* Returns whether a title looks like a row with a mistyped value: one of its cells is nearly a value, and is
 * either its only cell or directly above a value of the first row. The cells of a time that was split
 * at its blanks cannot be lined up, so under --time-format any cell counts. */
static bool is_damaged_row(text_span title, const text_survey *survey) {
    const cell_syntax *syntax = survey->dialect.syntax;
    table_row *rows = allocate(2, sizeof *rows);
    size_t cells = split_line(title, survey->dialect, &rows[0]);
    split_line(survey->first_row, survey->dialect, &rows[1]);
    bool is_damaged = false, any_cell_counts = cells == 1 || (syntax && syntax->time_format);
    for (size_t i = 0; i < MIN(cells, MAX_COLUMNS); i++) {
        text_span cell = rows[0].cells[i].text;
        is_damaged |= is_nearly_value(syntax, cell, title.at + title.size) && !is_short_name(cell, 9) &&
                      (any_cell_counts || is_data_cell(syntax, cell_in(&rows[1], i).text));
    }
    free(rows);
    return is_damaged;
}

/* Returns whether a title consists of plain values, at least one of which is mistyped. */
static bool is_damaged_list(text_span title, const cell_syntax *syntax) {
    bool is_damaged = false;
    for (text_cell token; next_token_in(syntax, &title, &token);) {
        if (is_data_cell(syntax, token.text)) continue;
        is_damaged =
            is_nearly_value(syntax, token.text, title.at + title.size) && !is_short_name(token.text, 9);
        if (!is_damaged) break;
    }
    return is_damaged;
}

static bool may_be_data(text_span title, const text_survey *survey) {
    return is_doubtful_title(title, survey->first_row.at ? survey->first_row : (text_span){title.at, 0}) ||
           (survey->first_row.at &&
            (is_damaged_row(title, survey) || is_damaged_list(title, survey->dialect.syntax) ||
             has_stray_quote(title)));
}

/* Skips and counts the lines that end before `top`, and warns of titles that may be data. *titles counts the
 * titles of the file. */
static bool skip_titles(scanner *scan, const uint8_t *top, const text_survey *survey, size_t *titles) {
    for (source *in = scan->in; available(in) > 0 && in->at + line_from(in->at, in->end).size < top;) {
        text_span line = trimmed(line_from(in->at, in->end));
        skip_reason reason;
        if (!is_decoration(line, &reason)) {
            reason = SKIPPED_TITLE;
            bool is_preamble = survey->preamble_end && line.at < survey->preamble_end;
            if (!is_preamble &&
                (++*titles <= USUAL_TITLES ? may_be_data(line, survey) : *titles == USUAL_TITLES + 1))
                warn_of_line(scan, scan->line,
                             "'%s' was skipped as a title, but may be data; correct it, or put a # before it",
                             excerpt(line.at, line.size));
        }
        if (!skip_and_count_line(scan, reason)) return false;
    }
    return true;
}

/* Returns where the layout's reader starts. A table without a header starts right after its last title,
 * because its first rows may look like comments. */
static const uint8_t *top_of_body(const source *in, const text_survey *survey) {
    if (survey->layout != LAYOUT_TABLE) return survey->first_row.at;
    if (survey->header.at) return survey->header.at;
    const uint8_t *top = in->at;
    skip_reason reason;
    for (text_span line = line_from(in->at, in->end); line.at < survey->first_row.at;
         line = line_from(line.at + line.size + 1, in->end))
        if (!is_decoration(line, &reason)) top = line.at + line.size + 1;
    return top;
}

/* Returns the layout that --format demands, or LAYOUT_UNKNOWN if the survey is to decide. The formats lists
 * and thousands only say how to read a cell, and that cell may be in a table. */
static text_layout forced_layout(text_mode mode, const read_state *state) {
    switch (mode) {
    case TEXT_TABLE: return LAYOUT_TABLE;
    case TEXT_BRACKETS:
    case TEXT_RECORDS: return LAYOUT_BRACKETS;
    case TEXT_HASHES: return names_a_column(state) ? LAYOUT_TABLE : LAYOUT_HASHES;
    case TEXT_VALUES: return names_a_column(state) ? LAYOUT_TABLE : LAYOUT_VALUES;
    default: return LAYOUT_UNKNOWN;
    }
}

/* Fails if the window, which has no row, has titles that are really the lines of a log. Among several files,
 * such a text is only counted as a file without values. */
static bool accept_no_rows(const scanner *scan) {
    const source *in = scan->in;
    text_span line = line_from(in->at, in->end);
    skip_reason reason;
    for (; is_decoration(line, &reason); line = line_from(line.at + line.size + 1, in->end))
        if (line.at + line.size == in->end) return true;
    const char *advice =
        is_whole_dataset(scan) ? advise_on_log(scan->state, in, line, (text_span){line.at, 0}, false) : NULL;
    return !advice ||
           fail("%s: no integers were found in cells of their own, but the text looks like a log; %s",
                in->name, advice);
}

/* Surveys the text and moves the source to the start of the body, or to the end of the file if it has no
 * body. If a window contains no row, all its lines are skipped and the next window is surveyed. */
static bool find_body(scanner *scan, text_mode mode, text_survey *survey) {
    source *in = scan->in;
    for (size_t titles = 0;;) {
        if (!scan_more(scan, MAX_LINE_BYTES) ||
            !survey_text(scan->state, in, forced_layout(mode, scan->state), survey))
            return false;
        bool is_by_line = (mode == TEXT_LISTS || mode == TEXT_THOUSANDS) && !names_a_column(scan->state);
        if (is_by_line && survey->layout == LAYOUT_TABLE && survey->has_plain_rows)
            survey->layout = LAYOUT_VALUES;
        if (survey->first_row.at) return skip_titles(scan, top_of_body(in, survey), survey, &titles);
        const uint8_t *before = in->at;
        bool is_last = in->ended;
        if (is_last && !accept_no_rows(scan)) return false;
        if (!skip_titles(scan, in->end + is_last, survey, &titles)) return false;
        if (is_last) return true;
        if (in->at != before) continue;
        /* One line fills the whole window. */
        skip_reason reason;
        if (!is_decoration(line_from(in->at, in->end), &reason))
            return refuse_cell(NO_KIND, line_from(in->at, in->end), "") || fail_on_line(scan);
        if (!skip_and_count_line(scan, reason)) return false;
    }
}

/* Under --format lists, the blank lines above the body became empty lists before the layout was known. If the
 * body's lists are not its lines, as in a table, those lists are removed and the lines count as skipped. */
static void undo_blank_lists(scanner *scan, const text_survey *survey) {
    bool has_other_lists = survey->layout == LAYOUT_R_VECTORS || survey->layout == LAYOUT_BRACKETS ||
                           (survey->layout == LAYOUT_TABLE && survey->header.at);
    if (!scan->lines_are_lists || !has_other_lists) return;
    dataset *data = &scan->state->sink.data;
    note_blank_lines(&scan->state->account, scan->in->name, scan->first_blank_line,
                     data->list_count - scan->first_list);
    data->list_count = scan->first_list;
    scan->lines_are_lists = false;
}

/* Calls the reader for the layout. The cases that leave the switch are read as plain values. */
static bool read_body(scanner *scan, text_mode mode, const text_survey *survey) {
    bool has_column_option = names_a_column(scan->state), has_header = survey->header.at != NULL;
    switch (survey->layout) {
    case LAYOUT_UNKNOWN:
        if (scan->lines_are_lists) scan->state->description = "one list per line";
        return true;
    case LAYOUT_R_VECTORS:
        if (scan->state->columns)
            return fail("%s: these are vectors as R prints them, and not a table; try: %s", scan->in->name,
                        SUGGEST(scan->state, {"--column", DROP_OPTION}));
        return scan_r_vectors(scan);
    case LAYOUT_BRACKETS:
        if (scan->state->columns) return scan_records(scan);
        if (mode == TEXT_RECORDS || (mode != TEXT_BRACKETS && has_records(scan))) return scan_records(scan);
        scan->has_leading_zeros = survey->has_leading_zeros && !has_column_option;
        return scan_brackets(scan);
    case LAYOUT_HASHES:
        if (mode == TEXT_LISTS) break;
        if (has_header && survey->columns > 1 && mode == TEXT_DETECTED)
            warn_of_line(scan, scan->line,
                         "the hashes that start the rows were read, but the table has other columns; "
                         "--column NAME reads one, and --column 1 keeps the hashes");
        return scan_hashes(scan, mode == TEXT_DETECTED && !has_header && survey->has_plain_rows);
    case LAYOUT_TABLE:
        if (has_column_option || has_header || mode == TEXT_DETECTED || mode == TEXT_TABLE)
            return scan_table(scan, survey, mode == TEXT_LISTS);
        break;
    case LAYOUT_VALUES: break;
    }
    if (mode == TEXT_THOUSANDS) return scan_thousands(scan);
    scan->has_leading_zeros = survey->has_leading_zeros;
    return scan_values(scan, mode == TEXT_LISTS    ? LIST_EACH_LINE
                             : mode == TEXT_VALUES ? ONE_LIST
                                                   : LISTS_IF_SEVERAL);
}

/* The readers judge single cells. In a log that starts with "Dec 10 06:55:46" they would suggest the column
 * of the 10, or --hex for the Dec. A log may also be taken for another layout, and fail at any bracket. This
 * function replaces the end of such a message by a command that reads the whole time. */
static void suggest_whole_time(const scanner *scan, bool is_bare_table) {
    const char *message = say("%s", failure()), *command = strstr(message, " try: ");
    if (command && (strstr(command, "--extract") || strstr(command, "--time-format"))) return;
    text_span line = line_from(scan->in->at, scan->in->end);
    const char *advice = command && is_bare_table && has_split_time(scan->state, line)
                             ? advise_on_log(scan->state, scan->in, line, (text_span){line.at, 0}, false)
                             : advise_on_whole_log(scan->state, scan->in, command != NULL);
    const char *end = command ? command : message + strlen(message);
    while (command && end > message && *end != ';') end--;
    if (advice && end > message)
        set_failure("%.*s%s %s", (int)(end - message), message, command ? ";" : "; or if the file is a log,",
                    advice);
}

static bool read_by_layout(scanner *scan, text_mode mode) {
    text_survey survey;
    if (!find_body(scan, mode, &survey)) return false;
    undo_blank_lists(scan, &survey);
    if (read_body(scan, mode, &survey)) return true;
    suggest_whole_time(scan, survey.layout == LAYOUT_TABLE && !survey.header.at);
    return false;
}

/* Checks any --time-format. The warning about a missing year is given once per dataset. */
static bool accept_time_format(read_state *state, const source *in) {
    const char *format = state->sink.syntax.time_format;
    if (!format) return true;
    if (!check_time_format(format)) return false;
    if (time_format_lacks_year(format) && values_collected(state) == 0)
        add_warning(
            &state->account,
            "%s: the time format has no year, so every date was read as one of the leap year %d; a gap "
            "across New Year or the end of February may be wrong",
            in->name, ASSUMED_YEAR);
    return true;
}

bool read_text(read_state *state, source *in) {
    text_mode mode = state->mode;
    assert(mode != NOT_TEXT);
    if (!accept_time_format(state, in)) return false;
    state->sampled_decimals = 0;
    state->chosen_column = NULL;
    scanner scan = start_scanning(state, in);
    scan.thousands_separators = mode == TEXT_THOUSANDS ? ",. '_" : NULL;
    scan.lines_are_lists = mode == TEXT_LISTS && !names_a_column(state);
    if (!(state->extract ? scan_matches(&scan) : read_by_layout(&scan, mode)) || !finish_scanning(&scan))
        return false;
    if (scan.has_leading_zeros && takes_integers(&scan)) state->account.spellings |= SPELT_PADDED;
    return true;
}
