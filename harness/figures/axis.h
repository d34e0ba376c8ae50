/* The axes of figures: their ranges, their ticks, and the conversion between values and pixels. */
#ifndef BITFLOOR_AXIS_H
#define BITFLOOR_AXIS_H

#include "common/text.h"

enum { MOST_TICKS = 16 };

typedef struct {
    double least, most; /* the values at the two ends */
    double from, to;    /* the pixels of `least` and of `most`; the figure sets these */
    bool is_logarithmic;
    double origin; /* a logarithmic axis shows log(value - origin); 0 unless the axis is stretched */
    size_t tick_count;
    double ticks[MOST_TICKS];
    const char *labels[MOST_TICKS]; /* must not be users' text, because they go into the gnuplot script */
} figure_axis;

/* Returns a linear axis with about `most_ticks` ticks or fewer, at round values. */
figure_axis linear_axis(double least, double most, size_t most_ticks);

/* Returns a logarithmic axis with about `most_ticks` ticks or fewer, at round values. `least` must be over
 * 0. */
figure_axis log_axis(double least, double most, size_t most_ticks);

/* Returns an axis of sizes that is stretched near `least`, where codecs differ by only a few percent. The
 * axis is logarithmic in the distance from `least - unit`. With a `least` of 10 and a `unit` of 0.1, the
 * sizes 10, 10.1, 10.3, 10.7 and 11.5 are evenly spaced.
 *
 * The first tick is at `smallest`, and is called `smallest_name`. The others are at round percentages over
 * it. Each label also gives the size itself. */
figure_axis stretched_axis(double least, double most, double unit, double smallest,
                           const char *smallest_name);

/* Adds a tick, unless the axis has MOST_TICKS already. */
void add_tick(figure_axis *axis, double value, const char *label);

/* Returns the pixel at which the axis shows a value. */
double pixel_of(const figure_axis *axis, double value);

/* Returns the value that a logarithmic axis shows at a pixel. */
double value_at_pixel(const figure_axis *axis, double pixel);

#endif
