#include "harness/figures/curves.h"

#include <stdlib.h>

#include "common/memory.h"

enum { MOST_IN_ONE_PANEL = 6, NAME_INDENT = 34, MOST_MARKS = 30 };

void extend_curve(curves *all, const result *one, spot at) {
    size_t index = 0;
    while (index < all->count && strcmp(all->items[index].first->codec, one->codec) != 0) index++;
    if (index == all->count) APPEND(*all, (curve){.first = one, .family = style_of(one)});
    APPEND(all->items[index], at);
}

static int by_x(const void *left, const void *right) {
    const spot *a = left, *b = right;
    return (a->x > b->x) - (a->x < b->x);
}

static int by_family_and_name(const void *left, const void *right) {
    const curve *a = left, *b = right;
    return a->family != b->family ? (int)a->family - (int)b->family
                                  : strcmp(a->first->codec, b->first->codec);
}

typedef struct {
    const curve *of;
    unsigned shape;
    uint32_t colour;
    spot end;
    double y; /* of its name */
} ending;

static int by_height(const void *left, const void *right) {
    const ending *a = left, *b = right;
    return a->y != b->y ? (a->y > b->y) - (a->y < b->y) : strcmp(a->of->first->codec, b->of->first->codec);
}

/* Names start level with their curves' ends, are pushed down off one another, then back up into the panel. */
static void name_curves(figure *it, ending *ends, size_t count) {
    sort_items(ends, count, sizeof *ends, by_height);
    for (size_t i = 1; i < count; i++) ends[i].y = MAX(ends[i].y, ends[i - 1].y + LABEL_HEIGHT);
    for (size_t i = count; i-- > 0;)
        ends[i].y = MIN(ends[i].y, i + 1 < count ? ends[i + 1].y - LABEL_HEIGHT : it->y.from);
    for (const ending *one = ends; one < ends + count; one++) {
        spot mark = {it->x.to + NAME_INDENT - 9, one->y};
        if (one->end.x > it->x.to - 40)
            put_line(it, PAGE, LEADER, (spot){one->end.x + 6, one->end.y}, (spot){mark.x - 6, mark.y},
                     one->colour);
        put_point(it, PAGE, mark, one->colour, one->shape, "");
        put_text(it, LABEL, (spot){mark.x + 9, mark.y}, it->colours->ink, codec_label(it, one->of->first));
    }
}

static void add_panel_of(figure *it, curves some, const char *title, double height) {
    size_t panel = add_panel(it, title, MAX(height, LABEL_HEIGHT * (double)some.count));
    ending *ends = allocate(some.count, sizeof *ends);
    for (size_t i = 0; i < some.count; i++) {
        const curve *one = &some.items[i];
        uint32_t colour = curve_colour(it->colours, i);
        unsigned shape = curve_shape(i);
        for (size_t p = 0; p < one->count; p++) {
            if (p > 0) put_line(it, panel, LINE, one->items[p - 1], one->items[p], colour);
            if (one->count <= MOST_MARKS || p + 1 == one->count)
                put_point(it, panel, one->items[p], colour, shape, one->first->codec);
        }
        spot end = on_page(it, one->items[one->count - 1]);
        ends[i] = (ending){one, shape, colour, end.y < it->y.to ? (spot){0, 0} : end, MAX(end.y, it->y.to)};
    }
    name_curves(it, ends, some.count);
    free(ends);
}

void add_curves(figure *it, curves *all, const char *y_title, const char *x_title) {
    double names = 0;
    for (curve *one = all->items; one < END_OF(*all); one++) {
        sort_items(one->items, one->count, sizeof(spot), by_x);
        names = MAX(names, text_width(codec_label(it, one->first), LABEL));
    }
    sort_items(all->items, all->count, sizeof(curve), by_family_and_name);
    it->x.from = MARGIN + 38;
    it->x.to = FIGURE_WIDTH - MARGIN - NAME_INDENT - names;
    if (all->count <= MOST_IN_ONE_PANEL) add_panel_of(it, *all, y_title, 320);
    for (size_t start = 0, end = 0; all->count > MOST_IN_ONE_PANEL && start < all->count; start = end) {
        family_style family = all->items[start].family;
        while (end < all->count && all->items[end].family == family) end++;
        add_panel_of(it, (curves){all->items + start, end - start},
                     say("%s: %s", family_title(family), y_title), 130 + 10 * (double)(end - start));
    }
    add_x_title(it, x_title);
    for (size_t i = 0; i < all->count; i++) free(all->items[i].items);
    free(all->items);
}
