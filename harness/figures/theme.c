#include "harness/figures/theme.h"

#include "common/integers.h"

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

static const struct {
    const char *name; /* as in result files */
    const char *title;
} families[STYLE_COUNT] = {
    [STYLE_BITS] = {FAMILY_NAME_BITS, "bit codes"},
    [STYLE_BYTES] = {FAMILY_NAME_BYTES, "byte codes"},
    [STYLE_BLOCKS] = {FAMILY_NAME_BLOCKS, "packed blocks"},
    [STYLE_PARTITIONS] = {FAMILY_NAME_PARTITIONS, "partitions"},
    [STYLE_ADAPTIVE] = {FAMILY_NAME_ADAPTIVE, "adaptive"},
    [STYLE_BASELINE] = {FAMILY_NAME_BASELINE, "other libraries"},
    [STYLE_PLUGIN] = {FAMILY_NAME_PLUGIN, "plug-ins"},
};

family_style style_of(const result *row) {
    family_style style = 0;
    while (style < STYLE_PLUGIN && strcmp(families[style].name, row->family) != 0) style++;
    return style;
}

const char *family_title(family_style family) {
    return families[family].title;
}

/* Each has its hollow twin just before it. */
static const unsigned filled_shapes[] = {7, 5, 9, 13, 15, 11};

/* There is one shape too few. Plug-ins share the square with the colour that is least like theirs. */
unsigned family_shape(family_style family, bool filled) {
    return filled_shapes[family == STYLE_PLUGIN ? STYLE_BYTES : family] - !filled;
}

unsigned curve_shape(size_t index) {
    return filled_shapes[index % COUNT_OF(filled_shapes)] - (index / COUNT_OF(filled_shapes) % 2 == 1);
}

/* Ink and grey come last. There are 8, and 12 shapes, so no two of 24 curves have both alike. */
uint32_t curve_colour(const theme *colours, size_t index) {
    static const family_style order[] = {STYLE_BITS,       STYLE_ADAPTIVE, STYLE_BLOCKS, STYLE_BYTES,
                                         STYLE_PARTITIONS, STYLE_PLUGIN,   STYLE_COUNT,  STYLE_BASELINE};
    family_style like = order[index % COUNT_OF(order)];
    return like == STYLE_COUNT ? colours->ink : colours->families[like];
}

uint32_t blend(uint32_t from, uint32_t to, double share) {
    uint32_t mixed = 0;
    for (unsigned shift = 0; shift < 24; shift += 8)
        mixed |= (uint32_t)lround((from >> shift & 0xFF) * (1 - share) + (to >> shift & 0xFF) * share)
                 << shift;
    return mixed;
}
