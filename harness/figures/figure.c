#include "harness/figures/figure.h"

#include <ctype.h>
#include <stdlib.h>

#include "common/memory.h"
#include "harness/contenders/contenders.h"
#include "harness/figures/gnuplot.h"
#include "harness/results/wording.h"

bool open_gallery(const arguments *given, gallery *drawn) {
    size_t chosen = 0;
    if (!option_choice(given, OPTION_THEME, theme_names, &chosen)) return false;
    *drawn = (gallery){.folder = format_text("%s/figures", option_text(given, OPTION_OUT)),
                       .colours = &themes[chosen],
                       .names = given->options[OPTION_NAME],
                       .titles = given->options[OPTION_TITLE]};
    return make_folder(drawn->folder);
}

void free_gallery(gallery *drawn) {
    for (size_t i = 0; i < drawn->count; i++) {
        drawn_figure *one = &drawn->items[i];
        char *texts[] = {one->name, one->title, one->subject, one->svg};
        for (size_t t = 0; t < COUNT_OF(texts); t++) free(texts[t]);
    }
    free(drawn->items);
    free(drawn->folder);
}

static bool is_taken(const gallery *home, const char *name) {
    for (size_t i = 0; i < home->count; i++)
        if (strcmp(home->items[i].name, name) == 0) return true;
    return false;
}

/* Only lower-case letters, digits and hyphens, so that it is safe in a script and on any file system. */
static char *file_name(const gallery *home, const char *kind, const char *of) {
    char stem[100];
    snprintf(stem, sizeof stem, "%s-%.60s", kind, of);
    size_t length = 0;
    for (const char *at = stem; *at; at++) {
        if ((uint8_t)*at < 0x80 && isalnum((uint8_t)*at))
            stem[length++] = (char)tolower((uint8_t)*at);
        else if (length > 0 && stem[length - 1] != '-')
            stem[length++] = '-';
    }
    stem[length - (length > 0 && stem[length - 1] == '-')] = '\0';
    const char *name = stem;
    for (size_t copy = 2; is_taken(home, name); copy++) name = say("%s-%zu", stem, copy);
    return format_text("%s", name);
}

void start_figure(figure *it, gallery *home, const char *kind, const char *of, const char *subject,
                  char *title) {
    *it = (figure){.home = home, .colours = home->colours, .cursor = MARGIN};
    char *name = file_name(home, kind, of);
    if (text_for(home->titles, name)) {
        free(title);
        title = format_text("%s", text_for(home->titles, name));
    }
    it->about = (drawn_figure){.name = name, .title = title, .subject = format_text("%s", subject)};
    fputs("# kind\tpanel\tx\ty\tx2\ty2\tcolour\tstyle\ttext\n",
          start_draft(&it->data, home->folder, say("%s.tsv", it->about.name)));
    add_lines(it, TITLE, it->colours->ink, title);
}

const char *codec_label(figure *it, const char *spec) {
    const char *name = codec_name(it->home->names, spec);
    if (strcmp(name, fitted_name(spec)) != 0 && !has_word(it->codecs, spec)) APPEND(it->codecs, spec);
    return name;
}

const char *dataset_label(figure *it, const char *dataset) {
    const char *name = dataset_name(it->home->names, dataset);
    if (name != dataset && !has_word(it->datasets, dataset)) APPEND(it->datasets, dataset);
    return fitted_name(name);
}

static void put_row(figure *it, const char *kind, size_t panel, spot from, spot to, uint32_t colour,
                    unsigned style, const char *text) {
    fprintf(it->data.out, "%s\t%zu\t%.7g\t%.7g\t%.7g\t%.7g\t0x%06X\t%u\t", kind, panel, from.x, from.y, to.x,
            to.y, colour, style);
    write_gnuplot_text(it->data.out, text);
    fputc('\n', it->data.out);
}

void put_text(figure *it, lettering kind, spot at, uint32_t colour, const char *text) {
    if (*text) put_row(it, lettering_name(kind), PAGE, at, at, colour, 0, text);
}

void put_point(figure *it, size_t panel, spot at, uint32_t colour, unsigned shape, const char *name) {
    put_row(it, "point", panel, at, at, colour, shape, name);
}

