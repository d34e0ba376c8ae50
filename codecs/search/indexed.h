/* index=N, for any codec: blocks of N values under a skip table, as search engines store posting lists.
 *
 * A byte has the sizes of the table's two fields, each less one, in its low and high four bits. The table has
 * for each block its last value and, for all but the last, where its stream ends; both little-endian. The
 * streams follow. One holds the block's other values, less the last value of the block before, in the
 * narrowest width of the list's type of value. */
#ifndef BITFLOOR_INDEXED_H
#define BITFLOOR_INDEXED_H

#include "codecs/codec.h"

enum { SMALLEST_INDEXED = 16, LARGEST_INDEXED = 4096 };

/* Its functions take a codec that has a `block`, and call that codec's own method. */
extern const bf_method bf_indexed_method;

#endif
