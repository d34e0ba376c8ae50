/* Runs `bitfloor dump` on small texts and checks its output. */
#include "tests/support/examples.h"

/* Dumps the text. If that fails, the exit status is printed on stdout in place of the lists. */
static printed dump(const char *text, const char *options) {
    write_text("in.txt", text);
    return expect(0, "bitfloor dump in.txt %s || echo $?", options);
}

void all_read_as(const example *examples, size_t count) {
    for (const example *item = examples; item < examples + count; item++) {
        printed output = dump(item->text, item->options);
        if (strcmp(output.out, item->wanted) != 0 || strstr(output.err, "warning:"))
            fail_msg("%s\nis read as\n%s%s", item->text, output.out, output.err);
    }
}

void all_refused_with(const example *examples, size_t count) {
    for (const example *item = examples; item < examples + count; item++) {
        printed output = dump(item->text, item->options);
        if (strcmp(output.out, "2\n") != 0 || !strstr(output.err, item->wanted))
            fail_msg("%s\nlacks '%s':\n%s%s", item->text, item->wanted, output.out, output.err);
    }
}

void all_remedied(const remedy_example *examples, size_t count) {
    for (const remedy_example *item = examples; item < examples + count; item++) {
        const char *message = say("%s", dump(item->text, item->options).err),
                   *command = strstr(message, "try: ");
        if (!command || !strstr(message, item->message))
            fail_msg("%s\nlacks '%s' or a command:\n%s", item->text, item->message, message);
        printed output = expect(0, "%s", command + strlen("try: "));
        if (strcmp(output.out, item->wanted) != 0 || strstr(output.err, "warning:"))
            fail_msg("%s\n%sgives\n%s%s", item->text, message, output.out, output.err);
    }
}

void all_warn(const doubtful_example *examples, size_t count) {
    for (const doubtful_example *item = examples; item < examples + count; item++) {
        printed output = dump(item->text, "");
        const char *warning = strstr(output.err, "\nwarning: ");
        if (strcmp(output.out, item->wanted) != 0 || !warning || !strstr(warning, item->option))
            fail_msg("%s\nshould warn of %s:\n%s%s", item->text, item->option, output.out, output.err);
        all_read_as(&(example){item->text, item->option, item->lists_with_option}, 1);
    }
}
