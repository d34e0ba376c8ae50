/* How the program speaks to its user. A function that fails says why through fail() and returns false; main
 * prints the last such message. */
#ifndef BITFLOOR_MESSAGE_H
#define BITFLOOR_MESSAGE_H

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* In a function with variable arguments, which needs <stdarg.h> and <stdio.h>. */
#define FORMAT_INTO(array, format)                          \
    do {                                                    \
        va_list arguments;                                  \
        va_start(arguments, format);                        \
        vsnprintf(array, sizeof(array), format, arguments); \
        va_end(arguments);                                  \
    } while (0)

/* Keeps the message, and is false. The arguments may include failure(), to add to the message before. */
#define fail(...) (set_failure(__VA_ARGS__), false)
PRINTF_LIKE(1) void set_failure(const char *format, ...);
const char *failure(void);

/* One line on stderr. */
PRINTF_LIKE(1) void note(const char *format, ...);

/* A short piece of text by value, so that it can stand among printf's arguments. */
typedef struct {
    char text[128];
} phrase;

PRINTF_LIKE(1) phrase say(const char *format, ...);

/* 1234567 as "1,234,567". */
phrase grouped(double number);

/* "1 list", "2,000 lists". */
phrase counted(size_t count, const char *noun);

/* The start of some input, fit to quote in a message. */
phrase excerpt(const void *text, size_t length);

/* Replaces control characters and bytes that are not UTF-8 by '?'. */
void make_printable(char *text);

#endif
