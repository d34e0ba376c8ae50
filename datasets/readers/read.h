/* Users' files. A folder or an archive is one dataset, whose files give their lists in name order. */
#ifndef BITFLOOR_READ_H
#define BITFLOOR_READ_H

#include "datasets/readers/formats.h"

typedef struct {
    unsigned width;                /* or 0: 32 where all values fit, else 64 */
    const file_format *format;     /* or NULL: found from each file */
    const char *column, *group_by; /* or NULL */
    bool allows_no_values; /* accept a .bf file, or text under --format lists, whose lists are all empty */
    bool keeps_signed;     /* a signed .bf file gives a signed dataset, even if no value is negative */
} read_options;

/* The path "-" is standard input. The caller frees the account, even after a failure. */
bool read_dataset(const char *path, const read_options *options, dataset *data, read_account *account);

/* The same, from bytes in memory. */
bool read_dataset_from(const char *name, const void *bytes, size_t size, const read_options *options,
                       dataset *data, read_account *account);

#endif
