#include "harness/codecs/bridge.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "common/memory.h"
#include "common/message.h"

/* The default buffer has room for four times the widest values, and for a table. A plug-in may ask for more,
 * but a limit applies, because the honest bound of a code such as unary exceeds any machine's memory. */
enum { DEFAULT_BYTES_PER_VALUE = 32, DEFAULT_BYTES_PER_LIST = 4096, MOST_EXTRA_BYTES = 256 << 20 };

/* The `data` of the codec's descriptor. */
typedef struct {
    bridge_runtime runtime;
    size_t parameter_count;
    bool accepts_any_order, has_max_size;
    int64_t clock_nanoseconds; /* the cost of reading the clock once */
} bridged_codec;

/* The `state` of an instance. */
typedef struct {
    void *context;
    uint64_t *widened; /* from allocate_pages, so that it does not count as the codec's memory */
    size_t widened_capacity;
    bf_shape sized_shape; /* the shape that the plug-in's max_size was last called for, and the result */
    size_t declared_size;
} bridge_state;

static const bridged_codec *codec_of(const bf_plugin_instance *instance) {
    return instance->data;
}

/* Leaves the reason for a failure in the instance, and returns `status`. */
PRINTF_LIKE(3)
static bf_status refuse(bf_plugin_instance *instance, bf_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(instance->message, sizeof instance->message, format, arguments);
    va_end(arguments);
    return status;
}

/* Passes a request to the runtime. Returns BF_OK, BF_UNSUPPORTED if the plug-in declined, or `on_failure`. */
static bf_status ask(bf_plugin_instance *instance, bridge_request request, bridge_reply *reply,
                     bf_status on_failure) {
    const bridge_state *state = instance->state;
    codec_of(instance)->runtime.serve(state->context, &request, reply);
    if (reply->outcome == BRIDGE_DONE) return BF_OK;
    size_t length = whole_characters(reply->data, reply->size, sizeof instance->message - sizeof "...");
    return refuse(instance, reply->outcome == BRIDGE_DECLINED ? BF_UNSUPPORTED : on_failure, "%.*s%s",
                  (int)length, (const char *)reply->data, length < reply->size ? "..." : "");
}

static bridge_request request_for(bridge_operation operation, bf_shape shape, const void *data, size_t size) {
    return (bridge_request){operation, shape.count, shape.width, size, data};
}

/* ---- Time ---- */

static int64_t nanoseconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

static int64_t measure_clock(void) {
    enum { ROUNDS = 32, READINGS = 32 };
    int64_t fastest = INT64_MAX;
    for (int round = 0; round < ROUNDS; round++) {
        int64_t start = nanoseconds_now(), end = start;
        for (int i = 0; i < READINGS; i++) end = nanoseconds_now();
        fastest = MIN(fastest, end - start);
    }
    return fastest / READINGS;
}

/* Excludes all the time since `start` from the timing, except for the nanoseconds of the user's function. The
 * interval between two readings of the clock contains the cost of only one, so the other is added. A codec
 * may take less time on a short list than those readings do. */
static void exclude_time(bf_plugin_instance *instance, int64_t start, int64_t user_nanoseconds) {
    int64_t total = nanoseconds_now() - start + codec_of(instance)->clock_nanoseconds;
    instance->untimed_nanoseconds += (uint64_t)(total - user_nanoseconds);
}

/* ---- Instances ---- */

static void end_context(bf_plugin_instance *instance) {
    bridge_state *state = instance->state;
    codec_of(instance)->runtime.end(state->context);
    if (state->widened) free_pages(state->widened, state->widened_capacity * sizeof(uint64_t));
    free(state);
}

static bf_status open_context(bf_plugin_instance *instance) {
    const bridged_codec *codec = codec_of(instance);
    bridge_state *state = instance->state = allocate(1, sizeof *state);
    state->context = codec->runtime.start(codec->runtime.plugin);
    bridge_request request = {.operation = BRIDGE_OPEN,
                              .size = codec->parameter_count * sizeof(uint64_t),
                              .data = instance->settings};
    bf_status status = ask(instance, request, &(bridge_reply){0}, BF_BAD_ARGUMENT);
    if (status != BF_OK) end_context(instance);
    return status;
}

/* The results are complete by now, so a failure is only worth a note. */
static void close_context(bf_plugin_instance *instance) {
    if (ask(instance, (bridge_request){.operation = BRIDGE_CLOSE}, &(bridge_reply){0}, BF_CORRUPT) != BF_OK)
        note("closing a plug-in's codec failed: %s", instance->message);
    end_context(instance);
}

