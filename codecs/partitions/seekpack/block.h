/* One block of seekpack, and how a query finds a value in it without decoding it. docs/seekpack.md describes
 * the whole format.
 *
 * A block has 1 to 256 values. Its first value is stored outside it. The *step* is 1 in a strict list and 0
 * otherwise. A value's *distance* is the value minus the block's first, and its *offset* is its distance
 * minus the step, so the smallest possible offset is 0. A *run* is a series of values in which each is the
 * previous value plus the step, and a *head* is a value, after the block's first, that starts a new run.
 *
 * The block's *code* is a byte with its kind in the top two bits, and a width L in the other six:
 *
 *   ELIAS_FANO   The low L bits of each offset, packed. Then a bitmap in which offset i sets bit
 *                (offset >> L) + i, so that the zeros before the bit count the offset's *high part*.
 *   BITMAP       A bitmap in which each offset sets its own bit.
 *   HEADS        A mask with one bit for each value after the first, set if the value is a head. Then the
 *                offsets of the heads alone, as in ELIAS_FANO.
 *   RUN          No bytes: the block is a single run.
 *
 * For example, the strict list 10 11 12 20 21 as HEADS has the mask 0 0 1 0 and the one offset 20 - 11 = 9.
 *
 * A query never needs to know where the block ends, because the bytes after the bitmap's last one do not
 * change the answer. So the fast mode loads words without checks, as long as SEEKPACK_READ_AHEAD bytes of the
 * stream remain. A block that is closer to the end is read in a mode that checks every load. Whatever the
 * bytes are, a resulting index is at most the block's count. */
#ifndef BITFLOOR_SEEKPACK_BLOCK_H
#define BITFLOOR_SEEKPACK_BLOCK_H

#include "codecs/search/select.h"

typedef enum { SEEKPACK_ELIAS_FANO, SEEKPACK_BITMAP, SEEKPACK_HEADS, SEEKPACK_RUN } seekpack_kind;

enum {
    SEEKPACK_KIND_SHIFT = 6,     /* the position of the kind in a code */
    SEEKPACK_MAX_LOW_WIDTH = 56, /* the largest L, so that one load at any bit has a whole field */
    SEEKPACK_SMALL_BLOCK = 128,  /* values per block, usually; the limit for HEADS and RUN */
    SEEKPACK_LARGE_BLOCK = 256,  /* values per block, in some dense lists */
    SEEKPACK_READ_AHEAD = 32,    /* bytes that the fast mode loads without a check */
    SEEKPACK_USUAL_WORDS = 8,    /* nearly every bitmap ends within this many 64-bit words */
    SEEKPACK_HEADS_WORDS = 4,    /* the same limit for the shorter bitmap of a HEADS block */
    SEEKPACK_MAX_BITMAP = 256    /* in bytes; the encoder's bitmaps stay far below this limit */
};

/* Where a block is, and the facts about it that are stored outside it. */
typedef struct {
    const uint8_t *start, *stream_end;
    uint64_t first; /* the block's first value */
    size_t count;   /* of its values, the first included */
    unsigned code;
} seekpack_place;

/* How to read a block. Callers pass constants, so that each mode is compiled separately. */
typedef struct {
    bool checks_bounds; /* every load is checked against the end of the stream */
    bool has_runs;      /* if false, the code for HEADS and RUN blocks is left out */
    bool use_pdep;      /* see select_in_word */
} seekpack_mode;

/* A block that open_block has parsed. */
typedef struct {
    seekpack_kind kind;
    unsigned low_width;  /* L */
    size_t offset_count; /* one per head in HEADS and RUN, else one per value after the first */
    uint128 heads;       /* the mask: bit i is set if the value at index i + 1 is a head */
    const uint8_t *lows, *bitmap, *stream_end;
    size_t room; /* the bytes from the start of the bitmap to the end of the stream */
    seekpack_mode mode;
} seekpack_block;

/* ---- Opening a block ---- */

