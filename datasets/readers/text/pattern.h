/* POSIX extended regular expressions for --extract, with explicit bounds on time and memory.
 *
 * The C library's regcomp and regexec have no such bounds: nested counts such as ((a{99}){99}){99} exhaust
 * the memory, and a search may take time that is quadratic or exponential in the length of the line. Here a
 * pattern has a limited size, a search allocates nothing, and all searches together take time that is linear
 * in the input. Patterns match bytes, as in the C locale. */
#ifndef BITFLOOR_PATTERN_H
#define BITFLOOR_PATTERN_H

#include "datasets/readers/text/span.h"

typedef struct pattern pattern;

/* Compiles an expression. Returns NULL, with a failure that gives the reason, if the expression is invalid or
 * too large. The caller frees the pattern. */
pattern *compile_pattern(const char *expression);

/* Frees a pattern, which may be NULL. */
void free_pattern(pattern *compiled);

typedef struct {
    text_span whole;
    text_span group; /* the first group (empty if skipped), or the whole match if the pattern has no group */
} pattern_match;

typedef enum {
    PATTERN_MATCHED,
    PATTERN_UNMATCHED,
    PATTERN_TOO_SLOW /* the searches so far took more steps than the length of their lines allows */
} pattern_outcome;

/* Finds the leftmost match that is not empty and starts at the offset *from or later. Of the matches that
 * start there it takes the longest, and it moves *from to the end of that match. *from is 0 for a new
 * line. */
pattern_outcome find_match(pattern *compiled, text_span line, size_t *from, pattern_match *match);

#endif
