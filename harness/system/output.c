#include "harness/system/output.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/integers.h"
#include "common/memory.h"
#include "common/message.h"

/* ---- Temporary files ---- */

typedef struct temporary_file {
    struct temporary_file *next;
    pid_t owner; /* a child process inherits the list, and must not remove its parent's files */
    char *path;
} temporary_file;

/* All the temporary files that exist. The list changes only while signals are blocked, so the signal handler
 * never sees half of a change. */
static temporary_file *volatile temporaries;

static const int fatal_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGBUS, SIGABRT, SIGXCPU};
static struct sigaction earlier_actions[COUNT_OF(fatal_signals)];

static sigset_t block_signals(void) {
    sigset_t every_signal, earlier_mask;
    sigfillset(&every_signal);
    pthread_sigmask(SIG_BLOCK, &every_signal, &earlier_mask);
    return earlier_mask;
}

static void unblock_signals(sigset_t earlier_mask) {
    pthread_sigmask(SIG_SETMASK, &earlier_mask, NULL);
}

static void unlink_temporaries(void) {
    for (const temporary_file *file = temporaries; file; file = file->next)
        if (file->owner == getpid()) unlink(file->path);
}

static void on_fatal_signal(int number) {
    unlink_temporaries();
    signal(number, SIG_DFL);
    raise(number);
}

/* A signal that the program already handles keeps its handler, and SIGHUP stays ignored under nohup. */
static void install_cleanup(void) {
    static bool runs_at_exit;
    runs_at_exit = runs_at_exit || atexit(unlink_temporaries) == 0;
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++) {
        sigaction(fatal_signals[i], NULL, &earlier_actions[i]);
        void (*earlier)(int) = earlier_actions[i].sa_handler;
        if (earlier == SIG_DFL || (earlier == SIG_IGN && fatal_signals[i] != SIGHUP))
            signal(fatal_signals[i], on_fatal_signal);
    }
}

/* A handler that another module has installed since install_cleanup stays. */
static void uninstall_cleanup(void) {
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++) {
        struct sigaction current;
        sigaction(fatal_signals[i], NULL, &current);
        if (current.sa_handler == on_fatal_signal) sigaction(fatal_signals[i], &earlier_actions[i], NULL);
    }
}

/* Returns the path of `name` in the folder that contains `path`. */
static const char *sibling_path(const char *path, const char *name) {
    const char *slash = strrchr(path, '/');
    return say("%.*s%s", slash ? (int)(slash + 1 - path) : 0, path, name);
}

/* Creates out->temporary beside out->path. Returns its descriptor, or -1 with errno set. */
static int create_temporary(output_file *out) {
    temporary_file *file = allocate(1, sizeof *file);
    char *path = format_text("%s", sibling_path(out->path, ".bitfloor-XXXXXX"));
    sigset_t earlier_mask = block_signals();
    int descriptor = mkstemp(path), error = errno;
    if (descriptor >= 0) {
        if (!temporaries) install_cleanup();
        *file = (temporary_file){temporaries, getpid(), path};
        temporaries = out->temporary = file;
    } else {
        free(path);
        free(file);
    }
    unblock_signals(earlier_mask);
    errno = error;
    return descriptor;
}

/* Removes the file, unless it has been renamed, and takes it off the list. Signals must be blocked. */
static void remove_temporary(temporary_file *file) {
    unlink(file->path);
    temporary_file *volatile *link = &temporaries;
    while (*link != file) link = &(*link)->next;
    *link = file->next;
    if (!temporaries) uninstall_cleanup();
    free(file->path);
    free(file);
}

/* ---- Opening ---- */

static bool fail_to_write(const output_file *out) {
    return fail("cannot write %s: %s", out->name, strerror(errno));
}

static bool fail_as_existing(const output_file *out) {
    return fail("%s already exists; give --force to replace it", out->name);
}

/* Returns the path that a chain of symbolic links ends at, which need not exist. Returns NULL, with errno
 * set, if the system would not follow the chain, for example because it is a loop. */
static const char *follow_links(const char *path) {
    enum { MOST_LINKS = 40 };
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists && errno != ENOENT) return NULL;
    for (int links = 0; links <= MOST_LINKS; links++) {
        char target[PATH_MAX + 1];
        ssize_t length = readlink(path, target, PATH_MAX);
        /* A link such as /dev/fd/3 may reach a deleted file, whose old path is of no use. */
        if (length < 0) return exists && errno == ENOENT ? NULL : path;
        target[length] = '\0';
        path = target[0] == '/' ? say("%s", target) : sibling_path(path, target);
    }
    errno = ELOOP;
    return NULL;
}

