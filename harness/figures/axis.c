#include "harness/figures/axis.h"

#include <math.h>

void add_tic(axis *it, double value, phrase label) {
    if (it->tic_count == MOST_TICS) return;
    it->tics[it->tic_count] = value;
    it->labels[it->tic_count++] = label;
}

static void add_number_tic(axis *it, double value) {
    add_tic(it, value, value >= 1000 ? grouped(value) : say("%.6g", value));
}

axis linear_axis(double least, double most, size_t room) {
    axis it = {.least = least, .most = most};
    double rough = (most - least) / (double)room, unit = pow(10, floor(log10(rough)));
    double step = unit * (rough <= unit ? 1 : rough <= 2 * unit ? 2 : rough <= 5 * unit ? 5 : 10);
    for (long i = lround(ceil(least / step)); (double)i * step <= most && it.tic_count < MOST_TICS; i++)
        add_number_tic(&it, (double)i * step);
    return it;
}

/* The finest of these series that has room; over a narrow range, a linear axis's tics. */
axis log_axis(double least, double most, size_t room) {
    static const double series[][8] = {{1, 1.5, 2, 3, 4, 5, 7}, {1, 2, 5}, {1, 3}, {1}};
    axis it = linear_axis(least, most, room);
    for (size_t kind = 0; most / least > 4 && (kind == 0 || it.tic_count > room); kind++) {
        const double *steps = series[kind < 3 ? kind : 3];
        int stride = kind < 3 ? 1 : (int)kind - 2;
        it.tic_count = 0;
        for (int power = (int)floor(log10(least)); power <= log10(most); power += stride)
            for (const double *step = steps; *step > 0; step++)
                if (*step * pow(10, power) >= least * 0.9999 && *step * pow(10, power) <= most)
                    add_number_tic(&it, *step * pow(10, power));
    }
    it.logarithmic = true;
    return it;
}

double pixel_of(axis it, double value) {
    double share = it.logarithmic ? log(value / it.least) / log(it.most / it.least)
                                  : (value - it.least) / (it.most - it.least);
    return it.from + share * (it.to - it.from);
}
