/* Which of the engines this processor and its operating system can run. */
#include "processor.h"

#include <stddef.h>
#include <stdint.h>

static const char* const engines[] = {"avx512", "avx2", "base", NULL};

#if defined(__x86_64__) || defined(_M_X64)

#ifdef _MSC_VER
#include <intrin.h>
static void identify(uint32_t leaf, uint32_t registers[4]) { __cpuidex((int*)registers, (int)leaf, 0); }
static uint64_t saved_state(void) { return _xgetbv(0); }
#else
#include <cpuid.h>
static void identify(uint32_t leaf, uint32_t registers[4]) {
    __cpuid_count(leaf, 0, registers[0], registers[1], registers[2], registers[3]);
}
static uint64_t saved_state(void) {
    uint32_t low, high;
    __asm__("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return (uint64_t)high << 32 | low;
}
#endif

#define BIT(n) (UINT32_C(1) << (n))
enum { EAX, EBX, ECX, EDX };

static int has(uint64_t bits, uint64_t wanted) { return (bits & wanted) == wanted; }

const char* const* hc_runnable_engines(void) {
    uint32_t top[4], basic[4], extended[4], more[4];
    identify(0, top);
    if (top[EAX] < 7) return engines + 2;
    identify(1, basic);
    identify(7, extended);
    identify(0x80000001, more);

    /* x86-64-v3: SSE3, SSSE3, FMA, CMPXCHG16B, SSE4.1, SSE4.2, MOVBE, POPCNT, OSXSAVE, AVX, F16C; BMI1, AVX2, BMI2;
     * LZCNT; and a system that saves the 256-bit registers. */
    if (!has(basic[ECX], BIT(0) | BIT(9) | BIT(12) | BIT(13) | BIT(19) | BIT(20) | BIT(22) | BIT(23) | BIT(27) |
                             BIT(28) | BIT(29)) ||
        !has(extended[EBX], BIT(3) | BIT(5) | BIT(8)) || !has(more[ECX], BIT(5)) || !has(saved_state(), 0x6))
        return engines + 2;

    /* x86-64-v4: AVX-512 F, DQ, CD, BW and VL, and a system that saves the mask and 512-bit registers. */
    return has(extended[EBX], BIT(16) | BIT(17) | BIT(28) | BIT(30) | BIT(31)) && has(saved_state(), 0xE6)
               ? engines
               : engines + 1;
}

#else

const char* const* hc_runnable_engines(void) { return engines + 2; }

#endif
