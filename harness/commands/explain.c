/* `bitfloor explain`: encodes a short list, and prints the stream as labelled bit fields. */
#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/sort.h"
#include "harness/analysis/analysis.h"
#include "harness/codecs/plugin_adapter.h"
#include "harness/codecs/registry.h"
#include "harness/commands/command.h"
#include "harness/contract/checked.h"

typedef struct {
    const char *spec;
    bf_codec codec;
    bf_shape shape;
    void *values;
} explain_request;

static uint64_t request_value(const explain_request *request, size_t index) {
    return value_at(request->values, index, is_wide(request->shape.width));
}

/* Reads the width and the values. The list is strict unless --repeats is given or a value repeats anywhere,
 * which takes a sort to find out, since some codecs accept any order. */
static bool parse_values(const arguments *given, explain_request *request) {
    uint64_t width = 0;
    if (!has_option(given, "--width")) return fail("explain needs --width W, the number of bits per value");
    if (!option_integer(given, "--width", 1, 64, &width)) return false;
    request->shape = (bf_shape){given->operands.count - 1, (unsigned)width, !has_option(given, "--repeats")};
    bool wide = is_wide(request->shape.width);
    request->values = allocate(request->shape.count * value_size(wide) + request->codec.method->padding, 1);
    for (size_t i = 0; i < request->shape.count; i++) {
        const char *word = given->operands.items[i + 1];
        uint64_t value;
        if (!bf_parse_decimal(word, strlen(word), &value) || value > top_of(request->shape.width))
            return fail("'%s' is not a whole number from 0 to %" PRIu64, word, top_of(request->shape.width));
        set_value(request->values, i, value, wide);
    }
    size_t size = request->shape.count * value_size(wide);
    void *sorted = memcpy(allocate(size, 1), request->values, size);
    sort_values(sorted, request->shape.count, wide);
    request->shape.strict &= order_of(sorted, request->shape.count, wide) == STRICTLY_ASCENDING;
    free(sorted);
    return true;
}

/* Encodes the list and explains its stream, or fails with a message. */
static bool explain_list(const explain_request *request, bf_explanation **explanation) {
    bf_error error;
    bf_status status = bf_explain(&request->codec, request->shape, request->values, explanation, &error);
    const char *reason = reason_of_plugin(&request->codec);
    if (reason) return fail("%s: %s", request->spec, reason);
    if (status == BF_OK) return true;
    if (error.cause == BF_CAUSE_OUT_OF_ORDER)
        return fail("%s needs the values in ascending order, but value %zu is %" PRIu64 ", after %" PRIu64,
                    request->spec, error.index + 1, request_value(request, error.index),
                    request_value(request, error.index - 1));
    bf_codec_info info;
    bf_codec_describe(&request->codec, &info);
    if (error.cause == BF_CAUSE_FORMAT_LIMIT && info.limit)
        return fail("%s cannot encode these values: %s", request->spec, info.limit);
    return fail("%s: %s", request->spec, error.message);
}

/* ---- Fields ---- */

static void print_bits(const uint8_t *stream, size_t start, size_t length) {
    for (size_t at = start; at < start + length; at++) putchar('0' + (stream[at / 8] >> (7 - at % 8) & 1));
}

static bool fields_look_alike(const bf_field *a, const bf_field *b) {
    return strcmp(a->label, b->label) == 0 && a->value == b->value && a->length == b->length &&
           a->depth == b->depth;
}

/* Prints one line per field, or one line for a long run of equal fields. */
static void print_fields(const bf_explanation *explanation) {
    enum { SHORTEST_FOLDED_RUN = 4 };
    for (size_t i = 0, run; i < explanation->field_count; i += run) {
        const bf_field *field = &explanation->fields[i];
        for (run = 1; i + run < explanation->field_count && fields_look_alike(field, field + run);) run++;
        if (run < SHORTEST_FOLDED_RUN) run = 1;
        printf("%*s%s ", 2 * (int)field->depth, "", field->label);
        if (field->type == BF_FIELD_SEQUENCE) {
            printf("(%s, in %s)\n", exactly(field->value), counted(field->length, "bit"));
            continue;
        }
        print_bits(explanation->stream, field->start, field->length);
        const char *value = field->type == BF_FIELD_SIGNED ? say("%" PRId64, (int64_t)field->value)
                                                           : say("%" PRIu64, field->value);
        printf(" = %s%s\n", value, run > 1 ? say("  (%zu times)", run) : "");
    }
}

