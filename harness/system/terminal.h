/* Emphasis and progress: a bar on a terminal, plain lines elsewhere. */
#ifndef BITFLOOR_TERMINAL_H
#define BITFLOOR_TERMINAL_H

#include <stdint.h>
#include <stdio.h>

typedef enum { PLAIN, BOLD, FAINT, RED } ink;

/* The escape sequence for this stream: empty unless it is a terminal and NO_COLOR is unset. */
const char *ink_for(FILE *out, ink kind);

double seconds_now(void);

void progress_start(size_t steps);

/* What is being done now. The texts are copied. */
void progress_doing(const char *verb, const char *codec, const char *dataset);
void progress_step(void);

/* Call about once a second while waiting. */
void progress_tick(void);

/* For one long task, in the place of all those. It shows nothing in its first half second. With a
 * total of 0, `done` is bytes. */
void progress_share(const char *verb, const char *name, uint64_t done, uint64_t total);

/* Takes the bar off the screen, before other output. */
void progress_clear(void);

#endif
