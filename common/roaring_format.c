#include "common/roaring_format.h"

enum { KEYS = 1 << 16, LARGEST_ARRAY = 4096, BITMAP_BYTES = KEYS / 8, OFFSETS_FROM = 4 };

/* Returns 0 if the runs overlap, are out of order, or pass the end of the container's range. */
static size_t values_in_runs(roaring_part part) {
    size_t values = 0, next = 0;
    for (size_t at = 0; at < part.size; at += 4) {
        size_t start = load_le16(part.items + at), length = load_le16(part.items + at + 2) + 1U;
        if (start < next || start + length > KEYS) return 0;
        next = start + length;
        values += length;
    }
    return values;
}

static size_t values_in_bitmap(roaring_part part) {
    size_t values = 0;
    for (size_t at = 0; at < BITMAP_BYTES; at += 8) values += ones_in(load_le64(part.items + at));
    return values;
}

/* Fills in the kind, items and size of a container that starts at `at`. Returns false if the container needs
 * more than `left` bytes, or has the wrong number of values. */
static bool find_items(roaring_part *part, bool has_runs, const uint8_t *at, size_t left) {
    if (has_runs) {
        if (left < 2) return false;
        *part = (roaring_part){HOLDS_RUNS, part->base, part->cardinality, at + 2, 4 * (size_t)load_le16(at)};
        return part->size <= left - 2 && values_in_runs(*part) == part->cardinality;
    }
    bool is_array = part->cardinality <= LARGEST_ARRAY;
    *part = (roaring_part){is_array ? HOLDS_ARRAY : HOLDS_BITMAP, part->base, part->cardinality, at,
                           is_array ? 2 * part->cardinality : BITMAP_BYTES};
    return part->size <= left && (is_array || values_in_bitmap(*part) == part->cardinality);
}

size_t walk_roaring(const uint8_t *bytes, size_t size, roaring_visitor *visit, void *context) {
    if (size < 8) return 0;
    bool may_have_runs = load_le16(bytes) == ROARING_RUN_COOKIE;
    if (!may_have_runs && load_le32(bytes) != ROARING_COOKIE) return 0;
    size_t count = may_have_runs ? load_le16(bytes + 2) + 1U : load_le32(bytes + 4),
           headers = may_have_runs ? 4 + whole_bytes(count) : 8, offsets = headers + 4 * count;
    bool has_offsets = !may_have_runs || count >= OFFSETS_FROM;
    size_t at = offsets + (has_offsets ? 4 * count : 0);
    if (count > KEYS || at > size) return 0;

    for (size_t i = 0; i < count; i++) {
        const uint8_t *header = bytes + headers + 4 * i;
        roaring_part part = {.base = (uint32_t)load_le16(header) << 16,
                             .cardinality = load_le16(header + 2) + 1U};
        if ((i > 0 && load_le16(header) <= load_le16(header - 4)) ||
            (has_offsets && load_le32(bytes + offsets + 4 * i) != at) ||
            !find_items(&part, may_have_runs && bytes[4 + i / 8] >> i % 8 & 1, bytes + at, size - at) ||
            !visit(context, part))
            return 0;
        at = (size_t)(part.items - bytes) + part.size;
    }
    return at;
}
