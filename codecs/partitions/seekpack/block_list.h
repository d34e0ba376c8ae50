/* A list as seekpack's blocks, with what finds one in constant time. docs/seekpack.md has the whole format.
 *
 * A list of one value is a lone value. One of up to 128 is its first value in LEB128, a code and a block, and
 * has no index. A longer one is two bytes of sizes, its first value, its blocks, a *table* and a *directory*:
 *
 *   table      for each equal stretch of values, the last block that starts below it
 *   directory  for each block an entry: its code, where it starts, and its first value less the list's. One
 *              more entry has where the blocks end, and the list's last value
 *
 * Both come last, so that they are the room in which a block's words are read ahead. A slot or an entry is
 * whole bytes. An entry's value is read from the word that ends with it, and all else from the word that
 * starts with it: with two slots and LEAST_ENTRY bytes to an entry, both words lie within the stream. */
#ifndef BITFLOOR_SEEKPACK_BLOCK_LIST_H
#define BITFLOOR_SEEKPACK_BLOCK_LIST_H

#include "codecs/partitions/seekpack/block.h"

/* The first byte has two flags above the bits of an entry's value, less one. The second has one above the
 * bytes of an entry. */
enum { LARGE_BLOCKS = 1 << 6, AS_RUNS = 1 << 7 };
enum { HAS_RUNS = 1 << 7 };
enum { CODE_BITS = 8, LEAST_ENTRY = 4 };

typedef struct __attribute__((may_alias)) {
    const uint8_t *blocks, *table, *directory, *end; /* the table's start is the blocks' end, in any list */
    size_t count, last_block;
    uint64_t first, range; /* the last value less the first, or anything more in a list with no index */
    uint8_t step, block_shift, table_shift, slot_bytes, entry_bytes, start_bits, value_shift;
    bool has_runs, has_bit_instructions;
} block_list;

BF_INLINE size_t blocks_in(size_t count, unsigned block_shift) {
    return ((count - 1) >> block_shift) + 1;
}

/* A stretch has about one block. There is a slot for each, and one more to end the last. */
BF_INLINE unsigned table_shift_for(uint64_t range, size_t blocks) {
    return floor_log2_ratio(range, blocks - blocks / 3);
}

BF_INLINE size_t slots_for(uint64_t range, size_t blocks) {
    return (range >> table_shift_for(range, blocks)) + 2;
}

/* Less the list's first value. */
BF_INLINE uint64_t first_of(const block_list *list, size_t number) {
    return load_le64(list->directory + (number + 1) * list->entry_bytes - 8) >> list->value_shift;
}

/* Where the block ends. */
BF_INLINE size_t end_of(const block_list *list, size_t number) {
    const uint8_t *next = list->directory + (number + 1) * list->entry_bytes;
    return low_bits(load_le_upto(next, (size_t)(list->end - next)) >> CODE_BITS, list->start_bits);
}

/* In a list with an index. False for damage. */
BF_INLINE bool find_block(const block_list *list, size_t number, block_place *place) {
    uint64_t entry = load_le64(list->directory + number * list->entry_bytes);
    size_t start = low_bits(entry >> CODE_BITS, list->start_bits);
    if (UNLIKELY(start > (size_t)(list->end - list->blocks))) return false;
    *place = (block_place){list->blocks + start, list->end, list->first + first_of(list, number),
                           MIN(list->count - (number << list->block_shift), (size_t)1 << list->block_shift),
                           (uint8_t)entry};
    return true;
}

BF_INLINE size_t block_in_slot(const block_list *list, size_t slot) {
    return MIN(low_bits(load_le64(list->table + slot * list->slot_bytes), 8U * list->slot_bytes),
               list->last_block);
}

/* In a list with an index: the last block that starts below the list's first value plus `rise`, which is from
 * 1 to the range. Most are within two of their stretch's own, and the last entry stops the count. */
BF_INLINE size_t block_under(const block_list *list, uint64_t rise) {
    size_t slot = rise >> list->table_shift, last = list->last_block, low = block_in_slot(list, slot);
    bool passes_one = first_of(list, low + 1) < rise,
         passes_two = first_of(list, MIN(low + 1, last) + 1) < rise;
    if (LIKELY(!passes_two)) return low + passes_one;
    size_t high = block_in_slot(list, slot + 1);
    low += 2;
    for (size_t span = high - MIN(low, high) + 1; span > 1; span -= span / 2)
        low += span / 2 & -(size_t)(first_of(list, low + span / 2) < rise);
    return low;
}

/* These take any of a list's blocks, more slowly. */
bf_status bf_get_carefully(const block_list *list, size_t index, uint64_t *value);
bf_status bf_seek_carefully(const block_list *list, uint64_t least, size_t *index, uint64_t *value);

BF_INLINE bf_status get_in_list(const block_list *list, size_t index, uint64_t *value, manner way) {
    block_place place;
    block found;
    if (UNLIKELY(list->count <= SMALL_BLOCK || !find_block(list, index >> list->block_shift, &place) ||
                 !open_block(place, way, &found)))
        return bf_get_carefully(list, index, value);
    *value = place.first + rise_at(&found, low_bits(index, list->block_shift), list->step);
    return BF_OK;
}

BF_INLINE bf_status seek_from_block(const block_list *list, size_t number, block_place place,
                                    const block *found, uint64_t least, size_t *index, uint64_t *value) {
    uint64_t rise = least - place.first;
    size_t within = seek_in_block(found, place.count, list->step, &rise),
           all = (number << list->block_shift) + within;
    if (LIKELY(within < place.count)) return answer_seek(index, value, all, place.first + rise);
    return all < list->count ? answer_seek(index, value, all, list->first + first_of(list, number + 1))
                             : answer_seek(index, value, list->count, 0);
}

BF_INLINE bf_status seek_in_list(const block_list *list, uint64_t least, size_t *index, uint64_t *value,
                                 manner way) {
    if (UNLIKELY(least <= list->first)) return answer_seek(index, value, 0, list->first);
    if (UNLIKELY(least - list->first > list->range)) return answer_seek(index, value, list->count, 0);
    if (UNLIKELY(list->count <= SMALL_BLOCK)) return bf_seek_carefully(list, least, index, value);
    size_t number = block_under(list, least - list->first);
    block_place place;
    block found;
    if (UNLIKELY(!find_block(list, number, &place) || !open_block(place, way, &found)))
        return bf_seek_carefully(list, least, index, value);
    return seek_from_block(list, number, place, &found, least, index, value);
}

/* False for damage. It takes constant time. */
bool bf_open_block_list(const bf_kernels *kernels, bf_shape shape, const uint8_t *in, size_t size,
                        block_list *list);

/* Decodes the blocks from `first` to before `end`. With `has_spare`, the array has room for 16 values
 * more. */
bool bf_decode_blocks(const bf_kernels *kernels, const block_list *list, size_t first, size_t end,
                      void *values, bool wide, bool has_spare);

/* A quicker way for most lists of 2 to 128 narrow values. False leaves the list to the two above. */
bool bf_decode_plain_short_list(const bf_kernels *kernels, bf_shape shape, const uint8_t *in, size_t size,
                                uint32_t *values);

#endif
