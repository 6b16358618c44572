"""Surplus processes up to a horizon. The BLOCK paths of one stream take each claim together.

A path's loss is its claims less its premiums, discounted to time 0. The largest loss so far, its
peak, exceeds a capital exactly when that capital has been ruined.
"""

import numpy as np

from libc.math cimport INFINITY, NAN
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from ruinx._ext.generator cimport BLOCK, Stream, Streams, stopped
from ruinx._ext.lanes cimport advance, settle
from ruinx._ext.samplers cimport Sampler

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

    cdef void start(self, Walk *walk, Stream *stream) noexcept nogil:
        cdef int i
        walk.stream, walk.discount, walk.period = stream, 1, 0
        for i in range(BLOCK):
            walk.earning[i], walk.clock[i], walk.scale[i] = 1, 0, 1

    cdef void step(self, Walk *walk) noexcept nogil:
        """Draw every path's next claim."""
        self.claims.fill(walk.stream, walk.claims, BLOCK)

    cdef void tick(self, Walk *walk) noexcept nogil:
        """Take a step and bring the clocks up to date, which `peaks` does in its own way."""
        self.step(walk)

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
        cdef double[::1] work = np.empty(2 * n * BLOCK)
        cdef Stream stream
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

    def ruins(
        self,
        Streams streams not None,
        uint64_t first,
        Py_ssize_t blocks,
        double premium,
        double horizon,
        double capital,
        double barrier,
    ):
        """Return the time of ruin, the deficit and the surplus before, by path; NaN if none.

        A path is ruined when its loss exceeds the `barrier`: the capital, give or take rounding.
        """
        result = np.full((3, blocks * BLOCK), NAN)
        cdef double[:, ::1] out = result
        cdef double loss[BLOCK]
        cdef int open_[BLOCK]
        cdef double income, total
        cdef Py_ssize_t block, path
        cdef int i, k, count, kept
        cdef Stream stream
        cdef Walk walk
        with nogil:
            for block in range(blocks):
                streams.open(&stream, first + block)
                self.start(&walk, &stream)
                for i in range(BLOCK):
                    loss[i], open_[i] = 0, i
                kept = BLOCK
                while kept and not stopped(&stream):
                    self.tick(&walk)
                    count, kept = kept, 0
                    for k in range(count):
                        i = open_[k]
                        if walk.clock[i] > horizon * ON_TIME:
                            continue
                        income = premium * walk.earning[i]
                        total = loss[i] + (walk.claims[i] - income) * walk.discount
                        if total * walk.scale[i] > barrier:
                            path = block * BLOCK + i
                            out[0, path] = min(walk.clock[i], horizon)
                            out[1, path] = (total * walk.scale[i] - capital) / walk.discount
                            out[2, path] = (capital - loss[i] * walk.scale[i]) / walk.discount
                            out[2, path] += income * walk.scale[i]
                        else:
                            loss[i], open_[kept] = total, i
                            kept += 1
        return result

    def history(self, Streams streams not None, uint64_t block, int count, double horizon):
        """Return the times, the claims and the earnings of a block's first paths, a row a step.

        The steps go on until each of these paths has had a claim after the horizon.
        """
        cdef Stream stream
        cdef Walk walk
        cdef double[:, :, ::1] rows = np.empty((3, 64, min(count, BLOCK)))
        cdef Py_ssize_t i, steps = 0
        cdef bint early = True
        streams.open(&stream, block)
        self.start(&walk, &stream)
        while early:
            if steps == rows.shape[1]:
                rows = np.concatenate([rows, rows], axis=1)
            with nogil:
                while early and steps < rows.shape[1]:
                    self.tick(&walk)
                    early = False
                    for i in range(rows.shape[2]):
                        rows[0, steps, i] = walk.clock[i]
                        rows[1, steps, i] = walk.claims[i] * walk.scale[i]
                        rows[2, steps, i] = walk.earning[i] * walk.scale[i]
                        if walk.clock[i] <= horizon * ON_TIME:
                            rows[0, steps, i], early = min(walk.clock[i], horizon), True
                    early &= not stopped(&stream)
                    steps += 1
        return np.asarray(rows)[:, :steps]


