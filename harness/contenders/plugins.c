#include "harness/contenders/plugins.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/message.h"
#include "common/words.h"
#include "harness/contenders/adapter.h"
#include "harness/system/children.h"
#include "harness/system/files.h"
#include "harness/system/output.h"

enum { MOST_CODECS = 256, SECONDS_TO_LOAD = 10 };

typedef const bf_plugin *plugin_lister(size_t index);
typedef const bf_plugin_queries *queries_lister(size_t index);

static adapter adapters[MOST_CODECS];
static size_t adapter_count, file_count;

const bf_method *plugin_method_at(size_t index) {
    return index < adapter_count ? &adapters[index].method : NULL;
}

bool are_of_one_plugin(const bf_method *one, const bf_method *other) {
    return one->family == FAMILY_PLUGIN && other->family == FAMILY_PLUGIN &&
           ((const adapter *)one)->file == ((const adapter *)other)->file;
}

const char *spec_for_queries(const bf_method *method) {
    return method->open_view ? method->name : ((const adapter *)method)->indexed_spec;
}

static bool is_good_name(const char *name) {
    if (!name || !*name || strlen(name) > LONGEST_NAME || strchr(name, ':')) return false;
    return strcmp(excerpt(name, strlen(name)), name) == 0;
}

static bool adopt(const bf_plugin *plugin, const bf_plugin_queries *queries,
                  const bf_method *(*known)(size_t)) {
    if (plugin->abi != BF_PLUGIN_ABI)
        return fail(
            "it is for plug-in ABI %u, and this program has ABI %d; set abi to BF_PLUGIN_ABI and rebuild it",
            plugin->abi, BF_PLUGIN_ABI);
    if (!is_good_name(plugin->name))
        return fail("a codec's name must be 1 to %d printable characters, with no colon", LONGEST_NAME);
    if (!plugin->max_size || !plugin->encode || !plugin->decode)
        return fail("codec '%s' lacks one of max_size, encode and decode", plugin->name);
    if (queries && (!queries->get || !queries->seek))
        return fail("the queries of codec '%s' lack one of get and seek", plugin->name);
    for (size_t i = 0; known(i); i++)
        if (strcmp(known(i)->name, plugin->name) == 0)
            return fail(
                "there is already a codec with the name '%s'; rename yours, and see that bf_plugin_at "
                "returns NULL after its last",
                plugin->name);
    if (adapter_count == MOST_CODECS)
        return fail("more than the limit of %d codecs in plug-ins", MOST_CODECS);
    adapters[adapter_count++] = adapter_for(plugin, queries, file_count);
    return true;
}

typedef struct {
    const char *object;
    const bf_method *(*known)(size_t);
} request;

static bool open_object(const request *wanted) {
    void *handle = dlopen(wanted->object, RTLD_NOW | RTLD_LOCAL);
    if (!handle) return fail("cannot load it (%s); a plug-in is a .c file or a shared object", dlerror());
    void *symbol = dlsym(handle, "bf_plugin_at");
    if (!symbol) return fail("it does not export bf_plugin_at; see bitfloor.h");
    plugin_lister *plugin_at;
    memcpy(&plugin_at, &symbol, sizeof symbol);
    symbol = dlsym(handle, "bf_plugin_queries_at");
    queries_lister *queries_at;
    memcpy(&queries_at, &symbol, sizeof symbol);
    if (!plugin_at(0)) return fail("bf_plugin_at(0) is NULL, so it has no codec");
    for (size_t i = 0; plugin_at(i); i++)
        if (!adopt(plugin_at(i), queries_at ? queries_at(i) : NULL, wanted->known)) return false;
    return true;
}

static void rehearse(void *wanted) {
    open_object(wanted);
}

/* Loading runs the plug-in's code, so a child tries it first. */
static bool load_object(request wanted) {
    int status;
    if (start_child(rehearse, &wanted, SECONDS_TO_LOAD) < 0) return false;
    wait_for_child(&status);
    if (!WIFEXITED(status) || WEXITSTATUS(status) != 0)
        return fail("it crashed or hung while it was being loaded");
    return open_object(&wanted);
}

static bool compile(const char *source, const char *include_folder, const char *object) {
    const char *chosen = getenv("CC");
    char *compiler = format_text("%s", chosen && chosen[strspn(chosen, " ")] ? chosen : "cc");
    words line = {0};
    for (const char *word = strtok(compiler, " "); word; word = strtok(NULL, " ")) APPEND(line, word);
    const char *rest[] = {"-O3", "-shared", "-fPIC", "-I", include_folder, "-o", object, source, "-lm", NULL};
#ifdef __APPLE__ /* a plug-in's calls of the library are bound when the program loads it */
    APPEND(line, "-Wl,-undefined,dynamic_lookup");
#endif
    for (size_t i = 0; i < COUNT_OF(rest); i++) APPEND(line, rest[i]);

    int status = run_tool(line.items, NULL, NULL);
    if (status == TOOL_NOT_FOUND)
        set_failure("cannot run the C compiler '%s'; install one, or set CC", line.items[0]);
    else if (status != 0)
        set_failure("it does not compile; the compiler's messages are above");
    free(line.items);
    free(compiler);
    return status == 0;
}

static bool load_source(const char *source, const bf_method *(*known)(size_t)) {
    const char *temporary = getenv("TMPDIR");
    char *folder = format_text("%s/bitfloor-XXXXXX", temporary && *temporary ? temporary : "/tmp");
    catch_interrupts();
    bool ok = mkdtemp(folder) || fail("cannot make the folder %s: %s", folder, strerror(errno));
    if (ok) {
        char *header = format_text("%s/bitfloor.h", folder), *object = format_text("%s/plugin.so", folder);
        draft file;
        fputs(resource("bitfloor.h"), start_draft(&file, NULL, header));
        ok =
            save_drafts(&file, 1) && compile(source, folder, object) && load_object((request){object, known});
        unlink(header);
        unlink(object);
        rmdir(folder);
        free(header);
        free(object);
    }
    release_interrupts();
    free(folder);
    return ok;
}

bool load_plugin(const char *path, const bf_method *(*known)(size_t index)) {
    /* Keeps dlopen from searching for it, and the compiler from taking it for an option. */
    char *local = format_text("%s%s", path[0] == '/' ? "" : "./", path);
    const char *ending = strrchr(local, '.');
    bool ok = access(local, R_OK) != 0              ? fail("%s", strerror(errno))
              : ending && strcmp(ending, ".c") == 0 ? load_source(local, known)
                                                    : load_object((request){local, known});
    free(local);
    file_count++;
    return ok || fail("plug-in %s: %s", path, failure());
}
