#include "common/message.h"

#include <stdio.h>

static _Thread_local const char *last_failure = "";

void set_failure(const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    last_failure = printable(say_list(format, rest));
    va_end(rest);
}

const char *failure(void) {
    return last_failure;
}

void note(const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    fprintf(stderr, "%s\n", printable(say_list(format, rest)));
    va_end(rest);
}
