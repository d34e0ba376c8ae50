/* Dates and times. Only ISO 8601 is read, since 01/02/2031 has two meanings. */
#ifndef BITFLOOR_TIMES_H
#define BITFLOOR_TIMES_H

#include "datasets/readers/text/span.h"

typedef struct {
    bool is_valid;   /* no such thing as a 13th month, or a digit below a nanosecond */
    int64_t seconds; /* since 1970, in UTC */
    uint32_t nanoseconds;
    unsigned digits; /* that were written after the point, up to 9 */
} instant;

/* The length of the time that the text starts with, or 0: 2031-03-04, and then at will T or a space, 10:00,
 * :01, a fraction, and a zone such as Z or +02:00. Also 20310304T100001Z. */
size_t scan_time(text_span text, instant *found);

/* Whether the text starts with a date in another spelling, such as 03/04/2031 or Tue, 4 Mar 2031. */
bool starts_with_other_date(text_span text);

#endif
