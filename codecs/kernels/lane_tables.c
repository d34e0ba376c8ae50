#include "codecs/kernels/lane_tables.h"

#include <stdatomic.h>

lane_tables bf_lanes;

static void fill_bit_rows(unsigned byte) {
    uint8_t ones = 0, all = (uint8_t)__builtin_popcount(byte);
    for (uint8_t bit = 0; bit < 8; bit++) {
        bf_lanes.ranks[byte][bit] = byte >> bit & 1 ? ones : 0xFF;
        if (byte >> bit & 1) {
            bf_lanes.positions[byte][ones] = bf_lanes.set_bits[byte][ones] = bit;
            bf_lanes.words[byte][ones++] = bit * 0x01010101U + 0x03020100;
        }
        bf_lanes.from_the_end[byte][bit] = (uint8_t)(7 - (all - ones));
    }
}

/* `kept` marks which of 16 bytes are in the data. Returns how many. */
static uint8_t fill_shuffles(unsigned kept, uint8_t spread[16], uint8_t squeeze[16]) {
    uint8_t size = 0;
    for (uint8_t at = 0; at < 16; at++) {
        spread[at] = kept >> at & 1 ? size : 0xFF;
        if (kept >> at & 1) squeeze[size++] = at;
    }
    return size;
}

static void fill_row(unsigned byte) {
    unsigned of_lanes = 0, of_twins = 0x5555;
    for (unsigned i = 0; i < 4; i++) {
        unsigned code = byte >> 2 * i & 3;
        of_lanes |= ((2U << code) - 1) << 4 * i;
        of_twins |= (code % 2 << 1 | code / 2 << 9) << 2 * i;
    }
    fill_bit_rows(byte);
    bf_lanes.counting[byte] = (uint16_t)byte;
    bf_lanes.data_size[byte] = fill_shuffles(of_lanes, bf_lanes.spread[byte], bf_lanes.squeeze[byte]);
    fill_shuffles(of_twins, bf_lanes.spread_twins[byte], bf_lanes.squeeze_twins[byte]);
}

static void fill_twin_row(unsigned width) {
    for (unsigned i = 0; i < 32; i++) {
        bf_lanes.twin_bytes[width][i] = (uint16_t)(i * width / 8 * 0x0101 + 0x0100);
        bf_lanes.twin_factors[width][i] = (uint16_t)(1U << (16 - width - i * width % 8));
    }
}

void bf_fill_lane_tables(void) {
    enum { EMPTY, FILLING, FULL };
    static atomic_int state;
    int expected = EMPTY;
    if (atomic_load(&state) == EMPTY && atomic_compare_exchange_strong(&state, &expected, FILLING)) {
        for (unsigned byte = 0; byte < 256; byte++) fill_row(byte);
        for (unsigned width = 1; width <= SMALL_TWIN; width++) fill_twin_row(width);
        atomic_store(&state, FULL);
    }
    while (atomic_load(&state) != FULL) continue;
}
