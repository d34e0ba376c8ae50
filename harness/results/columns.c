#include "harness/results/columns.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/suggest.h"

#define AT(member) .offset = offsetof(cell, member)
#define QUERY(name, way, member) \
    { name, REAL, WHEN_NOT_ZERO, AT(timed.queries[(way)-DIRECTIONS].member), .decimals = 6 }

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
    {"sweep", TEXT, ALWAYS, AT(sweep)},
    {"cpu", TEXT, ALWAYS, AT(cpu)},
    {"commit", TEXT, ALWAYS, AT(commit)},
    {"shard", INTEGER, WHEN_NOT_ZERO, AT(shard)},
    {"shards", INTEGER, WHEN_NOT_ZERO, AT(shards)},
    {"encode_memory", INTEGER, WHEN_NOT_ZERO, AT(memory[ENCODING])},
    {"decode_memory", INTEGER, WHEN_NOT_ZERO, AT(memory[DECODING])},
    {"timing", TEXT, ALWAYS, AT(timing)},
    {"library", TEXT, ALWAYS, AT(library)},
    {"bandwidth", REAL, WHEN_NOT_ZERO, AT(bandwidth), .decimals = 0},
    {"assumptions", TEXT, ALWAYS, AT(assumptions)},
    {"findings", TEXT, ALWAYS, AT(findings)},
    QUERY("get_ns", GETTING, nanoseconds),
    QUERY("seek_ns", SEEKING, nanoseconds),
    QUERY("intersect_ns", INTERSECTING, nanoseconds),
    QUERY("unite_ns", UNITING, nanoseconds),
    QUERY("get_spread", GETTING, spread),
    QUERY("seek_spread", SEEKING, spread),
    QUERY("intersect_spread", INTERSECTING, spread),
    QUERY("unite_spread", UNITING, spread),
    {"given_width", INTEGER, WHEN_NOT_ZERO, AT(given_width)},
};

const column *column_at(size_t index) {
    return index < COUNT_OF(columns) ? &columns[index] : NULL;
}

/* A small bound gets more decimals, so that all keep 11 digits. */
static const char *real_text(double value, const column *kind) {
    if (!isfinite(value)) return "";
    bool is_bound = kind->presence == ALWAYS && value > 0;
    return say("%.*f", is_bound ? MAX(kind->decimals, 10 - (int)log10(value)) : kind->decimals, value);
}

const char *entry_text(const cell *one, const column *kind, const char **scratch) {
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
    return kind->presence == WHEN_NOT_ZERO && strtod(*scratch, NULL) == 0 ? "" : *scratch;
}

const column *column_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        if (strcasecmp(columns[i].name, name) == 0) return &columns[i];
    return NULL;
}

/* Also takes what pandas makes of a column of integers with gaps: "459264.0". */
static bool parse_integer(const char *text, uint64_t *value) {
    size_t digits = strcspn(text, ".");
    return bf_parse_decimal(text, digits, value) && (!text[digits] || strcmp(text + digits, ".0") == 0);
}

static bool parse_real(const char *text, double *value) {
    char *end;
    *value = strtod(text, &end);
    return end != text && !*end && (*value == 0 || (*value > 1e-12 && *value < 1e18));
}

bool set_entry(cell *one, const column *kind, const char *text) {
    void *member = (char *)one + kind->offset;
    size_t index;
    switch (kind->type) {
    case TEXT:
        free(*(char **)member);
        make_printable(*(char **)member = format_text("%s", text));
        return strcmp(*(char **)member, text) == 0 ||
               fail("%s is '%s', which is not printable UTF-8; save the file as UTF-8", kind->name,
                    excerpt(text, strlen(text)));
    case STATUS:
        if (!find_name("status", text, strlen(text), name_in_array, status_names, &index)) return false;
        one->status = (cell_status)index;
        return true;
    case DERIVED: return true;
    default:
        return (kind->type == INTEGER ? parse_integer(text, member) : parse_real(text, member)) ||
               fail("%s is '%s', which is not a plain number; did a spreadsheet rewrite it?", kind->name,
                    excerpt(text, strlen(text)));
    }
}
