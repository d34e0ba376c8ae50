/* Parses times in ISO 8601 or by a --time-format, finds text after a time that would change it, and
 * recognises other dates so that they can be refused by name. Each take_ function consumes its item if that
 * comes next, and otherwise leaves the cursor unchanged. */
#include "datasets/readers/text/times.h"

#include <strings.h>

#include "common/message.h"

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

static text_span rest_of(time_cursor in) {
    return (text_span){in.at, (size_t)(in.end - in.at)};
}

/* Takes from one to `most` digits. */
BF_INLINE bool take_number(time_cursor *in, size_t most, unsigned *value) {
    const uint8_t *at = in->at, *end = at + MIN(most, (size_t)(in->end - at));
    unsigned sum = 0;
    for (; at < end && is_digit(*at); at++) sum = 10 * sum + *at - '0';
    if (at == in->at) return false;
    in->at = at;
    *value = sum;
    return true;
}

/* Takes a word in any letter case, unless more letters follow it. */
static bool take_word(time_cursor *in, const char *word) {
    size_t size = strlen(word);
    if (!starts_with(rest_of(*in), word) || (in->at + size < in->end && is_letter(in->at[size])))
        return false;
    in->at += size;
    return true;
}

/* Takes the digits of a fraction of a second. */
static bool take_fraction_digits(time_cursor *in, parsed_time *result) {
    static const uint32_t scales[] = {0, 100000000, 10000000, 1000000, 100000, 10000, 1000, 100, 10, 1};
    const uint8_t *start = in->at;
    unsigned value;
    if (!take_number(in, 9, &value)) return false;
    result->digits = (unsigned)(in->at - start);
    result->nanoseconds = value * scales[result->digits];
    for (; in->at < in->end && is_digit(*in->at); in->at++) result->is_valid &= *in->at == '0';
    return true;
}

/* Takes an offset such as +02, +0200 or -05:30, and converts the time to UTC. */
static bool take_offset(time_cursor *in, parsed_time *result) {
    time_cursor zone = *in;
    unsigned hours, minutes = 0;
    bool is_west = take_byte(&zone, '-');
    if ((!is_west && !take_byte(&zone, '+')) || !take_field(&zone, 0, 2, &hours)) return false;
    if (!take_field(&zone, ':', 2, &minutes)) take_field(&zone, 0, 2, &minutes);
    result->is_valid &= hours < 24 && minutes < 60;
    result->seconds += (is_west ? 1 : -1) * (int64_t)(3600 * hours + 60 * minutes);
    result->has_zone = true;
    *in = zone;
    return true;
}

/* ---- ISO 8601 ---- */

/* Takes the fraction of a second. A comma may also separate cells, so it counts as a decimal sign only before
 * a multiple of three digits. A dash after those digits must start an offset, as in the output of `date
 * -Ins`. */
BF_INLINE void take_fraction(time_cursor *in, parsed_time *result) {
    if (in->at == in->end || !is_one_of(*in->at, ".,")) return;
    time_cursor fraction = {in->at + 1, in->end};
    if (*in->at == ',') {
        size_t digits = digits_at(fraction);
        time_cursor after = {fraction.at + digits, in->end};
        if (digits % 3 != 0) return;
        if (after.at < after.end && *after.at == '-' &&
            (!take_offset(&after, &(parsed_time){0}) || digits_at(after) > 0 || take_byte(&after, '-')))
            return;
    }
    if (take_fraction_digits(&fraction, result)) *in = fraction;
}

/* Takes Z, " UTC" or an offset. After a space, a signed number may be the next value, so it is taken only if
 * it looks like a real zone's offset. */