/* ---- The size of the buffer ---- */

static size_t default_size(bf_shape shape) {
    return DEFAULT_BYTES_PER_VALUE * shape.count + DEFAULT_BYTES_PER_LIST;
}

static size_t largest_size(bf_shape shape) {
    return default_size(shape) + MOST_EXTRA_BYTES;
}

/* Sets *size to the most bytes that a stream of this shape may have. */
static bf_status find_max_size(bf_plugin_instance *instance, bf_shape shape, size_t *size) {
    bridge_state *state = instance->state;
    *size = default_size(shape);
    if (!codec_of(instance)->has_max_size) return BF_OK;
    if (shape.count != state->sized_shape.count || shape.width != state->sized_shape.width) {
        bridge_reply reply;
        bf_status status =
            ask(instance, request_for(BRIDGE_MAX_SIZE, shape, NULL, 0), &reply, BF_BAD_ARGUMENT);
        if (status != BF_OK) return status;
        state->declared_size = MIN(*(const uint64_t *)reply.data, largest_size(shape));
        state->sized_shape = shape;
    }
    *size = state->declared_size;
    return BF_OK;
}

/* This function cannot report a failure, but encode meets the same failure and does. */
static size_t max_size(bf_plugin_instance *instance, bf_shape shape) {
    int64_t start = nanoseconds_now();
    size_t size;
    find_max_size(instance, shape, &size);
    exclude_time(instance, start, 0);
    return size;
}

static bf_status decline_large_stream(bf_plugin_instance *instance, bf_shape shape, size_t size,
                                      size_t most) {
    const char *cause = most == largest_size(shape) ? "that a plug-in can ask for"
                        : codec_of(instance)->has_max_size
                            ? "that max_size asks for"
                            : "that are allowed by default; to raise the limit, "
                              "define max_size(count, width)";
    return refuse(instance, BF_UNSUPPORTED, "the stream of %s has %s bytes, more than the %s %s",
                  counted(shape.count, "value"), exactly(size), exactly(most), cause);
}

/* ---- Encoding and decoding ---- */

/* Returns the values as an array of uint64_t, or NULL if there is no memory. */
static const uint64_t *widen(bridge_state *state, bf_shape shape, const void *values) {
    if (is_wide(shape.width)) return values;
    if (shape.count > state->widened_capacity) {
        if (state->widened) free_pages(state->widened, state->widened_capacity * sizeof(uint64_t));
        state->widened = allocate_pages(2 * shape.count * sizeof(uint64_t));
        state->widened_capacity = state->widened ? 2 * shape.count : 0;
    }
    for (size_t i = 0; state->widened && i < shape.count; i++)
        state->widened[i] = ((const uint32_t *)values)[i];
    return state->widened;
}

/* On success, *reply has the stream. */
static bf_status ask_to_encode(bf_plugin_instance *instance, bf_shape shape, const void *values,
                               bridge_reply *reply) {
    if (!codec_of(instance)->accepts_any_order && !bf_list_is_valid(&bf_scalar_kernels, shape, values))
        return BF_BAD_ARGUMENT;
    size_t most;
    bf_status status = find_max_size(instance, shape, &most);
    if (status != BF_OK) return status;
    const uint64_t *wide = widen(instance->state, shape, values);
    if (!wide) return BF_NO_MEMORY;
    status = ask(instance, request_for(BRIDGE_ENCODE, shape, wide, shape.count * sizeof *wide), reply,
                 BF_BAD_ARGUMENT);
    return status == BF_OK && reply->size > most ? decline_large_stream(instance, shape, reply->size, most)
                                                 : status;
}

static bf_status encode(bf_plugin_instance *instance, bf_shape shape, const void *values, uint8_t *out,
                        size_t capacity, size_t *size) {
    int64_t start = nanoseconds_now();
    bridge_reply reply = {0};
    bf_status status = ask_to_encode(instance, shape, values, &reply);
    if (status == BF_OK && reply.size > capacity) status = BF_NO_SPACE;
    if (status == BF_OK && (*size = reply.size) > 0) memcpy(out, reply.data, reply.size);
    exclude_time(instance, start, reply.nanoseconds);
    return status;
}

