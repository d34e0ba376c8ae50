#ifndef BITFLOOR_COMMAND_H
#define BITFLOOR_COMMAND_H

#include "harness/arguments/arguments.h"

/* The program's exit status. REFUSED comes with a message from fail(). */
typedef enum { ALL_WELL = 0, FAULT_FOUND = 1, REFUSED = 2 } outcome;

typedef struct {
    const char *name, *usage, *summary, *examples;
    const command_option *options;
    size_t least_operands, most_operands;
    outcome (*run)(const arguments *given);
} command;

extern const command run_command, report_command, check_command, baseline_command, history_command,
    verify_command, explain_command, bound_command, dump_command, list_command, pack_command, unpack_command,
    info_command;

#endif
