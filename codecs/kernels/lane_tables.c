#include "codecs/kernels/lane_tables.h"

#include <stdatomic.h>
#include <string.h>

lane_tables bf_lanes;

static void fill_row(unsigned byte) {
    uint8_t ones = 0, size = 0;
    for (uint8_t bit = 0; bit < 8; bit++) {
        bf_lanes.ranks[byte][bit] = byte >> bit & 1 ? ones : 0xFF;
        if (byte >> bit & 1) bf_lanes.set_bits[byte][ones++] = bit;
    }
    memset(bf_lanes.spread[byte], 0xFF, sizeof bf_lanes.spread[byte]);
    for (uint8_t at = 0; at < 16; at++) {
        if (at % 4U > (byte >> at / 4 * 2 & 3)) continue;
        bf_lanes.spread[byte][at] = size;
        bf_lanes.squeeze[byte][size++] = at;
    }
    bf_lanes.data_size[byte] = size;
}

void bf_fill_lane_tables(void) {
    enum { EMPTY, FILLING, FULL };
    static atomic_int state;
    int expected = EMPTY;
    if (atomic_load(&state) == EMPTY && atomic_compare_exchange_strong(&state, &expected, FILLING)) {
        for (unsigned byte = 0; byte < 256; byte++) fill_row(byte);
        atomic_store(&state, FULL);
    }
    while (atomic_load(&state) != FULL) continue;
}
