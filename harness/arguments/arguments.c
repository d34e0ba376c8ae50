#include "harness/arguments/arguments.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/suggest.h"

static const struct {
    const char *name, *value; /* no value: a switch */
    bool repeats;
} options[OPTION_KINDS] = {
    [OPTION_GEN] = {"--gen", "SPEC", true},
    [OPTION_SUITE] = {"--suite", "NAME", true},
    [OPTION_CODEC] = {"--codec", "SPEC", true},
    [OPTION_PLUGIN] = {"--plugin", "FILE", true},
    [OPTION_OUT] = {"--out", "PATH", false},
    [OPTION_NO_TIME] = {"--no-time", NULL, true},
    [OPTION_QUERIES] = {"--queries", NULL, true},
    [OPTION_TIMEOUT] = {"--timeout", "SECONDS", false},
    [OPTION_SECONDS] = {"--seconds", "S", false},
    [OPTION_BANDWIDTH] = {"--bandwidth", "RATE", false},
    [OPTION_WIDTH] = {"--width", "W", false},
    [OPTION_COUNT] = {"--count", "N", false},
    [OPTION_REPEATS] = {"--repeats", NULL, true},
    [OPTION_PLAIN] = {"--plain", NULL, true},
    [OPTION_COLUMN] = {"--column", "NAME|NUMBER", false},
    [OPTION_GROUP_BY] = {"--group-by", "NAME|NUMBER", false},
    [OPTION_UNIQUE] = {"--unique", NULL, true},
    [OPTION_SIGNED] = {"--signed", "MAPPING", false},
    [OPTION_BLOCK] = {"--block", "N", false},
    [OPTION_SAMPLE] = {"--sample", "N", false},
    [OPTION_SHARD] = {"--shard", "K/N", false},
    [OPTION_DATASET] = {"--dataset", "NAME", true},
    [OPTION_THEME] = {"--theme", "NAME", false},
    [OPTION_FORMAT] = {"--format", "NAME", false},
    [OPTION_TOLERANCE] = {"--tolerance", "PERCENT", false},
    [OPTION_SPEED] = {"--speed", "PERCENT", false},
    [OPTION_ACCEPT_WITH] = {"--accept-with", "TEXT", false},
    [OPTION_SORT] = {"--sort", NULL, true},
    [OPTION_FORCE] = {"--force", NULL, true},
    [OPTION_SMALLEST] = {"--smallest", NULL, true},
    [OPTION_SEARCHABLE] = {"--searchable", NULL, true},
    [OPTION_LIST] = {"--list", "N", false},
    [OPTION_NAME] = {"--name", "SPEC=WORDS", true},
    [OPTION_TITLE] = {"--title", "FIGURE=WORDS", true},
    [OPTION_ANSWERS] = {"--answers", NULL, true},
    [OPTION_HELP] = {"--help", NULL, true},
};

static const char *offered_name(const void *offers, size_t index) {
    return options[((const offer *)offers)[index].id].name;
}

/* "-" is standard input, and "-5" a value. */
static bool is_option(const char *word) {
    return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
}

/* Takes "--name", "--name=value" or "--name value", and moves *at to the last word that it used. */
static bool parse_option(int count, char **given, int *at, const offer *offers, arguments *parsed) {
    const char *word = given[*at], *value = strchr(word, '=');
    size_t index;
    if (!find_name("option", word, strcspn(word, "="), offered_name, offers, &index)) return false;
    option_id id = offers[index].id;
    if (value)
        value++;
    else if (options[id].value && *at + 1 < count && strncmp(given[*at + 1], "--", 2) != 0)
        value = given[++*at];

    if (value && !options[id].value) return fail("%s takes no value", options[id].name);
    if (options[id].value && (!value || !*value))
        return fail("%s needs its %s", options[id].name, options[id].value);
    if (has_option(parsed, id) && !options[id].repeats) return fail("%s is given twice", options[id].name);
    APPEND(parsed->options[id], value);
    return true;
}

bool parse_arguments(int count, char **given, const offer *offers, arguments *parsed) {
    *parsed = (arguments){0};
    bool options_ended = false;
    for (int at = 0; at < count; at++) {
        if (options_ended || !is_option(given[at]))
            APPEND(parsed->operands, given[at]);
        else if (strcmp(given[at], "--") == 0)
            options_ended = true;
        else if (strcmp(given[at], "--help") == 0 || strcmp(given[at], "-h") == 0)
            APPEND(parsed->options[OPTION_HELP], given[at]);
        else if (!parse_option(count, given, &at, offers, parsed))
            return false;
    }
    return true;
}

void free_arguments(arguments *parsed) {
    free(parsed->operands.items);
    for (size_t id = 0; id < OPTION_KINDS; id++) free(parsed->options[id].items);
}

const char *option_synopsis(option_id id) {
    return options[id].value ? say("%s %s", options[id].name, options[id].value)
                             : say("%s", options[id].name);
}

bool option_integer(const arguments *parsed, option_id id, uint64_t least, uint64_t most, uint64_t *value) {
    const char *text = option_text(parsed, id);
    if (!text || (bf_parse_decimal(text, strlen(text), value) && *value >= least && *value <= most))
        return true;
    return fail("%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", options[id].name,
                least, most, text);
}

bool option_real(const arguments *parsed, option_id id, double least, double *value) {
    const char *text = option_text(parsed, id);
    if (!text) return true;
    char *end;
    *value = strtod(text, &end);
    if (end != text && !*end && isfinite(*value) && *value >= least) return true;
    return fail("%s must be a number, %g or more, not '%s'", options[id].name, least, text);
}

/* In bytes per second; 0 for what is no unit. A small b is a bit, as in Mb/s and Mbps; but "mb/s" may be
 * either. */
static double size_of_unit(const char *unit) {
    static const char prefixes[] = "KMGT";
    static const struct {
        const char *name;
        double bytes;
    } units[] = {{"B/s", 1},     {"Bps", 1},     {"B", 1},      {"bit/s", 0.125},
                 {"bit", 0.125}, {"bps", 0.125}, {"b/s", 0.125}};
    const char *prefix = *unit ? strchr(prefixes, toupper((unsigned char)*unit)) : NULL;
    if (prefix && islower((unsigned char)*unit) && strcmp(unit + 1, "b/s") == 0) return 0;
    bool binary = prefix && unit[1] == 'i';
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strcmp(unit + (prefix != NULL) + binary, units[i].name) == 0)
            return units[i].bytes * (prefix ? pow(binary ? 1024 : 1000, (double)(prefix - prefixes + 1)) : 1);
    return 0;
}

bool option_rate(const arguments *parsed, option_id id, double *value) {
    const char *text = option_text(parsed, id);
    if (!text) return true;
    char *end;
    double number = strtod(text, &end);
    *value = round(number * size_of_unit(end + strspn(end, " ")));
    if (*value >= 1 && *value <= 1e15) return true;
    return fail(
        "%s must be a rate with its unit, from 1B/s to 1000TB/s, such as 100MB/s or 10Gbit/s; not '%s'",
        options[id].name, text);
}

bool option_choice(const arguments *parsed, option_id id, const char *const *names, size_t *index) {
    const char *text = option_text(parsed, id);
    return !text || find_name(options[id].name, text, strlen(text), name_in_array, names, index);
}