/* Returns the 8 bytes at from + skipped, with zeros in place of any bytes after the end of the stream. */
BF_INLINE uint64_t load_checked(const uint8_t *from, size_t skipped, const uint8_t *stream_end) {
    size_t room = (size_t)(stream_end - from);
    return skipped < room ? load_le_upto(from + skipped, room - skipped) : 0;
}

/* Returns the 8 bytes at from + skipped, with a check only if the block's mode asks for one. */
BF_INLINE uint64_t load_word(const seekpack_block *block, const uint8_t *from, size_t skipped) {
    return block->mode.checks_bounds ? load_checked(from, skipped, block->stream_end)
                                     : load_le64(from + skipped);
}

/* Returns the low `count` bits of a mask of heads. */
BF_INLINE uint128 mask_prefix(uint128 bits, size_t count) {
    assert(count < 128);
    return bits & (((uint128)1 << count) - 1);
}

/* Returns the number of set bits in a mask of heads. */
BF_INLINE size_t ones_in_mask(uint128 bits) {
    return ones_in((uint64_t)bits) + ones_in((uint64_t)(bits >> 64));
}

/* Returns whether the block is to be read as HEADS or RUN. */
BF_INLINE bool is_run_kind(const seekpack_block *block) {
    return block->mode.has_runs && block->kind >= SEEKPACK_HEADS;
}

/* Locates the parts of a block, which must start within the stream. Returns false if the block is damaged, or
 * if the mode does not check bounds and the bitmap starts too close to the end of the stream. */
BF_INLINE bool open_block(seekpack_place place, seekpack_mode mode, seekpack_block *block) {
    size_t room = (size_t)(place.stream_end - place.start),
           ahead = mode.checks_bounds ? 0 : SEEKPACK_READ_AHEAD, mask_size = 0;
    *block = (seekpack_block){.kind = place.code >> SEEKPACK_KIND_SHIFT,
                              .low_width = place.code % (1U << SEEKPACK_KIND_SHIFT),
                              .offset_count = place.count - 1,
                              .lows = place.start,
                              .stream_end = place.stream_end,
                              .mode = mode};
    if (is_run_kind(block)) {
        if (UNLIKELY(place.count > SEEKPACK_SMALL_BLOCK || room < ahead)) return false;
        size_t mask_bits = block->kind == SEEKPACK_HEADS ? block->offset_count : 0;
        mask_size = whole_bytes(mask_bits);
        block->heads = mask_prefix(
            (uint128)load_word(block, block->lows, 8) << 64 | load_word(block, block->lows, 0), mask_bits);
        block->offset_count = ones_in_mask(block->heads);
    }
    size_t bitmap_start = mask_size + whole_bytes(block->offset_count * block->low_width);
    if (UNLIKELY(bitmap_start + ahead > room)) return false;
    block->lows += mask_size;
    block->bitmap = place.start + bitmap_start;
    block->room = room - bitmap_start;
    return true;
}

/* ---- Finding a value by its index ---- */

/* Returns the packed low bits from those of offset `index` on. At least SEEKPACK_MAX_LOW_WIDTH bits are
 * valid. */
BF_INLINE uint64_t lows_from(const seekpack_block *block, size_t index) {
    size_t bit = index * block->low_width;
    return load_word(block, block->lows, bit / 8) >> bit % 8;
}

/* Returns the low bits of offset `index`. */
BF_INLINE uint64_t low_at(const seekpack_block *block, size_t index) {
    return low_bits(lows_from(block, index), block->low_width);
}

/* The slow path of select_in_bitmap. Scans the bitmap from byte `at` on, with checked loads, and returns the
 * position of the nth one from there. If `invert` is all ones, it finds the nth zero instead.
 *
 * On a damaged block the scan gives up and returns the position that it reached. The limit never stops a
 * valid search: callers ask only for the first 8 * SEEKPACK_MAX_BITMAP zeros, and a block has fewer than
 * SEEKPACK_LARGE_BLOCK ones to put between them. */
