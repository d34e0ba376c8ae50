/* Fits the codes of kernels/column_code.h to values, and stores them. bitpack, pfor, ricepack and varint
 * share this for raw=1.
 *
 * A *form* is a rule that picks a code for some values, such as "the differences above their least". An
 * encoder tries several forms and keeps the one that gives the fewest bytes. Streams store only the codes, so
 * a decoder knows nothing of forms. */
#ifndef BITFLOOR_COLUMN_FORMS_H
#define BITFLOOR_COLUMN_FORMS_H

#include "codecs/io/bytes.h"
#include "codecs/kernels/kernels.h"

/* Consecutive values of a column. The value before the first must exist. */
typedef struct {
    const bf_kernels *kernels;
    const void *values;
    size_t count;
    bool wide;
} column_stretch;

/* Forms are numbered from 0. The first RANGE_FORMS make the largest number as small as possible, which is all
 * that matters to plain packing. The others make most numbers small, at the expense of outliers. */
enum { FORM_DIFFERENCES, FORM_VALUES, RANGE_FORMS, ALL_FORMS = 7 };

/* Returns how many forms are worth trying on `count` values. Among few values there are no clear outliers. */
static inline unsigned forms_worth_trying(size_t count) {
    return count < 16 ? RANGE_FORMS : ALL_FORMS;
}

/* Returns the code of a form for these values. If `previous` is of that form and nearly as good, it is
 * returned instead, since a new code costs bytes. `only_width_matters` says that the numbers will be packed
 * at the width of the widest. The numbers of FORM_VALUES are never wider than the values. */
column_code bf_fit_form(unsigned form, column_stretch stretch, column_code previous, bool only_width_matters);

static inline bool codes_are_equal(column_code a, column_code b) {
    return a.reference == b.reference && a.side == b.side && a.differences == b.differences;
}

/* A stored code is the byte FIRST_CODE_BYTE + 2 * side + differences, and then its reference in LEB128. The
 * reference is stored as the zigzag mapping of its distance from 0 for differences, and from the value before
 * the stretch for values. */
enum { FIRST_CODE_BYTE = 240, MAX_CODE_SIZE = 11 };

static inline bool starts_a_code(uint8_t byte) {
    return byte >= FIRST_CODE_BYTE && byte < FIRST_CODE_BYTE + 2 * SIDE_COUNT;
}

/* Writes the code of a stretch. */
void bf_put_column_code(byte_writer *writer, column_code code, column_stretch stretch);

/* Reads the code of a stretch that follows the value `before`. Returns false if the stream is damaged. */
bool bf_get_column_code(byte_reader *reader, uint64_t before, bool wide, column_code *code);

#endif