void put_small_point(figure *it, size_t panel, spot at, uint32_t colour, unsigned shape, const char *name) {
    put_row(it, "speck", panel, at, at, colour, shape, name);
}

void put_box(figure *it, size_t panel, spot from, spot to, uint32_t colour, const char *name) {
    put_row(it, "box", panel, from, to, colour, 0, name);
}

void put_line(figure *it, size_t panel, stroke kind, spot from, spot to, uint32_t colour) {
    static const char *const names[] = {
        [LINE] = "line", [DASHED] = "dashed", [DOTTED] = "dotted", [LEADER] = "leader"};
    put_row(it, names[kind], panel, from, to, colour, 0, "");
}

void add_lines(figure *it, lettering kind, uint32_t colour, const char *text) {
    while (*text) {
        size_t length = line_length(text, kind, FIGURE_WIDTH - 2 * MARGIN);
        char *line = format_text("%.*s", (int)length, text);
        put_text(it, kind, (spot){MARGIN, it->cursor + line_height(kind) / 2}, colour, line);
        free(line);
        it->cursor += line_height(kind);
        text += length + strspn(text + length, " ");
    }
    it->cursor += 4;
}

void add_legend(figure *it, cells shown, bool as_points) {
    bool present[FAMILY_COUNT] = {false};
    for (size_t i = 0; i < shown.count; i++)
        present[family_of(shown.items[i].family, shown.items[i].codec)] = true;
    spot at = {MARGIN + 5, it->cursor + 9};
    for (bf_family family = 0; family < FAMILY_COUNT; family++) {
        if (!present[family]) continue;
        put_point(it, PAGE, at, it->colours->families[family],
                  family_shape(as_points ? family : FAMILY_BYTES, true), "");
        put_text(it, LABEL, (spot){at.x + 9, at.y}, it->colours->faint, family_title(family));
        at.x += text_width(family_title(family), LABEL) + 28;
    }
    it->cursor += 24;
}

size_t add_panel(figure *it, const char *y_title, double height) {
    enum { ROOM_FOR_TICS = 30 };
    if (y_title) add_lines(it, STRONG, it->colours->ink, y_title);
    it->tops[it->panels] = it->y.to = it->cursor + 4;
    it->bottoms[it->panels] = it->y.from = it->y.to + height;
    it->cursor = it->y.from + ROOM_FOR_TICS;
    return ++it->panels;
}

void add_x_title(figure *it, const char *text) {
    put_text(it, CENTRE, (spot){(it->x.from + it->x.to) / 2, it->cursor + 7}, it->colours->ink, text);
    it->cursor += 18;
}

/* The codecs in blocks share one entry. */
static void add_specs(figure *it) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out) out_of_memory();
    const char *between = "Specs: ";
    bool has_blocks = false;
    for (size_t i = 0; i < it->datasets.count; i++, between = "; ")
        fprintf(out, "%s“%s” is %s", between, dataset_label(it, it->datasets.items[i]),
                it->datasets.items[i]);
    for (size_t i = 0; i < it->codecs.count; i++, between = "; ") {
        const char *spec = it->codecs.items[i];
        bool is_in_blocks = strstr(spec, ":index=") && !text_for(it->home->names, spec);
        if (!is_in_blocks)
            fprintf(out, "%s“%s” is %s", between, codec_label(it, spec), spec);
        else if (!has_blocks)
            fprintf(out, "%s“in blocks of N” is index=N", between);
        has_blocks |= is_in_blocks;
    }
    if (*between == ';') fputc('.', out);
    if (fclose(out) != 0) out_of_memory();
    if (*text) add_lines(it, LABEL, it->colours->faint, text);
    free(text);
    free(it->codecs.items);
    free(it->datasets.items);
}

bool finish_figure(figure *it, const char *caption, blocks origin) {
    char *from = origin.count ? origin_text(origin) : NULL,
         *text = format_text("%s %s", caption, from ? from : "");
    it->cursor += 8;
    add_lines(it, LABEL, it->colours->faint, text);
    add_specs(it);
    it->cursor += MARGIN - 8;
    free(from);
    free(text);
    bool ok = render_figure(it);
    APPEND(*it->home, it->about);
    return ok;
}
