/* Inversion by a table of cubics.
 *
 * One random word gives a half of the distribution and a tail probability p below 1/2. The cell
 * is read off the exponent and the leading mantissa bits of w = 4p, so the grid is geometric in
 * both tails and needs no search. The table is [16 octaves][2^bits cells][2 halves][4 powers of w].
 * A cell of NaN, as all are in the lowest octave, is a miss that the caller must make good.
 */
#ifndef RUINX_CUBICS_H
#define RUINX_CUBICS_H

#include "stream.h"

#define RX_TWO UINT64_C(0x4000000000000000)
#define RX_LOWEST (1.0 / 32768)
#define RX_UPPER 32 /* the bit of a word that picks the upper half, and that half's byte offset */

static inline uint64_t rx_offset(double w, int bits)
{
    uint64_t pattern;
    w = w > RX_LOWEST ? w : RX_LOWEST;
    memcpy(&pattern, &w, sizeof w);
    return (pattern >> (46 - bits)) & (((UINT64_C(16) << bits) - 1) << 6);
}

static inline double rx_cubic(const double *cells, int bits, double w, int upper)
{
    const double *c = cells + rx_offset(w, bits) / sizeof(double) + 4 * upper;
    return ((c[3] * w + c[2]) * w + c[1]) * w + c[0];
}

static inline int rx_cubics_portable(
    rx_stream *stream, const double *cells, int bits, double *out, int n, int *misses)
{
    uint64_t words[RX_BLOCK];
    int count = 0;
    n = (n + 3) & ~3;
    rx_words_portable(stream, words, n);
    for (int i = 0; i < n; i++) {
        uint64_t pattern = words[i] >> 12 | RX_TWO;
        int upper = (words[i] & RX_UPPER) != 0;
        double w, x;
        memcpy(&w, &pattern, sizeof w);
        w -= 2;
        out[i] = x = rx_cubic(cells, bits, w, upper);
        if (x != x)
            out[i] = w, misses[count++] = 2 * i + upper;
    }
    return count;
}

#ifdef RX_X86
RX_AVX2 static inline __m256d rx_pairs(const char *first, const char *second)
{
    __m256d low = _mm256_castpd128_pd256(_mm_loadu_pd((const double *)first));
    return _mm256_insertf128_pd(low, _mm_loadu_pd((const double *)second), 1);
}

RX_AVX2 static inline int rx_cubics_avx2(
    rx_stream *stream, const double *cells, int bits, double *out, int n, int *misses)
{
    const __m256i two = _mm256_set1_epi64x(RX_TWO), upper = _mm256_set1_epi64x(RX_UPPER);
    const __m256i shift = _mm256_set1_epi64x(46 - bits);
    const __m256i mask = _mm256_set1_epi64x(((INT64_C(16) << bits) - 1) << 6);
    const char *table = (const char *)cells;
    uint64_t offsets[RX_BLOCK];
    int count = 0;
    rx_wide state;

    /* All the offsets come first, so that the loads of the second loop wait for nothing. */
    rx_load(&state, stream);
    for (int i = 0; i < n; i += 4) {
        __m256i word = rx_step_avx2(&state);
        __m256d w = _mm256_castsi256_pd(_mm256_or_si256(_mm256_srli_epi64(word, 12), two));
        w = _mm256_sub_pd(w, _mm256_castsi256_pd(two));
        __m256i cell = _mm256_castpd_si256(_mm256_max_pd(w, _mm256_set1_pd(RX_LOWEST)));
        cell = _mm256_and_si256(_mm256_srlv_epi64(cell, shift), mask);
        cell = _mm256_or_si256(cell, _mm256_and_si256(word, upper));
        _mm256_storeu_si256((__m256i *)(offsets + i), cell);
        _mm256_storeu_pd(out + i, w);
    }
    rx_store(&state, stream);

    for (int i = 0; i < n; i += 4) {
        const char *a = table + offsets[i], *b = table + offsets[i + 1];
        const char *c = table + offsets[i + 2], *d = table + offsets[i + 3];
        __m256d low_ac = rx_pairs(a, c), high_ac = rx_pairs(a + 16, c + 16);
        __m256d low_bd = rx_pairs(b, d), high_bd = rx_pairs(b + 16, d + 16);
        __m256d w = _mm256_loadu_pd(out + i), x = _mm256_unpackhi_pd(high_ac, high_bd);
        x = _mm256_add_pd(_mm256_mul_pd(x, w), _mm256_unpacklo_pd(high_ac, high_bd));
        x = _mm256_add_pd(_mm256_mul_pd(x, w), _mm256_unpackhi_pd(low_ac, low_bd));
        x = _mm256_add_pd(_mm256_mul_pd(x, w), _mm256_unpacklo_pd(low_ac, low_bd));
        __m256d missing = _mm256_cmp_pd(x, x, _CMP_UNORD_Q);
        int missed = _mm256_movemask_pd(missing);
        if (missed) {
            x = _mm256_blendv_pd(x, w, missing);
            for (int lane = 0; lane < 4; lane++) {
                misses[count] = 2 * (i + lane) + ((offsets[i + lane] & RX_UPPER) != 0);
                count += (missed >> lane) & 1;
            }
        }
        _mm256_storeu_pd(out + i, x);
    }
    return count;
}
#endif

/* Draw n <= RX_BLOCK amounts, rounded up to a multiple of 4, and return the number of misses.
 * Each miss is listed as twice its index plus its half, and has its w in place of an amount. */
static inline int rx_cubics(
    rx_stream *stream, const double *cells, int bits, double *out, int n, int *misses)
{
    return RX_DISPATCH(stream, rx_cubics, stream, cells, bits, out, n, misses);
}

#endif
