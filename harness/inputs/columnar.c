/* Chooses a tool and the fields of a columnar file, and collects the rows that the tool prints.
 * table_tool.h defines the fields and the text of the rows, and column_set.h defines the lead state. */
#include "harness/inputs/columnar.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/folders.h"
#include "common/memory.h"
#include "datasets/readers/formats.h"
#include "datasets/readers/text/columns.h"
#include "harness/inputs/table_tool.h"

/* ---- Fields ---- */

typedef struct {
    const char *name;
    cell_kind kind;     /* the kind that the same values would have in a text table */
    bool has_time_unit; /* table_field.digits gives the unit, which must be s, ms, us or ns */
} field_type;

static const field_type field_types[] = {
    {TYPE_INTEGERS, KIND_INTEGER, false},        {TYPE_TIMESTAMPS, KIND_TIME, true},
    {TYPE_TIMES_OF_DAY, KIND_TIME_OF_DAY, true}, {TYPE_DATES, KIND_TIME, false},
    {TYPE_DURATIONS, KIND_TIME_OF_DAY, true},    {TYPE_DECIMALS, KIND_DECIMAL, false},
    {TYPE_FLOATS, KIND_DECIMAL, false},          {TYPE_NULLS, KIND_INTEGER, false}};

static bool has_type(const table_field *field, const char *type) {
    return strcmp(field->type, type) == 0;
}

/* Returns NO_KIND for a field that cannot be read. */
static cell_kind kind_of_field(const table_field *field) {
    for (const field_type *type = field_types; type < field_types + COUNT_OF(field_types); type++)
        if (has_type(field, type->name))
            return type->has_time_unit && (field->digits > 9 || field->digits % 3 != 0) ? NO_KIND
                                                                                        : type->kind;
    return NO_KIND;
}

/* Makes up a sample of one cell of the field's type, so that choose_all_columns can apply the rules of text
 * tables to the field. */
static column_tally tally_of_field(const table_field *field, const cell_syntax *syntax) {
    cell_kind kind = kind_of_field(field);
    column_tally tally = {.name = {(const uint8_t *)field->name, strlen(field->name)},
                          .syntax = syntax,
                          .rows = 1,
                          .filled = !has_type(field, TYPE_NULLS),
                          .first = {(const uint8_t *)"text", 4},
                          .type = field->type};
    if (kind == KIND_DECIMAL && !syntax->has_decimals) {
        tally.fractions = 1;
        /* The digits of floats are unknown, so no value of --decimals is suggested for them. */
        tally.decimals = has_type(field, TYPE_DECIMALS) ? field->digits : MAX_DECIMALS + 1;
        tally.type = say("%s, which need --decimals", field->type);
        if (has_type(field, TYPE_FLOATS)) tally.type = field->type;
    } else if (kind != NO_KIND) {
        tally.of_kind[kind] = tally.filled;
        tally.lists = tally.bracketed = tally.filled && field->depth > 0;
    }
    return tally;
}

/* ---- Rows ---- */

/* A field that is being read. */
typedef struct {
    read_state *state;
    const table_field *field;
    bool is_time;   /* the values are timestamps or times of day, whose unit the collector keeps */
    bool is_scaled; /* --decimals N applies, so each value is multiplied by 10^N */
    row_groups groups;
} field_reader;

typedef struct {
    read_state *lead;
    const char *file;
    const char *title; /* such as "a Parquet file" */
    const table_tool *tool;
    tool_child child;
    table_fields fields;
    struct {
        field_reader *items;
        size_t count;
    } read;       /* the chosen fields, in the order of their cells in a row */
    size_t group; /* the field of --group-by, or SIZE_MAX */
    row_groups groups;
    uint64_t row; /* from 1 */
} columnar_reader;

/* The longest number that a tool prints is a decimal of 76 digits. */
enum { LONGEST_NUMBER = 128 };

static bool fail_in_row(const columnar_reader *reader) {
    return fail("%s, row %s: %s", reader->file, exactly(reader->row), failure());
}

static bool fail_in_tool(const columnar_reader *reader) {
    return fail("%s: this is %s, but %s cannot read it: %s", reader->file, reader->title, reader->tool->name,
                failure());
}

