#include "harness/results/columns.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/message.h"
#include "common/suggest.h"

#define RESULT(member) .record = IN_RESULT, .offset = offsetof(result, member)
#define DATASET(member) .record = IN_DATASET, .offset = offsetof(dataset_record, member)
#define RUN(member) .record = IN_RUN, .offset = offsetof(run_record, member)

/* Scripts rely on these names and places. Add a column at the end, and never rename or remove one.
 *
 * A row with .last_query stands for the columns of several queries: those that no earlier row covers, up to
 * the named one. Queries that no row covers get their columns after the whole table, so a new query moves
 * nothing. If there are such queries, give them a row before adding a column behind them. */
static const result_column table[] = {
    {"dataset", COLUMN_TEXT, ALWAYS, DATASET(name)},
    {"codec", COLUMN_TEXT, ALWAYS, RESULT(codec)},
    {"status", COLUMN_STATUS, ALWAYS, RESULT(status)},
    {"reason", COLUMN_TEXT, ALWAYS, RESULT(reason)},
    {"lists", COLUMN_INTEGER, ALWAYS, DATASET(lists)},
    {"count", COLUMN_INTEGER, ALWAYS, DATASET(count)},
    {"width", COLUMN_INTEGER, ALWAYS, DATASET(width)},
    {"raw_bytes", COLUMN_INTEGER, ALWAYS, DATASET(raw_bytes)},
    {"bytes", COLUMN_INTEGER, WHEN_OK, RESULT(bytes)},
    {"ratio", COLUMN_REAL, WHEN_OK, .derive = ratio_of, .decimals = 6},
    {"bits_per_int", COLUMN_REAL, WHEN_OK, .derive = bits_per_value, .decimals = 6},
    {"bound_bits", COLUMN_REAL, ALWAYS, DATASET(bound_bits), .decimals = 3},
    {"range_bound_bits", COLUMN_REAL, ALWAYS, DATASET(range_bound_bits), .decimals = 3},
    {"encode_mints", COLUMN_REAL, WHEN_TIMED, RESULT(timings[ENCODING].figure), .decimals = 4},
    {"decode_mints", COLUMN_REAL, WHEN_TIMED, RESULT(timings[DECODING].figure), .decimals = 4},
    {"encode_spread", COLUMN_REAL, WHEN_TIMED, RESULT(timings[ENCODING].spread), .decimals = 4},
    {"decode_spread", COLUMN_REAL, WHEN_TIMED, RESULT(timings[DECODING].spread), .decimals = 4},
    {"isa", COLUMN_TEXT, ALWAYS, RESULT(isa)},
    {"timed_count", COLUMN_INTEGER, WHEN_TIMED, RESULT(timed_count)},
    {"family", COLUMN_TEXT, ALWAYS, RESULT(family)},
    {"checksum", COLUMN_TEXT, ALWAYS, DATASET(checksum)},
    {"sweep", COLUMN_TEXT, ALWAYS, DATASET(sweep)},
    {"cpu", COLUMN_TEXT, ALWAYS, RUN(cpu)},
    {"commit", COLUMN_TEXT, ALWAYS, RUN(commit)},
    {"shard", COLUMN_INTEGER, WHEN_NOT_ZERO, RUN(shard)},
    {"shards", COLUMN_INTEGER, WHEN_NOT_ZERO, RUN(shards)},
    {"encode_memory", COLUMN_INTEGER, WHEN_NOT_ZERO, RESULT(memory[ENCODING])},
    {"decode_memory", COLUMN_INTEGER, WHEN_NOT_ZERO, RESULT(memory[DECODING])},
    {"timing", COLUMN_TEXT, ALWAYS, RESULT(timing)},
    {"library", COLUMN_TEXT, ALWAYS, RESULT(library)},
    {"bandwidth", COLUMN_REAL, WHEN_NOT_ZERO, RUN(bandwidth), .decimals = 0},
    {"assumptions", COLUMN_TEXT, ALWAYS, DATASET(assumptions)},
    {"findings", COLUMN_TEXT, ALWAYS, DATASET(findings)},
    {.last_query = "unite"},
    {"given_width", COLUMN_INTEGER, WHEN_NOT_ZERO, DATASET(given_width)},
    {"source", COLUMN_TEXT, ALWAYS, DATASET(source)},
    {"dataset_title", COLUMN_TEXT, ALWAYS, DATASET(title)},
    {"codec_title", COLUMN_TEXT, ALWAYS, RESULT(codec_title)},
    {"role", COLUMN_TEXT, ALWAYS, RESULT(role)},
    {"order", COLUMN_TEXT, ALWAYS, DATASET(order)},
    {"order_bits_per_int", COLUMN_REAL, WHEN_NOT_ZERO, DATASET(order_bits_per_value), .decimals = 6},
    {"kept_codec", COLUMN_TEXT, ALWAYS, DATASET(kept_codec)},
    {"kept_bytes", COLUMN_INTEGER, WHEN_NOT_ZERO, DATASET(kept_bytes)},
    {"kept_count", COLUMN_INTEGER, WHEN_NOT_ZERO, DATASET(kept_count)},
    {"reshaped_by", COLUMN_TEXT, ALWAYS, DATASET(reshaped_by)},
    {"table", COLUMN_TEXT, ALWAYS, DATASET(table)},
    {"column", COLUMN_TEXT, ALWAYS, DATASET(column)},
    {"file_bytes", COLUMN_INTEGER, WHEN_NOT_ZERO, DATASET(file_bytes)},
    {"nulls", COLUMN_INTEGER, WHEN_NOT_ZERO, DATASET(nulls)},
    {"left_out_count", COLUMN_INTEGER, WHEN_NOT_ZERO, DATASET(left_out_count)},
    {"columns_left_out", COLUMN_TEXT, ALWAYS, DATASET(columns_left_out)},
    {"table_bytes", COLUMN_INTEGER, WHEN_NOT_ZERO, DATASET(table_bytes)},
};

