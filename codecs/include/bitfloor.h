/* libbitfloor: codecs for sets and sorted lists of integers.
 *
 * The comments in this header are the library's whole contract. docs/library.md has examples. Most programs
 * need only the section "Files". The sections "Streams" and "Queries" work on one encoded list at a time.
 *
 * These rules apply to every function:
 *
 * - No function prints, exits, aborts or starts a thread. A build without NDEBUG asserts the library's own
 *   invariants, which no input can break.
 * - The library has no global or thread-local state. Only writers and readers change between calls, so each
 *   of those belongs to one thread at a time. Threads may share everything else.
 * - Every function runs on a thread with 128 kB of stack.
 * - Lists and values are numbered from 0. The bitfloor program numbers them from 1.
 * - Members named `flags` and `reserved` leave room for later versions. In a structure that you pass in, set
 *   the ones that you do not use to zero, as an initializer does. Anything else gives BF_BAD_ARGUMENT. */
#ifndef BITFLOOR_H
#define BITFLOOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define BF_API __attribute__((visibility("default")))
#else
#define BF_API
#endif

/* ---- Version ---- */

/* The version of this header. A program written against one version keeps working with every later one. */
#define BF_VERSION_MAJOR 1
#define BF_VERSION_MINOR 1
#define BF_VERSION_PATCH 0
#define BF_VERSION_NUMBER (BF_VERSION_MAJOR * 10000 + BF_VERSION_MINOR * 100 + BF_VERSION_PATCH)
#define BF_VERSION_STRING BF_DOTTED(BF_VERSION_MAJOR, BF_VERSION_MINOR, BF_VERSION_PATCH)
#define BF_DOTTED(major, minor, patch) BF_QUOTED(major) "." BF_QUOTED(minor) "." BF_QUOTED(patch)
#define BF_QUOTED(number) #number

/* Returns the version of the library that is running, such as "1.2.3". */
BF_API const char *bf_version(void);

/* ---- Errors ----
 *
 * A function that can fail returns a bf_status, which says broadly what went wrong. A function that takes a
 * bf_error also stores the exact cause there. Where a function has a twin whose name ends in _ex, the twin
 * does the same work and takes a bf_error.
 *
 * The bf_error pointer may be NULL. Otherwise every call overwrites the whole structure, even on success, so
 * the structure never describes an earlier call. */

typedef enum {
    BF_OK,
    BF_UNSUPPORTED,  /* the input is valid, but the codec or this version of the library cannot handle it */
    BF_NO_SPACE,     /* the result does not fit its destination */
    BF_CORRUPT,      /* the bytes are not a valid stream or file */
    BF_BAD_ARGUMENT, /* an unknown spec, an impossible shape, or values that do not match the shape */
    BF_NO_MEMORY     /* an allocation failed */
} bf_status;

/* Returns a few words that describe a status. The result is never NULL. */
BF_API const char *bf_status_text(bf_status status);

/* The exact cause of a failure. Later versions may add causes at the end. */
typedef enum {
    BF_CAUSE_NONE, /* the call returned BF_OK */

    /* With BF_BAD_ARGUMENT: */
    BF_CAUSE_MISUSE,           /* a NULL pointer, or another argument that this header does not allow */
    BF_CAUSE_UNKNOWN_CODEC,    /* the spec names no codec of this library */
    BF_CAUSE_BAD_PARAMETER,    /* a parameter of the spec is malformed, unknown, repeated or out of range */
    BF_CAUSE_IMPOSSIBLE_SHAPE, /* no list has this width and count, or this kind */
    BF_CAUSE_OUT_OF_ORDER,     /* a value is out of order */
    BF_CAUSE_REPEATED_VALUE,   /* a value of a strict list equals the one before it */
    BF_CAUSE_VALUE_TOO_WIDE,   /* a value does not fit the width */
    BF_CAUSE_IO,               /* a file could not be opened or mapped */
    BF_CAUSE_CANCELLED,        /* an executor returned before all its jobs were finished */

    /* With BF_UNSUPPORTED: */
    BF_CAUSE_FORMAT_LIMIT,  /* the list is valid, but exceeds a limit of the codec's format */
    BF_CAUSE_LATER_VERSION, /* the file has a later version of the .bf format */
    BF_CAUSE_MISSING_CODEC, /* the file or the call needs a codec that this library lacks */

    /* With BF_NO_SPACE: */
    BF_CAUSE_SHORT_BUFFER, /* the capacity is too small */
    BF_CAUSE_SINK_FAILED,  /* the sink returned false */

    /* With BF_CORRUPT: */
    BF_CAUSE_NOT_A_BF_FILE, /* the bytes do not start with BF_FILE_MAGIC */
    BF_CAUSE_DAMAGE,        /* the bytes were changed, cut short or extended */

    /* With BF_NO_MEMORY: */
    BF_CAUSE_NO_MEMORY
} bf_cause;

/* The value of bf_error.list and bf_error.index where they do not apply. */
#define BF_NO_INDEX SIZE_MAX

