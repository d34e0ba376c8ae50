/* The table of suites. */
#include "datasets/suites.h"

#include "common/integers.h"
#include "common/suggest.h"

/* Each dataset has 2^19 values. With fewer, the branch predictor would memorise the data during timing. */
static const suite_entry standard[] = {
    {.spec = "random:width=32,lists=8", .title = "random 32-bit ids"},
    {.spec = "random:width=64,lists=8", .title = "random 64-bit ids"},
    {.spec = "sparse:lists=8", .title = "sparse sets", .has_queries = true},
    {.spec = "dense:lists=8", .title = "dense sets", .has_queries = true},
    {.spec = "clustered:lists=8", .title = "clustered sets", .has_queries = true},
    {.spec = "runs:lists=8", .title = "runs of values"},
    {.spec = "timestamps:lists=8", .title = "bursty timestamps"},
    {.spec = "sparse:n=16,lists=32768", .title = "short sparse lists"},
    {.spec = "ticks:lists=8", .title = "clock ticks"},
    {.spec = "snowflake:lists=8", .title = "Snowflake ids"},
    {0},
};

#define DENSITY(width) \
    { .spec = "random:n=4096,width=" #width ",lists=4", .sweep = "density" }
#define LENGTH(n, lists) \
    { .spec = "random:n=" #n ",width=32,lists=" #lists, .sweep = "length" }
#define LEAF(size) "vtenc:root=0,skip=1,leaf=" #size
#define BITS(bits) "bucket:bits=" #bits

static const char *const leaf_sizes[] = {LEAF(1),  LEAF(2),   LEAF(4),   LEAF(8),    LEAF(16), LEAF(32),
                                         LEAF(64), LEAF(128), LEAF(256), LEAF(1024), NULL};
static const char *const bucket_bits[] = {BITS(1),  BITS(4),  BITS(8),  BITS(10), BITS(12),
                                          BITS(13), BITS(14), BITS(15), BITS(16), NULL};

/* The sweeps of a parameter use another seed, so that they share no result with the standard suite. */
static const suite_entry sweeps[] = {
    DENSITY(13),
    DENSITY(14),
    DENSITY(15),
    DENSITY(16),
    DENSITY(17),
    DENSITY(18),
    DENSITY(19),
    DENSITY(20),
    DENSITY(22),
    DENSITY(24),
    DENSITY(26),
    DENSITY(28),
    DENSITY(30),
    DENSITY(32),
    LENGTH(1, 1024),
    LENGTH(4, 512),
    LENGTH(16, 256),
    LENGTH(64, 64),
    LENGTH(256, 16),
    LENGTH(1024, 8),
    LENGTH(4096, 2),
    LENGTH(16384, 1),
    LENGTH(65536, 1),
    LENGTH(262144, 1),
    LENGTH(1048576, 1),
    {.spec = "sparse:lists=8,seed=2", .title = "sparse sets", .sweep = "vtenc:leaf", .codecs = leaf_sizes},
    {.spec = "random:lists=8,seed=2",
     .title = "random 64-bit ids",
     .sweep = "bucket:bits",
     .codecs = bucket_bits},
    {0},
};

static const suite suites[] = {
    {"standard", "each generator with 8 lists, and many short lists", standard},
    {"sweeps", "size against density and list length; vtenc:leaf and bucket:bits", sweeps},
};

const suite *suite_at(size_t index) {
    return index < COUNT_OF(suites) ? &suites[index] : NULL;
}

static const char *suite_name(const void *table, size_t index) {
    (void)table;
    return suite_at(index) ? suites[index].name : NULL;
}

const suite *find_suite(const char *name) {
    size_t index;
    return find_name("suite", name, strlen(name), suite_name, NULL, &index) ? &suites[index] : NULL;
}
