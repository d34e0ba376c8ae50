/* How a dataset was read. Every line is read or passed over, and this says which were passed over and why. */
#ifndef BITFLOOR_READER_H
#define BITFLOOR_READER_H

#include <stdint.h>

#include "common/message.h"
#include "datasets/readers/collect/collector.h"
#include "datasets/readers/stream/source.h"

typedef enum {
    SKIPPED_TITLE,
    SKIPPED_COMMENT,
    SKIPPED_RULE,
    SKIPPED_ROW_COUNT,
    SKIPPED_EMPTY_CELL,
    SKIPPED_FIELD,
    SKIPPED_WORD,
    SKIPPED_BLANK_LINE,
    SKIPPED_EMPTY_FILE,
    SKIPPED_LINK,
    SKIP_REASONS
} skip_reason;

/* The parts of an input that are neither values nor decoration. A dataset does not hold them. */
typedef enum {
    LEFT_COLUMNS,
    LEFT_HASH_NAMES,
    LEFT_KEYS,
    LEFT_FILE_NAMES,
    LEFT_DOCUMENT_COUNT,
    LEFT_PARTS
} left_part;

/* The ways of writing a value that differ from what `dump` prints. Each is one bit of a set. */
typedef enum {
    SPELT_HEX = 1 << 0,
    SPELT_WITH_POINT = 1 << 1, /* or with an exponent */
    SPELT_IN_GROUPS = 1 << 2,
    SPELT_PADDED = 1 << 3, /* with leading zeros or a plus sign */
    SPELT_RANGE = 1 << 4,
    SPELT_ADDRESS = 1 << 5,
    SPELT_ADDRESS_BLOCK = 1 << 6,
    SPELT_UUID = 1 << 7,
    SPELT_HASH_WITH_COUNT = 1 << 8,
    SPELT_HASH_WITH_0X = 1 << 9,
    SPELT_HASH_IN_CAPITALS = 1 << 10
} value_spelling;

enum { MOST_WARNINGS = 5 };

/* Starts as {0}. It owns its texts. */
typedef struct {
    char *description;
    const char *first_values;
    size_t unsorted_lists;
    unsigned spellings;     /* a set of value_spelling */
    bool holds_times;       /* if so, every value is a time */
    unsigned time_digits;   /* the unit of those times is 10^-time_digits seconds */
    const char *array_type; /* of the first NumPy array, such as "int16"; or NULL */
    size_t skipped[SKIP_REASONS];
    char *first_passed;     /* the place and text of the first thing passed over, other than blank lines */
    char *first_blank_line; /* its place */
    const char *left_behind[LEFT_PARTS]; /* a description of the first part of each kind, or NULL */
    char *warnings[MOST_WARNINGS];
    size_t warning_count; /* those past the most are only counted */
} read_account;

/* Counts one thing that was passed over, whose text is `bytes`. A line of 0 stands for the whole file. */
void note_skipped(read_account *account, skip_reason reason, const char *file, uint64_t line,
                  const void *bytes, size_t size);

/* Counts `count` blank lines that were passed over, of which `line` is the first. */
void note_blank_lines(read_account *account, const char *file, uint64_t line, size_t count);

/* Records the description, unless this kind of part already has one. The text must be kept or constant. */
void note_left_behind(read_account *account, left_part part, const char *description);

/* For a file with a second reading: says what that is, and its option. */
PRINTF_LIKE(2) void add_warning(read_account *account, const char *format, ...);

/* "1 title, 2 comments"; empty if nothing was passed over. */
const char *describe_skipped(const read_account *account);

/* The first values, what was passed over, and the warnings, on stderr. */
void print_account(const read_account *account);
void free_account(read_account *account);

/* What every reader of a file format is given. */

typedef struct {
    collector sink;
    read_account account;
    const char *column, *group_by; /* the options, or NULL */
    bool told;                     /* --format was given, so no form is in doubt */
    const char *description;       /* the reader says here how it read the file */
    uint64_t barren_bytes;         /* read since the last value */
} read_state;

/* Appends the source's lists to state->sink. */
typedef bool format_reader(read_state *state, source *in);

format_reader read_u32, read_u64, read_sosd32, read_sosd64, read_docs, read_sorted, read_npy, read_roaring;

/* By its first bytes. */
bool looks_like_roaring(const source *in);

/* These take UTF-8. The first finds out which of the others applies. */
format_reader read_text, read_lists, read_values, read_thousands, read_table, read_brackets, read_records,
    read_hashes;

#endif
