/* A bar chart of the bits per value of each codec on one dataset. Upright lines mark the floor and the raw
 * width, if they are near the bars. */
#include "harness/figures/figures.h"

enum { ROW_HEIGHT = 18, ROOM_FOR_VALUES = 46 };

/* An upright line across the bars. */
typedef struct {
    const char *label; /* includes the size */
    double bits;
    line_style style;
} reference_line;

/* From left to right. */
typedef struct {
    reference_line items[2];
    size_t count;
} reference_lines;

static const char *bar_value(double bits) {
    return bits >= 100 || bits < 1 ? number_text(bits) : say("%.2f", bits);
}

/* Each label stands to the left of its line, and above the label before it, so that no line crosses a
 * label. */
static void put_reference_lines(figure *fig, const reference_lines *lines, double top) {
    for (size_t i = 0; i < lines->count; i++) {
        const reference_line *line = &lines->items[i];
        double x = pixel_of(&fig->x, line->bits), y = top + LABEL_HEIGHT * ((double)(lines->count - i) - 0.5);
        put_text(fig, TEXT_RIGHT_ALIGNED, (figure_point){x - 4, y}, fig->theme->ink, line->label);
        put_line(fig, PAGE, line->style, (figure_point){x, y - 5}, (figure_point){x, fig->y.from},
                 fig->theme->ink);
    }
}

static void put_bar(figure *fig, const result *row, size_t place, const reference_lines *lines) {
    double bits = bits_per_value(row), length = MIN(bits, fig->x.most), middle = (double)place + 0.5;
    bool is_cut = bits > fig->x.most;
    figure_point end = on_page(fig, (figure_point){length, middle});
    uint32_t colour = fig->theme->families[style_of(row)];
    put_text(fig, TEXT_RIGHT_ALIGNED, (figure_point){fig->x.from - 6, end.y}, fig->theme->ink,
             codec_label(fig, row));
    put_box(fig, 1, (figure_point){0, middle - 0.38}, (figure_point){length, middle + 0.38},
            is_cut ? blend(fig->theme->paper, colour, 0.4) : colour, row->codec);

    /* The value moves to the right of a reference line that would cross it. */
    const char *value = say("%s%s", bar_value(bits), is_cut ? " »" : "");
    for (size_t i = 0; i < lines->count; i++) {
        double x = pixel_of(&fig->x, lines->items[i].bits);
        if (x > end.x && x < end.x + text_width(value, TEXT_LABEL) + 6) end.x = x;
    }
    put_text(fig, TEXT_LABEL, (figure_point){end.x + 4, end.y}, fig->theme->ink, value);
}

/* Chooses the reference lines that lie at or below `limit`. Returns caption sentences about the others. */
static const char *choose_reference_lines(const dataset_record *data, double limit, reference_lines *chosen) {
    named_floor bound = main_floor_of(data);
    double floor_bits = per_value(data, bound.bits);
    const reference_line candidates[] = {
        {say("%s %s", bound.name, bar_value(floor_bits)), floor_bits, LINE_DASHED},
        {say("raw %zu", (size_t)data->width), (double)data->width, LINE_DOTTED}};
    const char *remarks = "";
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        if (candidates[i].bits > limit)
            remarks = say("%sOff the chart: %s. ", remarks, candidates[i].label);
        else
            chosen->items[chosen->count++] = candidates[i];
    }
    return remarks;
}

bool draw_bars(figure_gallery *gallery, ranking ranked) {
    ranking shown = ok_results(ranked);
    if (shown.count == 0) return true;
    const dataset_record *data = ranked.dataset;
    figure fig;
    start_figure(&fig, gallery, say("size %s", data->name), data->name,
                 say("Compressed size of %s", dataset_name(gallery->names, data)),
                 "Bits per value for each codec. Shorter is better. " FLOOR_IS_THE_BOUND);
    add_legend(&fig, shown, false);

    /* A bar of more than twice the median is cut short, since it would only squeeze the others. */
    double limit = 2 * bits_per_value(&shown.items[shown.count / 2]), longest = 0, label_width = 0;
    for (const result *row = shown.items; row < END_OF(shown); row++) {
        if (bits_per_value(row) <= limit) longest = MAX(longest, bits_per_value(row));
        label_width = MAX(label_width, text_width(codec_label(&fig, row), TEXT_LABEL));
    }
    reference_lines lines = {0};
    const char *remarks = choose_reference_lines(data, longest > 0 ? limit : INFINITY, &lines);
    for (size_t i = 0; i < lines.count; i++) {
        longest = MAX(longest, lines.items[i].bits);
        label_width = MAX(label_width, text_width(lines.items[i].label, TEXT_LABEL));
    }

    fig.x = linear_axis(0, 1.02 * longest, 9);
    fig.x.from = MARGIN + label_width + 6;
    fig.x.to = FIGURE_WIDTH - MARGIN - ROOM_FOR_VALUES;
    fig.y = (figure_axis){.least = (double)shown.count, .most = 0};
    double top = fig.cursor;
    fig.cursor += LABEL_HEIGHT * (double)lines.count;
    add_panel(&fig, NULL, ROW_HEIGHT * (double)shown.count);
    put_reference_lines(&fig, &lines, top);
    for (size_t i = 0; i < shown.count; i++) put_bar(&fig, &shown.items[i], i, &lines);
    add_x_title(&fig, "bits per value");

    if (bits_per_value(&shown.items[shown.count - 1]) > fig.x.most)
        remarks = say("» marks a bar that is cut short. %s", remarks);
    if (shown.count < ranked.count)
        remarks = say("%sNot shown: %s that failed or cannot hold this data. ", remarks,
                      counted(ranked.count - shown.count, "codec"));
    return finish_dataset_figure(&fig, ranked, remarks);
}
