#include "harness/figures/axis.h"

#include <math.h>

void add_tick(figure_axis *axis, double value, const char *label) {
    if (axis->tick_count == MOST_TICKS) return;
    axis->ticks[axis->tick_count] = value;
    axis->labels[axis->tick_count++] = label;
}

static void add_number_tick(figure_axis *axis, double value) {
    add_tick(axis, value, value >= 1000 ? grouped(value) : say("%.6g", value));
}

/* The step between ticks is 1, 2 or 5 times a power of ten. */
figure_axis linear_axis(double least, double most, size_t most_ticks) {
    figure_axis axis = {.least = least, .most = most};
    double rough = (most - least) / (double)most_ticks, unit = pow(10, floor(log10(rough)));
    double step = unit * (rough <= unit ? 1 : rough <= 2 * unit ? 2 : rough <= 5 * unit ? 5 : 10);
    for (long i = lround(ceil(least / step)); (double)i * step <= most && axis.tick_count < MOST_TICKS; i++)
        add_number_tick(&axis, (double)i * step);
    return axis;
}

/* Tries ever coarser ticks until they are few enough: each series of multiples of the powers of ten, and then
 * only every second power, every third, and so on. A range of a factor of 4 or less keeps linear ticks. */
figure_axis log_axis(double least, double most, size_t most_ticks) {
    enum { COARSEST = 3 };
    static const double series[COARSEST + 1][8] = {{1, 1.5, 2, 3, 4, 5, 7}, {1, 2, 5}, {1, 3}, {1}};
    figure_axis axis = linear_axis(least, most, most_ticks);
    for (int attempt = 0; most / least > 4 && (attempt == 0 || axis.tick_count > most_ticks); attempt++) {
        int stride = 1 + MAX(attempt - COARSEST, 0);
        axis.tick_count = 0;
        for (int power = (int)floor(log10(least)); power <= log10(most); power += stride) {
            for (const double *multiple = series[MIN(attempt, COARSEST)]; *multiple > 0; multiple++) {
                double value = *multiple * pow(10, power);
                if (value >= least * 0.9999 && value <= most) add_number_tick(&axis, value);
            }
        }
    }
    axis.is_logarithmic = true;
    return axis;
}

/* Returns a label such as "+5%  7.35" or "10×  70.00". `excess` is the fraction over the smallest size. */
static const char *size_label(double bits, double excess, const char *smallest_name) {
    const char *share = excess == 0  ? smallest_name
                        : excess < 1 ? say("+%g%%", 100 * excess)
                                     : say("%s×", grouped(excess + 1));
    int decimals = bits >= 999.5 ? 0 : (int)fmax(2 - floor(log10(bits)), bits < 99.95 ? 2 : 0);
    return say("%s\u2003%.*f", share, decimals, bits);
}

/* Returns the candidates for the ticks of a stretched axis, as fractions over the smallest size. After the
 * listed ones come 5, 10, 20, 50 times the smallest size, and so on. */
static double candidate_excess(size_t index) {
    static const double listed[] = {0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2};
    if (index < COUNT_OF(listed)) return listed[index];
    size_t step = index - COUNT_OF(listed) + 2;
    return (double[]){1, 2, 5}[step % 3] * pow(10, floor((double)step / 3)) - 1;
}

figure_axis stretched_axis(double least, double most, double unit, double smallest,
                           const char *smallest_name) {
    const double least_spacing = 0.055; /* between two ticks, as a fraction of the axis */
    const double origin = least - unit, padding = pow((most - origin) / unit, 0.05) * 1.05;
    figure_axis axis = {.least = origin + unit / padding,
                        .most = origin + (most - origin) * padding,
                        .from = 0,
                        .to = 1,
                        .is_logarithmic = true,
                        .origin = origin};
    for (size_t i = 0;; i++) {
        double excess = candidate_excess(i), bits = smallest * (1 + excess);
        if (bits > axis.most) return axis;
        if (i == 0 ||
            pixel_of(&axis, bits) - pixel_of(&axis, axis.ticks[axis.tick_count - 1]) >= least_spacing)
            add_tick(&axis, bits, size_label(bits, excess, smallest_name));
    }
}

double pixel_of(const figure_axis *axis, double value) {
    double start = axis->least - axis->origin, end = axis->most - axis->origin;
    double share = axis->is_logarithmic ? log((value - axis->origin) / start) / log(end / start)
                                        : (value - axis->least) / (axis->most - axis->least);
    return axis->from + share * (axis->to - axis->from);
}

double value_at_pixel(const figure_axis *axis, double pixel) {
    assert(axis->is_logarithmic);
    double start = axis->least - axis->origin, end = axis->most - axis->origin;
    return axis->origin + start * pow(end / start, (pixel - axis->from) / (axis->to - axis->from));
}
