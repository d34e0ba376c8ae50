/* Formats that bitfloor does not read. Each is refused by its name, with a command that exports the data. */
#ifndef BITFLOOR_FOREIGN_H
#define BITFLOOR_FOREIGN_H

#include "datasets/readers/stream/source.h"

typedef struct foreign_format foreign_format;

/* By the first bytes; NULL for any other. */
const foreign_format *foreign_format_of(const source *in);
const char *foreign_name(const foreign_format *format);

/* `file` is the path to put in the command, or NULL where the bytes came out of an archive or a pipe. */
bool refuse_foreign(const foreign_format *format, const char *name, const char *file);

#endif
