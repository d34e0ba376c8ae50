#include "harness/system/resources.h"

#include <stdlib.h>
#include <string.h>

#include "common/integers.h"

static const struct {
    const char *name;
    const unsigned char *text;
} embedded[] = {
#include "embedded_files.inc"
};

const char *resource(const char *name) {
    for (size_t i = 0; i < COUNT_OF(embedded); i++)
        if (strcmp(embedded[i].name, name) == 0) return (const char *)embedded[i].text;
    abort();
}
