#include "harness/system/guarded.h"

#include <assert.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/memory.h"

enum { POISON = 0xA5, FENCE = 0x5C, FENCE_SIZE = 64 };

static size_t page_size(void) {
    return (size_t)sysconf(_SC_PAGESIZE);
}

void guarded_free(guarded *area) {
    if (area->mapping) munmap(area->mapping, area->usable + page_size());
    *area = (guarded){.padding = area->padding};
}

static bool remap(guarded *area, size_t size) {
    guarded_free(area);
    size_t page = page_size(), usable = (size + FENCE_SIZE + page - 1) / page * page;
    uint8_t *mapping =
        mmap(NULL, usable + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED) return false;
    area->mapping = mapping;
    area->usable = usable;
    prefer_large_pages(mapping, usable);
    return mprotect(mapping + usable, page, PROT_NONE) == 0;
}

void *guarded_buffer(guarded *area, size_t size) {
    if (size > SIZE_MAX / 2) return NULL;
    /* A buffer of values stays aligned, so the padding is rounded up. */
    size_t padding = (area->padding + 7) / 8 * 8, padded_size = size + padding;
    if (padded_size + FENCE_SIZE > area->usable && !remap(area, padded_size)) return NULL;
    area->buffer = area->mapping + area->usable - padded_size;
    memset(area->buffer + size, POISON, padding);
    memset(area->buffer - FENCE_SIZE, FENCE, FENCE_SIZE);
    return area->buffer;
}

void *guarded_copy(guarded *area, const void *bytes, size_t size) {
    void *buffer = guarded_buffer(area, size);
    return buffer ? memcpy(buffer, bytes, size) : NULL;
}

void *guarded_poison(guarded *area, size_t size) {
    void *buffer = guarded_buffer(area, size);
    return buffer ? memset(buffer, POISON, size) : NULL;
}

bool guard_is_intact(const guarded *area) {
    assert(area->buffer);
    const uint8_t *fence = area->buffer - FENCE_SIZE;
    return fence[0] == FENCE && memcmp(fence, fence + 1, FENCE_SIZE - 1) == 0;
}
