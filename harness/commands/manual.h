/* Prints --help and the man page, both from the definitions of the commands. */
#ifndef BITFLOOR_MANUAL_H
#define BITFLOOR_MANUAL_H

#include "harness/commands/command.h"

/* Prints the list of commands, for `bitfloor --help`. `commands` ends with NULL. */
void print_overview(FILE *out, const command *const *commands);

/* Prints one command's usage, options and examples. */
void print_help(FILE *out, const command *chosen);

/* Prints the man page in roff. `commands` ends with NULL. */
void print_man_page(FILE *out, const command *const *commands);

#endif
