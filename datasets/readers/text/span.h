/* Spans of text in a source's window, and tests of their bytes. The tests ignore the locale. */
#ifndef BITFLOOR_TEXT_SPAN_H
#define BITFLOOR_TEXT_SPAN_H

#include <strings.h>

#include "common/integers.h"

/* Bytes that the span does not own. A span into a window is valid until the window is next filled. */
typedef struct {
    const uint8_t *at;
    size_t size;
} text_span;

/* Returns whether the byte is an ASCII digit. */
static inline bool is_digit(uint8_t byte) {
    return (unsigned)(byte - '0') < 10;
}

/* Returns whether the byte is an ASCII letter. */
static inline bool is_letter(uint8_t byte) {
    return (unsigned)((byte | 0x20) - 'a') < 26;
}

/* Returns whether the byte is a space, a tab or a CR. */
static inline bool is_blank(uint8_t byte) {
    return byte == ' ' || byte == '\t' || byte == '\r';
}

/* Returns whether the byte occurs in `set`. Unlike strchr, it never matches a zero byte. */
static inline bool is_one_of(uint8_t byte, const char *set) {
    for (; *set; set++)
        if (byte == (uint8_t)*set) return true;
    return false;
}

/* Returns the text without its first `size` bytes, which it must have. */
static inline text_span drop_prefix(text_span text, size_t size) {
    return (text_span){text.at + size, text.size - size};
}

/* Returns the text without blanks at either end. */
static inline text_span trimmed(text_span text) {
    while (text.size > 0 && is_blank(text.at[text.size - 1])) text.size--;
    while (text.size > 0 && is_blank(*text.at)) text = drop_prefix(text, 1);
    return text;
}

/* Returns the number of decimal digits in the text. */
static inline size_t digits_in(text_span text) {
    size_t digits = 0;
    for (size_t i = 0; i < text.size; i++) digits += is_digit(text.at[i]);
    return digits;
}

/* Returns whether two spans have the same bytes. */
static inline bool spans_equal(text_span left, text_span right) {
    return left.size == right.size &&
           (left.size == 0 || (*left.at == *right.at && memcmp(left.at, right.at, left.size) == 0));
}

/* Returns whether the text is exactly this word. */
static inline bool equals_word(text_span text, const char *word) {
    return spans_equal(text, (text_span){(const uint8_t *)word, strlen(word)});
}

/* Returns whether the text starts with `start`, ignoring letter case. */
static inline bool starts_with(text_span text, const char *start) {
    size_t size = strlen(start);
    return text.size >= size && (size == 0 || ((*text.at | 0x20) == ((uint8_t)*start | 0x20) &&
                                               strncasecmp((const char *)text.at, start, size) == 0));
}

/* Returns whether the cell is this name, ignoring letter case. */
static inline bool equals_ignoring_case(text_span cell, const char *name) {
    return cell.size == strlen(name) && starts_with(cell, name);
}

/* A comparison of a text with a word: equals_word, equals_ignoring_case or starts_with. */
typedef bool word_test(text_span text, const char *word);

/* Returns whether `test` accepts the text with any of `count` words. */
BF_INLINE bool matches_any(text_span text, word_test *test, const char *const *word_list, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (test(text, word_list[i])) return true;
    return false;
}

/* Calls matches_any with a whole array of words. */
#define MATCHES_ANY(text, test, word_array) matches_any(text, test, word_array, COUNT_OF(word_array))

/* Returns whether the text starts with an opening bracket and ends with a closing one. */
static inline bool is_in_brackets(text_span text) {
    return text.size >= 2 && is_one_of(*text.at, "[{(") && is_one_of(text.at[text.size - 1], "]})");
}

/* Returns the text without its first and last byte, which are usually brackets or quotes. */
static inline text_span drop_ends(text_span text) {
    assert(text.size >= 2);
    return (text_span){text.at + 1, text.size - 2};
}

/* Returns the value of a hex digit, or 16 for any other byte. */
static inline unsigned hex_digit(uint8_t byte) {
    unsigned letter = (unsigned)((byte | 0x20) - 'a');
    return is_digit(byte) ? (unsigned)(byte - '0') : letter < 6 ? letter + 10 : 16;
}

#endif
