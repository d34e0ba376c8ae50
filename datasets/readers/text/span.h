/* A piece of the text in hand, and tests of its bytes. */
#ifndef BITFLOOR_TEXT_SPAN_H
#define BITFLOOR_TEXT_SPAN_H

#include <strings.h>

#include "common/integers.h"

typedef struct {
    const uint8_t *at;
    size_t size;
} text_span;

static inline bool is_digit(uint8_t byte) {
    return (unsigned)(byte - '0') < 10;
}
static inline bool is_letter(uint8_t byte) {
    return (unsigned)((byte | 0x20) - 'a') < 26;
}
static inline bool is_blank(uint8_t byte) {
    return byte == ' ' || byte == '\t' || byte == '\r';
}
static inline bool is_one_of(uint8_t byte, const char *set) {
    for (; *set; set++)
        if (byte == (uint8_t)*set) return true;
    return false;
}

static inline text_span after_first(text_span text, size_t size) {
    return (text_span){text.at + size, text.size - size};
}

static inline text_span trimmed(text_span text) {
    while (text.size > 0 && is_blank(text.at[text.size - 1])) text.size--;
    while (text.size > 0 && is_blank(*text.at)) text = after_first(text, 1);
    return text;
}

static inline bool are_equal(text_span one, text_span other) {
    return one.size == other.size &&
           (one.size == 0 || (*one.at == *other.at && memcmp(one.at, other.at, one.size) == 0));
}

static inline bool is_word(text_span text, const char *word) {
    return are_equal(text, (text_span){(const uint8_t *)word, strlen(word)});
}

/* In any letter case. */
static inline bool starts_with(text_span text, const char *start) {
    size_t size = strlen(start);
    return text.size >= size && (size == 0 || ((*text.at | 0x20) == (*start | 0x20) &&
                                               strncasecmp((const char *)text.at, start, size) == 0));
}

/* In any letter case. */
static inline bool is_named(text_span cell, const char *name) {
    return cell.size == strlen(name) && starts_with(cell, name);
}

/* 16 for a byte that is none. */
static inline unsigned hex_digit(uint8_t byte) {
    unsigned letter = (unsigned)((byte | 0x20) - 'a');
    return is_digit(byte) ? (unsigned)(byte - '0') : letter < 6 ? letter + 10 : 16;
}

#endif
