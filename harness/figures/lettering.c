#include "harness/figures/lettering.h"

#include "common/integers.h"

static const struct {
    const char *name;
    double size;
    bool bold;
} kinds[] = {
    [TITLE] = {"title", 16, true},      [NOTE] = {"note", 12, false},    [LABEL] = {"label", 11, false},
    [STRONG] = {"strong", 11, true},    [RIGHT] = {"right", 11, false},  [CENTRE] = {"centre", 11, false},
    [SLANTED] = {"slanted", 11, false}, [SMALL] = {"small", 9.5, false},
};

const char *lettering_name(lettering kind) {
    return kinds[kind].name;
}

double line_height(lettering kind) {
    return kinds[kind].size + 4;
}

static bool continues_character(char byte) {
    return ((uint8_t)byte & 0xC0) == 0x80;
}

/* Beyond ASCII, a character counts as the widest of its size in UTF-8. */
static double advance(char byte, lettering kind) {
    static const uint8_t percent_of_size[] = {
        28, 28, 36, 56, 56, 89, 67, 20, 34,  34, 39, 59, 28, 34, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56,
        56, 56, 28, 28, 59, 59, 59, 56, 102, 67, 67, 73, 73, 67, 62, 78, 73, 28, 50, 67, 56, 84, 73, 78,
        67, 78, 73, 67, 62, 73, 67, 95, 67,  67, 62, 28, 28, 28, 47, 56, 34, 56, 56, 50, 56, 56, 28, 56,
        56, 23, 23, 50, 23, 84, 56, 56, 56,  56, 34, 50, 28, 56, 50, 73, 50, 50, 50, 34, 26, 34, 59};
    if (continues_character(byte)) return 0;
    size_t index = (size_t)((uint8_t)byte - ' ');
    double percent = index < COUNT_OF(percent_of_size) ? percent_of_size[index]
                     : (uint8_t)byte < 0xE0            ? 80
                                                       : 110;
    return (percent + (kinds[kind].bold ? 6 : 1)) * kinds[kind].size / 100;
}

double text_width(const char *text, lettering kind) {
    double width = 0;
    for (; *text; text++) width += advance(*text, kind);
    return width;
}

size_t line_length(const char *text, lettering kind, double width) {
    size_t length = 0, last_space = 0;
    for (; text[length]; length++) {
        if (text[length] == ' ') last_space = length;
        width -= advance(text[length], kind);
        if (width < 0 && length > 0 && !continues_character(text[length]))
            return last_space ? last_space : length;
    }
    return length;
}

const char *fitted_name(const char *name) {
    size_t length = strlen(name);
    const char *fitted = say("%s", name);
    for (size_t kept = MIN(length / 2, 50); text_width(fitted, STRONG) > WIDEST_NAME; kept--) {
        size_t head = kept, tail = length - kept;
        while (head > 0 && continues_character(name[head])) head--;
        while (continues_character(name[tail])) tail++;
        fitted = say("%.*s…%s", (int)head, name, name + tail);
    }
    return fitted;
}