typedef struct {
    bf_cause cause;
    int system_error;  /* the errno value for BF_CAUSE_IO, and otherwise 0 */
    size_t list;       /* the list that a call on several lists refused */
    size_t index;      /* the position in its list of the first value that was refused */
    char message[256]; /* one line in English, or "" on success. Later versions may reword it */
    uint64_t reserved[4];
} bf_error;

/* ---- Codecs ----
 *
 * A spec names a codec and sets its parameters. It has the form "name" or "name:key=value,key=value", such
 * as "vtenc:skip=1,leaf=256". */

/* An open codec never changes, so many threads may use it at once. */
typedef struct bf_codec bf_codec;

/* Opens the codec that a spec names. An invalid spec gives BF_BAD_ARGUMENT. On failure *codec is NULL.
 *
 * The codec uses the best vector instructions that the CPU has. The environment variable BITFLOOR_ISA limits
 * the choice if it is scalar, avx2, avx512 or neon, in any letter case. Other values are ignored. The encoded
 * bytes are the same with every instruction set. */
BF_API bf_status bf_open(const char *spec, bf_codec **codec);
BF_API bf_status bf_open_ex(const char *spec, bf_codec **codec, bf_error *error);

/* Frees a codec. NULL is allowed. */
BF_API void bf_close(bf_codec *codec);

/* Returns the name of the library's codec with this index, or NULL after the last. Every name is a spec. */
BF_API const char *bf_codec_name(size_t index);

/* The texts in the next two structures last as long as the library is loaded. */
typedef struct {
    const char *name;
    const char *summary; /* one line that says how the codec works */
    const char *limit;   /* which lists give BF_UNSUPPORTED, or NULL if none do */
    /* Every later version writes the same bytes for the same spec and list. If this is false, a later version
     * may write a different, smaller stream. */
    bool has_stable_bytes;
    uint64_t reserved[4];
} bf_codec_info;

typedef struct {
    const char *name;
    const char *meaning;
    uint64_t least, most; /* the range that a spec may set */
    /* The value if the spec sets none. A default outside the range means that the feature is off, or that the
     * codec chooses the value. */
    uint64_t default_value;
    bool is_common; /* every codec has this parameter */
    uint64_t reserved[4];
} bf_parameter_info;

/* Describes an open codec. Returns false if a pointer is NULL. */
BF_API bool bf_codec_describe(const bf_codec *codec, bf_codec_info *info);

/* Describes the codec's parameter with this index. Returns false after the last, or if a pointer is NULL. */
BF_API bool bf_codec_parameter(const bf_codec *codec, size_t index, bf_parameter_info *info);

/* Returns the codec's preset with this index, or NULL after the last. A preset is a spec with settings that
 * are worth trying besides the defaults, such as "ricepack:index=128". */
BF_API const char *bf_codec_preset(const bf_codec *codec, size_t index);

/* ---- Streams ----
 *
 * A stream is one list as a codec encodes it. The stream contains neither the list's shape nor its own size,
 * so the caller must store both. An empty list is a stream of zero bytes. */

/* What the encoder and the decoder both know about a list. The values are an array of uint32_t if
 * width <= 32, and otherwise of uint64_t. They ascend, unless the codec has raw=1 (see bf_encode). A strict
 * shape with a count over 2^width is impossible. */
typedef struct {
    size_t count;   /* at most 2^48 */
    unsigned width; /* 1 to 64: every value is less than 2^width */
    bool strict;    /* no value repeats */
} bf_shape;

/* Returns a capacity in bytes that is enough for any list of this shape. The result is 0 for an empty list
 * or an impossible shape. */
BF_API size_t bf_max_size(const bf_codec *codec, bf_shape shape);

/* Encodes shape.count values into `out`, and stores the stream's size in *size. On failure *size is 0.
 *
 * Buffers are exact: the stream needs no padding or alignment, nothing outside the buffers is touched, and a
 * capacity equal to the stream's size is enough. A smaller capacity gives BF_NO_SPACE. The bytes between
 * *size and the capacity may be overwritten.
 *
 * Every later version of the library can decode the stream. bf_codec_info.has_stable_bytes says whether every
 * later version also encodes the list to the same bytes.
 *
 * A value that is out of order, too wide, or repeated in a strict list gives BF_BAD_ARGUMENT. A list that
 * exceeds a limit of the codec's format gives BF_UNSUPPORTED. There are two exceptions to the order:
 *
 * - With raw=1 a codec accepts values in any order, decodes them in that order, and detects a repeat only
 *   between neighbours. With index=N as well, the values must ascend again.
 * - `simple` also accepts a descending list. Beware that simple:flag=0 does not store the direction, so a
 *   descending list is decoded in ascending order. */
BF_API bf_status bf_encode(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                           size_t capacity, size_t *size);
BF_API bf_status bf_encode_ex(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bf_error *error);

/* Decodes a stream of exactly `size` bytes into shape.count values. Extra bytes at the end count as damage.
 *
 * Any bytes are safe to decode: the call stays within both buffers, and its time is linear in the count plus
 * the size. Streams have no checksum, so BF_OK does not prove that the bytes were intact. Values decoded from
 * damaged bytes may be out of order or too wide. */
