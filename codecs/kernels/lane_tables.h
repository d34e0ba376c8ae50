/* Shuffles that are quicker to look up than to work out. Those by a byte are for instruction sets that cannot
 * compress or expand by a mask. */
#ifndef BITFLOOR_LANE_TABLES_H
#define BITFLOOR_LANE_TABLES_H

#include <stdint.h>

enum { SMALL_TWIN = 10 };

typedef struct {
    /* By width, for 32 packed numbers: the indexes of each one's two bytes, and the factor that moves it to
     * their top. */
    _Alignas(64) uint16_t twin_bytes[SMALL_TWIN + 1][32];
    uint16_t twin_factors[SMALL_TWIN + 1][32];
    uint16_t counting[256];       /* 0, 1, 2 ... */
    uint16_t positions[256][8];   /* as set_bits */
    uint8_t from_the_end[256][8]; /* for each bit, 7 less the ones above it */
    uint8_t set_bits[256][8];     /* the positions of the byte's ones */
    uint8_t ranks[256][8];        /* for each one, the ones below it; 0xFF for a zero */
} lane_tables;

typedef struct {
    /* By a Stream VByte control byte: from its data to four values, and back. 0xFF gives a zero. */
    _Alignas(64) uint8_t spread[256][16];
    uint8_t squeeze[256][16];
    /* The same for eight twins. Bit 2i says that twin i takes two bytes, and bit 2i + 1 that twin 4 + i
     * does. */
    uint8_t spread_twins[256][16], squeeze_twins[256][16];
    uint32_t words[256][8]; /* for each of the byte's ones, the indexes of the four bytes from its position */
    uint8_t data_size[256];
} byte_code_tables;

extern __attribute__((visibility("hidden"))) const lane_tables bf_lanes;
extern __attribute__((visibility("hidden"))) const byte_code_tables bf_byte_codes;

#endif
