/* Speeds, for a trial whose round trip is proved. */
#ifndef BITFLOOR_TIMING_H
#define BITFLOOR_TIMING_H

#include "harness/measure/trial.h"

/* Times both directions in a child, with nothing else running. A codec that fails now loses its verdict.
 * `seconds` is what one pass may take. Fails only where a process cannot be started. */
bool time_trial(const dataset *data, trial *subject, double seconds, speeds *measured);

#endif
