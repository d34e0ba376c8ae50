/* How a dataset was read. Every line is read or passed over, and this says which were passed over and why. */
#ifndef BITFLOOR_ACCOUNT_H
#define BITFLOOR_ACCOUNT_H

#include <stdint.h>

#include "common/message.h"

typedef enum {
    PASSED_TITLE,
    PASSED_COMMENT,
    PASSED_RULE,
    PASSED_COUNT,
    PASSED_EMPTY_CELL,
    PASSED_FIELD,
    PASSED_LINK,
    PASSED_REASONS
} pass_reason;

enum { MOST_WARNINGS = 5 };

/* Starts as {0}. It owns its texts. */
typedef struct {
    char *how;
    const char *first_values;
    size_t unsorted_lists;
    bool has_spellings; /* some values were written as times, addresses or ranges */
    size_t passed[PASSED_REASONS];
    char *first_passed; /* its place and its text */
    char *left_behind;  /* the other columns of the first file that has any; or NULL */
    char *warnings[MOST_WARNINGS];
    size_t warning_count; /* those past the most are only counted */
} read_account;

/* A line of 0 stands for a whole file. */
void note_passed(read_account *account, pass_reason reason, const char *file, uint64_t line,
                 const void *bytes, size_t size);

/* Takes the text. */
void note_left_behind(read_account *account, char *text);

/* For a file with a second reading: says what that is, and its option. */
PRINTF_LIKE(2) void add_warning(read_account *account, const char *format, ...);

/* "1 title, 2 comments"; empty if nothing was passed over. */
const char *passed_text(const read_account *account);

/* The first values, what was passed over, and the warnings, on stderr. */
void print_account(const read_account *account);
void free_account(read_account *account);

#endif
