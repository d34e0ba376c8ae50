#include <stdlib.h>

#include "common/memory.h"
#include "harness/commands/command.h"
#include "harness/inputs/inputs.h"
#include "harness/packing/printing.h"

static void print_lists(const dataset *data) {
    enum { AT_ONCE = 4096 };
    char *text = allocate(AT_ONCE, longest_text(data));
    uint64_t lift = data->is_signed ? UINT64_C(1) << (data->width - 1) : 0;
    for (size_t list = 0, at = 0; list < data->list_count && !ferror(stdout); list++) {
        for (size_t some; at < data->ends[list] && !ferror(stdout); at += some) {
            some = MIN(data->ends[list] - at, AT_ONCE);
            size_t size = (size_t)(print_values(data, values_from(data, at), some, lift, ',', text) - text);
            fwrite(text, 1, size - (at + some == data->ends[list]), stdout);
        }
        putchar('\n');
    }
    free(text);
}

static outcome dump(const arguments *given) {
    inputs planned;
    bool ok = plan_inputs(given, &planned);
    planned.reading.allows_no_values = true;
    for (size_t i = 0; ok && i < planned.count; i++) {
        ok = load_input(&planned, &planned.items[i]);
        if (ok) print_lists(&planned.items[i].data);
        dataset_free(&planned.items[i].data);
    }
    free_inputs(&planned);
    return ok ? ALL_WELL : REFUSED;
}

const command dump_command = {
    .name = "dump",
    .usage = "[FILE|DIR|-]... [OPTION]...",
    .summary = "print datasets as they are read, one list a line",
    .examples = "  bitfloor dump ids.txt\n"
                "  bitfloor dump --gen clustered:n=20,width=10,lists=3\n",
    .options = (const command_option[]){INPUT_OPTIONS, {0}},
    .most_operands = SIZE_MAX,
    .run = dump,
};
