/* Usage: lookup FILE.bf VALUE
 * Looks for a value in the first list of a searchable .bf file, without decoding the list. */
#include <bitfloor.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static bf_status look_up(bf_reader *reader, uint64_t wanted) {
    bf_view view;
    size_t length, index;
    uint64_t found;
    bf_status status = bf_list_length(reader, 0, &length);
    if (status == BF_OK) status = bf_view_list(reader, 0, &view);
    if (status == BF_OK) status = bf_seek(&view, wanted, &index, &found);
    if (status != BF_OK) return status;
    if (index == length)
        printf("all %zu values are smaller\n", length);
    else
        printf("the first value from %" PRIu64 " on is %" PRIu64 ", at index %zu\n", wanted, found, index);
    return BF_OK;
}

int main(int count, char **arguments) {
    if (count != 3) {
        fputs("usage: lookup FILE.bf VALUE\n", stderr);
        return 1;
    }
    bf_reader *reader;
    bf_error error;
    if (bf_reader_map_ex(arguments[1], &reader, &error) != BF_OK) {
        fprintf(stderr, "%s: %s\n", arguments[1], error.message);
        return 1;
    }
    bf_status status = look_up(reader, strtoull(arguments[2], NULL, 10));
    if (status != BF_OK) fprintf(stderr, "cannot search %s: %s\n", arguments[1], bf_status_text(status));
    bf_reader_close(reader);
    return status != BF_OK;
}
