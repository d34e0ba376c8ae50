/* The tables that select lanes by a mask and unpack small numbers. table_rows.h explains the notation. */
#include "codecs/kernels/lane_tables.h"

#include "codecs/kernels/table_rows.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names of macros, literals or sums of literals */

/* The macros below are laid out by hand, since clang-format cannot see the commas that IF_1 supplies. */
/* clang-format off */

/* ---- Rows indexed by a byte ---- */

#define BYTE_VALUE(a, b, c, d, e, f, g, h) (a + 2 * b + 4 * c + 8 * d + 16 * e + 32 * f + 64 * g + 128 * h)

/* The last entry is a product, and not left out, because C does not allow an empty row. */
#define ONES_ROW(a, b, c, d, e, f, g, h) \
    {IF_##a(0) IF_##b(1) IF_##c(2) IF_##d(3) IF_##e(4) IF_##f(5) IF_##g(6) h * 7}

#define RANK_IF(bit, ones_below) (bit ? ones_below : ZERO_BYTE)
#define RANKS_ROW(a, b, c, d, e, f, g, h)                                                               \
    {RANK_IF(a, 0), RANK_IF(b, a), RANK_IF(c, a + b), RANK_IF(d, a + b + c), RANK_IF(e, a + b + c + d), \
     RANK_IF(f, a + b + c + d + e), RANK_IF(g, a + b + c + d + e + f), RANK_IF(h, a + b + c + d + e + f + g)}

#define BACKWARD_RANKS_ROW(a, b, c, d, e, f, g, h)                                          \
    {7 - (b + c + d + e + f + g + h), 7 - (c + d + e + f + g + h), 7 - (d + e + f + g + h), \
     7 - (e + f + g + h), 7 - (f + g + h), 7 - (g + h), 7 - h, 7}

/* ---- Rows indexed by a width. Each entry depends on the bit at which its packed number starts. ---- */

#define SMALL_INDEXES(width, first_bit) ((first_bit) / 8 * 0x0101 + 0x0100)
#define SMALL_FACTOR(width, first_bit) ((uint16_t)(0x10000 >> width >> (first_bit) % 8))

#define FOUR_NUMBERS(entry, width, first)                           \
    entry(width, first * width), entry(width, (first + 1) * width), \
    entry(width, (first + 2) * width), entry(width, (first + 3) * width)
#define WIDTH_ROW(entry, width)                                                                      \
    {FOUR_NUMBERS(entry, width, 0), FOUR_NUMBERS(entry, width, 4), FOUR_NUMBERS(entry, width, 8),    \
     FOUR_NUMBERS(entry, width, 12), FOUR_NUMBERS(entry, width, 16), FOUR_NUMBERS(entry, width, 20), \
     FOUR_NUMBERS(entry, width, 24), FOUR_NUMBERS(entry, width, 28)}

/* Numbers of width 0 have no bits, so that row is all zeros. */
#define EVERY_WIDTH(entry)                                                                   \
    {0}, WIDTH_ROW(entry, 1), WIDTH_ROW(entry, 2), WIDTH_ROW(entry, 3), WIDTH_ROW(entry, 4), \
    WIDTH_ROW(entry, 5), WIDTH_ROW(entry, 6), WIDTH_ROW(entry, 7), WIDTH_ROW(entry, 8),      \
    WIDTH_ROW(entry, 9), WIDTH_ROW(entry, 10)
_Static_assert(MAX_SMALL_WIDTH == 10, "EVERY_WIDTH must list the widths up to MAX_SMALL_WIDTH");

/* clang-format on */
/* NOLINTEND(bugprone-macro-parentheses) */

const lane_tables bf_lanes = {
    .small_indexes = {EVERY_WIDTH(SMALL_INDEXES)},
    .small_factors = {EVERY_WIDTH(SMALL_FACTOR)},
    .counting = {EVERY_BYTE(BYTE_VALUE)},
    .positions = {EVERY_BYTE(ONES_ROW)},
    .backward_ranks = {EVERY_BYTE(BACKWARD_RANKS_ROW)},
    .set_bits = {EVERY_BYTE(ONES_ROW)},
    .ranks = {EVERY_BYTE(RANKS_ROW)},
};
