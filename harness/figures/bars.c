/* Bits per value for each codec, with the floor and the raw width marked where they are near. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/figures/dataset_figure.h"
#include "harness/figures/kinds.h"
#include "harness/results/wording.h"

enum { ROW = 18, VALUE_ROOM = 46 };

typedef struct {
    const char *name; /* with its size */
    double bits;
    stroke kind;
} yardstick;

typedef struct {
    yardstick items[2];
    size_t count;
} yardsticks;

static const char *bar_value(double bits) {
    return bits >= 100 || bits < 1 ? figure_text(bits) : say("%.2f", bits);
}

/* They come from left to right. Each is named on a higher line than the last, to the left of its rule, so
 * that no rule passes through a name. */
static void draw_yardsticks(figure *it, const yardsticks *marks, double top) {
    for (size_t i = 0; i < marks->count; i++) {
        spot at = {pixel_of(it->x, marks->items[i].bits),
                   top + LABEL_HEIGHT * ((double)(marks->count - i) - 0.5)};
        put_text(it, RIGHT, (spot){at.x - 4, at.y}, it->colours->ink, marks->items[i].name);
        put_line(it, PAGE, marks->items[i].kind, (spot){at.x, at.y - 5}, (spot){at.x, it->y.from},
                 it->colours->ink);
    }
}

static void draw_bar(figure *it, const result *one, size_t row, const yardsticks *marks) {
    double bits = bits_per_value(one), middle = (double)row + 0.5;
    spot end = on_page(it, (spot){MIN(bits, it->x.most), middle});
    uint32_t colour = it->colours->families[style_of(one)];
    put_text(it, RIGHT, (spot){it->x.from - 6, end.y}, it->colours->ink, codec_label(it, one));
    put_box(it, 1, (spot){0, middle - 0.38}, (spot){MIN(bits, it->x.most), middle + 0.38},
            bits > it->x.most ? blend(it->colours->paper, colour, 0.4) : colour, one->codec);

    /* The value steps over a rule that would strike it out. */
    const char *value = say("%s%s", bar_value(bits), bits > it->x.most ? " »" : "");
    for (size_t i = 0; i < marks->count; i++) {
        double rule = pixel_of(it->x, marks->items[i].bits);
        if (rule > end.x && rule < end.x + text_width(value, LABEL) + 6) end.x = rule;
    }
    put_text(it, LABEL, (spot){end.x + 4, end.y}, it->colours->ink, value);
}

bool draw_bars(gallery *drawn, ranking ranked) {
    ranking shown = ok_results(ranked);
    if (shown.count == 0) return true;
    const result *first = &shown.items[0];
    figure it;
    start_figure(&it, drawn, "size", first->dataset->name, first->dataset->name,
                 format_text("Compressed size of %s", dataset_name(drawn->names, first->dataset)));
    add_lines(&it, NOTE, it.colours->faint, "Bits per value for each codec. Shorter is better.");
    add_legend(&it, shown, false);

    /* Past twice the median, a bar would only squeeze the others. */
    double limit = 2 * bits_per_value(&shown.items[shown.count / 2]), most = 0, names = 0;
    for (const result *one = shown.items; one < END_OF(shown); one++) {
        if (bits_per_value(one) <= limit) most = MAX(most, bits_per_value(one));
        names = MAX(names, text_width(codec_label(&it, one), LABEL));
    }
    floor_mark lead = floor_of(first->dataset, true);
    const yardstick all[] = {
        {say("%s %s", lead.name, bar_value(per_value(first->dataset, lead.bits))),
         per_value(first->dataset, lead.bits), DASHED},
        {say("raw %zu", (size_t)first->dataset->width), (double)first->dataset->width, DOTTED}};
    yardsticks marks = {0};
    const char *off_chart = "";
    for (const yardstick *one = all; one < all + COUNT_OF(all); one++) {
        if (one->bits > limit && most > 0) {
            off_chart = say("%sOff the chart: %s. ", off_chart, one->name);
            continue;
        }
        marks.items[marks.count++] = *one;
        names = MAX(names, text_width(one->name, LABEL));
    }
    if (marks.count > 0) most = MAX(most, marks.items[marks.count - 1].bits);

    it.x = linear_axis(0, 1.02 * most, 9);
    it.x.from = MARGIN + names + 6;
    it.x.to = FIGURE_WIDTH - MARGIN - VALUE_ROOM;
    it.y = (axis){.least = (double)shown.count, .most = 0};
    double top = it.cursor;
    it.cursor += LABEL_HEIGHT * (double)marks.count;
    add_panel(&it, NULL, ROW * (double)shown.count);
    draw_yardsticks(&it, &marks, top);
    for (size_t i = 0; i < shown.count; i++) draw_bar(&it, &shown.items[i], i, &marks);
    add_x_title(&it, "bits per value");
    char *remarks = format_text(
        "%s%s%s",
        bits_per_value(&shown.items[shown.count - 1]) > it.x.most ? "» marks a bar that is cut short. " : "",
        off_chart,
        shown.count < ranked.count
            ? say("No bar for %s: unsupported or failed. ", counted(ranked.count - shown.count, "codec"))
            : "");
    bool ok = finish_dataset_figure(&it, ranked, remarks);
    free(remarks);
    return ok;
}
