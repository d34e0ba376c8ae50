/* How wide text is in a figure, in pixels. Figures use Arial, or Liberation Sans, whose widths are the
 * same. */
#ifndef BITFLOOR_LETTERING_H
#define BITFLOOR_LETTERING_H

#include "common/message.h"

/* The kinds of text that plots/figure.gp draws. */
typedef enum { TITLE, NOTE, LABEL, STRONG, RIGHT, CENTRE, SLANTED, SMALL } lettering;

enum { LABEL_HEIGHT = 13, WIDEST_NAME = 190 };

const char *lettering_name(lettering kind);
double line_height(lettering kind);
double text_width(const char *text, lettering kind);

/* How many bytes of the text fit in a line: whole words where possible, and at least one character. */
size_t line_length(const char *text, lettering kind, double width);

/* The name, with its middle left out if it is wider than WIDEST_NAME. */
const char *fitted_name(const char *name);

#endif
