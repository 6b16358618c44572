"""Samplers that work from tables, so that they cost the same for every distribution."""

import numpy as np

from cpython.ref cimport PyObject
from libc.math cimport NAN, exp, expm1, floor, frexp, isnan, ldexp, log1p
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ruinx._ext.generator cimport (
    BATCH, BLOCK, STEPS, AlignedStream, Stream, Streams, high, stopped, uniform, word, words
)
from ruinx._ext.lanes cimport below, members, pop, replace


cdef extern from "ruinx/_ext/cubics.h" nogil:
    const double RX_LOWEST
    double rx_cubic(const double *cells, int bits, double w)
    bint rx_cubics(Stream *stream, const double *cells, int bits, double *out, int n)


cdef extern from "ruinx/_ext/quarters.h" nogil:
    void rx_quarter(Stream *stream, double *values, int n)


cdef enum:
    DRAWS = 16384  # in one stream of Sampler.draw
    PARTS = 1024  # in a Choice
    # The columns of a piece of a Curve.
    SCALE = 0
    LEAST = 1
    MOST = 2
    SERIES = 3

DRAWS_PER_STREAM = DRAWS
MOST_PARTS = PARTS


cdef aligned_empty(Py_ssize_t size):
    """Return an array that starts a cache line: a vector that straddled two would cost twice."""
    room = np.empty(size + 8)
    return room[-room.ctypes.data % 64 // 8:][:size]


cdef inline int length(int row, int n) noexcept nogil:
    """Return the length of one row of n numbers, in rows of BLOCK, as a mask needs it."""
    return min((n + 3) // 4 * 4 - row * BLOCK, BLOCK)


cdef class Sampler:
    """A source of amounts. It keeps no state, so any number of threads can share it."""

    def __reduce__(self):
        return type(self), self.arguments

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        """Draw n ≤ BATCH amounts. What follows them, up to a multiple of 32, may be spoiled."""
        cdef int i
        for i in range(n):
            out[i] = NAN

    def draw(self, Streams streams not None, uint64_t first, double[::1] out):
        """Fill `out` from the streams numbered `first` and up; return (tried, accepted)."""
        cdef AlignedStream stream
        cdef double last[BATCH]
        cdef Py_ssize_t done = 0, size = out.shape[0]
        cdef uint64_t tried = 0, accepted = 0
        with nogil:
            while done < size:
                if done % DRAWS == 0:
                    streams.open(&stream, first + done // DRAWS)
                stream.tried = stream.accepted = 0
                if size - done >= BATCH:
                    self.fill(&stream, &out[done], BATCH)
                else:
                    # A whole batch is drawn, so that a longer sample starts with this one.
                    self.fill(&stream, last, BATCH)
                    memcpy(&out[done], last, (size - done) * sizeof(double))
                tried += stream.tried
                accepted += stream.accepted
                done += BATCH
        return tried, accepted


cdef class Curve:
    """A function of a tail probability, in pieces of the form scale × exp(series in log p).

    Each row of `pieces` has the scale, the least and the greatest value, and the Chebyshev series.
    Below the first edge, and on a piece whose scale is NaN, the Python function `exact` is called.
    """

    def __init__(self, edges, pieces, exact):
        self.edges, self.pieces, self.exact = edges, pieces, exact
        if not 0 < len(pieces) == len(edges) - 1 or self.pieces.shape[1] <= SERIES:
            raise ValueError("a curve needs one series between each two edges")
        self.spans = np.log1p(np.diff(edges) / edges[:len(pieces)])

    def __reduce__(self):
        return Curve, (np.asarray(self.edges), np.asarray(self.pieces), self.exact)

    def __call__(self, levels):
        result = np.array(levels, dtype=float, order="C")
        cdef double[::1] values = result.reshape(-1)
        cdef Py_ssize_t i
        for i in range(values.shape[0]):
            values[i] = self.at(values[i])
        return result

    cdef double at(self, double p) noexcept nogil:
        cdef Py_ssize_t index = 0, span = self.pieces.shape[0], k
        cdef double t, value, near = 0, far = 0
        while span > 1:
            index += (span // 2) * (self.edges[index + span // 2] <= p)
            span -= span // 2
        cdef const double *piece = &self.pieces[index, 0]
        if p < self.edges[0] or isnan(piece[SCALE]):
            with gil:
                return self.exact(p)
        if piece[LEAST] == piece[MOST]:
            return piece[LEAST]
        t = 2 * log1p((p - self.edges[index]) / self.edges[index]) / self.spans[index] - 1
        for k in range(self.pieces.shape[1] - 1, SERIES, -1):
            near, far = (piece[k] - far) + 2 * t * near, near
        value = piece[SCALE] * exp((piece[SERIES] - far) + t * near)
        return min(max(value, piece[LEAST]), piece[MOST])


cdef class Table(Sampler):
    """Inversion: cubic cells for nearly all draws, and the curves of the two halves behind them.

    cubics.h gives the layout of the cells. Those that are NaN are left to the curves.
    """

    cdef const double[::1] cells
    cdef readonly int bits
    cdef Curve lower, upper

    def __init__(self, cells, Curve lower not None, Curve upper not None):
        self.bits = cells.shape[1].bit_length() - 1
        if cells.shape != (16, 1 << self.bits, 2, 4):
            raise ValueError("cells must have the shape (16, a power of 2, 2, 4)")
        aligned = aligned_empty(cells.size)
        aligned[:] = cells.ravel()
        rows = aligned.reshape(-1, 4)
        missing = np.flatnonzero(np.isnan(rows[:, 0]))
        rows[missing] = 0
        rows[missing, 0] = -1 - missing
        self.cells, self.lower, self.upper = aligned, lower, upper
        self.arguments = aligned.reshape(cells.shape), lower, upper

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef uint64_t misses
        cdef int row, i
        if rx_cubics(stream, &self.cells[0], self.bits, out, n):
            for row in range((n + BLOCK - 1) // BLOCK):
                misses = below(stream, out + row * BLOCK, length(row, n), 0)
                while misses:
                    i = row * BLOCK + pop(&misses)
                    out[i] = self.redraw(stream, <int>(-1 - out[i]))

    cdef double redraw(self, Stream *stream, int row) noexcept nogil:
        """Draw from the curves, given the row of the table that the draw lies in."""
        cdef int cells = 1 << self.bits, octave = row // (2 * cells), cell = row // 2 % cells
        cdef bint upper = row % 2
        cdef double p = uniform(stream) * RX_LOWEST / 4
        if octave:
            p = ldexp((cells + cell) * RX_LOWEST / 4 + p, octave - 1 - self.bits)
        else:
            upper = word(stream) >> 63
        return self.upper.at(p) if upper else self.lower.at(p)

    def quantile(self, levels, bint upper):
        """Return the amounts that `fill` gives for tail probabilities below 1/2 in one half."""
        result = np.array(levels, dtype=float, order="C")
        cdef double[::1] values = result.reshape(-1)
        cdef Curve curve = self.upper if upper else self.lower
        cdef Py_ssize_t i
        cdef int exponent
        cdef double place, w, x
        for i in range(values.shape[0]):
            place = ldexp(frexp(4 * values[i], &exponent), self.bits + 1)
            w = ldexp(floor(place) + upper + place, exponent - self.bits - 2)
            x = rx_cubic(&self.cells[0], self.bits, w) if w >= RX_LOWEST else -1
            values[i] = curve.at(values[i]) if x < 0 else x
        return result


cdef class Urn(Sampler):
    """One of some amounts, each as likely as the others."""

    cdef const double[::1] amounts

    def __init__(self, amounts):
        if not 0 < len(amounts) < 2**32:
            raise ValueError("an urn holds from 1 to 2³² − 1 amounts")
        self.amounts, self.arguments = amounts, (amounts,)

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef uint64_t bits[BATCH]
        cdef uint32_t count = self.amounts.shape[0]
        cdef const double *amounts = &self.amounts[0]
        cdef int i
        words(stream, bits, n)
        # Here and below, four loads come before their stores, which is a third faster.
        for i in range(0, n, 4):
            out[i], out[i + 1], out[i + 2], out[i + 3] = (
                amounts[high(bits[i], count)],
                amounts[high(bits[i + 1], count)],
                amounts[high(bits[i + 2], count)],
                amounts[high(bits[i + 3], count)],
            )


cdef inline uint64_t pick(uint64_t bits, uint32_t count, const uint64_t *shares) noexcept nogil:
    cdef uint64_t column = high(bits, count)
    # What the product leaves below 2⁶⁴ is uniform within the column.
    return 2 * column + (bits * count < shares[column])


cdef class Alias(Sampler):
    """Amounts of any probabilities, by Walker's method.

    Each row is an equally likely column: its other amount, its own, and its own one's share.
    """

    cdef const double[::1] amounts
    cdef const uint64_t[::1] shares

    def __init__(self, columns):
        if not 0 < len(columns) < 2**32 or columns.shape[1] != 3:
            raise ValueError("an alias table has from 1 to 2³² − 1 rows of three")
        self.amounts, self.arguments = columns[:, :2].flatten(), (columns,)
        self.shares = np.ldexp(columns[:, 2].clip(0, np.nextafter(1, 0)), 64).astype(np.uint64)

    @staticmethod
    def of(amounts, masses):
        """Build the table by pairing each light amount with a heavy one (Vose 1991)."""
        shares = masses * (len(masses) / masses.sum())
        table = np.column_stack([amounts, amounts, shares]).astype(float, order="C")
        cdef double[:, ::1] rows = table
        cdef Py_ssize_t[::1] order = np.argsort(shares, kind="stable")
        cdef Py_ssize_t light = 0, heavy = len(masses) - 1, taker
        while light < heavy:
            if rows[order[heavy], 2] < 1:
                taker, heavy = order[heavy], heavy - 1
            else:
                taker, light = order[light], light + 1
            if rows[taker, 2] < 1:
                rows[taker, 0] = rows[order[heavy], 1]
                rows[order[heavy], 2] -= 1 - rows[taker, 2]
        return Alias(table)

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef uint64_t bits[BATCH]
        cdef uint32_t count = self.shares.shape[0]
        cdef const double *amounts = &self.amounts[0]
        cdef const uint64_t *shares = &self.shares[0]
        cdef int i
        words(stream, bits, n)
        for i in range(0, n, 4):
            out[i], out[i + 1], out[i + 2], out[i + 3] = (
                amounts[pick(bits[i], count, shares)],
                amounts[pick(bits[i + 1], count, shares)],
                amounts[pick(bits[i + 2], count, shares)],
                amounts[pick(bits[i + 3], count, shares)],
            )


cdef class Blend(Sampler):
    """The amounts of `first`, with one of `rest` wherever that gives one below `bar`."""

    cdef Sampler first, rest
    cdef double bar

    def __init__(self, Sampler first not None, Sampler rest not None, double bar=0):
        self.first, self.rest, self.bar = self.arguments = first, rest, bar

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef double others[BATCH + 4]
        cdef uint64_t masks[STEPS]
        cdef int row, count = 0, rows = (n + BLOCK - 1) // BLOCK
        self.first.fill(stream, out, (n + 3) // 4 * 4)
        for row in range(rows):
            masks[row] = below(stream, out + row * BLOCK, length(row, n), self.bar)
            count += members(masks[row])
        if not count:
            return
        self.rest.fill(stream, others, count)
        count = 0
        for row in range(rows):
            count += replace(stream, out + row * BLOCK, length(row, n), masks[row], others + count)


cdef class Choice(Sampler):
    """An amount of one of the `parts`, whose number `picks` draws."""

    cdef Sampler picks
    cdef PyObject *parts[PARTS]  # kept alive by `arguments`
    cdef int count

    def __init__(self, Sampler picks not None, tuple parts not None):
        if not 0 < len(parts) <= PARTS or not all(isinstance(part, Sampler) for part in parts):
            raise ValueError(f"a choice is among 1 to {MOST_PARTS} samplers")
        self.picks, self.count, self.arguments = picks, len(parts), (picks, parts)
        for k, part in enumerate(parts):
            self.parts[k] = <PyObject *>part

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef double drawn[BATCH + 32]
        cdef int ends[PARTS]
        cdef int i, k, total = 0
        self.picks.fill(stream, out, n)
        memset(ends, 0, self.count * sizeof(int))
        for i in range(n):
            ends[<int>out[i]] += 1
        for k in range(self.count):
            if ends[k]:
                (<Sampler>self.parts[k]).fill(stream, drawn + total, ends[k])
            total += ends[k]
            ends[k] = total
        for i in range(n):
            k = <int>out[i]
            ends[k] -= 1
            out[i] = drawn[ends[k]]


cdef class Quarters(Sampler):
    """The four parts of each of the `wholes`, cut at three uniform points.

    The parts of a gamma variate of shape 4 are independent exponentials, all for one look-up.
    """

    cdef Sampler wholes

    def __init__(self, Sampler wholes not None):
        self.wholes, self.arguments = wholes, (wholes,)

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef int count = (n + 31) // 32 * 8
        self.wholes.fill(stream, out, count)
        rx_quarter(stream, out, count)


cdef class Below(Sampler):
    """A point between 0 and an amount of `ends`, of a density in proportion to exp(tilt × x)."""

    cdef Sampler ends
    cdef double tilt

    def __init__(self, Sampler ends not None, double tilt):
        self.ends, self.tilt = self.arguments = ends, tilt

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef int i
        self.ends.fill(stream, out, n)
        for i in range(n):
            if self.tilt:
                out[i] = log1p(uniform(stream) * expm1(self.tilt * out[i])) / self.tilt
            else:
                out[i] *= uniform(stream)


cdef class Rejection(Sampler):
    """Acceptance-rejection: for each half, the proposal's quantile and the chance of keeping it."""

    cdef Curve lower, upper, keep_lower, keep_upper

    def __init__(
        self,
        Curve lower not None,
        Curve upper not None,
        Curve keep_lower not None,
        Curve keep_upper not None,
    ):
        self.arguments = lower, upper, keep_lower, keep_upper
        self.lower, self.upper, self.keep_lower, self.keep_upper = self.arguments

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef int done = 0
        cdef bint upper
        cdef double p
        while done < n and not stopped(stream):
            upper, p = word(stream) >> 63, uniform(stream) / 2
            stream.tried += 1
            if uniform(stream) < (self.keep_upper.at(p) if upper else self.keep_lower.at(p)):
                out[done] = self.upper.at(p) if upper else self.lower.at(p)
                done += 1
        stream.accepted += done
