/* What the measuring did to a user's data, and the user would have to do as well to get its sizes. */
#ifndef BITFLOOR_ASSUMPTIONS_H
#define BITFLOOR_ASSUMPTIONS_H

#include "harness/inputs/inputs.h"

/* Sentences for a loaded input, with SENTENCE_SEPARATOR between them; the caller frees the text. */
char *assumptions_about(const inputs *planned, const input *one);

#endif
