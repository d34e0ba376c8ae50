/* Loads plug-ins in Rust. The user's file or Cargo project becomes the crate `codec`, and rust_shim.rs makes
 * a shared object of that crate, which is a runtime for the bridge. */
#include <dlfcn.h>
#include <errno.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>

#include "common/folders.h"
#include "common/memory.h"
#include "common/message.h"
#include "harness/codecs/bridge.h"
#include "harness/codecs/loaders.h"
#include "harness/codecs/plugin_tools.h"
#include "harness/system/children.h"
#include "harness/system/files.h"

#ifdef __APPLE__
#define SHIM_OBJECT "libbitfloor_shim.dylib"
#else
#define SHIM_OBJECT "libbitfloor_shim.so"
#endif

#define SIGNATURES                                                           \
    "the library must have `pub fn encode(values: &[u64], width: u32) -> "   \
    "Vec<u8>` and `pub fn decode(data: &[u8], count: usize, width: u32) -> " \
    "Vec<u64>`, which may also take `settings: &[u64]` for the values of `pub const PARAMETERS`"

/* ---- Loading the shim ---- */

typedef struct {
    const char *object, *codec_name;
    plugin_origin origin;
} built_shim;

static bool open_shim(void *context) {
    const built_shim *shim = context;
    void *handle = dlopen(shim->object, RTLD_NOW | RTLD_LOCAL);
    if (!handle) return fail("cannot load the compiled code (%s)", dlerror());
    bridge_runtime runtime = {0};
    find_function(handle, "bitfloor_start", &runtime.start);
    find_function(handle, "bitfloor_serve", &runtime.serve);
    find_function(handle, "bitfloor_end", &runtime.end);
    return add_bridged_codec(shim->codec_name, runtime, shim->origin);
}

/* The shim sees only public items, and uses a default for an optional item that it does not see. This
 * function names the optional items that a line of the library's root file defines without `pub`. */
static void note_private_items(const char *path) {
    static const char *const visibilities[] = {"", "pub(crate) "};
    static const char *const items[] = {"const PARAMETERS:", "const ANY_ORDER:", "const SUMMARY:",
                                        "const PADDING:",    "fn max_size(",     "fn describe(",
                                        "fn open("};
    const char *source = read_source(path);
    if (!source) return;
    source = say("\n%s", source);
    for (size_t i = 0; i < COUNT_OF(items); i++)
        for (size_t v = 0; v < COUNT_OF(visibilities); v++)
            if (strstr(source, say("\n%s%s", visibilities[v], items[i])))
                note("%s: `%.*s` is ignored, because it is not `pub`", printable(path),
                     (int)strlen(items[i]) - 1, items[i]);
}

/* ---- A single file ---- */

/* Runs rustc with these arguments. RUSTFLAGS comes after the program's own flags, so it can overrule them. */
static bool run_rustc(const char *const *arguments) {
    words command = {0};
    add_program(&command, "RUSTC", "rustc");
    ADD_WORDS(&command, "-Copt-level=3", "-Ccodegen-units=1");
    add_words(&command, arguments);
    bool ok = add_flags(&command, "RUSTFLAGS") && run_compiler(&command, NULL, "the Rust compiler", "RUSTC");
    free(command.items);
    return ok;
}

static bool compile_file(const char *path, const char *folder) {
    const char *library = say("%s/libcodec.rlib", folder);
    if (!run_rustc((const char *[]){"--edition=2021", "--crate-type=rlib", "--crate-name=codec", "-o",
                                    library, path, NULL}))
        return fail("%s; if the code needs other crates, give --plugin the folder of a Cargo project",
                    failure());
    if (!write_source(folder, "shim.rs", resource("rust_shim.rs"))) return false;
    return run_rustc((const char *[]){"--edition=2021", "--crate-type=cdylib", "--cap-lints=allow",
                                      "--extern", say("codec=%s", library), "-o",
                                      say("%s/" SHIM_OBJECT, folder), say("%s/shim.rs", folder), NULL}) ||
           fail("%s; " SIGNATURES, failure());
}

bool load_rust_file(const char *path, plugin_origin origin) {
    note_private_items(path);
    const char *folder = make_temporary_folder();
    if (!folder) return false;
    built_shim shim = {say("%s/" SHIM_OBJECT, folder), name_from_path(path), origin};
    bool ok = compile_file(path, folder) && load_safely(open_shim, &shim);
    remove_temporary_folder(folder);
    return ok;
}

/* ---- A Cargo project ----
 *
 * The shim is a package of its own in the user's cache folder, and depends on the user's package by its path.
 * So Cargo writes nothing into the user's project, and a later run compiles only what has changed. Cargo runs
 * in the project's folder, where it finds the project's toolchain and configuration. */

typedef struct {
    const char *folder, *manifest; /* absolute paths */
    const char *package, *workspace_folder;
} cargo_project;

static const char *text_member(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return say("%s", text ? text : "");
}

static bool has_rust_library(const json_t *package) {
    const json_t *targets = json_object_get(package, "targets");
    for (size_t target = 0; target < json_array_size(targets); target++) {
        const json_t *kinds = json_object_get(json_array_get(targets, target), "kind");
        for (size_t i = 0; i < json_array_size(kinds); i++) {
            const char *kind = json_string_value(json_array_get(kinds, i));
            if (kind && (strcmp(kind, "lib") == 0 || strcmp(kind, "rlib") == 0)) return true;
        }
    }
    return false;
}

