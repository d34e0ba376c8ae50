#include "tests/support/stored_results.h"

#include "harness/results/columns.h"
#include "harness/results/read.h"
#include "tests/support/check.h"

static result_set read_set(const char *path) {
    result_set set = {0};
    if (!read_file(path, read_results, &set)) fail_msg("%s", failure());
    return set;
}

size_t stored_result_count(const char *path) {
    result_set set = read_set(path);
    size_t count = set.count;
    free_results(&set);
    return count;
}

const char *stored_result_entry(const char *path, const char *dataset, const char *codec,
                                const char *column) {
    result_set set = read_set(path);
    const result *row = find_result(&set, dataset, codec);
    if (!row || !column_named(column)) fail_msg("%s has no %s for %s on %s", path, column, codec, dataset);
    const char *text = say("%s", entry_text(row, column_named(column), &(entry_buffer){""}));
    free_results(&set);
    return text;
}
