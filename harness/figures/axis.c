#include "harness/figures/axis.h"

#include <math.h>

#include "harness/figures/style.h"

const char *const scale_names[] = {"linear", "log", "stretched", NULL};

void add_tick(figure_axis *axis, double value, const char *label) {
    if (axis->tick_count == MOST_TICKS) return;
    axis->ticks[axis->tick_count] = value;
    axis->labels[axis->tick_count++] = label;
}

static void add_number_tick(figure_axis *axis, double value) {
    add_tick(axis, value, value >= 1000 && value == round(value) ? grouped(value) : say("%.6g", value));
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

figure_axis padded_axis(size_scale scale, double least, double most, size_t most_ticks) {
    if (scale == SCALE_LOG) {
        double factor = MAX(pow(most / least, 0.06), 1.005);
        return log_axis(least / factor, most * factor, most_ticks);
    }
    double room = most > 0 ? MAX(0.06 * (most - least), 0.001 * most) : 1;
    return linear_axis(MAX(least - room, 0), most + room, most_ticks);
}

const char *scale_remark(const figure_axis *axis) {
    if (!axis->is_logarithmic) return "";
    return axis->origin == 0 ? " (log scale)" : " (the scale is stretched near the smallest)";
}

double widest_tick(const figure_axis *axis) {
    double widest = 0;
    for (size_t i = 0; i < axis->tick_count; i++)
        widest = MAX(widest, text_width(axis->labels[i], TEXT_LABEL));
    return widest;
}

static bool has_touching_labels(const figure_axis *axis) {
    for (size_t i = 1; i < axis->tick_count; i++) {
        double widths = text_width(axis->labels[i - 1], TEXT_LABEL) + text_width(axis->labels[i], TEXT_LABEL);
        if (pixel_of(axis, axis->ticks[i]) - pixel_of(axis, axis->ticks[i - 1]) < widths / 2 + 4) return true;
    }
    return false;
}

void thin_out_ticks(figure_axis *axis) {
    while (has_touching_labels(axis)) {
        axis->tick_count = (axis->tick_count + 1) / 2;
        for (size_t i = 0; i < axis->tick_count; i++) {
            axis->ticks[i] = axis->ticks[2 * i];
            axis->labels[i] = axis->labels[2 * i];
        }
    }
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
    double share = (pixel - axis->from) / (axis->to - axis->from);
    double start = axis->least - axis->origin, end = axis->most - axis->origin;
    return axis->origin +
           (axis->is_logarithmic ? start * pow(end / start, share) : start + share * (end - start));
}
