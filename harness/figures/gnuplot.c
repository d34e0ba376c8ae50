#include "harness/figures/gnuplot.h"

#include <stdlib.h>
#include <unistd.h>

#include "common/memory.h"
#include "datasets/readers/stream/source.h"
#include "harness/system/children.h"
#include "harness/system/files.h"

/* gnuplot's SVG lets "&#" and "]]>" through as markup, so an invisible word joiner goes inside them. */
void write_gnuplot_text(FILE *out, const char *text) {
    for (const char *at = text; *at; at++) {
        bool is_special = *at == '"' || *at == '\\' || (at == text && (*at == ' ' || *at == '#'));
        fprintf(out, is_special ? "\\%03o" : "%c", (uint8_t)*at);
        if ((at[0] == '&' && at[1] == '#') || (at[0] == ']' && at[1] == '>')) fputs("\xE2\x81\xA0", out);
    }
}

static void write_axis(FILE *out, char letter, const axis *it) {
    fprintf(out, "set %crange [%.7g : %.7g]; \\\n    ", letter, it->least, it->most);
    if (it->logarithmic && it->origin == 0) fprintf(out, "set logscale %c; ", letter);
    if (it->logarithmic && it->origin != 0)
        fprintf(out, "set nonlinear %c via log(%c - (%.7g)) inverse exp(%c) + (%.7g); \\\n    ", letter,
                letter, it->origin, letter, it->origin);
    fprintf(out, it->tic_count ? "set %ctics nomirror (" : "unset %ctics", letter);
    for (size_t i = 0; i < it->tic_count; i++) {
        fputc('"', out);
        for (const char *at = it->labels[i]; *at; at++)
            fprintf(out, *at == '%' ? "%%%c" : "%c", *at); /* it is a format */
        fprintf(out, "\" %.7g%s", it->tics[i], i + 1 < it->tic_count ? ", " : ")");
    }
}

static void write_array(FILE *out, const char *name, const double *values, size_t count) {
    fprintf(out, "array %s[%zu] = [", name, count);
    for (size_t i = 0; i < count; i++) fprintf(out, "%.1f%s", values[i], i + 1 < count ? ", " : "]\n");
}

static void write_script(FILE *out, const figure *it) {
    fprintf(out, "name = \"%s\"\nwidth = %d.0\nheight = %.0f.0\n", it->about.name, FIGURE_WIDTH, it->cursor);
    fprintf(out, "paper = \"#%06X\"\nfaint = \"#%06X\"\nrule = \"#%06X\"\n", it->colours->paper,
            it->colours->faint, it->colours->rule);
    fprintf(out, "panels = %zu\naxes = ''\n", it->panels);
    if (it->panels > 0) {
        fprintf(out, "left = %.1f\nright = %.1f\n", it->x.from, it->x.to);
        write_array(out, "tops", it->tops, it->panels);
        write_array(out, "bottoms", it->bottoms, it->panels);
        fputs("axes = '", out);
        write_axis(out, 'x', &it->x);
        fputs("; \\\n    ", out);
        write_axis(out, 'y', &it->y);
        fputs("'\n", out);
    }
    fprintf(out, "\n%s", resource("figure.gp"));
}

static bool copy_bytes(void *out, source *in) {
    for (; source_want(in, 1) && available(in) > 0; in->at = in->end) fwrite(in->at, 1, available(in), out);
    return !in->broken;
}

/* gnuplot does not notice a full disk, so each picture must show its closing bytes before it replaces the
 * last. */
static bool take_picture(figure *it, const char *stem, const char *format, const char *closing,
                         draft *picture) {
    enum { TAIL = 16 };
    char *path = format_text("%s/%s.%s", it->home->folder, stem, format);
    FILE *out = start_draft(picture, it->home->folder, say("%s.%s", it->about.name, format));
    bool ok = read_file(path, copy_bytes, out) && fflush(out) == 0 && picture->size > TAIL &&
              memmem(picture->bytes + picture->size - TAIL, TAIL, closing, strlen(closing));
    unlink(path);
    free(path);
    return ok;
}

static bool run_gnuplot(figure *it) {
    const char *stem = say(".%s.%d", it->about.name, (int)getpid()), *script = say("%s.gp", it->about.name);
    char *output;
    int status =
        run_tool((const char *[]){"gnuplot", "-d", "-c", script, stem, NULL}, it->home->folder, &output);
    free(output);
    if (status == TOOL_NOT_FOUND) {
        note("gnuplot is not installed, so no figures are drawn; the package is gnuplot-nox (gnuplot for "
             "brew and dnf)");
        it->home->lacks_gnuplot = true;
        return true;
    }
    draft pictures[2];
    bool has_svg = take_picture(it, stem, "svg", "</svg>", &pictures[0]),
         has_png = take_picture(it, stem, "png", "IEND", &pictures[1]);
    if (status == 0 && has_svg && has_png) {
        it->about.svg = format_text("%s", pictures[0].bytes);
        return save_drafts(pictures, 2);
    }
    discard_draft(&pictures[0]);
    discard_draft(&pictures[1]);
    return fail("gnuplot could not draw %s; is the disk full? To see its messages, run gnuplot -d %s in %s",
                it->about.name, script, it->home->folder);
}

bool render_figure(figure *it) {
    draft script;
    write_script(start_draft(&script, it->home->folder, say("%s.gp", it->about.name)), it);
    bool has_data = save_drafts(&it->data, 1), ok = save_drafts(&script, 1) && has_data;
    if (!ok || it->home->lacks_gnuplot) return ok;
    catch_interrupts();
    ok = run_gnuplot(it);
    release_interrupts();
    return ok;
}
