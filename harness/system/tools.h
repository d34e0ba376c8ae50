/* Running other programs. No shell is involved, so an argument is only ever text. */
#ifndef BITFLOOR_TOOLS_H
#define BITFLOOR_TOOLS_H

enum { TOOL_NOT_FOUND = 127 };

/* Runs a program from the PATH, in `folder` unless that is NULL, and returns its exit status. `words` ends
 * with NULL. Where `output` is given it gets all that the program printed to stdout, for the caller to free,
 * and its stderr is dropped; otherwise both go to stderr. */
int run_tool(const char *const *words, const char *folder, char **output);

#endif
