/* Proves that codecs give a dataset's values back. No codec gets a size or a speed without this proof. */
#ifndef BITFLOOR_ROUND_TRIP_H
#define BITFLOOR_ROUND_TRIP_H

#include "harness/contract/trial.h"

/* Sets the verdict, the size and the memory of each trial, running as many at once as the cores and the
 * memory allow. Each round trip may take `timeout` seconds. `name` is the dataset's name, for the progress
 * display. After an interrupt, some trials are left unfinished. Fails only if a process cannot be started. */
bool prove_round_trips(const dataset *data, const char *name, trial *trials, size_t count, double timeout);

#endif
