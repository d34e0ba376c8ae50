/* Checks what `bitfloor dump` makes of small texts. Each function writes every text to in.txt in turn. */
#ifndef BITFLOOR_TEST_EXAMPLES_H
#define BITFLOOR_TEST_EXAMPLES_H

#include "tests/support/shell.h"

/* A file's text, the options for `dump`, and the expected lists or the expected part of a message. */
typedef struct {
    const char *text, *options, *wanted;
} example;

/* Checks that each text gives the lists in `wanted`, without a warning. */
void all_read_as(const example *examples, size_t count);

/* Checks that each text is refused with status 2 and a message that contains `wanted`. */
void all_refused_with(const example *examples, size_t count);

/* A text that needs an option which was not given. */
typedef struct {
    const char *text, *options;
    const char *message; /* a part of the error or warning */
    const char *wanted;  /* the lists that the suggested command gives */
} remedy_example;

/* Checks that each text is refused or gets a warning, and that the message ends with a command which gives
 * the wanted lists without a warning when a shell runs it. */
void all_remedied(const remedy_example *examples, size_t count);

/* A text that has two interpretations. */
typedef struct {
    const char *text;
    const char *wanted;            /* the lists without any option */
    const char *option;            /* the option that the warning must name */
    const char *lists_with_option; /* the lists with that option */
} doubtful_example;

/* Checks both interpretations of each text, and that only the default one gets a warning. */
void all_warn(const doubtful_example *examples, size_t count);

#endif
