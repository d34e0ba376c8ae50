/* Parses numbers, and recognises and collects each kind of cell. */
#include "datasets/readers/text/cells.h"

#include "common/message.h"

/* ---- Numbers ---- */

enum { DOUBLE_BITS = 53 }; /* a double stores every integer up to 2^53 exactly */

static const uint8_t *after_digits(const uint8_t *at, const uint8_t *end) {
    while (at < end && is_digit(*at)) at++;
    return at;
}

/* Returns the size of the thousands separator at `at`, or 0 if there is none. Where a space is allowed, so
 * are the no-break space, the narrow no-break space and the thin space. */
static size_t separator_size(const uint8_t *at, const uint8_t *end, const char *separators) {
    if (at < end && is_one_of(*at, separators)) return 1;
    if (!strchr(separators, ' ')) return 0;
    if (end - at >= 2 && memcmp(at, "\xC2\xA0", 2) == 0) return 2;
    return end - at >= 3 && (memcmp(at, "\xE2\x80\xAF", 3) == 0 || memcmp(at, "\xE2\x80\x89", 3) == 0) ? 3
                                                                                                       : 0;
}

/* Returns the end of a number's integer part, including any groups of three digits. All groups must have the
 * same separator. */
static const uint8_t *after_groups(const uint8_t *start, const uint8_t *end, const char *separators) {
    const uint8_t *at = after_digits(start, end), *first = at;
    if (at == start || at - start > 3 || *start == '0') return at;
    for (size_t size; (size = separator_size(at, end, separators)) && *at == *first &&
                      after_digits(at + size, end) == at + size + 3;)
        at += size + 3;
    return at;
}

bool has_digit_groups(text_span text, const char *separators) {
    const uint8_t *end = text.at + text.size, *start = text.at + (text.size > 0 && is_one_of(*text.at, "+-"));
    return after_digits(start, end) < end && after_groups(start, end, separators) == end;
}

static parsed_number parse_hex(const uint8_t *at, const uint8_t *end, parsed_number result) {
    result.spellings |= SPELT_HEX;
    for (; at < end; at++) {
        if (hex_digit(*at) == 16) return (parsed_number){.kind = NOT_A_NUMBER};
        if (result.magnitude >> 60) result.kind = NUMBER_TOO_LARGE;
        result.magnitude = result.magnitude << 4 | hex_digit(*at);
    }
    return result;
}

/* Parses the signed digits after an "e" into *exponent, which must be 0. Huge exponents are clamped. */
static bool parse_exponent(const uint8_t *at, const uint8_t *end, long *exponent) {
    bool negative = at < end && *at == '-';
    at += at < end && is_one_of(*at, "+-");
    if (at == end || after_digits(at, end) != end) return false;
    for (; at < end; at++) *exponent = MIN(*exponent * 10 + (*at - '0'), 100000000);
    if (negative) *exponent = -*exponent;
    return true;
}

static void append_digit(parsed_number *result, unsigned digit) {
    if (__builtin_mul_overflow(result->magnitude, 10, &result->magnitude) ||
        __builtin_add_overflow(result->magnitude, digit, &result->magnitude))
        result->kind = NUMBER_TOO_LARGE;
}

/* Parses digits, an optional decimal sign and an optional exponent, using only integer arithmetic. The
 * exponent and `decimals` move the point, and `whole_digits` counts the digits that then stand before it.
 * Those digits form the value, and every later digit must be 0. For example, 1.70e+01 has the whole digits 1
 * and 7, and then a 0.
 *
 * If the digits run out before the point, as in 1.5e+11, the missing ones count as zeros. From 10^11 on, that
 * is how a spreadsheet shows a number that it has rounded, so the number is refused. */
