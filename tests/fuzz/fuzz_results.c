/* The reader of result files. What it accepts can be written out and gated. */
#include "harness/gate/compare.h"
#include "harness/results/columns.h"
#include "harness/results/read.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    forget_earlier_messages();
    cells all = {0};
    changes found = {0};
    if (read_memory("input", bytes, size, read_results, &all)) {
        const char *scratch;
        for (size_t i = 0; i < all.count; i++)
            for (size_t c = 0; column_at(c); c++) entry_text(&all.items[i], column_at(c), &scratch);
        compare_results(all, all, (gate_rules){-1, 10}, &found);
    }
    free(found.items);
    free_cells(&all);
    return 0;
}
