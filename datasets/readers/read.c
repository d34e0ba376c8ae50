/* Walks folders and archives, passes each file to the reader of its format, and finishes the dataset. */
#include "datasets/readers/read.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/folders.h"
#include "common/memory.h"

/* The lists that came from one file: those from first_list up to, but not including, end_list. */
typedef struct {
    char *name;
    size_t first_list, end_list;
} file_lists;

/* The reading of one dataset. */
typedef struct {
    read_state state;
    const read_options *options;
    const char *name;          /* of the whole input */
    const file_format *format; /* of the current file */
    struct {
        file_lists *items;
        size_t count;
    } files;
    unsigned depth;              /* the number of archives and compressors around the current file */
    const char *compressed_path; /* of the file on disk that decompresses to the current file, or NULL */
    bool has_content;            /* some file had at least one byte */
    /* For the description of the dataset: */
    const char *packing, *encoding; /* the first packed format and the first wide encoding, or NULL */
    const char *description;        /* of the first file that had values */
    bool has_mixed_formats;         /* another file with values was read differently */
} read_job;

/* ---- Files ---- */

/* The arguments of SUGGEST that remove every option that applies only to text. */
#define WITHOUT(option) \
    { option, DROP_OPTION }
#define WITHOUT_TEXT_OPTIONS                                                                    \
    WITHOUT("--column"), WITHOUT("--group-by"), WITHOUT("--extract"), WITHOUT("--time-format"), \
        WITHOUT("--decimals"), WITHOUT("--hex")

static bool read_in_format(void *context, source *in) {
    read_job *job = context;
    return job->format->read(&job->state, in);
}

/* Counts a file that gave no list. If that file is the whole input, the final error says so instead. */
static void note_empty_file(read_job *job, const source *in) {
    if (strcmp(in->name, job->name) != 0)
        note_skipped(&job->state.account, SKIPPED_EMPTY_FILE, in->name, 0, NULL, 0);
}

/* Returns whether the source is the dataset's only file. Only then is it certain that an option which suits
 * this file suits the dataset. */
static bool is_whole_input(const read_job *job, const source *in) {
    return strcmp(in->name, job->name) == 0;
}

/* Fails for a binary file that has neither a known name nor a signature. If the first megabyte and the size
 * fit a format, the message suggests that format. */
static bool refuse_unknown_format(const read_job *job, source *in) {
    if (!source_want(in, MAX_LINE_BYTES)) return false;
    if (is_nearly_text(in))
        return fail("%s: this looks like text, but has control characters such as a zero byte; remove them%s",
                    in->name,
                    is_whole_input(job, in)
                        ? say(", or to read it as it is try: %s", SUGGEST(&job->state, {"--format", "text"}))
                        : "");
    struct stat file;
    uint64_t size = in->ended                                ? available(in)
                    : in->path && stat(in->path, &file) == 0 ? (uint64_t)file.st_size
                                                             : 0;
    const char *guess = size > 0 && is_whole_input(job, in) ? guess_binary_format(in, size) : NULL;
    return fail(
        "%s: this is not text, and neither its name nor its first bytes show its format; give --format "
        "u32, u64, u32be, u64be, sosd32, sosd64, docs, sorted or roaring if it has one of these%s",
        in->name,
        guess ? say(". Its bytes fit %s; try: %s", guess,
                    SUGGEST(&job->state, {"--format", guess}, WITHOUT_TEXT_OPTIONS))
              : "");
}

/* Fails if an option that applies only to text was given for a binary file. */
static bool check_no_text_options(const read_job *job, const source *in) {
    const read_options *options = job->options;
    const char *problem = options->column || options->group_by ? "--column and --group-by apply to tables"
                          : options->extract                   ? "--extract applies to text"
                          : options->syntax.time_format        ? "--time-format applies to text"
                          : options->syntax.has_decimals       ? "--decimals applies to text"
                          : options->syntax.is_hex             ? "--hex applies to text"
                                                               : NULL;
    return !problem ||
           fail("%s: %s, but this file has the binary format %s; %s", in->name, problem, job->format->name,
                is_whole_input(job, in) ? say("try: %s", SUGGEST(&job->state, WITHOUT_TEXT_OPTIONS))
                                        : "read the binary files and the text files separately");
}

