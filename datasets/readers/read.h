/* Users' files. A folder or an archive is one dataset, whose files give their lists in name order. */
#ifndef BITFLOOR_READ_H
#define BITFLOOR_READ_H

#include "datasets/readers/formats.h"

typedef struct {
    unsigned width;            /* or 0: 32 where all values fit, else 64 */
    const file_format *format; /* or NULL: found from each file */
    const char *column;        /* or NULL */
} read_options;

/* How a dataset was read. */
typedef struct {
    char *how;
    size_t unsorted_lists;
    struct {
        char **items;
        size_t count;
    } warnings; /* sentences on what may have been meant otherwise */
} read_account;

void free_account(read_account *account);

/* The path "-" is standard input. */
bool read_dataset(const char *path, const read_options *options, dataset *data, read_account *account);

/* The same, from bytes in memory. */
bool read_dataset_from(const char *name, const void *bytes, size_t size, const read_options *options,
                       dataset *data, read_account *account);

#endif
