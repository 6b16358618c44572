/* Inversion by a table of cubics.
 *
 * The table is [16 octaves][2^bits cells][2 halves][4 powers of w], and a level w finds its row by
 * its exponent and leading mantissa bits. So the grid is geometric in both tails and needs no
 * search. A cell from w = a to a + h stands for the tail probabilities from a/4 to (a + h)/4: its
 * first part runs through them in the lower half of the law, and its second in the upper half.
 *
 * Levels of 2 and more fall into row 0, and stand for all that is further out than the cells.
 * That row, and any that a cubic does not suit, is the constant -1 - (its number): a miss, which
 * the caller must make good.
 */
#ifndef RUINX_CUBICS_H
#define RUINX_CUBICS_H

#include "stream.h"

static inline const double *rx_row(const double *cells, int bits, const double *level)
{
    uint64_t pattern;
    memcpy(&pattern, level, sizeof pattern);
    uint64_t offset = (pattern >> (46 - bits)) & (((UINT64_C(32) << bits) - 1) << 5);
    return (const double *)((const char *)cells + offset);
}

static inline double rx_cubic(const double *cells, int bits, double w)
{
    const double *c = rx_row(cells, bits, &w);
    return fma(fma(c[3], w, c[2]), w * w, fma(c[1], w, c[0]));
}

static inline int rx_cubics_portable(
    rx_stream *stream, const double *cells, int bits, double *out, int n)
{
    int missed = 0;
    for (int i = 0; i < (n + 15) / 16 * 16; i++) {
        out[i] = rx_cubic(cells, bits, stream->levels[i]);
        missed |= out[i] < 0;
    }
    rx_levels(stream, n);
    return missed;
}

#ifdef RX_X86
/* In the usual two sizes of table the row's number lies within two whole bytes of the level, and
 * a load of just those needs no shift. */
RX_AVX2 static RX_INLINE __m256d rx_row_avx2(const double *cells, int bits, const double *level)
{
    uint16_t pattern;
    if (bits != 6 && bits != 7)
        return _mm256_loadu_pd(rx_row(cells, bits, level));
    memcpy(&pattern, (const char *)level + 5, sizeof pattern);
    size_t offset = bits == 6 ? (size_t)(pattern & 0xFFE0) : 2 * (size_t)(pattern & 0xFFF0);
    return _mm256_loadu_pd((const double *)((const char *)cells + offset));
}

/* For two levels, return c0 + c1 w of each and then c2 + c3 w of each. */
RX_AVX2 static RX_INLINE __m256d rx_lines_avx2(const double *cells, int bits, const double *levels)
{
    __m256d first = rx_row_avx2(cells, bits, levels), second = rx_row_avx2(cells, bits, levels + 1);
    __m256d w = _mm256_broadcast_pd((const __m128d *)levels);
    return _mm256_fmadd_pd(_mm256_unpackhi_pd(first, second), w, _mm256_unpacklo_pd(first, second));
}

RX_AVX2 static RX_INLINE __m256d rx_cubic_avx2(const double *cells, int bits, const double *levels)
{
    __m256d front = rx_lines_avx2(cells, bits, levels), w = _mm256_loadu_pd(levels);
    __m256d back = rx_lines_avx2(cells, bits, levels + 2);
    __m256d low = _mm256_insertf128_pd(front, _mm256_castpd256_pd128(back), 1);
    return _mm256_fmadd_pd(_mm256_permute2f128_pd(front, back, 0x31), _mm256_mul_pd(w, w), low);
}

/* Join the top 16 bits of three words. */
RX_AVX2 static inline __m256i rx_tops_avx2(const __m256i *words)
{
    __m256i joined = _mm256_srli_epi64(words[0], 48);
    joined = _mm256_blend_epi16(joined, _mm256_srli_epi64(words[1], 32), 0x22);
    return _mm256_blend_epi16(joined, _mm256_srli_epi64(words[2], 16), 0x44);
}

RX_AVX2 static RX_INLINE int rx_cubics_of_size(
    rx_stream *stream, const double *cells, int bits, double *out, int n)
{
    double *levels = stream->levels;
    __m256d signs = _mm256_setzero_pd();
    rx_wide state;
    rx_load(&state, stream);
    for (int i = 0; i < n; i += 16) {
        __m256i words[4];
        for (int k = 0; k < 4; k++) {
            int at = i + 4 * k;
            words[k] = k < 3 ? rx_step_avx2(&state) : rx_tops_avx2(words);
            __m256d x = rx_cubic_avx2(cells, bits, levels + at);
            signs = _mm256_or_pd(signs, x);
            _mm256_storeu_pd(out + at, x);
            _mm256_storeu_pd(levels + at, rx_level_avx2(words[k]));
        }
    }
    rx_store(&state, stream);
    return _mm256_movemask_pd(signs);
}

RX_AVX2 static inline int rx_cubics_avx2(
    rx_stream *stream, const double *cells, int bits, double *out, int n)
{
    if (bits == 6)
        return rx_cubics_of_size(stream, cells, 6, out, n);
    if (bits == 7)
        return rx_cubics_of_size(stream, cells, 7, out, n);
    return rx_cubics_of_size(stream, cells, bits, out, n);
}
#endif

/* Draw n <= RX_BATCH amounts, rounded up to a multiple of 16, and say whether any is a miss. */
static inline int rx_cubics(rx_stream *stream, const double *cells, int bits, double *out, int n)
{
    return RX_DISPATCH(stream, rx_cubics, stream, cells, bits, out, n);
}

#endif