static parsed_number parse_decimal(const uint8_t *start, const uint8_t *end, const char *separators,
                                   uint8_t decimal_sign, unsigned decimals, parsed_number result) {
    const uint8_t *point = after_groups(start, end, separators);
    const uint8_t *last = point < end && *point == decimal_sign ? after_digits(point + 1, end) : point;
    long whole_digits = 0;
    bool has_exponent = last < end;
    if (last - start <= (*start == decimal_sign) ||
        (has_exponent && ((*last | 0x20) != 'e' || !parse_exponent(last + 1, end, &whole_digits))))
        return (parsed_number){.kind = NOT_A_NUMBER};
    for (const uint8_t *at = start; at < point; at++) whole_digits += is_digit(*at);
    if (point < end) result.spellings |= *point == ',' ? SPELT_WITH_COMMA : SPELT_WITH_POINT;
    if (!has_exponent && whole_digits < point - start) result.spellings |= SPELT_IN_GROUPS;
    if (*start == '0' && point - start > 1) result.spellings |= SPELT_PADDED;

    whole_digits += decimals;
    for (const uint8_t *at = start; at < last; at++) {
        if (!is_digit(*at)) continue;
        if (whole_digits-- > 0)
            append_digit(&result, (unsigned)(*at - '0'));
        else if (*at != '0')
            result.kind = NUMBER_FRACTION;
    }
    if (result.kind == NUMBER_FRACTION) result.decimals = (unsigned)(decimals - whole_digits);
    bool has_unstated_digits = whole_digits > decimals;
    for (; whole_digits > 0 && result.magnitude > 0 && result.kind == NUMBER_EXACT; whole_digits--)
        append_digit(&result, 0);
    if (!has_exponent || result.kind != NUMBER_EXACT) return result;
    const uint64_t least_rounded = 100000000000;
    uint64_t integer_part = result.magnitude;
    while (decimals-- > 0) integer_part /= 10;
    if (integer_part > UINT64_C(1) << DOUBLE_BITS || (has_unstated_digits && integer_part >= least_rounded))
        result.kind = NUMBER_ROUNDED;
    return result;
}

/* Parses a sign and then a number. `syntax` says only whether it is hex and how to scale it. */
BF_INLINE parsed_number parse_signed(text_span text, const char *separators, uint8_t decimal_sign,
                                     cell_syntax syntax) {
    const uint8_t *at = text.at, *end = at + text.size;
    bool has_unicode_minus = text.size > 3 && memcmp(at, "\xE2\x88\x92", 3) == 0;
    parsed_number result = {.negative = has_unicode_minus || (at < end && *at == '-'),
                            .spellings = at < end && *at == '+' ? SPELT_PADDED : 0};
    at += has_unicode_minus ? 3 : at < end && is_one_of(*at, "+-");
    if (at == end || !(is_digit(*at) || *at == decimal_sign || syntax.is_hex))
        return (parsed_number){.kind = NOT_A_NUMBER};
    bool has_0x = !syntax.has_decimals && end - at > 2 && at[0] == '0' && (at[1] | 0x20) == 'x';
    result = has_0x || syntax.is_hex
                 ? parse_hex(has_0x ? at + 2 : at, end, result)
                 : parse_decimal(at, end, separators, decimal_sign, syntax.decimals, result);
    result.negative &= result.magnitude > 0;
    if (result.kind == NUMBER_EXACT && result.negative && result.magnitude > UINT64_C(1) << 63)
        result.kind = NUMBER_TOO_LARGE;
    return result;
}

parsed_number parse_number(text_span text, const char *separators) {
    return parse_signed(text, separators, '.', (cell_syntax){0});
}

parsed_number parse_bare_hex(text_span text) {
    return parse_signed(text, "", '.', (cell_syntax){.is_hex = true});
}

/* The decimal sign is the last point or comma, unless that character occurs twice, as in 1,250,000. */
parsed_number parse_scaled(text_span text, const char *separators, unsigned decimals) {
    size_t last = text.size;
    while (last > 0 && text.at[last - 1] != '.' && text.at[last - 1] != ',') last--;
    uint8_t sign = last > 0 && !memchr(text.at, text.at[last - 1], last - 1) ? text.at[last - 1] : '\n';
    char others[8] = "";
    for (size_t count = 0; *separators && count + 1 < sizeof others; separators++)
        if (*separators != (char)sign) others[count++] = *separators;
    return parse_signed(text, others, sign, (cell_syntax){.has_decimals = true, .decimals = decimals});
}

