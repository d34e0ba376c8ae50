/* A C interface to Google Benchmark, which takes the samples. */
#ifndef BITFLOOR_STOPWATCH_H
#define BITFLOOR_STOPWATCH_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    void (*before)(void *context); /* runs before each sample, off the clock */
    void (*work)(void *context);
    void *context;
    int calls; /* the number of calls of `work` in one sample */
} stopwatch_task;

/* Initialises Google Benchmark. Call it once, before any child is started. */
void stopwatch_prepare(void);

/* Takes `count` samples, and writes their wall-clock times to `seconds`. Each time includes a few tenths of a
 * microsecond for starting and stopping the clock. Returns false if the library reports too few times. */
bool stopwatch_measure(stopwatch_task task, int count, double *seconds);

#ifdef __cplusplus
}
#endif

#endif
