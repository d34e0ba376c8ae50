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

/* After the last comes an empty one, of a list that is not there. */
piece piece_after(const batches *all, piece one);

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
