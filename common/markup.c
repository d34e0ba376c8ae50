#include "common/markup.h"

#include <ctype.h>
#include <string.h>

#include "common/message.h"

void write_html_text(FILE *out, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
    }
}

/* Angle brackets become entities, since some renderers ignore a backslash before them. */
void write_markdown_text(FILE *out, const char *text) {
    for (const char *at = text; *at; at++) {
        bool starts_link = (at[0] == ':' && at[1] == '/') ||
                           (*at == '.' && at - text >= 3 && strncmp(at - 3, "www", 3) == 0);
        if (strchr("<>&", *at))
            fputs(*at == '<' ? "&lt;" : *at == '>' ? "&gt;" : "&amp;", out);
        else
            fprintf(out, "%s%c", starts_link || strchr("\\`*_[]|#~$@", *at) ? "\\" : "", *at);
    }
}

/* Asterisks make text bold only if no space is next to them on the inside, so the spaces at both ends are
 * left out. A table would not show them anyway. */
void write_markdown_cell(FILE *out, const char *text, bool is_bold) {
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ') length--;
    const char *asterisks = is_bold && length > 0 ? "**" : "";
    fprintf(out, "| %s", asterisks);
    write_markdown_text(out, keep_text(text, length));
    fprintf(out, "%s ", asterisks);
}

/* Returns the text in the quotes $'...', in which bash, zsh and recent POSIX shells read \ooo as one byte. */
static const char *with_escapes(const char *text) {
    const char *word = "$'";
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        word = *at < ' ' || *at > '~' || strchr("'\\", *at) ? say("%s\\%03o", word, *at)
                                                            : say("%s%c", word, *at);
    return say("%s'", word);
}

const char *shell_word(const char *text) {
    if (strcmp(printable(text), text) != 0) return with_escapes(text);
    bool is_plain = *text;
    for (const char *at = text; *at; at++)
        is_plain = is_plain && (isalnum((unsigned char)*at) || strchr("/._-+:,", *at));
    if (is_plain) return say("%s", text);
    const char *word = "'";
    for (const char *quote; (quote = strchr(text, '\'')); text = quote + 1)
        word = say("%s%.*s'\\''", word, (int)(quote - text), text);
    return say("%s%s'", word, text);
}
