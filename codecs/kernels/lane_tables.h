/* Constant tables of shuffle indexes that are faster to look up than to compute. Most stand in for the
 * compress and expand instructions that AVX2 and NEON lack. In a byte shuffle, the index 0xFF gives a zero
 * byte. Rows with fewer entries than columns end in zeros. */
#ifndef BITFLOOR_LANE_TABLES_H
#define BITFLOOR_LANE_TABLES_H

#include <stdint.h>

/* The largest width at which every packed number is within two bytes. A 10-bit number starts at most 6 bits
 * into a byte, but an 11-bit number can start 7 bits in. */
enum { MAX_SMALL_WIDTH = 10 };

typedef struct {
    /* Indexed by a width and then by one of 32 packed numbers. small_indexes has the indexes of the two bytes
     * that contain the number. small_factors has the power of two that moves the number to the top of those
     * 16 bits. See sum_small_gaps in vector/packing.h. */
    _Alignas(64) uint16_t small_indexes[MAX_SMALL_WIDTH + 1][32];
    uint16_t small_factors[MAX_SMALL_WIDTH + 1][32];
    uint16_t counting[256]; /* counting[i] = i */
    /* The other tables are indexed by a byte. The examples are for 0x25, which has bits 0, 2 and 5 set. */
    uint16_t positions[256][8];     /* set_bits, as 16-bit numbers */
    uint8_t backward_ranks[256][8]; /* for each bit, 7 less the set bits above it: 5 5 6 6 6 7 7 7 */
    uint8_t set_bits[256][8];       /* the positions of the set bits: 0 2 5 */
    uint8_t ranks[256][8];          /* the set bits below each set bit, else 0xFF: 0 FF 1 FF FF 2 FF FF */
} lane_tables;

typedef struct {
    /* Indexed by a Stream VByte control byte. `spread` shuffles the data bytes into four 32-bit numbers, and
     * `squeeze` does the reverse. For sizes 2, 1, ..., spread starts 0 1 FF FF 2 FF FF FF, and squeeze starts
     * 0 1 4. */
    _Alignas(64) uint8_t spread[256][16];
    uint8_t squeeze[256][16];
    /* The corresponding shuffles for eight 16-bit numbers, which take one byte or two. Bit 2i of the index is
     * set if number i takes two bytes, and bit 2i + 1 if number 4 + i does. */
    uint8_t spread_u16[256][16], squeeze_u16[256][16];
    /* Indexed by a byte. For each set bit, the indexes of the four bytes that start at the bit's position. */
    uint32_t words[256][8];
    /* Indexed by a Stream VByte control byte: the total size of its four numbers. */
    uint8_t data_size[256];
} byte_code_tables;

extern __attribute__((visibility("hidden"))) const lane_tables bf_lanes;
extern __attribute__((visibility("hidden"))) const byte_code_tables bf_byte_codes;

#endif
