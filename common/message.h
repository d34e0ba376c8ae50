/* How the program reports to its user. A function that fails records the reason with fail() and returns
 * false. Its callers may add context to the message, and main prints the final message. */
#ifndef BITFLOOR_MESSAGE_H
#define BITFLOOR_MESSAGE_H

#include "common/text.h"

/* Records why the calling thread failed. The message may have any length, and its arguments may include
 * failure(), to add context to the previous message. fail() is an expression with the value false. */
#define fail(...) (set_failure(__VA_ARGS__), false)
PRINTF_LIKE(1) void set_failure(const char *format, ...);

/* Returns the calling thread's last failure as printable text, or "" if there has been none. */
const char *failure(void);

/* Prints one line on stderr, made printable. */
PRINTF_LIKE(1) void note(const char *format, ...);

#endif
