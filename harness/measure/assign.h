/* Which codecs run on which dataset, and how. */
#ifndef BITFLOOR_ASSIGN_H
#define BITFLOOR_ASSIGN_H

#include "harness/inputs/inputs.h"
#include "harness/measure/measure.h"

/* One assignment for each input; some may have no codecs. Free them even if it fails. */
bool assign_work(const arguments *given, const inputs *planned, assignment **tasks);
void free_assignments(assignment *tasks, size_t count);

#endif
