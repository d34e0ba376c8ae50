/* Codecs by datasets, coloured by distance from the floor. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/figures/kinds.h"
#include "harness/results/wording.h"

enum { ROW = 18, NARROWEST = 37, WIDEST = 80 };

/* A heat map of more codecs or datasets would be too tall for gnuplot to draw as a PNG. */
enum { MOST_CODECS = 100, MOST_DATASETS = 100 };

/* Of the headings' slant. */
#define RUN 0.77
#define RISE 0.65

static double share_of_floor(const result *one) {
    return main_floor(one->dataset) > 0 ? 8 * (double)one->bytes / main_floor(one->dataset) : INFINITY;
}

/* The square root spends more of the scale near the floor, where the contest is. */
static uint32_t heat(const theme *colours, double share) {
    uint32_t neutral = blend(colours->paper, colours->rule, 0.6);
    return blend(neutral, share < 1 ? colours->under : colours->over,
                 MIN(sqrt(fabs(log(share)) / log(4)), 1));
}

static const char *percent_text(double share) {
    double percent = 100 * (share - 1);
    if (isinf(share)) return say("∞");
    if (share > 0 && share < 0.0095)
        return say("÷%s", share > 1e-4 ? grouped(1 / share) : say("%.0fk", 1e-3 / share));
    return percent >= 999.5 ? say("%.*g×", share < 1000 ? 3 : 1, share < 100 ? round(share) : share)
                            : say("%+.*f", fabs(percent) < 9.95, percent);
}

static const char *ratio_text(const result *one) {
    double ratio = ratio_of(one);
    return !one->bytes       ? say("∞")
           : ratio >= 9999.5 ? say("%.0fk", ratio / 1000)
           : ratio < 1       ? say("%.2f", ratio)
                             : figure_text(ratio);
}

static void put_tile(figure *it, spot corner, double width, uint32_t colour, uint32_t ink, const char *text) {
    put_box(it, PAGE, (spot){corner.x + 1, corner.y + 1}, (spot){corner.x + width, corner.y + ROW}, colour,
            "");
    put_text(it, CENTRE, (spot){corner.x + width / 2, corner.y + ROW / 2.0}, ink, text);
}

static void put_cell(figure *it, spot corner, double width, const result *one, bool show_ratio) {
    const theme *colours = it->colours;
    if (is_ok(one))
        put_tile(it, corner, width, heat(colours, share_of_floor(one)), colours->ink,
                 show_ratio ? ratio_text(one) : percent_text(share_of_floor(one)));
    else if (is_faulty(one))
        put_tile(it, corner, width, colours->ink, colours->paper, "failed");
    else
        put_tile(it, corner, width, colours->paper, colours->faint, "n/a");
}

static void add_scale(figure *it) {
    static const double shares[] = {0.25, 0.5, 0.9, 1, 1.02, 1.1, 1.5, 2, 4};
    enum { TILE = 44 };
    spot corner = {MARGIN, it->cursor};
    for (size_t i = 0; i < COUNT_OF(shares); i++, corner.x += TILE)
        put_tile(it, corner, TILE, heat(it->colours, shares[i]), it->colours->ink,
                 shares[i] == 1 ? "floor" : say("%+.0f%%", 100 * (shares[i] - 1)));
    put_text(it, LABEL, (spot){corner.x + 12, corner.y + ROW / 2.0}, it->colours->faint,
             "n/a: the format cannot hold these lists");
    it->cursor += ROW + 8;
}

/* One codec's row of the heat map. */
typedef struct {
    const result *any;
    size_t datasets; /* on how many the codec ran */
    double score;    /* lower for a codec that is smaller overall */
} heat_row;

typedef struct {
    heat_row *items;
    size_t count;
} heat_rows;

static int by_score(const void *left, const void *right) {
    const heat_row *a = left, *b = right;
    return a->score != b->score ? (a->score > b->score) - (a->score < b->score)
                                : strcmp(a->any->codec, b->any->codec);
}

/* Orders the codecs by the geometric mean of their sizes. A codec without a size on some dataset counts there
 * as larger than the raw data and than every other codec, so that declining a dataset never pays. The score
 * is the sum of the logarithms of the sizes, each relative to that penalty.
 *
 * The codecs that run only where queries are timed would have rows that are mostly blank, and are left
 * out. */
