/* Detects the CPU's instruction sets and picks kernels at run time, so that one binary serves every CPU. */
#include <stdlib.h>
#include <strings.h>

#include "codecs/kernels/kernels.h"

extern const bf_kernels bf_avx2_kernels, bf_avx512_kernels, bf_neon_kernels;

#ifdef __x86_64__
#include <cpuid.h>

#define CPU_HAS(feature) __builtin_cpu_supports(feature)

/* Asks CPUID directly, because not every compiler's __builtin_cpu_supports knows LZCNT and MOVBE. A virtual
 * machine may hide them even if it has AVX2, and a CPU without LZCNT silently runs that instruction as BSR,
 * which gives a different result. */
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
    return CPU_HAS("avx2") && CPU_HAS("bmi") && CPU_HAS("bmi2") && CPU_HAS("popcnt") && has_lzcnt_and_movbe();
}

static bool has_avx512(void) {
    return has_avx2() && CPU_HAS("avx512f") && CPU_HAS("avx512bw") && CPU_HAS("avx512dq") &&
           CPU_HAS("avx512vl") && CPU_HAS("avx512vbmi") && CPU_HAS("avx512vbmi2") &&
           CPU_HAS("avx512vpopcntdq");
}
#endif

bool bf_deposits_quickly(void) {
#ifdef __x86_64__
    __builtin_cpu_init();
    return __builtin_cpu_is("intel") ||
           (__builtin_cpu_is("amd") && CPU_HAS("vpclmulqdq")); /* new in Zen 3, like the fast PDEP */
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

/* Returns the highest index of bf_kernels_at that a value of BITFLOOR_ISA allows, or -1 for an unknown
 * name. */
static int isa_level(const char *name) {
    static const struct {
        const char *name;
        int level;
    } levels[] = {{"scalar", 0}, {"neon", 1}, {"avx2", 1}, {"avx512", 2}, {"", 2}};
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        if (strcasecmp(levels[i].name, name) == 0) return levels[i].level;
    return -1;
}

bool bf_is_isa_name(const char *name) {
    return isa_level(name) >= 0;
}

const bf_kernels *bf_choose_kernels(void) {
    const char *cap = getenv("BITFLOOR_ISA");
    size_t level = (size_t)isa_level(cap && bf_is_isa_name(cap) ? cap : "");
    while (!bf_kernels_at(level)) level--;
    return bf_kernels_at(level);
}