static bool find_package(const json_t *metadata, cargo_project *project) {
    project->workspace_folder = text_member(metadata, "workspace_root");
    const json_t *packages = json_object_get(metadata, "packages");
    for (size_t i = 0; i < json_array_size(packages); i++) {
        const json_t *package = json_array_get(packages, i);
        if (strcmp(text_member(package, "manifest_path"), project->manifest) != 0) continue;
        project->package = text_member(package, "name");
        return has_rust_library(package) ||
               fail("the package has no Rust library; it needs a src/lib.rs, and \"lib\" in any crate-type");
    }
    return fail("the manifest has no package; name the folder of one member of the workspace");
}

static bool read_project(cargo_project *project) {
    words command = {0};
    add_program(&command, "CARGO", "cargo");
    ADD_WORDS(&command, "metadata", "--no-deps", "--format-version=1");
    APPEND(command, NULL);
    char *printed;
    json_t *metadata =
        run_tool(command.items, project->folder, &printed) == 0 ? json_loads(printed, 0, NULL) : NULL;
    /* Capturing the output discards Cargo's messages, so a second run shows them. */
    bool ok = metadata ? find_package(metadata, project)
                       : run_compiler(&command, project->folder, "Cargo", "CARGO") &&
                             fail("the output of `cargo metadata` is not JSON");
    json_decref(metadata);
    free(printed);
    free(command.items);
    return ok;
}

/* Returns the folder of the project's shim, or NULL with a message. */
static const char *make_cache_folder(const cargo_project *project) {
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (!cache || cache[0] != '/') cache = home && home[0] == '/' ? say("%s/.cache", home) : NULL;
    if (!cache) {
        set_failure("there is no folder to build in; set HOME or XDG_CACHE_HOME to an absolute path");
        return NULL;
    }
    const char *folder = say("%s/bitfloor/%s-%016" PRIx64, cache, project->package,
                             hash_text(project->folder, strlen(project->folder)));
    return make_folder(folder) ? folder : NULL;
}

/* Returns a text in quotes for TOML, whose strings are written like those of JSON. */
static const char *quoted_for_toml(const char *text) {
    json_t *string = json_string_nocheck(text);
    char *quoted = json_dumps(string, JSON_ENCODE_ANY);
    const char *kept = say("%s", quoted ? quoted : "");
    free(quoted);
    json_decref(string);
    return kept;
}

/* The project's lock file is copied, so that the dependencies have the versions that the user chose. */
static bool write_shim_package(const cargo_project *project, const char *folder) {
    const char *manifest =
        say("[package]\nname = \"bitfloor_shim\"\nversion = \"0.0.0\"\nedition = \"2021\"\n\n"
            "[lib]\npath = \"shim.rs\"\ncrate-type = [\"cdylib\"]\n\n"
            "[dependencies]\ncodec = { package = %s, path = %s }\n\n"
            "[profile.release]\ncodegen-units = 1\n\n"
            "[workspace]\n",
            quoted_for_toml(project->package), quoted_for_toml(project->folder));
    const char *lock = read_source(say("%s/Cargo.lock", project->workspace_folder)),
               *workspace = read_source(say("%s/Cargo.toml", project->workspace_folder));
    if (workspace && strstr(workspace, "\n[patch"))
        note("%s is built as a dependency, so Cargo ignores its [patch]; put that section in "
             ".cargo/config.toml",
             project->package);
    return write_source(folder, "Cargo.toml", manifest) &&
           write_source(folder, "shim.rs", resource("rust_shim.rs")) &&
           (!lock || write_source(folder, "Cargo.lock", lock));
}

static bool build_shim_package(const cargo_project *project, const char *folder) {
    words command = {0};
    add_program(&command, "CARGO", "cargo");
    ADD_WORDS(&command, "build", "--release", "--manifest-path", say("%s/Cargo.toml", folder), "--target-dir",
              say("%s/target", folder));
    bool ok = run_compiler(&command, project->folder, "Cargo", "CARGO");
    free(command.items);
    return ok || fail("%s; " SIGNATURES, failure());
}

bool load_cargo_project(const char *path, plugin_origin origin) {
    const char *given_folder =
        is_folder(path) ? path : keep_text(path, (size_t)(strrchr(path, '/') + 1 - path));
    char *absolute = realpath(given_folder, NULL);
    if (!absolute) return fail("%s", strerror(errno));
    cargo_project project = {.folder = say("%s", absolute), .manifest = say("%s/Cargo.toml", absolute)};
    free(absolute);
    if (!is_regular_file(project.manifest))
        return fail("the folder has no Cargo.toml; only a Cargo project can be named by its folder");
    note_private_items(say("%s/src/lib.rs", project.folder));
    const char *folder = read_project(&project) ? make_cache_folder(&project) : NULL;
    return folder && write_shim_package(&project, folder) && build_shim_package(&project, folder) &&
           load_safely(open_shim,
                       &(built_shim){say("%s/target/release/" SHIM_OBJECT, folder), project.package, origin});
}