static heat_rows rank_codecs(ranking_list datasets) {
    heat_rows rows = {0};
    key_index specs = {0};
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        ranking ok = ok_results(*ranked);
        double penalty = (double)MAX(ok.dataset->raw_bytes, ok.count ? ok.items[ok.count - 1].bytes : 0) + 2;
        for (const result *row = ranked->items; row < END_OF(*ranked); row++) {
            size_t number = add_text_key(&specs, row->codec);
            if (number == rows.count) APPEND(rows, (heat_row){.any = row});
            rows.items[number].datasets++;
            if (is_ok(row)) rows.items[number].score += log(((double)row->bytes + 1) / penalty);
        }
    }
    free_key_index(&specs);
    size_t kept = 0;
    for (const heat_row *row = rows.items; row < END_OF(rows); row++)
        if (row->datasets == datasets.count || !has_role(row->any, ROLE_SEARCH)) rows.items[kept++] = *row;
    rows.count = kept;
    sort_items(rows.items, rows.count, sizeof *rows.items, by_score);
    return rows;
}

static double heading_width(figure *it, ranking ranked) {
    return text_width(dataset_label(it, ranked.dataset), SLANTED);
}

/* The widest columns that keep every heading on the page. */
static double column_width(figure *it, ranking_list band, double left) {
    double room = FIGURE_WIDTH - MARGIN - left, width = MIN(room / (double)band.count, WIDEST);
    for (size_t i = 0; i < band.count; i++)
        width = MIN(width, (room + 8 - RUN * heading_width(it, band.items[i])) / ((double)i + 0.5));
    return floor(width);
}

static void add_band(figure *it, ranking_list band, double left, const heat_row *rows, size_t row_count,
                     bool show_ratio) {
    double width = column_width(it, band, left), longest = 0;
    for (size_t i = 0; i < band.count; i++) longest = MAX(longest, heading_width(it, band.items[i]));
    double top = round(it->cursor + RISE * longest + 18);
    for (size_t i = 0; i < band.count; i++) {
        put_text(it, SLANTED, (spot){left + width * ((double)i + 0.5) - 4, top - 7}, it->colours->ink,
                 dataset_label(it, band.items[i].dataset));
        for (size_t row = 0; row < row_count; row++) {
            spot corner = {left + width * (double)i, top + ROW * (double)row};
            const result *one = find_in_ranking(band.items[i], rows[row].any->codec);
            if (one) put_cell(it, corner, width, one, show_ratio);
            if (i == 0)
                put_text(it, RIGHT, (spot){left - 5, corner.y + ROW / 2.0}, it->colours->ink,
                         codec_label(it, rows[row].any));
        }
    }
    it->cursor = top + ROW * (double)row_count + 6;
}

bool draw_heat_map(gallery *drawn, ranking_list datasets, bool show_ratio) {
    const char *limits =
        datasets.count > MOST_DATASETS ? say(" Only the first %d datasets are shown.", MOST_DATASETS) : "";
    datasets.count = MIN(datasets.count, MOST_DATASETS);
    heat_rows rows = rank_codecs(datasets);
    if (rows.count > MOST_CODECS)
        limits = say("%s Only the %d smallest codecs are shown.", limits, MOST_CODECS);
    rows.count = MIN(rows.count, MOST_CODECS);
    double left = 0;
    for (size_t i = 0; i < rows.count; i++)
        left = MAX(left, ceil(MARGIN + 5 + text_width(codec_name(drawn->names, rows.items[i].any), RIGHT)));

    figure it;
    start_figure(&it, drawn, show_ratio ? "ratio" : "distance", "", SUBJECT_OVERVIEW,
                 format_text(show_ratio ? "Compression ratio of each codec on each dataset"
                                        : "Distance from the entropy floor"));
    add_lines(&it, NOTE, it.colours->faint,
              show_ratio
                  ? "Raw size over compressed size. Higher is better. Colour is the distance from the floor."
                  : "Percent over the floor: the size of a random list like it. Lower is better; under zero, "
                    "a codec has found structure.");
    add_scale(&it);

    /* Datasets that do not fit side by side go into bands of equal size. */
    for (size_t start = 0, fitting; start < datasets.count; start += fitting) {
        size_t left_over = datasets.count - start, bands = 1;
        do fitting = (left_over + bands - 1) / bands;
        while (bands++ < left_over &&
               column_width(&it, (ranking_list){datasets.items + start, fitting}, left) < NARROWEST);
        add_band(&it, (ranking_list){datasets.items + start, fitting}, left, rows.items, rows.count,
                 show_ratio);
    }
    free(rows.items);
    bool has_file = false;
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
        has_file |= has_default_width(ranked->dataset);
    char *remarks =
        format_text("The smallest codecs overall come first. %sThe floor is log2 C(2^W, N)%s.%s",
                    show_ratio ? "" : "15× is that many times the floor, and ÷200 a 200th of it. ",
                    has_file ? ", and for a file it is up to each list's maximum" : "", limits);
    bool ok = finish_figure(&it, remarks, datasets);
    free(remarks);
    return ok;
}
