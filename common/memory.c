#include "common/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/integers.h"

void out_of_memory(void) {
    fputs("bitfloor: out of memory\n", stderr);
    _exit(2);
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(MAX(count, 1), size);
    if (!memory) out_of_memory();
    return memory;
}

void *with_room(void *items, size_t count, size_t size) {
    if (items && (count & (count - 1))) return items;
    items = realloc(items, MAX(2 * count, 1) * size);
    if (!items) out_of_memory();
    return items;
}

char *format_text(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) out_of_memory();
    return text;
}

static void ask_for_large_pages(void *memory, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t before = (uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
    madvise((uint8_t *)memory - before, size + before, MADV_HUGEPAGE);
#else
    (void)memory, (void)size;
#endif
}

void prefer_large_pages(void *memory, size_t size) {
    if (size >= 64 << 20) ask_for_large_pages(memory, size);
}

enum { LARGE_PAGE = 2 << 20 };

static size_t rounded_to_large_pages(size_t size) {
    return ((size + PAGES_SLACK) / LARGE_PAGE + 1) * LARGE_PAGE;
}

/* Maps one large page more than is needed, and unmaps the parts before and after the aligned range. */
void *allocate_pages(size_t size) {
    size = rounded_to_large_pages(size);
    uint8_t *mapping =
        mmap(NULL, size + LARGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) return NULL;
    size_t before = -(uintptr_t)mapping % LARGE_PAGE;
    if (before > 0) munmap(mapping, before);
    munmap(mapping + before + size, LARGE_PAGE - before);
    ask_for_large_pages(mapping + before, size);
    return mapping + before;
}

void free_pages(void *memory, size_t size) {
    munmap(memory, rounded_to_large_pages(size));
}

void sort_items(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    if (count > 1) qsort(items, count, size, compare);
}

/* Returns the number in a control group's file, or SIZE_MAX if the file is missing or sets no limit. */
static size_t limit_in_file(const char *path) {
    char line[32] = "";
    FILE *file = fopen(path, "r");
    if (!file) return SIZE_MAX;
    size_t limit = fgets(line, sizeof line, file) ? strtoull(line, NULL, 10) : 0;
    fclose(file);
    return limit ? limit : SIZE_MAX;
}

static size_t usable; /* 0 until it is known */

void set_usable_memory(size_t size) {
    usable = size;
}

size_t usable_memory(void) {
    if (usable) return usable;
    size_t limits[] = {limit_in_file("/sys/fs/cgroup/memory.max"),
                       limit_in_file("/sys/fs/cgroup/memory/memory.limit_in_bytes")};
    usable = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    usable = MIN(usable, MIN(limits[0], limits[1]));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0) usable = MIN(usable, limit.rlim_cur);
    return usable;
}
