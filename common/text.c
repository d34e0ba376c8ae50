#include "common/text.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"

/* ---- The store of kept text ---- */

/* A hash table with linear probing, which is at most half full. */
static struct {
    pthread_mutex_t lock;
    char **slots;
    size_t slot_count, used;
} store = {.lock = PTHREAD_MUTEX_INITIALIZER};

uint64_t hash_text(const char *bytes, size_t length) {
    uint64_t hash = length;
    for (size_t at = 0; at < length; at += 8) {
        hash = (hash ^ load_le_upto((const uint8_t *)bytes + at, length - at)) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    return hash;
}

/* Returns the slot that holds the text, or the empty slot where the text belongs. */
static char **find_slot(const char *bytes, size_t length) {
    for (size_t at = hash_text(bytes, length);; at++) {
        char **slot = &store.slots[at & (store.slot_count - 1)];
        if (!*slot || (strncmp(*slot, bytes, length) == 0 && (*slot)[length] == '\0')) return slot;
    }
}

static void grow_store(void) {
    char **old_slots = store.slots;
    size_t old_count = store.slot_count;
    store.slot_count = MAX(2 * old_count, 256);
    store.slots = allocate(store.slot_count, sizeof *store.slots);
    for (size_t i = 0; i < old_count; i++)
        if (old_slots[i]) *find_slot(old_slots[i], strlen(old_slots[i])) = old_slots[i];
    free(old_slots);
}

const char *keep_text(const char *bytes, size_t length) {
    if (length == 0) return "";
    assert(!memchr(bytes, '\0', length));
    pthread_mutex_lock(&store.lock);
    if (2 * store.used >= store.slot_count) grow_store();
    char **slot = find_slot(bytes, length);
    if (!*slot) {
        *slot = memcpy(allocate(length + 1, 1), bytes, length);
        store.used++;
    }
    const char *kept = *slot;
    pthread_mutex_unlock(&store.lock);
    return kept;
}

void forget_kept_text(void) {
    for (size_t i = 0; i < store.slot_count; i++) free(store.slots[i]);
    free(store.slots);
    store.slots = NULL;
    store.slot_count = store.used = 0;
}

/* Keeps a text from malloc, and frees the original. */
static const char *keep_and_free(char *text) {
    const char *kept = keep_text(text, strlen(text));
    free(text);
    return kept;
}

/* ---- Formatting ---- */

const char *say_list(const char *format, va_list rest) {
    char *text;
    if (vasprintf(&text, format, rest) < 0) out_of_memory();
    return keep_and_free(text);
}

const char *say(const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    const char *text = say_list(format, rest);
    va_end(rest);
    return text;
}

const char *append_item(const char *list, const char *separator, const char *item) {
    return say("%s%s%s", list, *list ? separator : "", item);
}

/* Takes an integer in decimal from malloc, and returns it with a comma between its groups of digits. */
static const char *with_commas(char *number) {
    size_t length = strlen(number), sign = *number == '-';
    char *text = allocate(2 * length + 1, 1), *end = text;
    for (size_t i = 0; i < length; i++) {
        if (i > sign && (length - i) % 3 == 0) *end++ = ',';
        *end++ = number[i];
    }
    free(number);
    return keep_and_free(text);
}

const char *grouped(double number) {
    return with_commas(format_text("%.0f", number));
}

const char *exactly(uint64_t number) {
    return with_commas(format_text("%" PRIu64, number));
}

const char *counted(uint64_t count, const char *noun) {
    return say("%s %s%s", exactly(count), noun, count == 1 ? "" : "s");
}

/* ---- UTF-8 ---- */

/* Returns the size of the printable character that starts at `at`, or 0 if there is none. */
static size_t printable_size(const char *at) {
    uint8_t first = (uint8_t)*at;
    if (first < 0x80) return first >= ' ' && first != 0x7F;
    size_t size = first >= 0xF8 ? 0 : first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : first >= 0xC0 ? 2 : 0;
    uint32_t code = first & 0x7FU >> size;
    for (size_t i = 1; i < size; i++) {
        if (!continues_character(at[i])) return 0;
        code = code << 6 | ((uint8_t)at[i] & 0x3FU);
    }
    /* A smaller code has a shorter encoding, or is one of the control characters from 0x80 to 0x9F. */
    static const uint32_t smallest_code[] = {0, 0, 0xA0, 0x800, 0x10000};
    bool forbidden = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
    return code < smallest_code[size] || forbidden ? 0 : size;
}

void make_printable(char *text) {
    while (*text) {
        size_t size = printable_size(text);
        if (size == 0) *text = '?';
        text += MAX(size, 1);
    }
}

const char *printable(const char *text) {
    char *copy = format_text("%s", text);
    make_printable(copy);
    return keep_and_free(copy);
}

size_t whole_characters(const char *text, size_t length, size_t limit) {
    enum { LONGEST_CHARACTER = 4 };
    if (length <= limit) return length;
    size_t cut = limit;
    while (cut > 0 && limit - cut < LONGEST_CHARACTER - 1 && continues_character(text[cut])) cut--;
    return cut;
}

size_t character_count(const char *text) {
    size_t count = 0;
    for (; *text; text++) count += !continues_character(*text);
    return count;
}

const char *excerpt(const void *bytes, size_t length) {
    enum { LONGEST = 70 };
    const char *input = bytes;
    char shown[LONGEST + sizeof "..."] = "";
    size_t size = whole_characters(input, length, LONGEST);
    for (size_t i = 0; i < size; i++) shown[i] = (char)(input[i] ? input[i] : '?');
    if (size < length) memcpy(shown + size, "...", sizeof "...");
    make_printable(shown);
    return keep_text(shown, strlen(shown));
}
