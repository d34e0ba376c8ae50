/* A grid with a row for each codec and a column for each dataset, coloured by the distance from the floor.
 * The columns have slanted headings, or upright ones on a narrow page. Columns that do not fit side by side
 * are split into *bands*, one below the other. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/figures/figures.h"

enum { ROW_HEIGHT = 18, NARROWEST_COLUMN = 37, WIDEST_COLUMN = 80 };

/* A heat map of more codecs or datasets would be too tall for gnuplot to draw as a PNG. */
enum { MOST_CODECS = MOST_CODECS_IN_A_FIGURE, MOST_DATASETS = 100 };

/* The cosine and sine of the headings' slant of 40 degrees. */
#define SLANT_COSINE 0.77
#define SLANT_SINE 0.65

/* ---- Cells ---- */

static double multiple_of_floor(const result *row) {
    return main_floor(row->dataset) > 0 ? 8 * (double)row->bytes / main_floor(row->dataset) : INFINITY;
}

/* The colour is full at 4 times the floor and at a quarter of it. The square root spends more of the scale
 * near the floor, where most codecs are. */
static uint32_t heat_colour(const figure_theme *theme, double multiple) {
    uint32_t neutral = blend(theme->paper, theme->rule, 0.6);
    return blend(neutral, multiple < 1 ? theme->under_floor : theme->over_floor,
                 MIN(sqrt(fabs(log(multiple)) / log(4)), 1));
}

/* Returns a multiple of the floor in few characters: "+2.5" or "-80" in percent, and far from the floor "15×"
 * or "÷200". */
static const char *short_distance_text(double multiple) {
    double percent = 100 * (multiple - 1);
    if (isinf(multiple)) return "∞";
    if (multiple > 0 && multiple < 0.0095)
        return say("÷%s", multiple > 1e-4 ? grouped(1 / multiple) : say("%.0fk", 1e-3 / multiple));
    if (percent < 999.5) return say("%+.*f", fabs(percent) < 9.95, percent);
    return say("%.*g×", multiple < 1000 ? 3 : 1, multiple < 100 ? round(multiple) : multiple);
}

static const char *short_ratio_text(const result *row) {
    if (row->bytes == 0) return "∞";
    double ratio = ratio_of(row);
    return ratio >= 9999.5 ? say("%.0fk", ratio / 1000) : ratio < 1 ? say("%.2f", ratio) : number_text(ratio);
}

static void put_cell(figure *fig, figure_point corner, double width, uint32_t colour, uint32_t ink,
                     const char *text) {
    put_box(fig, PAGE, (figure_point){corner.x + 1, corner.y + 1},
            (figure_point){corner.x + width, corner.y + ROW_HEIGHT}, colour, "");
    put_text(fig, TEXT_CENTRED, (figure_point){corner.x + width / 2, corner.y + ROW_HEIGHT / 2.0}, ink, text);
}

/* The notations that need explaining, as bits of a mask. */
enum { USES_NEGATIVE = 1, USES_TIMES = 2, USES_DIVISION = 4, USES_NOT_APPLICABLE = 8 };

/* Draws a cell, and returns the notations that it uses. */
static unsigned put_result_cell(figure *fig, figure_point corner, double width, const result *row,
                                heat_map_content content) {
    const figure_theme *theme = fig->theme;
    if (is_faulty(row)) {
        put_cell(fig, corner, width, theme->ink, theme->paper, "failed");
        return 0;
    }
    if (!is_ok(row)) {
        put_cell(fig, corner, width, theme->paper, theme->faint, "n/a");
        return USES_NOT_APPLICABLE;
    }
    double multiple = multiple_of_floor(row);
    const char *text = content == SHOW_RATIO ? short_ratio_text(row) : short_distance_text(multiple);
    put_cell(fig, corner, width, heat_colour(theme, multiple), theme->ink, text);
    return (text[0] == '-' ? USES_NEGATIVE : 0) | (strstr(text, "×") ? USES_TIMES : 0) |
           (strstr(text, "÷") ? USES_DIVISION : 0);
}

