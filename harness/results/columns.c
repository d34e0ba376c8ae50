#include "harness/results/columns.h"

#include <inttypes.h>
#include <math.h>

#include "common/integers.h"

#define AT(member) .offset = offsetof(cell, member)

static const column columns[] = {
    {"dataset", TEXT, ALWAYS, AT(dataset)},
    {"codec", TEXT, ALWAYS, AT(codec)},
    {"status", STATUS, ALWAYS, AT(status)},
    {"reason", TEXT, ALWAYS, AT(reason)},
    {"lists", INTEGER, ALWAYS, AT(lists)},
    {"count", INTEGER, ALWAYS, AT(count)},
    {"width", INTEGER, ALWAYS, AT(width)},
    {"raw_bytes", INTEGER, ALWAYS, AT(raw_bytes)},
    {"bytes", INTEGER, WHEN_OK, AT(bytes)},
    {"ratio", DERIVED, WHEN_OK, .derive = ratio_of, .decimals = 6},
    {"bits_per_int", DERIVED, WHEN_OK, .derive = bits_per_value, .decimals = 6},
    {"bound_bits", REAL, ALWAYS, AT(bound_bits), .decimals = 3},
    {"range_bound_bits", REAL, ALWAYS, AT(range_bound_bits), .decimals = 3},
    {"encode_mints", REAL, WHEN_TIMED, AT(timed.encode.mints), .decimals = 4},
    {"decode_mints", REAL, WHEN_TIMED, AT(timed.decode.mints), .decimals = 4},
    {"encode_spread", REAL, WHEN_TIMED, AT(timed.encode.spread), .decimals = 4},
    {"decode_spread", REAL, WHEN_TIMED, AT(timed.decode.spread), .decimals = 4},
    {"isa", TEXT, ALWAYS, AT(isa)},
    {"timed_count", INTEGER, WHEN_TIMED, AT(timed.count)},
    {"family", TEXT, ALWAYS, AT(family)},
    {"checksum", TEXT, ALWAYS, AT(checksum)},
};

const column *column_at(size_t index) {
    return index < COUNT_OF(columns) ? &columns[index] : NULL;
}

/* A small bound gets more decimals, so that all keep 11 digits. */
static phrase real_text(double value, const column *kind) {
    if (!isfinite(value)) return (phrase){""};
    bool is_bound = kind->presence == ALWAYS && value > 0;
    return say("%.*f", is_bound ? MAX(kind->decimals, 10 - (int)log10(value)) : kind->decimals, value);
}

const char *entry_text(const cell *one, const column *kind, phrase *scratch) {
    if ((kind->presence == WHEN_OK && !is_ok(one)) || (kind->presence == WHEN_TIMED && !is_timed(one)))
        return "";
    const void *member = (const char *)one + kind->offset;
    switch (kind->type) {
    case TEXT: return *(char *const *)member;
    case STATUS: return status_names[one->status];
    case INTEGER: *scratch = say("%" PRIu64, *(const uint64_t *)member); break;
    case REAL: *scratch = real_text(*(const double *)member, kind); break;
    case DERIVED: *scratch = real_text(kind->derive(one), kind); break;
    }
    return scratch->text;
}
