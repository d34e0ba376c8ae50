/* An axis: its range, its tics, and the pixels that it spans. */
#ifndef BITFLOOR_AXIS_H
#define BITFLOOR_AXIS_H

#include "common/message.h"

enum { MOST_TICS = 16 };

typedef struct {
    double least, most;
    bool logarithmic;
    double from, to; /* the pixels of least and most */
    size_t tic_count;
    double tics[MOST_TICS];
    phrase labels[MOST_TICS]; /* never users' text: they go into the script */
} axis;

/* Both have round tics, about `room` of them at most. */
axis linear_axis(double least, double most, size_t room);
axis log_axis(double least, double most, size_t room);

void add_tic(axis *it, double value, phrase label);
double pixel_of(axis it, double value);

#endif