static void add_colour_scale(figure *fig) {
    static const double multiples[] = {0.25, 0.5, 0.9, 1, 1.02, 1.1, 1.5, 2, 4};
    double width = is_narrow(fig) ? 40 : 44;
    figure_point corner = {MARGIN, fig->cursor};
    for (size_t i = 0; i < COUNT_OF(multiples); i++, corner.x += width)
        put_cell(fig, corner, width, heat_colour(fig->theme, multiples[i]), fig->theme->ink,
                 multiples[i] == 1 ? "floor" : say("%+.0f%%", 100 * (multiples[i] - 1)));
    fig->cursor += ROW_HEIGHT + 8;
}

/* ---- The grid ---- */

typedef struct {
    figure fig;
    heat_map_content content;
    codec_standings codecs; /* the rows */
    double left;            /* the pixel at which the columns start */
    unsigned notations;     /* those that the cells so far use */
} heat_map;

/* Returns the codecs that could get a row, from the smallest overall. A codec that by default runs only where
 * queries are timed would have a row that is mostly blank. Such a codec needs to have run on every dataset,
 * or to be highlighted. */
static codec_standings rank_rows(const figure_gallery *gallery, ranking_list datasets) {
    codec_standings codecs = rank_codecs_overall(datasets);
    size_t kept = 0;
    for (const codec_standing *codec = codecs.items; codec < END_OF(codecs); codec++)
        if (codec->dataset_count == datasets.count || !has_role(codec->row, ROLE_SEARCH) ||
            is_highlighted(gallery, codec->row))
            codecs.items[kept++] = *codec;
    codecs.count = kept;
    return codecs;
}

/* Removes the largest codecs until the rest fit, but a highlighted one only when no other is left. */
static void limit_rows(const figure_gallery *gallery, codec_standings *codecs) {
    size_t room_for_others = MOST_CODECS, kept = 0;
    for (const codec_standing *codec = codecs->items; codec < END_OF(*codecs); codec++)
        room_for_others -= room_for_others > 0 && is_highlighted(gallery, codec->row);
    for (const codec_standing *codec = codecs->items; codec < END_OF(*codecs) && kept < MOST_CODECS;
         codec++) {
        bool is_other = !is_highlighted(gallery, codec->row);
        if (is_other && room_for_others == 0) continue;
        room_for_others -= is_other;
        codecs->items[kept++] = *codec;
    }
    codecs->count = kept;
}

static double heading_width(heat_map *map, ranking ranked) {
    return text_width(dataset_label(&map->fig, ranked.dataset), TEXT_SLANTED);
}

/* Returns the widest column that keeps every heading of a band on the page. */
static double column_width(heat_map *map, ranking_list band) {
    double room = map->fig.width - MARGIN - map->left, width = MIN(room / (double)band.count, WIDEST_COLUMN);
    for (size_t i = 0; !is_narrow(&map->fig) && i < band.count; i++)
        width = MIN(width, (room + 8 - SLANT_COSINE * heading_width(map, band.items[i])) / ((double)i + 0.5));
    return floor(width);
}

/* Splits the remaining datasets into the fewest bands of equal size for which the first band fits the page,
 * and returns that first band. */
static ranking_list next_band(heat_map *map, ranking_list remaining) {
    for (size_t bands = 1;; bands++) {
        ranking_list band = {remaining.items, (remaining.count + bands - 1) / bands};
        if (band.count == 1 || column_width(map, band) >= NARROWEST_COLUMN) return band;
    }
}

/* Draws a frame around each run of highlighted rows. */
static void put_frames(heat_map *map, double top, double right) {
    figure *fig = &map->fig;
    for (size_t start = 0, end = 0; start < map->codecs.count; start = ++end) {
        while (end < map->codecs.count && is_highlighted(fig->gallery, map->codecs.items[end].row)) end++;
        double upper = top + ROW_HEIGHT * (double)start + 0.5, lower = top + ROW_HEIGHT * (double)end + 0.5;
        const figure_point corners[] = {
            {map->left, upper}, {right, upper}, {right, lower}, {map->left, lower}};
        for (size_t i = 0; end > start && i < COUNT_OF(corners); i++)
            put_line(fig, PAGE, LINE_THICK, corners[i], corners[(i + 1) % COUNT_OF(corners)],
                     fig->theme->accent);
    }
}

