/* Writes one document as report.md and as report.html at once. All text that is passed in is escaped for both
 * formats, so it may come from users. */
#ifndef BITFLOOR_DOCUMENT_H
#define BITFLOOR_DOCUMENT_H

#include "harness/figures/figure.h"

/* A document must stay at its address until it is saved. */
typedef struct {
    draft files[2];
    FILE *markdown, *html; /* the streams of those two drafts */
    size_t section_count;
    const char *alignment; /* of the open table */
    size_t column;         /* of the open table's next cell */
    bool is_bold;          /* the caller sets this while it adds cells in bold type */
} document;

/* Starts a document with its title as the first heading. Neither `title` nor `theme_name` may be users'
 * text. */
void start_document(document *page, const char *folder, const char *title, const char *theme_name);

/* Saves both files, or fails and saves neither. */
bool save_document(document *page);

/* Adds a heading of level 1 to 3. */
void add_heading(document *page, int level, const char *text);

/* Adds a table of contents. The sections must follow in the order of these titles. */
void add_contents(document *page, words titles);

/* Starts a section. In HTML the section is folded, and `summary` stands beside its title. */
void start_section(document *page, const char *title, const char *summary);

/* Ends the open section. */
void end_section(document *page);

/* Adds a paragraph, formatted as printf does. */
PRINTF_LIKE(2) void add_paragraph(document *page, const char *format, ...);

/* Adds a paragraph in bold type. */
void add_warning_paragraph(document *page, const char *text);

/* Adds a figure, unless gnuplot was missing and the figure has no picture. */
void add_figure(document *page, const finished_figure *picture);

/* Adds every figure of the gallery that is on this subject. */
void add_figures(document *page, const figure_gallery *gallery, const char *subject);

/* Starts a table. `alignment` has a letter for each column: 'l' for a name, 'r' for a number, and 'p' for
 * prose, which may wrap. The cells are then added in reading order, and a row ends after its last column. */
void start_table(document *page, const char *alignment, const char *const *headings);

/* Adds a cell that the HTML page sorts by its text. */
void add_text_cell(document *page, const char *text);

/* Adds a cell that the HTML page sorts by a number. */
void add_number_cell(document *page, const char *text, double sort_key);

/* Ends the open table, whose last row must be complete. */
void end_table(document *page);

#endif
