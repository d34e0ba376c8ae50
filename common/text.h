/* Text for messages, labels and result files.
 *
 * Every function here returns *kept* text: it has any length, is never changed, and lasts until the program
 * ends, so that nobody owns or frees it. Equal texts are stored once. Do not make kept text for every value
 * or line of an input, since the memory would then grow with the input. All functions may be called from any
 * thread. */
#ifndef BITFLOOR_TEXT_H
#define BITFLOOR_TEXT_H

#include <stdarg.h>

#include "common/integers.h"

/* Formats text as printf and vprintf do. */
__attribute__((returns_nonnull)) PRINTF_LIKE(1) const char *say(const char *format, ...);
__attribute__((returns_nonnull, format(printf, 1, 0))) const char *say_list(const char *format, va_list rest);

/* Returns a kept copy of `length` bytes, which must not hold a zero byte. */
__attribute__((returns_nonnull)) const char *keep_text(const char *bytes, size_t length);

/* Returns `list`, `separator` and `item` joined together, or only `item` if `list` is empty. */
const char *append_item(const char *list, const char *separator, const char *item);

/* Rounds a number to an integer and groups its digits: "1,234,567". */
const char *grouped(double number);

/* Groups the digits of an integer that may be too large for a double to hold exactly. */
const char *exactly(uint64_t number);

/* Returns a count with its noun in the singular or plural: "1 list", "2,000 lists". */
const char *counted(uint64_t count, const char *noun);

/* Returns the text with '?' in place of each control character and each byte that is not UTF-8. */
const char *printable(const char *text);

/* Returns the start of some input, made printable, for quoting in a message. "..." marks a cut. */
const char *excerpt(const void *bytes, size_t length);

/* Frees all kept text, the last failure's included. Only a fuzz target needs this, between two inputs. */
void forget_kept_text(void);

/* ---- Functions that keep nothing ---- */

/* Changes the text in place as printable() would. */
void make_printable(char *text);

/* Returns whether a byte of UTF-8 belongs to a character that began at an earlier byte. */
static inline bool continues_character(char byte) {
    return ((uint8_t)byte & 0xC0) == 0x80;
}

/* Returns the largest length of at most `limit` bytes that does not cut a UTF-8 character in two. */
size_t whole_characters(const char *text, size_t length, size_t limit);

/* Returns the number of UTF-8 characters, which is the width of most text in a terminal. */
size_t character_count(const char *text);

/* Returns a hash of some bytes, for hash tables. It is never stored. */
uint64_t hash_text(const char *bytes, size_t length);

#endif
