/* The queries that are timed on a dataset, with their answers from the plain arrays. They depend on the data
 * alone. */
#ifndef BITFLOOR_QUESTIONS_H
#define BITFLOOR_QUESTIONS_H

#include "datasets/dataset.h"
#include "harness/results/results.h"

enum { GETTING = DIRECTIONS, SEEKING, INTERSECTING, UNITING, ACTIVITIES };

/* Far more than a branch predictor learns by heart. */
enum { POINT_QUESTIONS = 1 << 17 };

typedef struct {
    uint64_t asked; /* an index for get, and a least value for seek */
    size_t list;
} point_question;

typedef struct {
    size_t index;
    uint64_t value;
} point_answer;

/* An intersection or a union. */
typedef struct {
    size_t count;
    uint64_t checksum;
} set_answer;

typedef struct {
    size_t lists[2];
    set_answer shared, united;
} pair_question;

typedef struct {
    dataset data; /* a sample of whole lists, and then the partners that were made for them */
    struct {
        point_question *questions;
        point_answer *answers;
    } gets, seeks;
    struct {
        pair_question *items;
        size_t count;
    } pairs; /* none for lists with repeats */
} questions;

questions questions_for(const dataset *data);
void free_questions(questions *all);

static inline set_answer set_answer_of(const dataset *like, const void *values, size_t count) {
    return (set_answer){count, checksum_bytes(0, values, bytes_for(like, count))};
}

#endif