NOT_INLINED __attribute__((unused)) static size_t
select_by_scan(const uint8_t *bitmap, const uint8_t *stream_end, size_t at, size_t nth, uint64_t invert) {
    for (; at < SEEKPACK_MAX_BITMAP + SEEKPACK_LARGE_BLOCK / 8; at += 8) {
        uint64_t word = load_checked(bitmap, at, stream_end) ^ invert;
        if (nth < ones_in(word)) return 8 * at + select_in_word(word, nth, false);
        nth -= ones_in(word);
    }
    return 8 * at;
}

/* Returns the number of ones in `words` words of the bitmap, from byte `at` on. */
BF_INLINE size_t ones_in_words(const seekpack_block *block, size_t at, size_t words) {
    size_t ones = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++) ones += ones_in(load_word(block, block->bitmap, at + 8 * i));
    return ones;
}

/* Returns the position of the bitmap's nth one, counted from 0. If `invert` is all ones, it finds the nth
 * zero instead.
 *
 * A binary search without branches finds the right word among the first `search_words`, which is 8 or 4. Each
 * step counts the bits in the first half of the remaining words, and skips that half if the wanted bit is not
 * in it. For example, if nth is 100 and the first four words have 90 ones, the search continues from word 4
 * with nth = 10. A bit beyond these words is left to select_by_scan.
 *
 * open_block has checked that the first four words can be loaded. The other four are checked here. */
BF_INLINE size_t select_in_bitmap(const seekpack_block *block, size_t nth, uint64_t invert,
                                  size_t search_words) {
    size_t at = 0;
#pragma GCC unroll 3
    for (size_t words = search_words / 2; words > 0; words /= 2) {
        size_t ones = ones_in_words(block, at, words), nth_after = nth - (invert ? 64 * words - ones : ones);
        /* If the bit is in this half, nth_after has wrapped around, and neither nth nor `at` changes. */
        nth = MIN(nth, nth_after);
        at += 8 * words & ~(size_t)((int64_t)nth_after >> 63);
        if (words == 4 && !block->mode.checks_bounds && UNLIKELY(at + SEEKPACK_READ_AHEAD > block->room))
            return select_by_scan(block->bitmap, block->stream_end, at, nth, invert);
    }
    uint64_t word = load_word(block, block->bitmap, at) ^ invert;
    if (UNLIKELY(nth >= ones_in(word)))
        return select_by_scan(block->bitmap, block->stream_end, at, nth, invert);
    return 8 * at + select_in_word(word, nth, block->mode.use_pdep);
}

/* Returns offset `index`, given the position of its bit in the bitmap. */
BF_INLINE uint64_t join_offset(const seekpack_block *block, size_t index, size_t position) {
    return (uint64_t)(position - (block->kind == SEEKPACK_BITMAP ? 0 : index)) << block->low_width |
           low_at(block, index);
}

/* Returns offset `index`. See select_in_bitmap for `search_words`. */
BF_INLINE uint64_t offset_at(const seekpack_block *block, size_t index, size_t search_words) {
    assert(index < block->offset_count);
    return join_offset(block, index, select_in_bitmap(block, index, 0, search_words));
}

/* Returns the index in the block of the nth head, counted from 0. */
BF_INLINE size_t index_of_head(const seekpack_block *block, size_t nth) {
    size_t in_low = ones_in((uint64_t)block->heads), is_high = -(size_t)(nth >= in_low);
    uint64_t word = ((uint64_t)block->heads & ~is_high) | ((uint64_t)(block->heads >> 64) & is_high);
    return 1 + (64 & is_high) + select_in_word(word, nth - (in_low & is_high), block->mode.use_pdep);
}

/* Returns the index in the block of the last head in a mask. For an empty mask it returns 0, where the
 * block's first run starts. */
BF_INLINE size_t index_of_last_head(uint128 heads) {
    uint64_t high = (uint64_t)(heads >> 64), low = (uint64_t)heads;
    return high ? 64 + width_of(high) : width_of(low);
}

/* Returns the distance of the value at `index`. In a HEADS or RUN block, that is the distance of the last
 * head up to the index, plus one step for each value since. */
