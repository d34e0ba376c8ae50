#include "harness/arguments/arguments.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/folders.h"
#include "common/memory.h"
#include "common/suggest.h"

/* ---- The rows of a table of options ---- */

static bool may_repeat(const command_option *option) {
    return ends_with(option->syntax, "...");
}

const char *option_synopsis(const command_option *option) {
    return keep_text(option->syntax, strlen(option->syntax) - (may_repeat(option) ? strlen("...") : 0));
}

const char *option_help(const command_option *option) {
    return may_repeat(option) ? say("%s; may be repeated", option->help) : option->help;
}

/* A name_lister for a table of options. */
static const char *option_name_at(const void *options, size_t index) {
    const char *syntax = ((const command_option *)options)[index].syntax;
    return syntax ? keep_text(syntax, strcspn(syntax, " ")) : NULL;
}

/* ---- Parsing ---- */

/* "-" is an operand that means standard input, and "-5" is a number. */
static bool is_option(const char *word) {
    return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
}

/* Parses "--name", "--name=value" or "--name value" at word *at, and moves *at to the last word it used. */
static bool parse_option(int word_count, char **word_list, int *at, arguments *args) {
    const char *word = word_list[*at], *value = strchr(word, '=');
    size_t index;
    if (!find_name("option", word, strcspn(word, "="), option_name_at, args->options, &index)) return false;
    const command_option *option = &args->options[index];
    const char *name = option_name_at(args->options, index);
    bool takes_value = strchr(option->syntax, ' ') != NULL;
    if (value)
        value++;
    else if (takes_value && *at + 1 < word_count && strncmp(word_list[*at + 1], "--", 2) != 0)
        value = word_list[++*at];

    if (value && !takes_value) return fail("%s takes no value", name);
    if (takes_value && (!value || !*value))
        return fail("%s needs a value: write %s", name, option_synopsis(option));
    if (takes_value && args->values[index].count > 0 && !may_repeat(option))
        return fail("%s is given twice, but takes only one value", name);
    APPEND(args->values[index], value);
    return true;
}

bool parse_arguments(int word_count, char **word_list, const command_option *options, arguments *args) {
    size_t option_count = 0;
    while (options[option_count].syntax) option_count++;
    *args = (arguments){.options = options, .values = allocate(option_count, sizeof *args->values)};
    bool options_ended = false;
    for (int at = 0; at < word_count; at++) {
        const char *word = word_list[at];
        if (options_ended || !is_option(word))
            APPEND(args->operands, word);
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
            args->asks_for_help = true;
        else if (!parse_option(word_count, word_list, &at, args))
            return false;
    }
    return true;
}

void free_arguments(arguments *args) {
    free(args->operands.items);
    for (size_t i = 0; args->options[i].syntax; i++) free(args->values[i].items);
    free(args->values);
}

/* ---- Looking up options ---- */

words option_values(const arguments *args, const char *name) {
    assert(strncmp(name, "--", 2) == 0);
    for (size_t i = 0; args->options[i].syntax; i++)
        if (strcmp(option_name_at(args->options, i), name) == 0) return args->values[i];
    return (words){0};
}

bool has_option(const arguments *args, const char *name) {
    return option_values(args, name).count > 0;
}

const char *option_text(const arguments *args, const char *name) {
    words values = option_values(args, name);
    return values.count > 0 ? values.items[0] : NULL;
}

bool option_integer(const arguments *args, const char *name, uint64_t least, uint64_t most, uint64_t *value) {
    const char *text = option_text(args, name);
    if (!text || (bf_parse_decimal(text, strlen(text), value) && *value >= least && *value <= most))
        return true;
    return fail("%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", name, least, most,
                text);
}

bool option_real(const arguments *args, const char *name, double least, double *value) {
    const char *text = option_text(args, name);
    if (!text) return true;
    char *end;
    *value = strtod(text, &end);
    if (end != text && !*end && isfinite(*value) && *value >= least) return true;
    return fail("%s must be a number of at least %g, not '%s'", name, least, text);
}

/* Returns the bytes per second of a unit such as "MB/s" or "Kibit/s", or 0 if the unit is unknown. A small b
 * means bits, as in Mb/s and Mbps. "mb/s" is refused, because people use it for both bits and bytes. */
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

bool option_rate(const arguments *args, const char *name, double *value) {
    const char *text = option_text(args, name);
    if (!text) return true;
    char *end;
    double number = strtod(text, &end);
    *value = round(number * size_of_unit(end + strspn(end, " ")));
    if (*value >= 1 && *value <= 1e15) return true;
    return fail(
        "%s must be a rate from 1B/s to 1000TB/s with its unit, such as 100MB/s or 10Gbit/s, not '%s'", name,
        text);
}

bool option_choice(const arguments *args, const char *name, const char *const *choices, size_t *index) {
    const char *text = option_text(args, name);
    return !text || find_name(name, text, strlen(text), name_in_array, choices, index);
}
