#include "harness/figures/figure.h"

#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/spec.h"
#include "datasets/readers/stream/source.h"
#include "harness/system/children.h"
#include "harness/system/files.h"
#include "harness/system/terminal.h"

/* ---- The gallery ---- */

bool open_gallery(const char *parent, const figure_theme *theme, figure_gallery *gallery) {
    *gallery = (figure_gallery){
        .folder = say("%s/figures", parent), .width = WIDE_PAGE, .theme = theme, .scale = SCALE_AUTOMATIC};
    return make_folder(gallery->folder);
}

bool open_narrow_gallery(const figure_gallery *wide, figure_gallery *narrow) {
    assert(wide->count == 0); /* so that the copy shares no memory */
    *narrow = *wide;
    narrow->folder = say("%s/narrow", wide->folder);
    narrow->width = NARROW_PAGE;
    return make_folder(narrow->folder);
}

void free_gallery(figure_gallery *gallery) {
    for (size_t i = 0; i < gallery->count; i++) {
        free(gallery->items[i].svg);
        free(gallery->items[i].narrow_svg);
    }
    free(gallery->items);
    free(gallery->stem_uses);
    free(gallery->first_of_subject);
    free_key_index(&gallery->subjects);
    free_key_index(&gallery->stems);
    free_key_index(&gallery->file_names);
}

size_t figures_on(const figure_gallery *gallery, const char *subject, const finished_figure **first) {
    size_t number = find_text_key(&gallery->subjects, subject);
    if (number == NO_KEY) return 0;
    *first = &gallery->items[gallery->first_of_subject[number]];
    size_t end =
        number + 1 < gallery->subjects.count ? gallery->first_of_subject[number + 1] : gallery->count;
    return end - gallery->first_of_subject[number];
}

bool is_highlighted(const figure_gallery *gallery, const result *row) {
    return matches_any_name(gallery->highlights, row->codec) ||
           (gallery->highlights_plugins && is_plugin(row));
}

bool any_is_highlighted(const figure_gallery *gallery, ranking ranked) {
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (is_highlighted(gallery, row)) return true;
    return false;
}

static void add_to_gallery(figure_gallery *gallery, finished_figure entry) {
    if (add_new_text_key(&gallery->subjects, entry.subject)) {
        size_t number = gallery->subjects.count - 1;
        gallery->first_of_subject = with_room(gallery->first_of_subject, number, sizeof(size_t));
        gallery->first_of_subject[number] = gallery->count;
    }
    assert(find_text_key(&gallery->subjects, entry.subject) == gallery->subjects.count - 1);
    APPEND(*gallery, entry);
}

const char *safe_file_name(const char *text) {
    char name[100];
    size_t length = 0, limit = MIN(strcspn(text, " ") + 1 + 60, sizeof name);
    for (size_t i = 0; i < limit && text[i]; i++) {
        uint8_t byte = (uint8_t)text[i];
        if (byte < 0x80 && isalnum(byte))
            name[length++] = (char)tolower(byte);
        else if (length > 0 && name[length - 1] != '-')
            name[length++] = '-';
    }
    return keep_text(name, length - (length > 0 && name[length - 1] == '-'));
}

/* Returns the stem, or the stem with "-2", "-3" and so on, whichever no earlier figure is called. */
static const char *unique_file_name(figure_gallery *gallery, const char *stem) {
    bool is_new = add_new_text_key(&gallery->stems, stem);
    size_t number = find_text_key(&gallery->stems, stem);
    if (is_new) {
        gallery->stem_uses = with_room(gallery->stem_uses, number, sizeof(size_t));
        gallery->stem_uses[number] = 0;
    }
    for (;;) {
        size_t uses = ++gallery->stem_uses[number];
        const char *name = uses == 1 ? stem : say("%s-%zu", stem, uses);
        if (add_new_text_key(&gallery->file_names, name)) return name;
    }
}

/* ---- Rows of the data file ---- */

/* Writes a field so that gnuplot shows the text unchanged. Characters that gnuplot would interpret become
 * octal escapes. Its SVG terminal lets "&#" and "]]>" through as markup, so an invisible word joiner splits
 * them. */
