/* What the readers of text share: the line number, refilling, passing lines over, and taking a cell. */
#ifndef BITFLOOR_TEXT_SCANNER_H
#define BITFLOOR_TEXT_SCANNER_H

#include "datasets/readers/collect/reader.h"
#include "datasets/readers/text/cells.h"
#include "datasets/readers/text/lines.h"

/* No token is longer. With this much in the window, the next lies whole in it. */
enum { LONGEST_TOKEN = 4096 };

/* 17.000 and "112,340" each have two readings, until some other cell of the file allows only one. */
typedef struct {
    uint64_t line; /* the first in doubt, or 0 */
    bool is_settled;
} doubt;

typedef struct {
    read_state *state;
    source *in;
    uint64_t line;
    cell_kind kind; /* of all the file's values; NO_KIND until the survey or the first value has decided */
    const char *grouping;           /* thousands separators that --format allows, or NULL */
    size_t first_value, first_list; /* what the collector held before this file */
    size_t count_at_refill;         /* of values and lists */
    bool lines_are_lists;           /* as --format lists says: a line without values is an empty list */
    uint64_t first_blank_line;      /* that became an empty list, or 0 */
    size_t position;                /* cells of the present list so far, in a layout that numbers them */
    bool has_names;                 /* some line had more text after its hash */
    bool has_leading_zeros;         /* the sample showed some among the values */
    doubt point, comma;
    uint64_t row_count_line; /* of the first count of rows that came after a value */
    size_t values_before_row_count;
} scanner;

scanner start_scanning(read_state *state, source *in);

static inline size_t values_so_far(const scanner *scan) {
    return scan->state->sink.data.count - scan->first_value;
}

/* Whether plain digits may go straight to the collector. */
static inline bool takes_integers(const scanner *scan) {
    return scan->kind == KIND_INTEGER || scan->kind == KIND_RANGE;
}

/* source_want, which also refuses text that goes on and on without a value. */
bool scan_more(scanner *scan, size_t size);

/* Adds the file and the line to the last failure. */
bool fail_on_line(const scanner *scan);
PRINTF_LIKE(2) bool refuse_line(const scanner *scan, const char *format, ...);

PRINTF_LIKE(3) void warn_of_line(const scanner *scan, uint64_t line, const char *format, ...);

/* Collects its values or counts it as empty; or fails with the line. */
bool take_cell(scanner *scan, text_cell one);

/* The same for a cell that holds a list, such as "[3, 17]". It does not end the list. */
bool take_list_cell(scanner *scan, text_span text);

/* Ends the open list, if it has values. */
bool close_list(scanner *scan);

/* After the last line: closes the list, and speaks of any doubt that is left. */
bool finish_scanning(scanner *scan);

/* Move to the end of this line, however long it is; and past it. */
bool skip_to_line_end(scanner *scan);
bool skip_line(scanner *scan);

/* Skips this line and counts it. Where lines are lists, a blank line becomes an empty list instead. */
bool pass_over_line(scanner *scan, skip_reason reason);

/* Lists that may have been meant otherwise. Each of these looks at those of the file just read, and warns. */

/* Short lists of one length may be a table's rows. `keeping` is the --format that says they are lists. */
void warn_if_rows(const scanner *scan, const char *keeping);

/* Lines that ascend from the first to the last may be one list, wrapped; and so may lone values with a few
 * odd lines. */
void warn_if_one_list(const scanner *scan);

#endif
