/* One codec's views of the lists that are asked about, and its answers. */
#ifndef BITFLOOR_QUERIER_H
#define BITFLOOR_QUERIER_H

#include "harness/contract/trial.h"
#include "harness/timing/questions.h"

/* Its memory goes with the process. */
typedef struct {
    const questions *all;
    bf_view *views;
    point_answer *points;
    size_t *counts; /* of each pair's answer */
    uint8_t *sets;  /* the latest pairs' answers, each with all the room that it could need */
    unsigned statuses;
    operation_id way; /* these three: what was asked last, and is not yet checked */
    size_t from, to;
} querier;

/* BF_UNSUPPORTED for a codec that has no index. */
bf_status prepare_querier(querier *self, const bf_codec *codec, const questions *all);

size_t question_count(const querier *self, operation_id way);

/* What the time of the first so many is divided by: their number, or for pairs their lists' values. */
uint64_t question_weight(const querier *self, operation_id way, size_t count);

/* This alone is timed. */
void ask(querier *self, operation_id way, size_t from, size_t to);

/* Of what was asked last. False, with a verdict, for a wrong one. */
bool check_answers(querier *self, verdict *found);

#endif