static void take_zone(time_cursor *in, parsed_time *result) {
    time_cursor zone = *in;
    if (take_byte(in, 'Z') || take_byte(in, 'z')) {
        result->has_zone = true;
    } else if (!take_byte(&zone, ' ')) {
        take_offset(in, result);
    } else if (zone.end - zone.at >= 3 && memcmp(zone.at, "UTC", 3) == 0) {
        in->at = zone.at + 3;
        take_offset(in, result);
        result->has_zone = true;
    } else {
        parsed_time offset = {.is_valid = true};
        if (!take_offset(&zone, &offset) || zone.at - in->at < 6 || digits_at(zone) > 0 || !offset.is_valid ||
            offset.seconds % (15 * 60) != 0 || MAX(offset.seconds, -offset.seconds) >= 15 * 3600)
            return;
        result->seconds += offset.seconds;
        result->has_zone = true;
        *in = zone;
    }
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
    result->has_time_of_day = true;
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
                            .has_date = true,
                            .seconds = 86400 * days_since_1970(year, month, day)};
    return take_time_of_day(&in, dash ? ':' : 0, result) || dash ? (size_t)(in.at - text.at) : 0;
}

/* Parses a time of day without a date. The seconds are required, because 10:30 may also be minutes and
 * seconds. Timetables count the hours on past midnight, so they have no limit of 24. */
static size_t scan_time_of_day(text_span text, parsed_time *result) {
    time_cursor in = {text.at, text.at + text.size};
    unsigned hour, minute, second;
    if (!take_number(&in, 3, &hour) || !take_field(&in, ':', 2, &minute) ||
        !take_field(&in, ':', 2, &second) || digits_at(in) > 0 || (in.at < in.end && *in.at == ':'))
        return 0;
    *result = (parsed_time){.is_valid = minute < 60 && second <= 60,
                            .seconds = 3600 * hour + 60 * minute + second,
                            .has_time_of_day = true};
    take_fraction(&in, result);
    return (size_t)(in.at - text.at);
}

/* ---- Time formats ---- */

/* The fields that a format's directives set. */
typedef enum {
    FIELD_YEAR,
    FIELD_MONTH,
    FIELD_DAY,
    FIELD_DAY_OF_YEAR,
    FIELD_WEEKDAY,
    FIELD_HOUR,
    FIELD_HOUR_OF_12,
    FIELD_HALF_DAY,
    FIELD_MINUTE,
    FIELD_SECOND,
    FIELD_FRACTION,
    FIELD_ZONE,
    FIELD_EPOCH,
    TIME_FIELDS
} time_field;

#define FIELD_BIT(name) (1U << FIELD_##name)

/* A directive is an abbreviation of other directives, or sets a field. */
typedef struct {
    const char *expansion;
    bool sets_field;
    uint8_t field;
    uint8_t digits; /* the most digits of a plain number, or 0 if take_special_field reads the field */
} time_directive;

static const time_directive directives[128] = {
    ['Y'] = {NULL, true, FIELD_YEAR, 0},
    ['y'] = {NULL, true, FIELD_YEAR, 0},
    ['m'] = {NULL, true, FIELD_MONTH, 2},
    ['b'] = {NULL, true, FIELD_MONTH, 0},
    ['d'] = {NULL, true, FIELD_DAY, 2},
    ['j'] = {NULL, true, FIELD_DAY_OF_YEAR, 3},
    ['a'] = {NULL, true, FIELD_WEEKDAY, 0},
    ['H'] = {NULL, true, FIELD_HOUR, 2},
    ['I'] = {NULL, true, FIELD_HOUR_OF_12, 2},
    ['p'] = {NULL, true, FIELD_HALF_DAY, 0},
    ['M'] = {NULL, true, FIELD_MINUTE, 2},
    ['S'] = {NULL, true, FIELD_SECOND, 2},
    ['f'] = {NULL, true, FIELD_FRACTION, 0},
    ['z'] = {NULL, true, FIELD_ZONE, 0},
    ['Z'] = {NULL, true, FIELD_ZONE, 0},
    ['s'] = {NULL, true, FIELD_EPOCH, 0},
    ['A'] = {.expansion = "%a"},
    ['B'] = {.expansion = "%b"},
    ['h'] = {.expansion = "%b"},
    ['e'] = {.expansion = "%d"},
    ['k'] = {.expansion = "%H"},
    ['l'] = {.expansion = "%I"},
    ['P'] = {.expansion = "%p"},
    ['n'] = {.expansion = " "},
    ['t'] = {.expansion = " "},
    ['F'] = {.expansion = "%Y-%m-%d"},
    ['D'] = {.expansion = "%m/%d/%y"},
    ['x'] = {.expansion = "%m/%d/%y"},
    ['T'] = {.expansion = "%H:%M:%S"},
    ['X'] = {.expansion = "%H:%M:%S"},
    ['R'] = {.expansion = "%H:%M"},
    ['r'] = {.expansion = "%I:%M:%S %p"},
    ['c'] = {.expansion = "%a %b %d %H:%M:%S %Y"},
};