static void write_gnuplot_text(FILE *out, const char *text) {
    for (const char *at = text; *at; at++) {
        bool is_special = *at == '"' || *at == '\\' || (at == text && (*at == ' ' || *at == '#'));
        fprintf(out, is_special ? "\\%03o" : "%c", (uint8_t)*at);
        if ((at[0] == '&' && at[1] == '#') || (at[0] == ']' && at[1] == '>')) fputs("\xE2\x81\xA0", out);
    }
}

static void put_row(figure *fig, const char *kind, size_t panel, figure_point from, figure_point to,
                    uint32_t colour, unsigned shape, const char *text) {
    fprintf(fig->data.out, "%s\t%zu\t%.7g\t%.7g\t%.7g\t%.7g\t0x%06X\t%u\t", kind, panel, from.x, from.y, to.x,
            to.y, colour, shape);
    write_gnuplot_text(fig->data.out, text);
    fputc('\n', fig->data.out);
}

void put_text(figure *fig, text_style style, figure_point at, uint32_t colour, const char *text) {
    if (*text) put_row(fig, text_style_name(style), PAGE, at, at, colour, 0, text);
}

void put_mark(figure *fig, size_t panel, figure_point at, uint32_t colour, unsigned shape, const char *name) {
    put_row(fig, "point", panel, at, at, colour, shape, name);
}

void put_small_mark(figure *fig, size_t panel, figure_point at, uint32_t colour, unsigned shape,
                    const char *name) {
    put_row(fig, "speck", panel, at, at, colour, shape, name);
}

void put_large_mark(figure *fig, size_t panel, figure_point at, uint32_t colour, unsigned shape,
                    const char *name) {
    put_row(fig, "large", panel, at, at, colour, shape, name);
}

void put_box(figure *fig, size_t panel, figure_point from, figure_point to, uint32_t colour,
             const char *name) {
    put_row(fig, "box", panel, from, to, colour, 0, name);
}

void put_line(figure *fig, size_t panel, line_style style, figure_point from, figure_point to,
              uint32_t colour) {
    static const char *const kinds[] = {[LINE_SOLID] = "line",
                                        [LINE_DASHED] = "dashed",
                                        [LINE_DOTTED] = "dotted",
                                        [LINE_THIN] = "leader",
                                        [LINE_THICK] = "thick"};
    put_row(fig, kinds[style], panel, from, to, colour, 0, "");
}

double badge_width(const char *text) {
    return ceil(text_width(text, TEXT_BOLD_CENTRED)) + 8;
}

void put_badge(figure *fig, figure_point at, const char *text) {
    double width = badge_width(text);
    put_box(fig, PAGE, (figure_point){at.x, at.y - BADGE_HEIGHT / 2.0},
            (figure_point){at.x + width, at.y + BADGE_HEIGHT / 2.0}, fig->theme->accent, "");
    put_text(fig, TEXT_BOLD_CENTRED, (figure_point){at.x + width / 2, at.y}, fig->theme->paper, text);
}

void put_row_label(figure *fig, figure_point end, const result *row) {
    const char *label = codec_label(fig, row);
    if (is_highlighted(fig->gallery, row))
        put_badge(fig, (figure_point){end.x - badge_width(label), end.y}, label);
    else
        put_text(fig, TEXT_RIGHT_ALIGNED, end, fig->theme->ink, label);
}

double row_label_width(figure *fig, const result *row) {
    const char *label = codec_label(fig, row);
    return is_highlighted(fig->gallery, row) ? badge_width(label) : text_width(label, TEXT_RIGHT_ALIGNED);
}

figure_point on_page(const figure *fig, figure_point at) {
    return (figure_point){pixel_of(&fig->x, at.x), pixel_of(&fig->y, at.y)};
}

/* ---- The parts of a figure, from the top ---- */

void start_figure(figure *fig, figure_gallery *gallery, const char *stem, const char *subject,
                  const char *title, const char *subtitle) {
    const char *name = unique_file_name(gallery, safe_file_name(stem));
    const char *chosen_title = words_for(gallery->titles, name);
    *fig = (figure){.gallery = gallery,
                    .theme = gallery->theme,
                    .entry = {.name = name, .title = chosen_title ? chosen_title : title, .subject = subject},
                    .width = gallery->width,
                    .cursor = MARGIN};
    fputs("# kind\tpanel\tx\ty\tx2\ty2\tcolour\tstyle\ttext\n",
          start_draft(&fig->data, gallery->folder, say("%s.tsv", name)));
    add_wrapped_text(fig, TEXT_TITLE, fig->theme->ink, fig->entry.title);
    add_wrapped_text(fig, TEXT_SUBTITLE, fig->theme->faint, subtitle);
}

