/* Reads users' files into datasets. A folder or an archive is one dataset, which has the lists of all its
 * files in the order of their names. */
#ifndef BITFLOOR_READ_H
#define BITFLOOR_READ_H

#include "common/words.h"
#include "datasets/readers/formats.h"

typedef struct {
    unsigned width;                /* 0 means 32 if all values fit, and otherwise 64 */
    const file_format *format;     /* NULL means that each file's format is detected */
    const char *column, *group_by; /* a name or a number from 1, or NULL */
    const char *extract;           /* a POSIX extended regular expression, or NULL */
    cell_syntax syntax;
    const user_command *command; /* for suggesting a command that works; may be NULL */
    bool keeps_order;            /* the lists are not sorted, and become columns */
    bool allows_no_values; /* accept a .bf file, or text under --format lists, whose lists are all empty */
    bool keeps_signed;     /* a signed .bf file gives a signed dataset, even if no value is negative */
    /* The reader of .bf files. The caller supplies it because it needs the codecs, which nothing in datasets/
     * depends on. If it is NULL, .bf files are refused. */
    format_reader *read_bf;
    /* Likewise, the reader of Parquet, Arrow and ORC, which runs other programs. */
    format_reader *read_columnar;
} read_options;

/* Reads a file, a folder or, for the path "-", standard input. Stores a dataset, which the caller
 * frees, and an account of how it was read. After a failure the dataset is empty. */
bool read_dataset(const char *path, const read_options *options, dataset *data, read_account *account);

/* Does what read_dataset does, for a file called `name` whose bytes are in memory. */
bool read_dataset_from(const char *name, const void *bytes, size_t size, const read_options *options,
                       dataset *data, read_account *account);

/* ---- Several columns of a table ---- */

typedef struct {
    dataset data;
    read_account account; /* its column_name is set */
} read_column;

typedef struct {
    read_column *items;
    size_t count;
    left_out_columns left_out;
} read_table;

/* Reads the columns in `wanted`, which are distinct values of --column, in one pass over the input. If
 * `wanted` is empty, it reads every column of integers or times, and there must be one. options->column is
 * ignored. The caller frees the datasets and both arrays. After a failure the table is empty. */
bool read_columns(const char *path, const read_options *options, words wanted, read_table *table);

/* Does what read_columns does, for a file called `name` whose bytes are in memory. */
bool read_columns_from(const char *name, const void *bytes, size_t size, const read_options *options,
                       words wanted, read_table *table);

/* Returns the columns with their reasons, such as "origin (text), price (floats)". Of many, it names the
 * first few. */
const char *describe_left_out(left_out_columns columns);

#endif
