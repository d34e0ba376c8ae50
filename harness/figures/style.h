/* The appearance of figures: colours, the shapes of marks, and the size of text. Colours are 0xRRGGBB, and
 * lengths are pixels. */
#ifndef BITFLOOR_STYLE_H
#define BITFLOOR_STYLE_H

#include "harness/results/results.h"

/* ---- Colours and shapes ---- */

/* Each family of codecs has its own colour and shape. */
typedef enum {
    STYLE_BITS,
    STYLE_BYTES,
    STYLE_BLOCKS,
    STYLE_PARTITIONS,
    STYLE_ADAPTIVE,
    STYLE_BASELINE,
    STYLE_PLUGIN,
    STYLE_COUNT
} family_style;

typedef struct {
    const char *name;
    uint32_t paper, ink, faint, rule; /* the background, text, secondary text, and grid lines */
    uint32_t under_floor, over_floor; /* the two ends of the heat map's scale */
    uint32_t accent;                  /* of highlighted codecs, and of nothing else */
    uint32_t families[STYLE_COUNT];
} figure_theme;

/* The themes, and their names in the same order. The names end with NULL. */
extern const figure_theme themes[];
extern const char *const theme_names[];

/* Returns the style of a result's family. A family that this version does not know is drawn as a plug-in. */
family_style style_of(const result *row);

/* Returns the family's name in a legend, such as "bit codes". */
const char *family_title(family_style family);

/* Returns the gnuplot point type of a family. Shapes differ so that colour is not the only cue. */
unsigned family_shape(family_style family, bool filled);

/* Returns the gnuplot point type of a panel's curve. `index` counts the panel's curves from 0. */
unsigned curve_shape(size_t index);

/* Returns the colour of a panel's curve. No two of the first 24 curves share both colour and shape. */
uint32_t curve_colour(const figure_theme *theme, size_t index);

/* Mixes two colours. A share of 0 gives `from`, and 1 gives `to`. */
uint32_t blend(uint32_t from, uint32_t to, double share);

/* ---- Text ---- */

/* The kinds of text that plots/figure.gp draws. Text starts at its position unless its name says
 * otherwise. */
typedef enum {
    TEXT_TITLE,
    TEXT_SUBTITLE,
    TEXT_LABEL,
    TEXT_BOLD,
    TEXT_RIGHT_ALIGNED,
    TEXT_CENTRED,
    TEXT_SLANTED,
    TEXT_UPRIGHT,
    TEXT_BOLD_CENTRED,
    TEXT_SMALL
} text_style;

enum { LABEL_HEIGHT = 13 };

/* Returns the word that selects this style in a figure's data file. */
const char *text_style_name(text_style style);

/* Returns the distance between two lines of a paragraph. */
double line_height(text_style style);

/* Returns the width of a UTF-8 text, erring on the wide side. Figures use Arial, or else Liberation Sans,
 * which has the same widths. */
double text_width(const char *text, text_style style);

/* Returns how many bytes of the text fit in a line of this width: whole words where possible, and always at
 * least one character. */
size_t line_length(const char *text, text_style style, double width);

/* Returns the name, with "…" in place of its middle if it is wider than `widest` in bold. */
const char *shortened_name(const char *name, double widest);

#endif
