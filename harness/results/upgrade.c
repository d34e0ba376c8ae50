/* The tables here record the codecs, generators and suites of version 1.1. They never change: newer codecs
 * and datasets describe themselves in their rows. */
#include "harness/results/upgrade.h"

#include "common/integers.h"
#include "common/spec.h"
#include "common/text.h"

static const struct {
    const char *family, *names[7];
} families[] = {
    {FAMILY_NAME_BITS, {"unary", "gamma", "delta", "simple", "rice", "golomb"}},
    {FAMILY_NAME_BYTES, {"souris", "copy", "varint", "streamvbyte"}},
    {FAMILY_NAME_BLOCKS, {"bitpack", "pfor", "simple8b"}},
    {FAMILY_NAME_PARTITIONS, {"bucket", "vtenc", "eliasfano", "pef", "interpolative", "seekpack"}},
    {FAMILY_NAME_ADAPTIVE, {"ricepack", "gapmix", "gapfit", "gapmix2"}},
    {FAMILY_NAME_BASELINE, {"lzma", "zstd", "roaring"}},
};

static const struct {
    const char *spec, *title, *role;
} specs[] = {
    {"copy", "", ROLE_REFERENCE},
    {"varint", "", ROLE_WELL_KNOWN},
    {"streamvbyte", "", ROLE_WELL_KNOWN},
    {"bitpack", "", ROLE_WELL_KNOWN " " ROLE_HEADLINE},
    {"ricepack", "", ROLE_HEADLINE},
    {"gapfit", "", ROLE_HEADLINE},
    {"gapmix2", "", ROLE_HEADLINE},
    {"pfor", "", ROLE_WELL_KNOWN},
    {"eliasfano", "", ROLE_WELL_KNOWN},
    {"interpolative", "", ROLE_WELL_KNOWN},
    {"roaring", "", ROLE_WELL_KNOWN},
    {"lzma:gaps=1", "lzma on gaps", ROLE_WELL_KNOWN},
    {"zstd:gaps=1", "zstd on gaps", ROLE_WELL_KNOWN},
    {"vtenc:root=0,skip=1,leaf=1", "vtenc, small", ""},
    {"vtenc:root=0,skip=1,leaf=256", "vtenc, fast", ""},
    {"eliasfano:select=1", "eliasfano with select", ROLE_SEARCH},
    {"bitpack:index=128", "", ROLE_SEARCH},
    {"pfor:index=128", "", ROLE_SEARCH},
    {"ricepack:index=128", "", ROLE_SEARCH},
    {"varint:index=64", "", ROLE_SEARCH},
    {"interpolative:index=64", "", ROLE_SEARCH},
};

/* Each generator, with the checksum of what it generates without parameters. */
static const char *const generators[][2] = {
    {"random", "x26e2b5e53ca8bb3b"}, {"sparse", "xda0e88c6fbc1bbea"},
    {"dense", "xce4f348ac8970ab4"},  {"clustered", "xe5402b82e06cea19"},
    {"runs", "x878d011763d68e5d"},   {"timestamps", "xacf326aca168ed3a"},
    {"ticks", "x88133cec8e387b05"},  {"snowflake", "xf8ca35bae294697e"},
};

static const char *const dataset_titles[][2] = {
    {"random:width=32,lists=8", "random 32-bit ids"},
    {"random:width=64,lists=8", "random 64-bit ids"},
    {"random:lists=8,seed=2", "random 64-bit ids"},
    {"sparse:lists=8", "sparse sets"},
    {"sparse:lists=8,seed=2", "sparse sets"},
    {"sparse:n=16,lists=32768", "short sparse lists"},
    {"dense:lists=8", "dense sets"},
    {"clustered:lists=8", "clustered sets"},
    {"runs:lists=8", "runs of values"},
    {"timestamps:lists=8", "bursty timestamps"},
    {"ticks:lists=8", "clock ticks"},
    {"snowflake:lists=8", "Snowflake ids"},
};

static const char *family_of_spec(const char *spec) {
    for (size_t i = 0; i < COUNT_OF(families); i++)
        for (const char *const *name = families[i].names; *name; name++)
            if (bf_spec_has_name(spec, *name)) return families[i].family;
    return FAMILY_NAME_PLUGIN;
}

/* A file may well be named "timestamps", so a bare generator name counts only with that generator's checksum.
 * A spec with parameters, such as "sparse:lists=8", is all the evidence that an old row has. */
static bool was_generated(const dataset_record *data) {
    for (size_t i = 0; i < COUNT_OF(generators); i++)
        if (bf_spec_has_name(data->name, generators[i][0]))
            return strchr(data->name, '=') || strcmp(data->checksum, generators[i][1]) == 0;
    return false;
}

static void describe_dataset(dataset_record *data) {
    data->source = was_generated(data) ? SOURCE_GENERATOR : SOURCE_FILE;
    for (size_t i = 0; i < COUNT_OF(dataset_titles); i++)
        if (strcmp(data->name, dataset_titles[i][0]) == 0) data->title = dataset_titles[i][1];
}

static void describe_codec(result *row) {
    const char *index = strstr(row->codec, ":index=");
    if (index && !strchr(index, ','))
        row->codec_title =
            say("%.*s in blocks of %s", (int)(index - row->codec), row->codec, index + strlen(":index="));
    for (size_t i = 0; i < COUNT_OF(specs); i++) {
        if (strcmp(row->codec, specs[i].spec) != 0) continue;
        row->role = specs[i].role;
        if (*specs[i].title) row->codec_title = specs[i].title;
    }
}

void upgrade_row(row_draft *draft) {
    if (!*draft->measured.family) draft->measured.family = family_of_spec(draft->measured.codec);
    if (!*draft->dataset.order && reports_lost_order(draft->dataset.assumptions))
        draft->dataset.order = ORDER_SORTED;
    if (!*draft->dataset.source) {
        describe_dataset(&draft->dataset);
        describe_codec(&draft->measured);
    }
    /* roaring is the only such baseline that is older than the role. */
    result *row = &draft->measured;
    if (is_baseline(row) && bf_spec_has_name(row->codec, "roaring") && !has_role(row, ROLE_SIZE_ONLY))
        row->role = say("%s%s%s", row->role, *row->role ? " " : "", ROLE_SIZE_ONLY);
}
