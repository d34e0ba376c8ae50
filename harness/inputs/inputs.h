/* The datasets that a command line asks for: suites, then generators, then files. */
#ifndef BITFLOOR_INPUTS_H
#define BITFLOOR_INPUTS_H

#include "datasets/readers/read.h"
#include "datasets/suites.h"
#include "harness/arguments/arguments.h"

typedef struct {
    char *name;       /* as results show it; no two are the same */
    const char *path; /* NULL for a generator */
    suite_entry generated;
    dataset data; /* empty until loaded */
    read_account account;
    /* Each of these is 0 where it does not apply. */
    size_t repeats_dropped, block;
    size_t cut_from, sampled_from; /* the number of lists before --block cut any, and before --sample */
} input;

typedef struct {
    input *items;
    size_t count;
    read_options reading;
    bool unique, zigzag;
    bool refuses_disorder;  /* where a list would have to be sorted */
    uint64_t block, sample; /* or 0 */
} inputs;

/* Checks all that can be checked without reading or generating. Free the inputs even if it fails. */
bool plan_inputs(const arguments *given, inputs *planned);

/* Does nothing for an input that is loaded. */
bool load_input(const inputs *planned, input *one);

/* Signed values are loaded with the offset mapping; this applies --signed zigzag in its place. */
void map_signed_values(const inputs *planned, dataset *data);
void free_inputs(inputs *planned);

#define INPUT_OFFERS                                                                                    \
    {OPTION_GEN, "add a generated dataset, such as sparse:n=1000,lists=8; repeats"},                    \
        {OPTION_SUITE, "add a suite of generated datasets; repeats"},                                   \
        {OPTION_FORMAT, "how to read files (default: detected); see bitfloor list"},                    \
        {OPTION_COLUMN, "read this column of a table or of records; numbers count from 1"},             \
        {OPTION_GROUP_BY, "make a list for each distinct cell of this column"},                         \
        {OPTION_WIDTH, "bits of a file's values (default: 32 where all fit, else 64)"},                 \
        {OPTION_UNIQUE, "drop repeated values"},                                                        \
        {OPTION_SIGNED, "offset (default) or zigzag, for negative values; pack: make the file signed"}, \
        {OPTION_BLOCK, "cut each list into lists of N values"}, {                                       \
        OPTION_SAMPLE, "keep a seeded sample of N lists, or of N blocks of a lone list"                 \
    }

#endif
