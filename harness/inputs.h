/* The datasets that a command line asks for: suites, then generators, then files. */
#ifndef BITFLOOR_INPUTS_H
#define BITFLOOR_INPUTS_H

#include "datasets/read.h"
#include "datasets/suites.h"
#include "harness/arguments.h"

typedef struct {
    char *name;       /* as results show it; no two are the same */
    const char *path; /* NULL for a generator */
    suite_entry generated;
    dataset data; /* empty until loaded */
} input;

typedef struct {
    input *items;
    size_t count;
    read_options reading;
} inputs;

/* Checks all that can be checked without reading or generating. Free the inputs even if it fails. */
bool plan_inputs(const arguments *given, inputs *planned);

/* Does nothing for an input that is loaded. */
bool load_input(const inputs *planned, input *one);
void free_inputs(inputs *planned);

#define INPUT_OFFERS                                                                 \
    {OPTION_GEN, "add a generated dataset, such as sparse:n=1000,lists=8; repeats"}, \
        {OPTION_SUITE, "add a suite of generated datasets; repeats"}, {              \
        OPTION_WIDTH, "bits of a file's values (default: 32 where all fit, else 64)" \
    }

#endif
