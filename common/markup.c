#include "common/markup.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "common/memory.h"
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

char *shell_word(const char *text) {
    bool plain = *text;
    for (const char *at = text; *at; at++)
        plain = plain && (isalnum((unsigned char)*at) || strchr("/._-+:,", *at));
    char *word = allocate(4 * strlen(text) + 3, 1), *end = stpcpy(word, plain ? "" : "'");
    for (; *text; text++) end = stpcpy(end, *text == '\'' ? "'\\''" : (char[]){*text, '\0'});
    stpcpy(end, plain ? "" : "'");
    make_printable(word);
    return word;
}