void warn_of_lost_order(figure *fig, ranking_list datasets) {
    const char *warning = lost_order_warning(datasets, fig->gallery->names);
    if (*warning) add_wrapped_text(fig, TEXT_BOLD, fig->theme->ink, warning);
}

const char *fitted_name(const figure *fig, const char *name) {
    return shortened_name(name, is_narrow(fig) ? 165 : 190);
}

void explain_in_caption(figure *fig, const char *label, const char *spec) {
    const char *clause = say("“%s” is %s", label, spec);
    if (!has_word(fig->spec_clauses, clause)) APPEND(fig->spec_clauses, clause);
}

/* One clause explains all the titles of codecs with index=N, of which a figure often has five. Likewise, one
 * clause explains all the specs of a codec whose name --name replaced. */
const char *codec_label(figure *fig, const result *row) {
    words names = fig->gallery->names;
    const char *label = fitted_name(fig, codec_name(names, row));
    const char *name = keep_text(row->codec, bf_spec_name_length(row->codec));
    bool is_renamed_alone = words_for(names, row->codec) != NULL;
    if (strstr(row->codec_title, " in blocks of ") && !is_renamed_alone)
        explain_in_caption(fig, "in blocks of N", "index=N");
    else if (!*row->codec_title && !is_renamed_alone && words_for(names, name))
        explain_in_caption(fig, fitted_name(fig, words_for(names, name)), name);
    else if (strcmp(label, fitted_name(fig, row->codec)) != 0)
        explain_in_caption(fig, label, row->codec);
    return label;
}

const char *dataset_label(figure *fig, const dataset_record *data) {
    const char *name = dataset_name(fig->gallery->names, data), *label = fitted_name(fig, name);
    if (strcmp(name, data->name) != 0) explain_in_caption(fig, label, data->name);
    return label;
}

void add_wrapped_text(figure *fig, text_style style, uint32_t colour, const char *text) {
    while (*text) {
        size_t length = line_length(text, style, fig->width - 2 * MARGIN);
        put_text(fig, style, (figure_point){MARGIN, fig->cursor + line_height(style) / 2}, colour,
                 keep_text(text, length));
        fig->cursor += line_height(style);
        text += length + strspn(text + length, " ");
    }
    fig->cursor += 4;
}

uint32_t background_colour(const figure *fig, uint32_t colour) {
    return blend(fig->theme->paper, colour, fig->has_highlight ? 0.62 : 1);
}

uint32_t codec_colour(const figure *fig, const result *row) {
    return is_highlighted(fig->gallery, row) ? fig->theme->accent
                                             : background_colour(fig, fig->theme->families[style_of(row)]);
}

void add_legend(figure *fig, ranking shown, bool with_shapes) {
    const result *examples[STYLE_COUNT] = {NULL};
    for (const result *row = shown.items; row < END_OF(shown); row++)
        if (!is_highlighted(fig->gallery, row)) examples[style_of(row)] = row;
    figure_point at = {MARGIN + 5, fig->cursor + 9};
    for (family_style family = 0; family < STYLE_COUNT; family++) {
        if (!examples[family]) continue;
        double width = 9 + text_width(family_title(family), TEXT_LABEL);
        if (at.x + width > fig->width - MARGIN) at = (figure_point){MARGIN + 5, at.y + 17};
        put_mark(fig, PAGE, at, codec_colour(fig, examples[family]),
                 family_shape(with_shapes ? family : STYLE_BYTES, true), "");
        put_text(fig, TEXT_LABEL, (figure_point){at.x + 9, at.y}, fig->theme->faint, family_title(family));
        at.x += width + 19;
        fig->cursor = at.y + 15;
    }
}

