/* Memory for the program; libbitfloor does not use this. When memory runs out, these functions end the
 * program with a message and status 2. Before allocating an amount that depends on the user's data, compare
 * it with usable_memory(), so that the message can name the cause. */
#ifndef BITFLOOR_MEMORY_H
#define BITFLOOR_MEMORY_H

#include <stddef.h>

#include "common/integers.h"

/* Ends the program with a message and status 2. */
_Noreturn void out_of_memory(void);

/* Returns zeroed memory for `count` items, which may be 0. The caller frees it. */
__attribute__((returns_nonnull)) void *allocate(size_t count, size_t size);

/* Makes room for one more item in an array of `count` items, and returns the array, which may have moved. The
 * array must be NULL or come from this function. Its capacity is not stored: the array doubles whenever
 * `count` is a power of two. */
__attribute__((returns_nonnull)) void *with_room(void *items, size_t count, size_t size);

/* Appends an item to any struct that has the members `items` and `count`. An empty array is {0}. */
#define APPEND(array, ...)                                                                           \
    do {                                                                                             \
        (array).items = with_room((array).items, (array).count, sizeof(__typeof__(*(array).items))); \
        (array).items[(array).count] = __VA_ARGS__;                                                  \
        (array).count++;                                                                             \
    } while (0)

/* Formats text as printf does. The caller frees the text. say() suits all text of which there is little. */
__attribute__((returns_nonnull)) PRINTF_LIKE(1) char *format_text(const char *format, ...);

/* Asks the system to use large pages for a buffer of many megabytes, whose page faults would otherwise cost
 * more than filling it. Does nothing for a small buffer. */
void prefer_large_pages(void *memory, size_t size);

/* The number of usable bytes that follow the memory of allocate_pages, for codecs that need padding. */
enum { PAGES_SLACK = 4096 };

/* Returns zeroed memory for timing, in large pages if the system grants them, or NULL if there is not enough.
 * Small pages map to the caches differently in each process, which would look like a difference between
 * codecs. */
void *allocate_pages(size_t size);

/* Frees memory from allocate_pages. `size` must be the size that was asked for. */
void free_pages(void *memory, size_t size);

/* Sorts as qsort does, but also accepts NULL for an empty array. */
void sort_items(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

/* Returns the smallest of the machine's memory, the container's limit and the process's limit, in bytes. */
size_t usable_memory(void);

/* Makes usable_memory() return this size from now on. Only tests call this. */
void set_usable_memory(size_t size);

#endif
