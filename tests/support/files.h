/* Writing and forging .bf files in memory, for tests. */
#ifndef BITFLOOR_TEST_FILES_H
#define BITFLOOR_TEST_FILES_H

#include <bitfloor.h>

typedef struct {
    uint8_t *bytes;
    size_t size;
    size_t limit; /* unless this is 0, the sink fails when the file would grow beyond it */
} memory_file;

/* A sink whose context is a memory_file. The caller frees the file's bytes. */
bf_sink to_memory;

/* Opens a writer as bf_writer_open does, but with chunks of 2^chunk_bits values. */
bf_status open_writer_with_chunks(unsigned chunk_bits, const char *spec, bf_kind kind, bf_sink *sink,
                                  void *context, bf_writer **writer);

/* Returns a file of one list, with chunks of 2^chunk_bits values. The caller frees its bytes. */
memory_file file_of_list(const char *spec, bf_kind kind, unsigned chunk_bits, const void *values,
                         size_t count);

/* Makes a file's header claim another width, and recomputes the checksums. */
void claim_width(memory_file file, unsigned width);

/* Recomputes every checksum of a file whose index can still be found, as a forger would. */
void reseal(uint8_t *bytes, size_t size);

#endif
