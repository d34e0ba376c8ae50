/* A *block list*: seekpack's main layout, which stores a list as blocks (see block.h) with an index that
 * finds the block for a query. This header has the layout and the fast paths of queries. block_list.c opens
 * and decodes a list, writer.c writes one, and dense.c intersects two. docs/seekpack.md has every field.
 *
 * A list of one value is just that value's significant bytes. A list of up to 128 values is its first value
 * in LEB128, a code and one block, and has no index. A longer list is two header bytes, its first value, its
 * blocks, and an index in two parts. A value's *rise* is the value minus the list's first.
 *
 *   table       Divides the rises into equal intervals. The *slot* of an interval has the number of the
 *               last block that starts below the interval.
 *   directory   Has an *entry* for each block: its code, its byte position, and the rise of its first value.
 *               One more entry has the position where the blocks end, and the rise of the list's last value.
 *
 * The index comes last, so that it provides the bytes that a query reads ahead of a block. Slots and entries
 * take whole bytes, and are read with unchecked 8-byte loads. An entry's rise comes from the word that ends
 * with the entry, and everything else from the word that starts with the slot or the entry. These words are
 * inside the stream, because there are two header bytes, at least two slots, and at least two entries of
 * SEEKPACK_MIN_ENTRY bytes. Only the word that starts with the last entry needs a check. */
#ifndef BITFLOOR_SEEKPACK_BLOCK_LIST_H
#define BITFLOOR_SEEKPACK_BLOCK_LIST_H

#include "codecs/partitions/seekpack/block.h"

/* The flags of the first header byte. Its low six bits are the width of an entry's rise, minus one. */
enum { SEEKPACK_HAS_LARGE_BLOCKS = 1 << 6, SEEKPACK_IS_RUN_LIST = 1 << 7 };

/* The flag of the second header byte. Its low seven bits are the size of an entry in bytes. */
enum { SEEKPACK_HAS_RUNS = 1 << 7 };

/* The bits of an entry's code, and the smallest size of an entry in bytes. */
enum { SEEKPACK_CODE_BITS = 8, SEEKPACK_MIN_ENTRY = 4 };

/* An opened block list. The parts are known to be inside the stream, but slots and entries may be damaged. */
typedef struct __attribute__((may_alias)) {
    /* The blocks always end at `table`. In a list with no index, `table` and `directory` equal `end`. */
    const uint8_t *blocks, *table, *directory, *end;
    size_t count;      /* of the list's values */
    size_t last_block; /* the number of blocks minus one */
    uint64_t first;    /* the list's first value */
    uint64_t range;    /* the rise of the last value; only an upper bound in a list with no index */
    uint8_t step;
    uint8_t block_shift; /* a full block has 2^block_shift values */
    uint8_t table_shift; /* a slot's interval has 2^table_shift rises */
    uint8_t slot_bytes, entry_bytes;
    uint8_t start_bits;        /* the width of an entry's byte position */
    uint8_t rise_shift;        /* 64 minus the width of an entry's rise */
    bool has_runs;             /* blocks may be HEADS or RUN */
    bool has_bit_instructions; /* the CPU can run functions compiled WITH_BIT_INSTRUCTIONS */
} seekpack_block_list;

/* ---- The index ---- */

/* Returns the number of blocks in a list of `count` values, which must be at least 1. */
BF_INLINE size_t count_blocks(size_t count, unsigned block_shift) {
    return ((count - 1) >> block_shift) + 1;
}

/* Returns the table_shift of a list. It is chosen so that about one block starts in each interval. */
BF_INLINE unsigned table_shift_for(uint64_t range, size_t blocks) {
    return floor_log2_ratio(range, blocks - blocks / 3);
}

/* Returns the number of slots: one per interval, and one more that bounds a search in the last interval. */
BF_INLINE size_t count_slots(uint64_t range, size_t blocks) {
    return (range >> table_shift_for(range, blocks)) + 2;
}

/* Returns the rise of a block's first value. For the number after the last block, it returns the list's
 * range. */
BF_INLINE uint64_t block_rise(const seekpack_block_list *list, size_t number) {
    return load_le64(list->directory + (number + 1) * list->entry_bytes - 8) >> list->rise_shift;
}

