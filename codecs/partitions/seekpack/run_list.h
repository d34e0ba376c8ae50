/* A *run list*: seekpack's layout for a list of long runs, whose size depends on the number of runs instead
 * of the number of values. In a run, each value is the previous value plus the step.
 *
 * The stream is the byte SEEKPACK_IS_RUN_LIST, the number of runs, the size in bytes of the first of two
 * block lists, and those two lists. Both numbers are in LEB128. The first list has each run's first value,
 * and the second has each run's first index. For example, the runs 100 to 299 and 1000 to 1099 have the first
 * values 100 1000 and the first indexes 0 200. */
#ifndef BITFLOOR_SEEKPACK_RUN_LIST_H
#define BITFLOOR_SEEKPACK_RUN_LIST_H

#include "codecs/search/view.h"

/* Encodes a valid list that has `runs` runs, as a method's encode does. Returns BF_UNSUPPORTED, and writes no
 * bytes, unless the stream would be smaller than `size_to_beat`. It allocates, and may return
 * BF_NO_MEMORY. */
bf_status bf_encode_run_list(bf_shape shape, const void *values, size_t runs, size_t size_to_beat,
                             uint8_t *out, size_t capacity, size_t *size);

/* Decodes a run list, as a method's decode does. The stream must have at least one byte. */
bf_status bf_decode_run_list(DECODER_PARAMETERS);

/* The open_view of a run list of at least one byte. Returns BF_CORRUPT if one of its headers is damaged. */
bf_status bf_open_run_view(search_view *view);

#endif