static void add_band(heat_map *map, ranking_list band) {
    figure *fig = &map->fig;
    double width = column_width(map, band), longest = 0;
    for (size_t i = 0; i < band.count; i++) longest = MAX(longest, heading_width(map, band.items[i]));
    double top = round(fig->cursor + (is_narrow(fig) ? 1 : SLANT_SINE) * longest + 18);
    for (size_t column = 0; column < band.count; column++) {
        double middle = map->left + width * ((double)column + 0.5);
        put_text(fig, is_narrow(fig) ? TEXT_UPRIGHT : TEXT_SLANTED,
                 (figure_point){is_narrow(fig) ? middle : middle - 4, top - 7}, fig->theme->ink,
                 dataset_label(fig, band.items[column].dataset));
        for (size_t i = 0; i < map->codecs.count; i++) {
            figure_point corner = {map->left + width * (double)column, top + ROW_HEIGHT * (double)i};
            const result *codec = map->codecs.items[i].row,
                         *row = find_in_ranking(band.items[column], codec->codec);
            if (row) map->notations |= put_result_cell(fig, corner, width, row, map->content);
            if (column == 0)
                put_row_label(fig, (figure_point){map->left - 5, corner.y + ROW_HEIGHT / 2.0}, codec);
        }
    }
    put_frames(map, top, map->left + width * (double)band.count + 0.5);
    fig->cursor = top + ROW_HEIGHT * (double)map->codecs.count + 6;
}

static const char *floor_definition(ranking_list datasets) {
    const char *of_columns = column_floor_text(datasets);
    if (has_only_columns(datasets)) return of_columns;
    bool uses_range_floor = false;
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++)
        uses_range_floor |= has_default_width(ranked->dataset) && !is_column(ranked->dataset);
    return say("The floor is log2 C(2^W, N) for N values of W bits.%s%s%s",
               uses_range_floor ? " For a file, it counts only the values up to each list's maximum." : "",
               *of_columns ? " " : "", of_columns);
}

static const char *caption_of(const heat_map *map, ranking_list datasets) {
    return say("The codecs that are smallest overall come first. %s%s%s%s%s",
               map->notations & USES_NEGATIVE ? "A codec below zero has found structure in the data. " : "",
               map->notations & USES_TIMES ? "15× means 15 times the floor. " : "",
               map->notations & USES_DIVISION ? "÷200 means a 200th of the floor. " : "",
               map->notations & USES_NOT_APPLICABLE ? "n/a: the codec cannot hold this data. " : "",
               floor_definition(datasets));
}

bool draw_heat_map(figure_gallery *gallery, ranking_list all_datasets, heat_map_content content) {
    const char *limit = all_datasets.count > MOST_DATASETS
                            ? say("Only the first %d datasets are shown. ", MOST_DATASETS)
                            : "";
    all_datasets.count = MIN(all_datasets.count, MOST_DATASETS);
    size_t left_out;
    ranking_list datasets = select_across_datasets(gallery, all_datasets, &left_out);
    heat_map map = {.content = content, .codecs = rank_rows(gallery, datasets)};
    size_t codec_count = map.codecs.count + left_out;
    limit_rows(gallery, &map.codecs);

    if (content == SHOW_RATIO)
        start_figure(
            &map.fig, gallery, "ratio", SUBJECT_OVERVIEW, "Compression ratio of each codec on each dataset",
            "Raw size divided by compressed size. Higher is better. The colour shows the distance from the "
            "floor, which is the entropy bound.");
    else
        start_figure(
            &map.fig, gallery, "distance", SUBJECT_OVERVIEW, "Distance from the floor",
            "Percent over the floor, which is the entropy bound: the size that a random list of the same "
            "length and range needs. Lower is better.");
    warn_of_lost_order(&map.fig, datasets);
    add_colour_scale(&map.fig);
    for (size_t i = 0; i < map.codecs.count; i++)
        map.left = MAX(map.left, ceil(MARGIN + 5 + row_label_width(&map.fig, map.codecs.items[i].row)));
    for (size_t done = 0; done < datasets.count;) {
        ranking_list band = next_band(&map, (ranking_list){datasets.items + done, datasets.count - done});
        add_band(&map, band);
        done += band.count;
    }
    bool ok = finish_figure(&map.fig,
                            say("%s%s%s", left_out_text(map.codecs.count, codec_count - map.codecs.count),
                                limit, caption_of(&map, datasets)),
                            datasets);
    free(map.codecs.items);
    free_rankings(&datasets);
    return ok;
}
