/* No figure without a round trip. */
#ifndef BITFLOOR_ROUND_TRIP_H
#define BITFLOOR_ROUND_TRIP_H

#include "harness/contract/trial.h"

/* Sets each trial's verdict and size, running as many at once as there are cores. After an interrupt some are
 * left unfinished. Fails only where a process cannot be started. */
bool prove_round_trips(const dataset *data, const char *name, trial *trials, size_t count, double seconds);

#endif
