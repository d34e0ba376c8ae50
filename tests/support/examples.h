/* Small texts, and what `bitfloor dump` makes of them. */
#ifndef BITFLOOR_TEST_EXAMPLES_H
#define BITFLOOR_TEST_EXAMPLES_H

#include "tests/support/shell.h"

typedef struct {
    const char *text, *options, *wanted;
} example;

/* `wanted` is the lists, and there must be no warning. */
void all_read_as(const example *examples, size_t count);

/* `wanted` is part of the message. */
void all_refused_with(const example *examples, size_t count);

/* A text with two readings: its lists, the option that the warning names, and the lists with that option. */
typedef struct {
    const char *text, *wanted, *option, *other;
} doubtful_example;

void all_warn(const doubtful_example *examples, size_t count);

#endif
