/* .bf files in memory. */
#ifndef BITFLOOR_TEST_FILES_H
#define BITFLOOR_TEST_FILES_H

#include <bitfloor.h>

typedef struct {
    uint8_t *bytes;
    size_t size, limit; /* past a limit other than 0, the sink fails */
} memory_file;

bf_sink to_memory;

/* Returns a file of one list, with pieces of 2^piece_bits values. The caller frees its bytes. */
memory_file file_of_list(const char *spec, bf_kind kind, unsigned piece_bits, const void *values,
                         size_t count);

/* Makes a file's header give another width, and mends the checksums. */
void claim_width(memory_file file, unsigned width);

/* Mends every checksum of a file whose index can still be found, as a forger would. */
void reseal(uint8_t *bytes, size_t size);

#endif
