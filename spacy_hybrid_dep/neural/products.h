/* Products of matrices of bytes. PyTorch's own lays the weights out anew at each call, which for
   the few rows of an LSTM step takes longer than the sums do. */

#include "arithmetic.h"

#define MOST_ROWS 48 /* At once: so few that their sums stay in the cache. */

/* Both write `count` rows of `outputs` sums. A row of inputs has `size` bytes. */
#define PRODUCT \
    int32_t *__restrict sums, const int8_t *__restrict rows, const void *__restrict table, \
    ptrdiff_t count, ptrdiff_t outputs, ptrdiff_t size

/* The table has a row of 16-bit weights for each output. `outputs` is a multiple of 8. */
VECTORISED void multiply_anywhere(PRODUCT) {
    for (ptrdiff_t first = 0; first < outputs; first += 8)
        for (ptrdiff_t row = 0; row < count; row++) {
            const int16_t *w = (const int16_t *)table + first * size;
            int32_t totals[8] = {0};
            for (ptrdiff_t i = 0; i < size; i++)
                for (int j = 0; j < 8; j++)
                    totals[j] += (int16_t)rows[row * size + i] * w[j * size + i];
            memcpy(sums + row * outputs + first, totals, sizeof totals);
        }
}

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define VNNI __attribute__((target("avx512f,avx512bw,avx512vnni"))) static

static int has_vnni(void) { return __builtin_cpu_supports("avx512vnni") != 0; }

/* Up to six rows by 64 outputs, whose sums all stay in registers. */
VNNI inline __attribute__((always_inline)) void multiply_tile(PRODUCT, const int32_t *starts) {
    __m512i totals[6][4];
    for (int row = 0; row < count; row++)
        for (int j = 0; j < 4; j++) totals[row][j] = _mm512_set1_epi32(starts[row]);
    for (ptrdiff_t i = 0; i < size; i += 4) {
        const __m512i *weights = (const __m512i *)table + i;
        for (int row = 0; row < count; row++) {
            int32_t four;
            memcpy(&four, rows + row * size + i, 4);
            for (int j = 0; j < 4; j++)
                totals[row][j] = _mm512_dpbusd_epi32(
                    totals[row][j], _mm512_loadu_si512(weights + j), _mm512_set1_epi32(four));
        }
    }
    for (int row = 0; row < count; row++)
        for (int j = 0; j < 4; j++)
            _mm512_storeu_si512(sums + row * outputs + 16 * j, totals[row][j]);
}

/* The table is by 64 outputs, by 4 inputs, by output and by input. The instruction wants one side
   unsigned, so it holds each weight plus 128, and a sum starts at minus what that adds. */
VNNI void multiply_with_vnni(PRODUCT) {
    int32_t starts[MOST_ROWS] = {0};
    for (ptrdiff_t row = 0; row < count; row++)
        for (ptrdiff_t i = 0; i < size; i++) starts[row] -= 128 * rows[row * size + i];
    for (ptrdiff_t first = 0; first < outputs; first += 64) {
        ptrdiff_t row = 0;
#define TILES(n)                                                                        \
    for (; row + n <= count; row += n)                                                  \
        multiply_tile(sums + row * outputs + first, rows + row * size,                  \
                      (const uint8_t *)table + first * size, n, outputs, size, starts + row)
        TILES(6);
        TILES(3);
        TILES(1);
    }
}
#else
static int has_vnni(void) { return 0; }
#define multiply_with_vnni multiply_anywhere
#endif
