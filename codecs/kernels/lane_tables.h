/* Shuffles looked up by a byte, for instruction sets that cannot compress or expand by a mask. */
#ifndef BITFLOOR_LANE_TABLES_H
#define BITFLOOR_LANE_TABLES_H

#include <stdint.h>

typedef struct {
    /* By a Stream VByte control byte: from its data to four values, and back. 0xFF gives a zero. */
    _Alignas(64) uint8_t spread[256][16];
    uint8_t squeeze[256][16];
    uint8_t data_size[256];
    uint8_t set_bits[256][8]; /* the positions of the byte's ones */
    uint8_t ranks[256][8];    /* for each one, the ones below it; 0xFF for a zero */
} lane_tables;

extern __attribute__((visibility("hidden"))) lane_tables bf_lanes;

/* Does the work once, whichever threads call it. */
void bf_fill_lane_tables(void);

#endif
