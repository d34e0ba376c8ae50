#include "harness/codecs/plugins.h"

#include <errno.h>
#include <unistd.h>

#include "common/folders.h"
#include "common/message.h"
#include "harness/codecs/loaders.h"
#include "harness/system/children.h"
#include "harness/system/files.h"

static plugin_loader *loader_for(const char *path) {
    static const struct {
        const char *ending;
        plugin_loader *load;
    } kinds[] = {{".c", load_c_file},
                 {".py", load_python_file},
                 {".rs", load_rust_file},
                 {"/Cargo.toml", load_cargo_project}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (ends_with(path, kinds[i].ending)) return kinds[i].load;
    return is_folder(path) ? load_cargo_project : load_shared_object;
}

const char *plugin_advice(const char *word) {
    static const char *const endings[] = {"", ".py", ".rs", ".c", "/Cargo.toml"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        const char *path = say("%s%s", word, endings[i]);
        if (is_regular_file(path) && (loader_for(path) != load_shared_object || ends_with(path, ".so")))
            return say("; a plug-in is loaded with --plugin %s", printable(path));
    }
    return "";
}

bool load_plugin(const char *path, method_lister *known) {
    static size_t file_count;
    /* With "./" in front, dlopen does not search for the file and a compiler does not take it for an
     * option. */
    const char *local = say("%s%s", path[0] == '/' ? "" : "./", path);
    plugin_origin origin = {.file = file_count++, .known = known};
    bool ok = access(local, R_OK) == 0 ? loader_for(local)(local, origin) : fail("%s", strerror(errno));
    set_child_cleanup(close_plugin_instances);
    return ok || fail("plug-in %s: %s", path, failure());
}
