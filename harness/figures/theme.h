/* Colours, as 0xRRGGBB, and marks. */
#ifndef BITFLOOR_THEME_H
#define BITFLOOR_THEME_H

#include "harness/results/results.h"

/* Each family of codecs has its own colour and mark. */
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

/* Returns the style of the result's family. A family that this version does not know is drawn as a
 * plug-in. */
family_style style_of(const result *row);

typedef struct {
    const char *name;
    uint32_t paper, ink, faint, rule;
    uint32_t under, over; /* the ends of the heat map's scale */
    uint32_t families[STYLE_COUNT];
} theme;

/* Ends with NULL. */
extern const char *const theme_names[];
extern const theme themes[];

/* For the legend. */
const char *family_title(family_style family);

/* gnuplot's point types: shapes differ too, so that colour is not the only cue. */
unsigned family_shape(family_style family, bool filled);
unsigned curve_shape(size_t index);

/* For the curves of one panel, which each have their own. */
uint32_t curve_colour(const theme *colours, size_t index);

uint32_t blend(uint32_t from, uint32_t to, double share);

#endif
