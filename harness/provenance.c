#include "harness/provenance.h"

#include <archive.h>
#include <lzma.h>
#include <roaring/roaring.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "build_info.h"
#include "common/memory.h"

static int word_count;
static char **command_words;

const char *program_version(void) {
    return BUILD_VERSION;
}

const char *program_commit(void) {
    return BUILD_COMMIT;
}

void remember_command_line(int count, char **given) {
    word_count = count;
    command_words = given;
}

/* A virtual machine may give every generation of a CPU one name, so the family and model go with it. */
static phrase find_cpu_name(void) {
    struct utsname system;
    uname(&system);
    phrase name = say("%s", system.machine), family = {""}, model = {""};
    FILE *file = fopen("/proc/cpuinfo", "r");
    if (!file) return name;
    char line[256];
    while (fgets(line, sizeof line, file) && line[0] != '\n') {
        sscanf(line, "model name : %80[^\n]", name.text);
        sscanf(line, "cpu family : %8[0-9]", family.text);
        sscanf(line, "model : %8[0-9]", model.text);
    }
    fclose(file);
    return *family.text ? say("%s (family %s, model %s)", name.text, family.text, model.text) : name;
}

const char *cpu_name(void) {
    static phrase name;
    if (!*name.text) name = find_cpu_name();
    return name.text;
}

/* The program goes by its name: where it lies is no part of the run. */
static json_t *command_line(void) {
    json_t *list = json_pack("[s]", "bitfloor");
    for (int i = 1; i < word_count; i++) {
        char *word = format_text("%s", command_words[i]);
        make_printable(word);
        json_array_append_new(list, json_string(word));
        free(word);
    }
    return list;
}

json_t *describe_run(void) {
    struct utsname system;
    uname(&system);
    char date[32];
    time_t now = time(NULL);
    strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", gmtime(&now));
    phrase roaring = say("%d.%d.%d", ROARING_VERSION_MAJOR, ROARING_VERSION_MINOR, ROARING_VERSION_REVISION);
    json_t *libraries =
        json_pack("{ss ss ss ss ss ss}", "liblzma", lzma_version_string(), "zstd", ZSTD_versionString(),
                  "roaring", roaring.text, "benchmark", BUILD_BENCHMARK_VERSION, "libarchive",
                  ARCHIVE_VERSION_ONLY_STRING, "zlib", zlibVersion());
    json_t *run =
        json_pack("{ss ss ss ss sI ss ss ss so so}", "version", BUILD_VERSION, "commit", BUILD_COMMIT, "date",
                  date, "cpu", cpu_name(), "cores", (json_int_t)sysconf(_SC_NPROCESSORS_ONLN), "system",
                  say("%s %s", system.sysname, system.machine).text, "compiler", BUILD_COMPILER, "flags",
                  BUILD_FLAGS, "libraries", libraries, "command", command_line());
    if (!run) out_of_memory();
    return run;
}
