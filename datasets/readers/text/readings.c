#include "datasets/readers/text/readings.h"

enum { WIDEST_LIKELY_ROW = 3, WIDEST_ROW = 32, LONGEST_WRAPPED_LINE = 1024 };

static size_t lists_in(const scanner *scan) {
    return scan->state->into.data.list_count - scan->first_list;
}

/* Nine in ten, so that a damaged line does not hide it. */
static bool nearly_all_have(const scanner *scan, size_t length) {
    const dataset *data = &scan->state->into.data;
    size_t alike = 0;
    for (size_t list = scan->first_list; list < data->list_count; list++)
        alike += list_length(data, list) == length;
    return 10 * alike >= 9 * lists_in(scan);
}

static bool falls_at(const collector *into, size_t index) {
    const dataset *data = &into->data;
    if (has_hashes(data))
        return memcmp(values_from(data, index), values_from(data, index - 1), bytes_for(data, 1)) < 0;
    uint64_t sign = (uint64_t)data->is_signed << 63;
    return (dataset_value(data, index) ^ sign) < (dataset_value(data, index - 1) ^ sign);
}

static bool ascends(const collector *into, size_t from, size_t to) {
    for (size_t i = from + 1; i < to; i++)
        if (falls_at(into, i)) return false;
    return true;
}

/* Wider rows look like a table only where they are out of order, and their first values are in order. */
static bool are_like_records(const scanner *scan) {
    const dataset *data = &scan->state->into.data;
    size_t unsorted = 0;
    for (size_t list = scan->first_list; list < data->list_count; list++) {
        if (list_length(data, list) == 0 || has_hashes(data) ||
            (list > scan->first_list &&
             dataset_value(data, list_start(data, list)) < dataset_value(data, list_start(data, list - 1))))
            return false;
        unsorted += !ascends(&scan->state->into, list_start(data, list), data->ends[list]);
    }
    return lists_in(scan) >= 5 && 2 * unsorted > lists_in(scan);
}

void warn_if_rows(const scanner *scan, const char *keeping) {
    if (scan->state->told || lists_in(scan) < 2) return;
    size_t length = list_length(&scan->state->into.data, scan->first_list + lists_in(scan) / 2);
    if (length == 0 || length > WIDEST_ROW || !nearly_all_have(scan, length) ||
        (length > WIDEST_LIKELY_ROW && !are_like_records(scan)))
        return;
    add_warning(
        &scan->state->account,
        "%s: each row of %s was read as a list, but it may be a table; --column %zu reads one column%s, and "
        "--format %s keeps the lists",
        scan->in->name, counted(length, "value"), MIN(length, 2),
        length > 1 ? ", --group-by 1 --column 2 makes a list for each key, as of an edge list" : "", keeping);
}

void warn_if_one_list(const scanner *scan) {
    const collector *into = &scan->state->into;
    if (scan->state->told || lists_in(scan) < 2) return;
    bool are_lone_values = nearly_all_have(scan, 1),
         is_wrapped = !has_hashes(&into->data) &&
                      list_length(&into->data, scan->first_list) <= LONGEST_WRAPPED_LINE &&
                      ascends(into, scan->first_value, into->data.count);
    if (are_lone_values || is_wrapped)
        add_warning(&scan->state->account,
                    "%s: each line was read as a list, but %s, so it may be one list; --format values reads "
                    "it so, and --format lists keeps the lists",
                    scan->in->name,
                    are_lone_values ? "nearly all have one value"
                                    : "the values ascend from the first line to the last");
}
