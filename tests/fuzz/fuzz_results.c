/* Fuzzes the reader of result files. Any results that it accepts must be safe to format as text, and to
 * compare in the gate. */
#include "harness/gate/compare.h"
#include "harness/results/columns.h"
#include "harness/results/read.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    forget_earlier_messages();
    result_set results = {0};
    gate_changes changes = {0};
    if (read_memory("input", bytes, size, read_results, &results)) {
        entry_buffer buffer;
        for (size_t i = 0; i < results.count; i++)
            for (size_t c = 0; column_at(c); c++) entry_text(&results.items[i], column_at(c), &buffer);
        compare_results(&results, &results, (gate_rules){-1, 10}, &changes);
    }
    free_gate_changes(&changes);
    free_results(&results);
    return 0;
}
