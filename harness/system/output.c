#include "harness/system/output.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/message.h"

/* It lies beside the file's place, and is removed however the program ends, short of SIGKILL. */
static char *volatile temporary;

static void remove_temporary(void) {
    if (temporary) unlink(temporary);
}

static void end_by(int number) {
    remove_temporary();
    signal(number, SIG_DFL);
    raise(number);
}

static void guard_temporary(void) {
    const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGBUS};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (signal(endings[i], end_by) == SIG_IGN && endings[i] == SIGHUP) signal(SIGHUP, SIG_IGN);
    atexit(remove_temporary);
}

static bool cannot_write(const output *out) {
    return fail("cannot write %s: %s", out->name, strerror(errno));
}

static bool is_there(const output *out) {
    return fail("%s is there already; give --force to replace it", out->name);
}

static bool open_temporary(output *out, mode_t mode) {
    guard_temporary();
    const char *slash = strrchr(out->path, '/');
    temporary = format_text("%.*s.bitfloor-XXXXXX", slash ? (int)(slash + 1 - out->path) : 0, out->path);
    int descriptor = mkstemp(temporary);
    if (descriptor >= 0) fchmod(descriptor, mode); /* some file systems have no modes */
    return (descriptor >= 0 && (out->file = fdopen(descriptor, "w"))) || cannot_write(out);
}

static bool open_file(output *out) {
    struct stat status;
    bool exists = stat(out->name, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) return (out->file = fopen(out->name, "w")) || cannot_write(out);
    if (exists && !out->may_replace) return is_there(out);
    /* A link stays a link, and a file keeps its permissions. */
    out->path = exists ? realpath(out->name, NULL) : format_text("%s", out->name);
    mode_t mask = umask(0);
    umask(mask);
    return out->path ? open_temporary(out, exists ? status.st_mode & 0777 : 0666 & ~mask) : cannot_write(out);
}

bool open_output(const char *path, bool may_replace, bool is_binary, output *out) {
    *out = (output){.name = path, .may_replace = may_replace};
    if (path && strcmp(path, "-") != 0 && strcmp(path, "/dev/stdout") != 0)
        return open_file(out) || close_output(out, false);
    *out = (output){.file = stdout, .name = "standard output"};
    return !is_binary || !isatty(STDOUT_FILENO) ||
           fail("binary output is not for a terminal; give --out FILE, or a pipe");
}

bool write_output(output *out, const void *bytes, size_t size) {
    return size == 0 || fwrite(bytes, 1, size, out->file) == size || cannot_write(out);
}

/* Unlike rename, link never replaces a file that has come meanwhile. Not every file system has it. */
static bool move_into_place(const output *out) {
    if (!out->may_replace && link(temporary, out->path) == 0) return true;
    if (!out->may_replace && errno == EEXIST) return is_there(out);
    return rename(temporary, out->path) == 0 || cannot_write(out);
}

bool close_output(output *out, bool ok) {
    ok = ok &&
         ((fflush(out->file) == 0 && (!out->path || fsync(fileno(out->file)) == 0)) || cannot_write(out));
    if (out->file && out->file != stdout && fclose(out->file) != 0 && ok) ok = cannot_write(out);
    ok = ok && (!out->path || move_into_place(out));
    remove_temporary();
    char *name = temporary;
    temporary = NULL;
    free(name);
    free(out->path);
    out->path = NULL;
    return ok;
}
