#include "harness/contract/contract.h"

#include <stdlib.h>

#include "codecs/codec.h"
#include "codecs/search/view.h"
#include "common/message.h"
#include "common/random.h"
#include "harness/operations/plan.h"

/* The list that is being checked, and the stream that the codec encoded it to. */
typedef struct {
    contract_checker *checker;
    bf_shape shape;
    const void *values;
    const uint8_t *stream;
    size_t size;
    query_plan damage_plan; /* {0} until a damaged stream needs it */
} contract_case;

static void *or_out_of_memory(void *buffer) {
    if (!buffer) out_of_memory();
    return buffer;
}

static size_t value_bytes(const contract_case *test, size_t count) {
    return count * value_size(is_wide(test->shape.width));
}

/* Puts a copy of the stream in the decoder's buffer, cut or padded with zeros to `size`. Returns the copy. */
static uint8_t *load_stream(const contract_case *test, size_t size) {
    checked_codec *decoder = &test->checker->decoder;
    decoder->size = size;
    uint8_t *copy = memset(or_out_of_memory(guarded_buffer(&decoder->stream, size)), 0, size);
    return memcpy(copy, test->stream, MIN(size, test->size));
}

static bf_status open_loaded_stream(const contract_case *test, bf_view *opened) {
    const checked_codec *decoder = &test->checker->decoder;
    return bf_view_open(decoder->codec, test->shape, decoder->stream.buffer, decoder->size, opened);
}

static bool check_round_trip(const contract_case *test) {
    test->checker->activity = "decoding its own stream";
    load_stream(test, test->size);
    return checked_decode(&test->checker->decoder, test->shape, test->values);
}

/* ---- Queries ---- */

/* Runs one query. If it writes values, it gets a guarded buffer with room for exactly `capacity` of them. */
static bf_status run_one_query(const contract_case *test, query_context *context, operation_id id,
                               query asked, size_t capacity) {
    if (operations[id].query->writes_values) {
        asked.set.capacity = capacity;
        context->output =
            or_out_of_memory(guarded_poison(&test->checker->query_output, value_bytes(test, capacity)));
    }
    return (bf_status)operations[id].query->run(context, &asked, 1);
}

/* A query that writes values must succeed with exactly enough room, and must report a lack of room. */
static bool check_query(const contract_case *test, query_context *context, const query_plan *plan,
                        operation_id id, size_t index) {
    query asked = plan->queries[id].items[index];
    query_answer expected = plan->expected[id][index];
    bool writes_values = operations[id].query->writes_values;
    context->answers[0] = poisoned_answer(expected);
    bf_status status = run_one_query(test, context, id, asked, expected.count);
    if (status != BF_OK)
        return fail("%s returned '%s'%s", describe_query(plan, id, index), bf_status_text(status),
                    writes_values ? ", with room for exactly the answer" : "");
    if (!check_answer(plan, id, index, context->answers[0], context->output)) return false;
    if (!writes_values || expected.count == 0) return true;
    status = run_one_query(test, context, id, asked, expected.count - 1);
    return status == BF_NO_SPACE ||
           fail("%s returned '%s' instead of BF_NO_SPACE, with room for one value too few",
                describe_query(plan, id, index), bf_status_text(status));
}

static bool fail_to_open_view(bf_status status) {
    return fail("opening a view of the codec's own stream returned '%s'", bf_status_text(status));
}

/* Encodes one of the plan's partners, and opens a view of it. If the codec declines the partner, its stream
 * stays NULL. */
static bool encode_partner(contract_checker *checker, query_context *context, size_t list, bool has_index) {
    const dataset *lists = &context->source->lists;
    checked_codec *encoder = &checker->partner_encoder;
    if (!checked_encode(encoder, shape_of(lists, list), list_values(lists, list)))
        return encoder->status == BF_UNSUPPORTED;
    /* The encoder's buffer is longer than the stream, so only a copy ends at a guard page. */
    while (checker->partner_streams.count < list) APPEND(checker->partner_streams, (guarded){0});
    guarded *area = &checker->partner_streams.items[list - 1];
    area->padding = encoder->stream.padding;
    context->streams[list] = (query_stream){
        or_out_of_memory(guarded_copy(area, encoder->stream.buffer, encoder->size)), encoder->size};
    bf_status status = has_index ? open_query_view(context, list) : BF_OK;
    return status == BF_OK || fail_to_open_view(status);
}

static bool uses_declined_list(const query_context *context, operation_id id, const query *asked) {
    if (operations[id].kind == OPERATION_POINT) return !context->streams[asked->point.list].bytes;
    for (size_t i = 0; i < asked->set.operand_count; i++)
        if (!context->streams[operands_of(context->source, asked)[i]].bytes) return true;
    return false;
}

