#include "common/words.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"

bool has_word(words list, const char *word) {
    for (size_t i = 0; i < list.count; i++)
        if (strcmp(list.items[i], word) == 0) return true;
    return false;
}

const char *joined(words parts, const char *separator) {
    char *text = format_text("%s", parts.count ? parts.items[0] : "");
    for (size_t i = 1; i < parts.count; i++) {
        char *longer = format_text("%s%s%s", text, separator, parts.items[i]);
        free(text);
        text = longer;
    }
    const char *kept = say("%s", text);
    free(text);
    free(parts.items);
    return kept;
}