/* Returns the position where a block ends, in bytes from the start of the first block. It is not
 * validated. */
BF_INLINE size_t block_end(const seekpack_block_list *list, size_t number) {
    const uint8_t *next = list->directory + (number + 1) * list->entry_bytes;
    return low_bits(load_le_upto(next, (size_t)(list->end - next)) >> SEEKPACK_CODE_BITS, list->start_bits);
}

/* Fills *place from a block's entry, in a list with an index. Returns false if the entry points outside the
 * stream. */
BF_INLINE bool find_block(const seekpack_block_list *list, size_t number, seekpack_place *place) {
    uint64_t entry = load_le64(list->directory + number * list->entry_bytes);
    size_t start = low_bits(entry >> SEEKPACK_CODE_BITS, list->start_bits);
    if (UNLIKELY(start > (size_t)(list->end - list->blocks))) return false;
    *place = (seekpack_place){
        list->blocks + start, list->end, list->first + block_rise(list, number),
        MIN(list->count - (number << list->block_shift), (size_t)1 << list->block_shift), (uint8_t)entry};
    return true;
}

/* Returns the block number in a slot. A damaged number is capped at the last block. */
BF_INLINE size_t block_in_slot(const seekpack_block_list *list, size_t slot) {
    return MIN(low_bits(load_le64(list->table + slot * list->slot_bytes), 8U * list->slot_bytes),
               list->last_block);
}

/* Returns the last block whose first value has a rise below `rise`. The list must have an index, and `rise`
 * must be from 1 to its range.
 *
 * The slot gives the last block that starts below the interval of `rise`. The answer is usually that block or
 * the next, which two comparisons confirm. Otherwise a binary search covers the blocks up to the one in the
 * next slot. For example, let blocks start at the rises 0, 900 and 1100, with intervals of 1024. For the rise
 * 1500, slot 1 gives block 1, and the answer is block 2.
 *
 * The directory's last entry has the range, which is never below `rise`. So the result is a block of the list
 * even if other entries are damaged. */
BF_INLINE size_t block_below(const seekpack_block_list *list, uint64_t rise) {
    assert(list->count > SEEKPACK_SMALL_BLOCK && rise <= list->range);
    size_t slot = rise >> list->table_shift, last = list->last_block, low = block_in_slot(list, slot);
    bool next_is_below = block_rise(list, low + 1) < rise,
         second_is_below = block_rise(list, MIN(low + 1, last) + 1) < rise;
    if (LIKELY(!second_is_below)) return low + next_is_below;
    size_t high = block_in_slot(list, slot + 1);
    low += 2;
    for (size_t span = high - MIN(low, high) + 1; span > 1; span -= span / 2)
        low += span / 2 & -(size_t)(block_rise(list, low + span / 2) < rise);
    return low;
}

/* ---- Queries ---- */

/* The slow path of get_in_list. It checks every load, and handles every kind of block and lists with no
 * index. */
bf_status bf_get_checked(const seekpack_block_list *list, size_t index, uint64_t *value);

/* The slow path of seek_in_list, with the same checks. The rise of `least` must be from 1 to the list's
 * range. */
bf_status bf_seek_checked(const seekpack_block_list *list, uint64_t least, size_t *index, uint64_t *value);

/* Sets *value to the value at `index`, which must be below the list's count. Returns BF_OK or BF_CORRUPT. */
BF_INLINE bf_status get_in_list(const seekpack_block_list *list, size_t index, uint64_t *value,
                                seekpack_mode mode) {
    seekpack_place place;
    seekpack_block block;
    if (UNLIKELY(list->count <= SEEKPACK_SMALL_BLOCK ||
                 !find_block(list, index >> list->block_shift, &place) || !open_block(place, mode, &block)))
        return bf_get_checked(list, index, value);
    *value = place.first + distance_at(&block, low_bits(index, list->block_shift), list->step);
    return BF_OK;
}

/* Finishes a seek in the opened block `number`, which is the last block that starts below `least`. If all its
 * values are too small, the answer is the next block's first value, which is in the directory. */