bool has_decimal_comma(text_span text) {
    const uint8_t *comma = text.size > 2 ? memchr(text.at + 1, ',', text.size - 2) : NULL;
    return comma && is_digit(comma[-1]) && parse_scaled(text, "", 0).kind != NOT_A_NUMBER;
}

/* ---- Hashes: 32, 40 or 64 hex digits, or a UUID. Either may be followed by a count, as in HASH:3 ---- */

enum { LONGEST_HASH = 32, UUID_LENGTH = 36 };

static bool parse_hex_bytes(const uint8_t *at, size_t bytes, uint8_t *hash) {
    unsigned digits_seen = 0;
    for (size_t i = 0; i < bytes; i++) {
        unsigned high = hex_digit(at[2 * i]), low = hex_digit(at[2 * i + 1]);
        hash[i] = (uint8_t)(high << 4 | low);
        digits_seen |= high | low;
    }
    return digits_seen < 16;
}

/* Parses 36 characters: groups of 8, 4, 4, 4 and 12 hex digits with dashes between them. */
static bool parse_uuid(const uint8_t *at, uint8_t *hash) {
    static const uint8_t parts[] = {4, 2, 2, 2, 6};
    for (size_t i = 0; i < COUNT_OF(parts); at += 2 * parts[i] + 1, hash += parts[i++])
        if ((i > 0 && at[-1] != '-') || !parse_hex_bytes(at, parts[i], hash)) return false;
    return true;
}

/* Stores the hash and returns its size in bytes, or returns 0 if the text is not a hash. Hex digits may
 * follow 0x, and a UUID may be in braces. */
static size_t parse_hash(text_span text, uint8_t hash[LONGEST_HASH]) {
    if (text.size < 32) return 0;
    size_t end = text.size;
    while (end > 0 && is_digit(text.at[end - 1])) end--;
    if (end > 0 && end < text.size && text.at[end - 1] == ':') text.size = end - 1;
    if (text.size == UUID_LENGTH + 2 && *text.at == '{' && text.at[UUID_LENGTH + 1] == '}')
        text = (text_span){text.at + 1, UUID_LENGTH};
    if (text.size == UUID_LENGTH) return parse_uuid(text.at, hash) ? 16 : 0;
    if (starts_with(text, "0x")) text = drop_prefix(text, 2);
    bool has_right_length = text.size == 32 || text.size == 40 || text.size == 64;
    return has_right_length && parse_hex_bytes(text.at, text.size / 2, hash) ? text.size / 2 : 0;
}

/* Digits after 0x whose value fits in 64 bits are an integer with leading zeros, and not a hash. */
static bool is_hash(text_span text, const char *separators) {
    return parse_hash(text, (uint8_t[LONGEST_HASH]){0}) > 0 &&
           !(starts_with(text, "0x") && parse_number(text, separators).kind == NUMBER_EXACT);
}

/* Returns the set of spellings of a valid hash of `size` bytes. */
static unsigned spellings_of_hash(text_span text, size_t size) {
    /* Of all the bytes that a hash may have, only capital letters lack bit 5. */
    const uint64_t fifth_bits = UINT64_C(0x2020202020202020);
    uint64_t shared_bits = fifth_bits & load_le64(text.at + text.size - 8);
    for (size_t at = 0; at + 8 < text.size; at += 8) shared_bits &= load_le64(text.at + at);
    unsigned spellings = shared_bits == fifth_bits ? 0 : SPELT_HASH_IN_CAPITALS;
    if (text.size == 2 * size) return spellings;
    if (text.at[8] == '-' || text.at[9] == '-') spellings |= SPELT_UUID;
    if (starts_with(text, "0x")) spellings |= SPELT_HASH_WITH_0X;
    if (memchr(text.at + 2 * size, ':', text.size - 2 * size)) spellings |= SPELT_HASH_WITH_COUNT;
    return spellings;
}

