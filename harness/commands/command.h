/* The program's commands. To add one, define its `command` in a file of this folder, declare it here, and
 * list it in harness/main.c. Parsing, --help and the man page then follow from the definition. */
#ifndef BITFLOOR_COMMAND_H
#define BITFLOOR_COMMAND_H

#include "harness/arguments/arguments.h"

/* The program's exit status. */
typedef enum {
    ALL_WELL = 0,
    FAULT_FOUND = 1, /* a codec or the gate failed */
    REFUSED = 2      /* bad usage or input; the command has recorded the reason with fail() */
} outcome;

typedef struct {
    const char *name;
    const char *usage;    /* what follows the name, such as "OLD NEW [OPTION]..." */
    const char *summary;  /* one line, without a full stop */
    const char *examples; /* whole lines, each indented by two spaces */
    const command_option *options;
    size_t least_operands, most_operands; /* main checks these limits before it calls `run` */
    outcome (*run)(const arguments *args);
} command;

extern const command run_command, report_command, check_command, baseline_command, history_command,
    verify_command, explain_command, bound_command, dump_command, list_command, pack_command, unpack_command,
    info_command;

#endif
