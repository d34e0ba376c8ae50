/* The reader of result files. What it accepts can be written out and gated. */
#include "harness/gate/compare.h"
#include "harness/results/columns.h"
#include "harness/results/read.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    forget_earlier_messages();
    result_set all = {0};
    gate_changes found = {0};
    if (read_memory("input", bytes, size, read_results, &all)) {
        entry_buffer buffer;
        for (size_t i = 0; i < all.count; i++)
            for (size_t c = 0; column_at(c); c++) entry_text(&all.items[i], column_at(c), &buffer);
        compare_results(&all, &all, (gate_rules){-1, 10}, &found);
    }
    free(found.items);
    free_results(&all);
    return 0;
}
