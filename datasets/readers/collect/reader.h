/* What every reader of a file format is given. */
#ifndef BITFLOOR_READER_H
#define BITFLOOR_READER_H

#include "datasets/readers/collect/account.h"
#include "datasets/readers/collect/collector.h"
#include "datasets/readers/stream/source.h"

typedef struct {
    collector into;
    read_account account;
    const char *column, *group_by; /* the options, or NULL */
    bool told;                     /* --format was given, so no form is in doubt */
    const char *how;               /* the reader says here how it read the file */
    uint64_t barren_bytes;         /* read since the last value */
} reading;

/* Appends the source's lists to state->into. */
typedef bool format_reader(reading *state, source *in);

format_reader read_u32, read_u64, read_sosd32, read_sosd64, read_docs, read_sorted, read_npy, read_roaring;

/* By its first bytes. */
bool looks_like_roaring(const source *in);

/* These take UTF-8. The first finds out which of the others applies. */
format_reader read_text, read_lists, read_values, read_thousands, read_table, read_brackets, read_records,
    read_hashes;

#endif
