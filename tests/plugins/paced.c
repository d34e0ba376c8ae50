/* A codec with simulated timings. When preloaded, this file replaces the process's clock. The clock advances
 * by 20 ns per value encoded, 5 ns per value decoded, and 200 ns each time it is read. */
#include <bitfloor.h>
#include <string.h>
#include <time.h>

static long long nanoseconds = 1000000000;

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library's names are reserved */
BF_API int clock_gettime(clockid_t clock, struct timespec *now) {
    (void)clock;
    nanoseconds += 200;
    *now = (struct timespec){(time_t)(nanoseconds / 1000000000), (long)(nanoseconds % 1000000000)};
    return 0;
}

static size_t max_size(bf_shape shape) {
    return 4 * shape.count;
}

static bf_status encode(bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size) {
    nanoseconds += 20 * (long long)shape.count;
    memcpy(out, values, *size = max_size(shape));
    return *size <= capacity ? BF_OK : BF_NO_SPACE;
}

static bf_status decode(bf_shape shape, const uint8_t *in, size_t size, void *values) {
    nanoseconds += 5 * (long long)shape.count;
    memcpy(values, in, size);
    return BF_OK;
}

const bf_plugin *bf_plugin_at(size_t index) {
    static const bf_plugin plugin = {BF_PLUGIN_ABI, "paced", "", max_size, encode, decode};
    return index == 0 ? &plugin : NULL;
}

/* paced2 is the codec above in ABI 2. Each of its calls advances the clock by another 30 ns per value, and
 * reports that extra time as untimed, so both codecs must get the same speeds. */
static void spend_untimed(bf_plugin_instance *instance, bf_shape shape) {
    nanoseconds += 30 * (long long)shape.count;
    instance->untimed_nanoseconds += 30 * shape.count;
}

static size_t max_size2(bf_plugin_instance *instance, bf_shape shape) {
    (void)instance;
    return max_size(shape);
}

static bf_status encode2(bf_plugin_instance *instance, bf_shape shape, const void *values, uint8_t *out,
                         size_t capacity, size_t *size) {
    spend_untimed(instance, shape);
    return encode(shape, values, out, capacity, size);
}

static bf_status decode2(bf_plugin_instance *instance, bf_shape shape, const uint8_t *in, size_t size,
                         void *values) {
    spend_untimed(instance, shape);
    return decode(shape, in, size, values);
}

const bf_plugin2 *bf_plugin2_at(size_t index) {
    static const bf_plugin2 plugin = {.abi = BF_PLUGIN_ABI_2,
                                      .name = "paced2",
                                      .max_size = max_size2,
                                      .encode = encode2,
                                      .decode = decode2};
    return index == 0 ? &plugin : NULL;
}
