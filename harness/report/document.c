#include "harness/report/document.h"

#include <math.h>
#include <stdarg.h>

#include "common/markup.h"
#include "harness/system/files.h"

/* Writes markup, which is not escaped, to each of the two files. */
static void write_markup(document *page, const char *markdown, const char *html) {
    fputs(markdown, page->markdown);
    fputs(html, page->html);
}

/* Writes the same text to both files, escaped for each. */
static void write_text(document *page, const char *text) {
    write_markdown_text(page->markdown, text);
    write_html_text(page->html, text);
}

void start_document(document *page, const char *folder, const char *title, const char *theme_name) {
    *page = (document){0};
    page->markdown = start_draft(&page->files[0], folder, "report.md");
    page->html = start_draft(&page->files[1], folder, "report.html");
    fprintf(page->html,
            "<!DOCTYPE html>\n<html lang=\"en\" class=\"%s\">\n<head>\n<meta charset=\"utf-8\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>%s</title>\n"
            "<style>\n%s</style>\n</head>\n<body>\n",
            theme_name, title, resource("report.css"));
    add_heading(page, 1, title);
}

bool save_document(document *page) {
    fprintf(page->html, "<script>\n%s</script>\n</body>\n</html>\n", resource("report.js"));
    return save_drafts(page->files, 2);
}

void add_heading(document *page, int level, const char *text) {
    write_markup(page, say("%.*s ", level, "###"), say("<h%d>", level));
    write_text(page, text);
    write_markup(page, "\n\n", say("</h%d>\n", level));
}

void add_contents(document *page, words titles) {
    add_heading(page, 2, "Contents");
    write_markup(page, "", "<nav><ul>\n");
    for (size_t i = 1; i <= titles.count; i++) {
        write_markup(page, "- [", say("<li><a href=\"#part-%zu\">", i));
        write_text(page, titles.items[i - 1]);
        write_markup(page, say("](#part-%zu)\n", i), "</a></li>\n");
    }
    write_markup(page, "\n", "</ul></nav>\n");
}

void start_section(document *page, const char *title, const char *summary) {
    size_t number = ++page->section_count;
    write_markup(page, say("<a id=\"part-%zu\"></a>\n\n## ", number),
                 say("<details id=\"part-%zu\"><summary><h2>", number));
    write_text(page, title);
    write_markup(page, "\n\n", "</h2> <span>");
    write_html_text(page->html, summary);
    write_markup(page, "", "</span></summary>\n");
}

void end_section(document *page) {
    write_markup(page, "", "</details>\n");
}

void add_paragraph(document *page, const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    const char *text = say_list(format, rest);
    va_end(rest);
    write_markup(page, "", "<p>");
    write_text(page, text);
    write_markup(page, "\n\n", "</p>\n");
}

void add_warning_paragraph(document *page, const char *text) {
    write_markup(page, "**", "<p><strong>");
    write_text(page, text);
    write_markup(page, "**\n\n", "</strong></p>\n");
}

/* Spaces are escaped too, because a space ends a URL in the attribute srcset. */
static void write_data_url(FILE *out, const char *svg) {
    fputs("data:image/svg+xml,", out);
    for (const unsigned char *at = (const unsigned char *)svg; *at; at++)
        fprintf(out, *at <= ' ' || *at > '~' || strchr("\"#%&<>", *at) ? "%%%02X" : "%c", *at);
}

/* The HTML page contains the picture as a data URL. Unlike inline SVG, an image cannot run scripts, and its
 * ids cannot clash with those of other pictures. A small screen gets the narrow layout. */
void add_figure(document *page, const finished_figure *picture) {
    if (!picture->svg) return;
    fputs("<figure><picture>", page->html);
    if (picture->narrow_svg) {
        fputs("<source media=\"(max-width: 600px)\" srcset=\"", page->html);
        write_data_url(page->html, picture->narrow_svg);
        fputs("\">", page->html);
    }
    write_markup(page, "![", "<img alt=\"");
    write_text(page, picture->title);
    write_markup(page, say("](figures/%s.svg)\n\n", picture->name), "\" src=\"");
    write_data_url(page->html, picture->svg);
    fputs("\"></picture></figure>\n", page->html);
}

void add_figures(document *page, const figure_gallery *gallery, const char *subject) {
    const finished_figure *figures = NULL;
    size_t count = figures_on(gallery, subject, &figures);
    for (size_t i = 0; i < count; i++) add_figure(page, &figures[i]);
}

static const char *column_class(const document *page, size_t column) {
    char letter = page->alignment[column];
    return letter == 'r' ? " class=\"number\"" : letter == 'p' ? " class=\"prose\"" : "";
}

void start_table(document *page, const char *alignment, const char *const *headings) {
    page->alignment = alignment;
    page->column = 0;
    write_markup(page, "|", "<div class=\"table\"><table>\n<thead><tr>");
    for (size_t i = 0; alignment[i]; i++) {
        write_markup(page, " ", say("<th%s><button>", column_class(page, i)));
        write_text(page, headings[i]);
        write_markup(page, " |", "</button></th>");
    }
    write_markup(page, "\n|", "</tr></thead>\n<tbody>\n");
    for (size_t i = 0; alignment[i]; i++) fputs(alignment[i] == 'r' ? " ---: |" : " --- |", page->markdown);
    fputc('\n', page->markdown);
}

void add_number_cell(document *page, const char *text, double sort_key) {
    const char *key = isfinite(sort_key) ? say(" data-key=\"%.12g\"", sort_key) : "";
    write_markdown_cell(page->markdown, text, page->is_bold);
    fprintf(page->html, "%s<td%s%s>%s", page->column == 0 ? "<tr>" : "", column_class(page, page->column),
            key, page->is_bold ? "<strong>" : "");
    write_html_text(page->html, text);
    fputs(page->is_bold ? "</strong></td>" : "</td>", page->html);
    if (page->alignment[++page->column]) return;
    page->column = 0;
    write_markup(page, "|\n", "</tr>\n");
}

void add_text_cell(document *page, const char *text) {
    add_number_cell(page, text, NAN);
}

void end_table(document *page) {
    assert(page->column == 0);
    write_markup(page, "\n", "</tbody>\n</table></div>\n");
}
