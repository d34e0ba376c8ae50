/* Fuzzes every file reader and unpack function. Any input that is accepted must give a valid dataset.
 *
 * An input starts with three bytes. The first chooses the format, and the second the width and two common
 * columns. The third is a set of the flags below. The arguments of those options follow in the order of the
 * flags, each on a line of its own, and the rest of the input is the file. */
#include "common/memory.h"
#include "datasets/readers/read.h"
#include "tests/fuzz/fuzz.h"

enum {
    HAS_COLUMN = 1,
    HAS_GROUP_BY = 2,
    HAS_EXTRACT = 4,
    HAS_TIME_FORMAT = 8,
    HAS_DECIMALS = 16,
    HAS_HEX = 32,
    HAS_ALL_COLUMNS = 64,
    HAS_SECOND_COLUMN = 128
};

/* Reads one line of the input as kept text. A zero byte also ends the line, as it ends an argument. */
static const char *next_argument(fuzz_input *in) {
    const char *start = (const char *)in->at;
    size_t length = 0;
    for (unsigned byte = next_byte(in); byte != '\n' && byte != 0; byte = next_byte(in)) length++;
    return keep_text(start, length);
}

/* Like the command line, this chooses at most one of --time-format, --decimals and --hex. */
static read_options next_options(fuzz_input *in, unsigned *chosen_flags) {
    static const char *const columns[] = {NULL, "id", "1", "2"};
    unsigned format = next_byte(in), options = next_byte(in), flags = next_byte(in);
    read_options chosen = {.width = options >> 4 < 8 ? 0 : 8 * (options >> 4) - 56,
                           .format = format_at(format)};
    chosen.column = flags & HAS_COLUMN ? next_argument(in) : columns[options % 4];
    chosen.group_by = flags & HAS_GROUP_BY ? next_argument(in) : columns[options / 4 % 4];
    if (flags & HAS_EXTRACT) chosen.extract = next_argument(in);
    if (flags & HAS_TIME_FORMAT)
        chosen.syntax.time_format = next_argument(in);
    else if (flags & HAS_DECIMALS)
        chosen.syntax = (cell_syntax){.has_decimals = true,
                                      .decimals = (unsigned)(strtoul(next_argument(in), NULL, 10) % 20)};
    else
        chosen.syntax.is_hex = flags & HAS_HEX;
    *chosen_flags = flags;
    return chosen;
}

static void check_and_free(dataset *data) {
    require(data->count > 0 && data->ends[data->list_count - 1] == data->count, "the lists cover the values");
    for (size_t list = 0; list < data->list_count && !has_hashes(data); list++)
        require(bf_list_is_valid(bf_kernels_at(0),
                                 (bf_shape){list_length(data, list), data->width, data->strict},
                                 list_values(data, list)),
                "each list fits its shape");
    dataset_free(data);
}

/* Reads all columns, or else the chosen column and a second one. */
static void read_several(fuzz_input in, const read_options *chosen, bool takes_all) {
    const char *names[] = {chosen->column ? chosen->column : "1", takes_all ? "" : next_argument(&in)};
    if (!takes_all && strcmp(names[0], names[1]) == 0) return;
    read_table table;
    if (!read_columns_from("input", in.at, in.size, chosen, (words){names, takes_all ? 0 : 2}, &table))
        return;
    require(takes_all ? table.count > 0 : table.count == 2 && table.left_out.count == 0,
            "a named column is never left out");
    for (size_t i = 0; i < table.count; i++) {
        require(table.items[i].account.column_name != NULL, "each column has a name");
        check_and_free(&table.items[i].data);
    }
    free(table.items);
    free(table.left_out.items);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    forget_earlier_messages();
    set_usable_memory(32 << 20); /* a range or a run of a few bytes can expand to any number of values */
    fuzz_input in = {bytes, size};
    unsigned flags;
    read_options chosen = next_options(&in, &flags);
    dataset data;
    read_account account;
    if (flags & (HAS_ALL_COLUMNS | HAS_SECOND_COLUMN))
        read_several(in, &chosen, flags & HAS_ALL_COLUMNS);
    else if (read_dataset_from("input", in.at, in.size, &chosen, &data, &account))
        check_and_free(&data);
    return 0;
}
