#include <inttypes.h>

#include "harness/commands/command.h"
#include "harness/inputs/inputs.h"

static void print_value(const dataset *data, size_t index) {
    const uint8_t *bytes = values_from(data, index);
    if (has_hashes(data))
        for (size_t i = 0; i < data->width / 8; i++) printf("%02x", bytes[i]);
    else if (data->is_signed)
        printf("%" PRId64, (int64_t)(dataset_value(data, index) - (UINT64_C(1) << (data->width - 1))));
    else
        printf("%" PRIu64, dataset_value(data, index));
}

static void print_lists(const dataset *data) {
    for (size_t list = 0; list < data->list_count && !ferror(stdout); list++) {
        size_t start = list_start(data, list);
        for (size_t i = start; i < data->ends[list] && !ferror(stdout); i++) {
            if (i > start) putchar(',');
            print_value(data, i);
        }
        putchar('\n');
    }
}

static outcome dump(const arguments *given) {
    inputs planned;
    bool ok = plan_inputs(given, &planned);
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
    .offers = (const offer[]){INPUT_OFFERS, {0}},
    .most_operands = SIZE_MAX,
    .run = dump,
};