/* A time while its format is being matched. `time` collects the fraction and the zone's offset. */
typedef struct {
    unsigned present; /* a set of FIELD_BIT */
    unsigned values[TIME_FIELDS];
    bool is_before_1970; /* %s had a minus sign */
    parsed_time time;
} time_fields;

/* Returns the letter of the directive whose % is at `percent`. The flags that strftime allows before the
 * letter, as in %-d and %:z, make no difference to reading. */
static const char *directive_letter(const char *percent) {
    return percent + 1 +
           (!is_letter((uint8_t)percent[1]) ? is_one_of((uint8_t)percent[1], "-_0:")
                                            : percent[1] == 'E' || percent[1] == 'O');
}

/* Takes one of the English names, whole or as its first three letters, and stores its number from 1. */
static bool take_listed_name(time_cursor *in, const char *const *names, unsigned count, unsigned *number) {
    if (in->end - in->at < 3) return false;
    const char start[] = {(char)(in->at[0] | 0x20), (char)(in->at[1] | 0x20), (char)(in->at[2] | 0x20)};
    for (unsigned i = 0; i < count; i++) {
        if (memcmp(start, names[i], 3) != 0) continue;
        bool is_whole = in->end - in->at > 3 && is_letter(in->at[3]) && starts_with(rest_of(*in), names[i]);
        in->at += is_whole ? strlen(names[i]) : 3;
        *number = i + 1;
        return true;
    }
    return false;
}

static bool take_utc_name(time_cursor *in) {
    return take_word(in, "UTC") || take_word(in, "GMT") || take_word(in, "UT") || take_word(in, "Z");
}

/* Takes the zone of %z or %Z. Any name matches %Z, so that the error can say why the name is not read. */
static bool take_formatted_zone(time_cursor *in, bool takes_any_name, parsed_time *time) {
    if (take_offset(in, time)) return true;
    if (take_utc_name(in)) {
        take_offset(in, time);
        return true;
    }
    if (!takes_any_name || in->at == in->end || !is_letter(*in->at)) return false;
    while (in->at < in->end && is_letter(*in->at)) in->at++;
    time->is_valid = false;
    time->fault =
        "has a zone name other than UTC or GMT, and such names have several meanings; write the name "
        "in place of %Z to read the clock time as if it were UTC";
    return true;
}

/* Takes up to 12 digits of seconds. More digits would be milliseconds or a finer unit. */
static bool take_epoch(time_cursor *in, time_fields *fields) {
    fields->is_before_1970 = take_byte(in, '-');
    size_t digits = digits_at(*in);
    if (digits == 0 || digits > 12) return false;
    for (; digits > 0; digits--) fields->time.seconds = 10 * fields->time.seconds + (*in->at++ - '0');
    return true;
}

static bool take_special_field(time_cursor *in, char letter, unsigned *value, time_fields *fields) {
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    static const char *const weekdays[] = {"monday", "tuesday",  "wednesday", "thursday",
                                           "friday", "saturday", "sunday"};
    switch (letter) {
    case 'Y': return take_field(in, 0, 4, value);
    case 'y':
        if (!take_field(in, 0, 2, value)) return false;
        *value += *value < 69 ? 2000 : 1900;
        return true;
    case 'b': return take_listed_name(in, months, COUNT_OF(months), value);
    case 'a': return take_listed_name(in, weekdays, COUNT_OF(weekdays), value);
    case 'p': *value = take_word(in, "PM") ? 12 : 0; return *value > 0 || take_word(in, "AM");
    case 'f': return take_fraction_digits(in, &fields->time);
    case 's': return take_epoch(in, fields);
    default: return take_formatted_zone(in, letter == 'Z', &fields->time);
    }
}

