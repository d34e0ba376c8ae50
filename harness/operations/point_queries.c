/* The queries about one list and one number: get and seek. */
#include <inttypes.h>

#include "common/memory.h"
#include "common/message.h"
#include "common/random.h"
#include "harness/operations/queries.h"

/* The number of positions that are queried for each purpose. The timed ones are far more than a branch
 * predictor can memorise. */
enum { TIMED_POSITIONS = 1 << 17, CONTRACT_POSITIONS = 12, DAMAGE_POSITIONS = 6 };

/* ---- Generating ---- */

/* `queries` may be NULL, to discard the query. */
static void add_point(query_array *queries, size_t list, uint64_t argument) {
    if (queries) APPEND(*queries, (query){.point = {list, argument}});
}

/* Draws one of all the original lists' values uniformly, so that a list is queried in proportion to its
 * length. Returns the value's index, and sets *list. */
static size_t draw_position(query_source *source, size_t *list) {
    const dataset *lists = &source->lists;
    size_t values = list_start(lists, source->original_lists);
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): no dataset is empty */
    size_t at = next_random(&source->random) % values;
    *list = plain_rank(lists->ends, source->original_lists, at + 1, sizeof(size_t) == 8);
    return at - list_start(lists, *list);
}

static void draw_timed_points(query_source *source, query_array *gets, query_array *seeks) {
    for (size_t i = 0, list; i < TIMED_POSITIONS; i++) {
        size_t index = draw_position(source, &list);
        add_point(gets, list, index);
        index = draw_position(source, &list);
        add_point(seeks, list, draw_member_or_near(source, list, index));
    }
}

/* Covers the ends of the range, the first and last values, and the numbers around some values. */
static void draw_contract_points(query_source *source, query_array *gets, query_array *seeks) {
    const dataset *list = &source->lists;
    size_t count = list_length(list, 0);
    const uint64_t extremes[] = {0, top_of(list->width), UINT64_C(1) << 32, UINT64_MAX};
    for (size_t i = 0; i < COUNT_OF(extremes); i++) add_point(seeks, 0, extremes[i]);
    for (size_t i = 0; i < MIN(count, CONTRACT_POSITIONS); i++) {
        size_t index = i == 0 ? 0 : i == 1 ? count - 1 : next_random(&source->random) % count;
        add_point(gets, 0, index);
        add_point(seeks, 0, draw_member_or_near(source, 0, index));
        add_point(seeks, 0, dataset_value(list, index) + 1);
    }
}

static void draw_damage_points(query_source *source, query_array *gets, query_array *seeks) {
    size_t count = list_length(&source->lists, 0);
    for (size_t i = 0; i < MIN(count, DAMAGE_POSITIONS); i++) {
        size_t index = i == 0 ? count - 1 : next_random(&source->random) % count;
        add_point(gets, 0, index);
        add_point(seeks, 0, dataset_value(&source->lists, index));
    }
}

/* Gets and seeks take turns at the start of the random sequence. So each of the two generators replays that
 * start and keeps its own share, and both leave the sequence at the same place. */
static void draw_points(query_source *source, query_array *gets, query_array *seeks) {
    source->random = source->seed;
    switch (source->purpose) {
    case FOR_TIMING: draw_timed_points(source, gets, seeks); break;
    case FOR_CONTRACT: draw_contract_points(source, gets, seeks); break;
    case FOR_DAMAGE: draw_damage_points(source, gets, seeks); break;
    }
}

/* ---- Get ---- */

static void generate_gets(query_source *source, query_array *queries) {
    draw_points(source, queries, NULL);
}

static query_answer get_plainly(const query_source *source, const query *asked, void *out) {
    (void)out;
    size_t start = list_start(&source->lists, asked->point.list);
    return (query_answer){.value = dataset_value(&source->lists, start + asked->point.argument)};
}

static unsigned run_gets(const query_context *context, const query *queries, size_t count) {
    const bf_view *views = context->views;
    query_answer *answers = context->answers;
    unsigned statuses = BF_OK;
    for (size_t i = 0; i < count; i++)
        statuses |= bf_get(&views[queries[i].point.list], queries[i].point.argument, &answers[i].value);
    return statuses;
}

static bool check_value(const query_source *source, const query *asked, query_answer expected,
                        query_answer actual) {
    (void)source, (void)asked;
    return actual.value == expected.value ||
           fail("expected %" PRIu64 ", got %" PRIu64, expected.value, actual.value);
}

const query_type get_query = {.generate = generate_gets,
                              .answer_plainly = get_plainly,
                              .run = run_gets,
                              .check = check_value,
                              .argument_name = "index",
                              .needs_index = true,
                              .may_stop_early = true};

/* ---- Seek ---- */

static void generate_seeks(query_source *source, query_array *queries) {
    draw_points(source, NULL, queries);
}

static query_answer seek_plainly(const query_source *source, const query *asked, void *out) {
    (void)out;
    const void *values = list_values(&source->lists, asked->point.list);
    size_t count = list_length(&source->lists, asked->point.list);
    bool wide = is_wide(source->lists.width);
    size_t index = plain_rank(values, count, asked->point.argument, wide);
    return (query_answer){index, index < count ? value_at(values, index, wide) : 0};
}

static unsigned run_seeks(const query_context *context, const query *queries, size_t count) {
    const bf_view *views = context->views;
    query_answer *answers = context->answers;
    unsigned statuses = BF_OK;
    for (size_t i = 0; i < count; i++)
        statuses |= bf_seek(&views[queries[i].point.list], queries[i].point.argument, &answers[i].count,
                            &answers[i].value);
    return statuses;
}

/* A seek past the last value finds no value, so only its index is checked. */
static bool check_seek(const query_source *source, const query *asked, query_answer expected,
                       query_answer actual) {
    if (actual.count != expected.count)
        return fail("expected index %zu, got %zu", expected.count, actual.count);
    return expected.count == list_length(&source->lists, asked->point.list) ||
           check_value(source, asked, expected, actual);
}

const query_type seek_query = {.generate = generate_seeks,
                               .answer_plainly = seek_plainly,
                               .run = run_seeks,
                               .check = check_seek,
                               .argument_name = "target",
                               .needs_index = true,
                               .may_stop_early = true};
