/* The promises of bitfloor.h about queries, tried on one list. */
#ifndef BITFLOOR_CONTRACT_QUERIES_H
#define BITFLOOR_CONTRACT_QUERIES_H

#include "harness/contract/examiner.h"

/* Each takes the stream in exam->decoder, and holds for a codec that has no index. The first is for the
 * list's own stream. */
bool answers_rightly(examiner *exam, bf_shape shape, const void *values);
bool queries_survive(examiner *exam, bf_shape shape, const void *values);

#endif
