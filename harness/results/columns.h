/* The columns of result files. Scripts rely on them: add at the end, and never rename or remove one. */
#ifndef BITFLOOR_COLUMNS_H
#define BITFLOOR_COLUMNS_H

#include "common/message.h"
#include "harness/results/results.h"

typedef enum { TEXT, STATUS, INTEGER, REAL, DERIVED } column_type;
typedef enum { ALWAYS, WHEN_OK, WHEN_TIMED, WHEN_NOT_ZERO } column_presence;

typedef struct {
    const char *name;
    column_type type;
    column_presence presence;
    size_t offset;                  /* of its member in a cell */
    double (*derive)(const cell *); /* in place of a member */
    int decimals;
} column;

/* NULL after the last. */
const column *column_at(size_t index);

/* In any letter case; NULL if there is none. */
const column *column_named(const char *name);

static inline bool is_numeric(const column *kind) {
    return kind->type != TEXT && kind->type != STATUS;
}

/* A cell's entry as a file spells it: empty where it has none. Numbers are written in `scratch`. */
const char *entry_text(const cell *one, const column *kind, const char **scratch);

/* The other way. Fails for a text that the column cannot hold. */
bool set_entry(cell *one, const column *kind, const char *text);

#endif
