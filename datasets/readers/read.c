/* Walks folders and archives, passes each file to the reader of its format, and finishes the datasets. */
#include "datasets/readers/read.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/folders.h"
#include "common/memory.h"
#include "datasets/readers/text/columns.h"

/* The lists that came from one file: those from first_list up to, but not including, end_list. */
typedef struct {
    char *name;
    size_t first_list, end_list;
} file_lists;

/* What the files so far have given to one dataset. */
typedef struct {
    struct {
        file_lists *items;
        size_t count;
    } files;
    size_t values, lists;    /* the collector's counts after the last of those files */
    const char *description; /* of the first file that had values */
    bool has_mixed_formats;  /* another file with values was read differently */
    bool lacks_stored_size;  /* some file with values did not say how many bytes they take */
} dataset_parts;

/* The reading of one input, which gives one dataset, or one for each of several columns. */
typedef struct {
    read_state state; /* the dataset's, or the lead of the columns */
    column_set columns;
    struct {
        dataset_parts *items; /* for the dataset, or for each of the columns */
        size_t count;
    } parts;
    const read_options *options;
    const char *name;          /* of the whole input */
    const file_format *format; /* of the current file */
    size_t file_count;
    unsigned depth;                 /* the number of archives and compressors around the current file */
    const char *compressed_path;    /* of the file on disk that decompresses to the current file, or NULL */
    bool has_content;               /* some file had at least one byte */
    const char *packing, *encoding; /* the first packed format and the first wide encoding, or NULL */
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
static void note_empty_file(const read_job *job, read_state *state, const source *in) {
    if (strcmp(in->name, job->name) != 0)
        note_skipped(&state->account, SKIPPED_EMPTY_FILE, in->name, 0, NULL, 0);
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
    bool is_table = job->format->columnar_title != NULL;
    const char *problem = names_a_column(&job->state) && !is_table
                              ? (job->state.columns && job->columns.wanted.count == 0
                                     ? "--all-columns applies to tables"
                                     : "--column and --group-by apply to tables")
                          : options->extract                          ? "--extract applies to text"
                          : options->syntax.time_format               ? "--time-format applies to text"
                          : options->syntax.has_decimals && !is_table ? "--decimals applies to text"
                          : options->syntax.is_hex                    ? "--hex applies to text"
                                                                      : NULL;
    if (!problem) return true;
    const char *command =
        is_table ? SUGGEST(&job->state, WITHOUT("--extract"), WITHOUT("--time-format"), WITHOUT("--hex"))
                 : SUGGEST(&job->state, WITHOUT_TEXT_OPTIONS);
    return fail("%s: %s, but this file has the binary format %s; %s", in->name, problem, job->format->name,
                is_whole_input(job, in) ? say("try: %s", command)
                                        : "read the binary files and the text files separately");
}

/* Records what a file has added to a dataset. Fails if its values have another unit than the earlier ones. */
static bool record_file(read_state *state, dataset_parts *parts, const source *in) {
    const dataset *data = &state->sink.data;
    read_account *account = &state->account;
    APPEND(parts->files, (file_lists){format_text("%s", in->name), parts->lists, data->list_count});
    if (parts->values == 0) {
        parts->description = state->description;
        account->unit = state->unit;
        account->first_values = first_values(&state->sink);
    }
    account->stored_size += state->stored_size;
    account->table_size += state->table_size;
    if (data->count > parts->values) {
        parts->has_mixed_formats |= strcmp(parts->description, state->description) != 0;
        parts->lacks_stored_size |= state->stored_size == 0;
        const char *unit = state->unit ? state->unit : "no unit",
                   *earlier = account->unit ? account->unit : "no unit";
        if (strcmp(unit, earlier) != 0)
            return fail(
                "%s: the values have %s, but those of the earlier files have %s; read them separately",
                in->name, unit, earlier);
    }
    parts->values = data->count;
    parts->lists = data->list_count;
    state->unit = NULL;
    state->stored_size = state->table_size = 0;
    return true;
}

/* Records the file for the dataset, or for each column. A column that first appears in this file counts the
 * earlier files as having no values. */
static bool record_file_for_all(read_job *job, const source *in) {
    read_state *lead = &job->state;
    for (size_t i = 0; i < (lead->columns ? job->columns.count : 1); i++) {
        read_state *state = lead->columns ? job->columns.items[i] : lead;
        if (i == job->parts.count) {
            APPEND(job->parts, (dataset_parts){0});
            state->account.skipped[SKIPPED_EMPTY_FILE] += job->file_count;
        }
        dataset_parts *parts = &job->parts.items[i];
        if (state->left_out_reason) continue;
        if (state->sink.data.list_count == parts->lists) note_empty_file(job, state, in);
        if (!record_file(state, parts, in) && !give_up_column(lead, state)) return false;
    }
    job->file_count++;
    return check_columns_size(lead) || fail("%s: %s", in->name, failure());
}

/* Reads a file that needs no further unpacking. */
static bool read_unpacked(read_job *job, source *in) {
    read_state *state = &job->state;
    job->format = job->options->format ? job->options->format : detect_format(in, FORMAT_READABLE);
    if (!job->format) return refuse_unknown_format(job, in);
    state->mode = job->format->mode;
    state->format_name = job->format->name;
    bool is_text = state->mode != NOT_TEXT;
    if (!is_text && !check_no_text_options(job, in)) return false;
    job->has_content |= available(in) > 0;
    if (job->file_count == MAX_FILES)
        return fail("%s: the dataset exceeds the limit of %s files", in->name, grouped(MAX_FILES));
    if (is_text && !job->encoding) job->encoding = wide_encoding_of(in);
    return (is_text ? read_as_utf8(in, read_in_format, job) : read_in_format(job, in)) &&
           record_file_for_all(job, in);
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

/* Fails if a file has the signature of a foreign format, or of a columnar format while --format names one of
 * text. If such a file is declared to have raw values, there is at most a warning. */
static bool check_signature(read_job *job, const source *in) {
    const file_format *signed_as = detect_format(in, FORMAT_FOREIGN), *given = job->options->format;
    if (!signed_as || (signed_as->columnar_title && (!given || given->columnar_title))) return true;
    const char *title = signed_as->columnar_title;
    if (!is_declared_binary(job, in))
        return title ? fail("%s: this is %s, and not text; leave out --format", in->name, title)
                     : refuse_foreign(signed_as, in, job->compressed_path);
    if (!format_by_ending(in->name) && !given->columnar_title)
        add_warning(&job->state.account,
                    "%s: the file was read as raw values, but it starts like %s; leave out --format to %s",
                    in->name, title ? title : signed_as->name,
                    title ? "read it as one" : "see how to export its data");
    return true;
}

/* Reads one file of any format. If the file is packed, this function is called again for its content. */
static bool read_source(void *context, source *in) {
    read_job *job = context;
    if (!source_want(in, FORMAT_PROBE_BYTES)) return false;
    if (!check_signature(job, in)) return false;
    const file_format *packed = detect_format(in, FORMAT_PACKED);
    if (!packed || has_magic_by_chance(job, packed, in)) return read_unpacked(job, in);
    if (job->depth == MAX_ARCHIVE_DEPTH)
        return fail("%s: packed more than %d levels deep, which is the limit; unpack it first", in->name,
                    MAX_ARCHIVE_DEPTH);
    if (!job->packing) job->packing = packed->name;
    size_t files_before = job->file_count;
    job->compressed_path = packed->ending ? in->path : NULL;
    job->depth++;
    bool ok = packed->unpack(in, (unpack_handler){read_source, note_link, job});
    job->depth--;
    job->compressed_path = NULL;
    if (ok && job->file_count == files_before) note_empty_file(job, &job->state, in);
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
static void put_in_name_order(dataset_parts *parts, dataset *data) {
    sort_items(parts->files.items, parts->files.count, sizeof(file_lists), compare_file_names);
    size_t *order = allocate(data->list_count, sizeof *order), placed = 0;
    bool moved = false;
    for (size_t i = 0; i < parts->files.count; i++) {
        for (size_t list = parts->files.items[i].first_list; list < parts->files.items[i].end_list; list++) {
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

static const char *describe_dataset(const read_job *job, const read_state *state,
                                    const dataset_parts *parts) {
    const collector *sink = &state->sink;
    const char *files = job->file_count > 1 ? say("%s, ", counted(job->file_count, "file")) : "";
    const char *unit = sink->times ? say("%s since %s", time_unit_name(sink->time_digits),
                                         sink->lacks_dates ? "midnight" : "1970")
                                   : state->account.unit;
    return say("%s%s%s%s%s%s%s%s", optional_name(job->packing), files, optional_name(job->encoding),
               parts->description ? parts->description : "", unit ? say(" in %s", unit) : "",
               parts->has_mixed_formats ? " and other formats" : "",
               optional_count(sink->ranges, "; expanded ", "range"),
               optional_count(state->account.unsorted_lists, "; sorted ", "list"));
}

static void complete_account(const read_job *job, read_state *state, const dataset_parts *parts) {
    read_account *account = &state->account;
    const collector *sink = &state->sink;
    account->description = describe_dataset(job, state, parts);
    if (parts->lacks_stored_size) account->stored_size = account->table_size = 0;
    account->spellings |=
        sink->spellings | (sink->ranges ? SPELT_RANGE : 0) | (sink->address_blocks ? SPELT_ADDRESS_BLOCK : 0);
    account->holds_times = sink->times > 0;
    account->lacks_dates = sink->lacks_dates;
    account->time_digits = sink->time_digits;
    if (job->file_count > 1)
        note_left_behind(account, LEFT_FILE_NAMES, say("the names of %s", counted(job->file_count, "file")));
}

/* An input without values is usually a mistake, or the output of a command that failed. It is accepted only
 * where the format states each empty list, and no text was skipped as a title. */
static bool accept_no_values(const read_job *job, const read_account *account, const dataset *data) {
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
                              .read_columnar = options->read_columnar,
                              .description = ""},
                    .options = options,
                    .name = name};
    job.state.sink.syntax = options->syntax;
    job.state.sink.keeps_signed = options->keeps_signed;
    return job;
}

static void free_job(read_job *job) {
    for (size_t i = 0; i < job->parts.count; i++) {
        const dataset_parts *parts = &job->parts.items[i];
        for (size_t file = 0; file < parts->files.count; file++) free(parts->files.items[file].name);
        free(parts->files.items);
    }
    free(job->parts.items);
    free_column_set(&job->columns);
    dataset_free(&job->state.sink.data);
}

/* Completes the state's account, and moves its values to *data. After a failure the state keeps them. */
static bool finish_dataset(const read_job *job, read_state *state, dataset_parts *parts, dataset *data) {
    collector *sink = &state->sink;
    if (!check_times_are_unmixed(sink)) return fail("%s: %s", job->name, failure());
    if (sink->address_blocks)
        add_warning(
            &state->account,
            "%s: only the first address was read from each block such as 192.0.2.0/24 (%s); remove the "
            "/ and the prefix length to avoid this warning",
            job->name, counted(sink->address_blocks, "address block"));
    if (sink->data.count == 0 && !accept_no_values(job, &state->account, &sink->data)) return false;
    *data = collector_finish(sink);
    sink->data = (dataset){0};
    put_in_name_order(parts, data);
    if (job->options->keeps_order) keep_order_of(data);
    state->account.unsorted_lists = dataset_sort(data);
    complete_account(job, state, parts);
    return true;
}

/* Frees the job. If `ok` says that reading succeeded, it first completes the dataset and the account. */
static bool finish_job(read_job *job, bool ok, dataset *data, read_account *account) {
    *data = (dataset){0};
    if (job->parts.count == 0) APPEND(job->parts, (dataset_parts){0});
    ok = ok && finish_dataset(job, &job->state, job->parts.items, data);
    *account = job->state.account;
    free_job(job);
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

static const char *name_of_input(const char *path) {
    return strcmp(path, "-") == 0 ? "stdin" : path;
}

static bool read_path(read_job *job, const char *path) {
    return strcmp(path, "-") != 0 && is_folder(path) ? each_file(path, read_file_of_folder, job)
                                                     : read_one_file(job, path);
}

bool read_dataset(const char *path, const read_options *options, dataset *data, read_account *account) {
    read_job job = start_job(path, name_of_input(path), options);
    return finish_job(&job, read_path(&job, path), data, account);
}

bool read_dataset_from(const char *name, const void *bytes, size_t size, const read_options *options,
                       dataset *data, read_account *account) {
    read_job job = start_job(name, name, options);
    return finish_job(&job, read_memory(name, bytes, size, read_source, &job), data, account);
}

/* ---- Several columns ---- */

/* Makes the job's state the lead of a set of columns. The survey of a text looks for the header or the rows
 * with the help of one column: the first that is named, or else the one with the highest number. */
static void lead_columns(read_job *job, words wanted) {
    job->columns.wanted = wanted;
    job->state.columns = &job->columns;
    const char *hint = NULL;
    for (size_t i = 0; i < wanted.count && (!hint || column_number(hint)); i++)
        if (!column_number(wanted.items[i]) || column_number(wanted.items[i]) > column_number(hint))
            hint = wanted.items[i];
    job->state.column = hint;
}

const char *describe_left_out(left_out_columns columns) {
    enum { MAX_DESCRIBED = 20 };
    const char *text = "";
    for (size_t i = 0; i < MIN(columns.count, MAX_DESCRIBED); i++)
        text = append_item(text, ", ", say("%s (%s)", columns.items[i].name, columns.items[i].reason));
    return columns.count > MAX_DESCRIBED ? say("%s and %zu more", text, columns.count - MAX_DESCRIBED) : text;
}

static bool finish_column(read_job *job, size_t index, read_table *table) {
    read_state *state = job->columns.items[index];
    dataset data = {0};
    merge_accounts(&state->account, &job->state.account);
    if (state->is_optional && state->sink.data.count == 0) leave_out_column(&job->state, state, "no values");
    if (!state->left_out_reason && !finish_dataset(job, state, &job->parts.items[index], &data) &&
        !give_up_column(&job->state, state))
        return false;
    if (state->left_out_reason)
        APPEND(table->left_out, (left_out_column){state->account.column_name, state->left_out_reason});
    else
        APPEND(*table, (read_column){data, state->account});
    return true;
}

/* Does what finish_job does, for a job that reads several columns. */
static bool finish_table(read_job *job, bool ok, read_table *table) {
    *table = (read_table){0};
    for (size_t i = 0; ok && i < job->columns.count; i++) ok = finish_column(job, i, table);
    if (ok && table->count == 0)
        ok = table->left_out.count > 0 ? fail("%s: no column has integers or times. The columns are: %s",
                                              job->name, describe_left_out(table->left_out))
                                       : accept_no_values(job, &job->state.account, &(dataset){0});
    free_job(job);
    if (ok) return true;
    for (size_t i = 0; i < table->count; i++) dataset_free(&table->items[i].data);
    free(table->items);
    free(table->left_out.items);
    *table = (read_table){0};
    return false;
}

bool read_columns(const char *path, const read_options *options, words wanted, read_table *table) {
    read_job job = start_job(path, name_of_input(path), options);
    lead_columns(&job, wanted);
    return finish_table(&job, read_path(&job, path), table);
}

bool read_columns_from(const char *name, const void *bytes, size_t size, const read_options *options,
                       words wanted, read_table *table) {
    read_job job = start_job(name, name, options);
    lead_columns(&job, wanted);
    return finish_table(&job, read_memory(name, bytes, size, read_source, &job), table);
}
