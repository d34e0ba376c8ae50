#include "harness/codecs/plugin_tools.h"

#include <ctype.h>
#include <dlfcn.h>
#include <errno.h>
#include <ftw.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "common/memory.h"
#include "common/message.h"
#include "harness/system/children.h"
#include "harness/system/files.h"
#include "harness/system/output.h"

enum { SECONDS_TO_LOAD = 10 };

/* ---- Command lines ---- */

void add_words(words *command_line, const char *const *added) {
    while (*added) APPEND(*command_line, *added++);
}

void add_program(words *command_line, const char *variable, const char *fallback) {
    const char *text = getenv(variable);
    if (!text || !text[strspn(text, " ")]) text = fallback;
    const char *separators = is_regular_file(text) ? "" : " ";
    for (size_t length; *(text += strspn(text, separators)); text += length) {
        length = strcspn(text, separators);
        APPEND(*command_line, keep_text(text, length));
    }
}

/* Copies the word that starts at *text to `word` without its quoting, and moves *text past the word. Returns
 * false if a quote is not closed. Within single quotes a backslash is an ordinary character, and within
 * double quotes it escapes only the characters that are special there. */
static bool unquote_word(const char **text, char *word) {
    const char *at = *text;
    char quote = '\0';
    for (; *at && (quote || !isspace((unsigned char)*at)); at++) {
        if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1]))))
            *word++ = *++at;
        else if (*at == quote)
            quote = '\0';
        else if (!quote && (*at == '"' || *at == '\''))
            quote = *at;
        else
            *word++ = *at;
    }
    *word = '\0';
    *text = at;
    return !quote;
}

bool add_flags(words *command_line, const char *variable) {
    const char *text = getenv(variable);
    if (!text) return true;
    char *word = allocate(strlen(text) + 1, 1);
    bool ok = true;
    while (ok && *(text += strspn(text, " \t\n\v\f\r"))) {
        ok = unquote_word(&text, word);
        APPEND(*command_line, say("%s", word));
    }
    free(word);
    return ok || fail("%s has a quote that is not closed", variable);
}

bool run_compiler(words *command_line, const char *folder, const char *title, const char *variable) {
    APPEND(*command_line, NULL);
    int status = run_tool(command_line->items, folder, NULL);
    if (status == TOOL_NOT_FOUND)
        return fail("cannot run %s as '%s'; install it, or set %s", title, command_line->items[0], variable);
    return status == 0 || fail("the code does not compile; the messages of %s are above", title);
}

/* ---- Files ---- */

const char *make_temporary_folder(void) {
    const char *parent = getenv("TMPDIR");
    char *pattern = format_text("%s/bitfloor-XXXXXX", parent && *parent ? parent : "/tmp");
    catch_interrupts();
    const char *folder = mkdtemp(pattern) ? say("%s", pattern) : NULL;
    if (!folder) {
        set_failure("cannot make the folder %s: %s", pattern, strerror(errno));
        release_interrupts();
    }
    free(pattern);
    return folder;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    remove(path);
    return 0;
}

void remove_temporary_folder(const char *folder) {
    enum { MOST_OPEN_FOLDERS = 8 };
    nftw(folder, remove_entry, MOST_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    release_interrupts();
}

const char *read_source(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) return NULL;
    char *text = NULL;
    size_t capacity = 0;
    const char *kept = getdelim(&text, &capacity, '\0', file) > 0 ? say("%s", text) : "";
    free(text);
    fclose(file);
    return kept;
}

bool write_source(const char *folder, const char *name, const char *text) {
    const char *present = read_source(say("%s/%s", folder, name));
    if (present && strcmp(present, text) == 0) return true;
    draft file;
    fputs(text, start_draft(&file, folder, name));
    return save_drafts(&file, 1);
}

/* ---- Loading code ---- */

typedef struct {
    bool (*load)(void *context);
    void *context;
} load_attempt;

static void load_in_child(void *context) {
    const load_attempt *attempt = context;
    attempt->load(attempt->context);
}

/* The child's result is ignored: any other failure happens again in this process, which then has the
 * message. */
bool load_safely(bool (*load)(void *context), void *context) {
    int status;
    if (start_child(load_in_child, &(load_attempt){load, context}, SECONDS_TO_LOAD) < 0) return false;
    wait_for_child(&status);
    if (!WIFEXITED(status) || WEXITSTATUS(status) != 0)
        return fail("the plug-in crashed or hung while it was being loaded");
    return load(context);
}

/* ISO C has no cast from an object pointer to a function pointer, so the bytes are copied. */
void find_function(void *handle, const char *name, void *function) {
    void *symbol = dlsym(handle, name);
    memcpy(function, &symbol, sizeof symbol);
}
