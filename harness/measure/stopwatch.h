/* Google Benchmark, for C. */
#ifndef BITFLOOR_STOPWATCH_H
#define BITFLOOR_STOPWATCH_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    double warm_up_seconds, least_seconds; /* the second is for each repetition */
    int repetitions;
} stopwatch_plan;

/* Call once, before any child is started. */
void stopwatch_prepare(void);

/* Writes the wall-clock seconds that one pass took in each repetition. */
bool stopwatch_measure(void (*pass)(void *context), void *context, stopwatch_plan plan, double *seconds);

#ifdef __cplusplus
}
#endif

#endif
