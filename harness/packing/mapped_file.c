/* Maps a file, and turns the bus errors of a file that shrinks into a status. */
#include "harness/packing/mapped_file.h"

#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/message.h"

/* ---- Bus errors ---- */

typedef struct {
    const mapped_file *file;
    sigjmp_buf escape;
} guarded_read;

/* The innermost read that this thread is making, or NULL. */
static _Thread_local guarded_read *volatile current_read;

static struct sigaction earlier_action;
static atomic_bool has_lost_a_page;

/* A bus error that does not come from a guarded read of the mapping is handled as it would be without this
 * handler. */
static void on_bus_error(int number, siginfo_t *signal_info, void *machine_state) {
    (void)machine_state;
    guarded_read *read = current_read;
    if (read && (uintptr_t)signal_info->si_addr - (uintptr_t)read->file->bytes < read->file->size) {
        has_lost_a_page = true;
        siglongjmp(read->escape, 1);
    }
    sigaction(number, &earlier_action, NULL);
    raise(number);
}

/* With SA_NODEFER the signal is not blocked in the handler, so the jump out of it has no mask to restore. */
static void catch_bus_errors(void) {
    struct sigaction action = {.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO | SA_NODEFER};
    sigemptyset(&action.sa_mask);
    has_lost_a_page = false;
    sigaction(SIGBUS, &action, &earlier_action);
}

bf_status read_mapped(const mapped_file *file, mapped_reader *read, void *context) {
    guarded_read guard = {.file = file}, *volatile outer = current_read;
    if (sigsetjmp(guard.escape, 0) != 0) {
        current_read = outer;
        return BF_CORRUPT;
    }
    current_read = &guard;
    bf_status status = read(context);
    current_read = outer;
    return status;
}

/* ---- The file ---- */

static struct timespec time_modified(const struct stat *status) {
#ifdef __APPLE__
    return status->st_mtimespec;
#else
    return status->st_mtim;
#endif
}

static bool map_descriptor(const char *path, int descriptor, mapped_file *file) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) return fail("%s: %s", path, strerror(errno));
    if (status.st_size == 0) return fail("%s: it is empty", path);
    size_t size = (size_t)status.st_size;
    void *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (bytes == MAP_FAILED) return fail("%s: %s", path, strerror(errno));
    *file = (mapped_file){path, bytes, size, descriptor, time_modified(&status)};
    catch_bus_errors();
    return true;
}

bool map_file(const char *path, mapped_file *file) {
    *file = (mapped_file){0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) return fail("%s: %s", path, strerror(errno));
    if (map_descriptor(path, descriptor, file)) return true;
    close(descriptor);
    return false;
}

bool is_unchanged(const mapped_file *file) {
    if (!file->bytes) return true;
    struct stat status;
    if (fstat(file->descriptor, &status) != 0) return fail("%s: %s", file->path, strerror(errno));
    size_t size = (size_t)status.st_size;
    if (size < file->size)
        return fail("%s: the file shrank from %s to %s while it was being read", file->path,
                    exactly(file->size), counted(size, "byte"));
    struct timespec modified = time_modified(&status);
    if (size > file->size || modified.tv_sec != file->modified.tv_sec ||
        modified.tv_nsec != file->modified.tv_nsec)
        return fail("%s: the file changed while it was being read", file->path);
    return !has_lost_a_page || fail("%s: %s", file->path, strerror(EIO));
}

void unmap_file(mapped_file *file) {
    if (!file->bytes) return;
    sigaction(SIGBUS, &earlier_action, NULL);
    munmap((void *)file->bytes, file->size);
    close(file->descriptor);
    *file = (mapped_file){0};
}
