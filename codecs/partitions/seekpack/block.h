/* A block of seekpack: 1 to 256 values, of which the first is known. The others are *offsets* from the least
 * that they can be, which is the first plus the step. The block's *code* is a byte with its kind in the top
 * two bits, and L in the others:
 *
 *   ELIAS_FANO  the offsets' low L bits, packed; then a bitmap in which offset i sets bit (offset >> L) + i
 *   BITMAP      a bitmap in which each offset sets its own bit
 *   HEADS       a bit for each of the other values, set where it is not the one before plus the step; then
 *               only those values, the *heads* of runs, as under ELIAS_FANO
 *   RUN         nothing: the block is one run
 *
 * The strict list 10 11 12 20 21 is HEADS with the bits 0 0 1 0, and the one offset 20 - 11 = 9.
 *
 * A query never needs to know where the block ends: what lies after the bitmap's last one does not change the
 * answer. So words are read freely, READ_AHEAD bytes at a time, as long as the stream has that many left. A
 * block that is nearer to its end is read with care throughout. Whatever the bytes, an index that comes out
 * is at most the block's count. */
#ifndef BITFLOOR_SEEKPACK_BLOCK_H
#define BITFLOOR_SEEKPACK_BLOCK_H

#include "codecs/search/select.h"

typedef enum { ELIAS_FANO, BITMAP, HEADS, RUN } block_kind;

enum { KIND_SHIFT = 6, WIDEST_LOW = 56, SMALL_BLOCK = 128, LARGE_BLOCK = 256 };
enum { READ_AHEAD = 32 };

/* Nearly every bitmap ends within so many words. */
enum { USUAL_WORDS = 8, WORDS_OF_RUNS = 4 };

/* No encoder's bitmap comes near this many bytes. */
enum { LONGEST_OFFSET_BITMAP = 256 };

typedef struct {
    const uint8_t *start, *limit; /* the second is the stream's end */
    uint64_t first;
    size_t count;
    unsigned code;
} block_place;

/* Constants, so that each way of reading is compiled by itself. */
typedef struct {
    bool careful;
    bool has_runs; /* without it, no block is taken for HEADS or RUN */
    bool deposits; /* as in select_in_word */
} manner;

typedef struct {
    block_kind kind;
    unsigned low_width;
    size_t offsets; /* how many */
    uint128 heads;
    const uint8_t *lows, *bitmap, *limit;
    size_t room; /* from the bitmap to the limit */
    manner way;
} block;

BF_INLINE uint64_t word_with_care(const uint8_t *from, size_t skipped, const uint8_t *limit) {
    size_t room = (size_t)(limit - from);
    return skipped < room ? load_le_upto(from + skipped, room - skipped) : 0;
}

BF_INLINE uint64_t word_in(const block *self, const uint8_t *from, size_t skipped) {
    return self->way.careful ? word_with_care(from, skipped, self->limit) : load_le64(from + skipped);
}

BF_INLINE uint128 bits_under(uint128 bits, size_t count) {
    assert(count < 128);
    return bits & (((uint128)1 << count) - 1);
}

BF_INLINE size_t ones_among(uint128 bits) {
    return ones_in((uint64_t)bits) + ones_in((uint64_t)(bits >> 64));
}

BF_INLINE bool is_of_runs(const block *self) {
    return self->way.has_runs && self->kind >= HEADS;
}

/* False for damage, or for a block that needs care and is not given it. It starts within the stream. */
BF_INLINE bool open_block(block_place place, manner way, block *self) {
    size_t room = (size_t)(place.limit - place.start), ahead = way.careful ? 0 : READ_AHEAD, mask_size = 0;
    *self = (block){.kind = place.code >> KIND_SHIFT,
                    .low_width = place.code % (1U << KIND_SHIFT),
                    .offsets = place.count - 1,
                    .lows = place.start,
                    .limit = place.limit,
                    .way = way};
    if (is_of_runs(self)) {
        if (UNLIKELY(place.count > SMALL_BLOCK || room < ahead)) return false;
        size_t marked = self->kind == HEADS ? self->offsets : 0;
        mask_size = whole_bytes(marked);
        self->heads =
            bits_under((uint128)word_in(self, self->lows, 8) << 64 | word_in(self, self->lows, 0), marked);
        self->offsets = ones_among(self->heads);
    }
    size_t before = mask_size + whole_bytes(self->offsets * self->low_width);
    if (UNLIKELY(before + ahead > room)) return false;
    self->lows += mask_size;
    self->bitmap = place.start + before;
    self->room = room - before;
    return true;
}

