/* The recursion of surplus.pyx for a block of paths at once, as a structure of arrays:
 *
 *     loss += (claim - premium * wait) * discount,    maximum = max(maximum, loss).
 *
 * Each path has a SIMD lane. There are n lanes, a multiple of 8 up to RX_BLOCK, and an array of
 * several steps has a row of n numbers for each. */
#ifndef RUINX_LANES_H
#define RUINX_LANES_H

#include "masks.h"

/* Waits that add up to a horizon or a year's end on paper may exceed it by rounding. */
#define RX_ON_TIME (1 + 1e-12)

/* A block of paths, with their latest steps. Those still under way are in the first lanes. */
typedef struct RX_ALIGNED {
    double claims[RX_BATCH];
    double waits[RX_BATCH];     /* the time since the claim before */
    double clocks[2][RX_BLOCK];
    double bound[RX_BLOCK];     /* the time of its next horizon, or next large claim */
    double scale[RX_BLOCK];     /* the unit of money of a path */
    double weight[RX_BLOCK];    /* the factor on its claims */
    double state[2][RX_BLOCK];  /* what else a kernel keeps for each path */
    double extra[RX_BATCH];     /* what else it draws ahead, such as large claims */
    double gaps[RX_BATCH];      /* the gaps after large claims, or else sums of four waits */
    double discounts[RX_STEPS];
    double *before, *after;     /* the clocks on either side of the steps */
    long long period;           /* the steps taken */
    double end;                 /* the time after which a path gives up its lane */
    uint64_t late;              /* the lanes that these steps took past their bounds */
    int path[RX_BLOCK];
    int n_paths, n_lanes;
    int n_used, n_extra;        /* how many of the gaps, and of the extra draws, have been used */
    rx_stream *stream;
} rx_walk;

static inline void rx_accumulate_portable(
    double *loss, double *maximum, const double *claims, const double *waits,
    const double *discounts, int steps, int n, double premium)
{
    for (int step = 0; step < steps; step++) {
        double discount = discounts ? discounts[step] : 1;
        for (int i = 0; i < n; i++) {
            double income = waits ? premium * waits[step * n + i] : premium;
            double total = loss[i] + (claims[step * n + i] - income) * discount;
            loss[i] = total;
            maximum[i] = total > maximum[i] ? total : maximum[i];
        }
    }
}

static inline uint64_t rx_advance_portable(
    double *after, const double *before, const double *rises, int steps, int n, const double *bound)
{
    uint64_t passed = 0;
    for (int i = 0; i < n; i++) {
        double level = before[i];
        for (int step = 0; step < steps; step++)
            level += rises[step * n + i];
        after[i] = level;
        passed |= (uint64_t)(level > bound[i]) << i;
    }
    return passed;
}

static inline void rx_separate_portable(rx_walk *walk, double *claims, double today)
{
    for (int i = 0; i < RX_BLOCK; i++)
        if (walk->bound[i] <= today) {
            claims[i] = walk->extra[walk->n_used];
            walk->bound[i] = today + walk->gaps[walk->n_used++];
        }
}

#ifdef RX_X86
RX_AVX2 static inline void rx_separate_narrow(rx_walk *walk, double *claims, double today)
{
    size_t used = walk->n_used;
    for (uint64_t due = rx_below_avx2(walk->bound, RX_BLOCK, today + 1); due; due &= due - 1) {
        size_t i = _tzcnt_u64(due);
        claims[i] = walk->extra[used];
        walk->bound[i] = today + walk->gaps[used++];
    }
    walk->n_used = (int)used;
}

RX_AVX2 static inline void rx_separate_wide(rx_walk *walk, double *claims, double today)
{
    const __m256d now = _mm256_set1_pd(today), tomorrow = _mm256_set1_pd(today + 1);
    uint64_t due[RX_BLOCK / 4];
    size_t used = walk->n_used;
    for (int i = 0; i < RX_BLOCK; i += 4)
        due[i / 4] = rx_less_avx2(_mm256_loadu_pd(walk->bound + i), tomorrow);
    for (int i = 0; i < RX_BLOCK; i += 4) {
        uint64_t mask = due[i / 4];
        __m256d next = _mm256_add_pd(now, _mm256_loadu_pd(walk->gaps + used));
        __m256d large = _mm256_loadu_pd(walk->extra + used);
        next = rx_spread_avx2(_mm256_loadu_pd(walk->bound + i), mask, next);
        large = rx_spread_avx2(_mm256_loadu_pd(claims + i), mask, large);
        _mm256_storeu_pd(walk->bound + i, next);
        _mm256_storeu_pd(claims + i, large);
        used += _mm_popcnt_u64(mask);
    }
    walk->n_used = (int)used;
}

