"""Finite-time ruin by direct Monte Carlo of the maximal aggregate loss.

With claims X, the waits W before them, the premium c and the discount factor d,

    L(t) = max over the n with W₁ + … + Wₙ ≤ t of Σₖ₌₁ⁿ dᵏ (Xₖ − c Wₖ),    ψ(u, t) = P(L(t) > u)

[Asmussen2010]_. The BLOCK paths of one stream take their steps together, each in a SIMD lane.
A new kernel is a subclass, in a file of its own, that overrides `start` and `step`.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from ruinx._ext.generator cimport BATCH, BLOCK, STEPS, AlignedStream, Stream, Streams, stopped
from ruinx._ext.lanes cimport (
    ON_TIME,
    Walk,
    accumulate,
    advance,
    compact,
    pop,
    separate,
    split_waits,
)
from ruinx._ext.samplers cimport Sampler, aligned_empty

# Later claims are discounted by this much and no more, which keeps clear of slow subnormals.
cdef double LEAST_DISCOUNT = 1e-250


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
            walk.path[i], walk.after[i], walk.scale[i], walk.bound[i] = i, 0, 1, walk.end
            walk.state[0][i] = walk.state[1][i] = 0

    cdef void step(self, Walk *walk) noexcept nogil:
        """Draw the next STEPS claims of each path under way."""

    cdef void simulate_block(self, Stream *stream, Query query) noexcept nogil:
        """Write the maximal losses of one block of paths."""

    def max_loss(
        self,
        Streams streams not None,
        uint64_t first,
        Py_ssize_t blocks,
        const double[::1] premiums not None,
        const double[::1] horizons not None,
    ):
        """Return the maximal losses of some blocks, by premium, horizon and path."""
        cdef Py_ssize_t block, n = premiums.shape[0], m = horizons.shape[0], paths = blocks * BLOCK
        result = np.empty((n, m, paths))
        cdef double[:, :, ::1] out = result
        cdef double[::1] work = aligned_empty(2 * n * BLOCK)
        cdef AlignedStream stream
        cdef Query query = Query(&premiums[0], n, &horizons[0], m, &work[0], NULL, paths)
        with nogil:
            for block in range(blocks if n and m else 0):
                streams.open(&stream, first + block)
                query.out = &out[0, 0, block * BLOCK]
                self.simulate_block(&stream, query)
        return result


cdef class DiscreteTimeProcess(Process):
    """One claim a period, and interest on the surplus."""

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

    cdef void simulate_block(self, Stream *stream, Query query) noexcept nogil:
        cdef Walk walk
        cdef const double *discounts
        cdef double *out
        cdef long long last, done = 0
        cdef Py_ssize_t j, k
        cdef int row, steps
        self.start(&walk, stream, query.horizons[query.n_horizons - 1])
        memset(query.work, 0, 2 * query.n_premiums * BLOCK * sizeof(double))
        for j in range(query.n_horizons):
            last = <long long>min(query.horizons[j], 1e18)
            while done < last and not stopped(stream):
                if done == walk.period:
                    self.step(&walk)
                row = STEPS - <int>(walk.period - done)
                steps = <int>(min(last, walk.period) - done)
                discounts = &walk.discounts[row] if self.interest else NULL
                accumulate_all(&walk, row, steps, NULL, discounts, query)
                done += steps
            for k in range(query.n_premiums):
                out = query.out + (k * query.n_horizons + j) * query.stride
                memcpy(out, query.work + (2 * k + 1) * BLOCK, BLOCK * sizeof(double))


cdef class SeparatedClaimsProcess(DiscreteTimeProcess):
    """A large claim after each of the `gaps`, and standard ones between [Klongdee2013]_."""

    cdef Sampler large, gaps

    def __init__(
        self, Sampler standard not None, Sampler large not None, Sampler gaps not None, interest
    ):
        DiscreteTimeProcess.__init__(self, standard, interest)
        self.arguments = standard, large, gaps, interest
        self.large, self.gaps = large, gaps

    cdef void start(self, Walk *walk, Stream *stream, double horizon) noexcept nogil:
        DiscreteTimeProcess.start(self, walk, stream, horizon)
        self.gaps.fill(stream, walk.bound, BLOCK)

    cdef void step(self, Walk *walk) noexcept nogil:
        cdef Stream *stream = walk.stream
        cdef int row, used
        DiscreteTimeProcess.step(self, walk)
        for row in range(STEPS):
            if walk.n_used > BATCH - BLOCK - 4:
                # Only those that were used are drawn again: the others are still independent.
                used, walk.n_used = (walk.n_used + 31) // 32 * 32, 0
                self.large.fill(stream, walk.extra, used)
                self.gaps.fill(stream, walk.gaps, used)
            separate(walk, &walk.claims[row * BLOCK], <double>(walk.period - STEPS + row + 1))


cdef class RenewalProcess(Process):
    """Claims after independent waits.

    A path with the margin v earns 1/(1 − v) times the premium. It counts its money in a unit
    that much larger, so that its claims shrink and the premium is that of all the other paths.
    """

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
        """Draw the waits, move the clocks on, and return the lanes that passed their bounds."""
        cdef int n = walk.n_lanes
        self.waits.fill(walk.stream, walk.waits, STEPS * n)
        return advance(walk.stream, walk.after, walk.before, walk.waits, STEPS, n, walk.bound)

    cdef void simulate_block(self, Stream *stream, Query query) noexcept nogil:
        cdef Walk walk
        cdef Py_ssize_t passed[BLOCK]
        cdef Py_ssize_t j, k, m = query.n_horizons
        cdef int i, path
        cdef uint64_t late
        self.start(&walk, stream, query.horizons[query.n_horizons - 1])
        memset(query.work, 0, 2 * query.n_premiums * BLOCK * sizeof(double))
        for i in range(BLOCK):
            passed[i], walk.bound[i] = 0, query.horizons[0] * ON_TIME
        while walk.n_paths and not stopped(stream):
            self.step(&walk)
            late = walk.late
            while late:
                i = pop(&late)
                path = walk.path[i]
                while walk.after[i] > walk.bound[i]:
                    j = passed[path]
                    for k in range(query.n_premiums):
                        query.out[(k * m + j) * query.stride + path] = maximum_at_bound(
                            &walk, i, query.premiums[k], query.work + 2 * k * BLOCK
                        )
                    passed[path] = j + 1
                    walk.bound[i] = query.horizons[j + 1] * ON_TIME if j + 1 < m else INFINITY
            accumulate_all(&walk, 0, STEPS, walk.waits, NULL, query)
            compact(&walk, query.work, 2 * query.n_premiums)


cdef class PoissonProcess(RenewalProcess):
    """Claims after exponential waits. `waits` draws sums of four, which spacings.h splits."""

    cdef uint64_t wait(self, Walk *walk) noexcept nogil:
        return split_waits(walk, self.next_sums(walk))

    cdef double *next_sums(self, Walk *walk) noexcept nogil:
        if walk.n_used + walk.n_lanes > BATCH:
            self.waits.fill(walk.stream, walk.gaps, BATCH)
            walk.n_used = 0
        walk.n_used += walk.n_lanes
        return &walk.gaps[walk.n_used - walk.n_lanes]


cdef inline double maximum_at_bound(
    Walk *walk, int lane, double premium, const double *work
) noexcept nogil:
    """Return a path's maximal loss, with those of the latest steps that end by its bound."""
    cdef double loss = work[lane], clock = walk.before[lane]
    cdef double maxima[STEPS + 1]
    cdef int row, at, in_time = 0
    maxima[0] = work[BLOCK + lane]
    # Leaving the loop at the bound would be a branch that no processor can predict.
    for row in range(STEPS):
        at = row * walk.n_lanes + lane
        clock += walk.waits[at]
        in_time += clock <= walk.bound[lane]
        loss += walk.claims[at] - premium * walk.waits[at]
        maxima[row + 1] = max(loss, maxima[row])
    return maxima[in_time] * walk.scale[lane]


cdef inline void accumulate_all(
    Walk *walk, int row, int steps, const double *waits, const double *discounts, Query query
) noexcept nogil:
    """Add some of the latest steps to the losses under each premium."""
    cdef int n = walk.n_lanes
    cdef const double *claims = &walk.claims[row * n]
    cdef double *loss
    cdef Py_ssize_t k
    for k in range(query.n_premiums):
        loss, premium = query.work + 2 * k * BLOCK, query.premiums[k]
        accumulate(walk.stream, loss, loss + BLOCK, claims, waits, discounts, steps, n, premium)


# The names that stored pickles hold.
Periods, Separated = DiscreteTimeProcess, SeparatedClaimsProcess
Arrivals, PoissonArrivals = RenewalProcess, PoissonProcess