/* Fails because the tool's output is truncated or malformed. If the tool itself has failed, its message is
 * reported instead. */
static bool refuse_tool_output(columnar_reader *reader) {
    source *in = &reader->child.output;
    if (in->ended) in->at = in->end;
    if (end_table_tool(&reader->child))
        set_failure("its output is malformed in row %s", exactly(reader->row));
    return fail_in_tool(reader);
}

static bool collect_number(const field_reader *column, bool is_negative, uint64_t magnitude) {
    collector *sink = &column->state->sink;
    if (column->is_time)
        return collect_time_in_units(sink, (int64_t)(is_negative ? -magnitude : magnitude),
                                     column->field->digits);
    return is_negative && magnitude > 0 ? collect_negative(sink, magnitude) : collect(sink, magnitude);
}

/* Collects a value that is not plain digits, or counts a null. */
static bool parse_and_collect(const field_reader *column, text_span text) {
    read_state *state = column->state;
    if (is_missing(text)) {
        state->account.skipped[SKIPPED_NULL]++;
        return true;
    }
    if (column->is_scaled) return take_as(KIND_DECIMAL, &state->sink, text, "");
    parsed_number number = parse_number(text, "");
    return number.kind == NUMBER_EXACT ? collect_number(column, number.negative, number.magnitude)
                                       : refuse_cell(KIND_INTEGER, text, "");
}

/* Reads the number or NULL at in->at. The zero bytes after the source's buffered data end every scan. */
static bool take_value(const columnar_reader *reader, const field_reader *column, source *in) {
    uint64_t magnitude;
    size_t sign = *in->at == '-', digits = scan_digits(in->at + sign, &magnitude);
    uint8_t after = in->at[sign + digits];
    bool is_plain = digits > 0 && !column->is_scaled && magnitude <= INT64_MAX &&
                    (after <= '\n' || after == ',' || after == ']');
    text_span text = {in->at, is_plain ? sign + digits : MAX(strcspn((const char *)in->at, ",]\t\n"), 1)};
    in->at += text.size;
    return column->state->left_out_reason ||
           (is_plain ? collect_number(column, sign, magnitude) : parse_and_collect(column, text)) ||
           fail_in_row(reader) || give_up_column(reader->lead, column->state);
}

/* Reads a cell and the separator `end` after it. Without --group-by, each innermost pair of brackets becomes
 * a list of the dataset, so [[1], [2, 3]] gives two lists. */
static bool take_field_cell(columnar_reader *reader, const field_reader *column, uint8_t end) {
    source *in = &reader->child.output;
    for (unsigned depth = 0;;) {
        if (UNLIKELY(available(in) < LONGEST_NUMBER) &&
            (!source_want(in, LONGEST_NUMBER) || available(in) == 0))
            return refuse_tool_output(reader);
        uint8_t next = *in->at;
        if (next == '\t' || next == '\n') {
            if (next != end || depth > 0) return refuse_tool_output(reader);
            in->at++;
            return true;
        }
        if (next != '[' && next != ']' && next != ',' && next != ' ') {
            if (!take_value(reader, column, in)) return false;
            continue;
        }
        if (next == ']' && depth == 0) return refuse_tool_output(reader);
        in->at++;
        depth += next == '[';
        if (next == ']' && depth-- == column->field->depth && reader->group == SIZE_MAX &&
            !column->state->left_out_reason && !end_list(&column->state->sink))
            return fail_in_row(reader);
    }
}

static bool take_key(columnar_reader *reader) {
    source *in = &reader->child.output;
    const uint8_t *end;
    while (!(end = memchr(in->at, '\t', available(in)))) {
        if (available(in) > 4 * MAX_LINE_BYTES)
            return fail("a key of --group-by is too long") || fail_in_row(reader);
        if (in->ended || !source_want(in, 2 * available(in) + 1)) return refuse_tool_output(reader);
    }
    const uint8_t *key = in->at;
    in->at = end + 1;
    return select_group(&reader->groups, key, (size_t)(end - key)) || fail_in_row(reader);
}

