/* A list of long runs, whose size should go by the runs and not by the values. After the byte AS_RUNS come,
 * in LEB128, the number of runs and the size of the first of two block lists: each run's first value, and
 * then its first index. */
#ifndef BITFLOOR_SEEKPACK_RUN_LIST_H
#define BITFLOOR_SEEKPACK_RUN_LIST_H

#include "codecs/search/view.h"

/* For a valid list with so many runs. BF_UNSUPPORTED where it would not take under `to_beat` bytes. */
bf_status bf_encode_run_list(bf_shape shape, const void *values, size_t runs, size_t to_beat, uint8_t *out,
                             size_t capacity, size_t *size);

bf_status bf_decode_run_list(DECODER_PARAMETERS);
bf_status bf_open_run_view(search_view *self);

#endif
