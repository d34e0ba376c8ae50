/* Checks that a codec keeps the promises of bitfloor.h on one list. Every buffer ends at a guard page, so a
 * codec that runs past an end crashes. The library's tests and `bitfloor verify` both use these checks. */
#ifndef BITFLOOR_CONTRACT_H
#define BITFLOOR_CONTRACT_H

#include "common/memory.h"
#include "harness/contract/checked.h"

/* The state for checking one codec on many lists. Initialise it as {.codec = codec}. */
typedef struct {
    const bf_codec *codec;
    bool round_trip_only;      /* skips all the other checks */
    const char *activity;      /* the check in progress, such as "encoding", for the message after a crash */
    bool is_at_stricter_rules; /* the round trip and the queries of the latest list were right */
    size_t passed;             /* the lists that passed */
    size_t queried;            /* the lists on which queries were checked too */
    size_t declined;           /* the lists for which the encoder returned BF_UNSUPPORTED */

    /* Buffers, which are reused from list to list. */
    checked_codec encoder, decoder, partner_encoder;
    struct {
        guarded *items;
        size_t count;
    } partner_streams;
    guarded query_output;
} contract_checker;

/* Checks the round trip, the queries, and then the *stricter rules*: those on exact and short buffers, and on
 * damaged streams. Fails with a description of the first promise that the codec broke. A codec may decline
 * the list, which is not a failure. */
bool check_contract(contract_checker *checker, bf_shape shape, const void *values);

/* Frees the checker's buffers. */
void free_contract_checker(contract_checker *checker);

#endif