/* ---- Models ---- */

/* Returns number * unit as text. A bin may reach further than any value can, so the product is limited to 64
 * bits. */
static const char *scaled_text(int64_t number, uint64_t unit) {
    uint128 magnitude = (uint128)(number < 0 ? -(uint64_t)number : (uint64_t)number) * unit;
    return say("%s%s", number < 0 ? "-" : "", exactly((uint64_t)MIN(magnitude, UINT64_MAX)));
}

/* Returns a text such as "1 to 4,096, in 9 bins". */
static const char *residuals_text(const bf_residuals *residuals) {
    const char *least = scaled_text(residuals->least, residuals->unit),
               *range = residuals->least == residuals->most
                            ? say("all %s", least)
                            : say("%s to %s, in %s", least, scaled_text(residuals->most, residuals->unit),
                                  counted(residuals->bins, "bin"));
    if (residuals->common_count == 0) return range;
    return say("%s are %s; the others %s", exactly(residuals->common_count),
               scaled_text(residuals->common, residuals->unit), range);
}

static void print_segment(const bf_segment *segment) {
    printf("\nThe model of values %s to %s:\n", exactly(segment->first + 1),
           exactly(segment->first + segment->count));
    for (size_t i = 0; i < segment->finding_count; i++) printf("  %s\n", finding_text(&segment->findings[i]));
    printf("  %s%s%s: %s\n", segment->differences > 0 ? "differences of " : "",
           segment->has_grid ? "steps along the grid" : "gaps",
           segment->differences > 1 ? say(", taken %u times", segment->differences) : "",
           residuals_text(&segment->steps));
    if (segment->has_grid) printf("  distances from the grid: %s\n", residuals_text(&segment->remainders));
}

/* ---- The command ---- */

static void print_explanation(const explain_request *request, const bf_explanation *explanation) {
    bf_shape shape = request->shape;
    printf("%s, %s of %s:", printable(request->spec), counted(shape.count, "value"),
           counted(shape.width, "bit"));
    for (size_t i = 0; i < shape.count; i++) printf(" %" PRIu64, request_value(request, i));
    puts("\n");
    print_fields(explanation);
    for (size_t i = 0; i < explanation->segment_count; i++) print_segment(&explanation->segments[i]);
    printf("\n%s in %s; raw %s, floor %.1f bits\n", counted(explanation->bits, "bit"),
           counted(explanation->size, "byte"), counted(shape.count * shape.width, "bit"),
           bf_floor(shape.width, shape.count, shape.strict));
}

static outcome explain(const arguments *given) {
    explain_request request = {.spec = given->operands.items[0]};
    bf_explanation *explanation = NULL;
    bool ok = load_codecs(given) && configure_codec(request.spec, &request.codec) &&
              parse_values(given, &request) && explain_list(&request, &explanation);
    if (ok && has_option(given, "--plain")) {
        print_bits(explanation->stream, 0, explanation->bits);
        putchar('\n');
    } else if (ok) {
        print_explanation(&request, explanation);
    }
    close_plugin_instances();
    free(request.values);
    bf_explanation_free(explanation);
    return ok ? ALL_WELL : REFUSED;
}

const command explain_command = {
    .name = "explain",
    .usage = "CODEC --width W VALUE... [OPTION]...",
    .summary = "show an encoded stream as labelled bit fields",
    .examples = "  bitfloor explain vtenc --width 4 1 2 4 11 13\n"
                "  bitfloor explain gapfit --width 32 $(seq 60000 60000 1200000)\n"
                "  bitfloor explain gamma:raw=1 --width 8 --plain 3 9 15 125\n",
    .options = (const command_option[]){{"--width W", "bits per value, 1 to 64"},
                                        {"--repeats",
                                         "encode the values as a list that may repeat, even if none does"},
                                        {"--plain", "print only the bits, unpadded, on one line"},
                                        PLUGIN_OPTION,
                                        {0}},
    .least_operands = 2,
    .most_operands = SIZE_MAX,
    .run = explain,
};
