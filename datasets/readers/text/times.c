#include "datasets/readers/text/times.h"

#include <strings.h>

typedef struct {
    const uint8_t *at, *end;
} cursor;

static bool take_byte(cursor *in, uint8_t byte) {
    bool is_there = in->at < in->end && *in->at == byte;
    in->at += is_there;
    return is_there;
}

/* Takes the separator, unless that is 0, and so many digits; or takes nothing. */
BF_INLINE bool take_field(cursor *in, uint8_t separator, size_t digits, unsigned *value) {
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

static size_t digits_at(cursor in) {
    size_t count = 0;
    while (in.at + count < in.end && is_digit(in.at[count])) count++;
    return count;
}

static bool is_date(unsigned year, unsigned month, unsigned day) {
    static const uint8_t lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month - 1 < 12 && day - 1 < lengths[month - 1] + (unsigned)(month == 2 && is_leap);
}

/* Counts years from March, so that a leap day comes last, and from 400 years early, so that none is
 * negative. */
static int64_t days_since_1970(unsigned year, unsigned month, unsigned day) {
    enum { DAYS_IN_400_YEARS = 146097, MARCH_OF_YEAR_0 = -719468 };
    int64_t years = year + 400 - (month < 3), months = (month + 9) % 12;
    return 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day - 1 -
           DAYS_IN_400_YEARS + MARCH_OF_YEAR_0;
}

/* A comma is a decimal sign too, unless another date follows it. */
static void take_fraction(cursor *in, instant *found) {
    if (in->at == in->end || !is_one_of(*in->at, ".,")) return;
    size_t digits = digits_at((cursor){in->at + 1, in->end});
    const uint8_t *after = in->at + 1 + digits;
    if (digits == 0 || (*in->at == ',' && (digits % 3 != 0 || (after < in->end && *after == '-')))) return;
    found->digits = (unsigned)MIN(digits, 9);
    for (size_t i = 0; i < 9; i++)
        found->nanoseconds = 10 * found->nanoseconds + (i < digits ? hex_digit(in->at[1 + i]) : 0);
    for (size_t i = 9; i < digits; i++) found->is_valid &= in->at[1 + i] == '0';
    in->at = after;
}

static void take_zone(cursor *in, instant *found) {
    if (take_byte(in, 'Z') || take_byte(in, 'z')) return;
    cursor zone = *in;
    bool is_apart = take_byte(&zone, ' ');
    unsigned hours, minutes = 0;
    if (is_apart && zone.end - zone.at >= 3 && memcmp(zone.at, "UTC", 3) == 0) {
        in->at = zone.at + 3;
        return;
    }
    bool is_west = take_byte(&zone, '-');
    if ((!is_west && !take_byte(&zone, '+')) || !take_field(&zone, 0, 2, &hours)) return;
    bool has_minutes = take_field(&zone, ':', 2, &minutes) || take_field(&zone, 0, 2, &minutes);
    if (is_apart && (!has_minutes || hours > 14 || minutes % 15 != 0 || digits_at(zone) > 0)) return;
    found->is_valid &= hours < 24 && minutes < 60;
    found->seconds += (is_west ? 1 : -1) * (int64_t)(3600 * hours + 60 * minutes);
    *in = zone;
}

/* `colon` is 0 in the basic format. */
static bool take_time_of_day(cursor *in, uint8_t colon, instant *found) {
    cursor time = *in;
    unsigned hour, minute, second = 0;
    if (!(take_byte(&time, 'T') || (colon && (take_byte(&time, ' ') || take_byte(&time, 't')))) ||
        !take_field(&time, 0, 2, &hour) || !take_field(&time, colon, 2, &minute))
        return false;
    if (take_field(&time, colon, 2, &second)) take_fraction(&time, found);
    found->is_valid &= (hour < 24 && minute < 60 && second <= 60) ||
                       (hour == 24 && minute + second + found->nanoseconds == 0);
    found->seconds += 3600 * hour + 60 * minute + second;
    take_zone(&time, found);
    *in = time;
    return true;
}

size_t scan_time(text_span text, instant *found) {
    if (text.size < 10 || (text.at[4] != '-' && text.at[8] != 'T')) return 0;
    cursor in = {text.at, text.at + text.size};
    uint8_t dash = text.at[4] == '-' ? '-' : 0;
    unsigned year, month, day;
    if (!take_field(&in, 0, 4, &year) || !take_field(&in, dash, 2, &month) ||
        !take_field(&in, dash, 2, &day) || digits_at(in) > 0)
        return 0;
    *found = (instant){.is_valid = is_date(year, month, day),
                       .seconds = 86400 * days_since_1970(year, month, day)};
    return take_time_of_day(&in, dash ? ':' : 0, found) || dash ? (size_t)(in.at - text.at) : 0;
}

/* Takes a word that starts with one of these names of three letters, and the punctuation after it. */
static bool take_name(cursor *in, const char *names) {
    for (; *names && in->end - in->at >= 3; names += 3) {
        if (strncasecmp((const char *)in->at, names, 3) != 0) continue;
        while (in->at < in->end && is_letter(*in->at)) in->at++;
        while (in->at < in->end && is_one_of(*in->at, " ,.-/")) in->at++;
        return true;
    }
    return false;
}

bool starts_with_other_date(text_span text) {
    static const char months[] = "janfebmaraprmayjunjulaugsepoctnovdec";
    if (text.size == 0) return false;
    cursor in = {text.at, text.at + text.size};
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
