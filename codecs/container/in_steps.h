/* The writer and reader in smaller steps: for the program, which takes them on many cores, and for tests. */
#ifndef BITFLOOR_IN_STEPS_H
#define BITFLOOR_IN_STEPS_H

#include <bitfloor.h>

/* bf_writer_open, with pieces of 2^piece_bits values. */
bf_status bf_open_writer_with(unsigned piece_bits, const char *spec, bf_kind kind, bf_sink *sink,
                              void *context, bf_writer **writer);

/* Adds what bf_encode_piece wrote. A piece that does not end its list must be whole. */
bf_status bf_write_coded_piece(bf_writer *writer, const uint8_t *stream, size_t size, size_t count,
                               bool ends_list);

/* bf_reader_check, in two steps. Threads may share the first, each with some of the parts. The second takes
 * it on trust that all of them held. Unless `ends` is NULL, it gets
 * for each list the values up to its end. */
bool bf_checksums_hold(const bf_reader *reader, size_t part, size_t parts);
bf_status bf_check_all_but_checksums(bf_reader *reader, size_t *ends);

#endif
