/* The datasets that a command line asks for: first those of suites, then generators, then files. They are
 * planned all at once, so that mistakes show early, and loaded one at a time. A table of which several
 * columns are wanted gives an input for each. It is read while planning, since its content decides what they
 * are. */
#ifndef BITFLOOR_INPUTS_H
#define BITFLOOR_INPUTS_H

#include "datasets/readers/read.h"
#include "datasets/suites.h"
#include "harness/analysis/order.h"
#include "harness/arguments/arguments.h"

typedef struct {
    const char *name;      /* as results show it; unique among the inputs */
    const char *path;      /* NULL for a generator */
    suite_entry generated; /* zero for a file */
    dataset data;          /* empty until the input is read */
    bool is_loaded;
    read_account account; /* zero for a generator */
    /* What the options did to the dataset. Each is 0 where it does not apply. */
    size_t repeats_dropped;
    size_t block;        /* the length of the blocks that lists were cut into */
    size_t cut_from;     /* the number of lists before any was cut */
    size_t sampled_from; /* the number of lists before --sample */
    lost_order lost;     /* only after record_lost_order */
    /* About a column of a table. They are set when the input is loaded. */
    const char *table;    /* the file's name under --all-columns or several --column, and otherwise NULL */
    const char *column;   /* the column's name, or NULL */
    uint64_t stored_size; /* the bytes that the column takes in a Parquet file, or 0 if that is unknown */
    size_t nulls;         /* the nulls and empty cells, which were skipped */
    left_out_columns columns_left_out; /* the columns of `table` that --all-columns did not take */
} input;

/* All inputs of a command, and the options that apply to each of them. */
typedef struct {
    input *items;
    size_t count;
    user_command command;
    read_options reading;
    bool unique, zigzag;      /* --unique and --signed zigzag */
    bool refuses_disorder;    /* a list that is out of order is an error, instead of being sorted */
    bool sorts_after_reading; /* see record_lost_order */
    uint64_t block, sample;   /* --block and --sample, or 0 */
} inputs;

/* Returns whether the command line has --all-columns, or several different values of --column. */
bool asks_for_several_columns(const arguments *command_line);

/* Lists and names the inputs, and checks everything that can be checked without loading them.
 * The caller frees the plan even after a failure. */
bool plan_inputs(const arguments *command_line, inputs *plan);

/* Makes load_input set `lost` for each input that it has to sort. The readers then keep the order, and
 * load_input sorts. Call this before any input is loaded. */
void record_lost_order(inputs *plan);

/* Reads or generates an input, applies the options to it, and prints a note on how it was read. It does
 * nothing if the input is already loaded. */
bool load_input(const inputs *plan, input *item);

/* Applies --signed zigzag to a signed dataset, which is always loaded with the offset mapping. */
void map_signed_values(const inputs *plan, dataset *data);

/* Frees the plan and any datasets that are still loaded. */
void free_inputs(inputs *plan);

/* Describes how a loaded input was changed before it was measured, since users must do the same to get the
 * measured sizes. Returns sentences joined by SENTENCE_SEPARATOR. */
const char *assumptions_about(const inputs *plan, const input *item);

/* The options of every command that takes inputs. */
#define INPUT_OPTIONS                                                                                        \
    {"--gen SPEC...", "add a generated dataset, such as sparse:n=1000,lists=8"},                             \
        {"--suite NAME...", "add a suite of generated datasets"},                                            \
        {"--format NAME", "how to read files (default: detected); see bitfloor list"},                       \
        {"--column NAME|NUMBER...", "read this column (from 1), or this JSON path, such as hits[].id"},      \
        {"--all-columns", "read every column of integers or times, each as a dataset of its own"},           \
        {"--group-by NAME|NUMBER", "make a list for each distinct cell of this column"},                     \
        {"--extract REGEX", "read the first group of every match of this POSIX extended expression"},        \
        {"--time-format FORMAT", "read times in this strptime format; %f is a fraction, %z an offset"},      \
        {"--decimals N", "read numbers with up to N decimals, multiplied by 10^N"},                          \
        {"--hex", "read integers as hexadecimal without a prefix"},                                          \
        {"--width W", "bits per value in files (default: 32 if all fit, else 64)"},                          \
        {"--keep-order", "do not sort: treat each list as a column whose order must come back"},             \
        {"--unique", "drop repeated values"},                                                                \
        {"--signed MAPPING", "offset (default) or zigzag, for negative values; pack: make the file signed"}, \
        {"--block N", "cut each list into lists of N values"}, {                                             \
        "--sample N", "keep a seeded sample of N lists, or of N blocks of a single list"                     \
    }

#endif
