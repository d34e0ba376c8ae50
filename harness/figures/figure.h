/* Lays out one figure, and has gnuplot draw it.
 *
 * The program decides where every mark and text goes, and writes each as a row of NAME.tsv. The script
 * NAME.gp, which is the figure's axes followed by plots/figure.gp, draws those rows as NAME.svg and NAME.png.
 *
 * A figure grows down the page: title, subtitle, legend, panels, caption. The add_ functions append a part at
 * the cursor and move the cursor down. The put_ functions draw at a position that the caller gives. A *panel*
 * is an area with axes. Panels count from 1, and PAGE stands for the whole page, in pixels from the top
 * left.
 *
 * A report lays each figure out twice: on a wide page for a post, and on a narrow page for a phone. Text has
 * the same size on both, so a layout must take its widths from the figure. */
#ifndef BITFLOOR_FIGURE_H
#define BITFLOOR_FIGURE_H

#include "harness/figures/axis.h"
#include "harness/figures/style.h"
#include "harness/results/wording.h"
#include "harness/system/output.h"

enum { WIDE_PAGE = 700, NARROW_PAGE = 400, MARGIN = 16, PAGE = 0 };

/* ---- The gallery of finished figures ---- */

/* A figure's *subject* says which section of the report shows it. The subject is a dataset's name or one of
 * these two. They cannot clash with a name, because names are printable and a tab is not. */
#define SUBJECT_OVERVIEW "\toverview"
#define SUBJECT_SWEEPS "\tsweeps"

typedef struct {
    const char *name; /* of its files, without the ending */
    const char *title, *subject;
    char *svg;        /* the content of the SVG file, or NULL if gnuplot is not installed */
    char *narrow_svg; /* the same for the narrow page, or NULL if there is none */
} finished_figure;

typedef struct {
    finished_figure *items; /* in the order of drawing; the figures of one subject are adjacent */
    size_t count;
    const char *folder;
    double width; /* WIDE_PAGE or NARROW_PAGE */
    const figure_theme *theme;
    words names, titles; /* the values of --name and --title */
    words highlights;    /* the values of --highlight */
    bool highlights_plugins;
    bool shows_all_codecs; /* even if they crowd a figure */
    size_scale scale;      /* from --axis */
    bool lacks_gnuplot;
    bool has_left_out_codecs; /* some figure shows fewer codecs than --all-codecs would */

    key_index file_names;     /* of the figures so far */
    key_index stems;          /* those names before a number was added to make them unique */
    size_t *stem_uses;        /* for each of `stems` */
    key_index subjects;       /* of the figures so far */
    size_t *first_of_subject; /* for each of `subjects`, the index of its first figure */
} figure_gallery;

/* Starts an empty gallery, and creates the folder `parent`/figures for it. Fails if that is not writable. The
 * caller may then set the members that come from options. */
bool open_gallery(const char *parent, const figure_theme *theme, figure_gallery *gallery);

/* Starts an empty gallery of narrow pages with the options of `wide`, in its subfolder "narrow". Fails if
 * that is not writable. */
bool open_narrow_gallery(const figure_gallery *wide, figure_gallery *narrow);

/* Frees a gallery, which may be {0}. */
void free_gallery(figure_gallery *gallery);

/* Returns the number of figures on a subject, and points *first at the first of them. */
size_t figures_on(const figure_gallery *gallery, const char *subject, const finished_figure **first);

/* Reduces a text to lower-case letters, digits and single hyphens, which are safe in a script and on any file
 * system. Only the first word and the 60 bytes that follow it count. */
const char *safe_file_name(const char *text);

/* Returns whether the figures make this result's codec stand out. */
bool is_highlighted(const figure_gallery *gallery, const result *row);

/* Returns whether any of these results is highlighted. */
bool any_is_highlighted(const figure_gallery *gallery, ranking ranked);

/* ---- One figure ---- */

typedef struct {
    double x, y;
} figure_point;

typedef struct {
    figure_gallery *gallery;
    const figure_theme *theme;
    finished_figure entry; /* what finish_figure adds to the gallery */
    draft data;            /* NAME.tsv */
    words spec_clauses; /* for the caption: "“title” is spec", for each spec that is shown by a title */
    double width;       /* of the page */
    double cursor;      /* how far down the page is filled */
    figure_axis x, y;   /* all panels share `x`; `y` is the axis of the last panel */
    bool has_highlight; /* set by the kind of figure, before it asks for colours */
    size_t panel_count;
    figure_axis y_axes[STYLE_COUNT + 1]; /* there is at most a panel for each family and one for highlights */
} figure;

/* Starts a figure with its title, which --title may replace, and its subtitle. The files are named after
 * `stem`: "decode sparse:lists=8" gives decode-sparse-lists-8.svg. Every figure must be finished. */