/* Checks every query that the codec can answer. The decoder's buffer must contain the intact stream. */
static bool check_queries(const contract_case *test) {
    contract_checker *checker = test->checker;
    checker->activity = "answering queries";
    bf_view first_view;
    bf_status status = open_loaded_stream(test, &first_view);
    if (status != BF_OK && status != BF_UNSUPPORTED) return fail_to_open_view(status);
    bool has_index = status == BF_OK;
    if (!can_answer_any(has_index)) return true;

    query_plan plan = plan_list_queries(test->shape, test->values, FOR_CONTRACT);
    size_t lists = plan.source.lists.list_count;
    query_context context = {.source = &plan.source,
                             .codec = checker->codec,
                             .streams = allocate(lists, sizeof(query_stream)),
                             .views = allocate(lists, sizeof(bf_view)),
                             .answers = &(query_answer){0}};
    context.streams[0] = (query_stream){checker->decoder.stream.buffer, checker->decoder.size};
    context.views[0] = first_view;
    bool ok = true;
    for (size_t list = 1; ok && list < lists; list++) ok = encode_partner(checker, &context, list, has_index);
    for (operation_id id = 0; id < operation_count; id++)
        for (size_t i = 0; ok && can_answer(id, has_index) && i < plan.queries[id].count; i++)
            ok = uses_declined_list(&context, id, &plan.queries[id].items[i]) ||
                 check_query(test, &context, &plan, id, i);

    for (size_t list = 0; has_index && list < lists; list++) close_view(&context.views[list]);
    free(context.streams);
    free(context.views);
    free_query_plan(&plan);
    checker->queried += ok;
    return ok;
}

/* On a damaged stream any answer is allowed, as long as a caller can use it safely: the status must be a
 * documented one, and a count or an index must not exceed the list's length. */
static bool check_damaged_query(const contract_case *test, query_context *context, operation_id id,
                                size_t index) {
    const query_plan *plan = &test->damage_plan;
    bool writes_values = operations[id].query->writes_values;
    context->answers[0] = (query_answer){0};
    bf_status status =
        run_one_query(test, context, id, plan->queries[id].items[index], plan->expected[id][index].count);
    if (status != BF_OK && status != BF_CORRUPT && !(writes_values && status == BF_NO_SPACE))
        return fail("on a damaged stream, %s returned '%s' instead of BF_OK or BF_CORRUPT",
                    describe_query(plan, id, index), bf_status_text(status));
    size_t count = context->answers[0].count;
    return count <= test->shape.count || (status != BF_OK && !writes_values) ||
           fail("on a damaged stream, %s gave an index or a count of %zu, but the list has only %s",
                describe_query(plan, id, index), count, counted(test->shape.count, "value"));
}

/* Asks queries of the damaged stream in the decoder's buffer. */
static bool check_damaged_queries(contract_case *test) {
    contract_checker *checker = test->checker;
    const char *earlier_activity = checker->activity;
    checker->activity = "answering queries on a damaged stream";
    bf_view damaged_view = {0};
    bf_status status = open_loaded_stream(test, &damaged_view);
    bool has_view = status == BF_OK;
    bool ok = has_view || status == BF_CORRUPT || status == BF_UNSUPPORTED ||
              fail("opening a view of a damaged stream returned '%s' instead of BF_OK or BF_CORRUPT",
                   bf_status_text(status));

    query_plan *plan = &test->damage_plan;
    if (can_answer_any(has_view) && plan->source.lists.list_count == 0)
        *plan = plan_list_queries(test->shape, test->values, FOR_DAMAGE);
    query_context context = {.source = &plan->source,
                             .codec = checker->codec,
                             .streams =
                                 &(query_stream){checker->decoder.stream.buffer, checker->decoder.size},
                             .views = &damaged_view,
                             .answers = &(query_answer){0}};
    for (operation_id id = 0; id < operation_count; id++)
        for (size_t i = 0; ok && can_answer(id, has_view) && i < plan->queries[id].count; i++)
            ok = check_damaged_query(test, &context, id, i);
    close_view(&damaged_view);
    checker->activity = earlier_activity;
    return ok;
}

/* ---- Capacities ---- */

/* Encodes the list again, into the decoder's stream buffer. */
static bf_status encode_within(const contract_case *test, size_t capacity, size_t *size) {
    uint8_t *out = or_out_of_memory(guarded_poison(&test->checker->decoder.stream, capacity));
    return bf_encode(test->checker->codec, test->shape, test->values, out, capacity, size);
}