size_t add_panel(figure *fig, const char *y_title, double height) {
    enum { ROOM_FOR_TICKS = 30 };
    assert(fig->panel_count < COUNT_OF(fig->y_axes));
    thin_out_ticks(&fig->x);
    if (fig->panel_count > 0) fig->cursor += 8;
    if (y_title) add_wrapped_text(fig, TEXT_BOLD, fig->theme->ink, y_title);
    fig->y.to = fig->cursor + 4;
    fig->y.from = fig->y.to + height;
    fig->y_axes[fig->panel_count] = fig->y;
    fig->cursor = fig->y.from + ROOM_FOR_TICKS;
    return ++fig->panel_count;
}

/* The title is centred below the axis, as far as the margins allow. */
void add_x_title(figure *fig, const char *text) {
    while (*text) {
        const char *line = keep_text(text, line_length(text, TEXT_CENTRED, fig->width - 2 * MARGIN));
        double half = text_width(line, TEXT_CENTRED) / 2, middle = (fig->x.from + fig->x.to) / 2;
        middle = MAX(MIN(middle, fig->width - MARGIN - half), MARGIN + half);
        put_text(fig, TEXT_CENTRED, (figure_point){middle, fig->cursor + 7}, fig->theme->ink, line);
        fig->cursor += line_height(TEXT_CENTRED);
        text += strlen(line) + strspn(text + strlen(line), " ");
    }
    fig->cursor += 3;
}

static void add_caption(figure *fig, const char *caption) {
    fig->cursor += 8;
    add_wrapped_text(fig, TEXT_LABEL, fig->theme->faint, caption);
    const char *specs = joined(fig->spec_clauses, "; ");
    if (*specs) add_wrapped_text(fig, TEXT_LABEL, fig->theme->faint, say("Specs: %s.", specs));
    fig->cursor += MARGIN - 8;
}

/* ---- The gnuplot script ---- */

/* Writes the gnuplot commands that set up the axis called 'x' or 'y'. */
static void write_axis(FILE *out, char letter, const figure_axis *axis) {
    fprintf(out, "set %crange [%.7g : %.7g]; \\\n    ", letter, axis->least, axis->most);
    if (axis->is_logarithmic && axis->origin == 0) fprintf(out, "set logscale %c; ", letter);
    if (axis->is_logarithmic && axis->origin != 0)
        fprintf(out, "set nonlinear %c via log(%c - (%.7g)) inverse exp(%c) + (%.7g); \\\n    ", letter,
                letter, axis->origin, letter, axis->origin);
    fprintf(out, axis->tick_count ? "set %ctics nomirror (" : "unset %ctics", letter);
    for (size_t i = 0; i < axis->tick_count; i++) {
        fputc('"', out);
        /* gnuplot takes a tick's label as a format, so each % is doubled. */
        for (const char *at = axis->labels[i]; *at; at++) fprintf(out, *at == '%' ? "%%%c" : "%c", *at);
        fprintf(out, "\" %.7g%s", axis->ticks[i], i + 1 < axis->tick_count ? ", " : ")");
    }
}

/* Writes the variables that plots/figure.gp uses, and then that file. A narrow page gets no PNG, which would
 * take longer to draw than all else. */
static void write_script(FILE *out, const figure *fig) {
    fprintf(out, "name = \"%s\"\nformats = \"%s\"\nwidth = %.0f.0\nheight = %.0f.0\n", fig->entry.name,
            is_narrow(fig) ? "svg" : "svg png", fig->width, fig->cursor);
    fprintf(out, "paper = \"#%06X\"\nfaint = \"#%06X\"\nrule = \"#%06X\"\n", fig->theme->paper,
            fig->theme->faint, fig->theme->rule);
    fprintf(out, "panels = %zu\n", fig->panel_count);
    if (fig->panel_count > 0) {
        fprintf(out, "left = %.1f\nright = %.1f\nx_axis = '", fig->x.from, fig->x.to);
        write_axis(out, 'x', &fig->x);
        fputs("'\narray tops[panels]\narray bottoms[panels]\narray y_axes[panels]\n", out);
    }
    for (size_t panel = 1; panel <= fig->panel_count; panel++) {
        const figure_axis *y = &fig->y_axes[panel - 1];
        fprintf(out, "tops[%zu] = %.1f\nbottoms[%zu] = %.1f\ny_axes[%zu] = '", panel, y->to, panel, y->from,
                panel);
        write_axis(out, 'y', y);
        fputs("'\n", out);
    }
    fprintf(out, "\n%s", resource("figure.gp"));
}

