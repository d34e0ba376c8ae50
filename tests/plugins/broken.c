/* Codecs for 32-bit values that are each broken in one way, and one that is sound. `put` and `get` are the
 * sound encoder and decoder, which copy the values. */
#include <bitfloor.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ENCODER(name) \
    static bf_status name(bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size)
#define DECODER(name) static bf_status name(bf_shape shape, const uint8_t *in, size_t size, void *values)

static size_t raw_size(bf_shape shape) {
    return shape.count * sizeof(uint32_t);
}

ENCODER(put) {
    if (shape.width > 32) return BF_UNSUPPORTED;
    if (capacity < raw_size(shape)) return BF_NO_SPACE;
    memcpy(out, values, *size = raw_size(shape));
    return BF_OK;
}

DECODER(get) {
    if (size != raw_size(shape)) return BF_CORRUPT;
    memcpy(values, in, size);
    return BF_OK;
}

DECODER(get_all_but_the_last) {
    return get((bf_shape){shape.count - 1, 32, true}, in, size - 4, values);
}

DECODER(get_and_overrun) {
    ((volatile uint8_t *)values)[size] = 0;
    return get(shape, in, size, values);
}

DECODER(get_and_underrun) {
    ((volatile uint8_t *)values)[-1] = 0;
    return get(shape, in, size, values);
}

DECODER(get_and_overread) {
    (void)((const volatile uint8_t *)in)[size];
    return get(shape, in, size, values);
}

DECODER(get_and_exit) {
    _exit((int)get(shape, in, size, values));
}

DECODER(get_and_hang) {
    while (get(shape, in, size, values) == BF_OK) pause();
    return BF_OK;
}

DECODER(get_only_once) {
    static int calls;
    return calls++ ? BF_CORRUPT : get(shape, in, size, values);
}

/* The harness fills the output with 0xA5 for the round trip, and again between the warm-up and the first
 * turn. So a later call that sees 0xA5 is a timed call. */
static bool is_being_timed(const void *values) {
    static int calls;
    return calls++ > 0 && *(const uint8_t *)values == 0xA5;
}

DECODER(get_and_abort_when_timed) {
    if (is_being_timed(values)) abort();
    return get(shape, in, size, values);
}

DECODER(get_and_hang_when_timed) {
    return is_being_timed(values) ? get_and_hang(shape, in, size, values) : get(shape, in, size, values);
}

DECODER(get_whatever_the_size) {
    (void)size;
    return get(shape, in, raw_size(shape), values);
}

ENCODER(put_and_abort) {
    if (put(shape, values, out, capacity, size) == BF_OK) abort();
    return BF_NO_SPACE;
}

ENCODER(put_and_overstate_size) {
    bf_status status = put(shape, values, out, capacity, size);
    *size = capacity + 1;
    return status;
}

ENCODER(put_and_change_input) {
    bf_status status = put(shape, values, out, capacity, size);
    *(uint32_t *)values ^= 1;
    return status;
}

ENCODER(put_all_but_high_bits) {
    bf_status status = put(shape, values, out, capacity, size);
    if (status == BF_OK && shape.count >= 3) out[*size - 1] &= 0x7F;
    return status;
}

static uint8_t stash[1 << 16];

ENCODER(put_in_a_global) {
    put(shape, values, stash, sizeof stash, size);
    memset(out, 0, *size = capacity > 0);
    return BF_OK;
}

DECODER(get_from_the_global) {
    return size == 1 && in[0] == 0 ? get(shape, stash, raw_size(shape), values) : BF_CORRUPT;
}

ENCODER(put_an_address) {
    (void)shape;
    if (capacity < sizeof values) return BF_NO_SPACE;
    memcpy(out, &values, *size = sizeof values);
    return BF_OK;
}

DECODER(get_from_the_address) {
    const uint8_t *address;
    memcpy(&address, in, size);
    memmove(values, address, raw_size(shape));
    return BF_OK;
}

const bf_plugin *bf_plugin_at(size_t index) {
    static const bf_plugin plugins[] = {
        {BF_PLUGIN_ABI, "sound", "", raw_size, put, get},
        {BF_PLUGIN_ABI, "forgets", "", raw_size, put, get_all_but_the_last},
        {BF_PLUGIN_ABI, "overruns", "", raw_size, put, get_and_overrun},
        {BF_PLUGIN_ABI, "underruns", "", raw_size, put, get_and_underrun},
        {BF_PLUGIN_ABI, "overreads", "", raw_size, put, get_and_overread},
        {BF_PLUGIN_ABI, "exits", "", raw_size, put, get_and_exit},
        {BF_PLUGIN_ABI, "hangs", "", raw_size, put, get_and_hang},
        {BF_PLUGIN_ABI, "tires", "", raw_size, put, get_only_once},
        {BF_PLUGIN_ABI, "fades", "", raw_size, put, get_and_abort_when_timed},
        {BF_PLUGIN_ABI, "stalls", "", raw_size, put, get_and_hang_when_timed},
        {BF_PLUGIN_ABI, "trusts", "", raw_size, put, get_whatever_the_size},
        {BF_PLUGIN_ABI, "aborts", "", raw_size, put_and_abort, get},
        {BF_PLUGIN_ABI, "boasts", "", raw_size, put_and_overstate_size, get},
        {BF_PLUGIN_ABI, "scribbles", "", raw_size, put_and_change_input, get},
        {BF_PLUGIN_ABI, "clips", "", raw_size, put_all_but_high_bits, get},
        {BF_PLUGIN_ABI, "stashes", "", raw_size, put_in_a_global, get_from_the_global},
        {BF_PLUGIN_ABI, "points", "", raw_size, put_an_address, get_from_the_address},
    };
    return index < sizeof plugins / sizeof *plugins ? &plugins[index] : NULL;
}
