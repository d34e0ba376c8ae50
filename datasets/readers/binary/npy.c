/* NumPy's .npy: a magic string, a version, and a Python dictionary that describes the array after it. A
 * vector is one list; of a matrix, each row is. */
#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "datasets/readers/binary/arrays.h"

typedef struct {
    element kind;
    uint64_t rows, columns;
} array_header;

/* The text after "'key':" and any blanks, or "". */
static const char *entry_of(const char *dictionary, const char *key) {
    const char *at = strstr(dictionary, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static bool parse_type(const char *type, element *kind) {
    if (strlen(type) < 5 || !strchr("<>|=", type[1]) || !strchr("iu", type[2]) || !strchr("1248", type[3]) ||
        type[4] != type[0])
        return fail("its type is %s, not an integer; save it after astype('int64')",
                    excerpt(type, strcspn(type, ",")));
    *kind = (element){(size_t)(type[3] - '0'), type[2] == 'i', type[1] == '>'};
    return true;
}

/* Axes of length 1 do not count. Only the last of the others runs along a list. */
static bool parse_shape(const char *shape, bool column_major, array_header *header) {
    if (*shape++ != '(') return fail("its header is damaged: there is no shape");
    header->rows = header->columns = 1;
    while (*(shape += strspn(shape, ", L")) != ')') {
        size_t digits = strspn(shape, "0123456789");
        uint64_t length;
        if (!bf_parse_decimal(shape, digits, &length) ||
            (length != 1 && __builtin_mul_overflow(header->rows, header->columns, &header->rows)))
            return fail("its header is damaged: the shape cannot be read");
        if (length != 1) header->columns = length;
        shape += digits;
    }
    return !column_major || header->rows <= 1 || header->columns == 0 ||
           fail("it is a matrix in Fortran order; save it after ascontiguousarray()");
}

static bool read_header(source *in, array_header *header) {
    enum { VERSION = 6, LENGTH = 8 };
    if (!source_has(in, 0, "\x93NUMPY", 6) || available(in) < LENGTH + 4)
        return fail("it is cut short, or no NumPy file; check --format");
    size_t length_size = in->at[VERSION] == 1 ? 2 : 4, start = LENGTH + length_size,
           length = load_le_upto(in->at + LENGTH, length_size);
    if (start + length > MAX_LINE_BYTES || !source_want(in, start + length) || available(in) < start + length)
        return !in->broken && fail("its header is damaged or cut short");
    char *dictionary = format_text("%.*s", (int)length, (const char *)in->at + start);
    in->at += start + length;
    bool ok =
        parse_type(entry_of(dictionary, "descr"), &header->kind) &&
        parse_shape(entry_of(dictionary, "shape"), *entry_of(dictionary, "fortran_order") == 'T', header);
    free(dictionary);
    return ok;
}

bool read_npy(reading *state, source *in) {
    array_header header;
    if (!read_header(in, &header)) return !in->broken && fail("%s: %s", in->name, failure());
    const char *type = say("%sint%zu", header.kind.is_signed ? "" : "u", 8 * header.kind.size);
    state->how = say("NumPy %s", type);
    if (!state->account.array_type) state->account.array_type = type;
    /* Empty rows take no bytes, so the file's size does not bound their number. */
    if (header.columns == 0 && !dataset_may_hold(0, 1, header.rows))
        return fail("%s: %s", in->name, failure());
    for (uint64_t row = 0; row < header.rows; row++)
        if (!read_array(state, in, header.kind, header.columns)) return false;
    return expect_end(in);
}
