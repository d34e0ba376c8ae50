#include "datasets/readers/stream/unpack.h"

#include "common/folders.h"

#define MAGIC(offset, bytes) offset, bytes, sizeof(bytes) - 1

static const packing packings[] = {
    {"gzip", ".gz", MAGIC(0, "\x1F\x8B\x08"), unpack_gzip},
    {"xz", ".xz", MAGIC(0, "\3757zXZ\0"), unpack_xz},
    {"zstd", ".zst", MAGIC(0, "\x28\xB5\x2F\xFD"), unpack_zstd},
    {"zstd", ".zst", MAGIC(0, "\x50\x2A\x4D\x18\x04\0\0\0"), unpack_zstd}, /* pzstd's skippable frame */
    {"bzip2", ".bz2", MAGIC(4, "1AY&SY"), unpack_bzip2},
    {"bzip2", ".bz2", MAGIC(4, "\x17rE8P\x90"), unpack_bzip2}, /* an empty first stream */
    {"zip", NULL, MAGIC(0, "PK\3\4"), unpack_zip},
    {"tar", NULL, MAGIC(257, "ustar\0"), unpack_tar},
    {"tar", NULL, MAGIC(257, "ustar  \0"), unpack_tar},
};

const packing *packing_of(const source *in) {
    for (size_t i = 0; i < COUNT_OF(packings); i++)
        if (source_has(in, packings[i].offset, packings[i].magic, packings[i].magic_size))
            return &packings[i];
    return NULL;
}

size_t unpacked_name_length(const char *name) {
    for (size_t i = 0; i < COUNT_OF(packings); i++)
        if (packings[i].ending && ends_with(name, packings[i].ending))
            return strlen(name) - strlen(packings[i].ending);
    return strlen(name);
}

typedef struct {
    const packing *packed;
    bool has_content;
} attempt;

static bool note_content(void *context, source *content) {
    ((attempt *)context)->has_content = source_want(content, 1);
    content->ended = true; /* which spares the rest from being drained */
    return false;
}

static void ignore_link(void *context, const char *archive, const char *path) {
    (void)context, (void)archive, (void)path;
}

static bool try_unpacking(void *context, source *head) {
    return ((attempt *)context)->packed->unpack(head, (content_reader){note_content, ignore_link, context});
}

/* A zip is read from its end, so only a small one can be tried. */
bool starts_to_unpack(const packing *packed, source *in) {
    if (!source_want(in, MAX_LINE_BYTES) || (!packed->ending && !in->ended)) return true;
    attempt it = {packed, false};
    read_memory(in->name, in->at, available(in), try_unpacking, &it);
    return it.has_content;
}
