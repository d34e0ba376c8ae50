/* Speeds, for trials whose round trip is proved. */
#ifndef BITFLOOR_TIMING_H
#define BITFLOOR_TIMING_H

#include "harness/contract/trial.h"

typedef struct {
    double seconds;   /* for all the codecs' turns together; 0 for the default */
    double timeout;   /* for one pass */
    bool has_queries; /* whether the codecs that have an index are asked them */
} timing_limits;

/* Sets the speeds of each trial that is ok. A codec that fails now loses its verdict; after an interrupt, all
 * are left without speeds. Fails only where a process cannot be started. */
bool time_trials(const dataset *data, const char *name, trial *trials, size_t count, timing_limits limits);

#endif
