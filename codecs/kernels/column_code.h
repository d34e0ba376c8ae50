/* How the fast codecs turn a column, whose values are in any order, into small unsigned numbers.
 *
 * A *term* is either a value or its difference from the value before. A term's *number* is its distance from
 * a *reference*, measured in one of three ways. All arithmetic wraps around in the values' type, so any code
 * can express any column, and a code that suits the column only makes the numbers smaller. For example:
 *
 *   values                             100  103  102  107
 *   values above 100                     0    3    2    7
 *   differences                               3   -1    5
 *   differences around 2                      2    5    6
 *   differences below 6                       2    6    0 */
#ifndef BITFLOOR_COLUMN_CODE_H
#define BITFLOOR_COLUMN_CODE_H

#include "common/integers.h"

/* The side of the reference on which terms get small numbers. Streams store these constants. */
typedef enum {
    SIDE_ABOVE,  /* number = term - reference */
    SIDE_AROUND, /* the zigzag mapping of term - reference: 0, -1, 1, -2 ... become 0, 1, 2, 3 ... */
    SIDE_BELOW,  /* number = reference - 1 - term */
    SIDE_COUNT
} column_side;

typedef struct {
    uint64_t reference; /* fits the values' type */
    column_side side;
    bool differences; /* the terms are differences, and not values */
} column_code;

/* The least and the greatest of some terms. */
typedef struct {
    uint64_t least, most;
} term_range;

/* A column_code as operands, so that one loop without branches serves every code. The zigzag mapping is a
 * shift by one bit and an inversion of the negative numbers, and SIDE_BELOW is an inversion of all. */
typedef struct {
    uint64_t reference;
    uint64_t zigzag;   /* 1 for SIDE_AROUND, and otherwise 0 */
    uint64_t inverted; /* all ones for SIDE_BELOW, and otherwise 0 */
} column_operands;

BF_INLINE column_operands operands_of_code(column_code code) {
    return (column_operands){code.reference, code.side == SIDE_AROUND, -(uint64_t)(code.side == SIDE_BELOW)};
}

/* Gives the term of a number, in the unsigned `type`. The number may be a vector of that type. */
#define TERM_OF_NUMBER(type, operands, number)                                      \
    (((number) >> (type)(operands).zigzag ^ -((number) & (type)(operands).zigzag) ^ \
      (type)(operands).inverted) +                                                  \
     (type)(operands).reference)

/* Returns the term of values[index]. It reads the value before, which must exist even if index is 0. */
BF_INLINE uint64_t term_at(const void *values, size_t index, bool differences, bool wide) {
    const void *before = (const uint8_t *)values - value_size(wide);
    uint64_t term = value_at(values, index, wide) - (value_at(before, index, wide) & -(uint64_t)differences);
    return wide ? term : (uint32_t)term;
}

/* Returns the number of a term. */
BF_INLINE uint64_t number_of_term(column_operands operands, uint64_t term, bool wide) {
    if (wide) {
        uint64_t distance = term - operands.reference;
        return (distance + (distance & -operands.zigzag)) ^ -(distance >> 63 & operands.zigzag) ^
               operands.inverted;
    }
    uint32_t distance = (uint32_t)term - (uint32_t)operands.reference, zigzag = (uint32_t)operands.zigzag;
    return (distance + (distance & -zigzag)) ^ -(distance >> 31 & zigzag) ^ (uint32_t)operands.inverted;
}

/* Returns the term of a number. */
BF_INLINE uint64_t term_of_number(column_operands operands, uint64_t number, bool wide) {
    return wide ? TERM_OF_NUMBER(uint64_t, operands, number)
                : TERM_OF_NUMBER(uint32_t, operands, (uint32_t)number);
}

#endif
