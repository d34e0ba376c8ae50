/* The promises of bitfloor.h, tried on one list. Every buffer ends at a guard page, so a codec that passes an
 * end crashes. The library's tests and `bitfloor verify` both use this. */
#ifndef BITFLOOR_CONTRACT_H
#define BITFLOOR_CONTRACT_H

#include <bitfloor.h>

#include "harness/contract/checked.h"

/* Starts as {.codec = codec}, and serves for many lists. */
typedef struct {
    const bf_codec *codec;
    bool round_trip_only;
    const char *doing;     /* what a crash would have interrupted */
    size_t held, declined; /* lists that passed, and that were unsupported */
    checked_codec encoder, decoder;
} examiner;

/* Round trip, exact buffers and damaged streams. Fails with the promise that was broken. */
bool examine_list(examiner *exam, bf_shape shape, const void *values);
void free_examiner(examiner *exam);

#endif