/* Reads a file that needs no further unpacking. */
static bool read_unpacked(read_job *job, source *in) {
    read_state *state = &job->state;
    job->format = job->options->format ? job->options->format : detect_format(in, FORMAT_READABLE);
    if (!job->format) return refuse_unknown_format(job, in);
    state->mode = job->format->mode;
    bool is_text = state->mode != NOT_TEXT;
    if (!is_text && !check_no_text_options(job, in)) return false;
    job->has_content |= available(in) > 0;
    if (job->files.count == MAX_FILES)
        return fail("%s: the dataset exceeds the limit of %s files", in->name, grouped(MAX_FILES));
    if (is_text && !job->encoding) job->encoding = wide_encoding_of(in);

    size_t first_list = state->sink.data.list_count, first_value = state->sink.data.count;
    if (!(is_text ? read_as_utf8(in, read_in_format, job) : read_in_format(job, in))) return false;
    APPEND(job->files, (file_lists){format_text("%s", in->name), first_list, state->sink.data.list_count});
    if (state->sink.data.list_count == first_list) note_empty_file(job, in);
    if (first_value == 0) job->description = state->description;
    if (!state->account.first_values || !*state->account.first_values)
        state->account.first_values = first_values(&state->sink);
    job->has_mixed_formats |=
        state->sink.data.count > first_value && strcmp(job->description, state->description) != 0;
    return true;
}

static void note_link(void *context, const char *archive, const char *path) {
    char *name = format_text("%s/%s", archive, path);
    make_printable(name);
    note_skipped(&((read_job *)context)->state.account, SKIPPED_LINK, name, 0, NULL, 0);
    free(name);
}

/* Returns whether --format or the file's name says that it is an uncompressed binary file. Raw values may
 * start with any bytes, including another format's magic number. */
static bool is_declared_binary(const read_job *job, const source *in) {
    const file_format *format = job->options->format ? job->options->format : format_by_ending(in->name);
    return format && format->mode == NOT_TEXT && !has_compressed_ending(in->name);
}

/* Returns whether a file that starts with the magic number of `packed` is really raw values. That is so if it
 * is declared binary, and nothing can be unpacked from its first megabyte. An archive is tried only if it is
 * that small, because a zip is read from its end. */
static bool has_magic_by_chance(const read_job *job, const file_format *packed, source *in) {
    bool is_archive = !packed->ending;
    return is_declared_binary(job, in) && source_want(in, MAX_LINE_BYTES) && (!is_archive || in->ended) &&
           !window_unpacks(packed->unpack, in);
}

/* Reads one file of any format. If the file is packed, this function is called again for its content. */
static bool read_source(void *context, source *in) {
    read_job *job = context;
    if (!source_want(in, FORMAT_PROBE_BYTES)) return false;
    const file_format *foreign = detect_format(in, FORMAT_FOREIGN);
    if (foreign && !is_declared_binary(job, in)) return refuse_foreign(foreign, in, job->compressed_path);
    if (foreign && !format_by_ending(in->name))
        add_warning(
            &job->state.account,
            "%s: the file was read as raw values, but it starts like %s; leave out --format to see how "
            "to export its data",
            in->name, foreign->name);
    const file_format *packed = detect_format(in, FORMAT_PACKED);
    if (!packed || has_magic_by_chance(job, packed, in)) return read_unpacked(job, in);
    if (job->depth == MAX_ARCHIVE_DEPTH)
        return fail("%s: packed more than %d levels deep, which is the limit; unpack it first", in->name,
                    MAX_ARCHIVE_DEPTH);
    if (!job->packing) job->packing = packed->name;
    size_t files_before = job->files.count;
    job->compressed_path = packed->ending ? in->path : NULL;
    job->depth++;
    bool ok = packed->unpack(in, (unpack_handler){read_source, note_link, job});
    job->depth--;
    job->compressed_path = NULL;
    if (ok && job->files.count == files_before) note_empty_file(job, in);
    return ok;
}

static bool read_one_file(void *job, const char *path) {
    return read_file(path, read_source, job);
}

/* ---- The dataset ---- */

static int compare_file_names(const void *left, const void *right) {
    const file_lists *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : (a->first_list > b->first_list) - (a->first_list < b->first_list);
}

/* Reorders the lists by the names of their files, because an archive delivers its files in the order in which
 * they were packed. */
static void put_in_name_order(read_job *job, dataset *data) {
    sort_items(job->files.items, job->files.count, sizeof(file_lists), compare_file_names);
    size_t *order = allocate(data->list_count, sizeof *order), placed = 0;
    bool moved = false;
    for (size_t i = 0; i < job->files.count; i++) {
        for (size_t list = job->files.items[i].first_list; list < job->files.items[i].end_list; list++) {
            moved |= list != placed;
            order[placed++] = list;
        }
    }
    if (moved) {
        dataset ordered = dataset_select(data, order, data->list_count);
        dataset_free(data);
        *data = ordered;
    }
    free(order);
}

static const char *optional_count(size_t count, const char *before, const char *noun) {
    return count ? say("%s%s", before, counted(count, noun)) : "";
}

static const char *optional_name(const char *name) {
    return name ? say("%s, ", name) : "";
}