BF_INLINE uint64_t distance_at(const seekpack_block *block, size_t index, uint64_t step) {
    if (!is_run_kind(block))
        return UNLIKELY(index == 0) ? 0 : step + offset_at(block, index - 1, SEEKPACK_USUAL_WORDS);
    uint128 heads = mask_prefix(block->heads, index);
    if (heads == 0) return index * step;
    return offset_at(block, ones_in_mask(heads) - 1, SEEKPACK_HEADS_WORDS) +
           (1 + index - index_of_last_head(heads)) * step;
}

/* ---- Seeking a value ---- */

/* The result of a search for the first offset that is at least some number. */
typedef struct {
    size_t index;    /* of that offset, or the block's offset_count if there is none */
    size_t position; /* that offset's bit is the first one in the bitmap from this position on */
} seekpack_bound;

/* Finds the first offset that is at least `least` in a BITMAP block. Its index is the number of ones before
 * bit `least`. The fast path counts groups of 4, 2 and 1 words without a branch, and keeps the counts of the
 * groups that come before the bit. It needs the bit to be in the first 8 words, and its group of four words
 * to be inside the stream. */
BF_INLINE seekpack_bound bound_in_bitmap(const seekpack_block *block, uint64_t least) {
    size_t index = 0, at = 0;
    if (UNLIKELY(least >= 64 * SEEKPACK_USUAL_WORDS ||
                 least / 256 * 32 + SEEKPACK_READ_AHEAD > block->room)) {
        if (least >= 8 * SEEKPACK_MAX_BITMAP) return (seekpack_bound){block->offset_count, 0};
        for (; at <= least / 8; at += 8)
            index += ones_in(load_checked(block->bitmap, at, block->stream_end) &
                             top_of((unsigned)(least - 8 * at)));
        return (seekpack_bound){MIN(index, block->offset_count), least};
    }
#pragma GCC unroll 3
    for (size_t words = SEEKPACK_USUAL_WORDS / 2; words > 0; words /= 2) {
        size_t skip_mask = -(least / 64 / words % 2);
        index += ones_in_words(block, at, words) & skip_mask;
        at += 8 * words & skip_mask;
    }
    index += ones_in(low_bits(load_word(block, block->bitmap, at), least % 64));
    return (seekpack_bound){MIN(index, block->offset_count), least};
}

/* Constants for comparing several packed fields of L bits at once. */
typedef struct {
    uint64_t ones; /* has the lowest bit of each field that fits in SEEKPACK_MAX_LOW_WIDTH bits */
    size_t count;  /* of those fields, or 1 if there are none */
} seekpack_low_fields;

/* The constants for each L. */
extern __attribute__((visibility("hidden")))
const seekpack_low_fields bf_seekpack_low_fields[1 << SEEKPACK_KIND_SHIFT];

/* Finds the first offset that is at least `least` in an ELIAS_FANO or HEADS block.
 *
 * The offsets with the same high part form a *bucket*: consecutive ones in the bitmap, after as many zeros as
 * the high part says. The search selects the zero before the bucket of `least`, and then skips the bucket's
 * offsets whose low bits are too small. If that is all of them, the answer is the first offset after the
 * bucket.
 *
 * For example, with L = 2 the offsets 2 3 19 have the bitmap 1100001 and the low bits 2 3 3. For least = 3
 * the high part is 0, the bucket is the first two offsets, and the low bits 2 are skipped, so the index is 1.
 *
 * The index never passes the bucket's end, which is capped at offset_count even if the bitmap is damaged. */
