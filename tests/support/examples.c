#include "tests/support/examples.h"

static printed dump(const char *text, const char *options) {
    write_text("in.txt", text);
    return expect(0, "bitfloor dump in.txt %s || echo $?", options);
}

void all_read_as(const example *examples, size_t count) {
    for (const example *one = examples; one < examples + count; one++) {
        printed said = dump(one->text, one->options);
        if (strcmp(said.out, one->wanted) != 0 || strstr(said.err, "warning:"))
            fail_msg("%s\nis read as\n%s%s", one->text, said.out, said.err);
    }
}

void all_refused_with(const example *examples, size_t count) {
    for (const example *one = examples; one < examples + count; one++) {
        printed said = dump(one->text, one->options);
        if (strcmp(said.out, "2\n") != 0 || !strstr(said.err, one->wanted))
            fail_msg("%s\nlacks '%s':\n%s%s", one->text, one->wanted, said.out, said.err);
    }
}

void all_warn(const doubtful_example *examples, size_t count) {
    for (const doubtful_example *one = examples; one < examples + count; one++) {
        printed said = dump(one->text, "");
        const char *warning = strstr(said.err, "\nwarning: ");
        if (strcmp(said.out, one->wanted) != 0 || !warning || !strstr(warning, one->option))
            fail_msg("%s\nshould warn of %s:\n%s%s", one->text, one->option, said.out, said.err);
        all_read_as(&(example){one->text, one->option, one->other}, 1);
    }
}