/* ---- Running gnuplot ---- */

static bool copy_bytes(void *out, source *in) {
    for (; source_want(in, 1) && available(in) > 0; in->at = in->end) fwrite(in->at, 1, available(in), out);
    return !in->broken;
}

/* Moves a picture from gnuplot's temporary file into a draft, and returns whether the picture is complete.
 * gnuplot does not notice a full disk, so the last bytes must contain the format's `end_marker`. */
static bool collect_picture(const figure *fig, const char *temporary_stem, const char *format,
                            const char *end_marker, draft *picture) {
    enum { TAIL = 16 };
    const char *path = say("%s/%s.%s", fig->gallery->folder, temporary_stem, format);
    FILE *out = start_draft(picture, fig->gallery->folder, say("%s.%s", fig->entry.name, format));
    bool ok = read_file(path, copy_bytes, out) && fflush(out) == 0 && picture->size > TAIL &&
              memmem(picture->bytes + picture->size - TAIL, TAIL, end_marker, strlen(end_marker));
    unlink(path);
    return ok;
}

/* gnuplot writes under a temporary name, so that a failure leaves the earlier pictures in place. */
static bool run_gnuplot(figure *fig) {
    const char *name = fig->entry.name, *folder = fig->gallery->folder;
    const char *temporary_stem = say(".%s.%d", name, (int)getpid()), *script = say("%s.gp", name);
    char *output;
    int status =
        run_tool((const char *[]){"gnuplot", "-d", "-c", script, temporary_stem, NULL}, folder, &output);
    free(output);
    if (status == TOOL_NOT_FOUND) {
        progress_clear();
        note("gnuplot is not installed, so no figures are drawn; install the package gnuplot-nox (with brew "
             "or dnf, gnuplot)");
        fig->gallery->lacks_gnuplot = true;
        return true;
    }
    static const char *const formats[][2] = {{"svg", "</svg>"}, {"png", "IEND"}};
    draft pictures[COUNT_OF(formats)];
    size_t count = is_narrow(fig) ? 1 : 2;
    bool ok = status == 0;
    for (size_t i = 0; i < count; i++)
        ok &= collect_picture(fig, temporary_stem, formats[i][0], formats[i][1], &pictures[i]);
    if (ok) {
        fig->entry.svg = format_text("%s", pictures[0].bytes);
        return save_drafts(pictures, count);
    }
    for (size_t i = 0; i < count; i++) discard_draft(&pictures[i]);
    return fail("gnuplot could not draw %s; is the disk full? To see its messages, run gnuplot -d %s in %s",
                name, script, folder);
}

static bool save_figure(figure *fig) {
    draft script;
    write_script(start_draft(&script, fig->gallery->folder, say("%s.gp", fig->entry.name)), fig);
    bool has_data = save_drafts(&fig->data, 1), ok = save_drafts(&script, 1) && has_data;
    if (!ok || fig->gallery->lacks_gnuplot) return ok;
    catch_interrupts(); /* so that Ctrl-C leaves no temporary file behind */
    ok = run_gnuplot(fig);
    release_interrupts();
    return ok;
}

bool finish_figure(figure *fig, const char *caption, ranking_list datasets) {
    add_caption(fig, datasets.count > 0 ? say("%s %s", caption, origin_text(datasets)) : caption);
    bool ok = save_figure(fig);
    add_to_gallery(fig->gallery, fig->entry);
    return ok;
}

const char *floor_remark(const dataset_record *data, bool is_drawn) {
    named_floor bound = main_floor_of(data);
    return is_drawn ? "The dashed line is the floor, which is the entropy bound. "
                    : say("The entropy bound, %s bits per value, is off the chart. ",
                          number_text(per_value(data, bound.bits)));
}

bool finish_dataset_figure(figure *fig, ranking ranked, const char *remarks) {
    return finish_figure(
        fig, say("%sDataset %s: %s.", remarks, ranked.dataset->name, dataset_text(ranked.dataset)),
        (ranking_list){&ranked, 1});
}
