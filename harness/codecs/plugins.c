/* Compiles and loads plug-ins, and adapts the functions of the plug-in ABI to those of a bf_method. */
#include "harness/codecs/plugins.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "codecs/search/view.h"
#include "common/memory.h"
#include "common/message.h"
#include "common/words.h"
#include "harness/system/children.h"
#include "harness/system/files.h"
#include "harness/system/output.h"

enum { MAX_PLUGIN_CODECS = 256, MAX_NAME_LENGTH = 64, SECONDS_TO_LOAD = 10 };

/* ---- A plug-in's codec as a method ---- */

typedef struct {
    bf_method method; /* comes first, so that a pointer to the method is also a pointer to the adapter */
    bf_plugin plugin;
    bf_plugin_queries queries; /* all NULL if the codec has no queries of its own */
    view_queries view_queries; /* the functions below that call `queries` */
    size_t file;               /* the number of the plug-in file that the codec came from */
    char indexed_spec[MAX_NAME_LENGTH + sizeof ":index=128"];
} plugin_adapter;

/* Open codecs point into this array, so it never moves. */
static plugin_adapter adapters[MAX_PLUGIN_CODECS];
static size_t adapter_count, file_count;

static const plugin_adapter *as_adapter(const bf_method *method) {
    assert(method->family == FAMILY_PLUGIN);
    return (const plugin_adapter *)method;
}

static const plugin_adapter *adapter_of(const bf_codec *codec) {
    return as_adapter(codec->method);
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return adapter_of(codec)->plugin.max_size(shape);
}

static bf_status encode(ENCODER_PARAMETERS) {
    return adapter_of(codec)->plugin.encode(shape, values, out, capacity, size);
}

static bf_status decode(DECODER_PARAMETERS) {
    return adapter_of(codec)->plugin.decode(shape, in, size, values);
}

/* The method's own part of a view. */
typedef struct __attribute__((may_alias)) {
    bf_plugin_view view;
} plugin_view_state;

static bf_plugin_view *plugin_view_of(const search_view *list) {
    return &VIEW_STATE(plugin_view_state, list)->view;
}

static bf_status get(const search_view *list, size_t index, uint64_t *value) {
    return adapter_of(list->codec)->queries.get(plugin_view_of(list), index, value);
}

static bf_status seek(const search_view *list, uint64_t least, size_t *index, uint64_t *value) {
    return adapter_of(list->codec)->queries.seek(plugin_view_of(list), least, index, value);
}

static bf_status intersect(const search_view *a, const search_view *b, void *values, size_t capacity,
                           size_t *count) {
    return adapter_of(a->codec)->queries.intersect(plugin_view_of(a), plugin_view_of(b), values, capacity,
                                                   count);
}

static bf_status unite(const search_view *a, const search_view *b, void *values, size_t capacity,
                       size_t *count) {
    return adapter_of(a->codec)->queries.unite(plugin_view_of(a), plugin_view_of(b), values, capacity, count);
}

static void close_plugin_view(search_view *list) {
    adapter_of(list->codec)->queries.close(plugin_view_of(list));
}

static bf_status open_view(search_view *list) {
    const plugin_adapter *adapter = adapter_of(list->codec);
    bf_plugin_view *opened = plugin_view_of(list);
    *opened = (bf_plugin_view){list->shape, list->in, list->size, NULL};
    list->queries = &adapter->view_queries;
    return adapter->queries.open ? adapter->queries.open(opened) : BF_OK;
}

/* Adds a codec that check_plugin_codec has accepted. `queries` may be NULL. */
static void add_adapter(const bf_plugin *plugin, const bf_plugin_queries *queries) {
    assert(adapter_count < MAX_PLUGIN_CODECS);
    plugin_adapter *adapter = &adapters[adapter_count++];
    adapter->method = (bf_method){.name = plugin->name,
                                  .summary = plugin->summary ? plugin->summary : "",
                                  .family = FAMILY_PLUGIN,
                                  .max_size = max_size,
                                  .encode = encode,
                                  .decode = decode,
                                  .open_view = queries ? open_view : NULL};
    adapter->plugin = *plugin;
    adapter->file = file_count;
    snprintf(adapter->indexed_spec, sizeof adapter->indexed_spec, "%s:index=128", plugin->name);
    if (!queries) return;
    adapter->queries = *queries;
    adapter->view_queries = (view_queries){.get = get,
                                           .seek = seek,
                                           .intersect = queries->intersect ? intersect : NULL,
                                           .unite = queries->unite ? unite : NULL,
                                           .close = queries->close ? close_plugin_view : NULL};
}

