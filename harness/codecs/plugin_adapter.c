/* Adapts the functions of both plug-in ABIs to those of a bf_method, and checks a plug-in's descriptors.
 *
 * A bf_codec owns nothing, so the instance of an ABI 2 codec lives in the codec's adapter. The instance is
 * opened by the first call that needs it, which is in the child process that runs the codec. A child runs one
 * spec, so an adapter keeps one instance. A call with other settings closes it and opens a new one. */
#include "harness/codecs/plugin_adapter.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "codecs/io/fields.h"
#include "codecs/search/view.h"
#include "common/memory.h"
#include "common/message.h"

enum { MAX_PLUGIN_CODECS = 256, MAX_NAME_LENGTH = 64, MAX_FIELD_DEPTH = 32 };

_Static_assert(BF_PLUGIN_MAX_PARAMETERS + WRAPPER_COUNT <= BF_MAX_PARAMETERS,
               "a spec must have room for the parameters of a plug-in and of all wrappers");
_Static_assert(BF_PLUGIN_MAX_PADDING <= PAGES_SLACK, "the buffers for timing have room for any padding");

typedef struct {
    bf_method method; /* comes first, so that a pointer to the method is also a pointer to the adapter */
    plugin_origin origin;
    bf_plugin_queries queries; /* all NULL if the codec has no queries of its own */
    view_queries view_queries; /* the functions below that call `queries` */

    bf_plugin plugin; /* for ABI 1 */

    bf_plugin2 plugin2; /* this group of members is for ABI 2 */
    bf_plugin_instance instance;
    uint64_t settings[BF_PLUGIN_MAX_PARAMETERS]; /* the settings that the instance was opened with */
    bf_status open_status;                       /* every call returns this status if it is not BF_OK */
    bool has_instance;

    /* The spec for queries if the codec has none of its own: "NAME:index=128". */
    char indexed_spec[MAX_NAME_LENGTH + sizeof ":index=128"];
} plugin_adapter;

/* Open codecs point into this array, so it never moves. */
static plugin_adapter adapters[MAX_PLUGIN_CODECS];
static size_t adapter_count;

/* Returns the adapter that contains a method. Indexing the array avoids a cast that drops const. */
static plugin_adapter *as_adapter(const bf_method *method) {
    assert(method->family == FAMILY_PLUGIN);
    return &adapters[(const plugin_adapter *)method - adapters];
}

static plugin_adapter *adapter_of(const bf_codec *codec) {
    return as_adapter(codec->method);
}

/* ---- Streams of ABI 1 ---- */

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return adapter_of(codec)->plugin.max_size(shape);
}

static bf_status encode(ENCODER_PARAMETERS) {
    return adapter_of(codec)->plugin.encode(shape, values, out, capacity, size);
}

static bf_status decode(DECODER_PARAMETERS) {
    return adapter_of(codec)->plugin.decode(shape, in, size, values);
}

/* ---- Instances of ABI 2 ---- */

static void close_instance(plugin_adapter *adapter) {
    if (adapter->has_instance && adapter->open_status == BF_OK && adapter->plugin2.close)
        adapter->plugin2.close(&adapter->instance);
    adapter->has_instance = false;
}

void close_plugin_instances(void) {
    for (size_t i = 0; i < adapter_count; i++) close_instance(&adapters[i]);
}

NOT_INLINED static void open_instance(plugin_adapter *adapter, const bf_codec *codec) {
    close_instance(adapter);
    memcpy(adapter->settings, codec->settings.value, sizeof adapter->settings);
    adapter->instance = (bf_plugin_instance){.settings = adapter->settings, .data = adapter->plugin2.data};
    adapter->open_status = adapter->plugin2.open ? adapter->plugin2.open(&adapter->instance) : BF_OK;
    adapter->has_instance = true;
}

/* Returns the codec's adapter, with an instance that has the codec's settings. */
BF_INLINE plugin_adapter *adapter_with_instance(const bf_codec *codec) {
    plugin_adapter *adapter = adapter_of(codec);
    if (!adapter->has_instance ||
        memcmp(adapter->settings, codec->settings.value, sizeof adapter->settings) != 0)
        open_instance(adapter, codec);
    return adapter;
}

/* Returns adapter_with_instance(codec), after clearing the failure message of any earlier call. If `open`
 * failed, its message is kept, because every call reports that failure. */
BF_INLINE plugin_adapter *start_call(const bf_codec *codec) {
    plugin_adapter *adapter = adapter_with_instance(codec);
    if (adapter->open_status == BF_OK) adapter->instance.message[0] = '\0';
    return adapter;
}

static bf_plugin_instance *instance_of(const bf_codec *codec) {
    return &adapter_with_instance(codec)->instance;
}