static bool is_special_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode);
}

/* Returns the permissions of the file at `path`, or those of a new file if there is none. */
static mode_t permissions_for(const char *path) {
    struct stat status;
    if (stat(path, &status) == 0) return status.st_mode & 0777;
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* Opens the temporary file of an output whose name is a regular file or is unused. */
static bool open_regular_file(output_file *out) {
    struct stat status;
    if (!out->may_replace && lstat(out->name, &status) == 0) return fail_as_existing(out);
    out->path = follow_links(out->name);
    int descriptor = out->path ? create_temporary(out) : -1;
    if (descriptor < 0) return fail_to_write(out);
    fchmod(descriptor, permissions_for(out->path)); /* some file systems have no permissions */
    out->file = fdopen(descriptor, "w");
    if (!out->file) out_of_memory();
    return true;
}

bool open_output(const char *path, bool may_replace, bool is_binary, output_file *out) {
    if (!path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) {
        *out = (output_file){.file = stdout, .name = "standard output"};
        return !is_binary || !isatty(STDOUT_FILENO) ||
               fail("cannot write binary output to a terminal; give --out FILE, or use a pipe");
    }
    *out = (output_file){.name = path, .may_replace = may_replace};
    if (!is_special_file(path)) return open_regular_file(out);
    out->file = fopen(path, "w");
    return out->file || fail_to_write(out);
}

/* ---- Writing and closing ---- */

bool write_output(output_file *out, const void *bytes, size_t size) {
    assert(out->file);
    return size == 0 || fwrite(bytes, 1, size, out->file) == size || fail_to_write(out);
}

/* Closes the stream. If `ok` is true, first makes sure that the content has reached the disk. */
static bool close_stream(output_file *out, bool ok) {
    if (!out->file) return ok;
    if (ok && (fflush(out->file) != 0 || (out->temporary && fsync(fileno(out->file)) != 0)))
        ok = fail_to_write(out);
    if (out->file != stdout && fclose(out->file) != 0 && ok) ok = fail_to_write(out);
    out->file = NULL;
    return ok;
}

/* Unlike rename, link never replaces a file that has appeared since the output was opened. Some file systems
 * have no links, so rename is the fallback. */
static bool move_into_place(const output_file *out) {
    if (!out->may_replace && link(out->temporary->path, out->path) == 0) return true;
    if (!out->may_replace && errno == EEXIST) return fail_as_existing(out);
    return rename(out->temporary->path, out->path) == 0 || fail_to_write(out);
}

/* Closes several outputs together. Every file is complete on disk before the first is renamed, and signals
 * wait until the last is renamed. So neither a full disk nor Ctrl-C leaves a mixture of old and new files. */
static bool close_outputs(output_file *outputs, size_t count, bool ok) {
    for (size_t i = 0; i < count; i++) ok = close_stream(&outputs[i], ok);
    sigset_t earlier_mask = block_signals();
    for (output_file *out = outputs; out < outputs + count; out++) {
        if (!out->temporary) continue;
        ok = ok && move_into_place(out);
        remove_temporary(out->temporary);
        out->temporary = NULL;
    }
    unblock_signals(earlier_mask);
    return ok;
}

bool close_output(output_file *out, bool ok) {
    return close_outputs(out, 1, ok);
}

/* ---- Drafts ---- */

FILE *start_draft(draft *file, const char *folder, const char *name) {
    *file = (draft){.path = folder ? say("%s/%s", folder, name) : say("%s", name)};
    file->out = open_memstream(&file->bytes, &file->size);
    if (!file->out) out_of_memory();
    return file->out;
}

void discard_draft(draft *file) {
    fclose(file->out);
    free(file->bytes);
}

static bool write_draft(draft *file, output_file *out) {
    if (fflush(file->out) != 0 || ferror(file->out)) out_of_memory();
    if (is_special_file(file->path))
        return fail("cannot write %s: it already exists and is not a regular file", file->path);
    *out = (output_file){.name = file->path, .may_replace = true};
    return open_regular_file(out) && write_output(out, file->bytes, file->size);
}

bool save_drafts(draft *files, size_t count) {
    /* Drafts are quick to write, so signals can wait, and finished work is not lost to Ctrl-C. */
    sigset_t earlier_mask = block_signals();
    output_file *outputs = allocate(count, sizeof *outputs);
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        ok = ok && write_draft(&files[i], &outputs[i]);
        discard_draft(&files[i]);
    }
    ok = close_outputs(outputs, count, ok);
    free(outputs);
    unblock_signals(earlier_mask);
    return ok;
}