/* Copies the values that the plug-in decoded. Their width is checked, since narrowing would hide a fault. */
static bf_status store_values(bf_plugin_instance *instance, bf_shape shape, const bridge_reply *reply,
                              void *values) {
    const uint64_t *decoded = reply->data, top = top_of(shape.width);
    size_t count = reply->size / sizeof *decoded;
    if (count != shape.count)
        return refuse(instance, BF_CORRUPT, "decode returned %zu value%s instead of %zu", count,
                      count == 1 ? "" : "s", shape.count);
    for (size_t i = 0; i < count; i++) {
        if (decoded[i] > top)
            return refuse(instance, BF_CORRUPT,
                          "decode returned %" PRIu64 " at position %zu, which does not fit the width of %u",
                          decoded[i], i + 1, shape.width);
        set_value(values, i, decoded[i], is_wide(shape.width));
    }
    return BF_OK;
}

static bf_status decode(bf_plugin_instance *instance, bf_shape shape, const uint8_t *in, size_t size,
                        void *values) {
    int64_t start = nanoseconds_now();
    bridge_reply reply;
    bf_status status = ask(instance, request_for(BRIDGE_DECODE, shape, in, size), &reply, BF_CORRUPT) == BF_OK
                           ? store_values(instance, shape, &reply, values)
                           : BF_CORRUPT;
    exclude_time(instance, start, reply.nanoseconds);
    return status;
}

/* ---- Replies that are texts ---- */

/* Takes the first text off a reply. Returns "" if none is left. */
static const char *take_text(bridge_reply *reply) {
    if (reply->size == 0) return "";
    const char *text = reply->data;
    size_t size = strlen(text) + 1;
    reply->data = text + size;
    reply->size -= size;
    return printable(say("%s", text));
}

/* A negative number is returned in two's complement. */
static uint64_t take_number(bridge_reply *reply) {
    return strtoull(take_text(reply), NULL, 10);
}

static bf_status describe(bf_plugin_instance *instance, bf_shape shape, const uint8_t *in, size_t size,
                          bf_field_sink *sink, void *context) {
    bridge_reply reply;
    bf_status status = ask(instance, request_for(BRIDGE_DESCRIBE, shape, in, size), &reply, BF_CORRUPT);
    for (bf_field field = {0}; status == BF_OK && reply.size > 0; field.start += field.length) {
        field.label = take_text(&reply);
        field.length = take_number(&reply);
        field.type = reply.size > 0 && *(const char *)reply.data == '-' ? BF_FIELD_SIGNED : BF_FIELD_UNSIGNED;
        field.value = take_number(&reply);
        sink(context, &field);
    }
    return status;
}

/* ---- Adding the codec ---- */

static bool read_declaration(bridge_reply *reply, bridged_codec *codec, bf_plugin2 *plugin) {
    if (reply->outcome != BRIDGE_DONE) return fail("%.*s", (int)reply->size, (const char *)reply->data);
    plugin->summary = take_text(reply);
    codec->accepts_any_order = take_number(reply);
    plugin->flags = codec->accepts_any_order ? BF_PLUGIN_ANY_ORDER : 0;
    codec->has_max_size = take_number(reply);
    plugin->describe = take_number(reply) ? describe : NULL;
    plugin->padding = take_number(reply);
    while (reply->size > 0) {
        if (codec->parameter_count == BF_PLUGIN_MAX_PARAMETERS)
            return fail("the codec has more parameters than the limit of %d", BF_PLUGIN_MAX_PARAMETERS);
        bf_plugin_parameter *parameter = &plugin->parameters[codec->parameter_count++];
        parameter->name = take_text(reply);
        parameter->meaning = take_text(reply);
        parameter->least = take_number(reply);
        parameter->most = take_number(reply);
        parameter->default_value = take_number(reply);
    }
    return true;
}

bool add_bridged_codec(const char *name, bridge_runtime runtime, plugin_origin origin) {
    bridged_codec *codec = allocate(1, sizeof *codec);
    *codec = (bridged_codec){.runtime = runtime, .clock_nanoseconds = measure_clock()};
    bf_plugin2 plugin = {.abi = BF_PLUGIN_ABI_2,
                         .name = name,
                         .data = codec,
                         .open = open_context,
                         .close = close_context,
                         .max_size = max_size,
                         .encode = encode,
                         .decode = decode};
    void *context = runtime.start(runtime.plugin);
    bridge_reply reply;
    runtime.serve(context, &(bridge_request){.operation = BRIDGE_DECLARE}, &reply);
    bool ok = read_declaration(&reply, codec, &plugin) && add_plugin2_codec(&plugin, origin);
    runtime.end(context);
    if (!ok) free(codec);
    return ok;
}

const char *name_from_path(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path, *dot = strrchr(name, '.');
    return keep_text(name, dot ? (size_t)(dot - name) : strlen(name));
}
