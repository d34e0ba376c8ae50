/* The heap is watched by standing in for malloc and its kin, which libraries and plug-ins then call too. The
 * stack is painted once and searched afterwards for the deepest byte that changed. Watched calls start below
 * a gap, so that the harness's own calls between them never reach the paint:
 *
 *   the caller | gap | paint, of which the codec uses the top | the rest */
#include "harness/system/footprint.h"

#ifndef __has_feature
#define __has_feature(feature) 0
#endif

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) && \
    !__has_feature(address_sanitizer) && !__has_feature(thread_sanitizer)

#include <alloca.h>
#include <bitfloor.h>
#include <dlfcn.h>
#include <errno.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "common/integers.h"

/* ---- The heap ---- */

static atomic_bool watching;
static atomic_llong held, most_held; /* atomic, since a plug-in may run threads */

static struct {
    void *(*malloc)(size_t), *(*calloc)(size_t, size_t), *(*realloc)(void *, size_t);
    int (*posix_memalign)(void **, size_t, size_t);
    void (*free)(void *);
} real;

static void look_up(void *function, const char *name) {
    void *symbol = dlsym(RTLD_NEXT, name);
    memcpy(function, &symbol, sizeof symbol);
}

/* False while dlsym itself asks for memory, which it can do without. */
static bool has_allocator(void) {
    static bool looking;
    if (LIKELY(real.free) || looking) return real.free != NULL;
    looking = true;
    look_up(&real.malloc, "malloc");
    look_up(&real.calloc, "calloc");
    look_up(&real.realloc, "realloc");
    look_up(&real.posix_memalign, "posix_memalign");
    look_up(&real.free, "free");
    return true;
}

static long long watched_size(void *memory) {
    return UNLIKELY(watching) && memory ? (long long)malloc_usable_size(memory) : 0;
}

static void *count_block(void *memory, long long replaced) {
    if (LIKELY(!watching)) return memory;
    long long change = watched_size(memory) - replaced, now = atomic_fetch_add(&held, change) + change;
    if (now > most_held) most_held = now;
    return memory;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved */
BF_API void *malloc(size_t size) {
    return has_allocator() ? count_block(real.malloc(size), 0) : NULL;
}

BF_API void *calloc(size_t count, size_t size) {
    return has_allocator() ? count_block(real.calloc(count, size), 0) : NULL;
}

BF_API void *realloc(void *memory, size_t size) {
    long long before = watched_size(memory);
    void *moved = has_allocator() ? real.realloc(memory, size) : NULL;
    return moved || size == 0 ? count_block(moved, before) : NULL;
}

BF_API int posix_memalign(void **memory, size_t alignment, size_t size) {
    int error = has_allocator() ? real.posix_memalign(memory, alignment, size) : ENOMEM;
    if (error == 0) count_block(*memory, 0);
    return error;
}

BF_API void *aligned_alloc(size_t alignment, size_t size) {
    void *memory = NULL;
    int error = posix_memalign(&memory, MAX(alignment, sizeof(void *)), size);
    if (error != 0) errno = error;
    return memory;
}

BF_API void *memalign(size_t alignment, size_t size) {
    return aligned_alloc(alignment, size);
}

BF_API void free(void *memory) {
    count_block(NULL, watched_size(memory));
    if (has_allocator()) real.free(memory);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

/* ---- The stack ---- */

enum { GAP = 64 << 10, MOST_PAINT = 8 << 20, PAINT = 0xC3 };

static const volatile uint8_t *paint_start, *paint_end;

/* Keeps the compiler from dropping memory that nothing seems to read. */
static void keep(void *memory) {
    __asm__ volatile("" : : "r"(memory) : "memory");
}

static NOT_INLINED void paint_stack(void) {
    struct rlimit limit = {0};
    getrlimit(RLIMIT_STACK, &limit);
    size_t size = MIN(limit.rlim_cur, MOST_PAINT) / 4 * 3;
    uint8_t *area = memset(alloca(size), PAINT, size);
    keep(area);
    paint_start = area; /* NOLINT(clang-analyzer-core.StackAddressEscape): it is read once it is free */
}

NOT_INLINED void call_watched(void (*function)(void *context), void *context) {
    uint8_t gap[GAP];
    keep(gap);
    if (!paint_start) paint_stack();
    paint_end = gap;
    watching = true;
    function(context);
    watching = false;
}

uint64_t peak_footprint(void) {
    if (!paint_start) return 0;
    const volatile uint8_t *deepest = paint_start;
    while (deepest < paint_end && *deepest == PAINT) deepest++;
    return (uint64_t)most_held + (uint64_t)MAX(paint_end - deepest, 1);
}

#else

void call_watched(void (*function)(void *context), void *context) {
    function(context);
}

uint64_t peak_footprint(void) {
    return 0;
}

#endif