static bool take_hash(collector *sink, text_span text, const char *separators) {
    uint8_t hash[LONGEST_HASH];
    size_t size = parse_hash(text, hash);
    if (size == 0) return refuse_cell(KIND_HASH, text, separators);
    /* For speed, a hash of bare digits is searched for capitals only near the start of a list. */
    enum { SEARCHED_HASHES = 256 };
    if (text.size != 2 * size || open_values(sink) < SEARCHED_HASHES)
        sink->spellings |= spellings_of_hash(text, size);
    return collect_hash(sink, hash, size);
}

/* ---- Integers, and ranges of them such as 10-12 ---- */

static bool is_integer(text_span text, const char *separators) {
    return parse_number(text, separators).kind < NUMBER_FRACTION;
}

/* Parses FIRST-LAST. Leading zeros are not allowed, because they suggest a date or a telephone number. */
static bool parse_range(text_span text, uint64_t *first, uint64_t *last) {
    const uint8_t *dash = memchr(text.at, '-', text.size);
    if (!dash) return false;
    text_span ends[] = {{text.at, (size_t)(dash - text.at)}, drop_prefix(text, (size_t)(dash - text.at) + 1)};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        if (!parse_plain(ends[i], i ? last : first) || (ends[i].size > 1 && *ends[i].at == '0')) return false;
    return true;
}

static bool is_range(text_span text, const char *separators) {
    (void)separators;
    uint64_t first, last;
    return parse_range(text, &first, &last) && first <= last;
}

static bool collect_number(collector *sink, parsed_number number) {
    sink->spellings |= number.spellings;
    return number.negative ? collect_negative(sink, number.magnitude) : collect(sink, number.magnitude);
}

static bool take_integers(collector *sink, text_span text, const char *separators) {
    parsed_number number = parse_number(text, separators);
    if (number.kind == NUMBER_EXACT) return collect_number(sink, number);
    uint64_t first, last;
    if (!parse_range(text, &first, &last)) return refuse_cell(KIND_INTEGER, text, separators);
    return first <= last
               ? collect_range(sink, first, last)
               : fail("the range '%s' runs backwards; correct or remove it", excerpt(text.at, text.size));
}

/* ---- Numbers under --decimals and --hex ---- */

/* Zeros after the last allowed digit are accepted, because dropping them does not change the value. */
static bool take_decimal(collector *sink, text_span text, const char *separators) {
    unsigned decimals = sink->syntax.decimals;
    parsed_number number = parse_scaled(text, separators, decimals);
    if (decimals > 0) number.spellings |= SPELT_SCALED;
    if (number.kind == NUMBER_EXACT) return collect_number(sink, number);
    if (number.kind == NUMBER_FRACTION)
        return fail("'%s' has more digits after its decimal sign than --decimals %u keeps",
                    excerpt(text.at, text.size), decimals);
    if (number.kind == NUMBER_TOO_LARGE)
        return fail("'%s' times 10^%u does not fit in 64 bits; lower --decimals, or drop some digits",
                    excerpt(text.at, text.size), decimals);
    return refuse_cell(KIND_DECIMAL, text, separators);
}

static bool take_hex(collector *sink, text_span text, const char *separators) {
    parsed_number number = parse_bare_hex(text);
    return number.kind == NUMBER_EXACT ? collect_number(sink, number)
                                       : refuse_cell(KIND_HEX, text, separators);
}

/* ---- Times ---- */

size_t scan_time_in(const cell_syntax *syntax, text_span text, parsed_time *result) {
    return syntax && syntax->time_format ? scan_time_as(syntax->time_format, text, result)
                                         : scan_time(text, result);
}

