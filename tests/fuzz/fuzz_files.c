/* Fuzzes every file reader and unpack function. The first two bytes choose the format and the options. Any
 * input that is accepted must give a valid dataset. */
#include "common/memory.h"
#include "datasets/readers/read.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    forget_earlier_messages();
    static const char *const columns[] = {NULL, "id", "1", "2"};
    set_usable_memory(32 << 20); /* a range or a run of a few bytes can expand to any number of values */
    fuzz_input in = {bytes, size};
    unsigned format = next_byte(&in), options = next_byte(&in);
    read_options chosen = {.width = options >> 4 < 8 ? 0 : 8 * (options >> 4) - 56,
                           .format = format_at(format),
                           .column = columns[options % 4],
                           .group_by = columns[options / 4 % 4]};
    dataset data;
    read_account account;
    bool ok = read_dataset_from("input", in.at, in.size, &chosen, &data, &account);
    if (!ok) return 0;

    require(data.count > 0 && data.ends[data.list_count - 1] == data.count, "the lists cover the values");
    for (size_t list = 0; list < data.list_count && !has_hashes(&data); list++)
        require(bf_list_is_valid(bf_kernels_at(0),
                                 (bf_shape){list_length(&data, list), data.width, data.strict},
                                 list_values(&data, list)),
                "each list fits its shape");
    dataset_free(&data);
    return 0;
}
