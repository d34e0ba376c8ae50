/* One call of a codec, on buffers that end at a guard page, and the checks that follow it. Every round trip
 * in the program and the tests is made of these two. */
#ifndef BITFLOOR_CHECKED_H
#define BITFLOOR_CHECKED_H

#include <bitfloor.h>

#include "harness/system/guarded.h"

/* Starts with its first two members set, and serves for many lists. */
typedef struct {
    const bf_codec *codec;
    void (*through)(void (*call)(void *context), void *context); /* makes each call, to watch it; or NULL */
    guarded values, stream;
    size_t size;      /* of the stream that was encoded, or is to be decoded */
    bf_status status; /* of the last call; BF_NO_MEMORY too where a buffer could not be had */
} checked_codec;

/* Each fails with what is wrong, and then `status` tells whether the codec itself refused. */

/* Leaves the stream at the start of stream.buffer. */
bool checked_encode(checked_codec *self, bf_shape shape, const void *values);

/* Decodes stream.buffer into poisoned memory, where the values must be these. With NULL, any will do. */
bool checked_decode(checked_codec *self, bf_shape shape, const void *wanted);

void free_checked(checked_codec *self);

#endif
