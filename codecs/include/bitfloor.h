/* libbitfloor: codecs for sets and sorted lists of integers.
 *
 * No function prints, exits or aborts, and none keeps state between calls. Each runs on a thread with 128 kB
 * of stack. A build without NDEBUG asserts the library's own invariants, which no input can break. */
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

/* The version of this header. A program written against one keeps working with every later one. */
#define BF_VERSION_MAJOR 1
#define BF_VERSION_MINOR 1
#define BF_VERSION_PATCH 0
#define BF_VERSION_NUMBER (BF_VERSION_MAJOR * 10000 + BF_VERSION_MINOR * 100 + BF_VERSION_PATCH)
#define BF_VERSION_STRING BF_DOTTED(BF_VERSION_MAJOR, BF_VERSION_MINOR, BF_VERSION_PATCH)
#define BF_DOTTED(major, minor, patch) BF_QUOTED(major) "." BF_QUOTED(minor) "." BF_QUOTED(patch)
#define BF_QUOTED(number) #number

/* The version of the library that is running, such as "1.2.3". */
BF_API const char *bf_version(void);

typedef enum {
    BF_OK,
    BF_UNSUPPORTED,  /* the list is valid, but past a limit of this codec's format */
    BF_NO_SPACE,     /* the result does not fit its destination */
    BF_CORRUPT,      /* the bytes are no stream of this codec and shape */
    BF_BAD_ARGUMENT, /* an unknown spec, an impossible shape, or values that do not match the shape */
    BF_NO_MEMORY
} bf_status;

/* A few words for a status; never NULL. */
BF_API const char *bf_status_text(bf_status status);

/* What both sides know of a list. The caller stores it, with the stream's size: neither is in the stream.
 * The values are an ascending array of uint32_t where width <= 32, else of uint64_t. */
typedef struct {
    size_t count;   /* at most 2^48 */
    unsigned width; /* 1 to 64: every value is under 2^width */
    bool strict;    /* no value repeats */
} bf_shape;

/* ---- Lists ---- */

/* An open codec never changes, so many threads may use it at once. */
typedef struct bf_codec bf_codec;

/* Opens "name" or "name:key=value,key=value", such as "vtenc:skip=1,leaf=256". On failure *codec is NULL.
 * It picks the best vector instructions that the CPU has; BITFLOOR_ISA=scalar|avx2|avx512|neon in the
 * environment, in any letter case, caps the choice, and any other value does not. The bytes are the same
 * whichever it picks. */
BF_API bf_status bf_open(const char *spec, bf_codec **codec);

/* NULL is allowed. */
BF_API void bf_close(bf_codec *codec);

/* The names that bf_open knows, from index 0; NULL after the last. */
BF_API const char *bf_codec_name(size_t index);

/* A capacity that is enough for any list of this shape; 0 for an empty list or an impossible shape. */
BF_API size_t bf_max_size(const bf_codec *codec, bf_shape shape);

/* Writes the stream to out and its size to *size, which is 0 on failure. An empty list is zero bytes.
 *
 * Buffers are exact: no padding or alignment is needed, nothing outside them is touched, and a capacity equal
 * to the true size is enough. Bytes between *size and capacity may be overwritten.
 *
 * Every later version reads the stream. With gapfit and the codecs that bf_codec_name lists after it, a later
 * version may write a different, smaller one for the same list.
 *
 * Values that are out of order, repeated in a strict shape or too wide give BF_BAD_ARGUMENT. With raw=1 a
 * codec takes any order, and so sees only repeats that are neighbours.
 *
 * `simple` also takes a descending list. Beware: simple:flag=0 does not store the direction, and so returns a
 * descending list in ascending order. */
BF_API bf_status bf_encode(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                           size_t capacity, size_t *size);

/* Reads a stream of exactly `size` bytes into shape.count values. Extra bytes at the end are damage.
 *
 * Any bytes are safe to decode: the call stays within both buffers and takes time linear in count plus size.
 * Streams carry no checksum, so BF_OK does not prove that the bytes were intact, and the values that come
 * from damaged bytes need not ascend or fit the width. */
BF_API bf_status bf_decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                           void *values);

/* ---- Queries ----
 *
 * These work on a stream in place, so on a mapped file too. seekpack, copy and eliasfano:select=1 answer
 * them, and so does any codec that was opened with index=N, a power of two from 16 to 4096: it then writes
 * blocks of N values under a skip table, and a query decodes only those that it needs.
 *
 * Nothing allocates, and any bytes are safe to query. Damage gives BF_CORRUPT or a wrong answer. */

/* It points into the stream and at the codec, which must both outlast it. It needs no closing, may be copied,
 * and may be used by many threads at once. */
typedef struct {
    uint64_t opaque[32];
} bf_view;

/* Takes constant time. A codec with no index gives BF_UNSUPPORTED, unless the list is empty. */
BF_API bf_status bf_view_open(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              bf_view *view);

/* The value of that index, from 0. Past the end is BF_BAD_ARGUMENT. */
BF_API bf_status bf_get(const bf_view *view, size_t index, uint64_t *value);

