/* .bf files in memory. */
#ifndef BITFLOOR_TEST_FILES_H
#define BITFLOOR_TEST_FILES_H

#include <bitfloor.h>

typedef struct {
    uint8_t *bytes;
    size_t size, limit; /* past a limit other than 0, the sink fails */
} memory_file;

bf_sink to_memory;

/* Mends every checksum of a file whose index can still be found, as a forger would. */
void reseal(uint8_t *bytes, size_t size);

#endif