BF_API bf_status bf_decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                           void *values);
BF_API bf_status bf_decode_ex(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bf_error *error);

/* ---- Queries ----
 *
 * A query reads a stream in place, without decoding all of it, so queries also suit a mapped file. The stream
 * must be searchable. Streams of seekpack, copy (without raw=1) and eliasfano:select=1 are. So are those of
 * any codec that was opened with index=N, where N is a power of two from 16 to 4096. The codec then writes
 * blocks of N values and a skip table, and a query decodes only the blocks that it needs.
 *
 * No query allocates memory. Any bytes are safe to query: damage gives BF_CORRUPT or a wrong answer. */

/* A handle for querying one list. A view points to its stream and its codec, which must both outlive it. A
 * view needs no closing, may be copied, and may be used by many threads at once. */
typedef struct {
    uint64_t opaque[32];
} bf_view;

/* Opens a view of a stream in constant time. A codec that is not searchable gives BF_UNSUPPORTED, unless the
 * list is empty. */
BF_API bf_status bf_view_open(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              bf_view *view);

/* Reads the value at an index. An index past the end gives BF_BAD_ARGUMENT. */
BF_API bf_status bf_get(const bf_view *view, size_t index, uint64_t *value);

/* Finds the first value that is at least `least`. Its index is also the number of smaller values. If all the
 * values are smaller, the status is BF_OK, *index is the list's count, and *value is 0. */
BF_API bf_status bf_seek(const bf_view *view, uint64_t least, size_t *index, uint64_t *value);

/* bf_intersect writes the values that are in both lists as an ascending array, and stores their number in
 * *count. bf_unite does that for the values that are in either list.
 *
 * The lists may have different codecs. Both must be strict, and both must have the same type of value
 * (uint32_t or uint64_t), or the status is BF_BAD_ARGUMENT. `capacity` counts values. A capacity equal to the
 * result's count is enough, and a smaller one gives BF_NO_SPACE. The values between *count and the capacity
 * may be overwritten.
 *
 * A view of a signed file has an offset added to its values (see bf_view_list), and so does the result. Views
 * of two files with different offsets give BF_BAD_ARGUMENT, unless one of the lists is empty. The offsets
 * differ between a signed file and an unsigned one, and between signed files of different widths. The values
 * of a view from bf_view_open are used unchanged. To combine such a view with a signed file's, encode the
 * values that bf_offset_map gives at the file's width. */
BF_API bf_status bf_intersect(const bf_view *a, const bf_view *b, void *values, size_t capacity,
                              size_t *count);
BF_API bf_status bf_unite(const bf_view *a, const bf_view *b, void *values, size_t capacity, size_t *count);

/* ---- Many lists in memory ---- */

/* The type of the values in a file or in a bf_lists. Integers are stored in arrays as bf_shape describes. A
 * hash is width / 8 bytes, and hashes ascend in the order of memcmp. */
typedef struct {
    unsigned width; /* 1 to 64 for integers; 128, 160 or 256 for hashes */
    bool strict;    /* no list repeats a value */
    bool is_signed; /* the arrays are int32_t or int64_t. Hashes cannot be signed */
} bf_kind;

/* A flag of bf_lists: the kind is signed, but the array has the unsigned values that bf_offset_map gives. */
#define BF_OFFSET_MAPPED 1U

/* A flag of bf_lists, bf_writer_options and bf_reader_flags: the lists are *columns*, whose values are in any
 * order and must come back in that order. The kind of a column is never strict. */
#define BF_KEEP_ORDER 2U

/* Lists, stored one after another in a single array. They ascend unless `flags` has BF_KEEP_ORDER. List i
 * starts at ends[i - 1], or at 0 for the first list, and stops before ends[i]. */
typedef struct {
    bf_kind kind;
    unsigned flags;
    size_t list_count;
    const size_t *ends;
    const void *values;
    uint64_t reserved[6];
} bf_lists;

/* ---- Threads ----
 *
 * A function that takes a bf_executor splits its work into jobs, which the executor runs on the caller's
 * threads. A NULL executor runs them on the calling thread. Results never depend on the executor. */

/* Jobs 0 to count - 1. Each job has two steps, and both take `state` as their first argument. */
typedef struct {
    size_t count;
    void *state;
    /* The slow step. Several workers may run this step at once, for different jobs. */
    void (*work)(void *state, size_t worker, size_t job);
    /* The step that takes the job's result. It must run after the job's `work`, for one job at a time, and in
     * the order of the jobs. If it returns false, finish no more jobs. */
    bool (*finish)(void *state, size_t worker, size_t job);
} bf_jobs;

typedef struct {
    /* The number of jobs that may be in progress at once; at least 1. A worker is a number less than this,
     * under which the library keeps scratch memory. Both steps of a job must get the same worker, and that
     * worker must take no other job between them. */
    size_t workers;
    /* Runs the jobs, and returns when none of their steps is still running. Returning before all the jobs are
     * finished cancels the library's call, which then gives BF_BAD_ARGUMENT. */
    void (*run)(void *context, const bf_jobs *jobs);
    void *context;
} bf_executor;