RX_AVX2 static inline void rx_separate_avx2(rx_walk *walk, double *claims, double today)
{
    if (walk->stream->narrow)
        rx_separate_narrow(walk, claims, today);
    else
        rx_separate_wide(walk, claims, today);
}

RX_AVX2 static RX_INLINE void rx_accumulate_rows(
    double *loss, double *maximum, const double *claims, const double *waits,
    const double *discounts, int steps, int n, double premium)
{
    const __m256d rate = _mm256_set1_pd(premium), one = _mm256_set1_pd(1);
    for (int i = 0; i < n; i += 4) {
        __m256d total = _mm256_loadu_pd(loss + i), most = _mm256_loadu_pd(maximum + i);
        for (int step = 0; step < steps; step++) {
            int at = step * n + i;
            __m256d income = waits ? _mm256_mul_pd(rate, _mm256_loadu_pd(waits + at)) : rate;
            __m256d gain = _mm256_sub_pd(income, _mm256_loadu_pd(claims + at));
            if (discounts)
                gain = _mm256_mul_pd(gain, _mm256_set1_pd(discounts[step]));
            /* A subtraction, on a multiplier: the adders have the gain and the maximum to do. */
            total = _mm256_fnmadd_pd(gain, one, total);
            most = _mm256_max_pd(total, most);
        }
        _mm256_storeu_pd(loss + i, total);
        _mm256_storeu_pd(maximum + i, most);
    }
}

RX_AVX2 static inline void rx_accumulate_avx2(
    double *loss, double *maximum, const double *claims, const double *waits,
    const double *discounts, int steps, int n, double premium)
{
    /* With constant arguments, the usual cases compile to loops that have no tests in them. */
    if (steps < RX_STEPS || (waits && discounts))
        rx_accumulate_rows(loss, maximum, claims, waits, discounts, steps, n, premium);
    else if (waits)
        rx_accumulate_rows(loss, maximum, claims, waits, NULL, RX_STEPS, n, premium);
    else if (discounts)
        rx_accumulate_rows(loss, maximum, claims, NULL, discounts, RX_STEPS, n, premium);
    else
        rx_accumulate_rows(loss, maximum, claims, NULL, NULL, RX_STEPS, n, premium);
}

RX_AVX2 static inline uint64_t rx_advance_avx2(
    double *after, const double *before, const double *rises, int steps, int n, const double *bound)
{
    uint64_t passed = 0;
    for (int i = 0; i < n; i += 4) {
        __m256d level = _mm256_loadu_pd(before + i);
        for (int step = 0; step < steps; step++)
            level = _mm256_add_pd(level, _mm256_loadu_pd(rises + step * n + i));
        _mm256_storeu_pd(after + i, level);
        passed |= rx_less_avx2(_mm256_loadu_pd(bound + i), level) << i;
    }
    return passed;
}
#endif

/* Add each lane's claims less premiums to its loss, and keep the largest loss so far. Null
 * `waits` or `discounts` are all 1. */
static inline void rx_accumulate(
    const rx_stream *stream, double *loss, double *maximum, const double *claims,
    const double *waits, const double *discounts, int steps, int n, double premium)
{
    RX_DISPATCH(stream, rx_accumulate, loss, maximum, claims, waits, discounts, steps, n, premium);
}

/* Give each path whose bound is today the next large claim, and move its bound on by the next gap.
 * More than RX_BLOCK + 3 of those must be left. */
static inline void rx_separate(rx_walk *walk, double *claims, double today)
{
    RX_DISPATCH(walk->stream, rx_separate, walk, claims, today);
}

/* Raise each level, and return the lanes that are then strictly above their bound. */
static inline uint64_t rx_advance(
    const rx_stream *stream, double *after, const double *before, const double *rises, int steps,
    int n, const double *bound)
{
    return RX_DISPATCH(stream, rx_advance, after, before, rises, steps, n, bound);
}

#endif
