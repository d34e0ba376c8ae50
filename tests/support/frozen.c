#include "tests/support/frozen.h"

#include "common/memory.h"
#include "tests/support/check.h"
#include "tests/support/lists.h"

/* Finds the next line whose first word is `name` or starts with "name:". Sets `first_word` and returns the
 * rest of the line, both valid until the next call. Returns NULL at the end of the file. */
static char *next_line_of(FILE *file, const char *name, char **first_word) {
    static char line[1 << 16];
    while (fgets(line, sizeof line, file)) {
        char *rest = line;
        line[strcspn(line, "\n")] = '\0';
        *first_word = strsep(&rest, " ");
        if (rest && bf_spec_has_name(*first_word, name)) return rest;
    }
    return NULL;
}

static FILE *open_frozen(const char *name) {
    char *path = format_text("%s/tests/frozen/%s", SOURCE_FOLDER, name);
    FILE *file = fopen(path, "r");
    if (!file) fail_msg("cannot read %s", path);
    free(path);
    return file;
}

static void *frozen_list(const char *name, bf_shape *shape) {
    FILE *file = open_frozen("lists.txt");
    char *word, *rest = next_line_of(file, name, &word);
    fclose(file);
    if (!rest) fail_msg("no frozen list %s", name);
    shape->width = (unsigned)strtoul(rest, &rest, 10);
    shape->strict = strtoul(rest, &rest, 10);
    return parse_list(rest, shape->width, &shape->count);
}

/* Checks one line of streams.txt. `rest` is the line after the spec: the name of a list, and its stream in
 * hexadecimal. Returns the list's width. */
static unsigned check_stream(const bf_method *method, const char *spec, char *rest) {
    const char *name = say("%s", spec), *list = say("%s", strsep(&rest, " "));
    size_t size = rest ? strlen(rest) / 2 : 0, written;
    uint8_t *stream = allocate(size, 1);
    for (size_t i = 0; i < size; i++)
        stream[i] = (uint8_t)strtoul((char[]){rest[2 * i], rest[2 * i + 1], 0}, NULL, 16);

    bf_shape shape;
    bf_codec codec;
    void *values = frozen_list(list, &shape), *decoded = allocate(shape.count, sizeof(uint64_t));
    assert_int_equal(bf_configure(&codec, method, name).kind, SPEC_OK);
    for (size_t set = 0; (codec.kernels = bf_kernels_at(set)); set++) {
        size_t value_bytes = shape.count * value_size(is_wide(shape.width));
        if (bf_decode(&codec, shape, stream, size, memset(decoded, 0, value_bytes)) != BF_OK ||
            memcmp(decoded, values, value_bytes) != 0)
            fail_msg("%s on %s no longer decodes its frozen stream of %s", name, codec.kernels->name, list);
        if (!method->has_stable_bytes) continue;
        uint8_t *fresh = encode_list(&codec, shape, values, &written);
        if (written != size || memcmp(fresh, stream, size) != 0)
            fail_msg("%s on %s no longer writes its frozen stream of %s", name, codec.kernels->name, list);
        free(fresh);
    }
    free(stream);
    free(values);
    free(decoded);
    return shape.width;
}

void check_frozen_streams(const bf_method *method) {
    FILE *file = open_frozen("streams.txt");
    bool has_32 = false, has_64 = false;
    for (char *spec, *rest; (rest = next_line_of(file, method->name, &spec));) {
        unsigned width = check_stream(method, spec, rest);
        has_32 |= width == 32;
        has_64 |= width == 64;
    }
    fclose(file);
    if (!has_32 || (!has_64 && !method->limit))
        fail_msg("%s has no frozen streams; add them with scripts/freeze", method->name);
}
