/* Decompression of gzip, xz, zstd and bzip2, each with its own library. libarchive's filters are not used:
 * they miss gzip's checksum and damage in a later bzip2 stream, and they refuse zstd's long windows.
 *
 * A file may contain several compressed streams end to end, each followed by any number of zero bytes.
 * Anything else after a stream is damage. */
#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#ifdef HAS_ZSTD
#include <zstd.h>
#endif

#include "common/memory.h"
#include "datasets/dataset.h"
#include "datasets/readers/stream/unpack.h"

typedef enum { STREAM_CONTINUES, STREAM_ENDED, STREAM_DAMAGED } decompressor_status;

typedef struct decompressor decompressor;
struct decompressor {
    source *in;
    void (*start)(decompressor *decoder);
    decompressor_status (*step)(decompressor *decoder); /* consumes input and advances `out` */
    void (*stop)(decompressor *decoder);
    uint8_t *out;
    size_t room;        /* the bytes free at `out` */
    bool in_stream;     /* between start() and stop() */
    const char *damage; /* the library's explanation of STREAM_DAMAGED, or NULL */
    union {
        z_stream gzip;
        lzma_stream xz;
        bz_stream bzip2;
        void *zstd;
    } state;
};

/* Runs the decompressor until it has produced some bytes or the file has ended. A step that neither consumes
 * nor produces anything means that the stream was cut short. */
static bool fill_decompressed(void *state, uint8_t *to, size_t room, size_t *got) {
    decompressor *decoder = state;
    source *in = decoder->in;
    decoder->out = to;
    decoder->room = room;
    while (decoder->room == room) {
        if (!source_want(in, 1)) return false;
        if (!decoder->in_stream) {
            if (available(in) == 0) break;
            while (available(in) > 0 && *in->at == 0) in->at++;
            if (available(in) == 0) continue;
            memset(&decoder->state, 0, sizeof decoder->state);
            decoder->start(decoder);
            decoder->in_stream = true;
        }
        const uint8_t *before = in->at;
        decompressor_status status = decoder->step(decoder);
        if (status == STREAM_DAMAGED ||
            (status == STREAM_CONTINUES && in->at == before && decoder->room == room))
            return refuse_damage(in, decoder->damage);
        decoder->in_stream = status == STREAM_CONTINUES;
        if (!decoder->in_stream) decoder->stop(decoder);
    }
    *got = room - decoder->room;
    return true;
}

static bool decompress(decompressor decoder, unpack_handler handler) {
    bool ok = read_content(decoder.in->name, fill_decompressed, &decoder, handler);
    if (decoder.in_stream) decoder.stop(&decoder);
    return ok;
}

/* Records a library call's progress, given how much input and output space it left unused. */
static void advance(decompressor *decoder, size_t input_left, size_t room_left) {
    decoder->in->at = decoder->in->end - input_left;
    decoder->out += decoder->room - room_left;
    decoder->room = room_left;
}

static void start_gzip(decompressor *decoder) {
    enum { GZIP_WRAPPER = 16 };
    if (inflateInit2(&decoder->state.gzip, MAX_WBITS + GZIP_WRAPPER) != Z_OK) out_of_memory();
}

static decompressor_status step_gzip(decompressor *decoder) {
    z_stream *stream = &decoder->state.gzip;
    stream->next_in = decoder->in->at;
    stream->avail_in = (uInt)available(decoder->in);
    stream->next_out = decoder->out;
    stream->avail_out = (uInt)decoder->room;
    int result = inflate(stream, Z_NO_FLUSH);
    advance(decoder, stream->avail_in, stream->avail_out);
    if (result == Z_MEM_ERROR) out_of_memory();
    decoder->damage = stream->msg;
    return result == Z_OK ? STREAM_CONTINUES : result == Z_STREAM_END ? STREAM_ENDED : STREAM_DAMAGED;
}

static void stop_gzip(decompressor *decoder) {
    inflateEnd(&decoder->state.gzip);
}

bool unpack_gzip(source *in, unpack_handler handler) {
    return decompress((decompressor){.in = in, .start = start_gzip, .step = step_gzip, .stop = stop_gzip},
                      handler);
}

