/* Steps that the RX_BLOCK paths of a block take together. */
#ifndef RUINX_LANES_H
#define RUINX_LANES_H

#include "stream.h"

static inline void rx_settle_portable(
    double *loss, double *peak, const double *claims, const double *earning, double premium,
    double discount)
{
    for (int i = 0; i < RX_BLOCK; i++) {
        double total = loss[i] + (claims[i] - premium * earning[i]) * discount;
        loss[i] = total;
        peak[i] = total > peak[i] ? total : peak[i];
    }
}

static inline int rx_advance_portable(
    double *level, const double *rise, const double *bar, int *passed)
{
    int count = 0;
    for (int i = 0; i < RX_BLOCK; i++) {
        level[i] += rise[i];
        passed[count] = i;
        count += level[i] > bar[i];
    }
    return count;
}

#ifdef RX_X86
RX_AVX2 static inline void rx_settle_avx2(
    double *loss, double *peak, const double *claims, const double *earning, double premium,
    double discount)
{
    const __m256d rate = _mm256_set1_pd(premium), factor = _mm256_set1_pd(discount);
    for (int i = 0; i < RX_BLOCK; i += 4) {
        __m256d income = _mm256_mul_pd(rate, _mm256_loadu_pd(earning + i));
        __m256d net = _mm256_mul_pd(_mm256_sub_pd(_mm256_loadu_pd(claims + i), income), factor);
        __m256d total = _mm256_add_pd(_mm256_loadu_pd(loss + i), net);
        _mm256_storeu_pd(loss + i, total);
        _mm256_storeu_pd(peak + i, _mm256_max_pd(total, _mm256_loadu_pd(peak + i)));
    }
}

RX_AVX2 static inline int rx_advance_avx2(
    double *level, const double *rise, const double *bar, int *passed)
{
    /* The bits set in each mask of four, and how many they are: this lists without branching. */
    static const int32_t members[16][4] = {
        {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
        {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3},
    };
    static const uint8_t sizes[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    __m128i first = _mm_setzero_si128();
    size_t count = 0;
    for (int i = 0; i < RX_BLOCK; i += 4) {
        __m256d total = _mm256_add_pd(_mm256_loadu_pd(level + i), _mm256_loadu_pd(rise + i));
        int mask = _mm256_movemask_pd(_mm256_cmp_pd(total, _mm256_loadu_pd(bar + i), _CMP_GT_OQ));
        __m128i lanes = _mm_add_epi32(first, _mm_loadu_si128((const __m128i *)members[mask]));
        _mm256_storeu_pd(level + i, total);
        _mm_storeu_si128((__m128i *)(passed + count), lanes);
        first = _mm_add_epi32(first, _mm_set1_epi32(4));
        count += sizes[mask];
    }
    return (int)count;
}
#endif

/* Add each path's discounted claim less premium to its loss, and keep the largest loss so far. */
static inline void rx_settle(
    const rx_stream *stream, double *loss, double *peak, const double *claims,
    const double *earning, double premium, double discount)
{
    RX_DISPATCH(stream, rx_settle, loss, peak, claims, earning, premium, discount);
}

/* Raise each level, list the paths that are now strictly above their bar, and count them. */
static inline int rx_advance(
    const rx_stream *stream, double *level, const double *rise, const double *bar, int *passed)
{
    return RX_DISPATCH(stream, rx_advance, level, rise, bar, passed);
}

#endif
