#include "harness/figures/theme.h"

#include <math.h>

const char *const theme_names[] = {"light", "dark", NULL};

/* The families have Okabe and Ito's colours, which stay apart for colour-blind readers. */
const theme themes[] = {
    {"light",
     0xFFFFFF,
     0x1F2328,
     0x59636E,
     0xE6E8EB,
     0x5AA7DD,
     0xF29B4B,
     {0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0xD55E00, 0x80868E, 0x56B4E9}},
    {"dark",
     0x14171C,
     0xE6E8EB,
     0xA2AAB4,
     0x2A3038,
     0x1B69A8,
     0xA85312,
     {0x2F8FD0, 0xE69F00, 0x12B388, 0xCC79A7, 0xEE6A1F, 0x949BA4, 0x9AD6F7}},
};

const char *family_title(bf_family family) {
    static const char *const titles[FAMILY_COUNT] = {
        [FAMILY_BITS] = "bit codes",       [FAMILY_BYTES] = "byte codes",
        [FAMILY_BLOCKS] = "packed blocks", [FAMILY_PARTITIONS] = "partitions",
        [FAMILY_ADAPTIVE] = "adaptive",    [FAMILY_BASELINE] = "other libraries",
        [FAMILY_PLUGIN] = "plug-ins",
    };
    return titles[family];
}

/* Each has its hollow twin just before it. */
static const unsigned filled_shapes[] = {7, 5, 9, 13, 15, 11};

/* There is one shape too few. Plug-ins share the square with the colour that is least like theirs. */
unsigned family_shape(bf_family family, bool filled) {
    return filled_shapes[family == FAMILY_PLUGIN ? FAMILY_BYTES : family] - !filled;
}

unsigned curve_shape(size_t index) {
    return filled_shapes[index % COUNT_OF(filled_shapes)] - (index / COUNT_OF(filled_shapes) % 2 == 1);
}

/* Ink and grey come last. There are 8, and 12 shapes, so no two of 24 curves have both alike. */
uint32_t curve_colour(const theme *colours, size_t index) {
    static const bf_family order[] = {FAMILY_BITS,       FAMILY_ADAPTIVE, FAMILY_BLOCKS, FAMILY_BYTES,
                                      FAMILY_PARTITIONS, FAMILY_PLUGIN,   FAMILY_COUNT,  FAMILY_BASELINE};
    bf_family like = order[index % COUNT_OF(order)];
    return like == FAMILY_COUNT ? colours->ink : colours->families[like];
}

uint32_t blend(uint32_t from, uint32_t to, double share) {
    uint32_t mixed = 0;
    for (unsigned shift = 0; shift < 24; shift += 8)
        mixed |= (uint32_t)lround((from >> shift & 0xFF) * (1 - share) + (to >> shift & 0xFF) * share)
                 << shift;
    return mixed;
}
