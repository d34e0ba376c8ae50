/* A hash table that numbers keys from 0, in the order in which they are first added. A key is any bytes, and
 * is copied. Callers keep what belongs to each key in an array of their own, at the key's number. */
#ifndef BITFLOOR_KEY_INDEX_H
#define BITFLOOR_KEY_INDEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define NO_KEY SIZE_MAX

/* An empty index is {0}. */
typedef struct {
    size_t count;
    char *keys;        /* all keys, end to end */
    size_t *key_ends;  /* where each key ends in `keys` */
    size_t capacity;   /* of `keys`, in bytes */
    size_t *slots;     /* 0 for an empty slot, or else a key's number plus 1 */
    size_t slot_count; /* a power of two, at least twice `count` */
} key_index;

/* Returns the key's number. A new key gets the number that index->count had before the call. */
size_t add_key(key_index *index, const void *key, size_t size);

/* Returns the key's number, or NO_KEY. */
size_t find_key(const key_index *index, const void *key, size_t size);

/* Frees the index and leaves it empty. */
void free_key_index(key_index *index);

/* Adds a key, and returns whether the key was new. */
static inline bool add_new_key(key_index *index, const void *key, size_t size) {
    size_t count_before = index->count;
    return add_key(index, key, size) == count_before;
}

/* Versions of add_new_key, add_key and find_key for a key that is a C string. */
static inline bool add_new_text_key(key_index *index, const char *key) {
    return add_new_key(index, key, strlen(key));
}

static inline size_t add_text_key(key_index *index, const char *key) {
    return add_key(index, key, strlen(key));
}

static inline size_t find_text_key(const key_index *index, const char *key) {
    return find_key(index, key, strlen(key));
}

#endif