/* The table with the queries' columns filled in. column_at builds it on its first call. */
static struct {
    result_column items[COUNT_OF(table) + 2 * MOST_OPERATIONS];
    size_t count;
    char query_names[COUNT_OF(table) + 2 * MOST_OPERATIONS][40];
} columns;

/* Adds the column NAME_SUFFIX for each query from `first` to before `end`. `member` is an offset within a
 * `timing`. */
static void add_timing_columns(operation_id first, operation_id end, const char *suffix, size_t member) {
    for (operation_id id = first; id < end; id++) {
        char *name = columns.query_names[columns.count];
        snprintf(name, sizeof *columns.query_names, "%s_%s", operations[id].name, suffix);
        columns.items[columns.count++] =
            (result_column){name,
                            COLUMN_REAL,
                            WHEN_NOT_ZERO,
                            IN_RESULT,
                            .offset = offsetof(result, timings) + id * sizeof(timing) + member,
                            .decimals = 6};
    }
}

static void add_query_columns(operation_id first, operation_id end) {
    assert(first <= end);
    add_timing_columns(first, end, "ns", offsetof(timing, figure));
    add_timing_columns(first, end, "spread", offsetof(timing, spread));
}

static void build_columns(void) {
    operation_id next_query = DIRECTIONS;
    for (const result_column *entry = table; entry < table + COUNT_OF(table); entry++) {
        if (entry->last_query) {
            operation_id end = operation_named(entry->last_query) + 1;
            add_query_columns(next_query, end);
            next_query = end;
        } else {
            columns.items[columns.count++] = *entry;
        }
    }
    add_query_columns(next_query, operation_count);
}

const result_column *column_at(size_t index) {
    if (columns.count == 0) build_columns();
    return index < columns.count ? &columns.items[index] : NULL;
}

const result_column *column_named(const char *name) {
    const result_column *column;
    for (size_t i = 0; (column = column_at(i)); i++)
        if (strcasecmp(column->name, name) == 0) break;
    return column;
}

static const void *member_of(const result *row, const result_column *column) {
    const void *records[] = {[IN_RESULT] = row, [IN_DATASET] = row->dataset, [IN_RUN] = row->run};
    return (const char *)records[column->record] + column->offset;
}

/* ---- Writing entries ---- */

static bool has_entry(const result *row, const result_column *column) {
    return column->presence == WHEN_OK ? is_ok(row) : column->presence != WHEN_TIMED || is_timed(row);
}

