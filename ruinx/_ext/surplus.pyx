"""Surplus processes up to a horizon. The BLOCK paths of one stream take their steps together.

A path's loss is its claims less its premiums, discounted to time 0. The largest loss so far, its
peak, exceeds a capital exactly when that capital has been ruined.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from ruinx._ext.generator cimport BATCH, BLOCK, STEPS, AlignedStream, Stream, Streams, stopped
from ruinx._ext.lanes cimport Walk, advance, pop, retire, separate, settle
from ruinx._ext.samplers cimport Sampler, aligned_empty


cdef extern from "ruinx/_ext/quarters.h" nogil:
    uint64_t rx_wait(Walk *walk, const double *wholes)


# Later claims are discounted by this much and no more, which keeps clear of slow subnormals.
cdef double LEAST_DISCOUNT = 1e-250
# Waits that add up to the horizon on paper may exceed it by their rounding errors.
cdef double ON_TIME = 1 + 1e-12


cdef class Uncertainty:
    """What is drawn once for a path: v = loading / (1 + loading), and the rate of its claims.

    Without `margins` v is 0, and without `rates` the rate is 1. If they are `coupled`, the rate
    drawn is divided by v.
    """

    def __init__(self, Sampler margins=None, Sampler rates=None, bint coupled=False):
        self.margins, self.rates, self.coupled = margins, rates, coupled

    def __reduce__(self):
        return Uncertainty, (self.margins, self.rates, self.coupled)

    cdef void draw(self, Stream *stream, double *margin, double *scale) noexcept nogil:
        cdef int i
        for i in range(BLOCK):
            margin[i], scale[i] = 0, 1
        if self.margins is not None:
            self.margins.fill(stream, margin, BLOCK)
            for i in range(BLOCK):
                margin[i] = max(margin[i], 1e-290)  # 1/v counts the records, and must be finite
        if self.rates is not None:
            self.rates.fill(stream, scale, BLOCK)
            for i in range(BLOCK):
                # A rate that underflowed to 0 must not turn a loss of 0 into NaN.
                scale[i] = min((margin[i] if self.coupled else 1) / max(scale[i], 5e-324), 1e308)


cdef class Process:
    """What all processes offer, given how they take one step. Premiums come with each question."""

    def __reduce__(self):
        return type(self), self.arguments

    cdef void start(self, Walk *walk, Stream *stream, double horizon) noexcept nogil:
        cdef int i
        walk.stream, walk.period, walk.end = stream, 0, horizon * ON_TIME
        walk.before, walk.after = walk.clocks[0], walk.clocks[1]
        walk.n_paths = walk.n_lanes = BLOCK
        walk.late, walk.n_used = 0, BATCH
        for i in range(STEPS):
            walk.discounts[i] = 1
        for i in range(BLOCK):
            walk.path[i], walk.after[i], walk.scale[i], walk.bar[i] = i, 0, 1, walk.end

    cdef void step(self, Walk *walk) noexcept nogil:
        """Draw the next STEPS claims of each path under way."""

    cdef void peaks(
        self,
        Stream *stream,
        const double *premiums,
        Py_ssize_t n_premiums,
        const double *horizons,
        Py_ssize_t n_horizons,
        double *work,
        double *out,
        Py_ssize_t stride,
    ) noexcept nogil:
        """Write one block's peaks, in a row for each premium and, within it, rising horizon.

        Rows of `out` are `stride` apart. `work` has room for 2 × BLOCK numbers a premium.
        """

    def max_loss(
        self,
        Streams streams not None,
        uint64_t first,
        Py_ssize_t blocks,
        const double[::1] premiums not None,
        const double[::1] horizons not None,
    ):
        """Return the peaks of some blocks, by premium, horizon and path."""
        cdef Py_ssize_t block, n = premiums.shape[0], m = horizons.shape[0], paths = blocks * BLOCK
        result = np.empty((n, m, paths))
        cdef double[:, :, ::1] out = result
        cdef double[::1] work = aligned_empty(2 * n * BLOCK)
        cdef AlignedStream stream
        with nogil:
            for block in range(blocks if n and m else 0):
                streams.open(&stream, first + block)
                self.peaks(
                    &stream,
                    &premiums[0],
                    n,
                    &horizons[0],
                    m,
                    &work[0],
                    &out[0, 0, block * BLOCK],
                    paths,
                )
        return result


cdef class Periods(Process):
    """One claim a period, and interest on the surplus."""

    cdef double interest

    def __init__(self, Sampler claims not None, double interest):
        self.claims, self.interest = self.arguments = claims, interest
        self.periodic = True

    cdef void start(self, Walk *walk, Stream *stream, double horizon) noexcept nogil:
        cdef int i
        Process.start(self, walk, stream, horizon)
        for i in range(BATCH):
            walk.waits[i] = 1

    cdef void step(self, Walk *walk) noexcept nogil:
        cdef double discount = walk.discounts[STEPS - 1]
        cdef int row
        self.claims.fill(walk.stream, walk.claims, BATCH)
        walk.period += STEPS
        for row in range(STEPS if self.interest else 0):
            walk.discounts[row] = discount = max(discount / (1 + self.interest), LEAST_DISCOUNT)

    cdef void peaks(
        self,
        Stream *stream,
        const double *premiums,
        Py_ssize_t n_premiums,
        const double *horizons,
        Py_ssize_t n_horizons,
        double *work,
        double *out,
        Py_ssize_t stride,
    ) noexcept nogil:
        cdef Walk walk
        cdef const double *discounts
        cdef long long last, settled = 0
        cdef Py_ssize_t j, k
        cdef int row, steps
        self.start(&walk, stream, horizons[n_horizons - 1])
        memset(work, 0, 2 * n_premiums * BLOCK * sizeof(double))
        for j in range(n_horizons):
            last = <long long>min(horizons[j], 1e18)
            while settled < last and not stopped(stream):
                if settled == walk.period:
                    self.step(&walk)
                row = STEPS - <int>(walk.period - settled)
                steps = <int>(min(last, walk.period) - settled)
                discounts = &walk.discounts[row] if self.interest else NULL
                settle_all(&walk, row, steps, NULL, discounts, premiums, n_premiums, work)
                settled += steps
            for k in range(n_premiums):
                memcpy(
                    out + (k * n_horizons + j) * stride,
                    work + (2 * k + 1) * BLOCK,
                    BLOCK * sizeof(double),
                )


cdef class Separated(Periods):
    """A large claim after each of the `gaps`, which are 1 or more, and standard ones between."""

    cdef Sampler large, gaps

    def __init__(
        self,
        Sampler standard not None,
        Sampler large not None,
        Sampler gaps not None,
        double interest,
    ):
        Periods.__init__(self, standard, interest)
        self.arguments = standard, large, gaps, interest
        self.large, self.gaps = large, gaps

    cdef void start(self, Walk *walk, Stream *stream, double horizon) noexcept nogil:
        Periods.start(self, walk, stream, horizon)
        self.gaps.fill(stream, walk.bar, BLOCK)

    cdef void step(self, Walk *walk) noexcept nogil:
        cdef Stream *stream = walk.stream
        cdef int row, used
        Periods.step(self, walk)
        for row in range(STEPS):
            if walk.n_used > BATCH - BLOCK - 4:
                # Those that were used are drawn again. The others are as good as new.
                used, walk.n_used = (walk.n_used + 31) // 32 * 32, 0
                self.large.fill(stream, walk.large, used)
                self.gaps.fill(stream, walk.gaps, used)
            separate(walk, &walk.claims[row * BLOCK], <double>(walk.period - STEPS + row + 1))


cdef class Arrivals(Process):
    """Claims after independent waits.

    A path with the margin v earns 1/(1 − v) times the premium. It counts its money in a unit
    that much larger, so that its claims shrink and the premium is that of all the other paths.
    """

    cdef Sampler waits
    cdef Uncertainty uncertainty

    def __init__(
        self, Sampler claims not None, Sampler waits not None, Uncertainty uncertainty not None
    ):
        self.claims, self.waits, self.uncertainty = self.arguments = claims, waits, uncertainty

    cdef void start(self, Walk *walk, Stream *stream, double horizon) noexcept nogil:
        cdef int i
        Process.start(self, walk, stream, horizon)
        self.uncertainty.draw(stream, walk.weight, walk.scale)
        for i in range(BLOCK):
            walk.weight[i] = max(1 - walk.weight[i], 1e-17)
            walk.scale[i] = min(walk.scale[i] / walk.weight[i], 1e308)

    cdef void step(self, Walk *walk) noexcept nogil:
        cdef int i, row, n = (walk.n_paths + 7) // 8 * 8
        walk.n_lanes, walk.before, walk.after = n, walk.after, walk.before
        walk.late = self.wait(walk)
        self.claims.fill(walk.stream, walk.claims, STEPS * n)
        for row in range(STEPS if self.uncertainty.margins is not None else 0):
            for i in range(n):
                walk.claims[row * n + i] *= walk.weight[i]

    cdef uint64_t wait(self, Walk *walk) noexcept nogil:
        """Draw the waits, move the clocks on, and return the lanes that passed their bars."""
        cdef int n = walk.n_lanes
        self.waits.fill(walk.stream, walk.waits, STEPS * n)
        return advance(walk.stream, walk.after, walk.before, walk.waits, STEPS, n, walk.bar)

    cdef void peaks(
        self,
        Stream *stream,
        const double *premiums,
        Py_ssize_t n_premiums,
        const double *horizons,
        Py_ssize_t n_horizons,
        double *work,
        double *out,
        Py_ssize_t stride,
    ) noexcept nogil:
        cdef Walk walk
        cdef Py_ssize_t passed[BLOCK]
        cdef Py_ssize_t j, k
        cdef int i, path
        cdef uint64_t late
        self.start(&walk, stream, horizons[n_horizons - 1])
        memset(work, 0, 2 * n_premiums * BLOCK * sizeof(double))
        for i in range(BLOCK):
            passed[i], walk.bar[i] = 0, horizons[0] * ON_TIME
        while walk.n_paths and not stopped(stream):
            self.step(&walk)
            late = walk.late
            while late:
                i = pop(&late)
                path = walk.path[i]
                while walk.after[i] > walk.bar[i]:
                    j = passed[path]
                    for k in range(n_premiums):
                        out[(k * n_horizons + j) * stride + path] = peak_at_bar(
                            &walk, i, premiums[k], work + 2 * k * BLOCK
                        )
                    passed[path] = j + 1
                    walk.bar[i] = horizons[j + 1] * ON_TIME if j + 1 < n_horizons else INFINITY
            settle_all(&walk, 0, STEPS, walk.waits, NULL, premiums, n_premiums, work)
            retire(&walk, work, 2 * n_premiums)


cdef class PoissonArrivals(Arrivals):
    """Claims after exponential waits. Here `waits` draws the sum of four, as for `Quarters`."""

    cdef uint64_t wait(self, Walk *walk) noexcept nogil:
        if walk.n_used + walk.n_lanes > BATCH:
            self.waits.fill(walk.stream, walk.gaps, BATCH)
            walk.n_used = 0
        walk.n_used += walk.n_lanes
        return rx_wait(walk, &walk.gaps[walk.n_used - walk.n_lanes])


cdef inline double peak_at_bar(
    Walk *walk, int lane, double premium, const double *work
) noexcept nogil:
    """Return a path's peak after those of the unsettled steps that end by its bar."""
    cdef double loss = work[lane], clock = walk.before[lane]
    cdef double peaks[STEPS + 1]
    cdef int row, at, in_time = 0
    peaks[0] = work[BLOCK + lane]
    # Leaving the loop at the bar would be a branch that no processor can predict.
    for row in range(STEPS):
        at = row * walk.n_lanes + lane
        clock += walk.waits[at]
        in_time += clock <= walk.bar[lane]
        loss += walk.claims[at] - premium * walk.waits[at]
        peaks[row + 1] = max(loss, peaks[row])
    return peaks[in_time] * walk.scale[lane]


cdef inline void settle_all(
    Walk *walk,
    int row,
    int steps,
    const double *waits,
    const double *discounts,
    const double *premiums,
    Py_ssize_t count,
    double *work,
) noexcept nogil:
    """Update `work`, which has a block of losses and a block of peaks for each premium."""
    cdef int n = walk.n_lanes
    cdef const double *claims = &walk.claims[row * n]
    cdef Py_ssize_t k
    for k in range(count):
        settle(walk.stream, work, work + BLOCK, claims, waits, discounts, steps, n, premiums[k])
        work += 2 * BLOCK
