#include <unistd.h>

#include "common/folders.h"
#include "harness/commands/command.h"
#include "harness/packing/printing.h"
#include "harness/packing/unpacker.h"
#include "harness/system/files.h"
#include "harness/system/output.h"

typedef enum { AS_LISTS, AS_VALUES, AS_RAW, AS_U32, AS_U64, AS_NPY } layout;

/* The last three are also the endings of files that imply them. */
static const char *const layout_names[] = {"lists", "values", "raw", "u32", "u64", "npy", NULL};

typedef struct {
    layout form;
    output_file out;
} unpacked;

static bool choose_layout(const arguments *given, layout *form) {
    const char *path = option_text(given, "--out");
    size_t index = AS_LISTS;
    for (size_t i = AS_U32; path && layout_names[i]; i++)
        if (ends_with(path, say(".%s", layout_names[i]))) index = i;
    bool ok = option_choice(given, "--format", layout_names, &index);
    *form = (layout)index;
    return ok;
}

/* ---- Batches ---- */

static size_t print_batch(void *context, decoded_batch *some) {
    const unpacked *self = context;
    const dataset *like = some->all->data;
    char *start = space_for(&some->spare, some->extent.values * longest_text(like) + some->extent.pieces),
         *end = start;
    const uint8_t *values = some->values;
    piece one = some->extent.start;
    for (size_t i = 0; i < some->extent.pieces; i++, one = piece_after(some->all, one)) {
        end = print_values(like, values, one.count, 0, self->form == AS_LISTS ? ',' : '\n', end);
        values += bytes_for(like, one.count);
        if (self->form != AS_LISTS || !one.ends_list) continue;
        end += one.count == 0;
        end[-1] = '\n';
    }
    return (size_t)(end - start);
}

static size_t widen_batch(void *context, decoded_batch *some) {
    (void)context;
    uint64_t *wide = space_for(&some->spare, some->extent.values * sizeof *wide);
    for (size_t i = 0; i < some->extent.values; i++) wide[i] = value_at(some->values, i, false);
    return some->extent.values * sizeof *wide;
}

static bool write_prepared(void *context, const decoded_batch *some, size_t size) {
    return write_output(&((unpacked *)context)->out, some->spare.bytes, size);
}

static bool write_as_they_are(void *context, const decoded_batch *some, size_t prepared) {
    (void)prepared;
    return write_output(&((unpacked *)context)->out, some->values,
                        bytes_for(some->all->data, some->extent.values));
}

/* ---- The whole ---- */

static bool is_matrix(const dataset *data) {
    return data->list_count > 1 && (uint128)longest_list(data) * data->list_count == data->count;
}

/* Version 1.0, padded so that the array starts on a multiple of 64 bytes. */
static bool write_npy_header(const dataset *data, output_file *out) {
    enum { BEFORE = 10, SIZE = 128 };
    const char *shape =
        is_matrix(data) ? say("%zu, %zu", data->list_count, longest_list(data)) : say("%zu,", data->count);
    const char *dictionary = say("{'descr': '%s%zu', 'fortran_order': False, 'shape': (%s), }",
                                 has_hashes(data)  ? "|V"
                                 : data->is_signed ? "<i"
                                                   : "<u",
                                 bytes_for(data, 1), shape);
    char header[SIZE + 1] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, SIZE - BEFORE, 0};
    snprintf(header + BEFORE, sizeof header - BEFORE, "%-*.*s\n", SIZE - BEFORE - 1, SIZE - BEFORE - 1,
             dictionary);
    return write_output(out, header, SIZE);
}

static bool suits(const packed_file *file, layout form) {
    const dataset *data = &file->outline;
    if ((form == AS_U32 || form == AS_U64) && (data->is_signed || data->width > (form == AS_U32 ? 32 : 64)))
        return fail("%s: it holds %s of %u bits, which do not fit %s; --format raw or npy keeps their type",
                    file->name,
                    has_hashes(data)  ? "hashes"
                    : data->is_signed ? "signed values"
                                      : "values",
                    data->width, layout_names[form]);
    if (form != AS_LISTS && data->list_count > 1 && !(form == AS_NPY && is_matrix(data)))
        note("%s: its %s follow one another, with nothing to mark their ends; --list N takes one", file->name,
             counted(data->list_count, "list"));
    return true;
}

static bool choose_list(const arguments *given, packed_file *file) {
    uint64_t number = 0;
    if (!option_integer(given, "--list", 1, file->outline.list_count, &number))
        return fail("%s: %s", file->name, failure());
    if (number > 0) keep_one_list(file, number - 1);
    return true;
}

static bool write_all(const packed_file *file, unpacked *self) {
    batch_taker taker = {self, NULL, write_as_they_are};
    if (self->form <= AS_VALUES) taker = (batch_taker){self, print_batch, write_prepared};
    if (self->form == AS_U64 && !is_wide(file->outline.width))
        taker = (batch_taker){self, widen_batch, write_prepared};
    /* A bar would be drawn into the values. */
    bool shows_values = self->out.file == stdout && isatty(STDOUT_FILENO);
    return (self->form != AS_NPY || write_npy_header(&file->outline, &self->out)) &&
           unpack_batches(file, shows_values ? NULL : "unpacking", taker);
}

static outcome unpack(const arguments *given) {
    unpacked self;
    if (!choose_layout(given, &self.form) ||
        !is_apart_from_inputs(option_text(given, "--out"), given->operands) ||
        !open_output(option_text(given, "--out"), has_option(given, "--force"), self.form > AS_VALUES,
                     &self.out))
        return REFUSED;
    packed_file file;
    bool ok = open_packed(given->operands.items[0], &file) && choose_list(given, &file) &&
              suits(&file, self.form) && write_all(&file, &self);
    ok = close_output(&self.out, ok);
    close_packed(&file);
    return ok || (ferror(stdout) && output_has_no_reader()) ? ALL_WELL : REFUSED;
}

const command unpack_command = {
    .name = "unpack",
    .usage = "X.bf|- [OPTION]...",
    .summary = "give back the lists of a .bf file",
    .examples = "  bitfloor unpack ids.bf\n"
                "  bitfloor unpack postings.bf --list 7 --format values\n"
                "  bitfloor unpack ids.bf --out ids.npy\n",
    .options =
        (const command_option[]){
            {"--out FILE",
             "the file to write; .npy, .u32 and .u64 imply the format (default: standard output)"},
            {"--force", "replace that file if it is there"},
            {"--format NAME",
             "lists (default), as dump prints them; values, one a line; raw, u32, u64 or npy"},
            {"--list N", "only this list, counted from 1"},
            {0}},
    .least_operands = 1,
    .most_operands = 1,
    .run = unpack,
};