static bool check_capacities(const contract_case *test) {
    test->checker->activity = "encoding into a buffer of exactly the stream's size";
    size_t size;
    bf_status status = encode_within(test, test->size, &size);
    if (status != BF_OK)
        return fail("the encoder returned '%s' for a buffer of exactly the stream's %s",
                    bf_status_text(status), counted(test->size, "byte"));
    if (size != test->size || memcmp(test->checker->decoder.stream.buffer, test->stream, size) != 0)
        return fail("the encoder wrote different bytes when its buffer had exactly the stream's size");

    test->checker->activity = "encoding into a buffer that is too small";
    size_t too_small[] = {test->size - 1, test->size / 2, 0};
    for (size_t i = 0; test->size > 0 && i < COUNT_OF(too_small); i++)
        if ((status = encode_within(test, too_small[i], &size)) != BF_NO_SPACE)
            return fail(
                "the encoder returned '%s' instead of BF_NO_SPACE, with a capacity of %zu for a stream "
                "of %s",
                bf_status_text(status), too_small[i], counted(test->size, "byte"));
    return true;
}

/* ---- Damaged streams ---- */

/* Decodes and queries the damaged stream in the decoder's buffer. */
static bool survives_loaded_stream(contract_case *test) {
    checked_codec *decoder = &test->checker->decoder;
    if (!checked_decode(decoder, test->shape, NULL))
        return fail("%s: %s", test->checker->activity, failure());
    /* Bytes of another size may be the stream of another list, but never a second stream of this list. */
    if (decoder->size != test->size && decoder->status == BF_OK && !decoder->codec->method->ends_unmarked &&
        memcmp(decoder->values.buffer, test->values, value_bytes(test, test->shape.count)) == 0)
        return fail("%s passes as if nothing were wrong; the decoder should return BF_CORRUPT, or in Python "
                    "and Rust raise an exception or return an error",
                    test->checker->activity);
    return check_damaged_queries(test);
}

static bool survives_at_size(contract_case *test, size_t size) {
    load_stream(test, size);
    return survives_loaded_stream(test);
}

static bool survives_filled_with(contract_case *test, uint8_t byte) {
    memset(load_stream(test, test->size), byte, test->size);
    return survives_loaded_stream(test);
}

static bool check_damaged_streams(contract_case *test) {
    test->checker->activity = "decoding a stream with an extra byte";
    if (!survives_at_size(test, test->size + 1)) return false;
    if (test->size == 0) return true;

    test->checker->activity = "decoding a truncated stream";
    if (!survives_at_size(test, test->size - 1) || !survives_at_size(test, test->size / 2)) return false;

    /* One bit is flipped in the first byte, one where a header would be, and one anywhere. */
    test->checker->activity = "decoding a damaged stream";
    uint64_t random = test->size * 64 + test->shape.width;
    size_t prefix_sizes[] = {1, MIN(test->size, 12), test->size};
    for (size_t i = 0; i < COUNT_OF(prefix_sizes); i++) {
        size_t bit = next_random(&random) % (8 * prefix_sizes[i]);
        load_stream(test, test->size)[bit / 8] ^= (uint8_t)(1 << bit % 8);
        if (!survives_loaded_stream(test)) return false;
    }
    uint8_t *noise = load_stream(test, test->size);
    for (size_t at = 0; at < test->size; at += 8)
        store_le_upto(noise + at, test->size - at, next_random(&random));
    return survives_loaded_stream(test) && survives_filled_with(test, 0) && survives_filled_with(test, 0xFF);
}

/* ---- The whole contract ---- */

static bool check_stricter_rules(contract_case *test) {
    test->checker->is_at_stricter_rules = true;
    return check_capacities(test) && check_damaged_streams(test);
}

bool check_contract(contract_checker *checker, bf_shape shape, const void *values) {
    checked_codec *encoder = &checker->encoder;
    set_checked_codec(encoder, checker->codec);
    set_checked_codec(&checker->decoder, checker->codec);
    set_checked_codec(&checker->partner_encoder, checker->codec);
    checker->is_at_stricter_rules = false;
    checker->activity = "encoding";
    if (!checked_encode(encoder, shape, values)) {
        checker->declined += encoder->status == BF_UNSUPPORTED;
        return encoder->status == BF_UNSUPPORTED;
    }
    contract_case test = {.checker = checker,
                          .shape = shape,
                          .values = encoder->values.buffer,
                          .stream = encoder->stream.buffer,
                          .size = encoder->size};
    bool ok = check_round_trip(&test) &&
              (checker->round_trip_only || (check_queries(&test) && check_stricter_rules(&test)));
    free_query_plan(&test.damage_plan);
    checker->passed += ok;
    return ok;
}

void free_contract_checker(contract_checker *checker) {
    free_checked(&checker->encoder);
    free_checked(&checker->decoder);
    free_checked(&checker->partner_encoder);
    for (size_t i = 0; i < checker->partner_streams.count; i++)
        guarded_free(&checker->partner_streams.items[i]);
    free(checker->partner_streams.items);
    checker->partner_streams.items = NULL;
    checker->partner_streams.count = 0;
    guarded_free(&checker->query_output);
}