void start_figure(figure *fig, figure_gallery *gallery, const char *stem, const char *subject,
                  const char *title, const char *subtitle);

/* Adds a warning below the subtitle if any of the figure's datasets had to be sorted. */
void warn_of_lost_order(figure *fig, ranking_list datasets);

/* Returns whether the figure is laid out for a phone. */
static inline bool is_narrow(const figure *fig) {
    return fig->width == NARROW_PAGE;
}

/* Returns a name, shortened to fit a label. */
const char *fitted_name(const figure *fig, const char *name);

/* Has the caption say which spec a label stands for. */
void explain_in_caption(figure *fig, const char *label, const char *spec);

/* Returns a codec's display name, shortened to fit a label. If the name is not the spec, the caption will
 * give the spec. */
const char *codec_label(figure *fig, const result *row);

/* Does for a dataset what codec_label does for a codec. */
const char *dataset_label(figure *fig, const dataset_record *data);

/* Adds a paragraph, wrapped to the width of the page. */
void add_wrapped_text(figure *fig, text_style style, uint32_t colour, const char *text);

/* Returns the colour of a codec's marks: the accent if the codec is highlighted, and otherwise its
 * family's. */
uint32_t codec_colour(const figure *fig, const result *row);

/* Returns a colour as it is drawn for a codec that is not highlighted: paler if another codec is. */
uint32_t background_colour(const figure *fig, uint32_t colour);

/* Adds a legend of the families that these results belong to, with each family's shape or with squares.
 * Highlighted codecs do not have their family's colour, so they do not count. */
void add_legend(figure *fig, ranking shown, bool with_shapes);

/* Adds a panel and returns its number. `y_title` goes above the panel, and may be NULL. The ranges of both
 * axes and the pixels of the x axis must be set. */
size_t add_panel(figure *fig, const char *y_title, double height);

/* Adds the title of the x axis below the last panel. */
void add_x_title(figure *fig, const char *text);

/* Draws one line of text on the PAGE. `at.y` is the middle of the line's height. */
void put_text(figure *fig, text_style style, figure_point at, uint32_t colour, const char *text);

/* A *badge* is the label of a highlighted codec: bold text on a box in the accent colour. */
enum { BADGE_HEIGHT = 17 };

double badge_width(const char *text);

/* Draws a badge on the PAGE. `at` is the middle of its left edge. */
void put_badge(figure *fig, figure_point at, const char *text);

/* Draws the label of a row of a chart, which ends at `end`: a badge if the codec is highlighted. */
void put_row_label(figure *fig, figure_point end, const result *row);

/* Returns the width of the label that put_row_label draws. */
double row_label_width(figure *fig, const result *row);

/* The next five functions draw in a panel, in the units of its axes, or on the PAGE. `name` is not drawn: it
 * only tells a reader of the data file which codec the row belongs to. */

/* Draws a mark. `shape` is a gnuplot point type. */
void put_mark(figure *fig, size_t panel, figure_point at, uint32_t colour, unsigned shape, const char *name);

/* Draws a smaller mark. */
void put_small_mark(figure *fig, size_t panel, figure_point at, uint32_t colour, unsigned shape,
                    const char *name);

/* Draws a larger mark, on top of the others. */
void put_large_mark(figure *fig, size_t panel, figure_point at, uint32_t colour, unsigned shape,
                    const char *name);

/* Draws a filled rectangle between two corners. */
void put_box(figure *fig, size_t panel, figure_point from, figure_point to, uint32_t colour,
             const char *name);

typedef enum { LINE_SOLID, LINE_DASHED, LINE_DOTTED, LINE_THIN, LINE_THICK } line_style;

/* Draws a straight line. */
void put_line(figure *fig, size_t panel, line_style style, figure_point from, figure_point to,
              uint32_t colour);

/* Converts a point from the units of the last panel to the pixels of the page. */
figure_point on_page(const figure *fig, figure_point at);

/* Adds the caption, saves the figure's files, and adds the figure to its gallery. The caption is followed by
 * the CPU and commit of `datasets`, which may be empty. Fails if a file cannot be written. A missing gnuplot
 * is noted once, and is no failure. */
bool finish_figure(figure *fig, const char *caption, ranking_list datasets);

/* Returns a caption's sentence about a dataset's floor, with a space after it. A floor that is drawn must be
 * the figure's only dashed line. */
const char *floor_remark(const dataset_record *data, bool is_drawn);

/* Finishes a figure of one dataset. The caption is `remarks`, which is empty or ends with a space, and then
 * the dataset's name and size. */
bool finish_dataset_figure(figure *fig, ranking ranked, const char *remarks);

#endif