/* Takes blanks, and the narrow no-break space that Java and browsers print before AM and PM. */
static void take_blanks(time_cursor *in) {
    while (in->at < in->end && is_blank(*in->at)) in->at++;
    if (in->end - in->at >= 3 && *in->at == 0xE2 && memcmp(in->at, "\xE2\x80\xAF", 3) == 0) in->at += 3;
}

/* Matches the text with a valid format. After a mismatch, the cursor and the fields are meaningless. A
 * fraction may be missing together with its point, because many programs leave out a fraction of zero. */
static bool match_format(const char *format, time_cursor *in, time_fields *fields) {
    for (; *format; format++) {
        if (*format != '%') {
            if (is_blank((uint8_t)*format)) {
                take_blanks(in);
            } else if (!take_byte(in, (uint8_t)*format)) {
                if (!is_one_of((uint8_t)*format, ".,") || strncmp(format + 1, "%f", 2) != 0) return false;
                format += 2;
            }
            continue;
        }
        format = directive_letter(format);
        const time_directive *directive = &directives[(uint8_t)*format];
        if (!directive->sets_field) {
            if (directive->expansion ? match_format(directive->expansion, in, fields) : take_byte(in, '%'))
                continue;
            return false;
        }
        unsigned *value = &fields->values[directive->field];
        fields->present |= 1U << directive->field;
        if (directive->digits) take_byte(in, ' '); /* the padding of %e */
        size_t most = directive->digits + (size_t)(*format == 'H' && format[1] == ':');
        if (!(most ? take_number(in, most, value) : take_special_field(in, *format, value, fields)))
            return false;
    }
    return true;
}

/* Adds the date to fields->time, and checks it. A missing month or day is the first. */
static void add_date(time_fields *fields) {
    const unsigned *values = fields->values;
    parsed_time *time = &fields->time;
    unsigned year = values[FIELD_YEAR], day_of_year = values[FIELD_DAY_OF_YEAR];
    time->is_valid &= is_date(year, values[FIELD_MONTH], values[FIELD_DAY]) &&
                      day_of_year - 1 < 365U + is_date(year, 2, 29);
    int64_t days = days_since_1970(year, values[FIELD_MONTH], values[FIELD_DAY]) + day_of_year - 1;
    time->seconds += 86400 * days;
    const unsigned checkable = FIELD_BIT(YEAR) | FIELD_BIT(WEEKDAY),
                   first_weekday = 4; /* 1970 began on Thursday */
    if (time->is_valid && (fields->present & checkable) == checkable &&
        (days + first_weekday - values[FIELD_WEEKDAY]) % 7 != 0) {
        time->is_valid = false;
        time->fault = "has a weekday that does not fit its date; check the order of the day and the month in "
                      "--time-format, or leave the weekday out with --extract";
    }
}

/* Adds the time of day to fields->time, and checks it. The hours may pass 24 only without a date. */
static void add_time_of_day(time_fields *fields) {
    const unsigned *values = fields->values;
    parsed_time *time = &fields->time;
    unsigned hour = values[FIELD_HOUR], seconds = 60 * values[FIELD_MINUTE] + values[FIELD_SECOND];
    if (time->has_half_day) {
        time->is_valid &= values[FIELD_HOUR_OF_12] - 1 < 12;
        hour = values[FIELD_HOUR_OF_12] % 12 + values[FIELD_HALF_DAY];
    }
    time->is_valid &= values[FIELD_MINUTE] < 60 && values[FIELD_SECOND] <= 60 &&
                      (!time->has_date || hour < 24 || (hour == 24 && seconds + time->nanoseconds == 0));
    time->seconds += 3600 * hour + seconds;
}