/* ---- Streams of ABI 2 ----
 *
 * The program's own buffers have the padding that a codec declares. A wrapper such as index=N passes parts of
 * its buffers, which have none, so inside a wrapper a codec with padding works on copies. */

static bool needs_padded_copies(const bf_codec *codec) {
    return codec->method->padding > 0 && codec->outermost != codec->method;
}

/* Copies a call's input to scratch memory that is followed by padding, and returns the copy. *output receives
 * scratch memory of `output_size` bytes, which is followed by padding too. The next call reuses both. */
static const void *padded_copy(const void *input, size_t input_size, void **output, size_t output_size) {
    static uint8_t *scratch;
    static size_t scratch_size;
    size_t output_start = (input_size + BF_PLUGIN_MAX_PADDING + 63) / 64 * 64,
           size = output_start + output_size + BF_PLUGIN_MAX_PADDING;
    if (!scratch || size > scratch_size) {
        free(scratch);
        scratch = allocate(scratch_size = 2 * size, 1);
    }
    *output = scratch + output_start;
    return memcpy(scratch, input, input_size);
}

/* If `open` failed, returns a placeholder size, so that the caller goes on to encode2 and gets the error. */
static size_t max_size2(const bf_codec *codec, bf_shape shape) {
    plugin_adapter *adapter = adapter_with_instance(codec);
    return adapter->open_status == BF_OK ? adapter->plugin2.max_size(&adapter->instance, shape) : 1;
}

static bf_status encode2(ENCODER_PARAMETERS) {
    plugin_adapter *adapter = start_call(codec);
    if (adapter->open_status != BF_OK) return adapter->open_status;
    if (!needs_padded_copies(codec))
        return adapter->plugin2.encode(&adapter->instance, shape, values, out, capacity, size);

    void *stream;
    capacity = MIN(capacity, max_size2(codec, shape));
    values = padded_copy(values, shape_value_bytes(shape), &stream, capacity);
    bf_status status = adapter->plugin2.encode(&adapter->instance, shape, values, stream, capacity, size);
    if (status == BF_OK) memcpy(out, stream, MIN(*size, capacity));
    return status;
}

static bf_status decode2(DECODER_PARAMETERS) {
    plugin_adapter *adapter = start_call(codec);
    if (adapter->open_status != BF_OK) return adapter->open_status;
    if (!needs_padded_copies(codec))
        return adapter->plugin2.decode(&adapter->instance, shape, in, size, values);

    void *decoded;
    in = padded_copy(in, size, &decoded, shape_value_bytes(shape));
    bf_status status = adapter->plugin2.decode(&adapter->instance, shape, in, size, decoded);
    memcpy(values, decoded, shape_value_bytes(shape));
    return status;
}

/* ---- Fields of ABI 2 ---- */

typedef struct {
    bf_fields *fields;
    size_t count; /* of the fields received so far */
    /* The first field that overlaps an earlier one or ends after the stream, counted from 1; 0 if none. */
    size_t first_misplaced;
} field_receiver;

/* Shows the bits from the end of the previous field up to `end`, which the plug-in gave no name. */
static void show_unnamed_bits(bf_fields *fields, size_t end) {
    while (fields->named < end) read_field(fields, "(unnamed)", (unsigned)MIN(end - fields->named, 8));
}

static void receive_field(void *context, const bf_field *field) {
    field_receiver *receiver = context;
    bf_fields *fields = receiver->fields;
    size_t stream_bits = 8 * fields->reader.size;
    receiver->count++;
    if (receiver->first_misplaced) return;
    if (field->start < fields->named || field->start > stream_bits ||
        field->length > stream_bits - field->start) {
        receiver->first_misplaced = receiver->count;
        return;
    }
    show_unnamed_bits(fields, field->start);
    seek_bits(&fields->reader, field->start + field->length);
    fields->depth = MIN(field->depth, MAX_FIELD_DEPTH);
    name_field_as(fields, printable(field->label ? field->label : ""), field->value, field->type);
}

/* The stream has just been encoded with this instance, so `open` has succeeded. A failure is left in the
 * instance's message, since a method's `describe` returns nothing. */
static void describe2(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    plugin_adapter *adapter = start_call(codec);
    bf_plugin_instance *instance = &adapter->instance;
    field_receiver receiver = {.fields = fields};
    size_t size = fields->reader.size;
    bf_status status =
        adapter->plugin2.describe(instance, shape, fields->reader.in, size, receive_field, &receiver);
    if (status == BF_OK && receiver.first_misplaced)
        snprintf(instance->message, sizeof instance->message,
                 "field %zu overlaps the field before it, or ends after the stream's %zu bits",
                 receiver.first_misplaced, 8 * size);
    else if (status == BF_OK)
        instance->message[0] = '\0';
    else if (!instance->message[0])
        snprintf(instance->message, sizeof instance->message, "describe returned '%s'",
                 bf_status_text(status));
    /* Fewer than 8 bits at the end only fill the last byte. */
    fields->depth = 0;
    if (8 * size - fields->named >= 8) show_unnamed_bits(fields, 8 * size);
}

