/* Calls of bf_encode and bf_decode on guarded buffers, with the checks that follow each call. Every round
 * trip in the program and in the tests is made of these two calls. */
#ifndef BITFLOOR_CHECKED_H
#define BITFLOOR_CHECKED_H

#include "codecs/codec.h"
#include "harness/system/guarded.h"

/* A codec with its buffers, which are reused from list to list. Start with zeros, call
 * set_checked_codec, and set `wrapper` if it is needed. */
typedef struct {
    const bf_codec *codec;
    void (*wrapper)(void (*call)(void *context), void *context); /* makes each call, as call_watched does */
    guarded values, stream;
    size_t size;      /* the size of the stream that was encoded, or is to be decoded */
    bf_status status; /* the status of the last call, or BF_NO_MEMORY if its buffers could not be allocated */
} checked_codec;

/* Sets the codec, and gives the buffers the padding that the codec has declared. */
void set_checked_codec(checked_codec *checked, const bf_codec *codec);

/* Returns the reason that a plug-in gave for the failure of its latest call, or NULL if it gave none. */
const char *reason_of_plugin(const bf_codec *codec);

/* Returns the words for a failed call: "failed: " and the plug-in's reason, or else "returned 'STATUS'". */
const char *describe_failed_call(const bf_codec *codec, bf_status status);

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