static size_t scan_formatted_time(const char *format, text_span text, parsed_time *result) {
    time_cursor in = {text.at, text.at + text.size};
    time_fields fields = {
        .values = {[FIELD_YEAR] = ASSUMED_YEAR, [FIELD_MONTH] = 1, [FIELD_DAY] = 1, [FIELD_DAY_OF_YEAR] = 1},
        .time.is_valid = true};
    if (!match_format(format, &in, &fields)) return 0;
    /* A number that goes on, as the year 2031 does after %y, was not matched. */
    if (in.at > text.at && is_digit(in.at[-1]) && digits_at(in) > 0) return 0;
    parsed_time *time = &fields.time;
    bool is_epoch = fields.present & FIELD_BIT(EPOCH);
    time->has_date =
        is_epoch || fields.present & (FIELD_BIT(YEAR) | FIELD_BIT(MONTH) | FIELD_BIT(DAY_OF_YEAR));
    time->has_time_of_day =
        is_epoch || fields.present & (FIELD_BIT(HOUR) | FIELD_BIT(HOUR_OF_12) | FIELD_BIT(MINUTE));
    time->has_half_day = fields.present & FIELD_BIT(HALF_DAY);
    time->has_zone = is_epoch || fields.present & FIELD_BIT(ZONE);
    if (!is_epoch) {
        if (time->has_date) add_date(&fields);
        add_time_of_day(&fields);
    } else if (fields.is_before_1970) {
        time->seconds = -time->seconds - (time->nanoseconds > 0);
        if (time->nanoseconds > 0) time->nanoseconds = 1000000000 - time->nanoseconds;
    }
    *result = *time;
    return (size_t)(in.at - text.at);
}

size_t scan_time_as(const char *format, text_span text, parsed_time *result) {
    if (text.size == 0) return 0;
    if (format) return scan_formatted_time(format, text, result);
    size_t size = scan_time(text, result);
    return size ? size : scan_time_of_day(text, result);
}

/* Adds the fields that a format sets to the set *present. Returns what is wrong with a directive, or NULL. */
static const char *find_fields(const char *format, unsigned *present) {
    for (; (format = strchr(format, '%')); format++) {
        format = directive_letter(format);
        if (*format == '%') continue;
        if (!*format) return "it ends within a directive; write %% for a percent sign";
        time_directive directive =
            (uint8_t)*format < 128 ? directives[(uint8_t)*format] : (time_directive){0};
        if (directive.expansion) {
            const char *fault = find_fields(directive.expansion, present);
            if (fault) return fault;
        } else if (!directive.sets_field) {
            return say(
                "%%%s is not a directive that can be read; the usual ones are %%Y %%y %%m %%b %%d %%j %%a "
                "%%H %%I %%p %%M %%S %%f %%z and %%s",
                excerpt(format, 1));
        } else if (*present & 1U << directive.field) {
            return say("%%%c sets a field for the second time; %%m is the month, and %%M is the minute",
                       *format);
        } else {
            *present |= 1U << directive.field;
        }
    }
    return NULL;
}

