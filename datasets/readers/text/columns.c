/* Tallies the cells of each column in a sample, and chooses a column from the tallies. */
#include "datasets/readers/text/columns.h"

#include <stdlib.h>

#include "common/memory.h"

enum { MAX_LISTED_COLUMNS = 30 };

size_t column_number(const char *option) {
    uint64_t position;
    return option && parse_plain((text_span){(const uint8_t *)option, strlen(option)}, &position) ? position
                                                                                                  : 0;
}

/* A quick test that spares most cells of a sample the slow search for several values. */
static bool has_several_words(text_span text) {
    for (size_t i = 0; i < text.size; i++)
        if (is_value_separator(text.at[i])) return true;
    return false;
}

void tally_cell(column_tally *column, text_cell cell) {
    uint64_t value;
    bool is_plain = parse_plain(cell.text, &value);
    if (is_plain && value - column->rows < 2) column->row_numbers[value - column->rows]++;
    column->rows++;
    if (is_missing(cell.text)) return;
    if (column->filled++ == 0) column->first = cell.text;
    cell_kind kind = kind_in(column->syntax, cell.text, ", ");
    bool is_pair = !is_plain && has_decimal_comma(cell.text) && !(cell.quoted && kind == KIND_INTEGER),
         may_have_parts = kind == NO_KIND && has_several_words(cell.text);
    column->pairs += is_pair || (may_have_parts && values_in_cell(column->syntax, cell.text) == 2);
    column->hex += parse_bare_hex(cell.text).kind == NUMBER_EXACT;
    if (!is_plain) column->decimals = MAX(column->decimals, parse_scaled(cell.text, ",. ", 0).decimals);
    column->has_leading_zeros |= kind == KIND_INTEGER && has_leading_zero(cell.text);
    if (kind != NO_KIND) {
        column->of_kind[kind]++;
    } else if (parse_number(cell.text, ", ").kind == NUMBER_FRACTION || is_pair) {
        column->fractions++;
    } else if ((may_have_parts || is_in_brackets(cell.text)) && can_only_be_list(column->syntax, cell.text)) {
        column->lists++;
        column->bracketed += is_one_of(*cell.text.at, "[{");
    }
}

/* Returns the kind that at least half of the filled cells have, or NO_KIND. A few bad values do not
 * disqualify a column, so they are reported as errors instead of causing another column to be read. A column
 * in which a quarter of the cells are fractions is not a column of integers. */