BF_INLINE seekpack_bound bound_in_elias_fano(const seekpack_block *block, uint64_t least,
                                             size_t search_words) {
    uint64_t high = least >> block->low_width;
    if (UNLIKELY(high >= 8 * SEEKPACK_MAX_BITMAP)) return (seekpack_bound){block->offset_count, 0};
    /* Bucket 0 starts at position 0. It does a select too and masks the result, which avoids a branch. */
    size_t position = (select_in_bitmap(block, high - 1 + (high == 0), UINT64_MAX, search_words) + 1) &
                      -(size_t)(high > 0),
           index = position - high;
    if (UNLIKELY(index >= block->offset_count)) return (seekpack_bound){block->offset_count, 0};

    /* One load shows at least 56 bits. A longer bucket needs a second select, for the zero that ends it. */
    size_t bucket_size = (unsigned)__builtin_ctzll(
        ~(load_checked(block->bitmap, position / 8, block->stream_end) >> position % 8) | UINT64_C(1) << 56);
    if (UNLIKELY(bucket_size == 56))
        bucket_size = select_by_scan(block->bitmap, block->stream_end, 0, high, UINT64_MAX) - position;
    /* The low bits are compared a word at a time. `tops` has the top bit of each field, and `targets` has the
     * low bits of `least` in each field. */
    seekpack_low_fields fields = bf_seekpack_low_fields[block->low_width];
    uint64_t tops = fields.ones << block->low_width >> 1,
             targets = low_bits(least, block->low_width) * fields.ones;
    for (size_t end = index + MIN(bucket_size, block->offset_count - index);;) {
        /* Setting each field's top bit keeps the subtraction from borrowing across fields. The bit stays set
         * where the rest of the field is at least the rest of the target. */
        uint64_t lows = lows_from(block, index), rest_at_least = (lows | tops) - (targets & ~tops);
        /* A field is below the target if its top bit is lower, or is equal and the rest is lower. */
        uint64_t is_below = ((~lows & targets) | ~((lows ^ targets) | rest_at_least)) & tops;
        /* Count the fields up to the first that is not below the target. */
        size_t skipped =
            MIN((size_t)ones_in(is_below & ((~is_below & tops) ^ ((~is_below & tops) - 1))), end - index);
        index += skipped;
        if (LIKELY(skipped < fields.count)) return (seekpack_bound){index, index + high};
    }
}

/* Returns the offset that a search found. The bound's index must be below offset_count. */
BF_INLINE uint64_t offset_at_bound(const seekpack_block *block, seekpack_bound bound) {
    uint64_t word = load_checked(block->bitmap, bound.position / 8, block->stream_end) >> bound.position % 8;
    return join_offset(block, bound.index,
                       LIKELY(word) ? bound.position + (unsigned)__builtin_ctzll(word)
                                    : select_by_scan(block->bitmap, block->stream_end, 0, bound.index, 0));
}

/* Finds the first of a block's `count` values whose distance is at least *distance, which must be above 0.
 * Returns its index and sets *distance to its distance. Returns `count` if there is no such value.
 *
 * In a HEADS block the search finds the first head that is large enough, but the answer may be in the run
 * before that head. For example, a seek for 12 in 10 11 12 20 21 finds the head 20 at index 3. The run before
 * it has three values from 10 on, so it contains 12. With a step of 0 a run only repeats its first value, and
 * the head is always the answer. */
BF_INLINE size_t seek_in_block(const seekpack_block *block, size_t count, uint64_t step, uint64_t *distance) {
    uint64_t least = *distance - step;
    seekpack_bound bound;
    size_t index;
    if (is_run_kind(block)) {
        if (UNLIKELY(block->kind == SEEKPACK_RUN)) return step && *distance < count ? *distance : count;
        bound = bound_in_elias_fano(block, least, SEEKPACK_HEADS_WORDS);
        index = bound.index < block->offset_count ? index_of_head(block, bound.index) : count;
        uint64_t run_distance =
            bound.index ? step + offset_at(block, bound.index - 1, SEEKPACK_HEADS_WORDS) : 0;
        size_t run_index = index_of_last_head(mask_prefix(block->heads, index - 1));
        if (step && *distance - run_distance < index - run_index)
            return run_index + (*distance - run_distance);
    } else {
        bound = block->kind == SEEKPACK_BITMAP ? bound_in_bitmap(block, least)
                                               : bound_in_elias_fano(block, least, SEEKPACK_USUAL_WORDS);
        index = bound.index + 1;
    }
    if (UNLIKELY(bound.index >= block->offset_count)) return count;
    *distance = step + offset_at_bound(block, bound);
    return index;
}

#endif