/* Returns why a set of fields does not determine a time, or NULL. */
static const char *fault_of_fields(unsigned present) {
    enum {
        HOURS = FIELD_BIT(HOUR) | FIELD_BIT(HOUR_OF_12),
        DAYS = FIELD_BIT(DAY) | FIELD_BIT(DAY_OF_YEAR),
        YEAR_OR_MONTH = FIELD_BIT(YEAR) | FIELD_BIT(MONTH)
    };
    /* A rule applies if the format has one of `fields` and, unless that set is empty, one of `with`. The
     * format is then valid only if it has one of `needs`. */
    static const struct {
        unsigned fields, with, needs;
        const char *fault;
    } rules[] = {
        {FIELD_BIT(EPOCH), ~(FIELD_BIT(EPOCH) | FIELD_BIT(FRACTION)), 0,
         "%s is a whole time, so only %f may go with it"},
        {FIELD_BIT(HOUR), FIELD_BIT(HALF_DAY), 0, "%p goes with %I, not with %H"},
        {FIELD_BIT(HOUR_OF_12), 0, FIELD_BIT(HALF_DAY),
         "%I needs %p for AM or PM; %H is the hour from 0 to 23"},
        {FIELD_BIT(HALF_DAY), 0, FIELD_BIT(HOUR_OF_12), "%p needs the hour %I"},
        {FIELD_BIT(DAY_OF_YEAR), FIELD_BIT(MONTH) | FIELD_BIT(DAY), 0,
         "%j cannot go with a month or its day"},
        {FIELD_BIT(DAY), 0, FIELD_BIT(MONTH),
         "it has a day but no month; %m is the month, and %M is the minute"},
        {HOURS | FIELD_BIT(WEEKDAY), YEAR_OR_MONTH, DAYS,
         "its date has no day; %m is the month, and %M is the minute"},
        {FIELD_BIT(WEEKDAY), 0, DAYS, "it has a weekday but no date"},
        {FIELD_BIT(MINUTE), YEAR_OR_MONTH | DAYS, HOURS,
         "it has minutes but no hour; %m is the month, and %M is the minute"},
        {FIELD_BIT(SECOND), HOURS | YEAR_OR_MONTH | DAYS, FIELD_BIT(MINUTE), "it has seconds but no minutes"},
        {FIELD_BIT(FRACTION), 0, FIELD_BIT(SECOND) | FIELD_BIT(EPOCH), "%f needs the seconds %S or %s"},
    };
    if (!(present & ~FIELD_BIT(ZONE)))
        return "it has no directive for a date or a time, as '%d/%m/%Y %H:%M:%S' has";
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (present & rules[i].fields && (!rules[i].with || present & rules[i].with) &&
            !(present & rules[i].needs))
            return rules[i].fault;
    return NULL;
}

bool check_time_format(const char *format) {
    unsigned present = 0;
    const char *fault = find_fields(format, &present);
    if (!fault) fault = fault_of_fields(present);
    return !fault || fail("--time-format '%s' cannot be used: %s", printable(format), fault);
}

bool time_format_lacks_year(const char *format) {
    unsigned present = 0;
    find_fields(format, &present);
    return present & (FIELD_BIT(MONTH) | FIELD_BIT(DAY_OF_YEAR)) && !(present & FIELD_BIT(YEAR));
}

bool refuse_invalid_time(text_span text, const parsed_time *time) {
    return fail("'%s' %s", excerpt(text.at, text.size),
                time->fault ? time->fault
                            : "is not a valid time, or is finer than a nanosecond; correct or remove it");
}

/* ---- Text after a time ---- */

/* Takes the abbreviation of a zone other than UTC, or a name such as Europe/Paris. The abbreviations are
 * listed, because a log level such as INFO or CRIT has the same shape. */
static bool take_zone_name(time_cursor *in) {
    static const char abbreviations[] =
        " ACDT ACST ADT AEDT AEST AKDT AKST ART AST AWST BRST BRT BST CAT CDT CEST CET CLST CLT COT CST EAT "
        "EDT "
        "EEST EET EST GST HDT HKT HST ICT IDT IRST IST JST KST MDT MESZ MEST MET MEZ MSD MSK MST MYT NDT NPT "
        "NST "
        "NZDT NZST PDT PET PHT PKT PST SAST SGT SST TRT WAT WEST WET WIB WIT WITA ";
    static const char *const regions[] = {"Africa/",    "America/", "Antarctica/", "Asia/",    "Atlantic/",
                                          "Australia/", "Europe/",  "Indian/",     "Pacific/", "US/"};
    size_t size = 0;
    while (in->at + size < in->end && is_letter(in->at[size])) size++;
    if (in->at + size < in->end && in->at[size] == '/' && MATCHES_ANY(rest_of(*in), starts_with, regions)) {
        while (in->at < in->end && (is_letter(*in->at) || is_one_of(*in->at, "/_"))) in->at++;
        return true;
    }
    if (size < 3 || size > 4 || !is_one_of(in->at[size - 1], "TZDKBA")) return false;
    char word[7] = " ";
    memcpy(word + 1, in->at, size);
    word[size + 1] = ' ';
    if (!strstr(abbreviations, word)) return false;
    in->at += size;
    return true;
}

