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

#define INPUT_OPTIONS                                                                                        \
    {"--gen SPEC...", "add a generated dataset, such as sparse:n=1000,lists=8"},                             \
        {"--suite NAME...", "add a suite of generated datasets"},                                            \
        {"--format NAME", "how to read files (default: detected); see bitfloor list"},                       \
        {"--column NAME|NUMBER", "read this column of a table or of records; numbers count from 1"},         \
        {"--group-by NAME|NUMBER", "make a list for each distinct cell of this column"},                     \
        {"--width W", "bits of a file's values (default: 32 where all fit, else 64)"},                       \
        {"--unique", "drop repeated values"},                                                                \
        {"--signed MAPPING", "offset (default) or zigzag, for negative values; pack: make the file signed"}, \
        {"--block N", "cut each list into lists of N values"}, {                                             \
        "--sample N", "keep a seeded sample of N lists, or of N blocks of a lone list"                       \
    }

/* What the measuring did to a user's data, and the user would have to do as well to get its sizes. */

/* Sentences for a loaded input, with SENTENCE_SEPARATOR between them; the caller frees the text. */
char *assumptions_about(const inputs *planned, const input *one);

#endif
