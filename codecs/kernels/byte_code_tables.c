/* The tables of varint and streamvbyte. They have a file of their own so that a program built with other
 * codecs does not link their 25 kB. table_rows.h explains the notation. */
#include "codecs/kernels/lane_tables.h"
#include "codecs/kernels/table_rows.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names of macros, literals or sums of literals */

/* The macros below are laid out by hand, since clang-format cannot see the commas that IF_1 supplies. */
/* clang-format off */

/* ---- Rows indexed by a mask of the bytes at which varints start ---- */

/* The last entry is a product, and not left out, because C does not allow an empty row. */
#define WORDS_ROW(a, b, c, d, e, f, g, h)                                        \
    {IF_##a(0x03020100) IF_##b(0x04030201) IF_##c(0x05040302) IF_##d(0x06050403) \
     IF_##e(0x07060504) IF_##f(0x08070605) IF_##g(0x09080706) h * 0x0A090807}

/* ---- Rows indexed by a Stream VByte control byte: four codes, each a size in bytes less one ---- */

#define SIZE_OF(low, high) (1 + low + 2 * high)
#define DATA_SIZE(a, b, c, d, e, f, g, h) (SIZE_OF(a, b) + SIZE_OF(c, d) + SIZE_OF(e, f) + SIZE_OF(g, h))

/* The indexes of a value's bytes, from `start` on. The name ends in the code's high and low bit. */
#define BYTES_00(start) start
#define BYTES_01(start) start, start + 1
#define BYTES_10(start) start, start + 1, start + 2
#define BYTES_11(start) start, start + 1, start + 2, start + 3
#define SQUEEZE_ROW(a, b, c, d, e, f, g, h) \
    {BYTES_##b##a(0), BYTES_##d##c(4), BYTES_##f##e(8), BYTES_##h##g(12)}

/* The indexes of a value's bytes, padded with zero bytes to a 32-bit lane. */
#define LANE_00(start) BYTES_00(start), ZERO_BYTE, ZERO_BYTE, ZERO_BYTE
#define LANE_01(start) BYTES_01(start), ZERO_BYTE, ZERO_BYTE
#define LANE_10(start) BYTES_10(start), ZERO_BYTE
#define LANE_11(start) BYTES_11(start)
#define SPREAD_ROW(a, b, c, d, e, f, g, h)                                                   \
    {LANE_##b##a(0), LANE_##d##c(SIZE_OF(a, b)), LANE_##f##e(SIZE_OF(a, b) + SIZE_OF(c, d)), \
     LANE_##h##g(SIZE_OF(a, b) + SIZE_OF(c, d) + SIZE_OF(e, f))}

/* ---- Rows indexed by the sizes of eight 16-bit numbers, in the bit order a, c, e, g, b, d, f, h ---- */

#define SQUEEZE_U16_ROW(a, b, c, d, e, f, g, h)          \
    {0, IF_##a(1) 2, IF_##c(3) 4, IF_##e(5) 6, IF_##g(7) \
     8, IF_##b(9) 10, IF_##d(11) 12, IF_##f(13) 14, IF_##h(15)}

#define U16_LANE(is_long, start) start, (is_long ? start + 1 : ZERO_BYTE)
#define SPREAD_U16_ROW(a, b, c, d, e, f, g, h)                                               \
    {U16_LANE(a, 0), U16_LANE(c, 1 + a), U16_LANE(e, 2 + a + c), U16_LANE(g, 3 + a + c + e), \
     U16_LANE(b, 4 + a + c + e + g), U16_LANE(d, 5 + a + c + e + g + b),                     \
     U16_LANE(f, 6 + a + c + e + g + b + d), U16_LANE(h, 7 + a + c + e + g + b + d + f)}

/* clang-format on */
/* NOLINTEND(bugprone-macro-parentheses) */

const byte_code_tables bf_byte_codes = {
    .spread = {EVERY_BYTE(SPREAD_ROW)},
    .squeeze = {EVERY_BYTE(SQUEEZE_ROW)},
    .spread_u16 = {EVERY_BYTE(SPREAD_U16_ROW)},
    .squeeze_u16 = {EVERY_BYTE(SQUEEZE_U16_ROW)},
    .words = {EVERY_BYTE(WORDS_ROW)},
    .data_size = {EVERY_BYTE(DATA_SIZE)},
};
