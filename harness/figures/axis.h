/* An axis: its range, its tics, and the pixels that it spans. */
#ifndef BITFLOOR_AXIS_H
#define BITFLOOR_AXIS_H

#include "common/message.h"

enum { MOST_TICS = 16 };

typedef struct {
    double least, most;
    bool logarithmic;
    double origin;   /* a logarithmic axis is so in the distance from this */
    double from, to; /* the pixels of least and most */
    size_t tic_count;
    double tics[MOST_TICS];
    const char *labels[MOST_TICS]; /* never users' text: they go into the script */
} axis;

/* Both have round tics, about `room` of them at most. */
axis linear_axis(double least, double most, size_t room);
axis log_axis(double least, double most, size_t room);

/* Sizes from `least` to `most`, spread out the more the nearer they are to `least`: a step of `unit` from
 * there is as long as a doubling of the distance far away. The tics are at round shares over `smallest`. */
axis stretched_axis(double least, double most, double unit, double smallest, const char *name_of_smallest);

void add_tic(axis *it, double value, const char *label);
double pixel_of(axis it, double value);

/* The other way, on a logarithmic axis. */
double value_at_pixel(axis it, double pixel);

#endif
