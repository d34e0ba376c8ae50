/* The programs that read columnar files for bitfloor: pyarrow, through pyarrow_reader.py, and duckdb.
 *
 * A tool first describes the file's *fields*, which are the leaves of its schema. It then prints the fields
 * that were requested as rows of text, through a socket:
 *
 *     x4f5244 <tab> 17 <tab> NULL <tab> [3, NULL, 5] <tab> [[1], []] <newline>
 *
 * A time is the integer that the file stores, and a list is in brackets. The first cell is there only with
 * --group-by. It is any text without a tab that stands for the key.
 *
 * The tool gets the file as an open descriptor, and fields are requested by their positions, or by names in
 * hex. So no file's name and no column's name can become a pattern, a URL, an option or code. */
#ifndef BITFLOOR_TABLE_TOOL_H
#define BITFLOOR_TABLE_TOOL_H

#include <sys/types.h>

#include "common/words.h"
#include "datasets/readers/collect/reader.h"

/* The types that can be read. A tool may name any other, such as "text" or "booleans". */
#define TYPE_INTEGERS "integers"
#define TYPE_TIMESTAMPS "timestamps"
#define TYPE_TIMES_OF_DAY "times of day"
#define TYPE_DATES "dates" /* in days */
#define TYPE_DURATIONS "durations"
#define TYPE_DECIMALS "decimals"
#define TYPE_FLOATS "floats"
#define TYPE_NULLS "nulls"

/* All its text is kept text. */
typedef struct {
    const char *name; /* a path such as user.id or items[].price */
    const char *type;
    unsigned digits;      /* a time's unit is 10^-digits seconds; a decimal has this many after its point */
    unsigned depth;       /* the number of lists around each value */
    uint64_t stored_size; /* in a Parquet file; otherwise 0 */
    const char *sql;      /* for duckdb, the expression that gives the field */
} table_field;

typedef struct {
    table_field *items;
    size_t count;
} table_fields;

typedef struct {
    const size_t *fields; /* indexes into the description */
    size_t count;
    size_t group; /* the field of --group-by, or SIZE_MAX */
} row_request;

/* A tool's work on one file. */
typedef struct {
    const char *format;  /* "parquet", "arrow" or "orc" */
    const char *path;    /* of the file's descriptor, such as /dev/fd/3 */
    const char *program; /* for messages */
    pid_t process;       /* 0 if the tool is not running */
    int socket;          /* the tool's standard input and output */
    int errors;          /* a file that takes its standard error */
    source output;
    bool is_missing; /* the tool has turned out not to be installed */
} tool_child;

typedef struct {
    const char *name;
    /* Adds the file's fields. The tool may be left running. */
    bool (*describe)(tool_child *child, table_fields *fields);
    /* Makes the rows come out of child->output. */
    bool (*request_rows)(tool_child *child, table_fields fields, row_request request);
} table_tool;

extern const table_tool pyarrow_tool, duckdb_tool;

/* Starts a program without a shell, and frees the command's items. */
bool start_table_tool(tool_child *child, words command);

/* Sends text to the tool's standard input. If the tool has died, end_table_tool reports that. */
void send_to_tool(const tool_child *child, const char *text);

/* Closes the tool's standard input. */
void end_tool_input(const tool_child *child);

/* Reads a line of `count` cells, which tabs separate, as kept text. Returns false for any other line, and at
 * the end of the output. */
bool read_tool_line(tool_child *child, const char **cells, size_t count);

/* Returns the text that the hex digits stand for, up to any zero byte. */
const char *text_from_hex(const char *digits);

/* Waits for the tool, and fails with the cause unless it has succeeded and all its output has been read. */
bool end_table_tool(tool_child *child);

/* Kills the tool if it is running. */
void abandon_table_tool(tool_child *child);

/* Returns the descriptor of a new file without a name in $TMPDIR, or fails and returns a negative number. */
int open_unnamed_file(void);

#endif