static bool collect_parsed_time(collector *sink, text_span text, const parsed_time *time) {
    if (!time->is_valid) return refuse_invalid_time(text, time);
    sink->lacks_dates |= !time->has_date;
    return collect_time(sink, time->seconds, time->nanoseconds, time->digits);
}

static bool is_time(text_span text, const char *separators) {
    (void)separators;
    return text.size > 0 && scan_time(text, &(parsed_time){0}) == text.size;
}

static bool take_time(collector *sink, text_span text, const char *separators) {
    parsed_time time = {0};
    if (scan_time_in(&sink->syntax, text, &time) != text.size)
        return sink->syntax.time_format ? fail("'%s' does not match the time format '%s'",
                                               excerpt(text.at, text.size), sink->syntax.time_format)
                                        : refuse_cell(KIND_TIME, text, separators);
    return collect_parsed_time(sink, text, &time);
}

static bool is_time_of_day(text_span text, const char *separators) {
    (void)separators;
    parsed_time time = {0};
    return text.size > 0 && scan_time_as(NULL, text, &time) == text.size && !time.has_date;
}

static bool take_time_of_day(collector *sink, text_span text, const char *separators) {
    parsed_time time = {0};
    if (scan_time_as(NULL, text, &time) != text.size || time.has_date)
        return refuse_cell(KIND_TIME_OF_DAY, text, separators);
    return collect_parsed_time(sink, text, &time);
}

/* ---- IPv4 addresses, and address blocks such as 192.0.2.0/24 ---- */

/* Leading zeros are not allowed, so that 1.000.000.000 is not taken for an address. A block of /32 is a
 * single address. */
static bool parse_address(text_span text, uint64_t *address, bool *is_block) {
    size_t at = 0, parts = 0;
    for (*address = 0; at < text.size && parts < 5; parts++) {
        if (parts > 0 && text.at[at++] != (parts < 4 ? '.' : '/')) return false;
        size_t start = at;
        unsigned part = 0;
        while (at < text.size && at < start + 3 && is_digit(text.at[at]))
            part = 10 * part + text.at[at++] - '0';
        if (at == start || (at > start + 1 && text.at[start] == '0') || part > (parts < 4 ? 255U : 32U))
            return false;
        if (parts < 4) *address = *address << 8 | part;
        *is_block = parts == 4 && part < 32;
    }
    return at == text.size && parts >= 4;
}

static bool is_address(text_span text, const char *separators) {
    (void)separators;
    return parse_address(text, &(uint64_t){0}, &(bool){false});
}

static bool take_address(collector *sink, text_span text, const char *separators) {
    uint64_t address;
    bool is_block;
    if (!parse_address(text, &address, &is_block)) return refuse_cell(KIND_ADDRESS, text, separators);
    sink->address_blocks += is_block;
    sink->spellings |= SPELT_ADDRESS;
    return collect(sink, address);
}

/* ---- Forms that are known but not read ---- */

/* Returns how many of the text's bytes are in `set`. */
static size_t count_in(text_span text, const char *set) {
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++) count += is_one_of(text.at[i], set);
    return count;
}

#define DIGITS "0123456789"
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define SMALL_LETTERS "abcdefghijklmnopqrstuvwxyz"