/* ---- Files ----
 *
 * A .bf file stores many lists of one kind, together with their codec's spec, an index and checksums.
 * docs/bf-format.md specifies it. Each list is encoded in chunks of up to 2^20 values.
 *
 * A writer or a reader buffers at most one chunk. A writer also keeps 24 bytes of index for each chunk of a
 * long list and for each group of short lists. The functions that take an executor need more: each worker
 * buffers one job, which is a chunk and at most 2^17 other values. */

/* The first bytes of every .bf file. */
#define BF_FILE_MAGIC "\211BF\0"
#define BF_FILE_MAGIC_SIZE 4

/* The length of the longest spec that a file can store. */
#define BF_MAX_SPEC_LENGTH 255

/* A function that receives the next bytes of a file, and returns false if it cannot store them. */
typedef bool bf_sink(void *context, const void *bytes, size_t size);

/* A sink whose context is a FILE *. The caller should also check the result of fclose. */
BF_API bool bf_to_stdio(void *file, const void *bytes, size_t size);

/* A writer sends a file to a sink from start to end, and never seeks.
 *
 * After a call on a writer fails, every later call returns the same status. So it is enough to check
 * bf_writer_finish, and bf_writer_finish_ex gives the cause of the first failure. */
typedef struct bf_writer bf_writer;

/* Starts a file of lists of this kind, to be encoded with the codec that `spec` names. On failure *writer is
 * NULL. A sink that fails, in this call or a later one, gives BF_NO_SPACE. */
BF_API bf_status bf_writer_open(const char *spec, bf_kind kind, bf_sink *sink, void *context,
                                bf_writer **writer);

/* The arguments of bf_writer_open, and optional settings. */
typedef struct {
    const char *spec;
    bf_kind kind;
    bf_sink *sink;
    void *context;
    /* A power of two from 16 to 2^20, or 0 for 2^20. Short chunks make bf_read_part faster, and the file
     * larger. */
    size_t chunk_length;
    /* 0 or BF_KEEP_ORDER. A file of columns needs a spec with raw=1. */
    unsigned flags;
    uint64_t reserved[6];
} bf_writer_options;

BF_API bf_status bf_writer_open_ex(const bf_writer_options *options, bf_writer **writer, bf_error *error);

/* Adds a list to the file. The list must ascend, unless the writer has BF_KEEP_ORDER. A value that does not
 * match the kind gives BF_BAD_ARGUMENT, and a list that exceeds a limit of the codec gives BF_UNSUPPORTED. */
BF_API bf_status bf_write_list(bf_writer *writer, const void *values, size_t count);

/* Adds values to a list without ending the list, for a list that is too long to keep in memory. Pass the last
 * part to bf_write_list. The values are buffered, so a later call may be the one that refuses them. */
BF_API bf_status bf_write_part(bf_writer *writer, const void *values, size_t count);

/* Adds many lists, and encodes them on the executor's threads. The bytes are those that bf_write_list would
 * write for each list in turn. The lists must have the writer's kind, and BF_KEEP_ORDER exactly if the
 * writer has it. No list from bf_write_part may be unfinished. The sink is called from the jobs' `finish`
 * steps, so on one thread at a time. */
BF_API bf_status bf_write_lists(bf_writer *writer, const bf_lists *lists, const bf_executor *executor);

/* Ends the file and frees the writer, even on failure. The bytes form a file that can be opened only if the
 * status is BF_OK. */
BF_API bf_status bf_writer_finish(bf_writer *writer);
BF_API bf_status bf_writer_finish_ex(bf_writer *writer, bf_error *error);

/* Frees a writer without ending its file. NULL is allowed. */
BF_API void bf_writer_abandon(bf_writer *writer);

/* A reader reads a file in place. It caches what it read last, so only one thread at a time may use it. */
typedef struct bf_reader bf_reader;

/* Opens a file that is in memory. The bytes must outlive the reader and must not change. The header and the
 * index are checked before any memory is allocated.
 *
 * A file that was cut short or extended gives BF_CORRUPT. A later version of the format, or a codec that this
 * library lacks, gives BF_UNSUPPORTED. On failure *reader is NULL. */
BF_API bf_status bf_reader_open(const void *bytes, size_t size, bf_reader **reader);
BF_API bf_status bf_reader_open_ex(const void *bytes, size_t size, bf_reader **reader, bf_error *error);

/* Maps a file into memory and opens it as bf_reader_open does. If the file cannot be mapped, the status is
 * BF_BAD_ARGUMENT and errno says why.
 *
 * The file must not shrink or be overwritten while the reader is open. As with any mapping, reading a part
 * that was cut off raises SIGBUS, and the library installs no signal handler. It is safe to delete the file,
 * or to rename another over it. If some other program may write to the file, read it into memory and call
 * bf_reader_open instead. */
