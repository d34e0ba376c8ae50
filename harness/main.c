/* The bitfloor program: finds the command, and turns its outcome into a message and an exit status. */
#include <errno.h>
#include <locale.h>
#include <signal.h>

#include "common/integers.h"
#include "common/message.h"
#include "common/suggest.h"
#include "harness/commands/command.h"
#include "harness/files.h"
#include "harness/measure/children.h"
#include "harness/provenance.h"

static const command *const commands[] = {&run_command,      &report_command,  &check_command,
                                          &baseline_command, &history_command, &explain_command,
                                          &bound_command,    &dump_command,    &list_command};

static const char *command_name(const void *table, size_t index) {
    (void)table;
    return index < COUNT_OF(commands) ? commands[index]->name : NULL;
}

static void print_overview(FILE *out) {
    fputs("bitfloor: how small can a sorted list of integers get, with which codec, and at what speed?\n\n"
          "Usage: bitfloor COMMAND [ARGUMENT]...\n\nCommands:\n",
          out);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(out, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\nExamples:\n"
          "  bitfloor run ids.txt\n"
          "  bitfloor run --gen random --codec bucket --codec lzma\n"
          "  bitfloor explain vtenc --width 4 1 2 4 11 13\n\n"
          "`bitfloor COMMAND --help` has each command's options.\n"
          "Exit status: 0 all well; 1 a codec failed or the gate tripped; 2 bad usage or input.\n",
          out);
}

static outcome print_help(const command *chosen) {
    printf("bitfloor %s: %s\n\nUsage: bitfloor %s %s\n\nOptions:\n", chosen->name, chosen->summary,
           chosen->name, chosen->usage);
    print_offers(stdout, chosen->offers);
    printf("\nExamples:\n%s", chosen->examples);
    return ALL_WELL;
}

static outcome run_parsed(const command *chosen, const arguments *given) {
    if (has_option(given, OPTION_HELP)) return print_help(chosen);
    if (given->operands.count < chosen->least_operands)
        set_failure("too few arguments; usage: bitfloor %s %s", chosen->name, chosen->usage);
    else if (given->operands.count > chosen->most_operands)
        set_failure("unexpected '%s'; usage: bitfloor %s %s", given->operands.items[chosen->most_operands],
                    chosen->name, chosen->usage);
    else
        return chosen->run(given);
    return REFUSED;
}

static outcome dispatch(int count, char **given) {
    bool asks_help =
        strcmp(given[0], "help") == 0 || strcmp(given[0], "--help") == 0 || strcmp(given[0], "-h") == 0;
    if (asks_help && count == 1) {
        print_overview(stdout);
        return ALL_WELL;
    }
    if (strcmp(given[0], "--version") == 0) {
        printf("bitfloor %s\n", program_version());
        return ALL_WELL;
    }
    size_t index;
    const char *name = given[asks_help];
    if (!find_name("command", name, strlen(name), command_name, NULL, &index)) return REFUSED;
    if (asks_help) return print_help(commands[index]);

    arguments parsed;
    outcome result = parse_arguments(count - 1, given + 1, commands[index]->offers, &parsed)
                         ? run_parsed(commands[index], &parsed)
                         : REFUSED;
    free_arguments(&parsed);
    return result;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_overview(stderr);
        return REFUSED;
    }
    /* Names in archives are UTF-8 whatever the user's locale; numbers stay in the C locale. */
    setlocale(LC_CTYPE, "C.UTF-8");
    /* A closed pipe or a file size limit then fails one write, and the results are still saved. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    remember_command_line(argc, argv);

    outcome result = dispatch(argc - 1, argv + 1);
    int error = fflush(stdout) == 0 ? 0 : errno;
    if (result != REFUSED && ferror(stdout) && !output_has_no_reader()) {
        set_failure("cannot write to standard output: %s", strerror(error ? error : EIO));
        result = REFUSED;
    }
    if (result == REFUSED) note("bitfloor: %s", failure());
    release_interrupts();
    return (int)result;
}