/* ---- Queries of both ABIs ---- */

/* What an adapter stores in the `state` of a search_view: the view that the plug-in's queries receive. */
typedef struct __attribute__((may_alias)) {
    bf_plugin_view view;
} plugin_view_state;

static bf_plugin_view *plugin_view_of(const search_view *list) {
    return &VIEW_STATE(plugin_view_state, list)->view;
}

static bf_status get(const search_view *list, size_t index, uint64_t *value) {
    return adapter_of(list->codec)->queries.get(plugin_view_of(list), index, value);
}

static bf_status seek(const search_view *list, uint64_t least, size_t *index, uint64_t *value) {
    return adapter_of(list->codec)->queries.seek(plugin_view_of(list), least, index, value);
}

static bf_status intersect(const search_view *a, const search_view *b, void *values, size_t capacity,
                           size_t *count) {
    return adapter_of(a->codec)->queries.intersect(plugin_view_of(a), plugin_view_of(b), values, capacity,
                                                   count);
}

static bf_status unite(const search_view *a, const search_view *b, void *values, size_t capacity,
                       size_t *count) {
    return adapter_of(a->codec)->queries.unite(plugin_view_of(a), plugin_view_of(b), values, capacity, count);
}

static void close_plugin_view(search_view *list) {
    adapter_of(list->codec)->queries.close(plugin_view_of(list));
}

static bf_status open_view(search_view *list) {
    bool is_abi2 = list->codec->method->instance != NULL;
    plugin_adapter *adapter = is_abi2 ? start_call(list->codec) : adapter_of(list->codec);
    if (adapter->open_status != BF_OK) return adapter->open_status;
    bf_plugin_view *opened = plugin_view_of(list);
    *opened = (bf_plugin_view){.shape = list->shape,
                               .in = list->in,
                               .size = list->size,
                               .instance = adapter->has_instance ? &adapter->instance : NULL};
    list->queries = &adapter->view_queries;
    return adapter->queries.open ? adapter->queries.open(opened) : BF_OK;
}

/* ---- Checking a descriptor ---- */

/* A name is printable if excerpt() has nothing to escape in it. */
static bool is_valid_name(const char *name) {
    if (!name || !*name || strlen(name) > MAX_NAME_LENGTH || strchr(name, ':')) return false;
    return strcmp(excerpt(name, strlen(name)), name) == 0;
}

/* Checks what the two ABIs have in common. */
static bool check_codec(const char *name, bool has_functions, const bf_plugin_queries *queries,
                        method_lister *known) {
    if (!is_valid_name(name))
        return fail("a codec's name must be 1 to %d printable characters, with no colon", MAX_NAME_LENGTH);
    if (!has_functions)
        return fail("codec '%s' must have all of max_size, encode and decode, but one is NULL", name);
    if (queries && (!queries->get || !queries->seek))
        return fail("the queries of codec '%s' must have both get and seek, but one is NULL", name);
    for (size_t i = 0; known(i); i++)
        if (strcmp(known(i)->name, name) == 0)
            return fail("there is already a codec with the name '%s'; rename yours, and check that the "
                        "plug-in lists each codec once",
                        name);
    return adapter_count < MAX_PLUGIN_CODECS ||
           fail("the plug-ins have more codecs than the limit of %d", MAX_PLUGIN_CODECS);
}

static bool check_parameter(const bf_plugin2 *plugin, size_t index) {
    static const char name_characters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    const bf_plugin_parameter *parameter = &plugin->parameters[index];
    const char *name = parameter->name;
    if (!*name || name[strspn(name, name_characters)])
        return fail("the name of the parameter '%s' must consist of letters, digits and underscores",
                    excerpt(name, strlen(name)));
    for (size_t id = 0; id < WRAPPER_COUNT; id++)
        if (strcmp(name, bf_wrapper_at(id)->parameter.name) == 0)
            return fail("every codec already has a parameter '%s'; rename yours", name);
    for (size_t earlier = 0; earlier < index; earlier++) {
        if (!plugin->parameters[earlier].name)
            return fail("an unused slot precedes the parameter '%s'", name);
        if (strcmp(name, plugin->parameters[earlier].name) == 0)
            return fail("two parameters have the name '%s'", name);
    }
    if (parameter->default_value < parameter->least || parameter->default_value > parameter->most)
        return fail("the default of the parameter '%s' is %" PRIu64 ", outside its range of %" PRIu64
                    " to %" PRIu64,
                    name, parameter->default_value, parameter->least, parameter->most);
    return true;
}

