/* What the functions that take a bf_kind, a bf_lists or a bf_executor have in common. */
#ifndef BITFLOOR_LISTS_H
#define BITFLOOR_LISTS_H

#include "codecs/failure.h"

/* ---- Kinds ---- */

/* Returns whether bitfloor.h allows this kind. */
bool bf_kind_is_possible(bf_kind kind);

/* Returns the failure for a kind that is not possible. */
bf_failure bf_diagnose_kind(bf_kind kind);

/* Returns whether the values of a kind are hashes and not integers. */
BF_INLINE bool kind_is_hash(bf_kind kind) {
    return kind.width > 64;
}

/* Returns the size of one value in the caller's arrays. */
BF_INLINE size_t kind_value_size(bf_kind kind) {
    return kind_is_hash(kind) ? kind.width / 8 : value_size(is_wide(kind.width));
}

/* Returns the number that is added to values of this kind to make them unsigned. */
BF_INLINE uint64_t kind_offset(bf_kind kind) {
    return kind.is_signed ? top_of(kind.width) / 2 + 1 : 0;
}

/* Returns an integer of this kind with `offset` added, wrapping around as the array's type does. */
BF_INLINE uint64_t offset_value_at(bf_kind kind, const void *values, size_t index, uint64_t offset) {
    bool wide = is_wide(kind.width);
    return (value_at(values, index, wide) + offset) & (wide ? UINT64_MAX : UINT32_MAX);
}

/* ---- Values ---- */

/* Returns why a value may not follow `previous` in an ascending list, or BF_CAUSE_NONE if it may. `previous`
 * is NULL for a list's first value. Integers are judged with `offset` added. */
bf_cause bf_check_value(bf_kind kind, uint64_t offset, const void *previous, const void *value);

/* Applies bf_check_value to an array that follows `previous`, and returns the first failure with its index in
 * the array. This is a plain loop: the vector kernels are faster at confirming that a list is valid. */
bf_failure bf_check_values(bf_kind kind, uint64_t offset, const void *previous, const void *values,
                           size_t count);

/* Returns the first value of a column that does not fit the kind, as a failure with its index. */
bf_failure bf_check_column(bf_kind kind, uint64_t offset, const void *values, size_t count);

/* ---- Lists ---- */

/* Returns whether the lists are columns, whose values are in any order. */
static inline bool lists_keep_order(const bf_lists *lists) {
    return lists->flags & BF_KEEP_ORDER;
}

/* Returns the index in lists->values where a list starts. For list == list_count, that is the total count. */
static inline size_t lists_start(const bf_lists *lists, size_t list) {
    return list > 0 ? lists->ends[list - 1] : 0;
}

/* Returns the address of the value with this index, or NULL if the lists have no array. */
static inline const void *lists_value(const bf_lists *lists, size_t index) {
    return lists->values ? (const uint8_t *)lists->values + index * kind_value_size(lists->kind) : NULL;
}

/* Returns the number that must still be added to the stored values to make them unsigned. */
static inline uint64_t lists_offset(const bf_lists *lists) {
    return lists->flags & BF_OFFSET_MAPPED ? 0 : kind_offset(lists->kind);
}

/* Returns whether all of a structure's reserved words are zero. */
bool bf_is_unused(const uint64_t *reserved, size_t count);

/* Checks everything about the lists except their values: the pointers, the kind, the flags and the ends. */
bf_failure bf_check_outline(const bf_lists *lists);

/* Checks the outline, and then every value. */
bf_failure bf_check_lists(const bf_lists *lists);

/* ---- Executors ---- */

/* Returns the number of workers for which to keep scratch memory, or 0 if the executor is invalid. */
size_t bf_worker_count(const bf_executor *executor);

/* Runs jobs on a valid executor, or on this thread if the executor is NULL. Returns
 * BF_CAUSE_CANCELLED if the executor left jobs unfinished although no `finish` step had returned false. */
bf_cause bf_run_jobs(const bf_executor *executor, bf_jobs jobs);

#endif
