/* `bitfloor unpack`: writes the lists of a .bf file as text or as a binary array. */
#include <unistd.h>

#include "common/folders.h"
#include "harness/commands/command.h"
#include "harness/packing/printing.h"
#include "harness/packing/unpacker.h"
#include "harness/system/files.h"
#include "harness/system/output.h"

typedef enum { AS_LISTS, AS_VALUES, AS_RAW, AS_U32, AS_U64, AS_NPY } unpack_format;

/* The last three names are also file endings, which imply the format. */
static const char *const format_names[] = {"lists", "values", "raw", "u32", "u64", "npy", NULL};

typedef struct {
    unpack_format format;
    output_file out;
} unpack_output;

static bool choose_format(const arguments *given, unpack_format *format) {
    const char *path = option_text(given, "--out");
    size_t index = AS_LISTS;
    for (size_t i = AS_U32; path && format_names[i]; i++)
        if (ends_with(path, say(".%s", format_names[i]))) index = i;
    bool ok = option_choice(given, "--format", format_names, &index);
    *format = (unpack_format)index;
    return ok;
}

/* ---- Groups of values ---- */

/* Prints a group into its workspace, and returns the size of the text. For AS_LISTS every value is followed
 * by a comma, and the last comma of a list is then replaced by a newline. An empty list has no comma, so it
 * needs one more byte. */
static size_t print_group(void *context, decoded_group *decoded) {
    bool as_lists = ((const unpack_output *)context)->format == AS_LISTS;
    const dataset *outline = decoded->outline;
    char *start = reserve_workspace(&decoded->output,
                                    decoded->group.values * longest_text(outline) + decoded->group.chunks),
         *end = start;
    const uint8_t *values = decoded->values;
    chunk_place chunk = decoded->group.start;
    for (size_t i = 0; i < decoded->group.chunks; i++, chunk = chunk_after(decoded->plan, chunk)) {
        end = print_values(outline, values, chunk.count, 0, as_lists ? ',' : '\n', end);
        values += bytes_for(outline, chunk.count);
        if (!as_lists || !chunk.ends_list) continue;
        end += chunk.count == 0;
        end[-1] = '\n';
    }
    return (size_t)(end - start);
}

/* Copies a group of 32-bit values into its workspace as 64-bit values, and returns their size. */
static size_t widen_group(void *context, decoded_group *decoded) {
    (void)context;
    size_t count = decoded->group.values;
    uint64_t *wide = reserve_workspace(&decoded->output, count * sizeof *wide);
    for (size_t i = 0; i < count; i++) wide[i] = value_at(decoded->values, i, false);
    return count * sizeof *wide;
}

static bool write_prepared(void *context, const decoded_group *decoded, size_t size) {
    return write_output(&((unpack_output *)context)->out, decoded->output.bytes, size);
}

static bool write_unchanged(void *context, const decoded_group *decoded, size_t prepared) {
    (void)prepared;
    return write_output(&((unpack_output *)context)->out, decoded->values,
                        bytes_for(decoded->outline, decoded->group.values));
}

/* ---- The whole file ---- */

/* Returns whether there are several lists, all of one length. */
static bool is_matrix(const dataset *data) {
    return data->list_count > 1 && (uint128)longest_list(data) * data->list_count == data->count;
}

/* Writes the header of version 1.0 of the .npy format, padded so that the array starts on a multiple of 64
 * bytes. The prefix is the magic number, the version and the length of the dictionary. */
