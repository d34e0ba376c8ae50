/* What holds one codec to the contract. */
#ifndef BITFLOOR_EXAMINER_H
#define BITFLOOR_EXAMINER_H

#include "common/memory.h"
#include "harness/contract/checked.h"

/* Starts as {.codec = codec}, and serves for many lists. */
typedef struct {
    const bf_codec *codec;
    bool round_trip_only;
    const char *doing;     /* what a crash would have interrupted */
    size_t held, declined; /* lists that passed, and that were unsupported */
    size_t queried;        /* lists whose queries passed too */
    checked_codec encoder, decoder;
    checked_codec partner; /* for the other list of an intersection or a union */
    guarded combined;
} examiner;

static inline void *granted(void *buffer) {
    if (!buffer) out_of_memory();
    return buffer;
}

#endif