/* The first value that is at least `least`, and its index, which is how many are smaller. Where there is
 * none, the status is BF_OK, *index is the list's count, and *value is 0. */
BF_API bf_status bf_seek(const bf_view *view, uint64_t least, size_t *index, uint64_t *value);

/* The values that are in both lists, or in either, as an ascending array. The lists may have any two codecs,
 * but must be strict, and both of uint32_t or both of uint64_t: otherwise it is BF_BAD_ARGUMENT. `capacity`
 * counts values; the true count is enough, and less is BF_NO_SPACE. Values between *count and capacity may be
 * overwritten.
 *
 * A view of a signed file holds its values with an offset added (see bf_view_list), and so does the result.
 * Views of two files with different offsets give BF_BAD_ARGUMENT, unless one of the lists is empty: that is a
 * signed file with an unsigned one, or signed files of two widths. A view from bf_view_open is taken as it
 * is, so to combine it with a signed file's, encode what bf_offset_map gives for the file's width. */
BF_API bf_status bf_intersect(const bf_view *a, const bf_view *b, void *values, size_t capacity,
                              size_t *count);
BF_API bf_status bf_unite(const bf_view *a, const bf_view *b, void *values, size_t capacity, size_t *count);

/* ---- Files ----
 *
 * A .bf file holds many lists of one kind, with their codec, an index and checksums: docs/bf-format.md. Its
 * lists are coded in *pieces* of up to 2^20 values. A writer or reader holds one piece at most, and a writer
 * also 24 bytes of index for each piece or batch of short lists. Lists count from 0. */

typedef struct {
    unsigned width; /* 1 to 64, as in bf_shape; or 128, 160 or 256 for hashes, each that many bits of bytes */
    bool strict;    /* no list repeats a value */
    bool is_signed; /* the arrays are int32_t or int64_t; not for hashes */
} bf_kind;

/* Takes the next bytes of a file, and returns false if it cannot. */
typedef bool bf_sink(void *context, const void *bytes, size_t size);

/* A sink whose context is a FILE *. Check that file's fclose too. */
BF_API bool bf_to_stdio(void *file, const void *bytes, size_t size);

typedef struct bf_writer bf_writer;

/* On failure *writer is NULL. A sink that fails, here or later, gives BF_NO_SPACE. */
BF_API bf_status bf_writer_open(const char *spec, bf_kind kind, bf_sink *sink, void *context,
                                bf_writer **writer);

/* Adds an ascending list; hashes ascend as memcmp has it. A list too long to hold is given in parts, all but
 * the last to bf_write_part. After a failure every later call gives the same status. */
BF_API bf_status bf_write_list(bf_writer *writer, const void *values, size_t count);
BF_API bf_status bf_write_part(bf_writer *writer, const void *values, size_t count);

/* Both free the writer. Only after the first gives BF_OK are the bytes a file that can be opened. */
BF_API bf_status bf_writer_finish(bf_writer *writer);
BF_API void bf_writer_abandon(bf_writer *writer);

/* It remembers where it last read, so it is for one thread at a time. */
typedef struct bf_reader bf_reader;

/* Checks the header and the index before it allocates anything. The bytes must outlast the reader, unchanged.
 * A cut or extended file is BF_CORRUPT; a later version, or a codec that this library lacks, BF_UNSUPPORTED.
 * On failure *reader is NULL. */
BF_API bf_status bf_reader_open(const void *bytes, size_t size, bf_reader **reader);

/* The same for a file, which is mapped. If it cannot be, the status is BF_BAD_ARGUMENT and errno says why.
 *
 * The file must not shrink or be overwritten while the reader is open. As with any mapping, reading a part
 * that was cut off raises SIGBUS, and the library installs no signal handler. It is safe to delete the file,
 * or to rename another over it. If some other program may write to the file, read it into memory and call
 * bf_reader_open instead. */
BF_API bf_status bf_reader_map(const char *path, bf_reader **reader);

/* One more reader of the same bytes, for another thread. Close it before the original. */
BF_API bf_status bf_reader_copy(const bf_reader *original, bf_reader **copy);

/* NULL is allowed. */
BF_API void bf_reader_close(bf_reader *reader);

typedef struct {
    bf_kind kind;
    size_t lists, values;
    size_t piece;      /* values in a whole piece */
    size_t size;       /* of the file, in bytes */
    const char *codec; /* its spec, for as long as the reader is open */
} bf_contents;

BF_API bf_contents bf_reader_contents(const bf_reader *reader);

/* Each call below checks the checksums of just what it reads, and gives BF_CORRUPT before it writes a value
 * from damaged bytes. A list or a value that is not there is BF_BAD_ARGUMENT.
 *
 * A faulty writer can give wrong bytes a right checksum. A stream that does not decode, or a value that is
 * wider than the file's kind, is BF_CORRUPT too, from reads and from queries. These are found while decoding,
 * so the array may have been written to. */

/* Checks all the checksums and lengths at once, so that later calls need not. It decodes no values. */
BF_API bf_status bf_reader_check(bf_reader *reader);

