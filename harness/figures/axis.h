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

/* The scales that an axis of sizes can have. With SCALE_AUTOMATIC, each figure chooses one. */
typedef enum { SCALE_LINEAR, SCALE_LOG, SCALE_STRETCHED, SCALE_AUTOMATIC } size_scale;

/* The values of --axis in the order of size_scale, and then NULL. */
extern const char *const scale_names[];

/* Returns an axis that has some room beyond `least` and `most`, which may be equal. The axis is logarithmic
 * for SCALE_LOG, which needs a `least` over 0. Otherwise it is linear, and never goes below 0. */
figure_axis padded_axis(size_scale scale, double least, double most, size_t most_ticks);

/* Returns what follows an axis's title to name its scale: " (log scale)", or "" for a linear axis. */
const char *scale_remark(const figure_axis *axis);

/* Returns the width of the widest label of a tick. */
double widest_tick(const figure_axis *axis);

/* Removes every second tick of a level axis until no two labels touch. The axis must have its pixels. */
void thin_out_ticks(figure_axis *axis);

/* Adds a tick, unless the axis has MOST_TICKS already. */
void add_tick(figure_axis *axis, double value, const char *label);

/* Returns the pixel at which the axis shows a value. */
double pixel_of(const figure_axis *axis, double value);

/* Returns the value that the axis shows at a pixel. */
double value_at_pixel(const figure_axis *axis, double pixel);

#endif
