/* The arithmetic structure of a dataset, which tells its owner why some codecs do so much better than
 * others. */
#ifndef BITFLOOR_FINDINGS_H
#define BITFLOOR_FINDINGS_H

#include "datasets/dataset.h"

/* Clauses with SENTENCE_SEPARATOR between them, or none; the caller frees the text. */
char *findings_about(const dataset *data);

#endif
