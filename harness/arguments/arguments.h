/* Parses the command line.
 *
 * Each command lists its options in a table, from which the parser, --help and the man page all work. To add
 * an option, add a row to that table, and look the option up by its name where it is used:
 *
 *     {"--theme NAME", "light (default) or dark"},
 *     const char *theme = option_text(args, "--theme");
 *
 * Code that several commands share may look up an option that the current command does not take. Such an
 * option counts as not given. test_command_line checks that every name that is looked up is in some table. */
#ifndef BITFLOOR_ARGUMENTS_H
#define BITFLOOR_ARGUMENTS_H

#include <stdio.h>

#include "common/message.h"
#include "common/words.h"

/* One row of a command's table of options. The table ends with {0}. */
typedef struct {
    /* "--force" for a switch, "--out FILE" for an option with a value, and "--codec SPEC..." for an option
     * that may be repeated with more values. */
    const char *syntax;
    const char *help;
} command_option;

/* A parsed command line. Its texts point into the program's argv. */
typedef struct {
    const char *program, *command; /* as typed, such as "build/bitfloor" and "dump" */
    words operands;
    bool asks_for_help;
    const command_option *options;
    words *values; /* for each row of `options`, the values in the order given; NULL values for a switch */
} arguments;

/* Parses the words that follow the command's name. Fails for an unknown option, for a missing or unexpected
 * value, and for a second value of an option that takes one. Call free_arguments even after a failure. */
bool parse_arguments(int word_count, char **word_list, const command_option *options, arguments *args);
void free_arguments(arguments *args);

/* Returns an option as the user writes it, such as "--codec SPEC". */
const char *option_synopsis(const command_option *option);

/* Returns an option's line of help, which also says if the option may be repeated. */
const char *option_help(const command_option *option);

/* ---- Looking up an option by its name, such as "--codec" ---- */

/* Returns every value of the option. The list belongs to `args`. */
words option_values(const arguments *args, const char *name);

/* Returns whether the option was given. */
bool has_option(const arguments *args, const char *name);

/* Returns the option's first value, or NULL if the option was not given. */
const char *option_text(const arguments *args, const char *name);

/* The next four functions convert an option's value, and fail if the value is malformed or out of range. If
 * the option was not given, they succeed and leave the output unchanged, so the caller presets a default. */

/* Reads a decimal integer from `least` to `most`. */
bool option_integer(const arguments *args, const char *name, uint64_t least, uint64_t most, uint64_t *value);

/* Reads a finite number of at least `least`. */
bool option_real(const arguments *args, const char *name, double least, double *value);

/* Reads a rate such as "100MB/s", "1.5 GiB/s" or "10Gbit/s", in bytes per second. */
bool option_rate(const arguments *args, const char *name, double *value);

/* Reads one of `choices`, which ends with NULL, and stores its index. */
bool option_choice(const arguments *args, const char *name, const char *const *choices, size_t *index);

#endif
