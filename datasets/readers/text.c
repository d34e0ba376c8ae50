/* Finds out which kind of text a file is. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/survey.h"

static bool has_words(const table_row *row) {
    for (size_t i = 0; i < MIN(row->count, MOST_COLUMNS); i++)
        if (is_letter(*row->cells[i].text.at) && row->cells[i].text.size > 0) return true;
    return false;
}

/* Over lines of bare numbers, a line of words is a header only if it has a word for each of them. */
static bool is_table(survey found) {
    if (!found.header.at || found.delimiter == NO_DELIMITER) return false;
    if (found.delimiter != ' ') return true;
    table_row *row = allocate(1, sizeof *row);
    split_row(found.header.at, found.header.at + found.header.size, ' ', row);
    size_t names = row->count;
    split_row(found.first_row.at, found.first_row.at + found.first_row.size, ' ', row);
    bool is_aligned = choose_delimiter(found.first_row, found.first_row) == ' ';
    /* pandas and R print row numbers under no name. As a table that is refused; as lists it would be
     * misread. */
    bool has_row_numbers =
        row->count == names + 1 && is_one_of(*found.header.at, " \"") && row->cells[0].text.size == 1;
    bool table = is_aligned && (row->count == names || has_row_numbers ||
                                (has_words(row) && !memchr(found.first_row.at, '#', found.first_row.size)));
    free(row);
    return table;
}

bool read_text(reading *state, source *in) {
    survey found;
    if (state->column) return read_table(state, in);
    if (!survey_text(in, NULL, &found)) return false;
    if (!found.first_row.at) return read_lines_of_values(state, in);
    if (starts_with_hash(found.first_row)) return read_hashes(state, in);
    if (opens_brackets(found.first_row)) return read_brackets(state, in);
    return is_table(found) ? read_table(state, in) : read_lines_of_values(state, in);
}
