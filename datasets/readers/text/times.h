/* Dates and times. Without --time-format only ISO 8601 is read, because a date such as 01/02/2031 has two
 * meanings. No function here depends on the machine's time zone or locale. A time without a zone counts as
 * UTC.
 *
 * log_advice.h has the function that suggests a command for a line whose time cannot be read. */
#ifndef BITFLOOR_TIMES_H
#define BITFLOOR_TIMES_H

#include "datasets/readers/text/span.h"

typedef struct {
    bool is_valid;   /* false for a 13th month, a 25th hour or a fraction of a nanosecond, for example */
    int64_t seconds; /* since 1970 in UTC, or since midnight if the time has no date */
    uint32_t nanoseconds;
    unsigned digits; /* the number of digits written after the point, at most 9 */
    bool has_date, has_time_of_day, has_half_day, has_zone; /* the parts that were written */
    const char *fault; /* why the time is invalid, as the rest of "'TEXT' ..."; NULL for the usual reasons */
} parsed_time;

/* Parses the time at the start of the text and returns its length, or returns 0 if there is none. A time is a
 * date such as 2031-03-04. It may continue with T or a space and 10:00, and then with seconds, a fraction
 * and a zone such as Z or +02:00, each of which is optional. The basic format, 20310304T100001Z, is accepted
 * too. */
size_t scan_time(text_span text, parsed_time *result);

/* Parses the time at the start of the text by a --time-format and returns its length, or returns 0 if the
 * text does not match. The time may contain blanks, and so span several blank-separated cells. The format
 * must have passed check_time_format.
 *
 * A NULL format accepts what scan_time accepts, and also a time of day alone, such as 9:05:00 or
 * 25:10:00.5. */
size_t scan_time_as(const char *format, text_span text, parsed_time *result);

/* Fails with a message unless the format is valid and determines a time. */
bool check_time_format(const char *format);

/* The year of dates whose format has none. It is the first leap year after 1970, so 29 February exists. */
enum { ASSUMED_YEAR = 1972 };

/* Returns whether a valid format has a month or a day of the year, but no year. */
bool time_format_lacks_year(const char *format);

/* Fails with a message that says why the time, which was parsed from `text`, is not valid. */
bool refuse_invalid_time(text_span text, const parsed_time *time);

/* The kinds of text after a time that would change its value. */
typedef enum {
    NO_SUFFIX,
    SUFFIX_HALF_DAY,   /* AM or PM */
    SUFFIX_ZONE_NAME,  /* such as CET; UTC and GMT change nothing, and do not count */
    SUFFIX_FRACTION,   /* such as ",25" */
    SUFFIX_OFFSET,     /* such as " +02" or " GMT+0200" */
    SUFFIX_TIME_OF_DAY /* after a date, usually in the next column */
} time_suffix_kind;

typedef struct {
    time_suffix_kind kind;
    text_span text;
} time_suffix;

/* Returns what follows a time and would change it. `rest` runs from the end of the time to the end of the
 * line, and so starts with any closing quote and delimiter. `delimiter` is the byte that separates the line's
 * cells, or 0 if there is none or blanks do: a comma that separates cells starts no fraction. The function is
 * cheap enough for every row, and keeps no text. */
time_suffix find_time_suffix(const parsed_time *time, text_span rest, uint8_t delimiter);

/* Returns a clause for an error or a warning, such as "the time is followed by the zone name 'CET', which is
 * not read". The suffix must not be NO_SUFFIX. */
const char *describe_time_suffix(time_suffix suffix);

/* Returns whether the text starts with a date in any common spelling, such as 03/04/2031 or Tue, 4 Mar 2031.
 * An ISO 8601 date matches too, so callers rule that out first. */
bool starts_with_other_date(text_span text);

/* Returns whether the whole text is a clock without seconds, such as 09:05 or 9:05 PM. */
bool is_short_clock(text_span text);

#endif
