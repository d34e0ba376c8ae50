#include "datasets/readers/text.h"

#include <inttypes.h>

#include "common/message.h"
#include "common/spec.h"

enum { LONGEST_VALUE = 256 };

static bool separates(uint8_t byte) {
    return byte && strchr(", \t\r\n", byte);
}

bool read_text(source *in, collector *into) {
    for (uint64_t line = 1; source_want(in, LONGEST_VALUE);) {
        if (available(in) == 0) return open_values(into) == 0 || end_list(into);
        if (separates(*in->at)) {
            line += *in->at++ == '\n';
            continue;
        }
        size_t length = 0;
        while (length < available(in) && !separates(in->at[length])) length++;
        uint64_t value;
        if (!bf_parse_decimal((const char *)in->at, length, &value))
            return fail("%s:%" PRIu64 ": '%s' is not an integer from 0 to 2^64 - 1", in->name, line,
                        excerpt(in->at, length).text);
        if (!collect(into, value)) return fail("%s:%" PRIu64 ": %s", in->name, line, failure());
        in->at += length;
    }
    return false;
}
