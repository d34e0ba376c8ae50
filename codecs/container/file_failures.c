/* The _ex twins of the functions on files. They are apart from the writer and the reader, so that a program
 * that uses only the plain functions does not link the code that formats messages. */
#include <errno.h>

#include "codecs/container/reader.h"
#include "codecs/container/writer.h"

bf_status bf_writer_open_ex(const bf_writer_options *options, bf_writer **writer, bf_error *error) {
    bf_failure failure = bf_open_writer(options, writer);
    if (failure.cause == BF_CAUSE_UNKNOWN_CODEC) failure = bf_diagnose_spec(options->spec);
    return bf_report(failure, error);
}

bf_status bf_writer_finish_ex(bf_writer *writer, bf_error *error) {
    return bf_report(bf_finish_writer(writer), error);
}

/* Reports the result of opening a reader. It must be called before anything changes errno, which it keeps. */
static bf_status report_opening(bf_cause cause, const file_layout *file, bf_error *error) {
    int system_error = errno;
    bf_failure failure = {.cause = cause, .system_error = cause == BF_CAUSE_IO ? system_error : 0};
    if (cause == BF_CAUSE_MISSING_CODEC) failure.spec = file->header.spec;
    bf_status status = bf_report(failure, error);
    errno = system_error;
    return status;
}

bf_status bf_reader_open_ex(const void *bytes, size_t size, bf_reader **reader, bf_error *error) {
    file_layout file;
    return report_opening(bf_open_reader(bytes, size, &file, reader), &file, error);
}

bf_status bf_reader_map_ex(const char *path, bf_reader **reader, bf_error *error) {
    file_layout file;
    return report_opening(bf_map_reader(path, &file, reader), &file, error);
}
