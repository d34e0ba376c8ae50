/* Google Benchmark, for C. */
#ifndef BITFLOOR_STOPWATCH_H
#define BITFLOOR_STOPWATCH_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    void (*before)(void *context); /* runs ahead of each lap, off the clock */
    void (*work)(void *context);
    void *context;
    int calls; /* of `work` in one lap */
} stopwatch_task;

/* Call once, before any child is started. */
void stopwatch_prepare(void);

/* Writes the wall-clock seconds of each of `count` laps. They include some tenths of a microsecond for
 * starting and stopping the clock. */
bool stopwatch_measure(stopwatch_task task, int count, double *seconds);

#ifdef __cplusplus
}
#endif

#endif
