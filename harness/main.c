/* The bitfloor program: finds the command, and turns its outcome into a message and an exit status. */
#include <bitfloor.h>
#include <errno.h>
#include <locale.h>
#include <signal.h>

#include "common/integers.h"
#include "common/message.h"
#include "common/suggest.h"
#include "harness/codecs/plugins.h"
#include "harness/commands/command.h"
#include "harness/commands/manual.h"
#include "harness/measure/provenance.h"
#include "harness/system/children.h"
#include "harness/system/files.h"
#include "harness/system/terminal.h"

/* In the order of --help. */
static const command *const commands[] = {&run_command,      &report_command,
                                          &pack_command,     &unpack_command,
                                          &info_command,     &check_command,
                                          &baseline_command, &history_command,
                                          &verify_command,   &explain_command,
                                          &bound_command,    &dump_command,
                                          &list_command,     NULL};

static const char *command_name_at(const void *table, size_t index) {
    (void)table;
    return commands[index] ? commands[index]->name : NULL;
}

static outcome show_help(const command *chosen) {
    print_help(stdout, chosen);
    return ALL_WELL;
}

static bool takes_plugins(const command *chosen) {
    for (const command_option *option = chosen->options; option && option->syntax; option++)
        if (strstr(option->syntax, "--plugin ")) return true;
    return false;
}

/* Runs a command, unless its operands are wrong in number or standard output is one of them. */
static outcome run_parsed(const command *chosen, const arguments *args) {
    if (args->asks_for_help) return show_help(chosen);
    if (args->operands.count < chosen->least_operands)
        set_failure("too few arguments; usage: bitfloor %s %s", chosen->name, chosen->usage);
    else if (args->operands.count > chosen->most_operands)
        set_failure("unexpected argument '%s'%s; usage: bitfloor %s %s",
                    args->operands.items[chosen->most_operands],
                    takes_plugins(chosen) ? plugin_advice(args->operands.items[chosen->most_operands]) : "",
                    chosen->name, chosen->usage);
    else if (is_apart_from_inputs(NULL, args->operands))
        return chosen->run(args);
    return REFUSED;
}

/* `word_list` is the command line without the program's name, and is not empty. */
static outcome dispatch(const char *program, int count, char **word_list) {
    bool asks_help = strcmp(word_list[0], "help") == 0 || strcmp(word_list[0], "--help") == 0 ||
                     strcmp(word_list[0], "-h") == 0;
    if (asks_help && count == 1) {
        print_overview(stdout, commands);
        return ALL_WELL;
    }
    if (strcmp(word_list[0], "--man") == 0) {
        print_man_page(stdout, commands);
        return ALL_WELL;
    }
    if (strcmp(word_list[0], "--version") == 0) {
        printf("bitfloor %s\n", bf_version());
        return ALL_WELL;
    }
    size_t index;
    const char *name = word_list[asks_help];
    if (!find_name("command", name, strlen(name), command_name_at, NULL, &index)) return REFUSED;
    if (asks_help) return show_help(commands[index]);

    arguments args;
    bool is_parsed = parse_arguments(count - 1, word_list + 1, commands[index]->options, &args);
    args.program = program;
    args.command = name;
    outcome status = is_parsed ? run_parsed(commands[index], &args) : REFUSED;
    free_arguments(&args);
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
    /* With these signals ignored, a closed pipe or a limit on file sizes makes one write fail instead of
     * ending the program, so the results are still saved. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    remember_command_line(argc, argv);

    outcome status = dispatch(argv[0], argc - 1, argv + 1);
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
