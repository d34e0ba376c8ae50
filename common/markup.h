/* Users' text stays text, wherever it is written. */
#ifndef BITFLOOR_MARKUP_H
#define BITFLOOR_MARKUP_H

#include <stdio.h>

void write_html_text(FILE *out, const char *text);
void write_markdown_text(FILE *out, const char *text);

/* One word for a POSIX shell; the caller frees it. */
char *shell_word(const char *text);

#endif
