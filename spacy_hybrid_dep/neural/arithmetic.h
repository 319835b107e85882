/* Loops of the trained networks, written so that compilers turn them into vector instructions.
   It is C because Cython would make the constants doubles. */

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* One copy for each width of vector, chosen as the module loads. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "avx2", "default"), unused)) static
#else
#define VECTORISED static inline
#endif

/* A continued fraction, right to 1e-4. */
static inline float quick_tanh(float x) {
    x = x > 4.97f ? 4.97f : x;
    x = x < -4.97f ? -4.97f : x;
    float square = x * x;
    float above = ((square + 378.f) * square + 17325.f) * square + 135135.f;
    float below = ((28.f * square + 3150.f) * square + 62370.f) * square + 135135.f;
    return x * above / below;
}

static inline int8_t round_to_byte(float value) { return (int8_t)((int)(value + 128.5f) - 128); }

/* `scales` has three rows: those of the two products, and the bias. */
VECTORISED void open_gates(float *gates, const int32_t *from_input, const int32_t *from_state,
                           float word_scale, const float *scales, ptrdiff_t size) {
    for (ptrdiff_t i = 0; i < size; i++)
        gates[i] = quick_tanh(from_input[i] * word_scale * scales[i] +
                              from_state[i] * scales[size + i] + scales[2 * size + i]);
}

VECTORISED void remember(const float *__restrict gates, float *__restrict memory,
                         float *__restrict output, int8_t *__restrict state, ptrdiff_t size) {
    for (ptrdiff_t i = 0; i < size; i++) {
        float kept = (1.f + gates[size + i]) * memory[i];
        memory[i] = 0.5f * (kept + (1.f + gates[i]) * gates[2 * size + i]);
        output[i] = 0.5f * (1.f + gates[3 * size + i]) * quick_tanh(memory[i]);
        state[i] = round_to_byte(127.f * output[i]);
    }
}

/* Returns what to multiply the bytes by. */
VECTORISED float to_bytes(const float *__restrict row, int8_t *__restrict bytes, ptrdiff_t size) {
    /* Without its sign a float orders as an integer does, and that comparison vectorises. */
    int32_t most = 0, bits;
    for (ptrdiff_t i = 0; i < size; i++) {
        memcpy(&bits, row + i, sizeof bits);
        most = (bits & INT32_MAX) > most ? (bits & INT32_MAX) : most;
    }
    float largest;
    memcpy(&largest, &most, sizeof largest);
    float scale = largest > 1e-30f ? 127.f / largest : 0.f;
    for (ptrdiff_t i = 0; i < size; i++) bytes[i] = round_to_byte(row[i] * scale);
    return largest / 127.f;
}

/* Undoes `to_bytes` on a product of two such rows. */
VECTORISED void from_product(float *__restrict output, const int32_t *__restrict product,
                             float row_scale, const float *__restrict scales,
                             const float *__restrict bias, ptrdiff_t size) {
    for (ptrdiff_t i = 0; i < size; i++) output[i] = product[i] * row_scale * scales[i] + bias[i];
}

VECTORISED void add_into(float *__restrict total, const float *__restrict part, ptrdiff_t size) {
    for (ptrdiff_t i = 0; i < size; i++) total[i] += part[i];
}

/* The product of max(hidden, 0) and the weights. Floats add in a fixed order, so in lanes. */
VECTORISED float dot_positive(const float *hidden, const float *weights, ptrdiff_t size) {
    float lanes[16] = {0}, sum = 0;
    ptrdiff_t i = 0;
    for (; i + 16 <= size; i += 16)
        for (int lane = 0; lane < 16; lane++)
            lanes[lane] += (hidden[i + lane] > 0 ? hidden[i + lane] : 0.f) * weights[i + lane];
    for (; i < size; i++) sum += (hidden[i] > 0 ? hidden[i] : 0.f) * weights[i];
    for (int lane = 0; lane < 16; lane++) sum += lanes[lane];
    return sum;
}
