/* The bitfloor program: finds the command, and turns its outcome into a message and an exit status. */
#include <bitfloor.h>
#include <errno.h>
#include <locale.h>
#include <signal.h>

#include "common/integers.h"
#include "common/message.h"
#include "common/suggest.h"
#include "harness/commands/command.h"
#include "harness/commands/manual.h"
#include "harness/measure/provenance.h"
#include "harness/system/children.h"
#include "harness/system/files.h"
#include "harness/system/terminal.h"

static const command *const commands[] = {&run_command,      &report_command,
                                          &pack_command,     &unpack_command,
                                          &info_command,     &check_command,
                                          &baseline_command, &history_command,
                                          &verify_command,   &explain_command,
                                          &bound_command,    &dump_command,
                                          &list_command,     NULL};

static const char *command_name(const void *table, size_t index) {
    (void)table;
    return commands[index] ? commands[index]->name : NULL;
}

static outcome help_with(const command *chosen) {
    print_help(stdout, chosen);
    return ALL_WELL;
}

static outcome run_parsed(const command *chosen, const arguments *given) {
    if (given->asks_for_help) return help_with(chosen);
    if (given->operands.count < chosen->least_operands)
        set_failure("too few arguments; usage: bitfloor %s %s", chosen->name, chosen->usage);
    else if (given->operands.count > chosen->most_operands)
        set_failure("unexpected '%s'; usage: bitfloor %s %s", given->operands.items[chosen->most_operands],
                    chosen->name, chosen->usage);
    else if (is_apart_from_inputs(NULL, given->operands))
        return chosen->run(given);
    return REFUSED;
}

static outcome dispatch(int count, char **given) {
    bool asks_help =
        strcmp(given[0], "help") == 0 || strcmp(given[0], "--help") == 0 || strcmp(given[0], "-h") == 0;
    if (asks_help && count == 1) {
        print_overview(stdout, commands);
        return ALL_WELL;
    }
    if (strcmp(given[0], "--man") == 0) {
        print_man_page(stdout, commands);
        return ALL_WELL;
    }
    if (strcmp(given[0], "--version") == 0) {
        printf("bitfloor %s\n", bf_version());
        return ALL_WELL;
    }
    size_t index;
    const char *name = given[asks_help];
    if (!find_name("command", name, strlen(name), command_name, NULL, &index)) return REFUSED;
    if (asks_help) return help_with(commands[index]);

    arguments parsed;
    outcome status = parse_arguments(count - 1, given + 1, commands[index]->options, &parsed)
                         ? run_parsed(commands[index], &parsed)
                         : REFUSED;
    free_arguments(&parsed);
    return status;
}

int main(int argc, char **argv) {
    if (!reserve_standard_descriptors()) return REFUSED;
    if (argc < 2) {
        print_overview(stderr, commands);
        return REFUSED;
    }
    /* Names in archives are UTF-8 whatever the user's locale; numbers stay in the C locale. */
    if (!setlocale(LC_CTYPE, "C.UTF-8")) setlocale(LC_CTYPE, "en_US.UTF-8");
    /* A closed pipe or a file size limit then fails one write, and the results are still saved. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    remember_command_line(argc, argv);

    outcome status = dispatch(argc - 1, argv + 1);
    int error = fflush(stdout) == 0 ? 0 : errno;
    if (status != REFUSED && ferror(stdout) && !output_has_no_reader()) {
        set_failure("cannot write to standard output: %s", strerror(error ? error : EIO));
        status = REFUSED;
    }
    progress_clear();
    if (status == REFUSED) note("bitfloor: %s", failure());
    release_interrupts();
    return (int)status;
}
