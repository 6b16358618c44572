/* The random stream: xoshiro256++ (Blackman and Vigna 2021) in four lanes, and one spare.
 *
 * Every kernel has an AVX2 form and a portable one. They do the same roundings in the same order,
 * so the results do not depend on the processor.
 */
#ifndef RUINX_STREAM_H
#define RUINX_STREAM_H

#include <stdint.h>
#include <string.h>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define RX_X86 1
#include <immintrin.h>
#if defined(_MSC_VER)
#include <intrin.h>
#endif
#if defined(__GNUC__) || defined(__clang__)
#define RX_AVX2 __attribute__((target("avx2")))
#else
#define RX_AVX2
#endif
#define RX_DISPATCH(stream, name, ...) \
    ((stream)->vector ? name##_avx2(__VA_ARGS__) : name##_portable(__VA_ARGS__))
#else
#define RX_DISPATCH(stream, name, ...) ((void)(stream), name##_portable(__VA_ARGS__))
#endif

#if defined(_MSC_VER) && !defined(__clang__)
#pragma fp_contract(off)
#endif

/* The paths that share one stream, and the most numbers that a kernel handles in one call. */
#define RX_BLOCK 256

typedef struct {
    uint64_t lanes[4][4];      /* word, then lane */
    uint64_t spare[4];         /* for draws made one at a time, which leave the lanes in step */
    uint64_t tried, accepted;  /* counted by the samplers that reject */
    volatile int *stop;        /* set by another thread to end the work early */
    int vector;                /* whether to use AVX2 */
} rx_stream;

static inline int rx_has_avx2(void)
{
#if !defined(RX_X86)
    return 0;
#elif defined(_MSC_VER)
    int info[4];
    __cpuid(info, 1);
    /* The operating system must also save the wide registers. */
    if (!(info[2] & (1 << 27)) || !(info[2] & (1 << 28)) || (_xgetbv(0) & 6) != 6)
        return 0;
    __cpuidex(info, 7, 0);
    return (info[1] >> 5) & 1;
#else
    return __builtin_cpu_supports("avx2") != 0;
#endif
}

static inline int rx_stopped(const rx_stream *stream)
{
    return *stream->stop;
}

/* The finalizer of SplitMix64, a bijection in which every bit affects every other. */
static inline uint64_t rx_mix(uint64_t z)
{
    z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
    return z ^ (z >> 31);
}

/* Start the stream of one block. Its state is a hash of the key and the block's number, so any
 * block can be reached at once. The period is 2^256 - 1, so streams do not overlap in practice. */
static inline void rx_seed(rx_stream *stream, const uint64_t *key, uint64_t block)
{
    for (int word = 0; word < 4; word++) {
        uint64_t base = rx_mix(key[word] ^ rx_mix(key[(word + 1) % 4] + block));
        for (int lane = 0; lane < 4; lane++)
            stream->lanes[word][lane] = rx_mix(base + (lane + 1) * UINT64_C(0x9E3779B97F4A7C15));
        stream->spare[word] = rx_mix(base);
    }
    stream->tried = stream->accepted = 0;
}

static inline uint64_t rx_step(uint64_t *a, uint64_t *b, uint64_t *c, uint64_t *d)
{
    uint64_t sum = *a + *d, result = (sum << 23 | sum >> 41) + *a, shifted = *b << 17;
    *c ^= *a;
    *d ^= *b;
    *b ^= *c;
    *a ^= *d;
    *c ^= shifted;
    *d = *d << 45 | *d >> 19;
    return result;
}

static inline uint64_t rx_word(rx_stream *stream)
{
    uint64_t *s = stream->spare;
    return rx_step(s, s + 1, s + 2, s + 3);
}

/* A uniform number in (0, 1). Small ones are drawn afresh at a finer scale, so that they keep
 * their relative precision and have no lower limit short of underflow. */
static inline double rx_uniform(rx_stream *stream)
{
    double unit = 1.0 / 4503599627370496.0;
    uint64_t bits;
    while ((bits = rx_word(stream) >> 12) >> 40 == 0)
        unit /= 4096;
    return ((double)(int64_t)bits + 0.5) * unit;
}

static inline void rx_words_portable(rx_stream *stream, uint64_t *out, int n)
{
    for (int lane = 0; lane < 4; lane++) {
        uint64_t a = stream->lanes[0][lane], b = stream->lanes[1][lane];
        uint64_t c = stream->lanes[2][lane], d = stream->lanes[3][lane];
        for (int i = 0; i < n; i += 4)
            out[i + lane] = rx_step(&a, &b, &c, &d);
        stream->lanes[0][lane] = a, stream->lanes[1][lane] = b;
        stream->lanes[2][lane] = c, stream->lanes[3][lane] = d;
    }
}

#ifdef RX_X86
typedef struct {
    __m256i a, b, c, d;
} rx_wide;

RX_AVX2 static inline void rx_load(rx_wide *s, const rx_stream *stream)
{
    s->a = _mm256_loadu_si256((const __m256i *)stream->lanes[0]);
    s->b = _mm256_loadu_si256((const __m256i *)stream->lanes[1]);
    s->c = _mm256_loadu_si256((const __m256i *)stream->lanes[2]);
    s->d = _mm256_loadu_si256((const __m256i *)stream->lanes[3]);
}

RX_AVX2 static inline void rx_store(const rx_wide *s, rx_stream *stream)
{
    _mm256_storeu_si256((__m256i *)stream->lanes[0], s->a);
    _mm256_storeu_si256((__m256i *)stream->lanes[1], s->b);
    _mm256_storeu_si256((__m256i *)stream->lanes[2], s->c);
    _mm256_storeu_si256((__m256i *)stream->lanes[3], s->d);
}

RX_AVX2 static inline __m256i rx_step_avx2(rx_wide *s)
{
    __m256i sum = _mm256_add_epi64(s->a, s->d), shifted = _mm256_slli_epi64(s->b, 17);
    __m256i turned = _mm256_or_si256(_mm256_slli_epi64(sum, 23), _mm256_srli_epi64(sum, 41));
    __m256i result = _mm256_add_epi64(turned, s->a);
    s->c = _mm256_xor_si256(s->c, s->a);
    s->d = _mm256_xor_si256(s->d, s->b);
    s->b = _mm256_xor_si256(s->b, s->c);
    s->a = _mm256_xor_si256(s->a, s->d);
    s->c = _mm256_xor_si256(s->c, shifted);
    s->d = _mm256_or_si256(_mm256_slli_epi64(s->d, 45), _mm256_srli_epi64(s->d, 19));
    return result;
}

RX_AVX2 static inline void rx_words_avx2(rx_stream *stream, uint64_t *out, int n)
{
    rx_wide state;
    rx_load(&state, stream);
    for (int i = 0; i < n; i += 4)
        _mm256_storeu_si256((__m256i *)(out + i), rx_step_avx2(&state));
    rx_store(&state, stream);
}
#endif

/* Write n random words, rounded up to a multiple of 4, the lanes taking turns. */
static inline void rx_words(rx_stream *stream, uint64_t *out, int n)
{
    RX_DISPATCH(stream, rx_words, stream, out, n);
}

#endif
