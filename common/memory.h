/* The program's memory. These functions end it with a message and status 2 when none is left; memory whose
 * size follows the user's data is checked against usable_memory() first. */
#ifndef BITFLOOR_MEMORY_H
#define BITFLOOR_MEMORY_H

#include <stddef.h>

#include "common/integers.h"

_Noreturn void out_of_memory(void);

/* Zeroed. */
__attribute__((returns_nonnull)) void *allocate(size_t count, size_t size);

/* Makes room for one more item in an array that holds `count`, and has only ever grown this way. */
__attribute__((returns_nonnull)) void *with_room(void *items, size_t count, size_t size);

/* For any struct with `items` and `count`. */
#define APPEND(array, ...)                                                                           \
    do {                                                                                             \
        (array).items = with_room((array).items, (array).count, sizeof(__typeof__(*(array).items))); \
        (array).items[(array).count] = __VA_ARGS__;                                                  \
        (array).count++;                                                                             \
    } while (0)

/* The caller frees it. */
__attribute__((returns_nonnull)) PRINTF_LIKE(1) char *format_text(const char *format, ...);

/* A hint for a buffer of many megabytes, whose page faults would otherwise cost more than filling it. */
void prefer_large_pages(void *memory, size_t size);

/* Zeroed memory in large pages, where the system grants them; NULL if there is none. Small pages land in the
 * caches differently in each process, which would pass for a difference between codecs. */
void *allocate_pages(size_t size);
void free_pages(void *memory, size_t size);

/* qsort, which may not be given an empty array's NULL. */
void sort_items(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

/* In bytes: the least of the machine's memory, the container's and the process's limit. */
size_t usable_memory(void);

/* For tests: from now on there is this much. */
void set_usable_memory(size_t size);

#endif
