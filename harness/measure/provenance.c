#include "harness/measure/provenance.h"

#include <archive.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>
#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

#include "build_info.h"
#include "codecs/baselines/baselines.h"
#include "common/memory.h"
#include "common/message.h"

static int word_count;
static char **command_words;

const char *program_commit(void) {
    return BUILD_COMMIT;
}

void remember_command_line(int argc, char **argv) {
    word_count = argc;
    command_words = argv;
}

/* A virtual machine may give every generation of a CPU one name, so the family and model are added. */
static const char *find_cpu_name(void) {
    struct utsname system;
    uname(&system);
    char name[128] = "", family[9] = "", model[9] = "", line[256];
#ifdef __APPLE__
    sysctlbyname("machdep.cpu.brand_string", name, &(size_t){sizeof name - 1}, NULL, 0);
#endif
    FILE *file = fopen("/proc/cpuinfo", "r");
    while (file && fgets(line, sizeof line, file) && line[0] != '\n') {
        sscanf(line, "model name : %80[^\n]", name);
        sscanf(line, "cpu family : %8[0-9]", family);
        sscanf(line, "model : %8[0-9]", model);
    }
    if (file) fclose(file);
    const char *brand = printable(*name ? name : system.machine);
    return *family ? say("%s (family %s, model %s)", brand, family, model) : brand;
}

const char *cpu_name(void) {
    static const char *name;
    if (!name) name = find_cpu_name();
    return name;
}

/* The program's path says nothing about the run, so only its name is recorded. */
static json_t *command_line(void) {
    json_t *list = json_pack("[s]", "bitfloor");
    for (int i = 1; i < word_count; i++)
        json_array_append_new(list, json_string(printable(command_words[i])));
    return list;
}

/* Returns the version of the library that a spec of a baseline calls, or "none". */
static const char *wrapped_version(const bf_method *baseline, const char *spec) {
    bf_codec codec;
    bf_configure(&codec, baseline, spec);
    const char *space = baseline->library ? strchr(baseline->library(&codec), ' ') : NULL;
    return space ? space + 1 : "none";
}

json_t *describe_run(void) {
    struct utsname system;
    uname(&system);
    char date[32];
    time_t now = time(NULL);
    strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", gmtime(&now));
    json_t *libraries =
        json_pack("{ss ss ss ss ss ss ss}", "liblzma", wrapped_version(&bf_lzma, "lzma"), "zstd",
                  wrapped_version(&bf_zstd, "zstd"), "liblz4", wrapped_version(&bf_shuffle, "shuffle:lz4=1"),
                  "roaring", wrapped_version(&bf_roaring, "roaring"), "benchmark", BUILD_BENCHMARK_VERSION,
                  "libarchive", ARCHIVE_VERSION_ONLY_STRING, "zlib", zlibVersion());
    json_t *run =
        json_pack("{ss ss ss ss sI ss ss ss so so}", "version", bf_version(), "commit", BUILD_COMMIT, "date",
                  date, "cpu", cpu_name(), "cores", (json_int_t)sysconf(_SC_NPROCESSORS_ONLN), "system",
                  say("%s %s", system.sysname, system.machine), "compiler", BUILD_COMPILER, "flags",
                  BUILD_FLAGS, "libraries", libraries, "command", command_line());
    if (!run) out_of_memory();
    return run;
}
