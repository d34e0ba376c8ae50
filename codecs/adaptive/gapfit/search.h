/* Finds the transform under which a piece is the smallest. */
#ifndef BITFLOOR_GAPFIT_SEARCH_H
#define BITFLOOR_GAPFIT_SEARCH_H

#include "codecs/adaptive/gapfit/binning.h"
#include "codecs/adaptive/gapfit/piece.h"

fit bf_search_transform(binning *work, const piece *from, size_t shortest_period);

#endif
