/* Writes a .bf file and reads it back. The input chooses the codec, the kind of values, the size of a chunk,
 * the lists, and the parts in which the writer gets them. If the codec accepts any order, the input may make
 * the lists columns. */
#include <inttypes.h>
#include <stdio.h>

#include "codecs/container/writer.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/files.h"

enum { MOST_VALUES = 1500, MOST_LISTS = 600, LARGEST_ITEM = 32 };

typedef struct {
    char spec[BF_MAX_SPEC_LENGTH + 1];
    const bf_method *method;
    bf_kind kind;
    unsigned flags; /* 0 or BF_KEEP_ORDER */
    unsigned chunk_bits;
    size_t lists, values;
    size_t starts[MOST_LISTS + 1];
    size_t part_lengths[MOST_LISTS]; /* 0 for a list that is given whole */
    uint64_t keys[MOST_VALUES];      /* as a view returns them */
    uint64_t items[MOST_VALUES * LARGEST_ITEM / sizeof(uint64_t)];
} file_plan;

static uint8_t *item_at(file_plan *plan, size_t index) {
    return (uint8_t *)plan->items + index * kind_value_size(plan->kind);
}

/* ---- Planning ---- */

static void add_setting(file_plan *plan, const char *name, uint64_t value) {
    size_t length = strlen(plan->spec);
    snprintf(plan->spec + length, sizeof plan->spec - length, "%c%s=%" PRIu64,
             strchr(plan->spec, ':') ? ',' : ':', name, value);
}

/* The second byte has a bit for each parameter that is not left at its default. */
static void choose_codec(fuzz_input *in, file_plan *plan) {
    size_t index = next_byte(in) % 64;
    while (!bf_method_at(index)) index /= 2;
    plan->method = bf_method_at(index);
    snprintf(plan->spec, sizeof plan->spec, "%s", plan->method->name);
    unsigned changed = next_byte(in), block = next_byte(in);
    for (size_t i = 0; i < bf_parameter_count(plan->method->parameters); i++) {
        const bf_parameter *parameter = &plan->method->parameters[i];
        if (changed >> i & 1)
            add_setting(plan, parameter->name,
                        parameter->least +
                            next_byte(in) % (MIN(parameter->most - parameter->least, 255) + 1));
    }
    if (block >= 128) add_setting(plan, "index", UINT64_C(16) << block % 9);
}

static void choose_kind(fuzz_input *in, const bf_codec *codec, file_plan *plan) {
    static const unsigned hash_widths[] = {128, 160, 256};
    unsigned width = next_byte(in), flags = next_byte(in), chunk = next_byte(in);
    plan->kind.width = width >= 224 ? hash_widths[width % 3] : width % 64 + 1;
    plan->flags = flags & 12 && bf_accepts_any_order(codec) ? BF_KEEP_ORDER : 0;
    plan->kind.strict = flags & 1 && !plan->flags;
    plan->kind.is_signed = flags & 2 && !kind_is_hash(plan->kind);
    plan->chunk_bits = chunk >= 224 ? FILE_MAX_CHUNK_BITS : FILE_MIN_CHUNK_BITS + chunk % 6;
}

/* The other bytes of a hash hold its index, so hashes ascend even where their keys repeat. */
static void add_value(file_plan *plan, uint64_t key) {
    size_t index = plan->values++, value_bytes = kind_value_size(plan->kind);
    plan->keys[index] = key;
    if (kind_is_hash(plan->kind)) {
        uint8_t *hash = memset(item_at(plan, index), (int)(key % 251), value_bytes);
        store_be64(hash, key);
        store_be64(hash + value_bytes - sizeof(uint64_t), index);
    } else {
        set_value(plan->items, index, key - kind_offset(plan->kind), is_wide(plan->kind.width));
    }
}

/* Every three bytes of input give a gap and its number of repetitions, and 0 repetitions end the list. With
 * gaps of 0 a strict list is a full run, for which some codecs write an empty stream. In a column, sums wrap
 * around and bit 7 of a scale negates the gap. */
static void add_list(fuzz_input *in, file_plan *plan) {
    bf_shape keys = shape_of_keys(plan->kind, 0);
    uint64_t top = top_of(keys.width), next = 0;
    bool is_full = false;
    for (unsigned times = 1; times > 0;) {
        unsigned scale = next_byte(in), digits = next_byte(in);
        uint64_t gap = ((uint64_t)digits << scale % 64) - (scale >> 6 & (digits > 0));
        times = next_byte(in);
        for (unsigned i = 0; i < times && !is_full && plan->values < MOST_VALUES; i++) {
            next = plan->flags ? (next + (scale >= 128 ? -gap : gap)) & top : next + MIN(gap, top - next);
            add_value(plan, next);
            is_full = keys.strict && next++ == top;
        }
    }
    plan->part_lengths[plan->lists++] = next_byte(in);
    plan->starts[plan->lists] = plan->values;
}

/* ---- Writing and reading ---- */

