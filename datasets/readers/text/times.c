/* Parses ISO 8601 times, and recognises other dates so that they can be refused by name. Each take_ function
 * consumes its item if that comes next, and otherwise leaves the cursor unchanged. */
#include "datasets/readers/text/times.h"

#include <strings.h>

typedef struct {
    const uint8_t *at, *end;
} time_cursor;

static bool take_byte(time_cursor *in, uint8_t byte) {
    bool is_next = in->at < in->end && *in->at == byte;
    in->at += is_next;
    return is_next;
}

/* Takes the separator, unless it is 0, followed by exactly `digits` digits. */
BF_INLINE bool take_field(time_cursor *in, uint8_t separator, size_t digits, unsigned *value) {
    size_t start = separator != 0;
    if ((size_t)(in->end - in->at) < start + digits || (separator && *in->at != separator)) return false;
    unsigned sum = 0;
    for (size_t i = start; i < start + digits; i++) {
        if (!is_digit(in->at[i])) return false;
        sum = 10 * sum + in->at[i] - '0';
    }
    in->at += start + digits;
    *value = sum;
    return true;
}

static size_t digits_at(time_cursor in) {
    size_t count = 0;
    while (in.at + count < in.end && is_digit(in.at[count])) count++;
    return count;
}

static bool is_date(unsigned year, unsigned month, unsigned day) {
    static const uint8_t lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month - 1 < 12 && day - 1 < lengths[month - 1] + (unsigned)(month == 2 && is_leap);
}

/* Years are counted from March, so that a leap day is the last day of its year, and (153 m + 2) / 5 is the
 * number of days before month m. Adding 400 years, a whole cycle of leap years, keeps the year positive. */
static int64_t days_since_1970(unsigned year, unsigned month, unsigned day) {
    enum { DAYS_IN_400_YEARS = 146097, MARCH_OF_YEAR_0 = -719468 };
    int64_t years = year + 400 - (month < 3), months = (month + 9) % 12;
    return 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day - 1 -
           DAYS_IN_400_YEARS + MARCH_OF_YEAR_0;
}

/* Takes the fraction of a second. A comma may also separate cells, so it counts as a decimal sign only before
 * a multiple of three digits that does not start another date. */
static void take_fraction(time_cursor *in, parsed_time *result) {
    if (in->at == in->end || !is_one_of(*in->at, ".,")) return;
    size_t digits = digits_at((time_cursor){in->at + 1, in->end});
    const uint8_t *after = in->at + 1 + digits;
    if (digits == 0 || (*in->at == ',' && (digits % 3 != 0 || (after < in->end && *after == '-')))) return;
    result->digits = (unsigned)MIN(digits, 9);
    for (size_t i = 0; i < 9; i++)
        result->nanoseconds = 10 * result->nanoseconds + (i < digits ? hex_digit(in->at[1 + i]) : 0);
    for (size_t i = 9; i < digits; i++) result->is_valid &= in->at[1 + i] == '0';
    in->at = after;
}

/* Takes Z, " UTC" or an offset such as +02, +0200 or -05:30, and converts the time to UTC. After a space, a
 * signed number may be the next value, so it is taken only if it looks like a real zone's offset. */
static void take_zone(time_cursor *in, parsed_time *result) {
    if (take_byte(in, 'Z') || take_byte(in, 'z')) return;
    time_cursor zone = *in;
    bool follows_space = take_byte(&zone, ' ');
    unsigned hours, minutes = 0;
    if (follows_space && zone.end - zone.at >= 3 && memcmp(zone.at, "UTC", 3) == 0) {
        in->at = zone.at + 3;
        return;
    }
    bool is_west = take_byte(&zone, '-');
    if ((!is_west && !take_byte(&zone, '+')) || !take_field(&zone, 0, 2, &hours)) return;
    bool has_minutes = take_field(&zone, ':', 2, &minutes) || take_field(&zone, 0, 2, &minutes);
    if (follows_space && (!has_minutes || hours > 14 || minutes % 15 != 0 || digits_at(zone) > 0)) return;
    result->is_valid &= hours < 24 && minutes < 60;
    result->seconds += (is_west ? 1 : -1) * (int64_t)(3600 * hours + 60 * minutes);
    *in = zone;
}

