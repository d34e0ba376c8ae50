/* A list of texts that belong to someone else. The list grows by APPEND, and its user frees `items`. */
#ifndef BITFLOOR_WORDS_H
#define BITFLOOR_WORDS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char **items;
    size_t count;
} words;

/* Returns whether the list has this text. The search is linear; key_index.h suits long lists. */
bool has_word(words list, const char *word);

/* Returns the texts with a separator between them, as kept text, and frees the list's `items`. */
const char *joined(words parts, const char *separator);

#endif