/* Takes hours and minutes, and any further digits, colons and points. */
static bool take_clock(time_cursor *in) {
    time_cursor clock = *in;
    unsigned number;
    if (!take_number(&clock, 2, &number) || !take_field(&clock, ':', 2, &number)) return false;
    while (clock.at < clock.end && (is_digit(*clock.at) || is_one_of(*clock.at, ":."))) clock.at++;
    *in = clock;
    return true;
}

/* Takes an offset that may follow UTC or GMT, and is not zero. The numbers -12 and -1200 do not count,
 * because they are more likely to be values. */
static bool take_stray_offset(time_cursor *in) {
    time_cursor zone = *in;
    parsed_time offset = {.is_valid = true};
    unsigned hours;
    if (take_utc_name(&zone)) {
        if ((!take_byte(&zone, '+') && !take_byte(&zone, '-')) || !take_number(&zone, 4, &hours))
            return false;
        take_field(&zone, ':', 2, &(unsigned){0});
        offset.seconds = hours;
    } else if (!take_offset(&zone, &offset) || digits_at(zone) > 0 || take_byte(&zone, '.') ||
               !offset.is_valid || MAX(offset.seconds, -offset.seconds) >= 15 * 3600 ||
               (*in->at == '-' && zone.at - in->at < 6 && in->at[1] != '0')) {
        return false;
    }
    if (offset.seconds != 0) *in = zone;
    return offset.seconds != 0;
}

static bool take_half_day(time_cursor *in) {
    return take_word(in, "AM") || take_word(in, "PM") || take_word(in, "a.m.") || take_word(in, "p.m.");
}

time_suffix find_time_suffix(const parsed_time *time, text_span rest, uint8_t delimiter) {
    if (rest.size < 2 || (time->has_zone && time->has_time_of_day))
        return (time_suffix){NO_SUFFIX, {rest.at, 0}};
    time_cursor in = {rest.at, rest.at + rest.size};
    if (time->has_time_of_day && time->digits == 0 && *in.at != delimiter && is_one_of(*in.at, ".,:") &&
        is_digit(in.at[1]))
        return (time_suffix){SUFFIX_FRACTION, {in.at, 1 + digits_at((time_cursor){in.at + 1, in.end})}};
    while (in.at < in.end && (*in.at == delimiter || is_one_of(*in.at, " \t\",;|[("))) in.at++;
    take_blanks(&in);
    if (!time->has_time_of_day && in.at == rest.at && is_one_of(*in.at, "T_-:")) in.at++;
    const uint8_t *start = in.at;
    time_suffix_kind kind = NO_SUFFIX;
    if (!time->has_time_of_day)
        kind = take_clock(&in) ? SUFFIX_TIME_OF_DAY : NO_SUFFIX;
    else if (in.at == in.end || is_digit(*in.at))
        kind = NO_SUFFIX;
    else if (!time->has_half_day && take_half_day(&in))
        kind = SUFFIX_HALF_DAY;
    else if (take_stray_offset(&in))
        kind = SUFFIX_OFFSET;
    else if (take_zone_name(&in))
        kind = SUFFIX_ZONE_NAME;
    return (time_suffix){kind, {start, (size_t)(in.at - start)}};
}

const char *describe_time_suffix(time_suffix suffix) {
    static const char *const openings[] = {[SUFFIX_HALF_DAY] = "the time is followed by",
                                           [SUFFIX_ZONE_NAME] = "the time is followed by the zone name",
                                           [SUFFIX_FRACTION] = "the time is followed by the fraction",
                                           [SUFFIX_OFFSET] = "the time is followed by the offset",
                                           [SUFFIX_TIME_OF_DAY] = "the date is followed by the time of day"};
    assert(suffix.kind != NO_SUFFIX);
    return say("%s '%s', which is not read", openings[suffix.kind],
               excerpt(suffix.text.at, suffix.text.size));
}

/* ---- Other dates ---- */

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
bool is_short_clock(text_span text) {
    parsed_time time;
    return text.size > 3 &&
           (scan_time_as("%H:%M", text, &time) == text.size ||
            scan_time_as("%I:%M %p", text, &time) == text.size) &&
           time.is_valid;
}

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
