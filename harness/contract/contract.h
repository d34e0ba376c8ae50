/* The promises of bitfloor.h, tried on one list. Every buffer ends at a guard page, so a codec that passes an
 * end crashes. The library's tests and `bitfloor verify` both use this. */
#ifndef BITFLOOR_CONTRACT_H
#define BITFLOOR_CONTRACT_H

#include "harness/contract/examiner.h"

/* Round trip, exact buffers, queries and damaged streams. Fails with the promise that was broken. */
bool examine_list(examiner *exam, bf_shape shape, const void *values);
void free_examiner(examiner *exam);

#endif
