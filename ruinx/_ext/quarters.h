/* Cutting amounts in four, at three uniform points of 32 bits each. */
#ifndef RUINX_QUARTERS_H
#define RUINX_QUARTERS_H

#include "lanes.h"

static inline void rx_order(uint32_t *low, uint32_t *high)
{
    uint32_t a = *low, b = *high;
    *low = a < b ? a : b;
    *high = a < b ? b : a;
}

static inline uint64_t rx_quarter_portable(
    rx_stream *stream, const double *wholes, double *parts, int n, rx_walk *walk)
{
    const double unit = 1.0 / 4294967296.0;
    uint64_t words[RX_BATCH / 8 * 3];
    rx_words_portable(stream, words, n / 8 * 12);
    for (int i = 0; i < n; i++) {
        const uint64_t *w = words + i / 8 * 12 + i % 4;
        int half = i & 4 ? 32 : 0;
        uint32_t a = (uint32_t)(w[0] >> half), b = (uint32_t)(w[4] >> half);
        uint32_t c = (uint32_t)(w[8] >> half);
        double whole = wholes[i];
        rx_order(&a, &b), rx_order(&a, &c), rx_order(&b, &c);
        parts[i] = whole * ((a + 0.5) * unit);
        parts[i + n] = whole * ((b - a) * unit);
        parts[i + 2 * n] = whole * ((c - b) * unit);
        parts[i + 3 * n] = whole * (1 - (c + 0.5) * unit);
    }
    return walk ? rx_advance_portable(walk->after, walk->before, parts, 4, n, walk->bar) : 0;
}

#ifdef RX_X86
RX_AVX2 static inline void rx_order_avx2(__m256i *low, __m256i *high)
{
    __m256i a = *low, b = *high;
    *low = _mm256_min_epu32(a, b);
    *high = _mm256_max_epu32(a, b);
}

/* Return 2^20 plus the fraction that one half of each word stands for. */
RX_AVX2 static inline __m256d rx_point_avx2(__m256i words, int half)
{
    __m256i low = half ? _mm256_srli_epi64(words, 32) : words;
    return _mm256_castsi256_pd(_mm256_blend_epi32(low, _mm256_set1_epi32(0x41300000), 0xAA));
}

RX_AVX2 static inline uint64_t rx_quarter_avx2(
    rx_stream *stream, const double *wholes, double *parts, int n, rx_walk *walk)
{
    const __m256d start = _mm256_set1_pd(1048576.0 - 1.0 / 8589934592.0), one = _mm256_set1_pd(1);
    const double *before = walk ? walk->before : NULL;
    double *after = walk ? walk->after : NULL;
    uint64_t passed = 0;
    rx_wide state;
    rx_load(&state, stream);
    for (int i = 0; i < n; i += 8) {
        __m256i a = rx_step_avx2(&state), b = rx_step_avx2(&state), c = rx_step_avx2(&state);
        rx_order_avx2(&a, &b), rx_order_avx2(&a, &c), rx_order_avx2(&b, &c);
        RX_UNROLL
        for (int half = 0; half < 2; half++) {
            int at = i + 4 * half;
            __m256d x = rx_point_avx2(a, half), y = rx_point_avx2(b, half);
            __m256d z = rx_point_avx2(c, half), whole = _mm256_loadu_pd(wholes + at);
            __m256d shares[4] = {
                _mm256_sub_pd(x, start), _mm256_sub_pd(y, x), _mm256_sub_pd(z, y),
                _mm256_sub_pd(one, _mm256_sub_pd(z, start))};
            __m256d clock = walk ? _mm256_loadu_pd(before + at) : one;
            RX_UNROLL
            for (int k = 0; k < 4; k++) {
                __m256d part = _mm256_mul_pd(whole, shares[k]);
                _mm256_storeu_pd(parts + k * n + at, part);
                clock = _mm256_add_pd(clock, part);
            }
            if (walk) {
                _mm256_storeu_pd(after + at, clock);
                passed |= rx_less_avx2(_mm256_loadu_pd(walk->bar + at), clock) << at;
            }
        }
    }
    rx_store(&state, stream);
    return passed;
}
#endif

/* Replace n amounts, a multiple of 8, by four rows of n: their first parts, their second, ... */
static inline void rx_quarter(rx_stream *stream, double *values, int n)
{
    RX_DISPATCH(stream, rx_quarter, stream, values, values, n, NULL);
}

/* Cut a whole into the next four waits of each lane, and move the clocks on as rx_advance does. */
static inline uint64_t rx_wait(rx_walk *walk, const double *wholes)
{
    rx_stream *stream = walk->stream;
    return RX_DISPATCH(stream, rx_quarter, stream, wholes, walk->waits, walk->n_lanes, walk);
}

#endif
