/* Loads the plug-ins that implement an ABI of bitfloor.h themselves: shared objects and C files. */
#include <dlfcn.h>
#include <stdlib.h>

#include "common/message.h"
#include "harness/codecs/loaders.h"
#include "harness/codecs/plugin_tools.h"
#include "harness/system/files.h"

typedef struct {
    const char *path;
    plugin_origin origin;
} shared_object;

/* The functions that a plug-in may export. Each is NULL if the plug-in lacks it. */
typedef struct {
    const bf_plugin *(*plugin_at)(size_t index);
    const bf_plugin_queries *(*queries_at)(size_t index);
    const bf_plugin2 *(*plugin2_at)(size_t index);
} plugin_exports;

static bool open_object(void *context) {
    const shared_object *object = context;
    void *handle = dlopen(object->path, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        return fail("cannot load the file (%s); a plug-in is a .c, .py or .rs file, a Cargo project or a "
                    "shared object",
                    dlerror());
    plugin_exports exports;
    find_function(handle, "bf_plugin_at", &exports.plugin_at);
    find_function(handle, "bf_plugin_queries_at", &exports.queries_at);
    find_function(handle, "bf_plugin2_at", &exports.plugin2_at);
    if (!exports.plugin_at && !exports.plugin2_at)
        return fail("the file does not export bf_plugin_at or bf_plugin2_at; see bitfloor.h");

    size_t count = 0, count2 = 0;
    for (const bf_plugin *plugin; exports.plugin_at && (plugin = exports.plugin_at(count)); count++)
        if (!add_plugin_codec(plugin, exports.queries_at ? exports.queries_at(count) : NULL, object->origin))
            return false;
    for (const bf_plugin2 *plugin; exports.plugin2_at && (plugin = exports.plugin2_at(count2)); count2++)
        if (!add_plugin2_codec(plugin, object->origin)) return false;
    return count + count2 > 0 || fail("%s(0) returns NULL, so the plug-in has no codec",
                                      exports.plugin_at ? "bf_plugin_at" : "bf_plugin2_at");
}

bool load_shared_object(const char *path, plugin_origin origin) {
    return load_safely(open_object, &(shared_object){path, origin});
}

/* The variables stand where make puts them. They follow the program's own flags, so they can overrule -O3. */
static bool compile(const char *source, const char *include_folder, const char *object) {
    words command = {0};
    add_program(&command, "CC", "cc");
    ADD_WORDS(&command, "-O3", "-shared", "-fPIC", "-I", include_folder);
#ifdef __APPLE__ /* A plug-in's calls to the library are resolved when the program loads it. */
    ADD_WORDS(&command, "-Wl,-undefined,dynamic_lookup");
#endif
    bool ok =
        add_flags(&command, "CFLAGS") && add_flags(&command, "CPPFLAGS") && add_flags(&command, "LDFLAGS");
    ADD_WORDS(&command, "-o", object, source);
    ok = ok && add_flags(&command, "LDLIBS");
    ADD_WORDS(&command, "-lm");
    ok = ok && run_compiler(&command, NULL, "the C compiler", "CC");
    free(command.items);
    return ok;
}

/* The file is compiled against the program's own copy of bitfloor.h. */
bool load_c_file(const char *path, plugin_origin origin) {
    const char *folder = make_temporary_folder();
    if (!folder) return false;
    const char *object = say("%s/plugin.so", folder);
    bool ok = write_source(folder, "bitfloor.h", resource("bitfloor.h")) && compile(path, folder, object) &&
              load_shared_object(object, origin);
    remove_temporary_folder(folder);
    return ok;
}