static bool take_rows(columnar_reader *reader) {
    source *in = &reader->child.output;
    bool is_grouped = reader->group != SIZE_MAX;
    for (reader->row = 1; available(in) > 0 || (source_want(in, 1) && available(in) > 0); reader->row++) {
        if (is_grouped && !take_key(reader)) return false;
        for (size_t i = 0; i < reader->read.count; i++) {
            field_reader *column = &reader->read.items[i];
            if (!take_field_cell(reader, column, i + 1 < reader->read.count ? '\t' : '\n')) return false;
            if (is_grouped && !column->state->left_out_reason &&
                !end_group_row(&column->groups, &column->state->sink))
                return fail_in_row(reader);
        }
        if (reader->row % ROWS_PER_SIZE_CHECK == 0 && !check_columns_size(reader->lead))
            return fail_in_row(reader);
    }
    if (!end_table_tool(&reader->child)) return fail_in_tool(reader);
    for (const field_reader *column = reader->read.items; column < END_OF(reader->read); column++) {
        collector *sink = &column->state->sink;
        if (!column->state->left_out_reason &&
            !(make_group_lists(&column->groups, sink) && (open_values(sink) == 0 || end_list(sink))))
            return fail("%s: %s", reader->file, failure());
    }
    return true;
}

/* ---- Choosing the tool and the fields ---- */

/* Sets reader->tool to the first tool that is installed, and has that tool list the file's fields. */
static bool load_schema(columnar_reader *reader) {
    bool is_parquet = strcmp(reader->child.format, "parquet") == 0;
    const table_tool *const tools[] = {&pyarrow_tool, &duckdb_tool};
    for (size_t i = 0; i < (is_parquet ? 2U : 1U); i++) {
        reader->tool = tools[i];
        if (reader->tool->describe(&reader->child, &reader->fields)) return true;
        if (!reader->child.is_missing) return fail_in_tool(reader);
        reader->child.is_missing = false;
    }
    return fail("%s: this is %s, which is read through pyarrow%s, but %s installed; install pyarrow with "
                "`python3 -m pip install pyarrow`, or set PYTHON to a Python that has it%s",
                reader->file, reader->title, is_parquet ? " or the duckdb program" : "",
                is_parquet ? "neither is" : "that is not", is_parquet ? ", or put duckdb on the PATH" : "");
}

/* Fails for a chosen field that cannot be read with the options that were given. */
static bool check_field(const columnar_reader *reader, const read_state *state, const table_field *field) {
    cell_kind kind = kind_of_field(field);
    bool has_decimals = state->sink.syntax.has_decimals;
    const char *start = say("%s: the column '%s' has %s", reader->file, printable(field->name), field->type);
    if (kind == NO_KIND) return fail("%s, and not integers or times", start);
    if (has_decimals && kind != KIND_INTEGER && kind != KIND_DECIMAL)
        return fail("%s, to which --decimals does not apply", start);
    if (kind != KIND_DECIMAL || has_decimals) return true;
    if (has_type(field, TYPE_FLOATS) || field->digits > MAX_DECIMALS)
        return fail("%s; --decimals N reads each value times 10^N, if that is an integer", start);
    return fail("%s; to read each value times 10^%u, try: %s", start, field->digits,
                SUGGEST(reader->lead, {"--decimals", say("%u", field->digits)}));
}

static bool add_field_reader(columnar_reader *reader, column_choice chosen) {
    read_state *state = chosen.state;
    const table_field *field = &reader->fields.items[chosen.value];
    if (!check_field(reader, state, field)) return state->is_optional && give_up_column(reader->lead, state);
    bool is_time_of_day = has_type(field, TYPE_TIMES_OF_DAY),
         is_time = is_time_of_day || has_type(field, TYPE_TIMESTAMPS);
    if (is_time && !choose_time_origin(&state->sink, is_time_of_day))
        return fail("%s: %s", reader->file, failure()) || give_up_column(reader->lead, state);
    state->unit = has_type(field, TYPE_DATES)       ? "days since 1970"
                  : has_type(field, TYPE_DURATIONS) ? time_unit_name(field->digits)
                                                    : NULL;
    state->stored_size = field->stored_size;
    for (const table_field *any = reader->fields.items; any < END_OF(reader->fields); any++)
        state->table_size += any->stored_size;
    state->description = say("%s%s%s", state->description,
                             field->depth > 0 && !state->group_by ? ", with lists in its rows" : "",
                             has_type(field, TYPE_INTEGERS) ? "" : say(": %s", field->type));
    APPEND(reader->read,
           ((field_reader){state,
                           field,
                           is_time,
                           state->sink.syntax.has_decimals,
                           {.first_value = state->sink.data.count, .leader = &reader->groups}}));
    return true;
}

