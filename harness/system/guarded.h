/* Buffers that catch a codec outside its bounds: a page that may not be touched follows the last byte, and a
 * pattern lies before the first. */
#ifndef BITFLOOR_GUARDED_H
#define BITFLOOR_GUARDED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts as {0}. */
typedef struct {
    uint8_t *mapping, *buffer;
    size_t usable;
} guarded;

/* A buffer of exactly this size, in place of the last. NULL if there is no memory. Pages cost nothing until
 * they are touched. */
void *guarded_buffer(guarded *area, size_t size);

/* The same, holding a copy of the bytes; or filled with a poison that no codec should leave. */
void *guarded_copy(guarded *area, const void *bytes, size_t size);
void *guarded_poison(guarded *area, size_t size);

/* Whether the bytes before the buffer are as they were. */
bool guard_is_intact(const guarded *area);
void guarded_free(guarded *area);

#endif
