/* Dates and times. Only ISO 8601 is read, because a date such as 01/02/2031 has two meanings. */
#ifndef BITFLOOR_TIMES_H
#define BITFLOOR_TIMES_H

#include "datasets/readers/text/span.h"

typedef struct {
    bool is_valid;   /* false for a 13th month, a 25th hour or a fraction of a nanosecond, for example */
    int64_t seconds; /* since 1970, in UTC */
    uint32_t nanoseconds;
    unsigned digits; /* the number of digits written after the point, at most 9 */
} parsed_time;

/* Parses the time at the start of the text and returns its length, or returns 0 if there is none. A time is a
 * date such as 2031-03-04. It may continue with T or a space and 10:00, and then with seconds, a fraction
 * and a zone such as Z or +02:00, each of which is optional. The basic format, 20310304T100001Z, is accepted
 * too. */
size_t scan_time(text_span text, parsed_time *result);

/* Returns whether the text starts with a date in any common spelling, such as 03/04/2031 or Tue, 4 Mar 2031.
 * An ISO 8601 date matches too, so callers rule that out first. */
bool starts_with_other_date(text_span text);

#endif
