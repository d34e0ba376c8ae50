#include "harness/results/wording.h"

#include <math.h>

phrase dataset_text(const cell *any) {
    return say("%s, %s of %s", counted(any->lists, "list").text, counted(any->count, "value").text,
               counted(any->width, "bit").text);
}

phrase figure_text(double value) {
    if (value >= 99.95) return grouped(value);
    return say("%.*f", value > 0 ? 2 - (int)floor(log10(value * 1.0005)) : 0, value);
}

phrase bits_text(double bits) {
    return bits > 0 && bits < 0.1 ? figure_text(bits) : say("%.3f", bits);
}

phrase distance_text(const cell *one) {
    if (one->bound_bits <= 0) return say("%+.3f bits", over_floor(one));
    double percent = 100 * (8 * (double)one->bytes / one->bound_bits - 1);
    if (percent >= 99.95) return say("+%s%%", grouped(percent).text);
    return say("%+.*f%%", fabs(percent) < 0.995 ? 2 : 1, percent);
}
