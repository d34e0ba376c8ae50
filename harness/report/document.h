/* One document, written as Markdown and as HTML at once. All text is escaped. */
#ifndef BITFLOOR_DOCUMENT_H
#define BITFLOOR_DOCUMENT_H

#include "common/message.h"
#include "harness/figures/figure.h"
#include "harness/system/output.h"

typedef struct {
    draft files[2];
    FILE *markdown, *html;
    const char *alignment; /* of the open table */
    size_t column, sections;
} document;

void start_document(document *page, const char *folder, const char *title, const char *theme_name);
bool save_document(document *page);

void add_heading(document *page, int level, const char *text);

/* Links to the sections, which must then come in this order. */
void add_contents(document *page, words titles);

/* In HTML it is folded. The remark may be empty. */
void start_section(document *page, const char *title, const char *remark);
void end_section(document *page);

PRINTF_LIKE(2) void add_paragraph(document *page, const char *format, ...);

void add_figure(document *page, const drawn_figure *one);

/* Each figure of the gallery that is on this subject. */
void add_figures(document *page, const gallery *drawn, const char *subject);

/* `alignment` has a letter for each column: 'l' for a name, 'r' for a number, 'p' for prose. A row ends with
 * its last column. */
void start_table(document *page, const char *alignment, const char *const *headings);
void add_text(document *page, const char *text);
void add_number(document *page, const char *text, double sort_key);
void end_table(document *page);

#endif
