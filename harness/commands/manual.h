/* --help and the man page, both from the table of commands. */
#ifndef BITFLOOR_MANUAL_H
#define BITFLOOR_MANUAL_H

#include "harness/commands/command.h"

/* `commands` ends with NULL. */
void print_overview(FILE *out, const command *const *commands);
void print_help(FILE *out, const command *chosen);
void print_man_page(FILE *out, const command *const *commands);

#endif
