#include "harness/operations/plan.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"

/* The limits on the subset of a dataset whose queries are timed. */
enum { LONGEST_QUERIED_LIST = 1 << 20, MOST_QUERIED_VALUES = 1 << 21, MOST_QUERIED_LISTS = 1 << 14 };

/* ---- Making a plan ---- */

static uint64_t checksum_of(const query_source *source, const void *values, size_t count) {
    return checksum_bytes(0, values, bytes_for(&source->lists, count));
}

/* Returns the right answers to an operation's queries, for the caller to free. */
static query_answer *expected_answers(const query_source *source, operation_id id, query_array queries) {
    const query_type *type = operations[id].query;
    size_t most_values = 0;
    for (size_t i = 0; i < queries.count; i++)
        most_values = MAX(most_values, output_capacity(id, &queries.items[i]));
    void *output = allocate(most_values, bytes_for(&source->lists, 1));
    query_answer *answers = allocate(queries.count, sizeof *answers);
    for (size_t i = 0; i < queries.count; i++) {
        answers[i] = type->answer_plainly(source, &queries.items[i], output);
        if (!type->writes_values) continue;
        assert(answers[i].count <= queries.items[i].set.capacity);
        answers[i].value = checksum_of(source, output, answers[i].count);
    }
    free(output);
    return answers;
}

/* Completes a plan whose source has its purpose, its seed and its original lists. */
static void generate_queries(query_plan *plan) {
    query_source *source = &plan->source;
    source->original_lists = source->lists.list_count;
    source->random = source->seed;
    for (operation_id id = 0; id < operation_count; id++) {
        if (!is_query(id)) continue;
        operations[id].query->generate(source, &plan->queries[id]);
        plan->expected[id] = expected_answers(source, id, plan->queries[id]);
    }
    assert(source->purpose != FOR_DAMAGE || source->lists.list_count == 1);
}

/* Copies lists at even intervals, so that the subset stays near the limits. Empty lists are left out, and
 * very long lists are cut short. */
static void add_subset(query_source *source, const dataset *data) {
    size_t values = 0, lists = 0;
    for (size_t i = 0; i < data->list_count; i++) {
        values += MIN(list_length(data, i), LONGEST_QUERIED_LIST);
        lists += list_length(data, i) > 0;
    }
    size_t stride = 1 + MAX(values / (MOST_QUERIED_VALUES + 1), lists / (MOST_QUERIED_LISTS + 1));
    for (size_t i = 0, seen = 0; i < data->list_count && source->lists.count < MOST_QUERIED_VALUES; i++)
        if (list_length(data, i) > 0 && seen++ % stride == 0)
            add_query_list(source, list_values(data, i), MIN(list_length(data, i), LONGEST_QUERIED_LIST));
}

query_plan plan_timed_queries(const dataset *data) {
    assert(data->count > 0 && data->width <= 64);
    query_plan plan = {.source = {.purpose = FOR_TIMING,
                                  .lists = {.width = data->width, .strict = data->strict},
                                  .seed = 1}};
    add_subset(&plan.source, data);
    generate_queries(&plan);
    return plan;
}

query_plan plan_list_queries(bf_shape shape, const void *values, query_purpose purpose) {
    assert(purpose != FOR_TIMING);
    query_plan plan = {
        .source = {.purpose = purpose,
                   .lists = {.width = shape.width, .strict = shape.strict},
                   .seed = purpose == FOR_DAMAGE ? shape.count : shape.count * 64 + shape.width}};
    add_query_list(&plan.source, values, shape.count);
    generate_queries(&plan);
    return plan;
}

void free_query_plan(query_plan *plan) {
    for (operation_id id = 0; id < operation_count; id++) {
        free(plan->queries[id].items);
        free(plan->expected[id]);
    }
    free(plan->source.lists.values);
    free(plan->source.lists.ends);
    free(plan->source.operands.items);
    free(plan->source.pairs.items);
    *plan = (query_plan){0};
}

/* ---- Using a plan ---- */

bool can_answer(operation_id id, bool has_index) {
    return is_query(id) && (has_index || !operations[id].query->needs_index);
}

bool can_answer_any(bool has_index) {
    for (operation_id id = 0; id < operation_count; id++)
        if (can_answer(id, has_index)) return true;
    return false;
}

size_t output_capacity(operation_id id, const query *asked) {
    return operations[id].query->writes_values ? asked->set.capacity : 0;
}

uint64_t query_weight(const query_plan *plan, operation_id id, size_t count) {
    assert(is_query(id) && count <= plan->queries[id].count);
    if (operations[id].kind == OPERATION_POINT) return count;
    uint64_t values = 0;
    for (size_t i = 0; i < count; i++) values += operand_values(&plan->source, &plan->queries[id].items[i]);
    return values;
}

bf_status open_query_view(const query_context *context, size_t list) {
    return bf_view_open(context->codec, shape_of(&context->source->lists, list), context->streams[list].bytes,
                        context->streams[list].size, &context->views[list]);
}

const char *describe_query(const query_plan *plan, operation_id id, size_t index) {
    const query *asked = &plan->queries[id].items[index];
    const char *name = operations[id].name;
    const char *argument = operations[id].query->argument_name;
    if (operations[id].kind == OPERATION_POINT)
        return say("%s of %s %" PRIu64, name, argument ? argument : "argument", asked->point.argument);
    const char *lengths = "";
    size_t lists = asked->set.operand_count;
    for (size_t i = 0; i < lists; i++) {
        size_t length = list_length(&plan->source.lists, operands_of(&plan->source, asked)[i]);
        lengths = append_item(lengths, i + 1 < lists ? ", " : " and ", say("%zu", length));
    }
    return say("%s of %s of %s values", name, lists == 1 ? "a list" : "lists", lengths);
}

bool check_answer(const query_plan *plan, operation_id id, size_t index, query_answer actual,
                  const void *output) {
    assert(index < plan->queries[id].count);
    const query_type *type = operations[id].query;
    query_answer expected = plan->expected[id][index];
    /* A wrong count may exceed the buffer, so the values are read only if the count is right. */
    if (type->writes_values && actual.count == expected.count)
        actual.value = checksum_of(&plan->source, output, actual.count);
    return type->check(&plan->source, &plan->queries[id].items[index], expected, actual) ||
           fail("%s: %s", describe_query(plan, id, index), failure());
}