BF_API bf_status bf_reader_map(const char *path, bf_reader **reader);
BF_API bf_status bf_reader_map_ex(const char *path, bf_reader **reader, bf_error *error);

/* Opens another reader of the same bytes, for use on another thread. Close the copy before the original. */
BF_API bf_status bf_reader_copy(const bf_reader *original, bf_reader **copy);

/* Frees a reader, and unmaps its file if bf_reader_map opened it. NULL is allowed. */
BF_API void bf_reader_close(bf_reader *reader);

typedef struct {
    bf_kind kind;
    size_t lists, values; /* the number of lists, and the number of values in all of them */
    size_t piece;         /* the chunk length: the number of values in a full chunk */
    size_t size;          /* the size of the file in bytes */
    const char *codec;    /* the codec's spec, which is valid until the reader is closed */
} bf_contents;

/* Returns what the file's header and index say about its contents. */
BF_API bf_contents bf_reader_contents(const bf_reader *reader);

/* Returns BF_KEEP_ORDER for a file of columns, and otherwise 0. Later versions may add flags. */
BF_API unsigned bf_reader_flags(const bf_reader *reader);

/* Each call below verifies the checksums of only the bytes that it reads. If they are damaged, it returns
 * BF_CORRUPT and writes no value from them. A list or an index that does not exist gives BF_BAD_ARGUMENT.
 *
 * A faulty writer can give wrong bytes a correct checksum. A stream that does not decode, or a value that is
 * wider than the file's kind, also gives BF_CORRUPT, from reads and from queries. Such damage is found while
 * decoding, so some values may already have been written. */

/* Verifies all the checksums and list lengths at once, so that later calls on this reader, and on copies made
 * afterwards, can skip the checksums. It decodes no values. */
BF_API bf_status bf_reader_check(bf_reader *reader);

/* Does the work of bf_reader_check on the executor's threads. Unless `ends` is NULL, it must have room for
 * one number per list, and receives the lists' ends as bf_lists defines them. */
BF_API bf_status bf_reader_scan(bf_reader *reader, size_t *ends, const bf_executor *executor,
                                bf_error *error);

/* Stores the number of values in a list in *count. */
BF_API bf_status bf_list_length(bf_reader *reader, size_t list, size_t *count);

/* Decodes a whole list, and stores its length in *count. `capacity` counts values. If the capacity is too
 * small, the status is BF_NO_SPACE and *count is still the list's length. */
BF_API bf_status bf_read_list(bf_reader *reader, size_t list, void *values, size_t capacity, size_t *count);

/* Reads `count` values of a list, starting at index `first`. Every chunk that contains one of these values is
 * decoded whole, so even one value can cost 2^20. The reader keeps the last chunk that it needed only part
 * of, so reading a list in small consecutive parts decodes each chunk once. To read values at random, use a
 * searchable codec and bf_view_list. */
BF_API bf_status bf_read_part(bf_reader *reader, size_t list, size_t first, size_t count, void *values);

/* Checks and decodes the whole file on the executor's threads, into arrays that are laid out as in bf_lists.
 * `ends` must have room for one number per list. `capacity` counts values, and gives BF_NO_SPACE if it is
 * less than the file has. */
BF_API bf_status bf_read_lists(bf_reader *reader, size_t *ends, void *values, size_t capacity,
                               const bf_executor *executor, bf_error *error);

/* Opens a view of a list, in a file whose codec is searchable. The reader must outlive the view, and threads
 * may share the view. In a view, signed values have 2^(width-1) added, and a hash is represented by its first
 * 64 bits, which may repeat. A file of columns gives BF_UNSUPPORTED. */
BF_API bf_status bf_view_list(bf_reader *reader, size_t list, bf_view *view);

/* ---- Choosing a codec ---- */

typedef enum {
    BF_AIM_QUICK,     /* the fastest of the quick codecs that is within 5% of the smallest of them */
    BF_AIM_SMALLEST,  /* the smallest, however slow */
    BF_AIM_SEARCHABLE /* the fastest of the searchable codecs that is within twice the smallest of them */
} bf_aim;

typedef struct {
    char spec[BF_MAX_SPEC_LENGTH + 1];
    size_t sample_count; /* the number of values that were encoded as a trial */
    size_t sample_size;  /* the bytes that the chosen codec took for those values */
    uint64_t reserved[4];
} bf_choice;

/* Chooses the codec for a file of these lists, by encoding a sample of up to 2^20 values with each candidate.
 * Nothing is timed, so one build of the library makes the same choice on every machine. Only the sampled
 * values are checked against the kind. A library built without any candidate gives BF_UNSUPPORTED, and so
 * does BF_AIM_SEARCHABLE for columns. */
BF_API bf_status bf_choose_codec(const bf_lists *lists, bf_aim aim, const bf_executor *executor,
                                 bf_choice *choice, bf_error *error);

/* ---- The floor ----
 *
 * The floor is the entropy bound of a shape: log2 of the number of lists that have the shape. No codec can
 * take fewer bits on average over all those lists. For N values out of U, the floor is log2 C(U, N) if the
 * list is strict, and log2 C(U + N - 1, N) otherwise. Floors are in bits, with a relative error under
 * 1e-9. */