cdef class Periods(Process):
    """One claim a period, and interest on the surplus."""

    cdef double interest

    def __init__(self, Sampler claims not None, double interest):
        self.claims, self.interest = self.arguments = claims, interest

    cdef void step(self, Walk *walk) noexcept nogil:
        self.claims.fill(walk.stream, walk.claims, BLOCK)
        walk.discount = max(walk.discount / (1 + self.interest), LEAST_DISCOUNT)
        walk.period += 1

    cdef void tick(self, Walk *walk) noexcept nogil:
        cdef int i
        self.step(walk)
        for i in range(BLOCK):
            walk.clock[i] = walk.period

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
        cdef Py_ssize_t j, k
        self.start(&walk, stream)
        memset(work, 0, 2 * n_premiums * BLOCK * sizeof(double))
        for j in range(n_horizons):
            while walk.period + 1 <= horizons[j] and not stopped(stream):
                self.step(&walk)
                settle_all(&walk, premiums, n_premiums, work)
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
        self.arguments = standard, large, gaps, interest
        self.claims, self.large, self.gaps, self.interest = self.arguments

    cdef void start(self, Walk *walk, Stream *stream) noexcept nogil:
        cdef int i
        Periods.start(self, walk, stream)
        self.gaps.fill(stream, walk.bar, BLOCK)
        for i in range(BLOCK):
            walk.bar[i] -= 1

    cdef void step(self, Walk *walk) noexcept nogil:
        cdef double large[BLOCK]
        cdef double gaps[BLOCK]
        cdef int due[BLOCK]
        cdef int k, count = advance(walk.stream, walk.clock, walk.earning, walk.bar, due)
        Periods.step(self, walk)
        self.large.fill(walk.stream, large, count)
        self.gaps.fill(walk.stream, gaps, count)
        for k in range(count):
            walk.claims[due[k]] = large[k]
            walk.bar[due[k]] += gaps[k]


cdef class Arrivals(Process):
    """Claims after independent waits. A path with the margin v earns 1/(1 − v) of the premium."""

    cdef Sampler waits
    cdef Uncertainty uncertainty

    def __init__(
        self, Sampler claims not None, Sampler waits not None, Uncertainty uncertainty not None
    ):
        self.claims, self.waits, self.uncertainty = self.arguments = claims, waits, uncertainty

    cdef void start(self, Walk *walk, Stream *stream) noexcept nogil:
        cdef int i
        Process.start(self, walk, stream)
        self.uncertainty.draw(stream, walk.margin, walk.scale)
        for i in range(BLOCK):
            walk.bar[i] = INFINITY

    cdef int arrive(self, Walk *walk, int *late) noexcept nogil:
        """Take a step, and list the paths whose clocks are now past their bars."""
        cdef int i, count
        self.waits.fill(walk.stream, walk.earning, BLOCK)
        count = advance(walk.stream, walk.clock, walk.earning, walk.bar, late)
        if self.uncertainty.margins is not None:
            for i in range(BLOCK):
                walk.earning[i] /= max(1 - walk.margin[i], 1e-17)
        self.claims.fill(walk.stream, walk.claims, BLOCK)
        return count

    cdef void step(self, Walk *walk) noexcept nogil:
        cdef int late[BLOCK]
        self.arrive(walk, late)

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
        cdef int late[BLOCK]
        cdef Py_ssize_t passed[BLOCK]
        cdef Py_ssize_t j, k
        cdef int i, hit, running = BLOCK
        self.start(&walk, stream)
        memset(work, 0, 2 * n_premiums * BLOCK * sizeof(double))
        for i in range(BLOCK):
            passed[i], walk.bar[i] = 0, horizons[0] * ON_TIME
        while running and not stopped(stream):
            for hit in range(self.arrive(&walk, late)):
                i = late[hit]
                while walk.clock[i] > walk.bar[i]:
                    j = passed[i]
                    for k in range(n_premiums):
                        out[(k * n_horizons + j) * stride + i] = (
                            work[(2 * k + 1) * BLOCK + i] * walk.scale[i]
                        )
                    passed[i] = j + 1
                    running -= j + 1 == n_horizons
                    walk.bar[i] = horizons[j + 1] * ON_TIME if j + 1 < n_horizons else INFINITY
            settle_all(&walk, premiums, n_premiums, work)


cdef inline void settle_all(
    Walk *walk, const double *premiums, Py_ssize_t count, double *work
) noexcept nogil:
    """Update `work`, which has a block of losses and a block of peaks for each premium."""
    cdef Py_ssize_t k
    for k in range(count):
        settle(
            walk.stream, work, work + BLOCK, walk.claims, walk.earning, premiums[k], walk.discount
        )
        work += 2 * BLOCK
