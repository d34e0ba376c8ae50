#include "harness/figures/axis.h"

#include <math.h>

#include "common/integers.h"

void add_tic(axis *it, double value, const char *label) {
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

static const char *size_label(double bits, double excess, const char *first_name) {
    const char *share = excess == 0  ? first_name
                        : excess < 1 ? say("+%g%%", 100 * excess)
                                     : say("%s×", grouped(excess + 1));
    return say("%s\u2003%.*f", share,
               bits >= 999.5 ? 0 : (int)fmax(2 - floor(log10(bits)), bits < 99.95 ? 2 : 0), bits);
}

axis stretched_axis(double least, double most, double unit, double smallest, const char *name_of_smallest) {
    static const double first_excesses[] = {0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2};
    const double origin = least - unit, padding = pow((most - origin) / unit, 0.05) * 1.05, closest = 0.055;
    axis it = {origin + unit / padding, origin + (most - origin) * padding, true, origin, .from = 0, .to = 1};
    const size_t listed = COUNT_OF(first_excesses);
    for (size_t i = 0;; i++) {
        size_t step = i + 2 - listed; /* from there on, 5, 10, 20, 50 times and so on */
        double excess = i < listed ? first_excesses[i]
                                   : (double[]){1, 2, 5}[step % 3] * pow(10, floor((double)step / 3)) - 1;
        double bits = smallest * (1 + excess);
        if (bits > it.most) return it;
        if (i == 0 || pixel_of(it, bits) - pixel_of(it, it.tics[it.tic_count - 1]) >= closest)
            add_tic(&it, bits, size_label(bits, excess, name_of_smallest));
    }
}

double pixel_of(axis it, double value) {
    double share = it.logarithmic ? log((value - it.origin) / (it.least - it.origin)) /
                                        log((it.most - it.origin) / (it.least - it.origin))
                                  : (value - it.least) / (it.most - it.least);
    return it.from + share * (it.to - it.from);
}

double value_at_pixel(axis it, double pixel) {
    return it.origin + (it.least - it.origin) * pow((it.most - it.origin) / (it.least - it.origin),
                                                    (pixel - it.from) / (it.to - it.from));
}