/* Checks the members that only ABI 2 has. */
static bool check_abi2_members(const bf_plugin2 *plugin) {
    bool uses_later_features = plugin->flags & ~BF_PLUGIN_ANY_ORDER;
    for (size_t i = 0; i < COUNT_OF(plugin->reserved); i++) uses_later_features |= plugin->reserved[i] != 0;
    if (uses_later_features)
        return fail("`flags` or `reserved` asks for a feature that this version of bitfloor lacks");
    if (plugin->padding > BF_PLUGIN_MAX_PADDING)
        return fail("the padding is %zu bytes, and the limit is %d", plugin->padding, BF_PLUGIN_MAX_PADDING);
    for (size_t i = 0; i < BF_PLUGIN_MAX_PARAMETERS; i++)
        if (plugin->parameters[i].name && !check_parameter(plugin, i)) return false;
    return true;
}

/* ---- Adding codecs ---- */

/* Adds an adapter with what the two ABIs have in common. `queries` may be NULL. */
static plugin_adapter *add_adapter(const char *name, const char *summary, const bf_plugin_queries *queries,
                                   plugin_origin origin) {
    assert(adapter_count < MAX_PLUGIN_CODECS);
    plugin_adapter *adapter = &adapters[adapter_count++];
    adapter->method = (bf_method){.name = name, .summary = summary ? summary : "", .family = FAMILY_PLUGIN};
    adapter->origin = origin;
    snprintf(adapter->indexed_spec, sizeof adapter->indexed_spec, "%s:index=128", name);
    if (!queries) return adapter;
    adapter->method.open_view = open_view;
    adapter->queries = *queries;
    adapter->view_queries = (view_queries){.get = get,
                                           .seek = seek,
                                           .intersect = queries->intersect ? intersect : NULL,
                                           .unite = queries->unite ? unite : NULL,
                                           .close = queries->close ? close_plugin_view : NULL};
    return adapter;
}

bool add_plugin_codec(const bf_plugin *plugin, const bf_plugin_queries *queries, plugin_origin origin) {
    if (plugin->abi != BF_PLUGIN_ABI)
        return fail("bf_plugin_at returns a codec of plug-in ABI %u, but is for ABI %d; set abi to "
                    "BF_PLUGIN_ABI and rebuild the plug-in",
                    plugin->abi, BF_PLUGIN_ABI);
    bool has_functions = plugin->max_size && plugin->encode && plugin->decode;
    if (!check_codec(plugin->name, has_functions, queries, origin.known)) return false;

    plugin_adapter *adapter = add_adapter(plugin->name, plugin->summary, queries, origin);
    adapter->plugin = *plugin;
    adapter->method.max_size = max_size;
    adapter->method.encode = encode;
    adapter->method.decode = decode;
    return true;
}

bool add_plugin2_codec(const bf_plugin2 *plugin, plugin_origin origin) {
    if (plugin->abi != BF_PLUGIN_ABI_2)
        return fail("bf_plugin2_at returns a codec of plug-in ABI %u, but is for ABI %d; set abi to "
                    "BF_PLUGIN_ABI_2 and rebuild the plug-in",
                    plugin->abi, BF_PLUGIN_ABI_2);
    bool has_functions = plugin->max_size && plugin->encode && plugin->decode;
    if (!check_codec(plugin->name, has_functions, plugin->queries, origin.known)) return false;
    if (!check_abi2_members(plugin)) return fail("codec '%s': %s", plugin->name, failure());

    plugin_adapter *adapter = add_adapter(plugin->name, plugin->summary, plugin->queries, origin);
    adapter->plugin2 = *plugin;
    bf_method *method = &adapter->method;
    for (size_t i = 0; i < BF_PLUGIN_MAX_PARAMETERS && plugin->parameters[i].name; i++) {
        const bf_plugin_parameter *given = &plugin->parameters[i];
        method->parameters[i] = (bf_parameter){given->name, given->least, given->most, given->default_value,
                                               given->meaning ? given->meaning : ""};
    }
    method->accepts_any_order = plugin->flags & BF_PLUGIN_ANY_ORDER;
    method->padding = plugin->padding;
    method->instance = instance_of;
    method->max_size = max_size2;
    method->encode = encode2;
    method->decode = decode2;
    method->describe = plugin->describe ? describe2 : NULL;
    return true;
}

const bf_method *plugin_method_at(size_t index) {
    return index < adapter_count ? &adapters[index].method : NULL;
}

const char *plugin_query_spec(const bf_method *method) {
    return method->open_view ? method->name : as_adapter(method)->indexed_spec;
}

bool share_plugin(const bf_method *a, const bf_method *b) {
    return a->family == FAMILY_PLUGIN && b->family == FAMILY_PLUGIN &&
           as_adapter(a)->origin.file == as_adapter(b)->origin.file;
}

bool has_own_process(const bf_method *method) {
    return method->family == FAMILY_PLUGIN && as_adapter(method)->origin.has_own_process;
}
