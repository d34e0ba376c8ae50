/* Values as text: decimal, or for hashes hexadecimal. */
#ifndef BITFLOOR_PRINTING_H
#define BITFLOOR_PRINTING_H

#include "datasets/dataset.h"

/* With the character after it. */
static inline size_t longest_text(const dataset *like) {
    return has_hashes(like) ? like->width / 4 + 1 : 21;
}

/* Each is followed by `after`. Signed values first lose `lift`. Returns the end of the text. */
char *print_values(const dataset *like, const void *values, size_t count, uint64_t lift, char after,
                   char *out);

#endif
