#include "harness/timing/query_runner.h"

#include <stdlib.h>

#include "common/memory.h"

/* The streams are laid end to end, as they would be in a file. */
static bf_status encode_queried_lists(const query_runner *runner) {
    const query_context *context = &runner->context;
    const dataset *lists = &context->source->lists;
    size_t capacity = 1;
    for (size_t list = 0; list < lists->list_count; list++)
        capacity += bf_max_size(context->codec, shape_of(lists, list));
    uint8_t *bytes = allocate_pages(capacity);
    if (!bytes) return BF_NO_MEMORY;
    for (size_t list = 0, start = 0, size; list < lists->list_count; list++, start += size) {
        bf_status status = bf_encode(context->codec, shape_of(lists, list), list_values(lists, list),
                                     bytes + start, capacity - start, &size);
        if (status != BF_OK) return status;
        context->streams[list] = (query_stream){bytes + start, size};
        if (runner->has_index && (status = open_query_view(context, list)) != BF_OK) return status;
    }
    return BF_OK;
}

bf_status prepare_query_runner(query_runner *runner, const bf_codec *codec, const query_plan *plan) {
    bool has_index = codec->outermost->open_view != NULL;
    if (!can_answer_any(has_index)) return BF_UNSUPPORTED;

    /* One call to run_queries may cover all the queries of an operation. */
    size_t most_queries = 1, most_values = 1;
    for (operation_id id = 0; id < operation_count; id++) {
        size_t values = 0;
        for (size_t i = 0; i < plan->queries[id].count; i++)
            values += output_capacity(id, &plan->queries[id].items[i]);
        most_queries = MAX(most_queries, plan->queries[id].count);
        most_values = MAX(most_values, values);
    }
    const dataset *lists = &plan->source.lists;
    *runner = (query_runner){.plan = plan,
                             .has_index = has_index,
                             .context = {.source = &plan->source,
                                         .codec = codec,
                                         .streams = calloc(lists->list_count, sizeof(query_stream)),
                                         .views = allocate_pages(lists->list_count * sizeof(bf_view)),
                                         .answers = allocate_pages(most_queries * sizeof(query_answer)),
                                         .output = allocate_pages(bytes_for(lists, most_values))}};
    const query_context *context = &runner->context;
    if (!context->streams || !context->views || !context->answers || !context->output) return BF_NO_MEMORY;
    return encode_queried_lists(runner);
}

void run_queries(query_runner *runner, operation_id id, size_t from, size_t to) {
    const query *queries = runner->plan->queries[id].items;
    runner->statuses |= operations[id].query->run(&runner->context, queries + from, to - from);
    runner->operation = id;
    runner->from = from;
    runner->to = to;
}

/* Each answer is spoiled once it is checked. The same queries run again and again, so a codec that stopped
 * writing answers would otherwise pass with those of an earlier call. */
bool check_latest_answers(query_runner *runner) {
    if (runner->verdict.status != RESULT_OK) return false;
    const query_plan *plan = runner->plan;
    operation_id id = runner->operation;
    if (runner->statuses != BF_OK)
        return set_fault(&runner->verdict, RESULT_WRONG, "%s returned an error on the codec's own stream",
                         operations[id].name);
    query_answer *actual = runner->context.answers;
    uint8_t *output = runner->context.output;
    for (size_t i = runner->from; i < runner->to; i++, actual++) {
        if (!check_answer(plan, id, i, *actual, output))
            return set_fault(&runner->verdict, RESULT_WRONG, "%s", failure());
        *actual = poisoned_answer(plan->expected[id][i]);
        size_t capacity = output_capacity(id, &plan->queries[id].items[i]);
        if (capacity > 0) *output ^= 1;
        output += bytes_for(&plan->source.lists, capacity);
    }
    runner->to = runner->from;
    return true;
}
