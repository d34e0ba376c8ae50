/* Packs a dataset with libbitfloor, and checks that it comes back. */
#include "harness/packing/packer.h"

#include <stdio.h>

#include "common/memory.h"
#include "common/message.h"
#include "harness/analysis/analysis.h"
#include "harness/packing/executor.h"
#include "harness/packing/unpacker.h"

/* Returns true if the library succeeded, and otherwise fails with its reason. The only sink here is in
 * memory, so a sink that fails is a lack of memory too. */
static bool accept_packing(const bf_error *error) {
    if (error->cause == BF_CAUSE_NO_MEMORY || error->cause == BF_CAUSE_SINK_FAILED) out_of_memory();
    return error->cause == BF_CAUSE_NONE || fail("cannot pack the data: %s", error->message);
}

bool choose_packing_codec(const dataset *data, bf_aim aim, const char **spec) {
    bf_lists lists = dataset_as_lists(data);
    executor_options options = {0};
    bf_executor executor = executor_on_all_cores(&options);
    bf_choice choice;
    bf_error error;
    bf_choose_codec(&lists, aim, &executor, &choice, &error);
    *spec = say("%s", choice.spec);
    return accept_packing(&error);
}

/* The library's own message would number the list from 0, so this one is composed from the parts. */
static bool fail_for_limit(const char *spec, size_t list) {
    bf_codec *codec;
    bf_codec_info info;
    if (bf_open(spec, &codec) != BF_OK) out_of_memory();
    bf_codec_describe(codec, &info);
    bf_close(codec);
    return fail("%s cannot encode list %s: %s; choose another --codec", info.name, exactly(list + 1),
                info.limit);
}

bool pack_dataset(const dataset *data, const char *spec, const char *name, packed_bytes *packed) {
    FILE *file = open_memstream(&packed->bytes, &packed->size);
    if (!file) out_of_memory();
    bf_lists lists = dataset_as_lists(data);
    bf_writer_options settings = {.spec = spec,
                                  .kind = lists.kind,
                                  .sink = bf_to_stdio,
                                  .context = file,
                                  .flags = lists.flags & BF_KEEP_ORDER};
    executor_options options = {"packing", name, NULL};
    bf_executor executor = executor_on_all_cores(&options);
    bf_writer *writer;
    bf_error error;
    if (bf_writer_open_ex(&settings, &writer, &error) == BF_OK) {
        bf_write_lists(writer, &lists, &executor);
        bf_writer_finish_ex(writer, &error);
    }
    if (fclose(file) != 0) out_of_memory();
    return error.cause == BF_CAUSE_FORMAT_LIMIT ? fail_for_limit(spec, error.list) : accept_packing(&error);
}

/* ---- Verifying ---- */

/* Returns whether signed values, with their offset added, differ from a dataset's anywhere. */
BF_INLINE bool signed_values_differ(const void *decoded, const void *original, size_t count, uint64_t offset,
                                    bool wide) {
    uint64_t differences = 0;
    for (size_t i = 0; i < count; i++)
        differences |= (value_at(decoded, i, wide) + offset) ^ value_at(original, i, wide);
    return (wide ? differences : (uint32_t)differences) != 0;
}

/* Returns 1 if a decoded group differs from the dataset, and otherwise 0. */
static size_t compare_group(void *context, decoded_group *decoded) {
    const dataset *data = context;
    size_t count = decoded->group.values;
    if (count == 0) return 0;
    const void *original = values_from(data, decoded->group.start.offset);
    if (!data->is_signed) return memcmp(decoded->values, original, bytes_for(data, count)) != 0;
    uint64_t offset = UINT64_C(1) << (data->width - 1);
    return is_wide(data->width) ? signed_values_differ(decoded->values, original, count, offset, true)
                                : signed_values_differ(decoded->values, original, count, offset, false);
}

static bool accept_comparison(void *context, const decoded_group *decoded, size_t differs) {
    (void)context;
    return !differs || fail("the values differ in list %zu or a later one", decoded->group.start.list + 1);
}

static bool have_equal_outlines(const dataset *a, const dataset *b) {
    return a->width == b->width && a->is_signed == b->is_signed && a->keeps_order == b->keeps_order &&
           a->list_count == b->list_count &&
           (a->list_count == 0 || memcmp(a->ends, b->ends, a->list_count * sizeof *a->ends) == 0);
}

bool verify_packed(const dataset *data, packed_bytes packed, const char *name) {
    packed_file file;
    bool ok =
        open_packed_bytes(name, packed.bytes, packed.size, &file) &&
        (have_equal_outlines(&file.outline, data) ||
         fail("the lists differ in their number, lengths or type")) &&
        unpack_groups(&file, "checking", (group_consumer){(void *)data, compare_group, accept_comparison});
    close_packed(&file);
    return ok ||
           fail("the round trip failed, so nothing was written; this is a bug in bitfloor: %s", failure());
}