/* Takes the time of day and its zone. `colon` is ':' in the extended format, and 0 in the basic format. */
static bool take_time_of_day(time_cursor *in, uint8_t colon, parsed_time *result) {
    time_cursor time = *in;
    unsigned hour, minute, second = 0;
    if (!(take_byte(&time, 'T') || (colon && (take_byte(&time, ' ') || take_byte(&time, 't')))) ||
        !take_field(&time, 0, 2, &hour) || !take_field(&time, colon, 2, &minute))
        return false;
    if (take_field(&time, colon, 2, &second)) take_fraction(&time, result);
    result->is_valid &= (hour < 24 && minute < 60 && second <= 60) ||
                        (hour == 24 && minute + second + result->nanoseconds == 0);
    result->seconds += 3600 * hour + 60 * minute + second;
    take_zone(&time, result);
    *in = time;
    return true;
}

size_t scan_time(text_span text, parsed_time *result) {
    if (text.size < 10 || (text.at[4] != '-' && text.at[8] != 'T')) return 0;
    time_cursor in = {text.at, text.at + text.size};
    uint8_t dash = text.at[4] == '-' ? '-' : 0;
    unsigned year, month, day;
    if (!take_field(&in, 0, 4, &year) || !take_field(&in, dash, 2, &month) ||
        !take_field(&in, dash, 2, &day) || digits_at(in) > 0)
        return 0;
    *result = (parsed_time){.is_valid = is_date(year, month, day),
                            .seconds = 86400 * days_since_1970(year, month, day)};
    return take_time_of_day(&in, dash ? ':' : 0, result) || dash ? (size_t)(in.at - text.at) : 0;
}

/* Takes a word and the punctuation after it, if the word starts with one of `names`. That string consists of
 * names of three letters each. */
static bool take_name(time_cursor *in, const char *names) {
    for (; *names && in->end - in->at >= 3; names += 3) {
        if (strncasecmp((const char *)in->at, names, 3) != 0) continue;
        while (in->at < in->end && is_letter(*in->at)) in->at++;
        while (in->at < in->end && is_one_of(*in->at, " ,.-/")) in->at++;
        return true;
    }
    return false;
}

/* After an optional weekday, the patterns are "Mar 4", "4 Mar 2031", and three numbers with the same
 * separator, as in 03/04/31 and 2031.3.4. A fourth number rules a date out, as in an IPv4 address. A test of
 * the form `count - 1 < 2` accepts a count of 1 or 2. */
bool starts_with_other_date(text_span text) {
    static const char months[] = "janfebmaraprmayjunjulaugsepoctnovdec";
    if (text.size == 0) return false;
    time_cursor in = {text.at, text.at + text.size};
    while (in.at < in.end && is_one_of(*in.at, " [\"")) in.at++;
    take_name(&in, "montuewedthufrisatsun");
    if (take_name(&in, months)) return digits_at(in) - 1 < 2;
    size_t first = digits_at(in);
    in.at += first;
    if (first == 0 || first == 3 || first > 4 || in.at == in.end || !is_one_of(*in.at, "/.- ")) return false;
    uint8_t separator = *in.at++;
    if (take_name(&in, months)) return digits_at(in) > 0;
    size_t second = digits_at(in);
    in.at += second;
    if (second - 1 >= 2 || separator == ' ' || !take_byte(&in, separator)) return false;
    size_t third = digits_at(in);
    in.at += third;
    return (first == 4 ? third - 1 < 2 : third == 2 || third == 4) && !take_byte(&in, separator);
}
