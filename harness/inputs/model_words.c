#include "harness/inputs/model_words.h"

#include <inttypes.h>
#include <math.h>

#define ADD(list, ...) ((list).items[(list).count++] = say(__VA_ARGS__))

/* A bin may reach further than any value can, so the product is held to 64 bits. */
static const char *scaled(int64_t number, uint64_t scale) {
    uint128 size = (uint128)(number < 0 ? -(uint64_t)number : (uint64_t)number) * scale;
    return say("%s%s", number < 0 ? "-" : "", exactly((uint64_t)MIN(size, UINT64_MAX)));
}

/* A length that was measured keeps four digits. */
static const char *roughly(double length) {
    if (length < 1000) return say("%.4g or so", length);
    double last_digit = pow(10, floor(log10(length)) - 3);
    return say("%s or so", grouped(round(length / last_digit) * last_digit));
}

static const char *interval_text(const gapfit_transform *shape) {
    return shape->fraction
               ? roughly((double)shape->unit * ((double)shape->interval + ldexp(shape->fraction, -32)))
               : exactly(shape->unit * shape->interval);
}

/* Whether one number makes up the column, or most of it. */
static bool has_usual(const gapfit_column_summary *column, int64_t *usual) {
    *usual = column->common_count > 0 ? column->common : column->least;
    return column->common_count > 0 || column->least == column->most;
}

static const char *grid_text(const gapfit_segment_model *model) {
    enum { SHORTEST_TICK = 8 };
    const gapfit_transform *shape = &model->transform;
    uint64_t interval = shape->unit * shape->interval;
    const char *text = interval_text(shape);
    int64_t usual;
    if (has_usual(&model->remainders, &usual)) return say("most gaps are multiples of %s", text);
    if (shape->drifts) return say("gaps are near multiples of %s", text);
    if (shape->fraction == 0 && ones_in(interval) == 1)
        return say("the low %s of a value follow a pattern of their own",
                   counted(floor_log2(interval), "bit"));
    if (shape->interval < SHORTEST_TICK) return say("values favour some remainders modulo %s", text);
    return say("values keep near the ticks of a clock, one every %s", text);
}

clauses structure_of(const gapfit_segment_model *model, uint64_t known_unit) {
    const gapfit_transform *shape = &model->transform;
    clauses found = {0};
    int64_t usual = 0;
    const gapfit_column_summary *steps = &model->steps;
    bool are_gaps = shape->interval == 0 && shape->order == 0,
         is_steady = are_gaps && has_usual(steps, &usual);
    if (shape->unit != known_unit && shape->unit > 1 && !(is_steady && steps->common_count == 0))
        ADD(found, "gaps are multiples of %s", exactly(shape->unit));
    if (shape->interval > 0) ADD(found, "%s", grid_text(model));
    if (is_steady && usual == 0) ADD(found, "most values repeat the one before");
    if (is_steady && usual != 0) ADD(found, "the usual gap is %s", scaled(usual, shape->unit));
    if (are_gaps && !is_steady && steps->least > 0 && steps->most - steps->least < steps->least / 16)
        ADD(found, "every gap is %s",
            roughly((double)shape->unit * ((double)steps->least + (double)steps->most) / 2));
    if (shape->order > 0 && shape->lag == 1) ADD(found, "each gap is near the one before");
    if (shape->order > 0 && shape->lag > 1)
        ADD(found, "gaps repeat with a period of %s", counted(shape->lag, "value"));
    return found;
}

static const char *column_text(const gapfit_column_summary *column, uint64_t scale) {
    const char *range = column->least == column->most
                            ? say("all %s", scaled(column->least, scale))
                            : say("%s to %s, in %s", scaled(column->least, scale),
                                  scaled(column->most, scale), counted(column->bins, "bin"));
    if (column->common_count == 0) return range;
    return say("%s are %s; the others %s", exactly(column->common_count), scaled(column->common, scale),
               range);
}

clauses columns_of(const gapfit_segment_model *model) {
    const gapfit_transform *shape = &model->transform;
    bool has_grid = shape->interval > 0;
    clauses found = {0};
    ADD(found, "%s%s%s: %s", shape->order > 0 ? "differences of " : "",
        has_grid ? "steps along the grid" : "gaps",
        shape->order > 1 ? say(", taken %u times", shape->order) : "",
        column_text(&model->steps, has_grid ? 1 : shape->unit));
    if (has_grid) ADD(found, "distances from the grid: %s", column_text(&model->remainders, shape->unit));
    return found;
}
