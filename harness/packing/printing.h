/* Values as text: integers in decimal, and hashes in hexadecimal. */
#ifndef BITFLOOR_PRINTING_H
#define BITFLOOR_PRINTING_H

#include "datasets/dataset.h"

/* Returns the room that print_values needs for each of this dataset's values, with its separator. */
static inline size_t longest_text(const dataset *data) {
    return has_hashes(data) ? data->width / 4 + 1 : 21;
}

/* Prints `count` values of the dataset's type, each followed by `separator`, and returns the end of the text.
 * `offset` is subtracted from signed values first. The text has no terminating zero. */
char *print_values(const dataset *data, const void *values, size_t count, uint64_t offset, char separator,
                   char *out);

#endif
