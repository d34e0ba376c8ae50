/* The models that gapfit fits to a list, in words. */
#ifndef BITFLOOR_MODEL_WORDS_H
#define BITFLOOR_MODEL_WORDS_H

#include "codecs/adaptive/gapfit/model.h"
#include "common/message.h"

typedef struct {
    const char *items[4];
    size_t count;
} clauses;

/* The structure that was found, if any: "a clock ticks every 60,000". Pieces that are alike get the same
 * words. A unit of `known_unit` goes without saying. */
clauses structure_of(const gapfit_segment_model *model, uint64_t known_unit);

/* What is left to code: "gaps: 1 to 4,096, in 9 bins". */
clauses columns_of(const gapfit_segment_model *model);

#endif