const bf_method *plugin_method_at(size_t index) {
    return index < adapter_count ? &adapters[index].method : NULL;
}

const char *plugin_query_spec(const bf_method *method) {
    return method->open_view ? method->name : as_adapter(method)->indexed_spec;
}

bool share_plugin(const bf_method *a, const bf_method *b) {
    return a->family == FAMILY_PLUGIN && b->family == FAMILY_PLUGIN &&
           as_adapter(a)->file == as_adapter(b)->file;
}

/* ---- Loading a shared object ---- */

/* The types of bf_plugin_at and bf_plugin_queries_at. */
typedef const bf_plugin *plugin_lister(size_t index);
typedef const bf_plugin_queries *plugin_queries_lister(size_t index);

typedef struct {
    const char *path; /* of the shared object */
    method_lister *known;
} plugin_request;

/* A name is printable if excerpt() has nothing to escape in it. */
static bool is_valid_name(const char *name) {
    if (!name || !*name || strlen(name) > MAX_NAME_LENGTH || strchr(name, ':')) return false;
    return strcmp(excerpt(name, strlen(name)), name) == 0;
}

static bool check_plugin_codec(const bf_plugin *plugin, const bf_plugin_queries *queries,
                               method_lister *known) {
    if (plugin->abi != BF_PLUGIN_ABI)
        return fail("the file is for plug-in ABI %u, and this program has ABI %d; set abi to BF_PLUGIN_ABI "
                    "and rebuild the plug-in",
                    plugin->abi, BF_PLUGIN_ABI);
    if (!is_valid_name(plugin->name))
        return fail("a codec's name must be 1 to %d printable characters, with no colon", MAX_NAME_LENGTH);
    if (!plugin->max_size || !plugin->encode || !plugin->decode)
        return fail("codec '%s' must have all of max_size, encode and decode, but one is NULL", plugin->name);
    if (queries && (!queries->get || !queries->seek))
        return fail("the queries of codec '%s' must have both get and seek, but one is NULL", plugin->name);
    for (size_t i = 0; known(i); i++)
        if (strcmp(known(i)->name, plugin->name) == 0)
            return fail("there is already a codec with the name '%s'; rename yours, and check that "
                        "bf_plugin_at returns NULL after its last codec",
                        plugin->name);
    return adapter_count < MAX_PLUGIN_CODECS ||
           fail("the plug-ins have more codecs than the limit of %d", MAX_PLUGIN_CODECS);
}

static bool open_object(const plugin_request *request) {
    void *handle = dlopen(request->path, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        return fail("cannot load the file (%s); a plug-in is a .c file or a shared object", dlerror());
    void *symbol = dlsym(handle, "bf_plugin_at");
    if (!symbol) return fail("the file does not export bf_plugin_at; see bitfloor.h");
    /* ISO C has no cast from an object pointer to a function pointer, so the bytes are copied. */
    plugin_lister *plugin_at;
    memcpy(&plugin_at, &symbol, sizeof symbol);
    symbol = dlsym(handle, "bf_plugin_queries_at");
    plugin_queries_lister *queries_at;
    memcpy(&queries_at, &symbol, sizeof symbol);

    if (!plugin_at(0)) return fail("bf_plugin_at(0) returns NULL, so the plug-in has no codec");
    const bf_plugin *plugin;
    for (size_t i = 0; (plugin = plugin_at(i)); i++) {
        const bf_plugin_queries *queries = queries_at ? queries_at(i) : NULL;
        if (!check_plugin_codec(plugin, queries, request->known)) return false;
        add_adapter(plugin, queries);
    }
    return true;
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
    return ok || fail("plug-in %s: %s", path, failure());
}
