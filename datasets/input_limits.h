/* What the program refuses to read or generate. Each is far above real use; docs/inputs.md states them. */
#ifndef BITFLOOR_LIMITS_H
#define BITFLOOR_LIMITS_H

#include <stdint.h>

#define MAX_VALUES (UINT64_C(1) << 36)
#define MAX_LISTS (UINT64_C(1) << 30)
#define MAX_FILES (UINT64_C(1) << 22)
#define MAX_UNPACKED_BYTES (UINT64_C(1) << 40)
#define MAX_BYTES_WITHOUT_VALUE (UINT64_C(1) << 26)
#define MAX_LINE_BYTES (UINT64_C(1) << 20) /* of a table; a line of plain values may be any length */

enum {
    MAX_ARCHIVE_DEPTH = 8,

    MAX_BRACKET_DEPTH = 64,
    MEMORY_SHARE =
        3 /* a dataset may take a third of the memory: proving a round trip takes two more copies */
};

#endif
