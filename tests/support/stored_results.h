/* Reads result files through the program's own reader, without showing its types to the frozen tests. */
#ifndef BITFLOOR_TEST_STORED_RESULTS_H
#define BITFLOOR_TEST_STORED_RESULTS_H

#include <stddef.h>

/* Returns the number of rows. The test fails if the file cannot be read. */
size_t stored_result_count(const char *path);

/* Returns one entry as the program would write it again. The test fails if the row or the column is
 * missing. */
const char *stored_result_entry(const char *path, const char *dataset, const char *codec, const char *column);

#endif
