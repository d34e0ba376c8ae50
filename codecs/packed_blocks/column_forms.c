/* The forms that column_forms.h introduces. Only integers decide, so every CPU picks the same code. */
#include "codecs/packed_blocks/column_forms.h"

static const struct {
    column_side side;
    bool differences;
    /* Terms far below the usual ones do not lower the reference. They wrap around to huge numbers instead,
     * which a patched plane stores as exceptions. This suits a counter that is sometimes reset. */
    bool skips_outliers;
} forms[ALL_FORMS] = {
    [FORM_DIFFERENCES] = {SIDE_ABOVE, true, false},
    [FORM_VALUES] = {SIDE_ABOVE, false, false},
    {SIDE_AROUND, true, false},
    {SIDE_AROUND, false, false},
    {SIDE_ABOVE, true, true},
    {SIDE_ABOVE, false, true},
    {SIDE_BELOW, true, false},
};

enum {
    FORM_SAMPLE = 27,       /* the terms from which the median and the spread (see term_bulk) are estimated */
    OUTLIER_SPREADS = 8,    /* a term this many spreads below the median is an outlier */
    EDGE_LEEWAY_DIVISOR = 8 /* an old reference may stay within this fraction of a spread from the edge */
};

static uint64_t type_mask(bool wide) {
    return wide ? UINT64_MAX : UINT32_MAX;
}

/* Returns the distance between two terms, the shorter way round. */
static uint64_t distance_between(uint64_t a, uint64_t b, bool wide) {
    return MIN((a - b) & type_mask(wide), (b - a) & type_mask(wide));
}

/* Returns the remedian (Rousseeuw and Bassett, 1990), which is near the median and needs no sorting: each
 * three numbers are replaced by their median until one is left. The sample is overwritten. */
static uint64_t remedian(uint64_t sample[FORM_SAMPLE]) {
    for (size_t count = FORM_SAMPLE / 3; count > 0; count /= 3)
        for (size_t i = 0; i < count; i++) {
            uint64_t a = sample[i], b = sample[i + count], c = sample[i + 2 * count];
            uint64_t low = MIN(a, b), high = MAX(a, b), capped = MIN(high, c);
            sample[i] = MAX(low, capped);
        }
    return sample[0];
}

/* Where most terms are, whatever the outliers are. */
typedef struct {
    uint64_t median;
    uint64_t spread; /* the median distance from the median */
} term_bulk;

/* Terms wrap around, so they are ordered by their distance above `origin`. */
static term_bulk estimate_bulk(column_stretch stretch, bool differences, uint64_t origin) {
    uint64_t terms[FORM_SAMPLE], sample[FORM_SAMPLE];
    for (size_t i = 0; i < FORM_SAMPLE; i++) {
        terms[i] = term_at(stretch.values, i * stretch.count / FORM_SAMPLE, differences, stretch.wide);
        sample[i] = (terms[i] - origin) & type_mask(stretch.wide);
    }
    uint64_t median = (remedian(sample) + origin) & type_mask(stretch.wide);
    for (size_t i = 0; i < FORM_SAMPLE; i++) sample[i] = distance_between(terms[i], median, stretch.wide);
    return (term_bulk){median, remedian(sample)};
}

column_code bf_fit_form(unsigned form, column_stretch stretch, column_code previous,
                        bool only_width_matters) {
    assert(form < (only_width_matters ? RANGE_FORMS : ALL_FORMS) && stretch.count > 0);
    bool wide = stretch.wide;
    column_code code = {0, forms[form].side, forms[form].differences};
    bool may_keep = previous.side == code.side && previous.differences == code.differences;
    /* The origin is as far as possible from the first term, so that nearby terms do not straddle it. */
    uint64_t mask = type_mask(wide),
             origin = term_at(stretch.values, 0, code.differences, wide) + mask / 2 + 1;
    term_bulk bulk = {0, UINT64_MAX};
    if (!only_width_matters) bulk = estimate_bulk(stretch, code.differences, origin);

    if (code.side == SIDE_AROUND) {
        code.reference = bulk.median;
        uint64_t error = distance_between(previous.reference, code.reference, wide);
        return may_keep && error <= bulk.spread ? previous : code;
    }
    if (forms[form].skips_outliers) origin = bulk.median - OUTLIER_SPREADS * (bulk.spread + 1);
    term_range range =
        stretch.kernels->range_of_terms(stretch.values, stretch.count, code.differences, origin & mask, wide);
    code.reference = (code.side == SIDE_ABOVE ? range.least : range.most + 1) & mask;

    /* The previous reference would add `excess` to every number. It is kept only if no number gets wider than
     * the widest is now. */
    uint64_t excess = (code.side == SIDE_ABOVE ? code.reference - previous.reference
                                               : previous.reference - code.reference) &
                      mask,
             largest = (range.most - range.least) & mask;
    bool is_near =
        excess <= bulk.spread / EDGE_LEEWAY_DIVISOR && excess <= top_of(width_of(largest)) - largest;
    return may_keep && is_near ? previous : code;
}

/* Returns the code in which a stream stores a reference. */
static column_operands reference_code(bool differences, uint64_t before) {
    return operands_of_code((column_code){.reference = differences ? 0 : before, .side = SIDE_AROUND});
}

void bf_put_column_code(byte_writer *writer, column_code code, column_stretch stretch) {
    uint64_t before = value_at((const uint8_t *)stretch.values - value_size(stretch.wide), 0, stretch.wide);
    put_bytes(writer, FIRST_CODE_BYTE + 2U * code.side + code.differences, 1);
    put_leb128(writer,
               number_of_term(reference_code(code.differences, before), code.reference, stretch.wide));
}

bool bf_get_column_code(byte_reader *reader, uint64_t before, bool wide, column_code *code) {
    const uint8_t *first = take_bytes(reader, 1);
    uint64_t number;
    if (!first || !starts_a_code(*first) || !get_leb128(reader, &number)) return false;
    code->side = (column_side)((*first - FIRST_CODE_BYTE) / 2);
    code->differences = (*first - FIRST_CODE_BYTE) % 2;
    code->reference = term_of_number(reference_code(code->differences, before), number, wide);
    return number <= type_mask(wide);
}