static bool write_npy_header(const dataset *data, output_file *out) {
    enum { PREFIX_SIZE = 10, HEADER_SIZE = 128 };
    const char *shape =
        is_matrix(data) ? say("%zu, %zu", data->list_count, longest_list(data)) : say("%zu,", data->count);
    const char *dictionary = say("{'descr': '%s%zu', 'fortran_order': False, 'shape': (%s), }",
                                 has_hashes(data)  ? "|V"
                                 : data->is_signed ? "<i"
                                                   : "<u",
                                 bytes_for(data, 1), shape);
    char header[HEADER_SIZE + 1] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_SIZE - PREFIX_SIZE, 0};
    snprintf(header + PREFIX_SIZE, sizeof header - PREFIX_SIZE, "%-*.*s\n", HEADER_SIZE - PREFIX_SIZE - 1,
             HEADER_SIZE - PREFIX_SIZE - 1, dictionary);
    return write_output(out, header, HEADER_SIZE);
}

/* Fails if the values do not fit the format, and warns if the format loses the ends of the lists. */
static bool check_format(const packed_file *file, unpack_format format) {
    const dataset *data = &file->outline;
    if ((format == AS_U32 || format == AS_U64) &&
        (data->is_signed || data->width > (format == AS_U32 ? 32 : 64)))
        return fail("%s: the file has %s of %u bits, which do not fit the format %s; use --format raw or npy "
                    "to keep their type",
                    file->name,
                    has_hashes(data)  ? "hashes"
                    : data->is_signed ? "signed values"
                                      : "values",
                    data->width, format_names[format]);
    if (format != AS_LISTS && data->list_count > 1 && !(format == AS_NPY && is_matrix(data)))
        note("%s: its %s are written one after another, with nothing to mark their ends; use --list N to "
             "write only one",
             file->name, counted(data->list_count, "list"));
    return true;
}

static bool choose_list(const arguments *given, packed_file *file) {
    uint64_t number = 0;
    if (!option_integer(given, "--list", 1, file->outline.list_count, &number))
        return fail("%s: %s", file->name, failure());
    if (number > 0) select_one_list(file, number - 1);
    return true;
}

static bool write_lists(const packed_file *file, unpack_output *output) {
    group_consumer consumer = {output, NULL, write_unchanged};
    if (output->format <= AS_VALUES) consumer = (group_consumer){output, print_group, write_prepared};
    if (output->format == AS_U64 && !is_wide(file->outline.width))
        consumer = (group_consumer){output, widen_group, write_prepared};
    /* A progress bar would be mixed with the values on the terminal. */
    bool shows_values = output->out.file == stdout && isatty(STDOUT_FILENO);
    return (output->format != AS_NPY || write_npy_header(&file->outline, &output->out)) &&
           unpack_groups(file, shows_values ? NULL : "unpacking", consumer);
}

static outcome unpack(const arguments *given) {
    unpack_output output;
    if (!choose_format(given, &output.format) ||
        !is_apart_from_inputs(option_text(given, "--out"), given->operands) ||
        !open_output(option_text(given, "--out"), has_option(given, "--force"), output.format > AS_VALUES,
                     &output.out))
        return REFUSED;
    packed_file file;
    bool ok = open_packed(given->operands.items[0], &file) && choose_list(given, &file) &&
              check_format(&file, output.format) && write_lists(&file, &output);
    ok = close_output(&output.out, ok);
    close_packed(&file);
    return ok || (ferror(stdout) && output_has_no_reader()) ? ALL_WELL : REFUSED;
}

const command unpack_command = {
    .name = "unpack",
    .usage = "X.bf|- [OPTION]...",
    .summary = "write out the lists of a .bf file",
    .examples = "  bitfloor unpack ids.bf\n"
                "  bitfloor unpack postings.bf --list 7 --format values\n"
                "  bitfloor unpack ids.bf --out ids.npy\n",
    .options =
        (const command_option[]){
            {"--out FILE",
             "the file to write; .npy, .u32 and .u64 imply the format (default: standard output)"},
            {"--force", "replace the file if it exists"},
            {"--format NAME",
             "lists (default), as dump prints them; values, one per line; raw, u32, u64 or npy"},
            {"--list N", "only this list, counted from 1"},
            {0}},
    .least_operands = 1,
    .most_operands = 1,
    .run = unpack,
};
