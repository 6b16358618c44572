from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from ruinx._ext.generator cimport BATCH, BLOCK, STEPS, Stream


cdef extern from "ruinx/_ext/masks.h" nogil:
    int popcount "rx_popcount"(uint64_t mask)
    int pop "rx_pop"(uint64_t *mask)
    uint64_t below "rx_below"(const Stream *stream, const double *values, int n, double bound)
    int replace "rx_replace"(
        const Stream *stream, double *values, int n, uint64_t mask, const double *others
    )


cdef extern from "ruinx/_ext/lanes.h" nogil:
    const double ON_TIME "RX_ON_TIME"

    ctypedef struct Walk "rx_walk":
        double claims[BATCH]
        double waits[BATCH]
        double clocks[2][BLOCK]
        double bound[BLOCK]
        double scale[BLOCK]
        double weight[BLOCK]
        double state[2][BLOCK]
        double extra[BATCH]
        double gaps[BATCH]
        double discounts[STEPS]
        double *before
        double *after
        long long period
        double end
        int path[BLOCK]
        uint64_t late
        int n_paths, n_lanes, n_used, n_extra
        Stream *stream

    void accumulate "rx_accumulate"(
        const Stream *stream, double *loss, double *maximum, const double *claims,
        const double *waits, const double *discounts, int steps, int n, double premium
    )
    void separate "rx_separate"(Walk *walk, double *claims, double today)
    uint64_t advance "rx_advance"(
        const Stream *stream, double *after, const double *before, const double *rises,
        int steps, int n, const double *bound
    )


cdef extern from "ruinx/_ext/spacings.h" nogil:
    void spacings "rx_spacings"(Stream *stream, double *values, int n)
    uint64_t split_waits "rx_split_waits"(Walk *walk, const double *sums)


cdef inline void compact(Walk *walk, double *work, Py_ssize_t rows) noexcept nogil:
    """Move the last paths into the lanes of those that have ended, with their rows of `work`."""
    cdef int lane, last
    cdef Py_ssize_t row
    while walk.late:
        lane, last = pop(&walk.late), walk.n_paths - 1
        if walk.after[lane] > walk.end:
            walk.path[lane], walk.after[lane] = walk.path[last], walk.after[last]
            walk.scale[lane], walk.weight[lane] = walk.scale[last], walk.weight[last]
            walk.state[0][lane], walk.state[1][lane] = walk.state[0][last], walk.state[1][last]
            walk.bound[lane] = walk.bound[last]
            walk.bound[last], walk.n_paths = INFINITY, last
            for row in range(rows):
                work[row * BLOCK + lane] = work[row * BLOCK + last]


cdef inline int length(int row, int n) noexcept nogil:
    """Return the length of one row of n numbers, in rows of BLOCK, as a mask needs it."""
    return min((n + 3) // 4 * 4 - row * BLOCK, BLOCK)
