/* The interface between read.c and the reader of each file format, and the account that readers keep.
 *
 * An account says how a dataset was read. Nothing in a file is dropped silently: every line either gives
 * values, or is counted in the account as skipped, or is an error. */
#ifndef BITFLOOR_READER_H
#define BITFLOOR_READER_H

#include "datasets/readers/collect/collector.h"
#include "datasets/readers/stream/source.h"

/* ---- The account ---- */

/* The kinds of thing that are skipped and counted. */
typedef enum {
    SKIPPED_TITLE,
    SKIPPED_COMMENT,
    SKIPPED_RULE,      /* a line such as "-----" */
    SKIPPED_ROW_COUNT, /* a line such as "(5 rows)" */
    SKIPPED_EMPTY_CELL,
    SKIPPED_NULL,  /* of a format that has types; its place is not recorded */
    SKIPPED_FIELD, /* of a JSON object, outside the lists or records */
    SKIPPED_WORD,  /* between lists in brackets */
    SKIPPED_BLANK_LINE,
    SKIPPED_EMPTY_FILE,
    SKIPPED_LINK,
    SKIP_REASONS
} skip_reason;

/* The kinds of data in an input that a dataset cannot store. `pack` names them as "left behind". */
typedef enum {
    LEFT_COLUMNS,
    LEFT_HASH_NAMES,
    LEFT_KEYS,
    LEFT_FILE_NAMES,
    LEFT_DOCUMENT_COUNT,
    LEFT_PARTS
} left_part;

enum { MAX_WARNINGS = 5 };

/* An empty account is {0}. All its text is kept text, so nothing needs to be freed. */
typedef struct {
    const char *description;  /* such as "gzip, column 2 'id' of a table" */
    const char *first_values; /* in the order of the input */
    size_t unsorted_lists;
    bool stores_order;       /* the file is a .bf file of columns */
    unsigned spellings;      /* a set of value_spelling */
    bool holds_times;        /* every value is a time */
    bool lacks_dates;        /* those times count from midnight, and not from 1970 */
    unsigned time_digits;    /* the unit of those times is 10^-time_digits seconds */
    const char *array_type;  /* of the first NumPy array, such as "int16"; or NULL */
    const char *unit;        /* of values that are dates or durations, such as "days since 1970"; or NULL */
    const char *column_name; /* of the column or JSON path that was read, or NULL */
    uint64_t stored_size;    /* the bytes that the column takes in its Parquet files, or 0 */
    uint64_t table_size;     /* the bytes that all the columns of those files take, or 0 */
    size_t skipped[SKIP_REASONS];
    const char *first_skipped;    /* the place and text of the first skipped thing that is not a blank line */
    const char *first_blank_line; /* the place of the first skipped blank line */
    const char *left_behind[LEFT_PARTS]; /* a description of the first part of each kind, or NULL */
    const char *warnings[MAX_WARNINGS];
    size_t warning_count; /* includes the warnings after MAX_WARNINGS, whose text is dropped */
} read_account;

/* Counts one skipped thing, whose text is `bytes`. A line of 0 stands for the whole file. */
void note_skipped(read_account *account, skip_reason reason, const char *file, uint64_t line,
                  const void *bytes, size_t size);

/* Counts `count` skipped blank lines, of which `line` is the first. */
void note_blank_lines(read_account *account, const char *file, uint64_t line, size_t count);

/* Records the description, unless this kind of part already has one. The text must be kept or constant. */
void note_left_behind(read_account *account, left_part part, const char *description);

/* Adds a warning that a file may have been misread. It should name the other interpretation, and the option
 * that selects it. */
PRINTF_LIKE(2) void add_warning(read_account *account, const char *format, ...);

/* Returns the skipped nulls and empty cells, such as "3 nulls", or "" if there are none. */
const char *describe_nulls(const read_account *account);

/* Adds what `other` has skipped, and its warnings, to an account. */
void merge_accounts(read_account *account, const read_account *other);

/* Returns what was skipped, such as "1 title, 2 comments", or "" if nothing was. */
const char *describe_skipped(const read_account *account);