BF_API bf_status bf_list_length(bf_reader *reader, size_t list, size_t *count);

/* `capacity` counts values. If it is too little the status is BF_NO_SPACE, and *count is still the length. */
BF_API bf_status bf_read_list(bf_reader *reader, size_t list, void *values, size_t capacity, size_t *count);

/* `count` values from index `first` on. It decodes only the pieces that have them. */
BF_API bf_status bf_read_part(bf_reader *reader, size_t list, size_t first, size_t count, void *values);

/* For a file whose codec answers queries. The reader must outlast the view, which threads may share. It holds
 * signed values with 2^(width-1) added, and of hashes their first 64 bits, which may repeat. */
BF_API bf_status bf_view_list(bf_reader *reader, size_t list, bf_view *view);

/* ---- Signed lists ----
 *
 * Each maps an ascending list to an ascending list of the same shape. The signed side is int32_t[] or
 * int64_t[], from -2^(width-1) to 2^(width-1) - 1. A list that does not match the shape is
 * BF_BAD_ARGUMENT. */

/* Adds 2^(width-1), which keeps every gap. The two arrays may be the same. */
BF_API bf_status bf_offset_map(bf_shape shape, const void *signed_values, void *mapped);
BF_API bf_status bf_offset_unmap(bf_shape shape, const void *mapped, void *signed_values);

/* Takes x >= 0 to 2x and x < 0 to -2x - 1, and restores the order. The two arrays must not overlap. */
BF_API bf_status bf_zigzag_map(bf_shape shape, const void *signed_values, void *mapped);
BF_API bf_status bf_zigzag_unmap(bf_shape shape, const void *mapped, void *signed_values);

/* ---- Single integers in the Souris format ---- */

typedef struct {
    uint64_t low, high;
} bf_uint128;

/* Two's complement: -1 is {UINT64_MAX, -1}. */
typedef struct {
    uint64_t low;
    int64_t high;
} bf_int128;

typedef struct {
    unsigned width;    /* 8 to 128 */
    bool small_values; /* small values take one byte, as with souris:small=1 */
} bf_souris_type;

#define BF_SOURIS_MAX_SIZE 17

/* A value that does not fit the type is BF_BAD_ARGUMENT. Signed values go through ZigZag. */
BF_API bf_status bf_souris_encode_unsigned(bf_souris_type type, bf_uint128 value, uint8_t *out,
                                           size_t capacity, size_t *size);
BF_API bf_status bf_souris_encode_signed(bf_souris_type type, bf_int128 value, uint8_t *out, size_t capacity,
                                         size_t *size);

/* Reads one integer from the start of `in`, and sets *used to its size. A short input is BF_CORRUPT; a value
 * too large for the type is BF_NO_SPACE. */
BF_API bf_status bf_souris_decode_unsigned(bf_souris_type type, const uint8_t *in, size_t size,
                                           bf_uint128 *value, size_t *used);
BF_API bf_status bf_souris_decode_signed(bf_souris_type type, const uint8_t *in, size_t size,
                                         bf_int128 *value, size_t *used);

/* ---- Plug-ins ----
 *
 * A plug-in is a shared object that exports bf_plugin_at. Its functions keep the contracts of bf_max_size,
 * bf_encode and bf_decode. They are called only with a possible shape of one value or more. */

#define BF_PLUGIN_ABI 1

typedef struct {
    unsigned abi; /* BF_PLUGIN_ABI */
    const char *name, *summary;
    size_t (*max_size)(bf_shape shape);
    bf_status (*encode)(bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size);
    bf_status (*decode)(bf_shape shape, const uint8_t *in, size_t size, void *values);
} bf_plugin;

/* The plug-in's codecs, from index 0; NULL after the last. */
BF_API const bf_plugin *bf_plugin_at(size_t index);

/* A codec of a plug-in answers queries with index=N, like any other. It may also bring its own. */
typedef struct {
    bf_shape shape;
    const uint8_t *in;
    size_t size;
    void *state; /* NULL, or what `open` left here */
} bf_plugin_view;

/* They keep the contracts of bf_get and the rest, and are given no empty list and no index past the end. All
 * but get and seek may be NULL. The last two are used where both lists are of this codec. */
typedef struct {
    bf_status (*open)(bf_plugin_view *view); /* is not timed */
    void (*close)(bf_plugin_view *view);
    bf_status (*get)(const bf_plugin_view *view, size_t index, uint64_t *value);
    bf_status (*seek)(const bf_plugin_view *view, uint64_t least, size_t *index, uint64_t *value);
    bf_status (*intersect)(const bf_plugin_view *a, const bf_plugin_view *b, void *values, size_t capacity,
                           size_t *count);
    bf_status (*unite)(const bf_plugin_view *a, const bf_plugin_view *b, void *values, size_t capacity,
                       size_t *count);
} bf_plugin_queries;

/* Need not be exported. Those of the codec that bf_plugin_at gives for this index, or NULL if it has none. */
BF_API const bf_plugin_queries *bf_plugin_queries_at(size_t index);

#ifdef __cplusplus
}
#endif

#endif
