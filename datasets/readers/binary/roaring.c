/* Roaring bitmaps in the portable format, one list each. The 64-bit kind is a u64 count, and then that many
 * times a u32 of high bits and a bitmap of low ones. */
#include "common/roaring_format.h"
#include "datasets/readers/collect/reader.h"

enum { WIDE_HEADER = 12 };

static bool has_cookie_at(const source *in, size_t offset) {
    return available(in) >= offset + 8 &&
           (load_le32(in->at + offset) == ROARING_COOKIE || load_le16(in->at + offset) == ROARING_RUN_COOKIE);
}

bool looks_like_roaring(const source *in) {
    return has_cookie_at(in, 0) || (has_cookie_at(in, WIDE_HEADER) && load_le32(in->at + 4) == 0);
}

typedef struct {
    collector *into;
    uint64_t high;
    bool was_refused; /* by the collector, which has said why */
} bitmap_reader;

static bool collect_part(const bitmap_reader *self, roaring_part part) {
    uint64_t base = self->high | part.base;
    for (size_t at = 0; part.kind == HOLDS_ARRAY && at < part.size; at += 2)
        if (!collect(self->into, base + load_le16(part.items + at))) return false;
    for (size_t at = 0; part.kind == HOLDS_RUNS && at < part.size; at += 4) {
        uint64_t first = base + load_le16(part.items + at);
        for (uint64_t i = 0; i <= load_le16(part.items + at + 2); i++)
            if (!collect(self->into, first + i)) return false;
    }
    for (size_t at = 0; part.kind == HOLDS_BITMAP && at < part.size; at += 8)
        for (uint64_t word = load_le64(part.items + at); word; word &= word - 1)
            if (!collect(self->into, base + 8 * at + (unsigned)__builtin_ctzll(word))) return false;
    return true;
}

static bool take_part(void *context, roaring_part part) {
    bitmap_reader *self = context;
    for (size_t at = 2; part.kind == HOLDS_ARRAY && at < part.size; at += 2)
        if (load_le16(part.items + at) <= load_le16(part.items + at - 2)) return false;
    self->was_refused = !collect_part(self, part);
    return !self->was_refused;
}

static bool damaged(const source *in) {
    return fail("%s, byte %s: this Roaring bitmap is damaged or cut short; get the file again", in->name,
                grouped((double)source_offset(in)));
}

static bool read_bitmap(reading *state, source *in, uint64_t high) {
    bitmap_reader self = {&state->into, high, false};
    size_t size = walk_roaring(in->at, available(in), take_part, &self);
    in->at += size;
    return size > 0 || (self.was_refused ? fail("%s: %s", in->name, failure()) : damaged(in));
}

static bool read_wide_bitmap(reading *state, source *in) {
    if (available(in) < 8) return damaged(in);
    uint64_t count = load_le64(in->at);
    for (in->at += 8; count > 0; count--) {
        if (available(in) < 4) return damaged(in);
        uint64_t high = load_le32(in->at);
        in->at += 4;
        if (!read_bitmap(state, in, high << 32)) return false;
    }
    return true;
}

bool read_roaring(reading *state, source *in) {
    state->how = say("Roaring's portable format");
    if (!source_want_all(in)) return false;
    while (available(in) > 0) {
        if (has_cookie_at(in, 0) ? !read_bitmap(state, in, 0) : !read_wide_bitmap(state, in)) return false;
        if (!end_list(&state->into)) return fail("%s: %s", in->name, failure());
    }
    return true;
}
