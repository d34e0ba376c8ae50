/* The command line: one table of options, of which each command takes some. */
#ifndef BITFLOOR_ARGUMENTS_H
#define BITFLOOR_ARGUMENTS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "common/message.h"
#include "common/words.h"

typedef enum {
    OPTION_END, /* ends a command's list */
    OPTION_GEN,
    OPTION_SUITE,
    OPTION_CODEC,
    OPTION_PLUGIN,
    OPTION_OUT,
    OPTION_NO_TIME,
    OPTION_QUERIES,
    OPTION_TIMEOUT,
    OPTION_SECONDS,
    OPTION_BANDWIDTH,
    OPTION_WIDTH,
    OPTION_COUNT,
    OPTION_REPEATS,
    OPTION_PLAIN,
    OPTION_COLUMN,
    OPTION_GROUP_BY,
    OPTION_UNIQUE,
    OPTION_SIGNED,
    OPTION_BLOCK,
    OPTION_SAMPLE,
    OPTION_SHARD,
    OPTION_DATASET,
    OPTION_THEME,
    OPTION_FORMAT,
    OPTION_TOLERANCE,
    OPTION_SPEED,
    OPTION_ACCEPT_WITH,
    OPTION_SORT,
    OPTION_FORCE,
    OPTION_SMALLEST,
    OPTION_SEARCHABLE,
    OPTION_LIST,
    OPTION_NAME,
    OPTION_TITLE,
    OPTION_ANSWERS,
    OPTION_HELP,
    OPTION_KINDS
} option_id;

/* An option as one command offers it. */
typedef struct {
    option_id id;
    const char *meaning;
} offer;

typedef struct {
    words operands;
    words options[OPTION_KINDS];
} arguments;

bool parse_arguments(int count, char **given, const offer *offers, arguments *parsed);
void free_arguments(arguments *parsed);

/* "--gen SPEC" */
const char *option_synopsis(option_id id);

static inline bool has_option(const arguments *parsed, option_id id) {
    return parsed->options[id].count > 0;
}

/* NULL where it was not given. */
static inline const char *option_text(const arguments *parsed, option_id id) {
    return has_option(parsed, id) ? parsed->options[id].items[0] : NULL;
}

/* These leave *value alone where the option was not given. */
bool option_integer(const arguments *parsed, option_id id, uint64_t least, uint64_t most, uint64_t *value);
bool option_real(const arguments *parsed, option_id id, double least, double *value);

/* Bytes a second, from such as "100MB/s", "1.5 GiB/s" or "10Gbit/s". */
bool option_rate(const arguments *parsed, option_id id, double *value);

/* The index of the given word in `names`, which ends with NULL. */
bool option_choice(const arguments *parsed, option_id id, const char *const *names, size_t *index);

#endif
