/* Measures the speeds of the codecs whose round trip on a dataset has been proved. */
#ifndef BITFLOOR_TIMING_H
#define BITFLOOR_TIMING_H

#include "harness/contract/trial.h"

typedef struct {
    double seconds;   /* the time for the turns of all codecs together; 0 for the default */
    double timeout;   /* the longest that one pass may take, in seconds */
    bool has_queries; /* queries are timed too, on the codecs that can answer them */
} timing_settings;

/* Sets the timings of each trial whose verdict is RESULT_OK. A codec that fails now gets a new verdict
 * instead. After an interrupt, no trial gets timings. `name` is the dataset's name, for the progress display.
 * Fails only if a process cannot be started. */
bool time_trials(const dataset *data, const char *name, trial *trials, size_t count,
                 timing_settings settings);

#endif
