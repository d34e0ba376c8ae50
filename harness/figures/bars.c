/* A bar chart of the bits per value of each codec on one dataset. Upright lines mark the floor and the raw
 * width, if they are near the bars. */
#include <stdlib.h>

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
    double bits = bits_per_value(row), middle = (double)place + 0.5;
    double length = MAX(MIN(bits, fig->x.most), fig->x.least);
    bool is_cut = bits > fig->x.most;
    figure_point end = on_page(fig, (figure_point){length, middle});
    bool stands_out = is_highlighted(fig->gallery, row);
    put_row_label(fig, (figure_point){fig->x.from - 6, end.y}, row);
    put_box(fig, 1, (figure_point){fig->x.least, middle - 0.38}, (figure_point){length, middle + 0.38},
            blend(fig->theme->paper, codec_colour(fig, row), is_cut && !stands_out ? 0.4 : 1), row->codec);

    /* The value moves to the right of a reference line that would cross it. */
    const char *value = say("%s%s", bar_value(bits), is_cut ? " »" : "");
    text_style style = stands_out ? TEXT_BOLD : TEXT_LABEL;
    for (size_t i = 0; i < lines->count; i++) {
        double x = pixel_of(&fig->x, lines->items[i].bits);
        if (x > end.x && x < end.x + text_width(value, style) + 6) end.x = x;
    }
    put_text(fig, style, (figure_point){end.x + 4, end.y}, stands_out ? fig->theme->accent : fig->theme->ink,
             value);
}

/* Chooses the reference lines that lie from `least` to `most`. Returns caption sentences about the floor if
 * it is drawn, and about the lines that are not. */
static const char *choose_reference_lines(const dataset_record *data, double least, double most,
                                          reference_lines *chosen) {
    named_floor bound = main_floor_of(data);
    double floor_bits = per_value(data, bound.bits);
    const reference_line candidates[] = {
        {say("%s %s", bound.name, bar_value(floor_bits)), floor_bits, LINE_DASHED},
        {say("raw %zu", (size_t)data->width), (double)data->width, LINE_DOTTED}};
    const char *remarks = "";
    for (const reference_line *line = candidates; line < candidates + COUNT_OF(candidates); line++) {
        bool is_drawn = line->bits >= least && line->bits <= most;
        if (is_drawn) chosen->items[chosen->count++] = *line;
        if (line == candidates)
            remarks = floor_remark(data, is_drawn);
        else if (!is_drawn)
            remarks = say("%sOff the chart: %s. ", remarks, line->label);
    }
    return remarks;
}

/* Sets the range of the size axis, and chooses the reference lines. Returns caption sentences about them. On
 * a linear axis, a bar of more than twice the median is cut short, since it would only squeeze the others. On
 * a logarithmic axis, the bars start at a power of ten. */
static const char *set_size_axis(figure *fig, ranking shown, size_scale scale, reference_lines *lines) {
    double limit = scale == SCALE_LOG ? INFINITY : 2 * bits_per_value(&shown.items[shown.count / 2]);
    double shortest = (double)shown.dataset->width, longest = 0;
    for (const result *row = shown.items; row < END_OF(shown); row++) {
        if (row->bytes > 0) shortest = MIN(shortest, bits_per_value(row));
        if (bits_per_value(row) <= limit) longest = MAX(longest, bits_per_value(row));
    }
    double start = scale == SCALE_LOG ? pow(10, floor(log10(shortest / 1.5))) : 0;
    const char *remarks = choose_reference_lines(shown.dataset, start, longest > 0 ? limit : INFINITY, lines);
    for (size_t i = 0; i < lines->count; i++) longest = MAX(longest, lines->items[i].bits);
    fig->x = (scale == SCALE_LOG ? log_axis : linear_axis)(start, 1.02 * longest, is_narrow(fig) ? 4 : 9);
    return remarks;
}

/* The labels of the bars and of the reference lines all lie to the left of what they name. */
static void fit_size_axis(figure *fig, ranking shown, const reference_lines *lines) {
    fig->x.from = 0;
    fig->x.to = fig->width - MARGIN - ROOM_FOR_VALUES;
    for (const result *row = shown.items; row < END_OF(shown); row++)
        fig->x.from = MAX(fig->x.from, MARGIN + row_label_width(fig, row) + 6);
    for (size_t i = 0; i < lines->count; i++)
        while (pixel_of(&fig->x, lines->items[i].bits) <
               MARGIN + text_width(lines->items[i].label, TEXT_LABEL) + 4)
            fig->x.from++;
}

bool draw_bars(figure_gallery *gallery, ranking ranked) {
    size_t ok_count = ok_results(ranked).count;
    if (ok_count == 0) return true;
    ranking shown = ok_results(select_results(gallery, ranked));
    const dataset_record *data = ranked.dataset;
    figure fig;
    start_figure(&fig, gallery, say("size %s", data->name), data->name,
                 say("Compressed size of %s", dataset_name(gallery->names, data)),
                 "Bits per value for each codec. Shorter is better.");
    warn_of_lost_order(&fig, (ranking_list){&ranked, 1});
    fig.has_highlight = any_is_highlighted(gallery, shown);
    add_legend(&fig, shown, false);

    reference_lines lines = {0};
    const char *remarks = set_size_axis(&fig, shown, select_scale(gallery, ranked, SCALE_LINEAR), &lines);
    fit_size_axis(&fig, shown, &lines);
    fig.y = (figure_axis){.least = (double)shown.count, .most = 0};
    double top = fig.cursor;
    fig.cursor += LABEL_HEIGHT * (double)lines.count;
    add_panel(&fig, NULL, ROW_HEIGHT * (double)shown.count);
    put_reference_lines(&fig, &lines, top);
    for (size_t i = 0; i < shown.count; i++) put_bar(&fig, &shown.items[i], i, &lines);
    add_x_title(&fig, say("bits per value%s", scale_remark(&fig.x)));

    if (bits_per_value(&shown.items[shown.count - 1]) > fig.x.most)
        remarks = say("» marks a bar that is cut short. %s", remarks);
    remarks = say("%s%s", remarks, left_out_text(shown.count, ok_count - shown.count));
    if (ok_count < ranked.count)
        remarks = say("%sNot shown: %s that failed or cannot hold this data. ", remarks,
                      counted(ranked.count - ok_count, "codec"));
    free(shown.items);
    return finish_dataset_figure(&fig, ranked, remarks);
}
