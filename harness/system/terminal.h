/* Emphasis, and the progress display on standard error: a bar on a terminal, and a plain line every few
 * seconds elsewhere. */
#ifndef BITFLOOR_TERMINAL_H
#define BITFLOOR_TERMINAL_H

#include <stdint.h>
#include <stdio.h>

typedef enum { PLAIN, BOLD, FAINT, RED } ink;

/* Returns the escape sequence that selects a style of text. Returns "" if the stream is not a terminal, or if
 * NO_COLOR is set. */
const char *ink_for(FILE *out, ink kind);

/* Returns the time of a monotonic clock, in seconds. */
double seconds_now(void);

/* Starts the progress display for work of this many steps. */
void progress_start(size_t steps);

/* Shows the current activity, such as "timing vtenc on sparse". The texts are copied. */
void progress_doing(const char *verb, const char *codec, const char *dataset);

/* Counts one step as finished. */
void progress_step(void);

/* Redraws the display. Call it about once per second while waiting. */
void progress_tick(void);

/* Shows the progress of one long task, and replaces the four functions above. Shows nothing in the first half
 * second. If `total` is 0, `done` is shown as a number of bytes. */
void progress_share(const char *verb, const char *name, uint64_t done, uint64_t total);

/* Erases the bar. Call it before printing anything else. */
void progress_clear(void);

#endif