static const char *describe_dataset(const read_job *job) {
    const collector *sink = &job->state.sink;
    const char *files = job->files.count > 1 ? say("%s, ", counted(job->files.count, "file")) : "";
    return say("%s%s%s%s%s%s%s%s", optional_name(job->packing), files, optional_name(job->encoding),
               job->description,
               sink->times ? say(" in %s since %s", time_unit_name(sink->time_digits),
                                 sink->lacks_dates ? "midnight" : "1970")
                           : "",
               job->has_mixed_formats ? " and other formats" : "",
               optional_count(sink->ranges, "; expanded ", "range"),
               optional_count(job->state.account.unsorted_lists, "; sorted ", "list"));
}

static void complete_account(read_job *job) {
    read_account *account = &job->state.account;
    const collector *sink = &job->state.sink;
    account->description = describe_dataset(job);
    account->spellings |=
        sink->spellings | (sink->ranges ? SPELT_RANGE : 0) | (sink->address_blocks ? SPELT_ADDRESS_BLOCK : 0);
    account->holds_times = sink->times > 0;
    account->lacks_dates = sink->lacks_dates;
    account->time_digits = sink->time_digits;
    if (job->files.count > 1)
        note_left_behind(account, LEFT_FILE_NAMES, say("the names of %s", counted(job->files.count, "file")));
}

/* An input without values is usually a mistake, or the output of a command that failed. It is accepted only
 * where the format states each empty list, and no text was skipped as a title. */
static bool accept_no_values(const read_job *job, const dataset *data) {
    const read_account *account = &job->state.account;
    if (data->list_count > 0 && job->options->allows_no_values && !account->skipped[SKIPPED_TITLE] &&
        job->format->has_empty_lists)
        return true;
    const char *skipped = describe_skipped(account);
    if (!job->has_content && !*skipped)
        return fail("%s: no integers were found; the input is empty", job->name);
    const char *content = data->list_count > 0 ? counted(data->list_count, "empty list") : "";
    if (*skipped) content = append_item(content, ", ", skipped);
    return fail("%s: no integers were found%s%s%s", job->name, *content ? ", only " : "", content,
                account->first_skipped ? say("; the first that was skipped is %s", account->first_skipped)
                                       : "");
}

static read_job start_job(const char *path, const char *name, const read_options *options) {
    read_job job = {.state = {.sink = collector_start(options->width),
                              .command = options->command,
                              .path = path,
                              .extract = options->extract,
                              .column = options->column,
                              .group_by = options->group_by,
                              .has_explicit_format = options->format != NULL,
                              .read_bf = options->read_bf,
                              .description = ""},
                    .options = options,
                    .name = name,
                    .description = ""};
    job.state.sink.syntax = options->syntax;
    job.state.sink.keeps_signed = options->keeps_signed;
    return job;
}

/* Frees the job. If `ok` says that reading succeeded, it first completes the dataset and the account. */
static bool finish_job(read_job *job, bool ok, dataset *data, read_account *account) {
    const char *name = job->name;
    const collector *sink = &job->state.sink;
    ok = ok && (check_times_are_unmixed(sink) || fail("%s: %s", name, failure()));
    if (ok && sink->address_blocks)
        add_warning(
            &job->state.account,
            "%s: only the first address was read from each block such as 192.0.2.0/24 (%s); remove the "
            "/ and the prefix length to avoid this warning",
            name, counted(sink->address_blocks, "address block"));
    if (!ok) job->state.sink.data.count = 0;
    *data = collector_finish(&job->state.sink);
    if (ok && data->count == 0) ok = accept_no_values(job, data);
    if (ok) {
        put_in_name_order(job, data);
        if (job->options->keeps_order) keep_order_of(data);
        job->state.account.unsorted_lists = dataset_sort(data);
        complete_account(job);
    } else {
        dataset_free(data);
    }
    *account = job->state.account;
    for (size_t i = 0; i < job->files.count; i++) free(job->files.items[i].name);
    free(job->files.items);
    return ok;
}

/* After `bitfloor pack folder > folder/all.bf` the shell has made a file in the folder that is not an
 * input. */
static bool read_file_of_folder(void *job, const char *path) {
    struct stat file, output;
    bool is_output = stat(path, &file) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
                     file.st_dev == output.st_dev && file.st_ino == output.st_ino;
    return is_output || read_one_file(job, path);
}

bool read_dataset(const char *path, const read_options *options, dataset *data, read_account *account) {
    bool is_stdin = strcmp(path, "-") == 0;
    read_job job = start_job(path, is_stdin ? "stdin" : path, options);
    bool ok =
        !is_stdin && is_folder(path) ? each_file(path, read_file_of_folder, &job) : read_one_file(&job, path);
    return finish_job(&job, ok, data, account);
}

bool read_dataset_from(const char *name, const void *bytes, size_t size, const read_options *options,
                       dataset *data, read_account *account) {
    read_job job = start_job(name, name, options);
    return finish_job(&job, read_memory(name, bytes, size, read_source, &job), data, account);
}
