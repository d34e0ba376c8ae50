#include "datasets/suites.h"

#include "common/integers.h"
#include "common/suggest.h"

/* Each holds 2^19 values: on fewer, a branch predictor learns the data by heart. */
static const suite_entry standard[] = {
    {.spec = "random:width=32,lists=8"}, {.spec = "random:width=64,lists=8"}, {.spec = "sparse:lists=8"},
    {.spec = "dense:lists=8"},           {.spec = "clustered:lists=8"},       {.spec = "runs:lists=8"},
    {.spec = "timestamps:lists=8"},      {.spec = "sparse:n=16,lists=32768"}, {0},
};

static const suite suites[] = {
    {"standard", "each generator with 8 lists, and many short lists", standard},
};

const suite *suite_at(size_t index) {
    return index < COUNT_OF(suites) ? &suites[index] : NULL;
}

static const char *suite_name(const void *table, size_t index) {
    (void)table;
    return suite_at(index) ? suites[index].name : NULL;
}

const suite *find_suite(const char *name) {
    size_t index;
    return find_name("suite", name, strlen(name), suite_name, NULL, &index) ? &suites[index] : NULL;
}
