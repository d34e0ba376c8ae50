/* Intersection and union of any two views, a chunk at a time. */
#ifndef BITFLOOR_COMBINE_H
#define BITFLOOR_COMBINE_H

#include "codecs/search/view.h"

combination bf_intersect_chunks, bf_unite_chunks;

#endif
