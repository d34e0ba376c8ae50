/* What every reader of a file format is given. */
#ifndef BITFLOOR_READER_H
#define BITFLOOR_READER_H

#include "common/message.h"
#include "datasets/readers/collector.h"
#include "datasets/readers/source.h"

typedef struct {
    collector into;
    const char *column;   /* --column, or NULL */
    bool told;            /* --format was given, so no form is in doubt */
    const char *grouping; /* thousands separators that --format allows, or NULL */
    phrase how;           /* the reader says here how it read the file */
    size_t lines_passed, cells_passed;
    uint64_t barren_bytes; /* read since the last value */
} reading;

/* Appends the source's lists to state->into. */
typedef bool format_reader(reading *state, source *in);

format_reader read_u32, read_u64, read_sosd32, read_sosd64, read_docs, read_sorted, read_npy;

/* These take UTF-8. The first finds out which of the others applies. */
format_reader read_text, read_lines_of_values, read_lists, read_values, read_thousands, read_table,
    read_brackets, read_hashes;

#endif
