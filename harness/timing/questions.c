/* A get or a seek goes to a value drawn evenly from all of the sample's, so a list is asked as often as it is
 * long. Half of the seeks are for that value, and half for a number in the gap before it.
 *
 * Each list is paired twice: with the next, and with a partner of a 64th of its length. A small dataset goes
 * through more rounds of that, each with other partners, until there is too much to learn by heart. */
#include "harness/timing/questions.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/random.h"
#include "harness/contract/plain_sets.h"

enum { LONGEST_LIST = 1 << 20, MOST_VALUES = 1 << 21, MOST_LISTS = 1 << 14, MOST_PAIRS = 1 << 15, SKEW = 64 };

static void add_list(dataset *to, const void *values, size_t length) {
    to->ends = with_room(to->ends, to->list_count, sizeof *to->ends);
    memcpy(values_from(to, to->count), values, bytes_for(to, length));
    to->ends[to->list_count++] = to->count += length;
}

/* Lists at even intervals, not counting the empty ones. It leaves room for their partners. */
static dataset sample_of(const dataset *data) {
    size_t values = 0, lists = 0;
    for (size_t i = 0; i < data->list_count; i++) {
        values += MIN(list_length(data, i), LONGEST_LIST);
        lists += list_length(data, i) > 0;
    }
    size_t stride = 1 + MAX(values / (MOST_VALUES + 1), lists / (MOST_LISTS + 1));
    dataset sample = {.width = data->width,
                      .strict = data->strict,
                      .values = allocate(3 * (MIN(values, MOST_VALUES + LONGEST_LIST) + LEAST_FAIR_COUNT),
                                         item_size(data->width))};
    for (size_t i = 0, seen = 0; i < data->list_count && sample.count < MOST_VALUES; i++)
        if (list_length(data, i) > 0 && seen++ % stride == 0)
            add_list(&sample, list_values(data, i), MIN(list_length(data, i), LONGEST_LIST));
    return sample;
}

static point_question draw_place(const dataset *data, uint64_t *state) {
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): no dataset is empty, and so no sample */
    size_t at = next_random(state) % data->count,
           list = plain_rank(data->ends, data->list_count, at + 1, sizeof(size_t) == 8);
    return (point_question){at - list_start(data, list), list};
}

static void add_points(questions *all, uint64_t *state) {
    const dataset *data = &all->data;
    bool wide = is_wide(data->width);
    all->gets.questions = allocate(POINT_QUESTIONS, sizeof(point_question));
    all->seeks.questions = allocate(POINT_QUESTIONS, sizeof(point_question));
    all->gets.answers = allocate(POINT_QUESTIONS, sizeof(point_answer));
    all->seeks.answers = allocate(POINT_QUESTIONS, sizeof(point_answer));
    for (size_t i = 0; i < POINT_QUESTIONS; i++) {
        point_question place = all->gets.questions[i] = draw_place(data, state);
        all->gets.answers[i] = (point_answer){0, value_at(list_values(data, place.list), place.asked, wide)};

        place = draw_place(data, state);
        const void *values = list_values(data, place.list);
        uint64_t least = member_or_near(values, place.asked, wide, state);
        size_t index = plain_rank(values, list_length(data, place.list), least, wide);
        all->seeks.questions[i] = (point_question){least, place.list};
        all->seeks.answers[i] = (point_answer){index, value_at(values, index, wide)};
    }
}

static size_t add_partner(dataset *data, size_t list, size_t one_in, void *scratch, uint64_t *state) {
    add_list(data, scratch,
             make_partner(list_values(data, list), list_length(data, list), one_in, is_wide(data->width),
                          state, scratch));
    return data->list_count - 1;
}

static void add_pair(questions *all, size_t a, size_t b, void *scratch) {
    const dataset *data = &all->data;
    set_answer answers[2];
    for (size_t unites = 0; unites < 2; unites++)
        answers[unites] = set_answer_of(data, scratch,
                                        plain_combination(unites, list_values(data, a), list_length(data, a),
                                                          list_values(data, b), list_length(data, b),
                                                          is_wide(data->width), scratch));
    APPEND(all->pairs, (pair_question){{a, b}, answers[0], answers[1]});
}

static void add_pairs(questions *all, uint64_t *state) {
    dataset *data = &all->data;
    size_t lists = data->list_count, values = data->count;
    void *scratch = allocate(2 * longest_list(data), item_size(data->width));
    for (size_t round = 1; (round - 1) * values < LEAST_FAIR_COUNT && all->pairs.count < MOST_PAIRS; round++)
        for (size_t list = 0; list < lists; list++) {
            add_pair(all, list,
                     round < lists ? (list + round) % lists : add_partner(data, list, 1, scratch, state),
                     scratch);
            add_pair(all, add_partner(data, list, SKEW, scratch, state), list, scratch);
        }
    free(scratch);
}

questions questions_for(const dataset *data) {
    questions all = {.data = sample_of(data)};
    uint64_t state = 1;
    add_points(&all, &state);
    if (data->strict) add_pairs(&all, &state);
    return all;
}

void free_questions(questions *all) {
    dataset_free(&all->data);
    free(all->gets.questions);
    free(all->gets.answers);
    free(all->seeks.questions);
    free(all->seeks.answers);
    free(all->pairs.items);
}
