/* The heap is measured by defining malloc and the related functions here, as wrappers of the C library's.
 * Libraries and plug-ins then call the wrappers too.
 *
 * The stack is measured by *painting* it once with a known byte, and searching afterwards for the deepest
 * byte that changed. Watched calls start below a gap, so that the calls that the harness makes between them
 * never reach the paint:
 *
 *   the caller | gap | paint, of which the codec uses the top | the rest of the stack */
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
static atomic_llong heap_bytes, peak_heap_bytes; /* atomic, since a plug-in may run threads */

/* The C library's own functions. */
static struct {
    void *(*malloc)(size_t), *(*calloc)(size_t, size_t), *(*realloc)(void *, size_t);
    void *(*aligned_alloc)(size_t, size_t), *(*memalign)(size_t, size_t);
    int (*posix_memalign)(void **, size_t, size_t);
    void (*free)(void *);
} real;

static void look_up(void *function, const char *name) {
    void *symbol = dlsym(RTLD_NEXT, name);
    memcpy(function, &symbol, sizeof symbol);
}

/* Finds the C library's functions on the first call. Returns false if dlsym itself asks for memory during
 * the search; dlsym copes with an allocation that fails. */
static bool has_allocator(void) {
    static bool looking;
    if (LIKELY(real.free) || looking) return real.free != NULL;
    looking = true;
    look_up(&real.malloc, "malloc");
    look_up(&real.calloc, "calloc");
    look_up(&real.realloc, "realloc");
    look_up(&real.aligned_alloc, "aligned_alloc");
    look_up(&real.memalign, "memalign");
    look_up(&real.posix_memalign, "posix_memalign");
    look_up(&real.free, "free");
    return true;
}

/* One allocator of the C library may call another, and so reenter a wrapper: in musl, calloc calls
 * malloc and posix_memalign calls aligned_alloc. Each wrapper therefore calls only the function of its own
 * name, which cannot recurse, and only a thread's outermost call is counted. */
static _Thread_local bool inside_allocator;

typedef struct {
    bool is_counted;
    long long released; /* the size of the block that the call frees or replaces */
} allocator_call;

static long long size_of_block(void *block) {
    return block ? (long long)malloc_usable_size(block) : 0;
}

static allocator_call begin_call(void *released) {
    if (LIKELY(!watching) || inside_allocator) return (allocator_call){0};
    inside_allocator = true;
    return (allocator_call){true, size_of_block(released)};
}

/* Counts the block that the call obtained, which may be NULL, and returns it. */
static void *end_call(allocator_call call, void *obtained) {
    if (LIKELY(!call.is_counted)) return obtained;
    long long change = size_of_block(obtained) - call.released,
              now = atomic_fetch_add(&heap_bytes, change) + change;
    if (now > peak_heap_bytes) peak_heap_bytes = now;
    inside_allocator = false;
    return obtained;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved */
BF_API void *malloc(size_t size) {
    if (!has_allocator()) return NULL;
    allocator_call call = begin_call(NULL);
    return end_call(call, real.malloc(size));
}

BF_API void *calloc(size_t count, size_t size) {
    if (!has_allocator()) return NULL;
    allocator_call call = begin_call(NULL);
    return end_call(call, real.calloc(count, size));
}

BF_API void *realloc(void *memory, size_t size) {
    if (!has_allocator()) return NULL;
    allocator_call call = begin_call(memory);
    void *moved = real.realloc(memory, size);
    if (!moved && size > 0) call.released = 0; /* a failure keeps the old block */
    return end_call(call, moved);
}

BF_API int posix_memalign(void **memory, size_t alignment, size_t size) {
    if (!has_allocator()) return ENOMEM;
    allocator_call call = begin_call(NULL);
    int error = real.posix_memalign(memory, alignment, size);
    end_call(call, error == 0 ? *memory : NULL);
    return error;
}

BF_API void *aligned_alloc(size_t alignment, size_t size) {
    if (!has_allocator()) return NULL;
    allocator_call call = begin_call(NULL);
    return end_call(call, real.aligned_alloc(alignment, size));
}

BF_API void *memalign(size_t alignment, size_t size) {
    if (!has_allocator()) return NULL;
    allocator_call call = begin_call(NULL);
    return end_call(call, real.memalign(alignment, size));
}

BF_API void free(void *memory) {
    if (!has_allocator()) return;
    allocator_call call = begin_call(memory);
    real.free(memory);
    end_call(call, NULL);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

/* ---- The stack ---- */

enum { GAP = 64 << 10, MOST_PAINT = 8 << 20, PAINT = 0xC3 };

static const volatile uint8_t *paint_start, *paint_end;

/* Stops the compiler from removing memory that nothing seems to read. */
static void keep_alive(void *memory) {
    __asm__ volatile("" : : "r"(memory) : "memory");
}

static NOT_INLINED void paint_stack(void) {
    struct rlimit limit = {0};
    getrlimit(RLIMIT_STACK, &limit);
    size_t size = MIN(limit.rlim_cur, MOST_PAINT) / 4 * 3;
    uint8_t *area = memset(alloca(size), PAINT, size);
    keep_alive(area);
    paint_start = area; /* NOLINT(clang-analyzer-core.StackAddressEscape): it is read after the return */
}

NOT_INLINED void call_watched(void (*function)(void *context), void *context) {
    uint8_t gap[GAP];
    keep_alive(gap);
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
    return (uint64_t)peak_heap_bytes + (uint64_t)MAX(paint_end - deepest, 1);
}

#else

void call_watched(void (*function)(void *context), void *context) {
    function(context);
}

uint64_t peak_footprint(void) {
    return 0;
}

#endif