static bool choose_fields(columnar_reader *reader) {
    table_fields fields = reader->fields;
    column_tally *tallies = allocate(fields.count, sizeof *tallies);
    for (size_t i = 0; i < fields.count; i++)
        tallies[i] = tally_of_field(&fields.items[i], &reader->lead->sink.syntax);
    column_choices chosen;
    bool ok =
        choose_all_columns(reader->lead, reader->file, say("%s (%s)", reader->title, reader->tool->name),
                           tallies, fields.count, false, &chosen);
    for (size_t i = 0; ok && i < chosen.count; i++) {
        reader->group = chosen.items[i].group;
        ok = add_field_reader(reader, chosen.items[i]);
    }
    free(chosen.items);
    free(tallies);
    return ok &&
           (reader->group == SIZE_MAX || fields.items[reader->group].depth == 0 ||
            fail("%s: the column of --group-by has lists, so a row would have several keys", reader->file));
}

static bool read_fields(columnar_reader *reader) {
    if (!load_schema(reader) || !choose_fields(reader)) return false;
    if (reader->read.count == 0) return true;
    size_t *indexes = allocate(reader->read.count, sizeof *indexes);
    for (size_t i = 0; i < reader->read.count; i++)
        indexes[i] = (size_t)(reader->read.items[i].field - reader->fields.items);
    bool ok = reader->tool->request_rows(&reader->child, reader->fields,
                                         (row_request){indexes, reader->read.count, reader->group});
    free(indexes);
    return ok ? take_rows(reader) : fail_in_tool(reader);
}

/* ---- The file ---- */

/* Returns a descriptor of a regular file with the source's bytes, or fails and returns a negative number. */
static int open_seekable(source *in) {
    int descriptor = in->path ? open(in->path, O_RDONLY) : open_unnamed_file();
    if (descriptor < 0) set_failure("%s: %s", in->name, in->path ? strerror(errno) : failure());
    if (descriptor < 0 || in->path) return descriptor;
    bool ok = true;
    while (ok && (ok = source_want(in, 1)) && available(in) > 0) {
        ssize_t written = write(descriptor, in->at, available(in));
        ok = written > 0 ||
             fail("%s: cannot copy it to a temporary file: %s; set TMPDIR", in->name, strerror(errno));
        in->at += MAX(written, 0);
    }
    if (ok && lseek(descriptor, 0, SEEK_SET) == 0) return descriptor;
    close(descriptor);
    return -1;
}

/* Spark and Dask put such a file beside the parts of a table. It repeats their footers, and has no rows. */
static bool is_summary_file(const source *in) {
    return ends_with(in->name, "/_metadata") || ends_with(in->name, "/_common_metadata");
}

bool read_columnar_file(read_state *state, source *in) {
    if (available(in) == 0 || is_summary_file(in)) return true;
    int descriptor = open_seekable(in);
    if (descriptor < 0) return false;
    columnar_reader reader = {.lead = state,
                              .file = in->name,
                              .title = find_format(state->format_name)->columnar_title,
                              .child = {.format = state->format_name, .path = say("/dev/fd/%d", descriptor)},
                              .group = SIZE_MAX};
    bool ok = read_fields(&reader);
    abandon_table_tool(&reader.child);
    close(descriptor);
    for (size_t i = 0; i < reader.read.count; i++) free_groups(&reader.read.items[i].groups);
    free_groups(&reader.groups);
    free(reader.read.items);
    free(reader.fields.items);
    return ok;
}
