/* A codec of ABI 2 that uses most of its features. The stream is `spare` zero bytes and then the values as
 * they are in memory. Both directions copy whole blocks of 16 bytes, so they need the declared padding. */
#include <bitfloor.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef PADDING
#define PADDING 16
#endif

enum { SPARE, TABLE_KB, FAULT };
enum { NO_FAULT, REFUSES_TO_OPEN, FAILS_TO_DECODE, MISPLACES_FIELD, SORTS_PAIRS };

static size_t value_bytes(bf_shape shape) {
    return shape.count * (shape.width > 32 ? 8 : 4);
}

static bf_status fail(bf_plugin_instance *instance, bf_status status, const char *reason) {
    snprintf(instance->message, sizeof instance->message, "%s", reason);
    return status;
}

static void copy_blocks(uint8_t *to, const uint8_t *from, size_t size) {
    for (size_t at = 0; at < size; at += 16) memcpy(to + at, from + at, 16);
}

static bf_status open_blocks(bf_plugin_instance *instance) {
    if (instance->settings[FAULT] == REFUSES_TO_OPEN) return fail(instance, BF_UNSUPPORTED, "no table today");
    instance->state = malloc(instance->settings[TABLE_KB] * 1000 + 1);
    return instance->state ? BF_OK : BF_NO_MEMORY;
}

static void close_blocks(bf_plugin_instance *instance) {
    free(instance->state);
    if (getenv("SAY_CLOSED")) fprintf(stderr, "closed %s\n", (const char *)instance->data);
}

static size_t max_size(bf_plugin_instance *instance, bf_shape shape) {
    return instance->settings[SPARE] + value_bytes(shape);
}

static bf_status encode(bf_plugin_instance *instance, bf_shape shape, const void *values, uint8_t *out,
                        size_t capacity, size_t *size) {
    *size = max_size(instance, shape);
    if (!instance->state) return BF_BAD_ARGUMENT;
    if (capacity < *size) return BF_NO_SPACE;
    memset(out, 0, instance->settings[SPARE]);
    copy_blocks(out + instance->settings[SPARE], values, value_bytes(shape));
    return BF_OK;
}

static bf_status decode(bf_plugin_instance *instance, bf_shape shape, const uint8_t *in, size_t size,
                        void *values) {
    if (instance->settings[FAULT] == FAILS_TO_DECODE) return fail(instance, BF_CORRUPT, "lost \033[31m at 7");
    if (size != max_size(instance, shape)) return BF_CORRUPT;
    copy_blocks(values, in + instance->settings[SPARE], value_bytes(shape));
    uint32_t *pair = values;
    if (instance->settings[FAULT] == SORTS_PAIRS && shape.width <= 32 && shape.count > 1 && pair[0] > pair[1])
        pair[1] = pair[0];
    return BF_OK;
}

/* Names the lowest byte of each value, and leaves the other bytes without a name. */
static bf_status describe(bf_plugin_instance *instance, bf_shape shape, const uint8_t *in, size_t size,
                          bf_field_sink *sink, void *context) {
    size_t step = value_bytes(shape) / shape.count;
    for (size_t at = instance->settings[SPARE]; at < size; at += step) {
        char label[32];
        snprintf(label, sizeof label, "byte at %zu", at);
        size_t start = instance->settings[FAULT] == MISPLACES_FIELD ? 0 : 8 * at;
        sink(context, &(bf_field){label, start, 8, in[at], 0, BF_FIELD_UNSIGNED});
    }
    return BF_OK;
}

const bf_plugin2 *bf_plugin2_at(size_t index) {
    static const bf_plugin2 plugin = {.abi = BF_PLUGIN_ABI_2,
                                      .flags = BF_PLUGIN_ANY_ORDER,
                                      .name = "blocks",
                                      .parameters = {{"spare", "zero bytes at the start", 0, 9, 2},
                                                     {"table_kb", NULL, 0, 1000, 0},
                                                     {"fault", NULL, NO_FAULT, SORTS_PAIRS, NO_FAULT}},
                                      .padding = PADDING,
                                      .data = "the blocks",
                                      .open = open_blocks,
                                      .close = close_blocks,
                                      .max_size = max_size,
                                      .encode = encode,
                                      .decode = decode,
                                      .describe = describe};
    return index == 0 ? &plugin : NULL;
}
