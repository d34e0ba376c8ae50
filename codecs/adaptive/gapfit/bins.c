/* Each bin is written as the change from the one before: in width, in place, and in the root of its
 * weight. */
#include "codecs/adaptive/gapfit/bins.h"

/* The last bin, as the next one's fields are predicted from it. */
typedef struct {
    uint64_t end; /* from the origin */
    uint64_t width, root;
} last_bin;

/* A bin's place is its first number over its size. These allow for a width of 64. */
static uint64_t place_of(uint64_t number, uint64_t width) {
    return width < 64 ? number >> width : 0;
}
static uint64_t start_of(uint64_t place, uint64_t width) {
    return width < 64 ? place << width : 0;
}

static uint64_t next_place(last_bin last, uint64_t width) {
    return place_of(last.end + top_of((unsigned)width), width);
}

/* A larger root changes by more, so this many low bits of its change are written plainly. */
static unsigned plain_bits_after(last_bin last) {
    return last.root ? MAX(bitlen(last.root), 2) - 2 : 3;
}

void bf_put_bins(bit_writer *out, const bin_table *bins) {
    put_delta(out, folded(bins->origin));
    put_gamma(out, bins->count);
    last_bin last = {0};
    for (size_t i = 0; i < bins->count; i++) {
        uint64_t width = bins->width[i], place = place_of(bins->lower[i] - bins->origin, width);
        put_gamma(out, folded(width - last.width));
        if (bins->count == 1) break;
        put_delta(out, folded(place - next_place(last, width)));
        uint64_t change = folded(bins->root[i] - last.root) - 1;
        unsigned plain = plain_bits_after(last);
        put_gamma(out, (change >> plain) + 1);
        put_bits(out, low_bits(change, plain), plain);
        last = (last_bin){start_of(place + 1, width), width, bins->root[i]};
    }
}

void bf_read_bins(fit_reader *in, size_t count, bin_table *bins) {
    bins->origin = named_signed(in, "origin", unfolded(next_delta(in)));
    bins->count = named(in, "bins", within(in, next_gamma(in), 1, MIN(count, MOST_BINS)));
    in->fields.depth++;
    last_bin last = {0};
    for (size_t i = 0; i < bins->count; i++) {
        uint64_t width = named(in, "width", within(in, last.width + unfolded(next_gamma(in)), 0, 64));
        uint64_t place = 0, root = 1;
        if (bins->count > 1) {
            place = next_place(last, width) + unfolded(next_delta(in));
            named_signed(in, "from", bins->origin + start_of(place, width));
            unsigned plain = plain_bits_after(last);
            uint64_t change = (next_gamma(in) - 1) << plain;
            change |= get_bits(&in->fields.reader, plain);
            root = within(in, last.root + unfolded(change + 1), 1, HEAVIEST_ROOT);
            named(in, "weight", root * root);
        }
        bins->lower[i] = bins->origin + start_of(place, width);
        bins->width[i] = (uint8_t)width;
        bins->root[i] = (uint16_t)root;
        last = (last_bin){start_of(place + 1, width), width, root};
    }
    in->fields.depth--;
}

void bf_summarise_bins(const bin_table *bins, column_summary *summary) {
    uint64_t reach = 0, room = (uint64_t)INT64_MAX - bins->origin;
    for (size_t i = 0; i < bins->count; i++)
        reach = MAX(reach, bins->lower[i] - bins->origin + top_of(bins->width[i]));
    summary->bins = bins->count;
    summary->least = (int64_t)bins->origin;
    summary->most = (int64_t)(bins->origin + MIN(reach, room));
}
