/* `bitfloor bound`: prints the floor of a width and a count, without any data. */
#include <bitfloor.h>
#include <math.h>

#include "common/message.h"
#include "harness/commands/command.h"

static bool parse_shape(const arguments *given, uint64_t *width, uint64_t *count, bool strict) {
    if (!has_option(given, "--width") || !has_option(given, "--count"))
        return fail("bound needs --width W and --count N");
    if (!option_integer(given, "--width", 1, 256, width) ||
        !option_integer(given, "--count", 0, UINT64_MAX, count))
        return false;
    if (bf_floor((unsigned)*width, *count, strict) < 0)
        return fail("a width of %s has fewer than %s distinct values; add --repeats, or raise --width",
                    counted(*width, "bit"), grouped((double)*count));
    return true;
}

static outcome bound(const arguments *given) {
    uint64_t width = 0, count = 0;
    bool strict = !has_option(given, "--repeats");
    if (!parse_shape(given, &width, &count, strict)) return REFUSED;

    double bits = bf_floor((unsigned)width, count, strict), raw = (double)count * (double)width;
    if (has_option(given, "--plain")) {
        /* The number has 14 significant digits, and no exponent. */
        printf("%.*f\n", bits > 0 ? MAX(13 - (int)log10(bits), 0) : 0, bits);
        return ALL_WELL;
    }
    printf("%s of %s, %s\n", counted(count, "value"), counted(width, "bit"),
           strict ? "all distinct" : "repeats allowed");
    printf("  raw    %s bytes\n  floor  %s bytes (%.3f bits)\n", grouped(ceil(raw / 8)), grouped(bits / 8),
           bits);
    if (bits > 0) printf("         %.3f bits per value, ratio %.3f\n", bits / (double)count, raw / bits);
    return ALL_WELL;
}

const command bound_command = {
    .name = "bound",
    .usage = "--width W --count N [OPTION]...",
    .summary = "print the entropy floor, log2 C(2^W, N)",
    .examples = "  bitfloor bound --width 64 --count 65536\n"
                "  bitfloor bound --width 32 --count 1000000 --repeats --plain\n",
    .options = (const command_option[]){{"--width W", "bits per value, 1 to 256"},
                                        {"--count N", "number of values"},
                                        {"--repeats", "values may repeat: log2 C(2^W + N - 1, N)"},
                                        {"--plain", "print only the bits"},
                                        {0}},
    .run = bound,
};