/* Prints the first values, what was skipped, and the warnings on stderr. */
void print_account(const read_account *account);

/* A column that --all-columns did not take. Both texts are kept. */
typedef struct {
    const char *name;
    const char *reason; /* a short phrase, such as "text" or "floats" */
} left_out_column;

typedef struct {
    left_out_column *items;
    size_t count;
} left_out_columns;

/* ---- Suggesting a command ---- */

/* An option of the command line, such as {"--column", "id"}. A switch has no value. */
typedef struct {
    const char *name, *value;
} command_word;

/* The command that the user ran, without its input files. */
typedef struct {
    const char *program, *name; /* as typed, such as "build/bitfloor" and "dump" */
    command_word *items;
    size_t count;
} user_command;

/* ---- Readers ---- */

/* The text formats of --format. Each tells read_text how much to decide for itself. */
typedef enum {
    NOT_TEXT,
    TEXT_DETECTED,
    TEXT_LISTS,
    TEXT_VALUES,
    TEXT_THOUSANDS,
    TEXT_TABLE,
    TEXT_BRACKETS,
    TEXT_RECORDS,
    TEXT_HASHES
} text_mode;

typedef struct read_state read_state;
typedef struct column_set column_set;

/* Reads one file: adds its lists to state->sink, ends the last of them, and sets state->description. A
 * failure's message names the file, and the line or byte where that is known. */
typedef bool format_reader(read_state *state, source *in);

/* The state that lasts through all files of a dataset. */
struct read_state {
    collector sink;
    read_account account;
    const user_command *command;            /* NULL if the dataset is not read for a command line */
    const char *path;                       /* of the dataset, as the user gave it */
    const char *extract;                    /* the pattern of --extract, or NULL */
    const char *column, *group_by;          /* the options, or NULL */
    bool has_explicit_format;               /* --format was given, so other interpretations need no warning */
    text_mode mode;                         /* of the current file */
    format_reader *read_bf, *read_columnar; /* see read_options */
    const char *format_name;                /* of the current file */
    const char *description;                /* how the current file was read, such as "one value per line" */
    const char *unit;                       /* see read_account; a reader sets it for the current file */
    uint64_t stored_size, table_size;       /* likewise */
    uint64_t bytes_since_value;             /* text read since the last value or list */
    /* For suggested commands, about the column that is being read: */
    const char *chosen_column; /* how --column would name it, or NULL */
    unsigned sampled_decimals; /* the most digits after a decimal sign in its sample */
    /* For reading several columns; see column_set.h: */
    column_set *columns;         /* NULL unless this state is the lead */
    bool is_optional;            /* this is a column that --all-columns may leave out */
    const char *left_out_reason; /* NULL unless the column has been left out */
};

/* Returns the user's command for this dataset alone, quoted for a shell, with some options changed. Each
 * change adds an option or replaces its value, and the value DROP_OPTION removes the option:
 *
 *     fail("%s: ...; try: %s", in->name, SUGGEST(state, {"--column", "id"}, {"--hex", NULL}));
 *
 * A change of --column also removes --all-columns. A message ends with "try: " and the command, which must
 * work when it is pasted. */
#define SUGGEST(state, ...) suggest_command(state, (const command_word[]){__VA_ARGS__, {NULL, NULL}})
#define DROP_OPTION "\n"
const char *suggest_command(const read_state *state, const command_word *changes);

/* Reads UTF-8 text as state->mode says. */
format_reader read_text;

/* The readers of binary.c, which describes their formats. */
format_reader read_u32, read_u64, read_u32be, read_u64be, read_sosd32, read_sosd64, read_docs, read_sorted,
    read_npy, read_roaring;

/* Returns whether the window starts like a Roaring bitmap, in any of the layouts that have a signature. */
bool looks_like_roaring(const source *in);

/* Returns the name of a binary format that fits a file of `size` bytes that starts with the window, or NULL.
 * These formats have no signature, so the name is only fit for a suggestion. */
const char *guess_binary_format(const source *in, uint64_t size);

#endif
