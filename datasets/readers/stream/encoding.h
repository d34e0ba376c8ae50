/* Text in any Unicode form, as UTF-8 without a byte-order mark. */
#ifndef BITFLOOR_ENCODING_H
#define BITFLOOR_ENCODING_H

#include "datasets/readers/stream/source.h"

/* "UTF-16LE" and the like, by the byte-order mark or else by where the zero bytes lie; NULL for any other
 * bytes. */
const char *wide_encoding_of(const source *in);

/* Lines that end in a lone CR then end in LF too. */
bool read_as_utf8(source *in, source_reader *read, void *context);

#endif