/* From that offset's on. At least WIDEST_LOW of the bits are right. */
BF_INLINE uint64_t lows_from(const block *self, size_t index) {
    size_t bit = index * self->low_width;
    return word_in(self, self->lows, bit / 8) >> bit % 8;
}

BF_INLINE uint64_t low_at(const block *self, size_t index) {
    return low_bits(lows_from(self, index), self->low_width);
}

/* It gives up only where even the highest zero that is asked for has more ones before it than a block has. */
NOT_INLINED __attribute__((unused)) static size_t select_far(const uint8_t *bitmap, const uint8_t *limit,
                                                             size_t at, size_t before, uint64_t flip) {
    for (; at < LONGEST_OFFSET_BITMAP + LARGE_BLOCK / 8; at += 8) {
        uint64_t word = word_with_care(bitmap, at, limit) ^ flip;
        if (before < ones_in(word)) return 8 * at + select_in_word(word, before, false);
        before -= ones_in(word);
    }
    return 8 * at;
}

BF_INLINE size_t ones_from(const block *self, size_t at, size_t words) {
    size_t ones = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++) ones += ones_in(word_in(self, self->bitmap, at + 8 * i));
    return ones;
}

/* In the bitmap, or with `flip` all ones, in its complement. A binary search goes through the first words
 * without a branch. */
BF_INLINE size_t select_in_bitmap(const block *self, size_t before, uint64_t flip, size_t most_words) {
    size_t at = 0;
#pragma GCC unroll 3
    for (size_t words = most_words / 2; words > 0; words /= 2) {
        size_t ones = ones_from(self, at, words), rest = before - (flip ? 64 * words - ones : ones);
        before = MIN(before, rest);
        at += 8 * words & ~(size_t)((int64_t)rest >> 63);
        if (words == 4 && !self->way.careful && UNLIKELY(at + READ_AHEAD > self->room))
            return select_far(self->bitmap, self->limit, at, before, flip);
    }
    uint64_t word = word_in(self, self->bitmap, at) ^ flip;
    if (UNLIKELY(before >= ones_in(word))) return select_far(self->bitmap, self->limit, at, before, flip);
    return 8 * at + select_in_word(word, before, self->way.deposits);
}

BF_INLINE uint64_t offset_from(const block *self, size_t index, size_t position) {
    return (uint64_t)(position - (self->kind == BITMAP ? 0 : index)) << self->low_width | low_at(self, index);
}

BF_INLINE uint64_t offset_at(const block *self, size_t index, size_t most_words) {
    assert(index < self->offsets);
    return offset_from(self, index, select_in_bitmap(self, index, 0, most_words));
}

/* The index in the block of the head that has so many before it. */
BF_INLINE size_t head_at(const block *self, size_t before) {
    size_t in_low = ones_in((uint64_t)self->heads), is_high = -(size_t)(before >= in_low);
    uint64_t word = ((uint64_t)self->heads & ~is_high) | ((uint64_t)(self->heads >> 64) & is_high);
    return 1 + (64 & is_high) + select_in_word(word, before - (in_low & is_high), self->way.deposits);
}

/* The index in the block of the last of these heads, or 0. */
BF_INLINE size_t last_head(uint128 heads) {
    uint64_t high = (uint64_t)(heads >> 64), low = (uint64_t)heads;
    return high ? 64 + width_of(high) : width_of(low);
}

/* The value of that index, less the block's first. */
BF_INLINE uint64_t rise_at(const block *self, size_t index, uint64_t step) {
    if (!is_of_runs(self)) return UNLIKELY(index == 0) ? 0 : step + offset_at(self, index - 1, USUAL_WORDS);
    uint128 heads = bits_under(self->heads, index);
    if (heads == 0) return index * step;
    return offset_at(self, ones_among(heads) - 1, WORDS_OF_RUNS) + (1 + index - last_head(heads)) * step;
}

/* Of the first offset that is at least some number. If there is none, the index is their count. */
typedef struct {
    size_t index;
    size_t position; /* no later offset's bit is before it, and no earlier one's is at or after it */
} bound;

