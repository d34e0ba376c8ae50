/* Reads text in three steps: rows.c splits it, survey.c decides once what it is, and a reader of layouts.h
 * keeps strictly to that. What lies above the first row is accounted for here. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/layouts.h"

enum { MOST_TITLES = 3 };

typedef enum {
    AS_FOUND,
    AS_LISTS,
    AS_VALUES,
    AS_THOUSANDS,
    AS_TABLE,
    AS_BRACKETS,
    AS_RECORDS,
    AS_HASHES
} text_format;

/* Whether a cell of the title is nearly a value, right above one of the first row. */
static bool is_damaged_row(text_span title, const survey *found) {
    if (!found->first_row.at) return false;
    table_row *rows = allocate(2, sizeof *rows);
    size_t cells = split_line(title, found->form, &rows[0]);
    split_line(found->first_row, found->form, &rows[1]);
    bool is_damaged = false;
    for (size_t i = 0; i < MIN(cells, MOST_COLUMNS); i++)
        is_damaged |= is_nearly_value(rows[0].cells[i].text) && !is_short_name(rows[0].cells[i].text, 9) &&
                      (cells == 1 || is_value(cell_in(&rows[1], i).text));
    free(rows);
    return is_damaged;
}

static bool may_be_data(text_span title, const survey *found) {
    return is_doubtful_title(title, found->first_row.at ? found->first_row : (text_span){title.at, 0}) ||
           is_damaged_row(title, found);
}

/* Passes over the lines that end before `top`. */
static bool pass_over_titles(scanner *scan, const uint8_t *top, const survey *found, size_t *titles) {
    for (source *in = scan->in; available(in) > 0 && in->at + line_from(in->at, in->end).size < top;) {
        text_span line = trimmed(line_from(in->at, in->end));
        skip_reason reason;
        if (!is_decoration(line, &reason)) {
            reason = SKIPPED_TITLE;
            if (++*titles <= MOST_TITLES ? may_be_data(line, found) : *titles == MOST_TITLES + 1)
                warn_of_line(
                    scan, scan->line,
                    "'%s' was passed over as a title, but may be data; mend it, or put a # before it",
                    excerpt(line.at, line.size));
        }
        if (!pass_over_line(scan, reason)) return false;
    }
    return true;
}

/* A table without a header starts after its last title, since a first row may look like a comment. */
static const uint8_t *top_of_body(const source *in, const survey *found) {
    if (found->layout != LAYOUT_TABLE) return found->first_row.at;
    if (found->header.at) return found->header.at;
    const uint8_t *top = in->at;
    skip_reason reason;
    for (text_span line = line_from(in->at, in->end); line.at < found->first_row.at;
         line = line_from(line.at + line.size + 1, in->end))
        if (!is_decoration(line, &reason)) top = line.at + line.size + 1;
    return top;
}

static bool names_a_column(const read_state *state) {
    return state->column || state->group_by;
}

static text_layout layout_for(text_format format, const read_state *state) {
    switch (format) {
    case AS_FOUND: return LAYOUT_UNKNOWN;
    case AS_TABLE: return LAYOUT_TABLE;
    case AS_BRACKETS:
    case AS_RECORDS: return LAYOUT_BRACKETS;
    case AS_HASHES: return names_a_column(state) ? LAYOUT_TABLE : LAYOUT_HASHES;
    case AS_VALUES: return names_a_column(state) ? LAYOUT_TABLE : LAYOUT_VALUES;
    default: return LAYOUT_UNKNOWN; /* lists and thousands say how to read a cell, which may lie in a table */
    }
}

/* Leaves the source at the body, or at its end if there is none. A window with no row in it is passed over
 * whole. */
static bool find_body(scanner *scan, text_format format, survey *found) {
    source *in = scan->in;
    for (size_t titles = 0;;) {
        if (!scan_more(scan, MAX_LINE_BYTES) ||
            !survey_text(scan->state, in, layout_for(format, scan->state), found))
            return false;
        bool is_by_line = (format == AS_LISTS || format == AS_THOUSANDS) && !names_a_column(scan->state);
        if (is_by_line && found->layout == LAYOUT_TABLE && found->has_plain_rows)
            found->layout = LAYOUT_VALUES;
        if (found->first_row.at) return pass_over_titles(scan, top_of_body(in, found), found, &titles);
        const uint8_t *before = in->at;
        bool is_last = in->ended;
        if (!pass_over_titles(scan, in->end + is_last, found, &titles)) return false;
        if (is_last) return true;
        skip_reason reason;
        if (in->at != before) continue;
        if (!is_decoration(line_from(in->at, in->end), &reason))
            return refuse_cell(NO_KIND, line_from(in->at, in->end), "") || fail_on_line(scan);
        if (!pass_over_line(scan, reason)) return false;
    }
}

