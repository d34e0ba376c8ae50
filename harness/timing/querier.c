#include "harness/timing/querier.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"

/* The streams lie end to end, as in a file. */
static bf_status open_views(querier *self, const bf_codec *codec) {
    const dataset *data = &self->all->data;
    size_t room = 1;
    for (size_t list = 0; list < data->list_count; list++) room += bf_max_size(codec, shape_of(data, list));
    uint8_t *streams = allocate_pages(room);
    bf_status status = streams ? BF_OK : BF_NO_MEMORY;
    for (size_t list = 0, start = 0, size; status == BF_OK && list < data->list_count;
         list++, start += size) {
        bf_shape shape = shape_of(data, list);
        status = bf_encode(codec, shape, list_values(data, list), streams + start, room - start, &size);
        if (status == BF_OK) status = bf_view_open(codec, shape, streams + start, size, &self->views[list]);
    }
    return status;
}

static size_t room_for(const querier *self, operation_id way, size_t pair) {
    const size_t *lists = self->all->pairs.items[pair].lists;
    size_t a = list_length(&self->all->data, lists[0]), b = list_length(&self->all->data, lists[1]);
    return way == UNITING ? a + b : MIN(a, b);
}

size_t question_count(const querier *self, operation_id way) {
    return way < INTERSECTING ? POINT_QUESTIONS : self->all->pairs.count;
}

uint64_t question_weight(const querier *self, operation_id way, size_t count) {
    if (way < INTERSECTING) return count;
    uint64_t values = 0;
    for (size_t pair = 0; pair < count; pair++) values += room_for(self, UNITING, pair);
    return values;
}

bf_status prepare_querier(querier *self, const bf_codec *codec, const questions *all) {
    if (!codec->outermost->open_view) return BF_UNSUPPORTED;
    *self = (querier){.all = all,
                      .views = allocate_pages(all->data.list_count * sizeof(bf_view)),
                      .points = allocate_pages(POINT_QUESTIONS * sizeof(point_answer)),
                      .counts = calloc(all->pairs.count + 1, sizeof(size_t))};
    self->sets = allocate_pages(bytes_for(&all->data, 1 + question_weight(self, UNITING, all->pairs.count)));
    return self->views && self->points && self->counts && self->sets ? open_views(self, codec) : BF_NO_MEMORY;
}

static unsigned ask_points(const querier *self, operation_id way, size_t from, size_t to) {
    const bf_view *views = self->views;
    const point_question *gets = self->all->gets.questions, *seeks = self->all->seeks.questions;
    point_answer *answers = self->points;
    unsigned statuses = BF_OK;
    for (size_t i = from; way == GETTING && i < to; i++)
        statuses |= bf_get(&views[gets[i].list], gets[i].asked, &answers[i - from].value);
    for (size_t i = from; way == SEEKING && i < to; i++)
        statuses |= bf_seek(&views[seeks[i].list], seeks[i].asked, &answers[i - from].index,
                            &answers[i - from].value);
    return statuses;
}

static unsigned ask_pairs(const querier *self, operation_id way, size_t from, size_t to) {
    uint8_t *out = self->sets;
    unsigned statuses = BF_OK;
    for (size_t i = from; i < to; i++) {
        const size_t *lists = self->all->pairs.items[i].lists;
        size_t room = room_for(self, way, i);
        statuses |= (way == UNITING ? bf_unite : bf_intersect)(&self->views[lists[0]], &self->views[lists[1]],
                                                               out, room, &self->counts[i]);
        out += bytes_for(&self->all->data, room);
    }
    return statuses;
}

void ask(querier *self, operation_id way, size_t from, size_t to) {
    self->statuses |= (way < INTERSECTING ? ask_points : ask_pairs)(self, way, from, to);
    self->way = way;
    self->from = from;
    self->to = to;
}

/* Each answer is spoiled once it is checked, so that it cannot pass again for one that was never given. */
static bool check_points(querier *self, verdict *found) {
    const questions *all = self->all;
    for (size_t i = self->from; i < self->to; i++) {
        point_answer *given = &self->points[i - self->from], get = all->gets.answers[i],
                     seek = all->seeks.answers[i];
        if (self->way == GETTING && given->value != get.value)
            return set_fault(found, RESULT_WRONG,
                             "get of index %" PRIu64 ": expected %" PRIu64 ", given %" PRIu64,
                             all->gets.questions[i].asked, get.value, given->value);
        if (self->way == SEEKING && (given->value != seek.value || given->index != seek.index))
            return set_fault(
                found, RESULT_WRONG,
                "seek of %" PRIu64 ": expected %" PRIu64 " at index %zu, given %" PRIu64 " at %zu",
                all->seeks.questions[i].asked, seek.value, seek.index, given->value, given->index);
        *given = (point_answer){SIZE_MAX, ~given->value};
    }
    return true;
}

static bool check_pairs(querier *self, verdict *found) {
    const dataset *data = &self->all->data;
    uint8_t *given = self->sets;
    for (size_t i = self->from; i < self->to; given += bytes_for(data, room_for(self, self->way, i++))) {
        const pair_question *pair = &self->all->pairs.items[i];
        set_answer wanted = self->way == UNITING ? pair->united : pair->shared;
        if (self->counts[i] != wanted.count ||
            set_answer_of(data, given, wanted.count).checksum != wanted.checksum)
            return set_fault(found, RESULT_WRONG, "%s of lists of %zu and %zu values: expected %s, given %s",
                             operations[self->way].name, list_length(data, pair->lists[0]),
                             list_length(data, pair->lists[1]), counted(wanted.count, "value"),
                             self->counts[i] == wanted.count ? "others" : say("%zu", self->counts[i]));
        if (wanted.count > 0) *given ^= 1;
    }
    return true;
}

bool check_answers(querier *self, verdict *found) {
    if (self->statuses != BF_OK)
        return set_fault(found, RESULT_WRONG, "%s failed on the codec's own stream",
                         operations[self->way].name);
    bool ok = (self->way < INTERSECTING ? check_points : check_pairs)(self, found);
    self->to = self->from;
    return ok;
}