static cell_kind kind_of_column(const column_tally *column) {
    size_t integers = column->of_kind[KIND_INTEGER];
    cell_syntax syntax = syntax_for_cell(column->syntax, column->first);
    cell_kind demanded = kind_demanded_by(&syntax);
    if (demanded != NO_KIND && column->of_kind[demanded] > 0 &&
        2 * (column->of_kind[demanded] + integers) >= column->filled)
        return demanded;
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

static bool has_lists(const column_tally *column) {
    size_t singles =
        column->of_kind[KIND_INTEGER] + column->of_kind[KIND_DECIMAL] + column->of_kind[KIND_HEX];
    return column->lists > 0 && 2 * (column->lists + column->pairs + singles) >= column->filled;
}

/* Returns a name for what the column contains, or NULL if it cannot be read. */
static const char *content_of(const column_tally *column) {
    if (has_lists(column)) return "lists";
    if (kind_of_column(column) != NO_KIND && column->type) return column->type;
    return kind_of_column(column) != NO_KIND ? kind_name(kind_of_column(column)) : NULL;
}

/* Returns whether a column only numbers the rows. pandas and R write row numbers as a first column without a
 * name. If such a file is read and written again, that column gets one of the names below, and a new one may
 * be put before it. */
static bool is_row_numbers(const column_tally *columns, size_t count, size_t index) {
    static const char *const names[] = {"index",    "level_0",   "X",  "X.1",    "...1",
                                        "rownames", "row.names", "rn", "rowname"};
    const column_tally *column = &columns[index];
    bool has_header = false, counts_up = MAX(column->row_numbers[0], column->row_numbers[1]) == column->rows;
    for (size_t i = 0; i < count; i++) has_header |= columns[i].name.size > 0;
    if (!has_header || count < 2 || (index > 0 && !is_row_numbers(columns, count, index - 1))) return false;
    if ((index == 0 && column->name.size == 0) || starts_with(column->name, "Unnamed: 0")) return true;
    return counts_up && MATCHES_ANY(column->name, equals_word, names);
}

static const char *column_name(const column_tally *columns, size_t index) {
    text_span name = columns[index].name;
    return name.size ? say("%zu '%s'", index + 1, excerpt(name.at, name.size)) : say("%zu", index + 1);
}

text_span name_in_cell(text_cell cell) {
    if (!cell.quoted || !memchr(cell.text.at, '"', cell.text.size)) return cell.text;
    char *name = allocate(cell.text.size, 1);
    size_t size = 0;
    for (size_t i = 0; i < cell.text.size; i++) {
        name[size++] = (char)cell.text.at[i];
        i += starts_with(drop_prefix(cell.text, i), "\"\"");
    }
    const char *kept = keep_text(name, size);
    free(name);
    return (text_span){(const uint8_t *)kept, strlen(kept)};
}

/* Returns the index of the first column with exactly this name, or else with this name in any letter case or
 * with its quotes doubled as in the file, or else with this number. The result is at least `count` if there
 * is none. */
static size_t find_column(const column_tally *columns, size_t count, const char *option) {
    size_t index = column_number(option) - 1;
    const char *undoubled =
        (const char *)name_in_cell((text_cell){{(const uint8_t *)option, strlen(option)}, true}).at;
    for (size_t i = count; i-- > 0;)
        if (equals_ignoring_case(columns[i].name, option) || equals_ignoring_case(columns[i].name, undoubled))
            index = i;
    for (size_t i = count; i-- > 0;)
        if (equals_word(columns[i].name, option)) index = i;
    return index;
}

/* Returns the value of --column that selects a column: its name if that is plain and unique, or its
 * number. */
static const char *option_for(const column_tally *columns, size_t count, size_t index) {
    text_span name = columns[index].name;
    const char *shown = excerpt(name.at, name.size);
    return name.size > 0 && !column_number(shown) && find_column(columns, count, shown) == index
               ? shown
               : say("%zu", index + 1);
}

/* Returns the end of a message with a command that reads one of the columns, or "" if every column has cells
 * that would be refused. Of two columns, one of lists is preferred. Next comes a column that needs no further
 * option. */
static const char *suggest_column(const read_state *state, const column_tally *columns, size_t count) {
    enum { OF_LISTS, READABLE, SCALED, HEX, UNREADABLE } best = UNREADABLE, rank;
    size_t index = 0, group = state->group_by ? find_column(columns, count, state->group_by) : SIZE_MAX;
    bool has_syntax = kind_demanded_by(&state->sink.syntax) != NO_KIND;
    if (state->group_by && group >= count) return "";
    for (size_t i = 0; i < count; i++) {
        const column_tally *column = &columns[i];
        if (i == group || column->filled == 0 || is_row_numbers(columns, count, i)) continue;
        cell_kind kind = kind_of_column(column);
        size_t readable = 0;
        for (cell_kind other = 0; other < NO_KIND; other++)
            if (kinds_mix(kind, other) &&
                (!has_syntax || kinds_mix(kind, kind_demanded_by(&state->sink.syntax))))
                readable += column->of_kind[other];
        size_t numbers = column->of_kind[KIND_INTEGER] + column->fractions;
        rank = has_lists(column) && count > 2                     ? READABLE
               : has_lists(column)                                ? OF_LISTS
               : readable == column->filled && column->pairs == 0 ? READABLE
               : has_syntax ? (readable == column->filled ? READABLE : UNREADABLE)
               : numbers == column->filled && column->decimals <= MAX_DECIMALS ? SCALED
               : column->hex == column->filled && column->filled > 1           ? HEX
                                                                               : UNREADABLE;
        if (rank < best) best = rank, index = i;
    }
    if (best == UNREADABLE) return "";
    command_word further = best == SCALED ? (command_word){"--decimals", say("%u", columns[index].decimals)}
                                          : (command_word){best == HEX ? "--hex" : NULL, NULL};
    return say("; try: %s", SUGGEST(state, {"--column", option_for(columns, count, index)}, further));
}

/* Fails with the problem, a list of the columns and a command. It names `option` only if some column can be
 * read. Of a very wide table, the later columns are listed only if they can be read. */
static bool refuse_choice(const read_state *state, const char *file, const char *problem, const char *option,
                          const column_tally *columns, size_t count) {
    bool has_readable = false;
    for (size_t i = 0; i < count; i++) has_readable |= content_of(&columns[i]) != NULL;
    set_failure("%s: %s%s. The columns are", file, problem,
                has_readable ? say("; choose one with %s", option) : "");
    for (size_t i = 0, listed = 0; i < count && listed < MAX_LISTED_COLUMNS; i++) {
        const char *content = content_of(&columns[i]);
        if (!content && i >= MAX_LISTED_COLUMNS / 2 && count > MAX_LISTED_COLUMNS) continue;
        if (content && is_row_numbers(columns, count, i)) content = "row numbers";
        if (!content) content = columns[i].type;
        if (!content && columns[i].fractions > 0) content = "fractions";
        if (!content && columns[i].filled > 0 && unread_form_of(columns[i].first))
            content = say("%s, which are not read", unread_form_of(columns[i].first));
        set_failure("%s%s %s%s", failure(), listed++ ? "," : ":", column_name(columns, i),
                    content ? say(" (%s)", content) : "");
    }
    return fail("%s%s", failure(), suggest_column(state, columns, count));
}

/* Columns are ranked by their content, and the best class that has any column supplies the data. */
typedef enum {
    OF_DEMANDED_KIND,
    OF_INTEGERS,
    OF_OTHER_KINDS,
    OF_OTHER_DATES,
    OF_TIMES_OF_DAY,
    OF_ANY_NUMBERS,
    OF_UNREAD_FORMS,
    OF_NOTHING
} column_class;

static column_class class_of(const column_tally *column) {
    if (kind_of_column(column) != NO_KIND && kind_of_column(column) == kind_demanded_by(column->syntax) &&
        !has_lists(column))
        return OF_DEMANDED_KIND;
    if (kind_of_column(column) == KIND_INTEGER || has_lists(column)) return OF_INTEGERS;
    if (kind_of_column(column) == KIND_TIME_OF_DAY) return OF_TIMES_OF_DAY;
    if (kind_of_column(column) != NO_KIND) return OF_OTHER_KINDS;
    if (column->of_kind[KIND_INTEGER] + column->fractions > 0) return OF_ANY_NUMBERS;
    if (column->filled == 0) return OF_NOTHING;
    if (starts_with_other_date(column->first) || is_short_clock(column->first) ||
        is_time_with_suffix(column->first))
        return OF_OTHER_DATES;
    return unread_form_of(column->first) || (column->hex == column->filled && column->first.size > 1)
               ? OF_UNREAD_FORMS
               : OF_NOTHING;
}

/* Chooses the only column of the best class, leaving out row numbers and the column of --group-by. A lone
 * column of fractions or of unsupported dates is chosen too, so that the error about its first cell says what
 * is wrong. Returns NULL on success, and otherwise the reason why there is no choice. */
static const char *choose_by_content(const column_tally *columns, size_t count, column_choice *chosen) {
    column_class best = OF_NOTHING;
    size_t candidates = 0;
    bool has_row_numbers = false;
    for (size_t i = 0; i < count; i++) {
        column_class class = class_of(&columns[i]);
        if (i == chosen->group || class > best) continue;
        if (is_row_numbers(columns, count, i)) {
            has_row_numbers |= class == OF_INTEGERS;
            continue;
        }
        candidates = class < best ? 1 : candidates + 1;
        best = class;
        chosen->value = i;
    }
    if (has_row_numbers && best >= OF_OTHER_DATES && best != OF_TIMES_OF_DAY)
        return "only its row numbers are integers, and they are not the data";
    if (candidates == 1 && best != OF_NOTHING) return NULL;
    if (best == OF_DEMANDED_KIND || best == OF_TIMES_OF_DAY)
        return say("several columns contain %s", content_of(&columns[chosen->value]));
    return best == OF_INTEGERS      ? "several columns contain integers"
           : best == OF_OTHER_KINDS ? say("several columns contain %s", other_kind_names())
           : best == OF_OTHER_DATES
               ? "several columns contain dates that are not in ISO 8601, and need --column and --time-format"
               : say("no column contains integers, %s", other_kind_names());
}

/* Records the columns that are not read. The column of --group-by is left out, because `pack` reports its
 * keys separately. */
static void note_other_columns(read_account *account, const column_tally *columns, size_t count,
                               const column_choice *chosen) {
    if (account->left_behind[LEFT_COLUMNS]) return;
    const char *names = "";
    size_t others = 0;
    for (size_t i = 0; i < count; i++)
        if (i != chosen->value && i != chosen->group && others++ < MAX_LISTED_COLUMNS)
            names = append_item(names, ", ", column_name(columns, i));
    if (others > MAX_LISTED_COLUMNS) names = say("%s and %zu more", names, others - MAX_LISTED_COLUMNS);
    if (others > 0)
        note_left_behind(account, LEFT_COLUMNS, say("%s %s", others > 1 ? "columns" : "column", names));
}

static const char column_usage[] = "--column NAME or --column NUMBER";

/* Finds the column that an option names, or stores SIZE_MAX if the option is NULL. */
static bool find_option(const read_state *state, const char *file, const char *option, const char *usage,
                        const column_tally *columns, size_t count, size_t *index) {
    *index = option ? find_column(columns, count, option) : SIZE_MAX;
    return !option || *index < count ||
           refuse_choice(state, file, say("there is no column '%s'", option), usage, columns, count);
}

static bool find_group(const read_state *state, const char *file, const column_tally *columns, size_t count,
                       size_t *index) {
    return find_option(state, file, state->group_by, "--group-by NAME or NUMBER", columns, count, index);
}

/* Returns the name under which results show a column. */
static const char *title_of(const column_tally *columns, size_t index) {
    text_span name = columns[index].name;
    return name.size ? printable(say("%.*s", (int)name.size, (const char *)name.at))
                     : say("column %zu", index + 1);
}

/* Completes a choice whose state and indexes are set, and describes the column in that state. */
static void complete_choice(const char *layout_name, const column_tally *columns, size_t count,
                            column_choice *chosen) {
    read_state *state = chosen->state;
    const column_tally *column = &columns[chosen->value];
    if (column->has_leading_zeros) state->account.spellings |= SPELT_PADDED;
    if (!state->account.column_name) state->account.column_name = title_of(columns, chosen->value);
    state->chosen_column = count > 1 ? option_for(columns, count, chosen->value) : NULL;
    state->sampled_decimals = column->decimals;
    chosen->has_lists = has_lists(column);
    chosen->kind = chosen->has_lists ? NO_KIND : kind_of_column(column);
    state->description = say("column %s of %s%s%s", column_name(columns, chosen->value), layout_name,
                             state->group_by ? ", grouped by " : "",
                             state->group_by ? column_name(columns, chosen->group) : "");
}

bool choose_columns(read_state *state, const char *file, const char *layout_name, const column_tally *columns,
                    size_t count, bool needs_option, column_choice *chosen) {
    chosen->state = state;
    if (!find_group(state, file, columns, count, &chosen->group) ||
        !find_option(state, file, state->column, column_usage, columns, count, &chosen->value))
        return false;
    const char *problem = state->column ? NULL : choose_by_content(columns, count, chosen);
    if (!problem && needs_option && !names_a_column(state) &&
        class_of(&columns[chosen->value]) != OF_OTHER_DATES)
        problem = "the table has no header that says which column is the data";
    if (problem) return refuse_choice(state, file, problem, column_usage, columns, count);
    note_other_columns(&state->account, columns, count, chosen);
    complete_choice(layout_name, columns, count, chosen);
    return true;
}

/* ---- Several columns ---- */

/* Returns why --all-columns leaves a column out, or NULL if the column has integers or times. A column that
 * is empty in the sample is taken, and its first value decides. Lists need brackets or --format lists,
 * because (3) may be a negative amount, and 555 123 4567 a telephone number. */
static const char *reason_to_leave_out(const column_tally *column, text_mode mode) {
    cell_kind kind = kind_of_column(column);
    if (column->filled == 0) return NULL;
    if (has_lists(column))
        return column->bracketed == column->filled || mode == TEXT_LISTS ? NULL : "text that may be lists";
    if (kind == KIND_HASH || kind == KIND_ADDRESS) return kind_name(kind);
    if (kind != NO_KIND && kind != KIND_RANGE) return NULL;
    if (column->type) return column->type;
    if (column->fractions > 0 && 2 * (column->fractions + column->of_kind[KIND_INTEGER]) >= column->filled)
        return "floats";
    return class_of(column) == OF_OTHER_DATES ? "dates that need --time-format" : "text";
}

/* Returns whether the option that says how values are spelled applies to this column. A table has columns of
 * several kinds, and `--all-columns --decimals 2` must neither multiply the ids nor refuse the times. */
static bool syntax_applies(const read_state *state, const cell_syntax *syntax, const column_tally *column) {
    cell_kind demanded = kind_demanded_by(syntax), kind = kind_of_column(column);
    if (demanded == NO_KIND) return false;
    if (demanded == KIND_TIME)
        return column->filled > 0 &&
               scan_time_in(syntax, column->first, &(parsed_time){0}) == column->first.size;
    return state->is_optional ? kind == demanded : kind != KIND_TIME && kind != KIND_TIME_OF_DAY;
}

bool admit_column(const read_state *lead, read_state *state, const column_tally *column) {
    const char *reason = state->is_optional ? reason_to_leave_out(column, lead->mode) : NULL;
    if (reason) leave_out_column(lead, state, reason);
    if (state->left_out_reason) return false;
    /* The first file with values decides, so that all the column's values have one scale. */
    cell_syntax offered = syntax_for_cell(&lead->sink.syntax, column->first), *syntax = &state->sink.syntax;
    if (state->sink.data.count == 0)
        *syntax = syntax_applies(state, &offered, column) ? offered : (cell_syntax){0};
    syntax->has_decimal_commas = syntax->has_decimals && lead->sink.syntax.has_decimal_commas;
    state->mode = lead->mode;
    return true;
}

/* Returns a title that no earlier column of the file has, such as "id (2)" for the second "id". */
static const char *unique_title(key_index *titles, const char *title) {
    const char *unique = title;
    for (size_t number = 2; !add_new_text_key(titles, unique); number++)
        unique = say("%s (%zu)", title, number);
    return unique;
}

/* The files of a table are matched by the value of --column, or under --all-columns by the columns' names. */
static bool choose_several(read_state *lead, const char *file, const char *layout_name,
                           const column_tally *columns, size_t count, column_choices *chosen) {
    words wanted = lead->columns->wanted;
    key_index titles = {0};
    column_choice choice = {0};
    bool ok = find_group(lead, file, columns, count, &choice.group);
    for (size_t i = 0; ok && i < (wanted.count ? wanted.count : count); i++) {
        choice.value = i;
        if (wanted.count)
            ok = find_option(lead, file, wanted.items[i], column_usage, columns, count, &choice.value);
        if (!ok || (!wanted.count && i == choice.group)) continue;
        const char *title = unique_title(&titles, title_of(columns, choice.value));
        choice.state = state_of_column(lead, wanted.count ? wanted.items[i] : title, title);
        if (!admit_column(lead, choice.state, &columns[choice.value])) continue;
        choice.state->column = option_for(columns, count, choice.value);
        complete_choice(layout_name, columns, count, &choice);
        APPEND(*chosen, choice);
    }
    free_key_index(&titles);
    return ok;
}

bool choose_all_columns(read_state *state, const char *file, const char *layout_name,
                        const column_tally *columns, size_t count, bool needs_option,
                        column_choices *chosen) {
    *chosen = (column_choices){0};
    if (state->columns) return choose_several(state, file, layout_name, columns, count, chosen);
    column_choice choice = {0};
    if (!choose_columns(state, file, layout_name, columns, count, needs_option, &choice)) return false;
    APPEND(*chosen, choice);
    return true;
}
