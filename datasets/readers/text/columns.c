#include "datasets/readers/text/columns.h"

#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/times.h"

enum { MOST_LISTED = 30 };

size_t column_number(const char *option) {
    uint64_t position;
    return option && parse_plain((text_span){(const uint8_t *)option, strlen(option)}, &position) ? position
                                                                                                  : 0;
}

/* "1,5" may be a decimal, and "7,118" has thousands. */
static bool can_only_be_list(text_span text) {
    bool is_bracketed =
        text.size >= 2 && is_one_of(*text.at, "[{(") && is_one_of(text.at[text.size - 1], "]})");
    text_span rest = is_bracketed ? (text_span){text.at + 1, text.size - 2} : text;
    size_t values = 0;
    for (text_cell token; next_token(&rest, &token); values++)
        if (kind_of(token.text, "") == NO_KIND) return false;
    return is_bracketed || values > 2;
}

void tally_cell(column_tally *column, text_cell one) {
    uint64_t value;
    if (parse_plain(one.text, &value) && value - column->rows < 2) column->in_step[value - column->rows]++;
    column->rows++;
    if (is_missing(one.text)) return;
    if (column->filled++ == 0) column->first = one.text;
    cell_kind kind = kind_of(one.text, ", ");
    column->has_leading_zeros |= kind == KIND_INTEGER && has_leading_zero(one.text);
    if (kind != NO_KIND)
        column->of_kind[kind]++;
    else if (parse_number(one.text, ", ").kind == FRACTION)
        column->fractions++;
    else
        column->lists += can_only_be_list(one.text);
}

/* A column with a few bad values still counts, so that they are reported and never steer the choice. */
static cell_kind kind_of_column(const column_tally *column) {
    size_t integers = column->of_kind[KIND_INTEGER];
    if (integers > 0 && 2 * integers >= column->filled && 4 * column->fractions < column->filled)
        return KIND_INTEGER;
    for (cell_kind kind = 0; kind < NO_KIND; kind++) {
        size_t cells = column->of_kind[kind];
        if (kind != KIND_INTEGER && cells > 0 &&
            2 * (cells + (kind == KIND_RANGE ? integers : 0)) >= column->filled)
            return kind;
    }
    return NO_KIND;
}

static bool holds_lists(const column_tally *column) {
    return column->lists > 0 && 2 * (column->lists + column->of_kind[KIND_INTEGER]) >= column->filled;
}

static const char *content_of(const column_tally *column) {
    if (holds_lists(column)) return "lists";
    return kind_of_column(column) != NO_KIND ? kind_name(kind_of_column(column)) : NULL;
}

/* pandas and R write row numbers under no name; read back and written again, they have one of these. */
static bool is_row_numbers(const column_tally *columns, size_t count, size_t index) {
    static const char *const names[] = {"index",    "level_0",   "X",  "X.1",    "...1",
                                        "rownames", "row.names", "rn", "rowname"};
    const column_tally *column = &columns[index];
    bool has_header = false, counts = MAX(column->in_step[0], column->in_step[1]) == column->rows;
    for (size_t i = 0; i < count; i++) has_header |= columns[i].name.size > 0;
    if (!has_header || count < 2 || (index > 0 && !is_row_numbers(columns, count, index - 1))) return false;
    if ((index == 0 && column->name.size == 0) || starts_with(column->name, "Unnamed: 0")) return true;
    for (size_t i = 0; counts && i < COUNT_OF(names); i++)
        if (is_word(column->name, names[i])) return true;
    return false;
}

static const char *column_name(const column_tally *columns, size_t index) {
    text_span name = columns[index].name;
    return name.size ? say("%zu '%s'", index + 1, excerpt(name.at, name.size)) : say("%zu", index + 1);
}

/* Advises --column only where some column can be read. */
static bool refuse_choice(const char *file, const char *why, const char *option, const column_tally *columns,
                          size_t count) {
    bool has_readable = false;
    for (size_t i = 0; i < count; i++) has_readable |= content_of(&columns[i]) != NULL;
    set_failure("%s: %s%s. The columns are", file, why,
                has_readable ? say("; choose one with %s", option) : "");
    for (size_t i = 0, listed = 0; i < count && listed < MOST_LISTED; i++) {
        const char *content = content_of(&columns[i]);
        if (!content && i >= MOST_LISTED / 2 && count > MOST_LISTED) continue;
        if (content && is_row_numbers(columns, count, i)) content = "row numbers";
        set_failure("%s%s %s%s", failure(), listed++ ? "," : ":", column_name(columns, i),
                    content ? say(" (%s)", content) : "");
    }
    return false;
}

