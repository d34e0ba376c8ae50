#include "harness/figures/style.h"

#include "common/text.h"

/* ---- Colours and shapes ---- */

const char *const theme_names[] = {"light", "dark", NULL};

/* The families have Okabe and Ito's colours, which colour-blind readers can tell apart. */
const figure_theme themes[] = {
    {.name = "light",
     .paper = 0xFFFFFF,
     .ink = 0x1F2328,
     .faint = 0x59636E,
     .rule = 0xE6E8EB,
     .under_floor = 0x5AA7DD,
     .over_floor = 0xF29B4B,
     .accent = 0x6A1FD0,
     .families = {0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0xD55E00, 0x80868E, 0x56B4E9}},
    {.name = "dark",
     .paper = 0x14171C,
     .ink = 0xE6E8EB,
     .faint = 0xA2AAB4,
     .rule = 0x2A3038,
     .under_floor = 0x1B69A8,
     .over_floor = 0xA85312,
     .accent = 0xD2B0FF,
     .families = {0x2F8FD0, 0xE69F00, 0x12B388, 0xCC79A7, 0xEE6A1F, 0x949BA4, 0x9AD6F7}},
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
    [STYLE_BASELINE] = {FAMILY_NAME_BASELINE, "baselines"},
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

/* gnuplot's filled circle, square, triangle, diamond, pentagon and inverted triangle. The hollow version of
 * each shape has the number before it. */
static const unsigned filled_shapes[] = {7, 5, 9, 13, 15, 11};

/* There are seven families and six shapes. Plug-ins share the square with byte codes, whose colour is the
 * least like theirs. */
unsigned family_shape(family_style family, bool filled) {
    return filled_shapes[family == STYLE_PLUGIN ? STYLE_BYTES : family] - !filled;
}

/* Cycles through 12 shapes: the filled ones and then the hollow ones. */
unsigned curve_shape(size_t index) {
    return filled_shapes[index % COUNT_OF(filled_shapes)] - (index / COUNT_OF(filled_shapes) % 2 == 1);
}

/* Cycles through 8 colours. The ink, for which STYLE_COUNT stands here, and grey come last. */
uint32_t curve_colour(const figure_theme *theme, size_t index) {
    static const family_style order[] = {STYLE_BITS,       STYLE_ADAPTIVE, STYLE_BLOCKS, STYLE_BYTES,
                                         STYLE_PARTITIONS, STYLE_PLUGIN,   STYLE_COUNT,  STYLE_BASELINE};
    family_style style = order[index % COUNT_OF(order)];
    return style == STYLE_COUNT ? theme->ink : theme->families[style];
}

uint32_t blend(uint32_t from, uint32_t to, double share) {
    uint32_t mixed = 0;
    for (unsigned shift = 0; shift < 24; shift += 8)
        mixed |= (uint32_t)lround((from >> shift & 0xFF) * (1 - share) + (to >> shift & 0xFF) * share)
                 << shift;
    return mixed;
}

/* ---- Text ---- */

/* The names and font sizes must match plots/figure.gp. */
static const struct {
    const char *name;
    double font_size;
    bool is_bold;
} text_styles[] = {
    [TEXT_TITLE] = {"title", 16, true},          [TEXT_SUBTITLE] = {"note", 12, false},
    [TEXT_LABEL] = {"label", 11, false},         [TEXT_BOLD] = {"strong", 11, true},
    [TEXT_RIGHT_ALIGNED] = {"right", 11, false}, [TEXT_CENTRED] = {"centre", 11, false},
    [TEXT_SLANTED] = {"slanted", 11, false},     [TEXT_SMALL] = {"small", 9.5, false},
    [TEXT_UPRIGHT] = {"upright", 11, false},     [TEXT_BOLD_CENTRED] = {"badge", 11, true},
};

const char *text_style_name(text_style style) {
    return text_styles[style].name;
}

double line_height(text_style style) {
    return text_styles[style].font_size + 4;
}

/* Returns the width that one byte of UTF-8 adds to a text. A character's first byte carries its whole width.
 * A character beyond ASCII gets the width of the widest characters that have as many bytes. */
static double width_of_byte(char byte, text_style style) {
    /* Arial's widths from ' ' to '~', in percent of the font size. */
    static const uint8_t ascii_widths[] = {
        28, 28, 36, 56, 56, 89, 67, 20, 34,  34, 39, 59, 28, 34, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56,
        56, 56, 28, 28, 59, 59, 59, 56, 102, 67, 67, 73, 73, 67, 62, 78, 73, 28, 50, 67, 56, 84, 73, 78,
        67, 78, 73, 67, 62, 73, 67, 95, 67,  67, 62, 28, 28, 28, 47, 56, 34, 56, 56, 50, 56, 56, 28, 56,
        56, 23, 23, 50, 23, 84, 56, 56, 56,  56, 34, 50, 28, 56, 50, 73, 50, 50, 50, 34, 26, 34, 59};
    if (continues_character(byte)) return 0;
    size_t index = (size_t)((uint8_t)byte - ' ');
    double percent = index < COUNT_OF(ascii_widths) ? ascii_widths[index] : (uint8_t)byte < 0xE0 ? 80 : 110;
    return (percent + (text_styles[style].is_bold ? 6 : 1)) * text_styles[style].font_size / 100;
}

double text_width(const char *text, text_style style) {
    double width = 0;
    for (; *text; text++) width += width_of_byte(*text, style);
    return width;
}

size_t line_length(const char *text, text_style style, double width) {
    size_t length = 0, last_space = 0;
    for (; text[length]; length++) {
        if (text[length] == ' ') last_space = length;
        width -= width_of_byte(text[length], style);
        if (width < 0 && length > 0 && !continues_character(text[length]))
            return last_space ? last_space : length;
    }
    return length;
}

/* Keeps fewer and fewer bytes at each end of the name until it fits. */
const char *shortened_name(const char *name, double widest) {
    enum { MOST_BYTES_AT_EACH_END = 50 };
    size_t length = strlen(name);
    const char *shortened = name;
    for (size_t kept = MIN(length / 2, MOST_BYTES_AT_EACH_END); text_width(shortened, TEXT_BOLD) > widest;
         kept--) {
        size_t head = whole_characters(name, length, kept), tail = length - kept;
        while (continues_character(name[tail])) tail++;
        shortened = say("%.*s…%s", (int)head, name, name + tail);
    }
    return shortened;
}