/* Base64 must mix both letter cases and have a digit or padding, which rules out ordinary words. */
const char *unread_form_of(text_span text) {
    size_t colons = count_in(text, ":");
    if (colons >= 2 && count_in(text, DIGITS "abcdefABCDEF:./") == text.size &&
        (colons == 7 || memmem(text.at, text.size, "::", 2)))
        return "IPv6 addresses";
    if (text.size == 17 && count_in(text, ":-") == 5 && count_in(text, DIGITS "abcdefABCDEF") == 12 &&
        is_one_of(text.at[2], ":-"))
        return "MAC addresses";
    size_t capitals = count_in(text, CAPITALS), small = count_in(text, SMALL_LETTERS),
           digits = count_in(text, DIGITS);
    if (text.size == 26 && *text.at <= '7' && digits + MAX(capitals, small) == 26 &&
        count_in(text, "ILOUilou") == 0 && parse_bare_hex(text).kind == NOT_A_NUMBER)
        return "ULIDs";
    bool is_base64 =
        text.size >= 12 && text.size % 4 == 0 && capitals > 0 && small > 0 &&
        capitals + small + digits + count_in(text, "+/=") == text.size &&
        (text.at[text.size - 1] == '=' || (digits > 0 && text.size >= 20) || 4 * capitals > text.size);
    return is_base64 && parse_bare_hex(text).kind == NOT_A_NUMBER ? "base64 strings" : NULL;
}

/* ---- All kinds ---- */

#define CELL_KIND_ROW(constant, ...) [constant] = {__VA_ARGS__},

static const struct {
    const char *plural, *description;
    bool (*has_shape)(text_span text, const char *separators);
    bool (*take)(collector *sink, text_span text, const char *separators);
} kinds[NO_KIND] = {[KIND_DECIMAL] = {"scaled decimals", "a decimal number", NULL, take_decimal},
                    [KIND_HEX] = {"hex integers", "a hex integer", NULL, take_hex},
                    CELL_KINDS(CELL_KIND_ROW)};

enum { SHAPED_KINDS = KIND_DECIMAL };

cell_kind kind_of(text_span text, const char *separators) {
    for (unsigned kind = 0; kind < SHAPED_KINDS; kind++)
        if (kinds[kind].has_shape(text, separators)) return kind;
    return NO_KIND;
}

cell_kind kind_demanded_by(const cell_syntax *syntax) {
    if (!syntax) return NO_KIND;
    return syntax->time_format    ? KIND_TIME
           : syntax->has_decimals ? KIND_DECIMAL
           : syntax->is_hex       ? KIND_HEX
                                  : NO_KIND;
}

cell_syntax syntax_for_cell(const cell_syntax *syntax, text_span cell) {
    cell_syntax own = syntax ? *syntax : (cell_syntax){0};
    if (!own.time_format || !(own.has_decimals || own.is_hex)) return own;
    if (cell.size > 0 && scan_time_in(syntax, cell, &(parsed_time){0}) == cell.size)
        return (cell_syntax){.time_format = own.time_format};
    own.time_format = NULL;
    return own;
}

cell_kind kind_in(const cell_syntax *syntax, text_span text, const char *separators) {
    cell_syntax own = syntax_for_cell(syntax, text);
    cell_kind demanded = kind_demanded_by(&own);
    if (demanded == NO_KIND || text.size == 0) return kind_of(text, separators);
    bool fits = demanded == KIND_TIME  ? scan_time_in(syntax, text, &(parsed_time){0}) == text.size
                : demanded == KIND_HEX ? parse_bare_hex(text).kind == NUMBER_EXACT
                                       : parse_scaled(text, separators, 0).kind != NOT_A_NUMBER;
    if (fits && (demanded == KIND_TIME || count_in(text, DIGITS "+-") < text.size)) return demanded;
    return kind_of(text, separators);
}

const char *kind_name(cell_kind kind) {
    assert(kind < NO_KIND);
    return kinds[kind].plural;
}

const char *other_kind_names(void) {
    const char *names = "";
    for (unsigned kind = 0; kind < SHAPED_KINDS; kind++)
        if (kind != KIND_INTEGER)
            names = append_item(names, kind + 1 < SHAPED_KINDS ? ", " : " or ", kind_name(kind));
    return names;
}

static bool is_numeric(cell_kind kind) {
    return kind == KIND_INTEGER || kind == KIND_RANGE || kind == KIND_DECIMAL || kind == KIND_HEX;
}

bool kinds_mix(cell_kind first, cell_kind second) {
    return first != NO_KIND && (first == second || (is_numeric(first) && is_numeric(second)));
}