/* Returns the floor of `count` values that are less than 2^width, for a width from 1 to 256. Returns -1 if
 * there is no such list. */
BF_API double bf_floor(unsigned width, uint64_t count, bool strict);

/* Returns the floor of a list of `count` values within its own range. The range ends at the list's last
 * value. It starts at 0, or at the first value if that is negative. `first` and `last` each point to one
 * value of this kind, and `first` is read only for a signed kind. Returns -1 if there is no such list. */
BF_API double bf_range_floor(bf_kind kind, uint64_t count, const void *first, const void *last);

typedef struct {
    double bits;       /* the sum of bf_floor over the lists */
    double range_bits; /* the sum of bf_range_floor over the lists */
    uint64_t reserved[4];
} bf_floors;

/* Checks that the lists match their kind, and sums their floors. A column of N values has the floor
 * N * width, and N * log2(maximum - minimum + 1) within its range. For hashes, the two are equal. */
BF_API bf_status bf_sum_floors(const bf_lists *lists, bf_floors *floors, bf_error *error);

/* ---- Structure ----
 *
 * Lists with arithmetic structure, such as the ticks of a clock, compress far below the floor. These
 * functions report such structure. A gap is the difference between a value and the one before it. Later
 * versions may find other structure in the same lists. */

/* The patterns that can be found, in terms of the number N of a bf_finding. Later versions may add more. */
typedef enum {
    /* These two are verified on every value: */
    BF_ALL_VALUES_MULTIPLES, /* all values are multiples of N */
    BF_ALL_GAPS_MULTIPLES,   /* all gaps are multiples of N */

    /* These describe the part of the data that the finding covers: */
    BF_GAPS_MULTIPLES,      /* the gaps are multiples of N */
    BF_MOST_GAPS_MULTIPLES, /* most gaps are multiples of N */
    BF_GAPS_NEAR_MULTIPLES, /* the gaps are close to multiples of N */
    BF_USUAL_GAP,           /* most gaps equal N. If N is 0, most values repeat the one before */
    BF_SIMILAR_GAPS,        /* every gap is close to N */
    BF_PERIODIC_GAPS,       /* each gap is close to the gap N places before it */
    BF_LOW_BITS_FIELD,      /* the low N bits of the values follow a pattern of their own */
    BF_FAVOURED_REMAINDERS, /* the values favour some remainders modulo N */
    BF_CLOCK_TICKS          /* the values stay close to the ticks of a clock whose period is N */
} bf_pattern;

typedef struct {
    bf_pattern pattern;
    uint64_t number; /* N if it is known exactly, and otherwise 0 */
    double estimate; /* N to four significant digits if it was estimated, and otherwise 0 */
    /* The pattern was found for `covered` of the `examined` values or gaps. */
    size_t covered, examined;
    uint64_t reserved[2];
} bf_finding;

/* Checks that the lists match their kind, and looks for patterns in them. Patterns that are not verified on
 * every value come from the models that the codec gapfit fits to a sample of up to 2^20 values, so a library
 * built without gapfit gives BF_UNSUPPORTED. Hashes and columns have no patterns.
 *
 * Stores at most `capacity` findings, and their number in *count. The verified findings come first, and then
 * the others by how much they cover, the most first. */
BF_API bf_status bf_find_patterns(const bf_lists *lists, bf_finding *findings, size_t capacity, size_t *count,
                                  bf_error *error);

typedef enum {
    BF_FIELD_UNSIGNED, /* the field encodes the number `value` */
    BF_FIELD_SIGNED,   /* the field encodes the number (int64_t)value */
    BF_FIELD_SEQUENCE  /* the field encodes many numbers, and `value` says how many */
} bf_field_type;

/* Some consecutive bits of a stream that have one meaning. */
typedef struct {
    const char *label;
    size_t start, length; /* in bits. Bit 0 is the most significant bit of the stream's first byte */
    uint64_t value;
    unsigned depth; /* the level of nesting, from 0 */
    bf_field_type type;
} bf_field;

/* A summary of one sequence of numbers that a fitted model leaves for the entropy coder. Multiply `least`,
 * `most` and `common` by `unit` to get the quantity that they stand for. */
typedef struct {
    uint64_t unit;
    size_t bins;         /* the number of ranges into which the numbers are grouped; 0 if none is needed */
    int64_t least, most; /* the lowest and the highest number that the bins can represent */
    size_t common_count; /* how many of the numbers equal `common`, and are encoded apart from the bins */
    int64_t common;
} bf_residuals;

/* The model that an adaptive codec fitted to a segment, which is some consecutive values of a list. */
typedef struct {
    size_t first, count; /* the index of the segment's first value, and its length */
    bf_finding findings[4];
    size_t finding_count;
    /* Without a grid, `steps` describes the gaps. A grid is a set of evenly spaced points. With one, `steps`
     * counts the points from each value to the next, and `remainders` has the distances from the points. */
    bool has_grid;
    unsigned differences; /* how many times the steps were replaced by their differences */
    bf_residuals steps, remainders;
    uint64_t reserved[4];
} bf_segment;