BF_INLINE bf_status seek_from_block(const seekpack_block_list *list, size_t number, seekpack_place place,
                                    const seekpack_block *block, uint64_t least, size_t *index,
                                    uint64_t *value) {
    uint64_t distance = least - place.first;
    size_t index_in_block = seek_in_block(block, place.count, list->step, &distance),
           index_in_list = (number << list->block_shift) + index_in_block;
    if (LIKELY(index_in_block < place.count))
        return answer_seek(index, value, index_in_list, place.first + distance);
    return index_in_list < list->count
               ? answer_seek(index, value, index_in_list, list->first + block_rise(list, number + 1))
               : answer_seek(index, value, list->count, 0);
}

/* Finds the first value that is at least `least`, and its index, as bf_seek does. Returns BF_OK or
 * BF_CORRUPT. */
BF_INLINE bf_status seek_in_list(const seekpack_block_list *list, uint64_t least, size_t *index,
                                 uint64_t *value, seekpack_mode mode) {
    if (UNLIKELY(least <= list->first)) return answer_seek(index, value, 0, list->first);
    if (UNLIKELY(least - list->first > list->range)) return answer_seek(index, value, list->count, 0);
    if (UNLIKELY(list->count <= SEEKPACK_SMALL_BLOCK)) return bf_seek_checked(list, least, index, value);
    size_t number = block_below(list, least - list->first);
    seekpack_place place;
    seekpack_block block;
    if (UNLIKELY(!find_block(list, number, &place) || !open_block(place, mode, &block)))
        return bf_seek_checked(list, least, index, value);
    return seek_from_block(list, number, place, &block, least, index, value);
}

/* ---- Opening and decoding (block_list.c) ---- */

/* Parses a stream's header into *list, in constant time. Returns false if the header is damaged or does not
 * agree with the stream's size. */
bool bf_open_block_list(const bf_kernels *kernels, bf_shape shape, const uint8_t *in, size_t size,
                        seekpack_block_list *list);

/* Decodes the blocks from `first` to before `end` into `values`. Returns false if one is damaged. `has_slack`
 * promises that the array has room for 16 more values, which lets the kernels write whole vectors. */
bool bf_decode_blocks(const bf_kernels *kernels, const seekpack_block_list *list, size_t first, size_t end,
                      void *values, bool wide, bool has_slack);

/* A shortcut that decodes most lists of 2 to 128 values of up to 32 bits without opening them. If it returns
 * false, the caller must use bf_open_block_list and bf_decode_blocks, which decide whether the list is
 * damaged. */
bool bf_decode_plain_short_list(const bf_kernels *kernels, bf_shape shape, const uint8_t *in, size_t size,
                                uint32_t *values);

/* ---- Writing (writer.c) ---- */

/* The encoder's choices for a block list, and the sizes that result. */
typedef struct {
    unsigned block_shift; /* a full block has 2^block_shift values */
    bool has_runs;        /* blocks may be HEADS or RUN */
    size_t blocks_size;   /* the bytes of the blocks alone */
    size_t size;          /* the bytes of the whole stream */
} seekpack_list_plan;

/* Returns the plan that best balances size and speed of queries. The values must be valid for the shape. */
seekpack_list_plan bf_plan_block_list(bf_shape shape, const void *values);

/* Returns the plan with small blocks, none of them HEADS or RUN. The values must be valid for the shape. */
seekpack_list_plan bf_plan_plain_block_list(bf_shape shape, const void *values);

/* Writes a list by a plan that was made for it. It writes exactly plan.size bytes. */
void bf_put_block_list(bf_shape shape, const void *values, seekpack_list_plan plan, uint8_t *out);

/* Returns how many values after the first differ from the previous value plus the step. */
size_t bf_count_heads(const void *values, size_t count, bool strict, bool wide);

/* ---- Intersecting dense lists (dense.c) ---- */

/* Intersects two strict lists of 32-bit values, as a view_combiner does. Returns BF_UNSUPPORTED, and writes
 * nothing, unless both lists are long and dense. */
bf_status bf_intersect_dense(const bf_kernels *kernels, const seekpack_block_list *a,
                             const seekpack_block_list *b, uint32_t *values, size_t capacity, size_t *count);

#endif