/* The two floors, bound_bits and range_bound_bits, are the only columns of real numbers that are always
 * present. A small floor gets more decimals, so that every floor keeps 11 digits. */
static int decimals_for(double value, const result_column *column) {
    bool is_floor = column->presence == ALWAYS && value > 0;
    return is_floor ? MAX(column->decimals, 10 - (int)log10(value)) : column->decimals;
}

const char *entry_text(const result *row, const result_column *column, entry_buffer *buffer) {
    if (!has_entry(row, column)) return "";
    const void *member = member_of(row, column);
    if (column->type == COLUMN_TEXT) return *(const char *const *)member;
    if (column->type == COLUMN_STATUS) return status_names[row->status];
    if (column->type == COLUMN_INTEGER) {
        snprintf(buffer->text, sizeof buffer->text, "%" PRIu64, *(const uint64_t *)member);
    } else {
        double value = column->derive ? column->derive(row) : *(const double *)member;
        if (!isfinite(value)) return "";
        snprintf(buffer->text, sizeof buffer->text, "%.*f", decimals_for(value, column), value);
    }
    return column->presence == WHEN_NOT_ZERO && strtod(buffer->text, NULL) == 0 ? "" : buffer->text;
}

/* ---- Reading entries ---- */

/* A draft's records are not constant, so its members may be written. */
static void *draft_member(row_draft *draft, const result_column *column) {
    return (void *)member_of(&draft->measured, column);
}

void clear_row(row_draft *draft) {
    *draft = (row_draft){.measured = {.dataset = &draft->dataset, .run = &draft->run}};
    const result_column *column;
    for (size_t i = 0; (column = column_at(i)); i++)
        if (column->type == COLUMN_TEXT) *(const char **)draft_member(draft, column) = "";
}

/* Real numbers other than 0 must lie between these limits, so that sums and ratios of them stay finite. */
#define LEAST_REAL 1e-12
#define MOST_REAL 1e18

static bool fail_for_entry(const result_column *column, const char *text, const char *problem) {
    return fail("%s is '%s', which is %s", column->name, excerpt(text, strlen(text)), problem);
}

/* Returns whether the whole text is a number in any notation of strtod. */
static bool parse_number(const char *text, double *value) {
    char *end;
    *value = strtod(text, &end);
    return end != text && !*end && !isnan(*value);
}

/* Also accepts "459264.0", which is what pandas makes of a column of integers with empty entries. */
static bool read_integer(const result_column *column, const char *text, uint64_t *value) {
    size_t digits = strcspn(text, ".");
    if (bf_parse_decimal(text, digits, value) && (!text[digits] || strcmp(text + digits, ".0") == 0))
        return true;
    double number;
    bool is_out_of_range = parse_number(text, &number) && (number < 0 || number >= 0x1p64);
    return fail_for_entry(column, text,
                          is_out_of_range ? "out of range: it must be from 0 to 2^64 - 1"
                                          : "not a plain whole number; did a spreadsheet rewrite it?");
}

static bool read_real(const result_column *column, const char *text, double *value) {
    if (!parse_number(text, value))
        return fail_for_entry(column, text, "not a plain number; did a spreadsheet rewrite it?");
    return *value == 0 || (*value > LEAST_REAL && *value < MOST_REAL) ||
           fail_for_entry(column, text,
                          say("out of range: it must be 0, or between %g and %g", LEAST_REAL, MOST_REAL));
}

bool set_entry(row_draft *draft, const result_column *column, const char *text) {
    if (column->derive) return true;
    void *member = draft_member(draft, column);
    if (column->type == COLUMN_TEXT) {
        const char *kept = *(const char **)member = printable(text);
        return strcmp(kept, text) == 0 ||
               fail_for_entry(column, text, "not printable UTF-8; save the file as UTF-8");
    }
    if (column->type == COLUMN_STATUS) {
        size_t index;
        if (!find_name("status", text, strlen(text), name_in_array, status_names, &index)) return false;
        draft->measured.status = (result_status)index;
        return true;
    }
    return column->type == COLUMN_INTEGER ? read_integer(column, text, member)
                                          : read_real(column, text, member);
}