static bf_status open_writer(const file_plan *plan, memory_file *file, bf_writer **writer) {
    if (plan->chunk_bits == FILE_MAX_CHUNK_BITS && !plan->flags)
        return bf_writer_open(plan->spec, plan->kind, to_memory, file, writer);
    bf_writer_options options = {.spec = plan->spec,
                                 .kind = plan->kind,
                                 .sink = to_memory,
                                 .context = file,
                                 .chunk_length = (size_t)1 << plan->chunk_bits,
                                 .flags = plan->flags};
    return bf_writer_open_ex(&options, writer, NULL);
}

static bf_status write_file(file_plan *plan, memory_file *file) {
    bf_writer *writer;
    bf_status status = open_writer(plan, file, &writer);
    if (status != BF_OK) return status;
    for (size_t list = 0; list < plan->lists; list++) {
        size_t at = plan->starts[list], end = plan->starts[list + 1], part = plan->part_lengths[list];
        for (; part > 0 && part <= end - at; at += part) bf_write_part(writer, item_at(plan, at), part);
        bf_write_list(writer, item_at(plan, at), end - at);
    }
    return bf_writer_finish(writer);
}

static void check_view(file_plan *plan, bf_reader *reader, size_t list) {
    const uint64_t *keys = plan->keys + plan->starts[list];
    size_t length = plan->starts[list + 1] - plan->starts[list], index;
    bf_view list_view;
    bf_status status = bf_view_list(reader, list, &list_view);
    if (status == BF_UNSUPPORTED) return;
    require(status == BF_OK && !plan->flags, "a searchable list gives a view, and a column gives none");
    for (size_t at = 0; at < length; at += 1 + length / 7) {
        uint64_t value;
        require(bf_get(&list_view, at, &value) == BF_OK && value == keys[at], "a view holds the keys");
        require(bf_seek(&list_view, keys[at], &index, &value) == BF_OK && value == keys[at] && index <= at &&
                    keys[index] == value && (index == 0 || keys[index - 1] < value),
                "a seek finds the first of equal keys");
    }
}

static void check_list(file_plan *plan, bf_reader *reader, size_t list) {
    size_t start = plan->starts[list], length = plan->starts[list + 1] - start,
           value_bytes = kind_value_size(plan->kind), count;
    uint8_t *found = allocate(length, value_bytes);
    require(bf_read_list(reader, list, found, length, &count) == BF_OK && count == length &&
                memcmp(found, item_at(plan, start), length * value_bytes) == 0,
            "a list comes back");
    for (size_t first = 0, part_length; first < length; first += part_length) {
        part_length = MIN(length - first, 1 + first / 2 + plan->part_lengths[list]);
        require(bf_read_part(reader, list, first, part_length, found) == BF_OK &&
                    memcmp(found, item_at(plan, start + first), part_length * value_bytes) == 0,
                "a part of a list comes back");
    }
    free(found);
    check_view(plan, reader, list);
}

static void check_file(file_plan *plan, memory_file file) {
    bf_reader *reader;
    require(bf_reader_open(file.bytes, file.size, &reader) == BF_OK, "a file that was written opens");
    bf_contents contents = bf_reader_contents(reader);
    require(contents.lists == plan->lists && contents.values == plan->values &&
                contents.kind.width == plan->kind.width && contents.kind.strict == plan->kind.strict &&
                contents.kind.is_signed == plan->kind.is_signed && strcmp(contents.codec, plan->spec) == 0 &&
                bf_reader_flags(reader) == plan->flags,
            "a file says what it holds");
    for (size_t list = plan->lists; list-- > 0;) check_list(plan, reader, list);
    require(bf_reader_check(reader) == BF_OK, "a file that was written passes its check");
    bf_reader_close(reader);
}

/* bf_write_lists must give the bytes that the lists gave one by one. */
static void check_writing_at_once(const file_plan *plan, memory_file expected) {
    memory_file file = {0};
    bf_lists lists = {plan->kind, plan->flags, .list_count = plan->lists, .ends = plan->starts + 1,
                      .values = plan->items};
    bf_writer *writer;
    open_writer(plan, &file, &writer);
    bf_write_lists(writer, &lists, NULL);
    require(bf_writer_finish(writer) == BF_OK && file.size == expected.size &&
                memcmp(file.bytes, expected.bytes, file.size) == 0,
            "writing all lists at once gives the same bytes");
    free(file.bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static file_plan plan;
    fuzz_input in = {bytes, size};
    choose_codec(&in, &plan);
    bf_codec codec;
    if (!bf_configure_by_name(&codec, plan.spec)) return 0;
    choose_kind(&in, &codec, &plan);
    plan.lists = plan.values = 0;
    while (in.size > 0 && plan.lists < MOST_LISTS) add_list(&in, &plan);

    memory_file file = {0};
    bf_status status = write_file(&plan, &file);
    require(status == BF_OK || (status == BF_UNSUPPORTED && plan.method->limit),
            "valid lists are written, unless they exceed a limit of the codec");
    if (status == BF_OK) {
        check_file(&plan, file);
        check_writing_at_once(&plan, file);
    }
    free(file.bytes);
    return 0;
}
