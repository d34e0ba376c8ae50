/* What the readers of text share: the line number, refilling, decoration, and taking a value. */
#ifndef BITFLOOR_SCANNER_H
#define BITFLOOR_SCANNER_H

#include "datasets/readers/number.h"
#include "datasets/readers/reader.h"

/* No token is longer. With this much in the window, the next lies whole in it. */
enum { LONGEST_TOKEN = 4096 };

typedef struct {
    reading *state;
    source *in;
    uint64_t line;
    size_t count_at_refill;
    /* 17.000 is 17 in one country and 17,000 in another: the first such line, and whether any value settles
     * it. */
    uint64_t doubtful_point;
    bool point_is_decimal;
} scanner;

static inline scanner start_scanning(reading *state, source *in) {
    return (scanner){.state = state, .in = in, .line = 1, .count_at_refill = state->into.data.count};
}

/* source_want, which also refuses text that goes on and on without a value. */
bool scan_more(scanner *scan, size_t size);

/* Adds the file and the line to the last failure. */
bool fail_on_line(const scanner *scan);

/* Parses and collects; fails with the line. */
bool take_number(scanner *scan, slice text, const char *separators);

/* Ends the open list, if it has values. */
bool close_list(scanner *scan);

/* After the last line: closes the list, and fails if a doubt is left. */
bool finish_scanning(scanner *scan);

/* From `at` to the end of its line, or of the window. */
slice line_from(const uint8_t *at, const uint8_t *end);
slice trimmed(slice text);

/* Move to the end of this line, however long it is; and past it. */
bool skip_to_line_end(scanner *scan);
bool skip_line(scanner *scan);

bool starts_comment(slice text);

/* A comment, a rule, a count of rows, or nothing but blanks and separators. */
bool is_decoration(slice line);

/* Whether a line has numbers, rather than words as a title or a header has. */
bool looks_like_data(slice line);

/* Whether a line begins the format of hashes.c; of brackets.c. */
bool starts_with_hash(slice line);
bool opens_brackets(slice line);

/* Skips this line, and counts it unless it is blank. */
bool pass_over_line(scanner *scan);

/* Passes over all lines before the first that `is_data`. */
bool pass_over_preamble(scanner *scan, bool (*is_data)(slice line));

#endif