bool take_as(cell_kind kind, collector *sink, text_span text, const char *separators) {
    return kind == NO_KIND ? refuse_cell(kind, text, separators) : kinds[kind].take(sink, text, separators);
}

bool refuse_cell(cell_kind kind, text_span text, const char *separators) {
    const char *shown = excerpt(text.at, text.size);
    parsed_time time = {0};
    size_t length = scan_time_as(NULL, text, &time);
    time_suffix suffix = length ? find_time_suffix(&time, drop_prefix(text, length), 0) : (time_suffix){0};
    if (suffix.kind != NO_SUFFIX) return fail("'%s' cannot be read: %s", shown, describe_time_suffix(suffix));
    if (length > 0 && length < text.size) return fail("'%s' has other text after its time", shown);
    if (!is_time(text, "") && starts_with_other_date(text))
        return fail("'%s' is a date, but not in ISO 8601, so its field order or time zone is unknown", shown);
    if (equals_word(text, "·") || equals_word(text, "...") || equals_word(text, ".."))
        return fail("'%s' stands for rows that were not printed; export the whole table", shown);
    if (unread_form_of(text))
        return fail(
            "'%s' is not read: bitfloor does not decode %s; convert them to integers or to hex digits", shown,
            unread_form_of(text));
    if (kind == NO_KIND) kind = KIND_INTEGER;
    number_kind fault = kind == KIND_HEX   ? parse_bare_hex(text).kind
                        : is_numeric(kind) ? parse_number(text, separators).kind
                                           : NOT_A_NUMBER;
    if (fault == NUMBER_TOO_LARGE)
        return fail("'%s' does not fit in 64 bits; only hashes in hex may be wider", shown);
    if (fault == NUMBER_ROUNDED)
        return fail(
            "'%s' has lost digits: a spreadsheet or a double has rounded it; export the column as text",
            shown);
    if (fault == NUMBER_FRACTION) return fail("'%s' is a fraction, not an integer", shown);
    return fail("'%s' is not %s", shown, kinds[kind].description);
}

bool is_missing(text_span text) {
    static const char *const markers[] = {"NA", "NaN", "nan", "NULL", "null", "\\N", "<NA>", "NaT"};
    if (text.size == 0) return true;
    return text.size <= 4 && !is_digit(*text.at) && MATCHES_ANY(text, equals_word, markers);
}

bool is_value(text_span text) {
    return parse_number(text, ", ").kind != NOT_A_NUMBER || kind_of(text, "") != NO_KIND;
}

static bool is_value_in(const cell_syntax *syntax, text_span text) {
    return is_value(text) || (syntax && kind_in(syntax, text, "") != NO_KIND);
}

/* Under --hex, a few usual names of columns are one letter away from a value. */
bool is_nearly_value(const cell_syntax *syntax, text_span cell, const uint8_t *line_end) {
    static const char *const names[] = {"id", "addr", "code", "data", "date", "crc", "mac", "pc"};
    uint8_t shorter[80];
    if (cell.size < 2 || cell.size > sizeof shorter || is_value_in(syntax, cell) ||
        MATCHES_ANY(cell, equals_ignoring_case, names))
        return false;
    bool has_format = syntax && syntax->time_format;
    size_t size = has_format ? MIN((size_t)(line_end - cell.at), sizeof shorter) : cell.size;
    for (size_t i = 0; i < size; i++) {
        memcpy(shorter, cell.at, i);
        memcpy(shorter + i, cell.at + i + 1, size - i - 1);
        if (has_format &&
            scan_time_in(syntax, (text_span){shorter, size - 1}, &(parsed_time){0}) >= cell.size)
            return true;
        text_span rest = {shorter, cell.size - 1};
        if (rest.size > 2 && *rest.at == '"' && rest.at[rest.size - 1] == '"') rest = drop_ends(rest);
        if (i < cell.size && is_value_in(syntax, rest)) return true;
    }
    return false;
}
