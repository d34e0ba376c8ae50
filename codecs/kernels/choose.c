/* Picks kernels at run time, so that one binary serves every CPU. */
#include <stdlib.h>
#include <strings.h>

#include "codecs/kernels/kernels.h"

extern const bf_kernels bf_avx2_kernels, bf_avx512_kernels, bf_neon_kernels;

#ifdef __x86_64__
#include <cpuid.h>

#define HAS(feature) __builtin_cpu_supports(feature)

/* Not every compiler's builtin knows LZCNT and MOVBE, and a virtual machine may hide them. Without LZCNT the
 * same instruction runs as BSR, and gives another answer. */
static bool cpuid_has_lzcnt_and_movbe(void) {
    unsigned unused, basic = 0, extended = 0;
    __get_cpuid(1, &unused, &unused, &basic, &unused);
    __get_cpuid(0x80000001, &unused, &unused, &extended, &unused);
    return basic & bit_MOVBE && extended & bit_LZCNT;
}

/* CPUID is slow in a virtual machine, so its answer is stored when the library is loaded. This is the
 * library's only variable, and no call writes to it, so threads and forks need no lock. */
static bool lzcnt_and_movbe_found;

__attribute__((constructor)) static void detect_lzcnt_and_movbe(void) {
    lzcnt_and_movbe_found = cpuid_has_lzcnt_and_movbe();
}

/* A caller's own constructor may run before the one above, and then CPUID is asked directly. */
static bool has_lzcnt_and_movbe(void) {
    return lzcnt_and_movbe_found || cpuid_has_lzcnt_and_movbe();
}

static bool has_avx2(void) {
    __builtin_cpu_init();
    return HAS("avx2") && HAS("bmi") && HAS("bmi2") && HAS("popcnt") && has_lzcnt_and_movbe();
}

static bool has_avx512(void) {
    return has_avx2() && HAS("avx512f") && HAS("avx512bw") && HAS("avx512dq") && HAS("avx512vl") &&
           HAS("avx512vbmi") && HAS("avx512vbmi2") && HAS("avx512vpopcntdq");
}
#endif

bool bf_deposits_quickly(void) {
#ifdef __x86_64__
    __builtin_cpu_init();
    return __builtin_cpu_is("intel") ||
           (__builtin_cpu_is("amd") && HAS("vpclmulqdq")); /* which came with Zen 3 */
#else
    return false;
#endif
}

const bf_kernels *bf_kernels_at(size_t index) {
    if (index == 0) return &bf_scalar_kernels;
#if defined(__x86_64__)
    if (index == 1 && has_avx2()) return &bf_avx2_kernels;
    if (index == 2 && has_avx512()) return &bf_avx512_kernels;
#elif defined(__aarch64__)
    if (index == 1) return &bf_neon_kernels;
#endif
    return NULL;
}

/* The last index of bf_kernels_at that a name allows, or -1 for an unknown one. */
static int level_of(const char *name) {
    static const struct {
        const char *name;
        int level;
    } levels[] = {{"scalar", 0}, {"neon", 1}, {"avx2", 1}, {"avx512", 2}, {"", 2}};
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        if (strcasecmp(levels[i].name, name) == 0) return levels[i].level;
    return -1;
}

bool bf_is_isa_name(const char *name) {
    return level_of(name) >= 0;
}

const bf_kernels *bf_choose_kernels(void) {
    const char *cap = getenv("BITFLOOR_ISA");
    size_t level = (size_t)level_of(cap && bf_is_isa_name(cap) ? cap : "");
    while (!bf_kernels_at(level)) level--;
    return bf_kernels_at(level);
}
