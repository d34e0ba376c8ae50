/* A dataset's pieces, in batches that are each worth a job. Only its lists' ends are looked at. */
#ifndef BITFLOOR_BATCHES_H
#define BITFLOOR_BATCHES_H

#include "datasets/dataset.h"

typedef struct {
    size_t list, first, count; /* `first` is an index in the list */
    bool ends_list;
} piece;

typedef struct {
    piece start;
    size_t pieces, values;
} batch;

typedef struct {
    const dataset *data;
    size_t piece_length;
    batch *items;
    size_t count;
} batches;

/* The caller frees the items. */
batches batches_of(const dataset *data, size_t piece_length);

static inline piece piece_at(const batches *all, size_t list, size_t first) {
    size_t left = list < all->data->list_count ? list_length(all->data, list) - first : 0;
    return (piece){list, first, MIN(left, all->piece_length), left <= all->piece_length};
}

/* After the last comes an empty one, of a list that is not there. */
static inline piece piece_after(const batches *all, piece one) {
    return one.ends_list ? piece_at(all, one.list + 1, 0) : piece_at(all, one.list, one.first + one.count);
}

/* In the whole dataset. */
static inline size_t index_of(const batches *all, piece one) {
    return list_start(all->data, one.list) + one.first;
}

/* Memory that a worker keeps from job to job. */
typedef struct {
    uint8_t *bytes;
    size_t capacity;
} workspace;

/* What it held is lost where it grows. */
void *space_for(workspace *memory, size_t size);

#endif
