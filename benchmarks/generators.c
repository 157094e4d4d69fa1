/* The plain recurrences that benchmarks/generators.py times the package against.
 * Each keeps its state in registers and has its modulus as a constant, the compiler's best case. */
#include <stddef.h>
#include <stdint.h>

typedef unsigned __int128 wide;

#define LCG(name, word, product, a, c, m)                \
    void name(uint64_t *state, word *out, size_t n) {    \
        uint64_t x = state[0];                           \
        for (size_t i = 0; i < n; i++) {                 \
            x = ((product)(a) * x + (c)) % (m);          \
            out[i] = (word)x;                            \
        }                                                \
        state[0] = x;                                    \
    }

LCG(minstd, uint32_t, uint64_t, 16807, 0, 2147483647)
LCG(lcg_prime_32, uint32_t, uint64_t, 1588635695, 12345, 4294967291u)
LCG(lcg_binary_32, uint32_t, uint64_t, 69069, 1, 1ull << 32)
LCG(lcg_prime_64, uint64_t, wide, 13891176665706064842u, 12345, 18446744073709551557u)
LCG(lcg_binary_64, uint64_t, uint64_t, 6364136223846793005u, 1442695040888963407u, (wide)1 << 64)

void lcg_binary_128(uint64_t *state, uint64_t *out, size_t n) {
    const wide a = (wide)0x2360ED051FC65DA4u << 64 | 0x4385DF649FCCF645u;
    wide x = (wide)state[1] << 64 | state[0];
    for (size_t i = 0; i < n; i++) {
        x = a * x + 1;
        out[i] = x >> 64;
    }
    state[0] = (uint64_t)x;
    state[1] = x >> 64;
}

void mrg32k3a(uint64_t *state, uint32_t *out, size_t n) {
    const uint64_t m1 = 4294967087u, m2 = 4294944443u;
    uint64_t x0 = state[0], x1 = state[1], x2 = state[2];
    uint64_t y0 = state[3], y1 = state[4], y2 = state[5];
    for (size_t i = 0; i < n; i++) {
        uint64_t x = (1403580 * x1 + 810728 * (m1 - x0)) % m1;
        uint64_t y = (527612 * y2 + 1370589 * (m2 - y0)) % m2;
        x0 = x1, x1 = x2, x2 = x;
        y0 = y1, y1 = y2, y2 = y;
        out[i] = x - y + (x <= y) * m1;
    }
    state[0] = x0, state[1] = x1, state[2] = x2;
    state[3] = y0, state[4] = y1, state[5] = y2;
}
