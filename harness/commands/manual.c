#include "harness/commands/manual.h"

#include <bitfloor.h>

#define PURPOSE "how small can a sorted list of integers get, with which codec, and at what speed?"
#define EXIT_STATUS "0 for success, 1 if a codec or the gate failed, and 2 for bad usage or input."

void print_overview(FILE *out, const command *const *commands) {
    fputs("bitfloor: " PURPOSE "\n\nUsage: bitfloor COMMAND [ARGUMENT]...\n\nCommands:\n", out);
    for (; *commands; commands++) fprintf(out, "  %-9s %s\n", (*commands)->name, (*commands)->summary);
    fputs("\nExamples:\n"
          "  bitfloor run ids.txt\n"
          "  bitfloor run --gen random --codec bucket --codec lzma\n"
          "  bitfloor pack ids.txt --out ids.bf\n"
          "  bitfloor explain vtenc --width 4 1 2 4 11 13\n\n"
          "`bitfloor COMMAND --help` lists a command's options.\n"
          "Exit status: " EXIT_STATUS "\n",
          out);
}

void print_help(FILE *out, const command *chosen) {
    fprintf(out, "bitfloor %s: %s\n\nUsage: bitfloor %s %s\n\nOptions:\n", chosen->name, chosen->summary,
            chosen->name, chosen->usage);
    for (const command_option *option = chosen->options; option->syntax; option++)
        fprintf(out, "  %-24s %s\n", option_synopsis(option), option_help(option));
    fprintf(out, "\nExamples:\n%s", chosen->examples);
}

/* Prints a text between two pieces of markup. Each "-" is escaped, because roff would otherwise print a
 * typographic hyphen, which cannot be pasted into a shell. */
static void print_roff(FILE *out, const char *before, const char *text, const char *after) {
    fputs(before, out);
    for (; *text; text++) fprintf(out, *text == '-' ? "\\%c" : "%c", *text);
    fputs(after, out);
}

static void print_man_section(FILE *out, const command *chosen) {
    fprintf(out, ".SS %s", chosen->name);
    print_roff(out, " ", chosen->usage, "\n");
    print_roff(out, "", chosen->summary, "\n");
    for (const command_option *option = chosen->options; option->syntax; option++) {
        print_roff(out, ".TP\n.B ", option_synopsis(option), "\n");
        print_roff(out, "", option_help(option), "\n");
    }
    print_roff(out, ".PP\n.EX\n", chosen->examples, ".EE\n");
}

void print_man_page(FILE *out, const command *const *commands) {
    fprintf(out, ".TH BITFLOOR 1 \"\" \"bitfloor %s\"\n", bf_version());
    fputs(".SH NAME\nbitfloor \\- " PURPOSE "\n"
          ".SH SYNOPSIS\n.B bitfloor\nCOMMAND [ARGUMENT]...\n"
          ".SH DESCRIPTION\nbitfloor runs codecs on lists of integers, checks that each list decodes "
          "correctly,\n"
          "and measures size and speed. It compares each size with the floor, which is the entropy bound\n"
          "log2 C(2^W, N): the bits that it takes to tell all sets of N values of W bits apart.\n"
          "Results go to standard output. Notes and progress go to standard error.\n"
          ".B bitfloor list\nshows the codecs, generators and file formats.\n.SH COMMANDS\n",
          out);
    for (; *commands; commands++) print_man_section(out, *commands);
    fputs(".SH ENVIRONMENT\n"
          ".TP\n.B BITFLOOR_ISA\nThe best instruction set to use: scalar, avx2, avx512 or neon.\n"
          ".TP\n.B CC\nThe compiler for plug\\-ins in C; cc by default.\n"
          ".TP\n.B NO_COLOR\nIf set, turns colour off.\n"
          ".SH EXIT STATUS\n" EXIT_STATUS "\n.SH SEE ALSO\n.BR gnuplot (1)\n",
          out);
}
