/* gzip, xz, zstd and bzip2, each on its own library. libarchive's filters would miss gzip's checksum and a
 * damaged later stream of bzip2, and refuse zstd's long windows.
 *
 * A file may hold several streams end to end, and zeros after them. Anything else after a stream is
 * damage. */
#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#ifdef HAS_ZSTD
#include <zstd.h>
#endif

#include "common/memory.h"
#include "datasets/readers/stream/unpack.h"

typedef enum { GOES_ON, STREAM_ENDED, DAMAGED } progress;

typedef struct decompressor decompressor;
struct decompressor {
    source *in;
    void (*start)(decompressor *self);
    progress (*step)(decompressor *self); /* moves in->at and `out` on */
    void (*stop)(decompressor *self);
    uint8_t *out;
    size_t room;
    bool in_stream;
    const char *why; /* of the damage */
    union {
        z_stream gzip;
        lzma_stream xz;
        bz_stream bzip2;
        void *zstd;
    } state;
};

static bool fill_decompressed(void *state, uint8_t *to, size_t room, size_t *got) {
    decompressor *self = state;
    source *in = self->in;
    self->out = to;
    self->room = room;
    while (self->room == room) {
        if (!source_want(in, 1)) return false;
        if (!self->in_stream) {
            if (available(in) == 0) break;
            while (available(in) > 0 && *in->at == 0) in->at++;
            if (available(in) == 0) continue;
            memset(&self->state, 0, sizeof self->state);
            self->start(self);
            self->in_stream = true;
        }
        const uint8_t *before = in->at;
        progress made = self->step(self);
        if (made == DAMAGED || (made == GOES_ON && in->at == before && self->room == room))
            return refuse_damage(in, self->why);
        self->in_stream = made == GOES_ON;
        if (!self->in_stream) self->stop(self);
    }
    *got = room - self->room;
    return true;
}

static bool decompress(decompressor self, content_reader reader) {
    bool ok = read_content(self.in->name, fill_decompressed, &self, reader);
    if (self.in_stream) self.stop(&self);
    return ok;
}

static void move_on(decompressor *self, size_t input_left, size_t room_left) {
    self->in->at = self->in->end - input_left;
    self->out += self->room - room_left;
    self->room = room_left;
}

static void start_gzip(decompressor *self) {
    enum { GZIP_WRAPPER = 16 };
    if (inflateInit2(&self->state.gzip, MAX_WBITS + GZIP_WRAPPER) != Z_OK) out_of_memory();
}

static progress step_gzip(decompressor *self) {
    z_stream *stream = &self->state.gzip;
    stream->next_in = self->in->at;
    stream->avail_in = (uInt)available(self->in);
    stream->next_out = self->out;
    stream->avail_out = (uInt)self->room;
    int result = inflate(stream, Z_NO_FLUSH);
    move_on(self, stream->avail_in, stream->avail_out);
    if (result == Z_MEM_ERROR) out_of_memory();
    self->why = stream->msg;
    return result == Z_OK ? GOES_ON : result == Z_STREAM_END ? STREAM_ENDED : DAMAGED;
}

static void stop_gzip(decompressor *self) {
    inflateEnd(&self->state.gzip);
}

bool unpack_gzip(source *in, content_reader reader) {
    return decompress((decompressor){.in = in, .start = start_gzip, .step = step_gzip, .stop = stop_gzip},
                      reader);
}

static void start_xz(decompressor *self) {
    if (lzma_stream_decoder(&self->state.xz, usable_memory() / MEMORY_SHARE, 0) != LZMA_OK) out_of_memory();
}

static progress step_xz(decompressor *self) {
    lzma_stream *stream = &self->state.xz;
    stream->next_in = self->in->at;
    stream->avail_in = available(self->in);
    stream->next_out = self->out;
    stream->avail_out = self->room;
    lzma_ret result = lzma_code(stream, LZMA_RUN);
    move_on(self, stream->avail_in, stream->avail_out);
    if (result == LZMA_OK || result == LZMA_STREAM_END) return result == LZMA_OK ? GOES_ON : STREAM_ENDED;
    self->why = result == LZMA_MEMLIMIT_ERROR || result == LZMA_MEM_ERROR ? "or it needs too much memory"
                                                                          : "bad xz data";
    return DAMAGED;
}

static void stop_xz(decompressor *self) {
    lzma_end(&self->state.xz);
}

bool unpack_xz(source *in, content_reader reader) {
    return decompress((decompressor){.in = in, .start = start_xz, .step = step_xz, .stop = stop_xz}, reader);
}

static void start_bzip2(decompressor *self) {
    if (BZ2_bzDecompressInit(&self->state.bzip2, 0, 0) != BZ_OK) out_of_memory();
}

static progress step_bzip2(decompressor *self) {
    bz_stream *stream = &self->state.bzip2;
    stream->next_in = (char *)self->in->at;
    stream->avail_in = (unsigned)available(self->in);
    stream->next_out = (char *)self->out;
    stream->avail_out = (unsigned)self->room;
    int result = BZ2_bzDecompress(stream);
    move_on(self, stream->avail_in, stream->avail_out);
    if (result == BZ_MEM_ERROR) out_of_memory();
    if (result == BZ_OK || result == BZ_STREAM_END) return result == BZ_OK ? GOES_ON : STREAM_ENDED;
    self->why = "bad bzip2 data";
    return DAMAGED;
}

static void stop_bzip2(decompressor *self) {
    BZ2_bzDecompressEnd(&self->state.bzip2);
}

bool unpack_bzip2(source *in, content_reader reader) {
    return decompress((decompressor){.in = in, .start = start_bzip2, .step = step_bzip2, .stop = stop_bzip2},
                      reader);
}

#ifdef HAS_ZSTD
static void start_zstd(decompressor *self) {
    self->state.zstd = ZSTD_createDCtx();
    if (!self->state.zstd) out_of_memory();
    ZSTD_DCtx_setParameter(self->state.zstd, ZSTD_d_windowLogMax,
                           (int)MIN(floor_log2(usable_memory() / MEMORY_SHARE), 31));
}

static progress step_zstd(decompressor *self) {
    ZSTD_inBuffer input = {self->in->at, available(self->in), 0};
    ZSTD_outBuffer output = {self->out, self->room, 0};
    size_t result = ZSTD_decompressStream(self->state.zstd, &output, &input);
    move_on(self, input.size - input.pos, output.size - output.pos);
    if (!ZSTD_isError(result)) return result ? GOES_ON : STREAM_ENDED;
    self->why = ZSTD_getErrorName(result);
    return DAMAGED;
}

static void stop_zstd(decompressor *self) {
    ZSTD_freeDCtx(self->state.zstd);
}

bool unpack_zstd(source *in, content_reader reader) {
    return decompress((decompressor){.in = in, .start = start_zstd, .step = step_zstd, .stop = stop_zstd},
                      reader);
}
#else
bool unpack_zstd(source *in, content_reader reader) {
    return unpack_zstd_in_libarchive(in, reader);
}
#endif