/* Under --format lists, the blank lines above the body became empty lists before the layout was known. If the
 * body's lists are not its lines, as in a table, those lines are passed over after all. */
static void settle_blank_lines(scanner *scan, const survey *found) {
    bool has_other_lists = found->layout == LAYOUT_PRINTED || found->layout == LAYOUT_BRACKETS ||
                           (found->layout == LAYOUT_TABLE && found->header.at);
    if (!scan->lines_are_lists || !has_other_lists) return;
    dataset *data = &scan->state->sink.data;
    note_blank_lines(&scan->state->account, scan->in->name, scan->first_blank_line,
                     data->list_count - scan->first_list);
    data->list_count = scan->first_list;
    scan->lines_are_lists = false;
}

static bool read_body(scanner *scan, text_format format, const survey *found) {
    bool is_told = names_a_column(scan->state), has_header = found->header.at != NULL;
    switch (found->layout) {
    case LAYOUT_UNKNOWN:
        if (scan->lines_are_lists) scan->state->description = "one list a line";
        return true;
    case LAYOUT_PRINTED: return scan_printed(scan);
    case LAYOUT_BRACKETS:
        if (format == AS_RECORDS || (format != AS_BRACKETS && has_records(scan))) return scan_records(scan);
        scan->has_leading_zeros = found->has_leading_zeros && !is_told;
        return scan_brackets(scan);
    case LAYOUT_HASHES:
        if (format == AS_LISTS) break;
        if (has_header && found->columns > 1 && format == AS_FOUND)
            warn_of_line(scan, scan->line,
                         "the hashes that start the rows were read, but the table has other columns; "
                         "--column NAME reads one, and --column 1 keeps the hashes");
        return scan_hashes(scan, format == AS_FOUND && !has_header && found->has_plain_rows);
    case LAYOUT_TABLE:
        if (is_told || has_header || format == AS_FOUND || format == AS_TABLE)
            return scan_table(scan, found, format == AS_LISTS);
        break;
    case LAYOUT_VALUES: break;
    }
    if (format == AS_THOUSANDS) return scan_grouped_values(scan);
    scan->has_leading_zeros = found->has_leading_zeros;
    return scan_values(scan, format == AS_LISTS    ? LIST_EACH_LINE
                             : format == AS_VALUES ? ONE_LIST
                                                   : LISTS_IF_SEVERAL);
}

static bool read_as(text_format format, read_state *state, source *in) {
    scanner scan = start_scanning(state, in);
    scan.grouping = format == AS_THOUSANDS ? ",. '_" : NULL;
    scan.lines_are_lists = format == AS_LISTS && !names_a_column(state);
    survey found;
    if (!find_body(&scan, format, &found)) return false;
    settle_blank_lines(&scan, &found);
    if (!read_body(&scan, format, &found) || !finish_scanning(&scan)) return false;
    if (scan.kind == KIND_ADDRESS) state->account.spellings |= SPELT_ADDRESS;
    if (scan.has_leading_zeros && takes_integers(&scan)) state->account.spellings |= SPELT_PADDED;
    if (scan.kind != NO_KIND && !takes_integers(&scan))
        state->description = say("%s: %s", state->description, kind_name(scan.kind));
    return true;
}

bool read_text(read_state *state, source *in) {
    return read_as(AS_FOUND, state, in);
}
bool read_lists(read_state *state, source *in) {
    return read_as(AS_LISTS, state, in);
}
bool read_values(read_state *state, source *in) {
    return read_as(AS_VALUES, state, in);
}
bool read_thousands(read_state *state, source *in) {
    return read_as(AS_THOUSANDS, state, in);
}
bool read_table(read_state *state, source *in) {
    return read_as(AS_TABLE, state, in);
}
bool read_brackets(read_state *state, source *in) {
    return read_as(AS_BRACKETS, state, in);
}
bool read_records(read_state *state, source *in) {
    return read_as(AS_RECORDS, state, in);
}
bool read_hashes(read_state *state, source *in) {
    return read_as(AS_HASHES, state, in);
}
