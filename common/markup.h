/* Escapes users' text, so that it never acts as markup or as code. */
#ifndef BITFLOOR_MARKUP_H
#define BITFLOOR_MARKUP_H

#include <stdbool.h>
#include <stdio.h>

/* Writes text for an HTML element or a quoted attribute. */
void write_html_text(FILE *out, const char *text);

/* Writes text for a Markdown paragraph or table cell. A URL in the text does not become a link. */
void write_markdown_text(FILE *out, const char *text);

/* Writes a cell of a Markdown table, with the bar before it: "| text ". */
void write_markdown_cell(FILE *out, const char *text, bool is_bold);

/* Returns the text as one printable word for a shell, in quotes if it needs them. The result is kept text. */
const char *shell_word(const char *text);

#endif