/* By its exact name, by its name in any letter case, or by its number. */
static size_t find_column(const column_tally *columns, size_t count, const char *option) {
    size_t found = column_number(option) - 1;
    for (size_t i = count; i-- > 0;)
        if (is_named(columns[i].name, option)) found = i;
    for (size_t i = count; i-- > 0;)
        if (is_word(columns[i].name, option)) found = i;
    return found;
}

/* The columns that are tried, one class after another, until a class has any. */
typedef enum { OF_INTEGERS, OF_OTHER_KINDS, OF_ANY_NUMBERS, OF_OTHER_DATES, OF_NOTHING } column_class;

static column_class class_of(const column_tally *column) {
    if (kind_of_column(column) == KIND_INTEGER || holds_lists(column)) return OF_INTEGERS;
    if (kind_of_column(column) != NO_KIND) return OF_OTHER_KINDS;
    if (column->of_kind[KIND_INTEGER] + column->fractions > 0) return OF_ANY_NUMBERS;
    return starts_with_other_date(column->first) ? OF_OTHER_DATES : OF_NOTHING;
}

/* A lone column of fractions or of other dates is chosen too, so that its first cell is refused as what it
 * is. Returns why there is no choice, or NULL. */
static const char *choose_by_content(const column_tally *columns, size_t count, column_choice *chosen) {
    column_class best = OF_NOTHING;
    size_t equals = 0;
    bool has_row_numbers = false;
    for (size_t i = 0; i < count; i++) {
        column_class class = class_of(&columns[i]);
        if (i == chosen->group || class > best) continue;
        if (is_row_numbers(columns, count, i)) {
            has_row_numbers |= class == OF_INTEGERS;
            continue;
        }
        equals = class < best ? 1 : equals + 1;
        best = class;
        chosen->value = i;
    }
    if (has_row_numbers && best >= OF_ANY_NUMBERS)
        return "only its row numbers are integers, and they are not the data";
    if (equals == 1 && best != OF_NOTHING) return NULL;
    return best == OF_INTEGERS      ? "several columns hold integers"
           : best == OF_OTHER_KINDS ? "several columns hold times, addresses, hashes or ranges"
           : best == OF_OTHER_DATES ? "its dates are not in ISO 8601; export them as 2031-03-04T10:00:01Z"
                                    : "no column holds integers, times, addresses or hashes";
}

/* Leaves out the column of --group-by, whose keys are reported on their own. */
static void note_other_columns(read_account *account, const column_tally *columns, size_t count,
                               const column_choice *chosen) {
    if (account->left_behind[LEFT_COLUMNS]) return;
    const char *names = "";
    size_t others = 0;
    for (size_t i = 0; i < count; i++)
        if (i != chosen->value && i != chosen->group && others++ < MOST_LISTED)
            names = append_item(names, ", ", column_name(columns, i));
    if (others > MOST_LISTED) names = say("%s and %zu more", names, others - MOST_LISTED);
    if (others > 0)
        note_left_behind(account, LEFT_COLUMNS, say("%s %s", others > 1 ? "columns" : "column", names));
}

bool choose_columns(read_state *state, const char *file, const char *what, const column_tally *columns,
                    size_t count, bool must_be_told, column_choice *chosen) {
    const char *options[] = {state->group_by, state->column},
               *usages[] = {"--group-by NAME or NUMBER", "--column NAME or --column NUMBER"};
    size_t *indexes[] = {&chosen->group, &chosen->value};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        *indexes[i] = options[i] ? find_column(columns, count, options[i]) : SIZE_MAX;
        if (options[i] && *indexes[i] >= count)
            return refuse_choice(file, say("there is no column '%s'", options[i]), usages[i], columns, count);
    }
    const char *why = state->column ? NULL : choose_by_content(columns, count, chosen);
    if (!why && must_be_told && !state->column && !state->group_by && content_of(&columns[chosen->value]))
        why = "it has no header to say which column is the data";
    if (why) return refuse_choice(file, why, usages[1], columns, count);

    note_other_columns(&state->account, columns, count, chosen);
    if (columns[chosen->value].has_leading_zeros) state->account.spellings |= SPELT_PADDED;
    chosen->holds_lists = holds_lists(&columns[chosen->value]);
    chosen->kind = chosen->holds_lists ? NO_KIND : kind_of_column(&columns[chosen->value]);
    state->description = say("column %s of %s%s%s", column_name(columns, chosen->value), what,
                             state->group_by ? ", grouped by " : "",
                             state->group_by ? column_name(columns, chosen->group) : "");
    return true;
}
