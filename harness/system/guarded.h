/* Buffers that catch a codec outside their bounds. A *guard page*, which faults when touched, follows the
 * last byte, or the padding if the codec has declared some. A *fence* of marked bytes precedes the first
 * byte, and can be checked afterwards. */
#ifndef BITFLOOR_GUARDED_H
#define BITFLOOR_GUARDED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Memory for one guarded buffer at a time. An unused area is {0}. */
typedef struct {
    uint8_t *mapping;
    uint8_t *buffer; /* the latest buffer */
    size_t usable;   /* the bytes of the mapping before the guard page */
    size_t padding;  /* the bytes of garbage between a buffer and the guard page; the user sets this */
} guarded;

/* Returns a buffer of exactly `size` bytes, which replaces the area's previous buffer, or NULL if there is no
 * memory. Pages cost nothing until they are touched. */
void *guarded_buffer(guarded *area, size_t size);

/* Like guarded_buffer, but copies `bytes` into the buffer. */
void *guarded_copy(guarded *area, const void *bytes, size_t size);

/* Like guarded_buffer, but fills the buffer with garbage, so that a byte that a codec fails to write
 * shows. */
void *guarded_poison(guarded *area, size_t size);

/* Returns whether the fence before the latest buffer is unchanged. */
bool guard_is_intact(const guarded *area);

/* Frees the area's memory. The area may be used again, and keeps its padding. */
void guarded_free(guarded *area);

#endif
