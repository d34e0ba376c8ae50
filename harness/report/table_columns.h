/* The columns that a dataset's table can have, and the choice among them by --columns.
 *
 * A table can show every column of a result file (harness/results/columns.h), and two more: `spec`, which is
 * the codec's spec whatever --name calls the codec, and `vs_floor_percent`. */
#ifndef BITFLOOR_TABLE_COLUMNS_H
#define BITFLOOR_TABLE_COLUMNS_H

#include "common/words.h"
#include "harness/results/columns.h"

typedef enum { TABLE_MARKDOWN, TABLE_CSV, TABLE_FORMATS } table_format;

typedef struct {
    const char *name;    /* for --columns, and the heading in CSV */
    const char *heading; /* in Markdown */
    bool is_numeric;
    const result_column *source;      /* NULL for the two columns that result files lack */
    const struct column_style *style; /* how the entries are written */
} table_column;

typedef struct {
    table_column *items;
    size_t count;
} table_columns;

/* Parses names with commas between them, such as "codec,bits=Size,decode", where "Size" is a heading. If
 * neither `codec` nor `spec` is among them, `codec` is put first. Fails, with a suggestion, for an unknown
 * name, and for a column that is named twice. The caller frees `items`, even after a failure. */
bool parse_table_columns(const char *names, table_columns *columns);

/* Returns the columns that a table has without --columns, if its results fill them. The caller frees
 * `items`. */
table_columns default_table_columns(table_format format);

/* Returns a result's entry in a column, or "" if it has none. The text is not escaped. A number is rounded
 * for a reader in Markdown, and is plain in CSV. `names` are the values of --name. */
const char *table_entry(const table_column *column, const result *row, words names, table_format format);

#endif
