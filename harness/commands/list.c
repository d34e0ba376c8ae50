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

static void print_parameters(const bf_parameter parameters[BF_MAX_PARAMETERS]) {
    for (size_t i = 0; i < bf_parameter_count(parameters); i++) {
        const bf_parameter *one = &parameters[i];
        const char *range = one->most >= UINT32_MAX ? say("%" PRIu64 " or more", one->least)
                                                    : say("%" PRIu64 " to %" PRIu64, one->least, one->most);
        printf("  %14s   %-13s %s (%s)\n", "", say("%s=%" PRIu64, one->name, one->default_value),
               one->meaning, range);
    }
}

static outcome list(const arguments *given) {
    if (!load_codecs(given)) return REFUSED;
    if (has_option(given, "--plain")) {
        for (size_t i = 0; known_method_at(i); i++) puts(known_method_at(i)->name);
        return ALL_WELL;
    }
    puts("Codecs, for --codec NAME:key=value,key=value");
    for (size_t i = 0; known_method_at(i); i++) {
        print_entry(known_method_at(i)->name, known_method_at(i)->summary);
        print_parameters(known_method_at(i)->parameters);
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
        const file_format *one = format_at(i);
        print_entry(one->name, one->ending ? say("%s (*%s)", one->summary, one->ending) : one->summary);
    }
    puts("\nSuites, for --suite NAME");
    for (size_t i = 0; suite_at(i); i++) print_entry(suite_at(i)->name, suite_at(i)->summary);
    return ALL_WELL;
}

const command list_command = {
    .name = "list",
    .usage = "[OPTION]...",
    .summary = "list codecs and generators with their parameters, and file formats",
    .examples = "  bitfloor list\n"
                "  bitfloor list --plain\n",
    .options =
        (const command_option[]){{"--plain", "print only the codecs' names, one a line"}, PLUGIN_OPTION, {0}},
    .run = list,
};
