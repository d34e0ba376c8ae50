/* Macros with which the preprocessor writes the tables of lane_tables.h, so that the tables are constant and
 * need no set-up at run time.
 *
 * Most tables have one row for each value of a byte. A row macro takes the byte as its eight bits, a (lowest)
 * to h (highest), and each bit is the literal token 0 or 1. So a macro can compute with a bit, and it can
 * also paste the bit into a macro's name to leave entries out. C fills the rest of a short row with zeros.
 * For the byte 0x25, ONES_ROW(1, 0, 1, 0, 0, 1, 0, 0) in lane_tables.c becomes {0, 2, 5, 0}.
 *
 * tests/library/test_kernels.c computes every entry again with plain loops. */
#ifndef BITFLOOR_TABLE_ROWS_H
#define BITFLOOR_TABLE_ROWS_H

/* Each step puts one more bit in front, so EVERY_BYTE(row) gives the rows of the bytes 0 to 255 in order. */
#define ROWS_2(row, ...) row(0, __VA_ARGS__), row(1, __VA_ARGS__)
#define ROWS_4(row, ...) ROWS_2(row, 0, __VA_ARGS__), ROWS_2(row, 1, __VA_ARGS__)
#define ROWS_8(row, ...) ROWS_4(row, 0, __VA_ARGS__), ROWS_4(row, 1, __VA_ARGS__)
#define ROWS_16(row, ...) ROWS_8(row, 0, __VA_ARGS__), ROWS_8(row, 1, __VA_ARGS__)
#define ROWS_32(row, ...) ROWS_16(row, 0, __VA_ARGS__), ROWS_16(row, 1, __VA_ARGS__)
#define ROWS_64(row, ...) ROWS_32(row, 0, __VA_ARGS__), ROWS_32(row, 1, __VA_ARGS__)
#define ROWS_128(row, ...) ROWS_64(row, 0, __VA_ARGS__), ROWS_64(row, 1, __VA_ARGS__)
#define EVERY_BYTE(row) ROWS_128(row, 0), ROWS_128(row, 1)

/* IF_##bit(entry) gives the entry and a comma if the bit is 1, and nothing if it is 0. */
#define IF_0(entry)
#define IF_1(entry) entry,

/* A shuffle makes a zero byte for this index. */
#define ZERO_BYTE 0xFF

#endif