/* A stream and its parts. The library allocates this structure, so later versions may add members. */
typedef struct {
    const uint8_t *stream;
    size_t size;            /* in bytes */
    size_t bits;            /* the length of the stream without its final padding */
    const bf_field *fields; /* in order. A codec that does not name its fields gets one per byte */
    size_t field_count;
    const bf_segment *segments; /* none unless the codec fits models */
    size_t segment_count;
} bf_explanation;

/* Encodes a list as bf_encode does, and explains the stream. The result takes tens of bytes per value, so
 * this suits short lists. On failure *explanation is NULL. */
BF_API bf_status bf_explain(const bf_codec *codec, bf_shape shape, const void *values,
                            bf_explanation **explanation, bf_error *error);

/* Frees an explanation and everything that it points to. NULL is allowed. */
BF_API void bf_explanation_free(bf_explanation *explanation);

/* ---- Signed lists ----
 *
 * Streams store only unsigned values. These functions map an ascending list of signed values to an ascending
 * list of unsigned values with the same shape, and back. The signed array is int32_t if width <= 32, and
 * otherwise int64_t. Its values range from -2^(width-1) to 2^(width-1) - 1. A list that does not match the
 * shape gives BF_BAD_ARGUMENT. */

/* bf_offset_map adds 2^(width-1) to each value, which preserves every gap. bf_offset_unmap subtracts it. The
 * two arrays may be the same. */
BF_API bf_status bf_offset_map(bf_shape shape, const void *signed_values, void *mapped);
BF_API bf_status bf_offset_unmap(bf_shape shape, const void *mapped, void *signed_values);

/* bf_zigzag_map maps x >= 0 to 2x and x < 0 to -2x - 1, and sorts the results. bf_zigzag_unmap is its
 * inverse. The two arrays must not overlap. */
BF_API bf_status bf_zigzag_map(bf_shape shape, const void *signed_values, void *mapped);
BF_API bf_status bf_zigzag_unmap(bf_shape shape, const void *mapped, void *signed_values);

/* ---- Single integers in the Souris format ---- */

typedef struct {
    uint64_t low, high;
} bf_uint128;

/* A signed integer in two's complement: -1 is {UINT64_MAX, -1}. */
typedef struct {
    uint64_t low;
    int64_t high;
} bf_int128;

typedef struct {
    unsigned width;    /* 8 to 128 */
    bool small_values; /* small values take one byte, as with souris:small=1 */
} bf_souris_type;

/* The most bytes that one integer takes. */
#define BF_SOURIS_MAX_SIZE 17

/* These encode one integer into `out`, and store its size in *size. A signed value is first mapped by ZigZag.
 * A value that does not fit the type gives BF_BAD_ARGUMENT. */
BF_API bf_status bf_souris_encode_unsigned(bf_souris_type type, bf_uint128 value, uint8_t *out,
                                           size_t capacity, size_t *size);
BF_API bf_status bf_souris_encode_signed(bf_souris_type type, bf_int128 value, uint8_t *out, size_t capacity,
                                         size_t *size);

/* These decode one integer from the start of `in`, and store its size in *used. Input that ends too early
 * gives BF_CORRUPT. A value that is too large for the type gives BF_NO_SPACE. */
BF_API bf_status bf_souris_decode_unsigned(bf_souris_type type, const uint8_t *in, size_t size,
                                           bf_uint128 *value, size_t *used);
BF_API bf_status bf_souris_decode_signed(bf_souris_type type, const uint8_t *in, size_t size,
                                         bf_int128 *value, size_t *used);

/* ---- Plug-ins ----
 *
 * A plug-in is a shared object that adds codecs to the bitfloor program. The plug-in, and not the library,
 * defines the functions of this section. There are two ABIs, and a plug-in may use either or both. ABI 1 is
 * three functions. ABI 2 adds parameters, state, padding, named fields and values in any order. */

#define BF_PLUGIN_ABI 1
#define BF_PLUGIN_ABI_2 2

/* One codec of ABI 1. Its functions must keep the contracts of bf_max_size, bf_encode and bf_decode. They
 * are called only with a possible shape that has at least one value. */
typedef struct {
    unsigned abi; /* must be BF_PLUGIN_ABI */
    const char *name, *summary;
    size_t (*max_size)(bf_shape shape);
    bf_status (*encode)(bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size);
    bf_status (*decode)(bf_shape shape, const uint8_t *in, size_t size, void *values);
} bf_plugin;

/* Returns the plug-in's ABI 1 codec with this index, or NULL after the last. Every plug-in must export this
 * function or bf_plugin2_at. */
BF_API const bf_plugin *bf_plugin_at(size_t index);

typedef struct bf_plugin_instance bf_plugin_instance;

/* Like any other codec, a plug-in's codec answers queries when it is opened with index=N. It may also
 * implement queries itself, on this view of a stream. */
