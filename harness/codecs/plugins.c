/* Compiles and loads plug-ins. */
#include "harness/codecs/plugins.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/message.h"
#include "common/words.h"
#include "harness/system/children.h"
#include "harness/system/files.h"
#include "harness/system/output.h"

enum { SECONDS_TO_LOAD = 10 };

/* The number of plug-in files so far. */
static size_t file_count;

/* ---- Loading a shared object ---- */

typedef struct {
    const char *path; /* of the shared object */
    method_lister *known;
} plugin_request;

/* The functions that a plug-in may export. Each is NULL if the plug-in lacks it. */
typedef struct {
    const bf_plugin *(*plugin_at)(size_t index);
    const bf_plugin_queries *(*queries_at)(size_t index);
    const bf_plugin2 *(*plugin2_at)(size_t index);
} plugin_exports;

/* Stores a function's address in *function. ISO C has no cast from an object pointer to a function pointer,
 * so the bytes are copied. */
static void find_function(void *handle, const char *name, void *function) {
    void *symbol = dlsym(handle, name);
    memcpy(function, &symbol, sizeof symbol);
}

static bool open_object(const plugin_request *request) {
    void *handle = dlopen(request->path, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        return fail("cannot load the file (%s); a plug-in is a .c file or a shared object", dlerror());
    plugin_exports exports;
    find_function(handle, "bf_plugin_at", &exports.plugin_at);
    find_function(handle, "bf_plugin_queries_at", &exports.queries_at);
    find_function(handle, "bf_plugin2_at", &exports.plugin2_at);
    if (!exports.plugin_at && !exports.plugin2_at)
        return fail("the file does not export bf_plugin_at or bf_plugin2_at; see bitfloor.h");

    plugin_origin origin = {file_count, request->known};
    size_t count = 0, count2 = 0;
    for (const bf_plugin *plugin; exports.plugin_at && (plugin = exports.plugin_at(count)); count++)
        if (!add_plugin_codec(plugin, exports.queries_at ? exports.queries_at(count) : NULL, origin))
            return false;
    for (const bf_plugin2 *plugin; exports.plugin2_at && (plugin = exports.plugin2_at(count2)); count2++)
        if (!add_plugin2_codec(plugin, origin)) return false;
    return count + count2 > 0 || fail("%s(0) returns NULL, so the plug-in has no codec",
                                      exports.plugin_at ? "bf_plugin_at" : "bf_plugin2_at");
}

static void open_object_in_child(void *request) {
    open_object(request);
}

/* Loading runs the plug-in's own code, which may crash or hang, so a child process tries it first. The
 * child's result is ignored: any other failure happens again in this process, which then has the message. */
static bool load_object(plugin_request request) {
    int status;
    if (start_child(open_object_in_child, &request, SECONDS_TO_LOAD) < 0) return false;
    wait_for_child(&status);
    if (!WIFEXITED(status) || WEXITSTATUS(status) != 0)
        return fail("the plug-in crashed or hung while it was being loaded");
    return open_object(&request);
}

/* ---- Compiling a C file ---- */

/* Compiles a shared object with $CC, which may contain flags that spaces separate. No shell is involved. */
static bool compile(const char *source, const char *include_folder, const char *object) {
    const char *cc = getenv("CC");
    char *compiler = format_text("%s", cc && cc[strspn(cc, " ")] ? cc : "cc");
    words command_line = {0};
    for (const char *word = strtok(compiler, " "); word; word = strtok(NULL, " ")) APPEND(command_line, word);
    const char *flags[] = {"-O3", "-shared", "-fPIC", "-I",  include_folder,
                           "-o",  object,    source,  "-lm", NULL};
#ifdef __APPLE__ /* A plug-in's calls to the library are resolved when the program loads it. */
    APPEND(command_line, "-Wl,-undefined,dynamic_lookup");
#endif
    for (size_t i = 0; i < COUNT_OF(flags); i++) APPEND(command_line, flags[i]);

    int status = run_tool(command_line.items, NULL, NULL);
    if (status == TOOL_NOT_FOUND)
        set_failure("cannot run the C compiler '%s'; install one, or set CC", command_line.items[0]);
    else if (status != 0)
        set_failure("the file does not compile; the compiler's messages are above");
    free(command_line.items);
    free(compiler);
    return status == 0;
}

/* Compiles and loads a C file. The program's own copy of bitfloor.h and the shared object go into a temporary
 * folder, which is removed even after an interrupt. */
static bool load_source(const char *source, method_lister *known) {
    const char *temporary = getenv("TMPDIR");
    char *folder = format_text("%s/bitfloor-XXXXXX", temporary && *temporary ? temporary : "/tmp");
    catch_interrupts();
    bool ok = mkdtemp(folder) || fail("cannot make the folder %s: %s", folder, strerror(errno));
    if (ok) {
        const char *header = say("%s/bitfloor.h", folder), *object = say("%s/plugin.so", folder);
        draft file;
        fputs(resource("bitfloor.h"), start_draft(&file, NULL, header));
        ok = save_drafts(&file, 1) && compile(source, folder, object) &&
             load_object((plugin_request){object, known});
        unlink(header);
        unlink(object);
        rmdir(folder);
    }
    release_interrupts();
    free(folder);
    return ok;
}

bool load_plugin(const char *path, method_lister *known) {
    /* With "./" in front, dlopen does not search for the file and the compiler does not take it for an
     * option. */
    const char *local = say("%s%s", path[0] == '/' ? "" : "./", path);
    const char *ending = strrchr(local, '.');
    bool ok = access(local, R_OK) != 0              ? fail("%s", strerror(errno))
              : ending && strcmp(ending, ".c") == 0 ? load_source(local, known)
                                                    : load_object((plugin_request){local, known});
    file_count++;
    set_child_cleanup(close_plugin_instances);
    return ok || fail("plug-in %s: %s", path, failure());
}
