#include "common/message.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common/integers.h"

enum { LONGEST_MESSAGE = 4096 };

static char last_failure[LONGEST_MESSAGE];

void set_failure(const char *format, ...) {
    char text[LONGEST_MESSAGE];
    FORMAT_INTO(text, format);
    make_printable(text);
    memcpy(last_failure, text, strlen(text) + 1);
}

const char *failure(void) {
    return last_failure;
}

void note(const char *format, ...) {
    char text[LONGEST_MESSAGE];
    FORMAT_INTO(text, format);
    make_printable(text);
    fprintf(stderr, "%s\n", text);
}

phrase say(const char *format, ...) {
    phrase said;
    FORMAT_INTO(said.text, format);
    return said;
}

phrase grouped(double number) {
    phrase digits = say("%.0f", number), result = {{0}};
    size_t length = strlen(digits.text), at = 0;
    for (size_t i = 0; i < length && at + 2 < sizeof result.text; i++) {
        if (i > (number < 0) && (length - i) % 3 == 0) result.text[at++] = ',';
        result.text[at++] = digits.text[i];
    }
    return result;
}

phrase counted(size_t count, const char *noun) {
    return say("%s %s%s", grouped((double)count).text, noun, count == 1 ? "" : "s");
}

phrase excerpt(const void *text, size_t length) {
    enum { LONGEST = 70 };
    phrase shown = {{0}};
    memcpy(shown.text, text, MIN(length, LONGEST));
    for (size_t i = 0; i < MIN(length, LONGEST); i++)
        if (!shown.text[i]) shown.text[i] = '?';
    if (length > LONGEST) memcpy(shown.text + LONGEST, "...", 3);
    make_printable(shown.text);
    return shown;
}

/* The size of the printable character that starts here, or 0. */
static size_t character_size(const unsigned char *at) {
    if (*at < 0x80) return *at >= ' ' && *at != 0x7F;
    size_t size = *at >= 0xF8 ? 0 : *at >= 0xF0 ? 4 : *at >= 0xE0 ? 3 : *at >= 0xC0 ? 2 : 0;
    uint32_t code = *at & 0x7FU >> size;
    for (size_t i = 1; i < size; i++) {
        if ((at[i] & 0xC0) != 0x80) return 0;
        code = code << 6 | (at[i] & 0x3FU);
    }
    static const uint32_t least[] = {0, 0, 0xA0, 0x800, 0x10000};
    bool forbidden = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
    return code < least[size] || forbidden ? 0 : size;
}

void make_printable(char *text) {
    while (*text) {
        size_t size = character_size((const unsigned char *)text);
        if (size == 0) *text = '?';
        text += MAX(size, 1);
    }
}
