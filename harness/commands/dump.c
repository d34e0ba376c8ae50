/* `bitfloor dump` prints datasets as every other command reads them, one list per line. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/commands/command.h"
#include "harness/inputs/inputs.h"
#include "harness/packing/printing.h"

/* Prints signed values as they were in the input. Every value is formatted with a comma after it, and the
 * last comma of each list is left out. */
static void print_lists(const dataset *data) {
    enum { BATCH_VALUES = 4096 };
    char *text = allocate(BATCH_VALUES, longest_text(data));
    uint64_t sign_offset = data->is_signed ? UINT64_C(1) << (data->width - 1) : 0;
    for (size_t list = 0, at = 0; list < data->list_count && !ferror(stdout); list++) {
        for (size_t count; at < data->ends[list] && !ferror(stdout); at += count) {
            count = MIN(data->ends[list] - at, BATCH_VALUES);
            size_t size =
                (size_t)(print_values(data, values_from(data, at), count, sign_offset, ',', text) - text);
            fwrite(text, 1, size - (at + count == data->ends[list]), stdout);
        }
        putchar('\n');
    }
    free(text);
}

static outcome dump(const arguments *command_line) {
    inputs plan;
    bool ok = plan_inputs(command_line, &plan);
    plan.reading.allows_no_values = true;
    for (size_t i = 0; ok && i < plan.count; i++) {
        ok = load_input(&plan, &plan.items[i]);
        if (ok) print_lists(&plan.items[i].data);
        dataset_free(&plan.items[i].data);
    }
    free_inputs(&plan);
    return ok ? ALL_WELL : REFUSED;
}

const command dump_command = {
    .name = "dump",
    .usage = "[FILE|DIR|-]... [OPTION]...",
    .summary = "print datasets as they are read, one list per line",
    .examples = "  bitfloor dump ids.txt\n"
                "  bitfloor dump --gen clustered:n=20,width=10,lists=3\n",
    .options = (const command_option[]){INPUT_OPTIONS, {0}},
    .most_operands = SIZE_MAX,
    .run = dump,
};