static void start_xz(decompressor *decoder) {
    if (lzma_stream_decoder(&decoder->state.xz, usable_memory() / MEMORY_SHARE, 0) != LZMA_OK)
        out_of_memory();
}

static decompressor_status step_xz(decompressor *decoder) {
    lzma_stream *stream = &decoder->state.xz;
    stream->next_in = decoder->in->at;
    stream->avail_in = available(decoder->in);
    stream->next_out = decoder->out;
    stream->avail_out = decoder->room;
    lzma_ret result = lzma_code(stream, LZMA_RUN);
    advance(decoder, stream->avail_in, stream->avail_out);
    if (result == LZMA_OK || result == LZMA_STREAM_END)
        return result == LZMA_OK ? STREAM_CONTINUES : STREAM_ENDED;
    decoder->damage = result == LZMA_MEMLIMIT_ERROR || result == LZMA_MEM_ERROR
                          ? "or it needs too much memory"
                          : "bad xz data";
    return STREAM_DAMAGED;
}

static void stop_xz(decompressor *decoder) {
    lzma_end(&decoder->state.xz);
}

bool unpack_xz(source *in, unpack_handler handler) {
    return decompress((decompressor){.in = in, .start = start_xz, .step = step_xz, .stop = stop_xz}, handler);
}

static void start_bzip2(decompressor *decoder) {
    if (BZ2_bzDecompressInit(&decoder->state.bzip2, 0, 0) != BZ_OK) out_of_memory();
}

static decompressor_status step_bzip2(decompressor *decoder) {
    bz_stream *stream = &decoder->state.bzip2;
    stream->next_in = (char *)decoder->in->at;
    stream->avail_in = (unsigned)available(decoder->in);
    stream->next_out = (char *)decoder->out;
    stream->avail_out = (unsigned)decoder->room;
    int result = BZ2_bzDecompress(stream);
    advance(decoder, stream->avail_in, stream->avail_out);
    if (result == BZ_MEM_ERROR) out_of_memory();
    if (result == BZ_OK || result == BZ_STREAM_END) return result == BZ_OK ? STREAM_CONTINUES : STREAM_ENDED;
    decoder->damage = "bad bzip2 data";
    return STREAM_DAMAGED;
}

static void stop_bzip2(decompressor *decoder) {
    BZ2_bzDecompressEnd(&decoder->state.bzip2);
}

bool unpack_bzip2(source *in, unpack_handler handler) {
    return decompress((decompressor){.in = in, .start = start_bzip2, .step = step_bzip2, .stop = stop_bzip2},
                      handler);
}

#ifdef HAS_ZSTD
static void start_zstd(decompressor *decoder) {
    decoder->state.zstd = ZSTD_createDCtx();
    if (!decoder->state.zstd) out_of_memory();
    ZSTD_DCtx_setParameter(decoder->state.zstd, ZSTD_d_windowLogMax,
                           (int)MIN(floor_log2(usable_memory() / MEMORY_SHARE), 31));
}

static decompressor_status step_zstd(decompressor *decoder) {
    ZSTD_inBuffer input = {decoder->in->at, available(decoder->in), 0};
    ZSTD_outBuffer output = {decoder->out, decoder->room, 0};
    size_t result = ZSTD_decompressStream(decoder->state.zstd, &output, &input);
    advance(decoder, input.size - input.pos, output.size - output.pos);
    if (!ZSTD_isError(result)) return result ? STREAM_CONTINUES : STREAM_ENDED;
    decoder->damage = ZSTD_getErrorName(result);
    return STREAM_DAMAGED;
}

static void stop_zstd(decompressor *decoder) {
    ZSTD_freeDCtx(decoder->state.zstd);
}

bool unpack_zstd(source *in, unpack_handler handler) {
    return decompress((decompressor){.in = in, .start = start_zstd, .step = step_zstd, .stop = stop_zstd},
                      handler);
}
#else
bool unpack_zstd(source *in, unpack_handler handler) {
    return unpack_zstd_in_libarchive(in, handler);
}
#endif
