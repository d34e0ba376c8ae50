/* The queries that read whole lists: intersect and unite. They need strict lists. */
#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"
#include "common/random.h"
#include "harness/operations/operations.h"
#include "harness/operations/queries.h"

/* In a skewed pair, one list is TIMED_SKEW times as long as the other. */
enum { TIMED_SKEW = 64, MOST_TIMED_PAIRS = 1 << 15 };

/* ---- Generating pairs ---- */

/* Makes a partner for a list, and returns the partner's number. The partner has one value for each `skew`
 * values of the list, and about half of its values are in the list. A skew of 0 gives an empty partner.
 *
 * Each value is a member of its own group of `skew` values, or comes from the gap before that member. So the
 * partner ascends strictly, as the list does. */
static size_t add_partner(query_source *source, size_t list, size_t skew) {
    size_t length = list_length(&source->lists, list), count = 0;
    bool wide = is_wide(source->lists.width);
    void *values = allocate(skew > 0 ? length / skew + 1 : 0, value_size(wide));
    for (size_t start = 0; skew > 0 && start < length; start += skew) {
        size_t index = start + next_random(&source->random) % MIN(skew, length - start);
        set_value(values, count++, draw_member_or_near(source, list, index), wide);
    }
    size_t partner = add_query_list(source, values, count);
    free(values);
    return partner;
}

static void add_pair(query_source *source, size_t first, size_t second) {
    APPEND(source->pairs, make_set_query(source, (const size_t[]){first, second}, 2));
}

/* In each round, every list gets one even pair and then one skewed pair. The even pair of round 1 is with the
 * next list, that of round 2 with the list after the next, and so on; when no other list is left, it is with
 * a partner of the same length. Rounds are added until a branch predictor cannot memorise the pairs. */
static void draw_timed_pairs(query_source *source) {
    size_t lists = source->original_lists, values = list_start(&source->lists, lists);
    for (size_t round = 1; (round - 1) * values < LEAST_FAIR_COUNT && source->pairs.count < MOST_TIMED_PAIRS;
         round++) {
        for (size_t list = 0; list < lists; list++) {
            add_pair(source, list, round < lists ? (list + round) % lists : add_partner(source, list, 1));
            add_pair(source, add_partner(source, list, TIMED_SKEW), list);
        }
    }
}

static void draw_contract_pairs(query_source *source) {
    const size_t skews[] = {1, 3, 100, 0};
    for (size_t i = 0; i < COUNT_OF(skews); i++) add_pair(source, 0, add_partner(source, 0, skews[i]));
}

/* Returns the pairs that all queries on two lists share, and draws them on the first call. */
static query_array shared_pairs(query_source *source) {
    if (source->pairs.count > 0 || !source->lists.strict) return source->pairs;
    switch (source->purpose) {
    case FOR_TIMING: draw_timed_pairs(source); break;
    case FOR_CONTRACT: draw_contract_pairs(source); break;
    case FOR_DAMAGE: add_pair(source, 0, 0); break;
    }
    return source->pairs;
}

/* ---- What intersect and unite share ---- */

static query_answer combine_plainly(bool unites, const query_source *source, const query *asked, void *out) {
    assert(asked->set.operand_count == 2);
    const dataset *lists = &source->lists;
    size_t a = operands_of(source, asked)[0], b = operands_of(source, asked)[1];
    return (query_answer){.count = plain_combination(unites, list_values(lists, a), list_length(lists, a),
                                                     list_values(lists, b), list_length(lists, b),
                                                     is_wide(lists->width), out)};
}

/* Inlined with a constant `unites`, so that the loop has one direct call. */
BF_INLINE unsigned run_pairs(bool unites, const query_context *context, const query *queries, size_t count) {
    const query_source *source = context->source;
    const bf_view *views = context->views;
    query_answer *answers = context->answers;
    uint8_t *out = context->output;
    unsigned statuses = BF_OK;
    for (size_t i = 0; i < count; i++) {
        const size_t *lists = operands_of(source, &queries[i]);
        const bf_view *a = &views[lists[0]], *b = &views[lists[1]];
        size_t capacity = queries[i].set.capacity;
        statuses |= unites ? bf_unite(a, b, out, capacity, &answers[i].count)
                           : bf_intersect(a, b, out, capacity, &answers[i].count);
        out += bytes_for(&source->lists, capacity);
    }
    return statuses;
}

static bool check_list(const query_source *source, const query *asked, query_answer expected,
                       query_answer actual) {
    (void)source, (void)asked;
    if (actual.count != expected.count)
        return fail("expected %s, got %zu", counted(expected.count, "value"), actual.count);
    return actual.value == expected.value ||
           fail("the count of %zu is right, but the values are wrong", expected.count);
}

/* ---- Intersect ---- */

static void generate_intersections(query_source *source, query_array *queries) {
    query_array pairs = shared_pairs(source);
    for (size_t i = 0; i < pairs.count; i++) {
        query pair = pairs.items[i];
        const size_t *lists = operands_of(source, &pair);
        pair.set.capacity = MIN(list_length(&source->lists, lists[0]), list_length(&source->lists, lists[1]));
        APPEND(*queries, pair);
    }
}

static query_answer intersect_plainly(const query_source *source, const query *asked, void *out) {
    return combine_plainly(false, source, asked, out);
}

static unsigned run_intersections(const query_context *context, const query *queries, size_t count) {
    return run_pairs(false, context, queries, count);
}

const query_type intersect_query = {.generate = generate_intersections,
                                    .answer_plainly = intersect_plainly,
                                    .run = run_intersections,
                                    .check = check_list,
                                    .needs_index = true,
                                    .writes_values = true};

/* ---- Unite ---- */

/* For the contract each pair is reversed, so that the list under test is tried as either operand. */
static void generate_unions(query_source *source, query_array *queries) {
    query_array pairs = shared_pairs(source);
    for (size_t i = 0; i < pairs.count; i++) {
        query pair = pairs.items[i];
        const size_t *lists = operands_of(source, &pair);
        if (source->purpose == FOR_CONTRACT)
            pair = make_set_query(source, (const size_t[]){lists[1], lists[0]}, 2);
        pair.set.capacity = operand_values(source, &pair);
        APPEND(*queries, pair);
    }
}

static query_answer unite_plainly(const query_source *source, const query *asked, void *out) {
    return combine_plainly(true, source, asked, out);
}

static unsigned run_unions(const query_context *context, const query *queries, size_t count) {
    return run_pairs(true, context, queries, count);
}

const query_type unite_query = {.generate = generate_unions,
                                .answer_plainly = unite_plainly,
                                .run = run_unions,
                                .check = check_list,
                                .needs_index = true,
                                .writes_values = true};
