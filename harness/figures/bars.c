/* Bits a value for each codec, with both floors and the raw width marked. */
#include "common/memory.h"
#include "harness/contenders/contenders.h"
#include "harness/figures/dataset_figure.h"
#include "harness/figures/kinds.h"
#include "harness/results/wording.h"

enum { ROW = 18, VALUE_ROOM = 46, YARDSTICKS = 3 };

typedef struct {
    const char *name;
    double bits;
    stroke kind;
} yardstick;

static phrase bar_value(double bits) {
    return bits >= 100 || bits < 1 ? figure_text(bits) : say("%.2f", bits);
}

/* They come from left to right. Each is named on a higher line than the last, to the left of its rule, so
 * that no rule passes through a name. */
static void draw_yardsticks(figure *it, const yardstick marks[YARDSTICKS], double top) {
    for (size_t i = 0; i < YARDSTICKS; i++) {
        phrase bits = marks[i].kind == DOTTED ? grouped(marks[i].bits) : bar_value(marks[i].bits);
        spot at = {pixel_of(it->x, marks[i].bits), top + LABEL_HEIGHT * ((double)(YARDSTICKS - i) - 0.5)};
        put_text(it, RIGHT, (spot){at.x - 4, at.y}, it->colours->ink,
                 say("%s %s", marks[i].name, bits.text).text);
        put_line(it, PAGE, marks[i].kind, (spot){at.x, at.y - 5}, (spot){at.x, it->y.from}, it->colours->ink);
    }
}

static void draw_bar(figure *it, const cell *one, size_t row, const yardstick marks[YARDSTICKS]) {
    double bits = bits_per_value(one), middle = (double)row + 0.5;
    spot end = on_page(it, (spot){MIN(bits, it->x.most), middle});
    uint32_t colour = it->colours->families[family_of(one->family, one->codec)];
    put_text(it, RIGHT, (spot){it->x.from - 6, end.y}, it->colours->ink, fitted_name(one->codec).text);
    put_box(it, 1, (spot){0, middle - 0.38}, (spot){MIN(bits, it->x.most), middle + 0.38}, colour,
            one->codec);

    /* The value steps over a rule that would strike it out. */
    phrase value = say("%s%s", bar_value(bits).text, bits > it->x.most ? " »" : "");
    for (size_t i = 0; i < YARDSTICKS; i++) {
        double rule = pixel_of(it->x, marks[i].bits);
        if (rule > end.x && rule < end.x + text_width(value.text, LABEL) + 6) end.x = rule;
    }
    put_text(it, LABEL, (spot){end.x + 4, end.y}, it->colours->ink, value.text);
}

bool draw_bars(gallery *drawn, cells block) {
    cells shown = ok_cells(block);
    if (shown.count == 0) return true;
    const cell *first = &shown.items[0];
    yardstick marks[] = {{"floor up to each maximum", per_value(first, first->range_bound_bits), DASHED},
                         {"floor", per_value(first, first->bound_bits), LINE},
                         {"raw", (double)first->width, DOTTED}};
    double most = (double)first->width, names = text_width("floor up to each maximum 0.000", LABEL);
    bool has_outlier = false;
    for (size_t i = 0; i < shown.count; i++) {
        double bits = bits_per_value(&shown.items[i]);
        if (bits <= outlier_limit(shown)) most = MAX(most, bits);
        has_outlier |= bits > most;
        names = MAX(names, text_width(fitted_name(shown.items[i].codec).text, LABEL));
    }

    figure it;
    start_figure(&it, drawn, "size", first->dataset, first->dataset,
                 format_text("Compressed size of %s", first->dataset));
    add_lines(&it, NOTE, it.colours->faint, "Bits a value for each codec. Shorter is better.");
    add_legend(&it, shown, false);
    it.x = linear_axis(0, 1.02 * most, 9);
    it.x.from = MARGIN + names + 6;
    it.x.to = FIGURE_WIDTH - MARGIN - VALUE_ROOM;
    it.y = (axis){.least = (double)shown.count, .most = 0};
    double top = it.cursor;
    it.cursor += LABEL_HEIGHT * YARDSTICKS;
    add_panel(&it, NULL, ROW * (double)shown.count);
    draw_yardsticks(&it, marks, top);
    for (size_t i = 0; i < shown.count; i++) draw_bar(&it, &shown.items[i], i, marks);
    add_x_title(&it, "bits a value");
    phrase left_out =
        say("No bar for %s: unsupported or failed. ", counted(block.count - shown.count, "codec").text);
    return finish_dataset_figure(&it, block,
                                 say("%s%s", has_outlier ? "» marks a bar that is cut short. " : "",
                                     shown.count < block.count ? left_out.text : "")
                                     .text);
}
