/* The first bits of a gapmix2 stream name its method:
 *
 *   0000    gapfit's fitted stream, as it is
 *   00010   the same pieces, with columns that may be adaptive (mixed_pieces.h)
 *   00011   repeats, and a shorter list (repeats.h)
 *   001     interpolative's stream
 *   other   the whole list in the range coder (coded_lists.h)
 *
 * Each constant is the least first byte of its method. */
#ifndef BITFLOOR_GAPMIX2_TAGS_H
#define BITFLOOR_GAPMIX2_TAGS_H

enum { MIXED_TAG = 0x10, REPEATS_TAG = 0x18, INTERPOLATIVE_TAG = 0x20, RANGE_CODED_TAG = 0x40 };
enum { MIXED_TAG_BITS = 5, REPEATS_TAG_BITS = 5, INTERPOLATIVE_TAG_BITS = 3 };

#endif
