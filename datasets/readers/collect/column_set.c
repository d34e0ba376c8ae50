/* Keeps the states of a table's columns, and decides what the failure of one column means for the others. */
#include "datasets/readers/collect/column_set.h"

#include <stdlib.h>

#include "common/memory.h"

read_state *state_of_column(const read_state *lead, const char *key, const char *name) {
    column_set *set = lead->columns;
    size_t number = add_text_key(&set->keys, key);
    if (number < set->count) return set->items[number];
    read_state *column = allocate(1, sizeof *column);
    *column = (read_state){.sink = collector_start(lead->sink.requested_width),
                           .account.column_name = name,
                           .command = lead->command,
                           .path = lead->path,
                           .column = name,
                           .group_by = lead->group_by,
                           .has_explicit_format = lead->has_explicit_format,
                           .is_optional = set->wanted.count == 0};
    /* In a column that nobody has named, 2020-21 or 555-1234 is far more likely to be text than a range. */
    column->sink.refuses_ranges = column->is_optional;
    APPEND(*set, column);
    return column;
}

void leave_out_column(const read_state *lead, read_state *column, const char *reason) {
    if (column->left_out_reason) return;
    column->left_out_reason = reason;
    lead->columns->dropped_values += column->sink.data.count;
    dataset_free(&column->sink.data);
    column->sink = collector_start(0);
}

bool give_up_column(const read_state *lead, read_state *column) {
    if (!lead->columns) return false;
    const dataset *data = &column->sink.data;
    if (!column->is_optional) return fail("column '%s' of %s", column->account.column_name, failure());
    const char *message = say("%s", failure()), *remedy = strstr(message, "; ");
    if (!check_dataset_size(data->count + 1, sizeof(uint64_t), data->list_count + 1))
        return fail("%s", message);
    leave_out_column(lead, column, remedy ? keep_text(message, (size_t)(remedy - message)) : message);
    return true;
}

bool check_columns_size(const read_state *lead) {
    size_t bytes = 0, values = 0;
    for (size_t i = 0; lead->columns && i < lead->columns->count; i++) {
        const dataset *data = &lead->columns->items[i]->sink.data;
        bytes += bytes_for(data, data->count) + data->list_count * sizeof *data->ends;
        values += data->count;
    }
    return bytes <= usable_memory() / MEMORY_SHARE ||
           fail("the columns have %s so far, and exceed their share of %s MiB of the memory; use less data, "
                "or name fewer columns with --column",
                counted(values, "value"), grouped((double)(usable_memory() / MEMORY_SHARE >> 20)));
}

size_t values_in_columns(const column_set *set) {
    size_t values = set->dropped_values;
    for (size_t i = 0; i < set->count; i++) values += set->items[i]->sink.data.count;
    return values;
}

void free_column_set(column_set *set) {
    for (size_t i = 0; i < set->count; i++) {
        dataset_free(&set->items[i]->sink.data);
        free(set->items[i]);
    }
    free(set->items);
    free_key_index(&set->keys);
}
