/* Where results come from: the machine, the build and the command. */
#ifndef BITFLOOR_PROVENANCE_H
#define BITFLOOR_PROVENANCE_H

#include <jansson.h>

const char *program_commit(void);
const char *cpu_name(void);
void remember_command_line(int count, char **given);

/* A new object, for results.json. */
json_t *describe_run(void);

#endif
