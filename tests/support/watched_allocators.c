/* A program that test_install builds with harness/system/footprint.c against each C library. It takes a block
 * of a million bytes from one allocator, frees it, and prints the peak footprint. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

#include "harness/system/footprint.h"

enum { ALLOCATORS = 6, SIZE = 1000000, ALIGNMENT = 64 };

static void *allocate_with(int allocator) {
    void *block = NULL;
    switch (allocator) {
    case 0: return malloc(SIZE);
    case 1: return calloc(SIZE, 1);
    case 2: return realloc(NULL, SIZE);
    case 3: return aligned_alloc(ALIGNMENT, SIZE);
    case 4: return memalign(ALIGNMENT, SIZE);
    default: return posix_memalign(&block, ALIGNMENT, SIZE) == 0 ? block : NULL;
    }
}

static void allocate_and_free(void *allocator) {
    void *volatile block = allocate_with(*(int *)allocator);
    if (!block) abort();
    free(block);
}

/* The argument, from 0 to 5, picks the allocator. The second round shows that free took off what was
 * counted. */
int main(int count, char **words) {
    int allocator = count == 2 ? words[1][0] - '0' : -1;
    if (allocator < 0 || allocator >= ALLOCATORS) return 2;
    for (int round = 0; round < 2; round++) call_watched(allocate_and_free, &allocator);
    printf("%llu\n", (unsigned long long)peak_footprint());
    return 0;
}