BF_INLINE bound bound_in_bitmap(const block *self, uint64_t least) {
    size_t index = 0, at = 0;
    if (UNLIKELY(least >= 64 * USUAL_WORDS || least / 256 * 32 + READ_AHEAD > self->room)) {
        if (least >= 8 * LONGEST_OFFSET_BITMAP) return (bound){self->offsets, 0};
        for (; at <= least / 8; at += 8)
            index +=
                ones_in(word_with_care(self->bitmap, at, self->limit) & top_of((unsigned)(least - 8 * at)));
        return (bound){MIN(index, self->offsets), least};
    }
#pragma GCC unroll 3
    for (size_t words = USUAL_WORDS / 2; words > 0; words /= 2) {
        size_t passes = -(least / 64 / words % 2);
        index += ones_from(self, at, words) & passes;
        at += 8 * words & passes;
    }
    index += ones_in(low_bits(word_in(self, self->bitmap, at), least % 64));
    return (bound){MIN(index, self->offsets), least};
}

/* By a width: a word with the lowest bit of as many fields as fit WIDEST_LOW bits, and how many, or 1 for
 * none. */
typedef struct {
    uint64_t ones;
    size_t count;
} fields_of_word;
extern __attribute__((visibility("hidden"))) const fields_of_word bf_fields_by_width[1 << KIND_SHIFT];

/* The offsets with the same high part lie after as many zeros, as a row of ones. Their low bits are compared
 * a word at a time: with each field's top bit set, a subtraction borrows from no other field. */
BF_INLINE bound bound_in_highs(const block *self, uint64_t least, size_t most_words) {
    uint64_t high = least >> self->low_width;
    if (UNLIKELY(high >= 8 * LONGEST_OFFSET_BITMAP)) return (bound){self->offsets, 0};
    size_t position = (select_in_bitmap(self, high - 1 + (high == 0), UINT64_MAX, most_words) + 1) &
                      -(size_t)(high > 0),
           index = position - high;
    if (UNLIKELY(index >= self->offsets)) return (bound){self->offsets, 0};

    size_t row = (unsigned)__builtin_ctzll(
        ~(word_with_care(self->bitmap, position / 8, self->limit) >> position % 8) | UINT64_C(1) << 56);
    if (UNLIKELY(row == 56)) row = select_far(self->bitmap, self->limit, 0, high, UINT64_MAX) - position;
    fields_of_word fields = bf_fields_by_width[self->low_width];
    uint64_t tops = fields.ones << self->low_width >> 1,
             wanted = low_bits(least, self->low_width) * fields.ones;
    for (size_t end = index + MIN(row, self->offsets - index);;) {
        uint64_t lows = lows_from(self, index), rests_reach = (lows | tops) - (wanted & ~tops);
        uint64_t under = ((~lows & wanted) | ~((lows ^ wanted) | rests_reach)) & tops;
        size_t passed = MIN((size_t)ones_in(under & ((~under & tops) ^ ((~under & tops) - 1))), end - index);
        index += passed;
        if (LIKELY(passed < fields.count)) return (bound){index, index + high};
    }
}

/* For a bound whose index is an offset's. */
BF_INLINE uint64_t offset_after(const block *self, bound found) {
    uint64_t word = word_with_care(self->bitmap, found.position / 8, self->limit) >> found.position % 8;
    return offset_from(self, found.index,
                       LIKELY(word) ? found.position + (unsigned)__builtin_ctzll(word)
                                    : select_far(self->bitmap, self->limit, 0, found.index, 0));
}

/* The index of the first value that is at least the block's first plus *rise, which is over 0; and in *rise,
 * that value less the first. If there is none, the block's count. */
BF_INLINE size_t seek_in_block(const block *self, size_t count, uint64_t step, uint64_t *rise) {
    uint64_t least = *rise - step;
    bound found;
    size_t index;
    if (is_of_runs(self)) {
        if (UNLIKELY(self->kind == RUN)) return step && *rise < count ? *rise : count;
        found = bound_in_highs(self, least, WORDS_OF_RUNS);
        index = found.index < self->offsets ? head_at(self, found.index) : count;
        /* It may lie within the run before. */
        uint64_t start = found.index ? step + offset_at(self, found.index - 1, WORDS_OF_RUNS) : 0;
        size_t head = last_head(bits_under(self->heads, index - 1));
        if (step && *rise - start < index - head) return head + (*rise - start);
    } else {
        found =
            self->kind == BITMAP ? bound_in_bitmap(self, least) : bound_in_highs(self, least, USUAL_WORDS);
        index = found.index + 1;
    }
    if (UNLIKELY(found.index >= self->offsets)) return count;
    *rise = step + offset_after(self, found);
    return index;
}

#endif
