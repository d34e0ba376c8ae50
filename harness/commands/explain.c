#include <inttypes.h>
#include <stdlib.h>

#include "codecs/io/fields.h"
#include "common/memory.h"
#include "datasets/sort.h"
#include "harness/codecs/registry.h"
#include "harness/commands/command.h"
#include "harness/inputs/model_words.h"
#include "harness/measure/entropy.h"

typedef struct {
    const char *spec;
    bf_codec codec;
    bf_shape shape;
    void *values;
    uint8_t *stream;
    size_t size;
    struct {
        bf_field *items;
        size_t count;
    } fields;
    struct {
        gapfit_segment_model *items;
        size_t count;
    } models;
} explanation;

static bool parse_values(const arguments *given, explanation *it) {
    uint64_t width = 0;
    if (!has_option(given, "--width")) return fail("explain needs --width W, the bits of a value");
    if (!option_integer(given, "--width", 1, 64, &width)) return false;
    it->shape = (bf_shape){given->operands.count - 1, (unsigned)width, !has_option(given, "--repeats")};
    bool wide = is_wide(it->shape.width);
    it->values = allocate(it->shape.count, value_size(wide));
    for (size_t i = 0; i < it->shape.count; i++) {
        const char *word = given->operands.items[i + 1];
        uint64_t value;
        if (!bf_parse_decimal(word, strlen(word), &value) || value > top_of(it->shape.width))
            return fail("'%s' is not a whole number from 0 to %" PRIu64, word, top_of(it->shape.width));
        set_value(it->values, i, value, wide);
    }
    size_t size = it->shape.count * value_size(wide);
    void *sorted = memcpy(allocate(size, 1), it->values, size);
    sort_values(sorted, it->shape.count, wide);
    it->shape.strict &= order_of(sorted, it->shape.count, wide) == STRICTLY_ASCENDING;
    free(sorted);
    return true;
}

static bool encode(explanation *it) {
    size_t capacity = bf_max_size(&it->codec, it->shape);
    it->stream = allocate(capacity, 1);
    bf_status status = bf_encode(&it->codec, it->shape, it->values, it->stream, capacity, &it->size);
    if (status == BF_BAD_ARGUMENT) return fail("%s needs the values in ascending order", it->spec);
    if (status == BF_UNSUPPORTED && it->codec.method->limit)
        return fail("%s cannot hold these values: %s", it->spec, it->codec.method->limit);
    return status == BF_OK || fail("%s: %s", it->spec, bf_status_text(status));
}

static void keep_field(void *context, bf_field field) {
    explanation *it = context;
    APPEND(it->fields, field);
}

static void keep_model(void *context, const gapfit_segment_model *model) {
    explanation *it = context;
    APPEND(it->models, *model);
}

/* Returns the stream's length without padding. A codec that cannot name its fields is shown byte by byte. */
static size_t find_fields(explanation *it) {
    bf_fields walk = {.reader = start_reading(it->stream, it->size),
                      .show = keep_field,
                      .show_model = keep_model,
                      .context = it};
    if (it->codec.outermost->describe)
        it->codec.outermost->describe(&it->codec, it->shape, &walk);
    else
        for (size_t i = 0; i < it->size; i++) read_field(&walk, "byte", 8);
    return walk.named;
}

static void print_bits(const explanation *it, size_t start, size_t length) {
    for (size_t at = start; at < start + length; at++)
        putchar('0' + (it->stream[at / 8] >> (7 - at % 8) & 1));
}

static bool look_alike(const bf_field *a, const bf_field *b) {
    return strcmp(a->label, b->label) == 0 && a->value == b->value && a->length == b->length &&
           a->depth == b->depth;
}

static void print_fields(const explanation *it) {
    enum { FOLDED_FROM = 4 };
    for (size_t i = 0, run; i < it->fields.count; i += run) {
        const bf_field *field = &it->fields.items[i];
        for (run = 1; i + run < it->fields.count && look_alike(field, field + run);) run++;
        if (run < FOLDED_FROM) run = 1;
        printf("%*s%s ", 2 * (int)field->depth, "", field->label);
        if (field->kind == STRETCH_FIELD) {
            printf("(%s, in %s)\n", exactly(field->value), counted(field->length, "bit"));
            continue;
        }
        print_bits(it, field->start, field->length);
        const char *value = field->kind == SIGNED_FIELD ? say("%" PRId64, (int64_t)field->value)
                                                        : say("%" PRIu64, field->value);
        printf(" = %s%s\n", value, run > 1 ? say("  (%zu times)", run) : "");
    }
}

static void print_clauses(clauses list) {
    for (size_t i = 0; i < list.count; i++) printf("  %s\n", list.items[i]);
}

static void print_models(const explanation *it) {
    for (const gapfit_segment_model *model = it->models.items; model < END_OF(it->models); model++) {
        printf("\nThe model of values %s to %s:\n", exactly(model->start + 1),
               exactly(model->start + model->count));
        print_clauses(structure_of(model, 1));
        print_clauses(columns_of(model));
    }
}

static void print_explanation(const explanation *it, size_t length) {
    bf_shape shape = it->shape;
    printf("%s, %s of %s:", printable(it->spec), counted(shape.count, "value"), counted(shape.width, "bit"));
    for (size_t i = 0; i < shape.count; i++)
        printf(" %" PRIu64, value_at(it->values, i, is_wide(shape.width)));
    puts("\n");
    print_fields(it);
    print_models(it);
    printf("\n%s in %s; raw %s, floor %.1f bits\n", counted(length, "bit"), counted(it->size, "byte"),
           counted(shape.count * shape.width, "bit"),
           floor_bits(largest_of_width(shape.width), shape.count, shape.strict));
}

static outcome explain(const arguments *given) {
    explanation it = {.spec = given->operands.items[0]};
    bool ok =
        load_codecs(given) && configure_codec(it.spec, &it.codec) && parse_values(given, &it) && encode(&it);
    size_t length = ok ? find_fields(&it) : 0;
    if (ok && has_option(given, "--plain")) {
        print_bits(&it, 0, length);
        putchar('\n');
    } else if (ok) {
        print_explanation(&it, length);
    }
    free(it.values);
    free(it.stream);
    free(it.fields.items);
    free(it.models.items);
    return ok ? ALL_WELL : REFUSED;
}

const command explain_command = {
    .name = "explain",
    .usage = "CODEC --width W VALUE... [OPTION]...",
    .summary = "show an encoded stream as labelled bit fields",
    .examples = "  bitfloor explain vtenc --width 4 1 2 4 11 13\n"
                "  bitfloor explain gapfit --width 32 $(seq 60000 60000 1200000)\n"
                "  bitfloor explain gamma:raw=1 --width 8 --plain 3 9 15 125\n",
    .options =
        (const command_option[]){{"--width W", "bits of a value, 1 to 64"},
                                 {"--repeats", "code it as a list that may repeat, even if it does not"},
                                 {"--plain", "print only the bits, unpadded, on one line"},
                                 PLUGIN_OPTION,
                                 {0}},
    .least_operands = 2,
    .most_operands = SIZE_MAX,
    .run = explain,
};
