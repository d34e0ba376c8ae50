#include "harness/figures/figure.h"

#include <ctype.h>
#include <stdlib.h>

#include "common/memory.h"
#include "harness/figures/gnuplot.h"
#include "harness/results/wording.h"
#include "harness/system/files.h"

bool open_gallery(const arguments *given, gallery *drawn) {
    size_t chosen = 0;
    if (!option_choice(given, "--theme", theme_names, &chosen)) return false;
    *drawn = (gallery){.folder = format_text("%s/figures", option_text(given, "--out")),
                       .colours = &themes[chosen],
                       .names = option_values(given, "--name"),
                       .titles = option_values(given, "--title")};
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
    free(drawn->stem_uses);
    free(drawn->first_of_subject);
    free_key_index(&drawn->subjects);
    free_key_index(&drawn->stems);
    free_key_index(&drawn->file_names);
}

/* Only lower-case letters, digits and hyphens, so that it is safe in a script and on any file system. */
static char *file_name(gallery *home, const char *kind, const char *of) {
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
    size_t known = home->stems.count, number = add_text_key(&home->stems, stem);
    if (number == known) {
        home->stem_uses = with_room(home->stem_uses, known, sizeof *home->stem_uses);
        home->stem_uses[number] = 0;
    }
    for (;;) {
        size_t uses = ++home->stem_uses[number], taken = home->file_names.count;
        const char *name = uses == 1 ? stem : say("%s-%zu", stem, uses);
        if (add_text_key(&home->file_names, name) == taken) return format_text("%s", name);
    }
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

static void explain_in_caption(figure *it, const char *label, const char *spec) {
    const char *clause = say("“%s” is %s", label, spec);
    if (!has_word(it->named_specs, clause)) APPEND(it->named_specs, clause);
}

const char *codec_label(figure *it, const result *row) {
    const char *name = codec_name(it->home->names, row);
    if (strstr(row->codec_title, " in blocks of ") && !text_for(it->home->names, row->codec))
        explain_in_caption(it, "in blocks of N", "index=N");
    else if (strcmp(name, fitted_name(row->codec)) != 0)
        explain_in_caption(it, name, row->codec);
    return name;
}

const char *dataset_label(figure *it, const dataset_record *data) {
    const char *name = dataset_name(it->home->names, data);
    if (name != data->name) explain_in_caption(it, fitted_name(name), data->name);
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

void add_legend(figure *it, ranking shown, bool as_points) {
    bool present[STYLE_COUNT] = {false};
    for (size_t i = 0; i < shown.count; i++) present[style_of(&shown.items[i])] = true;
    spot at = {MARGIN + 5, it->cursor + 9};
    for (family_style family = 0; family < STYLE_COUNT; family++) {
        if (!present[family]) continue;
        put_point(it, PAGE, at, it->colours->families[family],
                  family_shape(as_points ? family : STYLE_BYTES, true), "");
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

static void add_specs(figure *it) {
    const char *text = "";
    for (size_t i = 0; i < it->named_specs.count; i++)
        text = append_item(text, "; ", it->named_specs.items[i]);
    if (*text) add_lines(it, LABEL, it->colours->faint, say("Specs: %s.", text));
    free(it->named_specs.items);
}

static void add_to_gallery(gallery *home, drawn_figure finished) {
    size_t known = home->subjects.count;
    if (add_text_key(&home->subjects, finished.subject) == known) {
        home->first_of_subject = with_room(home->first_of_subject, known, sizeof *home->first_of_subject);
        home->first_of_subject[known] = home->count;
    }
    APPEND(*home, finished);
}

bool finish_figure(figure *it, const char *caption, ranking_list origin) {
    const char *text = say("%s %s", caption, origin.count ? origin_text(origin) : "");
    it->cursor += 8;
    add_lines(it, LABEL, it->colours->faint, text);
    add_specs(it);
    it->cursor += MARGIN - 8;
    bool ok = render_figure(it);
    add_to_gallery(it->home, it->about);
    return ok;
}
