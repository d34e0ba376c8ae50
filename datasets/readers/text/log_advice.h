/* Suggests a command with --extract or --time-format for a line that the readers refuse. */
#ifndef BITFLOOR_LOG_ADVICE_H
#define BITFLOOR_LOG_ADVICE_H

#include "datasets/readers/collect/reader.h"
#include "datasets/readers/text/span.h"

/* Returns the end of a message, "try: COMMAND", or NULL if no command is known to work. A remark may come
 * first, as in "the day and the month may be the other way round; try: COMMAND". Use it as fail("%s; %s",
 * failure(), advice). It is slow, so call it only for an error or a warning. It does not change failure().
 *
 * `line` is the refused line, which must be in the window of `in`. The other lines of the window are the
 * sample on which a suggestion is tested. `cell` is the part of the line that was to be read, or has a size
 * of 0 if that is unknown, as for a line of a traceback or a --column that names no column.
 *
 * Set `is_table_cell` if the cell is a whole cell of a table with a delimiter other than blanks. If such a
 * cell is a time, the command keeps the user's --column and only adds --time-format. Otherwise the command
 * replaces --column by --extract. */
const char *advise_on_log(const read_state *state, const source *in, text_span line, text_span cell,
                          bool is_table_cell);

/* Returns advice of the same form for a refused file whose first line has a time, or NULL. Unlike
 * advise_on_log it ignores where the reader failed, which in a log may be any traceback or bracket.
 * `has_command` says that the reader made a suggestion. The result is then NULL if a column can give the
 * times. */
const char *advise_on_whole_log(const read_state *state, const source *in, bool has_command);

/* Returns advice that adds --time-format, or NULL, for a refused string that ends just before the window.
 * `text` is the decoded string. The format is tested on the other strings that have the same key. */
const char *advise_on_json_string(const read_state *state, const source *in, text_span text);

/* Returns whether the line's time, or the one that --column points into, would be split into several cells,
 * as "Mar 4 10:00:01" would. A single column of such a line gives only a part of the time. */
bool has_split_time(const read_state *state, text_span line);

#endif
