/* A list of texts that it does not own. It grows by APPEND, and its user frees `items`. */
#ifndef BITFLOOR_WORDS_H
#define BITFLOOR_WORDS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char **items;
    size_t count;
} words;

bool has_word(words list, const char *word);

/* Frees the list's array. The caller frees the text. */
char *joined(words parts, const char *between);

#endif
