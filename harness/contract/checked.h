/* Calls of bf_encode and bf_decode on guarded buffers, with the checks that follow each call. Every round
 * trip in the program and in the tests is made of these two calls. */
#ifndef BITFLOOR_CHECKED_H
#define BITFLOOR_CHECKED_H

#include <bitfloor.h>

#include "harness/system/guarded.h"

/* A codec with its buffers, which are reused from list to list. Initialise `codec`, and `wrapper` if it is
 * needed, and zero the other members. */
typedef struct {
    const bf_codec *codec;
    void (*wrapper)(void (*call)(void *context), void *context); /* makes each call, as call_watched does */
    guarded values, stream;
    size_t size;      /* the size of the stream that was encoded, or is to be decoded */
    bf_status status; /* the status of the last call, or BF_NO_MEMORY if its buffers could not be allocated */
} checked_codec;

/* Encodes a list, and leaves the stream at the start of checked->stream.buffer. Fails if the encoder returns
 * an error, writes outside its buffer or changes its input; checked->status tells the first case apart. */
bool checked_encode(checked_codec *checked, bf_shape shape, const void *values);

/* Decodes the checked->size bytes in checked->stream.buffer into poisoned memory. Fails unless the decoder
 * stays in its buffer and produces the `expected` values. For a damaged stream, pass NULL: any values are
 * then allowed, and so is BF_CORRUPT. */
bool checked_decode(checked_codec *checked, bf_shape shape, const void *expected);

/* Frees the buffers. */
void free_checked(checked_codec *checked);

#endif
