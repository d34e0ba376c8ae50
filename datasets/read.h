/* Users' files. A folder or an archive is one dataset, whose files give their lists in name order. */
#ifndef BITFLOOR_READ_H
#define BITFLOOR_READ_H

#include "datasets/dataset.h"

typedef struct {
    unsigned width; /* or 0: 32 where all values fit, else 64 */
} read_options;

bool read_dataset(const char *path, const read_options *options, dataset *data);

#endif
