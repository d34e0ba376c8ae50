/* Where results come from: the machine, the build and the command line. */
#ifndef BITFLOOR_PROVENANCE_H
#define BITFLOOR_PROVENANCE_H

#include <jansson.h>

/* Returns the git commit that the program was built from. */
const char *program_commit(void);

/* Returns the name of the CPU, with its family and model numbers where the system gives them. */
const char *cpu_name(void);

/* Stores the arguments of main for describe_run. They are not copied. */
void remember_command_line(int argc, char **argv);

/* Returns the "run" object of results.json. The caller owns the reference. */
json_t *describe_run(void);

#endif
