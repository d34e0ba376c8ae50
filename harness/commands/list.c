/* `bitfloor list`: prints the codecs, generators, file formats and suites that the program knows. */
#include <inttypes.h>

#include "common/message.h"
#include "datasets/generators.h"
#include "datasets/readers/formats.h"
#include "datasets/suites.h"
#include "harness/codecs/registry.h"
#include "harness/commands/command.h"

static void print_entry(const char *name, const char *summary) {
    printf("  %-14s %s\n", name, summary);
}

static void print_parameter(const char *name, const char *meaning, uint64_t least, uint64_t most,
                            uint64_t default_value) {
    const char *range =
        most >= UINT32_MAX ? say("%" PRIu64 " or more", least) : say("%" PRIu64 " to %" PRIu64, least, most);
    printf("  %14s   %-13s %s (%s)\n", "", say("%s=%" PRIu64, name, default_value), meaning, range);
}

static void print_parameters(const bf_parameter parameters[BF_MAX_PARAMETERS]) {
    for (const bf_parameter *row = parameters; row < parameters + bf_parameter_count(parameters); row++)
        print_parameter(row->name, row->meaning, row->least, row->most, row->default_value);
}

/* Prints a codec with its own parameters. The parameters that all codecs have are printed once, later. */
static void print_codec(const bf_codec *codec) {
    bf_codec_info info;
    bf_parameter_info row;
    bf_codec_describe(codec, &info);
    print_entry(info.name, info.summary);
    for (size_t i = 0; bf_codec_parameter(codec, i, &row); i++)
        if (!row.is_common) print_parameter(row.name, row.meaning, row.least, row.most, row.default_value);
}

static outcome list(const arguments *args) {
    if (!load_codecs(args)) return REFUSED;
    if (has_option(args, "--plain")) {
        for (size_t i = 0; known_method_at(i); i++) puts(known_method_at(i)->name);
        return ALL_WELL;
    }
    puts("Codecs, for --codec NAME:key=value,key=value. Parameters are shown with their defaults.");
    for (size_t i = 0; known_method_at(i); i++) {
        bf_codec codec = bf_default_codec(known_method_at(i), bf_choose_kernels());
        print_codec(&codec);
    }
    for (size_t id = 0; id < WRAPPER_COUNT; id++) {
        print_entry("(any codec)", bf_wrapper_at(id)->method.summary);
        print_parameters((const bf_parameter[BF_MAX_PARAMETERS]){bf_wrapper_at(id)->parameter});
    }
    puts("\nGenerators, for --gen NAME:key=value,key=value");
    for (size_t i = 0; generator_at(i); i++) {
        print_entry(generator_at(i)->name, generator_at(i)->summary);
        print_parameters(generator_at(i)->parameters);
    }
    puts("\nFile formats, for --format NAME; gz, xz, zst, bz2, zip and tar are unpacked first");
    for (size_t i = 0; format_at(i); i++) {
        const file_format *format = format_at(i);
        print_entry(format->name,
                    format->ending ? say("%s (*%s)", format->summary, format->ending) : format->summary);
    }
    puts("\nSuites, for --suite NAME");
    for (size_t i = 0; suite_at(i); i++) print_entry(suite_at(i)->name, suite_at(i)->summary);
    return ALL_WELL;
}

const command list_command = {
    .name = "list",
    .usage = "[OPTION]...",
    .summary = "list the codecs, generators, file formats and suites",
    .examples = "  bitfloor list\n"
                "  bitfloor list --plain\n",
    .options = (const command_option[]){{"--plain", "print only the codecs' names, one per line"},
                                        PLUGIN_OPTION,
                                        {0}},
    .run = list,
};
