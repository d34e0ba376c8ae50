/* More of the writer, for the program, which codes pieces on many cores, and for tests. */
#ifndef BITFLOOR_WRITING_H
#define BITFLOOR_WRITING_H

#include <bitfloor.h>

/* bf_writer_open, with pieces of 2^piece_bits values. */
bf_status bf_open_writer_with(unsigned piece_bits, const char *spec, bf_kind kind, bf_sink *sink,
                              void *context, bf_writer **writer);

/* Adds what bf_encode_piece wrote. A piece that does not end its list must be whole. */
bf_status bf_write_coded_piece(bf_writer *writer, const uint8_t *stream, size_t size, size_t count,
                               bool ends_list);

#endif