typedef struct {
    bf_shape shape;
    const uint8_t *in;
    size_t size;
    void *state;                  /* NULL, unless `open` stored something here */
    bf_plugin_instance *instance; /* the codec's instance in ABI 2, and NULL in ABI 1 */
} bf_plugin_view;

/* These functions must keep the contracts of bf_get, bf_seek, bf_intersect and bf_unite. They are never given
 * an empty list or an index past the end. Only `get` and `seek` are required, and the others may be NULL.
 * `intersect` and `unite` are used only when both lists have this codec. */
typedef struct {
    bf_status (*open)(bf_plugin_view *view); /* the program does not time this call */
    void (*close)(bf_plugin_view *view);
    bf_status (*get)(const bf_plugin_view *view, size_t index, uint64_t *value);
    bf_status (*seek)(const bf_plugin_view *view, uint64_t least, size_t *index, uint64_t *value);
    bf_status (*intersect)(const bf_plugin_view *a, const bf_plugin_view *b, void *values, size_t capacity,
                           size_t *count);
    bf_status (*unite)(const bf_plugin_view *a, const bf_plugin_view *b, void *values, size_t capacity,
                       size_t *count);
} bf_plugin_queries;

/* Returns the queries of the codec that bf_plugin_at gives for this index, or NULL if that codec has none. A
 * plug-in need not export this function. */
BF_API const bf_plugin_queries *bf_plugin_queries_at(size_t index);

/* The limits of a codec of ABI 2. */
#define BF_PLUGIN_MAX_PARAMETERS 6
#define BF_PLUGIN_MAX_PADDING 4096

/* A parameter that a spec may set, as k is in "idea:k=4". The program refuses a value outside the range. */
typedef struct {
    const char *name;     /* letters, digits and underscores; NULL in unused slots */
    const char *meaning;  /* one line for `bitfloor list`, or NULL */
    uint64_t least, most; /* the range, inclusive */
    uint64_t default_value;
} bf_plugin_parameter;

/* An instance is a codec of ABI 2 with one setting of its parameters, in one process. The program allocates
 * the instance and uses it on one thread at a time. Later versions may add members. */
struct bf_plugin_instance {
    const uint64_t *settings; /* the values of the parameters, in the order of their declaration */
    const void *data;         /* a copy of bf_plugin2.data */
    void *state;              /* NULL, unless the codec stored something here */
    /* A call may add the nanoseconds that it spent on work that is not the codec's, such as converting the
     * values for another language. The program subtracts them from the call's time. */
    uint64_t untimed_nanoseconds;
    /* A call that fails may write its reason here, as one terminated line. The program shows the reason. */
    char message[256];
};

/* A function that receives the next field of a stream, and copies the field's label. */
typedef void bf_field_sink(void *context, const bf_field *field);

/* A flag of bf_plugin2: the codec accepts values in any order, and decodes them in the same order. */
#define BF_PLUGIN_ANY_ORDER 1U

/* One codec of ABI 2. `abi`, `name`, `max_size`, `encode` and `decode` are required, with the same contracts
 * as in ABI 1. Leave the members that you do not need at zero. */
typedef struct {
    unsigned abi; /* must be BF_PLUGIN_ABI_2 */
    unsigned flags;
    const char *name, *summary;
    bf_plugin_parameter parameters[BF_PLUGIN_MAX_PARAMETERS];
    /* The number of bytes after the end of each buffer that the codec may touch. The codec may read that many
     * bytes after its input, and overwrite that many after its output, whether the buffer has values or a
     * stream. The padding has any contents, and does not count towards a stream's size. The result of
     * `intersect` and `unite` has no padding. */
    size_t padding;
    const void *data; /* for the plug-in's own use, such as telling apart codecs that share functions */

    /* The program calls `open` before an instance's first use, and does not time the call. If `open`
     * succeeded, the program calls `close` after the last use, unless the program kills the process. The
     * state suits tables and scratch buffers. It cannot carry anything from the encoder to the decoder, which
     * run in different processes. */
    bf_status (*open)(bf_plugin_instance *instance);
    void (*close)(bf_plugin_instance *instance);

    size_t (*max_size)(bf_plugin_instance *instance, bf_shape shape);
    bf_status (*encode)(bf_plugin_instance *instance, bf_shape shape, const void *values, uint8_t *out,
                        size_t capacity, size_t *size);
    bf_status (*decode)(bf_plugin_instance *instance, bf_shape shape, const uint8_t *in, size_t size,
                        void *values);

    /* Names the fields of a stream that `encode` wrote, for `bitfloor explain`. Pass each field to `sink`
     * with `context`, in the order of the stream. Fields must not overlap. */
    bf_status (*describe)(bf_plugin_instance *instance, bf_shape shape, const uint8_t *in, size_t size,
                          bf_field_sink *sink, void *context);
    const bf_plugin_queries *queries;
    uint64_t reserved[8];
} bf_plugin2;

/* Returns the plug-in's ABI 2 codec with this index, or NULL after the last. */
BF_API const bf_plugin2 *bf_plugin2_at(size_t index);

#ifdef __cplusplus
}
#endif

#endif
